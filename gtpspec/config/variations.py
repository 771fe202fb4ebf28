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
    MORE = auto()  # it demands what a valid request may lack: only `check` tries that


class Variation(NamedTuple):
    """Keys of the profile's [request] table."""

    request: Mapping[str, Any]
    says: str  # completes "the node takes the request only ..."
    need: Need = Need.BLAMELESS


Group = Sequence[Variation]  # those that do not get in each other's way, and are tried together


def without(name: str, need: Need) -> Variation:
    return Variation({"omit": [name]}, f"without {name}", need)


def described(variations: Iterable[Variation]) -> str:
    return " and ".join(variation.says for variation in variations)


def varied(settings: Settings, variations: Iterable[Variation]) -> Settings:
    request = dict(settings.request)
    for key, value in (item for variation in variations for item in variation.request.items()):
        if isinstance(value, list):
            request[key] = [*request.get(key, ()), *value]
        else:
            request[key] = {**request.get(key, {}), **value} if isinstance(value, dict) else value
    return settings.changed({"request": request}) if request else settings


def least(groups: Iterable[Group], works: Callable[[list[Variation]], bool]) -> list[Variation] | None:
    """Variations that work together, and of which none can be spared. None if no choice of the groups works.

    The list is empty where the usual request has come to work meanwhile.
    """
    usable = [group for group in groups if group]
    choices = (choice for size in range(len(usable)) for choice in combinations(usable, size + 1))
    found = next(filter(works, ([one for group in choice for one in group] for choice in choices)), None)
    if found is None:
        return None
    for spare in list(found):
        fewer = [other for other in found if other is not spare]
        if works(fewer):
            found = fewer
    return found
