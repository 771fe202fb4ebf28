"""Steps that check user packets."""

from collections import Counter
from itertools import pairwise

from pytest_bdd import step, then

from gtpspec.core.exceptions import Inconclusive, NotTested, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import Span
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import FLAGS
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.shared import ip
from gtpspec.protocols.shared.inner import (
    carries_ipv6,
    downlink_label,
    has_token,
    is_advertisement,
    is_ping,
    may_be_ping,
)
from gtpspec.roles.world import World
from gtpspec.steps import plain_cases
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import ADAPTIVE, of_type

_NOTIFICATION = of_type(types.SUPPORTED_EXTENSIONS)


def _was_refused(world: World) -> bool:
    """Whether the G-PDU drew a notification that leaves its last header out of the list."""
    exchange = world.exchange
    packet = world.port.expect(
        exchange, lambda a: _NOTIFICATION(a) or a.message.type == types.G_PDU, "delivery or a notification"
    )
    if not _NOTIFICATION(packet):
        return False
    if exchange.message.extensions[-1].type in (packet.message.value(elements.EXTENSION_LIST) or b""):
        raise world.blame(packet, "delivery, as the header is supported", "a notification that lists the header")
    return True


@step(
    Phrase(
        "the packet is delivered[ to the {which} context][refusal:, or refused with a notification]",
        Group.DELIVERY,
        Trait.CHECKS,
    )
)
def delivered(world: World, which: str | None, refusal: str | None) -> None:
    """The ping inside comes back whole, in a G-PDU to the tunnel's TEID and address."""
    context = world.role.context(which) if which else world.role.subject()
    is_sanity_check = any(map(world.sessions.prerequisites.is_proving, ("delivery", "delivery6")))
    world.sessions.prerequisites.require("inbound")
    world.sessions.prerequisites.depend_on("delivery")
    if not which:
        read.setting(world, "ping6" if carries_ipv6(world.exchange.message) else "ping")
        world.sessions.prerequisites.depend_on("delivery6" if carries_ipv6(world.exchange.message) else "delivery")
    if refusal and _was_refused(world):
        return
    try:
        world.answer = world.role.traffic.expect_delivery(world.exchange, context)
    except Violation as violation:
        if is_sanity_check and violation.absent and not world.exchange.replies and not _any_ping_works(world):
            check = "the mobile is connected" if context.leads_to_mobile else "the host to ping is behind the node"
            raise Inconclusive(f"no ping came back; check that {check} and answers", True) from None
        raise


def _any_ping_works(world: World) -> bool:
    """A host that answers a numbered G-PDU is there, so the node has dropped the plain one."""
    draft = world.role.traffic.user_packet(world.role.subject())
    draft.message.set_header("S flag", True)
    world.port.waits = ADAPTIVE
    return world.port.await_reply(world.port.send(draft), is_ping) is not None


@then(Phrase("the packet is not delivered[ to the {which} context]", Group.DELIVERY, Trait.CHECKS))
def not_delivered(world: World, which: str | None) -> None:
    """Neither it nor a reply to it comes down any tunnel, or down that one."""
    world.sessions.prerequisites.depend_on("delivery")
    plain_cases.require_delivery(world)
    exchange, teid = world.exchange, world.role.context(which).teid if which else None
    if not which and has_token(exchange) and carries_ipv6(exchange.message):
        read.setting(world, "ping6")
    if plain_cases.is_on_teid_0(exchange) and any(one.active and not one.node_teid for one in world.sessions.contexts):
        raise NotTested("the node has given a tunnel TEID 0, so that is no unknown one")
    is_reply = may_be_ping if has_token(exchange) else is_advertisement

    def is_unwanted(packet: Packet) -> bool:
        if teid is None or not is_reply(packet):
            return is_reply(packet)
        return packet.message.teid == teid and (has_token(exchange) or _has_one_advertisement_too_many(world, teid))

    world.port.expect_none(exchange, is_unwanted, "the packet to be dropped")
    plain_cases.require_delivery_without_container(world)


def _has_one_advertisement_too_many(world: World, teid: int) -> bool:
    """They also come unasked, but then the first context, which is older, has had as many."""
    log, first = world.port.log, world.role.context().teid
    counts = Counter(packet.message.teid for packet in log.packets if is_advertisement(packet))
    solicited = sum(downlink_label(first) in e.labels for e in log.exchanges if e is not world.exchange)
    return counts[teid] > max(counts[first] - solicited, 0)


