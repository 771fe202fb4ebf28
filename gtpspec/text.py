"""Helpers for text that people read or type."""

import difflib
import sys
import unicodedata
from collections.abc import Iterable

_INVISIBLE = {"Cc", "Cf", "Cs", "Cn", "Zl", "Zp"}


def printable(text: object) -> str:
    """Spell out control characters, so that foreign text cannot steer a terminal or break XML."""
    text = str(text)
    if text.isprintable():
        return text
    invisible = [char for char in set(text) if unicodedata.category(char) in _INVISIBLE]
    return text.translate({ord(char): ascii(char)[1:-1] for char in invisible})


def nearest(word: str, choices: Iterable[str]) -> str:
    """A hint that names the valid choice closest to a mistyped one."""
    spellings = {choice.lower(): choice for choice in choices}
    match = difflib.get_close_matches(word.lower(), spellings, n=1, cutoff=0)
    return f"the nearest valid name is '{spellings[match[0]]}'" if match else "there is none to choose from"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def number_ranges(numbers: Iterable[int]) -> str:
    """[1, 2, 3, 7] as '1-3, 7'."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def warn(text: str) -> None:
    print(f"gtpspec: warning: {printable(text)}", file=sys.stderr)
