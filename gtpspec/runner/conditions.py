"""Records what a run was made under: the node, the settings, the capabilities and the path."""

from collections import Counter
from collections.abc import Iterator

from gtpspec.config.roles import ROLES
from gtpspec.config.settings import CAPABILITIES, OPTIONS
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import SKIPPED, Result
from gtpspec.runner.classes import ScenarioClass, class_of
from gtpspec.runner.suite import capabilities_read_by
from gtpspec.tester.tester import Tester
from gtpspec.text import counted

# The first two may hold secrets, and the others have their own places in a report.
_LEFT_OUT = ("password", "commands", "capabilities", "report")


def record(result: Result, catalogue: Catalogue, tester: Tester, packets_judged: int) -> None:
    settings = tester.settings
    result.node = {
        "name": settings.name or settings.host or settings.sut,
        "host": settings.host,
        "adapter": settings.sut,
        "role": settings.role,
        "release": settings.release,
        "gtp_versions": list(settings.gtp_versions),
        "can_restart": tester.adapter.can_restart,
    }
    if settings.tested_interface:
        result.node["interface"] = settings.tested_interface
    for source, capabilities in (("asked", tester.facts.capabilities), ("declared", settings.capabilities)):
        result.capabilities |= {name: {"supported": has, "source": source} for name, has in capabilities.items()}
    for name, capability in result.capabilities.items():
        capability["checks"] = _checks_that_need(name, result, catalogue)
    # Commands may hold credentials, and reports are handed to others.
    result.settings = settings.as_profile() | ({"commands": sorted(settings.commands)} if settings.commands else {})
    result.settings |= settings.recorded("report")
    defaults = {key: settings.get(key) for key in OPTIONS if key not in settings.given and key not in _LEFT_OUT}
    result.defaults = {key: list(value) if isinstance(value, tuple) else value for key, value in defaults.items()}
    result.unknown_capabilities = sorted(_capabilities_of(settings.role, catalogue) - result.capabilities.keys())
    sent = sum(frame.outbound for frame in tester.lower.frames)
    result.packets = {"judged": packets_judged, "sent": sent, "received": len(tester.lower.frames) - sent}
    result.notes = list(_left_out(result, catalogue, tester))
    result.notes += _notes(result, tester)


def _checks_that_need(capability: str, result: Result, catalogue: Catalogue) -> dict[str, int]:
    """Their number by verdict. The node is not asked about what is declared, so these alone show whether it holds."""
    needing = {name for name, scenario in catalogue.scenarios.items() if capability in scenario.scope.needs}
    return dict(Counter(s.verdict for s in result.scenarios if s.id in needing and s.verdict not in SKIPPED))


def _left_out(result: Result, catalogue: Catalogue, tester: Tester) -> Iterator[str]:
    settings = tester.settings
    if settings.safe:
        unsafe = [catalogue.scenarios[one.id] for one in result.scenarios if one.code == Code.UNSAFE]
        classes = Counter(map(class_of, unsafe))
        held_back = classes[ScenarioClass.VALID]
        others = f", and {held_back} more in which a packet was held back" if held_back else ""
        yield (
            f"This was a safe run: only valid messages about the tester's own sessions, at most {settings.rate} a "
            f"second. It left out the sweep, {classes[ScenarioClass.INVALID]} invalid and "
            f"{classes[ScenarioClass.DISRUPTIVE]} disruptive scenarios{others}. So it says little of error "
            "handling or restarts, and takes the node's word that a deleted session is gone."
        )
    elif settings.quick:
        yield "--quick left out the sweep, which sends each IE of the standards' tables in each form."
    unset = (catalogue.scenarios[one.id] for one in result.scenarios if one.code == Code.NEEDS_SETTING)
    hazards = sum("hazards" in scenario.scope.needs for scenario in unset)
    if hazards and not (settings.hazards or tester.adapter.can_restart):
        yield f"Skipped {counted(hazards, 'scenario')} known to crash a real node. Add --hazards to run such scenarios."


def _notes(result: Result, tester: Tester) -> Iterator[str]:
    yield from tester.notes
    passes = (s for s in result.scenarios if s.verdict == "pass" and s.code != Code.SHARED_MESSAGE)
    yield from (f"{s.id} {s.reason}" for s in passes if s.reason)
    yield from (f"Internal error: {error}" for error in result.errors)
    if tester.lower.dropped:
        yield f"The node flooded the tester: {counted(tester.lower.dropped, 'packet')} went unrecorded."
    if tester.probes.answered and (trouble := _trouble_of_path(tester)):
        yield f"{trouble}, so the tester retransmitted before taking silence for an answer."
    if (limit := tester.lower.limit) and not tester.settings.safe:
        yield f"The node or the path limits the rate of messages, so the tester kept to {limit.rate:.0f} a second."
    if tester.probes.answered and not tester.settings.ping and "endpoint" in tester.settings.role_spec.tags:
        yield "Without --ping, passes rest on the node's answers: no effect on user traffic was seen."
    if tester.contexts_left:
        yield f"The node did not confirm the deletion of {counted(tester.contexts_left, 'context')}."


def _trouble_of_path(tester: Tester) -> str:
    """Only what was seen: a slow answer may be the doing of a busy machine, and says nothing of distance."""
    rtt = tester.lower.rtt
    if rtt.is_clean or (tester.lower.limit and not tester.settings.safe):
        return ""
    if rtt.has_lost:
        return "The node or the path loses packets"
    return f"No answer came in less than {rtt.round_trip * 1000:.0f} ms" if rtt.round_trip else ""


def _capabilities_of(role: str, catalogue: Catalogue) -> set[str]:
    scopes = [r.scope for r in catalogue.requirements.values()] + [s.scope for s in catalogue.scenarios.values()]
    needs = {need for scope in scopes if role in scope.roles for need in scope.needs}
    needs |= {name for s in catalogue.scenarios.values() if role in s.scope.roles for name in capabilities_read_by(s)}
    return (needs & CAPABILITIES.keys()) - ROLES[role].settings_for_capabilities.keys()
