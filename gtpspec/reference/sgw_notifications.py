"""The reference SGW's part in Change Notification, Suspend and Resume (TS 29.274 7.3.14, 7.4)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, new_message
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.sgw_bearers import Connection, Mobile
from gtpspec.reference.sgw_paging import SgwPaging
from gtpspec.reference.v2_node import Rejection


class SgwNotifications(SgwPaging):
    """It passes each on to the PGW of the connection that the Linked EBI names."""

    def v2_procedures(self) -> dict[int, Procedure]:
        return super().v2_procedures() | {
            types.CHANGE_NOTIFICATION: self.change_notification,
            types.SUSPEND: self.suspend,
            types.RESUME: self.resume,
        }

    def mobile_named_by(self, request: V2Message) -> Mobile | None:
        if request.type == types.CHANGE_NOTIFICATION and not request.teid:  # from an MME of an early release
            return next((mobile for mobile in self.mobiles.values() if mobile.imsi == request.imsi), None)
        return self.mobiles.get(request.teid)

    def known_peer_teid(self, request: V2Message) -> int | None:
        mobile = self.mobile_named_by(request) if request.type == types.CHANGE_NOTIFICATION else None
        return mobile.mme.teid if mobile else super().known_peer_teid(request)

    def linked_connection(self, request: V2Message) -> Connection:
        mobile, ebi = self.mobile_named_by(request), ie.ebi_in(request.ies)
        if mobile is None or not mobile.connections:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        if request.type != types.CHANGE_NOTIFICATION:
            self.check_sender(request, mobile.mme.teid, self.address_of(mobile.mme))
        if ebi is None:
            return mobile.connections[0]
        return self.named_bearer([connection.bearers[0] for connection in mobile.connections], ebi).connection

    def tell_pgw(self, got: Received, connection: Connection, ies: list[IE]) -> None:
        self.pass_on(got, new_message(got.message.type, ies=ies), connection.pgw, self.relayed)

    def change_notification(self, got: Received) -> None:
        request = as_v2(got.message)
        self.tell_pgw(got, self.linked_connection(request), self.told_to_pgw(request))

    def suspend(self, got: Received) -> None:
        request = as_v2(got.message)
        self.needed(request.ies, ie.IMSI)  # 7.4.2
        connection = self.linked_connection(request)
        connection.is_suspended = True
        self.tell_pgw(got, connection, [self.s5_end(connection)])

    def resume(self, got: Received) -> None:
        request = as_v2(got.message)
        connection = self.linked_connection(request)
        connection.is_suspended = False
        self.tell_pgw(got, connection, [IE(ie.IMSI, ie.value_in(request.ies, ie.IMSI)), self.s5_end(connection)])

    def concerns_pgw(self, connection: Connection, request: V2Message) -> bool:
        """Any Modify Bearer Request is an implicit resume."""
        was_suspended, connection.is_suspended = connection.is_suspended, False
        return was_suspended or super().concerns_pgw(connection, request)
