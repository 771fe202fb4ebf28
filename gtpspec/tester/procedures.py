"""The seam between the runner and a role."""

from collections.abc import Sequence
from typing import Self

from gtpspec.config.settings import Settings
from gtpspec.config.variations import Group
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.protocols.shared.sessions import Context
from gtpspec.tester.port import PendingCheck, TestPort
from gtpspec.tester.prerequisites import Prerequisites
from gtpspec.tester.tester import Tester


class Procedures:
    """How the tester deals with one kind of node, during one attempt. As it is, it suits a node without sessions."""

    signals_in_one_protocol = False  # whatever else a step may send it

    def __init__(self, port: TestPort, prerequisites: Prerequisites) -> None:
        self.port, self.prerequisites = port, prerequisites

    @classmethod
    def speaking(cls, protocol: str, tester: Tester, scope: Scope, port: TestPort, used: set[str]) -> Self:
        """`used` gathers the prerequisites that the attempt depends on."""
        return cls(port, Prerequisites(tester, "", scope.proves, used))

    # Before the first packet.

    @classmethod
    def check_settings(cls, settings: Settings) -> None:
        """Raise UsageError for those that its requests cannot be made with."""

    @classmethod
    def stray_ports(cls) -> set[int]:
        """Ports of protocols that the run does not speak, where only a node that breaks a rule sends."""
        return set()

    # Discovery, in this order. The prerequisites are proven in between.

    def find_reply_port(self) -> None:
        """For a node whose sessions depend on the tester's replies: learn where it listens for them."""

    def wait_until_serving(self) -> bool:
        """A node that has just started may answer probes before it can open sessions. False if it still cannot."""
        return True

    def variations(self) -> list[Group]:
        """The known other forms of the request for a session."""
        return []

    def takes_a_session(self) -> bool | None:
        """Ask for one, and wait briefly. None where the refusal shows that no other form should be tried."""
        return None

    def probe_user_plane(self) -> None:
        """Once signalling has told its address, and a tunnel can be had to probe it with."""

    def choose_probe(self) -> None:
        """Take a better one, now that more requests have proven harmless."""

    def check_inbound_path(self) -> None:
        """Note it in the node's facts if NAT keeps packets that it sends of itself from the tester."""

    def discover(self, capability: str) -> bool | None:
        """Ask the node whether it has an optional feature; None if there is no way to ask."""
        return None

    # A peer's duties.

    def on_request(self, request: Packet) -> None:
        """Answer one that the node has sent of itself."""

    def introduction(self, plane: Protocol) -> Draft | None:
        """The request that makes the tester known on this plane, while it is not."""
        return None

    def ping_as_probe(self, plane: Protocol) -> Draft | None:
        """For a user plane that answers nothing else."""
        return None

    def contexts(self) -> list[Context]:
        """All that this attempt has made."""
        return []

    def clean_up(self) -> None:
        """Delete every context made."""

    def clean_up_without_waiting(self) -> bool:
        """False where that cannot be done."""
        return False

    def take_leave(self) -> None:
        """End what the whole run shares with the node."""

    # What the runner asks between attempts.

    @classmethod
    def may_draw_notice(cls, message: Message) -> bool:
        """Whether this kind of node may send a notice for it that the protocol does not foresee."""
        return False

    @classmethod
    def control_for(cls, pending_checks: Sequence[PendingCheck], is_pass: bool) -> str:
        """The prerequisite that must still work for an outcome with these checks to stand, if there is one."""
        return ""

    @classmethod
    def advise(cls, tester: Tester, frames: list[Frame]) -> list[str]:
        """What to change, where these frames of a "create" or a "delivery" have come to nothing."""
        return []
