"""One try at one scenario, cleaned up after whatever happens."""

from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import (
    Inconclusive,
    Interrupted,
    NodeDown,
    NotSent,
    NotTested,
    OwnError,
    StepError,
    Unsafe,
    Violation,
)
from gtpspec.core.exchange import PacketLog
from gtpspec.core.policy import AttemptSummary, Ending
from gtpspec.core.reasons import Code, Reason
from gtpspec.errors import GtpspecError, UsageError
from gtpspec.roles.world import World
from gtpspec.runner.passwords import secrets_of
from gtpspec.runner.sharing import was_carried_out
from gtpspec.runner.suite import has_other_checks, may_accuse, traits_of
from gtpspec.steps import Trait
from gtpspec.tester.port import ADAPTIVE, WaitPolicy
from gtpspec.tester.tester import Tester

Stop = Violation | Inconclusive | NotTested | NodeDown
Body = Callable[[World], object]
LOOKED_AT_AGAIN = 4  # of the latest unfinished attempts, whose Deletes may have been on their way
MOST_USES = 16  # of one second session, which thus meets no timer of the node's, and is deleted in good time


@dataclass
class Attempt:
    """One execution of a scenario. `stop` is what ended it early; without one it has passed."""

    world: World
    started: float
    stop: Stop | None = None
    seconds: float = 0.0
    first_frame: int = 0
    last_frame: int = 0
    died_in_clean_up: bool = False
    lost_a_context: bool = False

    @property
    def ended(self) -> float:
        return self.started + self.seconds

    @property
    def frames(self) -> list[int]:
        return [self.first_frame, self.last_frame] if self.last_frame >= self.first_frame else []

    @property
    def is_absence(self) -> bool:
        return isinstance(self.stop, Violation | Inconclusive) and self.stop.absent

    def summary(self) -> AttemptSummary:
        """As the verdict policy sees it."""
        return self._ending()._replace(lost_a_context=self.lost_a_context)

    def _ending(self) -> AttemptSummary:
        stop, is_ambiguous = self.stop, bool(self.world.port.ambiguous)
        if isinstance(stop, Violation):
            ending = Ending.NO_REPLY if stop.absent else Ending.WRONG_REPLY
            return AttemptSummary(
                ending, (self.world.steps_done, stop.got), stop.by_sender_rule, stop.may_lag, is_ambiguous
            )
        if isinstance(stop, Inconclusive):
            return AttemptSummary(
                Ending.PREAMBLE_TIMED_OUT if stop.absent else Ending.PREAMBLE_REFUSED, is_ambiguous=is_ambiguous
            )
        return AttemptSummary(Ending.PASSED if stop is None else Ending.UNTESTABLE, is_ambiguous=is_ambiguous)


