"""The sentence that sums up a result."""

from gtpspec.core.results import roles
from gtpspec.core.results.gate import is_open
from gtpspec.core.results.model import Result
from gtpspec.reports import self_test
from gtpspec.text import counted


def add_to(result: Result, strict: bool = False) -> None:
    """After the gate, whose decisions it puts in words."""
    result.conclusion = _conclusion(result, strict)
    self_test.mark(result)


def _why_no_verdict(result: Result, strict: bool) -> str:
    if inconclusive := result.counts()["inconclusive"]:
        return f"{counted(inconclusive, 'requirement')} stayed inconclusive"
    if checks := sum(is_open(scenario, strict) for scenario in result.scenarios):
        return f"{counted(checks, 'check')} stayed inconclusive"
    if not result.tested:
        return "no requirement was tested"
    if result.errors:
        return "gtpspec ran into an error of its own"
    return "the node went down during the run" if result.incidents else "the run was cut short"


def _by_role(result: Result) -> str:
    """A failure in one role must not hide that another has no verdict."""
    states = []
    for part in roles.split(result):
        failed = part.counts()["fail"]
        state = f"{failed} of {part.tested} failed" if failed else f"no failure in {part.tested}"
        if not part.complete:
            state = f"{state}, cut short" if failed else "no verdict"
        elif not failed and part.exit_status == 3:
            state = "no verdict" if part.tested or part.counts()["inconclusive"] else "nothing tested"
        states.append(f"{roles.role_of(part)}: {state}")
    return f"By role, {'; '.join(states)}."


def _conclusion(result: Result, strict: bool) -> str:
    counts, tested = result.counts(), counted(result.tested, "requirement")
    undecided = f" {counts['inconclusive']} stayed inconclusive." if counts["inconclusive"] else ""
    if counts["fail"]:
        waived = sum(bool(r.waiver) and r.verdict == "fail" for r in result.requirements)
        known = f", {'all' if waived == counts['fail'] else waived} of them waived by the baseline" if waived else ""
        text = f"Not conformant: {counts['fail']} of {tested} tested failed{known}.{undecided}"
    elif result.exit_status == 3 or not result.complete or not result.tested:
        text = f"No verdict: {_why_no_verdict(result, strict)}."
    else:
        text = f"No failure found in the {tested} tested.{undecided}"
    if counts["warn"]:
        text += f" {counted(counts['warn'], 'warning')}{', counted as failures by --strict' if strict else ''}."
    if result.roles:
        text += f" {_by_role(result)}"
    if any(requirement.stale_waiver for requirement in result.requirements):
        text += " The baseline is out of date."
    return f"Partial run. {text}" if not result.complete or result.selection else text
