"""Ways to change a running reference node from outside, so that its own code knows nothing of faults."""

import socket
import struct
from dataclasses import dataclass, field, replace

from gtpspec.core.addresses import Datagram, dscp_of, marked, pack_address, unpack_address
from gtpspec.core.message import IE, in_order
from gtpspec.protocols import wire
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpprime import message as prime
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import message as version_2
from gtpspec.protocols.ports import CONTROL, PFCP, USER, V0
from gtpspec.protocols.shared import ip
from gtpspec.protocols.wire import encode, number_ie
from gtpspec.reference.cgf import Cgf
from gtpspec.reference.node import Received, Refusal
from gtpspec.sut_adapters.reference import Reference
from tests import bad_path

DUAL_STACK = {"host6": "2001:db8:f::2", "local6": "2001:db8:f::1"}
FAULTS, VARIANTS = [], []


@dataclass
class Change:
    requirement: str  # empty for a legal variant
    name: str
    tampers: tuple
    settings: dict = field(default_factory=dict)
    passes_like: dict | None = None  # the settings of a plain run, nine tenths of whose passes it has to keep

    def apply(self, node):
        node.handling = None
        receive = node.receive

        def remember(datagram):
            node.handling = received(datagram, node)
            receive(datagram)
            node.handling = None

        node.receive = remember
        for tamper in self.tampers:
            tamper(node)

    def adapter(self, settings, path=None):
        """`path` is what `bad_path.carrier` takes, for a node that is not near."""
        change = self

        class Changed(Reference):
            def user_address(self, host):
                return host[:-1] + "4" if change.settings.get("splits_planes") else ""

            def start(self):
                profile = super().start()
                through = bad_path.carrier(self.server.lock, **path) if path else lambda deliver: deliver
                with self.server.lock:
                    self.node.server, self.node.through_path = self.server, through
                    self.node.transmit = through(self.node.transmit)
                    change.apply(self.node)
                    self.node.receive = through(self.node.receive)
                return {key: value for key, value in profile.items() if key != change.settings.get("lacks")}

        return Changed(settings)


def server_of(node):
    return getattr(node, "server", None) or node.transmit.__self__


def faults_of(**common):
    def fault(requirement, name, *tampers, **settings):
        FAULTS.append(Change(requirement, name, tampers, common | settings))

    return fault


def variant(name, *tampers, **settings):
    VARIANTS.append(Change("", name, tampers, settings))


def read(data, node=None):
    if isinstance(node, Cgf):
        return prime.read(data)
    return version_2.read(data) if version_2.is_meant_as_v2(data, len(data)) else wire.read(data)


def received(datagram, node=None):
    return Received(read(datagram.data, node), datagram.source, datagram.destination, datagram.data)


@dataclass
class Outgoing:
    message: GtpMessage
    source: tuple
    destination: tuple
    got: Received | None  # what the node is handling
    node: object
    data: bytes | None = None  # set to send other octets than the message's

    @property
    def plane(self):
        return self.source[1]

    @property
    def asked(self):
        return self.got.message if self.got else V1Message(0)


def on(*kinds, plane=None, cause=None, accepted=None, has=None, where=None):
    """A test for a packet, coming or going."""

    def test(packet):
        message = packet.message
        return (
            (not kinds or message.type in kinds)
            and (packet.plane == plane if plane else packet.plane != PFCP)
            and cause in (None, message.cause)
            and accepted in (None, message.accepted)
            and (has is None or message.find(has) is not None)
            and (where is None or bool(where(packet)))
        )

    return test


def control(*kinds, **more):
    return on(*kinds, plane=CONTROL, **more)


def user(*kinds, **more):
    return on(*kinds, plane=USER, **more)


def old(*kinds, **more):
    return on(*kinds, plane=V0, **more)


def patch(name, replacement):
    """replacement(node, original, *arguments) stands in for a method."""

    def tamper(node):
        original = getattr(node, name)
        setattr(node, name, lambda *arguments, **keywords: replacement(node, original, *arguments, **keywords))

    return tamper


def skips(name, result=None):
    return patch(name, lambda *_, **__: result)


def after(name, effect):
    """effect(node, result, *arguments) runs once the method has."""

    def replacement(node, original, *arguments, **keywords):
        result = original(*arguments, **keywords)
        effect(node, result, *arguments)
        return result

    return patch(name, replacement)


def sets(**attributes):
    return lambda node: vars(node).update(attributes)


def intercepts(test, action):
    """action(node, got, proceed) takes the place of the node's own handling."""

    def replacement(node, original, datagram):
        got = received(datagram, node)
        if not test(got):
            return original(datagram)
        node.handling = got
        return action(node, got, lambda data=datagram.data: original(datagram._replace(data=data)))

    return patch("receive", replacement)


def drops(test):
    return intercepts(test, lambda *_: None)


def crashes(test):
    return intercepts(test, lambda node, *_: node.restart())


def refuses(test, cause):
    return intercepts(test, lambda node, got, _: node.refuse(got, Refusal(cause)))


def also(test, effect):
    """effect(node, got) runs after the node's own handling."""
    return intercepts(test, lambda node, got, proceed: (proceed(), effect(node, got)))


def misreads(test, *edits):
    """The node sees the message as edited, and with its framing made good."""

    def action(node, got, proceed):
        for edit in edits:
            edit(got)
        proceed(encode(got.message))

    return intercepts(test, action)


