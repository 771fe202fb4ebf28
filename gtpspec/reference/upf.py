"""The reference UPF: one tunnel for each PFCP session (TS 29.244), with the N3 marking of TS 38.415."""

import time
from collections import OrderedDict
from dataclasses import dataclass

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.message import MessageClass
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP, USER
from gtpspec.reference.endpoint import Session, Tunnel, TunnelEndpoint
from gtpspec.reference.node import REMEMBERED_ANSWERS, Received, unused_id

FEATURES = bytes([0x10, 0x01])  # it allocates F-TEIDs (FTUP) and builds End Markers (EMPU)


@dataclass(eq=False)
class PfcpSession(Session):
    """A session, with the SMF that controls it."""

    controller: str = ""
    controller_seid: int = 0


class Upf(TunnelEndpoint):
    """A UPF with N4 and N3."""

    planes = (USER, PFCP)
    known_extensions = TunnelEndpoint.known_extensions | {extensions.PDU_SESSION_CONTAINER}

    def forget(self) -> None:
        super().forget()
        self.started = pfcp.ie(pfcp.RECOVERY_TIME, ((int(time.time()) + pfcp.NTP_EPOCH) % 2**32).to_bytes(4))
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
                body += self.started + pfcp.ie(pfcp.UP_FEATURES, FEATURES)
            return pfcp.message(request.type + 1, request.seq, body)
        if request.type == pfcp.ESTABLISHMENT:
            seid = int.from_bytes(pfcp.first(request, pfcp.F_SEID)[1:9])
            return pfcp.message(request.type + 1, request.seq, own + self.establish(request, controller, seid), seid)
        session = self.sessions.get(request.teid)
        if session is None:
            return pfcp.message(request.type + 1, request.seq, _cause(pfcp.UNKNOWN_SESSION), 0)
        if request.type == pfcp.MODIFICATION:
            self.modify(session.tunnels[0], request)
        elif request.type == pfcp.DELETION:
            self.end_session(request.teid)
        return pfcp.message(request.type + 1, request.seq, _cause(pfcp.ACCEPTED), session.controller_seid)

    def establish(self, request: pfcp.PfcpMessage, controller: str, controller_seid: int) -> bytes:
        peer, address = (
            pfcp.tunnel_end(pfcp.first(request, pfcp.OUTER_HEADER_CREATION), 2),
            pfcp.first(request, pfcp.UE_ADDRESS)[1:],
        )
        if controller not in self.controllers:
            return _cause(pfcp.NO_ASSOCIATION)
        if peer is None or len(address) not in (4, 16, 20):
            return _cause(pfcp.MANDATORY_MISSING)
        session = PfcpSession(controller=controller, controller_seid=controller_seid)
        session.ipv4, session.ipv6 = address[: len(address) % 16], address[len(address) % 16 :]
        qfi = pfcp.first(request, pfcp.QFI)
        tunnel = Tunnel(session, self.new_teid(), *peer, qfi=qfi[0] & 0x3F if qfi else None)
        self.add_tunnel(tunnel)
        seid, own = unused_id(self.sessions.__contains__, 64), self.own_address(tunnel.peer)
        self.sessions[seid] = session
        created = pfcp.ie(
            pfcp.CREATED_PDR,
            pfcp.ie(pfcp.PDR_ID, pfcp.first(request, pfcp.PDR_ID)),
            pfcp.f_teid(tunnel.teid, self.on_port(own, USER)),
        )
        return _cause(pfcp.ACCEPTED) + pfcp.f_seid(seid, own) + created

    def modify(self, tunnel: Tunnel, request: pfcp.PfcpMessage) -> None:
        if peer := pfcp.tunnel_end(pfcp.first(request, pfcp.OUTER_HEADER_CREATION), 2):
            if int.from_bytes(pfcp.first(request, pfcp.MODIFICATION_FLAGS)[:1]) & pfcp.SEND_END_MARKER:
                self.send_to(V1Message(types.END_MARKER, tunnel.peer_teid, s=False), tunnel.peer, USER)
            tunnel.peer_teid, tunnel.peer = peer

    def end_session(self, seid: int) -> None:
        self.remove_tunnel(self.sessions.pop(seid).tunnels[0])

    def release(self, controller: str) -> None:
        self.controllers.discard(controller)
        for seid in [seid for seid, session in self.sessions.items() if session.controller == controller]:
            self.end_session(seid)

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


def _cause(cause: int) -> bytes:
    return pfcp.ie(pfcp.CAUSE, bytes([cause]))
