"""Towards a GGSN the tester plays an SGSN."""

from contextlib import suppress

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import IE, Message
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.shared.sessions import DELETION, ERROR_INDICATION, SECONDARY, Context, Event, Wish
from gtpspec.roles import acceptances, opening
from gtpspec.roles.as_sgsn import AsSgsn
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.signalling import Signalling
from gtpspec.roles.updatable import Updatable
from gtpspec.tester.port import response_to, violation

_ASKED_WITH = {  # the IE that shows, in a Create, whether the node has a capability
    "ppp": IE(elements.END_USER_ADDRESS, b"\xf0\x01"),
    "evolved-arp": IE(elements.EVOLVED_ARP, b"\x25"),
    "apn-ambr": IE(elements.AMBR, bytes.fromhex("00001234 00005678")),
}
_PDP_TYPES = {"ipv6": "IPv6", "ipv4v6": "IPv4v6"}
_UPDATE, _HANDOVER, _WRONG_CONTEXT = "29.060/7.3.3-1", "29.060/7.3.3-3", "29.060/7.3.3-4"
_RULES_FOR_MOVES = {
    **dict.fromkeys(("IPv4", "IPv6", "IPv4v6", Event.MADE_ANEW.value), ("29.060/7.3.1-2", "")),
    SECONDARY: ("24.008/6.1.3-5", ""),
    Event.NEW_TEID.value: (_UPDATE, _WRONG_CONTEXT),
    Event.NEW_QOS.value: (_UPDATE, _WRONG_CONTEXT),
    Event.NEW_USER_ADDRESS.value: (_HANDOVER, _WRONG_CONTEXT),
    Event.NEW_PEER.value: (_HANDOVER, _WRONG_CONTEXT),
    Event.SIBLING_MADE.value: ("29.060/7.3.1-8", "29.060/7.3.1-8"),
    Event.SIBLING_DELETED.value: ("29.060/7.3.5-2", "29.060/7.3.5-2"),
    DELETION: ("29.060/7.3.5-1", "29.060/7.3.5-1"),
    ERROR_INDICATION: ("29.281/7.3.1-5", "29.281/7.3.1-6"),
}


