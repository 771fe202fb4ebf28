"""Measures the rate limit of a node, or of a firewall before it, with trains of probes."""

from gtpspec.core.exchange import Exchange
from gtpspec.core.protocol import Protocol
from gtpspec.tester.probes import Probes
from gtpspec.tester.token_bucket import TokenBucket

FAST, DRAINING = 1000, 160  # probes a second, and how many
STEADY_SECONDS, MOST_STEADY = 2.0, 400  # long enough for a limit that counts whole seconds
AT_ONCE = 32
LOST_SHARE = 0.25  # a path that merely loses packets stays below it
HEADROOM = 0.8
SLOWEST = 5.0  # a second; below it, a run would take hours


def measure(probes: Probes, plane: Protocol) -> TokenBucket | None:
    """What the tester has to keep to. None if probes get through however fast they come."""
    lower = probes.lower
    draining = _train(probes, plane, DRAINING, FAST)
    if not _is_limited(draining[-DRAINING // 4 :]):
        return None
    first_lost = next(number for number, probe in enumerate(draining) if not probe.replies)
    at_most = (_answered(draining[first_lost:]) + 1) / max(draining[-1].started - draining[first_lost].started, 0.01)
    rate = HEADROOM * _steady_rate(probes, plane, max(2 * at_most, 150), draining[-1].started)
    if rate < SLOWEST:
        return None

    lower.wait(1)
    at_once = _train(probes, plane, AT_ONCE, float("inf"))
    refilled = rate / HEADROOM * (at_once[-1].started - at_once[0].started) if at_once else 0  # on a busy machine
    burst = int(_answered(at_once) - refilled + 0.5)
    lower.wait(1)
    return TokenBucket(rate, max(1, burst // 2), max(0, burst - 1) // 2)


def _steady_rate(probes: Probes, plane: Protocol, too_fast: float, emptied_at: float) -> float:
    """What gets through once the bucket is empty. It is 0 if the loss has ended, or if no rate helps."""
    rate = too_fast
    while rate > SLOWEST:
        train = _train(probes, plane, min(MOST_STEADY, int(rate * STEADY_SECONDS)), rate)
        if rate == too_fast and not _is_limited(train):
            break
        answered = _answered(train) / (train[-1].started - emptied_at)
        if answered > rate / 4:
            return answered
        # Where both ways share a bucket, so many probes leave no tokens for the answers.
        rate, emptied_at = rate / 2, train[-1].started
    return 0


def _train(probes: Probes, plane: Protocol, count: int, rate: float) -> list[Exchange]:
    """Ends once the answers have stopped, for a slow node may have queued them all."""
    lower, started, sent = probes.lower, probes.lower.now(), []
    for number in range(count):
        lower.wait(started + number / rate - lower.now())
        sent += probes.send_probe(probes.answered[plane])
    answered = -1
    while sent and answered < _answered(sent) < len(sent):
        answered = _answered(sent)
        lower.wait(max(0.05, lower.rtt.reply_timeout(sent[0].message.name)), lambda: _answered(sent) == len(sent))
    if _answered(sent) < len(sent):
        probes.probe_barrier(plane)  # a node that has only paused answers the rest first
    return sent


def _answered(train: list[Exchange]) -> int:
    return sum(bool(probe.replies) for probe in train)


def _is_limited(train: list[Exchange]) -> bool:
    return _answered(train) < (1 - LOST_SHARE) * len(train)
