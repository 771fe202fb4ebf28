"""One attempt at one scenario. Each role subclasses it to say how tunnels come about and which messages exist."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from ipaddress import ip_address

from gtpspec.capture.frame import Frame
from gtpspec.catalogue.model import Scope
from gtpspec.codec import elements, extensions, ip, types
from gtpspec.codec.message import IE, Extension, Message, in_order, number_ie, v0_message
from gtpspec.codec.transport import USER, V0, family, pack_address, unpack_address
from gtpspec.craft import packets
from gtpspec.craft.draft import Draft
from gtpspec.engine.bench import Bench
from gtpspec.engine.contexts import Connection, Context, Wish
from gtpspec.engine.conversation import HURRIED, Conversation, Patience, of_type
from gtpspec.engine.stops import Inconclusive, NodeLost, NotTested, StepError, Violation
from gtpspec.errors import NodeError
from gtpspec.peer.exchange import Arrival, Exchange

ORDINALS = ("first", "second", "third")
NOBODY = pack_address("192.0.2.255")  # inner addresses of packets that no node should deliver


class World(Conversation):
    expects_strangers = False

    def __init__(self, bench: Bench, scope: Scope, requirement: str = "", patience: Patience = HURRIED) -> None:
        super().__init__(bench, patience)
        self.scope, self.version, self.requirement = scope, scope.version, requirement
        self.first_frame = len(self.peer.frames)
        self.steps_done = 0
        self.batch: list[Exchange] = []  # requests that were sent at once
        self.contexts: list[Context] = []
        self.used: set[str] = set()  # the basics that this attempt leaned on
        self.earlier_answers: list[Arrival] = []
        self.awaited: int | None = None  # the type of request that the scenario will answer itself
        self.subject: Context | None = None  # what the draft is about
        self._draft: Draft | None = None
        self._exchange: Exchange | None = None
        self._answer: Arrival | None = None
        self._request: Arrival | None = None
        self.peer.on_request, self.peer.expects_strangers = self.on_request, self.expects_strangers

    # What steps hand on to each other.

    @property
    def draft(self) -> Draft:
        if self._draft is None:
            raise StepError("no message has been named yet")
        return self._draft

    @draft.setter
    def draft(self, draft: Draft) -> None:
        self._draft = draft

    @property
    def exchange(self) -> Exchange:
        if self._exchange is None:
            raise StepError("nothing has been sent yet")
        return self._exchange

    @exchange.setter
    def exchange(self, exchange: Exchange) -> None:
        self.earlier_answers += [self._answer] if self._answer else []
        self._exchange, self._answer = exchange, None

    @property
    def answer(self) -> Arrival:
        """What the last check found, or else the response to the last stimulus."""
        if self._answer is None:
            self._answer = self.response(self.exchange)
        return self._answer

    @answer.setter
    def answer(self, arrival: Arrival) -> None:
        self._answer = arrival

    @property
    def request(self) -> Arrival:
        """The node's own request."""
        if self._request is None:
            raise StepError("the node has not been told to send a request")
        return self._request

    @request.setter
    def request(self, arrival: Arrival) -> None:
        self._request = arrival

    def last_sent(self) -> str:
        return self._exchange.description if self._exchange else ""

    def last_frames(self) -> list[Frame]:
        return self._exchange.frames() if self._exchange else []

    def pending_request(self, response_type: int) -> Arrival | None:
        return self._request if self._request and self._request.message.response_type == response_type else None

    def context(self, ordinal: str | None = None) -> Context:
        """The first context is opened when a step needs one."""
        if not self.contexts and ordinal in (None, "first"):
            self.open(Wish())
        index = -1 if ordinal == "new" else ORDINALS.index(ordinal or "first")
        if index >= len(self.contexts):
            raise StepError(f"there is no {ordinal} context")
        return self.contexts[index]

    def basic(self, name: str) -> str:
        return name if self.version else f"v0-{name}"

    def lean_on(self, name: str) -> None:
        self.used.add(self.basic(name))

    def trusts(self, name: str) -> bool:
        return self.bench.basics.get(self.basic(name)) == "" or self.scope.proves == self.basic(name)

    def require(self, name: str) -> None:
        if problem := self.bench.basics.get(self.basic(name)):
            raise Inconclusive(problem)

    # What a role fills in.

    def open(self, wish: Wish) -> Context:
        raise NotTested("this role has no tunnels")

    def close(self, context: Context) -> bool:
        """Remove a tunnel; False if the node did not confirm it."""
        return True

    def compose_request(self, kind: int, whom: str | None) -> Draft:
        raise StepError(f"a {self.settings.role} is not sent a {types.name(kind, self.version)}")

    def response_ies(self, request: Message) -> list[IE]:
        return [number_ie(elements.CAUSE, 128)]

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

    def discover(self, capability: str) -> bool | None:
        """Ask the node whether it has an optional feature; None if there is no way to ask."""
        return None

    def take_leave(self) -> None:
        """End what the whole run shares with the node."""

    # Composing.

    def new_draft(self, kind: int, plane: int, ies: Iterable[IE] = (), teid: int = 0) -> Draft:
        seq, ordered = self.ids.seq(), in_order(ies)
        message = v0_message(kind, teid, seq, ordered) if plane == V0 else Message(kind, teid, seq, ordered)
        return Draft(message, plane, self.settings.local, self.settings.host)

    def signalling(self, kind: int, context: Context, ies: Iterable[IE]) -> Draft:
        connection = context.connection
        draft = self.new_draft(kind, connection.plane, ies, connection.node_teid)
        draft.local, draft.remote, draft.message.tid = connection.address, connection.node_address, context.tid
        return draft

    def blank_context(self, known_to_node: bool = False) -> Context:
        """Fresh identifiers. Unless the node is to hand out its own, it gets ones that it has never seen."""
        local, host, teid = self.settings.local, self.settings.host, self.ids.teid
        theirs = (0, 0) if known_to_node else (teid(self.version), teid(self.version))
        connection = Connection(self.ids.imsi(), self.version, teid(self.version), theirs[0], local, host)
        return Context(connection, 5, teid(self.version), theirs[1], local, host)

    def whose(self, whom: str | None) -> Context:
        self.subject = self.blank_context() if whom == "unknown" else self.context(None if whom == "active" else whom)
        return self.subject

    def compose(self, kind: int, plane: int, whom: str | None) -> Draft:
        """A valid message. `whom` is 'unknown', 'active' or an ordinal."""
        self.subject = None
        if kind == types.ECHO:
            self.lean_on("echo-u" if plane == USER else "echo")
            return self.new_draft(kind, plane)
        if kind == types.G_PDU:
            return self.user_packet(self.whose(whom))
        if kind in (types.ERROR_INDICATION, types.END_MARKER, types.TUNNEL_STATUS):
            return self.about_tunnel(kind, self.whose(whom))
        if kind == types.SUPPORTED_EXTENSIONS:
            return self.new_draft(kind, plane, [IE(elements.EXTENSION_LIST, b"\x01\xc0")])
        if kind in types.REQUEST_OF[self.version] and (request := self.pending_request(kind)):
            return self.response_to(request)
        if kind == types.ECHO_RESPONSE:
            return self.new_draft(kind, plane, [self.recovery(plane)])
        if kind in types.REQUEST_OF[self.version] or kind == types.SGSN_CONTEXT_ACKNOWLEDGE:
            return self.signalling(kind, self.whose(whom or "unknown"), [number_ie(elements.CAUSE, 128)])
        if kind == types.VERSION_NOT_SUPPORTED:
            return self.new_draft(kind, plane)
        return self.compose_request(kind, whom)

    def about_tunnel(self, kind: int, context: Context) -> Draft:
        draft = self.new_draft(kind, context.plane, teid=context.node_teid)
        draft.local, draft.remote, draft.message.tid = context.address, context.node_address, context.tid
        if kind == types.ERROR_INDICATION and context.version:
            draft.message.teid = 0
            draft.message.ies = [number_ie(elements.TEID_DATA, context.teid), address_ie(context.address)]
        elif context.version:
            draft.message.s, draft.message.seq = False, 0
        if kind == types.G_PDU and context.qfi is not None:  # 29.281 5.2.2.7: every G-PDU on N3 has the container
            container = extensions.session_container(extensions.UPLINK, context.qfi)
            draft.message.extensions = [Extension(extensions.PDU_SESSION_CONTAINER, container)]
        if kind == types.TUNNEL_STATUS:
            draft.message.ies = [IE(230, b"\0")]
        return draft

    def user_packet(self, context: Context, ipv6: bool = False, counted: bool = True) -> Draft:
        """A G-PDU with a ping in it."""
        draft = self.about_tunnel(types.G_PDU, context)
        if context.version == 0 and counted:
            draft.message.seq, context.packets_sent = context.packets_sent, context.packets_sent + 1
        draft.token = self.ids.token()
        connection = context.connection
        if ipv6 or (connection.ipv6 and not connection.ipv4):
            source = self.global_address(context)
            target = pack_address(self.settings.ping6) if self.settings.ping6 else source
        else:
            # With no host to ping, the packet is addressed to the mobile itself and leaves the node nowhere.
            source = connection.ipv4 or NOBODY
            target = pack_address(self.settings.ping) if self.settings.ping else source
        draft.message.payload = packets.ping(source, target, draft.token)
        return draft

    def global_address(self, context: Context) -> bytes:
        """The prefix is the advertised one: a mobile takes only the interface identifier from signalling."""
        connection = context.connection
        if not connection.prefix and (arrival := self.await_reply(self.solicit_router(context), is_advertisement)):
            advertised = ip.advertised_options(ip.parse(arrival.message.payload) or ip.Packet(b"", b"", 0, b""))
            connection.prefix = advertised.get(ip.PREFIX_OPTION, [b""])[0][16:24]
        return (connection.prefix.ljust(8, b"\0") if connection.prefix else connection.ipv6[:8]) + connection.ipv6[8:]

    def solicit_router(self, context: Context) -> Exchange:
        draft = self.about_tunnel(types.G_PDU, context)
        draft.message.payload = packets.router_solicitation(link_local(context))
        return self.send(draft)

    def recovery(self, plane: int = 0) -> IE:
        return number_ie(elements.RECOVERY, 0 if plane == USER else self.bench.restart_counter)

    def signalled_address(self, octets: bytes | None, fallback: str) -> str:
        """An address that the node names, if packets can go there."""
        address = unpack_address(octets)
        if address is None or family(address) != family(fallback):
            return fallback
        parsed = ip_address(address)
        if parsed.is_unspecified or parsed.is_multicast or parsed.is_loopback != ip_address(fallback).is_loopback:
            return fallback
        self.peer.node_addresses.add(address)
        return address

    # The node's own requests.

    def on_request(self, arrival: Arrival) -> None:
        if arrival.message.type != self.awaited:
            self.respond(self.response_to(arrival))

    def respond(self, draft: Draft) -> None:
        self.peer.send(self.peer.datagram(draft))
        if draft.on_sent:
            draft.on_sent(draft.message)

    def response_to(self, arrival: Arrival) -> Draft:
        frame, request = arrival
        ports = (frame.destination[1], frame.source[1])
        plane = V0 if request.version == 0 else USER if USER in ports else self.bench.planes[0]
        ies = [self.recovery(plane)] if request.type == types.ECHO else self.response_ies(request)
        draft = self.new_draft(request.response_type or 0, plane, ies)
        draft.message.seq, draft.message.tid = request.seq, request.tid
        draft.source, (draft.remote, draft.remote_port) = frame.destination, frame.source
        context = self.addressed_context(request)
        if request.type != types.ECHO:
            known = context.connection.node_teid if context else 0
            draft.message.teid = request.number(elements.TEID_CONTROL) or known
        if context is None and request.type in (types.UPDATE, types.DELETE):
            draft.message.teid, draft.message.ies = 0, [number_ie(elements.CAUSE, 192)]
        elif context and request.type == types.DELETE:
            draft.on_sent = lambda response: self.note_deleted(context, request, response)
        return draft

    def addressed_context(self, request: Message) -> Context | None:
        for context in self.contexts:
            named = context.tid == request.tid if request.version == 0 else context.connection.teid == request.teid
            if named and request.nsapi() in (context.nsapi, None):
                return context
        return None

    def note_deleted(self, context: Context, request: Message, response: Message) -> None:
        if response.accepted:
            whole = request.version == 0 or request.flag(elements.TEARDOWN, 1)
            for other in self.contexts:
                if other is context or (whole and other.connection is context.connection):
                    other.active = False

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

    def response(self, exchange: Exchange, expected: str = "") -> Arrival:
        kind = exchange.message.response_type
        if kind is None:
            raise StepError(f"{exchange.message.name} has no response")
        return self.expect(exchange, of_type(kind), expected or types.name(kind, exchange.message.layout))

    def blame(
        self, arrival: Arrival, expected: str, got: str, detail: str = "", at: tuple[int, int] | None = None
    ) -> Violation:
        """A violation in a packet of the node's, shown with the last stimulus."""
        return self.violation(self._exchange, arrival, expected, got, detail, at)

    def frames_of(self, messages: Iterable[Message | None]) -> list[Frame]:
        """The exchanges that drew these replies."""
        wanted = [id(message) for message in messages]
        drawn = (e for e in self.peer.pairing.current if any(id(reply.message) in wanted for reply in e.replies))
        return [frame for exchange in drawn for frame in exchange.frames()] or self.peer.frames[-4:]

    def awaiting_answer(self) -> Arrival:
        """The node's message that it will repeat: its own request, or an SGSN Context Response."""
        return self._request or self.answer

    def catch_up(self) -> None:
        """Let the node finish with a stimulus that has drawn nothing yet, and with any request of its own."""
        if (
            self._exchange
            and not self._exchange.replies
            and not any(w.exchange is self._exchange for w in self.watches)
        ):
            self.let_it_work(self._exchange)
        elif self.peer.inbox or not self._exchange:
            self.fence(self.bench.planes[0])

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
        try:
            check()
        except Violation as violation:
            if violation.absent:
                raise
            self.peer.wait(max(0.02, 2 * self.peer.pace.grace(types.G_PDU), self.patience.for_silence))
            check()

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


def address_ie(address: str) -> IE:
    return IE(elements.GSN_ADDRESS, pack_address(address))


def link_local(context: Context) -> str:
    return unpack_address(ip.LINK_LOCAL + context.connection.ipv6[8:].ljust(8, b"\1")) or ""


def _inner(arrival: Arrival) -> ip.Packet | None:
    return ip.parse(arrival.message.payload) if arrival.message.type == types.G_PDU else None


def is_ping(arrival: Arrival) -> bool:
    """An echo request or reply, as opposed to an ICMP error that quotes one."""
    packet = _inner(arrival)
    if packet is None or packet.icmp_type is None:
        return False
    return packet.icmp_type in (ip.ECHO_REPLY[packet.protocol], ip.ECHO_REQUEST[packet.protocol])


def is_advertisement(arrival: Arrival) -> bool:
    packet = _inner(arrival)
    return packet is not None and packet.protocol == ip.ICMPV6 and packet.icmp_type == ip.ROUTER_ADVERTISEMENT
