"""Faults that pass wherever silence or a bare acceptance is taken for proof, and legal variants close to them."""

import itertools
import random

from gtpspec.core.addresses import Datagram
from gtpspec.protocols.gtp import elements as ie
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import USER
from gtpspec.protocols.shared import ip
from tests.faults import kit
from tests.faults.kit import control, header, misreads, patch, sends, setting, user, variant, without

fault = kit.faults_of()
POINTERS = (0x11EAC308, 0x11ED0AA8, 0x11ED2628, 0x11ED1868, 0x11ECFCE8, 0x11EBA1A8, 0x11EFA5E8, 0x11EFDD58)


def answers_every_echo_with(octets):
    def action(node, got, _):
        node.transmit(Datagram(got.local, got.source, octets(got)))

    return kit.intercepts(user(1), action)


def cut_short(echo):
    return bytes.fromhex("3202000200000000") + echo.data[8:10]


def of_no_type(echo):
    return bytes.fromhex("3200000400000000") + echo.data[8:10] + bytes(2)


# It looks at the chain only behind a container.
heeds_no_first_header = misreads(
    user(255, where=lambda got: got.message.extensions and got.message.extensions[0].type != 0x85),
    header(extensions=[], e=False),
)


def keep_mute_secondary(node, original, request):
    old = node.contexts.get((request.value(ie.IMSI), request.nsapi()))
    if old and len(old.session.tunnels) > 1:
        node.remove_context(old)
        old.session.is_blocked = True
    else:
        original(request)


keeps_a_mute_secondary = patch("end_old_session", keep_mute_secondary)


def heap_pointers(method):
    """A freed one is not given again, so that the numbers alone have to show it."""

    def tamper(node):
        more = (0x11F00008 + 16 * slot for slot in random.sample(range(30_000), 30_000))
        pointers = itertools.chain(POINTERS, more)
        patch(method, lambda *_: next(pointers))(node)

    return tamper


def last_freed_first(method, table):
    def tamper(node):
        given = []

        def choose(node, original, *arguments):
            freed = [teid for teid in given if teid not in getattr(node, table)]
            given.append(freed[-1] if freed else original(*arguments))
            return given[-1]

        patch(method, choose)(node)

    return tamper


def send_first_fragment(node, original, session, packet):
    if len(packet.payload) < 600 or len(packet.source) != 4:
        return original(session, packet)
    tunnel = node.downlink_tunnel(session, packet)
    first = ip.fragments(packet, 256, 7)[0]
    return node.send_to(V1Message(255, tunnel.peer_teid, s=False, payload=first), tunnel.peer, USER)


sends_only_first_fragments = patch("send_downlink", send_first_fragment)


def asks_for(pdp_type):
    return control(16, where=kit.ie_is(ie.END_USER_ADDRESS, lambda value: value.hex() == pdp_type))


gives_ipv4_for_ipv6 = misreads(asks_for("f157"), setting(ie.END_USER_ADDRESS, "f121"))


def accepts_without(kind, where):
    return sends(control(17, accepted=True, where=where), without(kind))


def spoil_checksum(out):
    packet = ip.parse(out.message.payload)
    out.message.payload = packet._replace(payload=packet.payload[:2] + b"\xde\xad" + packet.payload[4:]).encode()


def wrong_icmp_checksum(where=lambda out: True):
    is_reply = kit.inner_is(lambda packet: packet.icmp_type == ip.ECHO_REPLY.get(packet.protocol, -1))
    return sends(user(255, where=lambda out: is_reply(out) and where(out)), spoil_checksum)


def forget_type_6(got):
    at = got.message.defect("unknown-tv").offset
    got.message.ies = kit.read(got.data[:at] + got.data[at + 4 :]).ies


knows_the_old_qos = misreads(
    control(where=lambda got: (tv := got.message.defect("unknown-tv")) and got.data[tv.offset] == 6), forget_type_6
)

fault("29.281/5.2.1-3", "heeds no header before the container", heeds_no_first_header, role="upf")
fault("29.281/5.2.1-4", "notifies of no header before the container", heeds_no_first_header, role="upf")
fault("29.060/7.3.1-6", "keeps the old secondary context, which carries nothing", keeps_a_mute_secondary)
fault("29.060/7.3.1-1", "gives IPv4 for IPv6", gives_ipv4_for_ipv6)
fault("29.060/7.3.1-1", "accepts with no GSN Address", accepts_without(ie.GSN_ADDRESS, None))
fault("29.281/4.2.4-3", "sends only the first inner fragment of a reply", sends_only_first_fragments)
fault("29.281/5.1-13", "TEIDs are heap pointers", heap_pointers("new_teid"))
fault("29.274/4.1-4", "TEIDs are heap pointers", heap_pointers("new_control_teid"), role="pgw")
fault("29.274/4.1-4", "gives a freed TEID again at once", last_freed_first("new_teid", "tunnels"), role="pgw")

variant("knows the QoS Profile of GTPv0 in version 1", knows_the_old_qos)
variant("the host behind it leaves a wrong ICMP checksum", wrong_icmp_checksum())
