"""What to change when a node cannot be tested. `run` and `check` give the same advice."""

from collections.abc import Iterable, Iterator

from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, Part
from gtpspec.core.protocol import Protocol
from gtpspec.engine.bench import Bench
from gtpspec.protocols.gtp import causes, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv2c.dialect import VERSION_2
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.shared.inner import is_ping
from gtpspec.runner import cures
from gtpspec.runner.losses import Losses

ON_NAT = (
    "NAT cuts off all that the node sends of itself. Run from an address that the node reaches directly; in a "
    "container, use the host's network. If there is neither NAT nor a firewall, set --direct."
)
ON_DELETION = "A run would leave hundreds of contexts on the node. Give the APN a large pool, and clear it afterwards."


def for_run(bench: Bench, catalogue: Catalogue, losses: Losses) -> list[str]:
    """Notes for the result; none where nothing stood in the way."""
    notes: list[str] = []
    if losses.lost and not losses.incidents:
        notes += on_unreachable(bench)
    if losses.incidents:
        notes += on_crash(bench)
    if not bench.facts.has_inbound_path:
        notes.append(ON_NAT)
    fatal = {incident.scenario for incident in losses.incidents}
    for scenario in catalogue.scenarios.values():
        proves = scenario.scope.proves
        is_plain = scenario.scope.procedure in ("create", "delivery")
        if is_plain and bench.facts.problems.get(proves) and scenario.id not in fatal:
            frames = [frame for frame in bench.peer.frames if frame.comment == scenario.id]
            notes += on_session(bench, frames) or on_delivery(bench, frames)
    return list(dict.fromkeys(notes))


def on_unreachable(bench: Bench) -> list[str]:
    settings = bench.settings
    if bench.probes.answered or bench.adapter.owns_node or not bench.peer.frames:
        return []  # the trouble is not on the path, and the error says where it is
    ports = " and ".join(map(str, sorted({frame.destination[1] for frame in bench.peer.frames if frame.outbound})))
    return [
        f"Check --host, and --role (now {settings.role}). Allow {settings.local} as a peer on the node, or set --local "
        f"to an address that it allows. Open UDP {ports} both ways. For a slow node, raise --reply-wait."
    ]


def on_crash(bench: Bench) -> list[str]:
    if bench.adapter.can_restart:
        return []
    return [
        "The node went down, and the suite has no way to restart it. Set commands.restart in the profile: "
        "a run then finds the message that did it, and tests the rest."
    ]


def on_echo(bench: Bench, plane: Protocol) -> list[str]:
    path = f"Check that UDP {plane.port} is open both ways."
    if not bench.peer.node.is_placed(plane):
        return [f"{path} The node has signalled no address for this plane: if it is elsewhere, set --user-host."]
    if plane.family == pfcp.PfcpMessage.FAMILY:
        return [f"{path} --host must be the UPF's N4 address."]
    return [f"{path} If the node limits Echo Requests, set --echo-interval. Otherwise a run reports a finding."]


def on_session(bench: Bench, frames: list[Frame]) -> list[str]:
    """Why the last request for a session among these frames came to nothing, if it did."""
    requests = [packet.message for packet in _sent(bench, frames) if _asks_for_session(packet.message)]
    if not requests:
        return []
    request = requests[-1]
    responses = [packet.message for packet in _received(bench, frames) if packet.message.answers(request)]
    if not responses:
        return [_on_other_version(bench, request, frames) or _on_silence(bench, request)]
    cause = responses[-1].cause
    if cause is None or any(response.accepted for response in responses):
        return []
    if isinstance(request, pfcp.PfcpMessage):
        named, cure = pfcp.describe_cause(cause), cures.PFCP.get(cause, cures.UNKNOWN)
    elif isinstance(request, V2Message):
        named, cure = VERSION_2.causes.describe(cause), cures.GTP_V2.get(cause, cures.UNKNOWN)
    else:
        named, cure = causes.describe(cause), cures.GTP.get(cause, cures.UNKNOWN)
    return [f"The node refuses a valid {request.name} with {named}. {cures.explain(cure, bench.settings)}"]


def on_delivery(bench: Bench, frames: list[Frame]) -> list[str]:
    """Why the pings among these frames did not come back, if none did."""
    settings = bench.settings
    pings, back = list(filter(is_ping, _sent(bench, frames))), _received(bench, frames)
    if not pings or any(map(is_ping, back)):
        return []
    address, port = pings[-1].frame.destination
    if any(packet.message.part is Part.REPORT for packet in back):
        setting = "node-teid in --tunnel" if settings.tunnel else "--user-host"
        return [f"The user plane at {address} does not know the tunnel: it sent an Error Indication. Check {setting}."]
    path = (
        f"Check that UDP {port} is open both ways between {settings.local} and {address}, "
        "and set --user-host if the user plane is elsewhere."
    )
    if settings.role in ("relay", "sgw"):
        return [f"No user packet came out on the {'relay' if settings.role == 'relay' else 'SGW'}'s far side. {path}"]
    if settings.udp_echo:
        host = f"Check that a UDP echo service listens on its port {settings.udp_echo} (--udp-echo)."
    else:
        host = "Where ICMP is barred, run a UDP echo service there and set --udp-echo."
    return [
        f"No ping came back from {settings.ping}. --ping must name a host behind the node that routes the mobiles' "
        f"addresses back to it. {host} {path}"
    ]


def _on_other_version(bench: Bench, request: Message, frames: list[Frame]) -> str:
    older = (packet.message for packet in _received(bench, frames) if not isinstance(packet.message, V2Message))
    if isinstance(request, V2Message) and any(message.type == types.VERSION_NOT_SUPPORTED for message in older):
        return f"The node answers a {request.name} with Version Not Supported. Without GTPv2, it needs --role ggsn."
    return ""


def _on_silence(bench: Bench, request: Message) -> str:
    settings, silence = bench.settings, f"The node does not answer a valid {request.name}."
    allow = f"Allow {settings.local} as a peer on the node, or set --local to an address that it allows."
    if isinstance(request, pfcp.PfcpMessage):
        return f"{silence} --host must be its N4 address, with UDP 8805 open both ways. {allow}"
    if settings.role == "relay":
        return f"{silence} Its next hop must be the address in --second-local. {allow}"
    if settings.role == "sgw":
        return f"{silence} It has to reach the tester's PGW at {settings.second_local or settings.local}. {allow}"
    return (
        f"{silence} {allow} If it waits for an AAA or policy server, raise --reply-wait. "
        "Some nodes drop what they will not serve: check --role, --apn, --imsis and --release."
    )


def _asks_for_session(message: Message) -> bool:
    if isinstance(message, pfcp.PfcpMessage):
        return message.type in (pfcp.ASSOCIATION_SETUP, pfcp.ESTABLISHMENT)
    if isinstance(message, V2Message):
        return message.type in VERSION_2.creates
    return isinstance(message, GtpMessage) and message.type == types.CREATE


def _sent(bench: Bench, frames: list[Frame]) -> list[Packet]:
    return list(_packets(bench, (frame for frame in frames if frame.outbound)))


def _received(bench: Bench, frames: list[Frame]) -> list[Packet]:
    return list(_packets(bench, (frame for frame in frames if not frame.outbound)))


def _packets(bench: Bench, frames: Iterable[Frame]) -> Iterator[Packet]:
    for frame in frames:
        protocol, messages = bench.peer.protocols.read(frame)
        yield from (Packet(frame, message, protocol) for message in messages)
