"""Sends, receives and records, and keeps up a peer's duties while doing so. The network gives it the time."""

from collections import deque
from collections.abc import Callable, Hashable
from typing import Protocol

from gtpspec.core.addresses import DamagedDatagram, Datagram, Endpoint, dscp_of
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Interrupted, NotSent, Unsafe
from gtpspec.core.exchange import UNASKED_PER_SCENARIO, Carrier, Exchange, Link, Packet, PacketLog
from gtpspec.core.frame import Frame
from gtpspec.core.message import MessageClass
from gtpspec.core.network import Network
from gtpspec.core.node import Node
from gtpspec.core.protocol import Protocols
from gtpspec.core.rtt import NEARBY, RttEstimator
from gtpspec.core.table import Table
from gtpspec.core.transactions import Transactions
from gtpspec.tester.guard import Guard
from gtpspec.tester.token_bucket import TokenBucket

LARGEST_DATAGRAM = 65_507
# A node's flood is dropped beyond these, so that memory stays bounded.
REPLIES_PER_TRANSMISSION = 8
UNASKED_BYTES_PER_RUN = 16 << 20
FRAME_OVERHEAD = 500
STALL_SECONDS = 0.1
NAMES_KEPT = 10_000
BURST_SECONDS = 0.02  # of unused rate, which may be made up for at once
REPEATS_KEPT = 256


class Dispatcher(Protocol):
    """What overlapping attempts have to agree on."""

    def before_sending(self, exchange: Exchange) -> None:
        """May wait, or raise NeedsExclusive."""

    def owner(self, packet: Packet) -> PacketLog | None: ...

    def arrived(self, packet: Packet, log: PacketLog) -> None:
        """Once it is on record. This also answers a request."""

    def require_exclusive(self) -> None: ...

    def once_for_all(self, change: Callable[[], None]) -> None: ...


def teller(packet: Packet) -> Hashable:
    """Restart counters compare only within one kind of message from one address: a gateway may pass another's on."""
    return packet.frame.source[0], packet.protocol, packet.message.type


