"""gtpspec list and gtpspec explain."""

import argparse

from gtpspec.config.flags import settings_from
from gtpspec.config.settings import LATEST_RELEASE, ROLES, Settings
from gtpspec.core.catalogue.model import BASES, Requirement, Scope
from gtpspec.core.results.verdicts import outside_release
from gtpspec.runner.suite import load_suite
from gtpspec.text import counted, printable


def _chosen(settings: Settings) -> list[Requirement]:
    catalogue = load_suite(settings.features)
    selected = catalogue.select(settings.clauses)
    return [
        requirement
        for requirement in catalogue.requirements.values()
        if requirement.id in selected
        and ("role" not in settings.given or settings.role in requirement.scope.roles)
        and ("release" not in settings.given or not outside_release(requirement.scope, settings.release))
    ]


def list_requirements(arguments: argparse.Namespace) -> int:
    requirements = _chosen(settings_from(vars(arguments), arguments.clauses))
    for requirement in requirements:
        title = requirement.title + " (not observable)" * (not requirement.is_testable)
        print(printable(f"{requirement.id:<19} {requirement.scope.level:<7}{title}"))
    scenarios = sum(len(requirement.scenarios) for requirement in requirements)
    print(f"{counted(len(requirements), 'requirement')}, {counted(scenarios, 'scenario')}")
    return 0


def _limits(scope: Scope) -> list[str]:
    releases = [f"from Release {scope.since}"] * (scope.since > 3) + [f"up to Release {scope.until}"] * (
        scope.until < LATEST_RELEASE
    )
    return [
        ", ".join(role for role in ROLES if role in scope.roles),
        *releases,
        *(f"needs {need}" for need in scope.needs),
    ]


def explain(arguments: argparse.Namespace) -> int:
    for requirement in _chosen(settings_from(vars(arguments), [arguments.id])):
        scope = requirement.scope
        lines = [
            f"{requirement.id}  {requirement.title}",
            *[f"  {requirement.description}"] * bool(requirement.description),
        ]
        lines += [
            f"  clause    {requirement.spec} {requirement.clause}, {requirement.topic}",
            f"  level     {scope.level}, from {BASES[scope.basis]}; a breach is a {scope.severity}",
            f"  binds     {'; '.join(_limits(scope))}",
            f"  file      {requirement.file}:{requirement.line}",
        ]
        lines += ["  checked   on every packet that the node sends, live or in a capture"] * requirement.is_sender_rule
        lines += ["  checked   not at all, for the reason above"] * (not requirement.is_testable)
        for scenario in requirement.scenarios:
            limits = [limit for limit in _limits(scenario.scope) if limit not in _limits(scope)]
            limits += ["only warns"] * (scenario.scope.severity != scope.severity == "fail")
            lines += ["", f"  Scenario: {scenario.name}" + f"  [{'; '.join(limits)}]" * bool(limits)]
            lines += [f"    {step.keyword} {step.text}" for step in scenario.steps]
        print("\n".join(map(printable, lines)), end="\n\n")
    return 0
