"""Says, in the calls of replay.py, how to tell whether a finding's fault is still there.

A mended node may do whatever the Rule allows, so a check looks for what was wrong. Where the stored finding does not
pin that down, there is no check: a guess could accuse a sound node or clear a faulty one.
"""

import re
from collections.abc import Mapping
from itertools import takewhile
from typing import Any

from gtpspec.core.message import IE, MessageClass, Span, walk
from gtpspec.extract.case import Case
from gtpspec.extract.reader import BEARER_CONTEXT, G_PDU
from gtpspec.extract.recording import NotReplayable, Recorded
from gtpspec.extract.templates import Templates

NOT_PINNED_DOWN = "what is wrong shows only in values that the node picks anew each time, or in comparing its messages"
_CAUSE = re.compile(r"\bcause (\d+)")
_LACK = re.compile(r"\b(no|without)\b")
_PICKED_BY_NODE = re.compile("TEID|Flow Label|Address|PAA|Charging ID|Recovery|Time Stamp")
_LENGTH = Span(2, 2)


def check_for(case: Case, templates: Templates) -> list[str]:
    """The last lines of the script's `replay`."""
    finding, marked = case.finding, case.marked
    if finding.is_crash:
        return ["return peer.goes_down()"]
    if marked is None and (finding.is_absence or finding.got == "nothing"):
        return [_silence(case)]
    if marked is None or marked.is_ours:
        raise NotReplayable(NOT_PINNED_DOWN)
    message, such = marked.message, like(templates, marked)
    is_all_wrong = finding.got in (message.summary(), message.name, "its delivery")
    if is_all_wrong and message.cause is not None and finding.expected.startswith(message.name):
        right = (
            _right_causes(case, marked) or f"range({marked.packet.acceptances.stop if message.accepted else 1}, 256)"
        )
        return [f"return peer.has_cause({like(templates, marked, False)}, wrong={message.cause}, right={right})"]
    if is_all_wrong and message.cause and not message.accepted and "an accepted" in finding.expected:
        right = str(marked.packet.acceptances)
        return [f"return peer.has_cause({like(templates, marked, False)}, wrong={message.cause}, right={right})"]
    if is_all_wrong and finding.expected.startswith("a ") and _owed_types(case) not in ([], [G_PDU]):
        return [_silence(case)]  # it has come in place of another message
    if is_all_wrong and not finding.expected.startswith(message.name) and not _CAUSE.search(finding.expected):
        is_passed_on = any(one.is_ours and one.is_a(MessageClass.RESPONSE) for one in case.recording.shown(finding))
        if message.accepted and is_passed_on:  # a rejection in its place is no fault
            return [f"got = peer.find({like(templates, marked, False)})", "return bool(got and got.accepted)"]
        return [f"return peer.still_sends({such})"]
    condition = (
        f"got.cause == {message.cause}" if is_all_wrong else _fault_in(case, marked, Span(*finding.marks[0][1:]))
    )
    return [f"got = peer.suspect({such})", f"return {condition}"]


def like(templates: Templates, packet: Recorded, with_acceptance: bool = True) -> str:
    """The arguments by which the script knows such a message."""
    accepted = packet.packet.accepted if with_acceptance else None
    keys = {"seq": templates.seq_of(packet) or None, "holds": packet.token.hex() or None, "accepted": accepted}
    return ", ".join([str(packet.packet.type), *(f"{key}={it!a}" for key, it in keys.items() if it is not None)])


def _named(text: str, table: Mapping[int, Any]) -> list[int]:
    """The types of message or IE that a text names, the longest name first."""
    found = []
    for kind, row in sorted(table.items(), key=lambda entry: -len(entry[1].name)):
        text, count = re.subn(rf"(?<![\w-]){re.escape(row.name)}(?![\w-])", "", text)
        found += [kind] * bool(count)
    return found


def _right_causes(case: Case, packet: Recorded) -> str:
    """Those that the finding lists, if any. Where the node did not accept and should have, any acceptance will do."""
    listed, acceptances = [int(cause) for cause in _CAUSE.findall(case.finding.expected)], packet.packet.acceptances
    if acceptances[0] in listed and not (case.marked and case.marked.message.accepted):
        return f"[{', '.join([f'*{acceptances}', *(str(cause) for cause in listed if cause not in acceptances)])}]"
    return str(listed) if listed else ""


def _owed_types(case: Case) -> list[int]:
    """Empty where any reaction will do."""
    trigger, expected = case.trigger, case.finding.expected
    if " or a" in expected and not expected.startswith(trigger.message.response_name):
        return []
    layouts = dict.fromkeys(type(one.message) for one in (trigger, *case.packets))
    named = next(filter(None, (_named(expected, getattr(layout, "TYPES", {})) for layout in layouts)), [])
    return named or [G_PDU] * bool(trigger.is_a(MessageClass.TRAFFIC) or re.search("packet|delivery", expected))


def _silence(case: Case) -> str:
    trigger, owed = case.trigger, _owed_types(case)
    later = [one for one in case.packets if one.number > trigger.number]
    came = [*takewhile(lambda one: not one.is_ours, later)]
    came += [one for one in later if not one.is_ours and one.number in case.finding.frames]
    if any(one.packet.type in owed and one.packet.type != G_PDU for one in came):
        raise NotReplayable("it is one of several like messages that is missing")
    token = trigger.token if G_PDU in owed and "reply" in case.finding.expected else b""
    usual = sorted({one.packet.kind for one in came if not (token and one.packet.type == G_PDU)})
    causes = _right_causes(case, trigger) if trigger.message.response_type in owed else ""
    more = [f"usual={usual!a}"] * bool(usual) + [f"causes={causes}"] * bool(causes)
    return f"return peer.stays_silent({', '.join([f'owed={owed}', *more, *[f'holds={token.hex()!a}'] * bool(token)])})"


