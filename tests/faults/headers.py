"""Faults in headers, extension headers, ports and path management, on both planes of version 1."""

from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtpv1.extensions import NAMES
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import CONTROL, USER
from tests.faults import kit
from tests.faults.kit import adding, control, drops, header, misreads, raw, sends, setting, to, user, without

fault = kit.faults_of()
REQUESTS = (16, 18, 20)
optional_header = kit.extension(lambda kind: kind in (0x1F, 0x3E, 0x3F, 0x41, 0x7F))
required_header = kit.extension(lambda kind: kind in (0x80, 0xBF, 0xC3, 0xFF))
no_headers = header(extensions=[])


def echoes_often(plane):
    """Each accepted Create makes the node probe the path."""
    return kit.also(kit.on(16, where=lambda got: got.plane != USER), lambda node, got: node.echo(got.source[0], plane))


def lists_everything(out):
    setting(ie.EXTENSION_LIST, bytes(h.type for h in out.asked.extensions if h.type in (0xFF, 0xBF)) + b"\x01")(out)


for at, ids in (
    (control, ("29.060/6-1", "29.060/6-2", "29.060/6-3", "29.060/6-4", "29.060/6-5", "29.060/7.1-1")),
    (user, ("29.281/5.1-1", "29.281/5.1-2", "29.281/5.1-3", "29.281/5.1-4", "29.281/5.2.1-1", "29.281/6.1-1")),
):
    fault(ids[0], "PT 0 in an Echo Response", sends(at(2), header(pt=0)))
    fault(ids[1], "spare bit set", sends(at(), header(spare=1)))
    fault(ids[2], "N-PDU number without PN", sends(at(2), header(npdu=0xFF)))
    fault(ids[3], "Length counts the fixed header", sends(at(), kit.length_off(8)))
    fault(ids[4], "header of length 0", sends(at(31), raw(lambda data: b"\x36" + data[1:11] + b"\x1f\0" + data[13:])))
    fault(
        ids[5],
        "sends an undefined type",
        kit.also(
            at(1, where=lambda got: got.source[1] == got.plane),
            lambda n, got: n.send(V1Message(200), got.local, got.source),
        ),
    )
fault("29.281/5.1-4", "Length by the GTPv2 rule in G-PDUs", sends(user(255), kit.length_off(4)))
fault("29.060/6-1", "version 2 in a Delete response", sends(control(21), header(version=2)))

