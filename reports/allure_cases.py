"""What Allure shows of a result, as plain values, for both the result folder and `pytest --alluredir`."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from gtpspec.core.catalogue.model import selects
from gtpspec.core.frame import Frame
from gtpspec.core.reasons import Code
from gtpspec.core.results import roles
from gtpspec.core.results.model import FINDINGS, Finding, RequirementResult, Result, ScenarioResult
from gtpspec.reports import self_test, view
from gtpspec.reports.as_tests import as_tests, name_in_role
from gtpspec.text import counted, printable

SEVERITIES = {"shall": "critical", "should": "normal", "may": "minor"}
STATUSES = {"pass": "passed", "fail": "failed", "warn": "broken", "inconclusive": "unknown"}
MOST_FRAMES = 40  # in one attachment
MOST_OCTETS = 400  # of one frame
LONGEST_VALUE = 200
_OUT_OF_SCOPE = (Code.OTHER_ROLE, Code.OTHER_PROTOCOL, Code.OTHER_RELEASE, Code.NOT_OBSERVABLE)


@dataclass(frozen=True)
class Step:
    """A Gherkin step, and the packets that passed while it ran."""

    title: str
    status: str
    packets: str  # decoded, for a text attachment; empty where there were none


@dataclass(frozen=True)
class Case:
    """One test in Allure: a scenario, or a requirement that is not judged by scenarios alone."""

    id: str
    title: str
    description: str  # Markdown
    labels: list[tuple[str, str]]
    status: str
    message: str
    is_waived: bool
    is_selected: bool
    start: int  # milliseconds since 1970
    stop: int
    steps: list[Step]
    packets: str  # those that belong to no step, such as a late reply


def labels(standard: str, requirement: RequirementResult, is_self_test: bool = False) -> dict[str, str]:
    """Standard > clause > rule, in both of Allure's trees."""
    standard = f"{self_test.PREFIX}{standard}" if is_self_test else standard
    tree = (standard, f"{requirement.clause} {requirement.topic}", f"{requirement.id} {requirement.title}")
    names = ("epic", "feature", "story", "parentSuite", "suite", "subSuite")
    return dict(zip(names, map(printable, tree * 2), strict=True)) | {"severity": SEVERITIES[requirement.level]}


def cases(result: Result, evidence: view.Evidence, sums_rows_up: bool = False) -> Iterator[Case]:
    """Every test of a result, selected or not. `evidence` is what `secrets.blanked` makes of the run's frames.

    Where rows of the sweep are summed up, only one with a finding is a test by itself.
    """
    if not result.roles:
        yield from _cases(result, evidence, sums_rows_up)
        return
    for part in roles.split(result):
        role = roles.role_of(part)
        unbound = {
            entry.id
            for entries in (part.requirements, part.scenarios)
            for entry in entries
            if entry.code == Code.OTHER_ROLE
        }
        for case in _cases(part, evidence, sums_rows_up):
            if case.id not in unbound:
                name, title = name_in_role(case.id, role), f"{case.title} [{role}]"
                yield replace(case, id=name, title=title, labels=[*case.labels, ("tag", role)])


def _cases(result: Result, evidence: view.Evidence, sums_rows_up: bool) -> Iterator[Case]:
    outcomes, scenarios = as_tests(result), result.scenarios_by_requirement()
    selection, brief = _Selection(result), view.rows_in_brief(result, view.causes(result))
    frames_by_scenario = defaultdict(list)  # overlapping scenarios interleave, and a frame's comment names its own
    for frame in evidence.values():
        frames_by_scenario[frame.comment].append(frame)
    for requirement in result.requirements:
        story = _Story(result, requirement, evidence, selection)
        plain_rows = {s.id: s for s in scenarios[requirement.id] if s.is_swept and s.verdict not in FINDINGS}
        for scenario in scenarios[requirement.id]:
            if scenario.id not in plain_rows or not sums_rows_up:
                has_packets = scenario.id not in plain_rows and scenario.id not in brief
                yield story.case(*outcomes[scenario.id], frames_by_scenario[scenario.id] if has_packets else None)
        for rows in view.rows_summed_up(list(plain_rows.values())) if sums_rows_up else ():
            yield replace(story.case(rows, [], None), is_selected=True)
        whole, senders = outcomes[requirement.id]
        if senders or requirement.packets or not scenarios[requirement.id]:
            yield story.case(whole, senders, [])


