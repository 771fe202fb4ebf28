"""Recognises the packets inside G-PDUs."""

from gtpspec.codec import ip, types
from gtpspec.peer.exchange import Arrival


def _inner(arrival: Arrival) -> ip.Packet | None:
    return ip.parse(arrival.message.payload) if arrival.message.type == types.G_PDU else None


def is_ping(arrival: Arrival) -> bool:
    """An echo request or reply, as opposed to an ICMP error that quotes one."""
    packet = _inner(arrival)
    if packet is None or packet.icmp_type is None:
        return False
    return packet.icmp_type in (ip.ECHO_REPLY[packet.protocol], ip.ECHO_REQUEST[packet.protocol])


def is_advertisement(arrival: Arrival) -> bool:
    packet = _inner(arrival)
    return packet is not None and packet.protocol == ip.ICMPV6 and packet.icmp_type == ip.ROUTER_ADVERTISEMENT
