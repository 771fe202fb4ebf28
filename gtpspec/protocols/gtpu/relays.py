"""Tells a node that passes a user's packet on from the one that has made it."""

from gtpspec.core.frame import Frame
from gtpspec.core.table import Table
from gtpspec.core.transactions import REQUEST_LIMIT
from gtpspec.protocols.gtp.rules.history import Seen

FORWARDING_SECONDS = 0.5  # within which a packet comes out of a node that has an address for each side


class Relays:
    """The T-PDUs that have been asked about, each by its hash."""

    def __init__(self) -> None:
        self._handed: Table[tuple[int, str], bool] = Table(REQUEST_LIMIT)  # with the address that got it
        self._origins: Table[int, Frame] = Table(REQUEST_LIMIT)

    def passes_on(self, seen: Seen) -> bool:
        frame, payload = seen.frame, hash(seen.message.payload)
        sender, receiver, origin = frame.source[0], frame.destination[0], self._origins.get(payload)
        self._handed.put((payload, receiver), True)
        if origin and origin.source[0] != sender:
            is_next_hop = origin.destination[0] != receiver and frame.time - origin.time < FORWARDING_SECONDS
            if is_next_hop or (payload, sender) in self._handed:
                return True
        self._origins.put(payload, frame)
        return False


class TestersPackets:
    """The T-PDUs that the tester has lately sent, without the start of the header, which a router changes."""

    def __init__(self) -> None:
        self._sent: Table[int, bool] = Table(REQUEST_LIMIT)

    def note(self, payload: bytes) -> None:
        self._sent.put(hash(payload[12:]), True)

    def has(self, payload: bytes) -> bool:
        return hash(payload[12:]) in self._sent


def is_relayed(seen: Seen) -> bool:
    """Whether the same T-PDU has been on its way to this sender."""
    memory = seen.memory
    return (
        memory.of(Relays).passes_on(seen)
        if memory.is_summed_up
        else memory.of(TestersPackets).has(seen.message.payload)
    )


def is_from_an_sgw(seen: Seen) -> bool:
    """Whether signalling has shown the sender to be an SGW, and not the PGW as well."""
    history, frame = seen.history, seen.frame
    return (
        history.announced.get((frame.destination[0], seen.message.teid), False)
        and frame.source[0] not in history.anchors
    )
