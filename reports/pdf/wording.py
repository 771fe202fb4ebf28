"""A run's reasons and notes tell its operator what to set. The PDF's reader can set nothing, so it gets the facts."""

import re

from gtpspec.config.settings import CAPABILITIES, OPTIONS, TRIGGERS
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import RequirementResult
from gtpspec.reports import scope

# The names of flags and profile keys never change, though the sentences around them may.
_FLAGS = "|".join(sorted((*OPTIONS, "ports", "mask"), key=len, reverse=True))
_SETTING = re.compile(rf"(?<![\w-])(?:--({_FLAGS})(?![\w-])|((?:capabilities|commands|request)\.[a-z][\w-]*))")
_END_OF_CLAUSE = re.compile(r"[.:;] ")

_BY_CODE = {
    Code.DESELECTED: "not selected for this test",
    Code.QUICK: "only the sweep of IEs tests it, which this run left out",
    Code.UNSAFE: "it takes invalid or disruptive traffic, which this run did not send",
    Code.NOT_PROVOKED: "no message was seen to which it applies",
    Code.NEEDS_LIVE_RUN: "a capture cannot show it",
    Code.NO_INBOUND_PATH: "NAT or a firewall seems to keep the node's own messages from the tester",
}
_NOT_PROVIDED = {
    "ping": "host behind the node",
    "ping6": "IPv6 host behind the node",
    "second-local": "second address for the tester",
    "host6": "IPv6 address of the node",
    "user-host": "reachable address of the node's user plane",
    "apn-ipv4-only": "APN that allows only IPv4",
    "apn-unserved": "APN that the node does not serve",
    "apn-isolated": "APN whose mobiles are barred from each other",
    "apn-other-network": "APN in a separate network",
    "exhaust-apn": "APN with a small address pool to empty",
    "static-address": "static address for a mobile",
    "subscribers": "suitable subscriber",
    "imsis": "suitable subscriber",
    "imsi": "suitable subscriber",
    "blocked-imsi": "subscriber whose packets the node filters",
    "barred-local": "peer address that the node bars",
    "dns": "sufficient list of the APN's DNS servers",
    "dns6": "list of the APN's IPv6 DNS servers",
    "mtu": "value of the APN's link MTU",
    "ue-pool6": "IPv6 prefix for mobiles",
    "mobile": "attached mobile",
    "t3": "value of the node's T3-RESPONSE timer",
    "advertisement-wait": "time limit for the first Router Advertisement",
    "paging-wait": "time for which the node pages a mobile",
    "address-rest": "time for which a freed address stays unused",
    "node-addresses": "list of the node's addresses",
    "tunnel": "tunnel on the node",
}
_BY_SETTING = {
    **{name: f"no {what} was provided" for name, what in _NOT_PROVIDED.items()},
    **{f"capabilities.{name}": f"support was not declared for {what}" for name, what in CAPABILITIES.items()},
    **{f"commands.{name}": f"the tester had no way to make the node {deed}" for name, deed in TRIGGERS.items()},
    "commands.setup": "the tester had no way to set up tunnels on the node",
    "commands.restart": "the tester had no way to restart the node",
    "hazards": "it is known to crash some nodes, and was held back",
    "load": "the test included no load",
    "gtp-versions": "its version of GTP was not part of the test",
    "udp-echo": "ICMP does not pass the node",
    "echo-interval": "the node limits Echo Requests, so the tester sent few",
}


def _settings_in(text: str) -> list[str]:
    return [flag or key for flag, key in _SETTING.findall(text)]


def without_advice(text: str) -> str:
    """The text up to the clause that names a setting."""
    if not (setting := _SETTING.search(text)):
        return text
    ends = [end.end() for end in _END_OF_CLAUSE.finditer(text, 0, setting.start())]
    return text[: ends[-1]].rstrip(":; ") if ends else ""


def note(text: str) -> str:
    """A note that gives advice has what was seen in its first sentence, if anywhere."""
    if not _settings_in(text):
        return text
    seen = without_advice(text).partition(". ")[0].removesuffix(".")
    return seen and f"{seen}."


def conclusion(text: str) -> str:
    return text.replace(" by --strict", "")


def reason(requirement: RequirementResult) -> str:
    """Why it has no verdict of pass, fail or warn."""
    if requirement.code in _BY_CODE:
        return _BY_CODE[Code(requirement.code)]
    if requirement.code == Code.OTHER_ROLE:
        return re.sub(r"(?<=the role )[\w-]+", lambda role: scope.role_name(role[0]), requirement.reason)
    if requirement.code == Code.PREREQUISITE_FAILED:
        return requirement.reason.replace("the plain case", "the basic procedure")
    if not (settings := _settings_in(requirement.reason)):
        return requirement.reason
    if requirement.code in (Code.NEEDS_SETTING, Code.OTHER_PROTOCOL):
        named = "hazards" if "hazards" in settings else settings[0]  # a restart is only the other way to allow them
        if named in _BY_SETTING:
            return _BY_SETTING[named]
    return without_advice(requirement.reason) or "the test's set-up did not allow it"
