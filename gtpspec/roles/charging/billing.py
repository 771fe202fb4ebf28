"""Finds the tester's records among those that a gateway has stored for billing."""

import re
from collections import Counter
from collections.abc import Collection, Iterable

from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Exchange
from gtpspec.errors import NodeError
from gtpspec.protocols.gtpprime import records
from gtpspec.roles.charging.sender import RecordSender

FIRST_PAUSE, LONGEST_PAUSE = 0.01, 2.0  # seconds between two listings
_HEX = re.compile(rb"[0-9A-Fa-f]{40,}")


def counts_in(listing: bytes) -> Counter[int]:
    """The records may stand there as they are, as text or in hex. One that is shown in two ways counts once."""
    counts = Counter(records.numbers_in(listing))
    runs = _HEX.findall(re.sub(rb"[\s:]", b"", listing))
    digits = b"".join(run + b"0" * (len(run) % 2) for run in runs).decode()  # each padded to whole octets
    for start in (0, 1):  # a label before the octets may end in a hex digit
        counts |= Counter(records.numbers_in(bytes.fromhex(digits[start : len(digits) - start])))
    return counts


class Billing:
    """A gateway may write its files late, so only a record that was sent later shows that a listing is complete.

    It may also keep a file for each sender, so such a marker comes from each of the addresses.
    """

    def __init__(self, sender: RecordSender, addresses: Iterable[str] = ()) -> None:
        self.sender, self.port, self.tester = sender, sender.port, sender.tester
        self.addresses = sorted({sender.settings.local, *addresses})

    def counts(self, awaited: Collection[int] = ()) -> Counter[int]:
        """How often each test record is stored. An awaited one that is missing may be in a file that closes later."""
        counts = self._after_a_marker()
        if not all(counts[number] for number in awaited):
            self.port.lower.wait(self.port.rtt.full_wait / 2)
            counts = self._after_a_marker()
        return counts

    def _after_a_marker(self) -> Counter[int]:
        """Lists until a marker shows. Each round sends another, as a gateway may close files by size or be starting."""
        lower, seconds = self.port.lower, self.tester.settings.start_wait
        deadline, pause, problem = lower.now() + seconds, FIRST_PAUSE, ""
        markers: dict[str, list[Exchange]] = {address: [] for address in self.addresses}
        while lower.now() < deadline:
            for address, sent in markers.items():
                sent.append(self._send_marker(address))
            try:
                counts, problem = counts_in(self.tester.adapter.stored_records()), ""
            except NodeError as error:  # there may be no file yet
                counts, problem = Counter(), f" ({error})"
            if all(any(counts[number] for number in records.records_of(sent)) for sent in markers.values()):
                return counts
            lower.wait(pause)
            pause = min(2 * pause, LONGEST_PAUSE)
        raise Inconclusive(
            f"no new record was listed within {seconds:g} s{problem}; check commands.records, or raise --start-wait"
        )

    def _send_marker(self, address: str) -> Exchange:
        draft = self.sender.transfer()
        draft.local = address
        marker = self.port.send(draft)
        if not self.port.lower.wait(self.port.rtt.full_wait, lambda: marker.responses):
            self.port.probes.probe_barrier()
        return marker
