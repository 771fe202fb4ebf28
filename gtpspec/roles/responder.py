"""Makes the node send requests of its own, and answers them."""

from collections.abc import Iterable, Mapping

from gtpspec.core.addresses import unpack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Exchange, Link, Packet
from gtpspec.core.message import IE, Message, MessageClass
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.shared import ip
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.sessions import Sessions

EXPECTED_COPIES = 10  # of a request that is withheld, which are no flood


class Responder:
    """Fires the adapter's triggers, and composes the responses to the node's requests."""

    def __init__(self, sessions: Sessions, composer: Composer) -> None:
        self.sessions, self.composer, self.port = sessions, composer, sessions.port
        self.awaited: int | None = None  # the type of request that the scenario will answer itself
        self._withheld: dict[bytes, list[float]] = {}  # when each such request has come
        self._first_frame = len(self.port.lower.frames) + 1

    def prompt(self, trigger: str, kind: int, context: Context, seconds: float = 0) -> Packet:
        """Make the node send a message of type `kind`, which the scenario then answers or not."""
        sessions, port, adapter = self.sessions, self.port, self.sessions.tester.adapter
        sessions.prerequisites.require("inbound")
        last = next((exchange for exchange in reversed(port.log.exchanges) if not exchange.is_probe), None)
        if last and isinstance(last.message, GtpMessage) and last.message.is_response:
            port.await_idle(last)  # a trigger could overtake our response
        self.awaited = kind
        seen = len(port.lower.frames)

        def sent() -> Packet | None:
            # Uplink data may have been taken for the reply to a packet that needs none.
            uplink = (p for p in port.log.packets if not p.frame.outbound and p.message.type == types.G_PDU)
            of_kind = uplink if kind == types.G_PDU else self.unasked(kind)
            new = (p for p in of_kind if p.frame.number > seen and p.frame.data not in self._withheld)
            wanted = (packet for packet in new if not self.is_about_unasked_context(packet.message))
            return next((packet for packet in wanted if not self._is_another_mobiles(packet, context)), None)

        def trouble() -> str | None:
            return adapter.trouble() or adapter.trigger_failure()

        self.fire(trigger, self.facts(context))
        port.lower.wait(seconds or sessions.settings.start_wait, lambda: sent() or trouble())
        if packet := sent():
            return packet
        reason = f"no {sessions.gtp.type_name(kind)} followed the trigger '{trigger}'"
        if why := trouble():
            reason += f": {why}"
        raise Inconclusive(reason)

    def fire(self, trigger: str, facts: Mapping[str, str]) -> None:
        self.port.log.prompted = True
        try:
            self.sessions.tester.adapter.trigger(trigger, facts)
        except NodeError as error:
            raise Inconclusive(f"the trigger '{trigger}' failed: {error}") from None

    def _is_another_mobiles(self, packet: Packet, context: Context) -> bool:
        """A mobile may keep sending once it has been told to."""
        inner = ip.parse(packet.message.payload)
        others = (
            other.connection for other in self.sessions.all_contexts if other.connection is not context.connection
        )
        return inner is not None and any(inner.source == connection.ipv4 for connection in others)

    def unasked(self, kind: int) -> list[Packet]:
        """Messages of this type that the node has sent of its own accord."""
        of_kind = (p for p in self.port.log.unasked if isinstance(p.message, GtpMessage) and p.message.type == kind)
        return [packet for packet in of_kind if not self._is_left_over(packet)]

    def _is_left_over(self, packet: Packet) -> bool:
        """A repeat of a request that the node first sent before this attempt, which our response has not reached."""
        if packet.message.message_class is not MessageClass.REQUEST or self.sessions.tester.adapter.is_transient:
            return False  # a process that is started anew may well send the same octets
        return packet.opens is not None and packet.opens.frame.number < self._first_frame

    def addressed_context(self, request: Message) -> Context | None:
        """An identifier that has been given again names the context that is active."""
        named = [context for context in self.sessions.all_contexts if self.sessions.gtp.names(as_gtp(request), context)]
        return next((context for context in named if context.active), next(iter(named), None))

    def withhold(self, request: Packet) -> list[float]:
        """Leave this one unanswered, and answer others of its type. Returns a list that gets the time of each copy."""
        self.awaited = None
        self.port.log.unasked_count -= EXPECTED_COPIES
        return self._withheld.setdefault(request.frame.data, [request.frame.time])

    def intercepts(self, request: Packet) -> bool:
        """Deal with a request that is not to get the role's usual response. False for any other."""
        if given := self._response_of_a_step(request):
            draft = Draft(given.message, given.plane, request.frame.destination[0], request.frame.source[0])
            draft.source, draft.remote_port = given.datagram.source, given.datagram.destination[1]
            draft.raw = given.datagram.data
            self.port.lower.respond(draft)
            return True
        if arrivals := self._withheld.get(request.frame.data):
            arrivals.append(request.frame.time)
            return True
        return self._has_overtaken_a_response(request.message)

    def _response_of_a_step(self, request: Packet) -> Exchange | None:
        """A retransmission has to get the same response (7.6 of either version)."""
        if request.opens is None or self.sessions.tester.adapter.is_transient:
            return None
        sent = (reply.opens for reply in reversed(request.opens.responses) if reply.link is Link.EXACT)
        return next((exchange for exchange in sent if exchange and exchange.log is self.port.log), None)

    def _has_overtaken_a_response(self, request: Message) -> bool:
        """The one that makes its TEID valid. A refusal could end the session, so it is left for the node to repeat."""
        if request.is_path_check or not request.teid or self.addressed_context(request):
            return False
        pending = (sent for sent in self.port.log.exchanges if not sent.is_spent and not sent.responses)
        return any(_may_give(sent.message, request.teid) for sent in pending)

    def is_about_unasked_context(self, request: Message) -> bool:
        return bool(request.response_type) and self.addressed_context(request) in self.sessions.unasked

    def response(self, packet: Packet, context: Context | None, ies: Iterable[IE] | None = None) -> Draft:
        """By default a bare acceptance, or the refusal that an unknown context gets."""
        frame, request, plane = packet.frame, as_gtp(packet.message), packet.protocol
        assert isinstance(plane, GtpProtocol)
        teid = request.number(elements.TEID_CONTROL) or (context.connection.node_teid if context else 0)
        if request.type == types.ECHO:
            teid, ies = 0, [self.composer.recovery(plane)]
        elif context is None and request.type in (types.UPDATE, types.DELETE):
            teid, ies = 0, [self.composer.number_ie(elements.CAUSE, causes.NON_EXISTENT)]
        elif ies is None:
            ies = [self.composer.number_ie(elements.CAUSE, causes.ACCEPTED)]
        message = plane.message(request.response_type or 0, teid, request.seq, ies)
        message.tid = request.tid
        draft = Draft(message, plane, frame.destination[0], frame.source[0])
        draft.source, draft.remote_port = frame.destination, frame.source[1]
        if context and request.type == types.DELETE:
            draft.on_sent = lambda response: note_deleted(self.sessions, context, request, response)
        return draft

    def facts(self, context: Context) -> dict[str, str]:
        connection, settings = context.connection, self.sessions.settings
        return {
            "imsi": connection.imsi,
            "nsapi": str(context.nsapi),
            "version": str(self.sessions.gtp.version),
            "apn": settings.apn,
            "peer": connection.address,
            "host": settings.host,
            "ue": unpack_address(connection.ipv4) or "",
            "ping": settings.ping,
        } | ({"node-teid": str(context.node_teid)} if context.leads_to_mobile else {})


def _may_give(request: Message, teid: int) -> bool:
    """Whether a request of the tester's may tell the node of a context with this control TEID."""
    if isinstance(request, V2Message):
        return request.sender is not None and request.sender.teid == teid
    return isinstance(request, GtpMessage) and request.type == types.CREATE  # a secondary one names no TEID


def note_deleted(sessions: Sessions, context: Context, request: Message, response: Message) -> None:
    if response.accepted:
        is_whole = sessions.gtp.ends_connection(as_gtp(request))
        for other in sessions.on_connection(context):
            if other is context or is_whole:
                other.active = False
