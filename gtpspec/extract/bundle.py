"""Picks a finding out of a result folder, and makes its files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gtpspec.capture.read import Capture
from gtpspec.capture.write import pcapng
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.frame import Frame
from gtpspec.core.results import roles
from gtpspec.core.results.model import Finding, Result
from gtpspec.errors import UsageError
from gtpspec.extract import script, ticket
from gtpspec.extract.recording import NotReplayable, Recording
from gtpspec.reports import node_files, secrets, store
from gtpspec.text import nearest

TICKET, CAPTURE, SCRIPT = "finding.md", "finding.pcapng", "replay.py"


@dataclass
class Bundle:
    """What goes to the maintainer."""

    finding: Finding
    files: dict[str, bytes]
    obstacle: str  # why there is no script, if there is none
    others: list[Finding]  # that the ID names too


def make(folder: Path, name: str, role: str, catalogue: Catalogue) -> Bundle:
    """Of a requirement's findings, it takes the gravest that can be replayed."""
    whole = store.load(folder)
    result, findings = _findings(whole, name, role)
    recording = Recording(result, _evidence(folder, whole, result))
    finding, code, obstacle = findings[0], "", ""
    for one in findings:
        scenario = catalogue.scenarios.get(recording.label(one))
        try:
            finding, code, obstacle = one, script.render(recording, one, scenario.scope if scenario else None), ""
            break
        except NotReplayable as reason:
            obstacle = obstacle or str(reason)
    frames = [one.frame for one in recording.attempt(finding)]
    kept = node_files.load(folder, roles.role_of(result), frames[0].time) if frames else {}
    files = {file: text.encode(errors="replace") for file, text in kept.items()}
    files[TICKET] = ticket.render(recording, finding, list(kept), obstacle).encode()
    files[CAPTURE] = pcapng([replace(frame, prompted=False) for frame in frames])
    files.pop(SCRIPT, None)
    if code:
        files[SCRIPT] = code.encode()
    return Bundle(finding, files, obstacle, [one for one in findings if one is not finding])


def _findings(whole: Result, name: str, role: str) -> tuple[Result, list[Finding]]:
    parts = [part for part in roles.split(whole) if role in ("", roles.role_of(part))]
    if not parts:
        raise UsageError(f"--role: this result has no role '{role}'")
    found = []
    for part in parts:
        ranked = (one for findings in part.findings_by_requirement().values() for one in findings)
        if findings := [one for one in ranked if name and name in (one.requirement, one.scenario)]:
            found.append((part, findings))
    if found[1:]:
        raise UsageError(f"{name} has findings for {' and '.join(roles.role_of(p) for p, _ in found)}: give --role")
    if found:
        return found[0]
    for part in parts:
        for entry in [*part.requirements, *part.scenarios]:
            if getattr(entry, "id", "") == name:
                raise UsageError(f"{name} has no finding to extract: its verdict is {getattr(entry, 'verdict', '')}")
    names = {one for part in parts for finding in part.findings for one in (finding.requirement, finding.scenario)}
    raise UsageError(f"this result has no finding '{name}'; {nearest(name, names - {''})}")


def _evidence(folder: Path, whole: Result, part: Result) -> Sequence[Frame]:
    """That of one role, with its passwords blanked."""
    frames = list(Capture(str(folder / store.EVIDENCE)))
    for frame, number in zip(frames, whole.evidence_frames, strict=False):
        frame.number = number
    if whole.roles:
        cited = [*(n for one in part.scenarios for n in one.frames), *(n for one in part.findings for n in one.frames)]
        frames = frames[min(cited, default=1) - 1 : max(cited, default=0)]
    return list(secrets.blanked(frames).values())
