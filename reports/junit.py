"""junit.xml, with one case for each requirement, so that the findings of sender rules show too.

A CI server goes by this file and not by the exit status, so it has a failure or an error exactly when that is not 0.
"""

import re
from xml.etree import ElementTree

from gtpspec.core.results import gate
from gtpspec.core.results.model import FINDINGS, Finding, RequirementResult, Result, ScenarioResult
from gtpspec.reports import self_test, unverified, view
from gtpspec.text import printable

MOST_FINDINGS = 50  # of one requirement
_COUNTED = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def render(result: Result) -> bytes:
    prefix = self_test.PREFIX if result.self_test else ""
    root = ElementTree.Element("testsuites", name=f"{prefix}gtpspec", time=str(result.seconds))
    findings, scenarios, suites = result.findings_by_requirement(), result.scenarios_by_requirement(), {}
    for alert in unverified.alerts(result):  # its exit status cannot be trusted either
        suite = _add_suite(root, result, "NOT VERIFIED")
        case = ElementTree.SubElement(suite, "testcase", classname="gtpspec.run", name="The result is intact", time="0")
        ElementTree.SubElement(case, "error", message=printable(alert))
    for requirement in result.requirements:
        if requirement.spec not in suites:
            suites[requirement.spec] = _add_suite(root, result, prefix + view.standard_name(result, requirement.spec))
        _add_case(suites[requirement.spec], result, requirement, findings[requirement.id], scenarios[requirement.id])
    if result.exit_status and root.find(".//failure") is None and root.find(".//error") is None:
        suite = _add_suite(root, result, f"{prefix}gtpspec")
        case = ElementTree.SubElement(suite, "testcase", classname="gtpspec.run", name="The run as a whole", time="0")
        problem = ElementTree.SubElement(case, "failure" if result.exit_status == 1 else "error")
        problem.set("message", printable(result.conclusion))
        problem.text = "\n".join(map(printable, [*view.alerts(result), *result.errors]))
    for element in (root, *root):
        element.set("tests", str(len(element.findall(".//testcase"))))
        element.attrib |= {key: str(len(element.findall(f".//{tag}"))) for key, tag in _COUNTED.items()}
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


def classname(requirement: RequirementResult) -> str:
    """Jenkins splits it at its last dot, into a package and a class."""
    return ".".join(re.sub(r"[^\w-]", "_", part) for part in (requirement.spec, requirement.clause))


def _add_suite(root: ElementTree.Element, result: Result, name: str) -> ElementTree.Element:
    suite = ElementTree.SubElement(root, "testsuite", name=printable(name), timestamp=printable(result.started))
    properties = ElementTree.SubElement(suite, "properties")
    for label, value in [*view.identification(result), ("Conclusion", result.conclusion)]:
        ElementTree.SubElement(properties, "property", name=label, value=printable(value))
    return suite


def _add_case(
    suite: ElementTree.Element,
    result: Result,
    requirement: RequirementResult,
    findings: list[Finding],
    scenarios: list[ScenarioResult],
) -> None:
    case = ElementTree.SubElement(
        suite,
        "testcase",
        classname=classname(requirement),
        name=printable(f"{requirement.id} {requirement.title}"),
        time=f"{sum(scenario.seconds for scenario in scenarios):.3f}",
    )
    details = "\n\n".join(map(view.account_text, findings[:MOST_FINDINGS]))
    if left_out := len(findings[MOST_FINDINGS:]):
        details += f"\n\nand {left_out:,} more in report.html"
    if result.exit_status and (problem := _problem(result, requirement, findings, scenarios)):
        tag, message = problem
    elif requirement.waiver:
        tag, message = "skipped", f"{requirement.verdict}, waived: {requirement.waiver}"
    elif requirement.verdict in ("pass", "warn"):
        tag, message, details = "system-out", "", details and f"warning\n{details}"
    else:
        tag, message = "skipped", f"{requirement.verdict}: {requirement.reason or 'waived'}"
    if message or details:
        ElementTree.SubElement(case, tag, {"message": printable(message)} if message else {}).text = details


def _problem(
    result: Result, requirement: RequirementResult, findings: list[Finding], scenarios: list[ScenarioResult]
) -> tuple[str, str] | None:
    """The tag and message for a requirement that the gate minds."""
    is_strict = bool(result.settings.get("strict"))
    if requirement.stale_waiver:
        return "failure", requirement.stale_waiver
    for finding in findings:
        if not finding.waived and finding.verdict in (FINDINGS if is_strict else ("fail",)):
            return "failure", _in_role(finding.role, f"expected {finding.expected}, got {finding.got}")
    for scenario in scenarios:
        if gate.is_open(scenario, is_strict):
            return "error", _in_role(scenario.role, f"inconclusive: {scenario.reason}")
    return None


def _in_role(role: str, message: str) -> str:
    return f"{role}: {message}" if role else message
