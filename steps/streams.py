"""Ways to put messages on a TCP path, where a segment need not hold exactly one."""

from collections.abc import Sequence

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Exchange
from gtpspec.protocols.gtp import types
from gtpspec.roles.world import World


def connect(world: World, draft: Draft) -> Endpoint:
    """Returns once the node reads the connection, or it would find two segments waiting and take them as one."""
    try:
        source = world.tester.sockets.connect(draft.local, draft.remote, draft.plane, world.port.rtt.full_wait)
    except OSError as error:
        raise Inconclusive(f"no TCP connection to the node: {error.strerror or error}") from None
    echo = world.role.compose(types.ECHO, world.sessions.gtp.control, None)
    echo.source = source
    exchange = world.port.send(echo)
    world.port.lower.wait(world.port.rtt.full_wait, lambda: exchange.responses)
    return source


def in_two_segments(world: World, datagram: Datagram) -> None:
    world.tester.sockets.send_split(datagram, 7, lambda: world.port.probes.probe_barrier(world.draft.plane))


def send_in_one_segment(world: World, drafts: Sequence[Draft]) -> list[Exchange]:
    """On a new connection. TCP does its own retransmitting, so a message that is sent again goes nowhere."""
    source = connect(world, drafts[0])
    gathered: list[Datagram] = []
    for draft in drafts:
        draft.source = source
        draft.changes.append("in a TCP segment with others")
    exchanges = [world.port.send(draft, gathered.append) for draft in drafts]
    world.tester.sockets.send(gathered[0]._replace(data=b"".join(datagram.data for datagram in gathered)))
    # The node's TCP may hold later responses back, and a probe over UDP would overtake them.
    world.port.lower.wait(world.port.rtt.full_wait, lambda: all(exchange.replies for exchange in exchanges))
    return exchanges
