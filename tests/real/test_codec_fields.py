"""Each mask, offset and size of the codecs, set alone, as tshark reads it."""

import re
import subprocess
from collections import defaultdict
from ipaddress import ip_address
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from gtpspec.core.message import IE, Extension
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import elements as v1_ie
from gtpspec.protocols.gtp import values as v1_values
from gtpspec.protocols.gtp.rules.elements import SPARE_BITS
from gtpspec.protocols.gtpv0 import message as v0
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1 import message as v1
from gtpspec.protocols.gtpv2c import causes, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import message as v2
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.shared import identifiers, pco, qos, tft
from tests.captures import pcap, udp
from tests.support import need

CONTROL, USER, PFCP = ports.CONTROL, ports.USER, 8805
ADDRESSES = ("192.0.2.7", "2001:db8::7")
SM = "gsm_a.gm.sm."


class Reading:
    """What tshark makes of one datagram."""

    def __init__(self, packet):
        self.fields = defaultdict(list)
        for field in packet.iter("field"):
            self.fields[field.get("name")].append(field.attrib)

    def all(self, name):
        return [_plain(field["show"]) for field in self.fields[name]]

    def __getitem__(self, name):
        return next(iter(self.all(name)), None)


def _plain(text):
    is_number = re.fullmatch(r"0x[0-9a-f]+|0|[1-9]\d*", text)
    return int(text, 0) if is_number else {"True": 1, "False": 0}.get(text, text)


@pytest.fixture
def dissect(tmp_path):
    need("tshark")

    def readings(datagrams, port=CONTROL):
        (tmp_path / "in.pcap").write_bytes(pcap([udp(data, ports=(port, port)) for data in datagrams]))
        argv = ["tshark", "-n", "-r", tmp_path / "in.pcap", "-T", "pdml"]
        packets = ElementTree.fromstring(subprocess.run(argv, capture_output=True, check=True).stdout)
        assert len(packets) == len(datagrams) > 0
        return [Reading(packet) for packet in packets]

    return readings


def each_bit(base, octets=None):
    """`base` with one bit inverted, for each bit of those octets."""
    places = [(octet, 1 << bit) for octet in octets or range(len(base)) for bit in range(8)]
    return [base[:octet] + bytes([base[octet] ^ mask]) + base[octet + 1 :] for octet, mask in places]


def in_v1(kind, value):
    return v1.V1Message(17, 1, 1, [IE(kind, value)]).encode()


def in_v2(kind, value):
    return v2.new_message(33, 1, 1, [IE(kind, value)]).encode()


def packed(address):
    return ip_address(address).packed if address else b""


# Headers.


def test_the_header_of_version_0(dissect):
    base = v0.V0Message(1).encode()
    datagrams = [*each_bit(base, [0])[:4], *each_bit(base, range(4, 9))]
    for data, theirs in zip(datagrams, dissect(datagrams, ports.V0), strict=True):
        ours = v0.read(data)
        names = ("flags.reserved", "flags.snn", "seq_number", "flow_label", "sndcp_number")
        assert [ours.spare, ours.pn, ours.seq, ours.teid, ours.npdu] == [theirs[f"gtp.{name}"] for name in names]
        assert ours.encode() == data


def test_the_tid_of_version_0(dissect):
    data = v0.V0Message(16, tid=v0.tid("101019876543210", 7)).encode()
    assert dissect([data], ports.V0)[0]["gtp.tid"] == 1010198765432107
    assert (v0.read(data).imsi, v0.read(data).nsapi()) == ("101019876543210", 7)


def test_the_header_of_version_1(dissect):
    base = v1.V1Message(1, pn=True).encode()
    datagrams = [*each_bit(base, [0])[:4], *each_bit(base, range(4, 11))]
    for data, theirs in zip(datagrams, dissect(datagrams), strict=True):
        ours = v1.read(data)
        names = ("flags.reserved", "flags.e", "flags.s", "flags.pn", "teid")
        assert [ours.spare, ours.e, ours.s, ours.pn, ours.teid] == [theirs[f"gtp.{name}"] for name in names]
        assert (ours.seq, ours.npdu) == (theirs["gtp.seq_number"] or 0, theirs["gtp.npdu_number"] or 0)
        assert ours.encode() == data


