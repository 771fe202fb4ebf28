"""Holds a result against its baseline, and draws the conclusion and exit status."""

import datetime
from collections.abc import Sequence

from gtpspec.core.results import causes, self_test
from gtpspec.core.results.baseline import Waiver
from gtpspec.core.results.model import FINDINGS, INCONCLUSIVE_MARK, JUDGED, SKIPPED, Result, ScenarioResult
from gtpspec.core.results.signatures import slug_in, unmatched
from gtpspec.core.results.verdicts import DESELECTED
from gtpspec.text import counted


def conclude(result: Result, waivers: Sequence[Waiver] = (), strict: bool = False) -> None:
    current = in_force(waivers, datetime.date.fromisoformat(result.started[:10]))
    refused = _waive(result, current)
    failing = FINDINGS if strict else ("fail",)
    open_checks = [scenario for scenario in result.scenarios if is_open(scenario, strict)]
    # A run that is blocked by its set-up may be blind to a failure, so it shows none to be gone.
    is_blocked = any(is_open(scenario, strict) for scenario in causes.unexplained(result))
    stale = [] if is_blocked else [problem for waiver in current for problem in _now_passing(result, waiver)]
    result.gate = stale + _not_covered(result, waivers, current) + _out_of_sight(result, current)
    if refused:
        result.gate.append(f"only a waived finding excuses a check, and {causes.summary(refused, 'waived finding')}")
    # Only a waived finding excuses a death. One that no scenario was charged with has no entry to be waived by.
    waived = {finding.scenario for finding in result.findings if finding.waived}
    new_incident = any(incident.scenario not in waived for incident in result.incidents)
    if stale or any(f.verdict in failing and not f.waived for f in result.findings) or (strict and new_incident):
        result.exit_status = 1
    elif not result.complete or open_checks or new_incident or result.errors or not _tested(result):
        result.exit_status = 3
    else:
        result.exit_status = 0
    result.conclusion = _conclusion(result, bool(stale), strict)
    self_test.mark(result)


def is_open(scenario: ScenarioResult, strict: bool) -> bool:
    """Whether it keeps the run from a verdict."""
    return scenario.verdict == "inconclusive" and not scenario.waived and (scenario.required or strict)


def in_force(waivers: Sequence[Waiver], day: datetime.date) -> list[Waiver]:
    return [waiver for waiver in waivers if waiver.expires is None or waiver.expires >= day]


def covering(waivers: Sequence[Waiver], requirement: str, node: str, signatures: list[str]) -> Waiver | None:
    entries = [w for w in waivers if w.requirement == requirement and w.node in ("", node)]
    listed = [failure for entry in entries for failure in entry.failures]
    return entries[0] if entries and not unmatched(signatures, listed) else None


def _waive(result: Result, waivers: list[Waiver]) -> list[ScenarioResult]:
    """Returns the inconclusive scenarios that the baseline lists in vain."""
    reasons: dict[str, list[Waiver | None]] = {}
    for finding in result.findings:
        waiver = covering(waivers, finding.requirement, finding.node, finding.signatures)
        finding.waived = waiver is not None
        reasons.setdefault(finding.requirement, []).append(waiver)
    behind, refused = causes.findings_behind(result), []
    # A plain case is run even where it is deselected, but its finding is then not in the result.
    known = {w.requirement for w in waivers if not all(failure.endswith(INCONCLUSIVE_MARK) for failure in w.failures)}
    for scenario in result.scenarios:
        if scenario.verdict == "inconclusive":
            waiver, findings = covering(waivers, scenario.requirement, "", [scenario.signature]), behind[scenario.id]
            is_excused = any(f.waived for f in findings) if findings else causes.named_requirement(scenario) in known
            if waiver and not is_excused:
                waiver = None
                refused.append(scenario)
            scenario.waived = waiver is not None
            reasons.setdefault(scenario.requirement, []).append(waiver)
    for requirement in result.requirements:
        found = reasons.get(requirement.id, [None])
        requirement.waiver = found[0].reason if found[0] and all(found) else ""
    return refused


