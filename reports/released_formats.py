"""Gives codes and other details to a result that was written before there were any, by reading its sentences.

The sentences here are those of the released versions, and stay as they are when today's are reworded.
"""

import re

from gtpspec.core.reasons import Code
from gtpspec.core.results.model import FINDINGS, Finding, Result, ScenarioResult

_PREREQUISITE = re.compile(r"the plain case .*: see (\S+)")
_PREAMBLE = re.compile(r"the scenario could not be set up: (?:expected (.*?), got )?(.*)", re.DOTALL)
_NO_ENB = "the eNB's end could not be given: "

# For each verdict: what a reason holds, and its code. The first that fits counts, and the last fits any reason.
_CODES = {
    "pass": [("^failed once in ", Code.DID_NOT_RECUR), ("", Code.PASSED)],
    "inconclusive": [
        (f"^{_PREREQUISITE.pattern}$", Code.PREREQUISITE_FAILED),
        (f"^the scenario could not be set up: |^{_NO_ENB}", Code.PREAMBLE_FAILED),
        ("^deleting a context brings the node down$", Code.DELETION_CRASHES),
        ("^the run was interrupted$|^it was not run$", Code.INTERRUPTED),
        ("^an error of gtpspec's own", Code.INTERNAL_ERROR),
        ("^the tester (cannot|could not) send ", Code.NOT_SENT),
        ("^plain pings, which worked at the start", Code.PING_HOST_AWAY),
        ("^the node died a moment after this", Code.NODE_DOWN_AFTERWARDS),
        ("^[Tt]he node (stopped answering|restarted)", Code.NODE_DOWN),
        (r"\bNAT\b", Code.NO_INBOUND_PATH),
        ("no answer|did not answer|could not be deleted|followed the trigger", Code.PREAMBLE_TIMED_OUT),
        ("", Code.PREAMBLE_REFUSED),
    ],
    "not-tested": [
        ("^deselected$", Code.DESELECTED),
        ("^not observable: ", Code.NOT_OBSERVABLE),
        ("^needs a live run$", Code.NEEDS_LIVE_RUN),
        ("^the node sent nothing that this rule speaks of$|^not seen", Code.NOT_PROVOKED),
        ("--|set ", Code.NEEDS_SETTING),
        ("", Code.NOT_POSSIBLE),
    ],
    "not-applicable": [
        ("^does not bind the role ", Code.OTHER_ROLE),
        ("^applies (from|up to) Release ", Code.OTHER_RELEASE),
        ("^the node does not offer ", Code.NOT_OFFERED),
        ("", Code.OTHER_PROTOCOL),
    ],
}


def add_codes(result: Result) -> None:
    """A result that has codes is left as it is."""
    if any(requirement.code for requirement in result.requirements):
        return
    for finding in result.findings:
        _complete_finding(finding)
    of_scenario = {finding.scenario: finding.code for finding in result.findings}
    for scenario in result.scenarios:
        if scenario.verdict in FINDINGS:  # one with no finding of its own has only provoked a sender rule's breach
            scenario.code = of_scenario.get(scenario.id, Code.SENDER_RULE)
        else:
            scenario.code = _code_of(scenario.verdict, scenario.reason, result)
            _add_details(scenario)
    findings = result.findings_by_requirement()
    for requirement in result.requirements:
        if requirement.verdict in FINDINGS:
            requirement.code = next((finding.code for finding in findings[requirement.id]), Code.FAILED)
        else:
            requirement.code = _code_of(requirement.verdict, requirement.reason, result)
        stale = (text for text in result.gate if text.startswith(f"{requirement.id} ") and "now passes" in text)
        requirement.stale_waiver = next(stale, "")


def add_can_restart(result: Result) -> None:
    """Of an installed adapter, only the reasons tell that it could not."""
    if result.mode != "run" or result.roles or "can_restart" in result.node:
        return
    has_adapter = result.node.get("adapter") not in (None, "", "command")
    has_command = not {"start", "restart"}.isdisjoint(result.settings.get("commands") or ())
    is_missed = any("set commands.restart" in scenario.reason for scenario in result.scenarios)
    result.node["can_restart"] = (has_adapter or has_command) and not is_missed


def _code_of(verdict: str, reason: str, result: Result) -> Code:
    code = next(code for pattern, code in _CODES[verdict] if re.search(pattern, reason))
    # A run that never reached its node gave the system's own words for that to every scenario.
    is_unreached = verdict == "inconclusive" and reason == result.partial and code != Code.INTERRUPTED
    return Code.NODE_DOWN if is_unreached else code


def _add_details(scenario: ScenarioResult) -> None:
    if prerequisite := _PREREQUISITE.fullmatch(scenario.reason):
        scenario.blocked_by = prerequisite[1]
    elif preamble := _PREAMBLE.fullmatch(scenario.reason):
        scenario.expected, scenario.got = preamble[1] or "", preamble[2]
    elif scenario.reason.startswith(_NO_ENB):
        scenario.got = scenario.reason.removeprefix(_NO_ENB).replace("no answer", "nothing")


def _complete_finding(finding: Finding) -> None:
    finding.is_absence = finding.got == "nothing" or finding.got.startswith("only ")
    if not finding.scenario:
        finding.code, finding.seen_in = Code.SENDER_RULE, finding.sent.partition(" in ")[2]
        finding.message = finding.got.partition(": ")[0]
        return
    stimulus, then, _ = finding.sent.partition("; then ")
    finding.message, *changes = stimulus.split(", ")
    finding.changes = [change for change in changes if not change.startswith("seq ")]
    finding.is_later_effect = bool(then)
    if finding.expected == "the node to keep working":
        finding.code = Code.CRASH
    elif "the same request is accepted without " in finding.detail:
        finding.code = Code.OPTIONAL_IES_REFUSED
    else:
        finding.code = Code.INTERMITTENT if finding.intermittent else Code.FAILED
