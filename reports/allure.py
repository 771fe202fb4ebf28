"""allure-results/, in allure-pytest's own model. It is written from the result, so late verdicts are in it."""

import datetime
import hashlib
import json
import uuid
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import chain, repeat

from allure_commons.model2 import Attachment, Label, StatusDetails, TestResult, TestStepResult

from gtpspec.core.frame import Frame
from gtpspec.core.results import self_test
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.reports import secrets, view
from gtpspec.text import printable

SEVERITIES = {"shall": "critical", "should": "normal", "may": "minor"}
_STATUSES = {"pass": "passed", "fail": "failed", "warn": "broken", "inconclusive": "unknown"}
ATTACHED_FRAMES = 40


def labels(standard: str, requirement: RequirementResult, is_self_test: bool = False) -> dict[str, str]:
    """Standard > clause > rule, in both of Allure's trees."""
    standard = f"{self_test.PREFIX}{standard}" if is_self_test else standard
    tree = (standard, f"{requirement.clause} {requirement.topic}", f"{requirement.id} {requirement.title}")
    names = ("epic", "feature", "story", "parentSuite", "suite", "subSuite")
    return dict(zip(names, map(printable, tree * 2), strict=True)) | {"severity": SEVERITIES[requirement.level]}


def packet_listing(numbers: list[int], evidence: view.Evidence) -> str:
    """From frames as they were sent."""
    return _listing(numbers, secrets.blanked(list(evidence.values())))


def _listing(numbers: list[int], evidence: view.Evidence) -> str:
    shown = [evidence[number] for number in numbers[:ATTACHED_FRAMES] if number in evidence]
    return "\n".join(map(_listed, shown))


def _listed(frame: Frame) -> str:
    title, route = view.title(PROTOCOLS.read(frame)[1]), view.route(frame.source, frame.destination)
    return f"frame {frame.number}: {title}\n  {route}\n  {frame.data[:400].hex(' ')}\n"


def files(result: Result, evidence: view.Evidence) -> Iterator[tuple[str, bytes]]:
    findings, scenarios = result.findings_by_requirement(), result.scenarios_by_requirement()
    for requirement in result.requirements:
        story = _Story(result, requirement, evidence)
        for scenario in scenarios[requirement.id]:
            own = [finding for finding in findings[requirement.id] if finding.scenario == scenario.id]
            yield from story.test(scenario, own)
        senders = [finding for finding in findings[requirement.id] if not finding.scenario]
        if senders or requirement.packets or not scenarios[requirement.id]:
            verdict = senders[0].verdict if senders else "pass" if requirement.packets else requirement.verdict
            whole = ScenarioResult(requirement.id, requirement.id, verdict, requirement.reason, requirement.title)
            yield from story.test(whole, senders)
    rows = [*view.identification(result), ("Conclusion", result.conclusion), *view.settings(result)]
    rows[:0] = [("Self-test", self_test.NOTICE)] if result.self_test else []
    yield (
        "environment.properties",
        "".join(f"{key.replace(' ', '_')}={_property(value)}\n" for key, value in rows).encode(),
    )


def _property(text: str) -> str:
    """Java's properties format is Latin-1 with UTF-16 escapes."""
    units = printable(text).replace("\\", "\\\\").encode("utf-16-be")
    codes = (int.from_bytes(units[index : index + 2]) for index in range(0, len(units), 2))
    return "".join(chr(code) if code < 127 else f"\\u{code:04x}" for code in codes)


class _Story:
    """One requirement, with all that its tests have in common."""

    def __init__(self, result: Result, requirement: RequirementResult, evidence: view.Evidence) -> None:
        self.requirement, self.evidence = requirement, evidence
        self.run, self.started = (result.started, result.node), _start(result)
        tree = labels(view.standard_name(result, requirement.spec), requirement, result.self_test)
        self.path = [tree["epic"], tree["feature"], tree["story"]]
        self.labels = [_label(name, value) for name, value in tree.items()]
        self.description = view.markdown_text(f"{view.basis(requirement)}. {requirement.description}")

    def test(self, scenario: ScenarioResult, findings: list[Finding]) -> Iterator[tuple[str, bytes]]:
        identity = hashlib.md5(scenario.id.encode(errors="replace"), usedforsecurity=False).hexdigest()
        name = str(uuid.uuid5(uuid.NAMESPACE_URL, ascii((*self.run, identity))))
        status, start = _STATUSES.get(scenario.verdict, "skipped"), round(1000 * (scenario.started or self.started))
        waived = scenario.waived or (bool(findings) and all(finding.waived for finding in findings))
        message = "\n\n".join(map(view.account_text, findings)) or printable(scenario.reason)
        message = f"Waived: {printable(self.requirement.waiver)}\n{message}" if waived else message
        outcomes = chain(repeat("passed", scenario.steps_passed), [status], repeat("skipped"))
        test = TestResult(
            uuid=name,
            historyId=identity,
            testCaseId=identity,
            fullName=printable(scenario.id),
            name=printable(scenario.name),
            titlePath=self.path,
            description=self.description,
            status=status,
            statusDetails=StatusDetails(known=waived, message=message),
            labels=[*self.labels, _label("tag", scenario.verdict), *[_label("tag", "waived")] * waived],
            steps=list(map(_step, scenario.steps, outcomes)),
            start=start,
            stop=start + round(1000 * scenario.seconds),
        )
        numbers = list(range(scenario.frames[0], scenario.frames[-1] + 1)[:ATTACHED_FRAMES]) if scenario.frames else []
        if listing := _listing(numbers or [n for finding in findings for n in finding.frames], self.evidence):
            test.attachments.append(Attachment("Packets", f"gtpspec-{name}-attachment.txt", "text/plain"))
            yield f"gtpspec-{name}-attachment.txt", listing.encode()
        yield f"gtpspec-{name}-result.json", _ENCODER.encode(test).encode()


@lru_cache(maxsize=64)
def _label(name: str, value: str) -> dict[str, object]:
    return _set_fields(Label(name, value))


@lru_cache(maxsize=1024)
def _step(text: str, status: str) -> dict[str, object]:
    return _set_fields(TestStepResult(name=printable(text), status=status))


def _set_fields(model: object) -> dict[str, object]:
    return {name: value for name, value in vars(model).items() if value}


_ENCODER = json.JSONEncoder(default=_set_fields, check_circular=False)


def _start(result: Result) -> float:
    with suppress(ValueError):
        return datetime.datetime.fromisoformat(result.started).timestamp()
    return 0.0
