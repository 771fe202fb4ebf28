"""Steps about what an MME makes of a Create Session Response. Only a Modify Bearer Request shows that it took one."""

from pytest_bdd import step, then

from gtpspec.core.exceptions import StepError
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import types
from gtpspec.roles.world import World
from gtpspec.steps.mobiles import TUNNEL_UPDATES, allow_for_s1, await_with_mobile, sent_since
from gtpspec.steps.vocabulary import Group, Phrase, Trait


@step(Phrase("the node goes on with the attach", Group.MME, Trait.CHECKS))
def goes_on(world: World) -> None:
    """A Modify Bearer Request follows the Create Session Response. It is missed only if a plain attach works."""
    if world.role.sequel_to(world.exchange) is None:
        raise StepError("the last message was no acceptance of an MME's Create Session Request")


@then(Phrase("the node does not go on with the attach", Group.MME, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def does_not_go_on(world: World) -> None:
    """No Modify Bearer Request follows an acceptance that the MME has to discard."""
    world.sessions.prerequisites.require("activate")
    if request := world.role.await_sequel(world.exchange, world.port.waits.for_silence):
        raise world.blame(request, "no Modify Bearer Request", "one", at=request.message.span("message type"))


@step(Phrase("a Modify Bearer Request follows", Group.MME, Trait.CHECKS))
def modification_follows(world: World) -> None:
    """For the tester's Create Session Response, whatever it has sent since. Later steps call it `the request`."""
    given = next((one for one in world.stimuli if one.message.type == types.CREATE_SESSION_RESPONSE), world.exchange)

    def requests() -> list[Packet]:
        return sent_since(world, given.frame.number, *TUNNEL_UPDATES)

    if not await_with_mobile(world, "Modify Bearer Request", requests):
        raise world.absence("a Modify Bearer Request")
    world.asked = requests()[0]


@then(Phrase("no Modify Bearer Request follows", Group.MME, Trait.CHECKS))
def no_modification_follows(world: World) -> None:
    """For a session that the tester has refused. The MME may ask again, or ask another gateway."""
    refusal, port = world.exchange, world.port
    allow_for_s1(world)
    world.role.await_sequel(refusal, port.waits.for_silence)
    for packet in world.role.responder.unasked(types.MODIFY_BEARER):
        is_for_it = packet.message.teid in (0, world.role.context().connection.teid)  # a refusal gives no TEID
        if is_for_it and packet.frame.number > refusal.frame.number:
            raise world.blame(packet, "no Modify Bearer Request", packet.message.name)


@then(Phrase("the node takes the response at the port that it has asked from", Group.MME, Trait.CHECKS))
def hears_at_source_port(world: World) -> None:
    """For a Create Session Response. It fails only if the attach goes on once a copy is sent to port 2123."""
    if request := world.role.sequel_on_well_known_port(world.exchange):
        raise world.blame(request, "the attach to go on", "that only after a copy to port 2123")
    goes_on(world)
