"""Finds the mistyped name of an IE, a cause or a message in a step, and the name that was meant."""

import re
from collections.abc import Iterable, Iterator, Mapping
from difflib import SequenceMatcher
from typing import NamedTuple

from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.steps.phrasebook import BUILT_IN
from gtpspec.steps.values import PLACE
from gtpspec.steps.vocabulary import Parsed, Phrase
from gtpspec.text import nearest

_IE_ARGUMENTS = ("ie", "other", "ies", "part")
_NO_IE = re.compile(r"IE type \d+|header TEID|TID|S flag|sequence number")
_ANY_NAME = dict.fromkeys((*_IE_ARGUMENTS, "message"), r'[^"]+?') | {"causes": r'"[^"]*"(?: or "[^"]*")*'}


class WrongName(NamedTuple):
    """A name that no message, IE or cause has, with the names that there are."""

    kind: str
    name: str
    choices: frozenset[str]

    @property
    def likeness(self) -> float:
        return max(SequenceMatcher(None, self.name.lower(), choice.lower()).ratio() for choice in self.choices)

    def complaint(self, owner: str = "") -> str:
        subject = f"{owner} has" if owner else "there is"
        return f"{subject} no {self.kind} named '{self.name}'; {nearest(self.name, self.choices)}; see docs/names.md"


def names_of(gtp: GtpVersion) -> Mapping[str, Mapping[str, int]]:
    return {"message": gtp.message_types, "IE": gtp.ie_types, "cause": gtp.causes.BY_NAME}


def _named(parsed: Parsed) -> Iterator[tuple[str, str]]:
    if message := parsed.get("message"):
        yield "message", message.removeprefix("secondary ")
    for name in re.findall('"(.*?)"', parsed.get("causes") or ""):
        yield "cause", name
    for text in filter(None, map(parsed.get, _IE_ARGUMENTS)):
        for place in filter(None, map(PLACE.fullmatch, text.split(", "))):
            yield from (("IE", name) for name in (place["name"], place["group"]) if name and not _NO_IE.fullmatch(name))


def wrong_names(parsed: Parsed, versions: Iterable[GtpVersion]) -> list[WrongName]:
    """Those among a built-in step's arguments that none of the GTP versions has."""
    tables = [names_of(gtp) for gtp in versions]
    return [
        WrongName(kind, name, frozenset(choice for table in tables for choice in table[kind]))
        for kind, name in _named(parsed)
        if not any(name in table[kind] for table in tables)
    ]


def misspelling(text: str, versions: list[GtpVersion]) -> WrongName | None:
    """The name that keeps a step from being a built-in phrase, if it is a name that does."""
    phrases = (definition.parser for definition in BUILT_IN if isinstance(definition.parser, Phrase))
    lenient = (Phrase(phrase.name, arguments={**(phrase.own_arguments or {}), **_ANY_NAME}) for phrase in phrases)
    readings = [parsed for phrase in lenient if (parsed := phrase.parse_arguments(text))]
    # "a {message}" fits any step that begins with "a", so the reading that leaves least to explain is taken.
    found = [wrong for parsed in readings if (wrong := wrong_names(parsed, versions))]
    best = min(found, key=lambda wrong: sum(len(one.name) * (1 - one.likeness) for one in wrong), default=None)
    is_plausible = best and (best[0].kind != "message" or best[0].likeness > 0.6)
    return best[0] if best and is_plausible else None
