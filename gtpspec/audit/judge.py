"""From a capture to a result, node by node."""

import shlex
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from gtpspec.audit import account
from gtpspec.audit.monitor import CaptureMonitor
from gtpspec.audit.peers import Peers
from gtpspec.capture.read import Capture
from gtpspec.config.peers import Directory
from gtpspec.config.settings import LATEST_RELEASE
from gtpspec.core.catalogue.model import Catalogue, Requirement
from gtpspec.core.frame import NO_TIME, Frame
from gtpspec.core.monitor import EXAMPLES
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results import verdicts
from gtpspec.core.results.model import Finding, NodeResult, Result
from gtpspec.core.transactions import ANSWER_SECONDS, Transactions
from gtpspec.errors import UsageError
from gtpspec.protocols.gtpprime.overheard import OverheardProtocols
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.text import counted

PROGRESS_EVERY = 4096
COUNTED = ("judged", "gtpv0", "gtpv1", "gtpv2", "gtp-prime", "other", "cut")
NEEDS_TIME = "not seen, or not without a time: Simple Packet Blocks have none to measure or to pair messages by"


@dataclass(frozen=True)
class Audit:
    """What the user has asked to be judged."""

    capture: str
    release: int = LATEST_RELEASE
    ports: Sequence[int] = ()
    mask: bool = False
    clauses: Sequence[str] = ()
    further: Sequence[str] = ()  # files that are judged as one with `capture`
    again_out: str = "gtpspec-again"  # not the folder of this audit's own report
    profile: str = ""
    peers: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # from the profile

    def again(self, requirement: str) -> str:
        flags = ["--profile", self.profile] if self.profile else []
        if self.profile or self.release != LATEST_RELEASE:
            flags += ["--release", str(self.release)]
        if self.mask:
            flags.append("--mask")
        if self.ports:
            flags += ["--ports", ",".join(map(str, self.ports))]
        return shlex.join(
            ["gtpspec", "audit", "--out", self.again_out, *flags, self.capture, *self.further, requirement]
        )


def judge(
    audit: Audit, catalogue: Catalogue, on_progress: Callable[[int, float | None], None] = lambda frames, fraction: None
) -> tuple[Result, list[Frame]]:
    """The result, and the frames that its findings cite."""
    started, selected = time.time(), catalogue.select(audit.clauses)
    ports = {*audit.ports, *(protocol.port for protocol in PROTOCOLS.all if protocol.counted_as)}
    capture = Capture(audit.capture, *audit.further, ports=ports)
    monitor, peers, interrupted = CaptureMonitor(audit.ports), Peers(), False
    try:
        _overhear(capture, ports, monitor, peers, on_progress)
    except KeyboardInterrupt:
        interrupted = True
    monitor.finish(PROTOCOLS.all)
    unknown_links = capture.datagrams.unknown_links
    if capture.count and unknown_links.total() == capture.count:
        raise UsageError(f"{capture.name}: link type {min(unknown_links)} is not supported; see docs/audit.md")
    nothing_missing = len(capture.files) == 1 and capture.files[0].records.vouched == capture.count
    result = verdicts_on(monitor, audit, catalogue, selected, started, nothing_missing)
    directory, senders = Directory(audit.peers), monitor.nodes
    result.peers = [replace(peer, **directory.details(peer.address)) for peer in peers.results(senders)]
    _describe(result, audit, capture, monitor, interrupted)
    return result, cited_frames(result, audit, monitor)


def verdicts_on(
    monitor: CaptureMonitor,
    audit: Audit,
    catalogue: Catalogue,
    selected: set[str],
    started: float,
    nothing_missing: bool = False,
) -> Result:
    """What the monitor has tallied, by requirement and by node."""
    result = verdicts.new_result("audit", started)
    directory = Directory(audit.peers)
    nodes = {
        name: NodeResult(name, tally.packets, {}, **directory.details(name)) for name, tally in monitor.nodes.items()
    }
    releases = {node.release or audit.release for node in nodes.values()} or {audit.release}
    for requirement in catalogue.requirements.values():
        if excluded := _exclusion(requirement, releases, selected):
            result.requirements.append(verdicts.requirement_result(requirement, excluded))
        else:
            _judge_requirement(requirement, audit, monitor, nodes, nothing_missing, result)
    result.nodes = list(nodes.values())
    return result


