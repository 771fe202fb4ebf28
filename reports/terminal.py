"""The summary on the terminal: the findings by likely cause, then what was tested and the conclusion."""

import os
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TextIO

from gtpspec.core.catalogue.model import selects
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import SKIPPED, Finding, NodeResult, PeerResult, RequirementResult, Result
from gtpspec.lost_terminal import mute_lost_terminal
from gtpspec.reports import peers, view
from gtpspec.text import counted, printable

LINE_LIMIT = 120
_PEERS_AT_MOST, _FAILURES_AT_MOST = 5, 4
_BLOCKS_AT_LEAST = 3  # however many groups want a line
_COLOURS = {"CRASH": 31, "FAIL": 31, "WARN": 33, "INCONCLUSIVE": 35, "PASS": 32, "PARTIAL": 31}
_VERDICT = re.compile(rf"^( *(?:\d+\. )?)({'|'.join(_COLOURS)})\b")


def show(result: Result, stream: TextIO, folder: str = "", verbose: bool = False) -> None:
    mute_lost_terminal()  # no hang-up tells a disowned job of it
    colour = stream.isatty() and not os.environ.get("NO_COLOR")
    for line in map(printable, lines(result, folder, verbose)):
        print(_VERDICT.sub(_coloured, line) if colour else line, file=stream)


def _coloured(match: re.Match[str]) -> str:
    return f"{match[1]}\x1b[{_COLOURS[match[2]]}m{match[2]}\x1b[0m"


def lines(result: Result, folder: str = "", verbose: bool = False) -> list[str]:
    facts = dict(view.identification(result))
    role = f", {facts['Role']}" if "Role" in facts else ""
    role += f" on {facts['Interface']}" if "Interface" in facts else ""
    head = view.partial_alerts(result)
    release = f", Release {facts['Release']}" if "Release" in facts else ""  # several roles may differ in it
    head += [f"{facts['Suite']}: {result.node.get('name', '')}{role}{release}"]
    messages = counted(result.packets["judged"], "message")
    end = [f"{view.tally(result.counts())}; {messages} judged in {result.seconds:.1f} s", result.conclusion]
    end += [f"Report: {os.path.join(folder, 'report.html')}"] if folder else []
    body = _everything(result) if verbose else _digest(result, LINE_LIMIT - len(head) - len(end))
    return [*head, *body, *end]


def _everything(result: Result) -> Iterator[str]:
    causes = view.causes(result)
    yield from _introduction(causes)
    yield from (_heading(number, cause) for number, cause in enumerate(causes, 1))
    if result.packets["judged"]:
        yield from _contents(result)
    yield from _by_node(result) if result.mode == "audit" else _by_requirement(result)
    yield from _peers(result.peers)
    yield ""
    yield from (*_inconclusive(result), *_not_tested(result), *result.notes)
    yield from view.other_alerts(result)


def _digest(result: Result, room: int) -> list[str]:
    causes, remarks = view.causes(result), [*_peers(result.peers, _PEERS_AT_MOST, _FAILURES_AT_MOST), *_remarks(result)]
    overview = _overview(result)
    room -= len(remarks) + 1  # one line says what is left out
    groups, shown = _groups(result, causes, room - len(overview))
    left_out = (
        [f"the details of {counted(len(result.findings) - shown, 'finding')}"] if shown < len(result.findings) else []
    )
    contents = [*_contents(result), *_senders(result)] if overview else []
    if len(groups) + len(contents) > room:
        contents = overview
        left_out.append("the verdicts by clause")
    hint = [f"Left out: {' and '.join(left_out)}. See the report, or add --verbose."] if left_out else []
    return [*groups, *contents, *remarks, *hint]


def _first(found: list[str], limit: int, noun: str) -> list[str]:
    if len(found) <= limit:
        return found
    return [*found[: limit - 1], f"and {counted(len(found) - limit + 1, f'more {noun}')}, which --verbose prints"]


def _introduction(causes: list[view.Cause]) -> list[str]:
    findings = counted(sum(len(cause.findings) for cause in causes), "finding")
    return ["", f"{findings} in {counted(len(causes), 'group')}, by likely cause"] if causes else []


def _heading(number: int, cause: view.Cause) -> str:
    node = f"{cause.node}: " if cause.node else ""
    return f"{number}. {cause.kind.upper()}  {node}{cause.title}  [{cause.size}: {', '.join(cause.requirements)}]"


def _folded(causes: list[view.Cause]) -> Iterator[str]:
    """One line for each kind of group that gets no line of its own."""
    for kind, alike in groupby(causes, lambda cause: cause.kind):
        members = list(alike)
        whole = view.Cause("", "", [finding for cause in members for finding in cause.findings])
        groups = counted(len(members), "further group")
        yield f"{kind.upper()}  {groups}  [{whole.size}: {', '.join(whole.requirements)}]"


