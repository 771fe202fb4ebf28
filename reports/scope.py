"""What a result covers, in the field's words: roles, interfaces, release, and what the run held back."""

from collections.abc import Callable

from gtpspec.core.results.model import SKIPPED, Result
from gtpspec.core.results.roles import role_of, split

# The others are abbreviations in capitals.
_ROLES = {"relay": "GTP relay", "user-plane": "GTP-U endpoint", "gnb": "gNB", "enb": "eNB"}
_INTERFACES_OF_ROLE = {
    "ggsn": "Gn/Gp",
    "sgsn": "Gn/Gp",
    "relay": "Gn/Gp",
    "pgw": "S5/S8",
    "sgw": "S11, S1-U, S5/S8",
    "mme": "S11",
    "upf": "N3",
    "gnb": "N3",
    "enb": "S1-U",
    "user-plane": "GTP-U",
    "cgf": "Ga",
}
_CHOSEN_INTERFACES = {"s5": "S5/S8"}


def role_name(role: str) -> str:
    return _ROLES.get(role, role.upper())


def roles(result: Result) -> str:
    return ", ".join(role_name(role_of(part)) for part in split(result))


def _interfaces(part: Result) -> str:
    if chosen := str(part.node.get("interface", "")):
        return _CHOSEN_INTERFACES.get(chosen, chosen.capitalize())
    return _INTERFACES_OF_ROLE.get(role_of(part), "")


def interfaces(result: Result) -> str:
    return _by_role(result, _interfaces)


def subject(part: Result) -> str:
    """Of one role, as in "PGW on S2b"."""
    return " on ".join(filter(None, [roles(part), _interfaces(part)]))


def _by_role(result: Result, describe: Callable[[Result], str]) -> str:
    """Said once, if it is the same for every role."""
    texts = {roles(part): describe(part) for part in split(result)}
    if len(set(texts.values())) == 1:
        return next(iter(texts.values()))
    return "; ".join(f"{role}: {text.removesuffix('.')}" for role, text in texts.items())


def release(result: Result) -> str:
    return _by_role(result, _release)


def _release(part: Result) -> str:
    number = part.node.get("release")
    return f"3GPP Release {99 if number == 3 else number}" if number else ""


def in_a_line(result: Result) -> str:
    return " \u00b7 ".join(filter(None, [*map(subject, split(result)), release(result), kind(result)]))


def kind(result: Result) -> str:
    return _by_role(result, _kind)


def _kind(result: Result) -> str:
    if result.is_served:
        return "Audit of what peers sent to gtpspec's reference node"
    if result.mode == "audit":
        return "Audit of captured traffic"
    if result.settings.get("safe"):
        return "Valid traffic only"
    return "Valid and invalid traffic, without the sweep of IEs" if result.is_quick else "Valid and invalid traffic"


def extent(result: Result) -> list[tuple[str, str]]:
    """Of a run: what the tester sent, and what it held back."""
    topics = {"Traffic": _traffic, "Sweep of IEs": _sweep, "Hazards": _hazards}
    rows = [(label, _by_role(result, describe)) for label, describe in topics.items()]
    return rows + ([("Selection", f"Only {', '.join(result.selection)}.")] if result.selection else [])


def _traffic(result: Result) -> str:
    if result.settings.get("safe"):
        return (
            "The tester sent only valid messages about its own sessions: nothing malformed, no unknown TEID, no "
            "changed restart counter and no load. This report says nothing of how the node handles errors."
        )
    return "The tester was free to send valid, malformed and unexpected messages."


def _sweep(result: Result) -> str:
    sweep = (
        "The sweep tries each IE of each message as absent, repeated, malformed and with unusual values. "
        "It also tries races and unusual user packets."
    )
    if result.is_quick:
        return f"Left out. {sweep} Faults there may therefore have gone unseen."
    has_run = any(scenario.is_swept and scenario.verdict not in SKIPPED for scenario in result.scenarios)
    return f"{'Included' if has_run else 'Not run'}. {sweep}"


def _hazards(result: Result) -> str:
    """The setting does not tell: where the adapter can restart the node, hazards are sent without it."""
    hazards = "messages that are known to crash some nodes"
    if result.settings.get("safe") or not (result.node.get("can_restart") or result.settings.get("hazards")):
        return f"Held back. The tester left out the checks with {hazards}."
    return f"Allowed. Where a check called for them, the tester sent {hazards}."
