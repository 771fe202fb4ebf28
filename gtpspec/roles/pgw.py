"""Towards a PGW the tester plays an SGW on S5/S8, and for a handover a Gn SGSN. On S2b, see `pgw_on_s2b`."""

from contextlib import suppress
from dataclasses import replace

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Exchange, Link, Packet
from gtpspec.core.message import IE, MessageClass
from gtpspec.protocols.gtp import elements as gn_elements
from gtpspec.protocols.gtpv1c.version import VERSION_1
from gtpspec.protocols.gtpv2c import causes, samples, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import DELETION, ERROR_INDICATION, SECONDARY, Context, Event, Wish
from gtpspec.roles.as_sgsn import AsSgsn
from gtpspec.roles.composer import Composer
from gtpspec.roles.epc.as_pgw import bearer_request_ies
from gtpspec.roles.epc.gateway import Gateway
from gtpspec.roles.epc.interfaces import S5
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.signalling import Signalling

_RULES_FOR_MOVES = {
    **dict.fromkeys(("IPv4", "IPv6", "IPv4v6", Event.MADE_ANEW.value), ("29.274/7.2.1-3", "")),
    **dict.fromkeys((SECONDARY, Event.SIBLING_MADE.value), ("29.274/7.2.3-4", "29.274/7.2.3-4")),
    **dict.fromkeys((event.value for event in Gateway.changes), ("29.274/7.2.7-2", "29.274/7.2.7-4")),
    Event.NEW_QOS.value: ("29.274/7.2.14.1-1", ""),
    Event.SIBLING_DELETED.value: ("29.274/7.2.9.2-2", "29.274/7.2.9.2-2"),
    DELETION: ("29.274/7.2.9.1-1", "29.274/7.2.9.1-2"),
    ERROR_INDICATION: ("23.007/21.8-1", "29.281/7.3.1-6"),
}


