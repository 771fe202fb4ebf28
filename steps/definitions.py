"""Reads, makes and calls pytest-bdd step definitions. pytest-bdd keeps each as a fixture of its module."""

import inspect
from collections.abc import Callable
from types import ModuleType

import pytest_bdd
from _pytest.fixtures import FixtureFunctionDefinition
from pytest_bdd.steps import StepFunctionContext, StepNamePrefix

from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Phrase

Definition = StepFunctionContext
_PREFIX = StepNamePrefix.step_def.value


def defined_in(module: object) -> list[Definition]:
    namespace = getattr(module, "__dict__", {})
    return [inspect.unwrap(fixture)() for name, fixture in namespace.items() if name.startswith(_PREFIX)]


def define_in(module: ModuleType, definition: Definition) -> None:
    class _Caller:  # pytest-bdd leaves the fixture in its caller's namespace
        pytest_bdd.step(definition.parser, definition.type, definition.converters, definition.target_fixture)(
            definition.step_func
        )

    for name, fixture in vars(_Caller).items():
        if name.startswith(_PREFIX):
            setattr(module, f"{name}_{len(vars(module))}", fixture)


def fixtures_beside(definition: Definition) -> dict[str, object]:
    """The ordinary fixtures in the file of a step."""
    namespace = getattr(inspect.unwrap(definition.step_func), "__globals__", {})
    fixtures = {name: value for name, value in namespace.items() if isinstance(value, FixtureFunctionDefinition)}
    return {name: fixture for name, fixture in fixtures.items() if not name.startswith(_PREFIX)}


def file_of(function: Callable[..., object]) -> str:
    code = getattr(inspect.unwrap(function), "__code__", None)
    return code.co_filename if code else repr(function)


def origin_of(definition: Definition) -> str:
    """Its file and line."""
    code = getattr(inspect.unwrap(definition.step_func), "__code__", None)
    return f"{code.co_filename}:{code.co_firstlineno}" if code else repr(definition.step_func)


class BoundStep:
    """A step's text, with the definition that matches it and the arguments that it gives."""

    def __init__(self, definition: Definition, text: str) -> None:
        self.definition, self.text = definition, text
        self.arguments = definition.parser.parse_arguments(text) or {}
        # A user's definition may have one of pytest-bdd's parsers, which declare nothing.
        self.phrase = definition.parser if isinstance(definition.parser, Phrase) else Phrase(text, traits=None)
        self.is_built_in = self.phrase.group is not None
        self._parameters = inspect.signature(definition.step_func).parameters

    @property
    def needs_pytest(self) -> bool:
        """Whether it takes a fixture other than `world`, a table or a doc string, or has a teardown."""
        others = [one for name, one in self._parameters.items() if name != "world" and name not in self.arguments]
        return inspect.isgeneratorfunction(self.definition.step_func) or any(map(_is_given_by_pytest, others))

    def call(self, world: World) -> None:
        """With the arguments that pytest-bdd would pass."""
        converters = self.definition.converters
        values = {name: converters[name](text) if name in converters else text for name, text in self.arguments.items()}
        available = {"world": world} | values
        self.definition.step_func(**{name: available[name] for name in self._parameters if name in available})


def _is_given_by_pytest(parameter: inspect.Parameter) -> bool:
    is_required = parameter.kind is parameter.POSITIONAL_OR_KEYWORD and parameter.default is parameter.empty
    return is_required or parameter.name in ("datatable", "docstring")
