"""As much of the Basic Encoding Rules (ITU-T X.690) as it takes to write a record and to find its end."""

UNIVERSAL, CONTEXT, CONSTRUCTED = 0x00, 0x80, 0x20  # the top bits of an identifier
_LONG_TAG, _INDEFINITE, _END = 0x1F, 0x80, b"\0\0"
_DEEPEST = 32


def field(tag: int, content: bytes, form: int = CONTEXT) -> bytes:
    """For tags below 128."""
    identifier = bytes([form | tag] if tag < _LONG_TAG else [form | _LONG_TAG, tag])
    return identifier + _length(len(content)) + content


def _length(size: int) -> bytes:
    """The short form is one octet. The long form begins by counting its further octets."""
    if size < 0x80:
        return bytes([size])
    octets = size.to_bytes((size.bit_length() + 7) // 8)
    return bytes([0x80 | len(octets)]) + octets


def constructed(tag: int, *members: bytes) -> bytes:
    return field(tag, b"".join(members), CONTEXT | CONSTRUCTED)


def integer(tag: int, number: int, form: int = CONTEXT) -> bytes:
    """For numbers from 0, whose first bit must stay clear."""
    return field(tag, number.to_bytes(number.bit_length() // 8 + 1), form)


def is_one_value(data: bytes) -> bool:
    try:
        return _end_of_value(data, 0, 0) == len(data)
    except IndexError:
        return False


def _end_of_value(data: bytes, offset: int, depth: int) -> int:
    """Raises IndexError where the data ends inside a tag or a length, or is nested too deeply."""
    if data[offset] & _LONG_TAG == _LONG_TAG:
        offset += 1
        while data[offset] & 0x80:
            offset += 1
    length, start = data[offset + 1], offset + 2
    if length < _INDEFINITE:
        return start + length
    if length > _INDEFINITE:
        content = start + (length & 0x7F)
        return content + int.from_bytes(data[start:content])
    if depth > _DEEPEST:
        raise IndexError
    while not data.startswith(_END, start):
        start = _end_of_value(data, start, depth + 1)
    return start + len(_END)
