"""A user plane alone: its tunnel exists already, or the adapter configures one."""

from gtpspec.adapter import Tunnel
from gtpspec.catalogue import needs
from gtpspec.codec.transport import pack_address, unpack_address
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.stops import Inconclusive, NotTested
from gtpspec.engine.world import World
from gtpspec.errors import NodeError


class UserPlaneWorld(World):
    def open(self, wish: Wish) -> Context:
        teid, like = wish.teid, wish.same_address
        context, adapter, given = self.blank_context(), self.bench.adapter, self.settings.tunnel
        if adapter.networks:
            context.teid = context.teid if teid is None else teid
            context.connection.ipv4 = like.connection.ipv4 if like else self.bench.ue_address()
            context.network = 1 if like else 0
            try:
                context.node_address = adapter.open_tunnel(_tunnel(context)) or context.node_address
            except NodeError as error:
                raise Inconclusive(f"no tunnel could be set up: {error}") from None
            context.active = True
        elif given and not self.contexts and teid is None and self.version:
            context.teid, context.node_teid = given["peer-teid"], given["node-teid"]
            context.connection.ipv4, context.qfi = pack_address(given["ue"]), given.get("qfi")
        else:
            raise NotTested(needs.FROM_ADAPTER["tunnels"])
        self.contexts.append(context)
        return context

    def close(self, context: Context) -> bool:
        try:
            self.bench.adapter.close_tunnel(_tunnel(context))
        except NodeError:
            return False
        return True


def _tunnel(context: Context) -> Tunnel:
    ue = unpack_address(context.connection.ipv4) or ""
    return Tunnel(
        context.version, context.node_teid, context.teid, context.address, ue, context.tid.hex(), context.network
    )
