"""Holds a result against its baseline, and decides the exit status."""

import datetime
from collections.abc import Sequence
from dataclasses import replace

from gtpspec.core.reasons import Code
from gtpspec.core.results import causes
from gtpspec.core.results.baseline import Waiver
from gtpspec.core.results.model import FINDINGS, INCONCLUSIVE_MARK, JUDGED, Result, ScenarioResult
from gtpspec.core.results.signatures import slug_in, unmatched


def conclude(result: Result, waivers: Sequence[Waiver] = (), strict: bool = False) -> None:
    current = in_force(waivers, datetime.date.fromisoformat(result.started[:10]))
    refused = _waive(result, current)
    stale = _mark_stale(result, current, strict)
    result.gate = stale + _not_covered(result, waivers, current) + _out_of_sight(result, current)
    if refused:
        result.gate.append(f"only a waived finding excuses a check, and {causes.summary(refused, 'waived finding')}")
    result.exit_status = 1 if stale else _exit_status(result, strict)


def conclude_roles(result: Result, strict: bool) -> None:
    """Each role has been concluded. One for which nothing was selected does not keep the others from a verdict."""
    has_failed = any(role.exit_status == 1 for role in result.roles)
    result.exit_status = 1 if has_failed else _exit_status(result, strict)


def without_those_of(others: Sequence[Result], result: Result, waivers: Sequence[Waiver]) -> list[Waiver]:
    """An entry that names no role is not out of date in one role while another still fails so, or might."""

    def is_own(waiver: Waiver, failure: str) -> bool:
        if waiver.role or _shows(result, waiver.requirement, failure):
            return True
        return all(other.complete and not _shows(other, waiver.requirement, failure) for other in others)

    narrowed = (replace(w, failures=tuple(f for f in w.failures if is_own(w, f))) for w in waivers)
    return [waiver for waiver in narrowed if waiver.failures]


def _shows(result: Result, requirement: str, failure: str) -> bool:
    shown = [signature for f in result.findings if f.requirement == requirement for signature in f.signatures]
    shown += [s.signature for s in result.scenarios if s.verdict == "inconclusive" and s.requirement == requirement]
    return not unmatched([failure], shown)


def _exit_status(result: Result, strict: bool) -> int:
    failing = FINDINGS if strict else ("fail",)
    if any(finding.verdict in failing and not finding.waived for finding in result.findings):
        return 1
    # Only a waived finding excuses a death. One that no scenario was charged with has no entry to be waived by.
    waived = {(finding.role, finding.scenario) for finding in result.findings if finding.waived}
    if any((incident.role, incident.scenario) not in waived for incident in result.incidents):
        return 1 if strict else 3
    if any(is_open(scenario, strict) for scenario in result.scenarios):
        return 3
    return 0 if result.complete and result.tested and not result.errors else 3


def is_open(scenario: ScenarioResult, strict: bool) -> bool:
    """Whether it keeps the run from a verdict."""
    return scenario.verdict == "inconclusive" and not scenario.waived and (scenario.required or strict)


def in_force(waivers: Sequence[Waiver], day: datetime.date) -> list[Waiver]:
    return [waiver for waiver in waivers if waiver.expires is None or waiver.expires >= day]


def covering(waivers: Sequence[Waiver], requirement: str, node: str, signatures: list[str]) -> Waiver | None:
    entries = [waiver for waiver in waivers if waiver.is_for(requirement, node)]
    listed = [failure for entry in entries for failure in entry.failures]
    return entries[0] if entries and not unmatched(signatures, listed) else None


