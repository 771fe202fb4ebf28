"""Tells a case to allure-pytest through Allure's own API, for `pytest --alluredir`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import allure
from allure_commons import plugin_manager
from allure_commons.model2 import StatusDetails, TestResult

from gtpspec.reports.allure_cases import Case

Calls = defaultdict[int, list[tuple[str, Mapping[str, Any]]]]  # a user's, of Allure's hooks, by the place of their step


def describe(case: Case, calls: Calls) -> None:
    """Describes the test that pytest is calling."""
    allure.dynamic.title(case.title)
    allure.dynamic.description(case.description)
    for name, value in case.labels:
        allure.dynamic.label(name, value)
    for place, step in enumerate(case.steps):
        with allure.step(step.title):
            attach(step.packets)
            _replay(calls[place])
    attach(case.packets)
    _replay(calls[len(case.steps)])


def correct(result: TestResult, case: Case) -> None:
    """pytest has no outcome for `warn` or `inconclusive`, and its times are those of the reporting."""
    trace = result.statusDetails and result.statusDetails.trace
    result.statusDetails = StatusDetails(known=case.is_waived, message=case.message, trace=trace)
    result.status, result.start, result.stop = case.status, case.start, case.stop
    for shown, step in zip(result.steps, case.steps, strict=False):
        shown.status, shown.start, shown.stop = step.status, None, None


def attach(packets: str) -> None:
    if packets:
        allure.attach(packets, "Packets", allure.attachment_type.TEXT)


def _replay(calls: list[tuple[str, Mapping[str, Any]]]) -> None:
    for hook, arguments in calls:
        getattr(plugin_manager.hook, hook)(**arguments)
