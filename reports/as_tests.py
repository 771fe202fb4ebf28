"""A result as the tests that pytest and Allure list: each scenario, and each requirement for its sender rule."""

from gtpspec.core.results import roles
from gtpspec.core.results.model import FINDINGS, Finding, RequirementResult, Result, ScenarioResult


def name_in_role(identifier: str, role: str) -> str:
    """Among several roles, a test is named as pytest names one that has a parameter."""
    return f"{identifier}[{role}]" if role else identifier


def as_tests(result: Result) -> dict[str, tuple[ScenarioResult, list[Finding]]]:
    """By name, each with its findings."""
    if result.roles:
        parts = {roles.role_of(part): as_tests(part) for part in roles.split(result)}
        return {name_in_role(name, role): test for role, tests in parts.items() for name, test in tests.items()}
    tests: dict[str, tuple[ScenarioResult, list[Finding]]] = {}
    findings, scenarios = result.findings_by_requirement(), result.scenarios_by_requirement()
    for rule in result.requirements:
        tests |= {scenario.id: (scenario, []) for scenario in scenarios[rule.id]}
        for finding in (finding for finding in findings[rule.id] if finding.scenario in tests):
            tests[finding.scenario][1].append(finding)
        own = [one for one in findings[rule.id] if not one.scenario]
        verdict, reason = _without_scenarios(rule, own, has_scenarios=bool(scenarios[rule.id]))
        tests[rule.id] = ScenarioResult(rule.id, rule.id, verdict, reason, rule.title, code=rule.code), own
    return tests


def _without_scenarios(rule: RequirementResult, own: list[Finding], has_scenarios: bool) -> tuple[str, str]:
    """A scenario's finding fails that scenario's test, and not the requirement's as well."""
    if own or rule.packets:
        return own[0].verdict if own else "pass", rule.reason
    if rule.verdict in FINDINGS and has_scenarios:
        return "not-tested", "only its scenarios have judged it"
    return rule.verdict, rule.reason
