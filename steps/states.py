"""Steps that bring a context into a state: its kind and its history. See docs/sweep.md."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from pytest_bdd import step, then

from gtpspec.core.exceptions import Inconclusive, NotTested, StepError, Violation
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.gtp import types
from gtpspec.protocols.shared import ip, tft
from gtpspec.protocols.shared.sessions import PLAIN, SECONDARY, Context, Event, Wish
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Parsed, Phrase, Trait

_TAGS = {
    "IPv6": ("needs=ipv6",),
    "IPv4v6": ("needs=ipv4v6", "since=9"),
    SECONDARY: ("needs=secondary",),
    # On S2b, no message moves a tunnel's end.
    Event.NEW_TEID.value: ("needs=tunnels", "interface=s5"),
    Event.NEW_USER_ADDRESS.value: ("needs=tunnels,second-local", "interface=s5"),
    Event.NEW_PEER.value: ("needs=tunnels,second-local", "interface=s5"),
    Event.SIBLING_MADE.value: ("needs=secondary",),
    Event.SIBLING_DELETED.value: ("needs=secondary",),
    Event.NEIGHBOUR_MADE.value: ("needs=tunnels",),
    Event.NEIGHBOUR_DELETED.value: ("needs=tunnels",),
    Event.MADE_ANEW.value: ("needs=tunnels",),
}
_SET_UP = (Code.PREAMBLE_REFUSED, Code.PREAMBLE_TIMED_OUT)
_FIRST_IN_ORDER = 0x10  # a filter's precedence


def tags_of(parsed: Parsed) -> Iterator[str]:
    """What the kinds and events among a step's arguments need."""
    for names in filter(None, map(parsed.get, ("kind", "kinds", "history"))):
        for name in names.replace(", then ", ", ").split(", "):
            yield from _TAGS.get(name, ())


@contextmanager
def as_variant(state: str, is_variant: bool) -> Iterator[None]:
    """Each kind and event has a rule of its own, which gets the finding. Other rules then go by their other rows."""
    try:
        yield
    except (Violation, Inconclusive) as stop:
        is_the_nodes = isinstance(stop, Violation) or stop.reason.code in _SET_UP
        if not (is_variant and is_the_nodes):
            raise
        # Unlike NotTested, this is tried again if a packet may have been lost.
        raise Inconclusive(Reason(Code.NOT_POSSIBLE, f"no context works {state}: {stop}"), stop.absent) from None


@step(Phrase("a context of kind {kind}[works: works]", Group.STATES, Trait.ACTS | Trait.CHECKS, tags_of))
def context_of_kind(world: World, kind: str, works: str | None) -> None:
    """Creates the context and pings through it.

    A secondary context gets a primary one too, and its TFT matches the pings.
    """
    wish = Wish(kind)
    if kind == SECONDARY:
        primary = world.role.open(Wish())
        world.sessions.make_witness(primary)
        pings = ip.UDP if world.settings.udp_echo else ip.ICMP
        wish = Wish(linked=primary, tft=tft.for_protocol(pings, _FIRST_IN_ORDER))
    with as_variant(f"as kind {kind}", is_variant=not works and kind != PLAIN.pdp_type):
        _check(world, _open(world, wish))


def _open(world: World, wish: Wish) -> Context:
    context = world.role.open(wish)
    context.wish = wish
    return context


def _check(world: World, context: Context) -> None:
    world.sessions.prerequisites.depend_on("delivery")
    with world.role.traffic.sent_ahead([context]):
        is_seen = world.role.check_traffic(context)
    if not is_seen and "ping" in world.scope.needs:
        raise NotTested(
            "needs the setting --ping6" if context.connection.ipv6 else "no ping shows where packets go",
            Code.NEEDS_SETTING,
        )


@step(
    Phrase(
        "the [{which} ]context (has been through|[works:works after]) {history}",
        Group.STATES,
        Trait.ACTS | Trait.CHECKS,
        tags_of,
    )
)
def history_of(world: World, which: str | None, works: str | None, history: str) -> None:
    """After each event the context has to carry packets, as far as the settings let the tester see."""
    for count, event in enumerate([] if history == "nothing" else map(Event, history.split(", then "))):
        context = world.role.context(which)
        with as_variant(f"after {event.value}", is_variant=not works and not count):
            _bring_about(world, context, event)
            _check(world, world.role.context(which))


def _bring_about(world: World, context: Context, event: Event) -> None:
    role, sessions = world.role, world.sessions
    if event is Event.MADE_ANEW:
        _make_anew(world, context)
    elif event in (Event.SIBLING_MADE, Event.NEIGHBOUR_MADE):
        sessions.make_witness(role.open(Wish(linked=context if event is Event.SIBLING_MADE else None)))
    elif event is Event.SIBLING_DELETED:
        siblings = [other for other in role.siblings(context) if other.filters and other in sessions.witnesses]
        _delete(world, siblings[0] if siblings else role.open(Wish(linked=context)))
    elif event is Event.NEIGHBOUR_DELETED:
        alone = [c for c in sessions.witnesses if c.is_in_use and not role.siblings(c)]
        _delete(world, alone[0] if alone else role.open(Wish()))
    elif event in role.changes:
        if problem := role.why_no_change(event):
            raise NotTested(f"no context can get {event.value}, since {problem}")
        role.change(context, event)
    else:
        raise StepError(f"a context of a {world.settings.role} cannot get {event.value}")


def _delete(world: World, context: Context) -> None:
    sessions = world.sessions
    sessions.prerequisites.depend_on("delete")
    if not world.role.close_alone(context):
        raise Inconclusive("a context could not be deleted", absent=True)
    context.active = False
    (sessions.contexts if context in sessions.contexts else sessions.witnesses).remove(context)


def _make_anew(world: World, context: Context) -> None:
    """The same subscriber and NSAPI, in the same place among the contexts."""
    contexts, wish = world.sessions.contexts, context.wish
    if wish is None:
        raise StepError("only a context that was made by its kind can be made anew")
    place = contexts.index(context)
    for sibling in [] if wish.linked else world.role.siblings(context):
        _delete(world, sibling)
    _delete(world, context)
    _open(world, replace(wish, imsi=context.connection.imsi))
    contexts.insert(place, contexts.pop())


@then(Phrase("every [other:other ]active context works", Group.STATES, Trait.CHECKS))
def others_work(world: World, other: str | None) -> None:
    """Pings through each live context of the scenario.

    `other` leaves out the first context, and those that an Error Indication for it also ends.
    """
    role, sessions = world.role, world.sessions
    world.port.await_idle(world.stimulus)
    left_out = sessions.contexts[:1] if other else []
    if left_out and world.stimulus and world.stimulus.message.type == types.ERROR_INDICATION:
        left_out = role.ending_with(left_out[0])
    contexts = [c for c in sessions.contexts + sessions.witnesses if c.is_in_use and c not in left_out]
    with role.traffic.sent_ahead(contexts):
        unseen = [context for context in contexts if not role.check_traffic(context)]
    signalled = list(filter(role.can_see, unseen))
    if contexts and len(unseen) == len(contexts) and not signalled:
        raise NotTested("the settings give the tester no way to see whether a context works")
    for context in signalled:
        role.check_alive(context)
    if signalled:  # that signalling must have left the others alone too
        with role.traffic.sent_ahead(contexts):
            for context in contexts:
                role.check_traffic(context)
