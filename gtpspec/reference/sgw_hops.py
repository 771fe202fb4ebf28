"""How the reference SGW passes a request on to the next hop, and its response back (TS 29.274 7.2, 7.6)."""

from collections.abc import Callable, Iterable
from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.ports import CONTROL
from gtpspec.reference import sgw_forwarding as forwarding
from gtpspec.reference.node import Received
from gtpspec.reference.sgw_bearers import Bearer, SgwBearers
from gtpspec.reference.v2_node import Rejection, accepted, is_sound, refusal

Outcome = Callable[[V2Message], list[IE]]  # from the next hop's acceptance to our own


class SgwHops(SgwBearers):
    """What the procedures from either side share."""

    def forget(self) -> None:
        super().forget()
        self.commands: dict[int, Received] = {}  # the MME's, by the number that they have on S5

    def known_peer_teid(self, request: V2Message) -> int | None:
        if request.type in types.FROM_THE_PGW:
            connection = self.connections.get(request.teid)
            return connection.pgw.teid if connection else None
        mobile = self.mobiles.get(request.teid)
        return mobile.mme.teid if mobile else None

    def named_bearer(self, bearers: list[Bearer], ebi: int | None) -> Bearer:
        for bearer in bearers:
            if bearer.ebi == ebi:
                return bearer
        raise Rejection(causes.CONTEXT_NOT_FOUND)

    # A piggybacked request.

    def on_v2_request(self, got: Received) -> None:
        """One behind the refusal of its session is dropped (7.7.0)."""
        request = as_v2(got.message)
        if not request.start or self.known_peer_teid(request) is not None:
            super().on_v2_request(got)

    def check_length(self, request: V2Message) -> None:
        if request.start and request.defect("length"):
            raise Rejection(causes.INVALID_OVERALL_LENGTH)
        super().check_length(request)

    # Passing on.

    def user_end(self, bearer: Bearer, instance: int, on_s1: bool) -> IE:
        interface, teid = (values.S1_SGW, bearer.access_teid) if on_s1 else (values.S5_SGW_USER, bearer.core_teid)
        return self.own_end(interface, teid, self.addresses[0], is_user=True).ie(instance)

    def pass_on(
        self, got: Received, onward: V2Message, hop: FTeid, outcome: Outcome, undo: Callable[[], None] = lambda: None
    ) -> None:
        """Answer a request once the next hop has answered ours."""
        teid = self.reply_teid(as_v2(got.message))

        def fail(cause: int, flags: int = 0, ies: Iterable[IE] = ()) -> None:
            undo()
            self.commands.pop(onward.seq, None)
            self.reply(got, teid, [*refusal(as_v2(got.message), Rejection(cause, flags=flags)), *ies])

        def on_response(answer: Received) -> None:
            response = as_v2(answer.message)
            if response.cause and causes.rejects(response.cause):
                fail(response.cause, causes.FROM_REMOTE_NODE, forwarding.from_rejection(response))
                return
            try:
                self.check_reply(response)
                self.reply(got, teid, outcome(response))
            except Rejection:
                fail(causes.INVALID_REPLY)

        self.in_progress.add((got.source, got.data))
        onward.teid, command = hop.teid, self.command_behind(got)
        self.ask(onward, self.address_of(hop), on_response, partial(fail, causes.PEER_SILENT), command)

    def check_reply(self, response: V2Message) -> None:
        if response.type in types.FAILURES or not response.accepted or not is_sound(response):
            raise Rejection(causes.INVALID_REPLY)

    def command_behind(self, got: Received) -> Received | None:
        if got.message.type not in types.FROM_THE_PGW or got.message.seq not in self.commands:
            return None
        self.outstanding.pop((CONTROL, got.message.seq), None)
        return self.commands.pop(got.message.seq)

    def relayed(self, response: V2Message, *ies: IE) -> list[IE]:
        return accepted(*forwarding.from_message(response), *ies, cause=response.cause or 0)
