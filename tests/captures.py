"""Builds capture files of every kind with scapy, independently of our own writer."""

import struct

from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.l2 import GRE

from gtpspec.core.message import IE, in_order
from gtpspec.protocols.gtp import samples, values
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv1c.samples import primary_ies
from gtpspec.protocols.wire import encode, number_ie

SGSN, GGSN = "192.0.2.1", "192.0.2.2"
IMSI = "001019876501234"
MAC = bytes(range(12))
LINKS = {
    "ethernet": (1, lambda kind: MAC + kind),
    "vlan": (1, lambda kind: MAC + b"\x81\x00\x00\x05" + kind),
    "double vlan": (1, lambda kind: MAC + b"\x88\xa8\x00\x05\x81\x00\x00\x06" + kind),
    "cooked v1": (113, lambda kind: bytes(14) + kind),
    "cooked v2": (276, lambda kind: kind + bytes(18)),
    "raw": (101, lambda kind: b""),
    "bsd loopback": (0, lambda kind: struct.pack("<I", 2 if kind == b"\x08\x00" else 30)),
}


def udp(data, upward=True, ports=(2123, 2123), hosts=(SGSN, GGSN)):
    (source, destination), (source_port, destination_port) = (hosts, ports) if upward else (hosts[::-1], ports[::-1])
    network = IPv6 if ":" in source else IP
    return (
        network(src=source, dst=destination)
        / UDP(sport=source_port, dport=destination_port)
        / (encode(data) if isinstance(data, GtpMessage) else data)
    )


def framed(packet, link="ethernet"):
    data = bytes(packet)
    return LINKS[link][1](b"\x08\x00" if data[0] >> 4 == 4 else b"\x86\xdd") + data


def pcap(packets, link="ethernet", order="<", nanoseconds=False, snap=65535, step=1, start=0):
    header = struct.pack(order + "IHHiIII", 0xA1B23C4D if nanoseconds else 0xA1B2C3D4, 2, 4, 0, 0, snap, LINKS[link][0])
    frames = [framed(packet, link) for packet in packets]
    return header + b"".join(
        struct.pack(order + "4I", start + n * step, 0, len(f[:snap]), len(f)) + f[:snap] for n, f in enumerate(frames)
    )


def pcapng(packets, order="<", offset=None, simple=(), snap=0):
    """`simple` has the places of the packets that go into Simple Packet Blocks."""

    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack(order + "II", kind, len(body) + 12) + body + struct.pack(order + "I", len(body) + 12)

    options = b"" if offset is None else struct.pack(order + "HHqI", 14, 8, offset, 0)
    start = block(0x0A0D0D0A, struct.pack(order + "IHHq", 0x1A2B3C4D, 1, 0, -1)) + block(
        1, struct.pack(order + "HHI", 1, 0, snap) + options
    )
    frames = [framed(packet) for packet in packets]
    return start + b"".join(
        block(3, struct.pack(order + "I", len(f)) + f[: snap or None])
        if n in simple
        else block(6, struct.pack(order + "5I", 0, 0, n * 10**6, len(f), len(f)) + f)
        for n, f in enumerate(frames)
    )


def outer(protocol, data, version=4):
    if version == 6:
        return IPv6(src="2001:db8:f::1", dst="2001:db8:f::2", nh=protocol) / bytes(data)
    return IP(src="203.0.113.1", dst="203.0.113.2", proto=protocol) / bytes(data)


def _gre(kind, data, version=4, **fields):
    return outer(47, GRE(proto=kind, **fields) / data, version)


def _over_udp(port, header, data):
    return udp(bytes.fromhex(header) + data, ports=(50000, port), hosts=("203.0.113.1", "203.0.113.2"))


def _erspan_3(last_octets, data):
    return _gre(0x22EB, bytes.fromhex("2005 0001 00000063 0000" + last_octets) + data, seqnum_present=1)


