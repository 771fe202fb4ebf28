"""A run, driven by a pytest session."""

import sys
from collections import defaultdict
from collections.abc import Generator, Iterable
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

import pytest

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Requirement, Scenario
from gtpspec.core.results import gate
from gtpspec.core.results.model import Finding, Result
from gtpspec.core.rules import NOT_PROVOKED
from gtpspec.errors import GtpspecError
from gtpspec.plugin import bdd
from gtpspec.plugin.items import FeatureFile, Item, Subject
from gtpspec.reports import folder, terminal, view
from gtpspec.runner import signals
from gtpspec.runner.plan import out_of_scope
from gtpspec.runner.run import Run
from gtpspec.runner.suite import load_suite
from gtpspec.sut_adapters import watchdog
from gtpspec.text import printable


def exit_with(error: GtpspecError) -> NoReturn:
    pytest.exit(printable(error), error.exit_status)


class Suite:
    def __init__(self, settings: Settings, standalone: bool = False) -> None:
        self.settings = settings
        self.standalone = standalone  # `gtpspec run`: pytest prints nothing, and the caller reports
        self.catalogue = load_suite(settings.features)
        self.run = self.new_run()
        self.progress = terminal.Progress(sys.stderr) if standalone else None
        self.result: Result | None = None
        self.error: GtpspecError | None = None
        self.is_open = False
        self.done = 0
        self.subjects: defaultdict[Path, list[Subject]] = defaultdict(list)
        self._handlers: dict[int, Any] = {}
        for requirement in self.catalogue.requirements.values():
            subjects: list[Subject] = [*requirement.scenarios, *[requirement] * requirement.is_sender_rule]
            for subject in subjects:
                if subject.id in self.run.plan.selected and not out_of_scope(subject.scope, self.run.bench.settings):
                    self.subjects[subject.file].append(subject)
        self.total = sum(map(len, self.subjects.values()))

    def new_run(self) -> Run:
        return Run(self.settings, self.catalogue)

    # Collection.

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> FeatureFile | None:
        subjects = self.subjects.get(file_path.resolve()) if file_path.suffix == ".feature" else None
        return (
            FeatureFile.from_parent(parent, path=file_path, subjects=subjects, check=self.check) if subjects else None
        )

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        order = [scenario.id for scenario in self.run.in_order()]
        places = {identifier: place for place, identifier in enumerate(order)}
        items.sort(key=lambda item: places.get(item.name, len(order)))  # sender rules come last, having seen it all

    def narrow_to(self, names: Iterable[str]) -> None:
        """Paths and -k select as clauses do."""
        offered = {subject.id for subjects in self.subjects.values() for subject in subjects}
        if kept := offered.intersection(names):
            requirements = {getattr(self.catalogue.scenarios.get(name), "requirement", name) for name in kept}
            if kept != offered:
                self.run.plan.selected = kept | requirements
                self.run.assembler.selection = self.run.assembler.selection or ["what pytest's arguments chose"]

    # The run.

    def catch_signals(self) -> None:
        self._handlers = signals.catch(self.on_signal)
        if self.has_workers:
            watchdog.watch_workers()  # for SIGKILL, which cannot be caught

    def on_signal(self, number: int, frame: object) -> None:
        signals.interrupt(self.run, number)

    def open(self) -> None:
        self.is_open = True
        self.catch_signals()
        folder.check(Path(self.settings.out))
        self.run.on_progress = self.show_progress
        self.run.open()

    def show_progress(self, text: str) -> None:
        if self.progress:
            self.progress.update(text, self.done / max(self.total, 1))

    def overlap(self, names: list[str]) -> None:
        self.run.overlap(filter(None, map(self.catalogue.scenarios.get, names)))

    def stop_for(self, error: GtpspecError) -> NoReturn:
        self.error = error
        exit_with(error)

    @pytest.hookimpl(wrapper=True)
    def pytest_runtestloop(self, session: pytest.Session) -> Generator[None, object, object]:
        names = [item.name for item in session.items if isinstance(item, Item)]
        if not self.is_open and (names or self.standalone) and not session.config.option.collectonly:
            self.narrow_to(names)
            try:
                self.open()
                self.overlap(names)
            except GtpspecError as error:
                self.stop_for(error)
        return (yield)

    def check(self, request: pytest.FixtureRequest, subject: Subject) -> None:
        self.done += 1
        try:
            verdict, reason, finding = (
                self.judge(request, subject) if isinstance(subject, Scenario) else self.judge_rule(subject)
            )
        except GtpspecError as error:
            self.stop_for(error)
        if self.run.halted:
            request.session.shouldstop = self.run.halted
        if self.standalone or verdict == "pass":
            return
        if finding is None:
            pytest.skip(printable(f"{verdict}: {reason}"))
        waivers = gate.in_force(self.run.waivers, datetime.fromtimestamp(self.run.bench.started, UTC).date())
        waived = gate.covering(waivers, finding.requirement, finding.node, finding.signatures)
        if waived or (verdict == "warn" and not self.settings.strict):
            pytest.xfail(printable(f"{verdict}: expected {finding.expected}, got {finding.got}"))
        pytest.fail(view.account_text(finding), pytrace=False)

    def judge(self, request: pytest.FixtureRequest, scenario: Scenario) -> tuple[str, str, Finding | None]:
        outcome = self.run.play(scenario, partial(bdd.carry_out, request, scenario))
        return outcome.result.verdict, outcome.result.reason, outcome.finding

    def judge_rule(self, requirement: Requirement) -> tuple[str, str, Finding | None]:
        if excluded := self.run.plan.for_requirement(requirement):
            return *excluded, None
        if finding := self.run.assembler.sender_finding(requirement):
            return finding.verdict, "", finding
        is_kept = self.run.assembler.catch_up().kept.get(requirement.id)
        return "pass" if is_kept else "not-tested", NOT_PROVOKED, None

    def finish(self, session: pytest.Session) -> None:
        if session.shouldfail or session.exitstatus in (pytest.ExitCode.INTERRUPTED, pytest.ExitCode.INTERNAL_ERROR):
            self.run.interrupted = True
        folder.warm_up()  # the wait for late replies is running out meanwhile
        self.result = self.run.finish()
        peer = self.run.bench.peer
        folder.publish(
            Path(self.settings.out), self.result, peer.frames, complete=not peer.dropped and not self.has_workers
        )
        if session.exitstatus != pytest.ExitCode.INTERNAL_ERROR and not self.foreign_failures:
            session.exitstatus = self.result.exit_status

    has_workers = False
    foreign_failures = 0

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        self.foreign_failures += report.failed and ".feature::" not in report.nodeid

    def pytest_exception_interact(self, call: pytest.CallInfo[Any]) -> None:
        if self.standalone and call.excinfo:  # a bug of ours or of an adapter, which pytest would keep to itself
            self.run.assembler.crashes.append(f"{call.excinfo.typename}: {call.excinfo.value}")

    @pytest.hookimpl(trylast=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        if not self.is_open:
            return
        try:
            try:
                self.run.leave() if self.error else self.finish(session)
            finally:
                self.run.close()
        except GtpspecError as error:
            self.error, session.exitstatus = error, error.exit_status
        finally:
            signals.restore(self._handlers)
            if self.progress:
                self.progress.clear()

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if self.result or self.error:
            terminalreporter.section("gtpspec")
        verbose = terminalreporter.verbosity > 0
        for line in [
            *(terminal.lines(self.result, self.settings.out, verbose) if self.result else []),
            *filter(None, [self.error]),
        ]:
            terminalreporter.line(printable(line))
