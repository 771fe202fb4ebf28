"""What keeps a finding from being replayed by a script that has only the node's address."""

from collections.abc import Sequence

from gtpspec.config.settings import TRIGGERS
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.exceptions import NodeDown
from gtpspec.core.message import MessageClass
from gtpspec.core.results.model import Finding
from gtpspec.extract.player import PORTS
from gtpspec.extract.recording import NotReplayable, Recorded, Recording
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME

MOST_PACKETS = 400
_TIMERS = "it waits for one of the node's timers"
_NEEDS = {
    "restart": "it needs the node to be restarted",
    "host6": "it needs the node at an IPv4 and an IPv6 address",
    "tcp": "it needs TCP, and the script sends only UDP",
    "t3": _TIMERS,
    "advertisement-wait": _TIMERS,
    "address-rest": _TIMERS,
    "barred-local": "it needs an address that the node bars",
    "exhaust-apn": "it needs an address pool to run out",
    **{name: f"it needs the node to be told to {deed}" for name, deed in TRIGGERS.items()},
}


def require_none(recording: Recording, finding: Finding, packets: Sequence[Recorded], scope: Scope | None) -> None:
    if recording.result.is_served:
        raise NotReplayable("the node sent this to `gtpspec serve` of its own accord")
    if recording.result.mode != "run":
        raise NotReplayable("it comes from an audit of a capture, in which gtpspec has sent nothing")
    for need in scope.needs if scope else ():
        if need in _NEEDS:
            raise NotReplayable(_NEEDS[need])
    ours = [one for one in packets if one.is_ours]
    ports = {one.frame.destination[1] for one in ours if not one.is_a(MessageClass.RESPONSE)}
    counters = {one.restart_counter for one in ours} - {None}
    has_tunnel = scope and {"tunnel", "tunnels"} & set(scope.needs) and any(one.message.teid for one in packets)
    scenario = recording.scenarios.get(recording.label(finding))
    steps = scenario.steps if scenario else []
    obstacles = {
        "the evidence lacks its packets": not packets,
        "it needs a node that has just been started": scope and "fresh" in scope.marks and finding.scenario,
        "it needs the node to be told to act": any(one.is_prompted for one in packets),
        "it needs a tunnel that is configured on the node": has_tunnel and not any(one.opens_session for one in ours),
        "the script does not speak GTP'": any(one.protocol is GTP_PRIME for one in packets),
        "it needs a datagram to be sent in IP fragments": any(step.endswith("sent in fragments") for step in steps),
        "the script speaks only GTP, on its usual ports": not ports <= set(PORTS),
        "it needs a restart of the node's peer, which a node remembers from one replay to the next": len(counters) > 1,
        "it takes more messages than a script should list": len(packets) > MOST_PACKETS,
        "it showed in only some attempts, so that one replay proves nothing": finding.intermittent,
        "the node went on answering Echo Requests": finding.got == str(NodeDown(answers_probes=True)),
    }
    for obstacle, is_there in obstacles.items():
        if is_there:
            raise NotReplayable(obstacle)
