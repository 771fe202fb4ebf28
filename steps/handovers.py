"""Steps for a PGW on S2b: its options, and handovers between WLAN and LTE."""

from contextlib import suppress

from pytest_bdd import step, then

from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import causes, elements, types
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared import pco
from gtpspec.protocols.shared.inner import may_be_ping
from gtpspec.protocols.shared.sessions import PLAIN, Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.states import tags_of
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_ACTS_AND_CHECKS = Trait.ACTS | Trait.CHECKS
# A PGW need not allow a subscriber each access, nor each handover.
_BY_POLICY = {
    causes.BY_NAME[name]
    for name in (
        "Service not supported",
        "Service denied",
        "Denied in RAT",
        "Target access restricted for the subscriber",
        "Multiple accesses to a PDN connection not allowed",
    )
}


@step(Phrase("a session of kind {kind} on (WLAN|[lte:LTE])", Group.GATEWAYS, Trait.ACTS, tags_of))
def session_on(world: World, kind: str, lte: str | None) -> None:
    """On S2b, or on S5 with the tester as an SGW. It is seen to carry packets."""
    role = world.role
    context = role.open_on_lte(Wish(kind)) if lte else role.open(Wish(kind))
    world.sessions.prerequisites.depend_on("delivery")
    role.check_traffic(context)


@step(Phrase("the mobile opens a session on LTE with the same EBI", Group.GATEWAYS, Trait.ACTS))
def second_access(world: World) -> None:
    """On `apn-other-network`, beside the first context."""
    first, apn = world.role.context(), read.setting(world, "apn-other-network")
    world.role.open_on_lte(Wish(imsi=first.connection.imsi, nsapi=first.nsapi, apn=apn))


@step(
    Phrase(
        "the context (is handed over|[begins:begins its handover]) to (WLAN|[lte:LTE])[other: under another EBI]",
        Group.GATEWAYS,
        _ACTS_AND_CHECKS,
    )
)
def hand_over(world: World, begins: str | None, lte: str | None, other: str | None) -> None:
    """A Create Session Request with the Handover Indication begins it. To LTE, a Modify Bearer Request completes it."""
    role, old = world.role, world.role.context()
    if role.handovers.is_on_lte(old) == bool(lte):
        raise StepError("the context is on that access already")
    _require_plain_handover(world, to_lte=bool(lte))
    if not lte and world.settings.apn_other_network:
        _keep_a_session_on_lte(world, old)
    ebi = world.sessions.reserve_nsapi(old.connection.imsi, 9) if other else None
    _carry_out(world, role.handovers.start(old, ebi or old.nsapi))
    new = world.sessions.contexts.pop()
    world.sessions.contexts.insert(0, new)  # later steps call it the first context
    if old.connection.ipv6 and new.connection.ipv6[:8] == old.connection.ipv6[:8]:
        new.connection.prefix = role.handovers.prefix_of(old)  # the mobile waits for no advertisement
    if lte and not begins:
        created = world.answer
        complete(world, None)
        world.answer = created


def _require_plain_handover(world: World, to_lte: bool) -> None:
    prerequisites, name = world.sessions.prerequisites, "handover-to-lte" if to_lte else "handover-to-wlan"
    prerequisites.require(name)
    if not prerequisites.trusts(name):
        raise NotTested("the plain handover in this direction could not be tried: see 29.274/7.2.1-12")
    if to_lte and prerequisites.is_proving(name):
        # Where not even a new session is accepted on S5, the refusal of a handover would say nothing.
        world.role.close(world.role.open_on_lte(PLAIN))
        world.sessions.make_witness(world.sessions.contexts[-1])


def _keep_a_session_on_lte(world: World, leaving: Context) -> None:
    """Some PGWs let no mobile move its last one."""
    imsi, sessions = leaving.connection.imsi, world.sessions
    wish = Wish(imsi=imsi, nsapi=sessions.reserve_nsapi(imsi, 12) or 12, apn=world.settings.apn_other_network)
    with suppress(NotTested):
        sessions.make_witness(world.role.open_on_lte(wish))


