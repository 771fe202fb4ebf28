"""What the user has asked to be sent, with every name and value checked before a packet leaves."""

import difflib
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gtpspec.config.settings import Settings
from gtpspec.errors import UsageError
from gtpspec.protocols import notation
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.pfcp.names import IE_NAMES
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.registry import PLANES, VERSIONS, WITH_PRIME, version_of
from gtpspec.send import pfcp
from gtpspec.steps.values import PLACE, PLACEHOLDER_PATTERN
from gtpspec.steps.vocabulary import ARGUMENTS

_MESSAGE = re.compile(r"(?:an? )?(?P<name>.*?)(?: for (?P<whom>(?:an?|the) .*?))?(?: on (?P<plane>\S+))?", re.I | re.S)
_WHOM = ("an active context", "an unknown context")
_SECONDARY = "secondary Create PDP Context Request"
_FLAGS_FOR = {
    "GTPv0": "--role ggsn or sgsn, and --gtp-versions 0",
    "GTPv1": "--role ggsn or sgsn, and no --gtp-versions",
    "GTPv2": "--role pgw, sgw or mme",
    "GTP'": "--role cgf",
    "PFCP": "--role upf",
}


@dataclass(frozen=True)
class Order:
    """In the words of the steps."""

    message: str
    whom: str | None
    plane: str | None
    fields: dict[str, str]  # of the header
    values: list[tuple[str, str]]  # each IE with its octets in hex, and any placeholders
    omitted: list[str]

    @property
    def is_pfcp(self) -> bool:
        return self.message in pfcp.REQUESTS


def read(message: str, assignments: Sequence[str], omitted: Sequence[str], settings: Settings) -> Order:
    """Raises UsageError."""
    typed = _MESSAGE.fullmatch(message.strip())
    assert typed is not None
    plane = typed["plane"] and _spelled(typed["plane"], PLANES, "plane")
    whom = typed["whom"] and _spelled(typed["whom"], _WHOM, "choice of context")
    gtp = version_of(settings.protocols[0])
    if plane and not gtp.plane_named(plane):
        gtp = version_of(plane)
    name = _message_name(typed["name"], gtp, settings)
    is_pfcp = name in pfcp.REQUESTS
    if is_pfcp and (plane or whom):
        raise UsageError(f"a {name} takes no 'for' or 'on'")
    if is_pfcp and settings.safe and (assignments or omitted):
        raise UsageError("--safe sends no changed PFCP message, since gtpspec cannot tell whether that is valid")
    if not plane and not is_pfcp and gtp.control.name not in settings.protocols:
        plane = gtp.user.name  # a user plane has no other
    family, ies = (PFCP.family, list(IE_NAMES.values())) if is_pfcp else (gtp.name, list(gtp.ie_types))
    header = pfcp.HEADER if is_pfcp else [f for f in gtp.layout.HEADER if re.fullmatch(ARGUMENTS["field"].pattern, f)]
    fields, values = {}, []
    for assignment in assignments:
        target, has_value, text = (part.strip() for part in assignment.partition("="))
        if not has_value:
            raise UsageError(f"--set takes IE=VALUE, as in APN=internet, not '{assignment}'")
        if field := next((field for field in header if field.lower() == target.lower()), None):
            fields[field] = _setting(field, text)
        else:
            place, ie = _place(target, ies, family, also=header)
            values.append((place, _octets(family, ie, text)))
    return Order(name, whom, plane, fields, values, [_place(target.strip(), ies, family)[0] for target in omitted])


def _message_name(typed: str, gtp: GtpVersion, settings: Settings) -> str:
    by_family = {other.name: list(other.message_types) for other in WITH_PRIME}
    by_family[PFCP.family] = list(pfcp.REQUESTS)
    names = [*by_family[gtp.name], *(pfcp.REQUESTS if PFCP.name in settings.protocols else ())]
    if gtp.control.name not in settings.protocols and gtp.user.name in settings.protocols:
        names = [name for name in names if name in pfcp.REQUESTS or gtp.message_types[name] in gtp.user.types]
    names += [_SECONDARY] if _SECONDARY.removeprefix("secondary ") in names else []
    spellings = {typed.lower(), f"pfcp {typed.lower()}"}
    if found := next((name for name in names if name.lower() in spellings), None):
        return found
    for family, others in by_family.items():
        if spellings & {other.lower() for other in others}:
            raise UsageError(f"'{typed}' is a message of {family}: give {_FLAGS_FOR[family]}")
    return _spelled(typed, names, "message")


def _spelled(typed: str, names: Iterable[str], kind: str) -> str:
    """The name in its usual case."""
    known = {name.lower(): name for name in names}
    if typed.lower() in known:
        return known[typed.lower()]
    containing = [name for name in known if typed.lower() in name]
    alike = difflib.get_close_matches(typed.lower(), known, cutoff=0)
    nearest = ", ".join(f"'{known[name]}'" for name in list(dict.fromkeys([*containing[:2], *alike]))[:3])
    raise UsageError(f"there is no {kind} named '{typed}'; the nearest are {nearest}")


def _place(typed: str, ies: list[str], family: str, also: Iterable[str] = ()) -> tuple[str, str]:
    """As the steps write it, and the IE's name alone."""
    found = PLACE.fullmatch(typed)
    if found is None:
        raise UsageError(f"there is no IE named '{typed}'")
    is_numbered = re.fullmatch(r"IE type \d{1,5}", found["name"], re.ASCII)
    name = found["name"] if is_numbered else _spelled(found["name"], [*ies, *also], f"{family} IE")
    if name not in ies and not is_numbered:
        raise UsageError(f"the {name} is a field of the header: give its name alone")
    group = found["group"] and _spelled(found["group"], ies, f"{family} IE")
    instance = found["instance"] and f"instance {found['instance']}"
    place = " ".join(filter(None, [found["copy"], name, instance, group and f"in the {group}"]))
    if family != PFCP.family and not re.fullmatch(ARGUMENTS["ie"].pattern, place):
        raise UsageError(f"'{typed}' names no IE: types end at 255, instances at 15, and a group is a Bearer Context")
    if instance and family != VERSIONS[2].name:
        raise UsageError(f"{family} has no instances: name a later copy as 'second {name}'")
    return place, name


def _setting(field: str, text: str) -> str:
    if not re.fullmatch(ARGUMENTS["number"].pattern, text, re.ASCII) and (field, text) != ("TEID", "unknown"):
        raise UsageError(f"--set: the {field} takes a number of up to 32 bits, in decimal or after 0x, not '{text}'")
    return text


def _octets(family: str, ie: str, text: str) -> str:
    if "{" in text and family != PFCP.family:
        if not re.fullmatch(rf"(?:[0-9A-Fa-f ]|{PLACEHOLDER_PATTERN})*", text):
            raise UsageError(f"--set: '{text}' is not hex with the placeholders of docs/steps.md")
        return text
    try:
        return notation.parsed(family, ie, text).hex()
    except ValueError as error:
        raise UsageError(f"--set: {error}") from None
