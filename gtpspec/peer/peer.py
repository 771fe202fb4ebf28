"""Sends, receives and records, and keeps up a peer's duties while doing so."""

import time
from collections import deque
from collections.abc import Callable, Iterable

from gtpspec.capture.frame import Frame
from gtpspec.codec import elements, pfcp, types
from gtpspec.codec.decode import read
from gtpspec.codec.message import Message
from gtpspec.codec.transport import PFCP, USER, Datagram, Endpoint
from gtpspec.craft.draft import Draft
from gtpspec.peer.exchange import Arrival, Carrier, Exchange, Pairing
from gtpspec.peer.pace import Pace
from gtpspec.peer.sockets import Sockets

# A node's flood is dropped beyond these, so that memory stays bounded.
REPLIES_PER_TRANSMISSION = 8
UNASKED_PER_SCENARIO = 200
UNASKED_BYTES_PER_RUN = 16 << 20
FRAME_OVERHEAD = 500


class Interrupted(BaseException):
    """The user has asked the run to stop."""


class Peer:
    def __init__(self, reply_wait: float) -> None:
        self.sockets = Sockets()
        self.pace = Pace(reply_wait)
        self.pairing = Pairing()
        self.frames: list[Frame] = []
        self.dropped = 0
        self.node_addresses: set[str] = set()
        self.inbox: deque[Arrival] = deque(maxlen=UNASKED_PER_SCENARIO)  # what the node sent of its own accord
        self.pfcp_inbox: deque[tuple[Frame, pfcp.Message]] = deque(maxlen=UNASKED_PER_SCENARIO)
        # When replies came that name no stimulus and that nothing awaited.
        self.unexplained: deque[float] = deque(maxlen=UNASKED_PER_SCENARIO)
        self.on_request: Callable[[Arrival], None] = lambda arrival: None
        self.on_pfcp_request: Callable[[Frame, pfcp.Message], None] = lambda frame, message: None
        self.should_stop: Callable[[], bool] = lambda: False
        self.expects_strangers = False  # a relay's far side has an address that the user need not know
        self.label = ""
        self.prompted = False
        self.node_counter: int | None = None  # the Recovery value last seen
        self.last_stimulus: Exchange | None = None  # the first one since the node was last heard
        self._heard = True
        self._usual: dict[tuple[str, int], Endpoint] = {}
        self._unasked = self._unasked_bytes = 0

    def listen(self, addresses: Iterable[str], planes: Iterable[int]) -> None:
        for plane in planes:
            for address in addresses:
                self.sockets.bind(address, plane)

    def begin(self, label: str) -> None:
        self.label, self.prompted, self._unasked = label, False, 0
        self.pairing.current = []
        self.inbox.clear()
        self.pfcp_inbox.clear()

    def datagram(self, draft: Draft) -> Datagram:
        return Datagram(
            draft.source or self._source(draft), (draft.remote, draft.remote_port or draft.plane), draft.build()
        )

    def _source(self, draft: Draft) -> Endpoint:
        if draft.port == "well-known":
            return draft.local, draft.plane
        if draft.port == "new":
            return self.sockets.one_off(draft.local)
        if (draft.local, draft.plane) not in self._usual:
            self._usual[draft.local, draft.plane] = self.sockets.bind(draft.local)
        return self._usual[draft.local, draft.plane]

    def prepare(self, draft: Draft, is_fence: bool, carrier: Carrier | None) -> Exchange:
        datagram = self.datagram(draft)
        exchange = Exchange(
            datagram, read(datagram.data), draft.plane, draft.describe(), draft.token, on_reply=draft.on_reply
        )
        exchange.is_fence, exchange.carrier = is_fence, carrier
        self.pairing.add(exchange)
        self.node_addresses.add(draft.remote)
        return exchange

    def transmit(self, exchange: Exchange) -> None:
        exchange.started = exchange.started or time.monotonic()
        exchange.sent.append(self.send(exchange.datagram, exchange.carrier))
        if not exchange.is_fence and self._heard:
            self.last_stimulus, self._heard = exchange, False

    def send(self, datagram: Datagram, carrier: Carrier | None = None) -> Frame:
        frame = self._record(datagram, outbound=True)
        (carrier or self.sockets.send)(datagram)
        return frame

    def wait(self, seconds: float, done: Callable[[], object] = lambda: False) -> bool:
        """Serve the sockets until `done` holds or the time is up."""
        deadline = time.monotonic() + seconds
        while not done():
            if self.should_stop():
                raise Interrupted
            left = deadline - time.monotonic()
            for datagram in self.sockets.receive(min(max(left, 0), 0.1)):
                self._arrived(datagram)
            if left <= 0:
                return bool(done())
        return True

    def _record(self, datagram: Datagram, outbound: bool = False, label: str = "") -> Frame:
        now = round(time.time(), 6)
        frame = Frame(
            len(self.frames) + 1, now, *datagram, len(datagram.data), label or self.label, self.prompted, outbound
        )
        self.frames.append(frame)
        return frame

    def _arrived(self, datagram: Datagram) -> None:
        if datagram.destination[1] == PFCP:
            self._pfcp_arrived(datagram)
            return
        message = read(datagram.data)
        exchange = self.pairing.labelled(datagram, message)
        if exchange is None:
            exchange = self.pairing.presumed(message)
            if self._is_somebody_elses(datagram, message, exchange):
                return
            if self._is_unexplained(message, exchange):
                self.unexplained.append(time.monotonic())
            if not self._has_room(datagram, exchange):
                return
        elif len(exchange.replies) >= REPLIES_PER_TRANSMISSION * len(exchange.sent) and not self._has_room(
            datagram, None
        ):
            return
        arrival = Arrival(self._record(datagram, label=exchange.sent[0].comment if exchange else ""), message)
        self._heard = True
        if (
            message.find(elements.RECOVERY)
            and not message.defects
            and USER not in (datagram.source[1], datagram.destination[1])
        ):
            self.node_counter = message.number(elements.RECOVERY)
        if exchange:
            self._add_reply(exchange, arrival)
        else:
            self.inbox.append(arrival)
            if message.response_type and not message.defect("short", "version"):
                self.on_request(arrival)

    def _add_reply(self, exchange: Exchange, arrival: Arrival) -> None:
        if not exchange.replies:
            # A withheld Error Indication says nothing of the node's pace, however long it was waited for.
            is_exact = exchange.is_patient and arrival.message.type != types.ERROR_INDICATION
            self.pace.measured(
                exchange.message.type, time.monotonic() - exchange.started, len(exchange.sent) > 1 and not is_exact
            )
        exchange.replies.append(arrival)
        if exchange.on_reply and arrival.message.type == exchange.message.response_type:
            exchange.on_reply(exchange.message, arrival.message)

    def _is_somebody_elses(self, datagram: Datagram, message: Message, presumed: Exchange | None) -> bool:
        """A stranger's traffic is not the node's fault, though the node may send from an address of its choice."""
        if datagram.source[0] in self.node_addresses or self.prompted or self.expects_strangers:
            return False
        is_awaited = message.type == types.G_PDU and presumed is not None
        return not is_awaited and message.type not in (*types.NOTICES, types.ERROR_INDICATION, types.END_MARKER)

    def _is_unexplained(self, message: Message, exchange: Exchange | None) -> bool:
        """A reply with no usable label that the running scenario cannot have drawn: a late one, perhaps."""
        if message.response_type or message.type in (types.G_PDU, types.END_MARKER) or message.kind is None:
            return False
        if exchange is None:
            return True
        if message.type == types.ERROR_INDICATION:
            return not any(e.message.type == types.G_PDU for e in self.pairing.current)
        if message.type in types.NOTICES:
            return not any(
                e.message.defects or e.message.extensions or e.message.version == 0 for e in self.pairing.current
            )
        return exchange.message.response_type != message.type and not exchange.message.defects

    def _has_room(self, datagram: Datagram, exchange: Exchange | None) -> bool:
        if exchange and not exchange.replies and len(datagram.data) < 2000:
            return True
        if self._unasked >= UNASKED_PER_SCENARIO or self._unasked_bytes > UNASKED_BYTES_PER_RUN:
            self.dropped += 1
            return False
        self._unasked += 1
        self._unasked_bytes += len(datagram.data) + FRAME_OVERHEAD
        return True

    def _pfcp_arrived(self, datagram: Datagram) -> None:
        message = pfcp.parse(datagram.data)
        if message is None or datagram.source[0] not in self.node_addresses:
            return
        if message.is_request and not self._has_room(datagram, None):
            return
        if not message.is_request and any(frame.data == datagram.data for frame, _ in self.pfcp_inbox):
            return
        frame = self._record(datagram)
        self.pfcp_inbox.append((frame, message))
        if message.is_request:
            self.on_pfcp_request(frame, message)
