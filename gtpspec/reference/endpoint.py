"""A node at the far end of tunnels."""

import struct
from dataclasses import dataclass, field

from gtpspec.core.addresses import unpack_address
from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import NO_TID, GtpMessage
from gtpspec.protocols.gtpv0.message import V0Message
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import USER, V0
from gtpspec.protocols.shared import ip, tft
from gtpspec.reference.network import Network
from gtpspec.reference.node import Node, Received, unused_id

LINK_MTU = 1400
ROUTER = ip.LINK_LOCAL + (1).to_bytes(8)


@dataclass(eq=False)
class Session:
    """The tunnels that share a mobile's addresses."""

    network: str = ""
    ipv4: bytes = b""
    ipv6: bytes = b""
    tunnels: list["Tunnel"] = field(default_factory=list)
    is_isolated: bool = False  # from other mobiles
    is_blocked: bool = False


@dataclass(eq=False)
class Tunnel:
    """Both ends of one tunnel of a session."""

    session: Session
    teid: int
    peer_teid: int
    peer: str
    version: int = 1
    tid: bytes = NO_TID
    filters: list[tft.Filter] = field(default_factory=list)
    qfi: int | None = None
    dscp: int = 0
    next_seq: int = 0


class TunnelEndpoint(Node):
    """Takes user packets out of tunnels, and sends the replies back down them."""

    numbers_packets = False  # 29.281 5.1 leaves sequence numbers on G-PDUs to the sender

    def forget(self) -> None:
        super().forget()
        self.network = Network()
        self.tunnels: dict[int, Tunnel] = {}
        self.by_address: dict[tuple[str, bytes], Session] = {}

    def new_teid(self, version: int = 1) -> int:
        return unused_id(self.tunnels.__contains__, 32 if version else 16)

    def add_tunnel(self, tunnel: Tunnel) -> None:
        self.tunnels[tunnel.teid] = tunnel
        session = tunnel.session
        session.tunnels.append(tunnel)
        for key in _address_keys(session):
            self.by_address[key] = session

    def remove_tunnel(self, tunnel: Tunnel) -> None:
        self.tunnels.pop(tunnel.teid, None)
        session = tunnel.session
        session.tunnels.remove(tunnel)
        if not session.tunnels:
            for key in _address_keys(session):
                self.by_address.pop(key, None)

    def find_tunnel(self, packet: Received) -> Tunnel | None:
        """The TEID alone selects the tunnel, whoever sends (29.281 4.3.0)."""
        tunnel = self.tunnels.get(packet.message.teid)
        return tunnel if tunnel and tunnel.version == packet.message.version else None

    def tunnels_named_by(self, indication: Received) -> list[Tunnel]:
        message = indication.message
        if message.version == 0:
            return [tunnel for tunnel in self.tunnels.values() if tunnel.version == 0 and tunnel.tid == message.tid]
        end = (message.number(elements.TEID_DATA), unpack_address(message.value(elements.GSN_ADDRESS)))
        return [tunnel for tunnel in self.tunnels.values() if (tunnel.peer_teid, tunnel.peer) == end]

    def on_user_packet(self, packet: Received) -> None:
        tunnel = self.find_tunnel(packet)
        if tunnel is None:
            self.indicate_error(packet)
            return
        inner = ip.parse(packet.message.payload)
        if inner is None or tunnel.session.is_blocked or not self.owns_source(tunnel.session, inner):
            return
        if whole := self.network.put_together(packet.message.payload, inner):
            self.route(tunnel.session, whole)

    def owns_source(self, session: Session, packet: ip.Packet) -> bool:
        if len(packet.source) == 4:
            return packet.source == session.ipv4
        return bool(session.ipv6) and (
            packet.source[:8] == session.ipv6[:8] or packet.source == ip.LINK_LOCAL + session.ipv6[8:]
        )

    def route(self, sender: Session, packet: ip.Packet) -> None:
        if packet.protocol == ip.ICMPV6 and packet.icmp_type == ip.ROUTER_SOLICITATION:
            self.send_downlink(sender, self.advertisement(sender))
        elif packet.icmp_type == ip.NEIGHBOUR_SOLICITATION and packet.payload[8:24] == ROUTER:
            self.send_downlink(sender, self.neighbour_advertisement(packet.source))
        elif ip.LINK_LOCAL in (packet.source[:8], packet.destination[:8]):
            return  # each mobile has a link to itself (29.061 11.2.1.3)
        elif receiver := self.by_address.get((sender.network, packet.destination[:8])):
            if not sender.is_isolated:
                self.send_downlink(receiver, packet)
        elif reply := self.network.reply_to(packet):
            self.send_downlink(sender, reply)

    def advertisement(self, session: Session) -> ip.Packet:
        """One /64 for ever, to configure from and not on-link (29.061 11.2.1.3.4)."""
        header = struct.pack("!BBHBBHII", ip.ROUTER_ADVERTISEMENT, 0, 0, 64, 0, 64800, 0, 0)
        prefix = struct.pack("!BBBBIII16s", ip.PREFIX_OPTION, 4, 64, 0x40, 0xFFFFFFFF, 0xFFFFFFFF, 0, session.ipv6[:8])
        mtu = struct.pack("!BBHI", ip.MTU_OPTION, 1, 0, LINK_MTU)
        return ip.Packet(ROUTER, ip.ALL_NODES, ip.ICMPV6, header + prefix + mtu, 255).with_checksum()

    def neighbour_advertisement(self, mobile: bytes) -> ip.Packet:
        """From a router, and solicited."""
        message = bytes([ip.NEIGHBOUR_ADVERTISEMENT, 0, 0, 0, 0xC0, 0, 0, 0]) + ROUTER
        return ip.Packet(ROUTER, mobile, ip.ICMPV6, message, 255).with_checksum()

    def downlink_tunnel(self, session: Session, packet: ip.Packet) -> Tunnel | None:
        """The matching filter of lowest precedence value wins; failing that, the tunnel with no TFT (23.060 9.3)."""
        matches = [(f.precedence, t) for t in session.tunnels for f in t.filters if f.matches_downlink(packet)]
        if matches:
            return min(matches, key=lambda match: match[0])[1]
        return next((tunnel for tunnel in session.tunnels if not tunnel.filters), None)

    def send_downlink(self, session: Session, packet: ip.Packet) -> None:
        tunnel = self.downlink_tunnel(session, packet)
        if tunnel is None:
            return
        if tunnel.version == 0:
            message: GtpMessage = V0Message(types.G_PDU, tunnel.peer_teid, tid=tunnel.tid)
        else:
            message = V1Message(types.G_PDU, tunnel.peer_teid, s=self.numbers_packets)
        if message.s:
            message.seq, tunnel.next_seq = tunnel.next_seq, (tunnel.next_seq + 1) % 0x10000
        if tunnel.qfi is not None:
            container = extensions.session_container(extensions.DOWNLINK, tunnel.qfi)
            message.extensions = [Extension(extensions.PDU_SESSION_CONTAINER, container)]
        message.payload = packet.encode()
        self.send_to(message, tunnel.peer, USER if tunnel.version else V0, tunnel.dscp)


def _address_keys(session: Session) -> list[tuple[str, bytes]]:
    """A mobile owns its IPv4 address and its whole IPv6 /64, within one network."""
    return [(session.network, address[:8]) for address in (session.ipv4, session.ipv6) if address]


class UserPlane(TunnelEndpoint):
    """A user plane alone: its tunnels are configured, not signalled."""

    planes = (USER,)

    def find_tunnel(self, packet: Received) -> Tunnel | None:
        tunnel = super().find_tunnel(packet)
        if tunnel and not tunnel.peer:  # configured without one: the first sender becomes the peer
            tunnel.peer = packet.source[0]
        return tunnel

    def configure(self, tunnel: Tunnel) -> None:
        if tunnel.qfi is not None:  # it ends N3, where each packet has the container
            self.known_extensions |= {extensions.PDU_SESSION_CONTAINER}
        self.unconfigure(tunnel.teid)
        self.add_tunnel(tunnel)

    def unconfigure(self, teid: int) -> None:
        if tunnel := self.tunnels.get(teid):
            self.remove_tunnel(tunnel)
