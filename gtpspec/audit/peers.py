"""How each address in a capture has dealt with the requests sent to it. This is information, and no verdict.

`Transactions` forgets what no sender rule needs: long requests, and any request 30 s after its first transmission. Here
that would count a late retransmission as a new request, so each request has a small record of its own.
"""

from collections import Counter
from collections.abc import Container
from dataclasses import dataclass, field
from itertools import accumulate

from gtpspec.audit.monitor import NODE_LIMIT, OTHER_NODES
from gtpspec.core.addresses import Endpoint
from gtpspec.core.exchange import Link, Packet
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.results.model import PeerResult
from gtpspec.core.table import Table
from gtpspec.core.transactions import ANSWER_SECONDS
from gtpspec.protocols.gtp.types import VERSION_NOT_SUPPORTED
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.gtpv2c.types import FAILURES

REQUEST_LIMIT = 50_000
RECENT_LIMIT = 256
MIRROR_SECONDS = 0.1  # a copy that follows sooner is a mirror's, and no retransmission
LEAST_PATIENCE = 1.0  # seconds that a capture must go on after a request, for it to count as unanswered

_Key = tuple[Endpoint, str, str, int | None, int]  # requester, peer, family, type of the response, sequence number


@dataclass
class _Peer:
    result: PeerResult
    times: Counter[float] = field(default_factory=Counter)  # to two digits, so that there are few of them
    slowest: float = 0.0


@dataclass(slots=True)
class _Request:
    peer: _Peer
    name: str
    content: int  # a hash of its octets
    first_sent: float
    last_active: float  # its last transmission, or its response
    is_retransmitted: bool = False
    is_answered: bool = False


