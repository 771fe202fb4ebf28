"""Requirements and their scenarios."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import NamedTuple

from gtpspec.config.roles import PROTOCOL_TAGS, ROLE_OF_INTERFACE, ROLES
from gtpspec.config.settings import LATEST_RELEASE
from gtpspec.core.catalogue.rows import Row
from gtpspec.errors import UsageError
from gtpspec.features import STANDARDS
from gtpspec.text import nearest

LEVELS = ("shall", "should", "may")
BASES = {
    "text": "the standard's wording",
    "quoted": "the standard's wording, second-hand",
    "agreed": "independent sources that agree on a format, second-hand",
    "reading": "our reading of the standard",
    "code": "what implementations do",
    "recalled": "the standard as recalled, not checked",
    "policy": "common practice; no standard demands it",
}
_WORD = re.compile(r"[^\W_]+")


class Step(NamedTuple):
    """One line of a scenario."""

    keyword: str
    text: str
    kind: str  # given, when or then
    line: int = 0
    template: str = ""  # the text as written, before an examples row is filled in

    def filled(self, text: str) -> "Step":
        return self if text == self.text else Step(self.keyword, text, self.kind, self.line, self.template)


@dataclass(frozen=True)
class Scope:
    """What the tags of a feature, rule, scenario and examples table add up to."""

    level: str = ""
    basis: str = "text"
    roles: frozenset[str] = field(default_factory=lambda: frozenset(ROLES))
    interfaces: frozenset[str] = frozenset(ROLE_OF_INTERFACE)  # of the roles that have a choice
    since: int = 3
    until: int = LATEST_RELEASE
    needs: tuple[str, ...] = ()
    proves: str = ""
    marks: frozenset[str] = frozenset()
    protocol: str = ""  # the one that its steps speak, where that is not the role's first
    clause: str = ""  # where that is not the one in the ID

    def binds_on(self, interface: str) -> bool:
        return not interface or interface in self.interfaces

    @property
    def procedure(self) -> str:
        """What it proves, whichever protocol that is in."""
        tag, _, rest = self.proves.partition("-")
        return rest if tag in PROTOCOL_TAGS else self.proves

    @property
    def severity(self) -> str:
        """Only a 'shall' that we have read, or a format that is beyond doubt, can fail a node."""
        return "fail" if self.level == "shall" and self.basis in ("text", "quoted", "agreed") else "warn"


@dataclass(frozen=True, eq=False)
class Scenario:
    """A Gherkin scenario, or one row of an outline."""

    id: str
    requirement: str
    name: str
    steps: tuple[Step, ...]
    scope: Scope
    file: Path
    line: int
    template: str  # the name as written, before an examples row is filled in
    row: int  # which of an outline's rows it is, counted from 0 through all its tables
    table_tags: frozenset[str]  # those of all the outline's tables
    swept: Row | None = None  # where the row comes from one of the standards' tables
    rows: tuple["Scenario", ...] = ()  # where it is a shared message: the rows of the sweep whose changes it makes

    @property
    def members(self) -> tuple["Scenario", ...]:
        """The scenarios of the catalogue that it stands for."""
        return self.rows or (self,)

    @property
    def like(self) -> str:
        return self.swept.like if self.swept else ""

    @property
    def base(self) -> str:
        return self.swept.base if self.swept else ""

    def place_of(self, step: Step, word: str = "") -> str:
        """The file and line of a step, or of the examples row that has put the word into it."""
        is_from_row = step.text != step.template and (not word or word not in step.template)
        return f"{self.file}:{self.line if is_from_row else step.line}"


class Outline(NamedTuple):
    """An outline with one `Examples` block whose rows come from the standards' tables. They are made on demand."""

    template: Scenario  # with nothing filled in, and the block's scope and line
    title: str  # the block's name
    columns: tuple[str, ...]

    @property
    def place(self) -> str:
        return f"{self.template.file}:{self.template.line}"