def _overhear(
    capture: Capture,
    ports: set[int],
    monitor: CaptureMonitor,
    peers: Peers,
    on_progress: Callable[[int, float | None], None],
) -> None:
    transactions, now = Transactions(OverheardProtocols(PROTOCOLS)), NO_TIME
    try:
        for file, frames in capture.by_file():
            monitor.all_is_ours = file.records.is_evidence
            if file.overlaps:  # time runs backwards here, so the open requests are yet to be sent
                transactions = Transactions(transactions.protocols)
            if file.overlaps or file.start - now > ANSWER_SECONDS:
                peers.end_of_capture(now)
            for count, frame in enumerate(frames):
                now = frame.time
                if not count % PROGRESS_EVERY:
                    on_progress(frame.number, capture.fraction_read())
                if monitor.all_is_ours or frame.source[1] in ports or frame.destination[1] in ports:
                    for packet in transactions.overhear(frame):
                        peers.feed(packet)
                        monitor.feed(packet)
                else:
                    monitor.counts["other ports"] += 1
    finally:  # an interrupted audit is reported too
        peers.end_of_capture(now)


def _exclusion(requirement: Requirement, releases: set[int], selected: set[str]) -> Reason | None:
    outside = [verdicts.outside_release(requirement.scope, release) for release in sorted(releases)]
    if all(outside):
        return outside[0]
    if requirement.id not in selected:
        return verdicts.DESELECTED
    if not requirement.is_testable:
        return verdicts.not_observable(requirement)
    return None if requirement.id in PROTOCOLS.coded_requirements() else Reason(Code.NEEDS_LIVE_RUN, "needs a live run")


def _judge_requirement(
    requirement: Requirement,
    audit: Audit,
    monitor: CaptureMonitor,
    nodes: dict[str, NodeResult],
    nothing_missing: bool,
    result: Result,
) -> None:
    packets = 0
    for name, tally in monitor.nodes.items():
        if verdicts.outside_release(requirement.scope, nodes[name].release or audit.release):
            continue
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
    why_not = NEEDS_TIME if requirement.id in monitor.met_without_time else "not seen in the capture"
    reason = Reason(Code.PASSED) if seen else Reason(Code.NOT_PROVOKED, why_not)
    findings = [finding for finding in result.findings if finding.requirement == requirement.id]
    result.requirements.append(verdicts.requirement_result(requirement, reason, findings, packets))


def _describe(result: Result, audit: Audit, capture: Capture, monitor: CaptureMonitor, interrupted: bool) -> None:
    counts = monitor.counts
    result.node = {"name": capture.name, "release": audit.release}
    result.settings = {"release": audit.release, "ports": list(audit.ports), "mask": audit.mask}
    result.selection = list(audit.clauses)
    result.packets = {key: counts[key] for key in COUNTED} | {"frames": capture.count}
    result.captures, result.unread = account.files(capture), capture.unread()
    if interrupted:
        result.partial = f"the audit was interrupted at frame {capture.count}"
    elif damage := account.damage(capture):
        result.partial = damage
    elif not counts["judged"]:
        frames = counted(capture.count, "frame")
        result.partial = f"{capture.name} holds no GTP in its {frames}; for other ports give --ports"
    result.complete = not result.partial
    result.notes = account.notes(capture, monitor)
    if len(capture.files) > 1:
        for finding in result.findings:
            finding.detail = "; ".join(filter(None, [finding.detail, account.places(capture, finding.frames)]))


def cited_frames(result: Result, audit: Audit, monitor: CaptureMonitor) -> list[Frame]:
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
