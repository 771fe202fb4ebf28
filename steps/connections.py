"""Steps about the F-TEIDs of a PDN connection at a PGW or SGW (TS 29.274 4.1, 4.2.2.1, 7.2.1)."""

from pytest_bdd import given, then

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.message import Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait


def _sessions_asked_for(world: World) -> list[Packet]:
    """The SGW's Create Session Requests for the scenario's contexts, without their retransmissions."""
    imsis = {context.connection.imsi for context in world.sessions.contexts}
    requests = {packet.frame.data: packet for packet in reversed(world.role.responder.unasked(types.CREATE_SESSION))}
    return [packet for packet in reversed(requests.values()) if as_v2(packet.message).imsi in imsis]


@then(Phrase("the PGW has been given different TEIDs for each connection", Group.GATEWAYS, Trait.CHECKS))
def distinct_on_s5(world: World) -> None:
    """The SGW's Create Session Requests have distinct control and user TEIDs. Use it before any is deleted."""
    given_ends: dict[FTeid, Packet] = {}
    for packet in _sessions_asked_for(world):
        request = as_v2(packet.message)
        for plane, end in (("control", request.sender), ("data", f_teid_in(next(iter(request.bearers), None), 2))):
            if end and given_ends.setdefault(end, packet) is not packet:
                found = world.blame(
                    packet, f"a {plane} TEID of its own", "that of another connection", f"{end.teid:#x}"
                )
                found.frames = [given_ends[end].frame, packet.frame]
                raise found
    if not given_ends:
        raise NotTested("the node has given the PGW no F-TEID")


@then(
    Phrase(
        "the first PGW gets a Delete Session Request[sender:, with the Sender F-TEID that it knows]",
        Group.GATEWAYS,
        Trait.CHECKS,
    )
)
def old_pgw_is_told(world: World, sender: str | None) -> None:
    """At the F-TEID that the scenario's own Create Session Response has named. It becomes `the request`."""
    named = (f_teid_in(e.message.ies, 1) for e in world.stimuli if e.message.type == types.CREATE_SESSION_RESPONSE)
    pgw = next(named, None)
    if pgw is None:
        raise StepError("the scenario has sent no Create Session Response")

    def is_it(packet: Packet) -> bool:
        is_at_it = packet.frame.destination[0] == pgw.address_like(packet.frame.destination[0])
        return (packet.message.type, packet.message.teid) == (types.DELETE_SESSION, pgw.teid) and is_at_it

    found = world.port.await_unasked(is_it, world.port.rtt.full_wait)
    if not found and sender:
        raise NotTested("the node leaves the old connection at its PGW")
    if not found:
        expected = "a Delete Session Request at the old PGW"
        raise world.absence(expected)
    world.asked, given_end = found[0], as_v2(found[0].message).sender
    if sender and given_end != as_v2(_sessions_asked_for(world)[0].message).sender:
        element = found[0].message.find(ie.F_TEID)
        got, at = ("another one", element.span) if given_end and element else ("none", None)
        raise world.blame(found[0], "the old connection's Sender F-TEID", got, at=at)


@given(Phrase("it comes from a new peer in IPv6", Group.GATEWAYS, implies=lambda _: ["needs=host6"]))
def from_new_peer_in_ipv6(world: World) -> None:
    """A Modify Bearer Request. It is not tested unless the node has given `host6` in its F-TEID for signalling."""
    draft, context = world.draft, world.role.context()
    local, remote = read.setting(world, "local6"), read.setting(world, "host6")
    given_ends = [f_teid_in(as_v2(context.created).ies, instance) for instance in (0, 1)] if context.created else []
    own = as_v2(world.role.request_to_open(Wish()).message).sender
    if own is None or not any(end and end.ipv6 and end.address_like(remote) == remote for end in given_ends):
        raise NotTested("the node has given no IPv6 address for signalling")
    teid, note = world.role.composer.teid(), draft.on_reply
    draft.replace(FTeid.at(own.interface, teid, local).ie())
    draft.local, draft.remote = local, remote

    def follow(request: Message, response: Message) -> None:
        if note:
            note(request, response)
        if response.accepted:
            context.connection.address, context.connection.node_address = local, remote

    draft.on_reply = follow
    draft.changes.append("from a new peer in IPv6")
