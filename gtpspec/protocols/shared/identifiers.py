"""How digits and access point names are coded (TS 23.003)."""


def tbcd(digits: str, size: int = 0) -> bytes:
    """Digits packed low half first, filled with F."""
    filled = digits.ljust(max(size * 2, len(digits) + len(digits) % 2), "f")
    return bytes.fromhex(filled[::-1])[::-1]


def tbcd_digits(value: bytes) -> str:
    return value[::-1].hex()[::-1].rstrip("f")


def apn(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label for label in name.encode().split(b"."))


def apn_name(value: bytes) -> str | None:
    """The dotted name, or None when the value is no run of length-prefixed labels."""
    labels = []
    while value:
        if not 0 < value[0] < len(value):
            return None
        labels.append(value[1 : 1 + value[0]].decode(errors="backslashreplace"))
        value = value[1 + value[0] :]
    return ".".join(labels) if labels else None
