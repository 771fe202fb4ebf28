"""Faults in fields that no procedure trips over: QoS, options, the inner packet, and where a packet comes from."""

import itertools

from gtpspec.core.message import IE, Extension
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import USER
from gtpspec.protocols.shared import ip, pco
from tests.faults import ggsn, kit
from tests.faults.ggsn import advertising, created, has_option, options, updated
from tests.faults.kit import adding, after, control, header, inner, refuses, sends, setting, user

fault = kit.faults_of()
is_advertisement = kit.inner_is(lambda packet: packet.icmp_type == ip.ROUTER_ADVERTISEMENT)
is_reply = kit.inner_is(lambda packet: packet.icmp_type == 0)


def granting(octet, change):
    """Changes an octet of the QoS, as TS 24.008 counts them."""
    index = octet - 2

    def edited(out):
        value = out.message.value(ie.QOS)
        return value[:index] + bytes([change(value[index])]) + value[index + 1 :]

    negotiates = kit.ie_is(ie.QOS, lambda value: len(value) >= 12)
    return sends(
        control(17, 19, where=lambda o: negotiates(o) and not o.asked.flag(148, 0x10)), setting(ie.QOS, edited)
    )


def asks_in_options(test):
    return control(16, where=lambda got: any(map(test, pco.parse(got.message.value(ie.PCO)))))


def has_unknown_ipcp_option(entry):
    packet = entry.protocol == pco.IPCP and pco.Ipcp.parse(entry.content)
    return packet and packet.options.keys() - {pco.IP_ADDRESS, pco.PRIMARY_DNS, pco.SECONDARY_DNS}


def one_nak_for_each_option(entries):
    packets = [pco.Ipcp.parse(entry.content) for entry in entries if entry.protocol == pco.IPCP]
    split = [p._replace(options={kind: value}) for p in packets for kind, value in p.options.items()]
    return [e for e in entries if e.protocol != pco.IPCP] + [pco.Entry(pco.IPCP, p.encode()) for p in split]


def reports_its_status(*edits, value=b"\1"):
    """A Tunnel Status follows each long downlink packet."""

    def effect(node, _, session, packet):
        for tunnel in session.tunnels[:1] if len(packet.payload) > 1024 else ():
            node.send_to(V1Message(253, tunnel.peer_teid, ies=[IE(230, value)], s=False), tunnel.peer, USER)

    return after("send_downlink", effect), sends(user(253), *edits)


def asks_each_new_peer(node):
    """An Echo Request that says how many have gone before, always under one number."""
    count = itertools.count()

    def effect(_, got):
        request = V1Message(1, ies=[IE(255, b"\x7e\xd9" + next(count).to_bytes(4))])
        node.send_to(request, got.source[0], USER)

    kit.also(user(254), effect)(node)
    kit.also(user(253), effect)(node)


def with_pdu_set(qfi, *before):
    def chain(out):
        session = out.message.extensions[0]
        return [session, *before, Extension(0x86, bytes([0, qfi(session.content[1]), 0, 1, 0, 0]))]

    return sends(user(255), header(extensions=chain))


