"""A gNB or an eNB. The tester is its UPF or SGW, so pings go down the tunnel and the mobile answers them."""

from gtpspec.adapter import Tunnel
from gtpspec.config.settings import DEFAULT_QFI
from gtpspec.core.catalogue import needs
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Packet
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared.inner import is_ping
from gtpspec.protocols.shared.sessions import PLAIN, Context, Wish
from gtpspec.roles.sessions import Sessions
from gtpspec.roles.user_plane import UserPlane

POLL_SECONDS = 0.2


class BaseStation(UserPlane):
    """The procedures of the role enb, and what the role gnb shares with it."""

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._has_chosen_teids = False

    def blank_context(self, wish: Wish = PLAIN) -> Context:
        context = super().blank_context(wish)
        context.leads_to_mobile = True
        return context

    def adopt(self, context: Context, made: Tunnel) -> None:
        self._has_chosen_teids |= made.node_teid != context.node_teid
        super().adopt(context, made)
        self.port.lower.node.known.add(context.node_address)

    def allocates_teids(self) -> bool:
        return self._has_chosen_teids

    def whose(self, whom: str | None) -> Context:
        if whom != "unknown":
            return super().whose(whom)
        self.sessions.subject = self.blank_context()  # or a gNB could drop its packets for lack of the container
        return self.sessions.subject

    def uplink(self, context: Context) -> Packet:
        if "uplink" in self.sessions.tester.adapter.triggers:
            return self.responder.prompt("uplink", types.G_PDU, context)
        self.prerequisites.depend_on("delivery")
        self.prerequisites.require("delivery")
        return self.port.expect(self.traffic.ping(context), is_ping, "the ping's reply in a G-PDU")

    def start_forwarding(self, context: Context) -> Packet:
        adapter, lower, teid = self.sessions.tester.adapter, self.port.lower, self.composer.teid()
        if "handover" not in adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER["handover"], Code.NEEDS_SETTING)
        self.prerequisites.require("inbound")
        context.forwarding_end = teid, context.connection.address
        self.responder.fire("handover", self.responder.facts(context) | {"forward-teid": str(teid)})

        def forwarded() -> Packet | None:
            came = (packet for packet in self.port.log.packets if not packet.frame.outbound)
            return next((packet for packet in came if packet.message.teid == teid and is_ping(packet)), None)

        # Only signalling would tell when the handover has begun.
        deadline = lower.now() + self.settings.start_wait
        while lower.now() < deadline and not adapter.trouble():
            self.traffic.ping(context)
            lower.wait(POLL_SECONDS, forwarded)
            if packet := forwarded():
                return packet
        trouble = adapter.trouble()
        raise Inconclusive("no packet was forwarded after the trigger 'handover'" + (f": {trouble}" if trouble else ""))


class Gnb(BaseStation):
    """The same, with a PDU Session Container on every G-PDU (TS 29.281 5.2.2.7)."""

    def blank_context(self, wish: Wish = PLAIN) -> Context:
        context = super().blank_context(wish)
        context.qfi = wish.qfi if self.holds_two_sessions() else self.settings.tunnel.get("qfi", DEFAULT_QFI)
        return context

    def known_qfi(self, context: Context) -> int:
        if context.qfi is None or not (self.holds_two_sessions() or "qfi" in self.settings.tunnel):
            raise NotTested("needs the flow's QFI: add qfi=N to --tunnel", Code.NEEDS_SETTING)
        return context.qfi
