"""What a step's arguments tell of the packets that it makes, without a node. The guard has the last word."""

import re

from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.registry import WITH_PRIME
from gtpspec.steps.vocabulary import Parsed, Trait

_BY_TEMPORARY_IDENTITY = ("Identification Request", "Forward Relocation Request")  # they may name a real mobile
_CHANGE_A_CGF = (
    "Data Record Transfer Request",
    "Node Alive Request",
    "Redirection Request",
)  # its billing or its peers
_OTHER_SUBSCRIBERS = re.compile(r"\{(short IMSI|attached \w+|IMSI with digit)")


def of_message(parsed: Parsed) -> Trait:
    message, whom = parsed["message"] or "", parsed["whom"]
    if whom == "the attached mobile" or message in (*_BY_TEMPORARY_IDENTITY, *_CHANGE_A_CGF):
        return Trait.DISRUPTS
    is_unprovoked = message.startswith(("Error Indication", "Version Not", "Supported Extension"))
    return Trait.INVALID if whom == "an unknown context" or is_unprovoked else Trait.NONE


def of_header_field(parsed: Parsed) -> Trait:
    return Trait.EDITS if parsed["field"] == "sequence number" else Trait.INVALID


def of_extension_headers(parsed: Parsed) -> Trait:
    """The step fills each with made-up octets, which only those of two octets and no structure can take."""
    plain = {f"0x{kind:02X}" for kind, size in extensions.CONTENT_SIZES.items() if size == 2}
    return Trait.EDITS if plain.issuperset((parsed["chain"] or "").split(", ")) else Trait.INVALID


def of_value(parsed: Parsed) -> Trait:
    name, value = parsed["ie"] or "", parsed["value"] or ""
    if name == "Recovery" or (name == "IMSI" and value != "{other IMSI}") or _OTHER_SUBSCRIBERS.search(value):
        return Trait.DISRUPTS
    if "IE type" in name:
        return Trait.INVALID
    return Trait.EDITS


def of_payload(parsed: Parsed) -> Trait:
    payload = parsed["payload"]
    return Trait.INVALID if payload in (None, "empty") or "the second context's address" in payload else Trait.NONE


def of_causes(parsed: Parsed) -> Trait:
    """For a check of the node's answer."""
    named = set(re.findall(r'"([^"]+)"', parsed["causes"] or ""))
    for causes in (gtp.causes for gtp in WITH_PRIME):
        if not all(causes.accepts(causes.BY_NAME[name]) for name in named & causes.BY_NAME.keys()):
            return Trait.ALLOWS_REFUSAL
    return Trait.NONE


def of_bearers(parsed: Parsed) -> Trait:
    return Trait.INVALID if "unknown" in (parsed["bearers"] or "") else Trait.NONE
