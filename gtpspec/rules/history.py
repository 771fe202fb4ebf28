"""What earlier packets say about the next one: open requests, sessions and flows. Every table is bounded."""

from collections import OrderedDict, deque
from dataclasses import dataclass, field
from typing import TypeVar

from gtpspec.capture.frame import Frame
from gtpspec.codec import elements, extensions, types, values
from gtpspec.codec.decode import read
from gtpspec.codec.message import Message
from gtpspec.codec.transport import Endpoint, unpack_address

REQUEST_LIMIT = 10_000
REQUEST_SIZE_LIMIT = 1500  # octets; longer requests are judged but not remembered
TUNNEL_LIMIT = 40_000
ANSWER_SECONDS = 30.0

K = TypeVar("K")
V = TypeVar("V")


class Table(OrderedDict[K, V]):
    """Forgets its oldest entry when it is full."""

    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit = limit

    def put(self, key: K, value: V) -> None:
        self[key] = value
        self.move_to_end(key)
        if len(self) > self.limit:
            self.popitem(last=False)


@dataclass(slots=True)
class Side:
    """The SGSN's end of a PDN connection, as the GGSN knows it."""

    address: str
    teids: tuple[int, ...]  # its control TEID, and any that an unanswered Update proposes


@dataclass(slots=True)
class Request:
    frame: Frame
    plane: int
    response_type: int
    side: Side | None  # where the header TEID named a known connection
    answer: Frame | None = None
    answer_is_a_guess: bool = False
    repeated: bool = False


@dataclass(slots=True)
class Seen:
    """A packet with what the history knows about it."""

    frame: Frame
    message: Message
    plane: int
    history: "History"
    request: Request | None = None  # the one that a response answers
    asked: Message | None = None  # that request, decoded
    exact: bool = True  # False where the pairing is a guess from less than addresses and sequence number
    related: list[Frame] = field(default_factory=list)

    @property
    def whole(self) -> bool:
        """Whether an IE that is not found is truly absent."""
        return self.message.readable and self.frame.size == len(self.frame.data)


