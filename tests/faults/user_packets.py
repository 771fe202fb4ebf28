"""Faults that only some kind of user packet brings out."""

from gtpspec.protocols.shared import ip
from tests.faults import kit
from tests.faults.kit import crashes, drops, header, inner_is, sends, user

fault = kit.faults_of(quick=False)


def holds(test):
    return user(255, where=inner_is(test))


def to_port(port):
    return lambda packet: packet.protocol == ip.UDP and packet.payload[2:4] == port.to_bytes(2)


def is_multicast(packet):
    return len(packet.destination) == 4 and packet.destination[0] >> 4 == 0xE


def is_later_fragment(got):
    return len(got.message.payload) > 20 and ip.fragment_field(got.message.payload)[0]


def crashes_on_the_other_family(node, original, packet):
    tunnel, inner = node.find_tunnel(packet), ip.parse(packet.message.payload)
    return (
        node.restart() if tunnel and inner and len(inner.source) == 16 and not tunnel.session.ipv6 else original(packet)
    )


def crashes_on_the_way_down(test):
    return kit.patch(
        "send_downlink",
        lambda node, original, session, packet: node.restart() if test(packet) else original(session, packet),
    )


def forgets_the_tunnel(node, got):
    node.tunnels.pop(got.message.teid, None)


def without_options(out):
    return ip.parse(out.message.payload).encode()


def is_empty(got):
    return not got.message.payload and not got.message.defects


RELAYS, HARMS = "29.281/4.2.1-4", "29.281/4.2.1-5"
fault(RELAYS, "SGW keeps DHCP to itself", drops(holds(lambda p: to_port(67)(p) and not any(p.source))), role="sgw")
fault(
    RELAYS,
    "relay rebuilds the inner header without its options",
    sends(user(255, where=lambda out: b"\x46" <= out.message.payload[:1] <= b"\x4f"), header(payload=without_options)),
    role="relay",
)
fault(
    RELAYS,
    "intermediate UPF matches no later fragment",
    drops(user(255, where=is_later_fragment)),
    role="upf",
    interface="n9",
)
fault(HARMS, "crashes on IPv6 in an IPv4 context", kit.patch("on_user_packet", crashes_on_the_other_family))
fault(
    HARMS,
    "PGW ends the bearer on a DHCPv6 request",
    kit.also(holds(lambda p: to_port(547)(p) and p.destination[0] == 0xFF), forgets_the_tunnel),
    role="pgw",
)
fault(HARMS, "UPF takes a downlink datagram to port 8805 for PFCP", crashes_on_the_way_down(to_port(8805)), role="upf")
fault(HARMS, "SGW crashes on an empty T-PDU", crashes(user(255, where=is_empty)), role="sgw")
fault(
    HARMS,
    "SGSN reads the ports of a later fragment",
    crashes(user(255, where=lambda g: is_later_fragment(g) and len(g.message.payload) < 24)),
    role="sgsn",
)
fault(
    "29.281/7.3.1-10",
    "multicast matches no rule, and draws an Error Indication",
    kit.intercepts(holds(is_multicast), lambda node, got, _: node.indicate_error(got)),
    role="upf",
)
fault("29.061/11.3-5", "takes all UDP to port 53 for its own DNS proxy", drops(holds(to_port(53))))


def one_hop_further(out, mends_checksum=True):
    data = bytearray(out.message.payload)
    at = 8 if data[0] >> 4 == 4 else 7
    data[at] = max(data[at] - 1, 1)
    if at == 8 and mends_checksum:
        data[10:12] = ip.checksum(bytes(data[:10] + data[12 : (data[0] & 15) * 4]))
    return bytes(data)


def routes(mends_checksum):
    return sends(holds(lambda _: True), header(payload=lambda out: one_hop_further(out, mends_checksum)))


for settings in ({"role": "relay"}, {"role": "sgw"}, {"role": "upf", "interface": "n9"}):
    kit.variant(
        f"{settings['role']} that counts the hop limit of user packets down",
        routes(mends_checksum=True),
        clauses=["29.281/5.2.1-10", "29.281/4.2.1-2"],
        **settings,
    )

fault = kit.faults_of()
fault("29.281/5.2.1-10", "changes the TTL and leaves the checksum", routes(mends_checksum=False), role="relay")
is_solicitation = holds(lambda packet: packet.icmp_type == ip.NEIGHBOUR_SOLICITATION)
is_advertisement = holds(lambda packet: packet.icmp_type == ip.NEIGHBOUR_ADVERTISEMENT)


def advertises_any_target(node, got, _):
    if tunnel := node.find_tunnel(got):
        node.send_downlink(tunnel.session, node.neighbour_advertisement(ip.ALL_NODES))


fault("29.061/11.2.1.3.2a-1", "PGW ignores Neighbour Solicitations", drops(is_solicitation), role="pgw")
fault(
    "29.061/11.2.1.3.2a-1",
    "Neighbour Advertisement with the usual hop limit",
    sends(is_advertisement, kit.inner(lambda p: p._replace(hops=64))),
)
fault(
    "29.061/11.2.1.3.2-5",
    "answers duplicate address detection",
    kit.intercepts(
        holds(lambda p: p.icmp_type == ip.NEIGHBOUR_SOLICITATION and not any(p.source)), advertises_any_target
    ),
)
