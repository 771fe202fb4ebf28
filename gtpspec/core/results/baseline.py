"""Baseline files: known findings, each waived for a reason and perhaps until a date."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.files import read_toml, toml_entry
from gtpspec.core.results import causes, self_test
from gtpspec.core.results.model import Result
from gtpspec.errors import UsageError
from gtpspec.text import nearest, printable

FORMAT = 1
DEFAULT_REASON = "Known when this baseline was made"


@dataclass(frozen=True)
class Waiver:
    requirement: str
    reason: str
    failures: tuple[str, ...]
    node: str = ""
    expires: datetime.date | None = None  # the last day on which it holds


def parse_date(value: object) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(value).strip()).date()
    except ValueError:
        raise ValueError(f"expected a date as YYYY-MM-DD, got {value!r}") from None


def _trimmed(value: object) -> str:
    return values.text(value).strip()


_ENTRY = values.table(
    {
        "requirement": _trimmed,
        "reason": values.text,
        "failures": values.several(_trimmed, None),
        "node": _trimmed,
        "expires": parse_date,
    },
    required=("requirement", "reason", "failures"),
)
_FILE = values.table({"format": values.whole(1, 1000), "waiver": lambda entries: entries})


def read(path: Path, known: Collection[str]) -> list[Waiver]:
    try:
        document = _FILE(read_toml(path))
    except ValueError as error:
        raise UsageError(f"{path}: {error}") from None
    if document.get("format", FORMAT) > FORMAT:
        raise UsageError(f"{path}: format {document['format']} is from a later gtpspec; this one reads format {FORMAT}")
    entries = document.get("waiver", [])
    if not isinstance(entries, list):
        raise UsageError(f"{path}: 'waiver': start each entry with [[waiver]]")
    waivers = []
    for number, entry in enumerate(entries, 1):
        try:
            waivers.append(Waiver(**_ENTRY(entry)))
            if waivers[-1].requirement not in known:
                name = waivers[-1].requirement
                raise ValueError(f"'requirement': there is no '{name}'; {nearest(name, known)}")
            if not waivers[-1].failures:
                raise ValueError("'failures' is empty, so it would waive nothing")
        except ValueError as error:
            raise UsageError(f"{path}: waiver {number}: {error}") from None
    return waivers


def render(result: Result, reason: str = "", expires: datetime.date | None = None) -> str:
    """A baseline for a run's findings and for the checks that they left inconclusive."""
    failures: dict[tuple[str, str], list[str]] = {}
    for finding in result.findings:
        failures.setdefault((finding.requirement, finding.node), []).extend(finding.signatures)
    behind = causes.findings_behind(result)
    for scenario in result.scenarios:
        if behind.get(scenario.id):
            failures.setdefault((scenario.requirement, ""), []).append(scenario.signature)
    lines = [f"# {self_test.NOTICE}"] if result.self_test else []
    lines += [
        "# A gtpspec baseline. Each entry waives only the failures that it lists, for the reason that it gives.",
        "# Add `expires = YYYY-MM-DD` to an entry to end it after that day.",
        toml_entry("format", FORMAT),
    ]
    for requirement in result.requirements:
        for node in sorted(node for identifier, node in failures if identifier == requirement.id):
            lines += ["", f"# {requirement.verdict}: {printable(requirement.title)}", "[[waiver]]"]
            entry = {
                "requirement": requirement.id,
                "node": node,
                "reason": reason or requirement.waiver or DEFAULT_REASON,
                "expires": expires,
                "failures": sorted(set(failures[requirement.id, node])),
            }
            lines += [toml_entry(key, value, item_per_line=True) for key, value in entry.items() if value]
    return "\n".join(lines) + "\n"
