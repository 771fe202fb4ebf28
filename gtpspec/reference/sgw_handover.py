"""The reference SGW in handovers: indirect forwarding, End Markers and Modify Access Bearers (TS 29.274 7.2)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.types import END_MARKER, G_PDU
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.reference.node import Procedure, Received, unused_id
from gtpspec.reference.sgw import marked_for_removal
from gtpspec.reference.sgw_bearers import Connection, Mobile
from gtpspec.reference.sgw_notifications import SgwNotifications
from gtpspec.reference.v2_node import Rejection, accepted

MODIFY_ACCESS_BEARERS = 0x02  # of Node Features (8.83)
# For each direction: the instances that the target's F-TEID may have, and the type and instance of the SGW's.
_DIRECTIONS = (((0, 1, 2, 3, 6), values.SGW_DL_FORWARDING, 0), ((4, 5), values.SGW_UL_FORWARDING, 4))


class SgwWithHandover(SgwNotifications):
    """The whole reference SGW."""

    node_features = MODIFY_ACCESS_BEARERS

    def forget(self) -> None:
        super().forget()
        self.targets: dict[int, FTeid] = {}  # of the forwarding tunnels, by the SGW's TEID
        self.entrances: dict[int, list[int]] = {}  # those TEIDs, by the mobile's on S11
        self.visitors: dict[int, FTeid] = {}  # the MMEs of mobiles that have another SGW, by the TEID on S11

    def v2_procedures(self) -> dict[int, Procedure]:
        return super().v2_procedures() | {
            types.CREATE_FORWARDING: self.create_forwarding,
            types.DELETE_FORWARDING: self.delete_forwarding,
            types.MODIFY_ACCESS_BEARERS: self.modify_access_bearers,
        }

    def concerns_pgw(self, connection: Connection, request: V2Message) -> bool:
        return super().concerns_pgw(connection, request) or request.indicates(ie.HANDOVER)

    # 7.2.12, 7.2.18

    def known_peer_teid(self, request: V2Message) -> int | None:
        if request.type == types.CREATE_FORWARDING and not request.teid and request.sender:
            return request.sender.teid
        if request.type in (types.CREATE_FORWARDING, types.DELETE_FORWARDING) and request.teid in self.visitors:
            return self.visitors[request.teid].teid
        return super().known_peer_teid(request)

    def reply_teid(self, request: V2Message) -> int:
        takes_over = request.type == types.MODIFY_ACCESS_BEARERS
        return request.sender.teid if takes_over and request.sender else super().reply_teid(request)

    def new_teid(self) -> int:
        return unused_id(lambda teid: teid in self.bearers or teid in self.targets)

    def create_forwarding(self, got: Received) -> list[IE]:
        request, teid = as_v2(got.message), got.message.teid
        mobile, asked = self.mobiles.get(teid), [ie.ebi_in(bearer) or 0 for bearer in request.bearers]
        known = [bearer.ebi for bearer in mobile.bearers] if mobile else asked
        if set(known).isdisjoint(asked):
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        ies = []
        if request.sender:
            if not teid:
                teid = self.new_control_teid()
                self.visitors[teid] = request.sender
            ies.append(self.own_end(values.S11_SGW, teid, self.address_of(request.sender)).ie())
        self.close_forwarding(teid)
        for ebi, bearer in zip(asked, request.bearers, strict=True):
            held = (
                accepted(*self.open_forwarding(teid, bearer))
                if ebi in known
                else [ie.cause_ie(causes.CONTEXT_NOT_FOUND)]
            )
            ies.append(ie.bearer_ie(ebi, *held))
        return accepted(*ies, cause=causes.ACCEPTED if set(asked) <= set(known) else causes.PARTIALLY)

    def open_forwarding(self, control_teid: int, bearer: list[IE]) -> list[IE]:
        ends = []
        for instances, interface, own_instance in _DIRECTIONS:
            if target := next(filter(None, (f_teid_in(bearer, instance) for instance in instances)), None):
                teid = self.new_teid()
                self.targets[teid] = target
                self.entrances.setdefault(control_teid, []).append(teid)
                ends.append(self.own_end(interface, teid, self.addresses[0], is_user=True).ie(own_instance))
        return ends

    def delete_forwarding(self, got: Received) -> list[IE]:
        self.close_forwarding(got.message.teid)
        self.visitors.pop(got.message.teid, None)
        return accepted()

    def close_forwarding(self, control_teid: int) -> None:
        for teid in self.entrances.pop(control_teid, []):
            del self.targets[teid]

    def remove_connection(self, connection: Connection) -> None:
        super().remove_connection(connection)
        if not connection.mobile.connections:
            self.close_forwarding(connection.mobile.teid)

    def dispatch(self, got: Received) -> None:
        message = got.message
        if message.type in (G_PDU, END_MARKER) and message.teid in self.targets:
            self.forward_indirectly(got)
        elif message.type == END_MARKER:
            self.on_end_marker(got)
        else:
            super().dispatch(got)

    def forward_indirectly(self, got: Received) -> None:
        self.forward_packet(got.message, self.targets[got.message.teid])

    def on_end_marker(self, got: Received) -> None:
        """The PGW's goes on to the eNB, and pages no idle mobile (TS 23.401 4.4.3.2)."""
        bearer = self.bearers.get(got.message.teid)
        if bearer and bearer.enb and got.message.teid == bearer.core_teid:
            self.forward_packet(got.message, bearer.enb)

    # 7.2.24, 7.2.25

    def modify_access_bearers(self, got: Received) -> list[IE]:
        request = as_v2(got.message)
        mobile = self.mobiles[request.teid]
        self.check_limited_to_s1(mobile)
        known = {bearer.ebi: bearer for bearer in mobile.bearers if bearer.ebi}
        named = [(asked, known.get(ie.ebi_in(asked) or 0)) for asked in request.bearers]
        found = [(asked, bearer) for asked, bearer in named if bearer]
        if named and not found:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        for asked, bearer in found:
            self.follow_enb(bearer, asked)
        mobile.mme = request.sender or mobile.mme
        ies = [self.answer_for(ie.ebi_in(asked) or 0, bearer) for asked, bearer in named]
        ies += [marked_for_removal(ie.ebi_in(one.children) or 0) for one in request.every(ie.BEARER_CONTEXT, 1)]
        return accepted(*ies, cause=causes.ACCEPTED if len(found) == len(named) else causes.PARTIALLY)

    def check_limited_to_s1(self, mobile: Mobile) -> None:
        if any(connection.is_suspended for connection in mobile.connections):
            raise Rejection(causes.NOT_LIMITED_TO_S1_U)