def test_the_header_of_version_2(dissect):
    base, echo = v2.new_message(34).encode(), v2.new_message(1).encode()
    datagrams = [*each_bit(base, [0])[2:5], *each_bit(base, range(4, 11)), *each_bit(echo, range(4, 7))]
    for data, theirs in zip(datagrams, dissect(datagrams), strict=True):
        ours = v2.read(data)
        assert [ours.p, ours.t, ours.mp, ours.seq] == [theirs[f"gtpv2.{name}"] for name in ("p", "t", "mp", "seq")]
        assert ours.teid == (theirs["gtpv2.teid"] or 0)


@pytest.mark.parametrize(
    ("codec", "message"),
    [(v0, v0.V0Message(1)), (v1, v1.V1Message(1)), (v2, v2.new_message(34)), (v2, v2.new_message(1))],
    ids=["version 0", "version 1", "version 2", "version 2 with no TEID"],
)
def test_a_finding_points_at_the_octets_of_its_header_field(codec, message):
    base = message.encode()
    for name, field in message.HEADER.items():
        if name not in ("version", "S flag") and (name != "TEID" or getattr(message, "t", True)):
            offset, size = message.span(name)
            for octet in range(offset, offset + size):
                changed = [getattr(codec.read(data), field[0]) for data in each_bit(base, [octet])]
                assert len(set(changed)) > 1, name


# Extension headers.


def test_the_pdu_session_container(dissect):
    contents = each_bit(bytes(6), (0, 1))
    messages = [v1.V1Message(255, extensions=[Extension(extensions.PDU_SESSION_CONTAINER, c)]) for c in contents]
    for content, theirs in zip(contents, dissect(messages, USER), strict=True):
        direction, qfi = extensions.container_direction(content), extensions.container_qfi(content)
        assert direction == theirs["gtp.ext_hdr.pdu_ses_con.pdu_type"]
        if direction in (extensions.DOWNLINK, extensions.UPLINK):
            assert qfi == theirs["gtp.ext_hdr.pdu_ses_con.qos_flow_id"]


@pytest.mark.parametrize(
    ("flags", "size"), [("0000", 2), ("0080", 3), ("0040", 2), ("0800", 10), ("0400", 5), ("0200", 6), ("0100", 2)]
)
def test_each_flag_of_a_downlink_frame_adds_its_field(flags, size):
    """By TS 38.415 figure 5.5.2.1-1, as tshark 4.0 knows only the first of them."""
    assert extensions.downlink_frame_size(bytes.fromhex(flags)) == size


def test_the_extension_headers_of_fixed_size(dissect):
    fields = {extensions.UDP_PORT: "udp_port", 0xC0: "pdcp_sn", 0x82: "long_pdcp_sn"}
    contents = {kind: b"\1\2\3\0\0\0"[: extensions.CONTENT_SIZES[kind]] for kind in fields}
    messages = [v1.V1Message(26, extensions=[Extension(*header)]) for header in contents.items()]
    for (kind, name), theirs in zip(fields.items(), dissect(messages, USER), strict=True):
        assert theirs[f"gtp.ext_hdr.{name}"] == int.from_bytes(contents[kind][:3])


# IEs of versions 0 and 1.


@pytest.mark.parametrize(("layout", "port"), [(v0.V0Message, ports.V0), (v1.V1Message, CONTROL)])
def test_the_next_ie_is_found_behind_each_one_without_a_length(dissect, layout, port):
    sizes = {kind: element.size for kind, element in layout.ELEMENTS.items() if kind < 128}
    behind = IE(v1_ie.GSN_ADDRESS, packed(ADDRESSES[0]))
    messages = [layout(17, ies=[IE(kind, b"\x11" * size), behind]) for kind, size in sizes.items()]
    for kind, theirs in zip(sizes, dissect(messages, port), strict=True):
        assert theirs["gtp.gsn_ipv4"] == ADDRESSES[0], kind


@pytest.mark.parametrize(
    ("kind", "masks"),
    [
        (v1_ie.COMMON_FLAGS, {"cmn_flg.dual_addr_bearer_flg": v1_ie.DUAL_ADDRESS_BEARER}),
        (v1_ie.COMMON_FLAGS, {"cmn_flg.upgrd_qos_sup": v1_ie.UPGRADE_QOS}),
        (v1_ie.DIRECT_TUNNEL, {"dti": v1_ie.DIRECT, "ei": v1_ie.ERROR_INDICATED}),
    ],
)
def test_the_flags_of_version_1(dissect, kind, masks):
    octets = each_bit(b"\0")
    for value, theirs in zip(octets, dissect([in_v1(kind, value) for value in octets]), strict=True):
        assert {name: theirs[f"gtp.{name}"] for name in masks} == {name: value[0] == bit for name, bit in masks.items()}


