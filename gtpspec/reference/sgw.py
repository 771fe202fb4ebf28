"""The reference SGW's procedures, between an MME on S11 and a PGW on S5/S8 (TS 29.274 7.2)."""

from collections.abc import Callable
from functools import partial

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.ports import CONTROL
from gtpspec.reference.node import Procedure, Received
from gtpspec.reference.sgw_bearers import Bearer, Connection, Mobile, SgwBearers
from gtpspec.reference.v2_node import Rejection, accepted, is_sound, refusal

EUTRAN, LTE_M = b"\6", b"\x09"  # RAT types
Outcome = Callable[[V2Message], list[IE]]  # from the next hop's acceptance to our own
_PER_HOP = (ie.CAUSE, ie.RECOVERY, ie.F_TEID, ie.BEARER_CONTEXT, ie.CHARGING_ID, ie.DELAY_VALUE, ie.PRIVATE_EXTENSION)


class Sgw(SgwBearers):
    """An SGW with S11 and S5/S8."""

    def forget(self) -> None:
        super().forget()
        self.commands: dict[int, Received] = {}  # the MME's, by the number that they have on S5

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

    def carried_over(self, ies: list[IE]) -> list[IE]:
        """The sound IEs that go from end to end."""
        known = (one for one in ies if one.type in ie.ELEMENTS and one.type not in _PER_HOP and not values.problem(one))
        return [one for one in known if one.type == ie.EBI or one is ie.pick(ies, one.type)]

    def rat_for_pgw(self, request: V2Message) -> bytes:
        """The MME decides whether the PGW learns of LTE-M (tables 7.2.1-1 and 7.2.7-1)."""
        rat = ie.value_in(request.ies, ie.RAT_TYPE)[:1]
        return EUTRAN if rat == LTE_M and not request.indicates(ie.LTE_M_TO_PGW) else rat

    def told_to_pgw(self, request: V2Message) -> list[IE]:
        rat = IE(ie.RAT_TYPE, self.rat_for_pgw(request))
        return [rat if one.type == ie.RAT_TYPE else one for one in self.carried_over(request.ies)]

    def user_end(self, bearer: Bearer, instance: int, on_s1: bool) -> IE:
        interface, teid = (values.S1_SGW, bearer.access_teid) if on_s1 else (values.S5_SGW_USER, bearer.core_teid)
        return self.own_end(interface, teid, self.addresses[0], is_user=True).ie(instance)

    def pass_on(
        self, got: Received, onward: V2Message, hop: FTeid, outcome: Outcome, undo: Callable[[], None] = lambda: None
    ) -> None:
        """Answer a request once the next hop has answered ours."""
        teid = self.reply_teid(as_v2(got.message))

        def fail(cause: int, flags: int = 0) -> None:
            undo()
            self.commands.pop(onward.seq, None)
            self.reply(got, teid, refusal(as_v2(got.message), Rejection(cause, flags=flags)))

        def on_response(answer: Received) -> None:
            response = as_v2(answer.message)
            if response.cause and causes.rejects(response.cause):
                fail(response.cause, causes.FROM_REMOTE_NODE)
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
        return accepted(*self.carried_over(response.ies), *ies, cause=response.cause or 0)

    # From the MME.

    def create_session(self, got: Received) -> None:
        request = as_v2(got.message)
        self.needed(request.ies, ie.IMSI, 0, causes.CONDITIONAL_MISSING)
        mme, pgw, asked = self.needed_end(request.ies, 0), self.needed_end(request.ies, 1), request.bearers[0]
        self.end_colliding(request, ie.ebi_in(asked))
        mobile = self.mobiles.get(request.teid) or Mobile(request.imsi, self.new_control_teid(), mme)
        self.mobiles[mobile.teid], mobile.mme = mobile, mme
        connection = Connection(mobile, self.new_control_teid(), pgw, self.rat_for_pgw(request))
        self.connections[connection.teid] = connection
        mobile.connections.append(connection)
        bearer = self.new_bearer(connection, asked)
        bearer.enb, bearer.pgw = f_teid_in(asked, 0), f_teid_in(asked, 3)
        self.note_v2_recovery(self.address_of(mme), request.ies, spare=connection)
        own = [self.own_end(values.S5_SGW, connection.teid, self.address_of(pgw)).ie(), self.recovery()]
        told = self.told_to_pgw(request)
        if pgw.teid:  # the session comes from another SGW
            whereabouts = [one for one in told if one.type in (ie.ULI, ie.SERVING_NETWORK, ie.RAT_TYPE)]
            moved = ie.bearer_ie(bearer.ebi, self.user_end(bearer, 1, on_s1=False))
            onward = new_message(types.MODIFY_BEARER, ies=[*whereabouts, *own, moved])
        else:
            held = ie.bearer_ie(bearer.ebi, *self.in_bearer(asked), self.user_end(bearer, 2, on_s1=False))
            onward = new_message(types.CREATE_SESSION, ies=[*told, *own, held])
        self.pass_on(got, onward, pgw, partial(self.on_session_created, bearer), partial(self.remove_bearer, bearer))

    def end_colliding(self, request: V2Message, ebi: int | None) -> None:
        for mobile in [mobile for mobile in self.mobiles.values() if mobile.imsi == request.imsi]:
            for old in [bearer for bearer in mobile.bearers if bearer.ebi == ebi]:
                if request.teid:
                    self.remove_bearer(old)
                else:
                    self.remove_connection(old.connection)

    def on_session_created(self, bearer: Bearer, response: V2Message) -> list[IE]:
        connection, mobile = bearer.connection, bearer.connection.mobile
        ies = [self.own_end(values.S11_SGW, mobile.teid, self.address_of(mobile.mme)).ie(), self.recovery()]
        held = accepted(self.user_end(bearer, 0, on_s1=True))
        if response.type == types.MODIFY_BEARER_RESPONSE:
            return accepted(*ies, ie.bearer_ie(bearer.ebi, *held))
        connection.pgw, bearer.pgw = self.needed_end(response.ies, 1), self.needed_end(response.bearers[0], 2)
        self.note_v2_recovery(self.address_of(connection.pgw), response.ies, spare=connection)
        held += [bearer.pgw.ie(2), *self.in_bearer(response.bearers[0])]
        return self.relayed(response, *ies, connection.pgw.ie(1), ie.bearer_ie(bearer.ebi, *held))

    def in_bearer(self, ies: list[IE]) -> list[IE]:
        return [one for one in self.carried_over(ies) if one.type != ie.EBI]

    def modify_bearer(self, got: Received) -> list[IE] | None:
        request = as_v2(got.message)
        mobile = self.mobiles[request.teid]
        known = {bearer.ebi: bearer for bearer in mobile.bearers}
        named = [(asked, known.get(ie.ebi_in(asked) or 0)) for asked in request.bearers]
        found = [bearer for _, bearer in named if bearer]
        if named and not found:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        ies = []
        for asked, bearer in named:
            if bearer and (enb := f_teid_in(asked, 0)):
                self.switch_path(bearer, enb)
            outcome = accepted(self.user_end(bearer, 0, True)) if bearer else [ie.cause_ie(causes.CONTEXT_NOT_FOUND)]
            ies.append(ie.bearer_ie(ie.ebi_in(asked) or 0, *outcome))
        connection = found[0].connection if found else mobile.connections[0]
        if request.sender:
            mobile.mme = request.sender
            self.note_v2_recovery(self.address_of(mobile.mme), request.ies, spare=connection)
        answer = accepted(*ies, cause=causes.ACCEPTED if len(found) == len(named) else causes.PARTIALLY)
        if not self.concerns_pgw(connection, request):
            return answer
        connection.rat = self.rat_for_pgw(request) or connection.rat
        self.pass_on(got, new_message(request.type, ies=self.told_to_pgw(request)), connection.pgw, lambda _: answer)
        return None

    def concerns_pgw(self, connection: Connection, request: V2Message) -> bool:
        is_new_rat = self.rat_for_pgw(request) not in (b"", b"\0", connection.rat)
        return is_new_rat or any(map(request.find, (ie.SERVING_NETWORK, ie.TIME_ZONE)))

    def delete_session(self, got: Received) -> list[IE] | None:
        request = as_v2(got.message)
        mobile = self.mobiles[request.teid]
        self.check_sender(request, mobile.mme.teid, self.address_of(mobile.mme))
        goes_on = request.indicates(ie.OPERATION)
        if goes_on:
            self.needed(request.ies, ie.EBI, 0, causes.CONDITIONAL_MISSING)
        elif request.find(ie.EBI) is None:
            for connection in list(mobile.connections):
                self.remove_connection(connection)
            return accepted()
        connection = self.named_bearer([one.bearers[0] for one in mobile.connections], request.nsapi()).connection
        if goes_on:
            ies = [one for one in self.carried_over(request.ies) if one.type != ie.INDICATION]
            self.pass_on(got, new_message(request.type, ies=ies), connection.pgw, self.relayed)
        self.remove_connection(connection)
        return None if goes_on else accepted()

    def release_bearers(self, got: Received) -> list[IE]:
        self.release(self.mobiles[got.message.teid])
        return accepted()

    def pass_command(self, got: Received) -> None:
        request = as_v2(got.message)
        connection = self.named_bearer(self.mobiles[request.teid].bearers, request.nsapi()).connection
        onward = new_message(request.type, ies=[*self.carried_over(request.ies), *self.bearers_carried_over(request)])
        own = self.own_end(values.S5_SGW, connection.teid, self.address_of(connection.pgw))
        onward.ies.append(own.ie(2 if request.type == types.RESOURCE_COMMAND else 0))
        self.pass_on(got, onward, connection.pgw, self.relayed)
        self.commands[onward.seq] = got

    def bearers_carried_over(self, message: V2Message) -> list[IE]:
        def carried(bearer: list[IE]) -> IE:
            cause = ie.pick(bearer, ie.CAUSE)
            return ie.bearer_ie(ie.ebi_in(bearer) or 0, *([cause] if cause else []), *self.in_bearer(bearer))

        return list(map(carried, message.bearers))

    # From the PGW.

    def create_bearer(self, got: Received) -> None:
        request = as_v2(got.message)
        connection, asked = self.connections[request.teid], request.bearers[0]
        self.named_bearer(connection.bearers[:1], ie.ebi_in(request.ies))
        pgw = self.needed_end(asked, 1, causes.IN_BEARER_CONTEXT)
        bearer = self.new_bearer(connection, asked)
        bearer.pgw = pgw
        held = ie.bearer_ie(0, *self.in_bearer(asked), self.user_end(bearer, 0, on_s1=True), pgw.ie(1))
        onward = new_message(request.type, ies=[*self.carried_over(request.ies), held])
        outcome, undo = partial(self.on_bearer_created, bearer, pgw), partial(self.remove_bearer, bearer)
        self.pass_on(got, onward, connection.mobile.mme, outcome, undo)

    def on_bearer_created(self, bearer: Bearer, pgw: FTeid, response: V2Message) -> list[IE]:
        answer = response.bearers[0]
        if not causes.accepts(cause_in(answer)):
            raise Rejection(causes.INVALID_REPLY)
        bearer.ebi, bearer.enb = ie.ebi_in(answer) or 0, self.needed_end(answer, 0)
        held = accepted(self.user_end(bearer, 2, on_s1=False), pgw.ie(3))
        return self.relayed(response, ie.bearer_ie(bearer.ebi, *held))

    def update_bearer(self, got: Received) -> None:
        self.pass_to_mme(got, lambda bearer: None)

    def delete_bearer(self, got: Received) -> None:
        if not as_v2(got.message).named_ebis:
            raise Rejection(causes.CONDITIONAL_MISSING, (ie.EBI, 0))
        self.pass_to_mme(got, self.remove_bearer)

    def pass_to_mme(self, got: Received, carry_out: Callable[[Bearer], None]) -> None:
        request = as_v2(got.message)
        connection = self.connections[request.teid]
        named = [self.named_bearer(connection.bearers, ebi) for ebi in request.named_ebis]

        def outcome(response: V2Message) -> list[IE]:
            for bearer in named:
                carry_out(bearer)
            return self.relayed(response, *self.bearers_carried_over(response))

        ies = [*self.carried_over(request.ies), *self.bearers_carried_over(request), *request.every(ie.CAUSE)]
        self.pass_on(got, new_message(request.type, ies=ies), connection.mobile.mme, outcome)
