"""Why a check stayed inconclusive: because of a finding, or because of the set-up, which no baseline may waive.

It goes by the reason's text, since that is all that a stored result has.
"""

import re
from collections import Counter

from gtpspec.core.results.model import Finding, Result, ScenarioResult
from gtpspec.text import counted

NOT_SET_UP = "the scenario could not be set up"
_PLAIN_CASE = re.compile(r"the plain case .*: see (\S+)")
_FAILED_STEP = re.compile(rf"(?:{NOT_SET_UP}|the eNB's end could not be given): (.*)", re.DOTALL)
_LETHAL_DELETE = "deleting a context brings the node down"


def named_requirement(scenario: ScenarioResult) -> str:
    """The requirement whose plain case the scenario leans on, where that case fails."""
    found = _PLAIN_CASE.fullmatch(scenario.reason)
    return found[1] if found else ""


def _points_to_set_up(scenario: ScenarioResult) -> bool:
    reason = scenario.reason
    return not (named_requirement(scenario) or _FAILED_STEP.fullmatch(reason) or reason == _LETHAL_DELETE)


def findings_behind(result: Result) -> dict[str, list[Finding]]:
    """For the ID of each inconclusive scenario, the findings that account for it."""
    scenarios = [scenario for scenario in result.scenarios if scenario.verdict == "inconclusive"]
    is_set_up_sound = not any(map(_points_to_set_up, scenarios))
    return {scenario.id: _behind(scenario, result, is_set_up_sound) for scenario in scenarios}


def _behind(scenario: ScenarioResult, result: Result, is_set_up_sound: bool) -> list[Finding]:
    if requirement := named_requirement(scenario):
        return [finding for finding in result.findings if finding.requirement == requirement]
    if scenario.reason == _LETHAL_DELETE:
        crashes = {incident.scenario for incident in result.incidents}
        return [finding for finding in result.findings if finding.scenario in crashes]
    step = _FAILED_STEP.fullmatch(scenario.reason)
    if not step:
        return []
    same = [finding for finding in result.findings if step[1] == f"expected {finding.expected}, got {finding.got}"]
    if same or not is_set_up_sound:
        return same
    # Nothing points to the set-up, so it is enough that the node has shown the same wrong reaction elsewhere.
    reaction = step[1].replace("no answer", "nothing")
    return [finding for finding in result.findings if reaction.endswith(finding.got)]


def unexplained(result: Result) -> list[ScenarioResult]:
    """The inconclusive scenarios that no finding accounts for."""
    behind = findings_behind(result)
    return [scenario for scenario in result.scenarios if behind.get(scenario.id) == []]


def summary(scenarios: list[ScenarioResult], lacking: str = "finding") -> str:
    reason = Counter(scenario.reason for scenario in scenarios).most_common(1)[0][0]
    mostly = "" if all(scenario.reason == reason for scenario in scenarios) else "most often: "
    return f"{counted(len(scenarios), 'check')} stayed inconclusive with no {lacking} as the cause ({mostly}{reason})"
