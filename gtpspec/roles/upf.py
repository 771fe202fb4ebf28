"""Towards a UPF the tester plays its GTP-U peers, and the SMF as far as a tunnel needs. PFCP itself is not judged.

The peer of an anchor is a gNB on N3, or an intermediate UPF on N9. An intermediate UPF has the gNB at `local`, and the
anchor at `second-local`.
"""

from contextlib import suppress
from dataclasses import replace
from ipaddress import IPv4Network

from gtpspec.config.settings import Settings
from gtpspec.config.variations import Group
from gtpspec.core.addresses import family, pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotTested, Violation
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp import messages
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.pfcp.template import PfcpTemplate
from gtpspec.protocols.shared.sessions import Context, Event, Setup, Wish
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.through_node import ThroughNode
from gtpspec.tester.port import ADAPTIVE

ALLOCATES_TEIDS, BUILDS_END_MARKERS = 0x1000, 0x0001
TICK_OF_A_TIME_STAMP = 1.1  # seconds


class ThroughUpf(ThroughNode):
    """It needs no host to ping, and none of the UPF's duties as an anchor."""

    def can_ping(self, context: Context | None = None) -> bool:
        return self.sessions.prerequisites.trusts("relaying")


class Upf(Role):
    """The procedures of the role upf."""

    signals = asks_for_sessions = False
    changes = (Event.NEW_TEID, Event.NEW_USER_ADDRESS, Event.NEW_PEER)

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._to_anchor: dict[Context, Context] = {}  # an intermediate UPF's other tunnels
        self._through: ThroughUpf | None = None
        if "relaying" in sessions.scope.marks:
            self.traffic = self._through = ThroughUpf(sessions, self.composer, self._far_end)
            sessions.port.log.expects_strangers = True

    @classmethod
    def may_draw_notice(cls, message: Message) -> bool:
        return False

    @classmethod
    def check_settings(cls, settings: Settings) -> None:
        super().check_settings(PfcpTemplate(settings).checked())

    def variations(self) -> list[Group]:
        return [] if self.sessions.tester.association is None else PfcpTemplate(self.settings).variations()

    def takes_a_session(self) -> bool:
        self._establish(Wish(), self.port.rtt.full_wait / 2)
        return True

    def open(self, wish: Wish) -> Context:
        return self._establish(wish)

    def _establish(self, wish: Wish, patience: float = 0) -> Context:
        tester = self.sessions.tester
        if wish.linked:
            self._does_not_apply()
        if tester.association is None:
            self.sessions.prerequisites.require("delivery")  # or every scenario would wait for a silent PFCP port
        self._clear_if_crowded()
        context = self.composer.blank_context(wish=wish)
        connection = context.connection  # its control TEIDs serve as the SEIDs
        context.qfi, connection.imsi = wish.qfi, ""  # PFCP names no subscriber, so the session keeps none
        if wish.pdp_type != "IPv4":
            connection.prefix = tester.ue_prefix(context)
            connection.ipv6 = connection.prefix + (1).to_bytes(8)
        if wish.pdp_type != "IPv6":
            connection.ipv4 = tester.ue_address(context)
        if Setup.OVER_IPV6 in wish.setup:
            context.address, context.node_address = self.settings.local6, self.settings.host6
        if self._through:
            self._to_anchor[context] = self._tunnel_to_anchor(context)
        is_chosen = self.allocates_teids() and Setup.SMF_CHOOSES not in wish.setup
        if not is_chosen:
            if Setup.EITHER_FAMILY in wish.setup:
                raise NotTested("the UPF does not choose F-TEIDs")
            self.composer.require_address(self.sessions.gtp.user)
        rules = messages.Establishment(
            context, self._to_anchor.get(context), wish, is_chosen, PfcpTemplate(self.settings)
        )

        def note(request: Message, response: Message) -> None:
            if not response.accepted and context not in self.contexts():
                context.active = False

        draft = self._draft(pfcp.ESTABLISHMENT, rules.body(), 0)
        draft.changes += [f"with {way.value}" for way in Setup if way in wish.setup]
        draft.on_reply, context.active = note, True  # even if no answer comes, the UPF may have its address
        is_optional = bool(wish.setup or wish.dscp is not None or self._through)
        response = self._carry_out(draft, patience, is_optional)
        connection.node_teid = int.from_bytes(pfcp.first(response, pfcp.F_SEID)[1:9])
        self.sessions.contexts.append(context)
        self._learn_ends(context, response, is_chosen, has_choice=bool(wish.setup))
        if Setup.LATE_END in wish.setup:
            self._carry_out(self._draft(pfcp.MODIFICATION, rules.late_end(), connection.node_teid), is_optional=True)
        return context

    def _tunnel_to_anchor(self, context: Context) -> Context:
        self.sessions.prerequisites.depend_on("relaying")
        address = self.settings.second_local or self.settings.local
        teids = self.composer.teid(), self.composer.teid()
        node = self.composer.node.address(self.sessions.gtp.user)
        return Context(replace(context.connection), context.nsapi, *teids, address, node, qfi=context.qfi)

    def _learn_ends(self, context: Context, response: Message, is_chosen: bool, has_choice: bool) -> None:
        """An F-TEID that the UPF names holds, even where the tester has proposed another."""
        created = pfcp.rules(response, pfcp.CREATED_PDR, pfcp.PDR_ID)
        for rule, end in ((messages.UPLINK, context), (messages.DOWNLINK, self._to_anchor.get(context))):
            # With one tunnel there is one F-TEID, under whichever rule.
            holder = created.get(rule) if self._through else response
            named = pfcp.tunnel_end(pfcp.first(holder, pfcp.F_TEID)) if holder else None
            if end and named:
                if family(named[1]) != family(end.address) and has_choice:
                    raise NotTested("the UPF has chosen an address of the other family")
                end.node_teid = named[0]
                end.node_address = self.composer.signalled_address(pack_address(named[1]), end.node_address)
            elif end and is_chosen:
                raise Inconclusive("the UPF accepted the session but gave no F-TEID")
        if is_chosen and not self._through and context.address != self.settings.local6:
            self.composer.node.learn(self.sessions.gtp.user, context.node_address)

    def mark(self, context: Context, dscp: int) -> None:
        draft = self._draft(pfcp.MODIFICATION, messages.downlink_marking(dscp), context.connection.node_teid)
        self._carry_out(draft, is_optional=True)

    def _far_end(self, context: Context) -> Context:
        return self._to_anchor[context]

    def turned_round(self, draft: Draft) -> Draft:
        if self._through is None:
            self._does_not_apply()
        return self._through.turned_round(draft, self.subject())

    def forwarded(self, stimulus: Exchange) -> Packet:
        if self._through is None:
            self._does_not_apply()
        return self._through.forwarded(stimulus, self.subject())

    def switch_downlink(self, context: Context, address: str) -> None:
        self._move(context, self.composer.teid(), address, with_end_marker=True)

    def change(self, context: Context, event: Event) -> None:
        self._move(context, *self.end_after(context, event), with_end_marker=False)

    def _move(self, context: Context, teid: int, address: str, with_end_marker: bool) -> None:
        body = messages.downlink_switch(teid, address, with_end_marker)
        self._ask(pfcp.MODIFICATION, body, context.connection.node_teid)
        context.former_end = (context.teid, context.address)
        context.teid, context.address = teid, address

    def check_traffic(self, context: Context) -> bool:
        try:
            return super().check_traffic(context)
        except Violation:
            self.check_not_restarted()
            raise

    def check_not_restarted(self) -> None:
        """GTP-U has no restart counter, so a UPF that is back at once shows its crash only in PFCP."""
        tester = self.sessions.tester
        before = b"" if tester.association is None else tester.associated_start
        if before and (now := self._start_time()) and now != before:
            self.port.lower.wait(TICK_OF_A_TIME_STAMP)  # some UPFs give the present time
            if self._start_time() == now:
                raise NodeDown(restarted=True)
            tester.associated_start = b""

    def _start_time(self) -> bytes:
        response = self._ask_unless_deaf(self._draft(pfcp.HEARTBEAT, messages.recovery_time(self.composer.ids.started)))
        return pfcp.first(response.message, pfcp.RECOVERY_TIME) if response else b""

    def close(self, context: Context) -> bool:
        def note(request: Message, response: Message) -> None:
            context.active &= response.cause not in (pfcp.ACCEPTED, pfcp.UNKNOWN_SESSION, pfcp.NO_ASSOCIATION)

        draft = self._draft(pfcp.DELETION, b"", context.connection.node_teid)
        draft.on_reply = note
        self._ask_unless_deaf(draft)
        return not context.active

    def _ask_unless_deaf(self, draft: Draft) -> Packet | None:
        """A kind of request that the UPF has never answered gets the full wait only once."""
        tester, name = self.sessions.tester, draft.message.name
        port, waits = self.port, self.port.waits
        if is_deaf := bool(tester.facts.problems.get(name)):
            port.waits = ADAPTIVE  # also in a plain case
        try:
            response = port.ask(draft, 0 if is_deaf else 2 * port.rtt.full_wait)
        finally:
            port.waits = waits
        if response or not tester.facts.works(name):
            silence = Reason(Code.PREAMBLE_TIMED_OUT, f"the UPF does not answer a {name}")
            tester.facts = tester.facts.with_problem(name, None if response else silence)
        return response

    def _clear_if_crowded(self) -> None:
        """Sessions that were not deleted end with their association (TS 29.244 6.2.8), and free their addresses."""
        tester = self.sessions.tester
        if self.contexts() or tester.lower.dispatcher:  # some are in use
            return
        held = tester.ue_addresses.held()
        if len(held) > IPv4Network(self.settings.ue_pool).num_addresses // 4:  # half of those that are given out
            response = self._ask_unless_deaf(self._release())
            if response and response.message.accepted:
                tester.association = None
                for context in held:
                    context.active = False

    def _release(self) -> Draft:
        return self._draft(pfcp.ASSOCIATION_RELEASE, pfcp.node_id(self.settings.local))

    def take_leave(self) -> None:
        if self.sessions.tester.association is not None:
            with suppress(Inconclusive):
                self._ask_unless_deaf(self._release())

    def allocates_teids(self) -> bool:
        return bool(self._features() & ALLOCATES_TEIDS)

    def discover(self, capability: str) -> bool | None:
        return bool(self._features() & BUILDS_END_MARKERS) if capability == "end-marker" else None

    def reported_tunnel(self, packet: Packet) -> tuple[int, str] | None:
        message = packet.message
        if packet.protocol is not PFCP or message.type != pfcp.REPORT or not pfcp.first(message, pfcp.ERROR_REPORT):
            return None
        return pfcp.tunnel_end(pfcp.first(message, pfcp.F_TEID)) or (0, "")

    def on_request(self, request: Packet) -> None:
        frame, message = request.frame, request.message
        if not isinstance(message, pfcp.PfcpMessage):
            super().on_request(request)
            return
        own, started = pfcp.node_id(self.settings.local), messages.recovery_time(self.composer.ids.started)
        bodies = {pfcp.HEARTBEAT: started, pfcp.ASSOCIATION_SETUP: own + messages.ACCEPTED + started}
        body, seid = bodies.get(message.type, own + messages.ACCEPTED), None
        if message.has_seid:
            connections = (context.connection for context in self.sessions.all_contexts)
            seid = next((connection.node_teid for connection in connections if connection.teid == message.teid), None)
            body, seid = (messages.UNKNOWN_SESSION, 0) if seid is None else (messages.ACCEPTED, seid)  # 7.2.2.4.2
        draft = Draft(
            pfcp.message(message.type + 1, message.seq, body, seid), PFCP, frame.destination[0], frame.source[0]
        )
        draft.source, draft.remote_port = frame.destination, frame.source[1]
        self.port.lower.respond(draft)

    def introduction(self, plane: Protocol) -> Draft | None:
        if plane is not PFCP or self.sessions.tester.association is not None:
            return None
        draft = self._draft(pfcp.ASSOCIATION_SETUP, self._association_body())
        draft.on_reply = lambda request, response: self._note_association(response)
        return draft

    def _draft(self, kind: int, body: bytes, seid: int | None = None) -> Draft:
        request = pfcp.message(kind, self.sessions.tester.ids.seq(), body, seid)
        return Draft(request, PFCP, self.settings.local, self.port.lower.node.address(PFCP), PFCP.usual_port)

    def _ask(self, kind: int, body: bytes = b"", seid: int | None = None) -> Message:
        return self._carry_out(self._draft(kind, body, seid))

    def _carry_out(self, draft: Draft, patience: float = 0, is_optional: bool = False) -> Message:
        """A UPF need not go along with an optional request, and then there is nothing to test."""
        request = draft.message
        response = self.port.ask(draft, patience or 2 * self.port.rtt.full_wait)
        if response is None:
            raise Inconclusive(f"the UPF did not answer a {request.name} on UDP port {PFCP.port}")
        if response.message.cause == pfcp.NO_ASSOCIATION and self.sessions.prerequisites.is_proven("delivery"):
            self.check_not_restarted()
            self.sessions.tester.association = None  # the next session sets it up anew
            raise Inconclusive("the UPF has dropped the association", absent=True)
        if not response.message.accepted:
            cause = pfcp.describe_cause(response.message.cause or 0)
            stop = NotTested if is_optional else Inconclusive
            raise stop(f"the UPF refused a {request.name} with {cause}")
        return response.message

    def _features(self) -> int:
        """The UPF's feature bits, from the association."""
        tester = self.sessions.tester
        if tester.association is None:
            self._note_association(self._ask(pfcp.ASSOCIATION_SETUP, self._association_body()))
        return tester.association or 0

    def _association_body(self) -> bytes:
        return pfcp.node_id(self.settings.local) + messages.recovery_time(self.composer.ids.started)

    def _note_association(self, response: Message) -> None:
        if response.accepted:
            features = pfcp.first(response, pfcp.UP_FEATURES)
            self.sessions.tester.association = int.from_bytes(features[:2].ljust(2, b"\0"))
            self.sessions.tester.associated_start = pfcp.first(response, pfcp.RECOVERY_TIME)