def test_the_spare_bits_of_version_1_are_those_that_tshark_does_not_read(dissect):
    fields = {8: "reorder", 13: "ms_valid", 15: "sel_mode", 19: "tear_ind", 20: "nsapi", 128: "user_addr_pdp_org"}
    assert fields.keys() == SPARE_BITS.keys()
    cases = [(kind, value) for kind in fields for value in each_bit(b"\0")]
    readings = dissect([in_v1(kind, value + b"\x21" * (kind > 127)) for kind, value in cases])
    for (kind, value), theirs in zip(cases, readings, strict=True):
        assert bool(theirs[f"gtp.{fields[kind]}"]) != bool(value[0] & SPARE_BITS[kind][0]), (kind, value)


def test_the_end_user_address(dissect):
    four, six = map(packed, ADDRESSES)
    kinds = [(v1_values.IPV4, four, b""), (v1_values.IPV6, b"", six), (v1_values.IPV4V6, four, six)]
    given = [v1_values.EndUserAddress(v1_values.IETF, *kind) for kind in kinds]
    for ours, theirs in zip(given, dissect([in_v1(128, one.encode()) for one in given]), strict=True):
        assert (ours.ipv4, ours.ipv6) == (packed(theirs["gtp.user_ipv4"]), packed(theirs["gtp.user_ipv6"]))
        assert v1_values.EndUserAddress.parse(ours.encode()) == ours


def test_digits_and_names(dissect):
    network, imsi, long_mnc, apn = dissect(
        [
            in_v2(ie.SERVING_NETWORK, identifiers.plmn("262", "34")),
            in_v2(ie.IMSI, identifiers.tbcd("262349876543210")),
            in_v2(ie.SERVING_NETWORK, identifiers.plmn("310", "456")),
            in_v2(ie.APN, identifiers.apn("ab.cde")),
        ]
    )
    assert [(one["e212.mcc"], one["e212.mnc"]) for one in (network, long_mnc)] == [(262, 34), (310, 456)]
    assert (imsi["e212.imsi"], apn["gtpv2.apn"]) == (262349876543210, "ab.cde")


# IEs of version 2.


def test_the_indication_flags(dissect):
    flags = {"daf": ie.DUAL_ADDRESS_BEARER, "oi": ie.OPERATION, "ps": ie.PIGGYBACKING, "s11tf": ie.S11_USER_PLANE}
    flags["ltempi"] = ie.LTE_M_TO_PGW
    datagrams = [in_v2(ie.INDICATION, value) for value in each_bit(bytes(8))]
    datagrams += [in_v2(ie.INDICATION, ie.indication_ie(flag).value.ljust(8, b"\0")) for flag in flags.values()]
    for data, theirs in zip(datagrams, dissect(datagrams), strict=True):
        ours = v2.read(data)
        assert [ours.indicates(flag) for flag in flags.values()] == [theirs[f"gtpv2.{name}"] for name in flags]


def test_the_grouped_ies_are_those_that_tshark_opens(dissect):
    kinds, unopened = range(1, 254), {191, 208, 209, 214}  # by TS 29.274 8.122, 8.139, 8.140 and 8.145
    readings = dissect([in_v2(kind, bytes.fromhex("03 0001 00 07")) for kind in kinds])
    assert {
        kind for kind, theirs in zip(kinds, readings, strict=True) if theirs["gtpv2.rec"] == 7
    } == ie.GROUPED - unopened
    assert unopened < ie.GROUPED


def test_the_cause(dissect):
    given = [ie.cause_ie(70, causes.FROM_REMOTE_NODE), ie.cause_ie(70, causes.IN_BEARER_CONTEXT, (87, 2))]
    remote, inside = dissect([in_v2(ie.CAUSE, one.value) for one in given])
    assert [(one["gtpv2.cs"], one["gtpv2.bce"]) for one in (remote, inside)] == [(1, 0), (0, 1)]
    assert (inside["gtpv2.cause_off_ie_t"], inside.all("gtpv2.instance")) == (87, [0, 2])


