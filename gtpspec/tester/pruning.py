"""Keeps thousands of contexts or of rows small: of the older exchanges that went well, only the frames stay."""

from collections.abc import Callable
from functools import lru_cache

from gtpspec.core.addresses import Endpoint
from gtpspec.core.exchange import Exchange, Link, Packet, PacketLog

KEPT = 1000  # the latest packets, which a copy or a better answer may still follow


def is_due(log: PacketLog) -> bool:
    return len(log.packets) - log.unsettled >= 2 * KEPT


def prune(log: PacketLog, apply_sender_rules: Callable[[], object]) -> set[Exchange]:
    """Returns the exchanges that the log has let go."""
    log.is_pruned = True
    apply_sender_rules()
    old = log.packets[log.unsettled : -KEPT]
    _share_endpoints(old)
    settled = _settled_among(old)
    left = [packet for packet in old if not _is_of(packet, settled)]
    log.packets[log.unsettled : -KEPT] = left
    log.unsettled += len(left)
    count = len(log.exchanges)
    log.exchanges[:] = [exchange for exchange in log.exchanges if exchange not in settled]
    if log.expects_strangers:  # each exchange has allowed for one request that the node passes on
        log.unasked_count -= count - len(log.exchanges)
    return settled


def let_go(log: PacketLog) -> None:
    """After the clean-up. The tables keep the last exchanges, whose callbacks would keep every context."""
    for exchange in log.exchanges if log.is_pruned else ():
        if exchange.replies:
            exchange.on_reply = None


def empty(log: PacketLog) -> set[Exchange]:
    """For an attempt that is long over. Returns its settled exchanges; the others can still take a late reply."""
    _share_endpoints(log.packets)
    settled = _settled_among(log.packets)
    log.packets.clear()
    log.exchanges.clear()
    log.unasked.clear()
    return settled


def _settled_among(packets: list[Packet]) -> set[Exchange]:
    last = packets[-1].frame.number if packets else 0
    return {packet.opens for packet in packets if packet.opens and _is_settled(packet.opens, last)}


def _is_settled(exchange: Exchange, last: int) -> bool:
    packets = (*exchange.replies, *exchange.triggered)
    is_sure = all(packet.link in (Link.EXACT, Link.TRIGGERED) and packet.frame.number <= last for packet in packets)
    return is_sure and not exchange.lacks_a_reply() and not exchange.maybe


def _is_of(packet: Packet, exchanges: set[Exchange]) -> bool:
    return (packet.opens or packet.exchange) in exchanges


def _share_endpoints(packets: list[Packet]) -> None:
    for packet in packets:
        frame = packet.frame
        frame.source, frame.destination = _shared(frame.source), _shared(frame.destination)


@lru_cache(maxsize=256)
def _shared(endpoint: Endpoint) -> Endpoint:
    """One object for all frames with this end."""
    return endpoint
