"""Steps that set up contexts and look at them."""

import gc

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.reasons import Code
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait, where

POOL_LIMIT = 5000
COUNTER_STRIDE = 85  # a third of the way round, so that the node takes each value for a newer one
SHARE_KEPT = 0.8
RESTS = 10  # how often address-rest is waited for, while a pool is empty from the start


@step(
    Phrase(
        "(an|another) active [{pdp_type} ]context[ with tester TEID {number}][ with QFI {setting}]"
        "[ with (NSAPI|EBI) {nsapi}][subscriber: of the same subscriber][address: with the same address on another APN]"
        "[ on {apn}][blocked: of the blocked subscriber]",
        Group.CONTEXTS,
        Trait.ACTS,
    )
)
def active_context(
    world: World,
    pdp_type: str | None,
    number: str | None,
    setting: str | None,
    nsapi: str | None,
    subscriber: str | None,
    address: str | None,
    apn: str | None,
    blocked: str | None,
) -> None:
    """Sets up a context in the way of the role: by Create, PFCP, the adapter or a trigger."""
    wish = Wish(
        pdp_type or "IPv4",
        teid=None if number is None else read.number(number),
        imsi=read.setting(world, "blocked-imsi") if blocked else "",
        nsapi=Wish.nsapi if nsapi is None else int(nsapi),
        qfi=Wish.qfi if setting is None else read.number(setting),
        apn=read.setting(world, "apn-isolated" if "isolated" in apn else "apn-other-network") if apn else "",
        same_subscriber=world.role.context() if subscriber else None,
        same_address=world.role.context() if address else None,
    )
    world.role.open(wish)


@given(
    Phrase(
        "another active context whose tunnel end differs only in (bit {bit} of its TEID|its address)",
        Group.CONTEXTS,
        Trait.ACTS,
    )
)
def twin_context(world: World, bit: str | None) -> None:
    """The tester's TEID and address are the first context's, but for that difference. Bit 0 is the lowest."""
    first = world.role.context()
    address = first.address if bit else read.setting(world, "second-local")
    world.role.open(Wish(teid=first.teid ^ (1 << int(bit) if bit else 0), user_address=address))


@given(Phrase('a secondary context[ with TFT "{value}"]', Group.CONTEXTS, Trait.ACTS))
def secondary_context(world: World, value: str | None) -> None:
    """Adds a context to the first one's connection. By default no ping matches its TFT."""
    world.role.open(Wish(linked=world.role.context(), tft=None if value is None else read.octets(world, value)))


@step(
    Phrase(
        "({number} contexts[churn:, with every third deleted and made anew]"
        "|as many contexts as the load setting asks for)",
        Group.CONTEXTS,
        Trait.ACTS,
    )
)
def many_contexts(world: World, number: str | None, churn: str | None) -> None:
    """Sets up that many. Under load, each must also carry a ping."""
    count = read.number(number) if number else int(read.setting(world, "load"))
    world.tester.ids.pool.need(count)
    if not number:
        gc.collect()  # the last such scenario's contexts hang in cycles, and make room for this one's
    made = [_one_of_many(world) for _ in range(count)]
    if churn:
        for context in made[::3]:
            _delete(world, context)
        made += [world.role.open(Wish()) for _ in made[::3]]
    if not number:
        # A node may end a context at any moment, but one that ends many cannot hold that many.
        kept = [context for context in made if context.active]
        for context in kept if len(kept) >= SHARE_KEPT * len(made) else made:
            world.role.traffic.check_delivery(context)
            world.sessions.prune()


def _one_of_many(world: World) -> Context:
    context = world.role.open(Wish())
    for exchange in reversed(world.port.log.exchanges):
        if any(reply.message is context.created for reply in exchange.replies):
            context.frames = tuple(exchange.frames())
            break
    world.sessions.prune()
    return context


@step(Phrase("contexts are created until one is refused", Group.CONTEXTS, Trait.ACTS, sends=Trait.DISRUPTS))
def exhaust_pool(world: World) -> None:
    """Creates contexts on `exhaust-apn` until its pool is empty. Later steps check the rejected Create."""
    wish = Wish(apn=read.setting(world, "exhaust-apn"))
    rests_left = RESTS if world.settings.address_rest else 0
    for _ in range(POOL_LIMIT):
        if not world.sessions.contexts:
            world.port.lower.wait(world.settings.address_rest)  # or addresses would come free on the way
        world.exchange = world.port.send(world.role.request_to_open(wish))
        if world.answer.message.accepted:
            continue
        if world.sessions.contexts:
            return
        if not rests_left:
            raise Inconclusive(f"the very first Create on exhaust-apn got {world.answer.message.summary()}")
        rests_left -= 1
    raise NotTested(
        f"the pool holds more than {POOL_LIMIT} addresses: name a smaller one with --exhaust-apn", Code.NEEDS_SETTING
    )


