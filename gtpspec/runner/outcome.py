"""What a scenario has come to."""

from dataclasses import dataclass, field, replace

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.conversation import Watch
from gtpspec.core.policy import Tried
from gtpspec.core.results.model import Finding, ScenarioResult
from gtpspec.core.results.verdicts import scenario_finding
from gtpspec.core.stops import Violation
from gtpspec.runner.attempt import Attempt


@dataclass
class Outcome:
    result: ScenarioResult
    finding: Finding | None = None
    watches: list[Watch] = field(default_factory=list)
    decisive: Tried | None = None  # None where no attempt of this process stands behind it

    @property
    def is_disputed_pass(self) -> bool:
        return self.result.verdict == "pass" and self.decisive is not None and self.decisive.is_disputed


def bare_result(scenario: Scenario, verdict: str, reason: str = "") -> ScenarioResult:
    steps = [f"{step.keyword} {step.text}" for step in scenario.steps]
    is_required = scenario.scope.severity == "fail"
    return ScenarioResult(scenario.id, scenario.requirement, verdict, reason, scenario.name, is_required, steps)


def outcome_of(scenario: Scenario, attempt: Attempt, made: list[Attempt], verdict: str, reason: str = "") -> Outcome:
    result = bare_result(scenario, verdict, reason)
    result.steps_passed, result.attempts, result.frames = attempt.world.steps_done, len(made), attempt.frames
    result.step_ends = attempt.world.step_ends
    result.started, result.seconds = round(attempt.started, 3), round(attempt.seconds, 3)
    # A late forbidden reply overturns a pass, and also a failure of a later step.
    watches = [watch for watch in attempt.world.talk.watches if not watch.owed]
    if verdict != "pass":
        watches += [watch for one in made if one.is_absence for watch in one.world.talk.watches if watch.owed]
    return Outcome(result, None, watches, attempt.tried())


def accusation(
    scenario: Scenario,
    attempt: Attempt,
    made: list[Attempt],
    violation: Violation,
    verdict: str,
    intermittent: str = "",
) -> Outcome:
    outcome = outcome_of(scenario, attempt, made, verdict, str(violation))
    outcome.finding = scenario_finding(scenario, violation, verdict, intermittent)
    outcome.result.requirement = outcome.finding.requirement
    return outcome


def refused_with_optional_ies(scenario: Scenario, outcome: Outcome, names: str) -> Outcome:
    """A refusal that looked like policy only warns: the node may have a rule on where a mobile can be."""
    result, finding = outcome.result, outcome.finding
    if finding is None:
        got, slug = "a refusal", scenario.id.rpartition("/")[2]
        finding = Finding(
            scenario.requirement, "warn", "optional IEs to be no ground for refusal", got, [f"{slug}: {got}"]
        )
        finding.scenario, finding.detail, finding.frames = scenario.id, result.reason, result.frames
        result = replace(result, verdict="warn")
    finding.detail = "; ".join(filter(None, [finding.detail, f"the same request is accepted without {names}"]))
    return Outcome(result, finding)