def _waive(result: Result, waivers: list[Waiver]) -> list[ScenarioResult]:
    """Returns the inconclusive scenarios that the baseline lists in vain."""
    entries: dict[str, list[Waiver | None]] = {}  # for each thing that is wrong with a requirement
    for finding in result.findings:
        waiver = covering(waivers, finding.requirement, finding.node, finding.signatures)
        finding.waived = waiver is not None
        entries.setdefault(finding.requirement, []).append(waiver)
    behind, refused = causes.findings_behind(result), []
    # A prerequisite is run even where it is deselected, but its finding is then not in the result.
    known = {waiver.requirement for waiver in waivers if _listed_findings(waiver)}
    for scenario in result.scenarios:
        if scenario.verdict == "inconclusive":
            waiver, findings = covering(waivers, scenario.requirement, "", [scenario.signature]), behind[scenario.id]
            if scenario.code == Code.LIKE_A_CRASH and findings:  # it goes with its crash, and needs no entry
                waiver = covering(waivers, findings[0].requirement, "", findings[0].signatures)
            is_excused = any(finding.waived for finding in findings) if findings else scenario.blocked_by in known
            if waiver and not is_excused:
                waiver = None
                refused.append(scenario)
            scenario.waived = waiver is not None
            entries.setdefault(scenario.requirement, []).append(waiver)
    for requirement in result.requirements:
        found = entries.get(requirement.id, [None])
        requirement.waiver = found[0].reason if found[0] and all(found) else ""
    return refused


def _listed_findings(waiver: Waiver) -> list[str]:
    return [failure for failure in waiver.failures if not failure.endswith(INCONCLUSIVE_MARK)]


def _mark_stale(result: Result, waivers: list[Waiver], strict: bool) -> list[str]:
    """A run that is blocked by its set-up may be blind to a failure, so it shows none to be gone."""
    is_blocked = any(is_open(scenario, strict) for scenario in causes.unexplained(result))
    stale = [(w.requirement, problem) for w in waivers if not is_blocked and (problem := _now_passing(result, w))]
    for requirement in result.requirements:
        requirement.stale_waiver = next((problem for name, problem in stale if name == requirement.id), "")
    return [problem for _, problem in stale]


def _now_passing(result: Result, waiver: Waiver) -> str:
    verdicts = {s.slug: s.verdict for s in result.scenarios if s.requirement == waiver.requirement}
    of_no_scenario = "pass" if _passes_throughout(result, waiver) else ""
    passing = [failure for failure in waiver.failures if verdicts.get(slug_in(failure), of_no_scenario) == "pass"]
    if not passing:
        return ""
    some = f"'{passing[0]}' and others" if len(passing) > 1 else f"'{passing[0]}'"
    what = "it" if len(passing) == len(waiver.failures) else some
    return f"{waiver.requirement} is in the baseline, but {what} now passes: remove that from the baseline"


def _passes_throughout(result: Result, waiver: Waiver) -> bool:
    """A sender rule's breach may come from any scenario, so only a whole run can show that it is gone."""
    is_whole = result.complete and not result.selection and not result.is_quick
    if not is_whole or any(waiver.is_for(f.requirement, f.node) for f in result.findings):
        return False
    if waiver.node:
        return any(n.address == waiver.node and n.verdicts.get(waiver.requirement) == "pass" for n in result.nodes)
    return any(r.id == waiver.requirement and r.verdict == "pass" for r in result.requirements)


def _not_covered(result: Result, waivers: Sequence[Waiver], current: list[Waiver]) -> list[str]:
    problems = {}
    for finding in (finding for finding in result.findings if not finding.waived):
        name = finding.requirement
        for waiver in (waiver for waiver in waivers if waiver.is_for(name, finding.node)):
            if waiver not in current:
                problems[waiver] = f"the baseline's entry for {name} expired on {waiver.expires}"
            elif other := unmatched(finding.signatures, waiver.failures):
                problems[waiver] = f"{name} is in the baseline, but for a different failure than '{other[0]}'"
    return list(problems.values())


def _out_of_sight(result: Result, waivers: list[Waiver]) -> list[str]:
    """Known failures that this run could not look at. They are neither confirmed nor fixed."""
    unjudged = {
        (s.requirement, s.slug): s for s in result.scenarios if s.verdict not in JUDGED and s.code != Code.DESELECTED
    }
    listed = [(waiver.requirement, slug_in(failure)) for waiver in waivers for failure in _listed_findings(waiver)]
    reasons = {name: unjudged[name, slug].reason for name, slug in listed if (name, slug) in unjudged}
    if not reasons or not result.complete:
        return []
    first, *others = reasons
    more = f" and {len(others)} more" if others else ""
    return [f"the known failures of {first}{more} could not be judged in this run ({reasons[first]})"]