@given(
    Phrase("the node has the tester's restart counter[ at {number}]", Group.CONTEXTS, Trait.ACTS | Trait.STEPS_COUNTER)
)
def known_counter(world: World, number: str | None) -> None:
    """Raises the tester's restart counter through a whole cycle, in several Creates.

    The node then holds the current value, whatever an earlier run told it.
    """
    tester, lower = world.tester, world.port.lower
    if not number and _still_has_the_counter(world):
        return
    lower.require_exclusive()
    rest = (read.number(number) - tester.restart_counter + 1) % 256 if number else 0
    strides, remainder = divmod(255 + rest, COUNTER_STRIDE)
    increases = [COUNTER_STRIDE] * strides
    if remainder:
        increases.append(remainder)
    for increase in increases:
        tester.restart_counter = (tester.restart_counter + increase) % 256
        context = world.role.open(Wish())
        _delete(world, context)
        world.sessions.contexts.remove(context)
    tester.has_stepped_counter = True


def _still_has_the_counter(world: World) -> bool:
    """Going round again takes six round trips, which count on a long path."""
    return world.tester.has_stepped_counter and not world.port.rtt.is_near


def _delete(world: World, context: Context) -> None:
    if not world.role.close(context):
        raise Inconclusive("a context could not be deleted", absent=True)
    context.active = False


@step(
    Phrase(
        "the [{which} ]context is {state}",
        Group.CONTEXTS,
        where("state", "deleted", then=Trait.ACTS, otherwise=Trait.CHECKS),
        sends=where("state", "gone", then=Trait.INVALID),
    )
)
def context_state(world: World, which: str | None, state: str) -> None:
    """`alive` and `gone` are checked by ping and by signalling. `deleted` has the tester delete it."""
    context = world.role.context(which)
    if state == "deleted":
        world.sessions.prerequisites.depend_on("delete")
        _delete(world, context)
        return
    world.port.await_idle(world.stimulus)
    if state == "alive":
        world.role.check_alive(context)
    else:
        check_gone(world, context)


def check_gone(world: World, context: Context) -> None:
    """Silence does not show it. Unless a deletion was confirmed, the node has to say that it lacks the context."""
    sessions, exchanges = world.sessions, world.port.log.exchanges
    is_replaced = world.stimulus is not None and world.stimulus.message.type in sessions.gtp.creates
    was_active, since = context.active, len(exchanges)
    for ended in world.role.ending_with(context):
        ended.is_ended = True
    world.role.check_gone(context)
    is_confirmed = not context.active and (was_active or not is_replaced)
    is_denied = any(_denies(reply.message) for e in exchanges[since:] if not e.is_probe for reply in e.replies)
    if not (is_confirmed or is_denied or _is_given_again(world, context)):
        problem = sessions.prerequisites.problem("unknown-context")
        raise Inconclusive(problem or "the node is silent about the context, which does not show it gone", absent=True)


def _denies(reply: Message) -> bool:
    return reply.message_class is MessageClass.REPORT or (reply.cause is not None and not reply.accepted)


def _is_given_again(world: World, context: Context) -> bool:
    key, others = world.sessions.gtp.key, [other for other in world.active_contexts() if other is not context]
    return any(key(other) == key(context) or other.node_teid == context.node_teid for other in others)


@then(Phrase("nothing has changed", Group.CONTEXTS, Trait.CHECKS | Trait.NEEDS_BYSTANDER))
def nothing_changed(world: World) -> None:
    """The contexts still work as before, as far as the settings let the tester see."""
    world.port.await_idle(world.stimulus)
    visible = list(filter(world.role.can_see, world.sessions.contexts + world.sessions.witnesses))
    if not visible and not world.has_other_checks:
        raise NotTested("the settings give the tester no context that it could see change")
    for context in visible:
        world.role.check_alive(context)


@then(Phrase("every context can be deleted", Group.CONTEXTS, Trait.CHECKS))
def all_deleted(world: World) -> None:
    """Each Delete is answered."""
    for context in world.sessions.contexts:
        if context.active and not world.role.close(context):
            raise Violation(
                "every Delete to be accepted",
                "one that was not",
                "Deletes",
                world.port.log.frames()[-4:],
                absent=True,
            )
        context.active = False
        world.sessions.prune()
