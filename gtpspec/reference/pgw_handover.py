"""The reference PGW's handovers between S5 and S2b (TS 29.274 7.2.1, 7.2.7, 7.2.9.2; TS 23.401 5.3.2.1)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.shared import ip
from gtpspec.reference.endpoint import Session
from gtpspec.reference.ggsn import Connection, Context
from gtpspec.reference.node import Received
from gtpspec.reference.pgw import S2B, S5, Access, bearers_of
from gtpspec.reference.pgw_notifications import PgwNotifications


class PgwWithHandover(PgwNotifications):
    """A connection on the new access takes over the addresses, then the downlink, and then the old one is released."""

    def forget(self) -> None:
        super().forget()
        self.handovers: dict[Session, Connection] = {}  # for each new connection, the old one that has the downlink

    def connection_to_hand_over(self, new: Connection, to: Access, pdn_type: int) -> Connection | None:
        bearers = self.bearers_on(S5 if to is S2B else S2B)
        families = (pdn_type != values.IPV6, pdn_type != values.IPV4)
        of_mobile = (bearers[new.imsi, ebi].session for ebi in range(16) if (new.imsi, ebi) in bearers)
        return next(
            (c for c in of_mobile if c.network == new.network and (bool(c.ipv4), bool(c.ipv6)) == families), None
        )

    def give_addresses(
        self, connection: Connection, request: V2Message, access: Access, asked: values.Paa, pdn_type: int
    ) -> None:
        old = self.connection_to_hand_over(connection, access, pdn_type) if request.indicates(ie.HANDOVER) else None
        if old is None:
            super().give_addresses(connection, request, access, asked, pdn_type)
            return
        self.take_addresses(connection, old)
        self.handovers[connection] = old
        if access is S2B:  # no Modify Bearer Request follows there
            self.after_response.append(lambda: self.complete_handover(connection))

    def take_addresses(self, new: Connection, old: Connection) -> None:
        new.ipv4, new.ipv6 = old.ipv4, old.ipv6

    def modify_bearer(self, got: Received) -> list[IE]:
        ies, connection = super().modify_bearer(got), self.connections[got.message.teid]
        if as_v2(got.message).indicates(ie.HANDOVER) and connection in self.handovers:
            self.after_response.append(lambda: self.complete_handover(connection))
        return ies

    def complete_handover(self, new: Connection) -> None:
        old = self.handovers[new]
        self.release(old, causes.RAT_CHANGED_TO_NON_3GPP if new in self.on_s2b else causes.ACCESS_CHANGED_TO_3GPP)
        self.remove_connection(old)

    def release(self, old: Connection, cause: int) -> None:
        linked = ie.octet_ie(ie.EBI, bearers_of(old)[0].nsapi)
        self.ask(self.request_of(old, types.DELETE_BEARER, None, linked, ie.cause_ie(cause)), old.peer)

    def send_downlink(self, session: Session, packet: ip.Packet) -> None:
        if session not in self.handovers:
            super().send_downlink(session, packet)
        elif packet.destination != ip.ALL_NODES:  # a Router Advertisement is for the new link alone
            super().send_downlink(self.handovers[session], packet)

    def remove_context(self, context: Context) -> None:
        super().remove_context(context)
        gone = context.session
        if gone.tunnels:
            return
        for new, old in [pair for pair in self.handovers.items() if gone in pair]:
            del self.handovers[new]
            self.keep_addresses(old if gone is new else new)

    def keep_addresses(self, session: Session) -> None:
        """The other connection has had the same ones, and has taken them out of the routing table."""
        for address in filter(None, (session.ipv4, session.ipv6)):
            self.by_address[session.network, address[:8]] = session