def _fault_in(case: Case, marked: Recorded, mark: Span) -> str:
    """A condition on `got` that holds for the marked packet."""
    message = marked.message
    if not mark.size:
        return _wrong_route(case, marked)
    if mark in (message.cause_span, message.span("message type")):  # the mark for want of a better place
        return _about_named_ie(case, marked)
    if mark == _LENGTH:
        return "got.length_error != 0"
    if "extension" in case.got or message.defect("extension"):
        return f"got['flags'][0] & 4 > 0 and {_same(marked, 'extension headers')}"
    if element := next((one for one in walk(message.ies) if one.span == mark), None):
        return _about_ie(case, marked, element)
    fields = (name for name, span in marked.packet.spans.items() if span.start <= mark.offset < span.stop)
    field = next(fields, "T-PDU")
    if field == "TEID":
        return _wrong_teid(case, marked)
    if field == "seq" and marked.is_a(MessageClass.RESPONSE) and not marked.answers(case.trigger):
        return "got['seq'] != peer.trigger['seq']"
    if field in ("seq", "T-PDU") or field.startswith("IE"):
        raise NotReplayable(NOT_PINNED_DOWN)
    return _same(marked, field)


def _same(marked: Recorded, field: str) -> str:
    return f"got[{field!a}].hex() == {marked.packet[field].hex()!a}"


def _wrong_route(case: Case, marked: Recorded) -> str:
    got, asked = marked.frame, case.trigger.frame
    is_response = marked.is_a(MessageClass.RESPONSE)
    if "source port" in case.got and got.source[1] != asked.destination[1]:
        return "got.source[1] != peer.trigger.to[1]"
    if "port" in case.got and is_response and got.destination[1] != asked.source[1]:
        return "got.to[1] != peer.trigger.source[1]"
    if "port" in case.got and not is_response and got.destination[1] != marked.protocol.port:
        return f"got.to[1] != {marked.protocol.port}"
    is_reply = is_response or marked.is_a(MessageClass.NOTICE) or marked.is_a(MessageClass.REPORT)
    if "address" in case.got and is_reply and got.destination[0] != asked.source[0]:
        return "got.to[0] != peer.trigger.source[0]"
    if "address" in case.got and is_reply and got.source[0] != asked.destination[0]:
        return "got.source[0] != peer.trigger.to[0]"
    raise NotReplayable(NOT_PINNED_DOWN)


def _wrong_teid(case: Case, marked: Recorded) -> str:
    """0 or one of the tester's is the same in a replay. Any other need not be."""
    teid, ours = marked.packet["TEID"], (one.packet for one in case.packets if one.is_ours)
    known = {bytes(len(teid)).hex(), *(one[field].hex() for one in ours for field in one.spans if " TEID" in field)}
    return _same(marked, "TEID") if teid.hex() in known else f"got['TEID'].hex() not in {sorted(known)!a}"


def _about_named_ie(case: Case, marked: Recorded) -> str:
    table, packet = getattr(marked.message, "ELEMENTS", {}), marked.packet
    got, _, group = case.got.removeprefix(marked.message.name).partition(" in the ")
    kind = next(iter(_named(got, table)), None)
    # Whether Recovery is due depends on what the node has told this peer before.
    if kind is None or (table[kind].name == "Recovery" and not case.trigger.message.is_path_check):
        raise NotReplayable(NOT_PINNED_DOWN)
    if _LACK.search(got):
        which = (kind, *map(int, re.findall(r"instance (\d+)", got)[:1]))
        lack = f"got.count({', '.join(map(str, which))}) <= {packet.count(*which)}"
        groups = packet.count(BEARER_CONTEXT) if "Bearer Context" in case.finding.expected + group else 0
        return f"{lack} and got.count({BEARER_CONTEXT}) >= {groups}" if groups and kind != BEARER_CONTEXT else lack
    copies = [one for one in walk(marked.message.ies) if one.type == kind]
    if "another" not in got or len(copies) != 1:
        raise NotReplayable(NOT_PINNED_DOWN)
    return _about_ie(case, marked, copies[0])


def _about_ie(case: Case, marked: Recorded, element: IE) -> str:
    packet, expected, kind = marked.packet, case.finding.expected, element.type
    name = getattr(marked.message, "ELEMENTS", {}).get(kind, ("",))[0]
    if name and expected == f"no {name}":
        return f"got.count({kind}) >= {packet.count(kind)}"
    of_its_type = (field for field in packet.spans if field.split()[:2] == ["IE", str(kind)])
    field = next((one for one in of_its_type if packet.spans[one].stop == element.offset + element.size), "")
    if field and expected == f"{name} 0":
        return f"any(got[{field!a}])"
    is_picked = _PICKED_BY_NODE.search(name) and any(element.value)
    is_about_place = marked.message.defect("order") or element.children is not None
    if not field or is_picked or is_about_place:
        raise NotReplayable(NOT_PINNED_DOWN)
    return f"{field!a} in got.spans and {_same(marked, field)}"
