"""Faults in tunnels and Error Indication, on a user plane alone and on a UPF."""

import itertools

from gtpspec.core.addresses import pack_address
from gtpspec.core.message import Extension
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP, USER
from gtpspec.protocols.shared import ip
from tests.faults import kit
from tests.faults.kit import after, drops, header, patch, sends, setting, user, without

fault = kit.faults_of(role="user-plane")
is_advertisement = kit.inner_is(lambda packet: packet.icmp_type == ip.ROUTER_ADVERTISEMENT)


def finds_by_mobile(test):
    """A G-PDU on an unknown TEID is delivered if its source address has a tunnel."""

    def replacement(node, original, packet):
        inner = ip.parse(packet.message.payload)
        owners = (
            t
            for t in node.tunnels.values()
            if inner and t.session.ipv4 == inner.source and test(t, packet.message.teid)
        )
        return original(packet) or next(owners, None)

    return patch("find_tunnel", replacement)


def removes(node, tunnels):
    for tunnel in list(tunnels):
        node.remove_tunnel(tunnel)


fault(
    "29.281/4.2.1-1",
    "cuts long packets",
    sends(
        user(255, where=lambda o: len(o.message.payload) > 1024),
        kit.inner(lambda p: p._replace(payload=p.payload[:1000])),
    ),
)
fault(
    "29.281/4.2.1-1",
    "answers down the newest tunnel",
    patch("downlink_tunnel", lambda node, *_: list(node.tunnels.values())[-1]),
)
fault("29.281/4.2.3-1", "deaf on IPv6", drops(user(where=lambda got: ":" in got.source[0])), **kit.DUAL_STACK)
fault("29.281/4.2.5-1", "drops a reassembled G-PDU", drops(user(where=lambda got: len(got.data) > 1472)))
fault(
    "29.281/4.3.0-1",
    "checks the source address",
    patch("find_tunnel", lambda n, o, got: ((t := o(got)) and t.peer == got.source[0] and t) or None),
)
fault(
    "29.281/4.3.0-2",
    "the downlink follows the last sender",
    after("find_tunnel", lambda n, tunnel, got: tunnel and setattr(tunnel, "peer", got.source[0])),
)
fault(
    "29.281/4.3.1-3",
    "drops a G-PDU out of sequence",
    drops(user(255, where=lambda got: got.message.s and got.message.seq)),
)
fault("29.281/5.1-14", "numbers its G-PDUs", kit.sets(numbers_packets=True))
fault(
    "29.281/6.1-2",
    "a payload that is not IP ends the tunnel",
    kit.also(user(255, where=lambda g: 0 < len(g.message.payload) < 20), lambda n, _: removes(n, n.tunnels.values())),
)
fault("29.281/7.3.1-1", "no Error Indication", kit.skips("indicate_error"))
fault(
    "29.281/7.3.1-1",
    "no Error Indication for a high TEID",
    kit.withholds(user(26, where=lambda out: not (out.asked.teid + 1) % 2**32)),
)
fault(
    "29.281/7.3.1-2", "ignores the TEID's top bit", finds_by_mobile(lambda tunnel, teid: tunnel.teid ^ teid == 1 << 31)
)
fault("29.281/7.3.1-2", "delivers on TEID 0", finds_by_mobile(lambda _, teid: teid == 0))
fault("29.281/7.3.1-3", "Error Indication without its IEs", sends(user(26), without(ie.TEID_DATA, ie.GSN_ADDRESS)))
fault(
    "29.281/7.3.1-3",
    "names the sender's address",
    sends(user(26), setting(ie.GSN_ADDRESS, lambda out: pack_address(out.destination[0]))),
)
fault(
    "29.281/7.3.1-3",
    "names the TEID byte-swapped",
    sends(user(26), setting(ie.TEID_DATA, lambda out: out.message.value(16)[::-1])),
)
fault(
    "29.281/7.3.1-4",
    "Error Indication for TEID 0",
    kit.intercepts(
        user(255, where=lambda g: not g.message.teid and not g.message.defects),
        lambda n, g, _: n.send_to(
            kit.V1Message(26, ies=[kit.IE(16, bytes(4)), kit.IE(133, pack_address(g.local[0]))]), g.source[0], USER
        ),
    ),
)
fault(
    "29.281/7.3.1-6",
    "an Error Indication ends every tunnel",
    patch("on_error_indication", lambda n, *_: removes(n, n.tunnels.values())),
)
fault(
    "29.281/7.3.2-1",
    "End Marker draws an Error Indication",
    kit.intercepts(user(254), lambda n, g, _: n.find_tunnel(g) or n.indicate_error(g)),
)
fault(
    "29.281/7.3.2-2",
    "End Marker on a tunnel is answered",
    kit.intercepts(user(254), lambda n, g, _: n.find_tunnel(g) and n.indicate_error(g)),
)
fault(
    "29.281/7.3.3-1",
    "Tunnel Status draws an Error Indication",
    kit.intercepts(user(253), lambda n, g, _: n.indicate_error(g)),
)
fault(
    "29.061/11.3-4",
    "one table of addresses for all APNs",
    patch(
        "send_downlink",
        lambda n, o, session, p: o(
            next((t.session for t in reversed(n.tunnels.values()) if t.session.ipv4 == session.ipv4), session), p
        ),
    ),
)

