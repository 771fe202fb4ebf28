"""Steps about the flags of an Indication IE (TS 29.274 8.12)."""

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.message import Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.tables import CODINGS
from gtpspec.roles.world import World
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_BITS = {flag.name: (flag.octet, flag.mask) for flag in CODINGS[ie.INDICATION].flags}


def _has(message: Message, name: str) -> bool:
    return in_version_2(message).indicates(_BITS[name])


@given(Phrase("it sets the flag[s] {flags}", Group.GATEWAYS))
def sets_flags(world: World, flags: str) -> None:
    """Sets these flags in the Indication IE, and keeps the others."""
    if reason := world.sessions.template.why_not(ie.INDICATION):
        raise NotTested(reason)
    message = in_version_2(world.draft.message)
    present = filter(message.indicates, _BITS.values())
    world.draft.replace(ie.indication_ie(*present, *(_BITS[name] for name in flags.split(", "))))
    world.draft.changes.append(f"with {flags} set")


@then(Phrase("the {side} has the flag[s] {flags} (set|[clear:clear])", Group.GATEWAYS, Trait.CHECKS))
def has_flags(world: World, side: str, flags: str, clear: str | None) -> None:
    """With no Indication, every flag is clear."""
    packet = world.answer if side == "answer" else world.request
    for name in flags.split(", "):
        if _has(packet.message, name) != bool(clear):
            continue
        if clear and _has(world.exchange.message, name):
            raise NotTested(f"the profile sets {name}")
        element, (wanted, got) = packet.message.find(ie.INDICATION), ("clear", "set") if clear else ("set", "clear")
        raise world.blame(packet, f"{name} {wanted}", f"{name} {got}", at=element.span if element else None)


@step(Phrase("the node is one that passes on the flag {flags}", Group.GATEWAYS, Trait.CHECKS))
def offers_feature(world: World, flags: str) -> None:
    """An SGW that passes on the flag has that optional feature. Otherwise the scenario is not tested."""
    try:
        world.asked = world.role.forwarded(world.exchange)
    except Violation:
        if not any(reply.message.cause and not reply.message.accepted for reply in world.exchange.responses):
            raise
        raise NotTested(f"the node refuses a request with {flags}, which is of an optional feature") from None
    if not all(_has(world.asked.message, name) for name in flags.split(", ")):
        raise NotTested(f"the node does not pass on {flags}, so it lacks that optional feature")
