"""A node that sends random octets breaks other rules in every run. Baselines and diffs take that as one failure."""

from collections import Counter
from collections.abc import Iterable

from gtpspec.core.exchange import Packet
from gtpspec.core.monitor import Example
from gtpspec.core.results.former_names import SEPARATOR
from gtpspec.core.results.model import Finding

SIGNATURE = "random octets"
# A mistake in the code garbles messages in one or two ways. More ways than this are chance.
MOST_WAYS = 3
_BAD_HEADER = ("short", "length", "version")
_BAD_BODY = ("unknown-tv", "overrun")


class GarbageWatch:
    """Finds out which of the node's messages are random."""

    def __init__(self) -> None:
        self._ways: set[object] = set()
        self._balance: Counter[str] = Counter()  # by name: those that cannot be read, less those that can
        self._unreadable: set[int] = set()  # frame numbers

    def see(self, packet: Packet) -> None:
        message = packet.message
        if not message.defects:
            self._balance[message.name] -= 1
            return
        has_bad_header = any(defect.kind in _BAD_HEADER for defect in message.defects)
        in_body = [defect.text for defect in message.defects if defect.kind in _BAD_BODY]
        self._balance[message.name] += 1 if has_bad_header or in_body else -1
        if has_bad_header or in_body:
            self._unreadable.add(packet.frame.number)
        if not has_bad_header:
            self._ways.update(in_body[:1])
        elif str(message.type) in message.name:  # no such type is defined
            self._ways.add(message.type)

    def steady(self, finding: Finding, examples: Iterable[Example]) -> None:
        """Take out of a finding's signatures what would be different in the next run."""
        if len(self._ways) <= MOST_WAYS:
            return
        names = {name for name, balance in self._balance.items() if balance > 0}
        by_chance = {f"{e.name}{SEPARATOR}{e.breach.got}" for e in examples if e.frame.number in self._unreadable}
        is_marked = any(mark[0] in self._unreadable for mark in finding.marks)
        signatures = set()
        for signature in finding.signatures:
            first, _, got = signature.partition(SEPARATOR)
            if finding.scenario and (is_marked or any(name in got for name in names)):
                signatures.add(f"{first}{SEPARATOR}{SIGNATURE}")
            else:
                signatures.add(SIGNATURE if first in names or signature in by_chance else signature)
        finding.signatures = sorted(signatures)


def is_among(findings: list[Finding]) -> bool:
    return any(SIGNATURE in finding.signatures for finding in findings)
