"""Craft, send and read packets in a test or a step of your own: see docs/packets.md."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from scapy.packet import Packet as ScapyPacket
from scapy.packet import Raw

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.protocols.gtp.layers import Header
from gtpspec.protocols.gtpprime.layers import GTPPrime, IEPrime
from gtpspec.protocols.gtpv0.layers import GTPv0, IEv0
from gtpspec.protocols.gtpv1.layers import ExtensionHeader, GTPv1, IEv1
from gtpspec.protocols.gtpv2c.layers import GroupedIE, GTPv2, IEv2
from gtpspec.protocols.registry import PROTOCOLS, VERSIONS
from gtpspec.roles.world import World
from gtpspec.steps import do, values
from gtpspec.text import nearest

__all__ = [
    "ExtensionHeader",
    "GTPPrime",
    "GTPv0",
    "GTPv1",
    "GTPv2",
    "GroupedIE",
    "IEPrime",
    "IEv0",
    "IEv1",
    "IEv2",
    "add_ie",
    "craft",
    "dissect",
    "find_ie",
    "prepare",
    "read_ie",
    "send",
]

_HEADERS = {header.LAYOUT.FAMILY: header for header in (GTPv0, GTPv1, GTPv2, GTPPrime)}
_BELOW_GTP = ("Ethernet", "IP", "IPv6", "UDP")  # by name, since loading those layers is slow


def craft(world: World, message: str = "") -> ScapyPacket:
    """A valid message, named as in a step, as scapy layers. With no name, the one that earlier steps have made."""
    if message:
        do(world, f"a {message}")
    packet = _layers(world.draft.message, world.draft.build())
    if isinstance(packet, Header):
        packet.draft = world.draft
    return packet


def dissect(packet: Packet) -> ScapyPacket:
    """A packet of the node's, such as `world.answer`, as scapy layers."""
    return _layers(packet.message, packet.frame.data)


def prepare(world: World, packet: ScapyPacket | bytes, on: str = "") -> None:
    """Make this the message that the step "it is sent" sends. `on` names the plane."""
    octets = _octets(packet)
    origin = packet.draft if isinstance(packet, Header) else None
    if origin is None or on not in ("", origin.plane.name):
        origin = _addressed(world, octets, _plane_named(on) if on else _usual_plane(world, octets))
    message = (origin.crafted_by or origin.plane).read(octets)[0]
    if message.subscriber and message.subscriber != origin.message.subscriber:
        world.tester.ids.admit(message.subscriber)  # a lab may allow only some IMSIs
    world.draft = replace(_Prebuilt(**vars(origin)), message=message, raw=octets, changes=list(origin.changes))
    if message.type != origin.message.type:
        world.draft.on_reply = world.draft.on_sent = None


def send(world: World, packet: ScapyPacket | bytes, on: str = "") -> Exchange:
    """Send it to the node as the payload of a UDP datagram. `world.answer` then waits for its response."""
    prepare(world, packet, on)
    do(world, "it is sent")
    return world.exchange


def read_ie(packet: Packet, name: str) -> bytes | None:
    """The value of an IE in a packet of the node's, as the strict decoder has read it; None if it is absent."""
    element = values.place(packet.message, name).find(packet.message)
    return element.value if element else None


def find_ie(packet: Header, name: str) -> Any:
    """The layer of an IE, to be changed in place."""
    place = values.place(packet.LAYOUT(0), name)
    copies = [
        element
        for element in _neighbours(packet, place.group)
        if getattr(element, "type", None) == place.kind and getattr(element, "instance", 0) == place.instance
    ]
    if place.copy >= len(copies):
        raise StepError(f"the message has no {name}")
    return copies[place.copy]


def add_ie(packet: Header, name: str, value: bytes) -> None:
    """Add an IE after any copies of it: in its sorted place, or in version 2 at the end."""
    place = values.place(packet.LAYOUT(0), name)
    ies = _neighbours(packet, place.group)
    if isinstance(packet, GTPv2):
        ies.append(IEv2(type=place.kind, instance=place.instance, value=value))
        return
    later = (index for index, element in enumerate(ies) if getattr(element, "type", 0) > place.kind)
    layer = IEv0 if isinstance(packet, GTPv0) else IEPrime if isinstance(packet, GTPPrime) else IEv1
    ies.insert(next(later, len(ies)), layer(type=place.kind, value=value))


class _Prebuilt(Draft):
    """Reports name it by its type, unless it is too broken for that."""

    def describe(self) -> str:
        if self.message.defects:
            return super().describe()
        return ", ".join([self.message.name, "built with scapy", *self.changes])


def _layers(message: Message, octets: bytes) -> ScapyPacket:
    """Raw, where no layers would build the same octets again."""
    if message.FAMILY in _HEADERS and not message.defect("short"):
        packet = _HEADERS[message.FAMILY](octets)
        if bytes(packet) == octets:
            return packet
    return Raw(load=octets)


def _octets(packet: ScapyPacket | bytes) -> bytes:
    if not isinstance(packet, ScapyPacket | bytes):
        raise StepError(f"only a scapy packet or bytes can be sent, not {type(packet).__name__}")
    if isinstance(packet, ScapyPacket) and packet.name in _BELOW_GTP:
        raise StepError(f"the tester adds the IP and UDP headers itself: send what follows them, not {packet.name}")
    return bytes(packet)


def _plane_named(name: str) -> Protocol:
    planes = {plane.name: plane for plane in PROTOCOLS.all}
    if name not in planes:
        raise StepError(f"there is no plane named '{name}'; {nearest(name, planes)}")
    return planes[name]


def _usual_plane(world: World, octets: bytes) -> Protocol:
    if world.tester.planes[0].stands_alone:
        return world.tester.planes[0]
    flags, kind = octets[:2].ljust(2, b"\0")
    if flags >> 5 not in VERSIONS:
        raise StepError('the packet is of no GTP version, so name its plane, as in on="GTP-C"')
    gtp = VERSIONS[flags >> 5]
    is_user_message = kind in gtp.user.types and gtp.user.family == gtp.control.family
    return gtp.usual_plane(kind) if is_user_message else gtp.control


def _addressed(world: World, octets: bytes, plane: Protocol) -> Draft:
    """A Create borrows the draft of a valid one, so that the context that it opens is known, and deleted at the end."""
    message = plane.read(octets)[0]
    if any(plane is gtp.control and message.type in gtp.creates for gtp in VERSIONS.values()):
        other_version = "" if plane is world.sessions.gtp.control else f" on {plane.name}"
        with suppress(StepError, NotTested):  # a node in this role is sent none
            do(world, f"a {message.name}{other_version}")
            return world.draft
    address = world.port.lower.node.address(plane)
    return Draft(Message(message.type), plane, world.settings.local, address, plane.usual_port)


def _neighbours(packet: Header, group: int) -> list[Any]:
    holders = [one for one in packet.ies if isinstance(one, GroupedIE) and one.type == group] if group else [packet]
    if not holders:
        raise StepError(f"the message has no {packet.LAYOUT.ie_name(group)}")
    ies: list[Any] = holders[0].ies
    return ies
