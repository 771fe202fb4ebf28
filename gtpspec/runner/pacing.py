"""Looks for a rate limit once messages get lost, and from then on keeps the tester below it."""

from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import Inconclusive, NodeDown
from gtpspec.core.exchange import Exchange
from gtpspec.roles.world import World
from gtpspec.runner.attempt import Attempt, Attempts
from gtpspec.runner.recovery import CrashRecovery
from gtpspec.tester import rate_limit
from gtpspec.tester.token_bucket import TokenBucket

LABEL = "looking for a rate limit"
BACK_OFF = 4  # after each measurement, it takes so many times more losses to start another
MANY_LOST, RECENT_FRAMES = 12, 400
CRAWL, FIRST_GUESS, GUESSED_BURST = 10, 100, 4  # messages a second, for a limit that spares the probes
MOST_FRAMES_TO_CRAWL = 300


class Pacing:
    """A limit would swallow a stimulus and let the probe behind it through, again and again, like a silent node."""

    def __init__(self, attempts: Attempts, recovery: CrashRecovery) -> None:
        self.attempts, self.recovery = attempts, recovery
        self.tester, self.lower = attempts.tester, attempts.tester.lower
        self.slowed_at = 0.0  # no silence from before this time shows anything
        self._losses, self._enough_losses = 0, 1

    def has_slowed_down(self) -> bool:
        """After an attempt. If so, that attempt has run into a limit and does not count."""
        if not self.lower.repeated:
            return False
        lost = self._lost()
        self.lower.repeated.clear()
        settings = self.tester.settings
        if not lost or settings.echo_interval or settings.request_limit:  # these allow no train of probes
            return False
        if self._losses + len(lost) < self._enough_losses:
            self._losses += len(lost)
            return False
        before = self.lower.limit
        stop = self.attempts.run(LABEL, Scope(), lambda world: self._measure(world, lost)).stop
        if isinstance(stop, NodeDown) and stop.restarted:  # a node that stays down is for the next attempt to find
            self.recovery.investigate(stop, LABEL)
        self.lower.repeated.clear()
        return self.lower.limit is not before

    def may_be_limited(self, silent: Attempt) -> bool:
        """Whether an attempt that has met silence is worth making again at a crawl."""
        limit, is_short = self.lower.limit, silent.last_frame - silent.first_frame < MOST_FRAMES_TO_CRAWL
        has_lost = self.lower.rtt.has_lost or isinstance(silent.stop, Inconclusive)  # a set-up has worked before
        return has_lost and is_short and (limit is None or limit.rate > 2 * CRAWL)

    def crawl(self, scenario: Scenario) -> Attempt:
        """A limit that spares the probes cannot be measured. If the attempt passes, the rate is halved."""
        lower, known = self.lower, self.lower.limit
        lower.wait(GUESSED_BURST / CRAWL)
        lower.limit = TokenBucket(CRAWL, GUESSED_BURST, GUESSED_BURST)
        try:
            attempt = self.attempts.of_scenario(scenario)
        finally:
            lower.limit = known
        if attempt.stop is None:
            self._slow_down(TokenBucket(known.rate / 2 if known else FIRST_GUESS, GUESSED_BURST, GUESSED_BURST))
        return attempt

    def is_losing_much(self) -> bool:
        """For overlapping attempts, which have to end before anything can be measured."""
        lower = self.lower
        if len(lower.repeated) < MANY_LOST:
            return False
        settled, since = lower.now() - lower.rtt.reply_timeout(""), len(lower.frames) - RECENT_FRAMES
        lost = [e for e in self._lost() if e.sent[-1].time < settled and e.sent[-1].number > since]
        return len(lost) >= max(MANY_LOST, self._enough_losses - self._losses)

    def _lost(self) -> list[Exchange]:
        """Messages that the node is willing to answer, and did not answer each time."""
        return [exchange for exchange in self.lower.repeated if exchange.replies and exchange.lacks_a_reply()]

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
        if found and (known is None or found.rate < rate_limit.HEADROOM * known.rate):
            self._slow_down(found)

    def _slow_down(self, limit: TokenBucket) -> None:
        self.lower.limit, self.slowed_at = limit, self.lower.now()
        self.lower.rtt.expects_loss = True