class Attempts:
    """Makes attempts, and keeps track of what they have left on the node."""

    def __init__(self, tester: Tester, run_steps: Callable[[Scenario, World], None]) -> None:
        self.tester, self._run_steps = tester, run_steps
        self.errors: list[str] = []  # our own
        self._unfinished: list[World] = []  # those that may yet turn out to own a context
        self.logs: deque[tuple[float, PacketLog]] = deque()  # of scenarios' attempts, with when each ended
        self._keeper: World | None = None  # the last attempt, if it has left its second session to the next
        self._cleaned_twice: set[World] = set()
        self.held_elsewhere: set[str] = set()  # the IMSIs of contexts given up on, here or in another process
        self._secrets = secrets_of(tester)

    def of_scenario(
        self, scenario: Scenario, waits: WaitPolicy = ADAPTIVE, pause: float = 0, may_share: bool = False
    ) -> Attempt:
        """With `may_share`, a row of the tables may have the same second session as the rows before and after it."""
        row = scenario.members[0].swept
        shares = may_share and bool(row and row.base) and not self.tester.lower.dispatcher
        keeper = self._keeper
        if keeper and shares and keeper.scope.protocol == scenario.scope.protocol:
            self._keeper = None
        else:
            keeper = None

        def prepared(world: World) -> None:
            world.needs_witness = Trait.NEEDS_BYSTANDER in traits_of(scenario)
            world.has_other_checks = has_other_checks(scenario)
            world.may_keep_second_session = shares
            if keeper:
                world.take_second_session_of(keeper)
            elif Trait.NEEDS_SECOND_SESSION in traits_of(scenario):
                world.open_second_session()
            self._run_steps(scenario, world)

        try:
            attempt = self.run(scenario.id, scenario.scope, prepared, waits, scenario.requirement, pause)
        except StepError as error:
            raise UsageError(f"{scenario.file}:{scenario.line}: {error}") from None
        if not self.tester.settings.quick:
            self.logs.append((attempt.ended, attempt.world.port.log))
        stop = attempt.stop
        # The harm may be an earlier row's, so this one is judged with a second session of its own.
        if keeper and isinstance(stop, Violation) and attempt.world.has_second_session_failed:
            return self.of_scenario(scenario, waits, pause)
        if isinstance(stop, Violation) and not may_accuse(scenario, attempt.world.steps_done, stop):
            text = f"the scenario could not be set up: {stop}"
            reason = Reason(Code.PREAMBLE_FAILED, text, expected=stop.expected, got=stop.got)
            attempt.stop = Inconclusive(reason, stop.absent)
        shares_a_message = scenario.rows and scenario.swept and not scenario.swept.has_own_session
        is_checked = bool(attempt.world.cells)  # the steps of the tables' rows know how each message is carried out
        if stop is None and shares_a_message and not is_checked and not was_carried_out(attempt.world.port.log):
            attempt.stop = NotTested("the node has not carried out a shared message")
        return attempt

    def run(
        self,
        label: str,
        scope: Scope,
        body: Body,
        waits: WaitPolicy = ADAPTIVE,
        requirement: str = "",
        pause: float = 0,
    ) -> Attempt:
        """With a pause, the node has to be alive that much later, both before and after the clean-up."""
        pool = self.tester.ids.pool
        self.delete_kept_session()
        if isinstance(pool.shortage, Inconclusive):
            self._win_back_imsis()
        with pool.lending(self.held_imsis()):
            attempt = self._run(label, scope, body, waits, requirement, pause)
        if self.tester.lower.dispatcher:  # attempts that overlap with this one must not get what it has left over
            pool.left_over = self.held_imsis()
        if attempt.stop is None and pool.shortage:  # it has gone without a witness, so it could not have failed
            attempt.stop = pool.shortage.with_traceback(None)
        if isinstance(attempt.stop, Violation):  # before it is compared with other attempts and with the baseline
            self._secrets.blank_fields(attempt.stop, ("expected", "got", "sent", "detail"))
        return attempt

    def delete_kept_session(self) -> None:
        keeper, self._keeper = self._keeper, None
        if keeper:
            self.tester.lower.begin("clean-up")
            with suppress(NodeDown):  # what follows will find that out
                self._stop_of(keeper.clean_up)

    def note_error(self, error: BaseException) -> str:
        self.errors.append(f"{type(error).__name__}: {error}")
        return self.errors[-1]

    def held_imsis(self) -> set[str]:
        """Those that no attempt can be lent: the blocked one, and those whose contexts are still on the node."""
        contexts = (context for world in self._unfinished for context in world.active_contexts())
        blocked = {self.tester.settings.blocked_imsi} - {""}
        return self.held_elsewhere | blocked | {context.connection.imsi for context in contexts}

    def _win_back_imsis(self) -> None:
        """Each context that is left over gets one more Delete."""
        self.tester.lower.begin("clean-up")
        with suppress(NodeDown):  # the attempt that follows will find that out
            for world in self._unfinished:
                if world.active_contexts() and world not in self._cleaned_twice:
                    self._cleaned_twice.add(world)
                    self._stop_of(world.clean_up)

    def _run(self, label: str, scope: Scope, body: Body, waits: WaitPolicy, requirement: str, pause: float) -> Attempt:
        lower = self.tester.lower
        lower.begin(label)
        world = World(self.tester, scope, requirement, waits)
        attempt, refusals = Attempt(world, lower.now(), first_frame=len(lower.frames) + 1), len(lower.refusals)
        try:
            attempt.stop = self._stop_of(lambda: body(world))
            if world.port.log.withheld:  # whatever a step has made of that, the node has not had the whole scenario
                attempt.stop = Unsafe(world.port.log.withheld)
            attempt.last_frame = len(lower.frames)
            attempt.lost_a_context = attempt.stop is not None and world.has_lost_a_context()
            self._stop_of(lambda: self._check_alive(pause))
            if pause:  # or the next attempt would find the restart, before it has sent its stimulus
                self._stop_of(world.check_not_restarted)
            attempt.died_in_clean_up, had_contexts = True, bool(world.active_contexts())
            if attempt.stop is None and _keeps_second_session(world):
                self._stop_of(world.clean_up_but_for_second_session)
                self._keeper = world
            else:
                self._stop_of(world.clean_up if pause or attempt.stop else world.clean_up_in_passing)
            if pause and had_contexts:
                left = len(world.active_contexts())
                self._stop_of(lambda: self._check_alive(pause))
                if len(world.active_contexts()) > left:  # a probe has needed one
                    self._stop_of(world.clean_up)
            attempt.died_in_clean_up = False
        except NodeDown as lost:
            attempt.stop, attempt.last_frame = lost.with_traceback(None), len(lower.frames)
            if lost.restarted:
                world.forget_contexts()
        finally:
            latest = [*self._unfinished[-LOOKED_AT_AGAIN:], world]
            self._unfinished[-LOOKED_AT_AGAIN:] = filter(_may_own_a_context, latest)
        if isinstance(attempt.stop, Violation):
            world.show_cause(attempt.stop)
            if len(lower.refusals) > refusals:  # the node has gone without a response that it was owed
                attempt.stop = NotSent(lower.refusals[-1])
        # User packets may go unanswered on a sound path: Error Indications are rate-limited, and a ping goes further.
        for exchange in world.port.retried:
            if exchange.replies and exchange.lacks_a_reply() and not exchange.is_traffic:
                lower.rtt.suspect_loss(exchange.lacks_a_reply)
        if self.tester.has_stepped_counter and (attempt.stop or self._ended_on_another_counter(world)):
            self.tester.has_stepped_counter = False
        attempt.seconds = lower.now() - attempt.started
        return attempt

    def _ended_on_another_counter(self, world: World) -> bool:
        sent = (packet for packet in reversed(world.port.log.packets) if packet.frame.outbound)
        counters = (packet.protocol.restart_counter(packet) for packet in sent)
        own = self.tester.restart_counter
        return next((counter for counter in counters if counter is not None), own) != own

    def forget_contexts(self) -> None:
        """The node has lost them."""
        self._keeper = None
        self._unfinished.clear()
        self.held_elsewhere.clear()
        if guard := self.tester.lower.guard:
            guard.sessions.all.clear()

    def delete_leftovers(self) -> None:
        """Delete what late acceptances and interruptions have left on the node."""
        self.tester.lower.begin("clean-up")
        self._keeper = None  # it is among the unfinished
        try:
            for world in self._unfinished:
                self._stop_of(world.clean_up)
        except (NodeDown, Interrupted):
            pass
        self.tester.contexts_left += sum(len(world.active_contexts()) for world in self._unfinished)
        self.held_elsewhere = self.held_imsis()
        self._unfinished.clear()

    def _check_alive(self, pause: float) -> None:
        if pause:
            self.tester.lower.wait(pause)
            self.tester.probes.probe_barrier_on_all()
        self.tester.probes.check_not_restarted()

    def _stop_of(self, action: Callable[[], object]) -> Stop | None:
        try:
            action()
        except (Violation, Inconclusive, NotTested) as stop:
            return stop.with_traceback(None)
        except (NodeDown, StepError, GtpspecError):
            raise
        except Exception as error:
            return OwnError(f"an error of gtpspec's own: {self.note_error(error)}")
        return None


def _keeps_second_session(world: World) -> bool:
    second = world.second_session
    is_wanted = world.may_keep_second_session and world.second_session_age + 1 < MOST_USES
    return is_wanted and second is not None and world.role.can_hand_on(second)


def _may_own_a_context(world: World) -> bool:
    return bool(world.active_contexts()) or any(e.on_reply and not e.replies for e in world.port.log.exchanges)