fault("29.060/4.2-1", "answers GTPv0 signalling", drops(kit.old(255)), serves_v0=True)
fault("29.281/1-1", "answers a GTPv0 T-PDU", drops(kit.old(1, 20)), serves_v0=True)
fault("29.060/6-6", "drops an Update with the spare bit", drops(control(18, where=lambda g: g.message.spare)))
fault(
    "29.060/6-7", "reads the next type with E=0", misreads(control(where=lambda g: g.message.next_type), header(e=True))
)
fault(
    "29.060/6-7",
    "refuses an unused N-PDU number",
    kit.refuses(control(20, where=lambda g: g.message.npdu and not g.message.pn), 193),
)
fault(
    "29.060/6-8",
    "drops optional headers",
    drops(control(where=lambda g: optional_header(g) and not required_header(g))),
)
fault(
    "29.060/6-8",
    "takes every header as 4 octets",
    drops(control(where=lambda g: not required_header(g) and any(len(h.content) > 2 for h in g.message.extensions))),
)
fault("29.060/6-9", "wrong cause for a required header", sends(control(cause=214), kit.cause(193)))
fault(
    "29.060/6-9",
    "looks at the first header alone",
    misreads(
        control(*REQUESTS, where=lambda g: len(g.message.extensions) > 1),
        header(extensions=lambda g: g.message.extensions[:1]),
    ),
)
fault(
    "29.060/6-10", "no notification for requests", kit.withholds(control(31, where=lambda out: out.asked.response_type))
)
fault(
    "29.060/6-11", "no notification for responses", kit.withholds(control(31, where=lambda out: out.asked.is_response))
)
fault(
    "29.060/6-12",
    "drops an empty chain",
    drops(control(where=lambda g: g.message.e and not g.message.extensions and not g.message.pn)),
)
fault("29.060/6-13", "crashes on a header of length 0", kit.crashes(control(where=kit.defect("extension"))))
fault(
    "29.060/6.1-1",
    "refuses the MBMS support indication",
    kit.refuses(control(18, where=kit.extension(lambda kind: kind == 1)), 214),
)
fault("29.060/6.1-2", "support indication with zeros", sends(control(17), header(extensions=[Extension(2, b"\0\0")])))
fault("29.060/7.1-2", "its Initiate has no Correlation-ID", sends(control(22), without(ie.CORRELATION_ID)))
fault("29.060/7.1-3", "IMSI in a Delete response", sends(control(21), adding(ie.IMSI, "00010121436587f9")))
fault(
    "29.060/7.2.1-1",
    "ignores Echo from port 2123",
    drops(control(1, where=lambda g: g.source[1] == CONTROL and g.message.version == 1 and not g.message.extensions)),
)
fault("29.060/7.2.1-1", "never answers Echo", kit.skips("on_echo"))
fault("29.060/7.2.1-2", "echoes too often", echoes_often(CONTROL))
fault("29.060/7.2.2-1", "Echo Response without Recovery", sends(control(2), without(ie.RECOVERY)))
fault(
    "29.060/7.2.2-2",
    "ignores Recovery in Echo Responses",
    kit.patch("note_recovery", lambda n, o, peer, m, spare=None: m.type != 2 and o(peer, m, spare)),
)
fault(
    "29.060/7.2.2-3",
    "any Echo Response ends the contexts",
    kit.after(
        "on_response",
        lambda n, _, got: (
            got.message.type == 2
            and got.plane == CONTROL
            and got.source[1] == CONTROL
            and n.on_peer_restart(got.source[0], None)
        ),
    ),
)
fault("29.060/7.2.3-1", "Version Not Supported with a Cause", sends(control(3), kit.cause(198)))
fault("29.060/7.2.4-1", "notification without its list", sends(control(31), without(ie.EXTENSION_LIST)))
fault(
    "29.060/7.2.4-2",
    "notifies of optional headers",
    kit.also(
        control(where=lambda g: optional_header(g) and not required_header(g)),
        lambda n, g: n.send(V1Message(31, ies=[kit.IE(141, b"\x01")]), g.local, (g.source[0], CONTROL)),
    ),
)
fault("29.060/7.2.4-3", "lists the refused header", sends(control(31), lists_everything))
fault("29.060/8.2-1", "Echo Response and Version Not Supported with S=0", sends(control(2, 3), header(s=False, seq=0)))
fault("29.060/8.2-1", "PN set in responses", sends(control(19), header(pn=True)))
fault("29.060/8.2-2", "Echo Response repeats the TEID", sends(control(2), header(teid=lambda out: out.asked.teid)))
fault(
    "29.060/8.2-2", "Version Not Supported repeats the TEID", sends(control(3), header(teid=lambda out: out.asked.teid))
)
fault(
    "29.060/8.2-3",
    "sequence number byte-swapped",
    sends(control(2), header(seq=lambda out: kit.swapped(out.message.seq, 2))),
)
fault(
    "29.060/8.2-3",
    "sequence number 65535 comes back as 0",
    sends(control(21), header(seq=lambda out: out.message.seq % 65535)),
)
fault("29.060/8.2-4", "rejections go to TEID 0", sends(control(17, accepted=False), header(teid=0)))
fault(
    "29.060/8.2-4",
    "Update response has the node's own TEID",
    sends(control(19, accepted=True), header(teid=lambda out: out.asked.teid)),
)
fault(
    "29.060/8.2-5",
    "unknown context answered on its TEID",
    sends(control(cause=192), header(teid=lambda out: out.asked.teid)),
)
fault(
    "29.060/8.2-6",
    "Recovery twice",
    sends(control(19, accepted=True), adding(ie.RECOVERY, lambda out: out.message.value(ie.RECOVERY))),
)
fault("29.060/8.2-7", "drops PN=1", drops(control(where=lambda g: g.message.pn)))
fault("29.060/10.1.1.1-1", "its requests go to port 2152", sends(control(22), to(port=USER)))
fault("29.060/10.1.1.2-1", "responses always go to port 2123", sends(control(2, 17, 19, 21), to(port=CONTROL)))
fault("29.060/10.1.1.4-1", "Version Not Supported goes to the source port", sends(control(3), to(port=kit.source_port)))
fault("29.060/10.1.1.4-1", "notification goes to the source port", sends(control(31), to(port=kit.source_port)))
fault(
    "29.060/10.1.2.2-1",
    "answers to the address in the IE",
    sends(control(17, where=kit.names_another_address), to(kit.named_address, CONTROL)),
)
fault("29.060/10.1.2.2-2", "Echo Response from another address", kit.from_elsewhere(control(2)))
fault("29.060/10.1.2.3-1", "Version Not Supported from another address", kit.from_elsewhere(control(3)))
fault("29.060/10.1.2.3-1", "notification goes to the known peer", sends(control(31), to(kit.first_address)))