def _groups(result: Result, causes: list[view.Cause], room: int) -> tuple[list[str], int]:
    """The groups in at most `room` lines, and the number of findings that these show in full."""
    requirements = {requirement.id: requirement for requirement in result.requirements}
    introduction = _introduction(causes)
    room -= len(introduction) + 1  # a blank line follows the last block
    blocks = [
        _block(result, requirements[cause.findings[0].requirement], _shortened(cause.findings[0]))
        for cause in causes[:room]
        if not cause.is_waived
    ]
    reserved = min(sum(len(block) + 1 for block in blocks[:_BLOCKS_AT_LEAST]), room // 2)
    listed = causes if len(causes) <= room - reserved else causes[: room - reserved - len(view.KINDS)]
    folded = list(_folded(causes[len(listed) :]))
    room -= len(listed) + len(folded)

    # A heading counts its group's crashes. Each also gets a line, unless these would crowd out the blocks.
    crashes = [[_crash(f) for f in cause.crashes if f is not cause.findings[0]] for cause in listed]
    if sum(map(len, crashes)) > min(room // 2, room - reserved):
        crashes = [[] for _ in listed]
    room -= sum(map(len, crashes))

    shown = 0
    while shown < min(len(blocks), len(listed)) and len(blocks[shown]) < room:
        room -= len(blocks[shown]) + 1
        shown += 1
    found = introduction
    for place, cause in enumerate(listed):
        found += [""] if shown and place <= shown else []
        found += [_heading(place + 1, cause), *(blocks[place] if place < shown else []), *crashes[place]]
    return [*found, *folded], shown


def _shortened(finding: Finding) -> Finding:
    return replace(finding, shortest=_first(finding.shortest, 8, "step"))


def _crash(finding: Finding) -> str:
    return f"  {'crash':<9} {finding.requirement}  {finding.sent or finding.scenario}"


def _block(result: Result, requirement: RequirementResult, finding: Finding) -> list[str]:
    title = f"{finding.verdict.upper()} {requirement.id}  {requirement.title}"
    if finding.waived:
        return [title, f"  waived    {requirement.waiver or 'by the baseline'}"]
    if finding.is_crash:  # its incident also knows how the process ended
        own = (i for i in result.incidents if (i.role, i.scenario) == (finding.role, finding.scenario))
        told = (incident.what for incident in own if incident.what.startswith(finding.got))
        finding = replace(finding, got=next(told, finding.got))
    return [title, *(f"  {label:<9} {text}" for label, text in view.account(finding) if label != "node")]


def _overview(result: Result) -> list[str]:
    """What stands in for the contents where they do not fit."""
    if not result.packets["judged"]:
        return []
    standards = []
    for spec in view.standards_run(result):
        counts = Counter(r.verdict for r in result.requirements if r.spec == spec and r.verdict != "not-applicable")
        standards.append(f"{view.standard_name(result, spec)}: {view.tally(counts)}")
    return ["", *_first(standards, 8, "standard"), *_first(_senders(result)[1:], 5, "sender")]


def _senders(result: Result) -> list[str]:
    nodes = sorted(result.nodes, key=lambda node: "fail" not in node.verdicts.values())
    return ["", *map(_sender, nodes)] if nodes else []


def _sender(node: NodeResult) -> str:
    return f"== {peers.label(node)}: {counted(node.packets, 'message')}; {view.node_tally(node)}"


def _peers(listed: list[PeerResult], most: int = sys.maxsize, most_failures: int = sys.maxsize) -> Iterator[str]:
    if listed:
        yield from ("", f"{peers.TITLE} (information, and no verdict)")
    for peer in listed[:most]:
        failures = _first([f"{count:,} x {what}" for what, count in peers.failures(peer)], most_failures, "kind")
        yield f"  {peers.label(peer)}: {peers.totals(peer)}"
        yield from (f"    {line}" for line in (*failures, peers.response_times(peer)) if line)
    if further := listed[most:]:
        yield f"  and {counted(len(further), 'more peer')}, which --verbose prints"


def _remarks(result: Result) -> list[str]:
    incidents = view.uncharged_incidents(result)
    deaths = list(map(str, incidents[:3]))
    if incidents[3:]:
        deaths.append(f"The node also went down during {', '.join(incident.scenario for incident in incidents[3:])}.")
    return [
        "",
        *_first(_inconclusive(result), 4, "reason"),
        *_first(_not_tested(result), 4, "missing setting"),
        *_first(result.notes, 10, "note"),
        *deaths,
        *_first([f"Baseline: {problem}." for problem in result.gate], 5, "baseline problem"),
    ]


def _contents(result: Result) -> Iterator[str]:
    spec = ""
    for clause in view.clauses(result):
        if clause.verdict in SKIPPED:
            continue
        if clause.spec != spec:
            spec = clause.spec
            yield from ("", view.standard_name(result, spec))
        counts = clause.counts
        del counts["not-applicable"]
        yield f"  {clause.verdict.upper():<12} {clause.number:<9} {clause.topic[:44]:<44} {view.tally(counts)}"


def _by_requirement(result: Result) -> Iterator[str]:
    findings = result.findings_by_requirement()
    for verdict in ("warn", "fail"):  # failures last, where the eye lands
        for requirement in result.requirements:
            if requirement.verdict == verdict and findings[requirement.id]:
                first, *others = findings[requirement.id]
                yield from ("", *_block(result, requirement, first))
                yield from (_crash(finding) for finding in others if finding.is_crash)
                if more := sum(not finding.is_crash for finding in others):
                    yield f"  and {more} more of its scenarios"


def _by_node(result: Result) -> Iterator[str]:
    requirements = {requirement.id: requirement for requirement in result.requirements}
    for node in result.nodes:
        yield from ("", _sender(node))
        for finding in result.findings:
            if finding.node == node.address:
                yield from ("", *_block(result, requirements[finding.requirement], finding))


def _inconclusive(result: Result) -> list[str]:
    if not result.packets["judged"]:
        return []
    reasons = Counter(s.reason for s in result.scenarios if s.verdict == "inconclusive" and not s.waived)
    return [f"INCONCLUSIVE {counted(count, 'scenario')}: {reason}" for reason, count in reasons.most_common()]


def _not_tested(result: Result) -> list[str]:
    if not result.packets["judged"]:
        return []
    wanted = (s for s in result.scenarios if not result.selection or any(selects(p, s.id) for p in result.selection))
    reasons = Counter(s.reason for s in wanted if s.code == Code.NEEDS_SETTING)
    return [f"not tested, {counted(count, 'scenario')}: {reason}" for reason, count in reasons.most_common()]
