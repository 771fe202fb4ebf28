"""Ways to put messages on a TCP path, where a segment need not hold exactly one."""

from collections.abc import Sequence

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Exchange
from gtpspec.roles.world import World


def connect(world: World, draft: Draft) -> Endpoint:
    try:
        return world.tester.sockets.connect(draft.local, draft.remote, draft.plane, world.port.rtt.full_wait)
    except OSError as error:
        raise Inconclusive(f"no TCP connection to the node: {error.strerror or error}") from None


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
    return exchanges
