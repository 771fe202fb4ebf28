"""The step vocabulary. Importing this package defines every phrase."""

from gtpspec.steps import actions, answers, changes, contents, contexts, delivery, messages
from gtpspec.steps.vocabulary import PHRASES, find

GROUPS = {
    "Contexts": contexts,
    "Naming a message": messages,
    "Changing it": changes,
    "Acting": actions,
    "Checking signalling": answers,
    "Checking what a message holds": contents,
    "Checking user packets": delivery,
}

__all__ = ["GROUPS", "PHRASES", "find"]
