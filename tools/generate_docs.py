"""Writes the docs pages that follow from the features, the steps and the settings."""

import csv
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from gtpspec import steps
from gtpspec.config.roles import ROLES
from gtpspec.config.settings import CAPABILITIES, OPTIONS, TRIGGERS
from gtpspec.core.catalogue.model import BASES, Catalogue, Requirement
from gtpspec.features import EDITIONS
from gtpspec.protocols.registry import PROTOCOLS, VERSIONS
from gtpspec.reports.limits import LIMITS
from gtpspec.runner.suite import load_suite
from gtpspec.steps.definitions import Definition
from gtpspec.steps.names import names_of
from gtpspec.steps.phrasebook import BUILT_IN
from gtpspec.steps.values import NUMBERED, PLACEHOLDERS
from gtpspec.steps.vocabulary import ARGUMENTS, Group, Phrase

DOCS = Path(__file__).parents[1] / "docs"
SHALLS = Path(__file__).with_name("shalls_29281.csv")
NOTICE = "<!-- Written by `make docs`. Do not edit. -->"


def table(head: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    titles = list(head)
    lines = [titles, ["---"] * len(titles), *rows]
    return "\n".join("| " + " | ".join(str(cell).replace("|", "\\|") for cell in line) + " |" for line in lines)


def coverage(catalogue: Catalogue) -> Iterator[str]:
    requirements = list(catalogue.requirements.values())
    unseen = [requirement for requirement in requirements if not requirement.is_testable]
    audited = PROTOCOLS.coded_requirements()
    yield "# Coverage"
    yield (
        f"The catalogue has {len(requirements)} requirements. {len(requirements) - len(unseen)} are tested, by "
        f"{len(catalogue.scenarios)} scenarios and by sender rules, which watch every packet. {len(audited)} can be "
        f"judged in a capture too. The other {len(unseen)} are listed with the reason. [Limits](limits.md) names the "
        "parts of the standards that the catalogue leaves out."
    )
    tested = [requirement for requirement in requirements if requirement.is_testable]
    scenarios = Counter(role for scenario in catalogue.scenarios.values() for role in scenario.scope.roles)
    yield table(
        ("Role", "Requirements tested", "Scenarios"),
        ((role, sum(role in r.scope.roles for r in tested), scenarios[role]) for role in ROLES),
    )
    yield (
        "A breach is a `fail` only for a *shall* with one of the first two bases, or where the node crashes. Anything "
        "else is a `warn`. The [glossary](glossary.md) explains the words of the rules."
    )
    yield table(("Basis", "The rule comes from"), BASES.items())
    for spec, of_spec in groupby(requirements, lambda requirement: requirement.spec):
        yield f"## {EDITIONS.get(spec, spec)}"
        yield table(
            ("Requirement", "Rule", "Level, basis", "Roles", "Tested by"),
            (
                (r.id, r.title, f"{r.scope.level}, {r.scope.basis}", _roles(r), _means(r, r.id in audited))
                for r in of_spec
            ),
        )
    yield from shalls(catalogue)


def shalls(catalogue: Catalogue) -> Iterator[str]:
    with SHALLS.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    counts: Counter[str] = Counter()
    for row in rows:
        requirements = [catalogue.requirements[name] for name in row["requirements"].split()]
        is_tested = any(requirement.is_testable for requirement in requirements)
        row["state"] = "tested" if is_tested else "**not covered**" if requirements else "not on the wire"
        counts[row["state"]] += int(row["sentences"])
    yield '## Every "shall" of TS 29.281'
    yield (
        f"Clauses 1 to 13 and annex A have {counts.total()} sentences with *shall*, notes and repeats included. "
        f"{counts['not on the wire']} bind the standard's authors or a control plane, or lie inside a node. Of the "
        f"others, {counts['tested']} are tested for at least one role, and {counts['**not covered**']} have a "
        "requirement above that says why they are not. The sorting is model-labelled."
    )
    columns = ("clause", "sentences", "subject", "state", "requirements")
    yield table(map(str.capitalize, columns), ([row[column] for column in columns] for row in rows))


def _roles(requirement: Requirement) -> str:
    roles = [role for role in ROLES if role in requirement.scope.roles]
    return "all" if len(roles) == len(ROLES) else ", ".join(roles)


def _means(requirement: Requirement, is_audited: bool) -> str:
    if not requirement.is_testable:
        return f"**Not covered.** {requirement.description}"
    count = len(requirement.scenarios)
    means = []
    if count:
        means.append("1 scenario" if count == 1 else f"{count} scenarios")
    if requirement.is_sender_rule:
        means.append("sender rule")
    if is_audited:
        means.append("audit")
    return ", ".join(means)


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
    for gtp in VERSIONS.values():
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
    yield "## Capabilities"
    yield "A capability that is not declared is found by asking the node, where a message can ask."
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
    blocks = {"coverage.md": coverage(load_suite()), "steps.md": vocabulary(), "settings.md": settings()}
    blocks["limits.md"] = limits()
    blocks["names.md"] = names()
    return {DOCS / name: "\n\n".join([NOTICE, *parts]) + "\n" for name, parts in blocks.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
