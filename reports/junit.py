"""junit.xml, with one case for each requirement, so that the findings of sender rules show too."""

from xml.etree import ElementTree

from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from gtpspec.reports import view
from gtpspec.text import printable

_COUNTED = {"failures": "failure", "errors": "error", "skipped": "skipped"}


def render(result: Result) -> bytes:
    root = ElementTree.Element("testsuites", name="gtpspec", time=str(result.seconds))
    findings, scenarios, suites = result.findings_by_requirement(), result.scenarios_by_requirement(), {}
    for requirement in result.requirements:
        if requirement.spec not in suites:
            name = printable(view.standard_name(result, requirement.spec))
            suite = suites[requirement.spec] = ElementTree.SubElement(
                root, "testsuite", name=name, timestamp=printable(result.started)
            )
            properties = ElementTree.SubElement(suite, "properties")
            for label, value in [*view.identification(result), ("Conclusion", result.conclusion)]:
                ElementTree.SubElement(properties, "property", name=label, value=printable(value))
        _add_case(suites[requirement.spec], result, requirement, findings[requirement.id], scenarios[requirement.id])
    for element in (root, *suites.values()):
        element.set("tests", str(len(element.findall(".//testcase"))))
        element.attrib |= {key: str(len(element.findall(f".//{tag}"))) for key, tag in _COUNTED.items()}
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, "utf-8", xml_declaration=True))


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
        classname=printable(f"{requirement.spec}/{requirement.clause}"),
        name=printable(f"{requirement.id} {requirement.title}"),
        time=f"{sum(scenario.seconds for scenario in scenarios):.3f}",
    )
    details = "\n\n".join(map(view.account_text, findings))
    gist = f"expected {findings[0].expected}, got {findings[0].got}" if findings else requirement.reason
    stale = [problem for problem in result.gate if problem.startswith(f"{requirement.id} ") and "now passes" in problem]
    if stale:
        tag, message = "failure", stale[0]
    elif requirement.waiver:
        tag, message = "skipped", f"{requirement.verdict}, waived: {requirement.waiver}"
    elif requirement.verdict == "fail" or (requirement.verdict == "warn" and result.settings.get("strict")):
        tag, message = "failure", gist
    elif requirement.verdict in ("pass", "warn"):
        tag, message, details = "system-out", "", details and f"warning\n{details}"
    else:
        tag, message = "error" if requirement.verdict == "inconclusive" else "skipped", f"{requirement.verdict}: {gist}"
    if message or details:
        ElementTree.SubElement(case, tag, {"message": printable(message)} if message else {}).text = details
