"""What earlier packets say about the next one: sessions and flows. Every table is bounded."""

import math
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from gtpspec.core.addresses import Endpoint, unpack_address
from gtpspec.core.exchange import Exchange, Link, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.rules import Memory
from gtpspec.core.table import Table
from gtpspec.core.transactions import REQUEST_LIMIT
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import elements, types, values
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp

TUNNEL_LIMIT = 40_000
LATEST_MESSAGES = 16


@dataclass(slots=True)
class Side:
    """The SGSN's end of a PDN connection, as the GGSN knows it."""

    address: str
    teids: tuple[int, ...]  # its control TEID, and any that an unanswered Update proposes
    mobile: tuple[str, bytes] | None = None  # its key in `History.mobiles`


class Mobile(NamedTuple):
    """Where the packets for a mobile's address go at first."""

    address: str
    teid: int
    side: Side


class Counter(NamedTuple):
    """The restart counter that one node has told another."""

    value: int
    changed: float = -math.inf


@dataclass(eq=False, slots=True)
class Seen:
    """A packet with what the history knows about it."""

    packet: Packet
    frame: Frame
    message: GtpMessage
    port: int  # the well-known one of its protocol
    types: Mapping[int, types.Kind]  # those defined there
    history: "History"
    memory: Memory
    request: Exchange | None = None  # the one that a response answers
    asked: GtpMessage | None = None  # its message
    exact: bool = True  # False where the pairing rests on less than addresses and sequence number
    side: Side | None = None  # where the request's header TEID named a known connection
    teids_when_asked: tuple[int, ...] = ()  # that side's; a later Update may have overtaken the response

    @property
    def is_copy(self) -> bool:
        """Whether it repeats an earlier packet, and so says nothing of what has happened since."""
        frame, opened = self.frame, self.packet.opens
        if self.request is None:
            return opened is not None and opened.frame is not frame
        return any(one.frame.number < frame.number and one.frame.data == frame.data for one in self.request.replies)

    @property
    def whole(self) -> bool:
        """Whether an IE that is not found is truly absent."""
        return self.message.readable and self.frame.size == len(self.frame.data)


