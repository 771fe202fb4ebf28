"""Steps about a mobile's PDN connections at a PGW or SGW, and the peers that they have."""

from pytest_bdd import given, then

from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared import tft
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_FILTER_CHANGES = {"add a filter to": tft.ADD, "replace the filter of": tft.REPLACE, "delete the filter of": 0}
_GRE = 47  # an IP protocol that no scenario sends


@given(Phrase("{number} further connection[s] of the same subscriber", Group.CONTEXTS, Trait.ACTS))
def further_connections(world: World, number: str) -> None:
    """Each has one context, with the next free NSAPI or EBI."""
    first, made = world.role.context(), list[Context]()
    for count in range(1, read.number(number) + 1):
        if not world.sessions.free_nsapis(first.connection.imsi):
            raise NotTested("the node's own bearers have left the subscriber no free EBI")
        made.append(world.role.open(Wish(same_subscriber=first)))
        if count <= 2:  # by then, two connections share an APN
            _require_kept(world, [first, *made][-2])


def _require_kept(world: World, earlier: Context) -> None:
    """Whether a new connection may end another is for a rule of its own."""
    try:
        if world.role.can_see(earlier):
            world.role.check_alive(earlier)
    except Violation as found:
        if found.absent:  # unlike NotTested, this is tried again, since a packet may have been lost
            raise
        raise NotTested("the node keeps only one of a subscriber's connections to an APN") from None


def _sessions_asked_for(world: World) -> list[Packet]:
    """The SGW's Create Session Requests for the scenario's contexts, without their retransmissions."""
    imsis = {context.connection.imsi for context in world.sessions.contexts}
    requests = {packet.frame.data: packet for packet in reversed(world.role.responder.unasked(types.CREATE_SESSION))}
    return [packet for packet in reversed(requests.values()) if as_v2(packet.message).imsi in imsis]


@then(Phrase("the PGW has been given different TEIDs for each connection", Group.GATEWAYS, Trait.CHECKS))
def distinct_on_s5(world: World) -> None:
    """In an SGW's Create Session Requests, for signalling and for user traffic. None may have been deleted."""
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
        raise Violation(expected, "nothing", world.last_sent(), world.last_frames(), absent=True)
    world.asked, given_end = found[0], as_v2(found[0].message).sender
    if sender and given_end != as_v2(_sessions_asked_for(world)[0].message).sender:
        raise world.blame(found[0], "the old connection's Sender F-TEID", "another one" if given_end else "none")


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


@given(Phrase("it asks to {filter_change} its bearer", Group.GATEWAYS))
def changes_filters(world: World, filter_change: str) -> None:
    """Gives a Bearer Resource Command the EBI and the TAD for that."""
    draft, context = world.draft, world.sessions.subject or world.role.context()
    if not context.filters:
        raise NotTested("the node has given the bearer no filter")
    old, operation = context.filters[0], _FILTER_CHANGES[filter_change]
    if operation:
        identifier = old.identifier if operation == tft.REPLACE else (old.identifier + 1) % 16
        precedence = old.precedence if operation == tft.REPLACE else old.precedence ^ 0x20
        wanted = bytes([operation << 5 | 1, tft.BOTH_WAYS << 4 | identifier, precedence, 2, tft.PROTOCOL, _GRE])
    else:
        wanted = bytes([tft.DELETE_FILTERS << 5 | 1, old.identifier])
    draft.replace(IE(ie.TAD, wanted))
    in_version_2(draft.message).ies.append(ie.octet_ie(ie.EBI, context.nsapi, instance=1))
    draft.changes.append(f"to {filter_change} its bearer")


@then(Phrase("the node sends nothing in GTPv2", Group.SIGNALLING, Trait.CHECKS))
def nothing_in_version_2(world: World) -> None:
    """No reply, that is, even of a type that the tester could not pair with its stimulus."""
    port, stimulus = world.port, world.exchange
    port.lower.require_exclusive()
    port.let_it_work(stimulus)
    probes = [reply for exchange in port.log.exchanges if exchange is not stimulus for reply in exchange.replies]
    for packet in port.log.packets:
        is_reaction = not packet.frame.outbound and packet.frame.number > stimulus.frame.number and packet not in probes
        if is_reaction and isinstance(packet.message, V2Message) and not packet.message.response_type:
            raise world.blame(packet, "nothing in GTPv2", packet.message.name)


@given(Phrase("it comes from the MME, on its tunnel", Group.GATEWAYS))
def from_the_wrong_side(world: World) -> None:
    """A request that only a PGW sends. It is not tested where the SGW has one address and TEID for both sides."""
    draft, mme = world.draft, world.role.context().connection
    if (draft.message.teid, draft.remote) == (mme.node_teid, mme.node_address):
        raise NotTested("the node has the same F-TEID on both sides")
    draft.message.teid, draft.local, draft.remote = mme.node_teid, mme.address, mme.node_address
    draft.changes.append("from the MME")
