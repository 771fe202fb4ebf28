"""Standard output and error that never raise, so that a full disk or a closed pipe cannot stop a command halfway."""

import errno
import io
import os
import sys
from typing import Any


class Output(io.FileIO):
    """Keeps its first error, and drops all that follows it."""

    def __init__(self, descriptor: int) -> None:
        super().__init__(descriptor, "w", closefd=False)
        self.error: OSError | None = None
        self._is_terminal = self.isatty()

    def write(self, data: Any) -> int:
        try:
            if not self.error:
                return super().write(data)
        except OSError as error:
            if not (self._is_terminal and error.errno == errno.EIO):  # a closed terminal changes no exit status
                self.error = error
        return len(data)


def guard(name: str) -> Output | None:
    """Replaces sys.stdout or sys.stderr, unless a caller has put in a stream of its own."""
    stream = getattr(sys, name)
    if stream is not getattr(sys, f"__{name}__"):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
        return None
    # A stream that was closed at the start gets a descriptor on which every write fails.
    output = Output(stream.fileno() if stream else os.open(os.devnull, os.O_RDONLY))
    is_prompt = stream is None or stream.line_buffering or stream.write_through
    encoding = stream.encoding if stream else "utf-8"
    if stream:
        stream.flush()
    setattr(sys, name, io.TextIOWrapper(io.BufferedWriter(output), encoding, "backslashreplace", None, is_prompt))
    return output
