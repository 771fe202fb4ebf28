"""Steps about messages that list several bearers (TS 29.274 6.1.3, 14)."""

from collections.abc import Iterator

from pytest_bdd import given, step, then

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.roles.world import World
from gtpspec.steps import validity
from gtpspec.steps import values as read
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.rows import rows
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import response_to

_ADD_BEARERS = (types.CREATE_SESSION, types.CREATE_BEARER)
_NO_ROOM = cause_table.OUT_OF_RESOURCES | {cause_table.SERVICE_DENIED}


def _changed(world: World, change: str) -> None:
    world.draft.changes.append(change)
    world.harmless_changes.add(change)


@given(
    Phrase(
        "it lists these bearers: {bearers}",
        Group.GATEWAYS,
        sends=validity.of_bearers,
    )
)
def lists(world: World, bearers: str) -> None:
    """Lists Bearer Contexts in this order, each with its own F-TEIDs and QoS.

    Bearers that a Modify Bearer Request omits count as released.
    """
    kinds = []
    for item in bearers.split(", "):
        count, kind = ("1", item) if item == "default" else item.split(" ", 1)
        kinds += [kind] * int(count)
    world.role.list_bearers(world.draft, kinds)
    _changed(world, f"for the bearers {bearers}")


@given(Phrase("its (first|[last:last]) bearer is refused with cause {causes}", Group.GATEWAYS))
def refuses_bearer(world: World, last: str | None, causes: str) -> None:
    """The tester's response rejects that bearer.

    Its own cause is a partial acceptance, or a rejection if no bearer is left.
    """
    message, cause = in_version_2(world.draft.message), read.cause_values(world, causes)[0]
    if not message.bearers:
        raise StepError("the message has no Bearer Context")
    bearer = message.bearers[-1 if last else 0]
    # A refused bearer has no tunnel. The F-TEIDs of odd instance stay, since they echo the request's to name it.
    kept = [one for one in bearer if one.type != ie.F_TEID or one.instance % 2]
    bearer[:] = [ie.cause_ie(cause) if one.type == ie.CAUSE else one for one in kept]
    world.draft.replace(ie.cause_ie(cause_table.PARTIALLY if len(message.bearers) > 1 else cause))
    _changed(world, f"with its {last or 'first'} bearer refused")


@given(Phrase("its bearers are in reverse order", Group.GATEWAYS))
def reverses_bearers(world: World) -> None:
    """A response need not keep the order of its request."""
    message = in_version_2(world.draft.message)
    listed = message.every(ie.BEARER_CONTEXT)
    message.ies = [listed.pop() if (one.type, one.instance) == (ie.BEARER_CONTEXT, 0) else one for one in message.ies]
    _changed(world, "with its bearers reversed")


def _listed(message: V2Message) -> list[int]:
    if message.type == types.DELETE_BEARER:
        return [one.value[0] & 0x0F for one in message.every(ie.EBI, 1) if one.value]
    return [ie.ebi_in(bearer) or 0 for bearer in message.bearers]


def _known(world: World) -> set[int]:
    return {context.nsapi for context in world.sessions.on_connection(world.role.subject())}


def _require_room(answer: V2Message) -> None:
    """No clause says how many bearers a node has to hold. It may refuse the whole request, or some of its bearers."""
    if _NO_ROOM & {answer.cause, *map(cause_in, answer.bearers)}:
        raise NotTested("the node has no room for that many bearers")


