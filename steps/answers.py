"""Steps that check signalling."""

from pytest_bdd import step, then

from gtpspec.core.exceptions import Inconclusive, NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import MessageClass
from gtpspec.core.monitor import Monitor
from gtpspec.core.reasons import Code
from gtpspec.core.rules import NOT_PROVOKED
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.types import COMMANDS
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.roles.world import World
from gtpspec.steps import plain_cases, validity
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import anything, of_type


def _response_with(world: World, wanted: str) -> Packet:
    world.answer = world.response(wanted)
    return world.answer


def _wrong_cause(world: World, wanted: str, wanted_acceptance: bool) -> Exception:
    message, cause_table = world.answer.message, world.sessions.gtp.causes
    is_sanity_check = (
        world.sessions.prerequisites.is_proving("create") and message.cause not in cause_table.PROTOCOL_ERRORS
    )
    if wanted_acceptance and message.cause and (message.cause in cause_table.OUT_OF_RESOURCES or is_sanity_check):
        advice = "; check --apn and --imsi" if world.sessions.prerequisites.is_proving("create") else ""
        return Inconclusive(f"the node refused a valid request with {cause_table.describe(message.cause)}{advice}")
    return world.blame(world.answer, f"{message.name}, {wanted}", message.summary())


@step(Phrase("the node answers[ with cause {causes}]", Group.SIGNALLING, Trait.CHECKS, sends=validity.of_causes))
def answers(world: World, causes: str | None) -> None:
    """The matching response comes, with one of these causes."""
    if causes is None:
        world.answer = world.response()
        return
    allowed, cause_table = read.cause_values(world, causes), world.sessions.gtp.causes
    wanted = " or ".join(map(cause_table.describe, allowed))
    if _response_with(world, wanted).message.cause not in allowed:
        raise _wrong_cause(world, wanted, cause_table.accepts(allowed[0]))
    if world.answer.message.accepted:
        world.role.check_acceptance(world.exchange, world.answer)
    else:
        plain_cases.require_other_cause(world)


@step(Phrase("the node accepts it", Group.SIGNALLING, Trait.CHECKS))
def accepts(world: World) -> None:
    """The response has a cause of acceptance, and a new session can be used."""
    cause_table = world.sessions.gtp.causes
    wanted = cause_table.describe(cause_table.ACCEPTED)
    if not _response_with(world, wanted).message.accepted:
        raise _wrong_cause(world, wanted, True)
    world.role.check_acceptance(world.exchange, world.answer)


@step(Phrase("each of them is accepted", Group.SIGNALLING, Trait.CHECKS))
def accepts_all(world: World) -> None:
    """Every request that was sent at once gets a cause of acceptance."""
    for exchange in world.batch:
        world.exchange = exchange
        accepts(world)


@step(
    Phrase(
        "the request is carried out[, or refused (with cause {causes}|[policy:on grounds of policy])]",
        Group.SIGNALLING,
        Trait.CHECKS,
        sends=validity.of_causes,
    )
)
def carried_out(world: World, causes: str | None, policy: str | None) -> None:
    """The node accepts the request, and it takes effect.

    A request about an unknown mobile may be rejected, but not as a protocol error.
    """
    request = world.exchange.message
    if request.type == types.ECHO:
        world.answer = world.response()
        return
    refusals, cause_table = read.cause_values(world, causes or ""), world.sessions.gtp.causes
    about_tunnel = request.type in world.sessions.gtp.creates or (
        world.sessions.subject is not None and world.sessions.subject in world.sessions.contexts
    )
    wanted = " or ".join(map(cause_table.describe, [cause_table.ACCEPTED, *refusals]))
    message = _response_with(world, wanted if about_tunnel and not policy else "with no protocol error").message
    if message.accepted:
        world.role.check_acceptance(world.exchange, world.answer)
        world.role.check_carried_out(request)
    elif message.cause in refusals:
        return
    elif (about_tunnel and not policy) or message.cause is None or message.cause in cause_table.PROTOCOL_ERRORS:
        raise _wrong_cause(world, wanted, True)


@then(
    Phrase(
        "the request is refused[dual:, or accepted by a node of both families]",
        Group.SIGNALLING,
        Trait.CHECKS,
        sends=Trait.ALLOWS_REFUSAL,
    )
)
def refused(world: World, dual: str | None) -> None:
    """The response has any cause of rejection.

    With the optional words, a node that returns both an IPv4 and an IPv6 GSN Address may accept.
    """
    message = _response_with(world, "with a rejection").message
    sizes = {len(element.value) for element in message.ies if element.type == elements.GSN_ADDRESS}
    if message.accepted and not (dual and len(sizes) > 1):
        raise _wrong_cause(world, "with a rejection", False)
    if not message.accepted:
        plain_cases.require_other_cause(world)