class _Story:
    """One requirement, with all that its tests have in common."""

    def __init__(
        self, result: Result, requirement: RequirementResult, evidence: view.Evidence, selection: "_Selection"
    ) -> None:
        self.requirement, self.evidence = requirement, evidence
        self.selection, self.started = selection, _start(result)
        self.labels = labels(view.standard_name(result, requirement.spec), requirement, result.self_test)
        self.description = view.markdown_text(f"{view.basis(requirement)}. {requirement.description}")

    def case(self, scenario: ScenarioResult, findings: list[Finding], frames: list[Frame] | None) -> Case:
        """Without `frames`, no packets are attached: the sweep has too many."""
        status, start = STATUSES.get(scenario.verdict, "skipped"), round(1000 * (scenario.started or self.started))
        is_waived = scenario.waived or (bool(findings) and all(finding.waived for finding in findings))
        message = "\n\n".join(map(view.account_text, findings)) or printable(scenario.reason)
        tags = [("tag", scenario.verdict)]
        if is_waived:
            message = f"Waived: {printable(self.requirement.waiver)}\n{message}"
            tags.append(("tag", "waived"))
        by_step = _frames_by_step(scenario, frames or [])
        placed = {frame.number for place, group in by_step.items() if place is not None for frame in group}
        loose = {frame.number for frame in by_step[None]} | {n for finding in findings for n in finding.frames}
        return Case(
            id=scenario.id,
            title=printable(scenario.name),
            description=self.description,
            labels=[*self.labels.items(), *tags],
            status=status,
            message=message,
            is_waived=is_waived,
            is_selected=self.selection.includes(self.requirement, scenario),
            start=start,
            stop=start + round(1000 * scenario.seconds),
            steps=[
                Step(printable(text), _step_status(place, scenario.steps_passed, status), listing(by_step[place]))
                for place, text in enumerate(scenario.steps)
            ],
            packets=listing(
                [self.evidence[n] for n in sorted(loose - placed) if n in self.evidence and frames is not None]
            ),
        )


class _Selection:
    """What could never run is given that reason whether it was selected or not, so there the patterns have to tell."""

    def __init__(self, result: Result) -> None:
        self.patterns = result.selection
        # A standard that is opt-in, as that of GTPv0, needs a setting throughout.
        self.offered = {r.spec for r in result.requirements if r.code not in (*_OUT_OF_SCOPE, Code.NEEDS_SETTING)}

    def includes(self, requirement: RequirementResult, scenario: ScenarioResult) -> bool:
        spec = requirement.spec
        if not self.patterns or (spec in self.offered and scenario.code not in _OUT_OF_SCOPE):
            return scenario.code != Code.DESELECTED
        patterns = [spelling for pattern in self.patterns for spelling in (pattern, f"{spec}/{pattern}")]
        names = (scenario.id, f"{spec}/{requirement.clause}")
        return any(selects(pattern, name) for pattern in patterns for name in names)


def _step_status(place: int, steps_passed: int, status: str) -> str:
    if place < steps_passed:
        return "passed"
    return status if place == steps_passed else "skipped"


def _frames_by_step(scenario: ScenarioResult, frames: list[Frame]) -> defaultdict[int | None, list[Frame]]:
    """The frames of the attempt that decided, by the place of their step. Under None are those of no known step."""
    by_step: defaultdict[int | None, list[Frame]] = defaultdict(list)
    has_step_ends = len(scenario.step_ends) >= scenario.steps_passed  # results of earlier releases have none
    for frame in frames:
        if scenario.frames and scenario.frames[0] <= frame.number <= scenario.frames[-1]:
            place = sum(end < frame.number for end in scenario.step_ends)
            by_step[place if has_step_ends and place < len(scenario.steps) else None].append(frame)
    return by_step


def listing(frames: Sequence[Frame]) -> str:
    """Frames as text: for each its route, its header fields and IEs by name, and its octets."""
    parts = [_decoded(frame) for frame in frames[:MOST_FRAMES]]
    if len(frames) > MOST_FRAMES:
        parts.append(f"and {counted(len(frames) - MOST_FRAMES, 'more frame')}, which evidence.pcapng holds\n")
    return "\n".join(parts)


def _decoded(frame: Frame) -> str:
    packet = view.Packet(frame, range(0))
    lines = [f"frame {frame.number}: {printable(packet.title)}", packet.route]
    lines += [f"{field.name}: {printable(_shortened(field.value))}" for field in packet.fields]
    lines.append(f"Octets: {frame.data[:MOST_OCTETS].hex(' ')}{' ...' if len(frame.data) > MOST_OCTETS else ''}")
    return "\n  ".join(lines) + "\n"


def _shortened(value: str) -> str:
    return value if len(value) <= LONGEST_VALUE else f"{value[:LONGEST_VALUE]}..."


def _start(result: Result) -> float:
    with suppress(ValueError):
        return datetime.datetime.fromisoformat(result.started).timestamp()
    return 0.0