class Peers:
    """Counts each request once, with its first response, however often either was sent or captured."""

    def __init__(self) -> None:
        self._peers: dict[str, _Peer] = {}
        self._requests: Table[_Key, _Request] = Table(REQUEST_LIMIT)  # by `last_active`
        self._latest: Table[tuple[str, str], _Key] = Table(RECENT_LIMIT)  # on each path
        self._early: Table[_Key, Packet] = Table(RECENT_LIMIT)  # two taps may capture a response before its request

    def feed(self, packet: Packet) -> None:
        message, frame = packet.message, packet.frame
        part = message.message_class
        if part is MessageClass.TRAFFIC or not packet.protocol.counted_as or packet.protocol.disowns(packet, False):
            return
        self._expire(frame.time)
        if part is MessageClass.RESPONSE:
            self._note_response(packet)
        elif part is MessageClass.REQUEST:
            if isinstance(message, V2Message) and message.refers_to:  # it stands for the response to a Command
                for failure in FAILURES:
                    self._answer((frame.destination, frame.source[0], message.FAMILY, failure, message.seq), packet)
            self._note_request(packet)
        elif message.type == VERSION_NOT_SUPPORTED and (
            key := self._latest.get((frame.destination[0], frame.source[0]))
        ):
            self._answer(key, packet)

    def end_of_capture(self, time: float) -> None:
        """A request whose response may have come just after the end is neither answered nor unanswered."""
        for request in self._requests.values():
            self._close(request, time - request.first_sent > max(LEAST_PATIENCE, 2 * request.peer.slowest))
        self._requests.clear()

    def results(self, senders: Container[str]) -> list[PeerResult]:
        """Those that have failed the most requests come first."""
        for peer in self._peers.values():
            peer.result.is_heard = peer.result.address in senders or OTHER_NODES in senders
            if peer.times:
                seconds = {"median": _quantile(peer, 0.5), "p95": _quantile(peer, 0.95), "max": peer.slowest}
                peer.result.response_ms = {name: round(1000 * value, 3) for name, value in seconds.items()}
        return sorted((peer.result for peer in self._peers.values()), key=lambda one: (-one.failed, -one.requests))

    def _note_request(self, packet: Packet) -> None:
        frame, key = packet.frame, _key(packet.frame.source, packet.frame.destination, packet.message)
        earlier = self._requests.get(key)
        if earlier and earlier.content == hash(frame.data):
            self._note_copy(key, earlier, frame.time)
            return
        if earlier:  # its number has been used anew
            self._close(earlier, True)
        elif len(self._requests) == REQUEST_LIMIT:
            self._close(self._requests.popitem(last=False)[1], False)
        peer = self._peer(frame.destination[0])
        peer.result.requests += 1
        self._requests.put(key, _Request(peer, packet.message.name, hash(frame.data), frame.time, frame.time))
        self._latest.put((frame.source[0], frame.destination[0]), key)
        if (early := self._early.pop(key, None)) and frame.time - early.frame.time < MIRROR_SECONDS:
            self._answer(key, early)

    def _note_copy(self, key: _Key, request: _Request, time: float) -> None:
        if time - request.first_sent > MIRROR_SECONDS and not request.is_retransmitted:
            request.is_retransmitted = True
            request.peer.result.retransmitted += 1
        if not request.is_answered:
            request.last_active = time
            self._requests.move_to_end(key)

    def _note_response(self, packet: Packet) -> None:
        frame, message, paired = packet.frame, packet.message, packet.request
        key: _Key = (frame.destination, frame.source[0], message.FAMILY, message.type, message.seq)
        for listed in message.listed_requests:
            self._answer((*key[:4], listed), packet)
        if key in self._requests:
            self._answer(key, packet)
        elif paired and packet.link is not Link.GUESS and paired.datagram.source[0] == frame.destination[0]:
            # It has the right number, but comes from another address or goes to another port.
            self._answer(_key(paired.datagram.source, paired.datagram.destination, paired.message), packet)
        else:
            self._early.put(key, packet)

    def _answer(self, key: _Key, response: Packet) -> None:
        request, message, time = self._requests.get(key), response.message, response.frame.time
        if request is None or request.is_answered:
            return
        request.is_answered, request.last_active = True, time
        self._requests.move_to_end(key)
        peer, result = request.peer, request.peer.result
        if (seconds := time - request.first_sent) >= 0:
            peer.times[float(f"{seconds:.2g}")] += 1
            peer.slowest = max(peer.slowest, seconds)
        if message.type == VERSION_NOT_SUPPORTED:
            _count(result.rejections, message.name)
        elif message.message_class is MessageClass.RESPONSE and message.cause is not None:
            _count(result.causes, str(message.cause))
            _count(result.acceptances if message.accepted else result.rejections, message.summary())

    def _expire(self, now: float) -> None:
        while self._requests and now - next(iter(self._requests.values())).last_active > ANSWER_SECONDS:
            self._close(self._requests.popitem(last=False)[1], True)

    def _close(self, request: _Request, has_had_time: bool) -> None:
        if request.is_answered:
            return
        result = request.peer.result
        if has_had_time:
            result.unanswered += 1
            _count(result.unanswered_messages, request.name)
        else:
            result.undecided += 1

    def _peer(self, address: str) -> _Peer:
        if address not in self._peers and len(self._peers) >= NODE_LIMIT:
            address = OTHER_NODES
        if address not in self._peers:
            self._peers[address] = _Peer(PeerResult(address))
        return self._peers[address]


def _key(source: Endpoint, destination: Endpoint, request: Message) -> _Key:
    return source, destination[0], request.FAMILY, request.response_type, request.seq


def _count(counts: dict[str, int], key: str) -> None:
    counts[key] = counts.get(key, 0) + 1


def _quantile(peer: _Peer, share: float) -> float:
    times, wanted = sorted(peer.times), share * peer.times.total()
    so_far = accumulate(peer.times[seconds] for seconds in times)
    return min(peer.slowest, next(seconds for seconds, count in zip(times, so_far, strict=True) if count >= wanted))
