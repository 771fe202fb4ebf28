"""How a phrase is declared: {name} is an argument, [words] are optional, (one|other) are alternatives."""

import re
from collections.abc import Callable, Iterable, Mapping
from enum import Enum, Flag, auto
from functools import cached_property
from typing import Any, NamedTuple

from pytest_bdd.parsers import StepParser

from gtpspec.config.settings import TRIGGERS
from gtpspec.protocols.gtpprime.messages import FORMS
from gtpspec.protocols.gtpu.frames import DOWNLINK_FIELDS
from gtpspec.protocols.gtpv2c.elements import INDICATION
from gtpspec.protocols.gtpv2c.tables import CODINGS
from gtpspec.protocols.registry import WITH_PRIME
from gtpspec.protocols.shared.sessions import KINDS, ORDINALS, Event, Setup
from gtpspec.protocols.shared.user_packets import USER_PACKETS
from gtpspec.steps.values import PLACEHOLDER_PATTERN


def _any_of(*names: str) -> str:
    return "|".join(re.escape(name) for name in sorted(set(names), key=lambda name: (-len(name), name)))


_IE_NAME = _any_of(*(name for gtp in WITH_PRIME for name in gtp.ie_types))
_IE = (
    rf"(?:(?:second|third|fourth) )?(?:IE type (?:25[0-5]|2[0-4]\d|1?\d?\d)|{_IE_NAME})"
    r"(?: instance (?:1[0-5]|\d))?(?: in the Bearer Context)?"
)
_NUMBER = r"0x[0-9A-Fa-f]{1,8}|\d{1,10}"
_CAUSE = rf'"(?:{_any_of(*(name for gtp in WITH_PRIME for name in gtp.causes.BY_NAME))})"'
_HEADER = r"0x[0-9A-Fa-f]{2}(?: of \d{1,4} octets)?(?: \d{1,3} times)?"
_KIND = f"(?:{_any_of(*KINDS)})"
_EVENT = f"(?:{_any_of(*(event.value for event in Event))})"
_PACKET = f"(?:{_any_of(*USER_PACKETS)})"
_FRAME_FIELD = f"(?:{_any_of(*DOWNLINK_FIELDS)})"
_DSCP = r"6[0-3]|[1-5]?\d"
_SETUP = f"(?:{_any_of(*(way.value for way in Setup))}|DSCP (?:{_DSCP}))"
_BIT = r"3[01]|[12]?\d"
_FLAG = f"(?:{_any_of(*(flag.name for flag in CODINGS[INDICATION].flags))})"
_BEARERS = r"(?:default|\d{1,2} (?:dedicated|unknown|new|to be removed))"
_DISTINCT = "data TEIDs|control TEIDs|Charging IDs|addresses"


class Argument(NamedTuple):
    """What a `{name}` in a phrase matches, and how docs/steps.md puts that."""

    pattern: str
    meaning: str


def _choice(*names: str) -> Argument:
    return Argument(_any_of(*names), ", ".join(f"`{name}`" for name in names))


