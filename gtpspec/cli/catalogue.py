"""gtpspec list and gtpspec explain."""

import argparse
from collections.abc import Iterator

from gtpspec.config.flags import settings_from
from gtpspec.config.roles import ROLES
from gtpspec.config.settings import LATEST_RELEASE, Settings
from gtpspec.core.catalogue.model import BASES, Requirement, Scope
from gtpspec.core.results.verdicts import outside_release
from gtpspec.runner.suite import load_suite
from gtpspec.text import counted, printable


def _chosen(settings: Settings) -> list[Requirement]:
    settings.check_interface()
    catalogue = load_suite(settings.features)
    selected = catalogue.select(settings.clauses)
    return [
        requirement
        for requirement in catalogue.requirements.values()
        if requirement.id in selected
        and ("role" not in settings.given or settings.role in requirement.scope.roles)
        and requirement.scope.binds_on(settings.interface)
        and ("release" not in settings.given or not outside_release(requirement.scope, settings.release))
    ]


def list_requirements(arguments: argparse.Namespace) -> int:
    requirements = _chosen(settings_from(vars(arguments), arguments.clauses))
    for requirement in requirements:
        title = requirement.title if requirement.is_testable else f"{requirement.title} (not observable)"
        print(printable(f"{requirement.id:<19} {requirement.scope.level:<7}{title}"))
    scenarios = sum(len(requirement.scenarios) for requirement in requirements)
    print(f"{counted(len(requirements), 'requirement')}, {counted(scenarios, 'scenario')}")
    return 0


def _on_interfaces(role: str, scope: Scope) -> str:
    bound = tuple(filter(scope.binds_on, ROLES[role].interfaces))
    return role if bound == ROLES[role].interfaces else f"{role} on {' and '.join(bound)}"


def _limits(scope: Scope) -> list[str]:
    limits = [", ".join(_on_interfaces(role, scope) for role in ROLES if role in scope.roles)]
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
    yield f"  level     {scope.level}, from {BASES[scope.basis]}; a breach is a {scope.severity}"
    yield f"  binds     {'; '.join(_limits(scope))}"
    yield f"  file      {requirement.file}:{requirement.line}"
    if requirement.is_sender_rule:
        yield "  checked   on every packet that the node sends, live or in a capture"
    if not requirement.is_testable:
        yield "  checked   not at all, for the reason above"
    for scenario in requirement.scenarios:
        limits = [limit for limit in _limits(scenario.scope) if limit not in _limits(scope)]
        if scope.severity == "fail" and scenario.scope.severity != "fail":
            limits.append("only warns")
        yield ""
        yield f"  Scenario: {scenario.name}  [{'; '.join(limits)}]" if limits else f"  Scenario: {scenario.name}"
        yield from (f"    {step.keyword} {step.text}" for step in scenario.steps)


def explain(arguments: argparse.Namespace) -> int:
    for requirement in _chosen(settings_from(vars(arguments), [arguments.id])):
        print("\n".join(map(printable, _explanation(requirement))), end="\n\n")
    return 0
