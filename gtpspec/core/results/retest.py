"""The content of retest.json: what has become of an earlier result's findings."""

from dataclasses import dataclass, field

FIXED, STILL_FAILING, NEW, NOT_RETESTED = STATES = ("fixed", "still failing", "new", "not re-tested")


@dataclass
class Retested:
    """A requirement that has a finding in either result."""

    requirement: str
    title: str
    state: str  # one of STATES
    before: str  # the verdicts
    after: str
    detail: str = ""
    role: str = ""  # among several


@dataclass
class Retest:
    """Which result is the earlier one, and the comparison with it."""

    node: str
    started: str
    conclusion: str
    sha256: str  # of its result.json
    number: str = ""  # of its report
    build: str = ""  # of the node that it tested
    problems: list[str] = field(default_factory=list)  # what `verify` finds wrong with its folder
    requirements: list[Retested] = field(default_factory=list)

    def in_state(self, state: str) -> list[Retested]:
        return [entry for entry in self.requirements if entry.state == state]

    @property
    def tally(self) -> str:
        return ", ".join(f"{len(self.in_state(state))} {state}" for state in STATES)
