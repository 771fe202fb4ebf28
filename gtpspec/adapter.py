"""The adapter API: how the suite starts a node and makes it act. Third parties subclass `Adapter`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from gtpspec.config.roles import ROLES
from gtpspec.config.settings import Settings


@dataclass(frozen=True)
class Tunnel:
    """A tunnel to configure on a user plane or a base station."""

    version: int
    node_teid: int  # on packets to the node; a Flow Label in version 0
    peer_teid: int  # on packets from the node
    peer: str  # the tester's address
    ue: str  # the mobile's address
    tid: str  # version 0 only: the 8 octets in hex
    apn: int = 0  # 1 asks for a second network, whose addresses may overlap the first's
    qfi: int | None = None  # that of a gNB's one QoS flow
    node: str = field(default="", compare=False)  # the node's address; `open_tunnel` may change it


@dataclass(frozen=True)
class NodeFile:
    """A configuration or a log, to go with a finding to the node's maintainer."""

    name: str
    text: str
    since: float = 0.0  # Unix time; of several with one name, a finding gets the latest that is older than it


class Adapter:
    """On its own, a node that is already running and that the suite only sends packets to."""

    roles: tuple[str, ...] = tuple(ROLES)  # the first is the default
    owns_node = False  # True when `start` launches the node, which may then take `start-wait` to answer
    can_restart = False
    is_transient = False  # True for a program that is started anew for each context, so that this is no crash
    restarts_quickly = False  # True where a restart is the faster way to keep to `request-limit`
    triggers: frozenset[str] = frozenset()
    driver = ""  # a built-in mobile, "gb" or "s1ap", which supplies further triggers
    honoured_facts: frozenset[str] = frozenset()  # those of a trigger that reach the node just as they were given
    networks = 0  # for how many networks `open_tunnel` can make tunnels

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def start(self) -> Mapping[str, Any]:
        """Start the node. Return what you know of it, as profile keys; the user's own settings win."""
        return {}

    def stop(self) -> None:
        """Stop what `start` started. It is also called when `start` has failed."""

    def restart(self) -> None:
        """Restart the node, whether it runs or has died."""
        raise NotImplementedError

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        """Make the node act. Do not wait for the procedure to end: the suite has to answer it."""
        raise NotImplementedError

    def trigger_failure(self) -> str | None:
        """Why the latest trigger has come to nothing, through no fault in the node's GTP, and what the user can do."""
        return None

    def stored_records(self) -> bytes:
        """With the trigger "records": all that a CGF has passed to billing, as it is, in hex or decoded."""
        raise NotImplementedError

    def reset(self) -> bool:
        """Called after a scenario that used a trigger. Return True if the node was started anew."""
        return False

    def open_tunnel(self, tunnel: Tunnel) -> Tunnel | str | None:
        """Configure a tunnel. Return the node's address for it, if that is not `host`.

        Where the node chooses `node_teid`, `ue` or `qfi` itself, as a base station does, return the tunnel as made.
        """
        raise NotImplementedError

    def close_tunnel(self, tunnel: Tunnel) -> None:
        raise NotImplementedError

    def trouble(self) -> str | None:
        """Why the node is known to be down, such as its process having ended."""
        return None

    def node_files(self) -> Sequence[NodeFile]:
        """Called before `stop`. The run keeps the end of each, with passwords blanked."""
        return ()
