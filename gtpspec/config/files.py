"""The text files that people edit: read however their editor saved them, and written safe to print."""

import codecs
import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gtpspec.errors import UsageError
from gtpspec.text import warn

MAX_BYTES = 1 << 20
MAX_DEPTH = 8
MAX_DOTS_IN_A_KEY = 64

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GUESSES = ("cp1252", "latin-1")
# What other code pages, and UTF-8 with a stray octet in it, look like in Windows-1252.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3,}|[\xc2\xc3][^\x00-\x7f]")
_PASSWORD = re.compile("pas+[ _-]?w|pass|pwd|secret", re.IGNORECASE)  # also as it may be mistyped


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise UsageError(f"{path}: larger than the limit of {MAX_BYTES >> 20} MiB")
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding in _GUESSES:
            _warn_if_garbled(path, text)
        return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    raise UsageError(f"{path}: not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8")


def _encodings(data: bytes) -> tuple[str, ...]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    if b"\0" in data[:2]:
        return ("utf-16-be" if data[0] == 0 else "utf-16-le",)
    return ("utf-8", *_GUESSES)


def _warn_if_garbled(path: Path, text: str) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        if not line.lstrip().startswith("#") and (found := _NOT_WESTERN.search(line)):
            what = "this line" if _may_hold_password(line, text) else f"'{found[0][:20]}'"
            problem = f"not UTF-8, and {what} may be misread as Windows-1252; save the file as UTF-8"
            warn(f"{path}:{number}: {problem}")
            return


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    too_deep = UsageError(f"{path}: nested deeper than the limit of {MAX_DEPTH} levels")
    # The parser takes quadratic time over a dotted key, so one is refused before it gets there.
    keys = (line.partition("=")[0] for line in text.split("\n") if not line.lstrip().startswith("#"))
    if any(key.count(".") > MAX_DOTS_IN_A_KEY for key in keys):
        raise too_deep
    try:
        document = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise UsageError(f"{path}: not valid TOML: {error}{_line_at_fault(text, str(error))}") from None
    if _depth(document, MAX_DEPTH + 1) > MAX_DEPTH:
        raise too_deep
    return document


def _line_at_fault(text: str, error: str) -> str:
    number = error.rpartition("(at line ")[2].partition(",")[0]
    lines = text.split("\n")
    if not number.isdigit() or int(number) > len(lines):
        return ""
    line = lines[int(number) - 1]
    hint = "Text, addresses and IMSIs need straight quotes"
    if "\xa0" in line:
        hint += ", and the no-break space in this line must be a plain one"
    if _may_hold_password(line, text):
        return f". {hint}; the line is not shown, as it may hold a password"
    return f" in `{line.strip()[:100]}`. {hint}"


def _may_hold_password(line: str, text: str) -> bool:
    """A line that starts with no key may be a row of a table, or the rest of a value."""
    has_key = re.match(r"\s*[a-z][a-z0-9_-]*\s+=", line) and not re.search("\"\"\"|'''", text)
    return bool(_PASSWORD.search(line if has_key else text))


def _depth(value: object, limit: int) -> int:
    if not limit or not isinstance(value, dict | list):
        return 0
    return 1 + max(
        (_depth(item, limit - 1) for item in (value.values() if isinstance(value, dict) else value)), default=0
    )


def toml_entry(key: str, value: object, item_per_line: bool = False) -> str:
    """`key = value`. A table is written inline, so that entries can follow in any order."""
    import tomlkit  # most commands write no TOML

    def item(value: Any) -> Any:
        if isinstance(value, Mapping):
            table = tomlkit.inline_table()
            table.update({name: item(entry) for name, entry in value.items()})
            return table
        if isinstance(value, list | tuple):
            array = tomlkit.array()
            array.extend(map(item, value))
            return array.multiline(item_per_line)
        return value

    return re.sub(r"[^\n -~]", _safe_to_print, tomlkit.dumps({key: item(value)}).rstrip("\n"))


def _safe_to_print(match: re.Match[str]) -> str:
    """TOML lets through characters that steer a terminal."""
    text = match[0]
    if "\ud800" <= text <= "\udfff":  # an undecodable octet, which TOML cannot hold
        return "\ufffd"
    return text if text.isprintable() else f"\\U{ord(text):08X}"