class History:
    """The sessions, flows and restart counters that have been seen so far."""

    def __init__(self) -> None:
        self.last_echo: Table[tuple[str, Endpoint], Exchange] = Table(REQUEST_LIMIT)
        self.last_from: Table[tuple[Endpoint, str], Exchange] = Table(REQUEST_LIMIT)
        self.sides: Table[tuple[str, int], Side] = Table(TUNNEL_LIMIT)  # by the GGSN's address and control TEID
        self.ggsns: Table[tuple[str, str], bool] = Table(REQUEST_LIMIT)  # (GGSN, SGSN)
        self.announced: Table[tuple[str, int], bool] = Table(TUNNEL_LIMIT)  # data TEIDs: whether an SGW feeds it
        self.anchors: Table[str, bool] = Table(REQUEST_LIMIT)  # the user plane addresses of PGWs
        self.mobiles: Table[tuple[str, bytes], Mobile] = Table(TUNNEL_LIMIT)  # by the GGSN's address and its own
        self.flows: Table[tuple[Endpoint, Endpoint, int], bool] = Table(TUNNEL_LIMIT)
        self.flow_ends: Table[tuple[bool, str, int], str] = Table(2 * TUNNEL_LIMIT)  # (is sender, address, TEID)
        self.paths: Table[tuple[str, str], bool] = Table(REQUEST_LIMIT)  # those that carry G-PDUs
        self.counters: Table[tuple[str, str], Counter] = Table(REQUEST_LIMIT)  # by sender and receiver
        # By their type, for a relay to pass on.
        self.latest: defaultdict[int, deque[Seen]] = defaultdict(lambda: deque(maxlen=LATEST_MESSAGES))
        self._side_when_asked: Table[int, tuple[Side, tuple[int, ...]]] = Table(REQUEST_LIMIT)  # by its frame

    def see(self, packet: Packet, port: int, defined: Mapping[int, types.Kind], memory: Memory) -> Seen:
        seen = Seen(packet, packet.frame, as_gtp(packet.message), port, defined, self, memory)
        if packet.exchange and (request := packet.request) and _is_of_its_protocol(request):
            seen.request, seen.asked, seen.exact = request, as_gtp(request.message), packet.link is Link.EXACT
            seen.side, seen.teids_when_asked = self._side_when_asked.get(request.frame.number, (None, ()))
        return seen

    def note(self, seen: Seen) -> None:
        frame, message, opened = seen.frame, seen.message, seen.packet.opens
        if message.type == types.G_PDU:
            if (frame.source, frame.destination, message.teid) not in self.flows and message.version < 2:
                self._note_flow(seen)
            return
        if seen.is_copy:
            return
        if seen.port == ports.CONTROL:
            self.latest[message.type].append(seen)
        if seen.port != ports.USER and (value := message.number(elements.RECOVERY)) is not None:
            self.note_counter(frame, value)
        if message.is_response and seen.port == ports.CONTROL and message.accepted:
            self._note_acceptance(seen)
        elif message.response_type and opened and _is_of_its_protocol(opened):
            self._note_request(seen, opened)

    def note_on_path(self, request: Exchange) -> None:
        source, destination, _ = request.datagram
        self.last_from.put((source, destination[0]), request)
        if request.message.type == types.ECHO:
            self.last_echo.put((source[0], destination), request)

    def note_counter(self, frame: Frame, value: int) -> None:
        path = (frame.source[0], frame.destination[0])
        before = self.counters.get(path)
        if before is None or before.value != value:
            self.counters.put(path, Counter(value, frame.time) if before else Counter(value))

    def note_user_end(self, address: str, teid: int, is_fed_by_an_sgw: bool = False) -> None:
        """In any version, since a mobile keeps its address when it moves between them."""
        self.announced.put((address, teid), is_fed_by_an_sgw)

    def _note_flow(self, seen: Seen) -> None:
        frame, teid = seen.frame, seen.message.teid
        if seen.message.defect("short"):
            if seen.port == ports.V0 or len(frame.data) < 8:
                return  # it names no tunnel
            teid = int.from_bytes(frame.data[4:8])
        sender, receiver = frame.source[0], frame.destination[0]
        self.flows.put((frame.source, frame.destination, teid), True)
        self.flow_ends.put((True, sender, teid), receiver)
        self.flow_ends.put((False, receiver, teid), sender)
        self.paths.put((sender, receiver), True)

    def _note_request(self, seen: Seen, request: Exchange) -> None:
        frame, message = seen.frame, seen.message
        if side := self.sides.get((frame.destination[0], message.teid)):
            self._side_when_asked.put(frame.number, (side, side.teids))
        self.note_on_path(request)
        if seen.port == ports.CONTROL and message.type in (types.CREATE, types.UPDATE):
            user, data = unpack_address(message.value(elements.GSN_ADDRESS, 1)), message.number(elements.TEID_DATA)
            if user and data is not None:
                self.note_user_end(user, data)
            if side and (proposed := message.number(elements.TEID_CONTROL)):
                side.teids = (*side.teids[-3:], proposed)

    def _note_acceptance(self, seen: Seen) -> None:
        frame, response, request = seen.frame, seen.message, seen.request
        if given := response.number(elements.TEID_CONTROL):  # it is no longer the TEID of whoever had it before
            for address in (frame.source[0], unpack_address(response.value(elements.GSN_ADDRESS)) or ""):
                if self.sides.get((address, given)) is not seen.side:
                    self.sides.pop((address, given), None)
        if request and seen.asked and seen.exact:
            self._note_outcome(seen, request.frame, seen.asked)

    def _note_outcome(self, seen: Seen, request: Frame, asked: GtpMessage) -> None:
        response = seen.message
        sgsn, ggsn = request.source[0], request.destination[0]
        proposed, given = asked.number(elements.TEID_CONTROL), response.number(elements.TEID_CONTROL)
        if asked.type == types.CREATE and not asked.is_secondary and proposed and given:
            side = Side(sgsn, (proposed,))
            for address in {ggsn, unpack_address(response.value(elements.GSN_ADDRESS)) or ggsn}:
                self.sides.put((address, given), side)
                self.ggsns.put((address, sgsn), True)
            self._note_mobile(side, asked, response)
        elif asked.type == types.UPDATE and seen.side and proposed:
            seen.side.address, seen.side.teids = sgsn, (proposed,)
        elif asked.type == types.DELETE and asked.flag(elements.TEARDOWN, 1):
            self._end(seen.side, (ggsn, asked.teid))
            if seen.side is None:  # it may be the GGSN that has asked, and then the response has its TEID
                tunnel = (request.source[0], response.teid)
                if (named := self.sides.get(tunnel)) and asked.teid in named.teids:
                    self._end(named, tunnel)

    def _end(self, side: Side | None, tunnel: tuple[str, int]) -> None:
        """The TEID and the mobile's address may have new owners by the time that the deletion is confirmed."""
        if side and self.sides.get(tunnel) is side:
            del self.sides[tunnel]
        if side and side.mobile and (mobile := self.mobiles.get(side.mobile)) and mobile.side is side:
            del self.mobiles[side.mobile]

    def _note_mobile(self, side: Side, asked: GtpMessage, response: GtpMessage) -> None:
        address = values.EndUserAddress.parse(response.value(elements.END_USER_ADDRESS))
        user, peer = (unpack_address(message.value(elements.GSN_ADDRESS, 1)) for message in (response, asked))
        teid = asked.number(elements.TEID_DATA)
        if address and address.ipv4 and user and peer and teid is not None:
            side.mobile = (user, address.ipv4)
            self.mobiles.put(side.mobile, Mobile(peer, teid, side))


def _is_of_its_protocol(request: Exchange) -> bool:
    """No rule says what the response to another version's request, or to a stump of one, has to hold."""
    return request.plane.family == request.message.FAMILY and not request.message.defect("version", "protocol", "short")
