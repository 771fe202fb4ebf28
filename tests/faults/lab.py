"""Nodes as labs have them. The legal ones keep nine tenths of their passes; on the others the faults still show."""

import hashlib

from gtpspec.protocols import ports
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.shared import ip, pco
from gtpspec.reference.node import Refusal
from tests.faults import headers, kit, protocol_errors, user_plane  # noqa: F401 (their faults come first)
from tests.faults.kit import FAULTS, VARIANTS, Change, control, drops, inner_is, patch, user

IMSIS = [f"2620198765432{number:02}" for number in range(11, 31)]
USER, PASSWORD = "lab", "s3cret"
LATER_THAN_R99 = range(144, 251)


def lab_variant(name, *tampers, plain=None, **settings):
    """`plain` has the settings of the run to compare with."""
    like = {"role": settings.get("role", "ggsn"), **(plain or {})}
    VARIANTS.append(Change("", name, tampers, settings, passes_like=like))


def admits(is_welcome, cause):
    def replacement(node, original, request):
        if not is_welcome(request):
            raise Refusal(cause)
        return original(request)

    return patch("create_primary", replacement)


def has_pap(request):
    wanted = bytes([len(USER)]) + USER.encode() + bytes([len(PASSWORD)]) + PASSWORD.encode()
    return any(packet[:1] == b"\1" and packet[4:] == wanted for packet in pco.contents(request.value(ie.PCO), pco.PAP))


def has_chap(request):
    packets = {packet[0]: packet for packet in pco.contents(request.value(ie.PCO), pco.CHAP) if len(packet) > 5}
    if packets.keys() != {1, 2}:
        return False
    challenge, response = (packet[5 : 5 + packet[4]] for packet in (packets[1], packets[2]))
    digest = hashlib.md5(packets[1][1:2] + PASSWORD.encode() + challenge).digest()
    return (response, packets[2][5 + len(response) :]) == (digest, USER.encode())


def is_at_home(request):
    """A location, where there is a sound one, is in the network of the IMSIs."""
    location = request.value(ie.LOCATION) or b""
    return len(location) != 8 or location[0] > 2 or location[1:4] == bytes.fromhex("62f210")


def forget_later_ies(got):
    got.message.ies = [element for element in got.message.ies if element.type not in LATER_THAN_R99]


knows_r99_alone = kit.misreads(
    control(where=lambda g: not g.message.defects and any(e.type in LATER_THAN_R99 for e in g.message.ies)),
    forget_later_ies,
)
refuses_r6_ies = kit.refuses(
    control(16, 18, where=lambda g: not g.message.defects and any(151 <= e.type <= 154 for e in g.message.ies)), 193
)
bars_icmp = drops(
    user(255, where=inner_is(lambda packet: packet.icmp_type == ip.ECHO_REQUEST.get(packet.protocol, -1)))
)


def _unless_a_strangers_heartbeat(node, original, datagram):
    is_heartbeat = datagram.destination[1] == ports.PFCP and pfcp.read(datagram.data).type == pfcp.HEARTBEAT
    if not is_heartbeat or datagram.source[0] in node.controllers:
        original(datagram)


ignores_strangers = patch("receive", _unless_a_strangers_heartbeat)

for role in ("ggsn", "sgsn", "upf", "relay"):
    lab_variant(f"{role} with its user plane on another address", role=role, splits_planes=True)
lab_variant(
    "20 subscribers of its own network, with PAP",
    admits(lambda request: request.imsi in IMSIS, 222),
    admits(has_pap, 209),
    admits(is_at_home, 205),
    imsis=f"{IMSIS[0]}-{IMSIS[-1]}",
    user=USER,
    password=PASSWORD,
)
lab_variant("CHAP", admits(has_chap, 209), user=USER, password=PASSWORD, auth="chap")
lab_variant("Release 99, and takes no later IE", knows_r99_alone, refuses_r6_ies, release=99, plain={"release": 99})
lab_variant("bars ICMP behind it", bars_icmp, udp_echo=7)

# One fault for each way in which the user plane's own address is used.
for requirement in ("7.2.1-1", "7.3.1-1", "7.3.1-4", "7.3.2-1", "7.3.3-1", "9.1-1", "5.2.1-4"):
    fault = next(f for f in FAULTS if f.requirement == f"29.281/{requirement}" and "its tunnel" not in f.name)
    settings = fault.settings | {"role": "ggsn", "splits_planes": True}
    FAULTS.append(Change(fault.requirement, f"{fault.name}, on a split node", fault.tampers, settings))

kit.faults_of()("29.060/7.3.1-1", "refuses the IEs of Release 6", refuses_r6_ies)
