"""The seam between steps and a kind of node. A role is put together from a composer, traffic and a responder."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import ClassVar, NoReturn, Self

from gtpspec.config.settings import TRIGGERS, Settings
from gtpspec.config.variations import Group
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotOwnSession, NotTested, StepError, Unsafe, Violation
from gtpspec.core.exchange import Exchange, Link, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, Message, MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpv1.extensions import PDU_SESSION_CONTAINER
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.types import COMMANDS, RELEASE_BEARERS, SUSPEND
from gtpspec.protocols.registry import VERSIONS, version_of
from gtpspec.protocols.shared.sessions import ORDINALS, Context, Event, Wish
from gtpspec.roles import advice, deletes, discovery, left_over, pings
from gtpspec.roles.charging.sender import RecordSender
from gtpspec.roles.composer import Composer
from gtpspec.roles.epc.handovers import Handovers
from gtpspec.roles.epc.indirect_forwarding import IndirectForwarding
from gtpspec.roles.responder import Responder
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.traffic import Traffic
from gtpspec.tester.port import PendingCheck, TestPort
from gtpspec.tester.prerequisites import Prerequisites
from gtpspec.tester.procedures import Procedures
from gtpspec.tester.tester import Tester


class Role(Procedures):
    """The procedures of a node that has GTP tunnels, as the built-in steps call them."""

    signals = True  # False for a node that has no GTP control plane
    has_user_plane = True
    changes: ClassVar[Sequence[Event]] = ()  # those that `change` can make
    plain_change = Event.NEW_TEID  # the one that needs nothing but a request of the tester's
    asks_for_sessions = True  # False where `request_to_open` does not apply

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions.port, sessions.prerequisites)
        self.sessions, self.settings = sessions, sessions.settings
        self.composer = Composer(sessions)
        self.traffic = Traffic(sessions, self.composer)
        self.responder = Responder(sessions, self.composer)
        self._is_probing = self._probe_tunnel_can_end = False
        self._probe_tunnel: Context | None = None

    # For the runner.

    @classmethod
    def speaking(cls, protocol: str, tester: Tester, scope: Scope, port: TestPort, used: set[str]) -> Self:
        gtp = version_of(protocol)
        prerequisites = Prerequisites(tester, gtp.prefix, scope.proves, used)
        return cls(Sessions(tester, scope, port, gtp, prerequisites, gtp.template(tester.settings, gtp.layout)))

    @classmethod
    def check_settings(cls, settings: Settings) -> None:
        ie_names = [name for gtp in VERSIONS.values() for name in gtp.ie_types]
        for gtp in (VERSIONS[version] for version in settings.gtp_versions):
            gtp.template(settings, gtp.layout).check(ie_names)

    @classmethod
    def stray_ports(cls) -> set[int]:
        return {gtp.user.port for gtp in VERSIONS.values()}

    @classmethod
    def may_draw_notice(cls, message: Message) -> bool:
        """A node that is not of 5G need not know the container."""
        return bool(message.extension(PDU_SESSION_CONTAINER))

    @classmethod
    def control_for(cls, pending_checks: Sequence[PendingCheck], is_pass: bool) -> str:
        return pings.control_for(pending_checks, is_pass)

    @classmethod
    def advise(cls, tester: Tester, frames: list[Frame]) -> list[str]:
        return advice.on_session(tester, frames) or advice.on_delivery(tester, frames)

    def variations(self) -> list[Group]:
        return discovery.variations(self.sessions, self.request_to_open(Wish())) if self.signals else []

    def takes_a_session(self) -> bool | None:
        return discovery.takes_a_session(self.sessions, self.request_to_open(Wish()))

    def probe_user_plane(self) -> None:
        discovery.probe_user_plane(self.sessions)

    def choose_probe(self) -> None:
        if self.signals:
            discovery.choose_probe(self.sessions)

    def check_inbound_path(self) -> None:
        discovery.check_inbound_path(self.sessions)

    def contexts(self) -> list[Context]:
        return self.sessions.all_contexts

    def clean_up_without_waiting(self) -> bool:
        return deletes.without_waiting(self.sessions, self.request_to_close)

    # Opening, changing and closing.

    def open(self, wish: Wish) -> Context:
        raise NotTested("this role has no tunnels")

    def close(self, context: Context) -> bool:
        """Remove a tunnel; False if the node did not confirm it."""
        return True

    def change(self, context: Context, event: Event) -> None:
        """Raise Violation if the node does not go along."""
        self._does_not_apply()

    def why_no_change(self, event: Event) -> Reason | None:
        """None unless the plain case of the procedure for it has failed."""
        return self.sessions.prerequisites.problem("update")

    def idle_and_back(self, context: Context) -> Sequence[Callable[[], object]]:
        """The procedures that take a mobile to idle mode and back, where the node has a part in that."""
        return ()

    def close_alone(self, context: Context) -> bool:
        """Remove a context and leave its siblings."""
        return self.close(context)

    def request_to_open(self, wish: Wish) -> Draft:
        """The request that `open` would send, for a step to send itself."""
        self._does_not_apply()

    def request_to_close(self, context: Context) -> Draft | None:
        """One whose response alone settles that the whole connection is gone, if there is one."""
        return None

    def ask_for(self, draft: Draft, pdp_type: str) -> None:
        """Make such a request ask for another type of address."""
        self._does_not_apply()

    def carry_options(self, draft: Draft, element: IE) -> bool:
        """Put a step's own options beside the credentials that a request has. False where it has none."""
        return False

    def refit(self, draft: Draft) -> None:
        """Make the rest of a request agree with the subscriber that a step has put in it."""

    def have_node_open(self) -> Packet:
        """Make the node ask for a context, and return its request."""
        self._does_not_apply()

    def have_node_send(self, trigger: str, context: Context | None = None) -> Packet:
        """Fire the trigger, and return the node's request, which the scenario then answers or not."""
        sessions = self.sessions
        if trigger == "activate":
            return self.have_node_open()
        if trigger not in sessions.gtp.triggered:
            raise StepError(f"a {self.settings.role} cannot be told to {TRIGGERS[trigger]}")
        if trigger == "notify":
            sessions.contexts.append(self.composer.blank_context())
        return self.responder.prompt(trigger, sessions.gtp.triggered[trigger], context or self.context())

    def switch_downlink(self, context: Context, address: str) -> None:
        self._does_not_apply()

    def mark(self, context: Context, dscp: int) -> None:
        """Tell the node the DSCP for the context's downlink."""
        self._does_not_apply()

    # Probing.

    def can_see(self, context: Context | None = None) -> bool:
        """Whether `check_alive` has a means to tell, for this context or else for a plain one."""
        return self.traffic.can_ping(context)

    def check_alive(self, context: Context) -> None:
        if not self.can_see(context):
            self.sessions.prerequisites.require("delivery")
            raise NotTested("needs a host to ping: set --ping", Code.NEEDS_SETTING)
        self.check_traffic(context)

    def check_traffic(self, context: Context) -> bool:
        """As `check_alive`, but with no signalling, which could mend a fault. False where nothing shows."""
        return self.traffic.check_every_family(context)

    def check_gone(self, context: Context) -> None:
        self.traffic.check_no_delivery(context)

    def check_not_restarted(self) -> None:
        """Raise NodeDown for a restart that the probes cannot show."""

    def check_still_serves(self) -> None:
        """For a node without sessions: raise Violation if it answers probes, but no longer does its work."""

    def check_acceptance(self, exchange: Exchange, response: Packet) -> None:
        """Raise Violation if a peer could not use what the node has accepted the request with."""

    def check_carried_out(self, request: Message) -> None:
        """Check the effect of a request that the node has accepted."""

    def has_node_ended_a_context(self) -> bool:
        """One of the scenario's, by a request that nobody has asked it for."""
        responder, kind = self.responder, self.sessions.gtp.triggered["delete"]
        if responder.awaited == kind or self.port.log.expects_strangers:  # a node with two sides passes ours on
            return False
        requests = (packet for packet in responder.unasked(kind) if packet.link is not Link.TRIGGERED)
        return any(not responder.is_about_unasked_context(packet.message) for packet in requests)

    def allocates_teids(self) -> bool:
        """Whether the node's data TEIDs are of its own choosing."""
        return True

    def reported_tunnel(self, packet: Packet) -> tuple[int, str] | None:
        """The tester's TEID and address in the node's report to its control plane; None for any other packet."""
        self._does_not_apply()

    def rules_for(self, move: str) -> tuple[str, str]:
        """The rule that a move of a walk breaks if it fails, and if it harms another context. Empty for the walk's."""
        return "", ""

    def is_command(self, message: Message) -> bool:
        """Whether it is carried out by a request of the node's, and answered only if it fails."""
        return message.FAMILY == GTP_V2_C.layout.FAMILY and message.type in COMMANDS

    def pauses_traffic(self, message: Message) -> bool:
        """Whether the session need carry no data from then on, until it is modified."""
        return message.FAMILY == GTP_V2_C.layout.FAMILY and message.type in (RELEASE_BEARERS, SUSPEND)

    def reply_to_command(self, command: Exchange) -> Packet:
        """The request that it triggers, or its Failure Indication."""
        self._does_not_apply()

    def list_bearers(self, draft: Draft, kinds: Sequence[str]) -> None:
        """Make a request name one bearer for each kind: default, dedicated, unknown, new, or to be removed."""
        self._does_not_apply()

    def hand_over(self, context: Context, to_gn: bool) -> Packet | None:
        """Returns the response, on S5."""
        self._does_not_apply()

    def open_on_lte(self, wish: Wish) -> Context:
        """For a PGW that is tested on S2b: a session on S5."""
        self._does_not_apply()

    @property
    def handovers(self) -> Handovers:
        self._does_not_apply()

    @property
    def record_sender(self) -> RecordSender:
        self._does_not_apply()

    def billed(self, awaited: Collection[int], senders: Collection[str]) -> Counter[int]:
        """How often a charging gateway has stored each test record, by the record's number."""
        self._does_not_apply()

    # A node with two sides.

    def turned_round(self, draft: Draft) -> Draft:
        """The same user packet, sent from the far side."""
        self._does_not_apply()

    def forwarded(self, stimulus: Exchange) -> Packet:
        """The stimulus as it came out on the other side."""
        self._does_not_apply()

    def piggyback(self, response: Message) -> None:
        """Put a request of the PGW's behind its response."""
        self._does_not_apply()

    @property
    def forwarding(self) -> IndirectForwarding:
        self._does_not_apply()

    def check_not_forwarded(self, stimulus: Exchange) -> None:
        self._does_not_apply()

    # An MME.

    def have_mobile_ask(self, wish: Wish) -> Packet:
        """As `have_node_open`, for a certain kind of connection."""
        self._does_not_apply()

    def send_to_idle(self, context: Context) -> None:
        self._does_not_apply()

    def wake(self, context: Context) -> None:
        """Bring the mobile back, if it is idle."""
        self._does_not_apply()

    def await_sequel(self, response: Exchange, seconds: float = 0) -> Packet | None:
        """The request by which the node goes on from the tester's response, if one comes in the usual time."""
        return None

    def sequel_to(self, response: Exchange, may_be_refused: bool = False) -> Packet | None:
        """The same, but raise Violation if it is missing. None where none is due."""
        return None

    def sequel_on_well_known_port(self, response: Exchange) -> Packet | None:
        """The same, if it comes only once the response has been sent to that port too."""
        self._does_not_apply()

    # A base station.

    def uplink(self, context: Context) -> Packet:
        """A packet of the mobile's: by the trigger if there is one, or else the reply to a ping."""
        self._does_not_apply()

    def start_forwarding(self, context: Context) -> Packet:
        """Make the node hand the mobile over to the tester. Returns the first packet that it forwards."""
        self._does_not_apply()

    def known_qfi(self, context: Context) -> int:
        """Raise NotTested where the tester has only assumed one."""
        self._does_not_apply()

    # Messages.

    def request(self, kind: int, whom: str | None) -> Draft | None:
        """A valid request of the role's own procedures, if it is one that this node can be sent."""
        return None

    def response_to(self, request: Packet) -> Draft:
        return self.responder.response(request, self.responder.addressed_context(request.message))

    def acknowledgement(self, response: Packet) -> Draft:
        self._does_not_apply()

    def on_request(self, request: Packet) -> None:
        message = request.message
        if (
            isinstance(message, GtpMessage)
            and request.protocol is not GTP_V2_C
            and not self.responder.intercepts(request)
            and message.type != self.responder.awaited
        ):
            self.port.lower.respond(self.response_to(request))

    # The same for every role.

    def compose(self, kind: int, plane: GtpProtocol, whom: str | None) -> Draft:
        """A valid message. `whom` is 'unknown', 'active', 'attached' or an ordinal."""
        composer, prerequisites, gtp = self.composer, self.sessions.prerequisites, self.sessions.gtp
        if kind == types.ECHO:
            prerequisites.depend_on("echo" if plane is gtp.control else "echo-u")
            return composer.on_path(kind, plane)
        if kind == types.G_PDU:
            prerequisites.avoid_if_it_crashes_node("error-indication" if whom == "unknown" else "delivery")
            return self.traffic.user_packet(self.whose(whom))
        if kind in (types.ERROR_INDICATION, types.END_MARKER, types.TUNNEL_STATUS):
            return composer.about_tunnel(kind, self.whose(whom))
        if kind == types.VERSION_NOT_SUPPORTED:
            return composer.on_path(kind, plane)
        if kind == types.SUPPORTED_EXTENSIONS:
            return composer.on_path(kind, plane, [IE(elements.EXTENSION_LIST, b"\x01\xc0")])
        if kind == types.ECHO_RESPONSE:
            return composer.on_path(kind, plane, [composer.recovery(plane)])
        if gtp.layout.PARTS.get(kind) is MessageClass.RESPONSE or kind == types.SGSN_CONTEXT_ACKNOWLEDGE:
            accepted = composer.number_ie(elements.CAUSE, causes.ACCEPTED)
            return composer.about_context(kind, self.whose(whom or "unknown"), [accepted])
        if draft := self.request(kind, whom):
            return draft
        raise StepError(f"a {self.settings.role} is not sent a {gtp.type_name(kind)}")

    def context(self, ordinal: str | None = None) -> Context:
        """The first context is opened when a step needs one."""
        contexts = self.sessions.contexts
        if not contexts and ordinal in (None, "first"):
            self.open(Wish())
        index = ORDINALS.index(ordinal or "first")
        if index >= len(contexts):
            raise StepError(f"there is no {ordinal} context")
        return contexts[index]

    def subject(self) -> Context:
        """The context that the last message was about, or else the first."""
        return self.sessions.subject or self.context()

    def whose(self, whom: str | None) -> Context:
        """The context that a message is to be about."""
        if whom == "unknown":
            self.sessions.subject = self.composer.blank_context()
        else:
            self.sessions.subject = self.context(None if whom == "active" else whom)
        return self.sessions.subject

    def other_address(self, address: str) -> str:
        """The tester's other one."""
        return self.settings.second_local if address == self.settings.local else self.settings.local

    def end_after(self, context: Context, event: Event) -> tuple[int, str]:
        """The tester's TEID and address once the event has happened."""
        teid = context.teid if event is Event.NEW_USER_ADDRESS else self.composer.teid()
        return teid, context.address if event is Event.NEW_TEID else self.other_address(context.address)

    def siblings(self, context: Context) -> list[Context]:
        return [other for other in self.sessions.of_connection(context) if other is not context]

    def ending_with(self, context: Context) -> list[Context]:
        """The context, and its siblings if it is a default bearer: their connection does not outlive that."""
        is_default = 0 < context.nsapi == context.connection.default_bearer
        return [context, *self.siblings(context)] if is_default else [context]

    def open_witness(self) -> None:
        """Give `nothing has changed` something to look at, where the scenario has no context of its own."""
        sessions = self.sessions
        if not sessions.contexts and not sessions.witnesses and self.can_see():
            with suppress(NotTested):
                self._open_aside(sessions.witnesses)

    def holds_two_sessions(self) -> bool:
        """False where the one tunnel that the user has set up serves for all."""
        return True

    def open_second_session(self) -> Context | None:
        """None where the node gives the tester no session that works."""
        sessions = self.sessions
        try:
            return self._open_aside(sessions.witnesses)
        except NotTested:
            return None
        except Inconclusive as stop:
            if any(map(sessions.prerequisites.problem, ("activate", "create", "update", "delivery"))):
                return None
            # What each odd message leaks may add up, until the node has nothing left for a session.
            may_hang = stop.absent and self.asks_for_sessions and sessions.tester.adapter.can_restart
            if may_hang and sessions.prerequisites.is_proven("create") and not self._answers_requests_to_open():
                raise NodeDown(answers_probes=True) from None
            raise

    def can_hand_on(self, context: Context) -> bool:
        """Whether the role of a later attempt could `take_over` this witness."""
        return False

    def take_over(self, context: Context, earlier: Self) -> None:
        """Make an earlier attempt's witness one of this attempt's."""
        earlier.sessions.witnesses.remove(context)
        self.sessions.witnesses.append(context)
        self.sessions.tester.ids.pool.hold(context.connection.imsi)

    def _answers_requests_to_open(self) -> bool:
        self.port.lower.require_exclusive()
        return self.port.ask(self.request_to_open(Wish()), 2 * self.port.rtt.full_wait) is not None

    def ping_as_probe(self, plane: Protocol) -> Draft | None:
        """For a user plane that answers nothing else. A node that signals must first have shown that pings work."""
        sessions = self.sessions
        may_work = sessions.prerequisites.is_proven("delivery") or not self.settings.role_spec.has_signalling
        if plane is not sessions.gtp.user or not (may_work and self.traffic.ends_at_node and self.settings.ping):
            return None
        if self._is_probing:  # the wait for this very tunnel has asked for a probe
            return None
        # A clean-up or a restart ends the tunnel. One that the user has set up is never active, and always there.
        if self._probe_tunnel is None or (self._probe_tunnel_can_end and not self._probe_tunnel.active):
            self._is_probing = True
            try:
                self._probe_tunnel = self._open_aside(sessions.for_probes)
            finally:
                self._is_probing = False
            self._probe_tunnel_can_end = self._probe_tunnel.active
        return self.traffic.user_packet(self._probe_tunnel)

    def _open_aside(self, aside: list[Context]) -> Context:
        """Open a context that steps cannot name."""
        sessions = self.sessions
        named, outer = sessions.contexts, sessions.suspended
        sessions.contexts, sessions.suspended = [], named
        try:
            return self.open(Wish())
        finally:
            aside += sessions.contexts
            sessions.contexts, sessions.suspended = named, outer

    def clean_up(self) -> None:
        """Delete every context made."""
        self.responder.awaited = None
        if not self.port.rtt.is_near and self.sessions.prerequisites.is_proven("delete"):
            with suppress(Inconclusive, Unsafe):
                deletes.at_once(self.sessions, self.request_to_close)
        for context in self.sessions.all_contexts:
            if context.active:
                with suppress(Violation, Inconclusive, Unsafe):
                    self._clean_up_after(context)
                self.sessions.prune()

    def _clean_up_after(self, context: Context) -> None:
        try:
            context.active = not self.close(context) and context.active
        except NotOwnSession:  # the node has withdrawn its TEID, unless it never gave one
            context.active = not context.connection.node_teid
            return
        if context.active:
            left_over.forget_if_gone(self.sessions, self.traffic, context)

    def _does_not_apply(self) -> NoReturn:
        raise StepError(f"this step does not apply to a {self.settings.role}; tag the scenario with its roles")
