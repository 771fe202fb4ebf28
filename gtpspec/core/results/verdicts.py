"""From scenarios and sender rules to a verdict for each requirement."""

import time
from collections.abc import Callable

from gtpspec import __version__
from gtpspec.core.catalogue.model import EDITIONS, Requirement, Scenario, Scope
from gtpspec.core.monitor import EXAMPLES, Breaches, Example
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult, strongest
from gtpspec.core.rules import NOT_PROVOKED
from gtpspec.core.stops import Violation

Exclusion = tuple[str, str]  # verdict and reason
DESELECTED = ("not-tested", "deselected")


def new_result(mode: str, started: float) -> Result:
    when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(started))
    suite = {"name": "gtpspec", "version": __version__}
    return Result(
        suite=suite, mode=mode, started=when, seconds=round(time.time() - started, 2), standards=dict(EDITIONS)
    )


def outside_release(scope: Scope, release: int) -> Exclusion | None:
    if release < scope.since:
        return "not-applicable", f"applies from Release {scope.since}"
    if release > scope.until:
        return "not-applicable", f"applies up to Release {scope.until}"
    return None


def requirement_result(requirement: Requirement, verdict: str, reason: str = "", packets: int = 0) -> RequirementResult:
    scope = requirement.scope
    return RequirementResult(
        requirement.id,
        requirement.spec,
        requirement.clause,
        scope.level,
        verdict,
        reason,
        requirement.title,
        requirement.description,
        requirement.topic,
        scope.basis,
        packets,
    )


def combine(scenarios: list[ScenarioResult], findings: list[Finding], kept: int) -> tuple[str, str]:
    """A requirement passes only if its situation occurred, in a scenario or in some packet."""
    verdicts = [s.verdict for s in scenarios] + [f.verdict for f in findings] + ["pass"] * bool(kept)
    verdict = strongest(verdicts) if verdicts else "not-tested"
    if verdict in ("pass", "fail", "warn"):
        return verdict, ""
    reasons = [s.reason for s in scenarios if s.verdict == verdict]
    reasons.sort(key=lambda reason: reason == DESELECTED[1])
    return verdict, reasons[0] if reasons else NOT_PROVOKED


def scenario_finding(scenario: Scenario, violation: Violation, verdict: str, intermittent: str = "") -> Finding:
    return Finding(
        violation.charged_to or scenario.requirement,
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
        shortest=list(violation.shortest),
        message=violation.message,
        changes=list(violation.changes),
        is_absence=violation.absent,
        is_later_effect=violation.is_later_effect,
    )


def sender_finding(
    requirement: Requirement, breaches: Breaches, nothing_missing: bool, again: Callable[[Example], str], node: str = ""
) -> Finding:
    """Where packets may be missing, a breach that they could explain only warns."""
    examples = sorted(breaches.examples, key=lambda example: example.breach.presumed and not nothing_missing)[:EXAMPLES]
    first = examples[0]
    sure = breaches.certain or nothing_missing
    caveat = [] if sure else ["packets missing from the capture could explain this"]
    return Finding(
        requirement.id,
        requirement.scope.severity if sure else "warn",
        first.breach.expected,
        f"{first.name}: {first.breach.got}",
        sorted(breaches.kinds),
        node=node,
        detail="; ".join(filter(None, [first.breach.detail, *caveat])),
        frames=sorted({frame.number for frame in (first.frame, *first.related)}),
        marks=[[example.frame.number, *example.breach.at] for example in examples],
        count=breaches.count,
        again=again(first),
        code=Code.SENDER_RULE,
        message=first.name,
    )
