"""What every report says, worked out once."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from gtpspec import build
from gtpspec.config.settings import REPORT_DETAILS
from gtpspec.core.addresses import Endpoint, show_endpoint
from gtpspec.core.catalogue.model import BASES
from gtpspec.core.frame import Frame
from gtpspec.core.message import Field, Message
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import (
    SKIPPED,
    VERDICTS,
    Finding,
    Incident,
    NodeResult,
    RequirementResult,
    Result,
    ScenarioResult,
    strongest,
)
from gtpspec.features import url_of
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.reports import self_test, unverified
from gtpspec.text import counted, number_ranges, printable

DISCLAIMER = (
    "This is a test report. It records how the node behaved in the tests listed here, "
    "and is no certificate; gtpspec claims no accreditation."
)
KINDS = ("crash", *VERDICTS, "waived")  # of a group, in the order of a report
NOT_A_FIELD = ("logo", "remarks")  # of the profile's `report` table, whose other keys are a line of text each
ROWS_IN_FULL = 3  # of one requirement in one group
# A colon could begin a link or an emoji, but not between digits, as in a time or before a port.
_MARKUP = re.compile(r"[\\`*_\[\]<>&|#!~$@]|(?<!\d):(?=\S)|:(?=[^\d\s])|\.(?<=www\.)")
Evidence = Mapping[int, Frame]  # as secrets.blanked gives it


class Clause(NamedTuple):
    """The requirements of one clause."""

    spec: str
    number: str
    topic: str
    requirements: list[RequirementResult]

    @property
    def name(self) -> str:
        return f"{self.spec}/{self.number}"

    @property
    def verdict(self) -> str:
        return strongest([requirement.verdict for requirement in self.requirements])

    @property
    def counts(self) -> Counter[str]:
        return Counter(requirement.verdict for requirement in self.requirements)


def clauses(result: Result) -> list[Clause]:
    grouped = (list(group) for _, group in groupby(result.requirements, lambda r: (r.spec, r.clause)))
    return [Clause(group[0].spec, group[0].clause, group[0].topic, group) for group in grouped]


class Cause(NamedTuple):
    """A group of findings as a report shows it."""

    title: str
    node: str  # in an audit its address, and among several roles its role
    findings: list[Finding]  # the one to show comes first

    @property
    def is_waived(self) -> bool:
        return self.findings[0].waived

    @property
    def kind(self) -> str:
        """One of KINDS."""
        first = self.findings[0]
        return "waived" if first.waived else "crash" if first.is_crash else first.verdict

    @property
    def crashes(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.is_crash]

    @property
    def requirements(self) -> list[str]:
        return list(dict.fromkeys(finding.requirement for finding in self.findings))

    @property
    def size(self) -> str:
        crashes, others = len(self.crashes), len(self.findings) - len(self.crashes)
        parts = [f"{crashes} {'crash' if crashes == 1 else 'crashes'}"] if crashes else []
        parts += [counted(others, "other finding" if crashes else "finding")] if others else []
        waived = sum(finding.waived for finding in self.findings)
        parts += [f"{waived} of them waived"] if waived and not self.is_waived else []
        return ", ".join(parts)


def causes(result: Result) -> list[Cause]:
    """Every finding in a group: crashes, failures, warnings, and last what the baseline waives."""
    found = [Cause(g.title, g.node or g.role, [result.findings[place] for place in g.findings]) for g in result.groups]
    grouped = {place for group in result.groups for place in group.findings}
    titles = {requirement.id: requirement.title for requirement in result.requirements}
    loose: dict[tuple[str, str], list[Finding]] = {}
    for place, finding in enumerate(result.findings):
        if place not in grouped:
            loose.setdefault((finding.requirement, finding.node or finding.role), []).append(finding)
    found += [Cause(titles[requirement], node, findings) for (requirement, node), findings in loose.items()]
    for cause in found:
        cause.findings.sort(key=lambda f: (f.waived, not f.is_crash, VERDICTS.index(f.verdict)))
    return sorted((cause for cause in found if cause.findings), key=lambda c: (KINDS.index(c.kind), not c.crashes))


def rows_in_brief(result: Result, grouped: list[Cause]) -> set[str]:
    """The rows of the sweep whose findings get no more than a line, as others of their group stand for them."""
    swept, brief, in_full = {scenario.id for scenario in result.scenarios if scenario.is_swept}, set(), set()
    for cause in grouped:
        rows: defaultdict[str, list[str]] = defaultdict(list)
        for finding in (finding for finding in cause.findings if finding.scenario in swept):
            rows[finding.requirement].append(finding.scenario)
        brief |= {name for names in rows.values() for name in names[ROWS_IN_FULL:]}
        in_full |= {name for names in rows.values() for name in names[:ROWS_IN_FULL]}
    return brief - in_full  # several roles may have the same row


def rows_summed_up(scenarios: list[ScenarioResult]) -> list[ScenarioResult]:
    """For the rows of the sweep among one requirement's scenarios: one entry for each verdict and reason code."""
    alike: defaultdict[tuple[str, str], list[ScenarioResult]] = defaultdict(list)
    for row in (scenario for scenario in scenarios if scenario.is_swept):
        alike[row.role, Code.PASSED if row.verdict == "pass" else row.code].append(row)
    return [_summed_up(code, rows) for (_, code), rows in alike.items()]


