"""Around an SGW the tester plays the MME and the eNB at `local`, and the PGW at `second-local`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, StepError, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import DELETION, SECONDARY, Context, Event, Wish
from gtpspec.roles.epc import as_pgw
from gtpspec.roles.epc.gateway import Gateway
from gtpspec.roles.epc.interfaces import S11
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.through_node import ThroughNode
from gtpspec.tester.port import response_to, violation

_RULES_FOR_MOVES = {
    **dict.fromkeys(("IPv4", "IPv6", "IPv4v6", Event.MADE_ANEW.value), ("29.274/7.2.1-3", "")),
    **dict.fromkeys((SECONDARY, Event.SIBLING_MADE.value), ("29.274/7.2.3-4", "29.274/7.2.3-4")),
    **dict.fromkeys((event.value for event in Gateway.changes), ("29.274/7.2.7-3", "29.274/7.2.7-4")),
    Event.NEW_QOS.value: ("29.274/7.2.15-2", ""),
    Event.SIBLING_DELETED.value: ("29.274/7.2.9.2-2", "29.274/7.2.9.2-2"),
    DELETION: ("29.274/7.2.9.1-1", "29.274/7.2.9.1-2"),
}
_LEFT_OUT_AT_RELOCATION = (ie.PAA, ie.PDN_TYPE, ie.APN_RESTRICTION, ie.AMBR, ie.PCO)


class Sgw(Gateway):
    """The procedures of the role sgw."""

    interface, qos_procedure = S11, "update-bearer"
    traffic: ThroughNode

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self.pgw = as_pgw.AsPgw(self.requests)
        self.traffic = ThroughNode(sessions, self.composer, self.pgw.require_end, self._attach)
        self._command: Packet | None = None  # one that the scenario has yet to answer
        sessions.port.log.expects_strangers = True

    def open(self, wish: Wish) -> Context:
        context = super().open(wish)
        self._attach(context)
        return context

    def _attach(self, context: Context) -> None:
        """The eNB's end follows in a Modify Bearer Request."""
        if context.is_in_use and context not in self.requests.attached:
            exchange = self.port.send(self.requests.modify(context))
            response = self.port.await_reply(exchange, response_to(exchange))
            if (
                response
                and response.message.cause in causes.UNKNOWN_CONTEXT
                and self.sessions.prerequisites.is_proven("update")
            ):
                raise violation(exchange, response, "the session to be there", response.message.summary())
            if context not in self.requests.attached:
                got = response.message.summary() if response else "no answer"
                seen = got if response else "nothing"  # as a finding has it
                reason = Reason(Code.PREAMBLE_FAILED, f"the eNB's end could not be given: {got}", got=seen)
                raise Inconclusive(reason, absent=response is None)

    def take_over(self, context: Context, earlier: Self) -> None:
        self.pgw.add(earlier.pgw.require_end(context))
        super().take_over(context, earlier)

    def open_dedicated(self, linked: Context, filters: bytes | None) -> None:
        self.sessions.prerequisites.require("create-bearer")
        self._attach(linked)
        draft = self.pgw.request(types.CREATE_BEARER, self._far(linked), self.requests.filters_for(linked, filters))
        self.carry_out(draft, "from the PGW")

    def close_dedicated(self, context: Context) -> None:
        self.sessions.prerequisites.depend_on("delete-bearer")
        self.carry_out(self.request_from_pgw(types.DELETE_BEARER, context), "from the PGW")

    def change_qos(self, context: Context) -> None:
        self.carry_out(self.request_from_pgw(types.UPDATE_BEARER, context), "from the PGW")

    def idle_and_back(self, context: Context) -> Sequence[Callable[[], object]]:
        if self.sessions.prerequisites.problem("release-access-bearers"):
            return ()
        return (
            lambda: self.carry_out(self.composer.about_context(types.RELEASE_BEARERS, context, []), "to go idle"),
            partial(self._send_while_idle, context),
            partial(self._request_service, context),
        )

    def _request_service(self, context: Context) -> None:
        """The release has covered all connections of the mobile (6.2)."""
        mobile = (context.connection.imsi, context.connection.node_teid)
        in_use = [one for one in self.sessions.all_contexts if one.is_in_use and one in self.requests.attached]
        others = [one for one in in_use if (one.connection.imsi, one.connection.node_teid) == mobile]
        for one in {id(one.connection): one for one in (*others, context)}.values():
            self.carry_out(self.requests.modify(one), "for a service request")

    def _send_while_idle(self, context: Context) -> None:
        """Whether that draws a notification is for a rule of its own."""
        draft = self.traffic.turned_round(self.traffic.user_packet(context), context)
        draft.changes.append("going down to the idle mobile")
        port, exchange, unasked = self.port, self.port.send(draft), self.port.log.unasked
        exchange.is_held, timeout = True, port.rtt.reply_timeout(exchange.message.name)

        def has_reacted() -> bool:
            return bool(exchange.replies or (unasked and unasked[-1].frame.number > exchange.frame.number))

        if not port.lower.wait(timeout, has_reacted):
            port.probes.probe_barrier_after(exchange)

    def find_reply_port(self) -> None:
        tester, wait = self.sessions.tester, self.port.rtt.full_wait
        response = self.port.ask(self.requests.create(), wait)
        if response and response.message.cause != causes.PEER_SILENT:
            return
        if any(packet.frame.source[1] != GTP_V2_C.port for packet in self.responder.unasked(types.CREATE_SESSION)):
            tester.facts = replace(tester.facts, hears_replies_on_one_port=True)
            response = self.port.ask(self.requests.create(), wait)
            is_accepted = response is not None and response.message.accepted
            tester.facts = replace(tester.facts, hears_replies_on_one_port=is_accepted)
        if tester.facts.hears_replies_on_one_port:
            tester.notes.append("The node hears replies on its well-known port alone, so the run sent them there.")
            tester.probes.find(tester.probes.deaf & {GTP_V2_C}, 2 * self.port.rtt.full_wait)

    def rules_for(self, move: str) -> tuple[str, str]:
        return _RULES_FOR_MOVES.get(move, ("", ""))

    def _far(self, context: Context) -> Context:
        if context.created or self.pgw.end_of(context):
            return self.pgw.require_end(context)
        context.connection.address = self.requests.pgw_address  # an unknown one
        return context

    # Messages.

    def request(self, kind: int, whom: str | None) -> Draft | None:
        if (kind, whom) == (types.CREATE_SESSION, "further"):
            return self.request_to_open(Wish(same_subscriber=self.context()))
        return (
            self._relocation() if (kind, whom) == (types.CREATE_SESSION, "relocated") else super().request(kind, whom)
        )

    def _relocation(self) -> Draft:
        """An X2 handover from another SGW, of a session that the PGW has already."""
        self.sessions.prerequisites.depend_on("create")
        self.sessions.prerequisites.depend_on("relocation")
        usual, context = as_v2(self.requests.create().message), self.composer.blank_context(known_to_node=True)
        end = self.pgw.new_end(usual.imsi, context.nsapi, self.requests.pgw_address, context.connection.node_address)
        context.connection.imsi, context.connection.ipv4 = usual.imsi, end.connection.ipv4
        control, user = self.pgw.ends_to_relocate(end)
        ies = [one for one in usual.ies if one.type not in (*_LEFT_OUT_AT_RELOCATION, ie.F_TEID)]
        usual.bearers[0].extend([self.requests.user_end(context, 0), user])
        ies += [self.requests.control_end(context), control, ie.indication_ie(ie.OPERATION)]
        ies.append(values.Paa(values.IPV4, end.connection.ipv4).ie())
        draft = self.requests.creation(context, [*ies, ie.octet_ie(ie.EBI, context.nsapi)])
        draft.changes.append("for a change of SGW")
        note_default = draft.on_reply

        def note_at_pgw(request: Message) -> None:
            for group in (one.children for one in request.ies if one.type == ie.BEARER_CONTEXT and one.children):
                if ie.ebi_in(group) != end.nsapi:
                    self.pgw.add_relocated(end, group)

        def note(request: Message, response: Message) -> None:
            is_first = context.created is None
            if note_default:
                note_default(_with_default_first(as_v2(request)), response)
            if is_first and context.active:
                self._note_relocated(context, as_v2(request), as_v2(response))

        draft.on_sent, draft.on_reply = note_at_pgw, note
        return draft

    def _note_relocated(self, default: Context, request: V2Message, response: V2Message) -> None:
        """The dedicated bearers that have come along."""
        for bearer in _with_default_first(request).bearers[1:]:
            ebi, enb = ie.ebi_in(bearer) or 0, values.f_teid_in(bearer, 0)
            if enb and (sgw := values.f_teid_in(response.bearer(ebi), 0)):
                context = replace(default, nsapi=ebi, teid=enb.teid)
                self.requests.learn_user_end(context, sgw)
                self.requests.attached.add(context)
                self.sessions.contexts.append(context)

    def request_from_pgw(self, kind: int, context: Context) -> Draft:
        command, self._command = self._command, None
        filters = self.requests.filters_for(context, None)
        return self.to_where_it_listens(self.pgw.request(kind, self._far(context), filters, command))

    def piggyback(self, response: Message) -> None:
        self.port.lower.require_exclusive()  # the answer to the second message has no exchange to go to
        end, carrier = [end for end in self.pgw.ends if end.connection.node_teid == response.teid][-1], as_v2(response)
        draft = self.pgw.request(types.CREATE_BEARER, end, self.requests.filters_for(end, None))
        carrier.p, carrier.piggybacked = True, as_v2(draft.message)

    def answer(self, request: Packet) -> Draft:
        return self.pgw.response(request) if request.message.type in as_pgw.SERVED else super().answer(request)

    def is_withheld(self, request: Packet) -> bool:
        if not super().is_withheld(request) or self.pgw.belongs_to(request.message, self.probe_imsis):
            return False
        if request.message.type in types.COMMANDS:
            self._command = request
        return True

    # What comes out on the other side.

    def turned_round(self, draft: Draft) -> Draft:
        context = self.subject()
        if draft.message.message_class is MessageClass.REPORT:
            return self.composer.about_tunnel(draft.message.type, self._far(context))
        return self.traffic.turned_round(draft, context)

    def forwarded(self, stimulus: Exchange) -> Packet:
        if stimulus.is_traffic:
            return self.traffic.forwarded(stimulus, self.subject())
        if stimulus.message.message_class is MessageClass.RESPONSE:
            return self.port.expect_passed_on(stimulus, self._original_of(stimulus))
        lower, name = self.port.lower, GTP_V2_C.layout.type_name(_onward_type(stimulus))
        if not lower.wait(lower.rtt.full_wait, lambda: self._onward(stimulus)):
            self.port.probes.probe_barrier_after(stimulus)
            if stimulus.responses:
                response = stimulus.responses[0]
                raise violation(stimulus, response, f"a {name} on the other side", response.message.summary())
            raise Violation(
                f"a {name} on the other side", "nothing", stimulus.description, stimulus.frames(), absent=True
            )
        packet = self._onward(stimulus)[0]
        self._check_addressed(stimulus, packet)
        return packet

    def check_not_forwarded(self, stimulus: Exchange) -> None:
        port = self.port
        if stimulus.message.message_class is MessageClass.RESPONSE:
            original = self._original_of(stimulus)
            port.let_it_work(stimulus)
            # A node that has to ask its user plane first answers the probe meanwhile.
            port.lower.wait(port.rtt.reply_timeout(original.message.name), lambda: original.responses)
            found = [reply for reply in original.responses if reply.message.accepted]
        else:
            port.await_reply(stimulus, response_to(stimulus))
            port.probes.probe_barrier_after(stimulus)
            port.lower.wait(port.rtt.reply_timeout(stimulus.message.name), lambda: self._onward(stimulus))
            found = self._onward(stimulus)
        if found:
            raise violation(stimulus, found[0], "nothing of the kind on the other side", found[0].message.summary())

    def _onward(self, stimulus: Exchange) -> list[Packet]:
        later = (p for p in self.responder.unasked(_onward_type(stimulus)) if _first_sent(p) > stimulus.frame.number)
        return [packet for packet in later if not self.pgw.belongs_to(packet.message, self.probe_imsis)]

    def _original_of(self, response: Exchange) -> Exchange:
        """The tester's request on the other side, which has led to the one that this answers."""
        for exchange in reversed(self.port.log.exchanges):
            is_earlier_request = exchange.message.response_type and exchange.frame.number < response.frame.number
            if is_earlier_request and not exchange.is_probe and _onward_type(exchange) + 1 == response.message.type:
                return exchange
        raise StepError(f"no request has been sent that this {response.message.name} could be passed on to")

    def _check_addressed(self, stimulus: Exchange, packet: Packet) -> None:
        message, subject = packet.message, self.sessions.subject
        if stimulus.message.type == types.CREATE_SESSION:
            if packet.frame.destination[0] != self.requests.pgw_address:
                raise violation(stimulus, packet, "the PGW's address that the MME has named", "another address")
            return
        if subject is None or not subject.created:
            return
        connection = (subject if message.type in types.FROM_THE_PGW else self._far(subject)).connection
        if message.teid != connection.teid:
            raise violation(stimulus, packet, "the next hop's control TEID", "another TEID", at=message.span("TEID"))
        is_triggered = message.type in types.FROM_THE_PGW and message.seq & types.COMMAND_BIT
        if packet.frame.destination[0] != connection.address and not is_triggered:
            raise violation(stimulus, packet, "the next hop's control address", "another address")


def _with_default_first(request: V2Message) -> V2Message:
    linked = ie.ebi_in(request.ies)
    return replace(request, ies=sorted(request.ies, key=lambda one: ie.ebi_in(one.children) != linked))


def _onward_type(stimulus: Exchange) -> int:
    message = stimulus.message
    pgw = values.f_teid_in(message.ies, 1) if message.type == types.CREATE_SESSION else None
    return types.MODIFY_BEARER if pgw and pgw.teid else message.type


def _first_sent(request: Packet) -> int:
    """The number of its frame, or of the one that it is a retransmission of."""
    return (request.opens or request).frame.number
