"""The one place that says which packet answers which, for steps, sender rules and audits alike.

It forgives wrong ports, addresses and numbers, which sender rules charge, and says how sure it is. It reads the time
from the frames and opens no socket.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from itertools import islice

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.exchange import Exchange, Link, Packet, PacketLog
from gtpspec.core.frame import Frame
from gtpspec.core.message import Message, MessageClass
from gtpspec.core.protocol import Protocols
from gtpspec.core.table import Table

ANSWER_SECONDS = 30.0  # how long an overheard request stays open
REQUEST_LIMIT = 10_000
OVERHEARD_SIZE_LIMIT = 1500  # octets; longer messages are judged but not remembered
OVERHEARD_COPIES = 2  # of a request, and of its response
LATEST = 20  # stimuli of a log that a guess chooses from
OWED_SECONDS = 1.0  # for how long a request may take a reply by guess, once its scenario has ended

_Number = tuple[str, int | None, int]  # family, type of the response, sequence number
_Match = tuple[Exchange | None, Link]
_NO_MATCH: _Match = (None, Link.NONE)


class Transactions:
    """Ties each packet to an exchange, and says how sure that is."""

    def __init__(self, protocols: Protocols) -> None:
        self.protocols = protocols
        self.owner_of: Callable[[Message], PacketLog | None] = lambda message: None  # while attempts overlap
        self._logs: list[PacketLog] = []
        self._by_path: Table[tuple[Endpoint, str, _Number], Exchange] = Table(REQUEST_LIMIT)
        self._by_asker: Table[tuple[str, _Number], Exchange] = Table(REQUEST_LIMIT)
        self._by_responder: Table[tuple[str, _Number], Exchange] = Table(REQUEST_LIMIT)
        self._by_number_alone: Table[tuple[str, int], Exchange] = Table(REQUEST_LIMIT)
        self._by_label: Table[Hashable, Exchange] = Table(REQUEST_LIMIT)
        self._overheard: Table[tuple[str, str], deque[Exchange]] = Table(REQUEST_LIMIT)  # the latest on each path
        self._stimuli: deque[Exchange] = deque(maxlen=4096)
        self._probes: deque[Exchange] = deque(maxlen=128)  # each overlapping attempt may have some under way
        self._provoking: deque[Exchange] = deque(maxlen=64)
        self._wrong_numbers: Table[tuple[Endpoint, int], int] = Table(REQUEST_LIMIT)  # the last, by sender and type

    # The tester's own side.

    def open(self, label: str) -> PacketLog:
        self._logs.append(PacketLog(label))
        return self._logs[-1]

    def close(self, log: PacketLog) -> None:
        log.is_open = False
        self._logs.remove(log)

    def transmitted(self, exchange: Exchange, frame: Frame) -> Packet:
        """Note a stimulus or its repeat. It may itself be the response to a request of the node's."""
        packet = Packet(frame, exchange.message, exchange.read_by or self.protocols.owner(frame), opens=exchange)
        if exchange.message.message_class is MessageClass.RESPONSE:
            packet.exchange, packet.link = self._match_response(packet)
            self._attach(packet)
        exchange.sent.append(frame)
        exchange.is_spent = False
        if len(exchange.sent) == 1:
            self._register_stimulus(exchange)
        return packet

    def quiet_at(self, window: float) -> float:
        """From when on no unlabelled reply can belong to an earlier stimulus."""
        pending = (e for e in reversed(self._stimuli) if self._may_yet_draw_unlabelled(e))
        return next((exchange.sent[-1].time + window for exchange in pending), 0.0)

    # Everybody's packets.

    def overhear(self, frame: Frame) -> list[Packet]:
        packets = self.match(frame)
        for packet in packets:
            self.accept(packet)
        return packets

    def match(self, frame: Frame, window: float = ANSWER_SECONDS) -> list[Packet]:
        """Say what a frame's messages reply to, and change nothing. A reply may be `window` seconds late."""
        protocol, messages = self.protocols.read(frame)
        packets = [Packet(frame, message, protocol) for message in messages]
        for packet in packets:
            part = packet.message.message_class
            if part is MessageClass.NOTICE:
                packet.triggers = self._triggers(packet)
            if part is MessageClass.RESPONSE:
                packet.exchange, packet.link = self._match_response(packet)
                self._take_plane_of_request(packet)
            if self._logs and not frame.outbound:
                self._match_to_stimulus(packet, part, window)
        return packets

    def accept(self, packet: Packet) -> None:
        """Put a matched packet on record."""
        part = packet.message.message_class
        if packet.exchange:
            self._attach(packet)
        if part is MessageClass.RESPONSE:
            self._attach_to_listed(packet)
        for other in packet.ambiguous_with:
            other.maybe.append(packet)
        if part is MessageClass.TRAFFIC and not packet.message.extensions and not packet.message.defects:
            return
        if packet.frame.size <= OVERHEARD_SIZE_LIMIT and (part is MessageClass.REQUEST or packet.message.is_odd):
            self._register_overheard(packet)

    # Keeping the tables.

    def forget(self, exchanges: set[Exchange]) -> None:
        for table in (self._by_path, self._by_asker, self._by_responder, self._by_number_alone, self._by_label):
            table.drop_values(exchanges)
        self._stimuli = deque((e for e in self._stimuli if e not in exchanges), self._stimuli.maxlen)
        for exchange in exchanges.difference(self._probes):  # guesses still go by how the last probes were answered
            for packet in (*exchange.replies, *exchange.triggered):
                packet.exchange = None  # a cycle would wait for the garbage collector

    def _register_stimulus(self, exchange: Exchange) -> None:
        assert exchange.log is not None
        exchange.log.exchanges.append(exchange)
        (self._probes if exchange.is_probe else self._stimuli).append(exchange)
        message = exchange.message
        if message.is_numbered:
            self._by_number_alone.put((exchange.datagram.source[0], message.seq), exchange)
        for label in exchange.labels:
            self._by_label.put(label, exchange)
        self._register(exchange)

    def _register_overheard(self, packet: Packet) -> None:
        frame, message = packet.frame, packet.message
        earlier = self._by_path.get((frame.source, frame.destination[0], _number_awaited(packet)))
        if earlier and earlier.datagram.data == frame.data and frame.time - earlier.started < ANSWER_SECONDS:
            earlier.sent[OVERHEARD_COPIES - 1 :] = [frame]
            packet.opens = earlier
            return
        on_port = self.protocols.on_port(frame.destination[1])
        plane = packet.protocol if packet.protocol in on_port or not on_port else on_port[-1]
        packet.opens = Exchange(Datagram(frame.source, frame.destination, frame.data), message, plane, sent=[frame])
        self._register(packet.opens)
        if message.message_class is not MessageClass.TRAFFIC:
            path = (frame.source[0], frame.destination[0])
            latest = self._overheard.get(path) or deque(maxlen=4)
            latest.append(packet.opens)
            self._overheard.put(path, latest)

    def _register(self, exchange: Exchange) -> None:
        source, destination, _ = exchange.datagram
        number = _number_awaited(exchange)
        if number[1] is not None:
            self._by_path.put((source, destination[0], number), exchange)
            self._by_asker.put((source[0], number), exchange)
            self._by_responder.put((destination[0], number), exchange)
        exchange.calls_for_notice = exchange.plane.provokes(exchange.message)
        if exchange.calls_for_notice:
            self._provoking.append(exchange)

    def _attach(self, packet: Packet) -> None:
        exchange, message = packet.exchange, packet.message
        if exchange is None:
            return
        if packet.link is Link.TRIGGERED:
            exchange.triggered.append(packet)
            return
        node = (packet.frame.source, message.type)
        if packet.link is Link.GUESS and exchange.message.is_numbered and message.seq != exchange.message.seq:
            self._wrong_numbers.put(node, message.seq)
        elif packet.link is Link.EXACT and packet.request:
            exchange.is_spent = len(exchange.sent) == 1 and not exchange.calls_for_notice
            for guessed in [reply for reply in exchange.replies if reply.link is Link.GUESS]:
                self._take_back(guessed, exchange)
                self._wrong_numbers.pop(node, None)
        if exchange.log or (len(exchange.replies) < OVERHEARD_COPIES and packet.frame.size <= OVERHEARD_SIZE_LIMIT):
            exchange.replies.append(packet)
        if packet.link is Link.GUESS and exchange.log and not exchange.is_probe:
            self._restore_order(packet, exchange)

    def _attach_to_listed(self, packet: Packet) -> None:
        """Each further request that a response lists, and that still waits, gets it as its reply too."""
        frame, message = packet.frame, packet.message
        for seq in message.listed_requests:
            listed = self._by_path.get((frame.destination, frame.source[0], (message.FAMILY, message.type, seq)))
            if listed and listed is not packet.exchange and _is_current(listed, frame) and listed.lacks(message):
                self._attach(Packet(frame, message, packet.protocol, listed, Link.EXACT))

    def _restore_order(self, second: Packet, stimulus: Exchange) -> None:
        """A probe takes the first reply that has no number. Once a second comes, the first was the stimulus's."""
        for probe in self._probes:
            follows = probe.frame.number > stimulus.frame.number and probe.datagram[:2] == stimulus.datagram[:2]
            first = probe.replies[0] if follows and probe.replies else None
            if first and first.link is Link.GUESS and first.message.type == second.message.type:
                probe.replies[0], stimulus.replies[-1] = second, first
                first.exchange, second.exchange = stimulus, probe
                return

    def _take_back(self, guessed: Packet, exchange: Exchange) -> None:
        exchange.replies.remove(guessed)
        guessed.exchange, guessed.link, guessed.is_unexplained = None, Link.NONE, True
        for stimulus in self._stimuli:
            if stimulus.message.is_odd and not stimulus.replies and stimulus.frame.number < guessed.frame.number:
                stimulus.maybe.append(guessed)

    # Responses.

    def _match_response(self, packet: Packet) -> _Match:
        for numbered, link in self._with_its_number(packet):
            if not self._gives_way(numbered, packet):
                return numbered, link
        return self._guess(packet)

    def _with_its_number(self, packet: Packet) -> Iterator[tuple[Exchange, Link]]:
        frame, message = packet.frame, packet.message
        number = (message.FAMILY, message.type, message.seq)
        exact = self._by_path.get((frame.destination, frame.source[0], number))
        if exact and _is_current(exact, frame) and (not exact.log or _has_room_for(exact, packet)):
            yield exact, Link.EXACT
        for other in (
            self._by_asker.get((frame.destination[0], number)),
            self._by_responder.get((frame.source[0], number)),
        ):
            if other and other is not exact and _is_current(other, frame) and _has_room_for(other, packet):
                yield other, Link.EXACT if self._is_sure(other, packet) else Link.LIKELY
        if (stimulus := self._numbered_stimulus(packet)) and not message.answers(stimulus.message):
            yield stimulus, Link.LIKELY

    def _numbered_stimulus(self, packet: Packet) -> Exchange | None:
        """The stimulus of any type that had this packet's number."""
        frame = packet.frame
        found = self._by_number_alone.get((frame.destination[0], packet.message.seq))
        if found is None or packet.message.defect("short"):
            return None
        return found if found.is_open or (found.datagram.source == frame.destination and not found.replies) else None

    def _is_sure(self, request: Exchange, response: Packet) -> bool:
        """Every port has its own numbers, so a request that a capture lacks may have had this one too."""
        (source, destination, _), frame = request.datagram, response.frame
        if source == frame.destination and (request.log or response.message.confirms(request.message)):
            return True  # another member of a pool has answered
        if (source[0], destination) != (frame.destination[0], frame.source):
            return False
        latest = (e for e in self._latest(response) if response.message.answers(e.message))
        is_latest = request.log is not None or next(latest, None) is request
        return is_latest and response.message.may_answer(request.message)

    def _gives_way(self, numbered: Exchange, packet: Packet) -> bool:
        """Whether the number fits this request only by chance, while another waits."""
        frame, message = packet.frame, packet.message
        if numbered.message.seq in message.listed_requests and numbered.datagram.source == frame.destination:
            return False
        wrong_number = self._wrong_numbers.get((frame.source, message.type))
        # This is what a node sends when it has lost the number.
        is_stand_in = message.seq == wrong_number or (message.seq == 0 and numbered.log and not numbered.is_open)
        is_ordinary = not numbered.replies and numbered.datagram.source == frame.destination
        is_ordinary = is_ordinary and (wrong_number is None or numbered.is_open)
        other = None if is_ordinary and not is_stand_in else self._guess(packet)[0]
        if other is None or other is numbered:
            return False
        fits = other.datagram.source == frame.destination and message.answers(other.message)
        if other.frame.number < numbered.frame.number:
            is_surplus = not numbered.lacks_a_reply()  # then the other needs it, even if the port is wrong too
            return (fits or is_surplus) and message.seq == wrong_number and other.log is not None
        is_copy = any((r.frame.data, r.frame.destination) == (frame.data, frame.destination) for r in numbered.replies)
        if is_copy and not fits and wrong_number is None:
            return False  # the path has repeated the response to a request that did have number 0
        if is_stand_in or not fits:
            return bool(is_stand_in)
        if responses := numbered.responses:
            is_spent = len(responses) >= len(numbered.sent)
            return is_spent and all(response.frame.data != frame.data for response in responses)
        return wrong_number is not None or numbered.datagram.source != frame.destination

    def _guess(self, packet: Packet) -> _Match:
        """What a response answers if its number is of no use: the latest that awaits one, or that has no number."""
        frame, message = packet.frame, packet.message
        waiting = [e for e in self._latest(packet) if not e.is_probe and not e.responses and _may_have_drawn(e, packet)]
        # A probe that was sent twice is owed two replies, even after its scenario has ended.
        probes = [e for e in self._probes if message.answers(e.message) and _shares_an_end(e, frame)]
        owed = [e for e in probes if _is_owed(e, packet)]
        answered = [probe for probe in probes[-8:] if probe.replies and probe.replies[0].request]
        # Where probes come back to their ports, the port says whose reply this is, in whatever order replies come.
        if all(probe.replies[0].frame.destination == probe.datagram.source for probe in answered):
            waiting, owed = self._prefer_its_port(packet, waiting, owed)
        stimulus = next(iter(waiting), None)
        # Where probes come back with their numbers, a reply without one is to something else.
        keeps_numbers = bool(answered) and all(probe.replies[0].link is not Link.GUESS for probe in answered)
        if keeps_numbers and (stimulus is None or stimulus.message.is_numbered):
            stimulus = self._unnumbered_answered_by(frame) or stimulus
        if owed and not (stimulus and keeps_numbers):
            return owed[-1], Link.GUESS
        if stimulus is None:
            return _NO_MATCH
        return stimulus, Link.GUESS if message.answers(stimulus.message) else Link.STRAY

    def _prefer_its_port(
        self, response: Packet, stimuli: list[Exchange], probes: list[Exchange]
    ) -> tuple[list[Exchange], list[Exchange]]:
        """Leave out the requests from other ports, if one from the response's port is owed a reply."""
        port = response.frame.destination
        own_stimuli = [e for e in stimuli if e.datagram.source == port]
        own_probes = [e for e in probes if e.datagram.source == port]
        if not own_stimuli and not own_probes and (stimuli or probes):
            recent = islice(reversed(self._stimuli), LATEST)  # their scenarios may have ended
            own_stimuli = [e for e in recent if e.datagram.source == port and _is_owed(e, response)]
        return (own_stimuli, own_probes) if own_stimuli or own_probes else (stimuli, probes)

    def _unnumbered_answered_by(self, copy: Frame) -> Exchange | None:
        """A stimulus without a number that has just drawn this very response: we or the path have repeated it."""
        for exchange in islice(reversed(self._stimuli), 2):
            if not exchange.message.is_numbered and any(reply.frame.data == copy.data for reply in exchange.responses):
                return exchange
        return None

    def _latest(self, packet: Packet) -> list[Exchange]:
        """What has lately gone the other way, newest first."""
        frame = packet.frame
        if not self._logs or frame.outbound:
            latest = self._overheard.get((frame.destination[0], frame.source[0]), ())
            return [exchange for exchange in reversed(latest) if _is_current(exchange, frame)]
        owner = self.owner_of(packet.message)
        logs = [owner] if owner else self._logs
        stimuli = (exchange for log in logs for exchange in log.exchanges[-LATEST:])
        return sorted(stimuli, key=lambda exchange: -exchange.frame.number)

    def _take_plane_of_request(self, packet: Packet) -> None:
        if packet.exchange is None or packet.exchange.plane is packet.protocol:
            return
        request, frame = packet.request, packet.frame
        ports_say_nothing = packet.protocol.port not in (frame.source[1], frame.destination[1])
        is_sure = packet.link is Link.EXACT or ports_say_nothing
        if request and is_sure and request.plane.family == packet.protocol.family:
            packet.protocol = request.plane

    # Everything else that a stimulus can draw.

    def _match_to_stimulus(self, packet: Packet, part: MessageClass, window: float) -> None:
        label = packet.message.refers_to
        if named := self._by_label.get(label) if label is not None else None:
            packet.exchange, packet.link = named, Link.TRIGGERED if part is MessageClass.REQUEST else Link.EXACT
        elif part is MessageClass.OTHER and (numbered := self._numbered_stimulus(packet)):
            packet.exchange, packet.link = numbered, Link.LIKELY
        elif part not in (MessageClass.REQUEST, MessageClass.ANNOUNCEMENT) and packet.link not in (
            Link.EXACT,
            Link.LIKELY,
        ):
            self._match_unlabelled(packet, part, window)

    def _match_unlabelled(self, packet: Packet, part: MessageClass, window: float) -> None:
        message = packet.message
        if packet.exchange and packet.exchange.is_probe:
            return  # if it was a late reply to something else, the probe's own will be left over
        latest = self._latest(packet)
        calling = [e for e in latest if e.plane.provokes(e.message, message)]
        calling.sort(key=lambda exchange: exchange.datagram.source[0] != packet.frame.destination[0])
        owner = next((exchange for exchange in calling if exchange.lacks(message)), None)
        if part is MessageClass.TRAFFIC:  # one solicitation may draw many
            owner = owner or next(iter(calling), None)
        if owner:
            packet.exchange, packet.link = owner, Link.LIKELY
        elif packet.exchange is None and part is not MessageClass.TRAFFIC:
            stimuli = [exchange for exchange in latest if not exchange.is_probe]
            # A response that is cut short still has its type, and a probe may have needed a session since.
            waiting = [e for e in stimuli if message.answers(e.message) and not e.responses]
            packet.exchange = next(iter(waiting or stimuli), None)
            packet.link = Link.STRAY if packet.exchange else Link.NONE
        log = packet.exchange.log if packet.exchange else None
        others = [] if self.owner_of(message) else self._unspent(packet.frame.time, window, log)
        fitting = [e for e in others if e.calls_for_notice] if part is MessageClass.NOTICE else others
        owing = [e for e in fitting if e.lacks(message) and _calls_for(e, packet) and not _is_delivered(e, packet)]
        packet.ambiguous_with = tuple(owing)
        if owner and part is MessageClass.NOTICE:  # the tester knows which of its stimuli are still owed one
            packet.triggers = (*calling, *owing)
        if packet.link in (Link.STRAY, Link.NONE) and part is not MessageClass.TRAFFIC:
            packet.ambiguous_with += tuple(e for e in others if e.message.is_odd and not e.replies and e not in owing)
            is_prompt = packet.exchange is not None and packet.exchange.message.is_odd and not packet.exchange.replies
            is_owed = any(exchange.plane.provokes(exchange.message, message) for exchange in owing)
            is_explained = is_prompt or is_owed or any(self._carries_request_of(e, message) for e in latest)
            packet.is_unexplained = not is_explained and (part is not MessageClass.OTHER or bool(owing))

    def _carries_request_of(self, stimulus: Exchange, response: Message) -> bool:
        """A request that is piggybacked on a response has no exchange of its own."""
        if stimulus.message.message_class is not MessageClass.RESPONSE:
            return False
        behind = self.protocols.read(stimulus.frame)[1][1:]
        return any(response.answers(request) and response.seq == request.seq for request in behind)

    def _unspent(self, now: float, window: float, but_of: PacketLog | None) -> list[Exchange]:
        """Recent stimuli that may yet draw something, newest first."""
        found = []
        for exchange in reversed(self._stimuli):
            if not now - exchange.sent[-1].time < window:
                break
            if not exchange.is_spent and exchange.log is not but_of:
                found.append(exchange)
        return found

    def _triggers(self, packet: Packet) -> tuple[Exchange, ...]:
        frame = packet.frame
        return tuple(
            exchange
            for exchange in reversed(self._provoking)
            if frame.time - exchange.started < ANSWER_SECONDS
            and exchange.plane.provokes(exchange.message, packet.message)
            and (exchange.frame.source[0] == frame.destination[0] or exchange.frame.destination[0] == frame.source[0])
        )

    def _may_yet_draw_unlabelled(self, exchange: Exchange) -> bool:
        if exchange.calls_for_notice:
            return sum(reply.message.message_class is MessageClass.NOTICE for reply in exchange.replies) < len(
                exchange.sent
            )
        return exchange.lacks_a_reply()


