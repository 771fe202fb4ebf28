"""What the tester does alike towards every node that signals in GTPv2."""

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.core.table import Table
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2, cause_in
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc.answers import accepted, reply
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.updatable import Updatable
from gtpspec.tester.port import response_to, violation


class Version2Role(Updatable):
    """Sends valid requests, and answers the node's."""

    signals_in_one_protocol = True

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._given: Table[bytes, Draft] = Table(1000)  # by the request's datagram, for its retransmissions

    def carry_out(self, draft: Draft, purpose: str) -> Packet:
        """Send a valid request about a live context, which the node has to accept."""
        draft.changes.append(purpose)
        exchange = self.port.send(draft)
        response = self.port.expect(exchange, response_to(exchange), exchange.message.response_name)
        message = as_v2(response.message)
        if message.cause in causes.OUT_OF_RESOURCES:
            raise Inconclusive(f"the node refused a valid request: {message.summary()}")
        if not message.accepted:
            raise violation(exchange, response, "an acceptance", message.summary())
        refused = {ie.ebi_in(bearer) for bearer in message.bearers if causes.rejects(cause_in(bearer))}
        # The node's request to delete a bearer of its own may have crossed ours.
        if refused - {own.nsapi for own in self.sessions.unasked if own.connection.node_teid == exchange.message.teid}:
            raise violation(exchange, response, "an acceptance of each bearer", "a refusal of one")
        return response

    def _check_control_teid(self, response: Packet, context: Context) -> None:
        if self.sessions.prerequisites.trusts("control-teid") and response.message.teid != context.connection.teid:
            at = response.message.span("TEID")
            raise violation(response.exchange, response, "its control TEID", "another control TEID", at=at)

    def compose(self, kind: int, plane: GtpProtocol, whom: str | None) -> Draft:
        if self.sessions.gtp.control is not GTP_V2_C or (plane is not GTP_V2_C and kind in plane.types):
            return super().compose(kind, plane, whom)
        if kind in (types.ECHO, types.ECHO_RESPONSE):
            self.sessions.prerequisites.depend_on("echo")
            if kind == types.ECHO and not self.sessions.prerequisites.is_proving("echo"):
                self.sessions.prerequisites.require(
                    "echo"
                )  # silence proves nothing of a node that answers no Echo at all
            return self.composer.on_path(kind, GTP_V2_C, [self.composer.recovery()])
        if GTP_V2_C.layout.PARTS.get(kind) is MessageClass.RESPONSE:
            return self.composer.about_context(kind, self.whose(whom or "unknown"), accepted())
        return super().compose(kind, plane, whom)

    def response_to(self, request: Packet) -> Draft:
        if request.protocol is not GTP_V2_C:
            return super().response_to(request)
        if request.message.type == types.ECHO:
            return reply(request, 0, [self.composer.recovery()])
        return self.to_where_it_listens(self.answer(request))

    def to_where_it_listens(self, draft: Draft) -> Draft:
        if self.sessions.tester.facts.hears_replies_on_one_port and not self.sessions.prerequisites.is_proving(
            "reply-port"
        ):
            draft.remote_port = GTP_V2_C.port
        return draft

    def answer(self, request: Packet) -> Draft:
        raise NotImplementedError

    def is_withheld(self, request: Packet) -> bool:
        message = request.message
        return message.type == self.responder.awaited and not self.responder.is_about_unasked_context(message)

    def on_request(self, request: Packet) -> None:
        if request.protocol is self.sessions.gtp.user:
            super().on_request(request)
        elif request.protocol is GTP_V2_C and not self.responder.intercepts(request) and not self.is_withheld(request):
            if request.frame.data not in self._given:
                self._given.put(request.frame.data, self.response_to(request))
            self.port.lower.respond(self._given[request.frame.data])
