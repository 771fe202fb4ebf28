"""Rules on the user's packet inside a G-PDU."""

from collections.abc import Callable

from gtpspec.core.message import Span
from gtpspec.core.rules import Breach, Check, Rules
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpu.relays import is_from_an_sgw, is_relayed
from gtpspec.protocols.shared import ip

RULES = Rules()
_FOR_EVER = b"\xff" * 8  # the valid and the preferred lifetime
_MANAGED, _ON_LINK, _AUTONOMOUS = 0x80, 0x80, 0x40


def _in_payload(seen: Seen, offset: int = 0) -> Span:
    size = max(len(seen.message.payload) - offset, 0)
    return Span(len(seen.frame.data) - size, size)


@RULES.serves("29.281/4.2.4-2", (types.G_PDU,))
def one_packet(seen: Seen) -> Breach | bool:
    payload, frame = seen.message.payload, seen.frame
    if len(payload) < 20 or frame.size > len(frame.data):
        return False
    if payload[0] == 0x45 and payload[2] << 8 | payload[3] == len(payload) and not payload[6] & 0x20:
        return True  # the usual case, which spares an audit the checksum
    size = ip.claimed_size(payload)
    if size is None:
        return False
    if size == len(payload):
        is_whole_blocks = not ip.fragment_field(payload)[1] or (size - (payload[0] & 15) * 4) % 8 == 0
        return is_whole_blocks or Breach("fragments in blocks of 8 octets", "a fragment cut elsewhere", presumed=True)
    if is_relayed(seen):
        return False
    if size < len(payload) and ip.claimed_size(payload[size:]):
        return Breach("one IP packet", "a second packet behind it", _in_payload(seen, size))
    got = "further octets behind it" if size < len(payload) else "a packet cut short"
    # A mobile or a host may have sent it so, which only a live run can rule out.
    return Breach("one whole IP packet", got, _in_payload(seen, size), presumed=True)


def _of_advertisements(expected: str, fault: Callable[[ip.Packet], str | None]) -> Check:
    def check(seen: Seen) -> Breach | bool:
        payload = seen.message.payload
        if len(payload) < 56 or payload[40] != ip.ROUTER_ADVERTISEMENT or payload[6] != ip.ICMPV6:
            return False
        packet = ip.parse(payload)
        if packet is None or len(packet.source) != 16 or len(packet.payload) < 16 or not seen.whole:
            return False
        if is_relayed(seen) or is_from_an_sgw(seen):
            return False
        got = fault(packet)
        return not got or Breach(expected, f"a Router Advertisement with {got}", _in_payload(seen))

    return check


def _prefixes(advertisement: ip.Packet) -> list[bytes]:
    return ip.advertised_options(advertisement).get(ip.PREFIX_OPTION, [])


def _flags(advertisement: ip.Packet) -> str | None:
    if advertisement.payload[5] & _MANAGED:
        return "M set"
    for option in _prefixes(advertisement):
        if option[3] & (_ON_LINK | _AUTONOMOUS) != _AUTONOMOUS:
            return "L set" if option[3] & _ON_LINK else "A clear"
    return None


def _lifetimes(advertisement: ip.Packet) -> str | None:
    return None if all(option[4:12] == _FOR_EVER for option in _prefixes(advertisement)) else "a finite lifetime"


def _validity(advertisement: ip.Packet) -> str | None:
    """What makes a host drop one (RFC 4861 6.1.2)."""
    if int.from_bytes(advertisement.source[:2]) >> 6 != 0xFE80 >> 6:
        return "a source that is not link-local"
    if advertisement.hops != 255:
        return "a hop limit other than 255"
    if advertisement.payload[1] or not advertisement.has_right_checksum:
        return "a wrong code or checksum"
    options = ip.advertised_options(advertisement).values()
    if sum(len(option) for of_type in options for option in of_type) != len(advertisement.payload) - 16:
        return "options that do not fill it"
    is_for_the_mobile = advertisement.destination == ip.ALL_NODES or advertisement.destination[0] != 0xFF
    return None if is_for_the_mobile else "another multicast group than all nodes"


RULES.add("29.061/11.2.1.3.2-2", _of_advertisements("M clear, A set and L clear", _flags), (types.G_PDU,))
RULES.add("29.061/11.2.1.3.2-3", _of_advertisements("one that a host takes", _validity), (types.G_PDU,))
RULES.add("29.061/11.2.1.3.4-1", _of_advertisements("infinite lifetimes", _lifetimes), (types.G_PDU,))
