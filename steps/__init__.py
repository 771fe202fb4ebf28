"""The step vocabulary. Importing this package defines every built-in phrase.

`phrase`, `Trait` and `do` are for a user's own steps: see docs/scenarios.md.
"""

from gtpspec.steps import (  # noqa: F401
    actions,
    answers,
    changes,
    contents,
    contexts,
    delivery,
    gateways,
    identifiers,
    messages,
    payloads,
    states,
    unasked,
    walks,
)
from gtpspec.steps.own import phrase
from gtpspec.steps.phrasebook import do
from gtpspec.steps.vocabulary import PHRASES, Trait, find

__all__ = ["PHRASES", "Trait", "do", "find", "phrase"]
