"""The Quality of Service IE of TS 24.008 10.5.6.5, from its octet 3 on."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

CONVERSATIONAL, STREAMING, INTERACTIVE = 1, 2, 3
_REAL_TIME = (CONVERSATIONAL, STREAMING)
_FIRST_OCTET = 3
_TRAFFIC_CLASS = "traffic class"
_SPARE_BITS = {3: 0xC0, 4: 0x08, 5: 0xE0, 14: 0xE0}
_SIZES = (3, 11, 12, 14, 16, 18, 20)


class Attribute(NamedTuple):
    """Where a coded attribute lies in the IE, and which of its codes are defined."""

    octet: int
    shift: int
    bits: int
    defined: Collection[int]  # from the network; 0 is the mobile's "as subscribed"
    classes: Collection[int] = range(8)  # in the other traffic classes it is ignored


class Rate(NamedTuple):
    """Where a bit rate lies in the IE, and the traffic classes that use it."""

    octets: tuple[int, int, int]  # the plain one and its two extensions
    classes: Collection[int] = range(8)


# The values that a receiver is told how to read count as defined.
_OF_RELEASE_97 = {
    "delay class": Attribute(3, 3, 3, range(1, 7)),
    "reliability class": Attribute(3, 0, 3, range(1, 7)),
    "peak throughput": Attribute(4, 4, 4, range(1, 15)),
    "precedence class": Attribute(4, 0, 3, range(1, 7)),
    "mean throughput": Attribute(5, 0, 5, (*range(1, 30), 31)),
}
_OF_RELEASE_99 = {
    _TRAFFIC_CLASS: Attribute(6, 5, 3, range(1, 5)),
    "delivery order": Attribute(6, 3, 2, range(1, 3)),
    "delivery of erroneous SDUs": Attribute(6, 0, 3, range(1, 4)),
    "maximum SDU size": Attribute(7, 0, 8, range(1, 154)),
    "residual BER": Attribute(10, 4, 4, range(1, 10)),
    "SDU error ratio": Attribute(10, 0, 4, range(1, 8)),
    "transfer delay": Attribute(11, 2, 6, range(1, 63), _REAL_TIME),
    "traffic handling priority": Attribute(11, 0, 2, range(1, 4), (INTERACTIVE,)),
}
_ATTRIBUTES = _OF_RELEASE_97 | _OF_RELEASE_99
_RATES = {
    "uplink bit rate": Rate((8, 17, 21)),
    "downlink bit rate": Rate((9, 15, 19)),
    "guaranteed uplink bit rate": Rate((12, 18, 22), _REAL_TIME),
    "guaranteed downlink bit rate": Rate((13, 16, 20), _REAL_TIME),
}
# For the plain octet and each extension: the last code of a stretch, and the kbit/s that each of its codes adds.
_STEPS = (
    (0, ((64, 1), (128, 8), (254, 64))),
    (8600, ((74, 100), (186, 1000), (250, 2000))),
    (256_000, ((61, 4000), (161, 10_000), (246, 100_000))),
)
_BETTER_WHEN_LOWER = (_TRAFFIC_CLASS, "transfer delay", "traffic handling priority")


class Qos:
    """The attributes of a QoS IE, for checking and comparing."""

    def __init__(self, data: bytes) -> None:
        self._octets = dict(enumerate(data, _FIRST_OCTET))
        self._class = self._octets.get(6, 0) >> 5

    def values(self) -> dict[str, int | None]:
        """Each attribute that is there and is not ignored: a code, or kbit/s. None is 'as subscribed'."""
        found: dict[str, int | None] = {
            name: self._octets[attribute.octet] >> attribute.shift & (1 << attribute.bits) - 1 or None
            for name, attribute in _ATTRIBUTES.items()
            if attribute.octet in self._octets and self._class in attribute.classes
        }
        for name, rate in _RATES.items():
            if rate.octets[0] in self._octets and self._class in rate.classes:
                found[name] = _kbit_per_second([self._octets.get(octet, 0) for octet in rate.octets])
        return found

    @property
    def undefined(self) -> list[str]:
        """The attributes whose value the network may not hand to a mobile."""
        return [
            name
            for name, value in self.values().items()
            if value is None or (name in _ATTRIBUTES and value not in _ATTRIBUTES[name].defined)
        ]

    @property
    def coding_fault(self) -> str | None:
        if len(self._octets) < _SIZES[-1] and len(self._octets) not in _SIZES:
            return "a length that ends inside a group of octets"
        spare = (octet for octet, mask in _SPARE_BITS.items() if self._octets.get(octet, 0) & mask)
        return next((f"spare bits set in octet {octet}" for octet in spare), None)

    def above(self, asked: "Qos") -> Iterator[str]:
        """The attributes in which this is the better service. Those of Release 97 follow from the later ones."""
        before, now = asked.values(), self.values()
        lower_is_better = _BETTER_WHEN_LOWER if _TRAFFIC_CLASS in before else ("delay class", "precedence class")
        for name in ("peak throughput", *_RATES, *lower_is_better):
            old, new = before.get(name), now.get(name)
            if old is not None and new is not None and (new < old if name in lower_is_better else new > old):
                yield name

    def differences(self, other: "Qos") -> list[str]:
        """An extension of zeros changes nothing, and neither does an attribute that the traffic class ignores."""
        ours, theirs = self.values(), other.values()
        compared = ours.keys() - _OF_RELEASE_97.keys() if _TRAFFIC_CLASS in ours else ours.keys()
        return sorted(name for name in compared if ours[name] != theirs.get(name))


def _kbit_per_second(codes: list[int]) -> int | None:
    """The last extension that is not 0 holds the rate."""
    level = max((level for level, code in enumerate(codes) if code), default=None)
    if level is None:
        return None
    if (level, codes[0]) == (0, 0xFF):
        return 0
    (rate, stretches), done = _STEPS[level], 0
    for last, step in stretches:
        rate += step * max(0, min(codes[level], last) - done)
        done = last
    return rate


def lowered(data: bytes) -> bytes:
    """The same service at a lower rate."""
    if len(data) < _SIZES[1]:
        return data[:1] + bytes([0x10 | data[1] & 0x0F]) + data[2:]
    octets = bytearray(data[: _SIZES[2]])
    for rate in _RATES.values():
        place = rate.octets[0] - _FIRST_OCTET
        octets[place] = octets[place] if octets[place] == 0xFF else min(octets[place], 0x20)
    return bytes(octets)