class LowerTester:
    """The tester's end of every path: the lower tester of ISO 9646."""

    def __init__(self, network: Network, protocols: Protocols, reply_wait: float) -> None:
        self.network, self.protocols = network, protocols
        self.now = network.now
        self.node = Node()
        self.rtt = RttEstimator(reply_wait)
        self.transactions = Transactions(protocols)
        self.log = self.transactions.open("")
        self.frames: list[Frame] = []
        self.unjudged: list[Packet] = []  # for the sender rules to take
        self.dropped = 0
        self.refusals: list[str] = []  # why responses to the node could not be sent
        self.on_request: Callable[[Packet], None] = lambda packet: None
        self.should_stop: Callable[[], bool] = lambda: False
        self.node_counters: dict[Hashable, int] = {}  # the restart counter last seen, by `teller`
        self.last_stimulus: Exchange | None = None  # the first one since the node was last heard
        self.dispatcher: Dispatcher | None = None  # while attempts overlap
        self.give_way: Callable[[float, Callable[[], object]], None] | None = None  # while one of those runs
        self.owners: Table[Hashable, PacketLog] = Table(NAMES_KEPT)
        self.keeps_to_well_known_ports = False
        self.rate = 0  # the most messages a second, if the user has set a limit
        self.limit: TokenBucket | None = None  # a safe run's, or the node's own once the tester has run into it
        self.guard: Guard | None = None  # in a safe run
        self.repeated: deque[Exchange] = deque(maxlen=REPEATS_KEPT)  # those sent again, which may show loss
        self._held: dict[bytes, Draft] = {}  # responses that wait for a token, each once however often it is asked for
        self._next_free = 0.0
        self._heard = True
        self._listened = self._stalled = 0.0  # when the tester last read the network, and last came back to it late
        self._asked_again = 0  # the frame in which the node has last repeated a request
        self._usual: dict[tuple[str, int], Endpoint] = {}
        self._unasked_bytes = 0

    def begin(self, label: str) -> PacketLog:
        self.transactions.close(self.log)
        self.log = self.transactions.open(label)
        return self.log

    def send(self, draft: Draft, is_probe: bool = False, carrier: Carrier | None = None) -> Exchange:
        """Start an exchange, or raise NotSent or Unsafe."""
        datagram = self._datagram(draft)
        protocol, messages = self.protocols.read(self._frame(datagram, outbound=True))
        exchange = Exchange(datagram, messages[0], draft.plane, self.log, draft.describe(), is_probe)
        exchange.on_reply, exchange.carrier, exchange.is_misaddressed = draft.on_reply, carrier, draft.is_misaddressed
        exchange.read_by, exchange.changes = protocol, tuple(draft.changes)
        exchange.name = draft.message.name if draft.raw is None else exchange.description
        # A node may make more of a garbled message than our decoder does, so what was meant counts too.
        exchange.labels = tuple(filter(None, {*draft.message.labels, *exchange.message.labels, draft.reply_label}))
        self.node.known.add(draft.remote)
        if self.dispatcher:
            self.dispatcher.before_sending(exchange)
        self.transmit(exchange)
        if draft.on_sent:
            draft.on_sent(exchange.message)
        return exchange

    def transmit(self, exchange: Exchange) -> None:
        if self.rate:
            self._keep_to_the_rate()
        if self.limit:
            self._await_token(self.limit, exchange.message.message_class is MessageClass.RESPONSE)
        frame = self._put_on_the_wire(exchange.datagram, exchange.carrier, exchange.is_probe)
        self._record(self.transactions.transmitted(exchange, frame), self.log)
        if len(exchange.sent) == 2:
            self.repeated.append(exchange)
        if not exchange.is_probe and self._heard:
            self.last_stimulus, self._heard = exchange, False

    def respond(self, draft: Draft) -> None:
        """Send a response that is no stimulus. This never waits, as it is called while a packet is being taken in."""
        if self.limit:
            self._held[draft.build()] = draft
            self._send_held()
        else:
            self._send_response(draft)

    def _send_response(self, draft: Draft) -> None:
        try:
            frame = self._put_on_the_wire(self._datagram(draft))
        except NotSent as refusal:
            self.refusals.append(str(refusal))
            return
        except Unsafe:  # the log has the reason
            return
        for packet in self.transactions.overhear(frame):
            self._record(packet, self.log)
        if draft.on_sent:
            draft.on_sent(draft.message)

    def wait(self, seconds: float, done: Callable[[], object] = lambda: False) -> bool:
        """Serve the network until `done` holds or the time is up."""
        deadline = self.now() + seconds
        while not done():
            if self.should_stop():
                raise Interrupted
            left = deadline - self.now()
            if self.give_way:
                self.give_way(deadline, done)
                left = deadline - self.now()
            else:
                self.listen(min(max(left, 0), 0.1))
            if left <= 0:
                return bool(done())
        return True

    def listen(self, seconds: float) -> None:
        """Take in what has come, or comes first within this time."""
        now = self.now()
        if now - self._listened > STALL_SECONDS:
            self._stalled = now
        if self._held:
            seconds = min(seconds, self._delay_of_held())
        for datagram in self.network.receive(seconds):
            self._arrived(datagram)
        if self._held:
            self._send_held()
        self._listened = self.now()

    def require_exclusive(self) -> None:
        """For what touches the whole path or node, or is blurred by other traffic."""
        if self.dispatcher:
            self.dispatcher.require_exclusive()

    def once_for_all(self, change: Callable[[], None]) -> None:
        """For a change to the whole path, which attempts that go in step can share."""
        if self.dispatcher:
            self.dispatcher.once_for_all(change)
        else:
            change()

    def claim(self, name: Hashable) -> None:
        """The node's packets that have this TEID or IMSI are the current attempt's."""
        self.owners.put(name, self.log)

    def _keep_to_the_rate(self) -> None:
        now = self.now()
        turn = max(self._next_free, now - BURST_SECONDS)
        self._next_free = turn + 1 / self.rate
        if turn > now:
            self.wait(turn - now)

    def _await_token(self, limit: TokenBucket, is_response: bool) -> None:
        """Responses that are held go first."""
        while (delay := limit.delay(self.now(), is_response)) or self._held:
            self.wait(delay or self._delay_of_held())
        limit.take(self.now())

    def _delay_of_held(self) -> float:
        return self.limit.delay(self.now(), is_response=True) if self.limit else 0

    def _send_held(self) -> None:
        while self._held and not self._delay_of_held():
            if self.limit:
                self.limit.take(self.now())
            self._send_response(self._held.pop(next(iter(self._held))))

    def _datagram(self, draft: Draft) -> Datagram:
        destination = (draft.remote, draft.remote_port or draft.plane.port)
        return Datagram(draft.source or self._source(draft), destination, draft.build())

    def _source(self, draft: Draft) -> Endpoint:
        well_known = (draft.local, draft.plane.port)
        if draft.port == "well-known" or (draft.port == "usual" and self.keeps_to_well_known_ports):
            return well_known
        if draft.port == "new":
            return self.network.one_off(draft.local)
        if well_known not in self._usual:
            self._usual[well_known] = self.network.bind(draft.local)
        return self._usual[well_known]

    def _put_on_the_wire(self, datagram: Datagram, carrier: Carrier | None = None, is_probe: bool = False) -> Frame:
        """Only what has left the tester gets a frame."""
        if len(datagram.data) > LARGEST_DATAGRAM:
            raise NotSent(f"the tester cannot send {len(datagram.data):,} octets in one UDP datagram")
        if self.guard:
            self._ask_guard(self.guard, datagram, is_probe)
        if carrier:  # it may send and receive other frames meanwhile
            carrier(datagram)
            return self._frame(datagram, outbound=True)
        frame = self._frame(datagram, outbound=True)  # timed first, or a stall would make a distant path look near
        self.network.send(datagram)
        if self.guard and self.limit:  # or a message that has left late would be too close to the next
            self.limit.count_from(self.now())
        return frame

    def _ask_guard(self, guard: Guard, datagram: Datagram, is_probe: bool) -> None:
        try:
            guard.check(self.transactions.match(self._frame(datagram, outbound=True)))
        except Unsafe as refusal:
            if not is_probe:  # another kind of probe will do as well
                self.log.withheld = self.log.withheld or str(refusal)
            raise

    def _frame(self, datagram: Datagram, outbound: bool = False) -> Frame:
        number, log, (source, destination, data) = len(self.frames) + 1, self.log, datagram
        now = round(self.now() * 1e6) / 1e6  # as the evidence will have it
        return Frame(number, now, source, destination, data, len(data), log.label, log.prompted, outbound)

    def _record(self, packet: Packet, log: PacketLog) -> None:
        if packet.frame.number > len(self.frames):  # a datagram may hold two messages
            packet.frame.comment = log.label
            self.frames.append(packet.frame)
        packet.follows_an_odd_message = log.has_an_odd_message
        log.packets.append(packet)
        self.unjudged.append(packet)
        if self.guard:
            self.guard.note(packet)

    def _arrived(self, datagram: Datagram) -> None:
        frame = self._frame(datagram)
        frame.dscp = dscp_of(datagram)
        if isinstance(datagram, DamagedDatagram):
            frame.wrong_checksum = datagram.checksum
        for packet in self.transactions.match(frame, self.rtt.full_wait):
            exchange = None if packet.link is Link.TRIGGERED else packet.exchange
            log = (self.dispatcher and self.dispatcher.owner(packet)) or self.log
            if self._is_somebody_elses(packet, log) or not self._has_room(packet, log):
                return
            if exchange and not (exchange.replies or exchange.is_held) and packet.link is not Link.STRAY:
                self._measure(exchange, packet)
            self.transactions.accept(packet)
            self._record(packet, (exchange and exchange.log) or log)
            self._heard = True
            if packet.link is Link.EXACT:  # what this address sends unasked is the node's too
                self.node.known.add(frame.source[0])
            if (counter := packet.protocol.restart_counter(packet)) is not None:
                self.node_counters[teller(packet)] = counter
            if exchange is None:
                log.unasked.append(packet)
                if packet.opens and packet.opens.frame is not frame:
                    self._asked_again = frame.number
            elif exchange.on_reply and packet.message.answers(exchange.message):
                exchange.on_reply(exchange.message, packet.message)
            if self.dispatcher:
                self.dispatcher.arrived(packet, log)
            elif exchange is None and packet.message.message_class is MessageClass.REQUEST:
                self.on_request(packet)

    def _measure(self, exchange: Exchange, reply: Packet) -> None:
        part = reply.message.message_class
        if part is MessageClass.TRAFFIC and reply.link is not Link.EXACT:
            return  # it has come down another tunnel, and may have been sent unasked
        # A withheld report says nothing of the node's speed, however long it was waited for.
        is_exact = exchange.is_patient and part is not MessageClass.REPORT
        # Nor does a reply that has lain unread while the tester was busy elsewhere.
        lay_unread = exchange.started < self._stalled - STALL_SECONDS
        is_repeated = len(exchange.sent) > 1 and (not is_exact or self._may_be_lost(exchange, reply))
        is_upper_bound = lay_unread or is_repeated or self._may_have_waited_for_us(exchange)
        is_sure = part is MessageClass.RESPONSE or isinstance(reply.message.refers_to, bytes)  # a ping's token
        is_sure = is_sure and (reply.link is Link.EXACT or exchange.is_probe)
        self.rtt.measured(exchange.message.name, reply.frame.time - exchange.started, is_upper_bound, is_sure)

    def _may_have_waited_for_us(self, exchange: Exchange) -> bool:
        """A node holds a user's packet while it pages, and a request while it repeats one of its own.

        Taken for its delay, each wait of the tester's would double the next.
        """
        sent = exchange.frame.number
        if not exchange.is_traffic:
            return not exchange.is_probe and self._asked_again > sent
        since = (packet for packet in exchange.log.unasked if packet.frame.number > sent) if exchange.log else ()
        return any(packet.message.message_class is MessageClass.REQUEST for packet in since)

    def _may_be_lost(self, repeated: Exchange, reply: Packet) -> bool:
        """Whether the first transmission was lost. A reply that comes straight after a repeat is the repeat's."""
        return self.rtt.has_lost or reply.frame.time - repeated.sent[-1].time < 2 * self.rtt.round_trip + NEARBY

    def _is_somebody_elses(self, packet: Packet, log: PacketLog) -> bool:
        """A stranger's traffic is not the node's fault, though the node may send from an address of its choice."""
        if packet.frame.source[0] in self.node.known or log.prompted or log.expects_strangers:
            return False
        is_drawn = packet.link in (Link.EXACT, Link.LIKELY, Link.TRIGGERED)
        return not is_drawn and packet.message.message_class not in (
            MessageClass.NOTICE,
            MessageClass.REPORT,
            MessageClass.ANNOUNCEMENT,
        )

    def _has_room(self, packet: Packet, log: PacketLog) -> bool:
        exchange = packet.exchange
        if exchange and packet.link is Link.EXACT:
            is_due = len(exchange.replies) < REPLIES_PER_TRANSMISSION * len(exchange.sent)
        else:
            is_first = exchange is not None and not exchange.replies and not exchange.triggered
            is_due = is_first and packet.frame.size < 2000
        if is_due:
            return True
        log.unasked_count += 1
        # A node with two sides passes each request on, which is no flood however many there are.
        excess = log.unasked_count - (len(log.exchanges) if log.expects_strangers else 0)
        if excess <= 0 and packet.frame.size < 2000:
            return True
        if excess > UNASKED_PER_SCENARIO or self._unasked_bytes > UNASKED_BYTES_PER_RUN:
            log.unasked_count -= 1
            self.dropped += 1
            return False
        self._unasked_bytes += packet.frame.size + FRAME_OVERHEAD
        return True
