"""Steps about messages of another version or interface at a PGW or SGW (TS 29.274 7.7.2, 7.7.5)."""

from pytest_bdd import given, then

from gtpspec.core.exceptions import NotTested
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait


@then(Phrase("the node sends nothing in GTPv2", Group.SIGNALLING, Trait.CHECKS))
def nothing_in_version_2(world: World) -> None:
    """After the stimulus, the node sends no GTPv2 response or notice of any type."""
    port, stimulus = world.port, world.exchange
    port.lower.require_exclusive()
    port.let_it_work(stimulus)
    of_others = [reply for exchange in port.log.exchanges if exchange is not stimulus for reply in exchange.replies]
    for packet in port.log.packets:
        is_later = not packet.frame.outbound and packet.frame.number > stimulus.frame.number
        is_reaction = is_later and packet not in of_others
        if is_reaction and isinstance(packet.message, V2Message) and not packet.message.response_type:
            raise world.blame(packet, "nothing in GTPv2", packet.message.name)


@then(Phrase("no Version Not Supported comes on GTP-U", Group.SIGNALLING, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def no_version_notice_on_user_plane(world: World) -> None:
    """One on GTP-C is allowed."""

    def is_notice(packet: Packet) -> bool:
        return packet.protocol is GTP_U and packet.message.type == types.VERSION_NOT_SUPPORTED

    world.sessions.prerequisites.require("inbound")
    world.port.expect_none(world.exchange, is_notice, "no Version Not Supported")


@given(Phrase("it comes from the MME, on its tunnel", Group.GATEWAYS, sends=Trait.INVALID))
def from_the_wrong_side(world: World) -> None:
    """A request that only a PGW sends. It is not tested where the SGW has one address and TEID for both sides."""
    draft, mme = world.draft, world.role.context().connection
    if (draft.message.teid, draft.remote) == (mme.node_teid, mme.node_address):
        raise NotTested("the node has the same F-TEID on both sides")
    draft.message.teid, draft.local, draft.remote = mme.node_teid, mme.address, mme.node_address
    draft.changes.append("from the MME")
