"""Towards an SGSN the tester plays a GGSN, or another SGSN."""

from contextlib import suppress

from gtpspec.config.variations import Group
from gtpspec.core.addresses import unpack_address
from gtpspec.core.catalogue import needs
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import Message
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.version import address_ie
from gtpspec.protocols.shared import qos
from gtpspec.protocols.shared.sessions import DELETION, ERROR_INDICATION, Context, Event, Wish
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.signalling import Signalling
from gtpspec.tester.port import TRIES_ON_A_BAD_PATH

_RULES_FOR_MOVES = {
    **dict.fromkeys(("IPv4", Event.MADE_ANEW.value), ("29.060/7.3.2-30", "")),
    **dict.fromkeys((Event.NEW_TEID.value, Event.NEW_USER_ADDRESS.value), ("29.060/7.3.4-13", "29.060/7.3.4-13")),
    Event.NEW_QOS.value: ("29.060/7.3.4-7", "29.060/7.3.3-4"),
    DELETION: ("29.060/7.3.5-1", "29.060/7.3.5-1"),
    ERROR_INDICATION: ("29.281/7.3.1-5", ""),
}


class Sgsn(Role):
    """The procedures of the role sgsn."""

    changes = (Event.NEW_TEID, Event.NEW_USER_ADDRESS, Event.NEW_QOS)
    plain_change, asks_for_sessions = Event.NEW_QOS, False

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.signalling = Signalling(sessions, self.composer)

    def variations(self) -> list[Group]:
        """It is the node that asks for a session."""
        return []

    def request(self, kind: int, whom: str | None) -> Draft | None:
        gtp = self.sessions.gtp
        if kind == types.UPDATE:
            self.sessions.prerequisites.depend_on("unknown-update" if whom == "unknown" else "update")
        if kind != types.CREATE:
            return self.signalling.request(self, kind, whom)
        context = self.composer.blank_context(known_to_node=True)
        subscriber, template = self.sessions.tester.ids.subscriber(context.connection.imsi), self.sessions.template
        ies = gtp.create_ies(kind, context, subscriber, self.settings.apn, values.IPV4, template)
        ies += gtp.tunnel_ies(context, template)
        return self.composer.about_context(kind, context, ies)

    def acknowledgement(self, response: Packet) -> Draft:
        """A refusal, which leaves the mobile where it is."""
        cause = self.composer.number_ie(elements.CAUSE, causes.SYSTEM_FAILURE)
        teid = response.message.number(elements.TEID_CONTROL) or 0
        draft = self.composer.on_path(types.SGSN_CONTEXT_ACKNOWLEDGE, self.sessions.gtp.control, [cause], teid)
        draft.message.seq = response.message.seq
        return draft

    def have_node_open(self) -> Packet:
        """The context is ours from then on, though not yet active."""
        self._need_trigger("activate")
        others = [other for other in self.sessions.all_contexts if other.is_in_use]
        if others and self.sessions.tester.adapter.is_transient:
            raise NotTested("the node holds one context at a time")
        context = self.composer.blank_context(known_to_node=True)
        context.connection.ipv4 = self.sessions.tester.ue_address()
        packet = self.responder.prompt("activate", types.CREATE, context)
        request = as_gtp(packet.message)
        context.connection.imsi = request.imsi or context.connection.imsi
        context.nsapi, context.created = request.nsapi() or 0, request
        self.signalling.learn(context, request)
        self.sessions.contexts.append(context)
        if (context.connection.imsi, context.nsapi) in [(other.connection.imsi, other.nsapi) for other in others]:
            raise NotTested("the trigger 'activate' always gives the same subscriber and NSAPI")
        return packet

    def open(self, wish: Wish) -> Context:
        if wish.linked:
            self._does_not_apply()
        self.port.let_it_work(self.port.send(self.response_to(self.have_node_open())))
        return self.sessions.contexts[-1]

    def open_second_session(self) -> Context | None:
        """A lab's trigger may drive its one handset, whose second context would take the place of the first."""
        adapter = self.sessions.tester.adapter
        return super().open_second_session() if adapter.owns_node and not adapter.is_transient else None

    def close(self, context: Context) -> bool:
        return self.signalling.close(context)

    def change(self, context: Context, event: Event) -> None:
        """A GGSN moves its tunnel end in the response to the SGSN's Update, and the QoS by an Update of its own."""
        if event is Event.NEW_QOS:
            self.sessions.prerequisites.depend_on("update")
            usual = (context.created and context.created.value(elements.QOS)) or self.sessions.template.qos()
            context.qos = b"" if context.qos else usual[:1] + qos.lowered(usual[1:])
            ies = self.sessions.gtp.context_request_ies(types.UPDATE, context, self.sessions.template)
            self.signalling.carry_out(self.composer.about_context(types.UPDATE, context, ies or ()), event)
            return
        self._need_trigger("update")
        draft = self.response_to(self.responder.prompt("update", types.UPDATE, context))
        teid, address = self.end_after(context, event)
        draft.replace(self.composer.number_ie(elements.TEID_DATA, teid))
        draft.replace(address_ie(address), 1)
        draft.changes.append(f"with {event.value}")
        self.port.let_it_work(self.port.send(draft))

    def why_no_change(self, event: Event) -> Reason | None:
        return super().why_no_change(event) if event is Event.NEW_QOS else None

    def rules_for(self, move: str) -> tuple[str, str]:
        return _RULES_FOR_MOVES.get(move, ("", ""))

    def check_traffic(self, context: Context) -> bool:
        if self.can_see(context):
            self.check_alive(context)
        return self.can_see(context)

    def response_to(self, request: Packet) -> Draft:
        message = request.message
        if message.type not in (types.CREATE, types.UPDATE):
            return super().response_to(request)
        if message.type == types.CREATE:
            context = next((context for context in self.sessions.all_contexts if context.created == message), None)
        else:
            context = self.responder.addressed_context(message)
        if context is None:
            return self.responder.response(
                request, None, [self.composer.number_ie(elements.CAUSE, causes.NO_RESOURCES)]
            )
        draft = self.responder.response(request, context, self.signalling.acceptance(context, message.type))
        noted: list[Message] = []

        def note(response: Message) -> None:
            if response.accepted and response.seq == message.seq and not noted:
                noted.append(response)
                self._adopt(context, response)
                self.signalling.learn(context, message)

        draft.on_sent = note
        return draft

    def check_carried_out(self, request: Message) -> None:
        if request.type == types.DELETE and self.sessions.subject:
            with suppress(NotTested):
                self.check_gone(self.sessions.subject)

    def can_see(self, context: Context | None = None) -> bool:
        return self.sessions.prerequisites.trusts("uplink")

    def _uplink_packet(self, context: Context, wait: float) -> Packet:
        """Nobody repeats a user's packet that the path has lost, so the node is told again."""
        tries_on_a_clean_path = 2 if wait else 1
        tries = tries_on_a_clean_path if self.port.rtt.is_clean else TRIES_ON_A_BAD_PATH
        for _ in range(tries - 1):
            with suppress(Inconclusive):
                return self.responder.prompt("uplink", types.G_PDU, context, wait)
        return self.responder.prompt("uplink", types.G_PDU, context, wait)

    def check_alive(self, context: Context) -> None:
        """Uplink data must take the tunnel that the tester announced."""
        port, gtp = self.port, self.sessions.gtp
        self._need_trigger("uplink")
        port.probes.probe_barrier(gtp.control)
        expected = "uplink data to the tunnel's address and TEID"
        wait = port.rtt.full_wait if self.sessions.prerequisites.is_proven("uplink") else 0
        try:
            packet = self._uplink_packet(context, wait)
        except Inconclusive:
            if not wait or self.sessions.tester.adapter.trigger_failure():
                raise
            raise Violation(expected, "no uplink data", frames=port.log.frames()[-6:], absent=True) from None
        frame, message = packet.frame, as_gtp(packet.message)
        if (message.teid, frame.destination[0], message.tid) != (
            context.teid,
            context.address,
            gtp.tid_of(context),
        ):
            detail = f"0x{message.teid:08X} to {frame.destination[0]}, not 0x{context.teid:08X} to {context.address}"
            mark = (frame.number, *message.span("TEID"))
            raise Violation(expected, "a G-PDU for another tunnel", frames=[frame], detail=detail, mark=mark)

    def check_gone(self, context: Context) -> None:
        self.port.probes.probe_barrier(self.sessions.gtp.control)
        if not self.sessions.prerequisites.trusts("unknown-context"):
            raise NotTested("the node does not refuse a Delete for an unknown context, so nothing shows one gone")
        self.signalling.check_deleted(context)

    def discover(self, capability: str) -> bool | None:
        draft = self.request(types.SEND_ROUTEING, None) if capability == "location-management" else None
        if draft is None:
            return None
        response = self.port.ask(draft)
        return response is not None and response.message.cause != causes.NOT_SUPPORTED

    def _need_trigger(self, name: str) -> None:
        if name not in self.sessions.tester.adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER[name], Code.NEEDS_SETTING)
        self.sessions.prerequisites.require(name)

    def _adopt(self, context: Context, response: Message) -> None:
        """Our own tunnel ends are those that our response named."""
        connection = context.connection
        context.former_end = (context.teid, context.address) if context.active else None
        context.active, context.teid = True, response.number(elements.TEID_DATA) or 0
        connection.teid = response.number(elements.TEID_CONTROL) or connection.teid
        control, user = (unpack_address(response.value(elements.GSN_ADDRESS, copy)) for copy in (0, 1))
        ours = (self.settings.local, self.settings.second_local, self.settings.local6)
        connection.address = control if control and control in ours else context.address
        context.address = user if user and user in ours else context.address
