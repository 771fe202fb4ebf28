"""Repeats a scenario for as long as the verdict policy asks."""

from collections.abc import Sequence

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotTested, Violation
from gtpspec.core.policy import ALIKE, Conditions, Decision, Move, decide
from gtpspec.core.reasons import Code, Reason
from gtpspec.runner.attempt import Attempt, Attempts
from gtpspec.runner.pacing import Pacing
from gtpspec.runner.recovery import CrashRecovery
from gtpspec.runner.verdicts import Outcome, accusation, confirmed, outcome_of
from gtpspec.tester.port import ADAPTIVE, WaitPolicy

REST_STEP = 5.0
SET_UP_PATIENCE = 0.3  # seconds of retransmitting, which show loss where a set-up has gone unanswered
MOST_DEATHS = 3  # in one scenario's attempts, with no culprit found


class Repeats:
    """Repeats a scenario until the verdict policy has decided."""

    def __init__(self, attempts: Attempts, recovery: CrashRecovery) -> None:
        self.attempts, self.recovery = attempts, recovery
        self.tester, self.lower = attempts.tester, attempts.tester.lower
        self.pacing = Pacing(attempts, recovery)
        self.overlapped: dict[str, list[Attempt]] = {}  # attempts that did not pass while others ran too
        self.tried_messages: set[str] = set()  # shared ones get one attempt, alone or not
        self._rest_until = 0.0

    @property
    def full_waits(self) -> WaitPolicy:
        return WaitPolicy(self.lower.rtt.full_wait, self.lower.rtt.full_wait / 2)

    def run_scenario(self, scenario: Scenario, waits: WaitPolicy = ADAPTIVE) -> Outcome:
        attempt, earlier = self._after_overlap(scenario, self.attempt(scenario, waits))
        outcome = self._series(scenario, attempt, waits, earlier=earlier)
        if "fresh" in scenario.scope.marks and not self.tester.adapter.owns_node:
            # Our own last run may have filled the node's store of responses, which takes about a minute to drain.
            if outcome.finding and not self._rest_until:
                self._rest_until = self.lower.now() + self.tester.settings.rest
            while outcome.finding and (left := self._rest_until - self.lower.now()) > 0:
                self.lower.wait(min(left, REST_STEP))
                outcome = self._series(scenario, self.attempt(scenario, waits), waits)
        return outcome

    def review(self, earlier: Outcome, waits: WaitPolicy) -> Outcome:
        """Try again with full waits. The earlier outcome stands if one attempt that nothing disturbs ends alike."""
        scenario = earlier.scenario
        attempt, is_alone = self.attempt(scenario, waits), False
        if attempt.summary().is_ambiguous and not isinstance(attempt.stop, NodeDown):
            self._wait_for_quiet()
            attempt, is_alone = self.attempt(scenario, waits), True
        before, now = earlier.decisive, attempt.summary()
        if before and (before.ending, before.signature) == (now.ending, now.signature):
            return confirmed(earlier)
        return self._series(scenario, attempt, self.full_waits, is_alone)

    def attempt(self, scenario: Scenario, waits: WaitPolicy = ADAPTIVE) -> Attempt:
        self.recovery.make_room()
        attempt = self.attempts.of_scenario(scenario, waits, may_share=True)
        self.recovery.note(scenario, attempt)
        if not isinstance(attempt.stop, NodeDown) and self.pacing.has_slowed_down():
            return self.attempt(scenario, waits)
        return attempt

    def passes(self, scenario: Scenario) -> bool:
        """A single attempt that gives no verdict of its own."""
        if self.recovery.node_down:
            return False
        stop = self.attempt(scenario).stop
        if isinstance(stop, NodeDown):
            self.recovery.investigate(stop, scenario.id)
        return stop is None

    def _after_overlap(self, scenario: Scenario, attempt: Attempt) -> tuple[Attempt, list[Attempt]]:
        """The attempt to go on from, and those before it. An overlapped one counts only if it ends alike alone."""
        overlapped = self.overlapped.pop(scenario.id, [])
        passes: list[Attempt] = []
        for failure in overlapped[:1] if attempt.stop is None else []:
            if failure.is_absence and not self.lower.rtt.is_near:
                self._suspect_loss(failure)
            elif isinstance(failure.stop, Violation):  # it may be the node's, and intermittent
                while attempt.stop is None and len(passes) < ALIKE:
                    passes.append(attempt)
                    attempt = self.attempt(scenario)
        if isinstance(attempt.stop, Violation) and not attempt.stop.may_lag:
            return attempt, passes or [other for other in overlapped if other.summary() == attempt.summary()]
        return attempt, []

    def _series(
        self,
        scenario: Scenario,
        attempt: Attempt,
        waits: WaitPolicy,
        is_alone: bool = False,
        earlier: Sequence[Attempt] = (),
    ) -> Outcome:
        rtt, deaths = self.lower.rtt, 0
        conditions = Conditions(rtt.is_clean, waited_for_effects=bool(waits.for_silence), ran_alone=is_alone)
        # One full wait that came to nothing is enough, unless it is a late reply that is being looked into.
        repeating = waits if waits.for_silence else ADAPTIVE
        made = list(earlier)
        ambiguous = []
        while True:
            following = repeating
            if isinstance(attempt.stop, NodeDown):
                deaths += 1
                incident, outcome = self.recovery.investigate_attempt(scenario, attempt)
                if outcome or not self.recovery.can_replay or deaths == MOST_DEATHS:
                    reason = Reason(Code.NODE_DOWN, str(incident))
                    return outcome or outcome_of(scenario, attempt, [*made, attempt], reason)
                following = repeating if made else waits
            else:
                made.append(attempt)
                conditions = conditions._replace(is_clean_path=conditions.is_clean_path and rtt.is_clean)
                decision = decide([one.summary() for one in made], conditions)
                if decision.move is Move.ANEW_ALONE:
                    ambiguous = attempt.world.port.ambiguous if attempt.summary().signature else []
                    self._wait_for_quiet()
                    conditions = conditions._replace(ran_alone=True, waited_for_effects=True)
                    made, following, repeating = [], self.full_waits, self.full_waits
                elif decision.move is Move.ANEW_WAITING:
                    conditions = conditions._replace(waited_for_effects=True)
                    made, following = [], waits._replace(for_silence=self.full_waits.for_silence)
                elif decision.move is not Move.AGAIN:
                    for packet in ambiguous if decision.move is Move.PASS else []:
                        packet.is_unexplained = True  # it was not this scenario's, so it was a late reply to another
                    return self._conclude(scenario, made, decision)
                elif isinstance(attempt.stop, Inconclusive) and attempt.stop.reason.code is Code.PREAMBLE_TIMED_OUT:
                    following = following._replace(for_replies=following.for_replies or SET_UP_PATIENCE)
            attempt = self.attempt(scenario, following)

    def _wait_for_quiet(self) -> None:
        self.lower.wait(self.lower.transactions.quiet_at(self.lower.rtt.full_wait) - self.lower.now())

    def _conclude(self, scenario: Scenario, made: list[Attempt], decision: Decision) -> Outcome:
        attempt = made[decision.decisive]
        if decision.move is Move.PASS:
            return self._pass(scenario, made, decision)
        if isinstance(attempt.stop, Inconclusive | NotTested):
            reason = attempt.stop.reason
            is_failed_check = reason.code is Code.PREAMBLE_FAILED and reason.expected
            problem = self._problem_behind(scenario, attempt) if is_failed_check else None
            return outcome_of(scenario, attempt, made, problem or reason)
        if problem := self._problem_behind(scenario, attempt):
            return outcome_of(scenario, attempt, made, problem)
        if decision.code is None:  # the attempts have run out before any failure could repeat
            return outcome_of(scenario, attempt, made, Reason(Code.PREAMBLE_TIMED_OUT, str(attempt.stop)))
        return accusation(scenario, attempt, made, decision.code)

    def _problem_behind(self, scenario: Scenario, attempt: Attempt) -> Reason | None:
        """One fault, one finding: a failed check is put down to a prerequisite that it used, if that does not work."""
        used = sorted(attempt.world.used - {scenario.scope.proves})
        return next(filter(None, map(self.tester.facts.problems.get, used)), None)

    def _suspect_loss(self, attempt: Attempt) -> None:
        missed = [check for check in attempt.world.port.pending_checks if check.owed]
        # A user's packet that has drawn an Error Indication has arrived.
        missed = [check for check in missed if not check.exchange.is_traffic or check.exchange.lacks_a_reply()]
        if attempt.is_absence and missed:
            self.lower.rtt.suspect_loss(missed[0].is_silent)

    def _pass(self, scenario: Scenario, made: list[Attempt], decision: Decision) -> Outcome:
        for attempt in made:
            self._suspect_loss(attempt)
        failure, note = None if decision.typical_failure is None else made[decision.typical_failure], ""
        if failure and not failure.is_absence:
            note = f"failed once in {len(made)} attempts, which did not repeat: {failure.stop}"
        return outcome_of(scenario, made[decision.decisive], made, Reason(decision.code or Code.PASSED, note))
