"""Says, in the calls of replay.py, how to tell whether a finding's fault is still there.

A mended node may do whatever the Rule allows, so a check looks for what was wrong. Where the stored finding does not
pin that down, there is no check: a guess could accuse a sound node or clear a faulty one.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

from gtpspec.core.message import MessageClass, Span, walk
from gtpspec.core.results.model import Finding
from gtpspec.extract.reader import G_PDU
from gtpspec.extract.recording import NotReplayable, Recorded
from gtpspec.extract.templates import Templates

NOT_PINNED_DOWN = "what is wrong shows only in values that the node picks anew each time, or in comparing its messages"
_CAUSE = re.compile(r"\bcause (\d+)")
_LACK = re.compile(r"\b(no|none|without|not all)\b")
_PICKED_BY_NODE = re.compile("TEID|Flow Label|Address|PAA|Charging ID|Recovery|Time Stamp")


@dataclass
class Case:
    """A finding with its packets."""

    finding: Finding
    packets: Sequence[Recorded]
    trigger: Recorded  # the last of the tester's messages that the finding cites
    marked: Recorded | None
    templates: Templates

    @property
    def got(self) -> str:
        """Without the name of the message."""
        return self.finding.got.removeprefix(f"{self.marked.message.name}: " if self.marked else "")


def check_for(case: Case) -> list[str]:
    """The last lines of the script's `replay`."""
    finding, marked = case.finding, case.marked
    if finding.is_crash:
        return ["return peer.goes_down()"]
    if marked is None and (finding.is_absence or finding.got == "nothing"):
        return _silence(case)
    if marked is None or marked.is_ours:
        raise NotReplayable(NOT_PINNED_DOWN)
    message = marked.message
    is_owed = finding.expected.startswith(message.name)
    if is_owed and finding.got == message.summary() and message.cause is not None:
        return _wrong_cause(case, marked)
    if not is_owed and (finding.got in (message.summary(), message.name, "its delivery")):
        if _CAUSE.search(finding.expected):
            return _suspect(case, marked, f"got.cause == {message.cause}")
        return [f"return peer.find({like(case.templates, marked)}) is not None"]
    return _suspect(case, marked, _fault_in(case, marked, Span(*finding.marks[0][1:])))


def like(templates: Templates, packet: Recorded) -> str:
    """The arguments by which the script knows such a message."""
    seq, token = templates.seq_of(packet), packet.token.hex()
    return ", ".join([str(packet.packet.type), *[f"seq={seq!a}"] * bool(seq), *[f"holds={token!a}"] * bool(token)])


def _suspect(case: Case, marked: Recorded, condition: str) -> list[str]:
    accepted = "" if marked.packet.accepted is None else f", accepted={marked.packet.accepted}"
    return [f"got = peer.suspect({like(case.templates, marked)}{accepted})", f"return {condition}"]


def _named(text: str, table: Mapping[int, object]) -> list[int]:
    """The types that a text names, the longest name first."""
    found = []
    for kind, name in sorted(
        ((kind, str(getattr(row, "name", ""))) for kind, row in table.items()), key=lambda one: -len(one[1])
    ):
        text, count = re.subn(rf"(?<![\w-]){re.escape(name)}(?![\w-])", "", text)
        found += [kind] * bool(count)
    return found


def _right_causes(case: Case, response: Recorded) -> str:
    """Those that the finding lists. Where it wants an acceptance, any will do but the one that was wrong."""
    listed, acceptances = [int(cause) for cause in _CAUSE.findall(case.finding.expected)], response.packet.acceptances
    if acceptances[0] in listed and not (case.marked and case.marked.message.accepted):
        return f"[*{acceptances}, {', '.join(str(cause) for cause in listed if cause not in acceptances)}]"
    return str(listed)


def _wrong_cause(case: Case, marked: Recorded) -> list[str]:
    right = _right_causes(case, marked)
    if right == "[]":  # a rejection of any kind, or anything but this one
        right = f"range({marked.packet.acceptances.stop if marked.message.accepted else 1}, 256)"
    return [
        f"return peer.has_cause(peer.find({like(case.templates, marked)}), wrong={marked.message.cause}, right={right})"
    ]


def _silence(case: Case) -> list[str]:
    trigger, expected = case.trigger, case.finding.expected
    later = [one for one in case.packets if one.number > trigger.number]
    at_once = takewhile(lambda one: not one.is_ours, later)
    after = [*at_once, *(one for one in later if not one.is_ours and one.number in case.finding.frames)]
    is_choice = " or a" in expected and not expected.startswith(trigger.message.response_name)
    owed = [] if is_choice else _named(expected, getattr(trigger.message, "TYPES", {}))
    if trigger.is_a(MessageClass.TRAFFIC) and not owed and not is_choice:
        owed = [G_PDU]
    if not owed and re.search("packet|delivery", expected) and not is_choice:
        owed = [G_PDU]
    holds = trigger.token if G_PDU in owed and "reply" in expected else b""
    usual = sorted({one.packet.kind for one in after if not (holds and one.packet.type == G_PDU)})
    if any(one.packet.type in owed and one.packet.type != G_PDU for one in after):
        raise NotReplayable("it is one of several like messages that is missing")
    causes = _right_causes(case, trigger) if trigger.message.response_type in owed else "[]"
    token = f", holds={holds.hex()!a}" if holds else ""
    return [f"return peer.stays_silent(owed={owed}, usual={usual!a}, causes={causes}{token})"]


