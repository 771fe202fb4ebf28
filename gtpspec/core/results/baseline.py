"""Baseline files: known findings, each waived for a reason and perhaps until a date."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.files import read_toml
from gtpspec.config.roles import ROLES
from gtpspec.errors import UsageError
from gtpspec.text import nearest

FORMAT = 1


@dataclass(frozen=True)
class Waiver:
    """One entry of a baseline."""

    requirement: str
    reason: str
    failures: tuple[str, ...]
    node: str = ""
    expires: datetime.date | None = None  # the last day on which it holds
    role: str = ""  # empty for any

    def is_for(self, requirement: str, node: str) -> bool:
        return self.requirement == requirement and self.node in ("", node)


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
        "role": lambda role: values.one_of(*ROLES)(role),
        "expires": parse_date,
    },
    required=("requirement", "reason", "failures"),
)
_FILE = values.table({"format": values.whole(1, 1000), "waiver": lambda entries: entries})


def read(path: Path, known: Collection[str], role: str = "") -> list[Waiver]:
    """Without the entries for other roles."""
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
    return [waiver for waiver in waivers if waiver.role in ("", role)]
