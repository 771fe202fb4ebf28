"""finding.md: the text of a ticket, for a maintainer who has never heard of gtpspec."""

from collections.abc import Iterator, Sequence

from gtpspec.core.results.model import Finding, RequirementResult, Result
from gtpspec.extract.recording import Recorded, Recording
from gtpspec.reports import self_test, view
from gtpspec.reports.view import markdown_text as text
from gtpspec.text import counted, number_ranges, printable

MOST_ROWS = 30
_ABOUT = (
    "Found by gtpspec, a conformance test suite for GTP. It restates the standards' rules in its own words, and no "
    "standards engineer has reviewed them, so please check the clause."
)
_REPLAY = """\
Start the node, and give the script its address. The script needs only Python, and plays the node's peers.

```sh
python3 replay.py ADDR
```

It exits with 1 while the fault is there, 0 once it is mended, and 3 when it cannot tell. `--help` lists its options."""


def render(recording: Recording, finding: Finding, node_files: Sequence[str], obstacle: str) -> str:
    """`obstacle` says why there is no replay.py, if there is none."""
    result = recording.result
    requirement = next(one for one in result.requirements if one.id == finding.requirement)
    parts = [
        f"# {text(_title(result, finding))}",
        *([f"> {text(self_test.NOTICE)}"] if result.self_test else []),
        "## What happens",
        _listed(_account(recording, finding)),
        "## What the standard asks",
        *_rule(result, requirement, finding),
        "## How to reproduce it",
        *_reproduction(recording, finding, obstacle),
        "## Packets",
        *_packets(recording, finding),
        "## Set-up",
        _listed(_set_up(result, finding, node_files)),
        f"{_ABOUT} Its name for this finding is {text(finding.scenario or finding.requirement)}.",
    ]
    return "\n\n".join(parts) + "\n"


def _listed(rows: Iterator[tuple[str, str]]) -> str:
    return "\n".join(f"- **{label}:** {text(value)}" for label, value in rows if value)


def _title(result: Result, finding: Finding) -> str:
    if finding.is_crash:
        return f"The node goes down on {', '.join(filter(None, [finding.message, *finding.changes])) or finding.sent}"
    if not finding.scenario:
        return f"{finding.got} (expected: {finding.expected})"
    stimulus = ", ".join(filter(None, [finding.message or finding.sent, *finding.changes]))
    return f"{stimulus}: expected {finding.expected}, got {finding.got}"


def _account(recording: Recording, finding: Finding) -> Iterator[tuple[str, str]]:
    yield "Sent", finding.sent if finding.scenario else ""
    yield "Expected", finding.expected
    yield "Got", f"{finding.got} ({finding.detail})" if finding.detail else finding.got
    yield "How often", finding.intermittent or ("" if finding.scenario else f"in {counted(finding.count, 'message')}")
    if finding.is_crash:
        yield from (("The node", one.what) for one in recording.result.incidents if one.scenario == finding.scenario)


def _rule(result: Result, requirement: RequirementResult, finding: Finding) -> Iterator[str]:
    place = text(f"{view.standard_name(result, requirement.spec)}, clause {requirement.clause}")
    url = view.standard_url(result, requirement.spec)
    yield f"{f'[{place}]({url})' if url else place} ({text(view.basis(requirement))}): {text(requirement.title)}."
    if requirement.description:
        yield f"Note: {text(' '.join(requirement.description.split()))}"
    if finding.verdict == "warn":
        yield "This is a warning: it does not by itself make the node non-conformant."


def _reproduction(recording: Recording, finding: Finding, obstacle: str) -> Iterator[str]:
    if scenario := recording.scenarios.get(recording.label(finding)):
        yield "\n".join(f"{place}. {text(step)}" for place, step in enumerate(finding.shortest or scenario.steps, 1))
    if obstacle:
        yield f"There is no script for this finding, because {text(obstacle)}."
        return
    yield _REPLAY
    settings = recording.settings
    yield f"The node has to serve the subscribers in the packets below, and the APN {text(settings.get('apn'))}."
    if settings.get("user"):
        yield "Passwords are blanked with asterisks (2a in hex): put yours into the script, or turn authentication off."


def _packets(recording: Recording, finding: Finding) -> Iterator[str]:
    packets = recording.attempt(finding)
    numbers = {one: number for number, one in enumerate(packets, 1)}
    cited = [one for one in recording.shown(finding) if one in numbers]
    where = f" The fault shows in {number_ranges(numbers[one] for one in cited)}." if cited else ""
    yield f"finding.pcapng has {counted(len(packets), 'packet')}.{where}"
    others = [one for one in packets if not one.message.is_path_check and one.message.name != "Echo Response"]
    listed = sorted({*cited[:MOST_ROWS], *others[:MOST_ROWS]}, key=lambda one: one.number)
    shown = {numbers[one]: view.Packet(one.frame, range(0)) for one in listed}
    rows = [f"| {number} | {text(packet.route)} | {text(packet.title)} |" for number, packet in shown.items()]
    yield "\n".join(["| No. | From and to | Message |", "| --- | --- | --- |", *rows])
    marked = recording.marked(finding)
    for one in dict.fromkeys([*cited[:1], *([marked] if marked in numbers else [])]):
        yield f"Packet {numbers[one]}, field by field:"
        yield _fields(one, range(0) if one is not marked else range(finding.marks[0][1], sum(finding.marks[0][1:])))


def _fields(recorded: Recorded, marked: range) -> str:
    """As an indented block, which no text inside it can end."""
    packet = view.Packet(recorded.frame, marked)
    lines = [f"{'>' if packet.touches(one) else ' '} {one.name}: {one.value[:100]}" for one in packet.fields]
    return "\n".join(f"    {printable(line)}" for line in lines or [recorded.frame.data[:60].hex() or "no octets"])


def _set_up(result: Result, finding: Finding, node_files: Sequence[str]) -> Iterator[tuple[str, str]]:
    wanted = ("Node", "Capture", "Address", "Role", "Interface", "Release", "Suite", "Suite build", "Time")
    yield from ((label, value) for label, value in view.identification(result) if label in wanted)
    yield "Sender", finding.node
    yield "The node's configuration, and the end of its log", ", ".join(node_files)
