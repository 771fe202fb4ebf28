"""Has pytest-bdd carry out a scenario of ours, and stays out of the way of everybody else's."""

import inspect
from collections.abc import Callable
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest
import pytest_bdd
from pytest_bdd import parsers

from gtpspec.core.catalogue.documents import ENCODING
from gtpspec.core.catalogue.model import Scenario
from gtpspec.roles.world import World
from gtpspec.runner.suite import carrying_out
from gtpspec.steps import do

_under_way: ContextVar[tuple[World, Scenario]] = ContextVar("under_way")


class _AnyStepOfOurs(parsers.StepParser):
    def is_matching(self, name: str) -> bool:
        return _under_way.get(None) is not None

    def parse_arguments(self, name: str) -> dict[str, Any]:
        return {"text": name}


class _Definitions:
    """pytest-bdd leaves a step's fixture in the namespace that defines it. Here, pytest takes it for no plugin's."""

    @staticmethod
    @pytest_bdd.step(_AnyStepOfOurs("a gtpspec phrase"))
    def run(text: str) -> None:
        world, scenario = _under_way.get()
        with carrying_out(world, scenario):
            do(world, text)
        world.finish_step()


def step_definitions() -> ModuleType:
    """A new module each time, since pytest reads the fixtures of a module only once."""
    module = ModuleType(f"{__name__}.definitions")
    vars(module).update({name: value for name, value in vars(_Definitions).items() if not name.startswith("__")})
    return module


@pytest.hookimpl(tryfirst=True)
def pytest_bdd_apply_tag() -> bool | None:
    """The catalogue reads our tags; as pytest marks they would only draw warnings."""
    return True if _under_way.get(None) else None


@cache
def _test_function(file: Path, template: str) -> Callable[..., Any]:
    return pytest_bdd.scenario(str(file), template, encoding=ENCODING, features_base_dir=str(file.parent))(lambda: None)


def _call_as_pytest_would(test: Callable[..., Any], request: pytest.FixtureRequest, row: int) -> None:
    """Each argument comes from the test's `parametrize` mark, or else is a fixture."""
    given: dict[str, object] = {}
    for mark in getattr(test, "pytestmark", []):
        if mark.name == "parametrize":
            names, rows = mark.args
            given.update(zip(names.split(","), rows[row].values, strict=True))
    fixtures = {name: request.getfixturevalue(name) for name in inspect.signature(test).parameters if name not in given}
    test(**given, **fixtures)


def carry_out(request: pytest.FixtureRequest, scenario: Scenario, world: World) -> None:
    # The tags of an Examples table become marks whatever the hook says, and --strict-markers refuses unknown ones.
    for tag in scenario.table_tags.difference(request.config.getini("markers")):
        request.config.addinivalue_line("markers", tag)
    token = _under_way.set((world, scenario))
    try:
        _call_as_pytest_would(_test_function(scenario.file, scenario.template), request, scenario.row)
    finally:
        _under_way.reset(token)