ARGUMENTS = {
    "message": Argument(
        _any_of(
            *(name for gtp in WITH_PRIME for name in gtp.message_types),
            "secondary Create PDP Context Request",
        ),
        "a message's [name](names.md), or `secondary Create PDP Context Request`",
    ),
    "change": Argument(r'[^"]+', "an IE of the message's table and a [form](sweep.md#forms), such as `ULI: empty`"),
    "plane": _choice("GTP-C", "GTP-U", "GTPv0"),
    "whom": Argument(
        f"an active context|an unknown context|the (?:{_any_of(*ORDINALS)}) context|the attached mobile"
        "|a relocated context|a further connection",
        "`an active context`, `an unknown context`, `the first context` and so on, `the attached mobile`, and for an "
        "SGW `a relocated context` or `a further connection`",
    ),
    "which": _choice(*ORDINALS),
    "kind": _choice(*KINDS),
    "kinds": Argument(rf"{_KIND}(?:, {_KIND})*", "kinds, with commas between"),
    "history": Argument(
        rf"nothing|{_EVENT}(?:, then {_EVENT})*", "`nothing`, or [events](sweep.md#histories) with `, then` between"
    ),
    "setup": Argument(
        rf"{_SETUP}(?:, {_SETUP})*",
        "any of " + ", ".join(f"`{way.value}`" for way in Setup) + " and `DSCP N`, with commas between",
    ),
    "dscp": Argument(_DSCP, "0 to 63"),
    "nsapi": Argument(r"1[0-5]|\d", "0 to 15"),
    "bit": Argument(_BIT, "0 to 31"),
    "apn": _choice("the isolated APN", "the other network's APN"),
    "pdp_type": _choice("IPv4", "IPv6", "IPv4v6"),
    "number": Argument(_NUMBER, "decimal, or hex after `0x`"),
    "seconds": Argument(r"\d{1,5}(?:\.\d{1,3})?", "a number, which may have decimals"),
    "error": Argument(r"-?\d{1,5}", "a number, which may be negative"),
    "e": _choice("0", "1"),
    "s": _choice("0", "1"),
    "pn": _choice("0", "1"),
    "field": _choice(
        "version",
        "PT",
        "spare bit",
        "message type",
        "TEID",
        "sequence number",
        "N-PDU number",
        "next extension type",
        "P flag",
        "T flag",
        "MP flag",
        "last header octet",
    ),
    "setting": Argument(
        f"{_NUMBER}|unknown|(?:the last one sent|the context's control TEID)(?: with bit (?:{_BIT}) inverted)?"
        f"|the context's with (?:the top bit|bit (?:{_BIT})) inverted",
        "a number, `unknown`, `the last one sent`, `the context's control TEID`, either `with bit N inverted`, "
        "`the context's with bit N inverted`, `the context's with the top bit inverted`",
    ),
    "ie": Argument(
        _IE,
        "an IE's [name](names.md) or `IE type N`, after `second`, `third` or `fourth` for a later copy; in version 2 "
        "`instance N` and `in the Bearer Context` may follow",
    ),
    "other": Argument(_IE, "as `ie`"),
    "ies": Argument(rf"{_IE}(?:, {_IE})*", "IEs, with commas between"),
    "part": Argument(
        f"{_IE}|header TEID|TID|S flag|sequence number", "an IE, `header TEID`, `sequence number`, `TID` or `S flag`"
    ),
    "value": Argument(rf"(?:[0-9A-Fa-f ]|{PLACEHOLDER_PATTERN})*|odd", "octets in hex, with spaces and placeholders"),
    "chain": Argument(
        rf"{_HEADER}(?:, {_HEADER})*", "extension header types, such as `0x1F, 0x7F of 8 octets, 0x3F 40 times`"
    ),
    "causes": Argument(rf"{_CAUSE}(?: or {_CAUSE})*", "cause [names](names.md) in quotes, with `or` between"),
    "source": _choice(
        "the well-known port", "a new port", "the second address", "the IPv6 address", "the barred address"
    ),
    "address": _choice("second", "IPv6"),
    "use": _choice("signalling", "user traffic", "both"),
    "way": _choice("up", "down"),
    "tid": _choice("a short IMSI", "NSAPI 15"),
    "payload": Argument(
        r"a ping of \d{1,4} octets|an IPv6 ping|a link-local ping(?: to the second context)?"
        r"|a ping to the second context"
        r"|a ping from another interface identifier|a UDP datagram of \d{1,4} octets to port \d{1,5}"
        r"|a TCP SYN to port \d{1,5}"
        r"|a (?:ping|Router Solicitation) from the second context's address|a (?:Router|Neighbour) Solicitation|empty",
        "`a ping of N octets`, `an IPv6 ping`, `a link-local ping`, `a ping from another interface identifier`, "
        "`a UDP datagram of N octets to port N`, `a TCP SYN to port N`, `a Router Solicitation`, "
        "`a Neighbour Solicitation` or `empty`; a ping may go `to the second context` or "
        "come `from the second context's address`",
    ),
    "packets": Argument(
        rf"{_PACKET}(?:; {_PACKET})*", "[kinds of user packet](sweep.md#user-packets), with `; ` between"
    ),
    "manner": _choice(
        "again",
        "in fragments",
        "in inner fragments",
        "over TCP",
        "on the same connection",
        "at once",
        "to the other plane's address",
    ),
    "deed": _choice(*TRIGGERS.values()),
    "side": _choice("answer", "request"),
    "reference": _choice("as at creation", "as in the request", "as before", "one more than before"),
    "things": Argument(
        rf"(?:{_DISTINCT})(?:, (?:{_DISTINCT}))*", "any of `data TEIDs`, `control TEIDs`, `Charging IDs`, `addresses`"
    ),
    "state": _choice("alive", "gone", "deleted"),
    "how": _choice("N3 times in all", "at most N3 times", "no more", "until it gives up"),
    "options": _choice(
        "the DNS servers that IPCP asked for",
        "the IPv4 DNS servers",
        "the IPv6 DNS servers",
        "the link MTU",
        "each PPP protocol at most once",
    ),
    "flags": Argument(rf"{_FLAG}(?:, {_FLAG})*", "flags of TS 29.274 figure 8.12-1, such as `CRSI, CCRSI`"),
    "bearers": Argument(
        rf"{_BEARERS}(?:, {_BEARERS})*",
        "any of `default`, `N dedicated`, `N unknown`, `N new`, `N to be removed`, with commas between",
    ),
    "frame_fields": Argument(
        rf"{_FRAME_FIELD}(?:, {_FRAME_FIELD})*",
        "any of " + ", ".join(f"`{name}`" for name in DOWNLINK_FIELDS) + ", with commas between",
    ),
    "filter_change": _choice("add a filter to", "replace the filter of", "delete the filter of"),
    "header": _choice(*FORMS),
    "release": Argument(r"[1-9]\d?", "1 to 99"),
    "listed": _choice("those packets", "the first packet", "a packet that was never sent"),
    "advertised": _choice("a /64 prefix", "the context's prefix", "the link MTU"),
}