_LABELS = bytes.fromhex("00010040 00011140")
# Each wraps an IPv4 packet in another IP packet.
TUNNELS = {
    "gre": lambda p: _gre(0x0800, bytes(p)),
    "gre with every field": lambda p: _gre(0x0800, bytes(p), chksum_present=1, key_present=1, seqnum_present=1),
    "gre over ipv6": lambda p: _gre(0x0800, bytes(p), 6, key_present=1),
    "bridged gre": lambda p: _gre(0x6558, framed(p, "double vlan"), key_present=1),
    "mpls in gre": lambda p: _gre(0x8847, _LABELS + bytes(p)),
    "pseudowire in gre": lambda p: _gre(0x8847, _LABELS + bytes(4) + framed(p)),
    "erspan 1": lambda p: _gre(0x88BE, framed(p)),
    "erspan 2": lambda p: _gre(0x88BE, bytes.fromhex("1005 0001 00000000") + framed(p, "vlan"), seqnum_present=1),
    "erspan 3": lambda p: _erspan_3("0006", framed(p)),
    "erspan 3 with subheader": lambda p: _erspan_3("0007 0c000000 00000000", framed(p)),
    "erspan 3 of ip": lambda p: _erspan_3("0806", bytes(p)),
    "vxlan": lambda p: _over_udp(4789, "08000000 00002a00", framed(p)),
    "vxlan with mpls": lambda p: _over_udp(4789, "08000000 00002a00", MAC + b"\x88\x47" + _LABELS + bytes(p)),
    "vxlan with pppoe": lambda p: _over_udp(
        4789, "08000000 00002a00", MAC + struct.pack("!5H", 0x8864, 0x1100, 1, len(p) + 2, 0x21) + bytes(p)
    ),
    "vxlan-gpe": lambda p: _over_udp(4790, "0c000001 00002a00", bytes(p)),
    "geneve": lambda p: _over_udp(6081, "00006558 00002a00", framed(p)),
    "geneve with options": lambda p: _over_udp(6081, "03000800 00002a00 ffff0102 00000001 00000002", bytes(p)),
    "4 in 4": lambda p: outer(4, p),
    "4 in 6": lambda p: outer(4, p, 6),
    "4 in 6 in 4": lambda p: outer(41, outer(4, p, 6)),
    "4 in 6 in 6": lambda p: outer(41, outer(4, p, 6), 6),
    "authenticated": lambda p: outer(51, bytes.fromhex("0404 0000 00000100 00000001") + bytes(12) + bytes(p)),
    "mpls in udp": lambda p: _over_udp(6635, "", _LABELS + bytes(p)),
    "tzsp": lambda p: _over_udp(37008, "01000001 01", framed(p)),
    "tzsp with tags": lambda p: _over_udp(37008, "01000001 00 0a0101 280400000001 01", framed(p)),
}


def _ends(address, control, data):
    own = IE(133, bytes(map(int, address.split("."))))
    return [number_ie(16, data), number_ie(17, control), own, own, IE(135, samples.QOS)]


def create(seq=7):
    ies = [
        *primary_ies(IMSI, "internet", values.IPV4),
        *_ends(SGSN, 0x11, 0x12),
        number_ie(20, 5),
        IE(154, bytes.fromhex("5343099912345610")),
    ]
    return V1Message(16, 0, seq, in_order(ies))


def created(seq=7, teid=0x11, charging_id=9):
    ies = [
        number_ie(1, 128),
        number_ie(8, 0xFE),
        number_ie(127, charging_id),
        IE(128, bytes.fromhex("f121c6120001")),
        *_ends(GGSN, 0x21, 0x22),
    ]
    return V1Message(17, teid, seq, in_order(ies))


def g_pdu(teid=0x12, payload=b"secret user data"):
    return V1Message(255, teid, s=False, payload=bytes(IP(src="198.51.100.1", dst="198.18.0.1", proto=253) / payload))
