"""Steps that compare the TEIDs, Charging IDs and addresses that the node has handed out."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from pytest_bdd import then

from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait

RECURRING = 3  # equal steps between TEIDs
ALIGNMENT, SMALL_HEAP = 8, 1 << 22  # octets
_TEIDS: dict[str, Callable[[Context], int]] = {
    "data": lambda context: context.node_teid,
    "control": lambda context: context.connection.node_teid,
}
_PROPERTIES: dict[str, Callable[[Context], object]] = {
    "data TEIDs": lambda context: (context.node_address, context.node_teid),
    "control TEIDs": lambda context: (context.connection.node_address, context.connection.node_teid),
    "addresses": lambda context: context.connection.ipv4 or context.connection.ipv6[:8] or None,
}


def _property(world: World, thing: str, context: Context) -> object:
    return world.sessions.gtp.charging_id(context) if thing == "Charging IDs" else _PROPERTIES[thing](context)


def _frames_of(world: World, responses: Iterable[Message | None]) -> list[Frame]:
    """The exchanges that drew these responses."""
    log, wanted = world.port.log, [id(message) for message in responses]
    drawn = (e for e in log.exchanges if any(id(reply.message) in wanted for reply in e.replies))
    frames = [frame for exchange in drawn for frame in exchange.frames()]
    frames += [
        frame for context in world.sessions.contexts if id(context.created) in wanted for frame in context.frames
    ]
    return list({frame.number: frame for frame in frames}.values()) or log.frames()[-4:]


def _need_its_own_teids(world: World) -> None:
    if not world.role.allocates_teids():
        raise NotTested("the node leaves the choice of its TEIDs to the control plane")


@then(Phrase("all contexts have different {things}", Group.CONTEXTS, Trait.CHECKS))
def all_different(world: World, things: str) -> None:
    """Compares what the node gave the contexts that are active. Where one has got none, the check is inconclusive."""
    if things == "data TEIDs":
        _need_its_own_teids(world)
    active = [context for context in world.sessions.contexts if context.active]
    if len(active) < 2:
        raise Violation("two contexts", "one context", world.last_sent(), world.last_frames())
    lacking = []
    for thing in things.split(", "):
        counts = Counter(value for context in active if (value := _property(world, thing, context)) is not None)
        by_dhcp = sum(c.connection.is_left_to_dhcp and not c.connection.ipv6 for c in active if thing == "addresses")
        if by_dhcp == len(active) and things == thing:
            raise NotTested("the node leaves the addresses to DHCP")
        if counts.total() + by_dhcp < len(active) or (thing == "Charging IDs" and bytes(4) in counts):
            lacking.append(thing)
        if counts and max(counts.values()) > 1:
            commonest = counts.most_common(1)[0][0]
            twins = [c.created for c in active if _property(world, thing, c) == commonest]
            raise Violation(
                f"different {thing}", f"equal {thing}", f"{len(active)} requests", _frames_of(world, twins[:2])
            )
    if lacking:  # a sender rule charges that
        raise Inconclusive(f"the {lacking[0]} cannot be compared, as the node gave a context none, or 0")


@then(Phrase("the next TEID cannot be told from those before", Group.CONTEXTS, Trait.ACTS | Trait.CHECKS))
def unpredictable(world: World) -> None:
    """Fails if the node's TEIDs differ by a recurring amount or by less than 256, or look like memory addresses.

    Also fails if a freed TEID is the next one assigned.
    """
    world.port.lower.require_exclusive()  # other contexts in between would hide a fixed step
    contexts, expected = world.sessions.contexts, "TEIDs that cannot be guessed"
    for plane, teid_of in _TEIDS.items():
        if _follow_a_pattern(list(map(teid_of, contexts))):
            frames = _frames_of(world, [context.created for context in contexts[-3:]])
            raise Violation(expected, f"{plane} TEIDs that follow from the last", "Creates", frames)
    freed = contexts[-1]
    if not world.role.close(freed):
        return
    freed.active = False
    new = world.role.open(Wish(imsi=freed.connection.imsi))
    for plane, teid_of in _TEIDS.items():
        if teid_of(new) == teid_of(freed):
            frames = _frames_of(world, [freed.created, new.created])
            raise Violation(expected, f"the {plane} TEID that was just freed", "a Delete and a Create", frames)


def _follow_a_pattern(teids: list[int]) -> bool:
    """Ten numbers of 16 random bits show one of these by chance less than once in a million times."""
    steps = [(after - before) % 2**32 for before, after in pairwise(teids)]
    recurs = len(set(steps)) == 1 or max(Counter(steps).values(), default=0) >= RECURRING
    are_small = all(min(step, 2**32 - step) < 256 for step in steps)
    are_pointers = all(step % ALIGNMENT == 0 for step in steps) and max(teids) - min(teids) < SMALL_HEAP
    return recurs or are_small or are_pointers


@then(Phrase("the node's data TEID is not 0", Group.CONTEXTS, Trait.CHECKS))
def teid_not_zero(world: World) -> None:
    """Checks a TEID that the node has assigned outside GTP, as by PFCP."""
    _need_its_own_teids(world)
    world.port.lower.require_exclusive()  # or another attempt's tunnel may be the one with 0
    if not world.role.context().node_teid:
        raise Violation("a TEID other than 0", "TEID 0", "a request for a tunnel", world.port.log.frames()[-2:])


@then(Phrase("no TEID from before the restart is in use again", Group.CONTEXTS, Trait.CHECKS))
def teids_are_new(world: World) -> None:
    """Compares the active contexts with those that the restart has ended."""
    for thing in ("data TEIDs", "control TEIDs"):
        before = {_property(world, thing, context) for context in world.sessions.contexts if not context.active}
        for context in world.sessions.contexts:
            if context.active and _property(world, thing, context) in before:
                raise Violation("new TEIDs", f"the same {thing}", "Creates", _frames_of(world, [context.created]))


@then(
    Phrase("a freed address rests for the time that is set, and no longer", Group.CONTEXTS, Trait.ACTS | Trait.CHECKS)
)
def address_rests(world: World) -> None:
    """With the pool of `exhaust-apn` empty, the tester deletes a context.

    A new Create must not get its address within `address-rest`, and must get it afterwards.
    """
    port, rest, freed = world.port, float(read.setting(world, "address-rest")), world.role.context()

    def ask() -> bool:
        world.exchange = port.send(world.role.request_to_open(Wish(apn=world.settings.exhaust_apn)))
        return world.answer.message.accepted

    asked_to_free = port.lower.now()
    if not world.role.close(freed):
        raise Inconclusive("a context could not be deleted", absent=True)
    freed.active, is_free_since = False, port.lower.now()
    if ask() and world.sessions.contexts[-1].connection.ipv4 == freed.connection.ipv4:
        if world.answer.frame.time - asked_to_free >= rest:
            raise Inconclusive("address-rest is over before the tester can ask", absent=True)
        raise world.blame(world.answer, "a refusal, or another address", "the address that was just freed")
    port.lower.wait(is_free_since + 1.1 * rest + port.waits.for_silence - port.lower.now())
    while ask():
        if world.sessions.contexts[-1].connection.ipv4 == freed.connection.ipv4:
            return
    violation = world.blame(world.answer, "the address, once it has rested", world.answer.message.summary())
    violation.may_lag = True
    raise violation
