"""A user's own steps: how they are declared and loaded from a features folder, and what their errors mean."""

import ast
import functools
import inspect
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType
from typing import TypeVar

import pytest
import pytest_bdd
from _pytest.assertion.rewrite import rewrite_asserts

from gtpspec.core.exceptions import Inconclusive, Interrupted, NodeDown, NotTested, StepError, Violation
from gtpspec.errors import GtpspecError, UsageError
from gtpspec.roles.world import World
from gtpspec.steps.definitions import Definition, define_in, defined_in, origin_of
from gtpspec.steps.vocabulary import Phrase, Trait

S = TypeVar("S", bound=Callable[..., object])

_IMPORTS_STEPS = re.compile(rb"(?:from|import)\s+gtpspec\.steps\b|from\s+gtpspec\s+import\s[\w\s,(]*\bsteps\b")
_IMPORTS_PYTEST_BDD = re.compile(rb"(?:from|import)\s+pytest_bdd\b")
_OUR_FOLDERS = (Path(__file__).resolve().parent, Path(inspect.getfile(UsageError)).resolve().parent)
_FOR_THE_RUNNER = (Violation, Inconclusive, NotTested, NodeDown, StepError, Interrupted, GtpspecError)
_loading: ContextVar[ModuleType] = ContextVar("loading")  # the steps file that is being imported


def phrase(text: str, traits: Trait | None = None, *, arguments: Mapping[str, str] | None = None) -> Callable[[S], S]:
    """Declare a step of your own. `arguments` gives a regular expression for each `{name}` that is not one of ours."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError('a phrase needs its text, as in @phrase("the moon is full")')
    if not isinstance(traits, Trait | None):
        raise ValueError("what follows a phrase's text must be a Trait")
    try:
        parser = Phrase(text, traits=traits, arguments=arguments)
        names = list(parser.pattern.groupindex)
    except re.error as error:
        raise ValueError(f"the phrase '{text}' or one of its arguments is malformed: {error.msg}") from None

    def register(step: S) -> S:
        if inspect.isgeneratorfunction(step) or inspect.iscoroutinefunction(step) or inspect.isasyncgenfunction(step):
            raise ValueError("a step must be a plain function, with no yield or async, or its body would not run")
        try:
            inspect.signature(step).bind(None, **dict.fromkeys(names))
        except TypeError:
            raise ValueError(f"the step for '{text}' must take ({', '.join(['world', *names])})") from None
        function = _taking_world(step, names)
        if module := _loading.get(None):  # also where a function or another module declares it for the steps file
            define_in(module, Definition(None, function, parser))
        else:
            pytest_bdd.step(parser, stacklevel=2)(function)
        return step

    return register


def _taking_world(step: Callable[..., object], names: list[str]) -> Callable[..., object]:
    """pytest-bdd goes by the names of parameters, while a phrase's function may name them as it likes."""

    @functools.wraps(step)
    def call(world: World, **arguments: str | None) -> None:
        __tracebackhide__ = True
        step(world, **arguments)

    parameters = [inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD) for name in ("world", *names)]
    vars(call)["__signature__"] = inspect.Signature(parameters)
    return call


def load(folders: Iterable[str]) -> list[Definition]:
    """The definitions in the steps files that import `gtpspec.steps`, read afresh."""
    return _load(folders, _IMPORTS_STEPS.search)


def load_spare(folders: Iterable[str]) -> list[Definition]:
    """Those in the files that import only pytest-bdd. They may be another suite's, so they are a last resort."""
    return _load(folders, lambda source: _IMPORTS_PYTEST_BDD.search(source) and not _IMPORTS_STEPS.search(source))


def _load(folders: Iterable[str], is_wanted: Callable[[bytes], object]) -> list[Definition]:
    definitions: list[Definition] = []
    for file in dict.fromkeys(file for folder in folders for file in _steps_files(Path(folder))):
        try:
            source = file.read_bytes()
        except OSError as error:
            raise UsageError(f"{file}: {error.strerror}") from None
        if is_wanted(source):
            definitions += defined_in(_import(file, source))
    # One steps file may import another.
    return list({(origin_of(one), one.type, one.parser.name): one for one in definitions}.values())


def _steps_files(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*.py")):
        parts = file.relative_to(folder).parts
        is_named_so = file.name == "steps.py" or file.name.endswith("_steps.py") or "steps" in parts[:-1]
        is_hidden = any(part.startswith(".") for part in parts)
        if is_named_so and not is_hidden and file.name != "conftest.py" and file.is_file() and not _is_ours(file):
            yield file.resolve()


def _is_ours(file: Path) -> bool:
    return any(map(file.resolve().is_relative_to, _OUR_FOLDERS))


def _import(file: Path, source: bytes) -> ModuleType:
    module = ModuleType("gtpspec_own" + re.sub(r"\W", "_", str(file)))
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    sys.path.append(str(file.parent))  # for the modules beside it
    token = _loading.set(module)
    try:
        tree = ast.parse(source, file)
        rewrite_asserts(tree, source, str(file))  # they then show their values, and `python -O` leaves them in
        exec(compile(tree, file, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit, pytest.skip.Exception, pytest.fail.Exception) as error:
        raise UsageError(_described(error, str(file))) from None
    finally:
        _loading.reset(token)
        sys.path.remove(str(file.parent))
    return module


@contextmanager
def judged(world: World, text: str, file: str) -> Iterator[None]:
    """Round a step defined in `file`. A user's failed assert is the node's fault; other errors are the step's."""
    try:
        yield
    except _FOR_THE_RUNNER:
        raise
    except (pytest.skip.Exception, pytest.xfail.Exception) as error:
        raise NotTested(error.msg or f"'{text}' was skipped") from error
    except (Exception, SystemExit, pytest.fail.Exception) as error:
        if _is_ours(Path(file)):
            raise
        raised_in = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
        if not isinstance(error, AssertionError | pytest.fail.Exception) or _is_ours(raised_in):
            raise StepError(f"the step '{text}' broke at {_described(error, file)}") from error
        # The values may differ from run to run, so they stay out of `got`.
        explanation = "; ".join(filter(None, (line.strip(" +") for line in str(error).splitlines())))
        detail = f"{Path(_place(error, file)).name}: {explanation}"
        raise Violation(text, f"a failure of '{text}'", world.last_sent(), world.last_frames(), detail) from error


@contextmanager
def in_fixtures() -> Iterator[None]:
    """Round what pytest does outside a step. What goes wrong there is never the node's fault."""
    try:
        yield
    except (Inconclusive, NotTested, NodeDown):
        raise
    except Violation as violation:
        raise Inconclusive(f"a fixture could not be set up or torn down: {violation}", violation.absent) from None
    except pytest.skip.Exception as skipped:
        raise NotTested(skipped.msg or "") from None
    except pytest.FixtureLookupError as error:
        raise StepError(f"there is no fixture '{error.argname}'") from None
    except (Exception, pytest.fail.Exception) as error:
        raise StepError(_described(error, traceback.extract_tb(error.__traceback__)[-1].filename)) from None


def _described(error: BaseException, file: str) -> str:
    if isinstance(error, SyntaxError) and error.filename == file:
        return f"{file}:{error.lineno}: {type(error).__name__}: {error.msg}"
    return f"{_place(error, file)}: {type(error).__name__}: {error}"


def _place(error: BaseException, file: str) -> str:
    """The last line of this file that led to the error."""
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{file}:{lines[-1]}" if lines else file
