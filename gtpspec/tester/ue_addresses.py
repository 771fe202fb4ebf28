"""The mobiles' addresses, where the tester chooses them."""

import random
from collections.abc import Callable
from ipaddress import IPv4Network, IPv6Network

from gtpspec.core.exceptions import Inconclusive
from gtpspec.protocols.shared.sessions import Context


class UeAddresses:
    """A node routes by the address, so one that a context may still have there is given to no other."""

    def __init__(self) -> None:
        self._start = random.randrange(2**32)  # away from what the last run has left in the node
        self._holders: dict[bytes, Context] = {}

    def ipv4(self, pool: str, count: int, holder: Context | None) -> bytes:
        """From the upper half of the pool, since gateways sit at the bottom."""
        network = IPv4Network(pool)
        half = network.num_addresses // 2
        return self._take(lambda n: network[half + n].packed, half - 1, count, holder, "--ue-pool")

    def prefix(self, pool: str, count: int, holder: Context | None) -> bytes:
        network = IPv6Network(pool)
        size = (network.num_addresses >> 64) - 1
        return self._take(lambda n: network[(1 + n) << 64].packed[:8], size, count, holder, "--ue-pool6")

    def held(self) -> list[Context]:
        return list(dict.fromkeys(holder for holder in self._holders.values() if holder.active))

    def forget(self) -> None:
        """The node has lost its contexts."""
        self._holders.clear()

    def _take(self, nth: Callable[[int], bytes], size: int, count: int, holder: Context | None, flag: str) -> bytes:
        for step in range(size):
            address = nth((self._start + count + step) % size)
            if address not in self._holders or not self._holders[address].active:
                if holder:
                    self._holders[address] = holder
                return address
        raise Inconclusive(f"contexts that the node has not let go hold every address: give a larger {flag}")
