"""Towards an MME the tester plays the SGW on S11. The triggers drive the mobile."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from gtpspec.config.variations import Group
from gtpspec.core.catalogue import needs
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import PLAIN, Context, Event, Wish
from gtpspec.roles.epc import bearer_lists
from gtpspec.roles.epc.as_sgw import AsSgw
from gtpspec.roles.epc.attaches import Attaches
from gtpspec.roles.epc.upper_tester import UpperTester
from gtpspec.roles.epc.version_2 import Version2Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import response_to, violation

_REQUEST_AFTER = {
    "echo": types.ECHO,
    **dict.fromkeys(("attach", "activate"), types.CREATE_SESSION),
    **dict.fromkeys(("resume", "handover"), types.MODIFY_BEARER),
    **dict.fromkeys(("delete", "detach"), types.DELETE_SESSION),
    "idle": types.RELEASE_BEARERS,
}
_PROCEDURE_OF = {  # their names in @proves
    types.CREATE_BEARER: "create-bearer",
    types.UPDATE_BEARER: "update",
    types.DELETE_BEARER: "delete-bearer",
    types.DOWNLINK_DATA: "downlink-data",
}


class Mme(Version2Role):
    """The procedures of the role mme."""

    update_procedure = "Update Bearer"
    changes = (Event.NEW_QOS,)
    plain_change, asks_for_sessions, has_user_plane = Event.NEW_QOS, False, False
    responder: UpperTester

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.responder = UpperTester(sessions, self.composer)
        self.sgw = AsSgw(sessions, self.composer)
        self.attaches = Attaches(self.sgw, self.responder)
        self._driven: Context | None = None  # the one whose procedure the tester is answering by itself

    def variations(self) -> list[Group]:
        """It is the node that asks for a session."""
        return []

    def find_reply_port(self) -> None:
        """Any plain attach finds it out."""
        if not self.sessions.tester.facts.hears_replies_on_one_port:
            with suppress(Inconclusive, NotTested):
                self._open_aside(self.sessions.left_over)

    def probe_user_plane(self) -> None:
        """An MME has none."""

    def choose_probe(self) -> None:
        """`ping_as_probe` takes the best that there is."""

    # The mobile acts, and the scenario answers the MME.

    def have_node_open(self, wish: Wish = PLAIN, trigger: str = "activate") -> Packet:
        """The context is ours from then on, though not yet active."""
        packet = self.responder.prompt(trigger, types.CREATE_SESSION, self._announce(wish, trigger))
        self.sgw.context_asked_for(as_v2(packet.message))
        return packet

    def have_mobile_ask(self, wish: Wish) -> Packet:
        return self.have_node_open(wish)

    def have_node_send(self, trigger: str, context: Context | None = None) -> Packet:
        if trigger not in _REQUEST_AFTER:
            return super().have_node_send(trigger, context)
        if _REQUEST_AFTER[trigger] == types.CREATE_SESSION:
            return self.have_node_open(trigger=trigger)
        context = context or (self.composer.blank_context() if trigger == "echo" else self.context())
        self._prepare(trigger, context)
        return self.responder.prompt(trigger, _REQUEST_AFTER[trigger], context)

    def await_sequel(self, response: Exchange, seconds: float = 0) -> Packet | None:
        return self.attaches.await_modification(response, seconds)

    def sequel_to(self, response: Exchange, may_be_refused: bool = False) -> Packet | None:
        if response.message.type != types.CREATE_SESSION_RESPONSE:
            self._check_not_asked_again(response)
            return None
        # A mobile's failure need not be the MME's, so a plain attach has to show that the mobile works.
        if sequel := self.attaches.await_outcome(response, may_be_refused):
            return sequel
        if stray := self.attaches.on_another_teid(response):
            raise violation(response, stray, "a Modify Bearer Request for the Sender F-TEID", "one for another F-TEID")
        self._open_aside(self.sessions.left_over)
        if sequel := self.attaches.await_modification(response):
            return sequel
        raise Violation("a Modify Bearer Request", "nothing", response.description, response.frames(), absent=True)

    def _check_not_asked_again(self, response: Exchange) -> None:
        """No request follows from such a response, so only a retransmission shows that the MME has dropped it."""
        port, message, t3 = self.port, response.message, self.settings.t3
        asked = (one for one in port.log.unasked if one.message.seq == message.seq and message.answers(one.message))
        request = next(asked, None)
        if request is None or message.is_path_check or not (t3 and port.rtt.is_clean):
            return
        since = port.let_it_work(response).frame.number  # an earlier one may have crossed the response

        def repeats() -> list[Frame]:
            return [frame for frame in port.lower.frames[since:] if frame.data == request.frame.data]

        if port.lower.wait(max(response.frame.time + 1.5 * t3 - port.lower.now(), 0), repeats):
            frames = [request.frame, response.frame, *repeats()]
            raise Violation("no retransmission", "a retransmission", response.description, frames)

    def sequel_on_well_known_port(self, response: Exchange) -> Packet | None:
        return self.attaches.try_well_known_port(response)

    # The mobile acts, and the tester accepts what the MME asks for.

    def open(self, wish: Wish) -> Context:
        if wish.linked:
            return self._open_dedicated(wish.linked, wish.tft)
        if wish.same_subscriber:
            self.sessions.prerequisites.depend_on("second-connection")
        context = self._announce(wish, "activate")
        try:
            self._drive("activate", context, lambda: context.active)
            self.attaches.complete(context)
        finally:
            context.is_ended = context not in self.sgw.connected
        self._let_response_arrive(context)
        return context

    def drive(self, trigger: str, context: Context) -> None:
        """Take the mobile through a whole procedure: idle, resume, handover, delete or detach."""
        self._prepare(trigger, context)
        connected = self.sgw.connected
        bearers = self.sgw.of_mobile(context.connection.teid)
        if trigger == "handover":
            connected.difference_update(bearers)
        defaults = [one for one in bearers if one.nsapi == one.connection.default_bearer]
        is_done: dict[str, Callable[[], bool]] = {
            "idle": lambda: context not in connected,
            "resume": lambda: connected.issuperset(defaults),
            "handover": lambda: connected.issuperset(defaults),
            "delete": lambda: not context.active,
            "detach": lambda: not any(one.active for one in bearers),
        }
        self._drive(trigger, context, is_done[trigger])
        self._let_response_arrive(context)

    def close(self, context: Context) -> bool:
        """A mobile on LTE cannot give up its last connection but by a detach."""
        is_last = all(one.connection is context.connection for one in self.sgw.of_mobile(context.connection.teid))
        trigger = "detach" if is_last and self._can_drive("detach") else "delete"
        with suppress(Inconclusive, NotTested):
            self.drive(trigger, context)
        return not context.active

    def close_alone(self, context: Context) -> bool:
        if context.nsapi == context.connection.default_bearer:
            return self.close(context)
        self.carry_out(self._request(types.DELETE_BEARER, context), "from the PGW")
        return not context.active

    def clean_up(self) -> None:
        """The MME holds nothing that the SGW could delete without the mobile, so one try is all."""
        super().clean_up()
        for context in filter(lambda context: context.active, self.sessions.for_probes):  # one may have come meanwhile
            self.close(context)
        for context in self.sessions.all_contexts:
            context.active = False

    def change(self, context: Context, event: Event) -> None:
        if event is not Event.NEW_QOS:
            self._does_not_apply()
        self._check_signalling(context)

    def idle_and_back(self, context: Context) -> Sequence[Callable[[], object]]:
        triggers = ["idle", "resume"] if self._can_drive("idle") and self._can_drive("resume") else []
        triggers += filter(self._can_drive, ["handover"])
        return [partial(self.drive, trigger, context) for trigger in triggers]

    def open_witness(self) -> None:
        if self._can_drive("activate"):
            super().open_witness()

    def open_second_session(self) -> Context | None:
        """A lab's commands may drive its one handset, whose second attach would take the place of the first."""
        return super().open_second_session() if self.holds_two_sessions() else None

    def holds_two_sessions(self) -> bool:
        return "activate" not in self.settings.commands

    def _announce(self, wish: Wish, trigger: str) -> Context:
        """The context that the next Create Session Request is taken to be for."""
        self._need_trigger(trigger)
        self.sessions.prerequisites.require("activate")
        context = self.composer.blank_context(known_to_node=True, wish=wish)
        if other := wish.same_subscriber:  # 4.1: one pair of control TEIDs serves the whole mobile
            self.wake(other)
            context.connection = replace(other.connection, ipv4=b"", ipv6=b"", default_bearer=0)
            context.nsapi = min(self.sessions.free_nsapis(other.connection.imsi), default=0)
            wish = replace(wish, apn=wish.apn or self._another_apn(other))
        context.wish = wish
        self.sessions.contexts.append(context)
        return context

    def _another_apn(self, other: Context) -> str:
        if not self.settings.apn_other_network:
            raise NotTested("a second connection needs the setting --apn-other-network", Code.NEEDS_SETTING)
        return self.settings.apn_other_network

    def _open_dedicated(self, linked: Context, filters: bytes | None) -> Context:
        self.sessions.prerequisites.require("create-bearer")
        self.wake(linked)
        count = len(self.sessions.contexts)
        exchange = self.port.send(self.sgw.request(types.CREATE_BEARER, linked, filters))
        answer = self.port.expect(exchange, response_to(exchange), exchange.message.response_name).message
        if not answer.accepted:  # the mobile, its eNB and the MME's policy each have a say
            raise NotTested(f"the node gives no dedicated bearer: {answer.summary()}")
        if len(self.sessions.contexts) == count:
            raise Inconclusive("the node has given the dedicated bearer no EBI of its own")
        return self.sessions.contexts[-1]

    def send_to_idle(self, context: Context) -> None:
        self.drive("idle", context)

    def wake(self, context: Context) -> None:
        """Bring an idle mobile back, since the MME would otherwise have to page it."""
        if context.active and self.sgw.is_idle(context):
            self.drive("resume", context)

    def _prepare(self, trigger: str, context: Context) -> None:
        self._need_trigger(trigger)
        if trigger == "resume" and not self.sgw.is_idle(context):
            self.drive("idle", context)
        elif trigger in ("idle", "handover", "delete"):
            self.wake(context)
        if trigger in ("resume", "handover"):
            self.responder.move(context.connection.imsi, cells_further=int(trigger == "handover"))

    def _drive(self, trigger: str, context: Context, is_done: Callable[[], object]) -> None:
        adapter, responder = self.sessions.tester.adapter, self.responder
        # The MME may have dropped the session, and then nothing comes.
        may_be_lost = _REQUEST_AFTER[trigger] == types.DELETE_SESSION or self.port.log.has_an_odd_message
        wait = self.port.rtt.full_wait if may_be_lost and adapter.owns_node else self.settings.start_wait
        self._driven = context
        try:
            responder.fire(trigger, responder.facts(context))
            self.port.lower.wait(wait, lambda: is_done() or responder.failure())
        finally:
            self._driven = None
        if not is_done():
            raise responder.in_vain(trigger, _REQUEST_AFTER[trigger])

    def _let_response_arrive(self, context: Context) -> None:
        """Or the next trigger could overtake it."""
        if not self._is_probing and context not in self.sessions.for_probes:
            self.port.let_response_arrive(GTP_V2_C)

    def _can_drive(self, trigger: str) -> bool:
        return trigger in self.sessions.tester.adapter.triggers and not self.sessions.prerequisites.problem(trigger)

    def _need_trigger(self, trigger: str) -> None:
        if trigger not in self.sessions.tester.adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER[trigger], Code.NEEDS_SETTING)
        self.sessions.prerequisites.require(trigger)

    # Probing.

    def ping_as_probe(self, plane: Protocol) -> Draft | None:
        """For an MME that answers no Echo: a request on an unknown TEID, or else one that a mobile need not answer."""
        if self.sessions.prerequisites.is_proven("unknown-context") or not self._can_drive("activate"):
            return self.sgw.request(types.UPDATE_BEARER, self.composer.blank_context())
        if self._is_probing:
            return None
        if self._probe_tunnel is None or not self._probe_tunnel.is_in_use:
            self._is_probing = True
            try:
                self._probe_tunnel = self._open_aside(self.sessions.for_probes)
            finally:
                self._is_probing = False
        return self.sgw.request(types.DOWNLINK_DATA, self._probe_tunnel)

    def can_see(self, context: Context | None = None) -> bool:
        return self.sessions.prerequisites.trusts("update")

    def check_traffic(self, context: Context) -> bool:
        return False

    def _check_signalling(self, context: Context) -> None:
        self.wake(context)
        self._check_control_teid(self.carry_out(self._request(types.UPDATE_BEARER, context), "from the PGW"), context)

    def check_gone(self, context: Context) -> None:
        if not self.sessions.prerequisites.trusts("unknown-context"):
            raise NotTested("the node does not refuse a request for an unknown context, so nothing shows one gone")
        exchange = self.port.send(self.sgw.request(types.UPDATE_BEARER, context))
        response = self.port.await_reply(exchange, response_to(exchange))
        if response and response.message.accepted:
            raise violation(exchange, response, causes.describe(causes.CONTEXT_NOT_FOUND), response.message.summary())
        if response is None:
            raise NotTested("the node does not answer a request for a bearer that it has had")

    def check_carried_out(self, request: Message) -> None:
        if request.type == types.DELETE_BEARER and self.sessions.subject:
            with suppress(NotTested):
                self.check_gone(self.sessions.subject)

    # Messages.

    def request(self, kind: int, whom: str | None) -> Draft | None:
        if whom == "unknown":
            self.sessions.prerequisites.depend_on("unknown-context")
            return self.sgw.request(kind, self.whose(whom))
        return self._request(kind, self.whose(whom))

    def _request(self, kind: int, context: Context) -> Draft:
        prerequisites = self.sessions.prerequisites
        is_discovered = prerequisites.is_proven("activate")  # `send` tries no plain case first
        if kind == types.CREATE_BEARER and is_discovered and not prerequisites.trusts("create-bearer"):
            prerequisites.require("create-bearer")
            raise NotTested("the mobile, its eNB or the node's policy refuses even a plain dedicated bearer")
        if kind in _PROCEDURE_OF:
            prerequisites.depend_on(_PROCEDURE_OF[kind])
        return self.sgw.request(kind, context)

    def list_bearers(self, draft: Draft, kinds: Sequence[str]) -> None:
        bearer_lists.list_bearers(self.sessions, self.composer, draft, kinds)

    def piggyback(self, response: Message) -> None:
        self.port.lower.require_exclusive()  # the answer to the second message has no exchange to go to
        carrier = as_v2(response)
        carrier.p, carrier.piggybacked = True, as_v2(self.sgw.request(types.CREATE_BEARER, self.context()).message)

    def answer(self, request: Packet) -> Draft:
        return self.sgw.response(request)

    def is_withheld(self, request: Packet) -> bool:
        """A mobile may be driven while the scenario keeps another's request waiting."""
        message, driven = as_v2(request.message), self._driven or self.attaches.under_way
        if driven and (message.teid == driven.connection.teid or message.imsi == driven.connection.imsi):
            return False
        return super().is_withheld(request)
