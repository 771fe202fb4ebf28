"""Steps that set up contexts and look at them."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise

from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.core.stops import Inconclusive, NotTested, Violation
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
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
    wish = Wish(
        pdp_type or "IPv4",
        teid=None if number is None else read.number(number),
        qfi=Wish.qfi if setting is None else read.number(setting),
        same_subscriber=world.role.context() if subscriber else None,
        same_address=world.role.context() if address else None,
    )
    world.role.open(wish)


@phrase('a secondary context[ with TFT "{value}"]', Group.CONTEXTS, Trait.ACTS)
def secondary_context(world: World, value: str | None) -> None:
    """Adds a context to the first one's connection. By default no ping matches its TFT."""
    world.role.open(Wish(linked=world.role.context(), tft=None if value is None else read.octets(world, value)))


@phrase(
    "({number} contexts[churn:, with every third deleted and made anew]|as many contexts as the load setting asks for)",
    Group.CONTEXTS,
    Trait.ACTS,
)
def many_contexts(world: World, number: str | None, churn: str | None) -> None:
    """Sets up that many. Under load, each must also carry a ping."""
    count = read.number(number) if number else int(read.setting(world, "load"))
    world.bench.ids.pool.need(count)
    made = [world.role.open(Wish()) for _ in range(count)]
    if churn:
        for context in made[::3]:
            _delete(world, context)
        made += [world.role.open(Wish()) for _ in made[::3]]
    if not number:
        for context in made:
            world.role.traffic.check_delivery(context)


@phrase("contexts are created until one is refused", Group.CONTEXTS, Trait.ACTS)
def exhaust_pool(world: World) -> None:
    """Empties the pool of `exhaust-apn`. The refused Create becomes the last stimulus."""
    wish = Wish(apn=read.setting(world, "exhaust-apn"))
    for _ in range(POOL_LIMIT):
        world.exchange = world.talk.send(world.role.request_to_open(wish))
        if not world.answer.message.accepted:
            if not world.stage.contexts:
                raise Inconclusive(f"the very first Create on exhaust-apn got {world.answer.message.summary()}")
            return
    raise NotTested(f"the pool holds more than {POOL_LIMIT} addresses: name a smaller one with --exhaust-apn")


@phrase("the node has the tester's restart counter", Group.CONTEXTS, Trait.ACTS)
def known_counter(world: World) -> None:
    """Steps the counter once round, so that it ends ahead of whatever an earlier run left in the node."""
    for _ in range(3):
        world.bench.restart_counter = (world.bench.restart_counter + 85) % 256
        context = world.role.open(Wish())
        _delete(world, context)
        world.stage.contexts.remove(context)


def _delete(world: World, context: Context) -> None:
    if not world.role.close(context):
        raise Inconclusive("a context could not be deleted", absent=True)
    context.active = False


@phrase(
    "the [{which} ]context is {state}",
    Group.CONTEXTS,
    where("state", "deleted", then=Trait.ACTS, otherwise=Trait.CHECKS),
)
def context_state(world: World, which: str | None, state: str) -> None:
    """`alive` and `gone` are checked by ping and by signalling. `deleted` has the tester delete it."""
    context = world.role.context(which)
    if state == "deleted":
        world.stage.basics.lean_on("delete")
        _delete(world, context)
        return
    world.talk.catch_up(world.stimulus)
    if state == "alive":
        world.role.check_alive(context)
    else:
        world.role.check_gone(context)


@phrase("nothing has changed", Group.CONTEXTS, Trait.CHECKS | Trait.NEEDS_BYSTANDER)
def nothing_changed(world: World) -> None:
    """The contexts still work as before, as far as the settings let the tester see."""
    world.talk.catch_up(world.stimulus)
    visible = list(filter(world.role.can_see, world.stage.contexts + world.stage.bystanders))
    if not visible and not world.has_other_checks:
        raise NotTested("the settings give the tester no context that it could see change")
    for context in visible:
        world.role.check_alive(context)


def _frames_of(world: World, responses: Iterable[Message | None]) -> list[Frame]:
    """The exchanges that drew these responses."""
    ledger, wanted = world.talk.ledger, [id(message) for message in responses]
    drawn = (e for e in ledger.exchanges if any(id(reply.message) in wanted for reply in e.replies))
    return [frame for exchange in drawn for frame in exchange.frames()] or ledger.frames()[-4:]


def _need_its_own_teids(world: World) -> None:
    if not world.role.allocates_teids():
        raise NotTested("the node leaves the choice of its TEIDs to the control plane")


@phrase("all contexts have different {things}", Group.CONTEXTS, Trait.CHECKS)
def all_different(world: World, things: str) -> None:
    """Compares what the node gave the contexts that are active."""
    if things == "data TEIDs":
        _need_its_own_teids(world)
    active = [context for context in world.stage.contexts if context.active]
    if len(active) < 2:
        raise Violation("two contexts", "one context", world.last_sent(), world.last_frames())
    for thing in things.split(", "):
        counts = Counter(value for context in active if (value := _PROPERTIES[thing](context)) is not None)
        if not counts and things == thing:
            raise NotTested(f"the node gave no {thing}")
        if counts and max(counts.values()) > 1:
            twins = [c.created for c in active if _PROPERTIES[thing](c) == counts.most_common(1)[0][0]]
            raise Violation(
                f"different {thing}", f"equal {thing}", f"{len(active)} requests", _frames_of(world, twins[:2])
            )


@phrase("every context can be deleted", Group.CONTEXTS, Trait.CHECKS)
def all_deleted(world: World) -> None:
    """Each Delete is answered."""
    for context in world.stage.contexts:
        if context.active and not world.role.close(context):
            raise Violation(
                "every Delete to be accepted",
                "one that was not",
                "Deletes",
                world.talk.ledger.frames()[-4:],
                absent=True,
            )
        context.active = False


@phrase("the next TEID cannot be told from those before", Group.CONTEXTS, Trait.CHECKS)
def unpredictable(world: World) -> None:
    """Fails on a fixed step between TEIDs, or on steps that all stay below 256."""
    for thing, teids in (
        ("data", [context.node_teid for context in world.stage.contexts]),
        ("control", [context.connection.node_teid for context in world.stage.contexts]),
    ):
        steps = {(after - before) % 2**32 for before, after in pairwise(teids)}
        if len(steps) == 1 or all(min(step, 2**32 - step) < 256 for step in steps):
            frames = _frames_of(world, [context.created for context in world.stage.contexts[-3:]])
            raise Violation(
                "TEIDs that cannot be guessed", f"{thing} TEIDs that follow from the last", "Creates", frames
            )


@phrase("the node's data TEID is not 0", Group.CONTEXTS, Trait.CHECKS)
def teid_not_zero(world: World) -> None:
    """For tunnels whose TEID is given outside GTP."""
    _need_its_own_teids(world)
    if not world.role.context().node_teid:
        raise Violation("a TEID other than 0", "TEID 0", "a request for a tunnel", world.talk.ledger.frames()[-2:])
