"""Where an `Examples` block that has a name and a header, but no rows, gets them from.

    @rows("each optional IE of table {number}, {form}")
    def optional_ies(role: str, number: str, form: str) -> Iterator[Row]: ...

A name in braces stands for any text without a comma. The function raises ValueError for an argument that it does not
know, and yields nothing for a role that is not concerned. Its module must be imported by this package.
"""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

from gtpspec.core.catalogue.rows import Row, RowSource
from gtpspec.text import nearest

_Function = TypeVar("_Function", bound=Callable[..., Iterable[Row]])

REGISTRY: dict[str, Callable[..., Iterable[Row]]] = {}


def rows(pattern: str) -> Callable[[_Function], _Function]:
    def register(function: _Function) -> _Function:
        assert pattern not in REGISTRY, f"'{pattern}' is registered twice"
        REGISTRY[pattern] = function
        return function

    return register


def source_named(name: str) -> RowSource:
    """Raises ValueError unless a pattern fits. Of several, the one with the fewest arguments does."""
    for pattern in sorted(REGISTRY, key=lambda pattern: pattern.count("{")):
        if found := re.fullmatch(re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[^,]+)", re.escape(pattern)), name):
            return partial(REGISTRY[pattern], **found.groupdict())
    raise ValueError(f"no rows are known by the name '{name}'; {nearest(name, REGISTRY)}")