def _summed_up(code: str, rows: list[ScenarioResult]) -> ScenarioResult:
    first, name = rows[0], f"{counted(len(rows), 'row')} of the sweep"
    reason, count = Counter(row.reason for row in rows).most_common(1)[0]
    reason = reason if count == len(rows) else f"most often: {reason}"
    if first.verdict == "pass":
        shared = sum(row.code == Code.SHARED_MESSAGE for row in rows)
        reason = f"{shared:,} of them in shared messages" if shared else ""
    whole = ScenarioResult(
        f"{first.requirement}/rows: {code}", first.requirement, first.verdict, reason, name, code=code, role=first.role
    )
    return replace(
        whole, started=first.started, seconds=sum(r.seconds for r in rows), waived=all(r.waived for r in rows)
    )


def uncharged_incidents(result: Result) -> list[Incident]:
    """The node's deaths that no finding tells of."""
    charged = {(finding.role, finding.scenario) for finding in result.findings if finding.is_crash}
    return [incident for incident in result.incidents if (incident.role, incident.scenario) not in charged]


def tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


def node_tally(node: NodeResult) -> str:
    return tally(Counter(node.verdicts.values()))


def standard_name(result: Result, spec: str) -> str:
    return result.standards.get(spec) or (f"3GPP TS {spec}" if spec[:2].isdigit() and spec[2:3] == "." else spec)


def standard_url(result: Result, spec: str) -> str:
    """Of the edition that the result cites; empty for a user's own standard."""
    return url_of(result.standards.get(spec, ""))


def standards_run(result: Result) -> list[str]:
    return list(dict.fromkeys(r.spec for r in result.requirements if r.verdict not in SKIPPED))


def basis(requirement: RequirementResult) -> str:
    return f"'{requirement.level}', from {BASES.get(requirement.basis, requirement.basis)}"


def alerts(result: Result) -> list[str]:
    """What a reader must know before trusting anything else."""
    return partial_alerts(result) + other_alerts(result)


def partial_alerts(result: Result) -> list[str]:
    found = [self_test.NOTICE] if result.self_test else []
    found += [f"PARTIAL RUN: {result.partial}"] if not result.complete else []
    found += [f"PARTIAL RUN: only {', '.join(result.selection)} was selected."] if result.selection else []
    return unverified.alerts(result) + found


def other_alerts(result: Result) -> list[str]:
    return [str(incident) for incident in result.incidents] + [f"Baseline: {problem}." for problem in result.gate]


def identification(result: Result) -> list[tuple[str, str]]:
    node, is_capture = result.node, result.mode == "audit" and not result.is_served
    release = node.get("release")
    rows = [
        ("Capture" if is_capture else "Node", node.get("name")),
        ("Address", node.get("host")),
        ("Adapter", node.get("adapter")),
        ("Role", node.get("role")),
        ("Interface", str(node.get("interface", "")).capitalize()),
        ("Release", 99 if release == 3 else release),
        ("GTP versions", ", ".join(map(str, node.get("gtp_versions", [])))),
        ("Senders", len(result.nodes)),
        ("Suite", f"gtpspec {result.suite.get('version', '')}"),
        ("Suite build", build.described(result.suite)),
        ("Standards", "; ".join(result.standards[spec] for spec in standards_run(result) if spec in result.standards)),
        ("Time", result.started and f"{result.started}, for {result.seconds:g} s"),
        ("Messages judged", str(result.packets["judged"])),
    ]
    return [(label, str(value)) for label, value in rows if value]


def capabilities(result: Result) -> list[tuple[str, str]]:
    source = {"declared": "declared", "asked": "found by asking the node"}
    return [
        (name, f"{'yes' if c['supported'] else 'no'} ({source[c['source']]})")
        for name, c in sorted(result.capabilities.items())
    ]


def _rows(table: Mapping[str, object]) -> list[tuple[str, str]]:
    return [
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in table.items()
        if key not in ("capabilities", "report")  # each is shown on its own
    ]


def settings(result: Result) -> list[tuple[str, str]]:
    return _rows(result.settings)


def defaults(result: Result) -> list[tuple[str, str]]:
    return [(key, "not set" if text in ("", "[]", "{}") else text) for key, text in _rows(result.defaults)]


def report_details(result: Result) -> dict[str, str]:
    """The profile's `report` table: laboratory, vendor and so on."""
    table = result.settings.get("report")
    return dict(_rows(table)) if isinstance(table, dict) else {}


