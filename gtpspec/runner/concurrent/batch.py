"""A first pass over many scenarios at once. What does not simply pass is judged afterwards, alone."""

from collections import deque
from collections.abc import Iterable
from functools import partial

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.exceptions import Inconclusive, Interrupted, NodeDown, NotTested, Violation
from gtpspec.core.exchange import Link, PacketLog
from gtpspec.core.message import MessageClass
from gtpspec.errors import GtpspecError
from gtpspec.runner.attempt import Attempt
from gtpspec.runner.concurrent import reused_teids
from gtpspec.runner.concurrent.dispatcher import Dispatcher
from gtpspec.runner.concurrent.window import Window
from gtpspec.runner.scenario_runner import ScenarioRunner
from gtpspec.runner.suite import traits_of
from gtpspec.runner.verdicts import PASSED, Outcome, outcome_of
from gtpspec.steps import Trait
from gtpspec.tester.tester import Tester

IMSIS_FOR_EACH = 4


def most_in_flight(tester: Tester) -> int:
    return min(tester.settings.in_flight, len(tester.ids.pool) // IMSIS_FOR_EACH)


class ConcurrentBatch:
    """Scenarios that overlap. The batch ends when all are through, the node is lost, or too much is unexplained."""

    def __init__(self, runner: ScenarioRunner, has_barrier: bool) -> None:
        self.repeats, self.pings, self.on_progress = runner.repeats, runner.pings, runner.show_progress
        self.tester, self.lower = runner.tester, runner.tester.lower
        self.window = Window(most_in_flight(self.tester), self.lower.rtt)
        self.dispatcher = Dispatcher(self.tester, self.window, has_barrier)
        self.needing_exclusive: list[Scenario] = []
        self.settled: dict[str, Outcome] = {}  # those that have passed, or that cannot be tested here
        self.failed_among: dict[Scenario, list[Scenario]] = {}  # those that have passed beside each failure
        self.loss: NodeDown | None = None
        self.suspects: list[Scenario] = []  # in flight at the loss
        self.is_cut_short = False  # so much is being lost that there may be a rate limit
        self.lacking: list[Scenario] = []  # those that may have found the node to lack a procedure of the sweep's
        self._failures = self.tester.failures.copy()
        self.left: deque[Scenario] = deque()
        self._summary: dict[Scenario, list[Attempt]] = {}
        self._crowded_out: deque[Scenario] = deque()  # they have wanted an IMSI that another attempt had
        self._error: BaseException | None = None

    def run(self, scenarios: Iterable[Scenario]) -> None:
        lower, scheduler = self.lower, self.dispatcher.scheduler
        self.left = deque(sorted(scenarios, key=lambda scenario: Trait.LONG not in traits_of(scenario)))
        rate, withheld = lower.rate, self.tester.error_indications_withheld
        lower.begin("overlapping scenarios")
        lower.dispatcher, lower.rate = self.dispatcher, self.tester.settings.rate
        lower.transactions.owner_of = self.dispatcher.named_by
        try:
            if self.dispatcher.has_barrier:
                self._start_together()
            while scheduler.running or (self.left and self._goes_on()):
                while self.left and len(scheduler.running) < self.window.size and self._goes_on():
                    scheduler.start(partial(self._try, self.left.popleft()))
                if self._crowded_out and not self.left and len(scheduler.running) < self.window.size / 4:
                    self._try_again_with_room()
                scheduler.take_turns()
        finally:
            lower.dispatcher, lower.rate, lower.transactions.owner_of = None, rate, lambda message: None
            self.tester.error_indications_withheld = withheld  # so many at once may have run into a rate limit
        self._sort_out()
        self._take_back_failures()
        if self._error:
            raise self._error

    def _start_together(self) -> None:
        for _ in range(min(len(self.left), self.window.most)):
            self.dispatcher.scheduler.start(partial(self._try, self.left.popleft()))
        self.left.clear()

    def _try_again_with_room(self) -> None:
        if self._goes_on():
            self.dispatcher.scheduler.start(partial(self._try, self._crowded_out.popleft()))

    def _goes_on(self) -> bool:
        is_confusing = len(self.dispatcher.doubted) > max(2 * self.window.most, len(self._summary) / 3)
        is_halted = self.loss or self._error or self.lower.should_stop()
        return not (is_halted or is_confusing or self.is_cut_short or self.tester.failures != self._failures)

    def _try(self, scenario: Scenario) -> None:
        self.on_progress(scenario.id)
        is_first_try = scenario not in self._summary
        made = self._summary[scenario] = []
        try:
            attempt = self._attempt(scenario, made)
            if isinstance(attempt.stop, Violation):
                if not self.loss and not self.dispatcher.has_barrier and not scenario.rows:
                    self._attempt(scenario, made)  # a finding must repeat, and this repeat costs no time
            elif isinstance(attempt.stop, Inconclusive):
                if attempt.stop.reason not in self.tester.facts.problems.values():
                    self.window.refused(attempt.started, self.lower.now())
            elif isinstance(attempt.stop, NotTested) and not scenario.rows and self._cannot_be_tested(attempt):
                if self._cannot_be_tested(self._attempt(scenario, made)):
                    self.settled[scenario.id] = outcome_of(scenario, attempt, made, attempt.stop.reason)
            elif type(attempt.stop) is NotTested and self.tester.ids.pool.loan.is_crowded and is_first_try:
                self._crowded_out.append(scenario)
            elif attempt.stop is None:
                outcome = outcome_of(scenario, attempt, [attempt], PASSED)
                control = self.pings.control_for(outcome)
                if not outcome.is_ambiguous_pass and (control is None or self._attempt(control, made).stop is None):
                    self.settled[scenario.id] = outcome
        except (Interrupted, GtpspecError) as error:
            self._error = self._error or error
        self.is_cut_short = self.is_cut_short or self.repeats.pacing.is_losing_much()
        if self.loss:
            self.suspects.append(scenario)

    def _cannot_be_tested(self, attempt: Attempt) -> bool:
        """For a reason that the other attempts have no part in: no refusal, no missing reply, no lack of IMSIs."""
        port, loan = attempt.world.port, self.tester.ids.pool.loan
        if type(attempt.stop) is not NotTested or loan.is_crowded or self.dispatcher.has_barrier:
            return False
        is_refused = any(p.message.cause and not p.message.accepted for p in port.log.packets)
        return not is_refused and not any(check.owed for check in port.pending_checks)

    def _attempt(self, scenario: Scenario, made: list[Attempt]) -> Attempt:
        attempt = self.repeats.attempts.of_scenario(scenario)
        made.append(attempt)
        if isinstance(attempt.stop, NodeDown):
            self.loss = self.loss or attempt.stop
        else:
            self.dispatcher.await_notices()
        return attempt

    def _sort_out(self) -> None:
        dispatcher, lower = self.dispatcher, self.lower
        self._doubt_those_just_ended()
        attempts = [attempt for made in self._summary.values() for attempt in made]
        dispatcher.doubted.update(reused_teids.reached_by_others(attempts))
        if self.loss:
            self.suspects += [scenario for scenario in self._ended_last() if scenario not in self.suspects]
        for scenario, made in self._summary.items():
            if made and made[0].world.port.log in dispatcher.needing_exclusive:
                self.needing_exclusive.append(scenario)
            if scenario in self.suspects or any(self._is_unsure(attempt.world.port.log) for attempt in made):
                self.settled.pop(scenario.id, None)
            elif scenario.id in self.settled:
                self.repeats.recovery.note(scenario, made[0])
            elif scenario.rows:
                self.repeats.tried_messages.add(scenario.id)
            else:
                self.repeats.overlapped[scenario.id] = made
        for scenario, made in self._summary.items():
            if made and (others := self._may_have_harmed(made[0])):
                self.failed_among[scenario] = others
        # Sender rules get such packets again from the attempts that run alone, where no pairing is in doubt.
        unsure = {packet for log in dispatcher.doubted for packet in log.packets}.union(dispatcher.unexplained)
        lower.unjudged = [packet for packet in lower.unjudged if packet not in unsure]

    def _take_back_failures(self) -> None:
        """That a plain procedure does not work has to be seen alone: here, another attempt may be the cause."""
        if self.tester.failures == self._failures:
            return
        self.tester.failures = self._failures
        self.settled = {name: outcome for name, outcome in self.settled.items() if outcome.verdict == "pass"}
        self.lacking = [scenario for scenario in self._summary if scenario.id not in self.settled]
        self.repeats.tried_messages -= {scenario.id for scenario in self.lacking}

    def _may_have_harmed(self, victim: Attempt) -> list[Scenario]:
        """Those that were in flight shortly before the check that failed."""
        violation = victim.stop if isinstance(victim.stop, Violation) else victim.world.setback
        if violation is None or self.dispatcher.has_barrier:
            return []
        until = min((frame.time for frame in violation.frames), default=victim.ended)
        since = max(victim.started, until - self.repeats.recovery.pause)
        settled = ((scenario, made) for scenario, made in self._summary.items() if scenario.id in self.settled)
        return [s for s, made in settled if made[0].started <= until and made[0].ended >= since]

    def _doubt_those_just_ended(self) -> None:
        """A packet that nothing explains may trail the reply on which its attempt has ended."""
        timeout, arrivals = (
            self.lower.rtt.reply_timeout(""),
            [packet.frame.time for packet in self.dispatcher.unexplained],
        )
        for attempt in (attempt for made in self._summary.values() for attempt in made):
            if any(attempt.ended <= arrival <= attempt.ended + timeout for arrival in arrivals):
                self.dispatcher.doubted.add(attempt.world.port.log)

    def _ended_last(self) -> list[Scenario]:
        """Newest first. A node may die a moment after the stimulus."""
        ends = {s: made[-1].ended for s, made in self._summary.items() if made}
        since = max((ends[s] for s in ends if s not in self.suspects), default=0) - self.repeats.recovery.pause
        return sorted((scenario for scenario in ends if ends[scenario] >= since), key=lambda s: -ends[s])

    def _is_unsure(self, log: PacketLog) -> bool:
        dispatcher = self.dispatcher
        if log in dispatcher.doubted or log in dispatcher.needing_exclusive:
            return True
        # A notice that has gone astray shows that one may have passed for another, which never came.
        return any(
            packet.message.message_class is MessageClass.NOTICE for packet in dispatcher.unexplained
        ) and _has_notice(log)


def _has_notice(log: PacketLog) -> bool:
    return any(
        packet.link is Link.LIKELY and packet.message.message_class is MessageClass.NOTICE for packet in log.packets
    )
