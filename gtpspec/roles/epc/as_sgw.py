"""The tester as the SGW of an MME, with the PGW behind it."""

from dataclasses import replace

from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtp.samples import imeisv
from gtpspec.protocols.gtpv2c import causes, samples, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared import identifiers, ip, tft
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.epc.answers import accepted, not_found, reply
from gtpspec.roles.sessions import Sessions

_PGW_TEIDS = 0x4000_0000  # they differ from the SGW's in this bit, so that a mix-up shows
_ANOTHER_PGW = pack_address("203.0.113.200")  # one that has no sessions to lose


class AsSgw:
    """Answers the MME, composes the SGW's own requests, and notes what both sides have agreed to.

    A context's `teid` and `address` are the SGW's end on S1-U, and `node_teid` and `node_address` the eNB's.
    """

    def __init__(self, sessions: Sessions, composer: Composer) -> None:
        self.sessions, self.composer = sessions, composer
        self.connected: set[Context] = set()  # those whose eNB's end the MME has given, and not released
        self._idle: set[int] = set()  # the mobiles, by the tester's control TEID

    def of_mobile(self, teid: int) -> list[Context]:
        """The bearers of all connections under one of the tester's control TEIDs."""
        contexts = self.sessions.all_contexts + self.sessions.suspended
        return [one for one in contexts if one.connection.teid == teid and one.active]

    def is_idle(self, context: Context) -> bool:
        return context.connection.teid in self._idle

    # The MME's requests.

    def context_asked_for(self, request: V2Message) -> Context | None:
        """The one that a trigger has announced. A command may drive a handset with another IMSI than it was given."""
        contexts = self.sessions.all_contexts + self.sessions.suspended
        if known := next((one for one in contexts if one.created and one.created == request), None):
            return known
        waiting = [one for one in contexts if one.created is None and not one.is_ended]
        is_anyone = "activate" in self.sessions.settings.commands or not request.imsi
        others = waiting if is_anyone else [one for one in waiting if _has_its_mei(request, one)]
        context = next((one for one in waiting if one.connection.imsi == request.imsi), next(iter(others), None))
        if context:
            context.created = request
            connection = context.connection
            connection.default_bearer = context.nsapi = ie.ebi_in(next(iter(request.bearers), None)) or context.nsapi
            if "imsi" not in self.sessions.tester.adapter.honoured_facts:
                connection.imsi = request.imsi or connection.imsi
            self._learn_control_end(context, request)
        return context

    def response(self, packet: Packet) -> Draft:
        """An acceptance; but a Command is refused, unless the scenario answers it."""
        request = as_v2(packet.message)
        if request.type == types.CREATE_SESSION:
            return self._create_session(packet, request)
        bearers = self.of_mobile(request.teid)
        if not bearers:
            return not_found(packet)
        ies = accepted()
        if request.type in (types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS):
            self._idle.discard(request.teid)
            ies = self._modified(request, bearers)
        elif request.type == types.RELEASE_BEARERS:  # the mobile's state does not depend on our answer
            self._idle.add(request.teid)
        elif request.type in types.COMMANDS:
            refusal = ie.cause_ie(causes.SERVICE_DENIED)
            ies = [refusal, *filter(None, map(request.find, (ie.EBI, ie.PTI)))]
            if request.type == types.DELETE_COMMAND:
                ies += [ie.bearer_ie(ebi, refusal) for ebi in request.named_ebis]
        draft = reply(packet, bearers[0].connection.node_teid, ies)
        draft.on_sent = lambda response: self._note_answered(request, response, bearers)
        return draft

    def _create_session(self, packet: Packet, request: V2Message) -> Draft:
        context = self.context_asked_for(request)
        if context is None:
            return reply(packet, request.sender.teid if request.sender else 0, [ie.cause_ie(causes.NO_RESOURCES)])
        connection, tester = context.connection, self.sessions.tester
        asked = values.Paa.parse(request.value(ie.PAA)) or values.Paa(values.IPV4)
        if asked.pdn_type != values.IPV6:
            connection.ipv4 = connection.ipv4 or (asked.ipv4 if any(asked.ipv4) else tester.ue_address())
        if asked.pdn_type in (values.IPV6, values.IPV4V6):
            connection.ipv6 = connection.ipv6 or tester.ue_prefix() + (1).to_bytes(8)
        pdn_type = values.IPV4 * bool(connection.ipv4) | values.IPV6 * bool(connection.ipv6)
        ies = accepted(
            FTeid.at(values.S11_SGW, connection.teid, connection.address).ie(),
            FTeid.at(values.S5_PGW, connection.teid ^ _PGW_TEIDS ^ context.nsapi, connection.address).ie(1),
            values.Paa(pdn_type, connection.ipv4, connection.ipv6).ie(),
            ie.octet_ie(ie.APN_RESTRICTION, 0),
            ie.bearer_ie(context.nsapi, *accepted(_sgw_end(context), _pgw_end(context, 2))),
            self.composer.recovery(),
        )
        draft = reply(packet, connection.node_teid, ies)
        draft.on_sent = lambda response: self._note_created(context, request, as_v2(response))
        return draft

    def _modified(self, request: V2Message, bearers: list[Context]) -> list[IE]:
        known, unknown = {one.nsapi: one for one in bearers}, ie.cause_ie(causes.CONTEXT_NOT_FOUND)
        ebis = [ie.ebi_in(bearer) or 0 for bearer in request.bearers]
        if ebis and known.keys().isdisjoint(ebis):
            return [unknown]
        outcomes = [
            ie.bearer_ie(ebi, *accepted(_sgw_end(known[ebi]))) if ebi in known else ie.bearer_ie(ebi, unknown)
            for ebi in ebis
        ]
        return [ie.cause_ie(causes.ACCEPTED if known.keys() >= set(ebis) else causes.PARTIALLY), *outcomes]

    def _note_created(self, context: Context, request: V2Message, response: V2Message) -> None:
        """Our own ends are those that the response has named."""
        if not response.accepted or response.seq != request.seq or context.active:
            return
        context.active = True
        connection = context.connection
        if control := response.sender:
            connection.teid, connection.address = control.teid, control.address_like(connection.address)
        if user := f_teid_in(response.bearer(context.nsapi)):
            context.teid, context.address = user.teid, user.address_like(context.address)

    def _note_answered(self, request: V2Message, response: Message, bearers: list[Context]) -> None:
        if request.type == types.DELETE_SESSION:  # whatever the cause, the MME is done with it
            self._forget([one for one in bearers if ie.ebi_in(request.ies) in (one.connection.default_bearer, None)])
        elif request.type == types.RELEASE_BEARERS:
            self.connected.difference_update(bearers)
        elif response.accepted:
            for context in bearers:
                self._learn_enb_end(context, request.bearer(context.nsapi))

    def _learn_control_end(self, context: Context, request: V2Message) -> None:
        if sender := request.sender:
            connection = context.connection
            named = sender.packed_like(connection.address)
            connection.node_teid = sender.teid
            connection.node_address = self.composer.signalled_address(named, connection.node_address)

    def _learn_enb_end(self, context: Context, bearer: list[IE] | None) -> None:
        if bearer is not None:
            self.connected.add(context)
            self._idle.discard(context.connection.teid)
        if end := f_teid_in(bearer):
            context.node_teid, context.node_address = end.teid, end.address_like(context.address)

    def _forget(self, contexts: list[Context]) -> None:
        for context in contexts:
            context.active = False
        self.connected.difference_update(contexts)

    # The SGW's own.

    def request(self, kind: int, context: Context, filters: bytes | None = None) -> Draft:
        """For a Create Bearer Request, the context is the linked one."""
        if context.created and not context.connection.node_teid:
            raise Inconclusive("the node has given no control TEID for the mobile, so no request can name it")
        default = context.connection.default_bearer or context.nsapi
        ies: list[IE] = []
        if kind == types.CREATE_BEARER:
            ies = [ie.octet_ie(ie.EBI, default), self.new_bearer(context, filters)]
        elif kind == types.UPDATE_BEARER:
            ies = [ie.bearer_ie(context.nsapi), IE(ie.AMBR, samples.LOWER_AMBR)]
        elif kind == types.DELETE_BEARER:
            ies = [ie.octet_ie(ie.EBI, context.nsapi, instance=int(context.nsapi != default))]
        elif kind == types.DOWNLINK_DATA:
            qos = self.sessions.template.qos() if context.nsapi == default else samples.DEDICATED_QOS
            ies = [ie.octet_ie(ie.EBI, context.nsapi), IE(ie.ARP, qos[:1])]
        elif kind == types.PGW_RESTART:
            ies = [IE(ie.IP_ADDRESS, _ANOTHER_PGW), IE(ie.IP_ADDRESS, pack_address(context.address), instance=1)]
        draft = self.composer.about_context(kind, context, ies)
        if kind in types.ABOUT_NO_MOBILE:
            draft.message.teid = 0
        among = self.sessions.contexts
        draft.on_reply = lambda sent, response: self._note_response(context, as_v2(sent), as_v2(response), among)
        return draft

    def new_bearer(self, linked: Context, filters: bytes | None = None) -> IE:
        """A Bearer Context for a Create Bearer Request. Each has a filter of another precedence."""
        new = replace(linked, teid=self.composer.teid())
        template = filters or tft.both_ways(tft.for_protocol(ip.UDP, self.sessions.tester.ids.count() % 256))
        qos = IE(ie.BEARER_QOS, samples.DEDICATED_QOS)
        return ie.bearer_ie(0, IE(ie.TFT, template), _sgw_end(new), _pgw_end(new, 1), qos)

    def _note_response(self, context: Context, request: V2Message, response: V2Message, among: list[Context]) -> None:
        if not response.accepted:
            return
        bearers = self.of_mobile(context.connection.teid)
        if request.type == types.CREATE_BEARER:
            self._note_bearers(context, request, response, among)
        elif request.type == types.DELETE_BEARER:
            named = request.named_ebis
            self._forget([one for one in bearers if one.nsapi in named or one.connection.default_bearer in named])

    def _note_bearers(self, linked: Context, request: V2Message, response: V2Message, among: list[Context]) -> None:
        """The MME names each by our F-TEID. Where it does not, we go by their order."""
        offered = [f_teid_in(bearer) for bearer in request.bearers]
        for place, bearer in enumerate(response.bearers[: len(offered)]):
            named, ebi = f_teid_in(bearer, 1), ie.ebi_in(bearer) or 0
            own = named if named and named in offered else offered[place]
            is_new = all(one.nsapi != ebi for one in self.of_mobile(linked.connection.teid))
            if own and is_new and not causes.rejects(cause_in(bearer)):
                context = replace(linked, nsapi=ebi, teid=own.teid, created=response, active=True)
                self._learn_enb_end(context, bearer)
                self.sessions.admit(context, among)


def _has_its_mei(request: V2Message, context: Context) -> bool:
    """That tells our mobile under a wrong IMSI from somebody else's."""
    return (request.value(ie.MEI) or b"").startswith(identifiers.tbcd(imeisv(context.connection.imsi)[:14]))


def _sgw_end(context: Context) -> IE:
    return FTeid.at(values.S1_SGW, context.teid, context.address).ie()


def _pgw_end(context: Context, instance: int) -> IE:
    return FTeid.at(values.S5_PGW_USER, context.teid ^ _PGW_TEIDS, context.address).ie(instance)
