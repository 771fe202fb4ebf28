"""Runs one scenario, or one piece of unjudged traffic, at a time. What follows what is the campaign's matter."""

from collections.abc import Iterable
from contextlib import suppress

from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import Interrupted, NodeDown
from gtpspec.core.exchange import Exchange
from gtpspec.core.reasons import Code, Reason
from gtpspec.errors import GtpspecError
from gtpspec.runner.attempt import Attempt, Attempts, Body, Stop
from gtpspec.runner.frontend import Frontend
from gtpspec.runner.pings import PingControl
from gtpspec.runner.recovery import CrashRecovery
from gtpspec.runner.repeats import Repeats
from gtpspec.runner.verdicts import PASSED, Outcome, VerdictBook, outcome_of
from gtpspec.tester import pruning
from gtpspec.tester.port import ADAPTIVE, PendingCheck, WaitPolicy
from gtpspec.tester.tester import Tester

ATTEMPTS_FREED = 300  # at a time


class ScenarioRunner:
    """Takes a scenario through its repeats, its control and any crash, and hands the outcome to the book."""

    def __init__(self, tester: Tester, book: VerdictBook, frontend: Frontend, scenarios: dict[str, Scenario]) -> None:
        self.tester, self.book, self.frontend = tester, book, frontend
        self.attempts = Attempts(tester, frontend.run_steps)
        self.recovery = CrashRecovery(self.attempts, book)
        self.repeats = Repeats(self.attempts, self.recovery)
        self.pings = PingControl(self.repeats, scenarios, lambda: self.halted)
        self.stopped: Reason | None = None  # may be set from a signal handler
        self.expected: set[str] = set()  # the scenarios that progress is counted in
        self._begun: set[str] = set()
        tester.lower.should_stop = lambda: self.stopped is not None

    @property
    def halted(self) -> Reason | None:
        return Reason(Code.NODE_DOWN, self.recovery.node_down) if self.recovery.node_down else self.stopped

    def show_progress(self, text: str) -> None:
        if text in self.expected:
            self._begun.add(text)
        self.frontend.show_progress(text, (len(self._begun) + self.book.shared_passes) / max(len(self.expected), 1))

    def run_scenario(self, scenario: Scenario, waits: WaitPolicy = ADAPTIVE) -> None:
        """Unless the run is halted meanwhile, or it is a shared message, the book then has its outcome."""
        if self.halted:
            return
        self.show_progress(scenario.id)
        if scenario.swept:
            self.free_memory()
        try:
            if scenario.rows:
                self._try_shared_message(scenario)
            elif not self.book.spare_node(scenario):
                self._record(self.repeats.run_scenario(scenario, waits), waits)
        except Interrupted:
            pass
        except (GtpspecError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a bug of ours or of an adapter, or a user's step that calls sys.exit
            self.book.set_inconclusive(scenario, Reason(Code.INTERNAL_ERROR, self.attempts.note_error(error)))

    def _try_shared_message(self, message: Scenario) -> None:
        """Once, and only a plain pass counts."""
        if message.id in self.repeats.tried_messages or self.book.has_outcome(message):
            return
        if self.book.sparing.is_risky(message):
            return
        self.repeats.tried_messages.add(message.id)
        attempt = self.repeats.attempt(message)
        if isinstance(attempt.stop, NodeDown):
            incident, _ = self.recovery.investigate_attempt(message, attempt)
            if not self.recovery.can_replay:
                self.book.set_inconclusive(message, Reason(Code.NODE_DOWN, str(incident)))
        else:
            self.propose_pass(message, attempt)

    def propose_pass(self, scenario: Scenario, attempt: Attempt) -> None:
        """The book gets it if one attempt leaves no doubt."""
        outcome = outcome_of(scenario, attempt, [attempt], PASSED)
        if attempt.stop is None and not outcome.is_ambiguous_pass and self.pings.bears_out(outcome):
            self.book.record(outcome)

    def free_memory(self) -> None:
        """During the sweep. Of attempts that have had twice their full wait, only the frames and the outcome stay."""
        lower, tried = self.tester.lower, self.attempts.logs
        long_ago = lower.now() - 2 * lower.rtt.full_wait
        if len(tried) < ATTEMPTS_FREED or tried[ATTEMPTS_FREED - 1][0] > long_ago:
            return
        self.tester.apply_sender_rules()
        for name, outcome in list(self.book.items()):
            is_old = outcome.scenario.swept and all(c.exchange.started < long_ago for c in outcome.pending_checks)
            if is_old and outcome.pending_checks and not self._is_in_doubt(outcome):
                self.book.stop_watching(name)
        settled: set[Exchange] = set()
        while tried and tried[0][0] <= long_ago:
            settled |= pruning.empty(tried.popleft()[1])
        lower.transactions.forget(settled)

    def review(self, scenario_ids: Iterable[str], waits: WaitPolicy) -> None:
        """Outcomes that are in doubt. Those that a halt leaves in doubt are inconclusive."""
        for name in scenario_ids:
            if name not in self.book or self.book.has_crashed_node(name):
                continue
            with suppress(Interrupted):
                if not self.halted:
                    self.show_progress(name)
                    self._record(self.repeats.review(self.book[name], waits), waits)
                    self.book.stop_watching(name)
                    continue
            self._leave_unconfirmed(self.book[name])

    def drop_unconfirmed(self) -> None:
        """After a halt, in place of settling: a verdict stands only if the node has had its full wait."""
        lower = self.tester.lower
        heard = next((frame.time for frame in reversed(lower.frames) if not frame.outbound), 0)
        for outcome in list(self.book.values()):
            is_early = any(check.ends(lower.rtt.full_wait) > heard for check in outcome.pending_checks)
            if is_early or outcome.is_ambiguous_pass or self._is_in_doubt(outcome):
                self._leave_unconfirmed(outcome)

    def _leave_unconfirmed(self, outcome: Outcome) -> None:
        if self.halted and (outcome.finding or outcome.verdict == "pass"):
            text = f"{self.halted}, so a late reply could not be ruled out"
            self.book.set_inconclusive(outcome.scenario, Reason(self.halted.code, text))

    def _record(self, outcome: Outcome, waits: WaitPolicy) -> None:
        outcome, doubt = self.pings.checked(outcome, waits)
        self.book.record(outcome)
        if doubt:
            self.book.set_inconclusive(outcome.scenario, doubt)

    def run_unjudged(self, label: str, scope: Scope, body: Body, waits: WaitPolicy = ADAPTIVE) -> Stop | None:
        """Traffic that gives no verdict, though a crash in it is looked into."""
        if self.halted:
            return None
        self.recovery.make_room()
        stop = self.attempts.run(label, scope, body, waits).stop
        if isinstance(stop, NodeDown):
            self.recovery.investigate(stop, label)
        elif self.repeats.pacing.has_slowed_down():
            return self.run_unjudged(label, scope, body, waits)
        return stop

    def probe(self, label: str) -> None:
        self.run_unjudged(label, Scope(), lambda world: world.port.probes.probe_barrier_on_all())

    def await_late_replies(self) -> list[str]:
        """Wait out every wait that was cut short. Returns the scenarios whose reply has come after all, or may have."""
        lower, rtt = self.tester.lower, self.tester.lower.rtt
        pending_checks = (
            check for outcome in self.book.values() for check in outcome.pending_checks if check.is_silent()
        )
        ends = [check.ends(rtt.full_wait) for check in pending_checks]
        lower.begin("waiting for late replies")
        lower.wait(max([self.recovery.settles_at(), *ends]) - lower.now())
        self.probe("the wait for late replies")
        return [name for name, outcome in self.book.items() if self._is_in_doubt(outcome)]

    def _is_in_doubt(self, outcome: Outcome) -> bool:
        is_failure = outcome.finding and outcome.decisive and not outcome.decisive.is_proof
        if (is_failure or outcome.pending_checks) and outcome.evidence.started < self.repeats.pacing.slowed_at:
            return True
        return any(map(self._is_overturned, outcome.pending_checks))

    def _is_overturned(self, check: PendingCheck) -> bool:
        if not check.is_silent():
            return True
        # On a path that repeats packets, one that nothing explains is most likely a copy.
        rtt = self.tester.lower.rtt
        return bool((check.owed or rtt.is_clean) and check.suspects(rtt.full_wait))

    def leave(self) -> None:
        """Remove all that we have set up on the node. This goes on through an interruption, but not for long."""
        lower = self.tester.lower
        deadline = lower.now() + 60
        lower.should_stop = lambda: lower.now() > deadline
        if self.recovery.node_down or not self.tester.probes.answered:
            return
        if self.stopped:
            unanswered = [e for e in lower.log.exchanges if e.message.response_type and not e.replies]
            with suppress(Interrupted):
                lower.wait(lower.rtt.full_wait, lambda: all(exchange.replies for exchange in unanswered))
        self.attempts.delete_leftovers()
        with suppress(Interrupted):
            self.attempts.run("taking leave", Scope(), lambda world: world.procedures.take_leave())
