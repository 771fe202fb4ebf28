"""Finds the IP header behind Ethernet, VLAN tags, MPLS labels and PPPoE.

A header that is cut short raises IndexError.
"""

from gtpspec.capture.unread import ENCRYPTED, UNKNOWN, Unread

# EtherTypes, by which the tunnels name their payload too.
NOTHING, IPV4, IPV6, ETHERNET, MPLS = 0, 0x0800, 0x86DD, 0x6558, 0x8847
_VLAN = {0x8100, 0x88A8, 0x9100}
_MPLS_MULTICAST, _PPPOE, _MACSEC = 0x8848, 0x8864, 0x88E5
# ARP, wake-on-LAN, NHRP, MOP, RARP, flow control, LACP, PPPoE discovery, EAPOL, LLDP, PTP, CFM, loopback tests
_CARRY_NO_IP = {0x0806, 0x0842, 0x2001, 0x6002, 0x8035, 0x8808, 0x8809, 0x8863, 0x888E, 0x88CC, 0x88F7, 0x8902, 0x9000}
_LONGEST_802_3 = 1500  # up to here the field is a length
_SNAP = b"\xaa\xaa\x03\0\0\0"
_PPP = {0x21: IPV4, 0x57: IPV6, 0x281: MPLS}

# By link type: where the EtherType is, if there is one, and the size of the header.
LINKS: dict[int, tuple[int | None, int]] = {
    1: (12, 14),  # Ethernet
    113: (14, 16),  # Linux cooked v1
    276: (0, 20),  # Linux cooked v2
    **dict.fromkeys((0, 108), (None, 4)),  # BSD loopback
    **dict.fromkeys((12, 14, 101, 228, 229), (None, 0)),  # raw IP
}


def ip_start(kind: int, data: bytes, start: int) -> int | None:
    """Where IP begins, given the EtherType of what is at `start`. None for what cannot carry it."""
    while kind not in (IPV4, IPV6):
        if kind == ETHERNET:
            kind, start = data[start + 12] << 8 | data[start + 13], start + 14
        elif kind in _VLAN:
            kind, start = data[start + 2] << 8 | data[start + 3], start + 4
        elif kind in (MPLS, _MPLS_MULTICAST):
            kind, start = _behind_labels(data, start)
        elif kind == _PPPOE:
            protocol = data[start + 6] << 8 | data[start + 7]
            if protocol < 0x8000 and protocol not in _PPP:  # from there on they are control protocols
                raise Unread(UNKNOWN, f"PPP protocol 0x{protocol:04x}")
            kind, start = _PPP.get(protocol, NOTHING), start + 8
        elif NOTHING < kind <= _LONGEST_802_3 and data.startswith(_SNAP, start):
            kind, start = data[start + 6] << 8 | data[start + 7], start + 8
        elif kind <= _LONGEST_802_3 or kind in _CARRY_NO_IP:
            return None
        elif kind == _MACSEC:
            raise Unread(ENCRYPTED, "MACsec")
        else:
            raise Unread(UNKNOWN, f"EtherType 0x{kind:04x}")
    return start


def _behind_labels(data: bytes, start: int) -> tuple[int, int]:
    """MPLS does not name its payload, so the first octets have to tell."""
    while not data[start + 2] & 1:
        start += 4
    start += 4
    if data[start] >> 4 in (4, 6):
        return IPV4, start
    # A pseudowire, with or without a control word. Only a known EtherType proves that it is one.
    for offset in (4, 0) if data[start] >> 4 == 0 else (0,):
        kind = data[start + offset + 12] << 8 | data[start + offset + 13]
        if kind in (IPV4, IPV6, MPLS) or kind in _VLAN or kind in _CARRY_NO_IP:
            return kind, start + offset + 14
    raise Unread(UNKNOWN, "MPLS payload")
