"""Steps about what follows a restart, of the node or of the tester."""

from pytest_bdd import then

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.contexts import check_gone
from gtpspec.steps.vocabulary import Group, Phrase, Trait


@then(Phrase("the first {number} context[s] (is|are) gone", Group.CONTEXTS, Trait.CHECKS, sends=Trait.INVALID))
def many_are_gone(world: World, number: str) -> None:
    """Each is checked by ping and by signalling."""
    contexts, count = world.sessions.contexts, read.number(number)
    if not 0 < count <= len(contexts):
        raise StepError(f"there are {len(contexts)} contexts, not {count}")
    world.port.await_idle(world.stimulus)
    for context in contexts[:count]:
        check_gone(world, context)


@then(Phrase("the node has told each peer its restart counter at once", Group.GATEWAYS, Trait.CHECKS))
def has_told_counter(world: World) -> None:
    """Each peer gets a Recovery IE no later than in the node's first Create Session Request or acceptance to it."""
    told, is_tested = set(), False
    for packet in (p for p in world.port.log.packets if p.protocol is GTP_V2_C and not p.frame.outbound):
        message, peer = packet.message, packet.frame.destination[0]
        is_due = message.type == types.CREATE_SESSION or (
            message.type == types.CREATE_SESSION_RESPONSE and message.accepted
        )
        if is_due and peer not in told:
            is_tested = True
            if not message.find(elements.RECOVERY):
                raise world.blame(packet, "Recovery at first contact", f"{message.name} without Recovery")
        if message.find(elements.RECOVERY):
            told.add(peer)
    if not is_tested:
        raise NotTested("other messages have told each peer the counter already")


@then(Phrase("the node has told its restart counter again", Group.GATEWAYS, Trait.CHECKS))
def has_told_counter_again(world: World) -> None:
    """In its answer to the last stimulus, or in a request of its own to that peer since."""
    stimulus, answer = world.exchange, world.answer

    def tells_it(packet: Packet) -> bool:
        is_later = packet.protocol is GTP_V2_C and packet.frame.number > stimulus.frame.number
        is_to_the_peer = packet.frame.destination[0] == stimulus.frame.source[0]
        return is_later and is_to_the_peer and packet.message.find(elements.RECOVERY) is not None

    if not tells_it(answer) and not world.port.await_unasked(tells_it, world.port.rtt.full_wait):
        raise world.blame(answer, "Recovery", f"{answer.message.name} without Recovery")
