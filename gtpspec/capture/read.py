"""One or more files as one stream of UDP datagrams and messages over TCP, numbered through."""

import math
from collections.abc import Collection, Iterator

from gtpspec.capture.datagrams import Datagrams
from gtpspec.capture.files import File, in_order
from gtpspec.capture.records import Record
from gtpspec.capture.unread import FRAGMENT, STREAM
from gtpspec.core.frame import Frame
from gtpspec.errors import UsageError
from gtpspec.protocols.ports import CONTROL, USER, V0
from gtpspec.text import counted

DISORDER_SECONDS = 1.0  # by which the queues of one capture may overtake each other


class Capture:
    """Iterates once over the UDP datagrams of its files; '-' is standard input. What goes to `ports` is no tunnel."""

    def __init__(self, *names: str, ports: Collection[int] = (CONTROL, USER, V0)) -> None:
        self.name = "standard input" if names[0] == "-" else names[0]
        self.files: list[File] = []
        self.repeated: list[str] = []
        self.datagrams = Datagrams(ports)
        self.begun: list[File] = []
        self._latest = (-math.inf, "")  # the time at which a file has ended, and its name
        self._names = names

    @property
    def count(self) -> int:
        """The frames so far."""
        return self.begun[-1].first_frame - 1 + self.begun[-1].records.count if self.begun else 0

    def unread(self) -> dict[str, int]:
        counts = self.datagrams.unread.copy()
        counts[FRAGMENT] = self.datagrams.fragments.incomplete
        counts[STREAM] += self.datagrams.streams.unfinished
        return {reason: count for reason, count in counts.most_common() if count}

    def fraction_read(self) -> float | None:
        fraction = self.begun[-1].records.fraction_read()
        return None if fraction is None else (len(self.begun) - 1 + fraction) / len(self.files)

    def __iter__(self) -> Iterator[Frame]:
        for _, frames in self.by_file():
            yield from frames

    def by_file(self) -> Iterator[tuple[File, Iterator[Frame]]]:
        self.files, self.repeated = in_order(self._names)
        first, others = self.files[0].records, len(self.files) - 1
        self.name = f"{first.name} with {counted(others, 'further file')}" if others else first.name
        if first.is_empty and not others:
            raise UsageError(f"{first.name}: the file is empty")
        for file in self.files:
            records, file.first_frame = file.open(), self.count + 1
            self.begun.append(file)
            if file.start < self._latest[0] - DISORDER_SECONDS:
                file.overlaps = self._latest[1]
            self.datagrams.opens_tunnels = not file.records.is_evidence  # a run may use any port
            yield file, self._frames(file, records)

    def _frames(self, file: File, records: Iterator[Record]) -> Iterator[Frame]:
        take, before, time = self.datagrams.take, file.first_frame - 1, -math.inf
        for number, time, interface, data, wire, comment in records:
            for frame in take(before + number, time, interface, data, wire):
                frame.comment = comment
                yield frame
        if time > self._latest[0]:
            self._latest = (time, file.records.name)
