"""How the tester deals with each kind of node."""

from gtpspec.engine.world import World
from gtpspec.roles.ggsn import GgsnWorld
from gtpspec.roles.relay import RelayWorld
from gtpspec.roles.sgsn import SgsnWorld
from gtpspec.roles.upf import UpfWorld
from gtpspec.roles.user_plane import UserPlaneWorld

WORLDS: dict[str, type[World]] = {
    "ggsn": GgsnWorld,
    "sgsn": SgsnWorld,
    "relay": RelayWorld,
    "user-plane": UserPlaneWorld,
    "upf": UpfWorld,
}
