"""Faults and legal variants of an MME under the Rules that it shares with the gateways."""

import socket

from gtpspec.protocols.gtpv2c import causes
from gtpspec.protocols.gtpv2c import elements as ie
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, has, put, recause, rejects, replies_v2, strip, v2
from tests.faults.gtpv2.legal import is_protocol_error, names_the_group, reverse
from tests.faults.gtpv2.mistakes import SOME_IPV6, remembers_by, repeats_an_ie
from tests.faults.kit import after, also, crashes, drops, header, misreads, patch, sends, skips, to, variant, withholds

mme = kit.faults_of(role="mme")
REQUESTS, RESPONSES = (95, 97, 99, 176), (96, 98, 100, 177)
DEAF_PORT = 40123


def is_sound(got):
    return not got.message.defects


def from_a_deaf_port(node, original, datagram):
    """To the tester, a port that nobody has open is like one that nobody reads."""
    if datagram.data[1] not in (32, 34, 36, 170):
        original(datagram)
    elif hasattr(node, "simulation"):
        node.simulation.to_tester(datagram._replace(source=(datagram.source[0], DEAF_PORT)))
    else:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            sock.bind((datagram.source[0], DEAF_PORT))
            sock.sendto(datagram.data, datagram.destination)


def numbers_from_the_start(node, original, facts):
    node.last_seq = 0
    original(facts)


def by_low_bits(node, original, got):
    alike = (teid for teid in node.mobiles if (teid ^ got.message.teid) % 2**24 == 0)
    got.message.teid = next(alike, got.message.teid)
    original(got)


def keeps_sgw_address(node, original, mobile, connection, *ies):
    mobile.sgw = mobile.facts["peer"]
    original(mobile, connection, *ies)


def waits_for_ever(node, original, now):
    """It stops repeating a request, but keeps it."""
    spent = {key: one for key, one in node.outstanding.items() if one.attempts >= node.n3}
    for waiting in spent.values():
        waiting.due = now + 60
    original(now)


def modifies_again(node, got):
    mobile = node.mobiles.get(got.message.teid)
    if mobile and getattr(node, "last_response", None) == got.data:
        node.hand_over(mobile)
    node.last_response = got.data


def drops_mobile(node, got):
    if mobile := node.mobiles.get(got.message.teid):
        node.drop_mobile(mobile)


def drops_the_others(node, _, mobile):
    for other in [other for other in node.mobiles.values() if other is not mobile]:
        node.drop_mobile(other)


def ignores_instances(got):
    for element in got.message.ies:
        element.instance = 0


def is_longer(kind, size):
    return lambda got: any(len(ie.value_in(bearer, kind)) > size for bearer in got.message.bearers)


def backwards(got):
    got.message.ies.reverse()


NO_ECHO, SILENT_ON_UNKNOWN = drops(v2(1)), withholds(v2(*RESPONSES, cause=causes.CONTEXT_NOT_FOUND))
ASKS_FROM_A_DEAF_PORT = patch("transmit", from_a_deaf_port)

# Ports, headers and paths.

