"""What to change when Echo, a session or a ping comes to nothing. `run` and `check` give the same advice."""

from collections.abc import Iterable, Iterator

from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.shared.inner import is_ping
from gtpspec.tester.tester import Tester

ON_DELETION = "A run would leave hundreds of contexts on the node. Give the APN a large pool, and clear it afterwards."


def on_echo(tester: Tester, plane: Protocol) -> list[str]:
    path = f"Check that UDP {plane.port} is open both ways."
    if not tester.lower.node.is_placed(plane):
        return [f"{path} The node has signalled no address for this plane: if it is elsewhere, set --user-host."]
    if plane is PFCP:
        return [f"{path} --host must be the UPF's N4 address."]
    return [f"{path} If the node limits Echo Requests, set --echo-interval. Otherwise a run reports a finding."]


def on_session(tester: Tester, frames: list[Frame]) -> list[str]:
    """Why the last request for a session among these frames came to nothing, if it did."""
    requests = [packet for packet in _sent(tester, frames) if packet.protocol.opens_session(packet.message)]
    if not requests:
        return []
    request, protocol = requests[-1].message, requests[-1].protocol
    responses = [packet.message for packet in _received(tester, frames) if packet.message.answers(request)]
    if not responses:
        return [_on_other_version(tester, request, frames) or _on_silence(tester, request)]
    cause = responses[-1].cause
    if cause is None or any(response.accepted for response in responses):
        return []
    return [f"The node refuses a valid {request.name} with {protocol.explain_refusal(cause, tester.settings)}"]


def on_delivery(tester: Tester, frames: list[Frame]) -> list[str]:
    """Why the pings among these frames did not come back, if none did."""
    settings = tester.settings
    pings, back = list(filter(is_ping, _sent(tester, frames))), _received(tester, frames)
    if not pings or any(map(is_ping, back)):
        return []
    address, port = pings[-1].frame.destination
    if any(packet.message.message_class is MessageClass.REPORT for packet in back):
        setting = "node-teid in --tunnel" if settings.tunnel else "--user-host"
        return [f"The user plane at {address} does not know the tunnel: it sent an Error Indication. Check {setting}."]
    path = (
        f"Check that UDP {port} is open both ways between {settings.local} and {address}, "
        "and set --user-host if the user plane is elsewhere."
    )
    if of_the_role := settings.role_spec.advice.get("delivery"):
        return [f"{of_the_role} {path}"]
    if settings.udp_echo:
        host = f"Check that a UDP echo service listens on its port {settings.udp_echo} (--udp-echo)."
    else:
        host = "Where ICMP is barred, run a UDP echo service there and set --udp-echo."
    return [
        f"No ping came back from {settings.ping}. --ping must name a host behind the node that routes the mobiles' "
        f"addresses back to it. {host} {path}"
    ]


def _on_other_version(tester: Tester, request: Message, frames: list[Frame]) -> str:
    older = (packet.message for packet in _received(tester, frames) if not isinstance(packet.message, V2Message))
    if isinstance(request, V2Message) and any(message.type == types.VERSION_NOT_SUPPORTED for message in older):
        return f"The node answers a {request.name} with Version Not Supported. Without GTPv2, it needs --role ggsn."
    return ""


def _on_silence(tester: Tester, request: Message) -> str:
    settings, silence = tester.settings, f"The node does not answer a valid {request.name}."
    allow = f"Allow {settings.local} as a peer on the node, or set --local to an address that it allows."
    if of_the_role := settings.role_spec.advice.get("create"):
        return f"{silence} {of_the_role.format(far_side=settings.second_local or settings.local)} {allow}"
    return (
        f"{silence} {allow} If it waits for an AAA or policy server, raise --reply-wait. "
        "Some nodes drop what they will not serve: check --role, --apn, --imsis and --release."
    )


def _sent(tester: Tester, frames: list[Frame]) -> list[Packet]:
    return list(_packets(tester, (frame for frame in frames if frame.outbound)))


def _received(tester: Tester, frames: list[Frame]) -> list[Packet]:
    return list(_packets(tester, (frame for frame in frames if not frame.outbound)))


def _packets(tester: Tester, frames: Iterable[Frame]) -> Iterator[Packet]:
    for frame in frames:
        protocol, messages = tester.lower.protocols.read(frame)
        yield from (Packet(frame, message, protocol) for message in messages)
