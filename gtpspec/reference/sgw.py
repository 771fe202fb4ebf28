"""The reference SGW, and the procedures that an MME starts at it (TS 29.274 7.2, 14.3)."""

from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.reference import sgw_forwarding as forwarding
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.sgw_bearers import Bearer, Connection, Mobile
from gtpspec.reference.sgw_from_pgw import SgwFromPgw
from gtpspec.reference.v2_node import Rejection, accepted

EUTRAN, NB_IOT, LTE_M = 6, 8, 9  # RAT types
_WITHOUT_SATELLITE = {rat: (EUTRAN, NB_IOT, LTE_M)[(rat - 11) // 4] for rat in range(11, 23)}  # four orbits each
_SCOPE, _SATELLITE_TO_PGW = forwarding.FLAGS["SI"], forwarding.FLAGS["SRTPI"]
_ALWAYS_FOR_THE_PGW = (
    ie.MEI,
    ie.SERVING_NETWORK,
    ie.TIME_ZONE,
    forwarding.UCI,
    forwarding.PRA_INFORMATION,
    forwarding.COUNTER,
    forwarding.USAGE_REPORT,
)


class Sgw(SgwFromPgw):
    """An SGW with S11 and S5/S8."""

    def v2_procedures(self) -> dict[int, Procedure]:
        return {
            types.CREATE_SESSION: self.create_session,
            types.MODIFY_BEARER: self.modify_bearer,
            types.DELETE_SESSION: self.delete_session,
            types.RELEASE_BEARERS: self.release_bearers,
            **dict.fromkeys(types.COMMANDS, self.pass_command),
            types.CREATE_BEARER: self.create_bearer,
            types.UPDATE_BEARER: self.update_bearer,
            types.DELETE_BEARER: self.delete_bearer,
        }

    def rat_for_pgw(self, request: V2Message) -> bytes:
        """The MME decides whether the PGW learns of a satellite, and of LTE-M (tables 7.2.1-1 and 7.2.7-1)."""
        rat = ie.value_in(request.ies, ie.RAT_TYPE)[:1]
        if rat and not request.indicates(_SATELLITE_TO_PGW):
            rat = bytes([_WITHOUT_SATELLITE.get(rat[0], rat[0])])
        return bytes([EUTRAN]) if rat == bytes([LTE_M]) and not request.indicates(ie.LTE_M_TO_PGW) else rat

    def told_to_pgw(self, request: V2Message, onward_type: int | None = None) -> list[IE]:
        rat = IE(ie.RAT_TYPE, self.rat_for_pgw(request))
        return [rat if one.type == ie.RAT_TYPE else one for one in forwarding.from_message(request, onward_type)]

    def s5_end(self, connection: Connection, instance: int = 0) -> IE:
        return self.own_end(values.S5_SGW, connection.teid, self.address_of(connection.pgw)).ie(instance)

    # 7.2.1, 7.2.2

    def create_session(self, got: Received) -> None:
        request = as_v2(got.message)
        self.needed(request.ies, ie.IMSI, 0, causes.CONDITIONAL_MISSING)
        mme, pgw = self.needed_end(request.ies, 0), self.needed_end(request.ies, 1)
        is_relocation = bool(pgw.teid)
        asked = _default_first(request) if is_relocation else request.bearers[:1]
        self.end_colliding(request, ie.ebi_in(asked[0]))
        mobile = self.mobiles.get(request.teid) or Mobile(request.imsi, self.new_control_teid(), mme)
        self.mobiles[mobile.teid], mobile.mme = mobile, mme
        connection = Connection(mobile, self.new_control_teid(), pgw, self.rat_for_pgw(request))
        self.connections[connection.teid], connection.location = connection, ie.value_in(request.ies, ie.ULI)
        mobile.connections.append(connection)
        leaving = [ie.ebi_in(one) or 0 for one in _to_be_removed(request)] if is_relocation else []
        for one in asked + [[ie.octet_ie(ie.EBI, ebi)] for ebi in leaving]:
            bearer = self.new_bearer(connection, one)
            bearer.enb, bearer.pgw = f_teid_in(one, 0), f_teid_in(one, 3)
        self.note_v2_recovery(self.address_of(mme), request.ies, spare=connection)
        default, own = connection.bearers[0], [self.s5_end(connection), self.recovery()]
        if is_relocation:
            told = [one for one in self.told_to_pgw(request, types.MODIFY_BEARER) if one.type != ie.AMBR]
            moved = [ie.bearer_ie(one.ebi, self.user_end(one, 1, on_s1=False)) for one in connection.bearers]
            onward = new_message(types.MODIFY_BEARER, ies=[*told, *own, *moved])
            outcome = partial(self.on_session_moved, connection, leaving)
        else:
            held = [*forwarding.from_bearer(request, asked[0]), self.user_end(default, 2, on_s1=False)]
            ies = [*self.told_to_pgw(request), *own, ie.bearer_ie(default.ebi, *held)]
            onward, outcome = new_message(types.CREATE_SESSION, ies=ies), partial(self.on_session_created, default)
        self.pass_on(got, onward, pgw, outcome, partial(self.remove_connection, connection))

    def end_colliding(self, request: V2Message, ebi: int | None) -> None:
        for mobile in [mobile for mobile in self.mobiles.values() if mobile.imsi == request.imsi]:
            for old in [bearer for bearer in mobile.bearers if bearer.ebi == ebi]:
                if request.teid and old is not old.connection.bearers[0]:
                    self.remove_bearer(old)
                else:
                    self.end_at_another_pgw(old.connection, f_teid_in(request.ies, 1))
                    self.remove_connection(old.connection)

    def end_at_another_pgw(self, old: Connection, new_pgw: FTeid | None) -> None:
        """The same PGW sees the collision for itself."""
        if new_pgw and old.pgw.teid and self.address_of(new_pgw) != self.address_of(old.pgw):
            ies = [ie.octet_ie(ie.EBI, old.bearers[0].ebi), self.s5_end(old)]
            self.ask(new_message(types.DELETE_SESSION, old.pgw.teid, ies=ies), self.address_of(old.pgw))

    def s11_end(self, mobile: Mobile) -> IE:
        return self.dual_end(values.S11_SGW, mobile.teid).ie()

    def on_session_created(self, bearer: Bearer, response: V2Message) -> list[IE]:
        connection, answer = bearer.connection, response.bearers[0]
        connection.pgw, bearer.pgw = self.needed_end(response.ies, 1), self.needed_end(answer, 2)
        self.note_v2_recovery(self.address_of(connection.pgw), response.ies, spare=connection)
        held = accepted(self.user_end(bearer, 0, True), bearer.pgw.ie(2), *forwarding.from_bearer(response, answer))
        own = [self.s11_end(connection.mobile), self.recovery()]
        return self.relayed(response, *own, connection.pgw.ie(1), ie.bearer_ie(bearer.ebi, *held))

    def on_session_moved(self, connection: Connection, leaving: list[int], response: V2Message) -> list[IE]:
        ies = [self.s11_end(connection.mobile), self.recovery(), *map(marked_for_removal, leaving)]
        staying = [bearer for bearer in connection.bearers if bearer.ebi not in leaving]
        lost = [one for one in staying[1:] if cause_in(response.bearer(one.ebi)) == causes.CONTEXT_NOT_FOUND]
        ies += [self.answer_for(bearer.ebi, None if bearer in lost else bearer) for bearer in staying]
        self.remove_bearers(lost)
        return accepted(*forwarding.from_message(response), *ies, cause=causes.PARTIALLY if lost else causes.ACCEPTED)

    def answer_for(self, ebi: int, bearer: Bearer | None) -> IE:
        held = accepted(self.user_end(bearer, 0, on_s1=True)) if bearer else [ie.cause_ie(causes.CONTEXT_NOT_FOUND)]
        return ie.bearer_ie(ebi, *held)

    # 7.2.7, 7.2.8

    def modify_bearer(self, got: Received) -> list[IE] | None:
        request = as_v2(got.message)
        mobile = self.mobiles[request.teid]
        known = {bearer.ebi: bearer for bearer in mobile.bearers if bearer.ebi}
        named = [(asked, known.get(ie.ebi_in(asked) or 0)) for asked in request.bearers]
        found = [bearer for _, bearer in named if bearer]
        if named and not found:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        connection = found[0].connection if found else mobile.connections[0]
        leaving = [ie.ebi_in(one) or 0 for one in _to_be_removed(request)]
        for asked, bearer in named:
            if bearer:
                self.follow_enb(bearer, asked)
        if connection.bearers[0] in found and not request.start:  # a piggybacked one lacks the new bearers
            self.remove_unlisted(connection, [*request.named_ebis, *leaving])
        if request.sender:
            mobile.mme = request.sender
            self.note_v2_recovery(self.address_of(mobile.mme), request.ies, spare=connection)
        ies = [self.answer_for(ie.ebi_in(asked) or 0, bearer) for asked, bearer in named]
        ies += map(marked_for_removal, leaving)
        answer = accepted(*ies, cause=causes.ACCEPTED if len(found) == len(named) else causes.PARTIALLY)
        if not self.concerns_pgw(connection, request):
            return answer
        connection.rat = self.rat_for_pgw(request) or connection.rat
        connection.location = ie.value_in(request.ies, ie.ULI) or connection.location
        onward = new_message(request.type, ies=self.told_to_pgw(request))
        self.pass_on(got, onward, connection.pgw, lambda response: answer + forwarding.from_message(response))
        return None

    def follow_enb(self, bearer: Bearer, asked: list[IE]) -> None:
        if enb := f_teid_in(asked, 0):
            self.switch_path(bearer, enb)
        elif len(asked) == 1:  # the EBI alone (table 7.2.7-2)
            bearer.enb = None

    def remove_unlisted(self, connection: Connection, listed: list[int]) -> None:
        """One that is still being created stays (14.3.2)."""
        self.remove_bearers([bearer for bearer in connection.bearers if bearer.ebi and bearer.ebi not in listed])

    def concerns_pgw(self, connection: Connection, request: V2Message) -> bool:
        told = self.told_to_pgw(request)
        is_new_rat = ie.value_in(told, ie.RAT_TYPE) not in (b"", connection.rat)
        is_new_place = ie.value_in(told, ie.ULI) not in (b"", connection.location)
        return is_new_rat or is_new_place or any(one.type in _ALWAYS_FOR_THE_PGW for one in told)

    # 7.2.9.1, 7.2.21

    def delete_session(self, got: Received) -> list[IE] | None:
        request = as_v2(got.message)
        mobile = self.mobiles[request.teid]
        self.check_sender(request, mobile.mme.teid, self.address_of(mobile.mme))
        goes_on, is_for_all = request.indicates(ie.OPERATION), request.indicates(_SCOPE)
        if goes_on and is_for_all:
            raise Rejection(causes.MANDATORY_INCORRECT, (ie.INDICATION, 0))
        if goes_on:
            self.needed(request.ies, ie.EBI, 0, causes.CONDITIONAL_MISSING)
        elif is_for_all or request.find(ie.EBI) is None:
            for connection in list(mobile.connections):
                self.remove_connection(connection)
            return accepted()
        connection = self.named_bearer([one.bearers[0] for one in mobile.connections], request.nsapi()).connection
        if goes_on:
            onward = new_message(request.type, ies=forwarding.from_message(request))
            self.pass_on(got, onward, connection.pgw, self.relayed)
        self.remove_connection(connection)
        return None if goes_on else accepted()

    def release_bearers(self, got: Received) -> list[IE]:
        self.release(self.mobiles[got.message.teid])
        return accepted()

    # The three Commands.

    def pass_command(self, got: Received) -> None:
        request = as_v2(got.message)
        bearers = self.mobiles[request.teid].bearers
        ebis = request.named_ebis if request.type == types.DELETE_COMMAND else request.named_ebis[:1]
        connection = next((bearer.connection for bearer in bearers if bearer.ebi in ebis), None)
        if connection is None:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        own = self.s5_end(connection, 2 if request.type == types.RESOURCE_COMMAND else 0)
        onward = new_message(request.type, ies=[*forwarding.from_message(request), *forwarding.bearers(request), own])
        self.pass_on(got, onward, connection.pgw, self.relayed)
        self.commands[onward.seq] = got


def _default_first(request: V2Message) -> list[list[IE]]:
    return sorted(request.bearers, key=lambda bearer: ie.ebi_in(bearer) != ie.ebi_in(request.ies))


def _to_be_removed(request: V2Message) -> list[list[IE]]:
    """They stay until a procedure of their own deletes them (table 7.2.7-1)."""
    return [group.children for group in request.every(ie.BEARER_CONTEXT, 1) if group.children]


def marked_for_removal(ebi: int) -> IE:
    return IE(ie.BEARER_CONTEXT, b"", instance=1, children=[ie.octet_ie(ie.EBI, ebi), *accepted()])
