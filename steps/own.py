"""A user's own phrases: how they are declared, loaded from a features folder, and run."""

import inspect
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextvars import ContextVar
from pathlib import Path
from types import ModuleType

from gtpspec.core.stops import Inconclusive, Interrupted, NodeLost, NotTested, StepError, Violation
from gtpspec.errors import GtpspecError, UsageError
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Parsed, Phrase, S, Trait, translated

_IMPORTS_STEPS = re.compile(rb"(?:from|import)\s+gtpspec\.steps\b|from\s+gtpspec\s+import\s[\w\s,(]*\bsteps\b")
_OUR_FOLDERS = (Path(__file__).resolve().parent, Path(inspect.getfile(UsageError)).resolve().parent)
_FOR_THE_RUNNER = (Violation, Inconclusive, NotTested, NodeLost, StepError, Interrupted, GtpspecError)
# By origin and text, since one steps file may import another.
_declared: ContextVar[dict[tuple[str, str], Phrase]] = ContextVar("declared")


def phrase(text: str, traits: Trait | None = None, *, arguments: Mapping[str, str] | None = None) -> Callable[[S], S]:
    """Declare a step of your own. `arguments` gives a regular expression for each `{name}` that is not one of ours."""
    if not isinstance(text, str) or not text.strip():
        raise ValueError('a phrase needs its text, as in @phrase("the moon is full")')
    if not isinstance(traits, Trait | None):
        raise ValueError("what follows a phrase's text must be a Trait")
    try:
        shown, source = translated(text, arguments)
        pattern = re.compile(source)
    except re.error as error:
        raise ValueError(f"the phrase '{text}' or one of its arguments is malformed: {error.msg}") from None
    caller = traceback.extract_stack(limit=2)[0]
    origin = f"{caller.filename}:{caller.lineno}"

    def register(step: S) -> S:
        if inspect.isgeneratorfunction(step) or inspect.iscoroutinefunction(step) or inspect.isasyncgenfunction(step):
            raise ValueError("a step must be a plain function, with no yield or async, or its body would not run")
        try:
            inspect.signature(step).bind(None, **pattern.groupindex)
        except TypeError:
            raise ValueError(f"the step for '{text}' must take ({', '.join(['world', *pattern.groupindex])})") from None
        _declared.get({})[origin, text] = Phrase(shown, source, step, traits, origin=origin)
        return step

    return register


def load(folders: Iterable[str]) -> list[Phrase]:
    """The phrases of the steps files in these folders, read afresh."""
    declared: dict[tuple[str, str], Phrase] = {}
    token = _declared.set(declared)
    try:
        for file in dict.fromkeys(file for folder in folders for file in _steps_files(Path(folder))):
            _import(file)
    finally:
        _declared.reset(token)
    return list(declared.values())


def _steps_files(folder: Path) -> Iterator[Path]:
    for file in sorted(folder.rglob("*.py")):
        parts = file.relative_to(folder).parts
        is_named_so = file.name == "steps.py" or file.name.endswith("_steps.py") or "steps" in parts[:-1]
        is_hidden = any(part.startswith(".") for part in parts)
        if is_named_so and not is_hidden and file.name != "conftest.py" and file.is_file() and not _is_ours(file):
            yield file.resolve()


def _is_ours(file: Path) -> bool:
    return any(map(file.resolve().is_relative_to, _OUR_FOLDERS))


def _import(file: Path) -> None:
    try:
        source = file.read_bytes()
    except OSError as error:
        raise UsageError(f"{file}: {error.strerror}") from None
    if not _IMPORTS_STEPS.search(source):  # another tool's steps
        return
    module = ModuleType("gtpspec_own" + re.sub(r"\W", "_", str(file)))
    module.__file__ = str(file)
    sys.modules[module.__name__] = module  # dataclasses look for it there
    sys.path.append(str(file.parent))  # for the modules beside it
    try:
        # Compiled here so that `python -O` cannot take the asserts out.
        exec(compile(source, file, "exec", optimize=0), vars(module))
    except (Exception, SystemExit) as error:
        raise UsageError(_described(error, str(file))) from None
    finally:
        sys.path.remove(str(file.parent))


def run(world: World, own: Phrase, parsed: Parsed, text: str) -> None:
    """A failed assert is the node's fault. Any other error is the step's."""
    try:
        own.step(world, **parsed)
    except _FOR_THE_RUNNER:
        raise
    except (Exception, SystemExit) as error:
        raised_in = Path(traceback.extract_tb(error.__traceback__)[-1].filename)
        if isinstance(error, AssertionError) and not _is_ours(raised_in):
            # The assert's message may differ from run to run, so it stays out of `got`.
            got = f"a failure of '{text}'"
            raise Violation(text, got, world.last_sent(), world.last_frames(), str(error)) from None
        raise StepError(f"the step '{text}' broke at {_described(error, own.origin.rpartition(':')[0])}") from None


def _described(error: BaseException, file: str) -> str:
    """The error, after the last line of this file that led to it."""
    if isinstance(error, SyntaxError) and error.filename == file:
        return f"{file}:{error.lineno}: {type(error).__name__}: {error.msg}"
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    place = f"{file}:{lines[-1]}" if lines else file
    return f"{place}: {type(error).__name__}: {error}"