class History:
    def __init__(self, moved_ports: frozenset[int]) -> None:
        self.moved_ports = moved_ports  # ports that the user says carry GTP, so no rule on port numbers applies
        self.last_echo: Table[tuple[str, Endpoint], Request] = Table(REQUEST_LIMIT)
        self.requests: Table[tuple[Endpoint, str, int, int], Request] = Table(REQUEST_LIMIT)
        self.by_number: Table[tuple[str, int, int], Request] = Table(2 * REQUEST_LIMIT)  # under either address
        self.latest: Table[tuple[str, Endpoint, int], Request] = Table(REQUEST_LIMIT)
        self.last_from: Table[tuple[Endpoint, str], Request] = Table(REQUEST_LIMIT)
        self.sides: Table[tuple[str, int], Side] = Table(TUNNEL_LIMIT)  # by the GGSN's address and control TEID
        self.ggsns: Table[tuple[str, str], bool] = Table(REQUEST_LIMIT)  # (GGSN, SGSN)
        self.announced: Table[tuple[str, int], bool] = Table(TUNNEL_LIMIT)  # the SGSNs' data TEIDs
        self.mobiles: Table[tuple[str, bytes], tuple[str, int]] = Table(TUNNEL_LIMIT)
        self.flows: Table[tuple[Endpoint, Endpoint, int], bool] = Table(TUNNEL_LIMIT)
        self.flow_ends: Table[tuple[bool, str, int], str] = Table(2 * TUNNEL_LIMIT)  # (is sender, address, TEID)
        self.paths: Table[tuple[str, str], bool] = Table(REQUEST_LIMIT)  # those that carry G-PDUs
        self.misnumbering: Table[str, bool] = Table(REQUEST_LIMIT)  # nodes that have answered with another number
        self.oddities: deque[Frame] = deque(maxlen=256)
        self.since_oddity: Table[tuple[str, str], int] = Table(REQUEST_LIMIT)  # requests since, up to two
        self.provocations: deque[tuple[Frame, int, frozenset[int]]] = deque(maxlen=64)

    def request_for(self, frame: Frame, message: Message) -> tuple[Request | None, bool]:
        """The request that a response answers, and whether that is certain."""
        asker, responder, seq, kind = frame.destination, frame.source[0], message.seq, message.type
        found, numbered = self.requests.get((asker, responder, seq, kind)), self.by_number.get((asker[0], seq, kind))
        if self._may_match_by_chance(found or numbered, frame, kind):
            return None, False
        if found and frame.time - found.frame.time < ANSWER_SECONDS and not self._is_stale(found, frame, kind):
            return found, True
        if numbered and numbered.repeated and numbered.answer and numbered.answer.data == frame.data:
            return numbered, False  # the answer to a retransmission, at whatever port
        if self._may_answer_an_oddity(frame, message):
            return None, False
        guesses = (
            numbered,
            self.latest.get((asker[0], frame.source, kind)),
            self.by_number.get((responder, seq, kind)),
        )
        for guess in guesses:
            if guess and guess.answer is None and frame.time - guess.frame.time < ANSWER_SECONDS:
                return guess, guess is numbered and self._differs_in_port_alone(guess, frame, message)
        return None, False

    def _differs_in_port_alone(self, request: Request, frame: Frame, response: Message) -> bool:
        """Every port has its own numbers, so a request that is missing from the capture may have had this one too."""
        asked, named = request.frame, read(request.frame.data).number(elements.TEID_CONTROL)
        return (
            (asked.source[0], asked.destination) == (frame.destination[0], frame.source)
            and self.latest.get((asked.source[0], asked.destination, response.type)) is request
            and (not named or response.teid in (0, named))
        )

    def _may_match_by_chance(self, numbered: Request | None, frame: Frame, kind: int) -> bool:
        """A wrong number can be that of an old request that was never answered, while a newer one waits."""
        newer = self._waiting(frame, kind)
        if numbered is None or numbered.answer or newer is None or newer.frame.number <= numbered.frame.number:
            return False
        return numbered.frame.source != frame.destination or frame.source[0] in self.misnumbering

    def _waiting(self, frame: Frame, kind: int) -> Request | None:
        """The last request from the port that this response goes to, if it is still unanswered."""
        newer = self.latest.get((frame.destination[0], frame.source, kind))
        return newer if newer and newer.answer is None and newer.frame.source == frame.destination else None

    def _may_answer_an_oddity(self, frame: Frame, message: Message) -> bool:
        """Whether the peer has just sent something with no usable number, or something else with this one."""
        path, number = (frame.destination[0], frame.source[0]), message.seq.to_bytes(2)
        recent = (odd for odd in self.oddities if (odd.source[0], odd.destination[0]) == path)
        return path in self.since_oddity or any(number in (odd.data[4:6], odd.data[8:10]) for odd in recent)

    def note_oddity(self, frame: Frame) -> None:
        self.oddities.append(frame)
        self.since_oddity.put((frame.source[0], frame.destination[0]), 0)

    def _is_stale(self, request: Request, frame: Frame, kind: int) -> bool:
        """An answered request that has not been repeated gives way to a newer one that still waits."""
        waits = self._waiting(frame, kind) is not None
        return waits and request.answer is not None and not request.repeated and request.answer.data != frame.data

    def note(self, seen: Seen) -> None:
        frame, message = seen.frame, seen.message
        if message.type != types.G_PDU and (message.kind is None or not (message.s or message.is_response)):
            self.note_oddity(frame)
        if message.extensions:
            self.note_provocation(frame, seen.plane, message)
        if message.type == types.G_PDU:
            if (frame.source, frame.destination, message.teid) not in self.flows:
                self._note_flow(frame, message.teid)
        elif seen.request and seen.asked:
            if seen.asked.s and message.seq != seen.asked.seq:
                self.misnumbering.put(frame.source[0], True)
            request = seen.request
            if request.answer is None or (request.answer_is_a_guess and seen.exact):
                if seen.exact and message.version == 1:
                    self._note_outcome(request, seen.asked, message)
                request.answer = frame if frame.size <= REQUEST_SIZE_LIMIT else None
                request.answer_is_a_guess = not seen.exact
        elif (response_type := message.response_type) and frame.size <= REQUEST_SIZE_LIMIT:
            self._note_request(seen, response_type)

    def note_provocation(self, frame: Frame, plane: int, message: Message) -> None:
        binding = frozenset(header.type for header in message.extensions if extensions.binds_endpoint(header.type))
        if (
            binding - {extensions.PDU_SESSION_CONTAINER}
            or message.version != 1
            or (binding and message.type != types.G_PDU)
        ):
            self.provocations.append((frame, plane, binding))

    def _note_flow(self, frame: Frame, teid: int) -> None:
        sender, receiver = frame.source[0], frame.destination[0]
        self.flows.put((frame.source, frame.destination, teid), True)
        self.flow_ends.put((True, sender, teid), receiver)
        self.flow_ends.put((False, receiver, teid), sender)
        self.paths.put((sender, receiver), True)

    def _note_request(self, seen: Seen, response_type: int) -> None:
        frame, message = seen.frame, seen.message
        asker, responder = frame.source[0], frame.destination[0]
        key = (frame.source, responder, message.seq, response_type)
        request = self.requests.get(key)
        if request and request.frame.data == frame.data and frame.time - request.frame.time < ANSWER_SECONDS:
            request.repeated = True
            return
        request = Request(frame, seen.plane, response_type, self.sides.get((responder, message.teid)))
        self.requests.put(key, request)
        if message.s and (count := self.since_oddity.pop((asker, responder), 2)) < 2:
            self.since_oddity.put((asker, responder), count + 1)
        self.by_number.put((asker, message.seq, response_type), request)
        self.by_number.put((responder, message.seq, response_type), request)
        self.latest.put((asker, frame.destination, response_type), request)
        self.last_from.put((frame.source, responder), request)
        if message.type == types.ECHO:
            self.last_echo.put((asker, frame.destination), request)
        elif message.version == 1 and message.type in (types.CREATE, types.UPDATE):
            user, data = unpack_address(message.value(elements.GSN_ADDRESS, 1)), message.number(elements.TEID_DATA)
            if user and data is not None:
                self.announced.put((user, data), True)
            if request.side and (proposed := message.number(elements.TEID_CONTROL)):
                request.side.teids = (*request.side.teids[-3:], proposed)

    def _note_outcome(self, request: Request, asked: Message, response: Message) -> None:
        if not response.accepted:
            return
        sgsn, ggsn = request.frame.source[0], request.frame.destination[0]
        proposed, given = asked.number(elements.TEID_CONTROL), response.number(elements.TEID_CONTROL)
        if asked.type == types.CREATE and not asked.is_secondary and proposed and given:
            side = Side(sgsn, (proposed,))
            for address in {ggsn, unpack_address(response.value(elements.GSN_ADDRESS)) or ggsn}:
                self.sides.put((address, given), side)
                self.ggsns.put((address, sgsn), True)
            self._note_mobile(asked, response)
        elif asked.type == types.UPDATE and request.side and proposed:
            request.side.address, request.side.teids = sgsn, (proposed,)
        elif asked.type == types.DELETE and asked.flag(elements.TEARDOWN, 1):
            self.sides.pop((ggsn, asked.teid), None)

    def _note_mobile(self, asked: Message, response: Message) -> None:
        address = values.EndUserAddress.parse(response.value(elements.END_USER_ADDRESS))
        user, peer = (unpack_address(message.value(elements.GSN_ADDRESS, 1)) for message in (response, asked))
        if address and address.ipv4 and user and peer:
            self.mobiles.put((user, address.ipv4), (peer, asked.number(elements.TEID_DATA) or 0))
