"""Judges the peers of a served node as an audit would, while their packets come."""

import time
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from gtpspec.audit import judge
from gtpspec.audit.monitor import CaptureMonitor
from gtpspec.config.settings import Settings
from gtpspec.core.addresses import Endpoint
from gtpspec.core.catalogue.load import load
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.protocol import Protocol
from gtpspec.core.results import baseline, gate
from gtpspec.core.results.model import Result
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.reports import conclusion, folder, store
from gtpspec.runner.again import folder_beside
from gtpspec.text import counted

# The evidence has the first frames up to these limits, and after them only those that a finding cites.
FRAMES_KEPT = 5000
OCTETS_KEPT = 4 << 20


class PeerMonitor(CaptureMonitor):
    """The node's own packets tell what the peer's have to fit, and are not judged."""

    def __init__(self, own_ports: Collection[Endpoint]) -> None:
        super().__init__()
        self._own_ports = own_ports
        self.all_is_ours = True

    def finish(self, protocols: Iterable[Protocol]) -> None:
        super().finish(protocols)
        for address, _ in self._own_ports:  # the summing up has credited the node with its Echo Responses
            if address in self.nodes and not self.nodes[address].packets:
                del self.nodes[address]

    def _judge(self, packet: Packet, seen: object, charges: set[str] | None) -> None:
        if packet.frame.source not in self._own_ports:
            super()._judge(packet, seen, charges)


class PeerVerdict:
    """Raises UsageError at once for a folder or a baseline that would fail at the end."""

    def __init__(self, settings: Settings, own_ports: Collection[Endpoint]) -> None:
        self._settings, self._out, self._catalogue = settings, Path(settings.out), load()
        requirements = self._catalogue.requirements
        self._waivers = baseline.read(Path(settings.baseline), requirements) if settings.baseline else []
        self._checked = folder.check(self._out)
        self._started = time.time()
        self._monitor = PeerMonitor(own_ports)
        self._first_frames: dict[int, Frame] = {}
        self._frames = self._octets = 0

    def note(self, packet: Packet) -> None:
        frame = packet.frame
        self._frames, self._octets = frame.number, self._octets + frame.size
        if self._frames <= FRAMES_KEPT and self._octets <= OCTETS_KEPT:
            self._first_frames[frame.number] = frame
        self._monitor.feed(packet)

    def conclude(self) -> tuple[Result, list[Frame]]:
        """The result, and its evidence."""
        settings, monitor = self._settings, self._monitor
        monitor.finish(PROTOCOLS.all)
        evidence_file, again_out = str(self._out / store.EVIDENCE), folder_beside(self._out)
        audit = judge.Audit(evidence_file, settings.release, again_out=again_out, peers=settings.peers)
        result = judge.verdicts_on(monitor, audit, self._catalogue, self._catalogue.select(()), self._started)
        cited = {frame.number: frame for frame in judge.cited_frames(result, audit, monitor)}
        evidence = [replace(frame, comment="") for _, frame in sorted((cited | self._first_frames).items())]
        result.evidence_frames = [frame.number for frame in evidence]
        self._describe(result, len(evidence))
        gate.conclude(result, self._waivers, settings.strict)
        conclusion.add_to(result, settings.strict)
        return result, evidence

    def publish(self, result: Result, evidence: list[Frame]) -> str:
        return str(folder.publish(self._out, result, evidence, checked=self._checked))

    def _describe(self, result: Result, frames_kept: int) -> None:
        settings, counts = self._settings, self._monitor.counts
        name = f"the peers of gtpspec's {settings.role}"
        result.node = {"name": name, "served": settings.role, "release": settings.release}
        result.settings = {"release": settings.release}
        result.settings |= settings.recorded("baseline", "strict", "report")
        result.packets = {key: counts[key] for key in judge.COUNTED} | {"frames": self._frames}
        result.partial = "" if counts["judged"] else "no peer has sent a GTP message"
        result.complete = not result.partial
        result.notes = ["The capture is all that `gtpspec serve` received and sent. Only what it received is judged."]
        if frames_kept < self._frames:
            result.notes.append(f"Of {counted(self._frames, 'frame')}, the evidence has the first and the cited ones.")
        if strangers := counts["other"]:
            result.notes.append(f"Not judged: {counted(strangers, 'datagram')} without GTP.")
