"""Steps that check signalling."""

from itertools import pairwise

from gtpspec.codec import causes as cause_table
from gtpspec.codec import elements, pco, types
from gtpspec.codec.message import Message
from gtpspec.codec.transport import CONTROL, USER, pack_address
from gtpspec.engine.conversation import anything, of_type
from gtpspec.engine.stops import Inconclusive, NotTested, StepError, Violation
from gtpspec.engine.world import World
from gtpspec.peer.exchange import Arrival
from gtpspec.rules.monitor import Monitor
from gtpspec.steps import values as read
from gtpspec.steps.messages import message_type
from gtpspec.steps.vocabulary import phrase

_CREATES = (types.CREATE, types.CREATE_ANONYMOUS)


def _response_with(world: World, wanted: str) -> Arrival:
    request = world.exchange.message
    expected = f"{types.name(request.response_type or 0, request.layout)}, {wanted}"
    world.answer = world.response(world.exchange, expected)
    return world.answer


def _wrong_cause(world: World, wanted: str, wanted_acceptance: bool) -> Exception:
    message = world.answer.message
    is_sanity_check = world.scope.proves.endswith("create") and message.cause not in cause_table.PROTOCOL_ERRORS
    if wanted_acceptance and message.cause and (message.cause in cause_table.OUT_OF_RESOURCES or is_sanity_check):
        return Inconclusive(
            f"the node refused a valid request with {cause_table.describe(message.cause)}; check --apn and --imsi"
        )
    return world.blame(world.answer, f"{message.name}, {wanted}", message.summary())


@phrase("the node answers[ with cause {causes}]")
def answers(world: World, causes: str | None) -> None:
    """The matching response comes, with one of these causes."""
    if causes is None:
        world.answer = world.response(world.exchange)
        return
    allowed = read.cause_values(causes)
    wanted = " or ".join(map(cause_table.describe, allowed))
    if _response_with(world, wanted).message.cause not in allowed:
        raise _wrong_cause(world, wanted, cause_table.accepts(allowed[0]))


@phrase("the node accepts it")
def accepts(world: World) -> None:
    """The response has a cause of acceptance."""
    wanted = cause_table.describe(cause_table.ACCEPTED)
    if not _response_with(world, wanted).message.accepted:
        raise _wrong_cause(world, wanted, True)


@phrase("each of them is accepted")
def accepts_all(world: World) -> None:
    """The same, for requests that were sent at once."""
    for exchange in world.batch:
        world.exchange = exchange
        accepts(world)


@phrase("the request is carried out[, or refused (with cause {causes}|[policy:on grounds of policy])]")
def carried_out(world: World, causes: str | None, policy: str | None) -> None:
    """It is accepted and has its effect. One about an unknown mobile need only be free of a protocol error cause."""
    request = world.exchange.message
    if request.type == types.ECHO:
        world.answer = world.response(world.exchange)
        return
    refusals = read.cause_values(causes or "")
    about_tunnel = request.type in _CREATES or (world.subject is not None and world.subject in world.contexts)
    wanted = " or ".join(map(cause_table.describe, [cause_table.ACCEPTED, *refusals]))
    message = _response_with(world, wanted if about_tunnel and not policy else "with no protocol error").message
    if message.accepted:
        world.check_carried_out()
    elif message.cause in refusals:
        return
    elif (about_tunnel and not policy) or message.cause is None or message.cause in cause_table.PROTOCOL_ERRORS:
        raise _wrong_cause(world, wanted, True)


@phrase("the request is refused")
def refused(world: World) -> None:
    """The response has any cause of rejection."""
    if _response_with(world, "with a rejection").message.accepted:
        raise _wrong_cause(world, "with a rejection", False)


@phrase("it is discarded")
def discarded(world: World) -> None:
    """Nothing comes back, while the node answers a later probe. A late reply is caught at the end of the run."""
    world.expect_none(world.exchange, anything, "no reply")


@phrase("(the request is not answered|the node sends (no {message}|[rest:nothing else]))")
def sends_none(world: World, message: str | None, rest: str | None) -> None:
    """As `it is discarded`, for one kind of message."""
    if rest:
        found = world.answer.message.type
        world.expect_none(world.exchange, lambda arrival: arrival.message.type != found, "nothing else")
        return
    kind = message_type(message, world.version) if message else world.exchange.message.response_type or 0
    expected = f"no {types.name(kind, world.version)}"
    world.expect_none(world.exchange, of_type(kind), expected)
    for arrival in world.peer.inbox:
        if arrival.message.type == kind and arrival.message.response_type and world.addressed_context(arrival.message):
            raise world.blame(arrival, expected, arrival.message.name)


@phrase("the node sends (a|an) {message}[v2:, or answers in GTPv2]")
def sends(world: World, message: str, v2: str | None) -> None:
    """This message comes in reaction, on whichever port."""
    kind, exchange = message_type(message, world.version), world.exchange
    if kind == types.ERROR_INDICATION:
        world.answer = world.expect_error_indication()
        return
    world.answer = world.expect(
        exchange, lambda a: a.message.type == kind or bool(v2 and a.message.version == 2), message
    )
    port = world.answer.frame.destination[1]
    if kind == types.SUPPORTED_EXTENSIONS and port in (CONTROL, USER) and port != exchange.plane:
        raise world.blame(world.answer, f"{message} on the plane of its trigger", "it on the other plane")