@dataclass(eq=False)
class Requirement:
    """A Gherkin Rule: one duty of a node."""

    id: str
    title: str
    description: str
    topic: str
    scope: Scope
    file: Path
    line: int
    scenarios: list[Scenario] = field(default_factory=list)
    outlines: list[Outline] = field(default_factory=list)

    @property
    def spec(self) -> str:
        return self.id.partition("/")[0]

    @property
    def clause(self) -> str:
        return self.scope.clause or self.id.partition("/")[2].rpartition("-")[0]

    @property
    def place(self) -> str:
        """Where it stands in its standard, in the form of an ID."""
        return f"{self.spec}/{self.clause}-{self.id.rpartition('-')[2]}"

    @property
    def is_sender_rule(self) -> bool:
        return "sender" in self.scope.marks

    @property
    def is_testable(self) -> bool:
        return "untested" not in self.scope.marks

    def is_selected_by(self, pattern: str) -> bool:
        """With all its scenarios."""
        is_by_clause = bool(self.scope.clause) and "-" not in pattern and selects(pattern, self.place)
        return is_by_clause or selects(pattern, self.id)

    def may_hold(self, pattern: str) -> bool:
        """Whether the pattern could name some of its scenarios."""
        start, star, _ = pattern.partition("*")
        return start.startswith(f"{self.id}/") or bool(star and self.id.startswith(start))


def scenario_id(requirement: str, name: str) -> str:
    return f"{requirement}/{'-'.join(_WORD.findall(name.lower()))}"


def sort_key(identifier: str) -> tuple[object, ...]:
    spec = identifier.partition("/")[0]
    rank = list(STANDARDS).index(spec) if spec in STANDARDS else len(STANDARDS)
    clause, _, number = identifier.rpartition("-")
    return rank, [(int(p), "") if p.isdigit() else (0, p) for p in re.findall(r"\d+|[^\W\d]+", clause)], int(number)


def selects(pattern: str, identifier: str) -> bool:
    """29.060/11.1 takes in 11.1.9-1 and 11.1-2, but not 11.10-1. A * stands for any text."""
    if "*" in pattern:
        return fnmatchcase(identifier, pattern)
    pattern = pattern.rstrip("/")
    follows = identifier[len(pattern) : len(pattern) + 1]
    if pattern.count("/") > 1:
        return identifier == pattern
    return identifier.startswith(pattern) and follows in ("", "/", *(".-" if "/" in pattern else ""))


class Catalogue:
    """All requirements and scenarios by ID, in the order of their clauses."""

    def __init__(self, requirements: Iterable[Requirement]) -> None:
        self.requirements = {r.id: r for r in sorted(requirements, key=lambda r: (sort_key(r.place), r.id))}
        self.scenarios = {s.id: s for r in self.requirements.values() for s in r.scenarios}
        self._specs = {requirement.spec for requirement in self.requirements.values()}

    def select(self, patterns: Iterable[str]) -> set[str]:
        """The IDs of the requirements and scenarios that the patterns name; all of them for no pattern."""
        known = [*self.requirements, *self.scenarios]
        chosen: set[str] = set()
        for pattern in patterns:
            matches = {
                identifier for spelling in self.spellings(pattern) for identifier in self._matches(spelling, known)
            }
            if not matches:
                if self.may_name_rows(pattern):
                    raise UsageError(
                        f"'{pattern}' matches no scenario; a row of the sweep needs its --role, no --quick"
                    )
                names = {name for r in self.requirements.values() for name in (r.id, r.spec, f"{r.spec}/{r.clause}")}
                names |= {name.partition("/")[2] for name in names if "/" in name and "/" not in pattern}
                raise UsageError(f"'{pattern}' matches no standard, clause or requirement; {nearest(pattern, names)}")
            chosen |= matches
        chosen |= {self.scenarios[identifier].requirement for identifier in chosen if identifier in self.scenarios}
        return chosen or set(known)

    def spellings(self, pattern: str) -> list[str]:
        """Without a standard's number, a pattern names that clause or ID in each standard that has it."""
        is_bare = pattern.partition("/")[0] not in self._specs
        return [f"{spec}/{pattern}" for spec in self._specs] if is_bare and pattern.strip("/") else [pattern]

    def may_name_rows(self, pattern: str) -> bool:
        """Whether it could name rows of the sweep, other than by their requirement."""
        spellings = self.spellings(pattern)
        return any(r.outlines and any(map(r.may_hold, spellings)) for r in self.requirements.values())

    def _matches(self, pattern: str, known: list[str]) -> set[str]:
        matches = {identifier for identifier in known if selects(pattern, identifier)}
        for requirement in self.requirements.values():
            if requirement.is_selected_by(pattern):
                matches |= {requirement.id, *(scenario.id for scenario in requirement.scenarios)}
        return matches
