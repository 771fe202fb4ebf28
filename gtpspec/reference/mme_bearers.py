"""An MME's answers to the SGW: the bearer procedures (TS 29.274 7.2.3, 7.2.9.2, 7.2.15)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.reference.mme import TIME_ZONE, Mme
from gtpspec.reference.mme_mobiles import Mobile, PdnConnection
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.v2_node import Rejection, accepted


class MmeWithBearers(Mme):
    """Its mobiles and their eNBs agree to everything at once."""

    def v2_procedures(self) -> dict[int, Procedure]:
        return {
            types.CREATE_BEARER: self.create_bearer,
            types.UPDATE_BEARER: self.update_bearer,
            types.DELETE_BEARER: self.delete_bearer,
            types.DOWNLINK_TRIGGERING: self.decline,
            types.PGW_RESTART: self.decline,
            types.DELETE_SET: self.decline,
        }

    def check_teid(self, request: V2Message) -> None:
        if request.type not in types.ABOUT_NO_MOBILE:
            super().check_teid(request)

    def decline(self, got: Received) -> list[IE]:
        raise Rejection(causes.NOT_SUPPORTED)

    def linked_connection(self, mobile: Mobile, ebi: int | None) -> PdnConnection:
        connection = mobile.connection_of(ebi)
        if connection is None or connection.default_bearer != ebi:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        return connection

    def create_bearer(self, got: Received) -> list[IE]:
        request, mobile = as_v2(got.message), self.mobiles[got.message.teid]
        connection = self.linked_connection(mobile, ie.ebi_in(request.ies))
        sgw_ends = [self.needed_end(bearer, 0, causes.IN_BEARER_CONTEXT) for bearer in request.bearers]
        outcomes = [self.add_bearer(mobile, connection, end) for end in sgw_ends]
        return self.summed_up(mobile, outcomes)

    def add_bearer(self, mobile: Mobile, connection: PdnConnection, sgw_end: FTeid) -> IE:
        if (ebi := mobile.free_ebi()) is None:
            return ie.bearer_ie(0, ie.cause_ie(causes.NO_RESOURCES), sgw_end.ie(1))
        connection.bearers.append(ebi)
        return ie.bearer_ie(ebi, *accepted(mobile.enb_end(ebi).ie(), sgw_end.ie(1)))

    def update_bearer(self, got: Received) -> list[IE]:
        mobile = self.mobiles[got.message.teid]
        ebis = [ie.ebi_in(bearer) or 0 for bearer in as_v2(got.message).bearers]
        return self.summed_up(mobile, [_outcome(ebi, mobile.connection_of(ebi) is not None) for ebi in ebis])

    def delete_bearer(self, got: Received) -> list[IE]:
        request, mobile = as_v2(got.message), self.mobiles[got.message.teid]
        if request.find(ie.EBI):
            linked = self.needed(request.ies, ie.EBI)[0] & 0x0F
            self.drop_connection(mobile, self.linked_connection(mobile, linked))
            return accepted(ie.octet_ie(ie.EBI, linked), *self.whereabouts(mobile), self.timestamp())
        self.needed(request.ies, ie.EBI, 1, causes.CONDITIONAL_MISSING)
        ebis = [element.value[0] & 0x0F for element in request.every(ie.EBI, 1) if element.value]
        outcomes = [_outcome(ebi, self.remove_bearer(mobile, ebi)) for ebi in dict.fromkeys(ebis)]
        return self.summed_up(mobile, outcomes, self.timestamp())

    def remove_bearer(self, mobile: Mobile, ebi: int) -> bool:
        """False for an unknown one."""
        connection = mobile.connection_of(ebi)
        if connection and ebi == connection.default_bearer:
            self.drop_connection(mobile, connection)
        elif connection:
            connection.bearers.remove(ebi)
        return connection is not None

    def summed_up(self, mobile: Mobile, outcomes: list[IE], *further: IE) -> list[IE]:
        """A response with these Bearer Contexts, and the Cause that follows from theirs (8.4)."""
        refusals = [cause for one in outcomes if causes.rejects(cause := cause_in(one.children))]
        if len(refusals) == len(outcomes):
            return [ie.cause_ie(refusals[0] or 0), *outcomes]
        cause = causes.PARTIALLY if refusals else causes.ACCEPTED
        return accepted(*outcomes, *self.whereabouts(mobile), *further, cause=cause)

    def whereabouts(self, mobile: Mobile) -> list[IE]:
        return [TIME_ZONE, mobile.location()]


def _outcome(ebi: int, is_known: bool) -> IE:
    return ie.bearer_ie(ebi, ie.cause_ie(causes.ACCEPTED if is_known else causes.CONTEXT_NOT_FOUND))