@step(Phrase("the handover is completed[with_end:, with another user F-TEID]", Group.GATEWAYS, _ACTS_AND_CHECKS))
def complete(world: World, with_end: str | None) -> None:
    """By a Modify Bearer Request with the Handover Indication."""
    _carry_out(world, world.role.handovers.complete(world.role.context(), bool(with_end)))


def _carry_out(world: World, draft: Draft) -> None:
    world.exchange = world.port.send(draft)
    wanted = causes.describe(causes.ACCEPTED)
    response = world.answer = world.response(wanted)
    if response.message.cause in _BY_POLICY:
        raise NotTested(f"the node's policy refuses the handover: {response.message.summary()}")
    if not response.message.accepted:
        raise world.blame(response, f"{response.message.name}, {wanted}", response.message.summary())
    world.role.check_acceptance(world.exchange, response)


@then(Phrase("the mobile has kept its addresses", Group.GATEWAYS, Trait.CHECKS))
def keeps_addresses(world: World) -> None:
    """The IPv4 address and the IPv6 prefix. The interface identifier may change."""
    handovers = world.role.handovers
    old, new = handovers.old.connection, world.role.context().connection
    allocation = world.answer.message.find(elements.PAA)
    at = allocation.span if allocation else None
    if old.ipv4 and new.ipv4 != old.ipv4 and not new.is_left_to_dhcp:
        raise world.blame(world.answer, "the mobile's IPv4 address", "another" if new.ipv4 else "none", at=at)
    if old.ipv6 and new.ipv6[:8] not in (old.ipv6[:8], handovers.prefix_of(handovers.old)):
        raise world.blame(world.answer, "the mobile's IPv6 prefix", "another" if new.ipv6 else "none", at=at)


@then(Phrase("no downlink packet takes the new access yet", Group.GATEWAYS, _ACTS_AND_CHECKS))
def downlink_waits(world: World) -> None:
    """The tester pings up the new access, or else the old. The reply must not arrive on the new access."""
    traffic, old, new = world.role.traffic, world.role.handovers.old, world.role.context()
    world.sessions.prerequisites.require("delivery")
    if new.connection.ipv4 != old.connection.ipv4:
        raise NotTested("the node has taken the handover for a new connection: see 29.274/7.2.1-12")
    replies = (world.port.await_reply(traffic.ping(context), may_be_ping) for context in (new, old))
    reply = next(filter(None, replies), None)
    if reply is None:
        raise NotTested("the node carries no packets while the handover is under way")
    if reply.message.teid == new.teid:
        expected = "the downlink to stay until the Modify Bearer Request"
        raise world.blame(reply, expected, "a G-PDU on the new access", at=reply.message.span("TEID"))


@step(Phrase("the node [is_optional:is one that ]releases the old access", Group.GATEWAYS, Trait.CHECKS))
def releases_old_access(world: World, is_optional: str | None) -> None:
    """By a Delete Bearer Request, which later steps call `the request`. `is one that` skips the scenario if not."""
    old, port = world.role.handovers.old, world.port
    world.sessions.prerequisites.require("inbound")

    def is_release(packet: Packet) -> bool:
        message = packet.message
        is_deletion = packet.protocol is GTP_V2_C and message.type == types.DELETE_BEARER
        return is_deletion and message.teid == old.connection.teid and message.find(elements.EBI) is not None

    if found := port.await_unasked(is_release, port.rtt.full_wait):
        world.asked = found[0]
        port.let_response_arrive(GTP_V2_C)
    elif is_optional:
        raise NotTested("the node does not release the old access")
    else:
        expected = "a Delete Bearer Request for the connection on the old access"
        raise world.absence(expected)


@then(Phrase("any APCO of the answer has the IPv4 DNS servers", Group.GATEWAYS, Trait.CHECKS))
def apco_has_servers(world: World) -> None:
    """Those of `dns`. With no APCO in the answer, the scenario is not tested."""
    element = world.answer.message.find(elements.APCO)
    if element is None:
        raise NotTested("the node answers no APCO, and need not")
    if sorted(pco.contents(element.value, pco.DNS_IPV4)) != sorted(map(pack_address, world.settings.dns)):
        raise world.blame(world.answer, "an APCO with the IPv4 DNS servers", "another APCO", at=element.span)
