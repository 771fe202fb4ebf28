"""The headers of the tunnels that carry mirrored traffic.

Each reader gives the EtherType of the payload and its offset. A header that is cut short raises IndexError.
"""

from collections.abc import Callable

from gtpspec.capture.links import ETHERNET, IPV4, IPV6, MPLS, NOTHING
from gtpspec.capture.unread import ENCRYPTED, UNKNOWN, Unread

Inside = tuple[int, int]
Reader = Callable[[bytes], Inside]

_CHECKSUM, _ROUTING, _KEY, _SEQUENCE = 0x80, 0x40, 0x20, 0x10
_ERSPAN, _ERSPAN_III = 0x88BE, 0x22EB
_ERSPAN_FRAME_TYPES = {0: ETHERNET, 2: IPV4}
_GPE_PROTOCOLS = {1: IPV4, 2: IPV6, 3: ETHERNET, 5: MPLS}
_TZSP_PADDING, _TZSP_END = 0, 1


def _gre(data: bytes) -> Inside:
    flags, gre_version, kind = data[0], data[1] & 7, data[2] << 8 | data[3]
    if gre_version or flags & _ROUTING:
        raise Unread(UNKNOWN, f"GRE version {gre_version}" if gre_version else "GRE with routing")
    start = 4 + 4 * (flags & (_CHECKSUM | _KEY | _SEQUENCE)).bit_count()
    if kind == _ERSPAN:  # type I has neither a sequence number nor a header
        return ETHERNET, start + 8 if flags & _SEQUENCE else start
    if kind == _ERSPAN_III:
        frame_type, has_subheader = data[start + 10] >> 2 & 31, data[start + 11] & 1
        if frame_type not in _ERSPAN_FRAME_TYPES:
            raise Unread(UNKNOWN, f"ERSPAN frame type {frame_type}")
        return _ERSPAN_FRAME_TYPES[frame_type], start + 12 + 8 * has_subheader
    if NOTHING < kind < IPV4:  # no EtherType, and in GRE no length either
        raise Unread(UNKNOWN, f"GRE protocol 0x{kind:04x}")
    return kind, start


def _vxlan(data: bytes) -> Inside:
    if not data[0] & 0x04:
        return ETHERNET, 8
    if data[3] not in _GPE_PROTOCOLS:
        raise Unread(UNKNOWN, f"VXLAN-GPE protocol {data[3]}")
    return _GPE_PROTOCOLS[data[3]], 8


def _geneve(data: bytes) -> Inside:
    if data[0] >> 6:
        raise Unread(UNKNOWN, f"Geneve version {data[0] >> 6}")
    return data[2] << 8 | data[3], 8 + 4 * data[0]


def _tzsp(data: bytes) -> Inside:
    if data[0] != 1:
        raise Unread(UNKNOWN, "TZSP version")
    if data[1] in (3, 4, 5):  # configuration, keepalive, port opener
        return NOTHING, 0
    if (encapsulation := data[2] << 8 | data[3]) != 1:
        raise Unread(UNKNOWN, f"TZSP encapsulation {encapsulation}")
    start = 4
    while data[start] != _TZSP_END:
        start += 1 if data[start] == _TZSP_PADDING else 2 + data[start + 1]
    return ETHERNET, start + 1


def _ipsec_behind_nat(data: bytes) -> Inside:
    if data[:4] in (bytes(4), b"\xff"):  # IKE, keepalive
        return NOTHING, 0
    raise Unread(ENCRYPTED, "IPsec")


def _closed(reason: str, what: str) -> Reader:
    def refuse(data: bytes) -> Inside:
        raise Unread(reason, what)

    return refuse


BY_PROTOCOL: dict[int, Reader] = {
    4: lambda data: (IPV4, 0),
    41: lambda data: (IPV6, 0),
    47: _gre,
    97: lambda data: (ETHERNET, 2),  # EtherIP
    137: lambda data: (MPLS, 0),
    143: lambda data: (ETHERNET, 0),  # as SRv6 carries it
}
_BY_PORT: dict[int, Reader] = {
    1194: _closed(ENCRYPTED, "OpenVPN"),
    1701: _closed(UNKNOWN, "L2TP"),
    4500: _ipsec_behind_nat,
    4754: _gre,
    4789: _vxlan,
    4790: _vxlan,
    5247: _closed(UNKNOWN, "CAPWAP"),
    6081: _geneve,
    6635: lambda data: (MPLS, 0),
    8472: _vxlan,  # the default of Linux
    37008: _tzsp,
    51820: _closed(ENCRYPTED, "WireGuard"),
}
_ANSWER_FROM_THEIR_PORT = {1194, 1701, 4500, 5247, 51820}


def in_udp(source_port: int, destination_port: int, data: bytes) -> Reader | None:
    """The reader for a UDP payload that is a tunnel."""
    if destination_port in _BY_PORT:
        return _BY_PORT[destination_port]
    if source_port in _ANSWER_FROM_THEIR_PORT:
        return _BY_PORT[source_port]
    # Packet brokers move VXLAN to any port, and its fixed octets give it away.
    is_vxlan = data[:4] == b"\x08\0\0\0" and data[7:8] == b"\0" and data[20:22] in (b"\x08\0", b"\x86\xdd", b"\x81\0")
    return _vxlan if is_vxlan else None
