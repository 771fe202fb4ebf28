"""Steps that name the message to send."""

from pytest_bdd import given, step

from gtpspec.core.draft import Draft
from gtpspec.protocols.gtp import types
from gtpspec.protocols.registry import PLANES
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.steps import validity
from gtpspec.steps import values as read
from gtpspec.steps.procedures import tags_of_message
from gtpspec.steps.vocabulary import Group, Phrase, Trait, where


@step(
    Phrase(
        "(a|an) [valid ]{message}[ for {whom}][ on {plane}]",
        Group.MESSAGES,
        where("message", "Echo Request", then=Trait.NAMES_ECHO),
        tags_of_message,
        sends=validity.of_message,
    )
)
def valid_message(world: World, message: str, whom: str | None, plane: str | None) -> None:
    """A valid message. One that needs a context gets one; a Create `for` a context repeats its IMSI and NSAPI."""
    if whom:
        whom = whom.split()[1]  # active, unknown, first and so on
    if message.startswith("secondary"):
        world.draft = world.role.request_to_open(Wish(linked=world.role.whose(whom)))
        return
    if plane and not world.sessions.gtp.plane_named(plane):
        world.speak(plane)
    kind, role, named = read.message_type(world, message), world.role, world.sessions.gtp.plane_named(plane or "")
    world.sessions.subject = None
    if world.asked and world.asked.message.response_type == kind:
        draft = role.response_to(world.asked)
    elif kind == types.SGSN_CONTEXT_ACKNOWLEDGE and whom is None and world.stimulus:
        world.asked = world.answer  # 7.6 treats that response like a request
        draft = role.acknowledgement(world.answer)
    else:
        draft = role.compose(kind, named or world.sessions.gtp.usual_plane(kind), whom)
    if named and draft.plane is not named:
        draft.crafted_by, draft.plane, draft.on_reply = draft.plane, named, None
        draft.remote = world.port.lower.node.address(draft.plane)
        draft.changes.append(f"on {plane}")
    world.draft = draft


@step(Phrase("a request for a context", Group.MESSAGES))
def request_for_context(world: World) -> None:
    """A valid Create PDP Context Request or Create Session Request, whichever the role is sent."""
    world.sessions.subject, world.draft = None, world.role.request_to_open(Wish())


@given(Phrase('the octets "{value}" on {plane}', Group.MESSAGES, sends=Trait.INVALID))
def raw_octets(world: World, value: str, plane: str) -> None:
    """A UDP payload in hex, as for another protocol or version."""
    raw, protocol = read.octets(world, value), world.sessions.gtp.plane_named(plane) or PLANES[plane]
    message = protocol.read(raw)[0]
    world.draft = Draft(message, protocol, world.settings.local, world.port.lower.node.address(protocol), raw=raw)
