"""The meaning of tags."""

import difflib
import re
from dataclasses import replace

from gtpspec.config import values
from gtpspec.config.roles import PROTOCOL_TAGS, ROLE_OF_INTERFACE, ROLES, roles_tagged
from gtpspec.core.catalogue import needs
from gtpspec.core.catalogue.model import BASES, LEVELS, Scope

ID = re.compile(r"[\w.]+/[\w.]+-\d{1,6}", re.ASCII)
MARKS = ("sender", "untested", "fresh", "alone", "relaying", "invalid")
_NEED, _BASIS = values.one_of(*needs.ALL), values.one_of(*BASES)


def bare_tags() -> list[str]:
    """Ours, but for the IDs and those that take a value."""
    of_roles = [tag for spec in ROLES.values() for tag in (spec.name, *spec.tags)]
    return list(dict.fromkeys([*LEVELS, *of_roles, *MARKS, *PROTOCOL_TAGS]))


def narrowed(scope: Scope, tags: tuple[str, ...]) -> Scope:
    """The scope under further tags. Role tags on one line add up, then narrow what is inherited."""
    roles: set[str] = set()
    for tag in tags:
        try:
            roles |= roles_tagged(tag)
            scope = _with_tag(scope, tag)
        except ValueError as error:
            raise ValueError(f"tag @{tag}: {error}") from None
    return replace(scope, roles=scope.roles & roles) if roles else scope


def _only_on(scope: Scope, interfaces: set[str]) -> Scope:
    """Narrows only the roles that have these, and leaves the others bound."""
    others = {other for name in interfaces for other in ROLES[ROLE_OF_INTERFACE[name]].interfaces} - interfaces
    return replace(scope, interfaces=scope.interfaces - others)


def _with_tag(scope: Scope, tag: str) -> Scope:
    key, has_value, value = tag.partition("=")
    if has_value:
        match values.one_of("basis", "clause", "interface", "needs", "proves", "since", "until")(key):
            case "basis":
                return replace(scope, basis=_BASIS(value))
            case "clause":
                return replace(scope, clause=value)
            case "interface":
                return _only_on(scope, set(map(values.one_of(*ROLE_OF_INTERFACE), value.split(","))))
            case "needs":
                return replace(scope, needs=scope.needs + tuple(map(_NEED, value.split(","))))
            case "proves":
                return replace(scope, proves=value)
            case "since":
                return replace(scope, since=values.release(value))
            case _:
                return replace(scope, until=values.release(value))
    if tag in LEVELS:
        return replace(scope, level=tag)
    if tag in PROTOCOL_TAGS:
        return replace(scope, protocol=PROTOCOL_TAGS[tag])
    if tag in MARKS:
        return replace(scope, marks=scope.marks | {tag})
    # Users may have tags of their own, but a near miss of ours is a typing error.
    if (
        not roles_tagged(tag)
        and not ID.fullmatch(tag)
        and (meant := difflib.get_close_matches(tag.lower(), bare_tags(), 1, 0.75))
    ):
        raise ValueError(f"did you mean @{meant[0]}?")
    return scope
