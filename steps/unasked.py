"""Steps about what the node sends, or does, of its own accord."""

from pytest_bdd import step, then

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import NOWHERE
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.shared.inner import is_advertisement
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait
from gtpspec.tester.port import of_type


def _missing(world: World, expected: str) -> Violation:
    frames = world.last_frames() or world.port.log.frames()[-2:]
    return Violation(expected, "nothing", world.last_sent(), frames, absent=True)


@step(
    Phrase(
        "the node sends (a|an) {message} of its own for the {which} context[, if possible one with {ie}]",
        Group.SIGNALLING,
        Trait.CHECKS,
    )
)
def sends_request(world: World, message: str, which: str, ie: str | None) -> None:
    """The tester awaits this request and answers it; later steps call it `the request`.

    Of several, it takes the one with that IE.
    """
    kind, context = read.message_type(world, message), world.role.context(which)
    world.sessions.prerequisites.require("inbound")

    earlier = world.asked.frame.number if world.asked and world.asked.message.type == kind else 0
    before = max(earlier, world.stimulus.frame.number if world.stimulus else 0)  # no effect comes before its cause

    def is_wanted(packet: Packet) -> bool:
        is_new = packet.frame.number > before and not (world.asked and packet.frame.data == world.asked.frame.data)
        return (
            is_new and packet.message.type == kind and world.role.responder.addressed_context(packet.message) is context
        )

    def is_best(packet: Packet) -> bool:
        return is_wanted(packet) and (ie is None or read.place(packet.message, ie).find(packet.message) is not None)

    found = world.port.await_unasked(is_best, world.port.rtt.full_wait) or world.port.await_unasked(is_wanted, 0)
    if not found:
        raise _missing(world, f"{message} for the {which} context")
    world.asked = found[0]


@then(Phrase("the node (sends|[never:does not send]) the request again in GTPv0", Group.SIGNALLING, Trait.CHECKS))
def falls_back(world: World, never: str | None) -> None:
    """The node's request comes anew, with a version 0 header."""
    kind, wait = world.request.message.type, world.port.rtt.full_wait
    found = world.port.await_unasked(
        lambda p: p.protocol is GTP_V0 and p.message.type == kind, wait / 2 if never else wait
    )
    if never and found:
        raise world.blame(found[0], "no GTPv0", "the request in GTPv0")
    if not never and not found:
        violation = _missing(world, "the request in GTPv0")
        violation.frames = [world.request.frame, *violation.frames]
        raise violation


@step(Phrase("the node has had its chance to confirm the restart", Group.ACTIONS, Trait.ACTS, reads=("restart-check",)))
def confirm_restart(world: World) -> None:
    """If the capability `restart-check` is declared, the tester triggers or awaits the node's Echo Request, and answers
    it.
    """
    port, role = world.port, world.role
    if not world.settings.capabilities.get("restart-check"):
        return
    if "echo" in world.tester.adapter.triggers:
        port.lower.respond(role.response_to(role.responder.prompt("echo", types.ECHO, role.context())))
        role.responder.awaited = None
    elif not port.await_unasked(of_type(types.ECHO), world.settings.start_wait):
        raise NotTested(
            "the node confirms a restart, and sent no Echo Request within start-wait: set commands.echo",
            Code.NEEDS_SETTING,
        )
    port.probes.probe_barrier()


@then(Phrase("a Router Advertisement comes unasked", Group.DELIVERY, Trait.CHECKS))
def advertises_unasked(world: World) -> None:
    """It arrives in the first context's tunnel within `advertisement-wait`, with no solicitation."""
    world.sessions.prerequisites.require("inbound")
    teid, wait = world.role.context().teid, float(read.setting(world, "advertisement-wait"))
    if not world.port.await_unasked(lambda packet: is_advertisement(packet) and packet.message.teid == teid, wait):
        raise _missing(world, "a Router Advertisement")


@then(Phrase("every {message} has come from an address of the node", Group.DELIVERY, Trait.CHECKS))
def from_its_own_address(world: World, message: str) -> None:
    """The source of each is listed in `node-addresses`."""
    kind, log = read.message_type(world, message), world.port.log
    packets = [packet for packet in log.packets if not packet.frame.outbound and packet.message.type == kind]
    if not packets:
        raise NotTested(f"the node sent no {message}")
    for packet in packets:
        if packet.frame.source[0] not in world.settings.node_addresses:
            raise world.blame(
                packet, "one of node-addresses", "another source address", packet.frame.source[0], NOWHERE
            )