fault("29.060/7.3.2-15", "raises the traffic class", granting(6, lambda octet: octet & 0x1F | min(octet & 0xE0, 0x60)))
fault("29.060/7.3.2-15", "raises the guaranteed rate", granting(13, lambda octet: max(octet, 0x20)))
fault("29.060/7.3.2-15", "raises the handling priority", granting(11, lambda octet: octet & 0xFC | 1))
fault("24.008/10.5.6.5-1", "Delivery Order is the reserved 0", granting(6, lambda octet: octet & 0xE7))
fault("24.008/10.5.6.5-1", "maximum SDU size is left at 0", granting(7, lambda _: 0))
fault("24.008/10.5.6.5-2", "spare bits of the QoS are ones", granting(5, lambda octet: octet | 0xE0))
fault("29.060/7.3.2-24", "cause 129 for IPv6", sends(control(17, cause=128, where=ggsn.asks("f157")), kit.cause(129)))
fault("29.060/7.7.0-7", "APN Restriction is not set", sends(created, adding(ie.APN_RESTRICTION, "ff")))
fault(
    "29.060/7.7.27-3",
    "grants a prefix with no interface identifier",
    sends(
        control(17, where=kit.ie_is(ie.END_USER_ADDRESS, lambda value: len(value) == 22)),
        setting(ie.END_USER_ADDRESS, lambda out: out.message.value(ie.END_USER_ADDRESS)[:-8] + bytes(8)),
    ),
)
fault(
    "29.060/7.7.32-2", "names the address that it is bound to", sends(updated, setting(ie.GSN_ADDRESS, "00000000", 1))
)
fault(
    "24.008/10.5.6.3-5",
    "refuses an unknown container",
    refuses(asks_in_options(lambda entry: 0x100 < entry.protocol < 0x8000), 203),
)
fault(
    "24.008/10.5.6.3-6",
    "refuses a request container with content",
    refuses(asks_in_options(lambda entry: entry.protocol < 0x100 and entry.content), 203),
)
fault(
    "24.008/10.5.6.3-7",
    "both IPv6 DNS servers in one container",
    sends(
        control(17, has=ie.PCO, where=has_option(pco.DNS_IPV6)),
        options(lambda entries: [pco.Entry(pco.DNS_IPV6, b"".join(entry.content for entry in entries))]),
    ),
)
fault("29.061/11.2.1.2.1-1", "refuses an unknown IPCP option", refuses(asks_in_options(has_unknown_ipcp_option), 209))
fault(
    "29.061/11.2.1.2.1-2", "one Nak for each option", sends(control(17, has=ie.PCO), options(one_nak_for_each_option))
)
fault(
    "29.061/11.2.1.3.2-1",
    "advertises the newest context's prefix",
    kit.patch("advertisement", lambda n, o, session: o([c for c in n.connections.values() if c.ipv6][-1])),
)
fault("29.061/11.2.1.3.2-2", "advertises its prefix as on-link", advertising(lambda d: d[:19] + b"\xc0" + d[20:]))
fault("29.061/11.2.1.3.2-2", "sets the M flag", advertising(lambda data: data[:5] + b"\x80" + data[6:]))
fault(
    "29.061/11.2.1.3.2-3",
    "a Router Advertisement comes from a global address",
    sends(user(255, where=is_advertisement), inner(lambda p: p._replace(source=p.payload[32:40] + p.source[8:]))),
)
fault(
    "29.061/11.2.1.3.2-3",
    "a Router Advertisement has the usual hop limit",
    sends(user(255, where=is_advertisement), inner(lambda packet: packet._replace(hops=64))),
)
fault(
    "29.061/11.2.1.3.2-4",
    "advertises only when asked",
    kit.withholds(user(255, where=lambda out: is_advertisement(out) and out.asked.type == 16)),
)
fault("29.061/11.2.1.3.4-1", "a prefix for one day", advertising(lambda d: d[:20] + (86400).to_bytes(4) * 2 + d[28:]))
fault(
    "29.281/4.2.4-2",
    "two IP packets share one G-PDU",
    sends(user(255, where=is_reply), header(payload=lambda out: out.message.payload * 2)),
)
fault(
    "29.281/4.2.4-2",
    "a short packet keeps its Ethernet padding",
    sends(user(255, where=is_reply), header(payload=lambda out: out.message.payload.ljust(46, b"\0"))),
)
fault(
    "29.060/7.3.1-2",
    "lowers the TTL and leaves the checksum",
    sends(user(255, where=is_reply), header(payload=lambda o: o.message.payload[:8] + b"?" + o.message.payload[9:])),
)
fault(
    "29.281/6.1-3",
    "Version Not Supported on GTP-U",
    kit.intercepts(
        user(where=lambda g: g.message.version > 1), lambda n, g, _: n.send(V1Message(3), g.local, (g.source[0], USER))
    ),
)
fault("29.281/4.4.3.3-1", "G-PDUs leave from whichever address the route gives", kit.from_elsewhere(user(255)))

fault = kit.faults_of(role="user-plane")
fault("29.281/7.3.3-3", "Tunnel Status without its IE", *reports_its_status(header(ies=[])))
fault("29.281/7.3.3-3", "Tunnel Status with spare bits set", *reports_its_status(value=b"\xff"))
fault("29.281/8.1-2", "Tunnel Status with an empty IE", *reports_its_status(value=b""))
fault("29.281/4.4.2-1", "Tunnel Status to the sender's port", *reports_its_status(kit.to(port=kit.source_port)))
fault("29.281/4.4.3.7-1", "Tunnel Status from another address", kit.from_elsewhere(user(253)), *reports_its_status())
fault("29.281/8.1-2", "Recovery Time Stamp of one octet", sends(user(2), adding(231, "01")))
fault("29.281/4.3.1-4", "one number for every Echo Request", asks_each_new_peer)
fault(
    "29.281/7.3.3-1",
    "a Tunnel Status ends its tunnel",
    kit.also(user(253), lambda node, got: node.unconfigure(got.message.teid)),
)

fault = kit.faults_of(role="upf")
fault("29.281/4.4.2.6-1", "End Marker from another address", kit.from_elsewhere(user(254)))
fault("29.281/5.2.1-8", "the PDU Set container has no QFI", with_pdu_set(lambda _: 0))
fault("29.281/5.2.1-9", "the PDU Set container comes last", with_pdu_set(lambda qfi: qfi, Extension(0x20, b"\1\0")))
fault(
    "38.415/5.5.2-4",
    "announces a paging policy and leaves it out",
    sends(
        user(255), header(extensions=lambda o: [Extension(0x85, bytes([0, o.message.extensions[0].content[1] | 0x80]))])
    ),
)

fault = kit.faults_of(role="sgsn")
fault("29.060/7.7.0-7", "an RAI with its network in binary", sends(control(16), setting(ie.RAI, "01060bfffeff")))
