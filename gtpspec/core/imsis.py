"""Which IMSIs a run may send, and which of them are free."""

import random
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import accumulate, chain

from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.reasons import Code
from gtpspec.text import counted

NETWORK_DIGITS = 6  # an MCC and the longer kind of MNC
_MADE_UP = 100_000


class ImsiRanges:
    """IMSIs and FIRST-LAST ranges as one sequence, which is never spelled out."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._ranges: list[tuple[int, int, int]] = []  # the number of digits, the first and the last
        ends = (entry.split("-") for entry in entries)
        for digits, first, last in sorted((len(pair[0]), int(pair[0]), int(pair[-1])) for pair in ends):
            if self._ranges and self._ranges[-1][0] == digits and first <= self._ranges[-1][2] + 1:
                _, first, earlier_last = self._ranges.pop()
                last = max(last, earlier_last)
            self._ranges.append((digits, first, last))
        self._starts = [0, *accumulate(last - first + 1 for _, first, last in self._ranges)]

    @classmethod
    def upwards_of(cls, imsi: str) -> "ImsiRanges":
        """Made-up ones, which stop where the network's numbers do."""
        last = min(int(imsi) + _MADE_UP - 1, int(imsi[:NETWORK_DIGITS].ljust(len(imsi), "9")))
        return cls([f"{imsi}-{last:0{len(imsi)}}"])

    def __len__(self) -> int:
        return self._starts[-1]

    def __getitem__(self, index: int) -> str:
        place = bisect_right(self._starts, index) - 1
        digits, first, _ = self._ranges[place]
        return f"{first + index - self._starts[place]:0{digits}}"

    def __contains__(self, imsi: str) -> bool:
        is_number = imsi.isascii() and imsi.isdigit()
        return is_number and any(len(imsi) == n and first <= int(imsi) <= last for n, first, last in self._ranges)


@dataclass
class Loan:
    """What one attempt has got from the pool."""

    imsis: dict[str, None] | None = None  # None once the attempt has ended
    shortage: NotTested | Inconclusive | None = None  # what it ran into
    is_crowded: bool = False  # it has wanted an IMSI that another attempt had


class ImsiPool:
    """Lends each IMSI to one attempt at a time: unused ones first, then the one that has rested longest."""

    def __init__(self, imsis: ImsiRanges, places: range, origin: str) -> None:
        self._imsis, self._places, self._origin = imsis, places, origin
        start = random.randrange(len(places) or 1)  # away from what the last run has left in the node
        self._unused = (imsis[place] for place in chain(places[start:], places[:start]))
        self._resting: dict[str, None] = {}  # in the order of their release
        self._lent: set[str] = set()  # to any attempt
        self.left_over: Collection[str] = ()
        self.loan = Loan()  # of the attempt that is running, or that ran last

    def __len__(self) -> int:
        return len(self._places)

    @property
    def shortage(self) -> NotTested | Inconclusive | None:
        return self.loan.shortage

    @contextmanager
    def lending(self, left_over: Collection[str]) -> Iterator[None]:
        """For one attempt. `left_over` are the IMSIs of contexts that earlier ones could not delete."""
        lent: dict[str, None] = {}
        self.loan, self.left_over = (loan := Loan(lent)), left_over
        try:
            yield
        finally:
            for imsi in [*lent, *(imsi for imsi in left_over if imsi in self._resting)]:
                self._rest(imsi)
            self._lent.difference_update(lent)
            loan.imsis = None

    def take(self) -> str:
        imsi = next(filter(self.is_free, chain(self._never_used(), self._resting)), None)
        if imsi is None:
            raise self._short_of(len(self.loan.imsis or ()) + 1)
        self.hold(imsi)
        return imsi

    def hold(self, imsi: str) -> None:
        if self.loan.imsis is None:
            self._rest(imsi)
        else:
            self.loan.imsis[imsi] = None
            self._lent.add(imsi)

    def give_back(self, imsi: str) -> None:
        """Before the attempt ends, so that it can be lent again."""
        if self.loan.imsis and imsi in self.loan.imsis:
            del self.loan.imsis[imsi]
            self._lent.discard(imsi)
            self._rest(imsi)

    def need(self, count: int) -> None:
        """Stop before the first of many contexts is made, if the last one could not be."""
        wanted = len(self.loan.imsis or ()) + count
        if wanted > len(self._places):
            raise self._short_of(wanted)

    def _never_used(self) -> Iterator[str]:
        for imsi in self._unused:
            if imsi in self.left_over:
                self._rest(imsi)
            if imsi not in self._resting:
                yield imsi

    def is_free(self, imsi: str) -> bool:
        self.loan.is_crowded |= imsi in self._lent and imsi not in (self.loan.imsis or ())
        return imsi not in self.left_over and imsi not in self._lent

    def _rest(self, imsi: str) -> None:
        self._resting.pop(imsi, None)
        self._resting[imsi] = None

    def _short_of(self, wanted: int) -> NotTested | Inconclusive:
        if wanted > len(self._places):
            self.loan.shortage = NotTested(
                f"needs more than the {counted(len(self._places), 'IMSI')} that {self._origin} leaves for contexts",
                Code.NEEDS_SETTING,
            )
        else:
            reason = "too few IMSIs are free: the node has not confirmed the deletion of contexts that hold the others"
            self.loan.shortage = Inconclusive(reason, absent=True)
        return self.loan.shortage
