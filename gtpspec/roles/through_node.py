"""User packets through an SGW or an intermediate UPF. The tester answers its own pings from the anchor's side."""

from collections.abc import Callable
from dataclasses import replace

from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.shared import ip, packets
from gtpspec.protocols.shared.inner import has_token, is_as_sent, is_ping
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.traffic import Traffic
from gtpspec.tester.port import violation


class ThroughNode(Traffic):
    """Traffic that is watched on both sides of the node."""

    def __init__(
        self,
        sessions: Sessions,
        composer: Composer,
        far_end: Callable[[Context], Context],
        attach: Callable[[Context], None] = lambda context: None,
    ) -> None:
        super().__init__(sessions, composer)
        self._far_end, self._attach = far_end, attach
        self._downward: set[tuple[str, str, int]] = set()  # the ends that downlink packets are sent between

    def user_packet(self, context: Context, ipv6: bool = False, counted: bool = True) -> Draft:
        self._attach(context)
        return super().user_packet(context, ipv6, counted)

    def global_address(self, context: Context) -> bytes:
        return context.connection.ipv6

    def downlink_of(self, context: Context, ipv6: bool = False) -> Context | None:
        return context

    def turned_round(self, draft: Draft, context: Context) -> Draft:
        end = self._far_end(context)
        draft.message.teid = end.node_teid
        if container := draft.message.extension(extensions.PDU_SESSION_CONTAINER):
            container.content = extensions.session_container(extensions.DOWNLINK, context.qfi or 0)
        if sent := ip.parse(draft.message.payload):
            draft.message.payload = sent._replace(source=sent.destination, destination=sent.source).encode()
        self._downward.add((end.address, end.node_address, end.node_teid))
        return replace(draft, local=end.address, remote=end.node_address, port="well-known")

    def forwarded(self, stimulus: Exchange, context: Context) -> Packet:
        sent, (source, destination, _) = stimulus.message, stimulus.datagram

        def is_it(packet: Packet) -> bool:
            is_same = packet.message.type == types.G_PDU and is_as_sent(packet.message.payload, sent.payload)
            return is_same or (has_token(stimulus) and is_ping(packet))

        packet = self.port.expect(stimulus, is_it, "the G-PDU on the other side")
        is_downward = (source[0], destination[0], sent.teid) in self._downward
        self.expect_tunnel(stimulus, packet, context if is_downward else self._far_end(context))
        if not is_as_sent(packet.message.payload, sent.payload):
            raise violation(stimulus, packet, "the T-PDU unchanged", "another T-PDU")
        return packet

    def expect_delivery(self, exchange: Exchange, context: Context) -> Packet:
        """It has to come out at the anchor, and a reply of its size on the mobile's side."""
        packet = self.forwarded(exchange, context)
        sent = ip.parse(exchange.message.payload)
        if (
            sent is None
            or (exchange.datagram.source[0], exchange.datagram.destination[0], exchange.message.teid) in self._downward
        ):
            return packet
        draft, token = self.composer.about_tunnel(types.G_PDU, context), self.sessions.tester.ids.token()
        draft.message.payload = packets.ping(sent.source, sent.destination, token, len(exchange.message.payload))
        draft.changes.append("with the reply, going down")
        return self.forwarded(self.port.send(self.turned_round(draft, context)), context)

    def expect_reaction(self, exchange: Exchange, context: Context) -> None:
        self.expect_delivery(exchange, context)