mme("29.274/4.1-7", "an MME frees every mobile of the eNB at a handover", after("hand_over", drops_the_others))
mme("29.274/4.2.1.1-2", "an MME knows its SGW by the port", drops(v2(where=lambda g: g.source[1] != 2123)))
mme("29.274/4.2.1.2-1", "an MME responds to port 2123", sends(v2(2, *RESPONSES), to(port=2123)))
mme("29.274/4.2.1.2-2", "an MME reads port 2123 alone", ASKS_FROM_A_DEAF_PORT, t3=0.3)
mme(
    "29.274/4.2.2.1-1",
    "an MME adds an IPv6 address to its Sender F-TEID",
    sends(v2(32), changed(ie.F_TEID, lambda v: bytes([v[0] + 0x40]) + v[1:] + SOME_IPV6)),
)
mme("29.274/4.2.2.1-4", "an MME keeps the address that it has asked at", patch("modify_bearers", keeps_sgw_address))
mme("29.274/5.1-2", "an MME compares the whole first octet", drops(v2(*REQUESTS, where=lambda g: g.message.spare)))
mme("29.274/5.4-1", "an MME leaves out a TEID of 0", sends(v2(32, where=lambda o: not o.message.teid), header(t=False)))
mme("29.274/5.5.1-4", "an MME answers under its own TEID", sends(v2(98), header(teid=lambda o: o.asked.teid)))
mme("29.274/5.5.1-5", "an MME drops a request with a priority", drops(v2(*REQUESTS, where=lambda g: g.message.mp)))
mme("29.274/5.5.1-6", "an MME looks a mobile up by 24 bits", patch("on_v2_request", by_low_bits))
mme("29.274/5.5.2-2", "an MME is silent about an unknown TEID", SILENT_ON_UNKNOWN)
mme("29.274/6.1.3-1", "an MME takes the first F-TEID", misreads(v2(33, where=has(ie.F_TEID, 9)), ignores_instances))
mme("29.274/7.1.1-1", "an MME answers no Echo", NO_ECHO)
mme(
    "29.274/7.1.1-1",
    "an MME answers nothing but for a mobile",
    NO_ECHO,
    SILENT_ON_UNKNOWN,
    ASKS_FROM_A_DEAF_PORT,
    t3=0.3,
)
mme(
    "29.274/7.1.2-2",
    "an MME copies the Recovery of an Echo Request",
    sends(v2(2), put(ie.RECOVERY, lambda out: out.asked.value(ie.RECOVERY) or b"\1")),
)
mme("23.007/18-3", "an MME does not count its restarts", patch("restart", lambda node, _: node.forget()))

# Delivery.

mme("29.274/7.6-1", "an MME keeps 16 bits of a number", sends(v2(98), header(seq=lambda o: o.message.seq & 0xFFFF)))
mme("29.274/7.6-3", "an MME keeps no answers", after("reply", lambda node, *_: node.answers.clear()))
mme(
    "29.274/7.6-4",
    "an MME knows a retransmission by 16 bits of its number",
    patch("on_v2_request", remembers_by(lambda got: (got.source, got.message.seq & 0xFFFF))),
)
mme("29.274/7.6-11", "an MME acts on each copy of a response", also(v2(33), modifies_again))
mme("29.274/7.6-15", "an MME numbers each mobile's requests from 0", patch("attach", numbers_from_the_start))
mme("29.274/7.6-16", "an MME never gives a request up", patch("tick", waits_for_ever))

# Faulty messages.

mme("29.274/7.7.1-2", "an MME checks the IEs first", patch("check_length", lambda n, o, r: (n.check_v2_ies(r), o(r))))
mme(
    "29.274/7.7.1-3",
    "an MME waits for a better response",
    drops(v2(33, accepted=True, where=lambda g: not g.message.bearers)),
)
mme("29.274/7.7.2-1", "an MME is silent about later versions", skips("on_later_version"))
mme("29.274/7.7.3-1", "an MME checks for 8 octets only", replies_v2(v2(97, where=lambda g: len(g.data) < 12), 98, 67))
mme("29.274/7.7.3-2", "an MME goes by the datagram alone", skips("check_length"))
mme("29.274/7.7.3-3", "an MME trusts a response with a wrong Length", misreads(v2(33, where=kit.defect("length"))))
mme(
    "29.274/7.7.3-4",
    "an MME looks for a second message wherever P is set",
    crashes(v2(97, where=lambda g: g.message.p)),
)
mme("29.274/7.7.4-1", "an MME refuses an unknown type aloud", replies_v2(v2(90), 100, 68))
mme("29.274/7.7.5-1", "an MME answers what only an SGW is sent", replies_v2(v2(170), 171, 68))
mme(
    "29.274/7.7.5-2",
    "an MME acts on any Delete Session Response",
    also(v2(37), drops_mobile),
)

# Faulty and unknown IEs.