class Group(Enum):
    """The heading under which docs/steps.md lists a phrase."""

    CONTEXTS = "Contexts"
    STATES = "States and walks"
    MESSAGES = "Naming a message"
    CHANGES = "Changing it"
    ACTIONS = "Acting"
    SIGNALLING = "Checking signalling"
    CONTENTS = "Checking what a message holds"
    DELIVERY = "Checking user packets"
    GATEWAYS = "For a PGW or SGW"
    MME = "For an MME"
    UPF = "For a UPF"
    BASE_STATIONS = "For a gNB or eNB"
    CHARGING = "For a CGF"
    SWEEP = "The sweep"


class Trait(Flag):
    """What the runner may know of a step without running it."""

    NONE = 0
    CHECKS = auto()  # it can find the node at fault
    ACTS = auto()  # it sends a stimulus or makes the node act; the probes of a check do not count
    NAMES_ECHO = auto()  # the message to send is an Echo Request
    GARBLES = auto()  # the message is no longer the one that was named
    NEEDS_BYSTANDER = auto()  # it looks at contexts that the stimulus must have left alone
    NEEDS_SECOND_SESSION = auto()  # one that is opened before the first step, and that no step names
    LONG = auto()  # it takes hundreds of round trips, so it had better start early
    STEPS_COUNTER = auto()  # it prepares for a restart of the tester
    INVALID = auto()  # it makes a packet that no peer may send, or one about a tunnel that does not exist
    DISRUPTS = auto()  # it may harm sessions that are not the tester's
    EDITS = auto()  # it changes a valid message, which may well stay valid
    ALLOWS_REFUSAL = auto()  # it passes a node that refuses or drops the message


Parsed = Mapping[str, str | None]
Traits = Trait | Callable[[Parsed], Trait]
Implied = Callable[[Parsed], Iterable[str]]  # the tags that a step's arguments add to its scenario


def where(argument: str, *values: str, then: Trait, otherwise: Trait = Trait.NONE) -> Traits:
    """Traits that depend on the value of one argument."""
    return lambda parsed: then if parsed[argument] in values else otherwise


class Phrase(StepParser):
    """A pytest-bdd step parser for our notation, which also tells the runner what the step does."""

    def __init__(
        self,
        text: str,
        group: Group | None = None,
        traits: Traits | None = Trait.NONE,
        implies: Implied | None = None,
        *,
        sends: Traits = Trait.NONE,
        reads: tuple[str, ...] = (),
        arguments: Mapping[str, str] | None = None,
        is_replaceable: bool = False,
    ) -> None:
        self.text = re.sub(r"\[\w+:", "[", text)  # as the docs show it
        super().__init__(self.text)
        self.group = group  # a user's phrase has none
        self.traits = traits  # a user's phrase need not declare any
        self.implies = implies
        self.sends = sends  # further traits: those that decide the class of its scenario
        self.reads = reads  # capabilities that change what the step does, though no scenario needs them
        self.is_replaceable = is_replaceable  # a user's phrase for the same words takes its place, and is no clash
        self._notation, self.own_arguments = text, arguments
        self._fixed_words = _fixed_words(self.text)

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        return re.compile(_translated(self._notation, self.own_arguments))

    def is_matching(self, name: str) -> bool:
        return self._fixed_words in name and self.pattern.fullmatch(name) is not None

    def parse_arguments(self, name: str) -> dict[str, Any] | None:
        match = self.pattern.fullmatch(name)
        return match.groupdict() if match else None


_INNERMOST = re.compile(r"[\[({][^][(){}]*[])}]")
_SYNTAX = re.compile(r"\{(?P<argument>\w+)\}|\[(?P<flag>\w+):|[][(.*+?^$\\{}]")


def _translated(text: str, own_arguments: Mapping[str, str] | None) -> str:
    """A phrase as a regular expression. `[name:words]` passes the words, or None, as an argument."""
    patterns = {name: argument.pattern for name, argument in ARGUMENTS.items()} | dict(own_arguments or {})

    def translate(match: re.Match[str]) -> str:
        if name := match["argument"]:
            if name not in patterns:
                raise ValueError(f"the argument {{{name}}} is not declared")
            return f"(?P<{name}>{patterns[name]})"
        if match["flag"]:
            return f"(?P<{match['flag']}>"
        return {"[": "(?:", "]": ")?", "(": "(?:"}.get(match[0], re.escape(match[0]))

    return _SYNTAX.sub(translate, text)


def _fixed_words(text: str) -> str:
    """The longest run of words that every use of a phrase has. Looking for them first spares most patterns."""
    while (shorter := _INNERMOST.sub("\n", text)) != text:
        text = shorter
    return "" if "|" in text else max(text.split("\n"), key=len)
