"""The profile's [peers]: what to call the addresses in a capture, and which release each claims."""

from collections.abc import Mapping
from ipaddress import ip_address, ip_network
from typing import Any

from gtpspec.config import values

_DETAILS = values.table({"name": values.text, "release": values.release})
_FORM = 'write [peers."192.0.2.2"], with the address or network in quotes, and name and release below it'


def parse_peers(value: object) -> dict[str, dict[str, Any]]:
    if not isinstance(value, dict):
        raise ValueError(f"expected a table: {_FORM}")
    peers: dict[str, dict[str, Any]] = {}
    for key, details in value.items():
        try:
            place = str(ip_network(key, strict=False) if "/" in key else ip_address(key))
        except ValueError:
            raise ValueError(f"'{key}' is neither an IP address nor a network: {_FORM}") from None
        if place in peers:
            raise ValueError(f"{place} is given twice")
        try:
            peers[place] = _DETAILS({"name": details} if isinstance(details, str) else details)
        except ValueError as error:
            raise ValueError(f"'{key}': {error}") from None
    return peers


class Directory:
    """Looks addresses up. An address wins over a network that holds it, and a smaller network over a larger."""

    def __init__(self, peers: Mapping[str, Mapping[str, Any]]) -> None:
        entries = ((ip_network(place), details) for place, details in peers.items())
        self._entries = sorted(entries, key=lambda entry: entry[0].prefixlen)

    def details(self, address: str) -> dict[str, Any]:
        """Its `name` and `release`, as far as they are given."""
        try:
            host = ip_address(address)
        except ValueError:  # the label of those beyond an audit's limit
            return {}
        return {key: value for network, details in self._entries if host in network for key, value in details.items()}
