"""From scenarios and sender rules to a verdict for each requirement."""

import time
from collections.abc import Callable, Sequence

from gtpspec import __version__, build
from gtpspec.core.catalogue.model import Requirement, Scenario, Scope
from gtpspec.core.exceptions import Violation
from gtpspec.core.monitor import EXAMPLES, Breaches, Example
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results.model import VERDICTS, Finding, RequirementResult, Result
from gtpspec.core.rules import NOT_PROVOKED
from gtpspec.features import EDITIONS

DESELECTED = Reason(Code.DESELECTED, "deselected")
UNPROVOKED = Reason(Code.NOT_PROVOKED, NOT_PROVOKED)


def new_result(mode: str, started: float) -> Result:
    when = time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(started))
    suite = {"name": "gtpspec", "version": __version__, **build.identity()}
    return Result(
        suite=suite, mode=mode, started=when, seconds=round(time.time() - started, 2), standards=dict(EDITIONS)
    )


def outside_release(scope: Scope, release: int) -> Reason | None:
    if release < scope.since:
        return Reason(Code.OTHER_RELEASE, f"applies from Release {scope.since}")
    if release > scope.until:
        return Reason(Code.OTHER_RELEASE, f"applies up to Release {scope.until}")
    return None


def not_observable(requirement: Requirement) -> Reason:
    return Reason(Code.NOT_OBSERVABLE, f"not observable: {requirement.description}")


def requirement_result(
    requirement: Requirement, reason: Reason, findings: Sequence[Finding] = (), packets: int = 0
) -> RequirementResult:
    """The strongest finding gives the verdict, and the reason does where there is none."""
    finding = min(findings, key=lambda finding: VERDICTS.index(finding.verdict), default=None)
    return RequirementResult(
        requirement.id,
        requirement.spec,
        requirement.clause,
        requirement.scope.level,
        finding.verdict if finding else reason.verdict,
        "" if finding else reason.text,
        requirement.title,
        requirement.description,
        requirement.topic,
        requirement.scope.basis,
        packets,
        code=finding.code if finding else reason.code,
    )


def combine(reasons: Sequence[Reason], kept: int) -> Reason:
    """From those of its scenarios. A requirement passes only if its situation occurred, in one or in some packet."""
    reasons = [*reasons, Reason(Code.PASSED)] if kept else reasons
    reason = min(reasons, key=lambda one: (VERDICTS.index(one.verdict), one == DESELECTED), default=UNPROVOKED)
    return Reason(Code.PASSED) if reason.verdict == "pass" else reason


def scenario_finding(scenario: Scenario, violation: Violation, verdict: str, code: Code) -> Finding:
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
        shortest=list(violation.shortest),
        code=code,
        message=violation.message,
        changes=list(violation.changes),
        is_absence=violation.absent,
        is_later_effect=violation.is_later_effect,
        like=scenario.like,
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
