"""Packets, the exchanges that they belong to, and the log of one attempt at a scenario."""

from collections import deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import Enum, auto

from gtpspec.core.addresses import Datagram
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Decoded, Protocol

UNASKED_PER_SCENARIO = 200


class Link(Enum):
    """How a packet is tied to its exchange."""

    NONE = auto()
    EXACT = auto()  # its number or label fits, and so does its way
    LIKELY = auto()  # its number fits but its way or type does not; or it is the notice that the stimulus calls for
    GUESS = auto()  # only its type and the moment fit; a better answer to that request takes the guess back
    STRAY = auto()  # nothing calls for it, and it is laid at the latest stimulus
    TRIGGERED = auto()  # a request that the stimulus made the node send


@dataclass(eq=False, slots=True)
class Packet(Decoded):
    """A decoded message, and its place among the exchanges."""

    protocol: Protocol
    exchange: "Exchange | None" = None  # the one that it replies to
    link: Link = Link.NONE
    opens: "Exchange | None" = None  # the one that it starts or repeats
    ambiguous_with: tuple["Exchange", ...] = ()  # stimuli of other attempts that could have drawn it just as well
    triggers: tuple["Exchange", ...] = ()  # for a notice: all recent messages that call for one, newest first
    is_unexplained: bool = False  # no stimulus accounts for it
    follows_an_odd_message: bool = False  # whose faults the node may pass on or mirror

    @property
    def request(self) -> "Exchange | None":
        """The request that this is the response to."""
        exchange = self.exchange
        return exchange if exchange and self.link is not Link.STRAY and self.message.answers(exchange.message) else None


Wanted = Callable[[Packet], bool]
Carrier = Callable[[Datagram], None]  # sends a datagram in some other way than in one piece


@dataclass(eq=False)
class PacketLog:
    """All that one attempt has sent and got. Any number may be open at once."""

    label: str
    is_open: bool = True
    prompted: bool = False  # the node has been told to act
    expects_strangers: bool = False  # a node with two sides has, on the far one, an address that the user need not know
    exchanges: list["Exchange"] = field(default_factory=list)
    packets: list[Packet] = field(default_factory=list)
    unasked: deque[Packet] = field(default_factory=lambda: deque(maxlen=UNASKED_PER_SCENARIO))
    unasked_count: int = 0
    has_an_odd_message: bool = False  # after which the standard leaves open what the node's messages hold
    withheld: str = ""  # why a safe run has not sent one of its packets, probes aside
    is_pruned: bool = False
    unsettled: int = 0  # how many of its first packets have outlasted a pruning

    def frames(self) -> list[Frame]:
        return [packet.frame for packet in self.packets]


@dataclass(eq=False, slots=True)
class Exchange:
    """A message with its repeats and its replies. One that is only overheard has no log."""

    datagram: Datagram
    message: Message  # the datagram, read back
    plane: Protocol  # the one whose port it went to
    log: PacketLog | None = None
    description: str = ""
    is_probe: bool = False
    name: str = ""  # of the message that was meant, however it reads back
    changes: tuple[str, ...] = ()  # how it differs from a plain one
    labels: tuple[Hashable, ...] = ()  # what replies can name it by, besides its number
    is_patient: bool = False
    is_held: bool = False  # the node may buffer it, or wait for the tester, so the delay says nothing of the path
    is_misaddressed: bool = False
    on_reply: Callable[[Message, Message], None] | None = None
    carrier: Carrier | None = None
    read_by: Protocol | None = None
    calls_for_notice: bool = False
    is_spent: bool = False  # it has had its response, and calls for nothing else
    sent: list[Frame] = field(default_factory=list)
    replies: list[Packet] = field(default_factory=list)
    triggered: list[Packet] = field(default_factory=list)
    maybe: list[Packet] = field(default_factory=list)  # packets that went to another exchange, but could be its reply

    @property
    def frame(self) -> Frame:
        return self.sent[0]

    @property
    def started(self) -> float:
        return self.sent[0].time

    @property
    def is_open(self) -> bool:
        return self.log is not None and self.log.is_open

    @property
    def is_traffic(self) -> bool:
        return self.message.message_class is MessageClass.TRAFFIC

    @property
    def responses(self) -> list[Packet]:
        return [reply for reply in self.replies if reply.message.answers(self.message)]

    def lacks_a_reply(self) -> bool:
        return len(self.replies) < len(self.sent)

    def lacks(self, reply: Message) -> bool:
        """Whether it was sent more often than such a reply has come."""
        return sum(other.message.type == reply.type for other in self.replies) < len(self.sent)

    def response_before(self, frame: Frame) -> Packet | None:
        return next((reply for reply in self.responses if reply.frame.number < frame.number), None)

    def first(self, wanted: Wanted) -> Packet | None:
        return next(filter(wanted, self.replies), None)

    def frames(self) -> list[Frame]:
        return [*self.sent, *(reply.frame for reply in self.replies)]