def particulars(result: Result) -> list[tuple[str, str]]:
    details = report_details(result)
    rows = [(label, details[key]) for key, label in REPORT_DETAILS.items() if key in details and key not in NOT_A_FIELD]
    return rows + remarks(details)


def remarks(details: Mapping[str, str]) -> list[tuple[str, str]]:
    """A row for each line."""
    lines = details.get("remarks", "").strip().expandtabs().splitlines()
    return [("" if number else REPORT_DETAILS["remarks"], line) for number, line in enumerate(lines)]


def captures(result: Result) -> list[tuple[str, str]]:
    rows = []
    for capture in result.captures:
        first, count = capture.get("first_frame", 1), capture.get("frames", 0)
        frames = f"frames {first} to {first + count - 1}" if count else "no frames"
        rows.append((str(capture.get("name", "")), f"{frames}, SHA-256 {capture.get('sha256') or 'unknown'}"))
    return rows


def unread(result: Result) -> str:
    reasons = "; ".join(f"{reason} ({count:,})" for reason, count in Counter(result.unread).most_common())
    return f"{counted(sum(result.unread.values()), 'frame')} not read: {reasons}." if result.unread else ""


def frame_list(finding: Finding) -> str:
    numbers = {*finding.frames, *(mark[0] for mark in finding.marks)}
    more = ", ..." if finding.count > len(finding.marks) > 0 else ""
    return f"frame{'s' if len(numbers) > 1 else ''} {number_ranges(numbers)}{more}" if numbers else ""


def account(finding: Finding) -> list[tuple[str, str]]:
    """A finding as labelled lines."""
    got = f"{finding.got} ({finding.detail})" if finding.detail else finding.got
    rows = [
        ("node", finding.node),
        ("role", finding.role),
        ("sent", finding.sent),
        ("expected", finding.expected),
        ("got", f"{got}   {frame_list(finding)}".rstrip()),
        ("count", counted(finding.count, "message") if not finding.scenario else ""),
        ("note", finding.intermittent and f"intermittent: {finding.intermittent}"),
        *(("shortest" if not index else "", step) for index, step in enumerate(finding.shortest)),
        ("again", finding.again),
    ]
    return [(label, text) for label, text in rows if text]


def account_text(finding: Finding) -> str:
    return "\n".join(f"{label:<9} {printable(text)}" for label, text in account(finding))


def markdown_text(value: object) -> str:
    """Numeric entities mean the same in every Markdown dialect, and start no markup, link or mention."""
    return _MARKUP.sub(lambda match: f"&#{ord(match[0])};", printable(value))


def title(messages: list[Message]) -> str:
    return " and ".join([message.summary() for message in messages])


def route(source: Endpoint, destination: Endpoint) -> str:
    return f"{show_endpoint(source)} to {show_endpoint(destination)}"


@dataclass
class Packet:
    """A frame as a report shows it."""

    frame: Frame
    marked: range

    @cached_property
    def messages(self) -> list[Message]:
        return PROTOCOLS.read(self.frame)[1]

    @cached_property
    def title(self) -> str:
        return title(self.messages)

    @property
    def route(self) -> str:
        return route(self.frame.source, self.frame.destination)

    @property
    def fields(self) -> list[Field]:
        found: list[Field] = []
        for message in self.messages:
            found += message.fields(self.frame.data)
            found += [Field(defect.offset, defect.size, "Defect", defect.text) for defect in message.defects]
        return found[:60]

    def touches(self, field: Field) -> bool:
        return field.offset < self.marked.stop and self.marked.start < field.offset + field.size

    def hex_rows(self, limit: int = 512) -> list[tuple[int, str, str, str]]:
        """Rows of 16 octets: the offset, then what lies before, inside and after the marked part."""
        data = self.frame.data
        rows: list[tuple[int, str, str, str]] = []
        for start in range(0, len(data), 16):
            low, high = (min(max(edge, start), start + 16) for edge in (self.marked.start, self.marked.stop))
            if start < limit or (low < high and len(rows) < limit // 8):
                before, inside, after = (
                    data[start:low].hex(" "),
                    data[low:high].hex(" "),
                    data[high : start + 16].hex(" "),
                )
                rows.append((start, f"{before} " if before else "", inside, f" {after}" if inside and after else after))
        return rows


def packets(finding: Finding, evidence: Evidence, limit: int = 8) -> list[Packet]:
    marks = {number: range(offset, offset + size) for number, offset, size in finding.marks}
    numbers = [number for number in finding.frames if number in evidence]
    if len(numbers) > limit:
        # The cause opens an exchange and the effect closes it, so a long one loses its middle.
        from_an_end = {number: min(place, len(numbers) - 1 - place) for place, number in enumerate(sorted(numbers))}
        numbers.sort(key=lambda number: (from_an_end[number] > 0, number not in marks, from_an_end[number]))
    numbers = sorted(numbers[:limit])
    return [Packet(evidence[number], marks.get(number, range(0))) for number in numbers]
