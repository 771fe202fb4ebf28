"""Identifiers that no two live contexts share, so that any scenario runs alone or in any order."""

import itertools
import os
import random
import time
from collections.abc import Sequence
from copy import copy
from pathlib import Path
from typing import NamedTuple

from gtpspec.config.settings import PASSWORD_VARIABLE, Settings
from gtpspec.config.subscribers import Subscriber, read_subscribers
from gtpspec.core.exceptions import NotTested
from gtpspec.core.imsis import NETWORK_DIGITS, ImsiPool, ImsiRanges
from gtpspec.core.reasons import Code
from gtpspec.errors import UsageError

TOKEN_MARK = b"gtpspec:"
TOKEN_SIZE = len(TOKEN_MARK) + 8
# Odd, so that all 65536 numbers come before one repeats; large, so that an off-by-one matches no other request.
_SEQ_STEP = 0x3D09
_COUNT_STEP = 67  # more than there can be workers, and prime, so that each one's addresses go round the whole pool
_FULL_IMSI = 15
_STARTED = int(time.time())
STEADY_START = 1_704_067_200  # the start of 2024. To a node, a later time would be a restart of the tester


class Share(NamedTuple):
    """A worker's part of the identifiers."""

    worker: int
    workers: int


class Identities:
    """Hands out IMSIs, TEIDs, sequence numbers and the tokens of pings."""

    def __init__(
        self,
        settings: Settings | str,
        share: Share | None = None,
        subscribers: Sequence[Subscriber] | None = None,
    ) -> None:
        """With no share, all the IMSIs: a controller sends none while its workers run."""
        if isinstance(settings, str):  # the lowest IMSI, and nothing else set
            settings = Settings(imsi=settings)
        if subscribers is None:
            subscribers = read_subscribers(Path(settings.subscribers)) if settings.subscribers else []
        self.subscribers = {subscriber.imsi: subscriber for subscriber in subscribers}
        self._user, self._password = settings.user, settings.password or os.environ.get(PASSWORD_VARIABLE, "")
        listed = [*self.subscribers] or settings.imsis
        self._is_provisioned = bool(listed)
        self._origin = "--subscribers" if self.subscribers else "--imsis" if listed else "--imsi"
        self._imsis = ImsiRanges(listed) if listed else ImsiRanges.upwards_of(settings.imsi)
        places = range(len(self._imsis))
        self._probe_imsi = ""
        if settings.speaks_gtpv0:  # its probe is a Delete, which must never hit a context
            self._probe_imsi, places = self._imsis[places[-1]], places[:-1]
            if not places:
                raise UsageError(f"{self._origin} leaves one IMSI, and GTPv0 needs a second for its probes")
        self.pool = ImsiPool(self._imsis, places[share.worker :: share.workers] if share else places, self._origin)
        self._is_for_probes, self._is_worker = False, share is not None
        self._node_knows_mobiles = settings.role_spec.knows_mobiles
        self.started = STEADY_START if settings.safe else _STARTED  # where a time stands for a restart counter
        self._random = random.Random()
        self._seqs = itertools.count(self._random.randrange(0x10000), _SEQ_STEP)
        self._labels = itertools.count(self._random.randrange(0x10000), _SEQ_STEP)
        self._counts = itertools.count(share.worker + 1 + _COUNT_STEP, _COUNT_STEP) if share else itertools.count(1)

    def leave_counts_to_workers(self) -> None:
        self._counts = itertools.count(_COUNT_STEP, _COUNT_STEP)

    def for_probes(self) -> "Identities":
        """The same numbers, but always the one IMSI that no context gets."""
        view = copy(self)
        view._is_for_probes = True
        return view

    def imsi(self) -> str:
        """One that no context has. It is the running attempt's until that ends."""
        return self._probe_imsi if self._is_for_probes and self._probe_imsi else self.pool.take()

    def other_imsi(self) -> str:
        """One that means nothing to the node. Some know a subscriber for as long as it stays attached."""
        if self._is_provisioned and self._node_knows_mobiles:
            raise NotTested(
                f"needs an IMSI that the node cannot know, and only those of {self._origin} are sent",
                Code.NEEDS_SETTING,
            )
        return self.imsi()

    def short_imsi(self) -> str:
        imsi = self.imsi()
        if not self._is_provisioned:
            return imsi[:NETWORK_DIGITS] + imsi[NETWORK_DIGITS + 1 :]
        if len(imsi) == _FULL_IMSI:
            raise NotTested(
                f"needs an IMSI of fewer than 15 digits, and only those of {self._origin} are sent", Code.NEEDS_SETTING
            )
        return imsi

    def imsi_like(self, imsi: str, digit: int) -> str:
        """A free one that differs in this digit alone, counted from 1."""
        if not NETWORK_DIGITS < digit <= len(imsi):
            raise NotTested(f"an IMSI of {len(imsi)} digits cannot differ in digit {digit} within its network")
        for other in (imsi[: digit - 1] + value + imsi[digit:] for value in "8421356790"):
            if self.pool.is_free(other) and (other in self._imsis or not self._is_provisioned):
                self.admit(other)
                self.pool.hold(other)
                return other
        raise NotTested(
            f"needs two IMSIs that differ in digit {digit} alone, and {self._origin} has none", Code.NEEDS_SETTING
        )

    def admit(self, imsi: str) -> None:
        """For an IMSI that a scenario spells out."""
        if not self._is_provisioned:
            return
        if imsi not in self._imsis:
            raise NotTested(
                f"needs an IMSI of its own making, and only those of {self._origin} are sent", Code.NEEDS_SETTING
            )
        if self._is_worker or imsi == self._probe_imsi:
            raise NotTested(f"names IMSI {imsi}, which is set aside for GTPv0 probes or another worker")
        self.pool.hold(imsi)

    def is_own(self, imsi: str) -> bool:
        return imsi in self._imsis

    def subscriber(self, imsi: str) -> Subscriber:
        listed = self.subscribers.get(imsi) or Subscriber(imsi)
        return listed._replace(user=listed.user or self._user, password=listed.password or self._password)

    def passwords(self) -> set[str]:
        """And the subscribers' keys, which a node's log may show in either case."""
        listed = self.subscribers.values()
        keys = {form for one in listed for key in (one.k, one.opc, one.op) for form in (key, key.upper())}
        return {self._password, *(one.password for one in listed), *keys} - {""}

    def seq(self) -> int:
        """Never the same octet twice: that would hide a byte-order fault."""
        seq = next(self._seqs) % 0x10000
        return seq if seq >> 8 != seq & 0xFF else self.seq()

    def teid(self, bits: int = 32) -> int:
        """Differs in every octet, and lies far above the low numbers that nodes count up from."""
        if bits == 32:
            octets = self._random.randbytes(4)
            is_fit = len(set(octets)) == 4 and min(octets) > 0x10 and max(octets) < 0xFF
            return int.from_bytes(octets) if is_fit else self.teid()
        label = next(self._labels) % 0x10000
        return label if label > 0x1100 and label >> 8 != label & 0xFF else self.teid(bits)

    def token(self) -> bytes:
        return TOKEN_MARK + self._random.randbytes(TOKEN_SIZE - len(TOKEN_MARK))

    def count(self) -> int:
        """A number that no other worker gets."""
        return next(self._counts)
