"""Mistakes that take more than a line to make."""

import itertools
import socket
from dataclasses import replace

from gtpspec.core.message import IE, walk
from gtpspec.protocols.gtpv2c import elements, samples
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared.identifiers import tbcd
from gtpspec.reference.v2_node import Rejection

COUNTER = itertools.count()
SOME_IPV6 = bytes.fromhex("20010db8") + bytes(11) + b"\1"
QOS = samples.DEFAULT_QOS.hex()


def _teid_of(node, original, version, is_same):
    request = node.handling.message
    imsi, ebi = tbcd(request.imsi, 8), request.nsapi()
    same = (context for (other, nsapi), context in node.contexts.items() if other == imsi and is_same(nsapi, ebi))
    return next((context.session.teid for context in same), None) or original(version)


def teid_of_the_mobile(node, original, version):
    return _teid_of(node, original, version, int.__ne__)


def teid_of_the_same_bearer(node, original, version):
    return _teid_of(node, original, version, int.__eq__)


def keeps_pgw_address(node, original, bearer, response):
    given = bearer.connection.pgw
    ies = original(bearer, response)
    bearer.connection.pgw = given._replace(teid=bearer.connection.pgw.teid)
    return ies


def by_low_bits(bits):
    def replacement(node, original, got):
        alike = (teid for teid in node.connections if (teid ^ got.message.teid) % (1 << bits) == 0)
        got.message.teid = next(alike, got.message.teid)
        original(got)

    return replacement


def remembers_by(key):
    """Only among the last two requests, as a small cache would."""

    def replacement(node, original, got):
        last = getattr(node, "last_request", None)
        if last and key(last) == key(got) and (earlier := node.answers.get((last.source, last.data))):
            node.transmit(earlier[1]._replace(destination=got.source))
        else:
            node.last_request = got
            original(got)

    return replacement


def one_at_a_time(node, original, got):
    if any(waiting.response_type == 33 and waiting.due > node.clock() for waiting in node.outstanding.values()):
        raise Rejection(72)
    return original(got)


def repeats_an_ie(packet):
    kinds = [(ie.type, ie.instance) for ie in packet.message.ies]
    return len(set(kinds)) < len(kinds)


def refuses_collisions(node, original, imsi, ebi, access):
    if (imsi, ebi) in node.contexts:
        raise Rejection(94)


def collides_by_14_digits(node, original, request, ebi):
    for imsi in {mobile.imsi for mobile in node.mobiles.values() if mobile.imsi[:14] == request.imsi[:14]}:
        original(replace(request, ies=[IE(elements.IMSI, tbcd(imsi))]), ebi)


def as_s1ap(network):
    """The three digits of the MNC follow the MCC in their own order."""
    third, first, second = network[1] >> 4, network[2] & 15, network[2] >> 4
    return bytes([network[0], first << 4 | network[1] & 15, third << 4 | second])


def moves_all_of_the_old_peer(node, _, connection, request, sgw):
    for tunnel in node.tunnels.values() if request.type == 34 else ():
        if tunnel.session is not connection:
            tunnel.peer = connection.peer


def only_first_bearer(out):
    further = out.message.every(elements.BEARER_CONTEXT)[1:]
    out.message.ies = [ie for ie in out.message.ies if not any(ie is other for other in further)]


def forgets_after(kind):
    def replacement(node, original, got):
        waiting = node.outstanding.get((2123, got.message.seq))
        if waiting and got.message.type == kind and got.message.seq < 0x800000:
            waiting.on_response = None
        original(got)

    return replacement


def stays_paged(node, original, bearer, enb):
    was_paged = bearer.connection.mobile.is_paged
    original(bearer, enb)
    bearer.connection.mobile.is_paged = was_paged


def piggybacks(out):
    held = [
        IE(elements.TFT, bytes.fromhex("213170023006")),
        FTeid.at(5, 0x1A2B3C4D, out.source[0]).ie(1),
        IE(elements.BEARER_QOS, samples.DEDICATED_QOS),
        IE(elements.CHARGING_ID, b"\0\0\0\1"),
    ]
    ies = [elements.octet_ie(elements.EBI, out.message.nsapi()), elements.bearer_ie(0, *held)]
    out.message.p, out.message.piggybacked = True, new_message(95, out.message.teid, next(COUNTER), ies)


def restarts_on_any_change(node, original, peer, counter, spare=None):
    if counter is not None and node.peer_counters.setdefault(peer, counter) != counter:
        node.peer_counters[peer] = counter
        node.on_peer_restart(peer, spare)


def from_a_deaf_socket(node, original, datagram):
    if datagram.destination[1] != 2123 or datagram.data[1] != 32:
        original(datagram)
        return
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.bind((datagram.source[0], 0))
        sock.sendto(datagram.data, datagram.destination)


def ends_session_on_a_duplicate(node, original, got):
    connection = node.connections.get(got.message.teid)
    if connection and got.message.type == 33 and (2123, got.message.seq) not in node.outstanding:
        node.remove_connection(connection)
    original(got)


def without_addresses(out):
    for element in walk(out.message.ies):
        if element.type == elements.F_TEID:
            element.value = bytes([element.value[0] & 0x3F]) + element.value[1:5]
        elif element.type == elements.PAA:
            element.value = b"\0"


def last_ebi_wins(got):
    got.message.bearers[0].reverse()


def repeats_the_ebi(got):
    return any(sum(ie.type == elements.EBI for ie in bearer) > 1 for bearer in got.message.bearers)


def retransmits_from_a_new_port(node, original, datagram):
    is_repeat = any(waiting.datagram is datagram and waiting.attempts > 1 for waiting in node.outstanding.values())
    if not is_repeat:
        original(datagram)
    elif hasattr(node, "simulation"):
        node.simulation.to_tester(datagram._replace(source=(datagram.source[0], 40000)))
    else:
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            sock.bind((datagram.source[0], 0))
            sock.sendto(datagram.data, datagram.destination)
