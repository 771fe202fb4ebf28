"""An MME on S11: the procedures that a mobile begins (TS 23.401 5.3, 5.5.1.1, 5.10). Calls stand in for S1AP."""

import time
from collections.abc import Callable, Mapping
from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.pfcp.message import NTP_EPOCH
from gtpspec.protocols.ports import CONTROL
from gtpspec.protocols.shared import identifiers
from gtpspec.reference.mme_mobiles import Mobile, PdnConnection
from gtpspec.reference.mme_mobility import OldMme
from gtpspec.reference.node import Received, unused_id
from gtpspec.reference.v2_node import is_sound

EUTRAN = 6
TIME_ZONE = IE(ie.TIME_ZONE, b"\x40\x00")
_PDN_TYPES = {name.lower(): number for name, number in values.PDN_TYPES.items()}


class Mme(OldMme):
    """Sends the requests of session management, and acts on their responses."""

    planes = (CONTROL,)

    def forget(self) -> None:
        super().forget()
        self.mobiles: dict[int, Mobile] = {}  # by our TEID

    def mobile_of(self, imsi: str) -> Mobile | None:
        return next((mobile for mobile in self.mobiles.values() if mobile.imsi == imsi), None)

    def known_peer_teid(self, request: V2Message) -> int | None:
        mobile = self.mobiles.get(request.teid)
        return mobile.sgw_teid if mobile else None

    def on_peer_restart(self, peer: str, spare: object) -> None:
        for mobile in [mobile for mobile in self.mobiles.values() if mobile.sgw == peer and mobile is not spare]:
            self.drop_mobile(mobile)

    # Opening.

    def attach(self, facts: Mapping[str, str]) -> None:
        if former := self.mobile_of(facts["imsi"]):
            self.detach(former)
        mobile = Mobile(facts, unused_id(self.mobiles.__contains__), facts["peer"])
        self.mobiles[mobile.teid] = mobile
        self.connect(mobile)

    def connect(self, mobile: Mobile) -> None:
        if (ebi := mobile.free_ebi()) is None:
            return
        connection = PdnConnection(mobile.facts["apn"], _PDN_TYPES[mobile.facts["pdn-type"]], [ebi])
        mobile.connections.append(connection)
        ies = self.create_session_ies(mobile, connection)
        self.ask_sgw(mobile, types.CREATE_SESSION, ies, partial(self.on_created, mobile, connection))

    def create_session_ies(self, mobile: Mobile, connection: PdnConnection) -> list[IE]:
        facts = mobile.facts
        ies = [
            IE(ie.IMSI, identifiers.tbcd(mobile.imsi)),
            IE(ie.MSISDN, identifiers.tbcd(facts["msisdn"])),
            IE(ie.MEI, identifiers.tbcd(facts["imei"])),
            mobile.location(),
            IE(ie.SERVING_NETWORK, mobile.network),
            ie.octet_ie(ie.RAT_TYPE, EUTRAN),
            self.own_end(values.S11_MME, mobile.teid, mobile.sgw).ie(),
            FTeid.at(values.S5_PGW, 0, facts["peer"]).ie(1),
            IE(ie.APN, identifiers.apn(identifiers.full_apn(connection.apn, mobile.imsi))),
            ie.octet_ie(ie.SELECTION_MODE, 0),
            ie.octet_ie(ie.PDN_TYPE, connection.pdn_type),
            values.Paa(connection.pdn_type).ie(),
            ie.octet_ie(ie.APN_RESTRICTION, 0),
            mobile.subscribed_ambr(),
            IE(ie.PCO, bytes.fromhex(facts["pco"])),
            ie.bearer_ie(connection.default_bearer, mobile.subscribed_qos()),
            self.recovery(),
            TIME_ZONE,
        ]
        dual = [ie.DUAL_ADDRESS_BEARER] if connection.pdn_type == values.IPV4V6 else []
        return [*ies, ie.indication_ie(ie.PIGGYBACKING, *dual)]

    def on_created(self, mobile: Mobile, connection: PdnConnection, response: V2Message | None) -> None:
        if response is None or not self.can_use(mobile, connection, response):
            self.drop_connection(mobile, connection)
            return
        if sgw := response.sender:
            mobile.sgw_teid, mobile.sgw = sgw.teid, sgw.address_like(mobile.sgw)
        connection.is_open = True
        self.modify_bearers(mobile, connection)

    def can_use(self, mobile: Mobile, connection: PdnConnection, response: V2Message) -> bool:
        bearer, sgw = response.bearer(connection.default_bearer), response.sender
        has_control_end = bool(sgw.teid and not sgw.is_unreachable) if sgw else bool(mobile.sgw_teid)
        has_bearer = causes.accepts(cause_in(bearer)) and f_teid_in(bearer) is not None
        has_address = values.Paa.parse(response.value(ie.PAA)) is not None
        return response.accepted and is_sound(response) and has_control_end and has_bearer and has_address

    # Moving.

    def modify_bearers(self, mobile: Mobile, connection: PdnConnection, *ies: IE) -> None:
        """Give the SGW the eNB's ends."""
        bearers = [ie.bearer_ie(ebi, mobile.enb_end(ebi).ie()) for ebi in connection.bearers]
        self.ask_sgw(mobile, types.MODIFY_BEARER, [*ies, *bearers], partial(self.on_modified, mobile, connection))

    def on_modified(self, mobile: Mobile, connection: PdnConnection, response: V2Message | None) -> None:
        if response and response.cause == causes.CONTEXT_NOT_FOUND:
            self.drop_connection(mobile, connection)
        elif response:  # 14.3.1
            dedicated = connection.bearers[1:]
            kept = [ebi for ebi in dedicated if cause_in(response.bearer(ebi)) != causes.CONTEXT_NOT_FOUND]
            connection.bearers[1:] = kept

    def go_idle(self, mobile: Mobile) -> None:
        mobile.is_idle = True
        self.ask_sgw(mobile, types.RELEASE_BEARERS, [])

    def resume(self, mobile: Mobile) -> None:
        mobile.is_idle = False
        for connection in mobile.connections:
            self.modify_bearers(mobile, connection, ie.octet_ie(ie.RAT_TYPE, EUTRAN), ie.octet_ie(ie.DELAY_VALUE, 0))

    def hand_over(self, mobile: Mobile) -> None:
        """Over X2, with the same SGW."""
        for connection in mobile.connections:
            self.modify_bearers(mobile, connection)

    # Closing.

    def disconnect(self, mobile: Mobile, connection: PdnConnection) -> None:
        if connection.is_open:
            self.ask_sgw(mobile, types.DELETE_SESSION, self.delete_session_ies(mobile, connection))
        self.drop_connection(mobile, connection)

    def delete_session_ies(self, mobile: Mobile, connection: PdnConnection) -> list[IE]:
        linked = ie.octet_ie(ie.EBI, connection.default_bearer)
        return [linked, mobile.location(), ie.indication_ie(ie.OPERATION), self.timestamp()]

    def timestamp(self) -> IE:
        return IE(ie.ULI_TIMESTAMP, ((int(time.time()) + NTP_EPOCH) % 2**32).to_bytes(4))

    def detach(self, mobile: Mobile) -> None:
        for connection in list(mobile.connections):
            self.disconnect(mobile, connection)

    def drop_connection(self, mobile: Mobile, connection: PdnConnection) -> None:
        """Without telling the SGW."""
        if connection in mobile.connections:
            mobile.connections.remove(connection)
        if not mobile.connections:
            self.drop_mobile(mobile)

    def drop_mobile(self, mobile: Mobile) -> None:
        mobile.connections.clear()
        self.mobiles.pop(mobile.teid, None)

    # Sending.

    def ask_sgw(
        self, mobile: Mobile, kind: int, ies: list[IE], then: Callable[[V2Message | None], None] = lambda _: None
    ) -> None:
        """`then` gets the response, or None once the last retransmission has gone unanswered."""

        def on_response(got: Received) -> None:
            self.note_v2_recovery(got.source[0], got.message.ies, mobile if kind == types.CREATE_SESSION else None)
            if mobile.teid in self.mobiles:
                then(as_v2(got.message))

        self.ask(new_message(kind, mobile.sgw_teid, ies=ies), mobile.sgw, on_response, partial(then, None))
