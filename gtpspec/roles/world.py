"""What the steps of one attempt work with, and hand on to each other."""

from collections.abc import Iterator
from contextlib import contextmanager

from gtpspec.core.catalogue.model import Scope
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, StepError, Unsafe, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Span
from gtpspec.errors import NodeError
from gtpspec.protocols.shared.cells import Cell
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.registry import procedures_of
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester import pruning
from gtpspec.tester.port import ADAPTIVE, TestPort, WaitPolicy, response_to, violation
from gtpspec.tester.procedures import Procedures
from gtpspec.tester.race import RaceRecord
from gtpspec.tester.tester import Tester


class World:
    """The state of one attempt. Every step is given it."""

    def __init__(self, tester: Tester, scope: Scope, requirement: str = "", waits: WaitPolicy = ADAPTIVE) -> None:
        self.tester, self.settings, self.scope, self.requirement = tester, tester.settings, scope, requirement
        self.port = TestPort(tester.probes, waits)
        self.used: set[str] = set()  # the prerequisites that this attempt has depended on
        self.step_ends: list[int] = []  # the number of the run's last frame when each step was done
        self.needs_witness = False
        self.has_other_checks = True  # than those that look at a witness
        self.batch: list[Exchange] = []  # requests that were sent at once
        self.earlier_answers: list[Packet] = []
        self.stimulus: Exchange | None = None  # the last message that a step has sent
        self.omission = ""  # where the stimulus is that the tester has sent nothing
        self.stimuli: list[Exchange] = []  # all of those
        self.harmless_changes: set[str] = set()  # to a message, after which its session has to work as before
        self.cells: list[Cell] = []  # the changes of the sweep that the message has
        self.may_be_refused = False  # on grounds of policy, for one of those
        self.second_session: Context | None = None
        self.second_session_age = 0  # the earlier attempts that it has served
        self.may_keep_second_session = False  # for the next attempt
        self.has_second_session_failed = False
        self.later_procedure: Exchange | None = None  # the message after the stimulus that the node did not outlive
        self.rows_left_out: set[int] = set()  # of those that share this attempt, by their positions
        self.races: list[RaceRecord] = []
        self.asked: Packet | None = None  # the node's own request
        self.setback: Violation | None = None  # one that a step has met and will look into
        self._draft: Draft | None = None
        self._answer: Packet | None = None
        self._spoken: list[Procedures] = []
        self.speak(scope.protocol or self.settings.role_spec.protocols[0])

    def speak(self, protocol: str) -> None:
        """From here on, messages and contexts are of this one."""
        procedures = procedures_of(self.settings).speaking(protocol, self.tester, self.scope, self.port, self.used)
        if not (self._spoken and procedures.signals_in_one_protocol):
            self.port.lower.on_request = procedures.on_request
            self.port.probes.through_tunnel = procedures.ping_as_probe
            self.port.probes.introduction = procedures.introduction
        self._spoken.append(procedures)

    @property
    def procedures(self) -> Procedures:
        return self._spoken[-1]

    @property
    def role(self) -> Role:
        """The same, for steps that need GTP tunnels."""
        if not isinstance(self.procedures, Role):
            raise StepError(f"this step does not apply to a {self.settings.role}; tag the scenario with its roles")
        return self.procedures

    @property
    def sessions(self) -> Sessions:
        return self.role.sessions

    @property
    def steps_done(self) -> int:
        return len(self.step_ends)

    def finish_step(self) -> None:
        self.step_ends.append(len(self.port.lower.frames))

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            raise StepError("no message has been named yet")
        return self._draft

    @draft.setter
    def draft(self, draft: Draft) -> None:
        self._draft = draft

    @property
    def exchange(self) -> Exchange:
        if self.stimulus is None:
            raise StepError("nothing has been sent yet")
        return self.stimulus

    @exchange.setter
    def exchange(self, exchange: Exchange) -> None:
        self.earlier_answers += [self._answer] if self._answer else []
        self.stimulus, self._answer, self.omission = exchange, None, ""
        self.stimuli.append(exchange)

    @property
    def answer(self) -> Packet:
        """What the last check found, or else the response to the last stimulus."""
        if self._answer is None:
            self._answer = self.response()
        return self._answer

    @answer.setter
    def answer(self, packet: Packet) -> None:
        self._answer = packet

    @property
    def request(self) -> Packet:
        if self.asked is None:
            raise StepError("the node has not been told to send a request")
        return self.asked

    def response(self, wanted: str = "") -> Packet:
        """To the last stimulus. `wanted` says what it has to hold."""
        request = self.exchange.message
        if request.response_type is None:
            raise StepError(f"{request.name} has no response")
        expected = ", ".join(filter(None, [request.response_name, wanted]))
        return self.port.expect(self.exchange, response_to(self.exchange), expected)

    def last_sent(self) -> str:
        return self.omission or (self.stimulus.description if self.stimulus else "")

    def show_cause(self, found: Violation) -> None:
        """A check that sends packets of its own sees only the effect, so add what was sent before them."""
        first = min(found.frames, key=lambda frame: frame.number, default=None)
        latest = self._request_before(first) if first and (found.is_later_effect or self._is_traffic(first)) else None
        cause = self.stimulus or latest
        if first and cause and found.sent and cause.frame.number < first.number:
            # Such as the modification that has moved the tunnel on which a ping is then missed.
            between = [latest] if latest and latest.frame.number > cause.frame.number else []
            story = [self.omission or _as_sent(cause), *(one.description for one in between), found.sent]
            found.sent = "; then ".join(story)
            found.frames = [*(frame for one in (cause, *between) for frame in one.frames()), *found.frames]
            found.message, found.changes, found.is_later_effect = cause.name, cause.changes, True
        else:
            found.sent, found.is_later_effect = found.sent or self.last_sent(), False
            self.name_stimulus(found)

    def name_stimulus(self, found: Violation) -> None:
        """Say in fields what `sent` says in words."""
        sent = next((e for e in reversed(self.port.log.exchanges) if e.description == found.sent), None)
        found.message, found.changes = (sent.name, sent.changes) if sent else (found.sent, ())
        found.sent = _as_sent(sent) if sent else found.sent
        later = self.later_procedure
        if sent and later and later.frame.number > sent.frame.number:
            found.sent, found.is_later_effect = f"{found.sent}; then {later.description}", True

    def open_second_session(self) -> None:
        used = set(self.used)
        self.second_session = self.role.open_second_session()
        self.used.intersection_update(used)  # the scenario's own steps say what it depends on

    def take_second_session_of(self, earlier: "World") -> None:
        assert earlier.second_session
        self.role.take_over(earlier.second_session, earlier.role)
        self.second_session, self.second_session_age = earlier.second_session, earlier.second_session_age + 1

    def clean_up_but_for_second_session(self) -> None:
        assert self.second_session
        self.sessions.witnesses.remove(second := self.second_session)
        try:
            self.clean_up_in_passing()
        finally:
            self.sessions.witnesses.append(second)

    def _is_traffic(self, frame: Frame) -> bool:
        so_far = [e for e in self.port.log.exchanges if e.frame.number <= frame.number and not e.is_probe]
        return bool(so_far) and so_far[-1].is_traffic

    def _request_before(self, frame: Frame) -> Exchange | None:
        earlier = (e for e in reversed(self.port.log.exchanges) if e.frame.number < frame.number)
        return next((e for e in earlier if not e.is_probe and not e.is_traffic), None)

    def last_frames(self) -> list[Frame]:
        return self.stimulus.frames() if self.stimulus else []

    def blame(self, packet: Packet, expected: str, got: str, detail: str = "", at: Span | None = None) -> Violation:
        """A violation in a packet of the node's, shown with the last stimulus unless it answers an earlier one."""
        is_earlier = self.stimulus and packet.request and packet.frame.number < self.stimulus.frame.number
        return violation(packet.request if is_earlier else self.stimulus, packet, expected, got, detail, at)

    def absence(self, expected: str, got: str = "nothing") -> Violation:
        """A violation by a message that has not come, shown with the last stimulus."""
        return Violation(expected, got, self.last_sent(), self.last_frames(), absent=True)

    def contexts(self) -> list[Context]:
        return [context for procedures in self._spoken for context in procedures.contexts()]

    @contextmanager
    def looking_at(self, race: RaceRecord) -> Iterator[None]:
        """Meanwhile the contexts that steps name, and the last stimulus, are those of this race."""
        sessions, outer = self.sessions, self.sessions.contexts
        sessions.left_over[:] = [context for context in sessions.left_over if context not in race.contexts] + outer
        sessions.contexts, sessions.subject = race.contexts, None
        self.stimulus, self._answer, self.omission = race.last_sent, None, "" if race.answer else race.omission
        self.stimuli = [race.origin] if race.origin and race.origin.responses else []
        try:
            yield
        finally:
            others = [context for context in sessions.left_over if context not in outer]
            sessions.left_over[:], sessions.contexts = others + race.contexts, outer

    def active_contexts(self) -> list[Context]:
        return [context for context in self.contexts() if context.active]

    def has_lost_a_context(self) -> bool:
        return any(isinstance(role, Role) and role.has_node_ended_a_context() for role in self._spoken)

    def check_not_restarted(self) -> None:
        if isinstance(self.procedures, Role):
            self.procedures.check_not_restarted()

    def forget_contexts(self) -> None:
        """The node has lost them, and their TEIDs may be somebody else's by now."""
        self.second_session = None
        for context in self.active_contexts():
            context.active = False

    def start_afresh(self) -> None:
        """Delete all contexts, so that the next one made is the first again."""
        sessions = self.sessions
        self.role.clean_up()
        for context in sessions.contexts + sessions.witnesses:
            if context.active:
                sessions.left_over.append(context)
            else:
                self.tester.ids.pool.give_back(context.connection.imsi)
        sessions.contexts, sessions.witnesses, sessions.subject, self.stimulus = [], [], None, None

    def restart_node(self) -> None:
        if self.settings.safe and not self.tester.adapter.can_restart:
            raise Unsafe("--safe restarts no node that it has not started")
        self.port.log.prompted = True
        try:
            self.tester.adapter.restart()
        except NodeError as error:
            raise Inconclusive(f"the restart failed: {error}") from None
        self.forget_contexts()
        self.tester.meet_new_node()
        can_ask = all(map(self.procedures.prerequisites.is_proven, ("create", "delete")))
        if can_ask and not self.procedures.wait_until_serving():
            raise Inconclusive("the node accepted no session within start-wait of its restart")

    def clean_up_in_passing(self) -> None:
        """On a long, sound path the next attempt need not wait for the responses. `sweep` takes what is left."""
        rtt, lower = self.port.rtt, self.port.lower
        is_plain = len(self._spoken) == 1 and not self.port.log.prompted and not lower.dispatcher
        is_roomy = (
            len(self.tester.ids.pool) > 100 and not self.settings.static_address and not self.settings.exhaust_apn
        )
        may_trail = is_plain and is_roomy and not rtt.is_near and not rtt.has_lost
        if not (may_trail and self.procedures.clean_up_without_waiting()):
            self.clean_up()

    def clean_up(self) -> None:
        self.port.waits = ADAPTIVE
        for procedures in self._spoken:
            procedures.clean_up()
        pruning.let_go(self.port.log)
        if self.port.lower.log.prompted and self.tester.adapter.reset():
            self.tester.meet_new_node()


def _as_sent(exchange: Exchange) -> str:
    """On a lossy path the tester repeats a message that has no response, and the repeat may be what does the harm."""
    times = len(exchange.sent)
    if times == 1 or exchange.message.response_type or exchange.is_traffic:
        return exchange.description
    return f"{exchange.description}, sent {'twice' if times == 2 else f'{times} times'}"
