"""Towards an SGSN the tester plays a GGSN, or another SGSN."""

from contextlib import suppress

from gtpspec.catalogue import needs
from gtpspec.codec import causes, elements, samples, types, values
from gtpspec.codec.message import IE, Message, number_ie
from gtpspec.codec.transport import unpack_address
from gtpspec.craft.draft import Draft
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.conversation import of_type
from gtpspec.engine.stops import Inconclusive, NotTested, Violation
from gtpspec.peer.exchange import Arrival
from gtpspec.roles.gsn import GsnWorld


class SgsnWorld(GsnWorld):
    def compose(self, kind: int, plane: int, whom: str | None) -> Draft:
        if kind == types.SGSN_CONTEXT_ACKNOWLEDGE and whom is None:
            response = self.answer
            self.request = response  # 7.6 treats it like a request
            draft = self.new_draft(
                kind, plane, [number_ie(elements.CAUSE, causes.SYSTEM_FAILURE)]
            )  # leaves the mobile where it is
            draft.message.seq, draft.message.teid = (
                response.message.seq,
                response.message.number(elements.TEID_CONTROL) or 0,
            )
            return draft
        return super().compose(kind, plane, whom)

    def compose_request(self, kind: int, whom: str | None) -> Draft:
        if kind == types.UPDATE:
            self.lean_on("unknown-update" if whom == "unknown" else "update")
            context = self.whose(whom)
            ies = [IE(elements.IMSI, values.tbcd(context.connection.imsi, 8)), IE(elements.QOS, samples.QOS)]
            return self.signalling(kind, context, [*ies, number_ie(elements.NSAPI, context.nsapi)])
        if kind == types.CREATE:
            context = self.blank_context(known_to_node=True)
            ies = samples.primary_ies(context.connection.imsi, self.settings.apn, values.IPV4, self.version)
            nsapi = [number_ie(elements.NSAPI, context.nsapi)] if self.version else []
            return self.signalling(kind, context, [*ies, *self.tunnel_ies(context), *nsapi])
        return super().compose_request(kind, whom)

    def activate(self) -> Arrival:
        """Have the node send a Create. Its context is ours from then on, though not yet active."""
        if "activate" not in self.bench.adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER["activate"])
        self.require("activate")
        context = self.blank_context(known_to_node=True)
        context.connection.ipv4 = self.bench.ue_address()
        arrival = self.prompt("activate", types.CREATE, context)
        request = arrival.message
        context.connection.imsi = request.imsi or context.connection.imsi
        context.nsapi, context.created = request.nsapi() or 0, request
        self.learn(context, request)
        self.contexts.append(context)
        return arrival

    def open(self, wish: Wish) -> Context:
        response = self.response_to(self.activate())
        self.let_it_work(self.send(response))
        return self.contexts[-1]

    def created_by(self, request: Message) -> Context | None:
        return next((context for context in self.contexts if context.created == request), None)

    def response_to(self, arrival: Arrival) -> Draft:
        draft, request = super().response_to(arrival), arrival.message
        context = self.created_by(request) if request.type == types.CREATE else self.addressed_context(request)
        if context and request.type in (types.CREATE, types.UPDATE):
            noted: list[Message] = []

            def note(response: Message) -> None:
                if response.accepted and response.seq == request.seq and not noted:
                    noted.append(response)
                    context.active = True
                    context.teid = response.number(elements.TEID_DATA) or 0
                    context.connection.teid = response.number(elements.TEID_CONTROL) or context.connection.teid
                    control, user = (unpack_address(response.value(elements.GSN_ADDRESS, copy)) for copy in (0, 1))
                    context.connection.address, context.address = control or context.address, user or context.address
                    self.learn(context, request)

            draft.on_sent = note
        return draft

    def response_ies(self, request: Message) -> list[IE]:
        context = self.created_by(request) if request.type == types.CREATE else self.addressed_context(request)
        if request.type not in (types.CREATE, types.UPDATE):
            return super().response_ies(request)
        return self.acceptance(context, request.type) if context else [number_ie(elements.CAUSE, causes.NO_RESOURCES)]

    def check_carried_out(self) -> None:
        if self.exchange.message.type == types.DELETE and self.subject:
            with suppress(NotTested):
                self.check_gone(self.subject)

    def can_see(self, context: Context) -> bool:
        return self.trusts("uplink")

    def check_alive(self, context: Context) -> None:
        """Uplink data must take the tunnel that the tester announced."""
        if "uplink" not in self.bench.adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER["uplink"])
        self.require("uplink")
        self.fence(context.connection.plane)
        expected = "uplink data to the tunnel's address and TEID"
        wait = self.peer.pace.full_wait if self.bench.basics.get(self.basic("uplink")) == "" else 0
        try:
            frame, message = self.prompt("uplink", types.G_PDU, context, wait)
        except Inconclusive:
            if not wait:
                raise
            raise Violation(expected, "no uplink data", self.last_sent(), self.peer.frames[-6:], absent=True) from None
        if (message.teid, frame.destination[0], message.tid) != (context.teid, context.address, context.tid):
            detail = f"0x{message.teid:08X} to {frame.destination[0]}, not 0x{context.teid:08X} to {context.address}"
            raise Violation(
                expected, "a G-PDU for another tunnel", self.last_sent(), [frame], detail, (frame.number, 4, 4)
            )

    def check_gone(self, context: Context) -> None:
        self.fence(context.connection.plane)
        if not self.trusts("unknown-context"):
            raise NotTested("the node does not refuse a Delete for an unknown context, so nothing shows one gone")
        self.check_deleted(context)

    def discover(self, capability: str) -> bool | None:
        if capability != "location-management":
            return None
        exchange = self.send(self.compose_request(types.SEND_ROUTEING, None))
        arrival = self.await_reply(exchange, of_type(types.SEND_ROUTEING + 1))
        return arrival is not None and arrival.message.cause != causes.NOT_SUPPORTED
