"""Sends user packets through tunnels, and sees whether they are delivered."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import takewhile

from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, Unsafe, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.shared import ip, packets
from gtpspec.protocols.shared.inner import (
    advertises,
    downlink_label,
    is_advertisement,
    is_ping,
    may_be_ping,
    reacts_to,
    reassembled,
)
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import violation

NOBODY = pack_address("192.0.2.255")  # inner addresses of packets that no node should deliver


class Traffic:
    """Pings through the tunnels of one attempt."""

    def __init__(self, sessions: Sessions, composer: Composer) -> None:
        self.sessions, self.composer, self.port, self.settings = sessions, composer, sessions.port, sessions.settings
        self.ends_at_node = True  # False where the node only passes packets on, so that no ping is answered
        self._ahead: dict[tuple[Context, str], Exchange] = {}

    def user_packet(self, context: Context, ipv6: bool = False, counted: bool = True) -> Draft:
        """A G-PDU with a ping in it."""
        draft = self.composer.about_tunnel(types.G_PDU, context)
        message, connection = as_gtp(draft.message), context.connection
        if "ping" in self.sessions.scope.needs:
            self.require_address(context)
        if counted:
            self.sessions.gtp.number_packet(message, context)
        if not self.ends_at_node:
            message.s = True  # relaying is where G-PDUs are usually numbered
        if ipv6 or (connection.ipv6 and not connection.ipv4):
            source, target = self.global_address(context), self.settings.ping6
        else:
            source, target = connection.ipv4 or NOBODY, self.settings.ping
        # With no host to ping, the packet is addressed to the mobile itself and leaves the node nowhere.
        destination, token = pack_address(target) if target else source, self.sessions.tester.ids.token()
        if context.leads_to_mobile:
            source, destination = destination, source
        message.payload = packets.ping(source, destination, token, udp_port=self.settings.udp_echo)
        return draft

    def global_address(self, context: Context) -> bytes:
        """The prefix is the advertised one: a mobile takes only the interface identifier from signalling."""
        connection = context.connection
        if not connection.prefix and (advertisement := self.advertisement(context)):
            connection.prefix = ip.advertised_prefix(advertisement)
        return (connection.prefix.ljust(8, b"\0") if connection.prefix else connection.ipv6[:8]) + connection.ipv6[8:]

    def advertisement(self, context: Context) -> ip.Packet | None:
        """The one that a Router Solicitation draws."""
        others = {other.teid for other in self.sessions.all_contexts if other.connection is not context.connection}

        def is_its_own(packet: Packet) -> bool:  # one that another connection gets unasked may come first
            return is_advertisement(packet) and packet.message.teid not in others - {context.teid}

        packet = self.port.await_reply(self._solicit_router(context), is_its_own)
        return ip.parse(packet.message.payload) if packet else None

    def can_ping(self, context: Context | None = None) -> bool:
        """Through this context, or else through a plain one."""
        prerequisites, settings = self.sessions.prerequisites, self.settings
        if not self.ends_at_node:
            return False
        if context is None or context.connection.ipv4:
            return bool(settings.ping) and prerequisites.trusts("delivery")
        return bool(settings.ping6 and context.connection.ipv6) and prerequisites.trusts("delivery6")

    def require_address(self, context: Context) -> None:
        if context.connection.is_left_to_dhcp and not context.connection.ipv6:
            raise NotTested(
                "the node leaves the mobile's address to DHCP: give a static one in --subscribers", Code.NEEDS_SETTING
            )

    def ping(self, context: Context, ipv6: bool = False) -> Exchange:
        if sent := self._ahead.pop((context, "IPv6 ping" if ipv6 else "ping"), None):
            return sent
        draft = self.user_packet(context, ipv6)
        draft.changes.append("with a ping to test the tunnel")
        return self.port.send(draft)

    @contextmanager
    def sent_ahead(self, contexts: list[Context]) -> Iterator[None]:
        """On a long path, the packets with which `check_every_family` begins leave for all contexts at once."""
        try:
            for context in [] if self.port.rtt.is_near else contexts:
                connection, is_dual = context.connection, context.connection.ipv4 and context.connection.ipv6
                if self.can_ping(context) and self.downlink_of(context):
                    self._ahead[context, "ping"] = self.ping(context)
                if is_dual and self.settings.ping6 and self.sessions.prerequisites.trusts("delivery6"):
                    if self.downlink_of(context, ipv6=True):
                        self._ahead[context, "IPv6 ping"] = self.ping(context, ipv6=True)
                elif (
                    connection.ipv6
                    and not self.settings.ping6
                    and self.sessions.prerequisites.is_proven("advertisement")
                ):
                    self._ahead[context, "solicitation"] = self._solicit_router(context)
            yield
        finally:
            self._ahead.clear()

    def expect_delivery(self, exchange: Exchange, context: Context) -> Packet:
        """The ping in a G-PDU must be answered, whole, down the context's tunnel."""
        packet = self.port.expect(exchange, is_ping, "the ping's reply in a G-PDU")
        self.expect_tunnel(exchange, packet, context)
        payload = packet.message.payload
        sent = reassembled(exchange.message.payload, (other.message.payload for other in self.port.log.exchanges))
        back = self._whole_reply(exchange, packet)
        if back is None:
            frames = exchange.frames()
            raise Violation("the whole reply", "only some inner fragments", exchange.description, frames, absent=True)
        if sent is None:
            return packet
        start = 8 if self.settings.udp_echo else 4
        if back.payload[start:] != sent.payload[start:]:
            raise violation(exchange, packet, "the ping's data, unchanged", "other data")
        if back.destination not in (sent.source, sent.destination):
            raise violation(exchange, packet, "a packet for the mobile", "one for another address")
        if ip.claimed_size(payload) is None or not (_is_summed(back) or self._host_sums_wrongly()):
            raise violation(exchange, packet, "the packet unharmed", "a wrong checksum inside")
        return packet

    def _whole_reply(self, ping: Exchange, first: Packet) -> ip.Packet | None:
        """Waits for its other inner fragments, if it has any."""

        def so_far() -> ip.Packet | None:
            later = (p for p in self.port.log.packets if p.frame.number > ping.frame.number and not p.frame.outbound)
            return reassembled(first.message.payload, (packet.message.payload for packet in later))

        self.port.lower.wait(self.port.rtt.full_wait, so_far)
        return so_far()

    def _host_sums_wrongly(self) -> bool:
        """Whether the reply to the plain ping had a wrong ICMP checksum too, which is the host's to fill in."""
        prerequisites, tester = self.sessions.prerequisites, self.sessions.tester
        if any(map(prerequisites.is_proving, ("delivery", "delivery6"))) and not tester.facts.ping_host_sums_wrongly:
            tester.facts = replace(tester.facts, ping_host_sums_wrongly=True)
            tester.notes.append("The replies to plain pings have a wrong ICMP checksum, so that was not checked.")
        return tester.facts.ping_host_sums_wrongly

    def expect_reaction(self, exchange: Exchange, context: Context) -> None:
        """To a packet that is no ping: an ICMP error, a reset or whatever else refers to it."""
        sent = ip.parse(exchange.message.payload)
        assert sent is not None
        reply = self.port.expect(exchange, reacts_to(sent), "the reply that it draws behind the plain header")
        self.expect_tunnel(exchange, reply, context)

    def expect_tunnel(self, exchange: Exchange, packet: Packet, context: Context) -> None:
        message, address = packet.message, packet.frame.destination[0]
        if (message.teid, address) != (context.teid, context.address):
            got = "a G-PDU with another TEID" if message.teid != context.teid else "a G-PDU to another address"
            detail = f"0x{message.teid:08X} to {address}, not 0x{context.teid:08X} to {context.address}"
            expected = "a G-PDU to the tunnel's address and TEID"
            raise violation(exchange, packet, expected, got, detail, message.span("TEID"))

    def downlink_of(self, context: Context, ipv6: bool = False) -> Context | None:
        """Where the reply to a ping up this context comes down. None where its TFTs may drop the one or the other."""
        host = self.settings.ping6 if ipv6 or not context.connection.ipv4 else self.settings.ping
        source = pack_address(host) if host else b""
        protocol = ip.UDP if self.settings.udp_echo else ip.ICMPV6 if len(source) == 16 else ip.ICMP
        reply, siblings = ip.Packet(source, b"", protocol, b""), self.sessions.of_connection(context) or [context]
        matches = [(f.precedence, other) for other in siblings for f in other.filters if f.matches_downlink(reply)]
        if matches:
            return context if min(matches, key=lambda match: match[0])[1] is context else None
        return next((other for other in siblings if not other.filters), None)

    def check_delivery(self, context: Context, ipv6: bool = False) -> bool:
        """False where no ping can show it."""
        prerequisites = self.sessions.prerequisites
        if "ping" in self.sessions.scope.needs:  # the scenario is about delivery, so the answer alone must not pass it
            self.require_address(context)
            prerequisites.require("delivery")
        can_ping = bool(self.settings.ping6) and prerequisites.trusts("delivery6") if ipv6 else self.can_ping(context)
        downlink = self.downlink_of(context, ipv6) if can_ping else None
        if downlink:
            self.eventually(lambda: self.expect_delivery(self.ping(context, ipv6), downlink))
        return downlink is not None

    def check_every_family(self, context: Context) -> bool:
        """With no IPv6 host to ping, a Router Advertisement shows where the downlink goes."""
        connection = context.connection
        is_seen = self.check_delivery(context)
        if connection.ipv4 and connection.ipv6:
            is_seen |= self.check_delivery(context, ipv6=True)
        if connection.ipv6 and not self.settings.ping6 and self.sessions.prerequisites.is_proven("advertisement"):
            seen: list[bool] = []
            self.eventually(lambda: seen.append(self._check_advertisement(context)))
            is_seen |= any(seen)
        return is_seen

    def _check_advertisement(self, context: Context) -> bool:
        """A router may limit how often it advertises, so only one on the wrong tunnel counts."""
        is_its_own = advertises(context.connection.prefix or context.connection.ipv6[:8])
        exchange = self._ahead.pop((context, "solicitation"), None) or self._solicit_router(context)
        self.port.lower.wait(self.port.rtt.reply_timeout(exchange.message.name), lambda: exchange.replies)
        if not exchange.replies:
            self.port.probes.probe_barrier_after(exchange)
        since = takewhile(lambda p: p.frame.number > exchange.frame.number, reversed(self.port.log.packets))
        packet = next(filter(is_its_own, reversed(list(since))), None)
        if packet and self.downlink_of(context, ipv6=True) is context:
            self.expect_tunnel(exchange, packet, context)
        return packet is not None

    def check_no_delivery(self, context: Context) -> None:
        if self.sessions.settings.safe and not context.active:  # a check that can do without this then does
            raise Unsafe("--safe sends nothing into a tunnel that has ended")
        others = (other for other in self.sessions.all_contexts if other.active and other is not context)
        is_reused = any(other.node_teid == context.node_teid for other in others)

        def delivered(packet: Packet) -> bool:
            return may_be_ping(packet) and (not is_reused or packet.message.teid == context.teid)

        if self.can_ping(context):
            expected = "no more delivery on the tunnel"
            self.eventually(lambda: self.port.expect_none(self.ping(context), delivered, expected))

    def eventually(self, check: Callable[[], object]) -> None:
        """A user plane may lag behind its signalling, so a wrong packet gets a second look."""
        port = self.port
        for is_last in (False, True):
            try:
                check()
                return
            except Violation as found:
                found.may_lag = not found.absent
                if found.absent or is_last:
                    raise
            timeout = port.rtt.reply_timeout(self.sessions.gtp.type_name(types.G_PDU))
            port.lower.wait(max(0.02, 2 * timeout, port.waits.for_silence))

    def _solicit_router(self, context: Context) -> Exchange:
        draft = self.composer.about_tunnel(types.G_PDU, context)
        draft.message.payload = packets.router_solicitation(link_local(context))
        draft.reply_label = downlink_label(context.teid)
        return self.port.send(draft)


def link_local(context: Context) -> str:
    return unpack_address(ip.LINK_LOCAL + context.connection.ipv6[8:].ljust(8, b"\1")) or ""


def _is_summed(reply: ip.Packet) -> bool:
    """A UDP checksum may have been left to a network card that the packet never met."""
    return reply.protocol == ip.UDP or reply.has_right_checksum
