"""Steps that give one mobile many contexts or connections, at any gateway or GGSN."""

from collections.abc import Iterator

from pytest_bdd import given, then

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.protocols.shared import ip, tft
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.rows import rows
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_FOR_PINGS = 0x10  # a filter's precedence
_MOST_DEDICATED = 10  # EBIs go from 5 to 15


@given(Phrase("{number} secondary context[s]", Group.CONTEXTS, Trait.ACTS, lambda _: ["needs=secondary"]))
def secondary_contexts(world: World, number: str) -> None:
    """Adds that many to the first one's connection. The last of them takes the pings."""
    first, count = world.role.context(), read.number(number)
    for_pings = tft.for_protocol(ip.UDP if world.settings.udp_echo else ip.ICMP, _FOR_PINGS)
    for made in range(count):
        try:
            world.role.open(Wish(linked=first, tft=for_pings if made == count - 1 else None))
        except Inconclusive as stop:
            if stop.absent or not made:
                raise
            raise NotTested(f"the node gives a connection no more than {made + 1} contexts") from None


@given(Phrase("{number} further connection[s] of the same subscriber", Group.CONTEXTS, Trait.ACTS))
def further_connections(world: World, number: str) -> None:
    """Each has one context, with the next free NSAPI or EBI."""
    first, made = world.role.context(), list[Context]()
    for count in range(1, read.number(number) + 1):
        if not world.sessions.free_nsapis(first.connection.imsi):
            raise NotTested("the node's own bearers have left the subscriber no free EBI")
        made.append(world.role.open(Wish(same_subscriber=first)))
        if any(not other.active and other.nsapi == made[-1].nsapi for other in world.sessions.contexts):
            raise NotTested("the node has ended a bearer of its own accord, so two contexts have had one EBI")
        if count <= 2:  # by then, two connections share an APN
            _require_kept(world, [first, *made][-2])


def _require_kept(world: World, earlier: Context) -> None:
    """Whether a new connection may end another is for a rule of its own."""
    try:
        if world.role.can_see(earlier):
            world.role.check_alive(earlier)
    except Violation as found:
        if found.absent:  # unlike NotTested, this is tried again, since a packet may have been lost
            raise
        raise NotTested("the node keeps only one of a subscriber's connections to an APN") from None


@then(Phrase("no context that has ended carries packets", Group.CONTEXTS, Trait.CHECKS, sends=Trait.INVALID))
def ended_are_gone(world: World) -> None:
    """Pings through each context that was deleted, or left out of a Modify Bearer Request. None may be delivered."""
    world.port.await_idle(world.stimulus)
    for context in [context for context in world.sessions.contexts if not context.active]:
        world.sessions.prerequisites.avoid_if_it_crashes_node("error-indication")
        world.role.traffic.check_no_delivery(context)


@rows("each count of dedicated bearers")
def counts(role: str) -> Iterator[Row]:
    """From three on, since one and two are written out."""
    for count in (3, 5, _MOST_DEDICATED):
        yield Row({"count": str(count)}, like=f"{role}, many bearers")
