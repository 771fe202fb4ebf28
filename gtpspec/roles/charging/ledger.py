"""What a sender of records has to remember for a whole run."""

from weakref import WeakKeyDictionary

from gtpspec.core.message import Message
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import as_prime
from gtpspec.tester.lower_tester import LowerTester

NUMBERS_A_SECOND = 100


class Ledger:
    """The sequence numbers of its packets, and which of those the gateway may be holding back."""

    def __init__(self, lower: LowerTester) -> None:
        self._now = lower.now
        self._last = 0
        self.held: set[int] = set()
        self.probes_tried = 0  # besides the usual one, while the node has answered none

    def next_number(self) -> int:
        """They rise with the clock, so a gateway does not take a new run's packets for repeats of the last one's."""
        self._last = max(self._last + 1, int(self._now() * NUMBERS_A_SECOND))
        return self._last % 0x10000

    def seconds_ahead(self) -> float:
        """How far a burst has taken the numbers beyond the clock."""
        return max(0, (self._last + 1) / NUMBERS_A_SECOND - self._now())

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


_LEDGERS: WeakKeyDictionary[LowerTester, Ledger] = WeakKeyDictionary()


def ledger_of(lower: LowerTester) -> Ledger:
    return _LEDGERS.setdefault(lower, Ledger(lower))
