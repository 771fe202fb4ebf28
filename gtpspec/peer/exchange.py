"""A stimulus with its replies, and the rules that pair them."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from gtpspec.capture.frame import Frame
from gtpspec.codec import elements, types
from gtpspec.codec.message import NO_TID, Message
from gtpspec.codec.transport import Datagram
from gtpspec.craft.packets import token_in

OWED_SECONDS = 1.0


class Arrival(NamedTuple):
    frame: Frame
    message: Message


Wanted = Callable[[Arrival], bool]
Carrier = Callable[[Datagram], None]  # sends a datagram in some other way than in one piece


@dataclass(eq=False)
class Exchange:
    datagram: Datagram
    message: Message  # the datagram, read back
    plane: int
    description: str
    token: bytes = b""
    is_fence: bool = False
    on_reply: Callable[[Message, Message], None] | None = None
    is_patient: bool = False
    carrier: Carrier | None = None
    sent: list[Frame] = field(default_factory=list)
    started: float = 0.0
    replies: list[Arrival] = field(default_factory=list)

    @property
    def is_numbered(self) -> bool:
        return self.message.s and self.message.type != types.G_PDU

    @property
    def carries_ipv6(self) -> bool:
        return self.message.payload[:1] >= b"\x60"

    def lacks_a_reply(self) -> bool:
        return len(self.replies) < len(self.sent)

    def may_still_draw(self, response: bytes) -> bool:
        """Whether this can be its first response, which a notification may have come before, or that one again."""
        responses = [reply.frame.data for reply in self.replies if reply.message.type not in types.NOTICES]
        return not responses or response in responses

    def first(self, wanted: Wanted) -> Arrival | None:
        return next(filter(wanted, self.replies), None)

    def frames(self) -> list[Frame]:
        return [*self.sent, *(reply.frame for reply in self.replies)]


class Pairing:
    """Finds the stimulus behind a packet. It forgives wrong ports and numbers: sender rules charge those."""

    def __init__(self) -> None:
        self.current: list[Exchange] = []  # those of the running scenario
        self._fences: deque[Exchange] = deque(maxlen=8)
        self._labelled: dict[object, Exchange] = {}

    def add(self, exchange: Exchange) -> None:
        self.current.append(exchange)
        if exchange.is_fence:
            self._fences.append(exchange)
        message = exchange.message
        if exchange.token:
            self._labelled[exchange.token] = exchange
        if exchange.is_numbered:
            self._labelled[exchange.datagram.source, message.seq] = exchange
        if (message.teid or message.tid != NO_TID) and not message.response_type:
            self._labelled["tunnel", message.tid if message.version == 0 else message.teid] = exchange

    def labelled(self, datagram: Datagram, message: Message) -> Exchange | None:
        """The stimulus that the packet itself names, in this scenario or an earlier one."""
        if message.type == types.G_PDU:
            return self._labelled.get(token_in(message.payload))
        if message.type == types.ERROR_INDICATION:
            return self._labelled.get(
                ("tunnel", message.number(elements.TEID_DATA) if message.version else message.tid)
            )
        if message.type in types.NOTICES or message.response_type or message.defect("short"):
            return None
        exchange = self._labelled.get((datagram.destination, message.seq))
        if exchange and (exchange in self.current or exchange.may_still_draw(datagram.data)):
            return exchange
        same_number = (e for e in reversed(self.current) if e.message.seq == message.seq and e.is_numbered)
        return next(same_number, None)

    def presumed(self, message: Message) -> Exchange | None:
        """The stimulus of this scenario that most likely drew a packet which names none."""
        if message.response_type or message.type == types.END_MARKER:
            return None
        recent = self.current[:-20:-1]
        if message.type == types.G_PDU:
            return next((e for e in recent if e.message.type == types.G_PDU and not e.token), None)
        # A probe that was sent twice is owed two replies, even after its scenario has ended.
        fences = (
            e for e in reversed(self._fences) if e.lacks_a_reply() and e.started > time.monotonic() - OWED_SECONDS
        )
        unanswered = (e for e in recent if not e.replies and not e.is_fence)
        # Where probes come back with their numbers, a reply without one is to something else.
        candidates = chain(unanswered, fences) if self._numbers_probes(message.type) else chain(fences, unanswered)
        waiting = (e for e in candidates if e.message.response_type == message.type)
        return next(waiting, None) or next((e for e in recent if not e.is_fence), None)

    def _numbers_probes(self, kind: int) -> bool:
        answered = [e for e in self._fences if e.replies and e.replies[0].message.type == kind]
        return bool(answered) and all(e.replies[0].message.seq == e.message.seq for e in answered)
