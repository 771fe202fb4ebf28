"""As much of the Basic Encoding Rules (ITU-T X.690) as it takes to write a record and to tell its fields apart."""

from collections.abc import Iterator
from typing import NamedTuple

CONTEXT, CONSTRUCTED = 0x80, 0x20
_LONG_TAG, _INDEFINITE, _END = 0x1F, 0x80, b"\0\0"
_DEEPEST = 32


class Value(NamedTuple):
    """One tag with its content."""

    tag: int
    content: bytes


def field(tag: int, content: bytes, form: int = CONTEXT) -> bytes:
    """For tags below 128."""
    identifier = bytes([form | tag] if tag < _LONG_TAG else [form | _LONG_TAG, tag])
    size = len(content).to_bytes(max(1, (len(content).bit_length() + 7) // 8))
    return identifier + (size if len(content) < 0x80 else bytes([0x80 | len(size)]) + size) + content


def constructed(tag: int, *members: bytes) -> bytes:
    return field(tag, b"".join(members), CONTEXT | CONSTRUCTED)


def integer(tag: int, number: int, form: int = CONTEXT) -> bytes:
    """For numbers from 0, whose first bit must stay clear."""
    return field(tag, number.to_bytes(number.bit_length() // 8 + 1), form)


def values(data: bytes) -> Iterator[Value]:
    """Those that stand side by side. Raises ValueError where one runs past the end."""
    offset = 0
    while offset < len(data):
        value, offset = _value_at(data, offset, 0)
        yield value


def is_one_value(data: bytes) -> bool:
    try:
        return len(list(values(data))) == 1
    except ValueError:
        return False


def _value_at(data: bytes, offset: int, depth: int) -> tuple[Value, int]:
    try:
        tag, offset = _tag_at(data, offset)
        first, start = data[offset], offset + 1
    except IndexError:
        raise ValueError("it ends inside a tag or a length") from None
    if first == _INDEFINITE:
        if depth > _DEEPEST:
            raise ValueError("it is nested too deeply")
        end = start
        while not data.startswith(_END, end):
            end = _value_at(data, end, depth + 1)[1]
        return Value(tag, data[start:end]), end + len(_END)
    size = first
    if first > _INDEFINITE:
        size, start = int.from_bytes(data[start : start + (first & 0x7F)]), start + (first & 0x7F)
    if start + size > len(data):
        raise ValueError("a value runs past its end")
    return Value(tag, data[start : start + size]), start + size


def _tag_at(data: bytes, offset: int) -> tuple[int, int]:
    tag, offset = data[offset] & _LONG_TAG, offset + 1
    if tag < _LONG_TAG:
        return tag, offset
    tag = 0
    while data[offset] & 0x80:
        tag, offset = tag << 7 | data[offset] & 0x7F, offset + 1
    return tag << 7 | data[offset], offset + 1
