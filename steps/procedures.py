"""Steps for the procedures that a gateway may lack."""

from collections.abc import Iterator

from pytest_bdd import step, then

from gtpspec.core.exceptions import NotTested
from gtpspec.protocols.gtp import causes as gn_causes
from gtpspec.protocols.gtpv2c import causes
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Parsed, Phrase, Trait

_TAGS = {
    "Change Notification Request": ("needs=change-notification", "since=11", "interface=s5"),
    "Suspend Notification": ("needs=suspend", "since=9", "interface=s5"),
    "Resume Notification": ("needs=suspend", "since=9", "interface=s5"),
    "Create Indirect Data Forwarding Tunnel Request": ("needs=indirect-forwarding",),
    "Delete Indirect Data Forwarding Tunnel Request": ("needs=indirect-forwarding",),
    "Modify Access Bearers Request": ("needs=modify-access-bearers", "since=10"),
}


def tags_of_message(parsed: Parsed) -> Iterator[str]:
    """A node that lacks a procedure is sent its messages no more than once."""
    yield from _TAGS.get(parsed["message"] or "", ())


@then(
    Phrase(
        "the node accepts (a|an) {message}, or refuses it on grounds of policy",
        Group.GATEWAYS,
        Trait.ACTS | Trait.CHECKS,
    )
)
def accepts_or_lacks(world: World, message: str) -> None:
    """Tries an optional procedure once. The node must accept the message, or reject it with a cause of policy."""
    world.draft = world.role.compose(read.message_type(world, message), GTP_V2_C, None)
    world.exchange = world.port.send(world.draft)
    _check_accepted_or_declined(world)


@step(Phrase("the node is one that serves such a request", Group.GATEWAYS, Trait.CHECKS))
def serves_request(world: World) -> None:
    """It accepts the last one. A refusal on grounds of policy skips the scenario."""
    _check_accepted_or_declined(world)
    if not world.answer.message.accepted:
        raise NotTested(f"the node need not serve this request, and does not: {world.answer.message.summary()}")


def _check_accepted_or_declined(world: World) -> None:
    """No one cause is laid down for a procedure that a node lacks. Only those that blame the request are wrong."""
    wanted = "an acceptance, or a refusal on grounds of policy"
    answer = world.answer = world.response(wanted)
    cause = answer.message.cause
    table = causes if answer.protocol is GTP_V2_C else gn_causes
    is_declined = table.rejects(cause) and cause not in table.PROTOCOL_ERRORS | table.UNKNOWN_CONTEXT
    if not (answer.message.accepted or is_declined):
        raise world.blame(answer, f"{answer.message.name}, {wanted}", answer.message.summary())


@then(Phrase("the request is not accepted", Group.GATEWAYS, Trait.CHECKS, sends=Trait.ALLOWS_REFUSAL))
def not_accepted(world: World) -> None:
    """It may be refused or dropped."""
    world.port.expect_none(world.exchange, lambda packet: packet.message.accepted, "a refusal, or no reply")
