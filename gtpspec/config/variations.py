"""The known ways in which a node may want the request for a session to differ from the usual one."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, auto
from itertools import combinations
from typing import Any, NamedTuple

from gtpspec.config.settings import Settings


class Need(Enum):
    """What it says of a node that it takes a request only with the variation."""

    BLAMELESS = auto()  # its configuration decides, or a rule of its own judges it: a run falls back by itself
    FEWER_IES = auto()  # it refuses optional IEs: a run reports that once, and falls back
    PROFILE = auto()  # anything else: `check` finds it, and a run has to be told


class Variation(NamedTuple):
    """A change to the profile."""

    request: Mapping[str, Any]  # keys of its [request] table
    says: str  # completes "the node takes the request only ..."
    need: Need = Need.PROFILE
    since: int = 0  # the release that brought the IE which it leaves out


Group = Sequence[Variation]  # those that seldom get in each other's way, and are tried together


def without(name: str, need: Need = Need.PROFILE, since: int = 0) -> Variation:
    return Variation({"omit": [name]}, f"without {name}", need, since)


def described(variations: Iterable[Variation]) -> str:
    *first, last = (variation.says for variation in variations)
    return f"{', '.join(first)} and {last}" if first else last


def varied(settings: Settings, variations: Iterable[Variation]) -> Settings:
    request = dict(settings.request)
    for key, value in (item for variation in variations for item in variation.request.items()):
        if isinstance(value, list):
            request[key] = [*request.get(key, ()), *value]
        else:
            request[key] = {**request.get(key, {}), **value} if isinstance(value, dict) else value
    return settings.changed({"request": request}) if request else settings


def least(groups: Iterable[Group], works: Callable[[list[Variation]], bool]) -> list[Variation] | None:
    """Variations that work together, and of which none can be spared. None if no choice of them works.

    The list is empty where the usual request has come to work meanwhile.
    """
    usable = [group for group in groups if group]
    choices = [
        [one for group in some for one in group] for n in range(len(usable)) for some in combinations(usable, n + 1)
    ]
    choices += [[one] for group in usable if len(group) > 1 for one in group]
    found = next(filter(works, choices), None)
    if found is None:
        return None
    for spare in list(found):
        fewer = [other for other in found if other is not spare]
        if works(fewer):
            found = fewer
    return found


def release_shown(found: Sequence[Variation], known: Iterable[Group]) -> int | None:
    """A node that takes none of the IEs of some release and later ones is older. One IE alone does not show that."""
    every = [one for group in known for one in group]
    for since in sorted({one.since for one in found} - {0}):
        later = [one for one in every if one.since >= since]
        if len(later) > 1 and all(one in found for one in later):
            return since - 1
    return None
