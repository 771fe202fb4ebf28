"""Why a check stayed inconclusive: because of a finding, or because of the set-up, which no baseline may waive."""

from collections import Counter

from gtpspec.core.reasons import Code
from gtpspec.core.results import roles
from gtpspec.core.results.model import Finding, Result, ScenarioResult
from gtpspec.text import counted

_MAY_COME_OF_A_FINDING = (Code.PREREQUISITE_FAILED, Code.PREAMBLE_FAILED, Code.DELETION_CRASHES, Code.LIKE_A_CRASH)


def findings_behind(result: Result) -> dict[str, list[Finding]]:
    """For the ID of each inconclusive scenario of one role, the findings that account for it."""
    scenarios = [scenario for scenario in result.scenarios if scenario.verdict == "inconclusive"]
    is_set_up_sound = all(scenario.code in _MAY_COME_OF_A_FINDING for scenario in scenarios)
    return {scenario.id: _behind(scenario, result, is_set_up_sound) for scenario in scenarios}


def _behind(scenario: ScenarioResult, result: Result, is_set_up_sound: bool) -> list[Finding]:
    if scenario.code == Code.PREREQUISITE_FAILED:
        return [finding for finding in result.findings if finding.requirement == scenario.blocked_by]
    if scenario.code == Code.LIKE_A_CRASH:
        return [finding for finding in result.findings if finding.scenario == scenario.blocked_by]
    if scenario.code == Code.DELETION_CRASHES:
        crashes = {incident.scenario for incident in result.incidents}
        return [finding for finding in result.findings if finding.scenario in crashes]
    if scenario.code != Code.PREAMBLE_FAILED:
        return []
    same = [f for f in result.findings if (f.expected, f.got) == (scenario.expected, scenario.got)]
    if same or not is_set_up_sound:
        return same
    # Nothing points to the set-up, so it is enough that the node has shown the same wrong reaction elsewhere.
    return [finding for finding in result.findings if scenario.got.endswith(finding.got)]


def unexplained(result: Result) -> list[ScenarioResult]:
    """The inconclusive scenarios that no finding accounts for."""
    if result.roles:
        return [scenario for part in roles.split(result) for scenario in unexplained(part)]
    behind = findings_behind(result)
    return [scenario for scenario in result.scenarios if behind.get(scenario.id) == []]


def summary(scenarios: list[ScenarioResult], lacking: str = "finding") -> str:
    reason = Counter(scenario.reason for scenario in scenarios).most_common(1)[0][0]
    mostly = "" if all(scenario.reason == reason for scenario in scenarios) else "most often: "
    return f"{counted(len(scenarios), 'check')} stayed inconclusive with no {lacking} as the cause ({mostly}{reason})"
