"""The procedures that a gateway may lack: their valid messages, and how the tester learns which it has."""

from collections.abc import Callable

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, Violation
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc import notifications
from gtpspec.roles.epc.indirect_forwarding import IndirectForwarding
from gtpspec.roles.epc.interfaces import S11
from gtpspec.roles.epc.requests import CHANGE_REPORTING_SUPPORT, Requests, set_flag
from gtpspec.roles.role import Role
from gtpspec.tester.port import of_type

MODIFY_ACCESS_BEARERS = 0x02  # of Node Features (8.83)
_CHANGE_REPORTING_ACTION = 131  # the type of the IE
# A node that refuses a valid report with one of these has the procedure, and a fault in it.
_SIGNS_OF_A_FAULT = causes.PROTOCOL_ERRORS | causes.UNKNOWN_CONTEXT | {causes.IMSI_NOT_KNOWN}

# The plain case that each message depends on, by its name in @proves. A capability has the same name.
PROCEDURE_OF = {
    types.CHANGE_NOTIFICATION: "change-notification",
    types.SUSPEND: "suspend",
    types.RESUME: "suspend",
    types.CREATE_FORWARDING: "indirect-forwarding",
    types.DELETE_FORWARDING: "indirect-forwarding",
    types.MODIFY_ACCESS_BEARERS: "modify-access-bearers",
    types.DOWNLINK_DATA_FAILURE: "release-access-bearers",
}


class FurtherProcedures:
    """A message that only makes sense after another gets that one carried out first."""

    def __init__(self, role: Role, requests: Requests, carry_out: Callable[[Draft, str], Packet]) -> None:
        self.role, self.requests, self._carry_out = role, requests, carry_out
        self.sessions, self.composer, self.port = role.sessions, role.composer, role.port
        self.forwarding = IndirectForwarding(requests)

    def request(self, kind: int, whom: str | None) -> Draft:
        self.sessions.prerequisites.depend_on(PROCEDURE_OF[kind])
        if (kind, whom) == (types.CREATE_FORWARDING, "relocated"):
            return self.forwarding.create_for_visitor()
        if kind == types.DELETE_FORWARDING and self.forwarding.visitors:
            return self.forwarding.delete(self.forwarding.visitors[-1])
        context = self.role.whose(whom)
        if context.is_in_use:
            self._prepare_for(kind, context)
        match kind:
            case types.CHANGE_NOTIFICATION:
                return notifications.change_notification(self.requests, context)
            case types.SUSPEND:
                return notifications.suspend(self.requests, context)
            case types.RESUME:
                return notifications.resume(self.requests, context)
            case types.CREATE_FORWARDING:
                return self.forwarding.create(context)
            case types.DELETE_FORWARDING:
                return self.forwarding.delete(context)
            case types.MODIFY_ACCESS_BEARERS:
                return self._modify_access_bearers(context)
            case _:  # Downlink Data Notification Failure Indication
                return self.composer.about_context(kind, context, [ie.cause_ie(causes.UE_NOT_RESPONDING)])

    def _prepare_for(self, kind: int, context: Context) -> None:
        if kind == types.RESUME and context.connection not in self.requests.suspended:
            self._carry_out(notifications.suspend(self.requests, context), "before the resume")
        elif self.requests.interface is not S11:
            return
        elif kind == types.DELETE_FORWARDING and not self.forwarding.has_tunnel(context):
            self._carry_out(self.forwarding.create(context), "before its deletion")
        elif kind == types.DOWNLINK_DATA_FAILURE and not self.role.responder.unasked(types.DOWNLINK_DATA):
            self._have_paged(context)
        elif kind == types.MODIFY_ACCESS_BEARERS and not self.sessions.settings.echo_interval:
            self._exchange_features()  # the tester's other Echo Requests say that it has none (11.2.2)

    def _have_paged(self, context: Context) -> None:
        self._carry_out(self.composer.about_context(types.RELEASE_BEARERS, context, []), "to go idle")
        self.sessions.prerequisites.require("inbound")
        draft = self.role.turned_round(self.role.traffic.user_packet(context))
        draft.changes.append("going down to the idle mobile")
        self.port.send(draft)
        if not self.port.await_unasked(of_type(types.DOWNLINK_DATA), self.port.rtt.full_wait):
            raise Inconclusive("the node sends no Downlink Data Notification: see 29.274/7.2.11.1-1", absent=True)
        self.port.let_response_arrive(GTP_V2_C)

    def _modify_access_bearers(self, context: Context) -> Draft:
        """A service request, or a handover to another eNB, for all connections of the mobile."""
        bearers, teid = self.forwarding.bearers_of_mobile(context), self.composer.teid
        ies = [ie.bearer_ie(one.nsapi, FTeid.at(S11.user, teid(), one.address).ie()) for one in bearers]
        ies += self.requests.template.fitted([ie.octet_ie(ie.DELAY_VALUE, 0)])
        draft = self.composer.about_context(types.MODIFY_ACCESS_BEARERS, context, ies)
        draft.on_reply = self.requests.noting_modification(bearers)
        return draft

    def clean_up(self) -> None:
        for context in self.forwarding.visitors:
            if context.active:
                self.port.ask(self.forwarding.delete(context))
                context.active = False

    # Discovery.

    def discover(self, capability: str) -> bool | None:
        if capability not in PROCEDURE_OF.values() or not self.sessions.prerequisites.is_proven("create"):
            return None
        if capability == "modify-access-bearers":
            return bool(self._exchange_features() & MODIFY_ACCESS_BEARERS)
        if capability == "change-notification":
            return self._takes_change_notifications()
        kind = types.SUSPEND if capability == "suspend" else types.CREATE_FORWARDING
        response = self.port.ask(self.request(kind, None))
        return response is not None and response.message.accepted

    def _exchange_features(self) -> int:
        """Returns the first octet of the node's."""
        if not self.sessions.prerequisites.is_proven("echo"):
            return 0
        ies = [self.composer.recovery(), ie.octet_ie(ie.NODE_FEATURES, MODIFY_ACCESS_BEARERS)]
        response = self.port.ask(self.composer.on_path(types.ECHO, GTP_V2_C, ies))
        return int.from_bytes(ie.value_in(response.message.ies, ie.NODE_FEATURES)[:1]) if response else 0

    def _takes_change_notifications(self) -> bool | None:
        """An SGW may drop them, and a PGW is sent them only if it has asked for them (7.3.15)."""
        draft = self.requests.create()
        set_flag(draft, CHANGE_REPORTING_SUPPORT)
        try:
            created = as_v2(self._carry_out(draft, "with support for change reporting").message)
        except Violation:
            return None
        if any(ie.value_in(created.ies, _CHANGE_REPORTING_ACTION)[:1]):
            return True
        response = self.port.ask(self.request(types.CHANGE_NOTIFICATION, None))
        return response is not None and (response.message.accepted or response.message.cause in _SIGNS_OF_A_FAULT)
