"""With `pytest --alluredir`, gives allure-pytest's own results the final verdicts, with their steps and packets."""

import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import pytest
from allure_commons import hookimpl, plugin_manager
from allure_commons.model2 import TestResult

from gtpspec.core.frame import Frame
from gtpspec.core.results.model import Result
from gtpspec.reports import allure_cases, allure_replay, secrets
from gtpspec.reports.allure_replay import Calls
from gtpspec.roles.world import World

_attempt: ContextVar[tuple[World, Calls]] = ContextVar("attempt")


class FinalAllure:
    """A scenario runs before its test is reported, so a step's calls to Allure are recorded and made again then."""

    def __init__(self, config: pytest.Config) -> None:
        self._listener = config.pluginmanager.get_plugin("allure_listener")
        self._recorded: defaultdict[str, dict[float, Calls]] = defaultdict(dict)  # by scenario and an attempt's start
        self._attempts_under_way = 0
        self._cases: dict[str, allure_cases.Case] = {}
        self._shown: allure_cases.Case | None = None
        if self._listener:
            plugin_manager.register(self)
            config.add_cleanup(lambda: plugin_manager.unregister(self))
            config.add_cleanup(plugin_manager.add_hookcall_monitoring(_record, lambda *_: None))

    @contextmanager
    def recording(self, scenario_id: str, world: World) -> Iterator[None]:
        if not self._listener:
            yield
            return
        token = _attempt.set((world, self._recorded[scenario_id].setdefault(time.time(), defaultdict(list))))
        if not self._attempts_under_way:
            plugin_manager.unregister(self._listener)  # it has no test to add anything to
        self._attempts_under_way += 1
        try:
            yield
        finally:
            _attempt.reset(token)
            self._attempts_under_way -= 1
            if not self._attempts_under_way:
                plugin_manager.register(self._listener)

    def finish(self, result: Result, frames: Sequence[Frame]) -> None:
        if self._listener:
            self._cases = {case.id: case for case in allure_cases.cases(result, secrets.blanked(frames))}

    def show(self, case_id: str) -> None:
        """Describes the test that pytest is calling."""
        if case := self._cases.get(case_id):
            self._shown, attempts = case, self._recorded[case_id] or {0.0: defaultdict(list)}
            deciding = min(attempts, key=lambda started: abs(1000 * started - case.start))
            allure_replay.describe(case, attempts[deciding])

    def attach_packets(self, frames: Sequence[Frame]) -> None:
        """For a test that is no scenario."""
        if self._listener:
            allure_replay.attach(allure_cases.listing(list(secrets.blanked(frames).values())))

    @hookimpl(tryfirst=True)  # type: ignore[untyped-decorator]
    def report_result(self, result: TestResult) -> None:
        if self._shown:
            allure_replay.correct(result, self._shown)
        self._shown = None


def _record(hook: str, _: object, arguments: Mapping[str, Any]) -> None:
    attempt = _attempt.get(None)
    if not attempt or not hook.startswith(("attach_", "add_", "global_", "start_step", "stop_step")):
        return
    world, calls = attempt
    if hook.endswith("attach_file"):  # the file may be gone or rewritten by the end of the run
        arguments = {**arguments, "body": Path(arguments["source"]).read_bytes()}
        hook = hook.replace("_file", "_data")
    calls[world.steps_done].append((hook, arguments))
