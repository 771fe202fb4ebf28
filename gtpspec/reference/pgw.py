"""The reference PGW: the reference GGSN's connections and user plane, over S5/S8 and S2b too (TS 29.274 7.2)."""

from typing import NamedTuple

from gtpspec.core.message import IE
from gtpspec.protocols.gtp import values as gn
from gtpspec.protocols.gtpv2c import causes, samples, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared import identifiers, ip, tft
from gtpspec.reference import apns
from gtpspec.reference.ggsn import Connection, Context, Ggsn
from gtpspec.reference.node import Procedure, Received, Refusal
from gtpspec.reference.v2_node import Rejection, V2Node, accepted, is_sound

_PDP_TYPES = {values.IPV4: gn.IPV4, values.IPV6: gn.IPV6, values.IPV4V6: gn.IPV4V6}
_TAD_CAUSES = {
    tft.Problem.TFT_SYNTACTIC: causes.TAD_SYNTACTIC,
    tft.Problem.FILTER_SEMANTIC: causes.BY_NAME["Semantic errors in packet filter(s)"],
    tft.Problem.FILTER_SYNTACTIC: causes.BY_NAME["Syntactic errors in packet filter(s)"],
}


class Access(NamedTuple):
    """What differs between S5/S8 and S2b."""

    # The interface types of the PGW's F-TEIDs.
    control: int
    user: int
    # The instances of user F-TEIDs.
    asked: int  # in a Create Session Request
    granted: int  # in its response
    offered: int  # in a Create Bearer Request
    confirmed: int  # in its response
    options: int  # the type of the IE that holds the mobile's options


S5 = Access(values.S5_PGW, values.S5_PGW_USER, asked=2, granted=2, offered=1, confirmed=2, options=ie.PCO)
S2B = Access(values.S2B_PGW, values.S2B_PGW_USER, asked=5, granted=4, offered=4, confirmed=8, options=ie.APCO)


def bearers_of(connection: Connection) -> list[Context]:
    """The default bearer first."""
    return [tunnel for tunnel in connection.tunnels if isinstance(tunnel, Context)]