@phrase("the node sends the request again in GTPv0")
def falls_back(world: World) -> None:
    """The node's request comes anew, with a version 0 header."""
    kind = world.request.message.type
    if not world.peer.wait(
        world.peer.pace.full_wait, lambda: any((m.type, m.version) == (kind, 0) for _, m in world.peer.inbox)
    ):
        raise Violation(
            "the request in GTPv0",
            "nothing",
            world.last_sent(),
            [world.request.frame, *world.last_frames()],
            absent=True,
        )


@phrase("the node keeps working")
def keeps_working(world: World) -> None:
    """Whatever it replies, the node answers a later probe and has not restarted."""
    world.let_it_work(world.exchange)
    world.fence(world.bench.planes[0])
    world.check_not_restarted()


@phrase("the node's messages keep this rule")
def keeps_sender_rule(world: World) -> None:
    """For a Rule tagged `@sender`: the scenario's packets must bring its situation about, and keep it."""
    if world.last_sent():
        world.await_reply(world.exchange, anything)
    world.catch_up()
    # A late reply to an earlier scenario bears that scenario's label.
    frames = (frame for frame in world.peer.frames[world.first_frame :] if frame.comment == world.peer.label)
    for tally in Monitor().feed_all(frames).nodes.values():
        if breaches := tally.breaches.get(world.requirement):
            frame, name, breach, related = breaches.examples[0]
            mark = (frame.number, breach.offset, breach.size)
            got = f"{name}: {breach.got}"
            raise Violation(
                breach.expected,
                got,
                world.last_sent(),
                [*related, frame],
                breach.detail,
                mark,
                by_sender_rule=not breach.presumed,
            )
        if tally.kept[world.requirement]:
            return
    raise NotTested("the node sent nothing that this rule speaks of")


def _side(world: World, side: str) -> Arrival:
    return world.answer if side == "answer" else world.request


@phrase("the {side} has ([no:no ]{ies}|extension header {chain})")
def has(world: World, side: str, no: str | None, ies: str | None, chain: str | None) -> None:
    """`answer` is the node's last reply; `request` is the node's own, after a trigger."""
    arrival = _side(world, side)
    for header in read.headers(chain) if chain else []:
        if not arrival.message.extension(header.type):
            raise world.blame(arrival, f"extension header {chain}", f"{arrival.message.name} without it", at=(0, 1))
    for name in ies.split(", ") if ies else []:
        found = arrival.message.find(*read.element(world, name))
        if found and no:
            raise world.blame(
                arrival, f"no {name}", f"{arrival.message.name} with {name}", at=(found.offset, found.size)
            )
        if not found and not no:
            raise world.blame(arrival, name, f"{arrival.message.name} without {name}", at=(1, 1))


def _part(world: World, message: Message, part: str) -> tuple[bytes | None, tuple[int, int]]:
    header = {
        "header TEID": (message.teid.to_bytes(4), (4, 4)),
        "TID": (message.tid, (12, 8)),
        "S flag": (bytes([message.s]), (0, 1)),
    }
    if part in header:
        return header[part]
    found = message.find(*read.element(world, part))
    return (found.value, (found.offset, found.size)) if found else (None, (1, 1))


@phrase('the {side}\'s {part} is ([negated:not ]"{value}"|{reference})')
def part_is(world: World, side: str, part: str, negated: str | None, value: str | None, reference: str | None) -> None:
    """Compares with octets or with an earlier message. The value `odd` means that bit 1 is set."""
    arrival = _side(world, side)
    got, at = _part(world, arrival.message, part)
    if value == "odd":
        wanted: bytes | None = got if got and got[-1] & 1 else b"\xff"
    elif value is not None:
        wanted = read.octets(world, value)
    else:
        wanted = _earlier(world, part, reference or "")
        if got is None or wanted is None:
            raise NotTested(f"the node sent no {part} to compare")
    if (got == wanted) == bool(negated):
        detail = f"{'absent' if got is None else got.hex()}, not {(wanted or b'').hex()}" * (not negated)
        problem = f"no {part}" if got is None else f"that {part}" if negated else f"another {part}"
        raise world.blame(arrival, f"{part} {reference or (negated or '') + str(value)}", problem, detail, at)


def _earlier(world: World, part: str, reference: str) -> bytes | None:
    if reference == "as in the request":
        return _part(world, world.exchange.message, part)[0]
    earlier = (
        world.context().created
        if reference == "as at creation"
        else next((a.message for a in world.earlier_answers[-1:]), None)
    )
    if earlier is None:
        raise StepError(f"there is no earlier message for '{reference}'")
    value = _part(world, earlier, part)[0]
    return bytes([(value[-1] + 1) % 256]) if value and reference == "one more than before" else value


