"""From a capture to a result, node by node."""

import shlex
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gtpspec.capture.read import Capture
from gtpspec.config.settings import LATEST_RELEASE
from gtpspec.core.catalogue.model import Catalogue, Requirement
from gtpspec.core.frame import Frame
from gtpspec.core.monitor import EXAMPLES, NODE_LIMIT, OTHER_NODES, Monitor
from gtpspec.core.results import verdicts
from gtpspec.core.results.model import Finding, NodeResult, Result, strongest
from gtpspec.core.transactions import Transactions
from gtpspec.errors import UsageError
from gtpspec.protocols.registry import CODED_REQUIREMENTS, PROTOCOLS
from gtpspec.text import counted

PROGRESS_EVERY = 4096
COUNTED = ("judged", "gtpv0", "gtpv1", "gtpv2", "gtp-prime", "other", "cut")


@dataclass(frozen=True)
class Audit:
    capture: str
    release: int = LATEST_RELEASE
    ports: Sequence[int] = ()
    mask: bool = False
    clauses: Sequence[str] = ()

    def again(self, requirement: str) -> str:
        flags = ["--release", str(self.release)] * (self.release != LATEST_RELEASE) + ["--mask"] * self.mask
        flags += ["--ports", ",".join(map(str, self.ports))] * bool(self.ports)
        return shlex.join(["gtpspec", "audit", *flags, self.capture, requirement])


def judge(
    audit: Audit, catalogue: Catalogue, on_progress: Callable[[int, float | None], None] = lambda frames, fraction: None
) -> tuple[Result, list[Frame]]:
    """The result, and the frames that its findings cite."""
    started, selected = time.time(), catalogue.select(audit.clauses)
    capture, monitor, interrupted = Capture(audit.capture), Monitor(audit=True, moved_ports=audit.ports), False
    transactions = Transactions(PROTOCOLS)
    ports = {*audit.ports, *(protocol.port for protocol in PROTOCOLS.all if protocol.counted_as)}
    try:
        for count, frame in enumerate(capture):
            if not count % PROGRESS_EVERY:
                monitor.all_is_ours = capture.records.is_evidence
                on_progress(frame.number, capture.records.fraction_read())
            if monitor.all_is_ours or frame.source[1] in ports or frame.destination[1] in ports:
                for packet in transactions.overhear(frame):
                    monitor.feed(packet)
    except KeyboardInterrupt:
        interrupted = True
    monitor.finish(PROTOCOLS.all)
    if capture.records.count and capture.unknown_links.total() == capture.records.count:
        raise UsageError(
            f"{capture.records.name}: link type {min(capture.unknown_links)} is not supported; see docs/audit.md"
        )
    result = verdicts.new_result("audit", started)
    nodes = {name: NodeResult(name, tally.packets, {}) for name, tally in monitor.nodes.items()}
    nothing_missing = capture.records.vouched == capture.records.count
    for requirement in catalogue.requirements.values():
        if excluded := _exclusion(requirement, audit, selected):
            result.requirements.append(verdicts.requirement_result(requirement, *excluded))
        else:
            _judge_requirement(requirement, audit, monitor, nodes, nothing_missing, result)
    result.nodes = list(nodes.values())
    _describe(result, audit, capture, monitor, interrupted)
    return result, _cited(result, audit, monitor)


def _exclusion(requirement: Requirement, audit: Audit, selected: set[str]) -> verdicts.Exclusion | None:
    if excluded := verdicts.outside_release(requirement.scope, audit.release):
        return excluded
    if requirement.id not in selected:
        return verdicts.DESELECTED
    if not requirement.is_testable:
        return "not-tested", f"not observable: {requirement.description}"
    return None if requirement.id in CODED_REQUIREMENTS else ("not-tested", "needs a live run")


def _judge_requirement(
    requirement: Requirement,
    audit: Audit,
    monitor: Monitor,
    nodes: dict[str, NodeResult],
    nothing_missing: bool,
    result: Result,
) -> None:
    packets = 0
    for name, tally in monitor.nodes.items():
        breaches, kept = tally.breaches.get(requirement.id), tally.kept.get(requirement.id, 0)
        packets += kept + (breaches.count if breaches else 0)
        if breaches:
            finding = verdicts.sender_finding(
                requirement, breaches, nothing_missing, lambda _: audit.again(requirement.id), name
            )
            result.findings.append(finding)
            nodes[name].verdicts[requirement.id] = finding.verdict
        elif kept:
            nodes[name].verdicts[requirement.id] = "pass"
    seen = [node.verdicts[requirement.id] for node in nodes.values() if requirement.id in node.verdicts]
    verdict, reason = (strongest(seen), "") if seen else ("not-tested", "not seen in the capture")
    result.requirements.append(verdicts.requirement_result(requirement, verdict, reason, packets))


def _describe(result: Result, audit: Audit, capture: Capture, monitor: Monitor, interrupted: bool) -> None:
    counts, records = monitor.counts, capture.records
    result.node = {"name": records.name, "release": audit.release}
    result.settings = {"release": audit.release, "ports": list(audit.ports), "mask": audit.mask}
    result.selection = list(audit.clauses)
    result.packets = {key: counts[key] for key in COUNTED} | {"frames": records.count}
    if interrupted:
        result.partial = f"the audit was interrupted at frame {records.count}"
    elif not counts["judged"]:
        frames = counted(records.count, "frame")
        result.partial = f"{records.name} holds no GTP in its {frames}; for other ports give --ports"
    result.complete = not result.partial
    strangers = f"{counts['gtp-prime']} GTP' and {counts['other']} other datagrams"
    incomplete = capture.fragments.incomplete
    notes = {
        f"Warning: {records.damage}; it is judged as far as it goes.": records.damage,
        f"Not judged: {strangers} on GTP ports.": counts["gtp-prime"] + counts["other"],
        f"The snap length cut {counted(counts['cut'], 'message')}, judged only as far as captured.": counts["cut"],
        f"{counted(incomplete, 'fragmented datagram')} never came whole.": incomplete,
        f"{counted(capture.unknown_links.total(), 'frame')} had an unsupported link type.": capture.unknown_links,
        f"Senders after the first {NODE_LIMIT} are judged together, as '{OTHER_NODES}'.": OTHER_NODES in monitor.nodes,
    }
    result.notes = [note for note, applies in notes.items() if applies]


def _cited(result: Result, audit: Audit, monitor: Monitor) -> list[Frame]:
    cited: dict[int, Frame] = {}

    def wanted(finding: Finding) -> set[int]:
        return {*finding.frames, *(mark[0] for mark in finding.marks[:EXAMPLES])}

    for finding in result.findings:
        numbers = wanted(finding)
        for example in monitor.nodes[finding.node].breaches[finding.requirement].examples:
            cited |= {frame.number: frame for frame in (example.frame, *example.related) if frame.number in numbers}
    result.evidence_frames = sorted(cited)
    frames = (masked(cited[number]) if audit.mask else cited[number] for number in result.evidence_frames)
    return [replace(frame, comment=f"frame {frame.number} of the capture") for frame in frames]


def masked(frame: Frame) -> Frame:
    return replace(frame, data=PROTOCOLS.owner(frame).mask(frame.data))
