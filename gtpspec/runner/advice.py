"""What to change when a node cannot be tested. `run` and `check` give the same advice."""

from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.catalogue.rows import AND_MORE
from gtpspec.roles.registry import PROCEDURES
from gtpspec.runner.recovery import CrashRecovery
from gtpspec.tester.tester import Tester

ON_NAT = (
    "NAT cuts off all that the node sends of itself. Run from an address that the node reaches directly; in a "
    "container, use the host's network. If there is neither NAT nor a firewall, set --direct."
)
ON_SHARING = "The node went down on a message that rows of the sweep shared. With --in-flight 1, each is sent alone."


def for_run(tester: Tester, catalogue: Catalogue, recovery: CrashRecovery) -> list[str]:
    """Notes for the result; none where nothing stood in the way."""
    notes: list[str] = []
    if recovery.node_down and not recovery.incidents:
        notes += on_unreachable(tester)
    if recovery.incidents:
        notes += on_crash(tester)
    if any(AND_MORE in incident.scenario for incident in recovery.incidents):
        notes.append(ON_SHARING)
    if not tester.facts.has_inbound_path:
        notes.append(ON_NAT)
    fatal = {incident.scenario for incident in recovery.incidents}
    for scenario in catalogue.scenarios.values():
        proves = scenario.scope.proves
        is_plain = scenario.scope.procedure in ("create", "delivery")
        if is_plain and tester.facts.problems.get(proves) and scenario.id not in fatal:
            frames = [frame for frame in tester.lower.frames if frame.comment == scenario.id]
            notes += PROCEDURES[tester.settings.role].advise(tester, frames)
    return list(dict.fromkeys(notes))


def on_unreachable(tester: Tester) -> list[str]:
    settings = tester.settings
    if tester.probes.answered or tester.adapter.owns_node or not tester.lower.frames:
        return []  # the trouble is not on the path, and the error says where it is
    ports = " and ".join(map(str, sorted({frame.destination[1] for frame in tester.lower.frames if frame.outbound})))
    return [
        f"Check --host, and --role (now {settings.role}). Allow {settings.local} as a peer on the node, or set --local "
        f"to an address that it allows. Open UDP {ports} both ways. For a slow node, raise --reply-wait."
    ]


def on_crash(tester: Tester) -> list[str]:
    if tester.adapter.can_restart:
        return []
    return [
        "The node went down, and the suite has no way to restart it. Set commands.restart in the profile: "
        "a run then finds the message that did it, and tests the rest."
    ]