@then(
    Phrase(
        "(a ping's reply comes down the {which} context|any reply comes down the tunnel)", Group.DELIVERY, Trait.CHECKS
    )
)
def comes_down(world: World, which: str | None) -> None:
    """Checks in which tunnel the reply arrives. The first form sends a ping up that context."""
    world.sessions.prerequisites.depend_on("delivery")
    if which:
        read.setting(world, "ping")
        context = world.role.context(which)
        if context.connection.default_bearer and world.role.traffic.downlink_of(context) is not context:
            raise NotTested("the node has granted other filters than those asked for")
        world.role.traffic.eventually(
            lambda: world.role.traffic.expect_delivery(world.role.traffic.ping(context), context)
        )
    elif has_token(world.exchange):
        world.port.let_it_work(world.exchange)
        if world.exchange.first(is_ping):
            world.answer = world.role.traffic.expect_delivery(world.exchange, world.role.context())
    elif packet := world.port.await_reply(world.exchange, of_type(types.G_PDU)):
        world.answer = packet
    else:
        raise NotTested("the node did not answer, and need not")


@then(Phrase("downlink packets are numbered (from 0|[rising:in rising order])", Group.DELIVERY, Trait.CHECKS))
def numbered(world: World, rising: str | None) -> None:
    """Sends three pings. Where one is lost or repeated, the numbers need only rise."""
    world.sessions.prerequisites.depend_on("delivery")
    context, sent, pings = world.role.context(), [], []
    for _ in range(3):
        world.exchange = world.role.traffic.ping(context)
        sent.append(world.exchange)
        pings.append(world.role.traffic.expect_delivery(world.exchange, context))
    if not all(packet.message.is_numbered for packet in pings):
        raise NotTested("the node does not number its G-PDUs")
    others = sum(packet.message.teid == context.teid for packet in world.role.responder.unasked(types.G_PDU))
    numbers = [packet.message.seq for packet in pings]
    is_undisturbed = not world.port.retried and not others and all(len(ping.replies) == 1 for ping in sent)
    slack = 0 if is_undisturbed else 8 + others
    if rising:
        holds = all(0 < (after - before) % 0x10000 < 0x8000 for before, after in pairwise(numbers))
    else:
        holds = all(1 <= after - before <= 1 + slack for before, after in pairwise([-1, *numbers]))
    if not holds:
        expected, at = "rising numbers" if rising else "the numbers 0, 1, 2", pings[-1].message.span("sequence number")
        violation = world.blame(pings[-1], expected, "other numbers", str(numbers), at)
        violation.frames = [packet.frame for packet in pings]
        raise violation


@then(Phrase("a Router Advertisement comes with {advertised}", Group.DELIVERY, Trait.CHECKS))
def advertisement(world: World, advertised: str) -> None:
    """Checks the answer to a Router Solicitation."""
    world.sessions.prerequisites.depend_on("delivery")
    if "context" in advertised:
        world.sessions.prerequisites.depend_on("advertisement")
    context = world.role.subject()
    # One that another context gets unasked may come first.
    packet = world.port.await_reply(world.exchange, lambda p: is_advertisement(p) and p.message.teid == context.teid)
    if packet is None and context.connection.ipv6[8:] == bytes(8):
        raise NotTested("the node has given interface identifier 0, so the solicitation has no valid source")
    packet = world.answer = packet or world.port.expect(world.exchange, is_advertisement, "a Router Advertisement")
    world.role.traffic.expect_tunnel(world.exchange, packet, context)
    inner = ip.parse(packet.message.payload)
    options = ip.advertised_options(inner) if inner else {}
    if "MTU" in advertised:
        holds = [int.from_bytes(option[4:8]) for option in options.get(ip.MTU_OPTION, [])] == [world.settings.mtu]
    elif "context" in advertised:
        holds = inner is not None and ip.advertised_prefix(inner) == world.role.context().connection.ipv6[:8]
    else:
        holds = [option[2] for option in options.get(ip.PREFIX_OPTION, [])] == [64]
    if not holds:
        size = len(packet.message.payload)
        raise world.blame(
            packet, f"an advertisement with {advertised}", "one without", at=Span(packet.frame.size - size, size)
        )


