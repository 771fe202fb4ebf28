"""Steps that name the message to send."""

from gtpspec.codec import types
from gtpspec.codec.decode import read as read_message
from gtpspec.codec.transport import CONTROL, PLANE_NAMES, USER, V0
from gtpspec.craft.draft import Draft
from gtpspec.engine.stops import StepError
from gtpspec.engine.world import World
from gtpspec.roles.ggsn import GgsnWorld
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Trait, phrase, where

_PLANES = {name: plane for plane, name in PLANE_NAMES.items()}


def message_type(name: str, version: int) -> int:
    if name not in types.BY_NAME[version]:
        raise StepError(f"GTPv{version} has no {name}")
    return types.BY_NAME[version][name]


@phrase(
    "(a|an) [valid ]{message}[ for {whom}][ on {plane}]",
    Group.MESSAGES,
    where("message", "Echo Request", then=Trait.NAMES_ECHO),
)
def valid_message(world: World, message: str, whom: str | None, plane: str | None) -> None:
    """A valid message. One that needs a context gets one; a Create `for` a context repeats its IMSI and NSAPI."""
    whom = whom and whom.split()[1]
    if message.startswith("secondary"):
        ggsn = read.as_role(world, GgsnWorld)
        world.draft = ggsn.create_secondary(ggsn.whose(whom))
        return
    if plane == "GTPv0":
        world.version = 0
    kind = message_type(message, world.version)
    usual = V0 if world.version == 0 else CONTROL if kind in types.ON_PLANE[CONTROL] else USER
    world.draft = world.compose(kind, _PLANES[plane] if plane else usual, whom)
    if plane and world.draft.plane != _PLANES[plane]:
        world.draft.plane, world.draft.on_reply = _PLANES[plane], None
        world.draft.changes.append(f"on {plane}")


@phrase('the octets "{value}" on {plane}', Group.MESSAGES)
def raw_octets(world: World, value: str, plane: str) -> None:
    """A datagram spelled out, for other protocols and versions."""
    raw = read.octets(world, value)
    world.draft = Draft(read_message(raw), _PLANES[plane], world.settings.local, world.settings.host, raw=raw)
