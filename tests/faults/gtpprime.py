"""Faults in what a charging gateway sends. Those of a sender of records are captures, in tests/test_gtpprime.py."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtpprime import messages, tables
from gtpspec.protocols.gtpprime.message import PrimeMessage
from gtpspec.protocols.ports import PRIME
from tests.faults import kit
from tests.faults.kit import cause, header, on, sends, setting, to, without

fault = kit.faults_of(role="cgf")
ACCEPTANCE = on(tables.TRANSFER_RESPONSE, accepted=True)
ALIVE = on(tables.NODE_ALIVE_RESPONSE)


def volunteers(message):
    """It follows each Node Alive Request."""
    return kit.also(on(tables.NODE_ALIVE), lambda node, got: node.send(message, got.local, got.source))


def listed(change):
    return setting(tables.REQUESTS_RESPONDED, lambda out: change(out.message.value(tables.REQUESTS_RESPONDED)))


fault("32.295/5.1-1", "answers Node Alive to port 3386", sends(ALIVE, to(port=PRIME)))
fault("32.295/6.1.1-1", "PT 1 in a Node Alive Response", sends(ALIVE, header(pt=1)))
fault("32.295/6.1.1-2", "spare bits sent as 0", sends(on(), header(spare=0)))
fault(
    "32.295/6.1.1-3",
    "Version Not Supported in the version that it refuses",
    sends(on(types.VERSION_NOT_SUPPORTED), header(version=lambda out: out.asked.version)),
)
fault(
    "32.295/6.1.1-4",
    "marks every 6-octet header as short",
    sends(on(where=lambda out: out.message.version), header(short_flag=True)),
)
fault("32.295/6.1.1-5", "counts the sequence number in Length", sends(ALIVE, kit.length_off(2)))
fault(
    "32.295/6.1.1-5",
    "pads version 1 to 20 octets",
    sends(on(where=lambda out: out.message.version == 1), kit.raw(lambda data: data[:6] + bytes(14) + data[6:])),
)
fault("32.295/6.1.1-6", "sequence number 0 in a Node Alive Response", sends(ALIVE, header(seq=0)))
fault("32.295/6.1.1-6", "sequence number 0 in an acceptance", sends(ACCEPTANCE, header(seq=0)))
fault("32.295/6.2.1-1", "sends a type of its own", volunteers(PrimeMessage(242)))
fault(
    "32.295/6.2.1-2",
    "a length of one octet in Requests Responded",
    sends(ACCEPTANCE, kit.raw(lambda data: data[:3] + bytes([data[3] - 1]) + data[4:-4] + data[-3:])),
)
fault("32.295/6.2.1-3", "Requests Responded before the Cause", sends(ACCEPTANCE, kit.reversed_ies))
fault("32.295/6.2.1-4", "Echo Response without Recovery", sends(on(types.ECHO_RESPONSE), without(elements.RECOVERY)))
fault(
    "32.295/6.2.1-5",
    "Redirection Response without a Cause",
    sends(on(tables.REDIRECTION_RESPONSE), without(elements.CAUSE)),
)
fault("32.295/6.2.1-5", "Node Alive Request without an address", volunteers(messages.node_alive(1)))
fault(
    "32.295/6.2.1-6",
    "its address as text",
    volunteers(PrimeMessage(tables.NODE_ALIVE, ies=[IE(tables.NODE_ADDRESS, b"192.0.2.2")])),
)
fault(
    "32.295/6.2.1-7", "an octet too many in Requests Responded", sends(ACCEPTANCE, listed(lambda value: value + b"\0"))
)
fault(
    "32.295/6.2.1-8",
    "answers a Redirection Request with its own cause",
    sends(on(tables.REDIRECTION_RESPONSE), cause(63)),
)
fault("32.295/6.2.4.3-1", "redirects with GTP's cause for a system failure", volunteers(messages.redirection(1, 204)))