@then(Phrase("it is discarded", Group.SIGNALLING, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def discarded(world: World) -> None:
    """Nothing comes back, while the node answers a later probe. A late reply is caught at the end of the run."""
    world.port.expect_none(world.exchange, anything, "no reply")
    plain_cases.require_answer(world)


@then(
    Phrase(
        "(the request is not answered|the node sends (no {message}|[rest:nothing else]))",
        Group.SIGNALLING,
        Trait.CHECKS,
        sends=Trait.ALLOWS_REFUSAL,
    )
)
def sends_none(world: World, message: str | None, rest: str | None) -> None:
    """The node does not send that message. `not answered` allows a notice, such as an Error Indication."""
    if rest:
        found = world.answer.message.type
        world.port.expect_none(world.exchange, lambda packet: packet.message.type != found, "nothing else")
        return
    kind = read.message_type(world, message) if message else world.exchange.message.response_type or 0
    if kind != world.exchange.message.response_type:
        world.sessions.prerequisites.require("inbound")
    if "error-indication" in world.scope.needs:  # from a node that never sends one, silence says nothing
        world.sessions.prerequisites.require("error-indication")
    if kind == types.ERROR_INDICATION and world.exchange.is_traffic:
        world.sessions.prerequisites.depend_on("live-teid")
    expected = f"no {world.sessions.gtp.type_name(kind)}"
    world.port.expect_none(world.exchange, of_type(kind) if message else plain_cases.is_any_answer, expected)
    if not message:
        plain_cases.require_answer(world)
    for packet in world.role.responder.unasked(kind):
        if _may_be_drawn(world, packet):
            raise world.blame(packet, expected, packet.message.name)


def _may_be_drawn(world: World, request: Packet) -> bool:
    """Whether the last stimulus can have made the node send it. What a Command triggers has the Command's number."""
    stimulus, responder = world.exchange, world.role.responder
    if stimulus.plane is GTP_V2_C and stimulus.message.type in COMMANDS:
        return request in stimulus.triggered
    is_later = bool(request.message.response_type) and (request.opens or request).frame.number > stimulus.frame.number
    context = responder.addressed_context(request.message)
    return is_later and context is not None and context not in world.sessions.unasked


@step(Phrase("the node sends (a|an) {message}[v2:, or answers in GTPv2]", Group.SIGNALLING, Trait.CHECKS))
def sends(world: World, message: str, v2: str | None) -> None:
    """This message comes in reaction, on whichever port."""
    kind, exchange = read.message_type(world, message), world.exchange
    goes_back = world.sessions.gtp.layout.PARTS.get(kind) is MessageClass.RESPONSE or exchange.plane is GTP_V2_C
    if not goes_back:
        world.sessions.prerequisites.require("inbound")
    if kind == types.ERROR_INDICATION:
        world.answer = _expect_error_indication(world)
        return
    world.answer = world.port.expect(
        exchange, lambda a: a.message.type == kind or bool(v2 and a.protocol is GTP_V2_C), message
    )
    port = world.answer.frame.destination[1]
    if kind == types.SUPPORTED_EXTENSIONS and port in (CONTROL, USER) and port != exchange.plane.port:
        raise world.blame(world.answer, f"{message} on the plane of its trigger", "it on the other plane")


def _expect_error_indication(world: World) -> Packet:
    """A node may rate-limit or withhold these, so it is asked for a while, unless that has been in vain before."""
    if plain_cases.is_on_teid_0(world.exchange):
        raise NotTested("the node has given the tunnel TEID 0, for which no Error Indication is due")
    tester, patience = world.tester, world.settings.error_indication_wait or world.port.rtt.full_wait
    world.sessions.prerequisites.depend_on("error-indication")
    if tester.error_indications_withheld:
        patience = 0
    tester.error_indications_withheld = True
    packet = world.port.expect(world.exchange, of_type(types.ERROR_INDICATION), "Error Indication", patience)
    tester.error_indications_withheld = False
    return packet


@step(Phrase("the node keeps working", Group.SIGNALLING, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def keeps_working(world: World) -> None:
    """Whatever it replies, the node answers a later probe and has not restarted. A CGF takes the next record."""
    world.port.let_it_work(world.exchange)
    world.port.probes.probe_barrier()
    world.port.probes.check_not_restarted()
    world.port.probes.require_hearing(world.exchange)
    world.role.check_still_serves()


@then(Phrase("the node's messages keep this rule", Group.SIGNALLING, Trait.CHECKS))
def keeps_sender_rule(world: World) -> None:
    """For a `@sender` Rule: the node sends a message that the Rule applies to, and none that breaks it."""
    if world.last_sent():
        world.port.await_reply(world.exchange, anything)
        world.port.probes.probe_barrier_after(world.exchange)  # one stimulus may draw two messages
    else:
        world.port.await_idle(world.stimulus)
    log = world.port.log
    # Answers to the set-up and to probes can break the rule, but they are not the situation that was to come about.
    drawn = {frame.number for frame in (*world.last_frames(), *(packet.frame for packet in log.unasked))}
    monitor, is_kept = Monitor(), False
    tally = monitor.nodes[""]
    for packet in log.packets:
        before = tally.kept[world.requirement]
        monitor.feed(packet)
        is_kept |= tally.kept[world.requirement] > before and (packet.frame.number in drawn or not world.last_sent())
    if breaches := tally.breaches.get(world.requirement):
        example = breaches.examples[0]
        breach, frames = example.breach, [*example.related, example.frame]
        got, mark = f"{example.name}: {breach.got}", (example.frame.number, *breach.at)
        is_proof = not breach.presumed
        raise Violation(breach.expected, got, world.last_sent(), frames, breach.detail, mark, by_sender_rule=is_proof)
    if not is_kept:
        raise NotTested(NOT_PROVOKED, Code.NOT_PROVOKED)
