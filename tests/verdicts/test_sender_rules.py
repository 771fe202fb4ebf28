"""Short captures, each with the findings that are right for it."""

import pytest

from gtpspec.core.message import IE, Extension, in_order
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types, values
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.shared import identifiers, ip
from gtpspec.protocols.wire import number_ie
from tests import captures
from tests.captures import GGSN as PGW
from tests.captures import SGSN as SGW
from tests.captures import g_pdu, pcap, udp
from tests.test_audit import USER, audit, findings

MME, ENB, ELSEWHERE = "192.0.2.3", "192.0.2.4", "192.0.2.5"
S5, S11 = (SGW, PGW), (MME, SGW)
ACCEPTED, CHARGING_ID, QOS = ie.cause_ie(16), IE(ie.CHARGING_ID, b"\0\0\0\1"), IE(ie.BEARER_QOS, samples.DEFAULT_QOS)
PAA, EBI = values.Paa(values.IPV4, bytes([198, 18, 0, 1])).ie(), ie.octet_ie(ie.EBI, 5)
TFT = IE(ie.TFT, bytes.fromhex("21 31 70 02 3011"))
S11_U, EXTENDED_PCO = (IE(ie.INDICATION, bytes(5) + bytes([bit])) for bit in (0x08, 0x40))
X, Y, N = 0x11, 0x12, 0x21  # two control TEIDs of the asker's, and one of the responder's
IMSI = IE(ie.IMSI, identifiers.tbcd("001010000000001"))
OF_AN_ATTACH = [
    IMSI,
    IE(ie.ULI, bytes.fromhex("18 00f110 0001 00f110 00000101")),
    IE(ie.SERVING_NETWORK, bytes.fromhex("00f110")),
    ie.octet_ie(ie.RAT_TYPE, values.EUTRAN),
    IE(ie.APN, identifiers.apn("a.mnc001.mcc001.gprs")),
    ie.octet_ie(ie.SELECTION_MODE, 0),
    ie.octet_ie(ie.PDN_TYPE, values.IPV4),
    values.Paa(values.IPV4, bytes(4)).ie(),
    ie.octet_ie(ie.APN_RESTRICTION, 0),
    IE(ie.AMBR, samples.AMBR),
    IE(ie.TIME_ZONE, bytes(2)),
]


def end(interface, teid, address, instance=0):
    return values.FTeid.at(interface, teid, address).ie(instance)


def up(kind, teid, seq, *ies, hosts=S5):
    return udp(new_message(kind, teid, seq, ies).encode(), hosts=hosts)


def down(kind, teid, seq, *ies, hosts=S5):
    return up(kind, teid, seq, *ies, hosts=hosts[::-1])


def create(seq=1, sender=None, *more):
    bearer = ie.bearer_ie(5, end(4, 0x31, SGW, 2), QOS)
    ies = [ie.octet_ie(ie.RAT_TYPE, 6), sender or end(6, X, SGW), IE(ie.APN, identifiers.apn("a")), bearer]
    return up(32, 0, seq, *ies, *more)


def created(seq=1, teid=X, paa=PAA, user_teid=0x41):
    bearer = ie.bearer_ie(5, ACCEPTED, end(5, user_teid, PGW, 2), CHARGING_ID)
    return down(33, teid, seq, ACCEPTED, end(7, N, PGW, 1), paa, ie.octet_ie(ie.APN_RESTRICTION, 0), bearer)


def deletion(seq=9, teid=X):
    return [up(36, N, seq, EBI), down(37, teid, seq, ACCEPTED)]


def counter(seq, value):
    return up(2, 0, seq, ie.octet_ie(ie.RECOVERY, value))


def attach(flags, *in_bearer, own=(end(11, N, SGW),), paa=PAA):  # noqa: B008
    asked = [*OF_AN_ATTACH, end(10, X, MME), end(7, 0, PGW, 1), ie.bearer_ie(5, QOS)]
    return [
        up(32, 0, 1, *asked, flags, hosts=S11),
        down(33, X, 1, ACCEPTED, *own, paa, ie.bearer_ie(5, ACCEPTED, *in_bearer), hosts=S11),
    ]


