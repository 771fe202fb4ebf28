"""A user plane alone: its tunnel exists already, or the adapter configures one."""

from collections.abc import Hashable
from dataclasses import replace

from gtpspec.adapter import Tunnel
from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.catalogue import needs
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.own_sessions import Session
from gtpspec.core.reasons import Code
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.shared.sessions import PLAIN, Context, Event, Wish
from gtpspec.roles.role import Role


class UserPlane(Role):
    """The procedures of the role user-plane."""

    signals = asks_for_sessions = False
    changes = (Event.NEW_TEID, Event.NEW_USER_ADDRESS, Event.NEW_PEER)

    def open(self, wish: Wish) -> Context:
        if wish.linked:
            self._does_not_apply()
        sessions, like = self.sessions, wish.same_address
        context, adapter, given = self.blank_context(wish), sessions.tester.adapter, self.settings.tunnel
        if adapter.networks:
            context.connection.ipv4 = like.connection.ipv4 if like else sessions.tester.ue_address(context)
            context.network = 1 if like else 0
            self._configure(context)
        elif given and not sessions.contexts and wish.teid is None and sessions.gtp.user is GTP_U:
            context.teid, context.node_teid = given["peer-teid"], given["node-teid"]
            context.connection.ipv4, context.qfi = pack_address(given["ue"]), given.get("qfi", context.qfi)
            self._tell_guard(context)
        else:
            raise NotTested(needs.FROM_ADAPTER["tunnels"], Code.NEEDS_SETTING)
        sessions.contexts.append(context)
        return context

    def blank_context(self, wish: Wish = PLAIN) -> Context:
        return self.composer.blank_context(wish=wish)

    def holds_two_sessions(self) -> bool:
        return bool(self.sessions.tester.adapter.networks)

    def change(self, context: Context, event: Event) -> None:
        """An adapter has no way to alter a tunnel, so it is configured anew under the node's TEID."""
        if not self.close(context):
            raise Inconclusive("a tunnel could not be removed")
        context.active, context.former_end = False, (context.teid, context.address)
        context.teid, context.address = self.end_after(context, event)
        self._configure(context)

    def _configure(self, context: Context) -> None:
        asked = self._tunnel(context)
        try:
            made = self.sessions.tester.adapter.open_tunnel(asked)
        except NodeError as error:
            if self.port.probes.answered:
                self.port.probes.probe_barrier()  # a node that has died is to be restarted, not left out
            raise Inconclusive(f"no tunnel could be set up: {error}") from None
        self.adopt(context, made if isinstance(made, Tunnel) else replace(asked, node=made or ""))
        context.active = True
        self._tell_guard(context)

    def adopt(self, context: Context, made: Tunnel) -> None:
        """Take up what the node has chosen itself."""
        context.node_teid, context.node_address = made.node_teid, made.node or context.node_address
        context.connection.ipv4, context.qfi = pack_address(made.ue), made.qfi

    def _tell_guard(self, context: Context) -> None:
        """No packet tells of such a tunnel."""
        if guard := self.port.lower.guard:
            session = Session(None, bearers={0: {0: self._name(context)}})
            session.note_addresses(context.connection.ipv4)
            guard.sessions.open(session)

    def _name(self, context: Context) -> Hashable:
        return self.sessions.gtp.tunnel_message(types.G_PDU, context, 0).tunnel

    def close(self, context: Context) -> bool:
        if guard := self.port.lower.guard:
            guard.sessions.end_tunnel(self._name(context))
        try:
            self.sessions.tester.adapter.close_tunnel(self._tunnel(context))
        except NodeError:
            return False
        return True

    def _tunnel(self, context: Context) -> Tunnel:
        gtp, ue = self.sessions.gtp, unpack_address(context.connection.ipv4) or ""
        tid = gtp.tid_of(context).hex()
        ends = context.node_teid, context.teid, context.address
        return Tunnel(gtp.version, *ends, ue, tid, context.network, context.qfi, context.node_address)
