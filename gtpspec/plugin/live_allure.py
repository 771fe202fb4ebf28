"""With `pytest --alluredir`, gives allure-pytest's own results their titles, labels, steps and packets."""

from typing import Any

import allure
import pytest

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.results import self_test, verdicts
from gtpspec.plugin.items import Item
from gtpspec.plugin.suite import Suite
from gtpspec.reports import allure as stored
from gtpspec.reports import view
from gtpspec.runner.passwords import secrets_of


class LiveAllure:
    def __init__(self, suite: Suite) -> None:
        self.suite = suite
        self._step: Any = None

    @pytest.hookimpl(wrapper=True, trylast=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Any:
        if not isinstance(item, Item):
            return (yield)
        subject = item.subject
        rule = self.suite.catalogue.requirements[subject.requirement] if isinstance(subject, Scenario) else subject
        allure.dynamic.title(subject.name if isinstance(subject, Scenario) else subject.title)
        standard = view.standard_name(verdicts.new_result("run", 0), rule.spec)
        is_self_test = self.suite.run.bench.settings.sut == self_test.ADAPTER
        for name, value in stored.labels(standard, verdicts.requirement_result(rule, ""), is_self_test).items():
            allure.dynamic.label(name, value)
        try:
            return (yield)
        finally:
            outcome = self.suite.run.outcomes.get(subject.id)
            if outcome and outcome.result.frames:
                frames = self.suite.run.bench.peer.frames[outcome.result.frames[0] - 1 : outcome.result.frames[1]]
                evidence = {frame.number: frame for frame in frames}
                allure.attach(stored.packet_listing(list(evidence), evidence), "Packets", allure.attachment_type.TEXT)

    def pytest_bdd_before_step(self, request: pytest.FixtureRequest, step: Any) -> None:
        if isinstance(request.node, Item):
            self._step = allure.step(f"{step.keyword} {step.name}")
            self._step.__enter__()

    def pytest_bdd_after_step(self, request: pytest.FixtureRequest) -> None:
        if isinstance(request.node, Item):
            self._step.__exit__(None, None, None)

    def pytest_bdd_step_error(self, request: pytest.FixtureRequest, exception: Exception) -> None:
        if isinstance(request.node, Item):
            self._step.__exit__(AssertionError, AssertionError(self._blanked(str(exception))), None)

    def _blanked(self, text: str) -> str:
        return secrets_of(self.suite.run.bench).text(text)
