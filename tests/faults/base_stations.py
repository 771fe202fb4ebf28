"""Faults and legal variants of a gNB and an eNB."""

import itertools

from gtpspec.core.message import Extension
from gtpspec.protocols.gtpu import frames
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import USER
from tests.faults import kit
from tests.faults.kit import after, drops, header, patch, sends, user
from tests.faults.user_plane import container, hands_out, removes

gnb, enb = kit.faults_of(role="gnb"), kit.faults_of(role="enb")


def frame_is(test):
    return lambda packet: (found := packet.message.extension(0x85)) and found.content and test(found.content)


def uplink(*edits, where=lambda out: True):
    return sends(user(255, where=lambda out: not out.node.forwarding and where(out)), *edits)


def forwarded(kind, *edits):
    return sends(user(kind, where=lambda out: out.node.forwarding), *edits)


def drops_frames(test):
    return drops(user(255, where=frame_is(test)))


def copies_the_downlink_octet(out):
    """RQI and PPP sit where an uplink frame has other flags."""
    if came := out.asked.extension(0x85):
        out.message.extensions = [Extension(0x85, bytes([0x10, came.content[1]]))]


no_container = uplink(header(extensions=[], e=False))
to_the_first_peer = uplink(kit.to(kit.first_address))

for fault in (gnb, enb):
    name = "gNB" if fault is gnb else "eNB"
    fault("29.281/7.3.1-1", f"{name} sends no Error Indication", kit.skips("indicate_error"))
    fault("29.281/7.3.1-11", f"{name} heeds no Error Indication", kit.skips("on_error_indication"))
    fault("29.281/7.3.2-9", f"{name} ends the End Marker", drops(user(254)))
    fault("29.281/4.4.3.3-2", f"{name} sends uplink to the address of its MME or AMF", to_the_first_peer)

enb("29.281/7.2.1-1", "eNB answers no Echo Request", drops(user(1)))
enb("29.281/5.1-14", "eNB numbers its uplink", uplink(header(s=True)))
enb(
    "29.281/5.1-8",
    "eNB takes the index of a free bearer for its TEID",
    patch("new_teid", lambda node, _: next(n for n in itertools.count() if n not in node.tunnels)),
)
enb("29.281/5.1-6", "eNB forwards an End Marker with S=1", forwarded(254, header(s=True)))
enb("29.281/5.2.2.3-2", "eNB drops a Service Class Indicator", drops(user(255, where=kit.extension(0x20.__eq__))))
enb(
    "29.281/5.2.2.7-4",
    "eNB shares its uplink code with a gNB",
    uplink(header(extensions=[Extension(0x85, b"\x10\x01")])),
)
enb(
    "29.281/7.3.1-11",
    "eNB looks an Error Indication's TEID up among its own",
    patch("tunnels_named_by", lambda n, _, got: [t for t in n.tunnels.values() if t.teid == got.message.number(16)]),
)
enb(
    "29.281/7.3.1-6",
    "eNB releases every bearer towards the sender of an Error Indication",
    patch("on_error_indication", lambda n, *_: removes(n, n.tunnels.values())),
)
enb(
    "29.281/7.3.2-9",
    "eNB forwards the End Marker with the TEID that it came on",
    forwarded(254, header(teid=lambda out: out.asked.teid)),
)

gnb("29.281/5.2.2.7-3", "gNB's uplink has no QFI", no_container)
gnb(
    "29.281/5.2.2.7-3",
    "gNB leaves the container out of long packets",
    uplink(header(extensions=[], e=False), where=lambda out: len(out.message.payload) > 1000),
)
gnb("29.281/4.3.0-3", "gNB goes round ten TEIDs", hands_out(range(1, 11)))
gnb(
    "29.281/4.3.0-2",
    "gNB's uplink follows the last sender",
    after("find_tunnel", lambda n, tunnel, got: tunnel and setattr(tunnel, "peer", got.source[0])),
)
gnb(
    "29.281/4.2.1-5",
    "gNB dies on a downlink packet that is cut short",
    kit.crashes(user(255, where=lambda got: not got.message.defects and 0 < len(got.message.payload) < 20)),
    quick=False,
)
gnb(
    "38.415/5.5.2-3", "gNB dies without the container", kit.crashes(user(255, where=lambda g: not g.message.extensions))
)
gnb(
    "29.281/9.1-7",
    "gNB knows only the old type of the Long PDCP PDU Number, and dies on the new",
    kit.crashes(user(255, where=kit.extension(0x03.__eq__))),
)
gnb("38.415/5.5.2-5", "gNB takes the RQI for a part of the QFI", drops_frames(lambda frame: frame[1] & 0x40))
gnb("38.415/5.5.2-5", "gNB knows only frames of two octets", drops_frames(lambda frame: len(frame) > 2))
gnb("38.415/5.5.1-1", "gNB checks the spare bit", drops_frames(lambda frame: frame[0] & 1))
gnb("38.415/5.5.2-6", "gNB sends downlink frames up", uplink(container(lambda frame: bytes([0, frame[1]]))))
gnb("38.415/5.5.2-6", "gNB always sends QFI 1", uplink(container(lambda frame: frame[:1] + b"\1" + frame[2:])))
gnb("38.415/5.5.2-7", "gNB copies RQI and PPP to the uplink", uplink(copies_the_downlink_octet))
gnb(
    "38.415/5.5.3.10-1",
    "gNB repeats the time stamp in its own byte order",
    uplink(container(lambda frame: frame[:2] + frame[2:10][::-1] + frame[10:])),
)
gnb(
    "38.415/5.5.3.21-1",
    "gNB reports its delay as that of N3",
    uplink(container(lambda frame: bytes([frame[0], frame[1] | 0x80]) + frame[2:] + bytes(4))),
)
gnb("38.415/5.4.1-1", "gNB forwards with uplink frames", forwarded(255, container(lambda frame: b"\x10" + frame[1:])))


def ignores_monitoring(node, original, tunnel, cause):
    return original(tunnel, None)


def answers_monitoring_apart(node, original, tunnel, packet, cause=None):
    """In a G-PDU that has no T-PDU."""
    headers = node.uplink_headers(tunnel, cause)
    if len(headers[0].content) > 2:
        node.send_to(V1Message(255, tunnel.peer_teid, s=False, extensions=headers), tunnel.peer, USER)
    original(tunnel, packet)


def with_every_uplink_field(frame):
    """Delays, a sequence number, the New IEs and a future extension."""
    flags = bytes([frame[0] | 0x07, frame[1] | 0x40])
    return frames.padded(flags + frame[2:] + bytes(11) + bytes.fromhex("07 01 2566 0064") + b"later")


def chatters(node, _, got):
    """The mobile has traffic of its own."""
    for tunnel in node.tunnels.values():
        if tunnel not in node.forwarding:
            node.ping_from_mobile(tunnel, "198.51.100.77")


kit.variant("the reference gNB", role="gnb", **kit.DUAL_STACK)
kit.variant("the reference eNB", role="enb")
kit.variant(
    "a gNB that monitors no flow, needs no container, and forwards without one",
    patch("uplink_headers", ignores_monitoring),
    kit.skips("has_flow", True),
    forwarded(255, header(extensions=[], e=False)),
    role="gnb",
)
kit.variant(
    "a gNB that answers QoS monitoring in a packet of its own, and fills its uplink frames",
    patch("send_uplink", answers_monitoring_apart),
    uplink(container(with_every_uplink_field)),
    role="gnb",
)
kit.variant("an eNB whose mobiles send at any moment", after("dispatch", chatters), role="enb")
