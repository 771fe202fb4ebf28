"""The run's one full wait for replies that came too late for their scenario."""

import time
from collections.abc import Mapping

from gtpspec.peer.peer import Peer
from gtpspec.runner.judge import Outcome


def late_scenarios(peer: Peer, outcomes: Mapping[str, Outcome]) -> list[str]:
    """Wait out what is left of every wait that was cut short, and name the scenarios to try again with patience."""
    full = peer.pace.full_wait
    watches = [(name, watch) for name, outcome in outcomes.items() for watch in outcome.watches]
    # Missing a late forbidden reply costs a finding; missing a late owed one would be a false accusation.
    ends = [watch.exchange.started + (full if watch.owed else full / 2) for _, watch in watches if not watch.fired]
    peer.begin("waiting for late replies")
    peer.wait(max(ends, default=0) - time.monotonic())

    def has_suspect(started: float) -> bool:
        return peer.pace.is_clean and any(0 < when - started < full / 2 for when in peer.unexplained)

    late = [name for name, watch in watches if watch.fired]
    # A late reply that names no stimulus could belong to any recent one whose number the node could not read.
    unlabelled = [
        name
        for name, watch in watches
        if not watch.owed
        and (watch.exchange.message.defects or watch.exchange.message.extensions)
        and has_suspect(watch.exchange.started)
    ]
    return list(dict.fromkeys(late + unlabelled))
