"""A feature file as pytest items: one for each scenario, and one for each sender rule."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
import pytest_bdd
from pytest_bdd.feature import get_feature

from gtpspec.core.catalogue.documents import ENCODING
from gtpspec.core.catalogue.model import Requirement, Scenario
from gtpspec.core.results.model import FINDINGS, Finding, ScenarioResult
from gtpspec.plugin.live_allure import FinalAllure
from gtpspec.reports import view
from gtpspec.reports.as_tests import name_in_role
from gtpspec.runner.suite import is_built_in, step_definitions
from gtpspec.steps.definitions import file_of
from gtpspec.steps.phrasebook import all_built_in
from gtpspec.text import printable

Subject = Scenario | Requirement


def bdd_test(scenario: Scenario, config: pytest.Config) -> tuple[Callable[..., Any], Any]:
    """pytest-bdd's test function, with the tags as its marks, and the scenario's row of examples as a pytest.param."""
    folder, name = str(scenario.file.parent), scenario.file.name
    feature = get_feature(folder, name, ENCODING)
    template = feature.scenarios[scenario.template]
    _declare_markers(config, {*feature.tags, *getattr(template.rule, "tags", ()), *template.tags, *scenario.table_tags})
    test = pytest_bdd.scenario(name, scenario.template, ENCODING, folder)(lambda: None)
    if scenario.swept:
        return test, pytest.param(dict(scenario.swept.cells))
    outline = next((mark for mark in getattr(test, "pytestmark", []) if mark.name == "parametrize"), None)
    return test, outline.args[1][scenario.row] if outline else pytest.param({})


def _declare_markers(config: pytest.Config, tags: set[str]) -> None:
    for line in {f"{tag}: a tag of a feature" for tag in tags}.difference(config.getini("markers")):
        config.addinivalue_line("markers", line)


def takes_world(item: pytest.Item) -> bool:
    """Whether it is a test that asks for our `world`, and not for another fixture of that name."""
    found = item._fixtureinfo.name2fixturedefs.get("world") if isinstance(item, pytest.Function) else None
    return bool(found and (found[-1].func.__module__.startswith("gtpspec.") or "world" in found[-1].argnames))


def has_users_fixtures(item: pytest.Function) -> bool:
    """Those of pytest and of installed plugins do not count."""
    files = (Path(file_of(found[-1].func)) for found in item._fixtureinfo.name2fixturedefs.values())
    return any({"site-packages", "dist-packages"}.isdisjoint(file.parts) for file in files)


class Item(pytest.Function):
    """pytest runs it when the campaign is over, to report its verdict. Its fixtures belong to the attempts."""

    subject: Subject
    role: str  # among several
    outcome: tuple[ScenarioResult, list[Finding]]
    is_strict: bool
    allure: FinalAllure

    def setup(self) -> None:
        pass

    def runtest(self) -> None:
        self.allure.show(self.name)
        outcome, findings = self.outcome
        if outcome.verdict == "pass":
            return
        if outcome.verdict not in FINDINGS:
            pytest.skip(printable(f"{outcome.verdict}: {outcome.reason}"))
        is_minded = outcome.verdict == "fail" or self.is_strict
        if findings and (not is_minded or all(finding.waived for finding in findings)):
            pytest.xfail(printable(f"{outcome.verdict}: expected {findings[0].expected}, got {findings[0].got}"))
        pytest.fail("\n\n".join(map(view.account_text, findings)) or printable(outcome.reason), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.subject.file, self.subject.line - 1, self.name


class FeatureFile(pytest.Module):
    """A module to pytest, so that it can have step definitions that no other test sees or overrides."""

    def __init__(self, *, subjects: Sequence[tuple[Subject, str]] = (), **keywords: Any) -> None:
        super().__init__(**keywords)
        self.subjects, self.obj, self._has_steps = subjects, ModuleType(self.name), False

    def define_steps(self, scenario: Scenario | None) -> None:
        """Those of the scenario's file, or else all built-in ones. pytest-bdd looks through them for each step."""
        if not self._has_steps:
            self.obj, self._has_steps = step_definitions(scenario) if scenario else all_built_in(), True
            super().collect()  # finds the definitions, which are fixtures, and no tests

    def collect(self) -> Iterator[Item]:
        for subject, role in self.subjects:
            if isinstance(subject, Scenario):
                if not is_built_in(subject.file):  # a steps file may have autouse fixtures
                    self.define_steps(subject)
                test, row = bdd_test(subject, self.config)
                marks = list(row.marks)
            else:
                tags = {subject.id, subject.scope.level, *subject.scope.roles, *subject.scope.marks}
                _declare_markers(self.config, tags)
                test, marks = lambda: None, [getattr(pytest.mark, tag) for tag in sorted(tags)]
            item = Item.from_parent(self, name=name_in_role(subject.id, role), callobj=test)
            item.subject, item.role = subject, role
            for mark in marks:
                item.add_marker(mark)
            # Only a baseline makes a failure an expected one, or pytest would disagree with the result.
            item.own_markers = [mark for mark in item.own_markers if mark.name not in ("xfail", "parametrize")]
            yield item
