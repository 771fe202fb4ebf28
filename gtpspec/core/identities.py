"""Identifiers that no two scenarios share, so that any scenario runs alone or in any order."""

import random

from gtpspec.config.subscribers import Subscriber

TOKEN_MARK = b"gtpspec:"
TOKEN_SIZE = len(TOKEN_MARK) + 8
# Odd, so that all 65536 numbers come before one repeats; large, so that an off-by-one matches no other request.
_SEQ_STEP = 0x3D09
_IMSI_RANGE = 100_000


class Identities:
    def __init__(self, first_imsi: str, share: int = 0, shares: int = 1) -> None:
        self._random = random.Random()
        self._first_imsi, self._share, self._shares = first_imsi, share, shares
        self._imsis = self._random.randrange(_IMSI_RANGE)
        self._seq = self._random.randrange(0x10000)
        self._labels = self._random.randrange(0x10000)
        self._count = 0

    def imsi(self) -> str:
        self._imsis += 1
        offset = self._imsis % (_IMSI_RANGE // self._shares) * self._shares + self._share
        return str(int(self._first_imsi) + offset).zfill(len(self._first_imsi))[-len(self._first_imsi) :]

    def subscriber(self, imsi: str) -> Subscriber:
        return Subscriber(imsi)

    def seq(self) -> int:
        """Never the same octet twice: that would hide a byte-order fault."""
        self._seq = (self._seq + _SEQ_STEP) % 0x10000
        return self._seq if self._seq >> 8 != self._seq & 0xFF else self.seq()

    def teid(self, bits: int = 32) -> int:
        """Differs in every octet, and lies far above the low numbers that nodes count up from."""
        if bits == 32:
            return int.from_bytes(bytes(self._random.sample(range(0x11, 0xFF), 4)))
        self._labels = (self._labels + _SEQ_STEP) % 0x10000
        return self._labels if self._labels > 0x1100 and self._labels >> 8 != self._labels & 0xFF else self.teid(bits)

    def token(self) -> bytes:
        return TOKEN_MARK + self._random.randbytes(TOKEN_SIZE - len(TOKEN_MARK))

    def count(self) -> int:
        """A number that no other worker gets."""
        self._count += 1
        return self._count * self._shares + self._share
