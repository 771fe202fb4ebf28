"""The tester as the PGW behind an SGW."""

from collections import defaultdict
from dataclasses import replace

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import causes, samples, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared.sessions import Connection, Context
from gtpspec.roles.epc.answers import accepted, not_found, reply
from gtpspec.roles.epc.requests import Requests

_NOTIFICATIONS = (types.CHANGE_NOTIFICATION, types.SUSPEND, types.RESUME)
SERVED = (types.CREATE_SESSION, types.MODIFY_BEARER, types.DELETE_SESSION, *types.COMMANDS, *_NOTIFICATIONS)


def bearer_request_ies(kind: int, context: Context, filters: bytes) -> list[IE]:
    """What a PGW's request holds. For a Create, the context is the new bearer."""
    default = context.connection.default_bearer or context.nsapi
    if kind == types.CREATE_BEARER:
        ies = [IE(ie.TFT, filters), _user_end(context, 1), IE(ie.BEARER_QOS, samples.DEDICATED_QOS), _charging(context)]
        return [ie.octet_ie(ie.EBI, default), ie.bearer_ie(0, *ies)]
    if kind == types.UPDATE_BEARER:
        qos = samples.DEFAULT_QOS if context.nsapi == default else samples.DEDICATED_QOS
        return [ie.bearer_ie(context.nsapi, IE(ie.BEARER_QOS, qos)), IE(ie.AMBR, samples.LOWER_AMBR)]
    return [ie.octet_ie(ie.EBI, context.nsapi, instance=int(context.nsapi != default))]


def _user_end(context: Context, instance: int) -> IE:
    return FTeid.at(values.S5_PGW_USER, context.teid, context.address).ie(instance)


def _control_end(connection: Connection) -> IE:
    return FTeid.at(values.S5_PGW, connection.teid, connection.address).ie(1)


def _charging(context: Context) -> IE:
    return IE(ie.CHARGING_ID, (context.teid | 1).to_bytes(4))


