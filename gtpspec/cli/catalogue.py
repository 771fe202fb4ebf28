"""gtpspec list and gtpspec explain."""

import argparse
from collections.abc import Iterator, Sequence
from itertools import groupby

from gtpspec.config.flags import settings_of_roles
from gtpspec.config.roles import ROLES
from gtpspec.config.settings import LATEST_RELEASE, Settings
from gtpspec.core.catalogue.model import BASES, Requirement, Scenario, Scope
from gtpspec.core.results.verdicts import outside_release
from gtpspec.features import EDITIONS, url_of
from gtpspec.runner import sweep
from gtpspec.runner.classes import class_of, tally
from gtpspec.runner.suite import load_suite
from gtpspec.text import counted, printable


def _chosen(of_roles: Sequence[Settings], all_rows: bool = False) -> list[Requirement]:
    """With the rows of the sweep that the patterns name one by one, or with all."""
    for one in of_roles:
        one.check_interface()
    settings = of_roles[0]
    catalogue = load_suite(settings.features)
    patterns = [pattern for pattern in settings.clauses if all_rows or catalogue.may_name_rows(pattern)]
    if patterns or all_rows:
        roles = [one.role for one in of_roles] if "role" in settings.given else list(ROLES)
        catalogue = sweep.with_rows(catalogue, roles, patterns)
    selected = catalogue.select(settings.clauses)
    return [
        requirement
        for requirement in catalogue.requirements.values()
        if requirement.id in selected
        and any(_is_for_role(requirement.scope, one) and _is_in_release(requirement.scope, one) for one in of_roles)
    ]


def _is_for_role(scope: Scope, settings: Settings) -> bool:
    return ("role" not in settings.given or settings.role in scope.roles) and scope.binds_on(settings.interface)


def _is_in_release(scope: Scope, settings: Settings) -> bool:
    return "release" not in settings.given or not outside_release(scope, settings.release)


def _has_row(scope: Scope, settings: Settings) -> bool:
    return scope.binds_on(settings.interface) and _is_in_release(scope, settings)


def list_requirements(arguments: argparse.Namespace) -> int:
    of_roles = settings_of_roles(vars(arguments), arguments.clauses)
    requirements = _chosen(of_roles, arguments.rows)
    if arguments.rows:
        rows = [scenario for requirement in requirements for scenario in requirement.scenarios if scenario.swept]
        rows = [row for row in rows if any(_has_row(row.scope, settings) for settings in of_roles)]
        print(*(printable(row.id) for row in rows), counted(len(rows), "row"), sep="\n")
        return 0
    for requirement in requirements:
        title = requirement.title if requirement.is_testable else f"{requirement.title} (not observable)"
        written = [one for one in requirement.scenarios if not one.swept]
        written = [one for one in written if any(_is_for_role(one.scope, settings) for settings in of_roles)]
        classes = f"  [{tally(written)}]" if written else ""
        print(printable(f"{requirement.id:<19} {requirement.scope.level:<7}{title}{classes}"))
        for scenario in written if arguments.scenarios else ():
            print(printable(f"  {class_of(scenario):<11}{scenario.id}"))
    scenarios = sum(not scenario.swept for requirement in requirements for scenario in requirement.scenarios)
    swept = ", and the rows that --rows lists" if any(requirement.outlines for requirement in requirements) else ""
    print(f"{counted(len(requirements), 'requirement')}, {counted(scenarios, 'scenario')}{swept}")
    return 0


def _on_interfaces(role: str, scope: Scope) -> str:
    bound = tuple(filter(scope.binds_on, ROLES[role].interfaces))
    return role if bound == ROLES[role].interfaces else f"{role} on {' and '.join(bound)}"


def _limits(scope: Scope) -> list[str]:
    limits = [", ".join(_on_interfaces(role, scope) for role in ROLES if role in scope.roles) or "no role of a run"]
    if scope.since > 3:
        limits.append(f"from Release {scope.since}")
    if scope.until < LATEST_RELEASE:
        limits.append(f"up to Release {scope.until}")
    return limits + [f"needs {need}" for need in scope.needs]


def _explanation(requirement: Requirement) -> Iterator[str]:
    scope = requirement.scope
    yield f"{requirement.id}  {requirement.title}"
    if requirement.description:
        yield f"  {requirement.description}"
    yield f"  clause    {requirement.spec} {requirement.clause}, {requirement.topic}"
    if edition := EDITIONS.get(requirement.spec):
        yield f"  standard  {edition}: {url_of(edition)}"
    yield f"  level     {scope.level}, from {BASES[scope.basis]}; a breach is a {scope.severity}"
    yield f"  binds     {'; '.join(_limits(scope))}"
    yield f"  file      {requirement.file}:{requirement.line}"
    if requirement.is_sender_rule:
        yield "  checked   on every packet that the node sends, live or in a capture"
    if not requirement.is_testable:
        yield "  checked   not at all, for the reason above"
    rows = [scenario for scenario in requirement.scenarios if scenario.swept]
    for scenario in rows or requirement.scenarios:
        yield from _gherkin("Scenario", scenario, scope)
    for _, alike in groupby([] if rows else requirement.outlines, lambda outline: outline.template.name):
        outlines = list(alike)
        yield from _gherkin("Scenario Outline", outlines[0].template, outlines[0].template.scope)
        yield from (f"    Examples: {one.title}{_narrowing(one.template.scope, scope)}" for one in outlines)
    if requirement.outlines and not rows:
        yield from ("", f"  `gtpspec list --rows {requirement.id}` names the rows of the sweep.")


def _gherkin(keyword: str, scenario: Scenario, outer: Scope) -> Iterator[str]:
    yield ""
    yield f"  {keyword}: {scenario.name}{_narrowing(scenario.scope, outer)}"
    yield from (f"    {step.keyword} {step.text}" for step in scenario.steps)


def _narrowing(scope: Scope, outer: Scope) -> str:
    limits = [limit for limit in _limits(scope) if limit not in _limits(outer)]
    if outer.severity == "fail" and scope.severity != "fail":
        limits.append("only warns")
    return f"  [{'; '.join(limits)}]" if limits else ""


def explain(arguments: argparse.Namespace) -> int:
    for requirement in _chosen(settings_of_roles(vars(arguments), [arguments.id])):
        print("\n".join(map(printable, _explanation(requirement))), end="\n\n")
    return 0
