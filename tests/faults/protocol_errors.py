"""Faults in the handling of faulty messages (TS 29.060 11.1, TS 29.281 9.1), and in the coding of IEs."""

from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtp import samples, types
from gtpspec.protocols.gtpu.types import TYPES as USER_TYPES
from gtpspec.protocols.wire import encode
from gtpspec.reference.node import Refusal
from tests.faults import kit
from tests.faults.kit import adding, cause, control, drops, header, misreads, refuses, replies, sends, setting, user

fault = kit.faults_of()
REQUESTS = (16, 18, 20)


def lacks(kind):
    return lambda got: not got.message.defects and not got.message.extensions and not got.message.find(kind)


def has_type(*kinds):
    return lambda got: not got.message.defects and any(element.type in kinds for element in got.message.ies)


def other_version(got):
    return got.message.version > 2


def checks_order_first(node, original, request):
    if request.defect("order"):
        raise Refusal(193)
    original(request)


def executes_then_refuses(node, got, proceed):
    transmit, node.transmit = node.transmit, lambda datagram: None
    got.message.ies.sort(key=lambda element: element.type)
    teid = node.response_teid(got)
    proceed(encode(got.message))
    node.transmit = transmit
    node.respond(got, teid, [kit.number_ie(ie.CAUSE, 193)])


