"""Steps that check user packets."""

from itertools import pairwise

from gtpspec.codec import elements, extensions, ip, pfcp, types
from gtpspec.codec.transport import USER
from gtpspec.engine.conversation import HURRIED, of_type
from gtpspec.engine.inner import is_advertisement, is_ping
from gtpspec.engine.stops import Inconclusive, NotTested, Violation
from gtpspec.engine.world import World
from gtpspec.peer.exchange import Arrival
from gtpspec.roles.relay import RelayWorld
from gtpspec.roles.upf import UpfWorld
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Trait, phrase

_NOTIFICATION = of_type(types.SUPPORTED_EXTENSIONS)


def _was_refused(world: World) -> bool:
    """Whether the G-PDU drew a notification that leaves its last header out of the list."""
    exchange = world.exchange
    arrival = world.expect(
        exchange, lambda a: _NOTIFICATION(a) or a.message.type == types.G_PDU, "delivery or a notification"
    )
    if not _NOTIFICATION(arrival):
        return False
    if exchange.message.extensions[-1].type in (arrival.message.value(elements.EXTENSION_LIST) or b""):
        raise world.blame(arrival, "delivery, as the header is supported", "a notification that lists the header")
    return True


@phrase(
    "the packet is delivered[ to the {which} context][refusal:, or refused with a notification]",
    Group.DELIVERY,
    Trait.CHECKS,
)
def delivered(world: World, which: str | None, refusal: str | None) -> None:
    """The ping inside comes back whole, in a G-PDU to the tunnel's TEID and address."""
    context = world.context(which) if which else world.subject or world.context()
    is_sanity_check = world.scope.proves.endswith(("delivery", "delivery6"))
    world.lean_on("delivery")
    if not which:
        read.setting(world, "ping6" if world.exchange.carries_ipv6 else "ping")
        world.lean_on("delivery6" if world.exchange.carries_ipv6 else "delivery")
    if refusal and _was_refused(world):
        return
    try:
        world.answer = world.expect_delivery(world.exchange, context)
    except Violation as violation:
        if is_sanity_check and violation.absent and not world.exchange.replies and not _any_ping_works(world):
            raise Inconclusive(
                "no ping came back; check that the host to ping is behind the node and answers", True
            ) from None
        raise


def _any_ping_works(world: World) -> bool:
    """A host that answers a numbered G-PDU is there, so the node has dropped the plain one."""
    draft = world.user_packet(world.subject or world.context())
    draft.message.s, world.patience = True, HURRIED
    return world.await_reply(world.send(draft), is_ping) is not None


@phrase("the packet is not delivered", Group.DELIVERY, Trait.CHECKS)
def not_delivered(world: World) -> None:
    """Neither it nor a reply to it comes down any tunnel."""
    world.lean_on("delivery")
    exchange = world.exchange
    world.expect_none(exchange, is_ping if exchange.token else is_advertisement, "the packet to be dropped")


@phrase("(a ping's reply comes down the {which} context|any reply comes down the tunnel)", Group.DELIVERY, Trait.CHECKS)
def comes_down(world: World, which: str | None) -> None:
    """Which tunnel the downlink takes. The first form sends a ping up that same tunnel."""
    world.lean_on("delivery")
    if which:
        read.setting(world, "ping")
        context = world.context(which)
        world.eventually(lambda: world.expect_delivery(world.ping(context), context))
    elif world.exchange.token:
        world.let_it_work(world.exchange)
        if world.exchange.first(is_ping):
            world.answer = world.expect_delivery(world.exchange, world.context())
    elif arrival := world.await_reply(world.exchange, of_type(types.G_PDU)):
        world.answer = arrival
    else:
        raise NotTested("the node did not answer, and need not")


@phrase("downlink packets are numbered from 0", Group.DELIVERY, Trait.CHECKS)
def numbered(world: World) -> None:
    """Sends three pings. On a path that loses or repeats packets, the numbers need only rise."""
    world.lean_on("delivery")
    context, pings = world.context(), []
    for _ in range(3):
        world.exchange = world.ping(context)
        pings.append(world.expect_delivery(world.exchange, context))
    if not all(arrival.message.s for arrival in pings):
        raise NotTested("the node does not number its G-PDUs")
    others = sum(a.message.type == types.G_PDU and a.message.teid == context.teid for a in world.peer.inbox)
    numbers = [arrival.message.seq for arrival in pings]
    slack = 0 if world.peer.pace.is_clean and not world.retried and not others else 8 + others
    if not all(1 <= after - before <= 1 + slack for before, after in pairwise([-1, *numbers])):
        violation = world.blame(
            pings[-1], "the numbers 0, 1, 2", "other numbers", str(numbers), (8 if context.version else 4, 2)
        )
        violation.frames = [arrival.frame for arrival in pings]
        raise violation