class Ggsn(Updatable):
    """The procedures of the role ggsn."""

    update_procedure = "Update"
    changes = (Event.NEW_TEID, Event.NEW_USER_ADDRESS, Event.NEW_PEER, Event.NEW_QOS)

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.signalling = Signalling(sessions, self.composer)
        self.sgsn = AsSgsn(self.signalling)

    def request(self, kind: int, whom: str | None) -> Draft | None:
        return self.sgsn.request(self, kind, whom)

    def open(self, wish: Wish) -> Context:
        return self.sgsn.open(wish)

    def request_to_open(self, wish: Wish) -> Draft:
        return self.sgsn.request_to_open(wish)

    def ask_for(self, draft: Draft, pdp_type: str) -> None:
        self.sgsn.ask_for(draft, pdp_type)

    def carry_options(self, draft: Draft, element: IE) -> bool:
        return self.sgsn.carry_options(draft, element)

    def refit(self, draft: Draft) -> None:
        self.sgsn.refit(draft)

    def close(self, context: Context) -> bool:
        return self.signalling.close(context)

    def request_to_close(self, context: Context) -> Draft:
        return self.signalling.delete(context)

    def close_alone(self, context: Context) -> bool:
        return self.signalling.close(context, is_alone=True)

    def change(self, context: Context, event: Event) -> None:
        self.sgsn.change(self, context, event)

    def response_to(self, request: Packet) -> Draft:
        """Unasked, a new TFT or secondary context is refused: scenarios have to know which tunnel their pings take."""
        message, number_ie = request.message, self.composer.number_ie
        context, is_awaited = self.responder.addressed_context(message), message.type == self.responder.awaited
        if context is None or message.type not in (types.UPDATE, types.INITIATE):
            return super().response_to(request)
        if not is_awaited and (message.type == types.INITIATE or message.find(elements.TFT)):
            return self.responder.response(request, context, [number_ie(elements.CAUSE, causes.NOT_SUPPORTED)])
        granted = message.find(elements.QOS) if message.type == types.UPDATE else None  # 7.3.4: it is repeated
        ies = [number_ie(elements.CAUSE, causes.ACCEPTED), *([IE(granted.type, granted.value)] if granted else [])]
        return self.responder.response(request, context, ies)

    def rules_for(self, move: str) -> tuple[str, str]:
        return _RULES_FOR_MOVES.get(move, ("", ""))

    def wait_until_serving(self) -> bool:
        return opening.wait_until_serving(self)

    def check_acceptance(self, exchange: Exchange, response: Packet) -> None:
        """What every acceptance of this node's lacks is charged once, to the plain Create."""
        gtp, request, message = self.sessions.gtp, as_gtp(exchange.message), as_gtp(response.message)
        if request.type not in gtp.creates:
            return
        fault = acceptances.wrong_pdp_type(request, message)
        if not fault and self.sessions.prerequisites.trusts("acceptance"):
            fault = acceptances.lack(gtp, request, message)
        if fault:
            raise violation(exchange, response, "an acceptance that an SGSN can use", f"one with {fault}")

    def check_carried_out(self, request: Message) -> None:
        sessions = self.sessions
        if request.type in sessions.gtp.deletes and sessions.subject:
            with suppress(NotTested):
                self.check_gone(sessions.subject)
        elif request.type == types.UPDATE and sessions.subject:
            self.traffic.check_delivery(sessions.subject)
        elif request.type in sessions.gtp.creates and sessions.contexts:
            asked = values.EndUserAddress.parse(request.value(elements.END_USER_ADDRESS))
            if asked and asked.pdp_type == values.IPV6:
                opening.require_type(sessions.contexts[-1], "IPv6")
            self.traffic.check_delivery(sessions.contexts[-1])

    def check_gone(self, context: Context) -> None:
        if not self.traffic.can_ping(context) and not self.sessions.prerequisites.trusts("unknown-context"):
            raise NotTested("without --ping, nothing shows whether this node still has the context", Code.NEEDS_SETTING)
        self.traffic.check_no_delivery(context)
        self.signalling.check_deleted(context)

    def discover(self, capability: str) -> bool | None:
        if capability == "tcp":
            return self._accepts_tcp()
        draft = self._asking_about(capability) if self.sessions.prerequisites.is_proven("create") else None
        if draft is None:
            return None
        response = self.port.ask(draft)
        if response is None:
            return False if draft.message.type != types.CREATE else None  # only an unknown message is met with silence
        return self._shown_by(response.message, capability)

    def _shown_by(self, response: Message, capability: str) -> bool | None:
        """A lawful refusal says no, and so does another PDP type. Anything less may be a breach for a rule to find."""
        if not response.accepted:
            return None if response.cause in causes.PROTOCOL_ERRORS | causes.OUT_OF_RESOURCES else False
        if capability in ("evolved-arp", "apn-ambr"):
            return self._returns(_ASKED_WITH[capability], response) or None
        if response.cause != causes.ACCEPTED:
            return False
        granted = values.EndUserAddress.parse(response.value(elements.END_USER_ADDRESS))
        if capability == "ppp":
            return granted is None or granted.organisation == values.ETSI
        if capability not in _PDP_TYPES:
            return True
        if granted and granted.pdp_type != values.PDP_TYPES[_PDP_TYPES[capability]]:
            return False
        return bool(granted and granted.ipv6 and (granted.ipv4 or capability == "ipv6")) or None

    def _returns(self, element: IE, created: Message) -> bool:
        """A node that has the IE and leaves it out of its Create response may still show it in an Update's."""
        if created.find(element.type) or not self.sessions.prerequisites.trusts("update"):
            return created.find(element.type) is not None
        draft = self.sgsn.update(self.context(), self.context().teid)
        draft.replace(element)
        updated = self.port.ask(draft)
        return updated is not None and updated.message.find(element.type) is not None

    def _asking_about(self, capability: str) -> Draft | None:
        if capability == "secondary":
            return self.request_to_open(Wish(linked=self.context()))
        if capability == "change-reporting":
            return self.request(types.MS_INFO_CHANGE, "active")
        if capability in _PDP_TYPES:
            return self.sgsn.create(Wish(_PDP_TYPES[capability]))
        if capability == "anonymous-access":
            return self.sgsn.create(kind=types.CREATE_ANONYMOUS)
        if capability not in _ASKED_WITH or self.sessions.template.why_not(_ASKED_WITH[capability].type):
            return None
        draft = self.sgsn.create()
        draft.replace(_ASKED_WITH[capability])
        return draft

    def _accepts_tcp(self) -> bool:
        settings, plane = self.settings, self.sessions.gtp.control
        try:
            self.sessions.tester.sockets.connect(settings.local, settings.host, plane, self.port.rtt.full_wait)
        except OSError:
            return False
        return True

    def _check_signalling(self, context: Context) -> None:
        draft = self.sgsn.update(context, context.teid)
        draft.changes.append("that changes nothing")
        exchange = self.port.send(draft)
        response = self.port.expect(exchange, response_to(exchange), exchange.message.response_name)
        message = response.message
        if not message.accepted:
            raise violation(exchange, response, "an accepted Update", message.summary())
        if self.sessions.prerequisites.trusts("control-teid") and message.teid != context.connection.teid:
            raise violation(exchange, response, "its control TEID", "another control TEID", at=message.span("TEID"))
