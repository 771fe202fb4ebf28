"""A feature file as pytest items: one for each scenario, and one for each sender rule."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from gtpspec.core.catalogue.model import Requirement, Scenario
from gtpspec.plugin import bdd

Subject = Scenario | Requirement
Check = Callable[[pytest.FixtureRequest, Subject], None]


class Item(pytest.Function):
    subject: Subject

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.subject.file, self.subject.line - 1, self.subject.id


class FeatureFile(pytest.Module):
    """A module to pytest, so that it can have a step definition that no other test sees or overrides."""

    def __init__(self, *, subjects: list[Subject], check: Check, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.subjects, self.check = subjects, check
        self.obj = bdd.step_definitions()

    def collect(self) -> Iterator[Item]:
        super().collect()  # finds the step definition, and no tests

        def run(request: pytest.FixtureRequest) -> None:
            self.check(request, request.node.subject)

        for subject in self.subjects:
            item = Item.from_parent(self, name=subject.id, callobj=run)
            item.subject = subject
            yield item
