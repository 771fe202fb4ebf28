"""Around a relay the tester plays both sides: the SGSN at `local` and the GGSN at `second-local`."""

from dataclasses import replace

from gtpspec.codec import elements, types
from gtpspec.codec.message import IE, Message
from gtpspec.craft.draft import Draft
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.stops import Inconclusive, NotTested
from gtpspec.peer.exchange import Arrival
from gtpspec.roles.ggsn import GgsnWorld


class RelayWorld(GgsnWorld):
    far_end: Context | None = None  # the same tunnel, as the GGSN side sees it
    expects_strangers = True

    def open(self, wish: Wish) -> Context:
        if not self.settings.second_local:
            raise NotTested("needs the relay's far side: set --second-local")
        return super().open(wish)

    def on_request(self, arrival: Arrival) -> None:
        frame, request = arrival
        if request.type == types.CREATE and (self.far_end is None or self.far_end.created != request):
            far = self.far_end = self.blank_context()
            far.address = far.connection.address = frame.destination[0]
            far.node_address = far.connection.node_address = frame.source[0]
            far.connection.ipv4, far.created = self.bench.ue_address(), request
            self.learn(far, request)
        super().on_request(arrival)

    def addressed_context(self, request: Message) -> Context | None:
        return self.far_end

    def response_ies(self, request: Message) -> list[IE]:
        if request.type == types.CREATE and self.far_end:
            return self.acceptance(self.far_end, request.type)
        return super().response_ies(request)

    def user_packet(self, context: Context, ipv6: bool = False, counted: bool = True) -> Draft:
        draft = super().user_packet(context, ipv6, counted)
        draft.message.s = True  # relaying is where G-PDUs are usually numbered
        return draft

    def turned_round(self, draft: Draft) -> Draft:
        """The same G-PDU, sent from the GGSN side."""
        if self.far_end is None:
            raise Inconclusive("the Create was accepted without reaching the far side")
        draft.message.teid = self.far_end.node_teid
        return replace(draft, local=self.far_end.address, remote=self.far_end.node_address, port="well-known")

    def forwarded(self) -> Arrival:
        """The last stimulus as it came out on the other side."""
        exchange = self.exchange
        if exchange.message.type != types.G_PDU:
            self.response(exchange)
            imsi = exchange.message.value(elements.IMSI)
            onward = [
                a
                for a in self.peer.inbox
                if a.message.type == exchange.message.type and a.message.value(elements.IMSI) == imsi
            ]
            if not onward:
                raise self.violation(
                    exchange, self.answer, "the request on the far side", self.answer.message.summary()
                )
            return onward[0]
        arrival = self.expect(exchange, lambda a: a.message.type == types.G_PDU, "the G-PDU on the other side")
        upward = exchange.datagram.source[0] == self.settings.local
        end = self.far_end if upward else self.context()
        if end is None or (arrival.message.teid, arrival.frame.destination[0]) != (end.teid, end.address):
            raise self.violation(exchange, arrival, "the next hop's address and TEID", "another tunnel", at=(4, 4))
        if arrival.message.payload != exchange.message.payload:
            raise self.violation(exchange, arrival, "the T-PDU unchanged", "another T-PDU")
        return arrival

    def can_ping(self, context: Context) -> bool:
        return False

    def discover(self, capability: str) -> bool | None:
        return None
