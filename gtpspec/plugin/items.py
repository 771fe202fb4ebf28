"""A feature file as pytest items: one for each scenario, and one for each sender rule."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from gtpspec.catalogue.model import Requirement, Scenario

Subject = Scenario | Requirement
Check = Callable[[pytest.FixtureRequest, Subject], None]


class Item(pytest.Function):
    subject: Subject

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.subject.file, self.subject.line - 1, self.subject.id


class FeatureFile(pytest.File):
    def __init__(self, *, subjects: list[Subject], check: Check, **keywords: Any) -> None:
        super().__init__(**keywords)
        self.subjects, self.check = subjects, check

    def collect(self) -> Iterator[Item]:
        def run(request: pytest.FixtureRequest) -> None:
            self.check(request, request.node.subject)

        for subject in self.subjects:
            item = Item.from_parent(self, name=subject.id, callobj=run)
            item.subject = subject
            yield item