def _out_of_sight(result: Result, waivers: list[Waiver]) -> list[str]:
    """Known failures that this run could not look at. They are neither confirmed nor fixed."""
    unjudged = {
        (s.requirement, s.id.rpartition("/")[2]): s
        for s in result.scenarios
        if s.verdict in ("inconclusive", *SKIPPED) and s.reason != DESELECTED[1]
    }
    reasons = {
        waiver.requirement: scenario.reason
        for waiver in waivers
        for failure in waiver.failures
        if not failure.endswith(INCONCLUSIVE_MARK)
        and (scenario := unjudged.get((waiver.requirement, slug_in(failure))))
    }
    if not reasons or not result.complete:
        return []
    first, more = next(iter(reasons)), f" and {len(reasons) - 1} more" if len(reasons) > 1 else ""
    return [f"the known failures of {first}{more} could not be judged in this run ({reasons[first]})"]


def _now_passing(result: Result, waiver: Waiver) -> list[str]:
    scenarios = {s.id.rpartition("/")[2]: s.verdict for s in result.scenarios if s.requirement == waiver.requirement}
    findings = [f for f in result.findings if f.requirement == waiver.requirement and waiver.node in ("", f.node)]
    verdict = next((r.verdict for r in result.requirements if r.id == waiver.requirement), "")
    if waiver.node:
        verdict = next((n.verdicts.get(waiver.requirement, "") for n in result.nodes if n.address == waiver.node), "")
    # A sender rule's breach may come from any scenario, so only a whole run can show that it is gone.
    is_whole = result.complete and not result.selection and not findings and verdict == "pass"
    passing = [f for f in waiver.failures if scenarios.get(slug_in(f), "pass" if is_whole else "") == "pass"]
    if not passing:
        return []
    what = "it" if len(passing) == len(waiver.failures) else f"'{passing[0]}'" + " and others" * (len(passing) > 1)
    return [f"{waiver.requirement} is in the baseline, but {what} now passes: remove that from the baseline"]


def _not_covered(result: Result, waivers: Sequence[Waiver], current: list[Waiver]) -> list[str]:
    problems = {}
    for finding in (finding for finding in result.findings if not finding.waived):
        for waiver in (w for w in waivers if w.requirement == finding.requirement and w.node in ("", finding.node)):
            if waiver not in current:
                problems[waiver] = f"the baseline's entry for {waiver.requirement} expired on {waiver.expires}"
            elif other := unmatched(finding.signatures, waiver.failures):
                problems[waiver] = (
                    f"{waiver.requirement} is in the baseline, but for a different failure than '{other[0]}'"
                )
    return list(problems.values())


def _tested(result: Result) -> int:
    return sum(requirement.verdict in JUDGED for requirement in result.requirements)


def _why_no_verdict(result: Result, strict: bool) -> str:
    if inconclusive := result.counts()["inconclusive"]:
        return f"{counted(inconclusive, 'requirement')} stayed inconclusive"
    if checks := sum(is_open(scenario, strict) for scenario in result.scenarios):
        return f"{counted(checks, 'check')} stayed inconclusive"
    if not _tested(result):
        return "no requirement was tested"
    if result.errors:
        return "gtpspec ran into an error of its own"
    return "the node went down during the run" if result.incidents else "the run was cut short"


def _conclusion(result: Result, stale: bool, strict: bool) -> str:
    counts = result.counts()
    waived = sum(bool(r.waiver) and r.verdict == "fail" for r in result.requirements)
    tested = _tested(result)
    undecided = f" {counts['inconclusive']} stayed inconclusive." if counts["inconclusive"] else ""
    if counts["fail"]:
        known = f", {'all' if waived == counts['fail'] else waived} of them waived by the baseline" if waived else ""
        text = f"Not conformant: {counts['fail']} of {counted(tested, 'requirement')} tested failed{known}.{undecided}"
    elif result.exit_status == 3 or not result.complete or not tested:
        text = f"No verdict: {_why_no_verdict(result, strict)}."
    else:
        text = f"No failure found in the {counted(tested, 'requirement')} tested.{undecided}"
    if counts["warn"]:
        text += f" {counted(counts['warn'], 'warning')}{', counted as failures by --strict' * strict}."
    text += " The baseline is out of date." * stale
    return f"Partial run. {text}" if not result.complete or result.selection else text