fault("29.281/4.3.1-1", "Echo Response with sequence number 0", sends(user(2), header(seq=0)))
fault("29.281/4.4.2-1", "G-PDUs go to the uplink's source port", sends(user(255), to(port=kit.source_port)))
fault(
    "29.281/4.4.2-2",
    "drops G-PDUs from port 2152",
    drops(user(255, where=lambda g: g.source[1] == USER and not g.message.extensions)),
)
fault("29.281/4.4.1-1", "UDP checksum of G-PDUs taken before the Length is set", kit.checksums_too_early(user(255)))
fault("29.281/4.4.2.2-1", "Echo Response always goes to port 2152", sends(user(2), to(port=USER)))
fault("29.281/4.4.2.4-1", "Error Indication goes to the source port", sends(user(26), to(port=kit.source_port)))
fault("29.281/4.4.2.5-1", "notification goes to the source port", sends(user(31), to(port=kit.source_port)))
fault("29.281/4.4.3.2-1", "Echo Response from another address", kit.from_elsewhere(user(2)))
fault("29.281/4.4.3.4-1", "Error Indication goes to the known peer", sends(user(26), to(kit.first_address)))
fault("29.281/4.4.3.5-1", "notification from another address", kit.from_elsewhere(user(31)))
fault("29.281/5.1-5", "Error Indication with S=0", sends(user(26), header(s=False)))
fault(
    "29.281/5.1-5",
    "its own Echo Request has S=0",
    kit.also(control(29), lambda n, g: n.echo(g.source[0], USER)),
    sends(user(1), header(s=False, seq=0)),
)
fault("29.281/5.1-7", "Error Indication on the unknown TEID", sends(user(26), header(teid=lambda out: out.asked.teid)))
fault("29.281/5.1-10", "drops a G-PDU with the spare bit", drops(user(255, where=lambda g: g.message.spare)))
fault("29.281/5.1-11", "refuses a G-PDU with S set", drops(user(255, where=lambda g: g.message.s)))
fault(
    "29.281/5.1-11",
    "PN alone does not lengthen the header",
    misreads(user(255, where=lambda g: g.data[0] & 7 == 1), header(payload=lambda g: g.data[8:])),
)
fault(
    "29.281/5.1-12", "reads the next type with E=0", misreads(user(where=lambda g: g.message.next_type), header(e=True))
)
fault(
    "29.281/5.2.1-2",
    "extension headers cause a drop",
    drops(user(where=lambda g: optional_header(g) and not required_header(g))),
)
fault(
    "29.281/5.2.1-2",
    "skips only one header",
    misreads(
        user(255, where=lambda g: len(g.message.extensions) > 1 and not required_header(g)),
        header(payload=lambda g: g.data[g.message.extensions[1].offset :]),
        no_headers,
    ),
)
fault(
    "29.281/5.2.1-3",
    "notifies, and delivers all the same",
    kit.intercepts(user(255, where=required_header), lambda n, g, proceed: (proceed(), n.on_user_packet(g))),
)
fault(
    "29.281/5.2.1-3",
    "answers an Echo with a required header",
    kit.also(user(1, where=required_header), lambda n, g: n.on_echo(g)),
)
fault("29.281/5.2.1-4", "drops silently", kit.withholds(user(31, where=lambda out: required_header(out.got))))
fault(
    "29.281/5.2.1-4",
    "takes class 10 for optional",
    misreads(user(where=kit.extension(lambda kind: kind >> 6 == 0b10 and kind not in NAMES)), no_headers),
)
fault("29.281/5.2.1-5", "crashes on a broken chain", kit.crashes(user(where=kit.defect("extension"))))
fault(
    "29.281/5.2.2-1",
    "Service Class Indicator with spare bits",
    sends(user(255), header(extensions=[Extension(0x20, b"\1\1")])),
)
fault("29.281/5.2.2-2", "drops a Service Class Indicator", drops(user(where=kit.extension(lambda kind: kind == 0x20))))
fault("29.281/5.2.2-3", "drops a PDCP PDU Number silently", drops(user(where=kit.extension(lambda kind: kind == 0xC0))))
fault(
    "29.281/5.2.2-4",
    "an empty G-PDU draws an Error Indication",
    kit.intercepts(
        user(255, where=lambda g: not g.message.payload and not g.message.defects), lambda n, g, _: n.indicate_error(g)
    ),
)
fault(
    "29.281/5.2.2.1-1",
    "UDP Port header always says 2152",
    sends(user(26), header(extensions=[Extension(0x40, USER.to_bytes(2))])),
)
fault("29.281/7.2.1-1", "never answers Echo", drops(user(1)))
fault(
    "29.281/7.2.1-1",
    "answers Echo only for its known peer",
    drops(user(1, where=lambda g, first=[]: g.source[0] != (first.append(g.source[0]) or first[0]))),
)
fault("29.281/7.2.1-2", "echoes too often", echoes_often(USER))
fault("29.281/7.2.2-1", "Echo Response without Recovery", sends(user(2), without(ie.RECOVERY)))
fault("29.281/7.2.2-1", "real counter in Recovery", sends(user(2), setting(ie.RECOVERY, "05")))
fault(
    "29.281/7.2.2-2",
    "takes Recovery for a restart",
    kit.also(user(2, where=kit.ie_is(ie.RECOVERY, any)), lambda n, g: n.on_peer_restart(g.source[0], None)),
)
fault("29.281/7.2.3-1", "lists the refused header", sends(user(31), lists_everything))