def test_the_f_teid(dissect):
    octets = each_bit(b"\xc0" + bytes(4) + b"".join(map(packed, ADDRESSES)), range(5))
    for value, theirs in zip(octets, dissect([in_v2(ie.F_TEID, value) for value in octets]), strict=True):
        interface, teid, *addresses = (
            theirs[f"gtpv2.f_teid_{n}"] for n in ("interface_type", "gre_key", "ipv4", "ipv6")
        )
        ours = values.FTeid.parse(value)
        assert ours == (interface, teid, *map(packed, addresses))
        assert value.startswith(ours.ie().value)


def test_the_paa(dissect):
    four, six = map(packed, ADDRESSES)
    given = [values.Paa(values.IPV4, four), values.Paa(values.IPV6, b"", six), values.Paa(values.IPV4V6, four, six)]
    for ours, theirs in zip(given, dissect([in_v2(ie.PAA, one.ie().value) for one in given]), strict=True):
        read = [theirs[f"gtpv2.pdn_addr_and_prefix.{family}"] for family in ("ipv4", "ipv6")]
        assert (ours.ipv4, ours.ipv6) == tuple(map(packed, read))
        assert values.Paa.parse(ours.ie().value) == ours and not values.senders_fault(ours.ie())


def test_the_spare_bits_of_version_2_are_those_that_tshark_does_not_read(dissect):
    arp = ("pci", "pl", "pvi")
    fields = {
        ie.EBI: (b"\5", ["ebi"]),
        ie.PDN_TYPE: (b"\1", ["pdn_type"]),
        ie.PAA: (b"\1" + bytes(4), ["pdn_type"]),
        ie.SELECTION_MODE: (b"\0", ["selec_mode"]),
        ie.ARP: (b"\x0c", [f"arp_{name}" for name in arp]),
        ie.BEARER_QOS: (b"\x0c\x09" + bytes(20), [f"bearer_qos_{name}" for name in arp]),
    }
    for kind, (base, names) in fields.items():
        octets = each_bit(base, [0])
        readings = dissect([in_v2(kind, value) for value in (base, *octets)])
        before, *after = ([theirs[f"gtpv2.{name}"] for name in names] for theirs in readings)
        for value, read in zip(octets, after, strict=True):
            assert ("spare" in (values.senders_fault(IE(kind, value)) or "")) == (read == before), (kind, value)


def test_each_part_of_a_location_has_its_size(dissect):
    def least(flag):
        candidates = (flag + identifiers.plmn("262", "34") + bytes(size) for size in range(9))
        return next(value for value in candidates if not values.problem(IE(ie.ULI, value)))

    parts = [least(flag) for flag in each_bit(b"\0")]
    assert [len(part) - 1 for part in parts[5:]] == [5, 6, 6]  # by 8.21.6 to 8.21.8: tshark 4.0 stops after a LAI
    octets = [bytes([first[0] | second[0]]) + first[1:] + second[1:] for first, second in pairwise(parts[:6])]
    for value, theirs in zip(octets, dissect([in_v2(ie.ULI, value) for value in octets]), strict=True):
        countries = [code for name in list(theirs.fields) if name.endswith(".mcc") for code in theirs.all(name)]
        assert countries == [262, 262] and not theirs.fields["_ws.malformed"], value


# QoS, TFT and PCO.

QOS_FIELDS = {
    "delay class": "delay", "reliability class": "reliability", "peak throughput": "peak",
    "precedence class": "precedence", "mean throughput": "mean", "traffic class": "traf_class",
    "delivery order": "del_order", "delivery of erroneous SDUs": "del_err_sdu", "residual BER": "res_ber",
    "SDU error ratio": "sdu_err_ratio", "transfer delay": "trans_delay", "traffic handling priority": "traf_handl_prio",
}  # fmt: skip
RATES = {
    "uplink bit rate": ("Maximum bit rate for uplink", (8, 17, 21)),
    "downlink bit rate": ("Maximum bit rate for downlink", (9, 15, 19)),
    "guaranteed uplink bit rate": ("Guaranteed bit rate for uplink", (12, 18, 22)),
    "guaranteed downlink bit rate": ("Guaranteed bit rate for downlink", (13, 16, 20)),
}


