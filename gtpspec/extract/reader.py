"""The part of replay.py that reads GTP. It is copied into that script, so it uses the standard library alone."""

from __future__ import annotations

from collections.abc import Iterator

# The sizes of the IEs that have no length field, in version 1 and in version 0.
SIZES = {1: 1, 2: 8, 3: 6, 4: 4, 5: 4, 8: 1, 9: 28, 11: 1, 12: 3, 13: 1, 14: 1, 15: 1, 16: 4, 17: 4, 18: 5, 19: 1}
SIZES.update({20: 1, 21: 1, 22: 9, 23: 1, 24: 1, 25: 2, 26: 2, 27: 2, 28: 2, 29: 1, 127: 4})
SIZES_V0 = {**SIZES, 6: 3, 16: 2, 17: 2, 18: 3}
ECHO_REQUEST, G_PDU, F_TEID, BEARER_CONTEXT = 1, 255, 87, 93


class Packet:
    """A datagram, and where its fields are. A name that comes again is followed by #2, #3 and so on."""

    def __init__(self, data: bytes, source: tuple[str, int] = ("", 0), to: tuple[str, int] = ("", 0)) -> None:
        self.data, self.source, self.to = data, source, to
        self.spans: dict[str, slice] = {}
        self.ies: list[tuple[int, int]] = []  # type and instance, also of those inside others
        padded = data.ljust(20, b"\0")
        self.type, self.acceptances, self.fixed_header = padded[1], range(128, 192), 8
        for name, start, size in {0: self.read_v0, 2: self.read_v2}.get(data[0] >> 5, self.read_v1)(padded):
            names = [name, *(f"{name} #{copy}" for copy in range(2, len(self.spans) + 3))]
            self.spans[next(free for free in names if free not in self.spans)] = slice(start, start + size)
        self.cause = self["cause"][0] if self["cause"] else None
        self.accepted = self.cause in self.acceptances if self.cause is not None else None
        self.length_error = int.from_bytes(data[2:4], "big") + self.fixed_header - len(data)
        inner = self["T-PDU"].ljust(41, b"\0")
        is_icmp, icmp_type = (inner[6] == 58, inner[40]) if inner[0] >> 4 == 6 else (inner[9] == 1, inner[20])
        self.kind = f"{self.type}, ICMP {icmp_type}" if is_icmp else str(self.type)

    def __getitem__(self, name: str) -> bytes:
        return self.data[self.spans.get(name, slice(0))]

    def __str__(self) -> str:
        cause = "" if self.cause is None else f", cause {self.cause}"
        return f"message type {self.kind}{cause}, from {self.source[0]}:{self.source[1]} to {self.to[0]}:{self.to[1]}"

    def count(self, kind: int, instance: int | None = None) -> int:
        return sum(one == kind and instance in (None, its) for one, its in self.ies)

    def read_v0(self, data: bytes) -> Iterator[tuple[str, int, int]]:
        self.fixed_header = 20
        yield from [("flags", 0, 1), ("seq", 4, 2), ("TEID", 6, 2), ("octets 9 to 12", 8, 4), ("TID", 12, 8)]
        yield from self.read_body(data, 20, SIZES_V0)

    def read_v1(self, data: bytes) -> Iterator[tuple[str, int, int]]:
        yield from [("flags", 0, 1), ("TEID", 4, 4)]
        at = 12 if data[0] & 7 else 8
        if data[0] & 7:
            while data[0] & 4 and at < len(self.data) and data[at - 1] and data[at]:
                at += 4 * data[at]
            yield from [("seq", 8, 2), ("N-PDU number", 10, 1), ("extension headers", 11, at - 11)]
        yield from self.read_body(data, at, SIZES)

    def read_body(self, data: bytes, at: int, sizes: dict[int, int]) -> Iterator[tuple[str, int, int]]:
        if self.type == G_PDU:
            yield "T-PDU", at, len(self.data) - at
        while self.type != G_PDU and at < len(self.data) and (data[at] > 127 or data[at] in sizes):
            kind = data[at]
            start = at + (1 if kind < 128 else 2 if kind == 141 else 3)
            size = sizes.get(kind) or int.from_bytes(data[at + 1 : start], "big")
            self.ies.append((kind, 0))
            yield f"IE {kind}", start, size
            address = "control address" if self.count(133) == 1 else "user address"
            names = {1: "cause", 14: "Recovery", 16: "user TEID", 17: "control TEID", 133: address}
            if kind in names:
                yield names[kind], start, size
            if kind == 128:
                yield from mobile(start + 2, size - 2)
            at = start + size

    def read_v2(self, data: bytes) -> Iterator[tuple[str, int, int]]:
        self.acceptances, self.fixed_header = range(16, 64), 4
        at = 12 if data[0] & 8 else 8
        yield from [("flags", 0, 1), ("TEID", 4, at - 8), ("seq", at - 4, 3), ("last header octet", at - 1, 1)]
        end, group_end = min(len(self.data), 4 + int.from_bytes(data[2:4], "big")), 0
        while at + 4 <= end:
            kind, size, start = data[at], int.from_bytes(data[at + 1 : at + 3], "big"), at + 4
            self.ies.append((kind, data[at + 3] & 15))
            yield f"IE {kind} instance {data[at + 3] & 15}", start, size
            if kind in (2, 3) and at >= group_end:
                yield "cause" if kind == 2 else "Recovery", start, size
            if kind == F_TEID and 9 <= size <= end - start:
                for name in ("user" if at < group_end else "control", f"interface {data[start] & 63}"):
                    yield f"{name} TEID", start + 1, 4
                    yield f"{name} address", start + 5, 4 if data[start] & 128 else 16
            if kind == 79 and size in (5, 18, 22):
                yield from mobile(start + 1, 4) if size == 5 else mobile(start + 2, 16)
                yield from mobile(start + 18, size - 18)
            if kind == BEARER_CONTEXT:
                group_end = start + size
            at = start if kind == BEARER_CONTEXT else start + size


def mobile(start: int, size: int) -> Iterator[tuple[str, int, int]]:
    if size in (4, 20):
        yield "mobile IPv4", start, 4
    if size in (16, 20):
        yield from [("mobile prefix", start + size - 16, 8), ("mobile identifier", start + size - 8, 8)]


def with_checksums(data: bytes, recorded: bytes, at: int) -> bytes:
    """Adjusts the checksums of the packet at `at` to its new addresses (RFC 1624). A wrong one stays wrong."""
    new = bytearray(data)

    def adjust(place: int, start: int, end: int) -> None:
        old_sum, new_sum = (int.from_bytes(one[start:end] + bytes((end - start) % 2), "big") for one in (recorded, new))
        if place + 2 <= end:
            checksum = (int.from_bytes(recorded[place : place + 2], "big") + old_sum - new_sum) % 0xFFFF
            new[place : place + 2] = (checksum or 0xFFFF).to_bytes(2, "big")

    if len(data) < at + 20:
        return data
    is_v6 = data[at] >> 4 == 6
    protocol, body = (data[at + 6], at + 40) if is_v6 else (data[at + 9], at + 4 * (data[at] & 15))
    offset = {1: 2, 6: 16, 17: 6, 58: 2}.get(protocol)
    is_later_fragment = not is_v6 and int.from_bytes(data[at + 6 : at + 8], "big") & 0x1FFF
    if offset and not is_later_fragment and any(data[body + offset : body + offset + 2]):
        adjust(body + offset, body if protocol == 1 else at, len(data))  # all but ICMP cover the addresses
    if not is_v6:
        adjust(at + 10, at, min(body, len(data)))
    return bytes(new)
