"""Steps that set up contexts and look at them."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from gtpspec.codec import elements, values
from gtpspec.codec.message import IE
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.stops import Inconclusive, NotTested, Violation
from gtpspec.engine.world import World
from gtpspec.roles.ggsn import GgsnWorld
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Trait, phrase, where

POOL_LIMIT = 5000
_PROPERTIES: dict[str, Callable[[Context], object]] = {
    "data TEIDs": lambda context: (context.node_address, context.node_teid),
    "control TEIDs": lambda context: (context.connection.node_address, context.connection.node_teid),
    "Charging IDs": lambda context: context.created and context.created.value(elements.CHARGING_ID),
    "addresses": lambda context: context.connection.ipv4 or None,
}


@phrase(
    "(an|another) active [{pdp_type} ]context[ with tester TEID {number}][ with QFI {setting}]"
    "[subscriber: of the same subscriber][address: with the same address on another APN]",
    Group.CONTEXTS,
    Trait.ACTS,
)
def active_context(
    world: World,
    pdp_type: str | None,
    number: str | None,
    setting: str | None,
    subscriber: str | None,
    address: str | None,
) -> None:
    """Sets up a context in the way of the role: by Create, PFCP, the adapter or a trigger."""
    world.open(
        Wish(
            values.PDP_TYPES[pdp_type or "IPv4"],
            None if number is None else read.number(number),
            Wish.qfi if setting is None else read.number(setting),
            world.context() if subscriber else None,
            world.context() if address else None,
        )
    )


@phrase('a secondary context[ with TFT "{value}"]', Group.CONTEXTS, Trait.ACTS)
def secondary_context(world: World, value: str | None) -> None:
    """Adds a context to the first one's connection. By default no ping matches its TFT."""
    ggsn = read.as_role(world, GgsnWorld)
    draft = ggsn.create_secondary(ggsn.context())
    if value is not None:
        draft.replace(IE(elements.TFT, read.octets(world, value)))
    ggsn.establish(draft)


@phrase(
    "({number} contexts[churn:, with every third deleted and made anew]|as many contexts as the load setting asks for)",
    Group.CONTEXTS,
    Trait.ACTS,
)
def many_contexts(world: World, number: str | None, churn: str | None) -> None:
    """Sets up that many. Under load, each must also carry a ping."""
    made = [world.open(Wish()) for _ in range(read.number(number) if number else int(read.setting(world, "load")))]
    if churn:
        for context in made[::3]:
            _delete(world, context)
        made += [world.open(Wish()) for _ in made[::3]]
    if not number:
        for context in made:
            world.check_delivery(context)


@phrase("contexts are created until one is refused", Group.CONTEXTS, Trait.ACTS)
def exhaust_pool(world: World) -> None:
    """Empties the pool of `exhaust-apn`. The refused Create becomes the last stimulus."""
    ggsn = read.as_role(world, GgsnWorld)
    for _ in range(POOL_LIMIT):
        draft = ggsn.create()
        draft.replace(IE(elements.APN, values.apn(read.setting(world, "exhaust-apn"))))
        world.exchange = world.send(draft)
        if not world.answer.message.accepted:
            if not world.contexts:
                raise Inconclusive(f"the very first Create on exhaust-apn got {world.answer.message.summary()}")
            return
    raise NotTested(f"the pool holds more than {POOL_LIMIT} addresses: name a smaller one with --exhaust-apn")


@phrase("the node has the tester's restart counter", Group.CONTEXTS, Trait.ACTS)
def known_counter(world: World) -> None:
    """Steps the counter once round, so that it ends ahead of whatever an earlier run left in the node."""
    for _ in range(3):
        world.bench.restart_counter = (world.bench.restart_counter + 85) % 256
        if isinstance(world, GgsnWorld):
            _delete(world, world.open(Wish()))
            world.contexts.pop()
        else:
            world.open(Wish())
            _delete(world, world.contexts.pop())


def _delete(world: World, context: Context) -> None:
    if not world.close(context):
        raise Inconclusive("a context could not be deleted", absent=True)
    context.active = False


@phrase(
    "the [{which} ]context is {state}",
    Group.CONTEXTS,
    where("state", "deleted", then=Trait.ACTS, otherwise=Trait.CHECKS),
)
def context_state(world: World, which: str | None, state: str) -> None:
    """`alive` and `gone` are checked by ping and by signalling. `deleted` has the tester delete it."""
    context = world.context(which)
    if state == "deleted":
        world.lean_on("delete")
        _delete(world, context)
        return
    world.catch_up()
    if state == "alive":
        world.check_alive(context)
    else:
        world.check_gone(context)


@phrase("nothing has changed", Group.CONTEXTS, Trait.CHECKS | Trait.NEEDS_BYSTANDER)
def nothing_changed(world: World) -> None:
    """The contexts still work as before, as far as the settings let the tester see."""
    world.catch_up()
    for context in list(world.contexts):
        if world.can_see(context):
            world.check_alive(context)


def _need_its_own_teids(world: World) -> None:
    if not world.allocates_teids():
        raise NotTested("the node leaves the choice of its TEIDs to the control plane")


@phrase("all contexts have different {things}", Group.CONTEXTS, Trait.CHECKS)
def all_different(world: World, things: str) -> None:
    """Compares what the node gave the contexts that are active."""
    if things == "data TEIDs":
        _need_its_own_teids(world)
    active = [context for context in world.contexts if context.active]
    if len(active) < 2:
        raise Violation("two contexts", "one context", world.last_sent(), world.last_frames())
    for thing in things.split(", "):
        counts = Counter(value for context in active if (value := _PROPERTIES[thing](context)) is not None)
        if not counts and things == thing:
            raise NotTested(f"the node gave no {thing}")
        if counts and max(counts.values()) > 1:
            twins = [c.created for c in active if _PROPERTIES[thing](c) == counts.most_common(1)[0][0]]
            raise Violation(
                f"different {thing}", f"equal {thing}", f"{len(active)} requests", world.frames_of(twins[:2])
            )


@phrase("every context can be deleted", Group.CONTEXTS, Trait.CHECKS)
def all_deleted(world: World) -> None:
    """Each Delete is answered."""
    for context in world.contexts:
        if context.active and not world.close(context):
            raise Violation(
                "every Delete to be accepted", "one that was not", "Deletes", world.peer.frames[-4:], absent=True
            )
        context.active = False


@phrase("the next TEID cannot be told from those before", Group.CONTEXTS, Trait.CHECKS)
def unpredictable(world: World) -> None:
    """Fails on a fixed step between TEIDs, or on steps that all stay below 256."""
    for thing, teids in (
        ("data", [context.node_teid for context in world.contexts]),
        ("control", [context.connection.node_teid for context in world.contexts]),
    ):
        steps = {(after - before) % 2**32 for before, after in pairwise(teids)}
        if len(steps) == 1 or all(min(step, 2**32 - step) < 256 for step in steps):
            frames = world.frames_of([context.created for context in world.contexts[-3:]])
            raise Violation(
                "TEIDs that cannot be guessed", f"{thing} TEIDs that follow from the last", "Creates", frames
            )


@phrase("the node's data TEID is not 0", Group.CONTEXTS, Trait.CHECKS)
def teid_not_zero(world: World) -> None:
    """For tunnels whose TEID is given outside GTP."""
    _need_its_own_teids(world)
    if not world.context().node_teid:
        raise Violation("a TEID other than 0", "TEID 0", "a request for a tunnel", world.peer.frames[-2:])