class Pgw(Gateway):
    """The procedures of the role pgw."""

    interface, qos_procedure = S5, "modify-bearer-command"

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._on_gn: set[Context] = set()

    def open_dedicated(self, linked: Context, filters: bytes | None) -> None:
        """As the mobile asks for it."""
        self._command(self.requests.command(types.RESOURCE_COMMAND, linked, filters))

    def close_dedicated(self, context: Context) -> None:
        self.sessions.prerequisites.depend_on("delete-bearer-command")
        self._command(self.requests.command(types.DELETE_COMMAND, context))

    def change_qos(self, context: Context) -> None:
        """The context has to go on working whether the node's policy grants the change or not."""
        with suppress(NotTested):
            self._command(self.requests.command(types.MODIFY_COMMAND, context))

    def _command(self, draft: Draft) -> None:
        message = self.reply_to_command(self.port.send(draft)).message
        if message.type in types.FAILURES:
            raise NotTested(f"the node does not go along with a {draft.message.name}: {message.summary()}")
        self.port.let_response_arrive(GTP_V2_C)

    def reply_to_command(self, command: Exchange) -> Packet:
        def replies() -> list[Packet]:
            return command.responses or command.triggered

        lower = self.port.lower
        if not lower.wait(lower.rtt.full_wait / 2, replies):
            self.port.probes.probe_barrier_after(command)
            lower.transmit(command)
            lower.wait(lower.rtt.full_wait / 2, replies)
        if found := replies() or [p for p in self.port.log.unasked if _carries_out(p, command)]:
            return found[0]
        expected = f"a request that it triggers, or a {command.message.response_name}"
        raise Violation(expected, "nothing", command.description, command.frames(), absent=True)

    def _is_of_its_own_accord(self, request: Packet) -> bool:
        commands = (e for e in self.port.log.exchanges if e.plane is GTP_V2_C and e.message.type in types.COMMANDS)
        is_drawn = request.link is Link.TRIGGERED or any(_carries_out(request, command) for command in commands)
        return not is_drawn and not self.is_withheld(request)

    def place_for_bearers(self, request: Packet) -> list[Context]:
        return self.sessions.unasked if self._is_of_its_own_accord(request) else super().place_for_bearers(request)

    def check_traffic(self, context: Context) -> bool:
        """A PGW may release a dedicated bearer, and may drop an uplink packet that the bearer's TFT does not match."""
        try:
            return super().check_traffic(context)
        except Violation as found:
            if context.nsapi == context.connection.default_bearer:
                raise
            if self._has_released(context):
                raise NotTested("the node has released the dedicated bearer of its own accord") from None
            if found.got == "nothing" and context.filters and self.traffic.downlink_of(context) is not context:
                return False
            raise

    def _has_released(self, context: Context) -> bool:
        """Not as its reaction to an Error Indication, which would have been for another bearer."""
        sent = [e for e in self.port.log.exchanges if not e.is_probe and not e.is_traffic]
        for request in filter(self._is_of_its_own_accord, self.responder.unasked(types.DELETE_BEARER)):
            before = [exchange.message for exchange in sent if exchange.frame.number < request.frame.number]
            is_reaction = bool(before) and before[-1].message_class is MessageClass.REPORT
            if not is_reaction and self.sessions.gtp.names(as_v2(request.message), context):
                return True
        return False

    def siblings(self, context: Context) -> list[Context]:
        return [other for other in super().siblings(context) if other not in self.sessions.unasked]

    def request_from_pgw(self, kind: int, context: Context) -> Draft:
        """To a PGW it goes the wrong way."""
        ies = bearer_request_ies(kind, context, self.requests.filters_for(context, None))
        return self.composer.about_context(kind, context, ies)

    def rules_for(self, move: str) -> tuple[str, str]:
        return _RULES_FOR_MOVES.get(move, ("", ""))

    def discover(self, capability: str) -> bool | None:
        prerequisites = self.sessions.prerequisites
        if not prerequisites.is_proven("create"):
            return None
        if capability == "secondary":
            return self._sets_up_a_bearer() if prerequisites.is_proven("bearer-resource-command") else None
        pdn_type = {"ipv6": "IPv6", "ipv4v6": "IPv4v6"}.get(capability)
        if pdn_type is None:
            return super().discover(capability)
        response = self.port.ask(self.requests.create(Wish(pdn_type)))
        if response is None or response.message.cause in causes.PROTOCOL_ERRORS | causes.OUT_OF_RESOURCES:
            return None
        if response.message.cause != causes.ACCEPTED:
            return False
        granted = values.Paa.parse(response.message.value(ie.PAA))
        return None if granted is None else granted.pdn_type == values.PDN_TYPES[pdn_type]

    def _sets_up_a_bearer(self) -> bool:
        try:
            self.open(Wish(linked=self.context()))
        except NotTested:
            return False
        return True

    # A combined node.

    def hand_over(self, context: Context, to_gn: bool) -> Packet | None:
        """The new peer uses the control TEID that the old one had (TS 23.401 D.3.5, D.3.6)."""
        if to_gn:
            sgsn = self._as_sgsn()
            draft = sgsn.update(context, self.composer.teid())
            draft.add(sgsn.composer.number_ie(gn_elements.TEID_CONTROL, self.composer.teid()))
            sgsn.signalling.carry_out(draft, Event.NEW_PEER)
            self._on_gn.add(context)
            return None
        if context not in self._on_gn:
            raise StepError("the context is on S5 already")
        draft = self.requests.modify(context, (self.composer.teid(), context.address))
        draft.add(IE(ie.AMBR, samples.AMBR))
        response = self.carry_out(draft, "from Gn")
        self._on_gn.remove(context)
        return response

    def close(self, context: Context) -> bool:
        return self._as_sgsn().signalling.close(context) if context in self._on_gn else super().close(context)

    def _as_sgsn(self) -> AsSgsn:
        sessions = replace(self.sessions, gtp=VERSION_1, template=VERSION_1.template(self.settings, VERSION_1.layout))
        return AsSgsn(Signalling(sessions, Composer(sessions)))


def _carries_out(request: Packet, command: Exchange) -> bool:
    """Whether a request without the Command's number is the reply to it all the same, and not the node's own idea."""
    has_its_reply = command.responses or command.triggered
    if has_its_reply or request.protocol is not GTP_V2_C or request.frame.number < command.frame.number:
        return False
    sent, got = as_v2(command.message), as_v2(request.message)
    if sent.type == types.DELETE_COMMAND:
        return got.type == types.DELETE_BEARER and not set(got.named_ebis).isdisjoint(sent.named_ebis)
    echoed = ie.PTI if sent.type == types.RESOURCE_COMMAND else ie.AMBR
    return got.type in types.FROM_THE_PGW and sent.value(echoed) is not None and got.value(echoed) == sent.value(echoed)
