"""docs/coverage.md, and the page of each standard in docs/coverage/."""

import csv
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from gtpspec.config.roles import ROLES
from gtpspec.core.catalogue.model import BASES, Catalogue, Requirement, Scenario
from gtpspec.features import EDITIONS
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.runner.sweep import with_rows
from gtpspec.steps.sweeps import SWEEPS
from gtpspec.text import counted
from tools.markdown import table

SHALLS = Path(__file__).with_name("shalls_29281.csv")
Rows = dict[str, list[Scenario]]  # those of the sweep, by role


def pages(catalogue: Catalogue) -> dict[str, Iterator[str]]:
    rows = {role: [s for s in with_rows(catalogue, [role]).scenarios.values() if s.swept] for role in ROLES}
    standards = {spec: list(of_spec) for spec, of_spec in groupby(catalogue.requirements.values(), lambda r: r.spec)}
    found = {f"coverage/{spec}.md": _standard(catalogue, of_spec, rows) for spec, of_spec in standards.items()}
    return {"coverage.md": _index(catalogue, standards, rows), **found}


def _index(catalogue: Catalogue, standards: dict[str, list[Requirement]], rows: Rows) -> Iterator[str]:
    requirements = list(catalogue.requirements.values())
    tested = [requirement for requirement in requirements if requirement.is_testable]
    yield "# Coverage"
    yield (
        f"The catalogue has {len(requirements)} requirements. {len(tested)} are tested, by {len(catalogue.scenarios)} "
        "written scenarios, by the rows of [the sweep](sweep.md), and by sender rules, which watch every packet. "
        f"{len(PROTOCOLS.coded_requirements())} can be judged in a capture too. The other "
        f"{len(requirements) - len(tested)} are listed with the reason. [Limits](limits.md) names the parts of the "
        "standards that the catalogue leaves out."
    )
    yield "## Standards"
    yield table(
        ("Standard", "Requirements", "Tested"),
        (
            (f"[{EDITIONS.get(spec, spec)}](coverage/{spec}.md)", len(of_spec), sum(r.is_testable for r in of_spec))
            for spec, of_spec in standards.items()
        ),
    )
    yield "## Roles"
    yield (
        "A cell is one IE of a message that the role receives, in one of its forms. The last column counts those IEs "
        "of which at least one cell is sent. [The sweep](sweep.md) says which cells it leaves out. A run sends fewer "
        "where the node lacks a procedure, or claims an earlier release."
    )
    scenarios = Counter(role for scenario in catalogue.scenarios.values() for role in scenario.scope.roles)
    yield table(
        ("Role", "Requirements tested", "Written scenarios", "Rows", "Cells sent", "IEs sent"),
        (
            (role, sum(role in r.scope.roles for r in tested), scenarios[role], f"{len(of):,}", *_sent(role, of))
            for role, of in rows.items()
        ),
    )
    yield "## Bases"
    yield (
        "A breach is a `fail` only for a *shall* with one of the first three bases, or where the node crashes. "
        "Anything else is a `warn`. The [glossary](glossary.md) explains the words of the rules."
    )
    yield table(("Basis", "The rule comes from"), BASES.items())


def _sent(role: str, rows: list[Scenario]) -> tuple[str, str]:
    """The cells and the IEs that the role's rows change, out of those in the tables of the messages that it gets."""
    sweeps = {plane: sweep.of_role(role) for plane, sweep in SWEEPS.items() if plane.name in ROLES[role].protocols}
    cells = {
        (plane, message.name, name): cell
        for plane, sweep in sweeps.items()
        for message in sweep.tables.values()
        if sweep.ways(role, message)
        for name, cell in sweep.cells(message).items()
    }
    changes = {(row.swept.cells.get("message"), row.swept.cells.get("change")) for row in rows if row.swept}
    sent = [key for key in cells if key[1:] in changes]
    ies_sent, ies = ({(*key[:2], cells[key].ie_name) for key in keys if cells[key].path} for keys in (sent, cells))
    return f"{len(sent):,} of {len(cells):,}", f"{len(ies_sent):,} of {len(ies):,}"


def _standard(catalogue: Catalogue, requirements: list[Requirement], rows: Rows) -> Iterator[str]:
    spec, audited = requirements[0].spec, PROTOCOLS.coded_requirements()
    swept = Counter({row.id: row.requirement for of_role in rows.values() for row in of_role}.values())
    yield f"# {EDITIONS.get(spec, spec)}"
    yield (
        "The [index](../coverage.md) explains the bases. `gtpspec explain ID` shows a requirement's scenarios, and "
        "`gtpspec list --rows ID` names its rows."
    )
    yield table(
        ("Requirement", "Rule", "Level, basis", "Roles", "Tested by"),
        (
            (r.id, r.title, f"{r.scope.level}, {r.scope.basis}", _roles(r), _means(r, swept[r.id], r.id in audited))
            for r in requirements
        ),
    )
    if spec == "29.281":
        yield from _shalls(catalogue)


def _shalls(catalogue: Catalogue) -> Iterator[str]:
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
    return "all" if len(roles) == len(ROLES) else ", ".join(roles) or "none"


def _means(requirement: Requirement, rows: int, is_audited: bool) -> str:
    if not requirement.is_testable:
        return f"**Not covered.** {requirement.description}"
    means = [counted(count, noun) for count, noun in ((len(requirement.scenarios), "scenario"), (rows, "row")) if count]
    if requirement.is_sender_rule:
        means.append("sender rule")
    if is_audited:
        means.append("audit")
    return ", ".join(means)
