"""The reference eNB and gNB. Behind each tunnel is a mobile that answers as a host does."""

from gtpspec.core.addresses import pack_address
from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpu import frames
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import USER
from gtpspec.protocols.shared import ip
from gtpspec.reference.endpoint import Tunnel, UserPlane
from gtpspec.reference.node import Received


class BaseStation(UserPlane):
    """An eNB on S1-U."""

    def forget(self) -> None:
        super().forget()
        self.forwarding: dict[Tunnel, tuple[int, str]] = {}  # the target's TEID and address, during a handover

    def remove_tunnel(self, tunnel: Tunnel) -> None:
        super().remove_tunnel(tunnel)
        self.forwarding.pop(tunnel, None)

    def dispatch(self, got: Received) -> None:
        tunnel = self.tunnels.get(got.message.teid)
        if tunnel in self.forwarding and got.message.type in (types.G_PDU, types.END_MARKER):
            self.forward(tunnel, got)
        else:
            super().dispatch(got)

    def on_user_packet(self, packet: Received) -> None:
        tunnel = self.find_tunnel(packet)
        if tunnel is None:
            self.indicate_error(packet)
            return
        inner = ip.parse(packet.message.payload)
        if inner is None or inner.destination != tunnel.session.ipv4 or not self.has_flow(tunnel, packet):
            return
        whole = self.network.put_together(packet.message.payload, inner)
        if reply := whole and self.network.reply_to(whole):
            self.send_uplink(tunnel, reply, packet)

    def on_error_indication(self, indication: Received) -> None:
        """The bearer is released at once (TS 23.007 21.6, TS 23.527 5.3.3.1)."""
        for tunnel in self.tunnels_named_by(indication):
            self.remove_tunnel(tunnel)

    def has_flow(self, tunnel: Tunnel, packet: Received) -> bool:
        return True

    def uplink_headers(self, tunnel: Tunnel, cause: Received | None) -> list[Extension]:
        return []

    def send_uplink(self, tunnel: Tunnel, packet: ip.Packet, cause: Received | None = None) -> None:
        message = V1Message(types.G_PDU, tunnel.peer_teid, s=False)
        message.extensions, message.payload = self.uplink_headers(tunnel, cause), packet.encode()
        self.send_to(message, tunnel.peer, USER)

    def ping_from_mobile(self, tunnel: Tunnel, host: str) -> None:
        request = bytes([ip.ECHO_REQUEST[ip.ICMP]]) + bytes(7)
        self.send_uplink(tunnel, ip.Packet(tunnel.session.ipv4, pack_address(host), ip.ICMP, request).with_checksum())

    def hand_over(self, tunnel: Tunnel, teid: int, target: str) -> None:
        self.forwarding[tunnel] = teid, target

    def forward(self, tunnel: Tunnel, got: Received) -> None:
        (teid, target), came = self.forwarding[tunnel], got.message
        message = V1Message(came.type, teid, came.seq if came.s else 0, s=came.s)
        message.extensions = [one for one in came.extensions if one.type == extensions.PDU_SESSION_CONTAINER]
        message.payload = came.payload
        self.send_to(message, target, USER)


class Gnb(BaseStation):
    """A gNB on N3, with one QoS flow in each session. It monitors the delay of every flow."""

    known_extensions = BaseStation.known_extensions | {extensions.PDU_SESSION_CONTAINER}

    def has_flow(self, tunnel: Tunnel, packet: Received) -> bool:
        frame = _frame(packet)
        is_downlink = bool(frame) and extensions.container_direction(frame) == extensions.DOWNLINK
        return is_downlink and extensions.container_qfi(frame) == tunnel.qfi

    def uplink_headers(self, tunnel: Tunnel, cause: Received | None) -> list[Extension]:
        frame = extensions.session_container(extensions.UPLINK, tunnel.qfi or 0)
        stamp = extensions.downlink_time_stamp(_frame(cause)) if cause and _frame(cause) else b""
        if len(stamp) == 8:
            now = frames.time_stamp()  # both of receiving and of sending
            frame = bytes([frame[0] | extensions.QMP, frame[1]]) + stamp + now + now
        return [Extension(extensions.PDU_SESSION_CONTAINER, frame)]


def _frame(packet: Received) -> bytes:
    container = packet.message.extension(extensions.PDU_SESSION_CONTAINER)
    return container.content if container else b""
