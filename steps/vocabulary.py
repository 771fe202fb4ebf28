"""How a phrase is declared: {name} is an argument, [words] are optional, (one|other) are alternatives."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar

from gtpspec.codec import causes, elements, types
from gtpspec.config.settings import TRIGGERS
from gtpspec.steps.values import PLACEHOLDER_PATTERN


def _any_of(*names: str) -> str:
    return "|".join(re.escape(name) for name in sorted(set(names), key=len, reverse=True))


_IE_NAME = _any_of(*elements.BY_NAME[0], *elements.BY_NAME[1])
_IE = rf"(?:(?:second|third|fourth) )?(?:IE type (?:25[0-5]|2[0-4]\d|1?\d?\d)|{_IE_NAME})"
_NUMBER = r"0x[0-9A-Fa-f]{1,8}|\d{1,10}"
_CAUSE = rf'"(?:{_any_of(*causes.BY_NAME)})"'
_HEADER = r"0x[0-9A-Fa-f]{2}(?: of \d{1,4} octets)?"
_DISTINCT = "data TEIDs|control TEIDs|Charging IDs|addresses"


class Argument(NamedTuple):
    pattern: str
    meaning: str


def _choice(*names: str) -> Argument:
    return Argument(_any_of(*names), ", ".join(f"`{name}`" for name in names))


ARGUMENTS = {
    "message": Argument(
        _any_of(*types.BY_NAME[0], *types.BY_NAME[1], "secondary Create PDP Context Request"),
        "a message's name in the standard, or `secondary Create PDP Context Request`",
    ),
    "plane": _choice("GTP-C", "GTP-U", "GTPv0"),
    "whom": _choice(
        "an active context", "an unknown context", "the first context", "the second context", "the attached mobile"
    ),
    "which": _choice("first", "second", "third"),
    "pdp_type": _choice("IPv4", "IPv6", "IPv4v6"),
    "number": Argument(_NUMBER, "decimal, or hex after `0x`"),
    "error": Argument(r"-?\d{1,5}", "a number, which may be negative"),
    "e": _choice("0", "1"),
    "s": _choice("0", "1"),
    "pn": _choice("0", "1"),
    "field": _choice(
        "version", "PT", "spare bit", "message type", "TEID", "sequence number", "N-PDU number", "next extension type"
    ),
    "setting": Argument(
        f"{_NUMBER}|unknown|the last one sent|the context's control TEID|the context's with the top bit inverted",
        "a number, `unknown`, `the last one sent`, `the context's control TEID`, "
        "`the context's with the top bit inverted`",
    ),
    "ie": Argument(_IE, "an IE's name or `IE type N`, after `second`, `third` or `fourth` for a later copy"),
    "other": Argument(_IE, "as `ie`"),
    "ies": Argument(rf"{_IE}(?:, {_IE})*", "IEs, with commas between"),
    "part": Argument(f"{_IE}|header TEID|TID|S flag", "an IE, `header TEID`, `TID` or `S flag`"),
    "value": Argument(rf"(?:[0-9A-Fa-f ]|{PLACEHOLDER_PATTERN})*|odd", "octets in hex, with spaces and placeholders"),
    "chain": Argument(rf"{_HEADER}(?:, {_HEADER})*", "extension header types, such as `0x1F, 0x7F of 8 octets`"),
    "causes": Argument(rf"{_CAUSE}(?: or {_CAUSE})*", "cause names in quotes, with `or` between"),
    "source": _choice("the well-known port", "a new port", "the second address", "the IPv6 address"),
    "address": _choice("second", "IPv6"),
    "use": _choice("signalling", "user traffic", "both"),
    "way": _choice("up", "down"),
    "tid": _choice("a short IMSI", "NSAPI 15"),
    "payload": Argument(
        r"a ping of \d{1,4} octets|an IPv6 ping|a link-local ping(?: to the second context)?"
        r"|a ping to the second context"
        r"|a (?:ping|Router Solicitation) from the second context's address|a (?:Router|Neighbour) Solicitation|empty",
        "`a ping of N octets`, `an IPv6 ping`, `a link-local ping`, `a Router Solicitation`, "
        "`a Neighbour Solicitation` or `empty`; a ping may go `to the second context` or "
        "come `from the second context's address`",
    ),
    "manner": _choice("again", "in fragments", "over TCP"),
    "deed": _choice(*TRIGGERS.values()),
    "side": _choice("answer", "request"),
    "reference": _choice("as at creation", "as in the request", "as before", "one more than before"),
    "things": Argument(
        rf"(?:{_DISTINCT})(?:, (?:{_DISTINCT}))*", "any of `data TEIDs`, `control TEIDs`, `Charging IDs`, `addresses`"
    ),
    "state": _choice("alive", "gone", "deleted"),
    "how": _choice("N3 times in all", "no more", "until it gives up"),
    "options": _choice(
        "the DNS servers that IPCP asked for",
        "the IPv4 DNS servers",
        "the IPv6 DNS servers",
        "the link MTU",
        "each PPP protocol at most once",
    ),
    "advertised": _choice("a /64 prefix", "the link MTU"),
}

Step = Callable[..., None]
S = TypeVar("S", bound=Step)


class Phrase(NamedTuple):
    text: str
    pattern: re.Pattern[str]
    step: Step


PHRASES: list[Phrase] = []


def phrase(text: str) -> Callable[[S], S]:
    """Declare a step. `[name:words]` passes the optional words, or None, as an argument."""

    def translate(match: re.Match[str]) -> str:
        if match["argument"]:
            return f"(?P<{match['argument']}>{ARGUMENTS[match['argument']].pattern})"
        if match["flag"]:
            return f"(?P<{match['flag']}>"
        return {"[": "(?:", "]": ")?", "(": "(?:"}.get(match[0], match[0])

    def register(step: S) -> S:
        pattern = re.sub(r"\{(?P<argument>\w+)\}|\[(?P<flag>\w+):|[][(]", translate, text)
        PHRASES.append(Phrase(re.sub(r"\[\w+:", "[", text), re.compile(pattern), step))
        return step

    return register


@cache
def find(text: str) -> tuple[Phrase, dict[str, str | None]] | None:
    for candidate in PHRASES:
        if match := candidate.pattern.fullmatch(text):
            return candidate, match.groupdict()
    return None
