"""What the tester does alike towards a PGW and an SGW."""

from collections.abc import Sequence
from contextlib import suppress
from typing import ClassVar, Self

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested, Unsafe, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import IE, Message
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import Context, Event, Wish
from gtpspec.roles import opening
from gtpspec.roles.epc import acceptances, bearer_lists
from gtpspec.roles.epc.answers import Answers
from gtpspec.roles.epc.further_procedures import PROCEDURE_OF, FurtherProcedures
from gtpspec.roles.epc.indirect_forwarding import IndirectForwarding
from gtpspec.roles.epc.interfaces import Interface
from gtpspec.roles.epc.requests import Requests
from gtpspec.roles.epc.version_2 import Version2Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import violation

CLEAN_UP_ROUNDS = 3  # deleting a probe's session may call for another probe


class Gateway(Version2Role):
    """The procedures of a node at which the tester opens sessions in GTPv2."""

    interface: ClassVar[Interface]
    qos_procedure: ClassVar[str]  # its name in @proves
    update_procedure = "Modify Bearer"
    changes: ClassVar[Sequence[Event]] = (Event.NEW_TEID, Event.NEW_USER_ADDRESS, Event.NEW_PEER, Event.NEW_QOS)

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.requests = Requests(sessions, self.composer, self.interface)
        self.answers = Answers(self.requests)
        self.further = FurtherProcedures(self, self.requests, self.carry_out)
        self.probe_imsis: set[str] = set()

    @property
    def forwarding(self) -> IndirectForwarding:
        return self.further.forwarding

    def discover(self, capability: str) -> bool | None:
        return self.further.discover(capability)

    # Opening, changing and closing.

    def open(self, wish: Wish) -> Context:
        if wish.linked is None:
            return opening.by_request(self.sessions, wish, self.request_to_open)
        self.sessions.prerequisites.depend_on("secondary")
        if not self.sessions.free_nsapis(wish.linked.connection.imsi):
            raise NotTested("a subscriber has no more EBIs")
        before = list(self.sessions.witnesses)
        self.open_dedicated(wish.linked, wish.tft)
        made = [
            new for new in self.sessions.witnesses if new not in before and new.connection is wish.linked.connection
        ]
        if not made:
            raise NotTested("the node has set up no dedicated bearer for the new filter")
        self.sessions.witnesses.remove(made[0])
        self.sessions.contexts.append(made[0])
        return made[0]

    def open_dedicated(self, linked: Context, filters: bytes | None) -> None:
        raise NotImplementedError

    def close_dedicated(self, context: Context) -> None:
        raise NotImplementedError

    def request_to_open(self, wish: Wish) -> Draft:
        self.sessions.prerequisites.depend_on("create")
        if wish.same_subscriber:
            self.sessions.prerequisites.depend_on("second-connection")
        return self.requests.create(wish)

    def ask_for(self, draft: Draft, pdp_type: str) -> None:
        self.requests.ask_for(draft, pdp_type)

    def list_bearers(self, draft: Draft, kinds: Sequence[str]) -> None:
        bearer_lists.list_bearers(self.sessions, self.composer, draft, kinds)

    def refit(self, draft: Draft) -> None:
        self.requests.refit(draft)

    def carry_options(self, draft: Draft, element: IE) -> bool:
        return opening.beside_credentials(draft, element, self.requests.template.options)

    def wait_until_serving(self) -> bool:
        return opening.wait_until_serving(self)

    def change(self, context: Context, event: Event) -> None:
        if event is Event.NEW_QOS:
            self.change_qos(context)
            return
        self.sessions.prerequisites.depend_on("update")
        end = self.end_after(context, event)
        peer = self.other_address(context.connection.address) if event is Event.NEW_PEER else ""
        draft = self.requests.modify(context, (end[0], peer or end[1]), peer)
        self._check_control_teid(self.carry_out(draft, f"for {event.value}"), context)

    def why_no_change(self, event: Event) -> Reason | None:
        return self.sessions.prerequisites.problem(self.qos_procedure if event is Event.NEW_QOS else "update")

    def change_qos(self, context: Context) -> None:
        raise NotImplementedError

    def switch_downlink(self, context: Context, address: str) -> None:
        self.sessions.prerequisites.depend_on("update")
        self.carry_out(self.requests.modify(context, (self.composer.teid(), address)), "for a path switch")

    def close(self, context: Context) -> bool:
        prerequisites = self.sessions.prerequisites
        if context.is_ended and prerequisites.crashes_node("unknown-context"):
            return True
        prerequisites.avoid_if_it_crashes_node("delete")
        response = self.port.ask(self.requests.delete(context))
        if response and response.message.cause in causes.UNKNOWN_CONTEXT:
            self.requests.forget(context)
        return response is not None and not context.active

    def request_to_close(self, context: Context) -> Draft:
        return self.requests.delete(context)

    def close_alone(self, context: Context) -> bool:
        if context.nsapi == context.connection.default_bearer:
            return self.close(context)
        self.close_dedicated(context)
        return not context.active

    def clean_up(self) -> None:
        for context in self.sessions.all_contexts:  # a dedicated bearer that has ended says nothing of its connection
            context.active &= not context.is_ended or context.nsapi == context.connection.default_bearer
        super().clean_up()
        with suppress(Violation, Inconclusive, Unsafe):
            self.further.clean_up()
        for _ in range(CLEAN_UP_ROUNDS):
            for context in [context for context in self.sessions.for_probes if context.active]:
                with suppress(Violation, Inconclusive, Unsafe):
                    context.active = not self.close(context)

    def can_hand_on(self, context: Context) -> bool:
        return context.is_in_use and context in self.sessions.witnesses and not context.connection.may_be_shared

    def take_over(self, context: Context, earlier: Self) -> None:
        super().take_over(context, earlier)
        self.requests.attached |= earlier.requests.attached & {context}

    # Probing.

    def ping_as_probe(self, plane: Protocol) -> Draft | None:
        """For a control plane that answers no Echo, a new session: nothing else is both valid and owed a reply."""
        if plane is not GTP_V2_C:
            return super().ping_as_probe(plane)
        draft = self.requests.create(is_probe=True)
        self.probe_imsis.add(as_v2(draft.message).imsi)
        return draft

    def check_traffic(self, context: Context) -> bool:
        if context.connection in self.requests.suspended:
            self.carry_out(self.requests.modify(context), "as an implicit resume")
        return super().check_traffic(context)

    def _check_signalling(self, context: Context) -> None:
        self._check_control_teid(self.carry_out(self.requests.modify(context), "that changes nothing"), context)

    def check_gone(self, context: Context) -> None:
        prerequisites, key = self.sessions.prerequisites, self.sessions.gtp.key
        others = [other for other in self.sessions.all_contexts if other.active and other is not context]
        is_default = context.nsapi == context.connection.default_bearer
        may_ask = is_default and prerequisites.trusts("unknown-context") and key(context) not in map(key, others)
        may_ping = self.traffic.can_ping(context) and not prerequisites.crashes_node("error-indication")
        if not may_ask and not may_ping:
            raise NotTested(
                "nothing shows whether this node still has the context; --ping may help", Code.NEEDS_SETTING
            )
        if may_ping:
            self.traffic.check_no_delivery(context)
        if may_ask:
            opening.check_deleted(self.sessions, context, self.requests.delete(context))

    def check_acceptance(self, exchange: Exchange, response: Packet) -> None:
        """A fault that the plain Create's acceptance has too is charged once, to that."""
        if exchange.plane is not GTP_V2_C or response.protocol is not GTP_V2_C:
            return
        request, message, prerequisites = as_v2(exchange.message), as_v2(response.message), self.sessions.prerequisites
        if request.type == types.CREATE_SESSION and (fault := acceptances.fault_in_session(request, message)):
            if prerequisites.trusts("acceptance"):
                raise violation(exchange, response, "an acceptance that can be used", f"one with {fault}")
            prerequisites.require("acceptance")
        elif (
            request.type != types.CREATE_SESSION
            and message.cause == causes.ACCEPTED
            and acceptances.refuses_every_bearer(message)
        ):
            raise violation(exchange, response, "an acceptance that can be used", "one with every bearer refused")

    def check_carried_out(self, request: Message) -> None:
        sessions = self.sessions
        if request.type == types.DELETE_SESSION and sessions.subject:
            with suppress(NotTested):
                self.check_gone(sessions.subject)
        elif request.type in (types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS) and sessions.subject:
            self.traffic.check_delivery(sessions.subject)
        elif request.type == types.CREATE_SESSION and sessions.contexts:
            self.traffic.check_delivery(sessions.contexts[-1])

    # Messages.

    def request(self, kind: int, whom: str | None) -> Draft | None:
        prerequisites = self.sessions.prerequisites
        if kind == types.CREATE_SESSION:
            prerequisites.depend_on("create")
            return self.requests.create(collides_with=self.whose(whom) if whom else None)
        if whom == "unknown":
            prerequisites.depend_on("unknown-context")
        if kind == types.DELETE_SESSION:
            if whom != "unknown":
                prerequisites.depend_on("delete")
            return self.requests.delete(self.whose(whom))
        if kind == types.MODIFY_BEARER:
            prerequisites.depend_on("update")
            context = self.whose(whom)
            return self.requests.modify(context, (self.composer.teid(), context.address))
        if kind in PROCEDURE_OF:
            return self.further.request(kind, whom)
        prerequisites.depend_on(GTP_V2_C.layout.type_name(kind).removesuffix(" Request").lower().replace(" ", "-"))
        if kind in types.COMMANDS:
            return self.requests.command(kind, self.whose(whom))
        if kind in types.FROM_THE_PGW:
            return self.request_from_pgw(kind, self.whose(whom))
        return self.composer.about_context(kind, self.whose(whom), [])

    def request_from_pgw(self, kind: int, context: Context) -> Draft:
        raise NotImplementedError

    def answer(self, request: Packet) -> Draft:
        context = self.responder.addressed_context(request.message)
        return self.answers.response(request, context, self.place_for_bearers(request))

    def place_for_bearers(self, request: Packet) -> list[Context]:
        """Steps can name a new bearer only if the scenario has answered for it."""
        return self.sessions.contexts if self.is_withheld(request) else self.sessions.witnesses