@step(
    Phrase(
        "the node accepts each known bearer and finds no other[refusal:, or refuses the request for that]",
        Group.GATEWAYS,
        Trait.CHECKS,
    )
)
def answers_for_each(world: World, refusal: str | None) -> None:
    """Each has its own Cause in the answer, which for an unknown one is `Context Not Found`."""
    request = in_version_2(world.exchange.message)
    packet = world.answer = world.response("for each bearer")
    answer, sessions = in_version_2(packet.message), world.sessions
    nodes_own = {one.nsapi for one in sessions.unasked if request.bearer(one.nsapi)}  # it may end them at any moment
    asked = [ebi for ebi in _listed(request) if ebi not in nodes_own]
    unknown = set() if request.type in _ADD_BEARERS else set(asked) - _known(world)
    if unknown and refusal and answer.cause == cause_table.CONTEXT_NOT_FOUND:
        return
    _require_room(answer)
    wanted = cause_table.PARTIALLY if unknown else cause_table.ACCEPTED
    must_say_partially = unknown and request.type == types.MODIFY_BEARER  # 14.3.1 has this for no other request
    if not answer.accepted or (must_say_partially and answer.cause != wanted):
        raise world.blame(packet, f"{answer.name}, {cause_table.describe(wanted)}", answer.summary())
    for place, ebi in enumerate(asked):
        given = answer.bearer(ebi) if ebi else _with_end(answer, 3, ie.value_in(request.bearers[place], ie.F_TEID, 1))
        cause, which = cause_in(given), "an unknown" if ebi in unknown else "a known"
        if given is None:
            raise world.blame(packet, "a Bearer Context for each bearer", f"none for {which} one", f"EBI {ebi}")
        if cause is None:
            raise NotTested("a Bearer Context of the answer has no Cause: see 29.274/6.1.1-2")
        if not (cause == cause_table.CONTEXT_NOT_FOUND if ebi in unknown else cause_table.accepts(cause)):
            expected = "'Context Not Found' for an unknown bearer, and for no other"
            raise world.blame(packet, expected, f"{cause_table.describe(cause)} for {which} one", f"EBI {ebi}")


def _with_end(message: V2Message, instance: int, end: bytes) -> list[IE] | None:
    """A new bearer is known by an F-TEID. Its TEID is enough, since a node may leave out one of two addresses."""
    return next((one for one in message.bearers if ie.value_in(one, ie.F_TEID, instance)[1:5] == end[1:5]), None)


@step(
    Phrase(
        "each of its bearers is passed on[refusal:, or it is refused for an unknown one]", Group.GATEWAYS, Trait.CHECKS
    )
)
def each_passed_on(world: World, refusal: str | None) -> None:
    """The SGW passes on all known or new bearers in one message, each with its own EBI, Cause, QoS and TFT."""
    exchange, sent = world.exchange, in_version_2(world.exchange.message)
    try:
        packet = world.role.forwarded(exchange)
    except Violation:
        for reply in exchange.responses:
            if refusal and reply.message.cause == cause_table.CONTEXT_NOT_FOUND:
                return
            if sent.type in _ADD_BEARERS:
                _require_room(as_v2(reply.message))
        raise
    onward = in_version_2(packet.message)
    if sent.is_response:
        world.answer = packet
        if onward.cause != sent.cause:
            raise world.blame(packet, cause_table.describe(sent.cause or 0), onward.summary())
    else:
        world.asked = packet
    for before, after in _before_and_after(world, sent, onward):
        if after is None:
            if sent.type in _ADD_BEARERS and (answer := world.port.await_reply(exchange, response_to(exchange))):
                _require_room(as_v2(answer.message))
            raise world.blame(packet, "each bearer, passed on", f"{onward.name} without one of them")
        if sent.type != types.CREATE_SESSION:  # a Modify Bearer Request goes on in its place
            _compare(world, packet, before, after)


def _before_and_after(world: World, sent: V2Message, onward: V2Message) -> list[tuple[list[IE], list[IE] | None]]:
    """Each bearer's IEs as they were sent, and as they were passed on; None where the bearer is missing."""
    if sent.type in (types.CREATE_BEARER, types.CREATE_BEARER_RESPONSE):
        return [(bearer, _new_bearer_in(world, onward, bearer)) for bearer in sent.bearers]
    if sent.type == types.CREATE_SESSION:  # those to be removed go to the PGW too (table 7.2.7-1)
        bearers = [group.children or [] for group in sent.ies if group.type == ie.BEARER_CONTEXT]
        return [(bearer, onward.bearer(ie.ebi_in(bearer) or 0)) for bearer in bearers]
    known = [ebi for ebi in _listed(sent) if ebi in _known(world)]
    if sent.type == types.DELETE_BEARER:  # it has bare EBIs
        return [([], [] if ebi in _listed(onward) else None) for ebi in known]
    return [(sent.bearer(ebi) or [], onward.bearer(ebi)) for ebi in known]


