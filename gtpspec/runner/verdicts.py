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
from gtpspec.runner.sparing import Sparing
from gtpspec.tester.port import PendingCheck
from gtpspec.text import counted

PASSED = Reason(Code.PASSED)


class Evidence(NamedTuple):
    """Where the deciding attempt lies in the run."""

    attempts: int = 0
    frames: Sequence[int] = ()  # the first and the last
    step_ends: Sequence[int] = ()
    started: float = 0.0
    seconds: float = 0.0
    company: int = 0  # how many other rows shared its message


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
            seconds=round(evidence.seconds, 4),
            code=reason.code,
            blocked_by=reason.blocked_by,
            expected=reason.expected,
            got=reason.got,
            step_ends=list(evidence.step_ends),
            is_swept=scenario.swept is not None,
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
    if scenario.rows and (left_out := attempt.world.rows_left_out):
        scenario = replace(scenario, rows=tuple(row for n, row in enumerate(scenario.rows) if n not in left_out))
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


def _passed(evidence: Evidence) -> Reason:
    text = f"shared its message with {counted(evidence.company, 'other row')}"
    return Reason(Code.SHARED_MESSAGE, text) if evidence.company else PASSED


class VerdictBook(Mapping[str, Outcome]):
    """The outcomes of a run, by scenario ID. A crash is final; all else may be revised until the run ends."""

    def __init__(self) -> None:
        self._outcomes: dict[str, Outcome] = {}
        self.sparing = Sparing()
        self.shared_passes = 0  # rows, for showing progress

    def __getitem__(self, scenario_id: str) -> Outcome:
        return self._outcomes[scenario_id]

    def __iter__(self) -> Iterator[str]:
        return iter(self._outcomes)

    def __len__(self) -> int:
        return len(self._outcomes)

    def __contains__(self, scenario_id: object) -> bool:
        return scenario_id in self._outcomes

    def has_outcome(self, scenario: Scenario) -> bool:
        """For a shared message: whether any of its rows has."""
        return any(member.id in self for member in scenario.members)

    def has_crashed_node(self, scenario_id: str) -> bool:
        return scenario_id in self and self[scenario_id].reason.code is Code.CRASH

    def has_passed(self, scenario_id: str) -> bool:
        return scenario_id in self and self[scenario_id].verdict == "pass"

    def record(self, outcome: Outcome) -> None:
        """Of a shared message only a pass counts, and that for each of its rows."""
        if outcome.scenario.rows:
            if outcome.verdict == "pass":
                self._record_shared_pass(outcome)
        elif not self.has_crashed_node(outcome.scenario.id):
            self._outcomes[outcome.scenario.id] = outcome
            if outcome.verdict == "pass":
                self.sparing.note_survival(outcome.scenario)

    def _record_shared_pass(self, outcome: Outcome) -> None:
        rows = outcome.scenario.rows
        evidence = outcome.evidence._replace(company=len(rows) - 1, seconds=outcome.evidence.seconds / len(rows))
        self.shared_passes += len(rows)
        for row in rows:
            self.record(replace(outcome, scenario=row, reason=_passed(evidence), evidence=evidence))

    def record_crash(self, scenario: Scenario, attempt: Attempt, violation: Violation) -> None:
        """The attempt was a replay, so it is the second that has brought the node down."""
        outcome = outcome_of(scenario, attempt, [attempt, attempt], Reason(Code.CRASH, str(violation)))
        finding = scenario_finding(scenario, violation, "fail", Code.CRASH)
        self._outcomes[scenario.id] = replace(outcome, finding=finding, pending_checks=())
        self.sparing.note_crash(scenario)

    def spare_node(self, row: Scenario) -> bool:
        """Whether enough rows of its kind have crashed the node. If so, that is its outcome."""
        if crash := self.sparing.spared_for(row):
            text = f"not sent, as rows like it bring the node down: see {crash}"
            self.set_inconclusive(row, Reason(Code.LIKE_A_CRASH, text, blocked_by=crash))
        return bool(crash)

    def record_pass_of_worker(self, scenario: Scenario, evidence: Evidence) -> None:
        self.record(Outcome(scenario, _passed(evidence), evidence=evidence, decisive=AttemptSummary(Ending.PASSED)))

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
        for member in scenario.members:
            earlier = self.get(member.id)
            self.record(Outcome(member, reason, evidence=earlier.evidence if earlier else Evidence()))

    def withdraw(self, scenario: Scenario) -> None:
        """It has to run again."""
        for member in scenario.members:
            if not self.has_crashed_node(member.id):
                self._outcomes.pop(member.id, None)

    def stop_watching(self, scenario_id: str) -> None:
        self.record(replace(self[scenario_id], pending_checks=()))

    def final(self, scenario: Scenario, excluded: Reason | None, halted: Reason | None) -> Outcome:
        """For the result. An excluded scenario may have run as a prerequisite, but gets no verdict."""
        if excluded:
            return Outcome(scenario, excluded)
        return self.get(scenario.id) or Outcome(scenario, halted or Reason(Code.INTERRUPTED, "it was not run"))
