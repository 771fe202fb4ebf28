"""Steps for Suspend and Resume (TS 29.274 7.4)."""

from pytest_bdd import step, then

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait


@then(Phrase("the downlink (stops|[flows:flows])", Group.GATEWAYS, Trait.ACTS | Trait.CHECKS))
def downlink(world: World, flows: str | None) -> None:
    """Checks whether the first context gets downlink packets, without resuming it if it is suspended."""
    traffic, context = world.role.traffic, world.role.context()
    world.sessions.prerequisites.require("delivery")
    world.port.await_idle(world.stimulus)
    if flows:
        traffic.check_delivery(context)
    else:
        traffic.check_no_delivery(context)


@step(Phrase("the node is one whose downlink stops", Group.GATEWAYS, Trait.ACTS))
def require_downlink_to_stop(world: World) -> None:
    """Skips the scenario where a suspended context still gets packets."""
    try:
        downlink(world, None)
    except Violation:
        raise NotTested("the node forwards packets to a suspended mobile") from None


@then(Phrase("the PGW is told to resume", Group.GATEWAYS, Trait.CHECKS))
def told_to_resume(world: World) -> None:
    """By a Modify Bearer Request or a Resume Notification, after the last stimulus."""
    port, stimulus = world.port, world.exchange

    def is_resume(packet: Packet) -> bool:
        is_later = packet.frame.number > stimulus.frame.number and packet.protocol is GTP_V2_C
        return is_later and packet.message.type in (types.MODIFY_BEARER, types.RESUME)

    if not port.await_unasked(is_resume, port.rtt.full_wait):
        expected = "a Modify Bearer Request or a Resume Notification on the other side"
        raise Violation(expected, "nothing", stimulus.description, stimulus.frames(), absent=True)
