"""Steps about what an MME makes of a Create Session Response."""

from pytest_bdd import then

from gtpspec.core.exceptions import StepError
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait


@then(Phrase("the node goes on with the attach", Group.GATEWAYS, Trait.CHECKS))
def goes_on(world: World) -> None:
    """A Modify Bearer Request follows the Create Session Response. It is missed only if a plain attach works."""
    if world.role.sequel_to(world.exchange) is None:
        raise StepError("the last message was no acceptance of an MME's Create Session Request")


@then(Phrase("the node does not go on with the attach", Group.GATEWAYS, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def does_not_go_on(world: World) -> None:
    """No Modify Bearer Request follows the Create Session Response."""
    world.sessions.prerequisites.require("activate")
    if request := world.role.await_sequel(world.exchange, world.port.waits.for_silence):
        raise world.blame(request, "no Modify Bearer Request", "one", at=request.message.span("message type"))


@then(Phrase("the node takes the response at the port that it has asked from", Group.GATEWAYS, Trait.CHECKS))
def hears_at_source_port(world: World) -> None:
    """For a Create Session Response. It fails only if the attach goes on once a copy is sent to port 2123."""
    if request := world.role.sequel_on_well_known_port(world.exchange):
        raise world.blame(request, "the attach to go on", "that only after a copy to port 2123")
    goes_on(world)
