"""The reference GGSN's access points: their address pools and the options they hand out."""

import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from ipaddress import IPv4Address, IPv4Network, IPv6Network

from gtpspec.core.addresses import pack_address
from gtpspec.protocols.gtp import causes
from gtpspec.protocols.shared import identifiers, pco
from gtpspec.reference.endpoint import LINK_MTU
from gtpspec.reference.node import Refusal

DNS = ("192.0.2.53", "198.51.100.54")
DNS6 = ("2001:db8::53", "2001:db8:1::54")
BLOCKED_IMSI = "001019999900001"
STATIC_ADDRESSES = IPv4Network("198.19.255.0/24")


@dataclass
class Apn:
    """An access point and its address pool."""

    name: str
    pool: IPv4Network
    prefixes: IPv6Network | None = None  # each mobile gets a /64 of it; none on an IPv4-only APN
    is_isolated: bool = False  # its mobiles cannot reach each other
    handed_out: int = 0
    resting: dict[bytes, float] = field(default_factory=dict)  # freed IPv4 addresses, and until when

    def allocate(self, ipv6: bool, taken: Callable[[bytes], bool], now: float) -> bytes:
        """The next free address, going round the pool so that a released one rests."""
        prefixes = self.prefixes if ipv6 else None
        size = (prefixes.num_addresses >> 64) - 1 if prefixes else self.pool.num_addresses - 2
        for _ in range(size):
            self.handed_out = self.handed_out % size + 1
            if prefixes:
                address = prefixes[self.handed_out << 64].packed[:8] + os.urandom(8)
            else:
                address = self.pool[self.handed_out].packed
            if not taken(address[:8]) and self.resting.get(address, 0) <= now:
                return address
        raise Refusal(causes.POOL_EMPTY)


def default_apns() -> dict[str, Apn]:
    apns = [
        Apn("internet", IPv4Network("198.18.0.0/16"), IPv6Network("2001:db8:44::/48")),
        Apn("ipv4", IPv4Network("198.19.0.0/20")),
        Apn("small", IPv4Network("198.19.16.0/29")),
        Apn("isolated", IPv4Network("198.19.32.0/20"), is_isolated=True),
    ]
    return {apn.name: apn for apn in apns}


def network_identifier(value: bytes) -> str:
    """An APN without its operator identifier (TS 23.003 9.1)."""
    name = (identifiers.apn_name(value) or "").lower()
    return name.rsplit(".", 3)[0] if name.endswith(".gprs") else name


def is_static(address: bytes) -> bool:
    return IPv4Address(address) in STATIC_ADDRESSES


def answer_options(asked: bytes | None) -> bytes | None:
    answers = [answer for entry in pco.parse(asked) for answer in _answer(entry)]
    while len(pco.encode(answers)) > pco.LONGEST:
        answers.pop()
    return pco.encode(answers) if answers else None


def _answer(entry: pco.Entry) -> Iterator[pco.Entry]:
    protocol, content = entry
    if protocol == pco.IPCP and (request := pco.Ipcp.parse(content)):
        servers = dict(zip((pco.PRIMARY_DNS, pco.SECONDARY_DNS), map(pack_address, DNS), strict=True))
        if unknown := {option: value for option, value in request.options.items() if option not in servers}:
            yield pco.Entry(protocol, pco.Ipcp(pco.CONFIGURE_REJECT, request.identifier, unknown).encode())
        if offered := {option: servers[option] for option in request.options if option in servers}:
            yield pco.Entry(protocol, pco.Ipcp(pco.CONFIGURE_NAK, request.identifier, offered).encode())
    elif protocol == pco.PAP and len(content) >= 4:
        yield pco.Entry(protocol, bytes([pco.CONFIGURE_ACK, content[1], 0, 5, 0]))
    elif protocol in (pco.DNS_IPV4, pco.DNS_IPV6):
        yield from (pco.Entry(protocol, pack_address(server)) for server in (DNS if protocol == pco.DNS_IPV4 else DNS6))
    elif protocol == pco.LINK_MTU:
        yield pco.Entry(protocol, LINK_MTU.to_bytes(2))
