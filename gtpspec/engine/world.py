"""One attempt at one scenario. Each role subclasses it to say how tunnels come about and which messages exist."""

from collections.abc import Callable
from contextlib import suppress

from gtpspec.catalogue.model import Scope
from gtpspec.codec import ip, types
from gtpspec.codec.transport import unpack_address
from gtpspec.craft.draft import Draft
from gtpspec.engine.bench import Bench
from gtpspec.engine.composer import Composer
from gtpspec.engine.contexts import Context
from gtpspec.engine.conversation import HURRIED, Patience, of_type
from gtpspec.engine.inner import is_ping
from gtpspec.engine.stops import Inconclusive, NodeLost, NotTested, Violation
from gtpspec.errors import NodeError
from gtpspec.peer.exchange import Arrival, Exchange


class World(Composer):
    expects_strangers = False

    def __init__(self, bench: Bench, scope: Scope, requirement: str = "", patience: Patience = HURRIED) -> None:
        super().__init__(bench, scope, requirement, patience)
        self.peer.on_request, self.peer.expects_strangers = self.on_request, self.expects_strangers

    # What a role fills in, besides `open`, `compose_request` and `response_ies`.

    def close(self, context: Context) -> bool:
        """Remove a tunnel; False if the node did not confirm it."""
        return True

    def check_carried_out(self) -> None:
        """Check the effect of the last request, which the node has accepted."""

    def can_see(self, context: Context) -> bool:
        """Whether `check_alive` has a means to tell."""
        return self.can_ping(context)

    def check_alive(self, context: Context) -> None:
        if not self.can_see(context):
            self.require("delivery")
            raise NotTested("needs a host to ping: set --ping")
        self.check_delivery(context)

    def check_gone(self, context: Context) -> None:
        self.check_no_delivery(context)

    def allocates_teids(self) -> bool:
        """Whether the node's data TEIDs are of its own choosing."""
        return True

    def discover(self, capability: str) -> bool | None:
        """Ask the node whether it has an optional feature; None if there is no way to ask."""
        return None

    def take_leave(self) -> None:
        """End what the whole run shares with the node."""

    # The node's own requests.

    def on_request(self, arrival: Arrival) -> None:
        if arrival.message.type != self.awaited:
            self.respond(self.response_to(arrival))

    def respond(self, draft: Draft) -> None:
        self.peer.send(self.peer.datagram(draft))
        if draft.on_sent:
            draft.on_sent(draft.message)

    def prompt(self, trigger: str, kind: int, context: Context, seconds: float = 0) -> Arrival:
        """Make the node send a message of type `kind`, which the scenario then answers or not."""
        if self._exchange and self._exchange.message.is_response:
            self.catch_up()  # a trigger could overtake our response
        connection = context.connection
        facts = {
            "imsi": connection.imsi,
            "nsapi": context.nsapi,
            "version": self.version,
            "apn": self.settings.apn,
            "peer": connection.address,
            "host": self.settings.host,
            "ue": unpack_address(connection.ipv4) or "",
            "ping": self.settings.ping,
        }
        self.awaited, self.peer.prompted = kind, True
        seen = len(self.peer.frames)

        def sent() -> Arrival | None:
            return next((a for a in self.peer.inbox if a.message.type == kind and a.frame.number > seen), None)

        try:
            self.bench.adapter.trigger(trigger, {name: str(value) for name, value in facts.items()})
        except NodeError as error:
            raise Inconclusive(f"the trigger '{trigger}' failed: {error}") from None
        self.peer.wait(seconds or self.settings.start_wait, lambda: sent() or self.bench.adapter.trouble())
        if arrival := sent():
            return arrival
        trouble = self.bench.adapter.trouble()
        raise Inconclusive(
            f"no {types.name(kind, self.version)} followed the trigger '{trigger}'" + f": {trouble}" * bool(trouble)
        )

    # Checks that several steps share.

    def expect_error_indication(self) -> Arrival:
        """A node may rate-limit or withhold these, so it is asked for a while, unless that has been in vain before."""
        bench = self.bench
        self.lean_on("error-indication")
        patience = (
            0 if bench.error_indications_withheld else self.settings.error_indication_wait or self.peer.pace.full_wait
        )
        bench.error_indications_withheld = True
        arrival = self.expect(self.exchange, of_type(types.ERROR_INDICATION), "Error Indication", patience)
        bench.error_indications_withheld = False
        return arrival

    def can_ping(self, context: Context) -> bool:
        if context.connection.ipv4:
            return bool(self.settings.ping) and self.trusts("delivery")
        return bool(self.settings.ping6 and context.connection.ipv6) and self.trusts("delivery6")

    def expect_delivery(self, exchange: Exchange, context: Context) -> Arrival:
        """The ping in a G-PDU must be answered, whole, down the context's tunnel."""
        arrival = self.expect(exchange, is_ping, "the ping's reply in a G-PDU")
        message, address = arrival.message, arrival.frame.destination[0]
        if (message.teid, address) != (context.teid, context.address):
            got = "a G-PDU with another TEID" if message.teid != context.teid else "a G-PDU to another address"
            detail = f"0x{message.teid:08X} to {address}, not 0x{context.teid:08X} to {context.address}"
            at = (4, 4) if message.version else (6, 2)
            raise self.violation(exchange, arrival, "a G-PDU to the tunnel's address and TEID", got, detail, at)
        sent, back = ip.parse(exchange.message.payload), ip.parse(message.payload)
        # A long reply may come as inner fragments, of which the first is enough.
        fragment = len(message.payload) > 20 and message.payload[0] >> 4 == 4 and message.payload[6] & 0x20
        if sent and back and back.payload[4:] != sent.payload[4 : len(back.payload) if fragment else None]:
            raise self.violation(exchange, arrival, "the ping's data, unchanged", "other data")
        return arrival

    def check_delivery(self, context: Context, downlink: Context | None = None) -> None:
        if "ping" in self.scope.needs:  # the scenario is about delivery, so the answer alone must not pass it
            self.require("delivery")
        if self.can_ping(context):
            self.eventually(lambda: self.expect_delivery(self.ping(context), downlink or context))

    def ping(self, context: Context) -> Exchange:
        draft = self.user_packet(context)
        draft.changes.append("with a ping to test the tunnel")
        return self.send(draft)

    def check_no_delivery(self, context: Context) -> None:
        reused = any(
            other.active and other is not context and other.node_teid == context.node_teid for other in self.contexts
        )

        def delivered(arrival: Arrival) -> bool:
            return is_ping(arrival) and (not reused or arrival.message.teid == context.teid)

        if self.can_ping(context):
            self.eventually(lambda: self.expect_none(self.ping(context), delivered, "no more delivery on the tunnel"))

    def eventually(self, check: Callable[[], object]) -> None:
        """A user plane may lag behind its signalling, so a wrong packet gets a second look."""
        for is_last in (False, True):
            try:
                check()
                return
            except Violation as violation:
                violation.may_lag = not violation.absent
                if violation.absent or is_last:
                    raise
            self.peer.wait(max(0.02, 2 * self.peer.pace.grace(types.G_PDU), self.patience.for_silence))

    def restart_node(self) -> None:
        self.peer.prompted = True
        try:
            self.bench.adapter.restart()
        except NodeError as error:
            raise Inconclusive(f"the restart failed: {error}") from None
        for context in self.contexts:
            context.active = False
        self.meet_new_node()

    def meet_new_node(self) -> None:
        self.bench.association = self.bench.node_counter = self.peer.node_counter = None
        if not self.find_fences(self.settings.start_wait):
            raise NodeLost

    def clean_up(self) -> None:
        """Delete every context made."""
        self.awaited = None
        for context in self.contexts:
            if context.active:
                with suppress(Violation, Inconclusive):
                    context.active = not self.close(context) and context.active
        if self.peer.prompted and self.bench.adapter.reset():
            self.meet_new_node()
