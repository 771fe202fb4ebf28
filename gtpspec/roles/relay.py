"""Around a relay the tester plays both sides: the SGSN at `local` and the GGSN at `second-local`."""

from contextlib import suppress
from dataclasses import replace

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import IE, Message, MessageClass
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.shared.inner import is_as_sent
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.as_sgsn import AsSgsn
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.signalling import Signalling
from gtpspec.tester.port import of_type, response_to, violation


class Relay(Role):
    """The procedures of the role relay."""

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.signalling = Signalling(sessions, self.composer)
        self.sgsn = AsSgsn(self.signalling)
        self.far_ends: list[Context] = []  # the same tunnels, as the GGSN side sees them
        self.traffic.ends_at_node = False
        sessions.port.log.expects_strangers = True

    def request(self, kind: int, whom: str | None) -> Draft | None:
        return self.sgsn.request(self, kind, whom)

    def open(self, wish: Wish) -> Context:
        if not self.settings.second_local:
            raise NotTested("needs the relay's far side: set --second-local", Code.NEEDS_SETTING)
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

    def check_gone(self, context: Context) -> None:
        if not self.sessions.prerequisites.trusts("unknown-context"):
            raise NotTested("nothing shows whether this relay still has the context")
        self.signalling.check_deleted(context)

    def check_carried_out(self, request: Message) -> None:
        if request.type == types.DELETE and self.sessions.subject:
            with suppress(NotTested):
                self.check_gone(self.sessions.subject)

    def response_to(self, request: Packet) -> Draft:
        frame, message = request.frame, request.message
        if message.type != types.CREATE:
            named = (far for far in self.far_ends if far.connection.teid == message.teid)
            far = next(named, self.far_ends[-1] if self.far_ends else None)
            if far is None or message.type != types.UPDATE:
                return self.responder.response(request, far)
            self.signalling.learn(far, message, is_far_side=True)
            return self.responder.response(request, far, self.signalling.acceptance(far, message.type))
        far = next((far for far in self.far_ends if far.created == message), None)
        if far is None:
            far = self.composer.blank_context(wish=Wish(imsi=as_gtp(message).imsi))
            self.far_ends.append(far)
            far.address = far.connection.address = frame.destination[0]
            far.node_address = far.connection.node_address = frame.source[0]
            far.connection.ipv4, far.created = self.sessions.tester.ue_address(), message
            self.signalling.learn(far, message, is_far_side=True)
        return self.responder.response(request, far, self.signalling.acceptance(far, message.type))

    def turned_round(self, draft: Draft) -> Draft:
        far = self._far_end()
        if far is None:
            raise Inconclusive("the Create was accepted without reaching the far side")
        draft.message.teid = far.node_teid
        return replace(draft, local=far.address, remote=far.node_address, port="well-known")

    def check_traffic(self, context: Context) -> bool:
        self.sessions.prerequisites.depend_on("delivery")
        subject, self.sessions.subject = self.sessions.subject, context
        self.forwarded(self.port.send(self.traffic.user_packet(context)))
        self.forwarded(self.port.send(self.turned_round(self.traffic.user_packet(context))))
        self.sessions.subject = subject
        return True

    def _far_end(self) -> Context | None:
        """That of the context which the last message was about."""
        imsi = self.subject().connection.imsi
        of_subscriber = [far for far in self.far_ends if far.connection.imsi == imsi] or self.far_ends
        return of_subscriber[-1] if of_subscriber else None

    def forwarded(self, stimulus: Exchange) -> Packet:
        if stimulus.message.message_class is MessageClass.RESPONSE:
            request = next(one for one in reversed(self.port.log.exchanges) if stimulus.message.answers(one.message))
            return self.port.expect_passed_on(stimulus, request)
        if not stimulus.is_traffic:
            response = self.port.expect(stimulus, response_to(stimulus), stimulus.message.response_name)
            of_its_type = self.responder.unasked(stimulus.message.type)
            onward = stimulus.triggered or [p for p in of_its_type if p.frame.number > stimulus.frame.number]
            if not onward or (stimulus.message.refers_to and not stimulus.triggered):
                raise violation(stimulus, response, "the request on the far side", response.message.summary())
            return onward[0]
        packet = self.port.expect(stimulus, of_type(types.G_PDU), "the G-PDU on the other side")
        is_upward = stimulus.datagram.source[0] == self.settings.local
        end, message = self._far_end() if is_upward else self.subject(), packet.message
        if end is None or (message.teid, packet.frame.destination[0]) != (end.teid, end.address):
            expected = "the next hop's address and TEID"
            raise violation(stimulus, packet, expected, "another tunnel", at=message.span("TEID"))
        if not is_as_sent(message.payload, stimulus.message.payload):
            raise violation(stimulus, packet, "the T-PDU unchanged", "another T-PDU")
        return packet
