"""Repeats a scenario until its outcome can be trusted."""

import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from gtpspec.catalogue.model import Scenario, Scope
from gtpspec.engine.bench import Bench
from gtpspec.engine.conversation import HURRIED, Patience, Watch
from gtpspec.engine.stops import Inconclusive, NodeLost, NotTested, Violation
from gtpspec.errors import NodeError
from gtpspec.results.model import Finding, Incident, ScenarioResult
from gtpspec.runner.attempt import Attempt, Attempts, Body
from gtpspec.runner.suite import execute

IN_A_ROW = 3  # failures that make a finding
MOST_ATTEMPTS = 8
RESTART_LIMIT = 100
REST_STEP = 5.0


@dataclass
class Outcome:
    result: ScenarioResult
    finding: Finding | None = None
    watches: list[Watch] = field(default_factory=list)


def bare_result(scenario: Scenario, verdict: str, reason: str = "") -> ScenarioResult:
    steps = [f"{step.keyword} {step.text}" for step in scenario.steps]
    return ScenarioResult(
        scenario.id, scenario.requirement, verdict, reason, scenario.name, scenario.scope.severity == "fail", steps
    )


class Judge:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self.attempts = Attempts(bench)
        self.incidents: list[Incident] = []
        self.lost = ""  # why nothing more can be tested
        self._rest_until = 0.0

    def play(self, scenario: Scenario, first: Body | None = None, patience: Patience = HURRIED) -> Outcome:
        """`first` carries out the first attempt, where pytest-bdd is to do that."""
        outcome = self._series(scenario, first, patience)
        if "fresh" in scenario.scope.marks and not self.bench.adapter.owns_node:
            # Our own last run may have filled the node's store of responses, which takes about a minute to drain.
            self._rest_until = self._rest_until or (
                time.monotonic() + self.bench.settings.rest if outcome.finding else 0
            )
            while outcome.finding and (left := self._rest_until - time.monotonic()) > 0:
                self.bench.peer.wait(min(left, REST_STEP))
                outcome = self._series(scenario, None, patience)
        return outcome

    def once(self, scenario: Scenario, first: Body | None) -> Outcome:
        """A single attempt, for a worker whose failures somebody else will confirm."""
        attempt = self.attempts.of_scenario(scenario, first or partial(execute, scenario=scenario))
        self.lost = str(attempt.stop) if isinstance(attempt.stop, NodeLost) else ""
        return self._outcome(scenario, attempt, [attempt], "inconclusive" if attempt.stop else "pass")

    def passes(self, scenario: Scenario) -> bool:
        """A single attempt that gives no verdict of its own."""
        if self.lost:
            return False
        stop = self.attempts.of_scenario(scenario, partial(execute, scenario=scenario)).stop
        if isinstance(stop, NodeLost):
            self.recover(stop, scenario.id)
        return stop is None

    def _series(self, scenario: Scenario, first: Body | None, patience: Patience) -> Outcome:
        again, was_clean = partial(execute, scenario=scenario), self.bench.peer.pace.is_clean
        made = [self.attempts.of_scenario(scenario, first or again, patience)]
        if isinstance(stop := made[0].stop, Violation) and stop.may_lag and not patience.for_silence:
            # No clause says how soon an effect must show, so only an attempt that has waited for it can go first.
            unhurried = patience._replace(for_silence=self.bench.peer.pace.full_wait / 2)
            made = [self.attempts.of_scenario(scenario, again, unhurried)]
        # One full wait that came to nothing is enough, unless it is a late reply that is being looked into.
        patience = patience if patience.for_silence else HURRIED
        while True:
            last = made[-1]
            if isinstance(last.stop, NodeLost) and (outcome := self._after_loss(scenario, made)):
                return outcome
            if outcome := self._decide(scenario, [a for a in made if not isinstance(a.stop, NodeLost)], was_clean):
                outcome.result.attempts = len(made)
                return outcome
            made.append(self.attempts.of_scenario(scenario, again, patience))

    def _decide(self, scenario: Scenario, made: list[Attempt], was_clean: bool) -> Outcome | None:
        if not made:
            return None
        last, pace = made[-1], self.bench.peer.pace
        if isinstance(last.stop, NotTested):
            return self._outcome(scenario, last, made, "not-tested", str(last.stop))
        if isinstance(last.stop, Inconclusive) and not last.stop.absent and len(made) == 1:
            return self._outcome(scenario, last, made, "inconclusive", str(last.stop))
        passed = [a for a in made if a.stop is None]
        failed = [a for a in made if isinstance(a.stop, Violation)]
        if isinstance(last.stop, Violation) and last.stop.by_sender_rule:
            return self._accuse(scenario, last, made)
        commonest, count = Counter(a.signature for a in failed).most_common(1)[0] if failed else (None, 0)
        typical = next((a for a in reversed(failed) if a.signature == commonest), None)
        if not passed:
            if typical and (count >= IN_A_ROW or (len(made) >= MOST_ATTEMPTS and len(failed) >= IN_A_ROW)):
                return self._accuse(scenario, typical, made)
            if len(made) >= (MOST_ATTEMPTS if failed else IN_A_ROW):
                return self._outcome(scenario, last, made, "inconclusive", str(last.stop))
            return None
        # It has both passed and failed. Silence counts only on a path that loses nothing, and then only thrice.
        by_loss = typical is None or (typical.is_absence and not (was_clean and pace.is_clean))
        if typical and not by_loss and count >= (IN_A_ROW if typical.is_absence else 2):
            return self._accuse(scenario, typical, made, f"failed {len(failed)} of {len(made)} attempts")
        if not by_loss and len(made) < MOST_ATTEMPTS:
            return None
        for attempt in (attempt for attempt in made if attempt.is_absence):
            if missed := [watch for watch in attempt.world.watches if watch.owed]:
                pace.suspect_loss(missed[0].is_silent)
        note = (
            f"failed once in {len(made)} attempts, which did not repeat: {typical.stop}"
            if typical and not typical.is_absence
            else ""
        )
        return self._outcome(scenario, passed[-1], made, "pass", note)

    def _accuse(self, scenario: Scenario, attempt: Attempt, made: list[Attempt], intermittent: str = "") -> Outcome:
        violation = attempt.stop
        assert isinstance(violation, Violation)
        for basic in sorted(attempt.world.used - {scenario.scope.proves}):
            if problem := self.bench.basics.get(basic):  # one fault, one finding
                return self._outcome(scenario, attempt, made, "inconclusive", problem)
        return self._finding(scenario, attempt, made, violation, scenario.scope.severity, intermittent)

    def _finding(
        self,
        scenario: Scenario,
        attempt: Attempt,
        made: list[Attempt],
        violation: Violation,
        verdict: str,
        intermittent: str = "",
    ) -> Outcome:
        outcome = self._outcome(scenario, attempt, made, verdict, str(violation))
        outcome.finding = Finding(
            scenario.requirement,
            verdict,
            violation.expected,
            violation.got,
            [f"{scenario.id.rpartition('/')[2]}: {violation.got}"],
            scenario.id,
            sent=violation.sent,
            detail=violation.detail,
            frames=sorted({frame.number for frame in violation.frames}),
            marks=[list(violation.mark)] if violation.mark else [],
            intermittent=intermittent,
        )
        return outcome

    def _outcome(
        self, scenario: Scenario, attempt: Attempt, made: list[Attempt], verdict: str, reason: str = ""
    ) -> Outcome:
        result = bare_result(scenario, verdict, reason)
        result.steps_passed, result.attempts, result.frames = attempt.world.steps_done, len(made), attempt.frames
        result.started, result.seconds = round(attempt.started, 3), round(attempt.seconds, 3)
        # A late forbidden reply overturns a pass, and also a failure of a later step.
        watches = [watch for watch in attempt.world.watches if not watch.owed]
        if verdict != "pass":
            watches += [watch for a in made if a.is_absence for watch in a.world.watches if watch.owed]
        return Outcome(result, None, watches)

    def _after_loss(self, scenario: Scenario, made: list[Attempt]) -> Outcome | None:
        """None where the node is back and the scenario is to be tried again."""
        last = made[-1]
        assert isinstance(last.stop, NodeLost)
        incident = self.recover(last.stop, scenario.id)
        if self.lost or not self.bench.adapter.can_restart:  # somebody else's node is not brought down twice
            return self._outcome(scenario, last, made, "inconclusive", str(incident))
        if sum(isinstance(attempt.stop, NodeLost) for attempt in made) < 2:
            return None
        self.incidents[:] = [*(other for other in self.incidents if other.scenario != scenario.id), incident]
        frames = [self.bench.peer.frames[number - 1] for number in incident.frames]
        violation = Violation("the node to keep working", str(last.stop), incident.last_stimulus, frames)
        return self._finding(scenario, last, made, violation, "fail")

    def recover(self, loss: NodeLost, during: str) -> Incident:
        bench, stimulus = self.bench, self.bench.peer.last_stimulus
        trouble = bench.adapter.trouble()
        what = f"{loss} ({trouble})" if trouble else str(loss)
        frames = [frame.number for frame in stimulus.frames()] if stimulus else []
        incident = Incident(what, during, stimulus.description if stimulus else "", frames, bench.adapter.can_restart)
        self.incidents.append(incident)
        if loss.restarted:
            self.attempts.forget_contexts()
            bench.association = None
            return incident
        back = False
        if bench.adapter.can_restart and len(self.incidents) <= RESTART_LIMIT:
            self.attempts.forget_contexts()
            try:
                back = self.attempts.run("restart", Scope(), lambda world: world.restart_node()).stop is None
            except NodeError:
                back = False
        if not back:
            incident.recovered, self.lost = False, f"{what} during {during}"
        return incident