def _fault_in(case: Case, marked: Recorded, mark: Span) -> str:
    """A condition on `got` that holds for the marked packet."""
    if not mark.size and not marked.message.defects:
        return _wrong_route(case, marked)
    if mark in (marked.message.cause_span, marked.message.span("message type")):  # for want of a better place
        return _about_named_ie(case, marked)
    if mark == Span(2, 2):
        return "got.length_error != 0"
    packet, octets = marked.packet, range(mark.offset, mark.offset + mark.size)
    if "extension" in case.got or marked.message.defect("extension"):
        return f"got['flags'][0] & 4 and {_same(marked, 'extension headers')}"
    if element := next((one for one in walk(marked.message.ies) if one.span == mark), None):
        return _about_ie(case, marked, element.type, element.offset + element.size)
    field = next((name for name, span in packet.spans.items() if span.start in octets), "T-PDU")
    if field == "TEID":
        return _wrong_teid(case, marked)
    if field == "seq":
        return (
            "got['seq'] not in [one['seq'] for one in peer.sent if one.type + 1 == got.type]"
            if marked.is_a(MessageClass.RESPONSE) and not case.templates.seq_of(marked)
            else _cannot()
        )
    return _cannot() if field == "T-PDU" or field.startswith("IE") else _same(marked, field)


def _cannot() -> str:
    raise NotReplayable(NOT_PINNED_DOWN)


def _same(marked: Recorded, field: str) -> str:
    return f"got[{field!a}].hex() == {marked.packet[field].hex()!a}"


def _wrong_route(case: Case, marked: Recorded) -> str:
    if "source port" in case.got:
        return "got.source[1] != peer.trigger.to[1]"
    if "port" in case.got:
        return (
            f"got.to[1] != {'peer.trigger.source[1]' if marked.is_a(MessageClass.RESPONSE) else marked.protocol.port}"
        )
    if "address" in case.got and marked.frame.destination[0] != case.trigger.frame.source[0]:
        return "got.to[0] != peer.trigger.source[0]"
    if "address" in case.got and marked.frame.source[0] != case.trigger.frame.destination[0]:
        return "got.source[0] != peer.trigger.to[0]"
    return _cannot()


def _wrong_teid(case: Case, marked: Recorded) -> str:
    """0 or one of the tester's is the same in a replay. Any other need not be."""
    ours = (one.packet for one in case.packets if one.is_ours)
    known = {packet[field].hex() for packet in ours for field in packet.spans if " TEID" in field}
    known.add(bytes(len(marked.packet["TEID"])).hex())
    return (
        _same(marked, "TEID") if marked.packet["TEID"].hex() in known else f"got['TEID'].hex() not in {sorted(known)!a}"
    )


def _about_named_ie(case: Case, marked: Recorded) -> str:
    table = getattr(marked.message, "ELEMENTS", {})
    got = case.got.removeprefix(marked.message.name)
    kind = next(iter(_named(got.partition(" in the ")[0], table) or _named(case.finding.expected, table)), None)
    if kind is None or (table[kind].name == "Recovery" and not case.trigger.message.is_path_check):
        return _cannot()  # whether Recovery is due depends on what the node has told this peer before
    if _LACK.search(got):
        instance = re.search(r"instance (\d+)", got)
        which = (kind, int(instance[1])) if instance else (kind,)
        return f"got.count({', '.join(map(str, which))}) <= {marked.packet.count(*which)}"
    copies = [one for one in walk(marked.message.ies) if one.type == kind]
    if "another" not in got or len(copies) != 1:
        return _cannot()
    return _about_ie(case, marked, kind, copies[0].offset + copies[0].size)


def _about_ie(case: Case, marked: Recorded, kind: int, end: int) -> str:
    packet, expected = marked.packet, case.finding.expected
    name = getattr(marked.message, "ELEMENTS", {}).get(kind, ("",))[0]
    if name and expected == f"no {name}":
        return f"got.count({kind}) >= {packet.count(kind)}"
    fields = (
        field for field, span in packet.spans.items() if field.split()[:2] == ["IE", str(kind)] and span.stop == end
    )
    if (field := next(fields, None)) is None:
        return _cannot()
    if not _PICKED_BY_NODE.search(name) or not any(packet[field]):
        return f"got.count({kind}) > 0 and {_same(marked, field)}"
    if right := re.fullmatch(rf"{re.escape(name)} (\d+)", expected):
        return f"int.from_bytes(got[{field!a}], 'big') != {int(right[1])}"
    return _cannot()
