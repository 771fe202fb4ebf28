"""Puts the files of one capture in the order of their times."""

import filecmp
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from gtpspec.capture.records import Record, Records

LOOK_AHEAD = 16  # records among which a file's first time is looked for


class File:
    """One file of a capture, and its place among the others."""

    def __init__(self, name: str) -> None:
        self.path = name
        self.records = Records(name)
        self.first_frame = 0  # in the whole capture, once its turn has come
        self.overlaps = ""  # the name of an earlier file that ends after this one starts
        self._is_stream = name == "-" or not Path(name).is_file()
        self._rest = iter(self.records)
        head = list(islice(self._rest, 1 if self._is_stream else LOOK_AHEAD))  # a live pipe may be slow to give more
        self.start = next((time for _, time, *_ in head if not math.isnan(time)), math.inf)
        self._head = head if self._is_stream else []
        if not self._is_stream:
            self._rest.close()  # a ring may have more files than a process can hold open

    def open(self) -> Iterator[Record]:
        if self._is_stream:
            return chain(self._head, self._rest)
        is_evidence, self.records = self.records.is_evidence, Records(self.path)
        self.records.is_evidence = is_evidence
        return iter(self.records)

    def repeats(self, other: "File") -> bool:
        if self._is_stream or other._is_stream or self.start != other.start or not self.records.count:
            return False
        return filecmp.cmp(self.path, other.path, shallow=False)


def in_order(names: Sequence[str]) -> tuple[list[File], list[str]]:
    """The files, and the names of those that only repeat another. Files with no time come last, by name."""
    files: list[File] = []
    repeated = [name for place, name in enumerate(names) if name in names[:place]]
    for file in sorted(map(File, dict.fromkeys(names)), key=_place):
        if any(map(file.repeats, files)):
            repeated.append(file.path)
        else:
            files.append(file)
    return files, repeated


def _place(file: File) -> tuple[float, str]:
    return file.start, re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), file.path)  # ring9 before ring10