@pytest.mark.parametrize("traffic_class", [qos.CONVERSATIONAL, qos.INTERACTIVE])
def test_the_attributes_of_a_qos(dissect, traffic_class):
    octets = each_bit(bytes([0, 0, 0, traffic_class << 5]) + bytes(8))
    for value, theirs in zip(octets, dissect([in_v1(v1_ie.QOS, b"\1" + value) for value in octets]), strict=True):
        ours = {name: code or 0 for name, code in qos.Qos(value).values().items() if name in QOS_FIELDS}
        assert len(ours) >= 10 and ours == {name: theirs[f"gtp.qos_{QOS_FIELDS[name]}"] for name in ours}
        assert bool(qos.Qos(value).coding_fault) == any(theirs[f"gtp.qos_spare{n}"] for n in (1, 2, 3, 4))


def test_each_code_of_each_bit_rate(dissect):
    """All four rates have a code of their own at a time, so that none can stand in for another."""
    cases = []
    for level, last in enumerate((254, 250, 246)):
        for first in range(last):
            value = bytearray([0, 0, 0, qos.CONVERSATIONAL << 5, *bytes(16)])
            for offset, (_, octets) in enumerate(RATES.values()):
                value[octets[level] - 3] = (first + 50 * offset) % last + 1
            cases.append((("", "Ext ", "Ext2 ")[level], bytes(value)))
    readings = dissect([in_v1(v1_ie.QOS, b"\1" + value) for _, value in cases])
    for (prefix, value), theirs in zip(cases, readings, strict=True):
        lines = "\n".join(field.get("showname", "") for fields in theirs.fields.values() for field in fields)
        for name, (label, octets) in RATES.items():
            if (code := value[octets[2] - 3]) > 161:  # tshark 4.0 lacks the last steps of TS 24.008 table 10.5.156
                assert qos.Qos(value).values()[name] == 1_500_000 + (code - 161) * 100_000
                continue
            number, unit = re.search(rf"^{prefix}{label}: (\d+) ([kM])bps", lines, re.M).groups()
            assert qos.Qos(value).values()[name] == int(number) * (1000 if unit == "M" else 1), (name, value.hex())


def test_the_head_of_a_tft_and_of_a_filter(dissect):
    octets = each_bit(tft.for_protocol(17, 0), (1, 2))
    octets += [bytes([operation << 5 | 1]) + octets[0][1:] for operation in (tft.ADD, tft.REPLACE)]
    for value, theirs in zip(octets, dissect([in_v2(ie.TFT, value) for value in octets]), strict=True):
        operation, [ours] = tft.parse(value)
        names = ("op_code", "pkt_flt_id", "pkt_flt_dir", "packet_evaluation_precedence")
        assert [operation, *ours[:3]] == [theirs[f"{SM}tft.{name}"] for name in names]


def test_the_next_component_is_found_behind_each_one_of_a_filter(dissect):
    """The types are those of TS 24.008 table 10.5.162."""
    kinds = [0x10, 0x11, 0x20, 0x21, 0x23, 0x30, 0x40, 0x41, 0x50, 0x51, 0x60, 0x70, *range(0x80, 0x88)]

    def template(kind):
        behind = b"\x40\0\1" if kind == tft.PROTOCOL else b"\x30\x11"
        for size in range(1, 33):
            content = bytes([kind]) + bytes(size) + behind
            if not tft.fault(value := bytes([0x21, 0x30, 1, len(content)]) + content) and _has_two(value):
                return value
        pytest.fail(f"no size for component 0x{kind:02X}")

    octets = list(map(template, kinds))
    for value, theirs in zip(octets, dissect([in_v2(ie.TFT, value) for value in octets]), strict=True):
        ours = [kind for kind, _ in tft.parse(value).filters[0].components]
        assert ours == theirs.all(f"{SM}tft.packet_filter_component_type_id")


def _has_two(value):
    try:
        return len(tft.parse(value).filters[0].components) == 2
    except tft.TftError:
        return False


