"""Spaces the tester's messages so that they keep to a rate."""

from dataclasses import dataclass


@dataclass
class TokenBucket:
    """`rate` messages a second, of which `burst` may go at once after a quiet spell."""

    rate: float
    burst: float = 1
    reserve: float = 0  # further tokens, for responses only: the node's timers run while they wait
    _next_free: float = 0.0

    def take(self, now: float, is_response: bool = False) -> float:
        """How long the message has to wait for its token."""
        turn = max(self._next_free, now - (self.burst - 1) / self.rate)
        self._next_free = turn + 1 / self.rate
        return max(0.0, turn - now - (self.reserve / self.rate if is_response else 0))
