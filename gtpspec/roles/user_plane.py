"""A user plane alone: its tunnel exists already, or the adapter configures one."""

from gtpspec.adapter import Tunnel
from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.catalogue import needs
from gtpspec.core.stops import Inconclusive, NotTested
from gtpspec.errors import NodeError
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.role import Role


class UserPlane(Role):
    signals = False

    def open(self, wish: Wish) -> Context:
        if wish.linked:
            self._does_not_apply()
        stage, like = self.stage, wish.same_address
        context, adapter, given = self.composer.blank_context(), stage.bench.adapter, self.settings.tunnel
        if adapter.networks:
            context.teid = context.teid if wish.teid is None else wish.teid
            context.connection.ipv4 = like.connection.ipv4 if like else stage.bench.ue_address()
            context.network = 1 if like else 0
            try:
                context.node_address = adapter.open_tunnel(self._tunnel(context)) or context.node_address
            except NodeError as error:
                raise Inconclusive(f"no tunnel could be set up: {error}") from None
            context.active = True
        elif given and not stage.contexts and wish.teid is None and stage.dialect.user is GTP_U:
            context.teid, context.node_teid = given["peer-teid"], given["node-teid"]
            context.connection.ipv4, context.qfi = pack_address(given["ue"]), given.get("qfi")
        else:
            raise NotTested(needs.FROM_ADAPTER["tunnels"])
        stage.contexts.append(context)
        return context

    def close(self, context: Context) -> bool:
        try:
            self.stage.bench.adapter.close_tunnel(self._tunnel(context))
        except NodeError:
            return False
        return True

    def _tunnel(self, context: Context) -> Tunnel:
        dialect, ue = self.stage.dialect, unpack_address(context.connection.ipv4) or ""
        tid = dialect.tid_of(context).hex()
        return Tunnel(dialect.version, context.node_teid, context.teid, context.address, ue, tid, context.network)
