"""The steps, as pytest-bdd definitions.

`phrase`, `Trait`, `do` and `wait` are for a user's own steps: see docs/scenarios.md.
"""

from gtpspec.steps import (
    actions,
    answers,
    base_stations,
    bearer_lists,
    changes,
    connections,
    contents,
    contexts,
    delivery,
    filter_changes,
    flags,
    gateways,
    handovers,
    identifiers,
    indirect_forwarding,
    life,
    many_contexts,
    messages,
    neighbours,
    paging,
    payloads,
    piggybacking,
    procedures,
    race_checks,
    races,
    repetition,
    restarts,
    retransmissions,
    states,
    suspension,
    sweep,
    sweep_gateways,
    sweep_gsns,
    sweep_user_plane,
    unasked,
    unexpected,
    upf,
    user_packets,
    walks,
)
from gtpspec.steps.actions import wait
from gtpspec.steps.definitions import defined_in
from gtpspec.steps.own import phrase
from gtpspec.steps.phrasebook import BUILT_IN, do, find
from gtpspec.steps.vocabulary import Phrase, Trait

__all__ = ["PHRASES", "Trait", "do", "find", "phrase", "wait"]

_MODULES = (
    actions,
    answers,
    base_stations,
    bearer_lists,
    changes,
    connections,
    contents,
    contexts,
    delivery,
    filter_changes,
    flags,
    gateways,
    handovers,
    identifiers,
    indirect_forwarding,
    life,
    many_contexts,
    messages,
    neighbours,
    paging,
    payloads,
    piggybacking,
    procedures,
    race_checks,
    races,
    repetition,
    restarts,
    retransmissions,
    states,
    suspension,
    sweep,
    sweep_gateways,
    sweep_gsns,
    sweep_user_plane,
    unasked,
    unexpected,
    upf,
    user_packets,
    walks,
)
BUILT_IN.extend(definition for module in _MODULES for definition in defined_in(module))
PHRASES = [definition.parser for definition in BUILT_IN if isinstance(definition.parser, Phrase)]
