"""Says what an audit has read, and what it has not."""

from collections.abc import Sequence
from typing import Any

from gtpspec.audit.monitor import NODE_LIMIT, OTHER_NODES, CaptureMonitor
from gtpspec.capture.read import Capture
from gtpspec.capture.records import Records
from gtpspec.core.results.model import Result
from gtpspec.text import counted

NAMES_SHOWN = 3


def files(capture: Capture) -> list[dict[str, Any]]:
    return [_entry(file.records, file.first_frame) for file in capture.begun]


def _entry(records: Records, first_frame: int) -> dict[str, Any]:
    entry = {"name": records.name, "sha256": records.sha256, "first_frame": first_frame, "frames": records.count}
    if records.damage:
        entry |= {"damage": records.damage, "unread_octets": records.octets_unread}
    return entry | {"is_cut": True} if records.is_cut else entry


def damage(capture: Capture) -> str:
    """Why the audit is not complete, and how much it lacks. Empty if every file was read to its end."""
    return _some([_on_damage(file.records) for file in capture.begun if file.records.damage])


def _on_damage(records: Records) -> str:
    where, unread = f"{records.name} is damaged after frame {records.count:,} ({records.damage})", records.octets_unread
    if unread is None:
        return f"{where}, so all that follows is unread, and its size unknown"
    size = records.octets_read + unread
    return f"{where}, so {unread:,} of its {size:,} octets ({unread / size:.0%}) are unread"


def places(capture: Capture, frames: Sequence[int]) -> str:
    """Where to find frames of the whole capture in its files."""
    return ", ".join(
        f"frame {number} is frame {number - file.first_frame + 1} of {file.records.name}"
        for number in frames
        for file in capture.begun
        if 0 <= number - file.first_frame < file.records.count
    )


def reservation(result: Result) -> str:
    """What the conclusion must add, since a verdict says nothing of these frames."""
    unread = sum(result.unread.values())
    text = f" {counted(unread, 'frame')} that could hold GTP went unread." if unread else ""
    is_damaged = any("damage" in entry for entry in result.captures)
    return f"{text} The capture is damaged, and was not read to its end." if is_damaged else text


def notes(capture: Capture, monitor: CaptureMonitor) -> list[str]:
    cut = [file.records for file in capture.begun if file.records.is_cut]
    warnings = [f"Warning: {r.name} is cut short after frame {r.count}; it is judged as far as it goes." for r in cut]
    warnings += [f"Warning: {_on_damage(file.records)}." for file in capture.begun if file.records.damage]
    return [*warnings, _unread(capture), *_on_files(capture), *_on_messages(capture, monitor)]


def _unread(capture: Capture) -> str:
    unread, datagrams = capture.unread(), capture.datagrams
    share = f"{sum(unread.values()):,} of {counted(capture.count, 'frame')}"
    if damage(capture):
        share += " outside the damaged part"
    if not unread:
        return f"Not read: {share}."
    reasons = []
    for reason, count in unread.items():
        first = [f"first in frame {datagrams.first_unread[reason]}"] if reason in datagrams.first_unread else []
        details = ", ".join([*datagrams.examples.get(reason, []), *first])
        reasons.append(f"{reason}: {count:,}" + (f" ({details})" if details else ""))
    return f"Warning: {share} went unread and could hold GTP. Why: {'; '.join(reasons)}."


def _on_files(capture: Capture) -> list[str]:
    empty = [file.records.name for file in capture.begun if file.records.is_empty]
    overlaps = [f"{file.records.name} starts before {file.overlaps} ends" for file in capture.begun if file.overlaps]
    texts = {
        f"Warning: {_some(overlaps)}. Messages are not paired between such files; join them with mergecap.": overlaps,
        f"Given more than once, and judged once: {_some(capture.repeated)}.": capture.repeated,
        f"Empty: {_some(empty)}.": empty,
    }
    return [text for text, applies in texts.items() if applies]


def _on_messages(capture: Capture, monitor: CaptureMonitor) -> list[str]:
    counts, not_udp = monitor.counts, capture.datagrams.not_udp
    others = f"{counted(counts['other ports'], 'UDP datagram')} on other ports and {counted(not_udp, 'frame')}"
    untimed = (
        f"Warning: {counted(counts['untimed'], 'message')} came with no time, as in Simple Packet Blocks. For these,"
        " rules on timing are not tested, responses are not paired with requests, and copies count separately."
    )
    texts = {
        untimed: counts["untimed"],
        f"Other traffic: {others} without UDP.": counts["other ports"] + not_udp,
        f"Not judged: {counted(counts['other'], 'other datagram')} on GTP ports.": counts["other"],
        f"The snap length cut {counted(counts['cut'], 'message')}, judged only as far as captured.": counts["cut"],
        f"Senders after the first {NODE_LIMIT} are judged together, as '{OTHER_NODES}'.": OTHER_NODES in monitor.nodes,
    }
    return [text for text, applies in texts.items() if applies]


def _some(names: Sequence[str]) -> str:
    more = len(names) - NAMES_SHOWN
    return ", ".join(names[:NAMES_SHOWN]) + (f" and {more} more" if more > 0 else "")
