"""Steps about a request that shares its datagram with a response (TS 29.274 5.5.1, 7.7.0, 7.7.3)."""

from pytest_bdd import given, then

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.message import Message
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.vocabulary import Group, Phrase, Trait


def _piggybacked_on(carrier: Message) -> V2Message:
    if request := in_version_2(carrier).piggybacked:
        return request
    raise StepError(f"nothing is piggybacked on the {carrier.name}")


@given(Phrase("a Create Bearer Request is piggybacked on it", Group.GATEWAYS))
def piggyback(world: World) -> None:
    """On the tester's Create Session Response, where the SGW's request has said that it takes that."""
    response = in_version_2(world.draft.message)
    if not in_version_2(world.request.message).indicates(elements.PIGGYBACKING):
        raise NotTested("the node does not offer piggybacking")
    world.sessions.prerequisites.depend_on("piggybacking")
    world.role.piggyback(response)
    world.draft.changes.append("with a Create Bearer Request behind it")


@given(Phrase("a Modify Bearer Request is piggybacked on it", Group.GATEWAYS))
def piggyback_modification(world: World) -> None:
    """On the tester's Create Bearer Response. It gives the eNB's end of the default bearer."""
    world.port.lower.require_exclusive()  # the answer to the second message has no exchange to go to
    response, draft = in_version_2(world.draft.message), world.role.request(types.MODIFY_BEARER, None)
    assert draft is not None
    response.p, response.piggybacked = True, in_version_2(draft.message)
    world.draft.changes.append("with a Modify Bearer Request behind it")


@given(Phrase("the piggybacked request lacks ({ie}|its last octet)", Group.GATEWAYS, sends=Trait.INVALID))
def spoil(world: World, ie: str | None) -> None:
    """Without its last octet, the two Lengths no longer add up to the datagram's."""
    request = _piggybacked_on(world.draft.message)
    if ie is None:
        world.draft.cut = -1
    else:
        place = read.place(request, ie)
        gone, neighbours = place.find(request), place.neighbours(request)
        neighbours[:] = [element for element in neighbours if element is not gone]
    world.draft.changes.append(f"that lacks {ie or 'its last octet'}")


@then(Phrase("the piggybacked request is (answered with cause {causes}|not answered)", Group.GATEWAYS, Trait.CHECKS))
def answered(world: World, causes: str | None) -> None:
    """The response may come by itself, or behind another message."""
    port, request = world.port, _piggybacked_on(world.exchange.message)

    def responses() -> list[Packet]:
        heard = (packet for packet in port.log.packets if not packet.frame.outbound)
        return [p for p in heard if (p.message.type, p.message.seq) == (request.response_type, request.seq)]

    if causes is None:
        port.probes.probe_barrier_after(world.exchange)
        if port.lower.wait(port.waits.for_silence, responses):
            raise world.blame(responses()[0], "no reply", responses()[0].message.summary())
        return
    allowed = read.cause_values(world, causes)
    expected = f"{request.response_name}, {' or '.join(map(cause_table.describe, allowed))}"
    if not port.lower.wait(port.rtt.full_wait, responses):
        port.probes.probe_barrier_after(world.exchange)
        raise world.absence(expected)
    if responses()[0].message.cause not in allowed:
        raise world.blame(responses()[0], expected, responses()[0].message.summary())
