"""Finds and runs a step among the built-in phrases and a user's own."""

from collections.abc import Iterable
from contextvars import ContextVar

from gtpspec.core.stops import StepError
from gtpspec.errors import UsageError
from gtpspec.roles.world import World
from gtpspec.steps import own, vocabulary
from gtpspec.steps.vocabulary import Parsed, Phrase, Trait


class Phrasebook:
    def __init__(self, own_phrases: Iterable[Phrase] = ()) -> None:
        self.own: list[Phrase] = []
        self._found: dict[str, tuple[Phrase, Parsed]] = {}
        for phrase in own_phrases:
            for other in (*vocabulary.PHRASES, *self.own):
                if other.text == phrase.text or other.pattern.fullmatch(phrase.text):
                    raise _clash(phrase, other, phrase.text)
            self.own.append(phrase)

    def find(self, text: str) -> tuple[Phrase, Parsed] | None:
        found = vocabulary.find(text)
        for phrase in self.own:
            if match := phrase.pattern.fullmatch(text):
                if found:
                    raise _clash(phrase, found[0], text)
                found = phrase, match.groupdict()
        return found

    def _defined(self, text: str) -> tuple[Phrase, Parsed]:
        if found := self._found.get(text) or self.find(text):
            return self._found.setdefault(text, found)
        raise StepError(f"undefined step '{text}'; see docs/steps.md")

    def traits(self, text: str, undeclared: Trait) -> Trait:
        phrase, parsed = self._defined(text)
        if phrase.traits is None:
            return undeclared
        return phrase.traits if isinstance(phrase.traits, Trait) else phrase.traits(parsed)

    def implied_tags(self, text: str) -> Iterable[str]:
        phrase, parsed = self._defined(text)
        return phrase.implies(parsed) if phrase.implies else ()

    def run(self, world: World, text: str) -> None:
        phrase, parsed = self._defined(text)
        if not phrase.origin:
            phrase.step(world, **parsed)
            return
        token = _in_use.set(self)
        try:
            own.run(world, phrase, parsed, text)
        finally:
            _in_use.reset(token)


_in_use: ContextVar[Phrasebook] = ContextVar("phrasebook")


def do(world: World, text: str) -> None:
    """Run a step, given without its keyword, from inside another."""
    _in_use.get(Phrasebook()).run(world, text)


def _clash(phrase: Phrase, other: Phrase, text: str) -> UsageError:
    rival = f"'{other.text}' at {other.origin}" if other.origin else f"the built-in '{other.text}'"
    return UsageError(f"{phrase.origin}: the phrase '{phrase.text}' clashes with {rival}: both match '{text}'")