def _new_bearer_in(world: World, onward: V2Message, bearer: list[IE]) -> list[IE] | None:
    """The MME names it by the SGW's F-TEID, and the SGW by the PGW's (table 7.2.4-2)."""
    end = ie.value_in(bearer, ie.F_TEID, 1)
    if onward.type == types.CREATE_BEARER:
        return _with_end(onward, 1, end)
    pgws = ie.value_in(_with_end(as_v2(world.request.message), 0, end), ie.F_TEID, 1)
    is_refused = cause_table.rejects(cause_in(bearer))  # it then needs nothing but its Cause (6.1.1)
    bare = (one for one in onward.bearers if is_refused and not ie.pick(one, ie.F_TEID, 3))
    return _with_end(onward, 3, pgws) or next(bare, None)


def _compare(world: World, packet: Packet, before: list[IE], after: list[IE]) -> None:
    kinds = (ie.CAUSE,) if cause_table.rejects(cause_in(before)) else (ie.EBI, ie.CAUSE, ie.BEARER_QOS, ie.TFT)
    for kind in kinds:
        size, name = 1 if kind in (ie.EBI, ie.CAUSE) else None, V2Message.ie_name(kind)
        wanted, got = (ie.value_in(bearer, kind)[:size] for bearer in (before, after))
        if wanted and wanted != got:
            detail = f"{got.hex() or 'none'}, not {wanted.hex()}"
            raise world.blame(packet, f"each bearer with its own {name}", f"one with another {name}", detail)


@then(Phrase("the node asks for the deletion of each known bearer", Group.GATEWAYS, Trait.CHECKS))
def asks_for_deletions(world: World) -> None:
    """Each known bearer of the Command appears in a Delete Bearer Request, or is listed as failed."""
    command, port, contexts = in_version_2(world.exchange.message), world.port, world.sessions.contexts

    def left() -> set[int]:
        requests = [world.answer, *world.role.responder.unasked(types.DELETE_BEARER)]
        failed = {ie.ebi_in(bearer) for request in requests for bearer in as_v2(request.message).bearers}
        return {one.nsapi for one in contexts if one.active and one.nsapi not in failed}.intersection(_listed(command))

    if not port.lower.wait(port.rtt.full_wait, lambda: not left()):
        expected = "a Delete Bearer Request for each known bearer"
        raise world.absence(expected, "none for one of them")


@then(Phrase("the answer does not accept the request and refuse its default bearer", Group.GATEWAYS, Trait.CHECKS))
def default_stands(world: World) -> None:
    """The node may refuse both, or accept both."""
    answer = in_version_2(world.answer.message)
    if answer.accepted and cause_table.rejects(cause_in(answer.bearer(world.role.subject().connection.default_bearer))):
        raise world.blame(world.answer, "a rejection", "an acceptance with the default bearer refused")


@rows("each mix of known and unknown bearers")
def mixes(role: str) -> Iterator[Row]:
    """The unknown ones come first, last and between."""
    for known, unknown in ((1, 1), (1, 9), (2, 2), (9, 1)):
        one, other = f"{known} dedicated", f"{unknown} unknown"
        orders = [f"{one}, {other}", f"{other}, {one}"]
        for bearers in orders + ([f"1 dedicated, {other}, {known - 1} dedicated"] if known > 1 else []):
            yield Row({"count": str(known), "bearers": bearers}, like=f"{role}, unknown bearers")
