"""The procedures that a PGW starts at the reference SGW (TS 29.274 7.2.3, 7.2.9.2, 7.2.15, 14.3.1)."""

from collections.abc import Callable
from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.values import f_teid_in
from gtpspec.reference import sgw_forwarding as forwarding
from gtpspec.reference.node import Received
from gtpspec.reference.sgw_bearers import Bearer
from gtpspec.reference.sgw_hops import SgwHops
from gtpspec.reference.v2_node import Rejection


class SgwFromPgw(SgwHops):
    """Creates, updates and deletes bearers. The MME answers for each one by itself."""

    def create_bearer(self, got: Received) -> None:
        request = as_v2(got.message)
        connection = self.connections[request.teid]
        self.named_bearer(connection.bearers[:1], ie.ebi_in(request.ies))
        ends = [self.needed_end(asked, 1, causes.IN_BEARER_CONTEXT) for asked in request.bearers]
        onward, new = new_message(request.type, ies=forwarding.from_message(request)), []
        for asked, pgw in zip(request.bearers, ends, strict=True):
            bearer = self.new_bearer(connection, asked)
            bearer.ebi, bearer.pgw = 0, pgw
            new.append(bearer)
            held = forwarding.from_bearer(request, asked)
            onward.ies.append(ie.bearer_ie(0, *held, self.user_end(bearer, 0, on_s1=True), pgw.ie(1)))

        def outcome(response: V2Message) -> list[IE]:
            answers = [self.on_bearer_created(bearer, response, len(new) == 1) for bearer in new]
            if not any(bearer.ebi for bearer in new):
                raise Rejection(causes.INVALID_REPLY)
            return self.relayed(response, *answers)

        self.pass_on(got, onward, connection.mobile.mme, outcome, partial(self.remove_bearers, new))

    def on_bearer_created(self, bearer: Bearer, response: V2Message, is_alone: bool) -> IE:
        """A new bearer has no EBI yet, so the MME names it by our S1-U F-TEID (table 7.2.4-2)."""
        named = (one for one in response.bearers if (end := f_teid_in(one, 1)) and end.teid == bearer.access_teid)
        answer = response.bearers[0] if is_alone else next(named, None)
        if answer is None or bearer.pgw is None:
            raise Rejection(causes.INVALID_REPLY)
        held = [*forwarding.from_bearer(response, answer), self.user_end(bearer, 2, on_s1=False), bearer.pgw.ie(3)]
        if causes.accepts(cause_in(answer)):
            bearer.ebi, bearer.enb = ie.ebi_in(answer) or 0, self.needed_end(answer, 0)
        else:
            self.remove_bearer(bearer)
        return ie.bearer_ie(ie.ebi_in(answer) or 0, *held)

    def update_bearer(self, got: Received) -> None:
        self.pass_to_mme(got, lambda bearer: None)

    def delete_bearer(self, got: Received) -> None:
        if not _asked_about(as_v2(got.message)):
            raise Rejection(causes.CONDITIONAL_MISSING, (ie.EBI, 0))
        self.pass_to_mme(got, self.remove_bearer)

    def pass_to_mme(self, got: Received, carry_out: Callable[[Bearer], None]) -> None:
        """An unknown bearer among known ones is left for the MME to deny."""
        request = as_v2(got.message)
        connection = self.connections[request.teid]
        named = [bearer for bearer in connection.bearers if bearer.ebi in _asked_about(request)]
        if not named:
            raise Rejection(causes.CONTEXT_NOT_FOUND)

        def outcome(response: V2Message) -> list[IE]:
            for bearer in named:
                cause = cause_in(response.bearer(bearer.ebi))
                if cause == causes.CONTEXT_NOT_FOUND:
                    self.remove_bearer(bearer)
                elif not causes.rejects(cause):
                    carry_out(bearer)
            return self.relayed(response, *forwarding.bearers(response))

        ies = [*forwarding.from_message(request), *forwarding.bearers(request)]
        self.pass_on(got, new_message(request.type, ies=ies), connection.mobile.mme, outcome)


def _asked_about(request: V2Message) -> list[int]:
    """The Bearer Contexts of a Delete Bearer Request are those that could not be deleted."""
    if request.type == types.UPDATE_BEARER:
        return [ie.ebi_in(bearer) or -1 for bearer in request.bearers]
    return [one.value[0] & 0x0F or -1 for one in request.ies if one.type == ie.EBI and one.instance < 2 and one.value]
