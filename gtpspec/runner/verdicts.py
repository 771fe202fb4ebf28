"""The one place where a scenario's outcome is made, stored or revised. Each outcome has a reason with a code."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.exceptions import Violation
from gtpspec.core.policy import AttemptSummary, Ending
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results.model import Finding, ScenarioResult
from gtpspec.core.results.verdicts import scenario_finding
from gtpspec.runner.attempt import Attempt
from gtpspec.tester.port import PendingCheck

PASSED = Reason(Code.PASSED)


class Evidence(NamedTuple):
    """Where the deciding attempt lies in the run."""

    attempts: int = 0
    frames: Sequence[int] = ()  # the first and the last
    step_ends: Sequence[int] = ()
    started: float = 0.0
    seconds: float = 0.0


@dataclass(frozen=True)
class Outcome:
    """What a scenario has come to. It counts once the VerdictBook has it."""

    scenario: Scenario
    reason: Reason
    finding: Finding | None = None
    evidence: Evidence = Evidence()  # noqa: RUF009
    pending_checks: Sequence[PendingCheck] = ()  # a late reply to one of these puts it in doubt
    decisive: AttemptSummary | None = None

    @property
    def verdict(self) -> str:
        return self.finding.verdict if self.finding else self.reason.verdict

    @property
    def requirement(self) -> str:
        """A walk goes to the rule that it broke."""
        return self.finding.requirement if self.finding else self.scenario.requirement

    @property
    def is_ambiguous_pass(self) -> bool:
        return self.verdict == "pass" and self.decisive is not None and self.decisive.is_ambiguous

    def as_result(self) -> ScenarioResult:
        scenario, reason, evidence = self.scenario, self.reason, self.evidence
        return ScenarioResult(
            scenario.id,
            self.requirement,
            self.verdict,
            reason.text,
            scenario.name,
            required=scenario.scope.severity == "fail",
            steps=[f"{step.keyword} {step.text}" for step in scenario.steps],
            steps_passed=len(evidence.step_ends),
            attempts=evidence.attempts,
            frames=list(evidence.frames),
            started=evidence.started,
            seconds=evidence.seconds,
            code=reason.code,
            blocked_by=reason.blocked_by,
            expected=reason.expected,
            got=reason.got,
            step_ends=list(evidence.step_ends),
        )


def outcome_of(scenario: Scenario, attempt: Attempt, made: Sequence[Attempt], reason: Reason) -> Outcome:
    """`attempt` is the one that decided, of all that were `made`."""
    started, seconds = round(attempt.started, 3), round(attempt.seconds, 3)
    evidence = Evidence(len(made), attempt.frames, attempt.world.step_ends, started, seconds)
    # A late forbidden reply overturns a pass, and also a failure of a later step.
    pending_checks = [check for check in attempt.world.port.pending_checks if not check.owed]
    if reason.verdict != "pass":
        pending_checks += [
            check for one in made if one.is_absence for check in one.world.port.pending_checks if check.owed
        ]
    return Outcome(scenario, reason, None, evidence, pending_checks, attempt.summary())


def accusation(scenario: Scenario, attempt: Attempt, made: Sequence[Attempt], code: Code) -> Outcome:
    assert isinstance(attempt.stop, Violation)
    finding = scenario_finding(scenario, attempt.stop, scenario.scope.severity, code)
    if code is Code.INTERMITTENT:
        finding.intermittent = f"failed {sum(isinstance(one.stop, Violation) for one in made)} of {len(made)} attempts"
    return replace(outcome_of(scenario, attempt, made, Reason(code, str(attempt.stop))), finding=finding)


def confirmed(outcome: Outcome) -> Outcome:
    """An attempt that nothing has disturbed has ended alike."""
    assert outcome.decisive
    return replace(outcome, decisive=outcome.decisive._replace(is_ambiguous=False))


class VerdictBook(Mapping[str, Outcome]):
    """The outcomes of a run, by scenario ID. A crash is final; all else may be revised until the run ends."""

    def __init__(self) -> None:
        self._outcomes: dict[str, Outcome] = {}

    def __getitem__(self, scenario_id: str) -> Outcome:
        return self._outcomes[scenario_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def has_crashed_node(self, scenario_id: str) -> bool:
        return scenario_id in self and self[scenario_id].reason.code is Code.CRASH

    def has_passed(self, scenario_id: str) -> bool:
        return scenario_id in self and self[scenario_id].verdict == "pass"

    def record(self, outcome: Outcome) -> None:
        if not self.has_crashed_node(outcome.scenario.id):
            self._outcomes[outcome.scenario.id] = outcome

    def record_crash(self, scenario: Scenario, attempt: Attempt, violation: Violation) -> None:
        """The attempt was a replay, so it is the second that has brought the node down."""
        outcome = outcome_of(scenario, attempt, [attempt, attempt], Reason(Code.CRASH, str(violation)))
        finding = scenario_finding(scenario, violation, "fail", Code.CRASH)
        self._outcomes[scenario.id] = replace(outcome, finding=finding, pending_checks=())

    def record_pass_of_worker(self, scenario: Scenario, evidence: Evidence) -> None:
        self.record(Outcome(scenario, PASSED, evidence=evidence, decisive=AttemptSummary(Ending.PASSED)))

    def record_refusal_of_optional_ies(self, scenario: Scenario, names: str) -> None:
        """A refusal that looked like policy only warns: the node may have a rule on where a mobile can be."""
        outcome, got = self[scenario.id], "a refusal"
        finding = outcome.finding or Finding(
            scenario.requirement,
            "warn",
            "optional IEs to be no ground for refusal",
            got,
            [f"{scenario.id.rpartition('/')[2]}: {got}"],
            scenario.id,
            detail=outcome.reason.text,
            frames=list(outcome.evidence.frames),
        )
        detail = "; ".join(filter(None, [finding.detail, f"the same request is accepted without {names}"]))
        reason = Reason(Code.OPTIONAL_IES_REFUSED, outcome.reason.text)
        self.record(Outcome(scenario, reason, replace(finding, detail=detail, code=reason.code), outcome.evidence))

    def set_inconclusive(self, scenario: Scenario, reason: Reason) -> None:
        """What has been seen of it stays as evidence."""
        earlier = self.get(scenario.id)
        self.record(Outcome(scenario, reason, evidence=earlier.evidence if earlier else Evidence()))

    def withdraw(self, scenario_id: str) -> None:
        """It has to run again."""
        if not self.has_crashed_node(scenario_id):
            self._outcomes.pop(scenario_id, None)

    def stop_watching(self, scenario_id: str) -> None:
        self.record(replace(self[scenario_id], pending_checks=()))

    def final(self, scenario: Scenario, excluded: Reason | None, halted: Reason | None) -> Outcome:
        """For the result. An excluded scenario may have run as a prerequisite, but gets no verdict."""
        if excluded:
            return Outcome(scenario, excluded)
        return self.get(scenario.id) or Outcome(scenario, halted or Reason(Code.INTERRUPTED, "it was not run"))
