"""Writes the docs pages that follow from the features, the steps and the settings."""

from collections.abc import Iterator
from pathlib import Path

from gtpspec import steps
from gtpspec.config.request import REQUEST_KEYS
from gtpspec.config.settings import CAPABILITIES, OPTIONS, TRIGGERS
from gtpspec.protocols.registry import WITH_PRIME
from gtpspec.reports.limits import LIMITS
from gtpspec.runner.suite import load_suite
from gtpspec.steps.definitions import Definition
from gtpspec.steps.names import names_of
from gtpspec.steps.phrasebook import BUILT_IN
from gtpspec.steps.values import NUMBERED, PLACEHOLDERS
from gtpspec.steps.vocabulary import ARGUMENTS, Group, Phrase
from tools import coverage_pages, reference_pages
from tools.markdown import table

DOCS = Path(__file__).parents[1] / "docs"
NOTICE = "<!-- Written by `make docs`. Do not edit. -->"


def vocabulary() -> Iterator[str]:
    yield "# Steps"
    yield (
        f"These {len(steps.PHRASES)} phrases make up every scenario. Each is a pytest-bdd step definition in "
        "`steps/`. The tables give the keyword that it is meant for, but it may follow any. "
        "`{name}` is an argument, `[words]` are optional and `(one|other)` are alternatives. "
        "See also [writing a scenario](scenarios.md)."
    )
    for group in Group:
        definitions = (one for one in BUILT_IN if isinstance(one.parser, Phrase) and one.parser.group is group)
        yield f"## {group.value}"
        yield table(("Phrase", "Keyword", "Meaning"), map(_step_row, definitions))
    yield "## Arguments"
    yield table(("Argument", "Values"), ((f"`{{{name}}}`", item.meaning) for name, item in ARGUMENTS.items()))
    yield "## Placeholders in values"
    rows = [(f"`{{{name}}}`", item.meaning) for name, item in PLACEHOLDERS.items()]
    rows += [(f"`{{{name}}}`", item.meaning) for name, item in NUMBERED.items()]
    yield table(("Placeholder", "Octets"), rows)


def _step_row(definition: Definition) -> tuple[str, str, str]:
    keyword = definition.type.capitalize() if definition.type else "several"
    return f"`{definition.parser.name}`", keyword, " ".join((definition.step_func.__doc__ or "").split())


def names() -> Iterator[str]:
    yield "# Names"
    yield "The names that a [step](steps.md) may give to a message, an IE or a cause, with their numbers."
    for gtp in WITH_PRIME:
        for kind, numbers in names_of(gtp).items():
            yield f"## {gtp.name} {kind}s"
            yield table(("Number", "Name"), sorted((number, f"`{name}`") for name, number in numbers.items()))


def settings() -> Iterator[str]:
    yield "# Settings"
    yield (
        "Each setting is a key of a [profile](profile.md) and, with `--` before it, a flag of `gtpspec run` and of "
        "`pytest`. Only `clauses`, `commands` and `report` are not flags. On the command line a list is `a,b` and a "
        "table is `key=value,key=value`."
    )
    yield table(
        ("Key", "Meaning", "Default", "Example"),
        (
            (f"`{key}`", item.metadata["about"], _default(item.default), f"`{item.metadata['example']}`")
            for key, item in OPTIONS.items()
        ),
    )
    yield "## Request"
    yield (
        "The `request` table changes the tester's valid request for a session. As a flag it is written "
        "`--request 'rat=geran,add={APN Restriction=00},omit=[RAI,MS Time Zone]'`."
    )
    yield table(
        ("Key", "Sets", "Default"), ((f"`{name}`", key.about, key.default) for name, key in REQUEST_KEYS.items())
    )
    yield "## Capabilities"
    yield (
        "A run holds the node to the capabilities that are declared. It finds the others by asking the node, where a "
        "message can ask; `check` lists those that have to be declared."
    )
    yield table(("Capability", "The node supports"), ((f"`{name}`", about) for name, about in CAPABILITIES.items()))
    yield "## Triggers"
    yield "A trigger is a key of `[commands]`, or a name in an [adapter's](adapters.md) `triggers`."
    yield table(("Trigger", "Makes the node"), ((f"`{name}`", deed) for name, deed in TRIGGERS.items()))


def _default(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    return f"`{value}`" if value and isinstance(value, str | int | float) else ""


def limits() -> Iterator[str]:
    yield "# Limits"
    yield "The [PDF report](handover.md) states those that bear on its run. Their source is `reports/limits.py`."
    for topic, of_topic in LIMITS.items():
        yield f"## {topic}"
        yield "\n".join(f"- {limit.text}" for limit in of_topic)


def pages() -> dict[Path, str]:
    blocks = {**coverage_pages.pages(load_suite()), "steps.md": vocabulary(), "settings.md": settings()}
    blocks["limits.md"] = limits()
    blocks["names.md"] = names()
    blocks["codes.md"] = reference_pages.codes()
    blocks["refusals.md"] = reference_pages.refusals()
    return {DOCS / name: "\n\n".join([NOTICE, *parts]) + "\n" for name, parts in blocks.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
