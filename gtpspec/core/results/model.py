"""The content of result.json. result.schema.json describes the same thing for others."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from gtpspec.core.reasons import Code
from gtpspec.core.results.retest import Retest

FORMAT = 1
VERDICTS = ("fail", "warn", "inconclusive", "pass", "not-tested", "not-applicable")  # the strongest first
FINDINGS = ("fail", "warn")
INCONCLUSIVE_MARK = ": inconclusive"  # ends the signature of a scenario that has no verdict
JUDGED = ("pass", *FINDINGS)
SKIPPED = ("not-tested", "not-applicable")


@dataclass
class RequirementResult:
    """The verdict on one requirement."""

    id: str
    spec: str
    clause: str
    level: str
    verdict: str
    reason: str = ""
    title: str = ""
    description: str = ""
    topic: str = ""
    basis: str = "text"
    packets: int = 0  # that a sender rule spoke of
    waiver: str = ""  # the baseline's reason, where it covers all that is wrong here
    code: str = ""  # why it has its verdict: a reasons.Code
    stale_waiver: str = ""  # what the baseline lists for it that now passes
    roles: dict[str, dict[str, Any]] = field(default_factory=dict)  # among several: each one's verdict, reason, code


@dataclass
class ScenarioResult:
    """The verdict on one scenario, and the attempt that decided it."""

    id: str
    requirement: str
    verdict: str
    reason: str = ""
    name: str = ""
    required: bool = True  # whether it can fail the node, as opposed to warn
    steps: list[str] = field(default_factory=list)
    steps_passed: int = 0
    attempts: int = 0
    frames: list[int] = field(default_factory=list)  # the first and last of the attempt that decided
    started: float = 0.0
    seconds: float = 0.0
    waived: bool = False
    code: str = ""  # why it has its verdict: a reasons.Code. The rest are that reason's details
    blocked_by: str = ""
    expected: str = ""
    got: str = ""
    step_ends: list[int] = field(default_factory=list)  # the last frame so far when each passed step was done
    is_swept: bool = False  # it is a row of the sweep
    role: str = ""  # among several, which may all have a scenario of this ID

    @property
    def slug(self) -> str:
        return self.id.rpartition("/")[2]

    @property
    def signature(self) -> str:
        return f"{self.slug}{INCONCLUSIVE_MARK}"


@dataclass
class Finding:
    """A fail or a warn, with its evidence."""

    requirement: str
    verdict: str
    expected: str
    got: str
    signatures: list[str]  # what a baseline must list to waive it
    scenario: str = ""  # empty for a sender rule
    node: str = ""  # in an audit
    sent: str = ""
    detail: str = ""
    frames: list[int] = field(default_factory=list)
    marks: list[list[int]] = field(default_factory=list)  # frame, offset in the UDP payload, size
    count: int = 1
    intermittent: str = ""
    again: str = ""
    waived: bool = False
    shortest: list[str] = field(default_factory=list)  # of a walk: the fewest steps that show it
    code: str = ""  # what kind of finding it is: a reasons.Code
    message: str = ""  # the name of the stimulus, or of the message that broke a sender rule
    changes: list[str] = field(default_factory=list)  # how the stimulus differs from a plain one
    is_absence: bool = False  # something failed to arrive
    is_later_effect: bool = False  # the fault showed only in packets that were sent after the stimulus
    seen_in: str = ""  # of a sender rule in a run: the scenario in which it was first broken
    like: str = ""  # of a row of the sweep: rows with the same would most likely fail for the same cause
    role: str = ""  # among several

    @property
    def is_crash(self) -> bool:
        return self.code == Code.CRASH


@dataclass
class Group:
    """Findings that are likely to have one cause."""

    title: str
    requirements: list[str]
    verdict: str = "fail"
    findings: list[int] = field(default_factory=list)  # places in `findings`, the plainest first
    is_crash: bool = False
    node: str = ""  # in an audit
    role: str = ""  # among several
    is_refusal_of_service: bool = False  # the node refuses or drops valid traffic


@dataclass
class Incident:
    """The node went down or restarted."""

    what: str
    scenario: str
    last_stimulus: str
    frames: list[int]
    recovered: bool
    role: str = ""  # among several

    def __str__(self) -> str:
        after = f" The last stimulus was {self.last_stimulus}." if self.last_stimulus else ""
        text = f"{self.what[:1].upper()}{self.what[1:]} during {self.scenario}.{after}"
        return f"{self.role}: {text}" if self.role else text


@dataclass
class NodeResult:
    """One sender in an audited capture."""

    address: str
    packets: int
    verdicts: dict[str, str]
    name: str = ""  # from the profile, as is the release
    release: int | None = None


@dataclass
class PeerResult:
    """What became of the requests that were sent to one address of an audited capture."""

    address: str
    name: str = ""  # from the profile, as is the release
    release: int | None = None
    requests: int = 0
    unanswered: int = 0
    undecided: int = 0  # no response was seen, but the capture cannot show that none came
    retransmitted: int = 0
    causes: dict[str, int] = field(default_factory=dict)  # by number
    acceptances: dict[str, int] = field(default_factory=dict)  # by the response's name and cause
    rejections: dict[str, int] = field(default_factory=dict)
    unanswered_messages: dict[str, int] = field(default_factory=dict)  # by the request's name
    response_ms: dict[str, float] = field(default_factory=dict)  # median, p95 and max
    is_heard: bool = True  # the capture has a message from it

    @property
    def rejected(self) -> int:
        return sum(self.rejections.values())

    @property
    def failed(self) -> int:
        return self.unanswered + self.rejected


@dataclass
class RoleResult:
    """One of several roles: the fields in which its result differs from that of the whole run."""

    node: dict[str, Any]
    started: str = ""
    seconds: float = 0.0
    self_test: bool = False
    capabilities: dict[str, dict[str, Any]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    unknown_capabilities: list[str] = field(default_factory=list)
    complete: bool = True
    partial: str = ""
    selection: list[str] = field(default_factory=list)
    conclusion: str = ""
    exit_status: int = 0
    gate: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    packets: dict[str, int] = field(default_factory=dict)


@dataclass
class Result:
    """All that a run or an audit has found."""

    format: int = FORMAT
    suite: dict[str, str] = field(default_factory=dict)
    mode: str = "run"
    started: str = ""
    seconds: float = 0.0
    self_test: bool = False  # the node is one of gtpspec's own
    node: dict[str, Any] = field(default_factory=dict)
    standards: dict[str, str] = field(default_factory=dict)
    capabilities: dict[str, dict[str, Any]] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)  # the settings in effect that nobody has set
    unknown_capabilities: list[str] = field(default_factory=list)  # neither declared nor found
    complete: bool = True
    partial: str = ""  # why the run is not complete
    selection: list[str] = field(default_factory=list)
    conclusion: str = ""
    exit_status: int = 0
    gate: list[str] = field(default_factory=list)  # what is wrong with the baseline
    notes: list[str] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)  # gtpspec's own
    incidents: list[Incident] = field(default_factory=list)
    packets: dict[str, int] = field(default_factory=dict)
    captures: list[dict[str, Any]] = field(default_factory=list)  # in an audit: name, sha256, first_frame and frames
    unread: dict[str, int] = field(default_factory=dict)  # in an audit: frames that were not read, by reason
    nodes: list[NodeResult] = field(default_factory=list)
    peers: list[PeerResult] = field(default_factory=list)  # in an audit
    evidence_frames: list[int] = field(default_factory=list)  # in an audit: the capture's number of each packet kept
    roles: list[RoleResult] = field(default_factory=list)  # empty unless there are several; see roles.py
    requirements: list[RequirementResult] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)  # crashes first, then failures, then warnings
    findings: list[Finding] = field(default_factory=list)
    scenarios: list[ScenarioResult] = field(default_factory=list)
    retest: Retest | None = None  # from retest.json, since result.json never changes after its run

    @property
    def tested(self) -> int:
        return sum(requirement.verdict in JUDGED for requirement in self.requirements)

    @property
    def is_served(self) -> bool:
        """Whether this is an audit of the peers of `gtpspec serve`, which has answered them and read no capture."""
        return "served" in self.node

    @property
    def is_quick(self) -> bool:
        """Whether the sweep was left out."""
        return bool(self.settings.get("quick") or self.settings.get("safe"))

    def counts(self) -> Counter[str]:
        return Counter(requirement.verdict for requirement in self.requirements)

    def findings_by_requirement(self) -> dict[str, list[Finding]]:
        grouped: dict[str, list[Finding]] = {requirement.id: [] for requirement in self.requirements}
        for finding in sorted(self.findings, key=lambda f: (f.waived, not f.is_crash, VERDICTS.index(f.verdict))):
            grouped.setdefault(finding.requirement, []).append(finding)
        return grouped

    def scenarios_by_requirement(self) -> dict[str, list[ScenarioResult]]:
        grouped: dict[str, list[ScenarioResult]] = {requirement.id: [] for requirement in self.requirements}
        for scenario in self.scenarios:
            grouped.setdefault(scenario.requirement, []).append(scenario)
        return grouped


def strongest(verdicts: list[str]) -> str:
    return min(verdicts, key=VERDICTS.index)
