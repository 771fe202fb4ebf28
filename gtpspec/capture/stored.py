"""The octets of a capture as they are stored, hashed on their way in, since a pipe can be read only once."""

import hashlib
import io
import os
import sys
from pathlib import Path
from typing import Any, cast

from gtpspec.errors import UsageError


class Stored(io.RawIOBase):
    """A file, or standard input for "-", that hashes what is read from it."""

    def __init__(self, name: str) -> None:
        self._hash, self.taken = hashlib.sha256(), 0
        self._own: io.BufferedReader | None = None
        if name == "-" and sys.stdin is None:
            raise UsageError("standard input is closed")
        try:
            self._own = None if name == "-" else Path(name).open("rb")  # noqa: SIM115
            self._size = os.fstat(self._own.fileno()).st_size if self._own else 0
        except (OSError, ValueError) as error:
            raise UsageError(f"{name}: {getattr(error, 'strerror', error)}") from None
        self._file = self._own or cast(io.BufferedReader, sys.stdin.buffer)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        size = self._file.readinto1(buffer)
        self._hash.update(buffer[:size])
        self.taken += size
        return size

    def close(self) -> None:
        if self._own:
            self._own.close()
        super().close()

    def fraction_read(self) -> float | None:
        return min(self.taken / self._size, 1.0) if self._size else None

    def sha256(self) -> str:
        """Of the whole file, even where damage has stopped its reader. Empty if the rest cannot be read."""
        try:
            while self.read(1 << 18):
                pass
        except OSError:
            return ""
        return self._hash.hexdigest()