class Pgw(V2Node, Ggsn):
    """A combined PGW and GGSN."""

    serves_version_1 = True

    def forget(self) -> None:
        super().forget()
        self.on_s2b: set[Connection] = set()
        self.s2b_bearers: dict[tuple[bytes, int], Context] = {}  # their EBIs are apart from those on S5 (7.2.1)

    def access_of(self, connection: Connection) -> Access:
        return S2B if connection in self.on_s2b else S5

    def bearers_on(self, access: Access) -> dict[tuple[bytes, int], Context]:
        return self.s2b_bearers if access is S2B else self.contexts

    def v2_procedures(self) -> dict[int, Procedure]:
        return {
            types.CREATE_SESSION: self.create_session,
            types.MODIFY_BEARER: self.modify_bearer,
            types.DELETE_SESSION: self.delete_session,
            types.MODIFY_COMMAND: self.on_modify_command,
            types.DELETE_COMMAND: self.on_delete_command,
            types.RESOURCE_COMMAND: self.on_resource_command,
        }

    def known_peer_teid(self, request: V2Message) -> int | None:
        connection = self.connections.get(request.teid)
        return connection.peer_teid if connection else None

    def find_bearer(self, connection: Connection, ebi: int | None) -> Context | None:
        return next((bearer for bearer in bearers_of(connection) if bearer.nsapi == ebi), None)

    def default_bearer(self, request: V2Message, ebi: int | None) -> Context:
        default = bearers_of(self.connections[request.teid])[0]
        if ebi != default.nsapi:
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        return default

    # 7.2.1, 7.2.2

    def create_session(self, got: Received) -> list[IE]:
        request, conditional = as_v2(got.message), causes.CONDITIONAL_MISSING
        imsi = identifiers.tbcd_digits(self.needed(request.ies, ie.IMSI, 0, conditional))
        asked = values.Paa.parse(self.needed(request.ies, ie.PAA, 0, conditional))
        assert asked is not None
        bearer, sgw = request.bearers[0], self.needed_end(request.ies, 0)
        access = S2B if sgw.interface == values.S2B_EPDG else S5
        user = self.needed_end(bearer, access.asked, causes.IN_BEARER_CONTEXT)
        apn = self.served_apn(request)
        cause, pdn_type = self.grant_pdn_type(request, asked, apn)
        connection = Connection(apn.name, imsi=identifiers.tbcd(imsi, 8), is_isolated=apn.is_isolated)
        connection.is_blocked, connection.teid = imsi == apns.BLOCKED_IMSI, self.new_control_teid(1)
        connection.msisdn, connection.ambr = self.sound(request, ie.MSISDN), self.sound(request, ie.AMBR)[:8]
        self.end_colliding(connection.imsi, ie.ebi_in(bearer) or 0, access)
        self.give_addresses(connection, request, access, asked, pdn_type)
        self.connections[connection.teid] = connection
        if access is S2B:
            self.on_s2b.add(connection)
        context = self.new_bearer(connection, ie.value_in(bearer, ie.BEARER_QOS), [])
        self.add_bearer(context, ie.ebi_in(bearer) or 0, user)
        self.follow_sgw(connection, request, sgw)
        if connection.ipv6 and access is S5:
            self.after_response.append(lambda: self.send_downlink(connection, self.advertisement(connection)))
        ies = [
            self.dual_end(access.control, connection.teid).ie(1),
            values.Paa(pdn_type, connection.ipv4, connection.ipv6).ie(),
            *([ie.octet_ie(ie.APN_RESTRICTION, 0)] if access is S5 else []),
            ie.bearer_ie(context.nsapi, *accepted(self.user_end(context, access.granted), self.charging(context))),
            self.recovery(),
        ]
        options = apns.answer_options(request.value(access.options))
        return accepted(*ies, *([IE(access.options, options)] if options else []), cause=cause)

    def sound(self, request: V2Message, kind: int) -> bytes:
        """An optional IE that is faulty counts as absent."""
        element = request.find(kind)
        return element.value if element and not values.problem(element) else b""

    def served_apn(self, request: V2Message) -> apns.Apn:
        name = apns.network_identifier(ie.value_in(request.ies, ie.APN))
        if name not in self.apns:
            raise Rejection(causes.UNKNOWN_APN)
        return self.apns[name]

    def grant_pdn_type(self, request: V2Message, asked: values.Paa, apn: apns.Apn) -> tuple[int, int]:
        if asked.pdn_type not in _PDP_TYPES or (asked.pdn_type == values.IPV6 and not apn.prefixes):
            raise Rejection(causes.TYPE_NOT_SUPPORTED)
        if asked.pdn_type == values.IPV4V6 and not apn.prefixes:
            return causes.NETWORK_PREFERENCE, values.IPV4
        if asked.pdn_type == values.IPV4V6 and not request.indicates(ie.DUAL_ADDRESS_BEARER):
            return causes.SINGLE_ADDRESS_BEARER, values.IPV4
        return causes.ACCEPTED, asked.pdn_type

    def end_colliding(self, imsi: bytes, ebi: int, access: Access) -> None:
        if old := self.bearers_on(access).get((imsi, ebi)):
            self.remove_context(old)

    def give_addresses(
        self, connection: Connection, request: V2Message, access: Access, asked: values.Paa, pdn_type: int
    ) -> None:
        self.allocate(connection, self.apns[connection.network], asked, pdn_type)

    def allocate(self, connection: Connection, apn: apns.Apn, asked: values.Paa, pdn_type: int) -> None:
        static = asked.ipv4 if any(asked.ipv4) else b""
        if static and not apns.is_static(static):
            raise Rejection(causes.SERVICE_DENIED)
        try:
            self.assign_addresses(connection, apn, gn.EndUserAddress(gn.IETF, 0, static), _PDP_TYPES[pdn_type])
        except Refusal:
            raise Rejection(causes.SERVICE_DENIED if static else causes.POOL_EMPTY) from None

    def new_bearer(self, connection: Connection, qos: bytes, filters: list[tft.Filter]) -> Context:
        return Context(connection, self.new_teid(), 0, "", filters=filters, charging_id=self.new_charging_id(), qos=qos)

    def add_bearer(self, context: Context, ebi: int, sgw: FTeid) -> None:
        context.nsapi = ebi
        self.follow_user_end(context, sgw)
        self.bearers_on(self.access_of(context.session))[context.session.imsi, ebi] = context
        self.add_tunnel(context)

    def follow_user_end(self, context: Context, sgw: FTeid) -> None:
        context.peer_teid, context.peer = sgw.teid, sgw.address_like(self.addresses[0])

    def follow_sgw(self, connection: Connection, request: V2Message, sgw: FTeid) -> None:
        connection.peer_teid, connection.peer = sgw.teid, sgw.address_like(self.addresses[0])
        self.note_v2_recovery(connection.peer, request.ies, spare=connection)

    def user_end(self, context: Context, instance: int) -> IE:
        connection = context.session
        return self.own_end(self.access_of(connection).user, context.teid, connection.peer, is_user=True).ie(instance)

    def charging(self, context: Context) -> IE:
        return IE(ie.CHARGING_ID, context.charging_id.to_bytes(4))

    def remove_context(self, context: Context) -> None:
        """A connection goes with its default bearer."""
        bearers = bearers_of(context.session)
        for bearer in reversed(bearers) if bearers[:1] == [context] else [context]:
            super().remove_context(bearer)
            if self.s2b_bearers.get(key := (bearer.session.imsi, bearer.nsapi)) is bearer:
                del self.s2b_bearers[key]
        if not context.session.tunnels:
            self.on_s2b.discard(context.session)

    # 7.2.7 to 7.2.10

    def modify_bearer(self, got: Received) -> list[IE]:
        request = as_v2(got.message)
        connection = self.connections[request.teid]
        named = [(bearer, self.find_bearer(connection, ie.ebi_in(bearer))) for bearer in request.bearers]
        if named and not any(context for _, context in named):
            raise Rejection(causes.CONTEXT_NOT_FOUND)
        ies = []
        for bearer, context in named:
            if context and not request.indicates(ie.HANDOVER) and (end := f_teid_in(bearer, 1)):
                self.switch_path(context, end)
            outcome = accepted(self.charging(context)) if context else [ie.cause_ie(causes.CONTEXT_NOT_FOUND)]
            ies.append(ie.bearer_ie(ie.ebi_in(bearer) or 0, *outcome))
        if bearers_of(connection)[0].nsapi in request.named_ebis and not request.indicates(ie.HANDOVER):
            self.remove_unlisted(connection, request.named_ebis)
        if request.find(ie.AMBR):  # it comes from Gn
            ies += [ie.octet_ie(ie.EBI, bearers_of(connection)[0].nsapi), ie.octet_ie(ie.APN_RESTRICTION, 0)]
        if request.sender:
            self.follow_sgw(connection, request, request.sender)
            ies += [self.recovery(), *([IE(ie.MSISDN, connection.msisdn)] if connection.msisdn else [])]
        return accepted(*ies, cause=causes.ACCEPTED if all(context for _, context in named) else causes.PARTIALLY)

    def remove_unlisted(self, connection: Connection, listed: list[int]) -> None:
        """The SGW does not have them (14.3.1)."""
        for context in bearers_of(connection):
            if context.nsapi not in listed:
                self.remove_context(context)

    def switch_path(self, context: Context, end: FTeid) -> None:
        old = (context.peer_teid, context.peer)
        self.follow_user_end(context, end)
        if old != (context.peer_teid, context.peer):
            self.mark_end(*old)

    def delete_session(self, got: Received) -> list[IE]:
        request = as_v2(got.message)
        linked = self.needed(request.ies, ie.EBI, 0, causes.CONDITIONAL_MISSING)
        connection = self.default_bearer(request, linked[0] & 0x0F).session
        self.check_sender(request, connection.peer_teid, connection.peer)
        self.remove_connection(connection)
        return accepted()

    # The three Commands, and what they or an operator make the PGW ask for.

    def check_commander(self, command: V2Message, connection: Connection) -> None:
        sender = f_teid_in(command.ies, 2 if command.type == types.RESOURCE_COMMAND else 0)
        if sender and (sender.teid, sender.address_like(connection.peer)) != (connection.peer_teid, connection.peer):
            raise Rejection(causes.INVALID_PEER)

    def on_modify_command(self, got: Received) -> None:
        request = as_v2(got.message)
        default = self.default_bearer(request, ie.ebi_in(request.bearers[0]))
        self.check_commander(request, default.session)
        default.session.ambr = ie.value_in(request.ies, ie.AMBR)[:8]
        self.start_update(default, got)

    def on_delete_command(self, got: Received) -> None:
        connection = self.connections[got.message.teid]
        self.check_commander(as_v2(got.message), connection)
        if not (named := self.dedicated_in(got)):
            is_default = bearers_of(connection)[0].nsapi in as_v2(got.message).named_ebis
            raise Rejection(causes.SERVICE_DENIED if is_default else causes.CONTEXT_NOT_FOUND)
        self.start_delete(named[0], got)

    def dedicated_in(self, command: Received) -> list[Context]:
        named, connection = as_v2(command.message).named_ebis, self.connections[command.message.teid]
        return [context for context in bearers_of(connection)[1:] if context.nsapi in named]

    def on_resource_command(self, got: Received) -> None:
        request = as_v2(got.message)
        default, wanted = self.default_bearer(request, ie.ebi_in(request.ies)), ie.value_in(request.ies, ie.TAD)
        self.check_commander(request, default.session)
        try:
            is_new = tft.parse(wanted).operation == tft.CREATE
        except tft.TftError as error:
            raise Rejection(_TAD_CAUSES[error.problem]) from None
        if is_new:
            self.start_secondary(default, got, wanted)
        elif named := self.dedicated_in(got):
            self.change_filters(named[0], got, wanted)
        else:
            raise Rejection(causes.TAD_SEMANTIC)

    def change_filters(self, context: Context, command: Received, wanted: bytes) -> None:
        """A dedicated bearer goes with its last filter."""
        connection, filters = context.session, tft.parse(wanted).applied_to(context.filters)
        if not filters:
            self.start_delete(context, command)
            return

        def on_response(got: Received) -> None:
            context.filters = filters if got.message.accepted else context.filters

        ies = (ie.bearer_ie(context.nsapi, IE(ie.TFT, wanted)), IE(ie.AMBR, connection.ambr or samples.AMBR))
        request = self.request_of(connection, types.UPDATE_BEARER, command, *ies)
        self.ask(request, connection.peer, on_response, command=command)

    def request_of(self, connection: Connection, kind: int, command: Received | None, *ies: IE) -> V2Message:
        transaction = ie.value_in(command.message.ies, ie.PTI)[:1] if command else b""
        return new_message(kind, connection.peer_teid, ies=[IE(ie.PTI, transaction), *ies] if transaction else ies)

    def start_update(self, context: Context, command: Received | None = None) -> None:
        connection = context.session
        ies = (ie.bearer_ie(context.nsapi), IE(ie.AMBR, connection.ambr or samples.AMBR))
        self.ask(self.request_of(connection, types.UPDATE_BEARER, command, *ies), connection.peer, command=command)

    def start_delete(self, context: Context, command: Received | None = None) -> None:
        connection = context.session
        is_dedicated = context is not connection.tunnels[0]
        leaving = self.dedicated_in(command) if command and is_dedicated else [context]
        named = [ie.octet_ie(ie.EBI, one.nsapi, instance=int(is_dedicated)) for one in leaving]

        def on_response(_: Received) -> None:
            for one in leaving:
                self.remove_context(one)

        request = self.request_of(connection, types.DELETE_BEARER, command, *named)
        self.ask(request, connection.peer, on_response, command=command)

    def start_secondary(self, context: Context, command: Received | None = None, filters: bytes = b"") -> None:
        connection, filters = context.session, filters or tft.both_ways(tft.for_protocol(ip.TCP, 0x70))
        new = self.new_bearer(connection, samples.DEDICATED_QOS, tft.parse(filters).filters)
        end = self.user_end(new, self.access_of(connection).offered)
        held = (IE(ie.TFT, filters), end, IE(ie.BEARER_QOS, new.qos), self.charging(new))
        linked = ie.octet_ie(ie.EBI, bearers_of(connection)[0].nsapi)
        request = self.request_of(connection, types.CREATE_BEARER, command, linked, ie.bearer_ie(0, *held))
        self.ask(request, connection.peer, lambda got: self.on_bearer_created(new, as_v2(got.message)), command=command)

    def on_bearer_created(self, context: Context, response: V2Message) -> None:
        if response.accepted and is_sound(response) and context.session.tunnels:
            bearer, instance = response.bearers[0], self.access_of(context.session).confirmed
            if causes.accepts(cause_in(bearer)) and (end := f_teid_in(bearer, instance)):
                self.add_bearer(context, ie.ebi_in(bearer) or 0, end)
