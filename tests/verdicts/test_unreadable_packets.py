"""Whatever keeps a sender rule from reading a node's packet is itself some rule's finding."""

from copy import deepcopy

import pytest

from gtpspec.audit.monitor import CaptureMonitor
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, walk
from gtpspec.core.transactions import Transactions
from gtpspec.protocols import ports
from gtpspec.protocols.gtpv0.message import V0Message, tid
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import read
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.wire import number_ie
from tests import captures
from tests.captures import GGSN, SGSN
from tests.verdicts import test_sender_rules as v2

NODE = IE(133, bytes([192, 0, 2, 2]))
TID = tid(captures.IMSI, 5)
V0_REQUEST = [
    *(IE(6, b"\x0b\x92\x1f"), IE(15, b"\xfc"), IE(16, b"\0\4"), IE(17, b"\0\3"), IE(128, b"\xf1\x21")),
    *(IE(131, b"\1a"), NODE, NODE, IE(134, b"\x91\x21")),
]
V0_ACCEPTANCE = [
    *(IE(1, b"\x80"), IE(6, b"\x0b\x92\x1f"), IE(8, b"\xfe"), IE(16, b"\0\1"), IE(17, b"\0\2"), IE(127, b"\0\0\0\1")),
    *(IE(128, bytes.fromhex("f121c6120001")), NODE, NODE),
]


def of_v2(packet):
    return read(bytes(packet["UDP"].payload))


# A port, a request, and the node's faultless reply.
EXCHANGES = {
    "version 0": (
        ports.V0,
        V0Message(16, 0, 7, V0_REQUEST, tid=TID),
        V0Message(17, 3, 7, V0_ACCEPTANCE, tid=TID),
    ),
    "version 0 Delete": (ports.V0, V0Message(20, 2, 7, tid=TID), V0Message(21, 3, 7, [IE(1, b"\x80")], tid=TID)),
    "version 1": (ports.CONTROL, captures.create(), captures.created()),
    "version 1 Echo": (ports.CONTROL, V1Message(1, seq=7), V1Message(2, seq=7, ies=[number_ie(14, 1)])),
    "GTP-U Echo": (ports.USER, V1Message(1, seq=7), V1Message(2, seq=7, ies=[number_ie(14, 0)])),
    "Error Indication": (ports.USER, captures.g_pdu(7), V1Message(26, ies=[number_ie(16, 7), NODE])),
    "version 2": (ports.CONTROL, of_v2(v2.create()), of_v2(v2.created())),
    "version 2 Echo": (ports.CONTROL, of_v2(v2.up(1, 0, 7, IE(3, b"\1"))), of_v2(v2.down(2, 0, 7, IE(3, b"\1")))),
    "version 2 Modify": (
        ports.CONTROL,
        *map(of_v2, v2.modification(2, 1, ie.bearer_ie(5), bearers=[ie.bearer_ie(5, v2.ACCEPTED)])),
    ),
}


def broken_rules(port, request, reply):
    """The node has been heard before, so that its packets are known to be meant as GTP."""
    monitor, transactions = CaptureMonitor(), Transactions(PROTOCOLS)
    heard = V1Message(255, 1, s=False).encode()
    packets = [(GGSN, SGSN, ports.USER, heard), (SGSN, GGSN, port, request.encode()), (GGSN, SGSN, port, reply)]
    for number, (source, destination, on, data) in enumerate(packets, 1):
        for packet in transactions.overhear(Frame(number, number, (source, on), (destination, on), data, len(data))):
            monitor.feed(packet)
    monitor.finish(PROTOCOLS.all)
    return set(monitor.nodes[GGSN].breaches)


def cut_short(reply):
    """At each octet that shows the message type, with the old Length and with one that fits."""
    data = reply.encode()
    uncounted = len(data) - int.from_bytes(data[2:4])
    for size in range(2, len(data)):
        yield f"cut to {size}", data[:size]
        if size >= uncounted:
            yield f"ended at {size}", data[:2] + (size - uncounted).to_bytes(2) + data[4:size]


def with_useless_ies(reply):
    for place, element in enumerate(walk(reply.ies)):
        fixed = reply.version < 2 and element.type < 128
        values = [] if fixed else [b"", element.value[:1]] * (len(element.value) > 1) or [b""]
        if element.type == (ie.CAUSE if reply.version == 2 else 1):
            values += [bytes([cause]) + element.value[1:] for cause in (0, 1, 5)]
        for value in values:
            changed = deepcopy(reply)
            twin = list(walk(changed.ies))[place]
            twin.value, twin.children = value, None
            yield f"{reply.ie_name(element.type)} as '{value.hex()}'", changed.encode()


@pytest.mark.parametrize("name", EXCHANGES)
def test_a_reply_that_is_cut_short_or_has_a_useless_ie_is_a_finding(name):
    port, request, reply = EXCHANGES[name]
    assert not broken_rules(port, request, reply.encode())
    damaged = [*cut_short(reply), *with_useless_ies(reply)]
    assert [how for how, data in damaged if not broken_rules(port, request, data)] == []
