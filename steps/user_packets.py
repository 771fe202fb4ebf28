"""Steps and rows that send the kinds of user packet. See docs/sweep.md."""

from collections.abc import Iterable, Iterator
from itertools import product

from pytest_bdd import given, then, when

from gtpspec.core.addresses import pack_address
from gtpspec.core.catalogue.rows import Row
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared import ip
from gtpspec.protocols.shared.inner import downlink_label, has_token, is_ping, token_in
from gtpspec.protocols.shared.packets import ping
from gtpspec.protocols.shared.sessions import KINDS, SECONDARY, Context, Wish
from gtpspec.protocols.shared.user_packets import MALFORMED, ON_LINK, ORDINARY, UNUSUAL, USER_PACKETS, Ends, Nature
from gtpspec.roles.traffic import NOBODY, link_local
from gtpspec.roles.world import World
from gtpspec.steps.payloads import FIRST_DYNAMIC_PORT
from gtpspec.steps.phrasebook import do
from gtpspec.steps.rows import rows
from gtpspec.steps.states import tags_of
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import of_type, violation
from gtpspec.text import nearest

_KINDS_OF = {"ggsn": KINDS, "pgw": KINDS, "sgw": KINDS, "upf": KINDS[:3]}  # any other role has IPv4 alone
_VERSIONS_OF = {"IPv4": (4,), "IPv6": (6,), "IPv4v6": (4, 6), SECONDARY: (4,)}
_NATURES = {
    "user": tuple(Nature),
    "well-formed": (ORDINARY, UNUSUAL, ON_LINK),
    "malformed": (MALFORMED,),
    "ordinary": (ORDINARY,),
    "unusual or malformed": (UNUSUAL, MALFORMED),
}
_WAYS = {"going up": ("up",), "going down": ("down",), "going either way": ("up", "down"), "between mobiles": ("up",)}
_UDP_ECHO_PORT = 7
_KEPT_APART = "ICMP or UDP does not get from one mobile to another, so the tester cannot feed the downlink"
# For the IP version that a session lacks: a source that is nobody's, and a destination that no router passes on.
_NOBODY = {4: NOBODY, 6: pack_address("2001:db8:ffff::5a17")}
_ON_THE_LINK = {4: pack_address("169.254.23.90"), 6: pack_address("fe80::17:5a")}


@rows("each {which} packet, {ways}, on {sessions}")
def packet_rows(role: str, which: str, ways: str, sessions: str) -> Iterator[Row]:
    kinds = {"each kind of session": _KINDS_OF.get(role, KINDS[:1]), "an IPv4 session": KINDS[:1]}
    for word, known in ((which, _NATURES), (ways, _WAYS), (sessions, kinds)):
        if word not in known:
            raise ValueError(f"no user packets are known as '{word}'; {nearest(word, known)}")
    for kind in kinds[sessions]:
        for way in _WAYS[ways]:
            for name, packet in USER_PACKETS.items():
                is_foreign = packet.ip_version not in _VERSIONS_OF[kind]
                if packet.nature not in _NATURES[which] or packet.only not in ("", way):
                    continue
                if is_foreign and (ways == "between mobiles" or kind == SECONDARY):
                    continue
                # TS 29.281 4.2.3 lets a policy drop any packet. A node that drops pings cannot be tested at all.
                is_plain = name == f"IPv{packet.ip_version} ping" and not is_foreign
                tags = ["basis=reading"] if which == "well-formed" and not is_plain else []
                if ways == "between mobiles" and "ping" in name:
                    tags.append("needs=icmp")
                like = "the other IP version" if is_foreign else name
                yield Row({"change": name, "kind": kind, "way": way}, tuple(tags), like=like, place=name)


@when(Phrase("the tunnel is sent {packets}, going {way}", Group.DELIVERY, Trait.ACTS))
def send_packets(world: World, packets: str, way: str) -> None:
    """Each in a G-PDU of the first context: `up` from the mobile to the host to ping, or `down` from that host."""
    context, ends = world.role.context(), {}
    for ip_version in (4, 6):
        mobile = _address_of(world, context, ip_version)
        host = world.settings.ping if ip_version == 4 else world.settings.ping6
        near = mobile or (_NOBODY if way == "up" else _ON_THE_LINK)[ip_version]
        far = pack_address(host) if host else mobile or _ON_THE_LINK[ip_version]
        ends[ip_version] = (near, far) if way == "up" else (far, near)
    _send(world, packets.split("; "), context, ends, way)


@given(Phrase("a context of kind {kind} that another mobile can reach", Group.STATES, Trait.ACTS, tags_of))
def two_mobiles(world: World, kind: str) -> None:
    """Also creates a second subscriber's context. The scenario is not tested unless that mobile can ping the first."""
    tester, version = world.tester, "IPv4" if kind == SECONDARY else kind
    fact = f"{version} between mobiles"
    if world.settings.capabilities.get("mobile-to-mobile") is False or fact in tester.facts.problems:
        raise NotTested(_KEPT_APART)
    do(world, f"a context of kind {kind}")
    other = world.role.open(Wish(version))
    # A firewall may pass ICMP alone, so a ping over UDP has to get there too.
    udp_ports = [world.settings.udp_echo] if world.settings.udp_echo else [0, _UDP_ECHO_PORT]
    for (source, destination), udp_port in product(_between_mobiles(world).values(), udp_ports):
        draft = world.role.traffic.user_packet(other)
        draft.message.payload = ping(source, destination, tester.ids.token(), udp_port=udp_port)
        if not world.port.await_reply(world.port.send(draft), is_ping):
            tester.facts = tester.facts.with_problem(fact, Reason(Code.NOT_POSSIBLE, _KEPT_APART))
            raise NotTested(_KEPT_APART)


