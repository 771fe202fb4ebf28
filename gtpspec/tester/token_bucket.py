"""Spaces the tester's messages so that they keep to a node's rate limit."""

from dataclasses import dataclass

NEAR_ENOUGH = 0.01  # of a token


@dataclass
class TokenBucket:
    """`rate` messages a second, of which `burst` may go at once after a quiet spell."""

    rate: float
    burst: float = 1
    reserve: float = 0  # further tokens, for responses only: the node's timers run while they wait
    _full_at: float = 0.0

    def delay(self, now: float, is_response: bool) -> float:
        """How long a message has to wait for its token."""
        used = (self._full_at - now) * self.rate
        lacking = used + 1 - self.burst - (self.reserve if is_response else 0)
        return lacking / self.rate if lacking > NEAR_ENOUGH else 0

    def take(self, now: float) -> None:
        self._full_at = max(self._full_at, now) + 1 / self.rate

    def count_from(self, now: float) -> None:
        """The token that was taken last has been used only now."""
        self._full_at = max(self._full_at, now + 1 / self.rate)
