"""The seam between the core and a protocol. A port is not a protocol: two may share one."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from gtpspec.config.settings import Settings
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.message import Message
from gtpspec.core.own_sessions import OwnSessions
from gtpspec.core.rules import Memory, Reads, Rule, Summing


@dataclass(eq=False, slots=True)
class Decoded:
    """A message, with the frame that it was read from."""

    frame: Frame
    message: Message


class Protocol:
    """A codec, with what the tester needs to probe a node, pair its packets and apply the sender rules."""

    name = ""
    port = 0
    family = ""  # that of its messages
    is_user_plane = False  # and no more, so a node may have it at an address of its own
    stands_alone = False  # its nodes are sent no other protocol, and it is foreign to all other nodes
    counted_as = ""  # its key in a result's packet counts; empty where its messages are not counted
    probes: Sequence[int] = ()  # types of harmless messages that a node owes a reply, the best first
    probe_tells_counter = False  # its first probe carries the tester's restart counter
    usual_port: Literal["usual", "well-known"] = "usual"  # what its requests are sent from
    rules: Sequence[Rule] = ()

    def __repr__(self) -> str:
        return self.name

    # Reading and writing.

    def claims(self, frame: Frame) -> bool:
        raise NotImplementedError

    def read(self, data: bytes, full_size: int | None = None) -> list[Message]:
        """The messages of a datagram, each with its defects. `full_size` is the datagram's where a capture cut it."""
        raise NotImplementedError

    def craft(self, message: Message, length_error: int, claimed_lengths: Mapping[int, int]) -> bytes:
        raise NotImplementedError

    def mask(self, data: bytes) -> bytes:
        """The datagram without subscribers' identities and user data. What stays keeps its offset."""
        return b""

    def take_from_stream(self, stream: bytearray) -> Iterator[bytes]:
        """Removes each whole message from what has been read off a TCP path."""
        raise NotImplementedError

    # Pairing and probing.

    def probe(self, kind: int, ids: Identities) -> Message:
        raise NotImplementedError

    def set_restart_counter(self, probe: Message, counter: int) -> None:
        """Where `probe_tells_counter`."""

    def provocations(self, ids: Identities) -> Sequence[Message]:
        """Messages that call for a packet to the sender's well-known port."""
        return ()

    def provokes(self, stimulus: Message, reply: Message | None = None) -> bool:
        """Whether a message on this protocol's port may call for that unlabelled reply, or else for any notice."""
        return False

    def notice_for(self, stimulus: Message) -> int | None:
        """The type of notice that a message on this port may call for."""
        return None

    def restart_counter(self, packet: Decoded) -> int | None:
        return None

    # Safe runs. Each is given an `exchange.Packet`. A protocol that leaves these as they are gets nothing sent.

    def invalidity(self, packet: Any, role: str) -> str:
        """Why a node of this role must not be sent it, besides its defects and the sender rules. Empty if it may."""
        return f"nothing tells what is valid in {self.name}"

    def is_own(self, packet: Any, sessions: OwnSessions) -> bool:
        """Whether a packet of the tester's touches nothing but the path, its own sessions or a new one."""
        return False

    def track_sessions(self, packet: Any, sessions: OwnSessions) -> None:
        """Note what a packet, in either direction, gives or withdraws."""

    # Advice.

    def opens_session(self, request: Message) -> bool:
        return False

    def closing(self, request: Message) -> Message | None:
        """The message that deletes what a request for a session has made, but for its TEID and number."""
        return None

    def explain_refusal(self, cause: int, settings: Settings) -> str:
        """The cause with which a valid request for a session was refused, what it means, and the remedy."""
        return f"cause {cause}."

    # Sender rules.

    def disowns(self, packet: Decoded, is_familiar: bool) -> str:
        """Empty for a packet that its rules judge. Otherwise what to count it as."""
        return ""

    def legible(self, packet: Decoded) -> Reads:
        """How far a packet can be read, and so which rules speak of it."""
        return Reads.BODY

    def see(self, packet: Any, memory: Memory) -> Any:
        """What its checks are given, for an `exchange.Packet`."""
        return packet

    def remember(self, seen: Any) -> None:
        """Keep what later checks need to know of this packet."""

    def sum_up(self, memory: Memory) -> Iterable[Summing]:
        """What only a whole capture shows."""
        return ()


class Protocols:
    """The first that claims a datagram reads it; the last takes what is left."""

    def __init__(self, *protocols: Protocol) -> None:
        self.all = protocols

    def add(self, protocol: Protocol) -> None:
        self.all = (protocol, *self.all)

    def named(self, name: str) -> Protocol:
        return next(protocol for protocol in self.all if protocol.name == name)

    def for_node(self, spoken: Iterable[str]) -> "Protocols":
        """Those that read the packets of a node which is tested in these protocols, however garbled they are."""
        alone = [protocol for protocol in map(self.named, spoken) if protocol.stands_alone]
        return Protocols(*alone or (protocol for protocol in self.all if not protocol.stands_alone))

    def coded_requirements(self) -> set[str]:
        """Those that have a sender rule."""
        return {rule.requirement for protocol in self.all for rule in protocol.rules}

    def owner(self, frame: Frame) -> Protocol:
        for protocol in self.all[:-1]:
            if protocol.claims(frame):
                return protocol
        return self.all[-1]

    def read(self, frame: Frame) -> tuple[Protocol, list[Message]]:
        protocol = self.owner(frame)
        return protocol, protocol.read(frame.data, frame.size)

    def on_port(self, port: int) -> list[Protocol]:
        return [protocol for protocol in self.all if protocol.port == port]
