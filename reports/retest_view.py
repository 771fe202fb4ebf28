"""What every report says of a re-test."""

from gtpspec.core.results.retest import FIXED, NEW, NOT_RETESTED, STILL_FAILING, Retest, Retested
from gtpspec.reports.diff import Change

MEANINGS = {
    FIXED: "What showed the finding was run again, and the requirement now passes.",
    STILL_FAILING: "The requirement has a failure or a warning in both tests.",
    NEW: "The requirement has a failure or a warning now, and had none in the earlier test.",
    NOT_RETESTED: "This test does not show whether the earlier finding is gone.",
}


def summary(retest: Retest) -> str:
    return f"Re-test against the result of {retest.started}: {retest.tally}."


def earlier_result(retest: Retest) -> list[tuple[str, str]]:
    rows = [
        ("Earlier test", retest.started),
        ("Its report number", retest.number),
        ("Its node", retest.node),
        ("Its build", retest.build),
        ("Its conclusion", retest.conclusion),
        ("Its result.json", f"SHA-256 {retest.sha256}"),
        ("NOT VERIFIED", retest.problems and f"its folder fails gtpspec verify ({'; '.join(retest.problems)})"),
    ]
    return [(label, text) for label, text in rows if text]


def sections(retest: Retest) -> list[tuple[str, str, list[Retested]]]:
    """For each state: a heading, what it means, and its requirements."""
    found = {state: retest.in_state(state) for state in MEANINGS}
    return [(f"{state.capitalize()} ({len(found[state])})", MEANINGS[state], found[state]) for state in found]


def lines(retest: Retest) -> list[str]:
    """For the terminal."""
    found = [f"{label}: {text}" for label, text in earlier_result(retest)]
    for heading, _, entries in sections(retest):
        found += ["", heading, *map(line, entries)]
    return [*found, "", summary(retest)]


def line(entry: Retested | Change) -> str:
    role = f"{entry.role:<5} " if entry.role else ""
    detail = f" ({entry.detail})" if entry.detail else ""
    return f"  {role}{entry.requirement:<19} {entry.before} -> {entry.after}  {entry.title}{detail}"