def test_the_containers_of_a_pco(dissect):
    four, six = map(packed, ADDRESSES)
    containers = {
        f"{SM}pco.dns.ipv4": (pco.DNS_IPV4, four, ADDRESSES[0]),
        f"{SM}pco.dns.ipv6": (pco.DNS_IPV6, six, ADDRESSES[1]),
        f"{SM}pco.pcscf.ipv4": (0x000C, four, ADDRESSES[0]),
        f"{SM}pco.pcscf.ipv6": (0x0001, six, ADDRESSES[1]),
        f"{SM}pco.ipv4_link_mtu_size": (pco.LINK_MTU, (1400).to_bytes(2), 1400),
        f"{SM}pco.sel_bearer_ctrl_mode": (pco.BEARER_CONTROL_MODE, b"\2", 2),
        "ipcp.opt.ip_address": (pco.IPCP, pco.Ipcp(3, 1, {pco.IP_ADDRESS: four}).encode(), ADDRESSES[0]),
        "ipcp.opt.pri_dns_address": (pco.IPCP, pco.Ipcp(3, 1, {pco.PRIMARY_DNS: four}).encode(), ADDRESSES[0]),
        "ipcp.opt.sec_dns_address": (pco.IPCP, pco.Ipcp(3, 1, {pco.SECONDARY_DNS: four}).encode(), ADDRESSES[0]),
        "pap.password": (*pco.pap(b"me", b"word")[0], "word"),
        "chap.name": (*pco.chap(b"me", b"word", bytes(16))[1], "me"),
    }
    octets = [pco.encode([pco.Entry(kind, content)]) for kind, content, _ in containers.values()]
    readings = dissect([in_v2(ie.PCO, value) for value in octets])
    for (name, (kind, content, shown)), theirs in zip(containers.items(), readings, strict=True):
        assert theirs[name] == shown, name
        assert not pco.fault(pco.encode([pco.Entry(kind, content)]))
        assert pco.fault(pco.encode([pco.Entry(kind, content + b"\0")]))


def test_a_container_whose_length_has_two_octets(dissect):
    value = bytes.fromhex("80 0030 0002 0102 000d 04") + packed(ADDRESSES[0])
    assert dissect([in_v2(ie.PCO, value)])[0][f"{SM}pco.dns.ipv4"] == ADDRESSES[0]
    assert not pco.fault(value) and pco.fault(value[:-1])


# PFCP.


def test_the_header_of_pfcp(dissect):
    with_seid, without = (pfcp.message(kind, 0, seid=seid).encode() for kind, seid in ((54, 0), (1, None)))
    datagrams = [*each_bit(with_seid, range(4, 15)), *each_bit(without, range(4, 7))]
    for data, theirs in zip(datagrams, dissect(datagrams, PFCP), strict=True):
        ours = pfcp.read(data)
        assert (ours.has_seid, ours.teid, ours.seq) == (
            theirs["pfcp.s"],
            theirs["pfcp.seid"] or 0,
            theirs["pfcp.seqno"],
        )
        assert ours.encode() == data


@pytest.mark.parametrize(("address", "family"), [(ADDRESSES[0], "ipv4"), (ADDRESSES[1], "ipv6")])
def test_the_addresses_and_flags_of_pfcp(dissect, address, family):
    fields = {
        f"node_id_{family}": (pfcp.node_id(address), address),
        f"f_seid.{family}": (pfcp.f_seid(9, address), address),
        f"f_teid.{family}_addr": (pfcp.f_teid(9, address), address),
        f"outer_hdr_creation.{family}": (pfcp.outer_header(9, address), address),
        "f_teid.teid": (pfcp.f_teid(9, address), 9),
        "outer_hdr_creation.teid": (pfcp.outer_header(9, address), 9),
        "smreq_flags.sndem": (pfcp.ie(pfcp.MODIFICATION_FLAGS, bytes([pfcp.SEND_END_MARKER])), 1),
        "report_type.erir": (pfcp.ie(pfcp.REPORT_TYPE, bytes([pfcp.ERROR_INDICATION_REPORT])), 1),
    }
    readings = dissect([pfcp.message(pfcp.MODIFICATION, 1, body, 1).encode() for body, _ in fields.values()], PFCP)
    for (name, (_, shown)), theirs in zip(fields.items(), readings, strict=True):
        assert theirs[f"pfcp.{name}"] == shown, name
    assert pfcp.tunnel_end(pfcp.f_teid(9, address)[4:]) == (9, address)
    assert pfcp.tunnel_end(pfcp.outer_header(9, address)[4:], 2) == (9, address)
