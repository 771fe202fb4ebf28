"""The reference PGW's part in Change Notification, Suspend and Resume (TS 29.274 7.3.14, 7.4)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.shared import identifiers, ip
from gtpspec.reference.endpoint import Session
from gtpspec.reference.ggsn import Connection, Context
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.pgw import Pgw
from gtpspec.reference.v2_node import Rejection, accepted


class PgwNotifications(Pgw):
    """It has no bearer with a guaranteed bit rate to spare, so a suspension stops the whole downlink."""

    def forget(self) -> None:
        super().forget()
        self.suspended: set[Session] = set()

    def v2_procedures(self) -> dict[int, Procedure]:
        return super().v2_procedures() | {
            types.CHANGE_NOTIFICATION: self.change_notification,
            types.SUSPEND: self.suspend,
            types.RESUME: self.resume,
        }

    def connection_named_by(self, request: V2Message) -> Connection | None:
        if request.type != types.CHANGE_NOTIFICATION or request.teid:
            return self.connections.get(request.teid)
        imsi = identifiers.tbcd(request.imsi, 8) if request.imsi.isdigit() else b""  # from an SGW of an early release
        context = self.contexts.get((imsi, ie.ebi_in(request.ies) or 0))
        return context.session if context else None

    def known_peer_teid(self, request: V2Message) -> int | None:
        connection = self.connection_named_by(request)
        return connection.peer_teid if connection else None

    def change_notification(self, got: Received) -> list[IE]:
        identities = map(got.message.find, (ie.IMSI, ie.MEI))
        return accepted(*(IE(one.type, one.value) for one in identities if one and not values.problem(one)))

    def own_connection(self, request: V2Message) -> Connection:
        """Unless the request is from an SGW that it has left."""
        connection = self.connection_named_by(request)
        if connection is None:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        self.check_sender(request, connection.peer_teid, connection.peer)
        return connection

    def suspend(self, got: Received) -> list[IE]:
        self.suspended.add(self.own_connection(as_v2(got.message)))
        return accepted()

    def resume(self, got: Received) -> list[IE]:
        self.suspended.discard(self.own_connection(as_v2(got.message)))
        return accepted()

    def modify_bearer(self, got: Received) -> list[IE]:
        ies = super().modify_bearer(got)
        self.resume_implicitly(self.connections[got.message.teid])
        return ies

    def resume_implicitly(self, connection: Connection) -> None:
        self.suspended.discard(connection)

    def send_downlink(self, session: Session, packet: ip.Packet) -> None:
        if session not in self.suspended:
            super().send_downlink(session, packet)

    def remove_context(self, context: Context) -> None:
        super().remove_context(context)
        if not context.session.tunnels:
            self.suspended.discard(context.session)
