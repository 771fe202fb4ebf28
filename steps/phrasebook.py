"""Finds the definition of a step among the built-in ones and a user's own, and runs it without pytest."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType

from gtpspec.core.catalogue.model import Step
from gtpspec.core.exceptions import StepError
from gtpspec.errors import UsageError
from gtpspec.roles.world import World
from gtpspec.steps import own
from gtpspec.steps.definitions import BoundStep, Definition, define_in, file_of, fixtures_beside, origin_of
from gtpspec.steps.vocabulary import Phrase, Trait

Lookup = Callable[[], Iterable[Definition]]
Visible = Callable[[Path], Iterable[Definition]]  # what pytest sees from a feature file, the nearest last

BUILT_IN: list[Definition] = []  # the package fills it, since a walk is a step that runs other steps


@cache
def find(text: str) -> BoundStep | None:
    """The built-in step with this text. It serves under any keyword."""
    return next((BoundStep(one, text) for one in BUILT_IN if one.parser.is_matching(text)), None)


def all_built_in() -> ModuleType:
    """A new module with pytest-bdd's fixtures for every built-in step, under any keyword."""
    module = ModuleType("gtpspec_step_definitions")
    for definition in BUILT_IN:
        define_in(module, replace(definition, type=None))
    return module


class Phrasebook:
    """The steps that one feature file may use.

    `own` are those of the steps files. Only for a step that is neither there nor built in is `visible` asked, for what
    pytest sees in conftest.py files and plugins, and then `spare`, for steps files that do not name gtpspec.
    """

    def __init__(self, own: Sequence[Definition] = (), visible: Lookup = tuple, spare: Lookup = tuple) -> None:
        self.defers_to_pytest = False  # a step that is not found here may yet be in a conftest.py
        self._own, self._visible, self._spare = own, visible, spare
        self._found: dict[tuple[str, str | None], BoundStep] = {}
        self._from_pytest: set[BoundStep] = set()

    @classmethod
    def of_feature(cls, file: Path, own: Sequence[Definition], visible: Visible | None, spare: Lookup) -> "Phrasebook":
        if visible:
            return cls(own, partial(visible, file), spare)
        if not any((folder / "conftest.py").is_file() for folder in file.parents):
            return cls(own, spare=spare)
        phrasebook = cls(own)
        phrasebook.defers_to_pytest = True
        return phrasebook

    def find(self, text: str, kind: str | None = None) -> BoundStep | None:
        """`kind` is given, when or then; None stands for any."""
        found = self._found.get((text, kind)) or self._among_own(text, kind) or self._elsewhere(text, kind)
        if found:
            self._found[text, kind] = found
        return found

    def _among_own(self, text: str, kind: str | None) -> BoundStep | None:
        found = find(text)
        for definition in _matching(self._own, text, kind):
            if found and not found.phrase.is_replaceable:
                raise _clash(definition, found.definition, text)
            found = _bound(definition, text)
        return found

    def _elsewhere(self, text: str, kind: str | None) -> BoundStep | None:
        if matches := _matching(self._visible(), text, kind):
            found = _bound(matches[-1], text)
            self._from_pytest.add(found)
            return found
        matches = _matching(self._spare(), text, kind)
        if len(matches) > 1:
            raise _clash(matches[1], matches[0], text)
        return _bound(matches[0], text) if matches else None

    def traits(self, step: Step) -> Trait:
        """A step that declares none counts as a check under Then, and as an act elsewhere."""
        found = self.find(step.text, step.kind)
        if found is None or found.phrase.traits is None:
            return Trait.CHECKS if step.kind == "then" else Trait.ACTS
        declared = (found.phrase.traits, found.phrase.sends)
        traits, sends = (one if isinstance(one, Trait) else one(found.arguments) for one in declared)
        return traits | sends

    def implied_tags(self, step: Step) -> Iterable[str]:
        found = self.find(step.text, step.kind)
        return found.phrase.implies(found.arguments) if found and found.phrase.implies else ()

    def capabilities_read(self, step: Step) -> Iterable[str]:
        found = self.find(step.text, step.kind)
        return found.phrase.reads if found else ()

    def needs_pytest(self, step: Step) -> bool:
        found = self.find(step.text, step.kind)
        return found is None or found in self._from_pytest or found.needs_pytest

    def as_module(self) -> ModuleType:
        """The definitions of the feature's steps, for pytest-bdd, with the fixtures of their files."""
        steps = [(kind, found) for (_, kind), found in self._found.items() if kind and found not in self._from_pytest]
        steps.sort(key=lambda step: not step[1].is_built_in)  # of two that match, pytest-bdd takes the later
        used = {id(found.definition): found.definition for _, found in steps}
        for kind, found in steps:
            if not _serves(found.definition, kind):  # a built-in one, under another keyword than its own
                used[id(found.definition)] = replace(found.definition, type=None)
        module = ModuleType("gtpspec_step_definitions")
        for definition in used.values():
            vars(module).update(fixtures_beside(definition))
            define_in(module, definition)
        return module

    @contextmanager
    def in_use(self) -> Iterator[None]:
        """Meanwhile, `do` looks here."""
        token = _in_use.set(self)
        try:
            yield
        finally:
            _in_use.reset(token)

    def run(self, world: World, text: str, kind: str | None = None) -> None:
        found = self.find(text, kind)
        if found is None:
            raise StepError(f"undefined step '{text}'; see docs/steps.md")
        if found.is_built_in:
            found.call(world)
        elif found.needs_pytest:
            raise StepError(f"the step '{text}' needs pytest's fixtures, so it cannot be called directly")
        else:
            with own.judged(world, text, file_of(found.definition.step_func)):
                found.call(world)


_in_use: ContextVar[Phrasebook] = ContextVar("phrasebook")


def do(world: World, text: str) -> None:
    """Run a step, given without its keyword, from inside another or from a test."""
    (_in_use.get(None) or Phrasebook()).run(world, text)


def refuse_clashes(definitions: Sequence[Definition]) -> None:
    """Among a user's definitions and ours, as far as their texts show. Others come out when a step matches two."""
    for index, definition in enumerate(definitions):
        text = definition.parser.name
        fixed = [one for one in BUILT_IN if not (isinstance(one.parser, Phrase) and one.parser.is_replaceable)]
        earlier = [one for one in definitions[:index] if _serves(one, definition.type)]
        for other in fixed + earlier:
            if other.parser.name == text or other.parser.is_matching(text):
                raise _clash(definition, other, text)


def _serves(definition: Definition, kind: str | None) -> bool:
    return kind is None or definition.type in (None, kind)


def _matching(definitions: Iterable[Definition], text: str, kind: str | None) -> list[Definition]:
    return [one for one in definitions if _serves(one, kind) and one.parser.is_matching(text)]


def _bound(definition: Definition, text: str) -> BoundStep:
    function = definition.step_func
    if inspect.iscoroutinefunction(function) or inspect.isasyncgenfunction(function):
        raise UsageError(f"{origin_of(definition)}: a step must not be async, or its body would not run")
    return BoundStep(definition, text)


def _clash(definition: Definition, other: Definition, text: str) -> UsageError:
    rival = (
        f"the built-in '{other.parser.name}'" if other in BUILT_IN else f"'{other.parser.name}' at {origin_of(other)}"
    )
    phrase = definition.parser.name
    return UsageError(f"{origin_of(definition)}: the phrase '{phrase}' clashes with {rival}: both match '{text}'")
