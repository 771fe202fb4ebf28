"""Recognises the user packets inside tunnels."""

from collections.abc import Hashable, Iterable

from gtpspec.core.exchange import Exchange, Packet, Wanted
from gtpspec.core.identities import TOKEN_MARK, TOKEN_SIZE
from gtpspec.core.message import Message, MessageClass
from gtpspec.protocols.shared import ip


def token_in(payload: bytes) -> bytes:
    start = payload.find(TOKEN_MARK, 0, 128)
    return payload[start : start + TOKEN_SIZE] if start >= 0 else b""


def has_token(stimulus: Exchange) -> bool:
    """A token tells the tester's own packet, and the reply to it, from all others."""
    return any(isinstance(label, bytes) for label in stimulus.labels)


def downlink_label(teid: int) -> Hashable:
    """What a packet with no token can still be told by."""
    return "downlink", teid


def carries_ipv6(message: Message) -> bool:
    return message.payload[:1] >= b"\x60"


def is_as_sent(got: bytes, sent: bytes) -> bool:
    """But for its hop limit, which a router inside the node may change (TS 29.281 4.2.3)."""
    if got == sent or len(got) != len(sent) or ip.parse(sent) is None:
        return got == sent
    if sent[0] >> 4 == 6:
        return got == sent[:7] + got[7:8] + sent[8:]
    head = sent[:8] + got[8:9] + sent[9:10]
    return got == head + ip.checksum(head + sent[12 : (sent[0] & 15) * 4]) + sent[12:]


def _inner(packet: Packet) -> ip.Packet | None:
    return ip.parse(packet.message.payload) if packet.message.message_class is MessageClass.TRAFFIC else None


def reassembled(piece: bytes, others: Iterable[bytes]) -> ip.Packet | None:
    """The IP packet that this is, or is a fragment of. None while a fragment is missing among the others."""
    packet = ip.parse(piece)
    if packet is None or not any(ip.fragment_field(piece)):
        return packet
    same = (other for other in others if other[4:6] == piece[4:6] and other[12:20] == piece[12:20])
    by_offset = {ip.fragment_field(other)[0]: other for other in (*same, piece)}
    payload, more = b"", True
    while more:
        fragment = by_offset.pop(len(payload), b"")
        if not (part := ip.parse(fragment)):
            return None
        payload, more = payload + part.payload, ip.fragment_field(fragment)[1]
    return packet._replace(payload=payload)


def is_ping(packet: Packet) -> bool:
    """An echo request or reply, by ICMP or UDP, as opposed to an ICMP error that quotes one."""
    inner = _inner(packet)
    if inner and inner.protocol == ip.UDP:
        return inner.payload[8:].startswith(TOKEN_MARK)
    if inner is None or inner.icmp_type is None:
        return False
    return inner.icmp_type in (ip.ECHO_REPLY[inner.protocol], ip.ECHO_REQUEST[inner.protocol])


def may_be_ping(packet: Packet) -> bool:
    """Also a user's packet too garbled to read. For one that must not come, that is no excuse."""
    return is_ping(packet) or (packet.message.message_class is MessageClass.TRAFFIC and _inner(packet) is None)


def is_advertisement(packet: Packet) -> bool:
    inner = _inner(packet)
    return inner is not None and inner.protocol == ip.ICMPV6 and inner.icmp_type == ip.ROUTER_ADVERTISEMENT


def advertises(prefix: bytes) -> Wanted:
    def is_wanted(packet: Packet) -> bool:
        inner = _inner(packet)
        return inner is not None and is_advertisement(packet) and ip.advertised_prefix(inner) == prefix

    return is_wanted


def reacts_to(sent: ip.Packet) -> Wanted:
    """A reply on the ports of a UDP or TCP packet, or an ICMP error that quotes them."""
    ports = sent.payload[:4]

    def is_wanted(packet: Packet) -> bool:
        inner = _inner(packet)
        if inner is None or inner.destination != sent.source:
            return False
        if inner.protocol == sent.protocol:
            return inner.payload[:4] == ports[2:] + ports[:2]
        quoted = ip.parse(inner.payload[8:]) if inner.icmp_type is not None else None
        return quoted is not None and quoted.payload[:4] == ports

    return is_wanted