mme("29.274/7.7.6-1", "an MME is silent on a missing IE", withholds(v2(*RESPONSES, cause=70)))
mme("29.274/7.7.6-1", "an MME names no missing IE", sends(v2(*RESPONSES, cause=70), changed(ie.CAUSE, lambda v: v[:2])))
mme(
    "29.274/7.7.6-2",
    "an MME does not miss a TFT",
    misreads(
        v2(95, where=lambda g: is_sound(g) and not has(ie.TFT, inside=True)(g)),
        put(ie.TFT, "213170023006", inside=True),
    ),
)
mme("29.274/7.7.6-4", "an MME calls every missing IE mandatory", recause(103, 70))
mme(
    "29.274/7.7.6-5",
    "an MME refuses an Indication of zeros",
    rejects(v2(97, where=kit.ie_is(77, lambda v: not any(v))), 69, (77, 0)),
)
mme(
    "29.274/7.7.7-1",
    "an MME stops reading at an IE that is too long",
    misreads(v2(97, where=kit.only_defect("overrun"))),
)
mme(
    "29.274/7.7.7-2", "an MME is silent on a short IE", withholds(v2(96, cause=67, where=lambda o: not o.asked.defects))
)
mme("29.274/7.7.7-3", "an MME drops a longer Bearer QoS", drops(v2(95, where=is_longer(ie.BEARER_QOS, 22))))
mme(
    "29.274/7.7.7-4",
    "an MME refuses a short optional IE",
    rejects(v2(97, where=kit.ie_is(255, lambda v: len(v) == 1)), 67, (255, 0)),
)
mme(
    "29.274/7.7.8-2",
    "an MME takes the whole octet for the instance",
    rejects(v2(97, where=lambda g: g.data[15:16] > b"\x0f"), 70, (93, 0)),
)
mme(
    "29.274/7.7.8-3",
    "an MME refuses an empty optional IE",
    rejects(v2(97, where=kit.ie_is(255, lambda v: not v)), 69, (255, 0)),
)
mme("29.274/7.7.9-1", "an MME drops a request with an unknown IE", drops(v2(*REQUESTS, has=240)))
mme("29.274/7.7.9-1", "an MME drops a response with an unknown IE", drops(v2(33, has=240)))
mme("29.274/7.7.9-2", "an MME takes the first Cause", misreads(v2(33, where=has(ie.CAUSE, 3)), ignores_instances))
mme(
    "29.274/7.7.10-1",
    "an MME lets the last copy win",
    misreads(v2(33, where=lambda g: is_sound(g) and repeats_an_ie(g)), backwards),
)
mme(
    "29.274/8.1-1",
    "an MME wants the Cause first",
    drops(v2(33, where=lambda g: g.message.ies[-1:] == [g.message.find(ie.CAUSE)] != g.message.ies)),
)
mme("29.274/8.2.1A-2", "an MME refuses an extended type", rejects(v2(*REQUESTS, has=254), 65))
mme(
    "29.274/8.8-1",
    "an MME sets the spare bits of an EBI",
    sends(v2(36), changed(ie.EBI, lambda v: bytes([v[0] | 0xF0]))),
)

# What only the sweep finds.

mme(
    "29.274/6.1.1-5",
    "an MME demands an ARP for paging",
    rejects(v2(176, where=lambda g: is_sound(g) and not g.message.find(ie.ARP)), 70, (155, 0)),
)
mme("29.274/7.7.1-4", "an MME drops a response with an LDN", drops(v2(33, has=ie.LDN)))
mme(
    "29.274/7.7.1-5",
    "an MME reads the first octet of an empty Cause",
    crashes(v2(176, where=kit.ie_is(ie.CAUSE, lambda v: not v))),
)
mme(
    "29.274/7.7.1-6",
    "an MME reads a PAA that is not there",
    crashes(v2(33, accepted=True, where=lambda g: g.message.bearers and not g.message.find(ie.PAA))),
)

variant(
    "an MME that orders, marks and refuses otherwise",
    sends(v2(where=is_protocol_error), header(teid=0), changed(ie.CAUSE, names_the_group)),
    sends(v2(32, 34, 36, *RESPONSES), header(mp=True, last_octet=0x30), put(255, "7ed9cafe"), reverse),
    sends(v2(32, where=lambda out: out.message.teid), strip(ie.RECOVERY)),
    role="mme",
)
