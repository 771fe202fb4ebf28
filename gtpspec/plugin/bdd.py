"""Hands the step vocabulary to pytest-bdd, and has it carry out a scenario."""

import warnings
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import pytest
import pytest_bdd
from pytest_bdd import parsers

from gtpspec.catalogue.load import ENCODING
from gtpspec.catalogue.model import Scenario
from gtpspec.engine.world import World
from gtpspec.steps import PHRASES

WORLD = pytest.StashKey[World]()

for _phrase in PHRASES:
    pytest_bdd.step(parsers.re(_phrase.pattern.pattern))(_phrase.step)


@pytest.fixture
def world(request: pytest.FixtureRequest) -> World:
    found: World = request.node.stash[WORLD]
    return found


def pytest_bdd_after_step(request: pytest.FixtureRequest) -> None:
    request.node.stash[WORLD].steps_done += 1


@cache
def _bound(file: Path, template: str) -> Callable[..., Any]:
    with warnings.catch_warnings():  # the tags of an Examples table become marks, whatever the hook says
        warnings.simplefilter("ignore", pytest.PytestUnknownMarkWarning)
        return pytest_bdd.scenario(str(file), template, ENCODING, str(file.parent))(lambda: None)


def carry_out(request: pytest.FixtureRequest, scenario: Scenario, world: World) -> None:
    request.node.stash[WORLD] = world
    _bound(scenario.file, scenario.template)(request, dict(scenario.row))