fault = kit.faults_of(role="upf")


def container(change):
    return header(extensions=lambda out: [Extension(0x85, change(h.content)) for h in out.message.extensions])


def hands_out(teids):
    def tamper(node):
        numbers = itertools.cycle(teids)
        node.new_teid = lambda: next(numbers)

    return tamper


def reports(change):
    def replacement(node, original, datagram):
        is_report = datagram.source[1] == PFCP and datagram.data[1] == pfcp.REPORT
        original(datagram._replace(data=change(datagram.data)) if is_report else datagram)

    return patch("transmit", replacement)


fault("29.281/4.3.0-3", "goes round ten TEIDs", hands_out(range(1, 11)))
fault("29.281/5.1-6", "End Marker with S=1", sends(user(254), header(s=True)))
fault("29.281/5.1-4", "End Marker's Length is never set", sends(user(254), header(e=True), kit.length_off(-4)))
fault(
    "29.281/5.1-8",
    "counts its TEIDs from 0",
    patch("new_teid", lambda node, _: next(n for n in itertools.count() if n not in node.tunnels)),
)
fault(
    "29.281/5.2.1-6",
    "container after another header",
    sends(user(255), header(extensions=lambda o: [Extension(0x20, b"\1\0"), *o.message.extensions])),
)
fault("29.281/5.2.2.7-1", "no container on N3", sends(user(255), header(extensions=[], e=False)))
fault(
    "29.281/5.2.2.7-1",
    "Router Advertisement without the container",
    sends(user(255, where=is_advertisement), header(extensions=[], e=False)),
)
fault("29.281/7.3.1-7", "keeps Error Indications to itself", kit.skips("on_error_indication"))
fault("29.281/7.3.1-7", "reports another F-TEID", reports(lambda data: data[:-8] + bytes(4) + data[-4:]))
fault("29.281/7.3.2-3", "no End Marker", kit.withholds(user(254)))
fault("29.281/7.3.2-3", "End Marker on the new TEID", sends(user(254), header(teid=lambda out: out.message.teid ^ 1)))
fault(
    "38.415/5.5.2-1",
    "uplink container in the downlink",
    sends(user(255), container(lambda content: b"\x10" + content[1:])),
)
fault("38.415/5.5.2-1", "QFI cut to 5 bits", sends(user(255), container(lambda content: bytes([0, content[1] & 0x1F]))))
fault(
    "38.415/5.5.2-2",
    "drops a long container",
    drops(user(255, where=lambda g: (h := g.message.extension(0x85)) and len(h.content) > 2)),
)
fault(
    "38.415/5.5.2-3",
    "a missing container ends the tunnel",
    kit.also(
        user(255, where=lambda g: not g.message.extensions and not g.message.defects),
        lambda n, g: n.tunnels.pop(g.message.teid, None),
    ),
)
fault(
    "29.281/7.3.1-6",
    "reports every tunnel for any Error Indication",
    patch("tunnels_named_by", lambda node, *_: list(node.tunnels.values())),
    role="upf",
)


def echoes_only_with_a_tunnel(node, got, proceed):
    if node.tunnels:
        proceed()


def reads_the_payload_at(offset):
    """offset(got) is where the node takes the T-PDU to begin."""
    return header(payload=lambda got: got.data[offset(got) :])


def is_plain(test):
    return user(255, where=lambda got: not got.message.defects and test(got.message))


fault = kit.faults_of()
fault("29.281/7.2.1-1", "answers Echo only once it has a tunnel", kit.intercepts(user(1), echoes_only_with_a_tunnel))
fault("29.281/5.1-5", "Echo Response on GTP-U with S=0", sends(user(2), header(s=False)))
fault("29.281/5.1-11", "refuses a G-PDU with E set and no header", drops(is_plain(lambda m: m.e and not m.extensions)))
fault(
    "29.281/5.1-11",
    "takes the T-PDU from octet 9, whatever S says",
    kit.misreads(is_plain(lambda m: m.s and not m.extensions), reads_the_payload_at(lambda _: 8)),
)
fault(
    "29.281/5.2.1-2",
    "skips four octets for each header, whatever its length",
    kit.misreads(is_plain(lambda m: m.extensions), reads_the_payload_at(lambda g: 12 + 4 * len(g.message.extensions))),
)
fault(
    "29.060/7.3.1-2",
    "announces its control and data TEIDs swapped",
    sends(
        kit.control(17, has=ie.TEID_CONTROL),
        header(
            ies=lambda out: [kit.IE({16: 17, 17: 16}.get(one.type, one.type), one.value) for one in out.message.ies]
        ),
        kit.in_type_order,
    ),
)