def replies(test, kind=None, cause=None):
    """The node answers what it should have dropped."""

    def action(node, got, _):
        ies = (
            [number_ie(elements.CAUSE, cause)]
            if cause
            else [number_ie(elements.RECOVERY, 0 if got.plane == USER else node.restart_counter)]
        )
        answer = node.new_message(got.plane, kind or (21 if cause else 2), ies)
        node.send(replace(answer, seq=got.message.seq), got.local, got.source)

    return intercepts(test, action)


def sends(test, *edits):
    """Edits what the node sends. An edit that sets `destination` to None withholds it."""

    def replacement(node, original, datagram):
        out = Outgoing(read(datagram.data, node), datagram.source, datagram.destination, node.handling, node)
        if not test(out):
            return original(datagram)
        for edit in edits:
            edit(out)
        edited = out.destination and Datagram(out.source, out.destination, out.data or encode(out.message))
        return edited and original(marked(edited, dscp_of(datagram)))

    return patch("transmit", replacement)


def withholds(test):
    return sends(test, lambda out: setattr(out, "destination", None))


def _value(value, packet):
    value = value(packet) if callable(value) else value
    return bytes.fromhex(value) if isinstance(value, str) else value


def header(**fields):
    return lambda packet: [setattr(packet.message, name, _value(value, packet)) for name, value in fields.items()]


def without(*kinds):
    return header(ies=lambda packet: [ie for ie in packet.message.ies if ie.type not in kinds])


def adding(kind, value):
    return header(ies=lambda packet: in_order([*packet.message.ies, IE(kind, _value(value, packet))]))


def setting(kind, value, copy=0):
    def edit(packet):
        if element := packet.message.find(kind, copy):
            element.value = _value(value, packet)
        elif not copy:
            adding(kind, value)(packet)

    return edit


def cause(number):
    return setting(elements.CAUSE, bytes([number]))


def only_cause(number):
    return header(ies=[number_ie(elements.CAUSE, number)])


def raw(change):
    return lambda out: setattr(out, "data", change(encode(out.message)))


def length_off(error):
    return raw(lambda data: data[:2] + ((int.from_bytes(data[2:4]) + error) % 65536).to_bytes(2) + data[4:])


def to(address=None, port=None):
    def edit(out):
        out.destination = (
            address(out) if address else out.destination[0],
            port(out) if callable(port) else port or out.destination[1],
        )

    return edit


def named_address(out):
    return unpack_address(out.asked.value(elements.GSN_ADDRESS))


def names_another_address(out):
    named = named_address(out)
    return named and named != out.destination[0] and named.startswith("127.")


def source_port(out):
    return out.got.source[1]


def first_address(out):
    """The tester's usual address, which the reference adapter puts next to the node's."""
    return out.source[0][:-1] + "1"


def from_elsewhere(test):
    """What matches leaves from the same port of another address."""

    def send(datagram):
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            sock.bind(datagram.source)
            sock.sendto(datagram.data, datagram.destination)

    def replacement(node, original, datagram):
        if not test(Outgoing(read(datagram.data, node), datagram.source, datagram.destination, node.handling, node)):
            return original(datagram)
        datagram = datagram._replace(source=(datagram.source[0] + "0", datagram.source[1]))
        if hasattr(node, "simulation"):
            return node.simulation.to_tester(datagram)
        return getattr(node, "through_path", lambda deliver: deliver)(send)(datagram)

    return patch("transmit", replacement)


def checksums_too_early(test):
    """What matches gets its UDP checksum while the GTP Length is still 0."""

    def replacement(node, original, datagram):
        source, destination, data = datagram
        if ":" in source[0] or not test(Outgoing(read(data, node), source, destination, node.handling, node)):
            return original(datagram)
        udp = struct.pack("!4H", source[1], destination[1], 8 + len(data), 0) + data[:2] + bytes(2) + data[4:]
        early = ip.Packet(pack_address(source[0]), pack_address(destination[0]), ip.UDP, udp).with_checksum()
        with socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW) as sock:
            return sock.sendto(early._replace(payload=early.payload[:8] + data).encode(), destination)

    return patch("transmit", replacement)


def inner(change):
    """change(packet) returns the user packet to put in place of the G-PDU's."""
    return header(payload=lambda p: change(ip.parse(p.message.payload)).with_checksum().encode())


def inner_is(test):
    return lambda packet: (parsed := ip.parse(packet.message.payload)) and test(parsed)


def defect(*kinds):
    return lambda packet: packet.message.defect(*kinds)


def only_defect(kind):
    return lambda packet: [found.kind for found in packet.message.defects] == [kind]


def extension(test):
    return lambda packet: any(test(header.type) for header in packet.message.extensions)


def ie_is(kind, test):
    return lambda packet: (value := packet.message.value(kind)) is not None and test(value)


def swapped(number, size=4):
    return int.from_bytes(number.to_bytes(size), "little")


in_type_order = header(ies=lambda packet: in_order(packet.message.ies))
reversed_ies = header(ies=lambda packet: sorted(packet.message.ies, key=lambda ie: -ie.type))
last_copy_wins = header(
    ies=lambda p: [
        ie for ie in p.message.ies if ie.type in (20, 133) or ie is [o for o in p.message.ies if o.type == ie.type][-1]
    ]
)
