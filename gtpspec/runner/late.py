"""The run's one full wait for replies that came too late for their scenario."""

from collections.abc import Mapping

from gtpspec.core.conversation import Watch
from gtpspec.core.peer import Peer
from gtpspec.runner.outcome import Outcome


def wait_out(peer: Peer, outcomes: Mapping[str, Outcome], at_least_until: float) -> None:
    """Wait out what is left of every wait that was cut short."""
    watches = (watch for outcome in outcomes.values() for watch in outcome.watches if watch.is_silent())
    ends = [watch.ends(peer.pace.full_wait) for watch in watches]
    peer.begin("waiting for late replies")
    peer.wait(max([at_least_until, *ends]) - peer.now())


def late_scenarios(peer: Peer, outcomes: Mapping[str, Outcome]) -> list[str]:
    """Those whose reply has come after all, or may have."""

    def is_overturned(watch: Watch) -> bool:
        # On a path that repeats packets, one that nothing explains is most likely a copy.
        may_be = (watch.owed or peer.pace.is_clean) and watch.suspects(peer.pace.full_wait)
        return not watch.is_silent() or bool(may_be)

    return [name for name, outcome in outcomes.items() if any(map(is_overturned, outcome.watches))]
