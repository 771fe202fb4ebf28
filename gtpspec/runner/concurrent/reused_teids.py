"""A node may give a freed TEID out again at once. What one attempt still sends to it then meets another's session."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from gtpspec.core.exchange import PacketLog
from gtpspec.runner.attempt import Attempt


def reached_by_others(attempts: Sequence[Attempt]) -> Iterator[PacketLog]:
    """The logs of those whose control TEID was in another attempt's request while they held it."""
    requests: dict[int, list[tuple[PacketLog, int]]] = defaultdict(list)  # by TEID: whose, and in which frame
    for attempt in attempts:
        log = attempt.world.port.log
        for exchange in log.exchanges:
            if exchange.message.teid and exchange.message.response_type:
                requests[exchange.message.teid] += [(log, frame.number) for frame in exchange.sent]
    for attempt in attempts:
        log = attempt.world.port.log
        for teid, since in _teids_held(attempt):
            if any(sender is not log and since < number <= attempt.last_frame for sender, number in requests[teid]):
                yield log


def _teids_held(attempt: Attempt) -> Iterator[tuple[int, int]]:
    """Each with the frame that asked for it, since the node has given it away before its response arrives."""
    for context in attempt.world.contexts():
        for packet in attempt.world.port.log.packets:
            if packet.message is context.created:
                yield context.connection.node_teid, (packet.request or packet).frame.number
