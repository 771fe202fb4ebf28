"""A campaign inside a pytest session. It runs first, and each item then reports its final verdict."""

import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property, partial
from itertools import zip_longest
from pathlib import Path
from typing import Any

import pytest
from _pytest.skipping import evaluate_skip_marks

from gtpspec import progress
from gtpspec.config.settings import Settings
from gtpspec.core.exceptions import Interrupted, NodeDown, NotTested
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError
from gtpspec.plugin import parallel
from gtpspec.plugin.bdd import BddFrontend, world_under_way
from gtpspec.plugin.items import FeatureFile, Item, Subject, takes_world
from gtpspec.reports import terminal
from gtpspec.reports.as_tests import as_tests
from gtpspec.roles.world import World
from gtpspec.runner import plan
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.frontend import WithWorld
from gtpspec.runner.run import Run
from gtpspec.text import printable


@contextmanager
def exit_on_error() -> Iterator[None]:
    try:
        yield
    except GtpspecError as error:
        pytest.exit(printable(error), error.exit_status)


class PytestFrontend(BddFrontend):
    """Collects the features, lets pytest's arguments select among them, and runs the campaign."""

    def __init__(self, of_roles: Sequence[Settings], has_features: bool = True) -> None:
        super().__init__(of_roles[0])
        self.of_roles = of_roles
        self.has_features = has_features  # among pytest's paths
        self.result: Result | None = None
        self._tenths_shown = -1
        self._debugged: set[str] = set()
        self._others: list[pytest.Item] = []  # the tests that are no scenarios, and have yet to run
        self._others_failed = self._has_run_items = False

    def pytest_configure(self, config: pytest.Config) -> None:
        self.workers, self.maxfail = parallel.workers_asked_for(config), config.option.maxfail or 0
        config.option.dist = "no"  # or xdist would distribute the items

    @cached_property
    def run(self) -> Run:
        with exit_on_error():
            return Run(self.of_roles, self.catalogue, self)

    @property
    def campaign(self) -> Campaign:
        return self.run.campaign

    @cached_property
    def _subjects(self) -> dict[Path, list[tuple[Subject, str]]]:
        subjects: dict[Path, list[tuple[Subject, str]]] = {one.file: [] for one in self.catalogue.requirements.values()}
        for role, campaign in self.run.campaigns.items():
            for subject in campaign.selection.offered():
                subjects[subject.file].append((subject, role))
        return subjects

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self) -> bool | None:
        if self.has_features:  # a mistake in them or in the settings is a wrong call, and no error of one collector
            _ = self.run
        return None

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> FeatureFile | None:
        if self.has_features and file_path.suffix == ".feature" and file_path.resolve() in self._subjects:
            return FeatureFile.from_parent(parent, path=file_path, subjects=self._subjects[file_path.resolve()])
        return None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool | None:
        option, ours = self.config.option, [item for item in session.items if isinstance(item, Item)]
        is_broken = session.testsfailed and not option.continue_on_collection_errors
        if option.collectonly or option.setuponly or is_broken or not (ours or any(map(takes_world, session.items))):
            return None
        self._others = [item for item in session.items if not isinstance(item, Item)]
        for role, campaign in self.run.campaigns.items():
            campaign.selection.narrow_to(self.selected_items(role))
        if option.gtpspec_plan:
            self.config.get_terminal_writer().line("\n".join(plan.of_run(self.run)))
            return True
        with progress.shown("starting the run"), exit_on_error():
            result = self.result = self.run.carry_out()
            self.allure.finish(result, self.run.frames)
        outcomes = as_tests(result)
        for item in ours:
            item.outcome, item.is_strict, item.allure = outcomes[item.name], self.settings.strict, self.allure
        self._run_items(ours)
        self._run_items([] if self.campaign.runner.stopped else self._others)
        if stop := session.shouldfail or session.shouldstop:
            raise (session.Failed if session.shouldfail else session.Interrupted)(stop)
        return True

    def selected_items(self, role: str) -> dict[str, Item]:
        ours = [item for item in self.session.items if isinstance(item, Item) and item.role == role]
        return {item.subject.id: item for item in ours if not evaluate_skip_marks(item)}

    def start_role(self, role: str) -> None:
        super().start_role(role)
        self.items, self._tenths_shown = self.selected_items(role), -1
        self._has_run_items |= bool(self.items)

    def _run_items(self, items: Sequence[pytest.Item]) -> None:
        """After -x has stopped the run, every verdict of the result is still reported."""
        for item, following in zip_longest(items, items[1:]):
            if isinstance(item, Item) or not (self.session.shouldfail or self.session.shouldstop):
                self.session._setupstate.teardown_exact(item)
                # With the session as the last one's successor, its fixtures last to the end.
                item.ihook.pytest_runtest_protocol(item=item, nextitem=following or self.session)

    def run_other_tests(self, with_world: WithWorld) -> None:
        progress.clear()
        for item in list(filter(takes_world, self._others)):
            with_world(item.nodeid, partial(self._run_with_world, item))  # does nothing once the run has halted

    def _run_with_world(self, item: pytest.Item, world: World) -> None:
        self._others.remove(item)
        token = world_under_way.set(world)
        try:
            self._run_items([item])
        except pytest.exit.Exception as stop:
            self.session.shouldstop = stop.msg
            self.run.interrupt()
        finally:
            world_under_way.reset(token)

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self) -> Generator[None, None, None]:
        if not world_under_way.get():
            return (yield)
        first = len(self.campaign.frames)
        try:
            return (yield)
        except NotTested as reason:
            pytest.skip(printable(reason))
        finally:
            self.allure.attach_packets(self.campaign.frames[first:])

    def pytest_bdd_step_error(self, request: pytest.FixtureRequest, exception: Exception) -> None:
        """--pdb stops at a scenario's first failure, while its contexts are still on the node."""
        item, is_failure = request.node, not isinstance(exception, NotTested | NodeDown)
        is_first = isinstance(item, Item) and item.name not in self._debugged
        if self.config.getoption("usepdb", False) and is_failure and is_first:
            self._debugged.add(item.name)
            call = pytest.CallInfo.from_call(lambda: None, "call")
            call.excinfo = pytest.ExceptionInfo.from_exception(exception)
            report = pytest.TestReport.from_item_and_call(item, call)
            try:
                item.ihook.pytest_exception_interact(node=item, call=call, report=report)
            except pytest.exit.Exception:
                self.run.interrupt()
                raise Interrupted from None

    def run_workers(self, orders: list[str]) -> list[str]:
        return parallel.run(self.config, orders, self.campaign)

    def show_progress(self, text: str, share: float) -> None:
        """In a log, pytest's own output also gets a line for each tenth of the run."""
        progress.update(text, share)
        reporter, text = self.config.pluginmanager.get_plugin("terminalreporter"), f"{self.role} {text}".lstrip()
        if reporter and not sys.stderr.isatty() and int(10 * share) > self._tenths_shown:
            self._tenths_shown = int(10 * share)
            with suppress(OSError):  # a log that is full must not cost the result
                reporter.write_line(printable(f"gtpspec: {share:4.0%} {text}"))
                reporter.flush()

    @pytest.hookimpl(wrapper=True, tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo[None]) -> Generator[None, Any, Any]:
        report = yield
        if not isinstance(item, Item):
            self._others_failed |= report.failed
        elif call.when == "call":
            report.duration, call.excinfo = item.outcome[0].seconds, None  # --pdb has stopped in the step already
        return report

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        is_plain = session.exitstatus in (pytest.ExitCode.OK, pytest.ExitCode.TESTS_FAILED)
        if self._has_run_items and is_plain and self.result and not self._others_failed:
            session.exitstatus = self.result.exit_status

    def pytest_terminal_summary(self, terminalreporter: pytest.TerminalReporter) -> None:
        if (result := self.result) and (self._has_run_items or not result.complete):
            terminalreporter.section("gtpspec")
            for line in terminal.lines(result, self.run.written_to, terminalreporter.verbosity > 0):
                terminalreporter.line(printable(line))