def modification(seq, teid, *asked, bearers=(), hosts=S5):
    return [up(34, N, seq, *asked, hosts=hosts), down(35, teid, seq, ACCEPTED, *bearers, hosts=hosts)]


def create_bearer(*in_bearer, hosts=S5, seq=70):
    return down(95, X, seq, EBI, ie.bearer_ie(0, TFT, QOS, *in_bearer), hosts=hosts)


def unknown_bearer(teid):
    return [up(34, N, 2, ie.bearer_ie(9)), down(35, teid, 2, ie.cause_ie(64))]


def user(message, source, destination, port=2152):
    return udp(message, ports=(port, 2152), hosts=(source, destination))


def advertisement(teid, source, destination):
    """Its prefix is on-link, which is the fault."""
    option = bytes.fromhex("0304 40c0 ffffffff ffffffff 00000000 20010db800000001") + bytes(8)
    router, body = bytes.fromhex("fe80" + "00" * 13 + "01"), bytes.fromhex("8600 0000 4000 ffff") + bytes(8) + option
    packet = ip.Packet(router, ip.ALL_NODES, ip.ICMPV6, body)._replace(hops=255).with_checksum()
    return user(V1Message(255, teid, s=False, payload=packet.encode()), source, destination)


def error_indication(teid, *extensions):
    return V1Message(26, ies=[number_ie(16, teid), IE(133, bytes([192, 0, 2, 2]))], extensions=list(extensions))


def v1_session(seq, proposed):
    request = captures.create(seq)
    request.ies = in_order([*(one for one in request.ies if one.type != 17), number_ie(17, proposed)])
    return [udp(request), udp(captures.created(seq, proposed), False)]


def v1_move(seq, proposed):
    asked = [one for one in captures.create().ies if one.type in (16, 20, 133, 135)]
    given = [one for one in captures.created().ies if one.type in (1, 16, 127, 133, 135)]
    request = V1Message(18, 0x21, seq, in_order([*asked, number_ie(17, proposed)]))
    return [udp(request), udp(V1Message(19, proposed, seq, given), False)]


def v1_deletion(seq, teid, teardown=0xFF):
    request = V1Message(20, 0x21, seq, [number_ie(19, teardown), number_ie(20, 5)])
    return [udp(request), udp(V1Message(21, teid, seq, [number_ie(1, 128)]), False)]


SESSION, ON_S11 = [create(), created()], attach(EXTENDED_PCO, end(1, 0x51, SGW))
NO_ADDRESS = IE(ie.F_TEID, bytes([6]) + Y.to_bytes(4))
MOVE, CHANGE = modification(3, Y, end(6, Y, SGW)), modification(2, X)
REFUSAL_ON_ZERO = down(35, 0, 2, ie.cause_ie(94))
OVERLOAD = IE(ie.OVERLOAD_CONTROL, b"", children=[IE(183, bytes(4)), IE(182, b"\x32"), IE(ie.EPC_TIMER, b"\x21")])
DELETE_COMMAND = up(66, N, types.COMMAND_BIT, ie.bearer_ie(6))
SHORT_PREFIX = IE(ie.PAA, bytes.fromhex("02 30 20010db8000000010000000000000001"))