def _number_awaited(request: Exchange | Packet) -> _Number:
    message = request.message
    return message.FAMILY, message.response_type, message.seq


def _is_current(request: Exchange, frame: Frame) -> bool:
    return request.log is not None or frame.time - request.started < ANSWER_SECONDS


def _has_room_for(request: Exchange, response: Packet) -> bool:
    """Whether this can be its first response, or that one again, or says itself that it is another."""
    earlier = request.responses
    if request.is_open or not earlier or request.message.seq in response.message.listed_requests:
        return True
    copies = [other.frame for other in earlier if other.frame.data == response.frame.data]
    if len(request.sent) > 1:
        return bool(copies)
    # A path may repeat a packet, but not to another port: that is a node answering from a stale buffer.
    return request.log is not None and any(copy.destination == response.frame.destination for copy in copies)


def _is_owed(request: Exchange, response: Packet) -> bool:
    is_recent = response.frame.time - request.sent[-1].time < OWED_SECONDS
    return is_recent and request.lacks_a_reply() and response.message.answers(request.message)


def _may_have_drawn(exchange: Exchange, response: Packet) -> bool:
    if not response.message.answers(exchange.message):
        return exchange.message.is_odd and not exchange.replies and not exchange.is_traffic
    if exchange.log:
        return _shares_an_end(exchange, response.frame)
    return exchange.datagram.destination == response.frame.source


def _shares_an_end(request: Exchange, response: Frame) -> bool:
    """A node may get the ports or the addresses wrong, but the other plane's response has neither end in common."""
    source, destination, _ = request.datagram
    return not response.outbound and (source == response.destination or destination[1] == response.source[1])


def _calls_for(exchange: Exchange, reply: Packet) -> bool:
    return reply.message.answers(exchange.message) or exchange.plane.provokes(exchange.message, reply.message)


def _is_delivered(exchange: Exchange, notice: Packet) -> bool:
    """A user's packet that has been answered was understood, so no notice is owed for it."""
    return notice.message.message_class is MessageClass.NOTICE and any(
        reply.message.message_class is MessageClass.TRAFFIC for reply in exchange.replies
    )