fault("29.060/7.7.0-1", "response IEs in falling order", sends(control(19), kit.reversed_ies))
fault("29.060/7.7.0-2", "an undefined TV in a response", sends(control(21), adding(100, "00")))
fault(
    "29.060/7.7.0-3",
    "Reordering Required with zero spare bits",
    sends(control(17, has=ie.REORDERING), setting(ie.REORDERING, "00")),
)
fault(
    "29.060/7.7.0-4", "Common Flags of two octets", sends(control(17, accepted=True), adding(ie.COMMON_FLAGS, "0000"))
)
fault(
    "29.060/7.7.0-5",
    "checks the spare bits of NSAPI",
    refuses(control(18, where=kit.ie_is(ie.NSAPI, lambda v: v[0] > 15)), 201),
)
fault("29.060/7.7.0-6", "refuses IE type 238", refuses(control(*REQUESTS, has=238), 193))
fault(
    "29.060/7.7.1-1", "an unassigned cause", sends(control(17, cause=201, where=lambda out: out.asked.teid), cause(236))
)
fault("29.060/7.7.2-1", "IMSI filled in the middle", sends(control(27), setting(ie.IMSI, "00f1010000000010")))
fault(
    "29.060/7.7.12-2",
    "refuses Selection Mode 3",
    refuses(control(16, where=kit.ie_is(ie.SELECTION_MODE, lambda v: v[0] & 3 == 3)), 201),
)
fault("29.060/7.7.14-1", "control TEID 0 in a notification", sends(control(27), setting(ie.TEID_CONTROL, "00000000")))
fault("29.060/7.7.17-1", "drops a low NSAPI", drops(control(16, where=lambda g: g.message.nsapi() == 0)))
fault(
    "29.060/7.7.26-1",
    "Charging ID 0 for a secondary context",
    sends(control(17, accepted=True, where=lambda o: o.asked.nsapi(1)), setting(ie.CHARGING_ID, "00000000")),
)
fault("29.060/7.7.27-1", "IPv4 address of 5 octets", sends(control(27), setting(ie.END_USER_ADDRESS, "f121c612ff0900")))
fault("29.060/7.7.30-1", "APN as plain text", sends(control(27), setting(ie.APN, b"internet")))
fault(
    "29.060/7.7.30-2",
    "APN is case-sensitive",
    refuses(control(16, where=kit.ie_is(ie.APN, lambda v: v.lower() != v)), 219),
)
fault(
    "29.060/7.7.32-1",
    "two addresses in one GSN Address",
    sends(control(19, accepted=True), setting(ie.GSN_ADDRESS, lambda o: o.message.value(133) + bytes(16), 1)),
)
fault(
    "29.060/7.7.34-1",
    "QoS Profile without its priority octet",
    sends(control(19, accepted=True, where=kit.ie_is(ie.QOS, lambda v: len(v) == 4)), setting(ie.QOS, "0b921f")),
)
fault(
    "29.060/7.7.34-2",
    "refuses a Release 97 QoS",
    refuses(control(16, where=kit.ie_is(ie.QOS, lambda v: len(v) == 4)), 201),
)
fault(
    "29.060/7.7.46-1",
    "refuses a second Private Extension",
    refuses(control(*REQUESTS, where=lambda g: g.message.find(255, 1)), 193),
)
fault("29.060/11.1-1", "order outranks a missing IE", kit.patch("check_ies", checks_order_first))
fault("29.060/11.1-2", "answers a faulty notification", replies(control(31, where=kit.defect("unknown-tv")), cause=193))
fault("29.060/11.1.1-1", "drops other versions silently", drops(control(where=other_version)))
fault("29.060/11.1.1-1", "version 7 is not answered", drops(control(where=lambda g: g.message.version == 7)))
fault(
    "29.060/11.1.1-2",
    "notifies, and executes all the same",
    kit.intercepts(
        control(*REQUESTS, where=other_version),
        lambda n, g, proceed: (proceed(), proceed(bytes([g.data[0] & 0x1F | 0x20]) + g.data[1:])),
    ),
)
fault("29.060/11.1.1-3", "drops GTPv2 silently", drops(control(where=lambda g: g.message.version == 2)))
fault("29.060/11.1.1-4", "crashes on GTPv0", kit.crashes(control(where=lambda g: g.message.version == 0)))
fault("29.060/11.1.2-1", "answers a short Echo", replies(control(1, where=lambda g: 1 < len(g.data) < 8)))
fault("29.060/11.1.2-2", "drops a wrong Length silently", drops(control(*REQUESTS, where=kit.only_defect("length"))))
fault(
    "29.060/11.1.2-2",
    "tolerates surplus octets",
    misreads(
        control(*REQUESTS, where=lambda g: g.message.version == 1 and len(g.data) - 8 > int.from_bytes(g.data[2:4]))
    ),
)
fault(
    "29.060/11.1.2-3",
    "refuses a response with a wrong Length",
    replies(control(17, 21, where=kit.defect("length")), cause=193),
)
fault(
    "29.060/11.1.2-4",
    "crashes on an Echo with a wrong Length",
    kit.crashes(
        control(1, where=lambda g: g.message.version == 1 and g.message.pt and int.from_bytes(g.data[2:4]) > 1500)
    ),
)
fault(
    "29.060/11.1.3-1",
    "answers unknown types",
    replies(
        control(where=lambda g: g.message.kind is None and g.message.type not in range(4, 8) and not g.message.defects),
        cause=200,
    ),
)
fault("29.060/11.1.3-1", "ignores the type's top bit", misreads(control(148), header(type=20)))
fault(
    "29.060/11.1.4-1",
    "acts on an unasked Delete response",
    kit.also(
        control(21, where=lambda g: g.source[1] != g.plane),
        lambda n, g: (c := n.connections.get(g.message.teid)) and n.remove_connection(c),
    ),
)
fault("29.060/11.1.4-2", "answers a PDU Notification Request", replies(control(27), kind=28, cause=200))
fault(
    "29.060/11.1.5-1", "makes up a missing QoS", misreads(control(18, where=lacks(ie.QOS)), adding(ie.QOS, samples.QOS))
)
fault("29.060/11.1.5-1", "wrong cause for a missing NSAPI", sends(control(21, cause=202), cause(201)))
fault(
    "29.060/11.1.5-2",
    "makes up a missing control TEID",
    misreads(
        control(16, has=ie.APN, where=lambda g: lacks(ie.TEID_CONTROL)(g) and not g.message.teid),
        adding(ie.TEID_CONTROL, "01020304"),
    ),
)
fault(
    "29.060/11.1.6-1",
    "refuses a long QoS",
    refuses(control(16, 18, where=kit.ie_is(ie.QOS, lambda v: len(v) > 21)), 201),
)
fault(
    "29.060/11.1.6-2",
    "wrong cause for a short QoS",
    sends(control(cause=201, where=lambda o: o.asked.find(ie.QOS) and len(o.asked.value(ie.QOS)) < 4), cause(193)),
)
fault(
    "29.060/11.1.6-3",
    "drops an IE that runs past the end",
    drops(control(16, 18, where=lambda g: g.message.defect("overrun") and not g.message.find(ie.QOS))),
)
fault(
    "29.060/11.1.6-4",
    "drops a Private Extension that overruns",
    drops(control(where=lambda g: (overrun := g.message.defect("overrun")) and g.data[overrun.offset] == 255)),
)
fault(
    "29.060/11.1.7-1",
    "ignores the PDP type organisation",
    misreads(
        control(16, where=kit.ie_is(ie.END_USER_ADDRESS, lambda v: len(v) > 1 and v[0] & 15 > 1)),
        setting(ie.END_USER_ADDRESS, lambda g: b"\xf1" + g.message.value(ie.END_USER_ADDRESS)[1:]),
    ),
)
fault(
    "29.060/11.1.8-1",
    "refuses RAT Type 0",
    refuses(control(16, 18, where=kit.ie_is(ie.RAT_TYPE, lambda v: v == b"\0")), 203),
)
fault("29.060/11.1.9-1", "refuses an unknown TLV", refuses(control(*REQUESTS, where=has_type(*range(225, 230))), 193))
fault(
    "29.060/11.1.9-1",
    "reads one octet of a TLV's length",
    refuses(control(20, where=lambda g: any(len(e.value) > 255 for e in g.message.ies)), 193),
)
fault("29.060/11.1.9-2", "drops an unknown TV silently", drops(control(*REQUESTS, where=kit.defect("unknown-tv"))))
fault(
    "29.060/11.1.10-1",
    "accepts any order",
    misreads(control(*REQUESTS, where=kit.only_defect("order")), kit.in_type_order),
)
fault(
    "29.060/11.1.10-1",
    "refuses, but has executed it",
    kit.intercepts(control(18, has=ie.QOS, where=kit.only_defect("order")), executes_then_refuses),
)
fault("29.060/11.1.11-1", "does not know the length of RAB Context", refuses(control(16, has=22), 193))
fault(
    "29.060/11.1.12-1",
    "the last copy counts",
    misreads(
        control(*REQUESTS, where=lambda g: not g.message.defects and g.message.find(ie.TEID_DATA, 1)),
        kit.last_copy_wins,
    ),
)
fault(
    "29.060/11.1.12-1",
    "refuses a repeated IE",
    refuses(control(20, where=lambda g: g.message.find(ie.TEARDOWN, 1)), 193),
)
fault(
    "29.060/11.1.13-1",
    "wrong cause for a faulty optional IE",
    refuses(control(16, 18, where=kit.ie_is(ie.LOCATION, lambda v: len(v) < 8)), 201),
)

