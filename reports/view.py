"""What every report says, worked out once."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple

from gtpspec.core.addresses import show_endpoint
from gtpspec.core.catalogue.model import BASES
from gtpspec.core.frame import Frame
from gtpspec.core.message import Field
from gtpspec.core.results.model import VERDICTS, Finding, NodeResult, RequirementResult, Result, strongest
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.text import counted, number_ranges, printable

DISCLAIMER = (
    "This is a test report. It records how the node behaved in the tests listed here, "
    "and is no certificate; gtpspec claims no accreditation."
)
Evidence = Mapping[int, Frame]  # as secrets.blanked gives it


class Clause(NamedTuple):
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


def tally(counts: Counter[str]) -> str:
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


def node_tally(node: NodeResult) -> str:
    return tally(Counter(node.verdicts.values()))


def standard_name(result: Result, spec: str) -> str:
    return result.standards.get(spec) or (f"3GPP TS {spec}" if spec[:2].isdigit() and spec[2:3] == "." else spec)


def basis(requirement: RequirementResult) -> str:
    return f"'{requirement.level}', from {BASES.get(requirement.basis, requirement.basis)}"


def alerts(result: Result) -> list[str]:
    """What a reader must know before trusting anything else."""
    return partial_alerts(result) + other_alerts(result)


def partial_alerts(result: Result) -> list[str]:
    found = [f"PARTIAL RUN: {result.partial}"] if not result.complete else []
    found += [f"PARTIAL RUN: only {', '.join(result.selection)} was selected."] if result.selection else []
    return found


def other_alerts(result: Result) -> list[str]:
    return [str(incident) for incident in result.incidents] + [f"Baseline: {problem}." for problem in result.gate]


def identification(result: Result) -> list[tuple[str, str]]:
    node, is_audit = result.node, result.mode == "audit"
    release = node.get("release")
    rows = [
        ("Capture" if is_audit else "Node", node.get("name")),
        ("Address", node.get("host")),
        ("Adapter", node.get("adapter")),
        ("Role", node.get("role")),
        ("Release", 99 if release == 3 else release),
        ("GTP versions", ", ".join(map(str, node.get("gtp_versions", [])))),
        ("Senders", len(result.nodes)),
        ("Suite", f"gtpspec {result.suite.get('version', '')}"),
        ("Standards", "; ".join(result.standards.values())),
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


def settings(result: Result) -> list[tuple[str, str]]:
    shown = {key: value for key, value in result.settings.items() if key != "capabilities"}
    return [
        (key, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for key, value in shown.items()
    ]


def frame_list(finding: Finding) -> str:
    numbers = {*finding.frames, *(mark[0] for mark in finding.marks)}
    more = ", ..." if finding.count > len(finding.marks) > 0 else ""
    return f"frame{'s' * (len(numbers) > 1)} {number_ranges(numbers)}{more}" if numbers else ""


def account(finding: Finding) -> list[tuple[str, str]]:
    """A finding as labelled lines."""
    got = f"{finding.got} ({finding.detail})" if finding.detail else finding.got
    rows = [
        ("node", finding.node),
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
    return re.sub(r"[\\`*_\[\]<>&|#!~$@]|:(?=\S)|(?<=www)\.", lambda match: f"&#{ord(match[0])};", printable(value))


@dataclass
class Packet:
    """A frame as a report shows it."""

    frame: Frame
    marked: range

    @property
    def title(self) -> str:
        return " and ".join(message.summary() for message in PROTOCOLS.read(self.frame)[1])

    @property
    def route(self) -> str:
        return f"{show_endpoint(self.frame.source)} to {show_endpoint(self.frame.destination)}"

    @property
    def fields(self) -> list[Field]:
        found: list[Field] = []
        for message in PROTOCOLS.read(self.frame)[1]:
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
                rows.append((start, before + " " * bool(before), inside, " " * bool(inside and after) + after))
        return rows


def packets(finding: Finding, evidence: Evidence, limit: int = 8) -> list[Packet]:
    marks = {number: range(offset, offset + size) for number, offset, size in finding.marks}
    numbers = [number for number in finding.frames if number in evidence]
    numbers = sorted(sorted(numbers, key=lambda number: number not in marks)[:limit])
    return [Packet(evidence[number], marks.get(number, range(0))) for number in numbers]
