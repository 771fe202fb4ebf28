"""How the tester, as an SGW or MME, answers the requests that come from the PGW's side."""

from collections.abc import Iterable
from contextlib import suppress

from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in, new_message
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.values import f_teid_in
from gtpspec.protocols.shared import ip, tft
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc.requests import Requests


def reply(request: Packet, teid: int, ies: Iterable[IE], kind: int | None = None) -> Draft:
    """A triggered message: it has the request's number, and its ports and addresses swapped."""
    frame = request.frame
    message = new_message(kind or request.message.response_type or 0, teid, request.message.seq, ies)
    draft = Draft(message, GTP_V2_C, frame.destination[0], frame.source[0])
    draft.source, draft.remote_port = frame.destination, frame.source[1]
    return draft


def accepted(*ies: IE) -> list[IE]:
    return [ie.cause_ie(causes.ACCEPTED), *ies]


def not_found(request: Packet) -> Draft:
    return reply(request, 0, [ie.cause_ie(causes.CONTEXT_NOT_FOUND)])


class Answers:
    """Composes the responses, and notes what they agree to."""

    def __init__(self, requests: Requests) -> None:
        self.requests, self.sessions = requests, requests.sessions

    def response(self, packet: Packet, context: Context | None, among: list[Context]) -> Draft:
        """New bearers join `among`."""
        request = as_v2(packet.message)
        if context is None or (request.type == types.CREATE_BEARER and not context.active):
            return not_found(packet)
        if request.type == types.CREATE_BEARER:
            return self._create(packet, context, among)
        ies = accepted()
        if request.type == types.DELETE_BEARER and (linked := request.find(ie.EBI)):
            ies.append(linked)
        elif request.type != types.DOWNLINK_DATA:
            ies = self._for_each_bearer(request, context)
        if request.type != types.DOWNLINK_DATA:
            ies += self.requests.whereabouts(context, with_time=request.type == types.DELETE_BEARER)
        draft = reply(packet, context.connection.node_teid, ies)
        draft.on_sent = lambda response: self._note_changes(context, request, response)
        return draft

    def _for_each_bearer(self, request: V2Message, context: Context) -> list[IE]:
        known = {one.nsapi for one in self.sessions.on_connection(context)}
        outcomes = {ebi: causes.ACCEPTED if ebi in known else causes.CONTEXT_NOT_FOUND for ebi in _asked_about(request)}
        cause = causes.ACCEPTED if known.issuperset(outcomes) else causes.PARTIALLY
        return [ie.cause_ie(cause), *(ie.bearer_ie(ebi, ie.cause_ie(own)) for ebi, own in outcomes.items())]

    def _note_changes(self, context: Context, request: V2Message, response: Message) -> None:
        if request.type == types.DELETE_BEARER and request.find(ie.EBI) and response.accepted:
            self.requests.forget(context)
        for one in self.sessions.of_connection(context) if response.accepted else []:
            cause = cause_in(as_v2(response).bearer(one.nsapi))
            is_disowned = cause == causes.CONTEXT_NOT_FOUND and one.nsapi != one.connection.default_bearer
            if is_disowned or (request.type == types.DELETE_BEARER and one.nsapi in _asked_about(request)):
                one.active = False
            elif request.type == types.UPDATE_BEARER and not causes.rejects(cause):
                _apply_filters(one, request.bearer(one.nsapi))

    def _create(self, packet: Packet, linked: Context, among: list[Context]) -> Draft:
        request, requests, interface = as_v2(packet.message), self.requests, self.requests.interface_of(linked)
        connection, ies, made = linked.connection, accepted(), []
        for bearer, ebi in zip(request.bearers, self.sessions.free_nsapis(connection.imsi), strict=False):
            context = Context(connection, ebi, requests.composer.teid(), 0, linked.address, linked.node_address)
            offered, context.created = f_teid_in(bearer, interface.offered), request
            requests.learn_user_end(context, offered)
            _apply_filters(context, bearer)
            repeated = [offered.ie(interface.confirming + 1)] if offered else []
            ies.append(ie.bearer_ie(ebi, *accepted(requests.user_end(context, interface.confirming), *repeated)))
            made.append(context)
        ies += requests.whereabouts(linked)
        if among is self.sessions.unasked and any(map(self._takes_pings, made)):
            made = []  # an MME may refuse, and scenarios have to know which tunnel their pings take
        draft = reply(packet, connection.node_teid, ies if made else [ie.cause_ie(causes.NO_RESOURCES)])

        def note(response: Message) -> None:
            while made and response.accepted and response.seq == request.seq and not response.defect("length"):
                context = made.pop(0)
                if causes.accepts(cause_in(as_v2(response).bearer(context.nsapi))):
                    context.active = True
                    requests.attached.add(context)
                    among.append(context)

        draft.on_sent = note
        return draft

    def _takes_pings(self, bearer: Context) -> bool:
        settings = self.sessions.settings
        hosts = [pack_address(host) for host in (settings.ping, settings.ping6) if host]
        replies = [
            ip.Packet(host, b"", ip.UDP if settings.udp_echo else ip.ICMPV6 if len(host) == 16 else ip.ICMP, b"")
            for host in hosts
        ]
        return any(one.matches_downlink(reply) for one in bearer.filters for reply in replies)


def _asked_about(request: V2Message) -> list[int]:
    """The Bearer Contexts of a Delete Bearer Request are those that the PGW could not delete."""
    failed = list(map(ie.ebi_in, request.bearers)) if request.type == types.DELETE_BEARER else []
    return [ebi for ebi in request.named_ebis if ebi not in failed]


def _apply_filters(context: Context, bearer: list[IE] | None) -> None:
    if template := ie.value_in(bearer, ie.TFT):
        with suppress(tft.TftError):
            context.filters = tft.parse(template).applied_to(context.filters)
