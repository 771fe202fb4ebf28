"""The summary on the terminal: a table of contents, then the findings."""

import os
import shutil
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TextIO

from gtpspec.core.catalogue.model import selects
from gtpspec.core.results.model import SKIPPED, Finding, RequirementResult, Result
from gtpspec.reports import view
from gtpspec.text import counted, printable

_COLOURS = {"FAIL": 31, "WARN": 33, "INCONCLUSIVE": 35, "PASS": 32, "PARTIAL": 31}


def show(result: Result, stream: TextIO, folder: str = "") -> None:
    colour = stream.isatty() and not os.environ.get("NO_COLOR")
    for line in map(printable, lines(result, folder)):
        word = line.split(maxsplit=1)[0] if line.strip() else ""
        print(
            line.replace(word, f"\x1b[{_COLOURS[word]}m{word}\x1b[0m", 1) if colour and word in _COLOURS else line,
            file=stream,
        )


def lines(result: Result, folder: str = "") -> Iterator[str]:
    facts = dict(view.identification(result))
    role = f", {facts['Role']}" if "Role" in facts else ""
    yield f"{facts['Suite']}: {result.node.get('name', '')}{role}, Release {facts.get('Release')}"
    if result.packets["judged"]:
        yield from _contents(result)
        yield from _by_node(result) if result.mode == "audit" else _by_requirement(result)
        yield from _left_out(result)
    yield ""
    yield from result.notes
    yield from view.alerts(result)
    messages = counted(result.packets["judged"], "message")
    yield f"{view.tally(result.counts())}; {messages} judged in {result.seconds:.1f} s"
    yield result.conclusion
    if folder:
        yield f"Report: {os.path.join(folder, 'report.html')}"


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


def _block(requirement: RequirementResult, findings: list[Finding]) -> Iterator[str]:
    first = findings[0]
    yield from ("", f"{first.verdict.upper()} {requirement.id}  {requirement.title}")
    if first.waived:
        yield f"  waived    {requirement.waiver or 'by the baseline'}"
        return
    yield from (f"  {label:<9} {text}" for label, text in view.account(first) if label != "node")
    if len(findings) > 1:
        yield f"  and {len(findings) - 1} more of its scenarios"


def _by_requirement(result: Result) -> Iterator[str]:
    findings = result.findings_by_requirement()
    for verdict in ("warn", "fail"):  # failures last, where the eye lands
        for requirement in result.requirements:
            if requirement.verdict == verdict:
                yield from _block(requirement, findings[requirement.id])


def _by_node(result: Result) -> Iterator[str]:
    requirements = {requirement.id: requirement for requirement in result.requirements}
    for node in result.nodes:
        yield from ("", f"== {node.address}: {counted(node.packets, 'message')}; {view.node_tally(node)}")
        for finding in result.findings:
            if finding.node == node.address:
                yield from _block(requirements[finding.requirement], [finding])


def _left_out(result: Result) -> Iterator[str]:
    open_checks = Counter(s.reason for s in result.scenarios if s.verdict == "inconclusive" and not s.waived)
    wanted = (s for s in result.scenarios if not result.selection or any(selects(p, s.id) for p in result.selection))
    settings = Counter(
        s.reason for s in wanted if s.verdict == "not-tested" and ("--" in s.reason or "set " in s.reason)
    )
    if open_checks or settings:
        yield ""
    yield from (f"INCONCLUSIVE {counted(count, 'scenario')}: {reason}" for reason, count in open_checks.most_common(10))
    yield from (f"not tested, {counted(count, 'scenario')}: {reason}" for reason, count in settings.most_common(5))


class Progress:
    """One line that rewrites itself, on a terminal only."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream if stream.isatty() else None
        self._shown = 0.0

    def update(self, text: str, fraction: float | None = None) -> None:
        if self._stream and time.monotonic() - self._shown > 0.05:
            self._shown = time.monotonic()
            bar = "" if fraction is None else f"[{'#' * int(20 * min(fraction, 1)):<20}] {min(fraction, 1):4.0%} "
            self._rewrite((bar + printable(text))[: shutil.get_terminal_size().columns - 1])

    def clear(self) -> None:
        if self._stream and self._shown:
            self._rewrite("")

    def _rewrite(self, line: str) -> None:
        with suppress(OSError):  # the terminal may be gone before the hang-up arrives
            print(f"\r\x1b[K{line}", end="", file=self._stream, flush=True)