class AsPgw:
    """Answers what the SGW passes on, and composes the PGW's own requests."""

    def __init__(self, requests: Requests) -> None:
        self.requests, self.sessions, self.composer = requests, requests.sessions, requests.composer
        self.ends: list[Context] = []  # the same bearers, as the PGW sees them
        self._by_imsi: defaultdict[str, list[Context]] = defaultdict(list)
        self._imsis_by_teid: defaultdict[int, list[str]] = defaultdict(list)  # all that have had this control TEID

    def add(self, end: Context) -> None:
        self.ends.append(end)
        self._by_imsi[end.connection.imsi].append(end)
        self._note_teid(end.connection)

    def _note_teid(self, connection: Connection) -> None:
        if connection.imsi not in (imsis := self._imsis_by_teid[connection.teid]):
            imsis.append(connection.imsi)

    def _addressed_by(self, request: Message) -> list[Context]:
        if request.type == types.CHANGE_NOTIFICATION and not request.teid:  # as early releases send it
            return self._by_imsi.get(as_v2(request).imsi, [])
        ends = (end for imsi in self._imsis_by_teid.get(request.teid, ()) for end in self._by_imsi[imsi])
        return [end for end in ends if end.connection.teid == request.teid]

    def end_of(self, context: Context) -> Context | None:
        named = (context.connection.imsi, context.nsapi)
        ends = [end for end in self._by_imsi[context.connection.imsi] if end.nsapi == context.nsapi]
        if len(ends) == 1:
            return ends[0]
        others = [other for other in self.sessions.all_contexts if (other.connection.imsi, other.nsapi) == named]
        if len(ends) == len(others) and context in others:  # a session that has been replaced keeps its own
            return ends[others.index(context)]
        return ends[-1] if ends else None

    def require_end(self, context: Context) -> Context:
        if end := self.end_of(context):
            return end
        if self._by_imsi[context.connection.imsi]:
            raise Inconclusive(f"the node has given the PGW another EBI than {context.nsapi}: see 29.274/7.2.1-8")
        raise Inconclusive("the session was accepted without reaching the PGW")

    def new_end(self, imsi: str, ebi: int, address: str, sgw: str, asked: values.Paa | None = None) -> Context:
        tester, teid, pdn_type = self.sessions.tester, self.composer.teid, asked.pdn_type if asked else values.IPV4
        connection = Connection(imsi, teid(), 0, address, sgw, default_bearer=ebi)
        if pdn_type != values.IPV6:
            connection.ipv4 = asked.ipv4 if asked and any(asked.ipv4) else tester.ue_address()
        if pdn_type in (values.IPV6, values.IPV4V6):
            connection.ipv6 = tester.ue_prefix() + (1).to_bytes(8)
        self.add(Context(connection, ebi, teid(), 0, address, sgw))
        return self.ends[-1]

    def add_relocated(self, default: Context, bearer: list[IE]) -> None:
        """A dedicated bearer that the PGW has had before the change of SGW."""
        own = f_teid_in(bearer, 3)
        self.add(replace(default, nsapi=ie.ebi_in(bearer) or 0, teid=own.teid if own else self.composer.teid()))

    def ends_to_relocate(self, end: Context) -> tuple[IE, IE]:
        """The PGW's F-TEIDs, as an MME gives them to a new SGW."""
        return _control_end(end.connection), _user_end(end, 3)

    # The SGW's requests.

    def response(self, packet: Packet) -> Draft:
        """An acceptance; but a Command is refused, unless the scenario answers it."""
        request = as_v2(packet.message)
        if request.type == types.CREATE_SESSION:
            return self._create_session(packet, request)
        ends = self._addressed_by(request)
        if not ends:
            return not_found(packet)
        ies = accepted()
        if request.type == types.MODIFY_BEARER:
            for end in ends:
                self._learn(end, request, f_teid_in(request.bearer(end.nsapi), 1))
            ies += [ie.bearer_ie(e.nsapi, *accepted(_charging(e))) for e in ends if request.bearer(e.nsapi)]
        elif request.type == types.CHANGE_NOTIFICATION:
            ies += filter(None, map(request.find, (ie.IMSI, ie.MEI)))
        elif request.type in types.COMMANDS:
            refusal = ie.cause_ie(causes.SERVICE_DENIED)
            ies = [refusal, *filter(None, map(request.find, (ie.EBI, ie.PTI)))]
            if request.type == types.DELETE_COMMAND:
                ies += [ie.bearer_ie(ebi, refusal) for ebi in request.named_ebis]
        return reply(packet, ends[0].connection.node_teid, ies)

    def _create_session(self, packet: Packet, request: V2Message) -> Draft:
        frame, bearer = packet.frame, next(iter(request.bearers), [])
        asked = values.Paa.parse(request.value(ie.PAA))
        end = self.new_end(request.imsi, ie.ebi_in(bearer) or 5, frame.destination[0], frame.source[0], asked)
        connection = end.connection
        self._learn(end, request, f_teid_in(bearer, 2))
        pdn_type = values.IPV4 * bool(connection.ipv4) | values.IPV6 * bool(connection.ipv6)
        ies = accepted(
            _control_end(connection),
            values.Paa(pdn_type, connection.ipv4, connection.ipv6).ie(),
            ie.octet_ie(ie.APN_RESTRICTION, 0),
            ie.bearer_ie(end.nsapi, *accepted(_user_end(end, 2), _charging(end))),
            self.composer.recovery(),
        )
        draft = reply(packet, connection.node_teid, ies)
        draft.on_sent = lambda response: self._adopt(end, as_v2(response))
        return draft

    def _learn(self, end: Context, request: V2Message, user: FTeid | None) -> None:
        connection, signalled = end.connection, self.composer.signalled_address
        if sender := request.sender:
            connection.node_teid = sender.teid
            connection.node_address = signalled(sender.packed_like(connection.address), connection.node_address)
        if user:
            end.node_teid, end.node_address = user.teid, signalled(user.packed_like(end.address), end.node_address)

    def _adopt(self, end: Context, response: V2Message) -> None:
        """Our own ends are those that the response has named."""
        connection = end.connection
        if control := f_teid_in(response.ies, 1):
            connection.teid, connection.address = control.teid, control.address_like(connection.address)
            self._note_teid(connection)
        if user := f_teid_in(response.bearer(end.nsapi), 2):
            end.teid, end.address = user.teid, user.address_like(end.address)

    # The PGW's own.

    def request(self, kind: int, end: Context, filters: bytes, command: Packet | None = None) -> Draft:
        if kind == types.CREATE_BEARER:
            end = Context(end.connection, 0, self.composer.teid(), 0, end.address, end.node_address)
        ies = bearer_request_ies(kind, end, filters)
        if command:
            transaction = command.message.find(ie.PTI)
            draft = reply(command, end.connection.node_teid, [transaction, *ies] if transaction else ies, kind)
        else:
            draft = self.composer.about_context(kind, end, ies)
            draft.port = "well-known"  # an SGW that knows its PGW by address and port fails one rule, not all
        if kind == types.CREATE_BEARER:
            draft.on_reply = lambda request, response: self._note_bearers(end, as_v2(request), as_v2(response))
        return draft

    def _note_bearers(self, pattern: Context, request: V2Message, response: V2Message) -> None:
        """The SGW names each by our F-TEID. Where it does not, we go by their order."""
        asked = [f_teid_in(bearer, 1) for bearer in request.bearers]
        for place, bearer in enumerate(response.bearers[: len(asked)] if response.accepted else []):
            named = f_teid_in(bearer, 3)
            own = named if named in asked and named else asked[place]
            end = replace(pattern, nsapi=ie.ebi_in(bearer) or 0, teid=own.teid if own else pattern.teid)
            is_new = all(other.teid != end.teid for other in self._by_imsi[end.connection.imsi])
            if is_new and not causes.rejects(cause_in(bearer)):
                self._learn(end, request, f_teid_in(bearer, 2))
                self.add(end)

    def belongs_to(self, request: Message, imsis: set[str]) -> bool:
        if request.type == types.CREATE_SESSION:
            return as_v2(request).imsi in imsis
        return any(end.connection.imsi in imsis for end in self._addressed_by(request))