@phrase("a Router Advertisement comes with {advertised}", Group.DELIVERY, Trait.CHECKS)
def advertisement(world: World, advertised: str) -> None:
    """Checks the answer to a Router Solicitation."""
    world.lean_on("delivery")
    arrival = world.answer = world.expect(world.exchange, is_advertisement, "a Router Advertisement")
    packet = ip.parse(arrival.message.payload)
    options = ip.advertised_options(packet) if packet else {}
    if "MTU" in advertised:
        holds = [int.from_bytes(option[4:8]) for option in options.get(ip.MTU_OPTION, [])] == [world.settings.mtu]
    else:
        holds = [option[2] for option in options.get(ip.PREFIX_OPTION, [])] == [64]
    if not holds:
        size = len(arrival.message.payload)
        raise world.blame(
            arrival, f"an advertisement with {advertised}", "one without", at=(arrival.frame.size - size, size)
        )


@phrase("the answer has a downlink container for the context's QFI", Group.DELIVERY, Trait.CHECKS)
def downlink_container(world: World) -> None:
    """Reads the PDU Session Container of the last G-PDU."""
    container = world.answer.message.extension(extensions.PDU_SESSION_CONTAINER)
    if container is None:
        raise NotTested("the G-PDU has no PDU Session Container; see 29.281/5.2.2.7-1")
    at = (container.offset, len(container.content) + 2)
    if (direction := extensions.container_direction(container.content)) != extensions.DOWNLINK:
        raise world.blame(world.answer, "PDU type 0 (downlink)", f"PDU type {direction}", at=at)
    if (qfi := extensions.container_qfi(container.content)) != world.context().qfi:
        raise world.blame(world.answer, f"QFI {world.context().qfi}", f"QFI {qfi}", at=at)


@phrase(
    "it comes out[ with ([bare:no extension header]|extension headers {chain}|[numbered:the same sequence number])]"
    "[refusal:, or is refused with a notification]",
    Group.DELIVERY,
    Trait.CHECKS,
)
def comes_out(world: World, bare: str | None, chain: str | None, numbered: str | None, refusal: str | None) -> None:
    """The message leaves a relay for the next hop's tunnel, with its payload unchanged."""
    relay, sent = read.as_role(world, RelayWorld), world.exchange.message
    world.lean_on("delivery" if sent.type == types.G_PDU else "create")
    if refusal and _was_refused(world):
        return
    arrival = world.answer = relay.forwarded()
    message = arrival.message
    if numbered and not message.s and world.settings.capabilities.get("sgw"):
        raise NotTested("the node clears S, as an SGW should")
    if numbered and (message.s, message.seq) != (True, sent.seq):
        raise world.blame(arrival, "S=1 and the same number", "another number" if message.s else "S=0", at=(8, 2))
    if (bare or chain) and message.extensions != (read.headers(chain) if chain else []):
        got = ", ".join(f"0x{header.type:02X} of {len(header.content) + 2} octets" for header in message.extensions)
        raise world.blame(
            arrival, f"extension headers {chain or 'none'}, unchanged", f"extension headers {got or 'none'}", at=(0, 1)
        )


@phrase("the old tunnel gets an End Marker", Group.DELIVERY, Trait.CHECKS)
def end_marker(world: World) -> None:
    """It has the old TEID and address."""
    old = read.as_role(world, UpfWorld).old_end

    def markers() -> list[Arrival]:
        return [arrival for arrival in world.peer.inbox if arrival.message.type == types.END_MARKER]

    if not world.peer.wait(world.peer.pace.full_wait, markers):
        raise Violation("an End Marker", "nothing", "a PFCP Session Modification", world.peer.frames[-2:], absent=True)
    if not any((message.teid, frame.destination[0]) == old for frame, message in markers()):
        raise world.blame(markers()[0], "an End Marker on the old tunnel", "one on another tunnel", at=(4, 4))


@phrase("the control plane gets (a|[no:no]) report that names the tunnel", Group.DELIVERY, Trait.CHECKS)
def reported(world: World, no: str | None) -> None:
    """A PFCP Session Report Request comes with the tester's F-TEID in an Error Indication Report."""
    context, pace = world.context(), world.peer.pace

    def reports() -> list[pfcp.Message]:
        return [m for _, m in world.peer.pfcp_inbox if m.type == pfcp.REPORT and m.find(pfcp.ERROR_REPORT)]

    def naming() -> list[pfcp.Message]:
        return [m for m in reports() if pfcp.tunnel_end(m.find(pfcp.F_TEID)) == (context.teid, context.address)]

    def violation(expected: str, got: str) -> Violation:
        frames = [*world.last_frames(), *(frame for frame, m in world.peer.pfcp_inbox if m.type == pfcp.REPORT)]
        return Violation(expected, got, world.last_sent(), frames)

    world.fence(USER)
    if no:
        if world.peer.wait(pace.full_wait / 2, naming):
            raise violation("no report of the tunnel", "a report with its F-TEID")
    elif not world.peer.wait(pace.full_wait, reports):
        raise Violation("a PFCP Session Report Request", "nothing", world.last_sent(), world.last_frames(), absent=True)
    elif not naming():
        raise violation("a report with the tester's F-TEID", "another F-TEID")