# For each case: its packets, and who breaks what. A "?" marks a warning.
CASES = {
    "data over S11": (attach(S11_U, end(39, 0x51, SGW, 6)), {}),
    "data over S11 with no S11-U F-TEID": (attach(S11_U, end(1, 0x51, SGW)), {SGW: "29.274/7.2.2-5"}),
    "data over S11 with no control F-TEID": (attach(S11_U, end(39, 0x51, SGW, 6), own=()), {SGW: "29.274/7.2.2-5"}),
    "a change to data over S11": (
        [*ON_S11, *modification(2, X, S11_U, bearers=[ie.bearer_ie(5, ACCEPTED, end(39, 1, SGW, 3))], hosts=S11)],
        {},
    ),
    "a change to data over S11 with no F-TEID": (
        [*ON_S11, *modification(2, X, S11_U, bearers=[ie.bearer_ie(5, ACCEPTED)], hosts=S11)],
        {SGW: "29.274/7.2.8-2"},
    ),
    **{
        f"a bare acceptance with the flag for {name}": (
            [create(1, None, flag), down(33, X, 1, ACCEPTED, PAA, IE(127, b"\0"), ie.bearer_ie(5, ACCEPTED))],
            {PGW: "29.274/7.2.2-1 29.274/7.2.2-4"},
        )
        for name, flag in (("ePCO", EXTENDED_PCO), ("S11-U", S11_U))
    },
    "a rejection for overload": ([create(), down(33, X, 1, ie.cause_ie(120), ie.indication_ie(), OVERLOAD)], {}),
    "a rejection with flags and no overload": (
        [create(), down(33, X, 1, ie.cause_ie(120), ie.indication_ie())],
        {PGW: "29.274/6.1.1-1"},
    ),
    **{
        f"the TEID of an unanswered request for {name}": (
            [create(1, None, IMSI), created(), create(2, end(6, Y, SGW), *more), *deletion(teid=Y)],
            found,
        )
        for name, more, found in (
            ("the same bearer", [IMSI], {}),
            ("another bearer", [IMSI, ie.octet_ie(ie.EBI, 6)], {PGW: "29.274/5.5.1-4?"}),
            ("another mobile", [IE(ie.IMSI, identifiers.tbcd("001010000000002"))], {PGW: "29.274/5.5.1-4?"}),
        )
    },
    "a live connection called unknown": ([*SESSION, *unknown_bearer(0), *deletion()], {PGW: "29.274/5.5.2-3?"}),
    "an unknown bearer on a live connection": ([*SESSION, *unknown_bearer(X), *deletion()], {}),
    "a connection that the node has dropped": ([*SESSION, *unknown_bearer(0), create(3), created(3), *deletion()], {}),
    "a request that overtakes the response to a deletion": (
        [*SESSION, deletion()[0], *unknown_bearer(0), deletion()[1]],
        {},
    ),
    "a refusal on TEID 0": ([*SESSION, CHANGE[0], REFUSAL_ON_ZERO], {PGW: "29.274/5.5.2-3?"}),
    **{
        f"a refusal on TEID 0 after {name}": ([*SESSION, *before, CHANGE[0], *meanwhile, REFUSAL_ON_ZERO], found)
        for name, before, meanwhile, found in (
            ("the peer's deletion", [], deletion(), {}),
            ("the node's deletion", [], [down(99, X, 70, EBI)], {}),
            ("a bearer's deletion", [], [down(99, X, 70, ie.octet_ie(ie.EBI, 6, 1))], {PGW: "29.274/5.5.2-3?"}),
            ("the peer's restart", [counter(7, 1)], [counter(8, 2)], {}),
        )
    },
    "an Echo Request numbered like a Command": (
        [up(1, 0, types.COMMAND_BIT, ie.octet_ie(ie.RECOVERY, 1))],
        {SGW: "29.274/7.6-2"},
    ),
    "a failed bearer with no Cause": (
        [*SESSION, DELETE_COMMAND, down(67, X, types.COMMAND_BIT, ie.cause_ie(89), ie.bearer_ie(6))],
        {PGW: "29.274/6.1.1-2"},
    ),
    "a broken IE inside PGW Change Info": (
        [*SESSION, up(34, N, 2, IE(214, bytes.fromhex("d7 0009 00 01")))],
        {SGW: "29.274/8.2.1-1"},
    ),
    "a filter with a component cut short": (
        [down(97, X, 70, IE(ie.AMBR, samples.AMBR), ie.bearer_ie(6, IE(ie.TFT, bytes.fromhex("21 31 70 02 5011"))))],
        {PGW: "29.274/8.19-1"},
    ),
    "a gateway's own faulty IE behind one that it hands back": (
        [up(34, N, 2, *(ie.bearer_ie(ebi) for ebi in (0xF5, 6))),
         down(35, X, 2, ACCEPTED, *(ie.bearer_ie(ebi, ACCEPTED) for ebi in (0xF5, 0xF6)))],
        {SGW: "29.274/8.8-1", PGW: "29.274/8.8-1"},
    ),
    "EBI 0 for the bearer": (
        [*SESSION, *modification(2, X, ie.bearer_ie(5), bearers=[ie.bearer_ie(0, ACCEPTED)])],
        {PGW: "29.274/7.2.8-1"},
    ),
    "a bearer's cause that neither accepts nor rejects": (
        [*SESSION, *modification(2, X, ie.bearer_ie(5), bearers=[ie.bearer_ie(5, ie.cause_ie(1))])],
        {PGW: "29.274/8.4-2"},
    ),
    "a Failure Indication that clears the spare bits of the Command's EBI": (
        [
            up(68, N, types.COMMAND_BIT, IE(ie.EBI, b"\xf5"), IE(ie.PTI, b"\1"), IE(ie.TAD, TFT.value)),
            down(69, X, types.COMMAND_BIT, ie.cause_ie(89), EBI, IE(ie.PTI, b"\1")),
        ],
        {SGW: "29.274/8.8-1"},
    ),
    "a TEID given anew to a peer with no address": (
        [*SESSION, *deletion(2), create(3, NO_ADDRESS), created(3, Y), *deletion(4, Y)],
        {SGW: "29.274/8.22-1"},
    ),
    "a TEID given anew for a request that the capture lacks": ([*SESSION, created(3, Y), *deletion(4, Y)], {}),
    "a new peer with no address": (
        [*SESSION, *modification(2, Y, NO_ADDRESS), *deletion(4, Y)],
        {SGW: "29.274/8.22-1"},
    ),
    "a late copy of a Create Session Response": ([*SESSION, *MOVE, SESSION[1], *deletion(4, Y)], {}),
    "a late copy of a response under the earlier TEID": ([*SESSION, *CHANGE, *MOVE, CHANGE[1]], {}),
    "a response under the earlier TEID that is overtaken": ([*SESSION, CHANGE[0], *MOVE, CHANGE[1]], {}),
    "a response to the old peer": ([*SESSION, *MOVE, *deletion(4, X)], {PGW: "29.274/5.5.1-4?"}),
    "a PGW's own request with the number of a misnumbered Command": (
        [*SESSION, udp(new_message(66, N, 70, [ie.bearer_ie(6)]).encode(), ports=(40000, 2123)),
         create_bearer(end(5, 0x42, PGW, 1), CHARGING_ID)],
        {SGW: "29.274/7.6-2"},
    ),
    "mid-session: a PGW's new bearer": ([create_bearer(end(5, 0x42, PGW, 1), CHARGING_ID)], {}),
    "mid-session: a PGW's new bearer with no Charging ID": (
        [create_bearer(end(5, 0x42, PGW, 2))],
        {PGW: "29.274/7.2.3-2"},
    ),
    "mid-session: an SGW's new bearer": ([create_bearer(end(1, 0x52, SGW), end(5, 0x42, PGW, 1), hosts=S11)], {}),
    "mid-session: an SGW's new bearer on S4": ([create_bearer(end(5, 2, PGW, 1), end(16, 3, SGW, 3), hosts=S11)], {}),
    "mid-session: an SGW that gives only the PGW's F-TEID": (
        [up(34, N, 2, ie.bearer_ie(5, end(0, 1, ENB)), hosts=S11), create_bearer(end(5, 2, PGW, 1), hosts=S11)],
        {SGW: "29.274/7.2.3-3"},
    ),
    "mid-session: a Modify Bearer Response with no F-TEID": (
        modification(2, X, ie.bearer_ie(5, end(0, 1, ENB)), bearers=[ie.bearer_ie(5, ACCEPTED)], hosts=S11),
        {SGW: "29.274/7.2.8-2"},
    ),
    "mid-session: a Create Bearer Response without the PGW's F-TEID": (
        [create_bearer(end(5, 0x42, PGW, 1), CHARGING_ID),
         up(96, N, 70, ACCEPTED, ie.bearer_ie(6, ACCEPTED, end(4, 0x32, SGW, 2)))],
        {SGW: "29.274/7.2.4-1"},
    ),
    "faulty values that an SGW passes on": (
        [create(), created(paa=SHORT_PREFIX, user_teid=0),
         *attach(EXTENDED_PCO, end(1, 0x51, SGW), end(5, 0, PGW, 2), paa=SHORT_PREFIX)],
        {PGW: "29.274/8.14-2? 29.281/5.1-8"},
    ),
    "an advertisement that an SGW passes on": (
        [advertisement(1, PGW, SGW), advertisement(2, SGW, ENB)],
        {PGW: "29.061/11.2.1.3.2-2"},
    ),
    "an advertisement on S1-U alone": (
        [up(34, N, 2, ie.bearer_ie(5, end(0, 2, ENB)), hosts=S11), advertisement(2, SGW, ENB)],
        {},
    ),
    "an advertisement on S1-U from a node that is the PGW too": (
        [*attach(EXTENDED_PCO, end(1, 0x51, SGW), end(5, 0x41, SGW, 2)),
         up(34, N, 2, ie.bearer_ie(5, end(0, 2, ENB)), hosts=S11), advertisement(2, SGW, ENB)],
        {SGW: "29.061/11.2.1.3.2-2"},
    ),
    "two gateways with the same advertisement": (
        [advertisement(1, PGW, SGW), advertisement(1, ELSEWHERE, SGW)],
        {PGW: "29.061/11.2.1.3.2-2", ELSEWHERE: "29.061/11.2.1.3.2-2"},
    ),
    "a G-PDU and an Error Indication that both lack a TEID": (
        [user(g_pdu().encode()[:7], SGW, PGW), user(g_pdu(7), ENB, PGW), user(V1Message(26), PGW, ENB)],
        {SGW: "29.281/5.1-4", PGW: "29.281/7.3.1-3"},
    ),
    "an Error Indication for a G-PDU that ends after its TEID": (
        [user(V1Message(255, 7).encode()[:9], SGW, PGW), user(error_indication(7), PGW, SGW)],
        {SGW: "29.281/5.1-4"},
    ),
    "an Error Indication for a TEID that two nodes have": (
        [user(g_pdu(7), SGW, PGW, 4000), user(g_pdu(7), SGW, ENB, 5000), user(g_pdu(7), SGW, PGW, 4000),
         user(error_indication(7, Extension(0x40, (4000).to_bytes(2))), PGW, SGW)],
        {},
    ),
    "an Echo Request with number 0 after one with none": (
        [udp(V1Message(1, s=False), ports=USER), *[user(g_pdu(), SGW, PGW)] * 60, udp(V1Message(1), ports=USER)],
        {SGW: "29.281/5.1-5"},
    ),
    "version 1: a TEID given anew for a request that the capture lacks": (
        [*v1_session(1, X), v1_session(2, Y)[1], *v1_deletion(3, Y)],
        {},
    ),
    "version 1: a late copy of a Create PDP Context Response": (
        [*v1_session(1, X), *v1_deletion(2, X), *v1_session(3, Y), v1_session(1, X)[1], *v1_deletion(4, Y)],
        {},
    ),
    "version 1: a response under the earlier TEID that is overtaken": (
        [*v1_session(1, X), v1_deletion(2, X, 0xFE)[0], *v1_move(3, Y), v1_deletion(2, X, 0xFE)[1]],
        {},
    ),
    "version 1: an address given anew after its context has ended": (
        [*v1_session(1, X), *v1_deletion(2, X), user(g_pdu(0x99), PGW, ENB)],
        {},
    ),
    "version 1: a mobile that moves to an SGW": ([*v1_session(1, X), *SESSION, user(g_pdu(0x31), PGW, SGW)], {}),
}  # fmt: skip


def expected(accused):
    names = [(node, name) for node, words in accused.items() for name in words.split()]
    return {(node, name.rstrip("?"), "warn" if name.endswith("?") else "fail") for node, name in names}


@pytest.mark.parametrize("case", CASES)
def test_the_findings_of_a_capture(tmp_path, case):
    packets, accused = CASES[case]
    assert findings(audit(tmp_path, pcap(packets))) == expected(accused)


def test_a_node_that_only_relays_an_advertisement_gets_no_pass_for_it(tmp_path):
    result = audit(tmp_path, pcap(CASES["an advertisement that an SGW passes on"][0]))
    assert {node.address for node in result.nodes if "29.061/11.2.1.3.4-1" in node.verdicts} == {PGW}
