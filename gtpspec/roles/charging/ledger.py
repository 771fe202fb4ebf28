"""What a sender of records has to remember for a whole run."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from gtpspec.core.message import Message
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import as_prime
from gtpspec.tester.lower_tester import LowerTester

NUMBERS_A_SECOND = 100


@dataclass
class Ledger:
    """The sequence numbers of its packets, and which of those the gateway may be holding back."""

    last_number: int = 0  # before it is cut to 16 bits
    held: set[int] = field(default_factory=set)
    probes_tried: int = 0  # besides the usual one, while the node has answered none

    def next_number(self, now: float) -> int:
        """They rise with the clock, so a gateway does not take a new run's packets for repeats of the last one's."""
        self.last_number = max(self.last_number + 1, int(now * NUMBERS_A_SECOND))
        return self.last_number % 0x10000

    def seconds_ahead(self, now: float) -> float:
        """How far a burst has taken the numbers beyond the clock."""
        return max(0, (self.last_number + 1) / NUMBERS_A_SECOND - now)

    def note_sent(self, request: Message) -> None:
        if is_possibly_duplicated(request):
            self.held.add(request.seq)

    def note_reply(self, request: Message, response: Message) -> None:
        command = as_prime(request).command
        if response.accepted and command in (tables.RELEASE, tables.CANCEL):
            self.held -= set(as_prime(request).numbers(tables.IE_OF_COMMAND[command]))


def is_possibly_duplicated(request: Message) -> bool:
    """With records in it, and so no test packet."""
    message = as_prime(request)
    return message.command == tables.SEND_POSSIBLY_DUPLICATED and bool(message.records)


# A ledger holds only numbers: one that led back to its key, if only by the clock, would keep the whole run in memory.
_LEDGERS: WeakKeyDictionary[LowerTester, Ledger] = WeakKeyDictionary()


def ledger_of(lower: LowerTester) -> Ledger:
    return _LEDGERS.setdefault(lower, Ledger())
