"""What to change when Echo, a session or a ping comes to nothing. `run` and `check` give the same advice."""

from collections.abc import Iterable, Iterator

from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv0.message import has_misplaced_tid
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.pfcp.message import ESTABLISHMENT, PfcpMessage
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.shared.inner import is_ping
from gtpspec.tester.tester import Tester

ON_WRONG_ECHO = "The port is open, and the fault is in the node. No setting cures it; a run goes on as far as it can."
_OTHER_FORMS = "`gtpspec check` tries the known forms of the request, and --request makes others."


def wrong_answer(tester: Tester, request: Frame, frames: list[Frame]) -> str:
    """What is wrong with that which came back to a request; empty where nothing came that was meant as an answer."""
    asked = tester.lower.protocols.read(request)[1][0]
    since = [frame for frame in frames if frame.number > request.number and frame.source[0] == request.destination[0]]
    for packet in _received(tester, since):
        message, frame = packet.message, packet.frame
        if frame.source != request.destination and frame.destination != request.source:
            continue
        if has_misplaced_tid(request.data, frame.data):
            return "its GTPv0 header has the TID at octets 17 to 24, as a C struct does that a 64-bit compiler pads"
        if message.defects:
            return f"its {frame.size} octets are malformed: {message.defects[0].text}"
        if message.answers(asked) and message.seq != asked.seq:
            return f"its {message.name} does not have the request's sequence number"
    return ""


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
    if any(response.accepted for response in responses):
        return []
    if responses and (cause := responses[-1].cause):
        return [f"The node refuses a valid {request.name} with {protocol.explain_refusal(cause, tester.settings)}"]
    if other_version := _on_other_version(tester, request, frames):
        return [other_version]
    fault = wrong_answer(tester, requests[-1].frame, frames) or ("it gives no Cause" if responses else "")
    if not fault:
        return [_on_silence(tester, request)]
    has_others = len(tester.settings.gtp_versions) > 1
    cure = f" To test the rest, leave {request.FAMILY} out of --gtp-versions." if has_others else ""
    return [f"The node answers a valid {request.name}, but {fault}. Only a change to the node cures that.{cure}"]


def on_deletion(tester: Tester, frames: list[Frame]) -> list[str]:
    chooses_addresses = PFCP in tester.planes or not tester.settings.role_spec.has_signalling
    pool = "Set --ue-pool to a /22 or more" if chooses_addresses else "Give the APN a large pool"
    return [f"A run would leave hundreds of contexts on the node. {pool}, and clear the node afterwards."]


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
    if isinstance(request, PfcpMessage) and request.type == ESTABLISHMENT:  # it has accepted the association
        return f"{silence} Some drop one that they cannot parse: {_OTHER_FORMS} Check --apn and --ue-pool too."
    if of_the_role := settings.role_spec.advice.get("create"):
        advice = f"{silence} {of_the_role.format(far_side=settings.second_local or settings.local)} {allow}"
        return advice if isinstance(request, PfcpMessage) else f"{advice} {_OTHER_FORMS}"
    return (
        f"{silence} {allow} If it waits for an AAA or policy server, raise --reply-wait. "
        f"Some nodes drop what they will not serve: check --role, --apn, --imsis and --release. {_OTHER_FORMS}"
    )


def _sent(tester: Tester, frames: list[Frame]) -> list[Packet]:
    return list(_packets(tester, (frame for frame in frames if frame.outbound)))


def _received(tester: Tester, frames: list[Frame]) -> list[Packet]:
    return list(_packets(tester, (frame for frame in frames if not frame.outbound)))


def _packets(tester: Tester, frames: Iterable[Frame]) -> Iterator[Packet]:
    for frame in frames:
        protocol, messages = tester.lower.protocols.read(frame)
        yield from (Packet(frame, message, protocol) for message in messages)
