"""The reference UPF: for each PFCP session (TS 29.244), an anchor's one tunnel or an intermediate UPF's two."""

import time
from collections import OrderedDict
from dataclasses import dataclass, field, replace

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.message import IE, Extension, MessageClass
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP, USER
from gtpspec.protocols.shared import ip
from gtpspec.reference.endpoint import Session, Tunnel, TunnelEndpoint
from gtpspec.reference.node import REMEMBERED_ANSWERS, Received, unused_id

ALLOCATES_TEIDS, BUILDS_END_MARKERS = 0x1000, 0x0001  # the features FTUP and EMPU


@dataclass(eq=False)
class PfcpSession(Session):
    """A session, with the SMF that controls it."""

    controller: str = ""
    controller_seid: int = 0
    fed_by: dict[int, Tunnel] = field(default_factory=dict)  # the tunnel that each FAR sends down


class Upf(TunnelEndpoint):
    """A UPF with N4, N3 and N9."""

    planes = (USER, PFCP)
    known_extensions = TunnelEndpoint.known_extensions | {extensions.PDU_SESSION_CONTAINER}
    allocates_teids = True  # before Release 16, that could be left to the SMF
    start_time = 0

    def forget(self) -> None:
        super().forget()
        self.start_time = max(int(time.time()), self.start_time + 1)  # also after two restarts in one second
        self.started = pfcp.ie(pfcp.RECOVERY_TIME, ((self.start_time + pfcp.NTP_EPOCH) % 2**32).to_bytes(4))
        self.controllers: set[str] = set()
        self.sessions: dict[int, PfcpSession] = {}
        self.pfcp_answers: OrderedDict[tuple[Endpoint, bytes], bytes] = OrderedDict()

    def receive(self, datagram: Datagram) -> None:
        if datagram.destination[1] != PFCP:
            super().receive(datagram)
            return
        request, key = pfcp.read(datagram.data), (datagram.source, datagram.data)
        if request.message_class is not MessageClass.REQUEST:
            return
        if key not in self.pfcp_answers:
            self.pfcp_answers[key] = self.answer(request, datagram.source[0]).encode()
            if len(self.pfcp_answers) > REMEMBERED_ANSWERS:
                self.pfcp_answers.popitem(last=False)
        self.transmit(Datagram(datagram.destination, datagram.source, self.pfcp_answers[key]))

    def answer(self, request: pfcp.PfcpMessage, controller: str) -> pfcp.PfcpMessage:
        own = pfcp.node_id(self.addresses[0])
        if request.type == pfcp.HEARTBEAT:
            return pfcp.message(request.type + 1, request.seq, self.started)
        if request.type in (pfcp.ASSOCIATION_SETUP, pfcp.ASSOCIATION_RELEASE):
            self.release(controller)
            body = own + _cause(pfcp.ACCEPTED)
            if request.type == pfcp.ASSOCIATION_SETUP:
                self.controllers.add(controller)
                features = ALLOCATES_TEIDS * self.allocates_teids | BUILDS_END_MARKERS
                body += self.started + pfcp.ie(pfcp.UP_FEATURES, features.to_bytes(2))
            return pfcp.message(request.type + 1, request.seq, body)
        if request.type == pfcp.ESTABLISHMENT:
            seid = int.from_bytes(pfcp.first(request, pfcp.F_SEID)[1:9])
            return pfcp.message(request.type + 1, request.seq, own + self.establish(request, controller, seid), seid)
        session = self.sessions.get(request.teid)
        if session is None:
            return pfcp.message(request.type + 1, request.seq, _cause(pfcp.UNKNOWN_SESSION), 0)
        if request.type == pfcp.MODIFICATION:
            for number, far in pfcp.rules(request, pfcp.UPDATE_FAR, pfcp.FAR_ID).items():
                if tunnel := session.fed_by.get(number):
                    self.modify(tunnel, far)
        elif request.type == pfcp.DELETION:
            self.end_session(request.teid)
        return pfcp.message(request.type + 1, request.seq, _cause(pfcp.ACCEPTED), session.controller_seid)

    def establish(self, request: pfcp.PfcpMessage, controller: str, controller_seid: int) -> bytes:
        pdrs, address = pfcp.rules(request, pfcp.CREATE_PDR, pfcp.PDR_ID), pfcp.first(request, pfcp.UE_ADDRESS)[1:]
        uplink, downlink = (_from_side(pdrs, side) for side in (pfcp.ACCESS, pfcp.CORE))
        if controller not in self.controllers:
            return _cause(pfcp.NO_ASSOCIATION)
        if not uplink or not downlink or not pfcp.first(uplink[0], pfcp.F_TEID):
            return _cause(pfcp.MANDATORY_MISSING)
        is_intermediate = bool(pfcp.first(downlink[0], pfcp.F_TEID))
        if not is_intermediate and len(address) not in (4, 16, 20):
            return _cause(pfcp.MANDATORY_MISSING)
        if not self.takes(pfcp.first(uplink[0], pfcp.F_TEID)):
            return _cause(pfcp.INVALID_ALLOCATION)
        session = PfcpSession(controller=controller, controller_seid=controller_seid)
        if not is_intermediate:
            session.ipv4, session.ipv6 = address[: len(address) % 16], address[len(address) % 16 :]
        created = self.open_tunnel(session, request, uplink, downlink[0])
        if is_intermediate:
            created += self.open_tunnel(session, request, downlink, uplink[0])
        seid = unused_id(self.sessions.__contains__, 64)
        self.sessions[seid] = session
        return _cause(pfcp.ACCEPTED) + pfcp.f_seid(seid, self.own_address(controller)) + created

    def takes(self, f_teid: bytes) -> bool:
        """Only the side that the features name chooses F-TEIDs (5.5.1)."""
        return bool(f_teid[0] & pfcp.CHOOSE) == self.allocates_teids

    def open_tunnel(self, session: PfcpSession, request: pfcp.PfcpMessage, pdrs: list[IE], opposite: IE) -> bytes:
        """The `pdrs` take what comes in, and the `opposite` one names what goes out. Returns the Created PDRs."""
        asked = pfcp.first(pdrs[0], pfcp.F_TEID)
        given = None if asked[0] & pfcp.CHOOSE else pfcp.tunnel_end(asked)
        qer = pfcp.rules(request, pfcp.CREATE_QER, pfcp.QER_ID).get(int.from_bytes(pfcp.first(opposite, pfcp.QER_ID)))
        qfi = pfcp.first(qer, pfcp.QFI) if qer else b""
        tunnel = Tunnel(session, given[0] if given else self.new_teid(), 0, "", qfi=qfi[0] & 0x3F if qfi else None)
        number = int.from_bytes(pfcp.first(opposite, pfcp.FAR_ID))
        session.fed_by[number] = tunnel
        if far := pfcp.rules(request, pfcp.CREATE_FAR, pfcp.FAR_ID).get(number):
            self.modify(tunnel, far)
        self.add_tunnel(tunnel)
        own = self.on_port(self.own_address("0.0.0.0" if asked[0] & pfcp.HAS_IPV4 else "::"), USER)
        end = pfcp.f_teid(tunnel.teid, own)
        numbers = [] if given else [pfcp.ie(pfcp.PDR_ID, pfcp.first(pdr, pfcp.PDR_ID)) for pdr in pdrs]
        return b"".join(pfcp.ie(pfcp.CREATED_PDR, pdr_id, end) for pdr_id in numbers)

    def modify(self, tunnel: Tunnel, far: IE) -> None:
        if peer := pfcp.tunnel_end(pfcp.first(far, pfcp.OUTER_HEADER_CREATION), 2):
            if int.from_bytes(pfcp.first(far, pfcp.MODIFICATION_FLAGS)[:1]) & pfcp.SEND_END_MARKER and tunnel.peer:
                self.send_to(V1Message(types.END_MARKER, tunnel.peer_teid, s=False), tunnel.peer, USER)
            tunnel.peer_teid, tunnel.peer = peer
        if marking := pfcp.first(far, pfcp.TRANSPORT_LEVEL_MARKING):
            tunnel.dscp = marking[0] >> 2

    def end_session(self, seid: int) -> None:
        for tunnel in list(self.sessions.pop(seid).tunnels):
            self.remove_tunnel(tunnel)

    def release(self, controller: str) -> None:
        self.controllers.discard(controller)
        for seid in [seid for seid, session in self.sessions.items() if session.controller == controller]:
            self.end_session(seid)

    # User packets.

    def downlink_tunnel(self, session: Session, packet: ip.Packet) -> Tunnel | None:
        return next((tunnel for tunnel in session.tunnels if tunnel.peer), None)

    def next_hop(self, packet: Received) -> Tunnel | None:
        """The session's other tunnel, where it has two."""
        tunnel = self.tunnels.get(packet.message.teid)
        return next((other for other in tunnel.session.tunnels if other is not tunnel), None) if tunnel else None

    def dispatch(self, got: Received) -> None:
        onward = self.next_hop(got) if got.message.type in (types.G_PDU, types.END_MARKER) else None
        if onward:
            self.relay(got, onward)
        else:
            super().dispatch(got)

    def on_unknown_extension(self, got: Received) -> None:
        unknown = {header.type for header in got.message.extensions} - self.known_extensions
        if self.next_hop(got) and not any(map(extensions.binds_relay, unknown)):
            self.dispatch(got)
        else:
            super().on_unknown_extension(got)

    def relay(self, got: Received, onward: Tunnel) -> None:
        message = replace(got.message, teid=onward.peer_teid, e=False, spare=0, next_type=0)
        message.extensions = self.passed_on(message.extensions)
        message.seq, message.npdu = message.seq if message.s else 0, message.npdu if message.pn else 0
        if onward.peer:
            self.send_to(message, onward.peer, USER, onward.dscp)

    def passed_on(self, headers: list[Extension]) -> list[Extension]:
        return [header for header in headers if not extensions.ends_at_relay(header.type)]

    def on_error_indication(self, indication: Received) -> None:
        """Tell the control plane, whose move any teardown is (TS 29.244 5.10)."""
        for tunnel in self.tunnels_named_by(indication):
            if isinstance(session := tunnel.session, PfcpSession):
                self.last_seq += 1
                body = pfcp.ie(pfcp.REPORT_TYPE, bytes([pfcp.ERROR_INDICATION_REPORT]))
                body += pfcp.ie(pfcp.ERROR_REPORT, pfcp.f_teid(tunnel.peer_teid, tunnel.peer))
                report = pfcp.message(pfcp.REPORT, self.last_seq, body, session.controller_seid).encode()
                self.transmit(
                    Datagram((self.own_address(session.controller), PFCP), (session.controller, PFCP), report)
                )


def _from_side(pdrs: dict[int, IE], interface: bytes) -> list[IE]:
    return [pdr for pdr in pdrs.values() if pfcp.first(pdr, pfcp.SOURCE_INTERFACE) == interface]


def _cause(cause: int) -> bytes:
    return pfcp.ie(pfcp.CAUSE, bytes([cause]))