fault("29.281/8.1-1", "Error Indication with its IEs reversed", sends(user(26), kit.reversed_ies))
fault(
    "29.281/8.1-2",
    "peer address with a type octet",
    sends(user(26), setting(ie.GSN_ADDRESS, lambda o: b"\4" + o.message.value(133))),
)
fault("29.281/8.6-1", "drops an Echo with Private Extensions", drops(user(1, has=255)))
fault("29.281/9.1-1", "answers a short Echo", replies(user(1, where=lambda g: 8 < len(g.data) < 12)))
fault(
    "29.281/9.1-2",
    "unknown types draw an Error Indication",
    kit.intercepts(
        user(where=lambda g: g.message.type not in USER_TYPES and g.message.version == 1),
        lambda n, g, _: n.indicate_error(g),
    ),
)
fault(
    "29.281/9.1-2",
    "takes type 127 for a G-PDU",
    kit.intercepts(
        user(where=lambda g: g.message.type | 0x80 == 255),
        lambda n, g, proceed: proceed(g.data[:1] + b"\xff" + g.data[2:]),
    ),
)
fault(
    "29.281/9.1-3",
    "answers an Echo Response",
    replies(user(2, where=lambda g: not g.message.defects and not g.message.extensions)),
)
fault(
    "29.281/9.1-4",
    "acts on an Error Indication with a wrong Length",
    misreads(user(types.ERROR_INDICATION, where=kit.defect("length"))),
)
fault("29.281/9.1-5", "drops an Echo with an unknown TLV", drops(user(1, where=has_type(232, 237))))
fault(
    "29.281/9.1-6",
    "does not check the version",
    misreads(user(255, where=lambda g: g.message.version > 1), header(version=1)),
)
fault("29.281/9.1-7", "crashes on PT 0", kit.crashes(user(where=lambda g: g.data and not g.data[0] & 0x10)))
fault(
    "29.281/11-1",
    "drops a repeated Echo",
    drops(user(1, where=lambda g, seen=set(): (g.source, g.data) in seen or seen.add((g.source, g.data)))),
)