@when(Phrase("the other mobile sends it {packets}", Group.DELIVERY, Trait.ACTS))
def send_between_mobiles(world: World, packets: str) -> None:
    """The tester sends them up the second context to the first mobile, so that the node gets them as downlink."""
    _send(world, packets.split("; "), world.role.context("second"), _between_mobiles(world), "up")


def _address_of(world: World, context: Context, ip_version: int) -> bytes:
    connection, traffic = context.connection, world.role.traffic
    return connection.ipv4 if ip_version == 4 else connection.ipv6 and traffic.global_address(context)


def _between_mobiles(world: World) -> dict[int, tuple[bytes, bytes]]:
    contexts = world.role.context("second"), world.role.context()
    for context in contexts:
        world.role.traffic.require_address(context)
    ends = {v: (_address_of(world, contexts[0], v), _address_of(world, contexts[1], v)) for v in (4, 6)}
    return {version: pair for version, pair in ends.items() if all(pair)}


def _send(world: World, names: Iterable[str], context: Context, ends: dict[int, tuple[bytes, bytes]], way: str) -> None:
    role, port, ids = world.role, world.port, world.tester.ids
    has_two_sides = port.log.expects_strangers
    world.sessions.subject, world.batch = context, []
    role.composer.require_address(world.sessions.gtp.user)

    def g_pdu() -> Draft:
        draft = role.traffic.user_packet(context)
        return role.turned_round(draft) if way == "down" and has_two_sides else draft

    next_hop = role.forwarded(port.send(g_pdu())).message.teid if has_two_sides else None
    for name in names:
        kind = USER_PACKETS[name]
        if kind.ip_version not in ends:
            raise NotTested(f"the mobiles have no IPv{kind.ip_version} address")
        is_from_the_mobile_in_ipv6 = kind.ip_version == 6 and way == "up"
        own = pack_address(link_local(context)) if is_from_the_mobile_in_ipv6 else _ON_THE_LINK[kind.ip_version]
        for t_pdu in kind.t_pdus(Ends(*ends[kind.ip_version], own, FIRST_DYNAMIC_PORT | ids.seq(), ids.token())):
            draft, is_known_by_tunnel = g_pdu(), next_hop is not None and not token_in(t_pdu)
            draft.message.payload = t_pdu
            draft.changes += [f"holding {name}", f"going {way}"] if has_two_sides else [f"holding {name}"]
            if next_hop is not None and is_known_by_tunnel:
                draft.reply_label = downlink_label(next_hop)
            world.exchange = port.send(draft)
            world.batch.append(world.exchange)
            if is_known_by_tunnel and kind.nature != MALFORMED:  # the next such would take its reply
                port.await_reply(world.exchange, of_type(types.G_PDU))


@then(Phrase("each comes out unchanged", Group.DELIVERY, Trait.CHECKS))
def each_comes_out(world: World) -> None:
    """Each packet leaves the node in the next hop's tunnel."""
    world.sessions.prerequisites.depend_on("delivery")
    for exchange in world.batch:
        world.role.forwarded(exchange)


@then(Phrase("each comes down the first context", Group.DELIVERY, Trait.CHECKS))
def each_arrives(world: World) -> None:
    """Each packet arrives on a bearer of the first mobile's connection, with addresses, ports and data unchanged."""
    world.sessions.prerequisites.depend_on("delivery")
    tunnels = world.sessions.of_connection(world.role.context())
    for exchange in world.batch:
        sent = ip.parse(exchange.message.payload)
        if sent is None or not has_token(exchange):
            raise StepError("only an ordinary packet can be followed to another mobile")

        def is_it(packet: Packet, sent: ip.Packet = sent) -> bool:
            inner = ip.parse(packet.message.payload)
            return inner is not None and inner[:3] == sent[:3]  # not an ICMP error that quotes it

        packet = world.port.expect(exchange, is_it, "the packet in the other mobile's tunnel")
        tunnel = next((one for one in tunnels if one.teid == packet.message.teid), tunnels[0])
        world.role.traffic.expect_tunnel(exchange, packet, tunnel)
        got = ip.parse(packet.message.payload) or sent
        # A router may rewrite the options of a SYN.
        if got.payload[:4] != sent.payload[:4] or (sent.protocol != ip.TCP and got.payload[8:] != sent.payload[8:]):
            raise violation(exchange, packet, "the packet unchanged", "other ports or data")


@then(Phrase("none of them draws an Error Indication", Group.DELIVERY, Trait.CHECKS))
def no_error_indication(world: World) -> None:
    """The node answers none of the packets just sent with an Error Indication."""
    do(world, "the node sends no Error Indication")
    for exchange in world.batch:
        if packet := exchange.first(of_type(types.ERROR_INDICATION)):
            raise violation(exchange, packet, "no Error Indication", packet.message.summary())