@phrase("the answer is the same as before")
def same_answer(world: World) -> None:
    """It has the same header TEID and IEs as the last answer. Recovery may be left out the second time."""
    if not world.earlier_answers:
        raise StepError("there is no earlier answer")
    first = world.earlier_answers[-1]
    if difference := first.message.difference(world.answer.message):
        violation = world.blame(
            world.answer, "the same answer as before", f"another {difference}", world.answer.message.summary()
        )
        violation.frames = [first.frame, *violation.frames]
        raise violation


@phrase("the {side} is addressed to the context")
def addressed(world: World, side: str) -> None:
    """It has the tester's control TEID; a request also goes to the control address and names the context."""
    arrival, context = _side(world, side), world.context()
    frame, message = arrival
    if message.teid != context.connection.teid:
        detail = f"0x{message.teid:08X}, not 0x{context.connection.teid:08X}"
        raise world.blame(
            arrival, "the tester's control TEID", "another TEID", detail, (4, 4) if message.version else (6, 2)
        )
    if side == "request" and frame.destination[0] != context.connection.address:
        raise world.blame(arrival, "the tester's control address", "another address", frame.destination[0], (0, 0))
    if side == "request" and (message.nsapi(), message.tid) != (context.nsapi, context.tid):
        raise world.blame(arrival, "the context's NSAPI", "another context")


@phrase("the node repeats it[ {how}]")
def repeats(world: World, how: str | None) -> None:
    """Watches the node's unanswered request for as long as `t3` and `n3` need."""
    t3, n3 = float(read.setting(world, "t3")), world.settings.n3
    original = world.awaiting_answer()
    if how is None:
        world.require("retransmission")
    if how == "no more":
        world.let_it_work(world.exchange)
    since = len(world.peer.frames) if how == "no more" else original.frame.number - 1

    def copies() -> list[float]:
        return [f.time for f in world.peer.frames[since:] if not f.outbound and f.data == original.frame.data]

    def violation(expected: str, got: str, absent: bool = False) -> Violation:
        frames = [f for f in world.peer.frames[original.frame.number - 1 :] if f.data == original.frame.data]
        return Violation(
            expected, got, world.last_sent() or "no answer", [*world.last_frames(), *frames], absent=absent
        )

    if how == "no more":
        if world.peer.wait(1.5 * t3, copies):
            raise violation("no retransmission", "a retransmission")
        return
    enough = 2 if how is None else n3
    while (count := len(copies())) < enough:
        if not world.peer.wait(1.5 * t3 + world.peer.pace.full_wait / 2, lambda: len(copies()) > count):
            break
    if how and count >= enough:
        world.peer.wait(2 * t3, lambda: len(copies()) > n3)
    times = copies()
    if len(times) < enough and how != "until it gives up":
        raise violation(
            f"{enough} equal transmissions", "fewer" if len(times) > 1 else "no retransmission", absent=True
        )
    if how == "N3 times in all" and len(times) > n3:
        raise violation(f"{n3} transmissions in all", "more")
    if (
        how == "N3 times in all"
        and world.peer.pace.is_clean
        and all(b - a < t3 / 2 for a, b in pairwise(times))
        and n3 > 1
    ):
        raise violation("a wait of T3-RESPONSE between transmissions", "less than half of it")


@phrase("the answer's PCO has {options}")
def pco_has(world: World, options: str) -> None:
    """Compares the PCO with `dns`, `dns6` and `mtu`."""
    value, settings = world.answer.message.value(elements.PCO), world.settings
    servers = [pack_address(server) for server in (settings.dns6 if "IPv6" in options else settings.dns)]
    if "IPCP" in options:
        offers = dict(zip((pco.PRIMARY_DNS, pco.SECONDARY_DNS), servers, strict=False))
        asked = pco.ipcp_packets(world.exchange.message.value(elements.PCO))
        wanted = [(p.identifier, chosen) for p in asked if (chosen := {o: offers[o] for o in p.options if o in offers})]
        if not wanted:
            raise NotTested("needs a second server in --dns")
        answered = [p for p in pco.ipcp_packets(value) if p.code in (pco.CONFIGURE_ACK, pco.CONFIGURE_NAK)]
        found = [
            (p.identifier, chosen) for p in answered if (chosen := {o: v for o, v in p.options.items() if o in offers})
        ]
        holds = found == wanted
    elif "DNS" in options:
        holds = pco.contents(value, pco.DNS_IPV6 if "IPv6" in options else pco.DNS_IPV4) == servers
    elif "MTU" in options:
        holds = pco.contents(value, pco.LINK_MTU) == [settings.mtu.to_bytes(2)]
    else:
        holds = all(len(pco.contents(value, protocol)) <= 1 for protocol in (pco.LCP, pco.PAP, pco.CHAP, pco.IPCP))
    if not holds:
        _, at = _part(world, world.answer.message, "PCO")
        raise world.blame(world.answer, f"a PCO with {options}", "no PCO" if value is None else "another PCO", at=at)