@then(Phrase("the answer has a downlink container for the context's QFI", Group.DELIVERY, Trait.CHECKS))
def downlink_container(world: World) -> None:
    """Reads the PDU Session Container of the last G-PDU."""
    container = world.answer.message.extension(extensions.PDU_SESSION_CONTAINER)
    if container is None:
        raise NotTested("the G-PDU has no PDU Session Container; see 29.281/5.2.2.7-1")
    at = container.span
    if (direction := extensions.container_direction(container.content)) != extensions.DOWNLINK:
        raise world.blame(world.answer, "PDU type 0 (downlink)", f"PDU type {direction}", at=at)
    if (qfi := extensions.container_qfi(container.content)) != world.role.context().qfi:
        raise world.blame(world.answer, f"QFI {world.role.context().qfi}", f"QFI {qfi}", at=at)


@then(
    Phrase(
        "it comes out[ with ([bare:no extension header]|extension headers {chain}|[numbered:the same sequence number])]"
        "[refusal:, or is refused with a notification]",
        Group.DELIVERY,
        Trait.CHECKS,
    )
)
def comes_out(world: World, bare: str | None, chain: str | None, numbered: str | None, refusal: str | None) -> None:
    """The message leaves a relay for the next hop's tunnel, with its payload unchanged."""
    sent = world.exchange.message
    world.sessions.prerequisites.depend_on("delivery" if sent.type == types.G_PDU else "create")
    if refusal and _was_refused(world):
        return
    packet = world.answer = world.role.forwarded(world.exchange)
    message = packet.message
    if numbered and (message.is_numbered, message.seq) != (True, sent.seq):
        raise world.blame(
            packet,
            "S=1 and the same number",
            "another number" if message.is_numbered else "S=0",
            at=message.span("sequence number"),
        )
    is_of_5g = world.role.subject().qfi is not None  # there, the container has its own rule
    headers = [one for one in message.extensions if not (is_of_5g and one.type == extensions.PDU_SESSION_CONTAINER)]
    if (bare or chain) and headers != (read.headers(chain) if chain else []):
        got = ", ".join(f"0x{header.type:02X} of {len(header.content) + 2} octets" for header in headers)
        expected = f"extension headers {chain}, unchanged" if chain else "no extension header"
        raise world.blame(packet, expected, f"extension headers {got or 'none'}", at=FLAGS)


@step(Phrase("the old tunnel gets an End Marker", Group.DELIVERY, Trait.CHECKS))
def end_marker(world: World) -> None:
    """It has the old TEID and address."""
    port, old = world.port, world.role.context().former_end
    world.sessions.prerequisites.require("inbound")
    if old is None:
        raise StepError("the tunnel has not been switched")
    since = max(exchange.frame.number for exchange in port.log.exchanges if not exchange.is_probe)

    def is_marker(packet: Packet) -> bool:
        return packet.message.type == types.END_MARKER and packet.frame.number > since

    # One for another tunnel may come first: the path may have delayed or repeated that of an earlier switch.
    if port.await_unasked(
        lambda p: is_marker(p) and (p.message.teid, p.frame.destination[0]) == old, port.rtt.full_wait
    ):
        return
    if other := next(filter(is_marker, port.log.unasked), None):
        raise world.blame(
            other, "an End Marker on the old tunnel", "one on another tunnel", at=other.message.span("TEID")
        )
    raise Violation("an End Marker", "nothing", "a switch of the tunnel", port.log.frames()[-2:], absent=True)


@then(Phrase("the control plane gets (a|[no:no]) report that names the tunnel", Group.DELIVERY, Trait.CHECKS))
def reported(world: World, no: str | None) -> None:
    """A PFCP Session Report Request comes with the tester's F-TEID in an Error Indication Report."""
    port, context, named_in = world.port, world.role.context(), world.role.reported_tunnel

    def names_it(packet: Packet) -> bool:
        return named_in(packet) == (context.teid, context.address)

    def violation(expected: str, got: str, reports: list[Packet]) -> Violation:
        return Violation(expected, got, world.last_sent(), [*world.last_frames(), *(r.frame for r in reports)])

    port.probes.probe_barrier(world.sessions.gtp.user)
    if no:
        if reports := port.await_unasked(names_it, port.rtt.full_wait / 2):
            raise violation("no report of the tunnel", "a report with its F-TEID", reports)
        if problem := world.sessions.prerequisites.problem("report"):
            raise NotTested(f"the lack of a report shows nothing, since {problem}")
        return
    reports = port.await_unasked(lambda packet: named_in(packet) is not None, port.rtt.full_wait)
    if not reports:
        raise world.absence("a PFCP Session Report Request")
    if not any(map(names_it, reports)):
        raise violation("a report with the tester's F-TEID", "another F-TEID", reports)
