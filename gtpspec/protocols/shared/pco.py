"""Protocol Configuration Options (TS 24.008 10.5.6.3) and the PPP packets inside them."""

import hashlib
from collections.abc import Collection, Iterable
from typing import NamedTuple

IPCP = 0x8021
LCP = 0xC021
PAP = 0xC023
CHAP = 0xC223
DNS_IPV6 = 0x0003
BEARER_CONTROL_MODE = 0x0005
DNS_IPV4 = 0x000D
LINK_MTU = 0x0010

CONFIGURE_REQUEST, CONFIGURE_ACK, CONFIGURE_NAK, CONFIGURE_REJECT = 1, 2, 3, 4
IP_ADDRESS = 3
PRIMARY_DNS = 129
SECONDARY_DNS = 131
_IDENTIFIER = 0x2A
LONGEST = 251
_ANSWER_SIZES = {0x0001: 16, DNS_IPV6: 16, BEARER_CONTROL_MODE: 1, 0x000C: 4, DNS_IPV4: 4, LINK_MTU: 2}
_LONG_FROM_THE_NETWORK = (0x0023, 0x0024, 0x0030, 0x0031, 0x0032, 0x0041, 0x0051, 0x0056)  # their length has two octets


class Entry(NamedTuple):
    """One protocol or container in a PCO."""

    protocol: int
    content: bytes


class Ipcp(NamedTuple):
    """An IPCP packet, with its options by type."""

    code: int
    identifier: int
    options: dict[int, bytes]

    @classmethod
    def parse(cls, content: bytes) -> "Ipcp | None":
        if len(content) < 4:
            return None
        options, rest = {}, content[4:]
        while len(rest) >= 2 and 2 <= rest[1] <= len(rest):
            options[rest[0]], rest = rest[2 : rest[1]], rest[rest[1] :]
        return cls(content[0], content[1], options)

    def encode(self) -> bytes:
        options = b"".join(bytes([kind, len(value) + 2]) + value for kind, value in self.options.items())
        return bytes([self.code, self.identifier]) + (len(options) + 4).to_bytes(2) + options


def parse(value: bytes | None) -> list[Entry]:
    """The entries up to the first one that is cut short."""
    return _split(value or b"")[0]


def _split(value: bytes, long_ones: Collection[int] = ()) -> tuple[list[Entry], bytes]:
    """The whole entries, and what is left behind them."""
    entries: list[Entry] = []
    rest = value[1:]
    while True:
        protocol = int.from_bytes(rest[:2])
        start = 4 if protocol in long_ones else 3
        end = start + int.from_bytes(rest[2:start])
        if len(rest) < end:
            return entries, rest
        entries.append(Entry(protocol, rest[start:end]))
        rest = rest[end:]


def encode(entries: Iterable[Entry]) -> bytes:
    return b"\x80" + b"".join(protocol.to_bytes(2) + bytes([len(content)]) + content for protocol, content in entries)


def pap(user: bytes, password: bytes) -> list[Entry]:
    """An Authenticate-Request (RFC 1334 2.2.1)."""
    return [Entry(PAP, _ppp_packet(1, bytes([len(user)]) + user + bytes([len(password)]) + password))]


def chap(user: bytes, password: bytes, challenge: bytes) -> list[Entry]:
    """The Challenge that the mobile has made up, and the Response to it (RFC 1994 4.1)."""
    digest = hashlib.md5(bytes([_IDENTIFIER]) + password + challenge, usedforsecurity=False).digest()
    return [
        Entry(CHAP, _ppp_packet(code, bytes([len(value)]) + value + user))
        for code, value in ((1, challenge), (2, digest))
    ]


def _ppp_packet(code: int, data: bytes) -> bytes:
    return bytes([code, _IDENTIFIER]) + (len(data) + 4).to_bytes(2) + data


def authenticates(value: bytes) -> bool:
    return any(entry.protocol in (PAP, CHAP) for entry in parse(value))


def contents(value: bytes | None, protocol: int) -> list[bytes]:
    return [entry.content for entry in parse(value) if entry.protocol == protocol]


def ipcp_packets(value: bytes | None) -> list[Ipcp]:
    return [packet for content in contents(value, IPCP) if (packet := Ipcp.parse(content))]


def fault(value: bytes) -> str | None:
    """What is wrong with the options that a network sends."""
    entries, rest = _split(value, _LONG_FROM_THE_NETWORK)
    if not value[0] & 0x80:
        return "its extension bit clear"
    if len(value) > LONGEST or rest:
        return "entries that do not fill it" if len(value) <= LONGEST else "too many octets"
    for protocol, content in entries:
        if content and len(content) != _ANSWER_SIZES.get(protocol, len(content)):
            return f"container 0x{protocol:04X} of {len(content)} octets"
        if protocol in (IPCP, PAP, CHAP) and int.from_bytes(content[2:4]) != len(content):
            return f"{'an IPCP' if protocol == IPCP else 'a PPP'} packet whose length is wrong"
        if protocol == IPCP and (found := _ipcp_options_fault(content)):
            return found
    return None


def framing_fault(value: bytes) -> str | None:
    """What is wrong with the lengths in a mobile's options."""
    entries, rest = _split(value)
    if rest:
        return "entries that do not fill it"
    for protocol, content in entries:
        if protocol in (IPCP, LCP, PAP, CHAP) and not 4 <= len(content) == int.from_bytes(content[2:4]):
            return "a PPP packet whose length is wrong"
        if protocol == PAP and content[0] == 1 and not _is_filled_by_two_strings(content[4:]):
            return "a PAP request whose lengths are wrong"
    return None


def _is_filled_by_two_strings(data: bytes) -> bool:
    second = data[1 + data[0] :] if data else b""
    return bool(second) and len(second) == 1 + second[0]


def _ipcp_options_fault(packet: bytes) -> str | None:
    """A Reject hands options back as they came, so only an Ack's and a Nak's are the node's own."""
    rest = packet[4:] if packet and packet[0] in (CONFIGURE_ACK, CONFIGURE_NAK) else b""
    while rest:
        if len(rest) < 2 or not 2 <= rest[1] <= len(rest):
            return "an IPCP packet that its options do not fill"
        if rest[0] in (IP_ADDRESS, PRIMARY_DNS, SECONDARY_DNS) and rest[1] != 6:
            return f"IPCP option {rest[0]} of {rest[1]} octets"
        rest = rest[rest[1] :]
    return None


def ipcp_answer_fault(asked: bytes | None, answered: bytes) -> str | bool:
    """True where each IPCP packet answers a request as TS 29.061 11.2.1.2.1 has it; False where there is none."""
    requests = [packet.identifier for packet in ipcp_packets(asked) if packet.code == CONFIGURE_REQUEST]
    answers = [(p.identifier, p.code) for p in ipcp_packets(answered) if CONFIGURE_ACK <= p.code <= CONFIGURE_REJECT]
    if not requests or not answers:
        return False
    for identifier, code in answers:
        if identifier not in requests:
            return "an IPCP identifier that no request had"
        if answers.count((identifier, code)) > requests.count(identifier):
            return "two IPCP answers of one code"
    return True
