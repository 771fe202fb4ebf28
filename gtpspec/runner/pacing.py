"""Looks for a rate limit once messages get lost, and from then on keeps the tester below it."""

from collections import deque

from gtpspec.core.catalogue.model import Scope
from gtpspec.core.exceptions import NodeDown
from gtpspec.core.exchange import Exchange
from gtpspec.core.message import MessageClass
from gtpspec.core.rtt import SHORTEST_WAIT
from gtpspec.roles.world import World
from gtpspec.runner.attempt import Attempts
from gtpspec.runner.recovery import CrashRecovery
from gtpspec.tester import rate_limit
from gtpspec.tester.token_bucket import TokenBucket

LABEL = "looking for a rate limit"
BACK_OFF = 4  # after each measurement, it takes so many times more losses to start another
MANY_LOST, RECENT_FRAMES = 8, 400
FIRST_GUESS, LAST_GUESS, GUESSED_BURST = 100, 10, 2  # messages a second, for a limit that cannot be measured


class Pacing:
    """A limit would swallow a stimulus and let the probe behind it through, again and again, like a silent node."""

    def __init__(self, attempts: Attempts, recovery: CrashRecovery) -> None:
        self.attempts, self.recovery = attempts, recovery
        self.tester, self.lower = attempts.tester, attempts.tester.lower
        self.slowed_at = 0.0  # no failure and no silence from before this time shows anything
        self._losses, self._enough_losses = 0.0, 1
        self._latest_losses: deque[int] = deque(maxlen=MANY_LOST)  # frame numbers
        self._has_lost_probes = False

    def has_slowed_down(self) -> bool:
        """After an attempt. If so, that attempt has run into a limit and does not count."""
        if not self.lower.repeated:
            return False
        lost, before, settings = self._lost(), self.lower.limit, self.tester.settings
        if lost and not settings.echo_interval and not settings.request_limit:  # these allow no train of probes
            self._losses += sum(0.5 if e.is_traffic else 1 for e in lost)  # a ping may be quicker than its tunnel
            if self._losses >= self._enough_losses and not settings.safe:  # a train of probes is load
                self._look_for_limit(lost)
            if not self._has_lost_probes:
                self._guess_limit(lost)
        self.lower.repeated.clear()
        return self.lower.limit is not before

    def is_losing_much(self) -> bool:
        """For overlapping attempts, which have to end before anything can be measured."""
        lower = self.lower
        if len(lower.repeated) < MANY_LOST:
            return False
        settled, since = lower.now() - lower.rtt.reply_timeout(""), len(lower.frames) - RECENT_FRAMES
        lost = [e for e in self._lost() if e.sent[-1].time < settled and e.sent[-1].number > since]
        return len(lost) >= max(2 * MANY_LOST, self._enough_losses - self._losses)

    def _lost(self) -> list[Exchange]:
        return list(filter(_was_lost, self.lower.repeated))

    def _look_for_limit(self, lost: list[Exchange]) -> None:
        stop = self.attempts.run(LABEL, Scope(), lambda world: self._measure(world, lost)).stop
        if isinstance(stop, NodeDown) and stop.restarted:  # a node that stays down is for the next attempt to find
            self.recovery.investigate(stop, LABEL)

    def _measure(self, world: World, lost: list[Exchange]) -> None:
        lower, probes = self.lower, world.port.probes
        probes.probe_barrier_on_all()  # after a mere pause, the missing replies come before this one
        planes = [exchange.plane for exchange in lost if exchange.lacks_a_reply() and exchange.plane in probes.answered]
        if not planes:
            return
        self._losses, self._enough_losses = 0, BACK_OFF * self._enough_losses
        known, lower.limit = lower.limit, None
        try:
            with lower.rtt.not_measuring():
                found = rate_limit.measure(probes, max(planes, key=planes.count))
        finally:
            lower.limit = known
        self._has_lost_probes |= any(probe.lacks_a_reply() for probe in world.port.log.exchanges)
        if found and (known is None or found.rate < rate_limit.HEADROOM * known.rate):
            self._slow_down(found)

    def _guess_limit(self, lost: list[Exchange]) -> None:
        """Where many requests are lost and no probe is, a limit spares the probes. Halve the rate until loss ends."""
        lower, latest = self.lower, self._latest_losses
        # A node may lose the first ping on every new tunnel, at any rate.
        latest.extend(e.frame.number for e in lost if e.lacks_a_reply() and not e.is_probe and not e.is_traffic)
        rate = lower.limit.rate / 2 if lower.limit else FIRST_GUESS
        if len(latest) == MANY_LOST and latest[-1] - latest[0] < RECENT_FRAMES and rate >= LAST_GUESS:
            latest.clear()
            self._slow_down(TokenBucket(rate, GUESSED_BURST, GUESSED_BURST))

    def _slow_down(self, limit: TokenBucket) -> None:
        self.lower.limit, self.slowed_at = limit, self.lower.now() - 0.001  # outcomes have their times in milliseconds
        self.lower.rtt.expects_loss = True


def _was_lost(exchange: Exchange) -> bool:
    """It was answered only once it had been sent again, and not each time. Error Indications may be withheld."""
    first = exchange.replies[0] if exchange.replies else None
    if first is None or first.frame.number < exchange.sent[1].number or not exchange.lacks_a_reply():
        return False
    if exchange.sent[1].time - exchange.sent[0].time < SHORTEST_WAIT:  # sent twice at once, so one answer will do
        return False
    return exchange.is_probe or first.message.message_class is not MessageClass.REPORT
