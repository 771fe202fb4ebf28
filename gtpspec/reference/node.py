"""What every GTP node does before a message reaches a procedure: header checks, path management, delivery."""

import random
import time
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from gtpspec.core.addresses import Datagram, Endpoint, marked, pack_address
from gtpspec.core.message import IE, in_order
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv0.message import V0Message, take_from_stream
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import CONTROL, USER, V0
from gtpspec.protocols.wire import LAYOUTS, TYPES_ON_PORT, number_ie, read

REMEMBERED_ANSWERS = 20_000
REMEMBERED_SECONDS = 20.0


class Refusal(Exception):
    """Ends a procedure with a rejection cause, before it has changed anything."""

    def __init__(self, cause: int, *ies: IE) -> None:
        self.cause, self.ies = cause, ies


@dataclass(frozen=True)
class Received:
    """A message, with the ends that it came by."""

    message: GtpMessage
    source: Endpoint
    local: Endpoint
    data: bytes

    @property
    def plane(self) -> int:
        return self.local[1]


@dataclass
class Outstanding:
    """A request of the node that has had no response yet."""

    datagram: Datagram
    response_type: int | None
    on_response: Callable[[Received], None] | None
    due: float
    attempts: int = 1
    on_silence: Callable[[], None] | None = None


Procedure = Callable[[Received], list[IE] | None]


class Node:
    """A node without sockets: the server calls `receive` and `tick`, and supplies `transmit` and `clock`."""

    planes: tuple[int, ...] = (CONTROL, USER)
    known_extensions: frozenset[int] = frozenset({0x01, 0x02, 0x03, 0x20, 0x40, 0xC0})

    def __init__(self, *addresses: str, versions: Iterable[int] = (1,), t3: float = 3.0, n3: int = 5) -> None:
        self.addresses = addresses
        self.user_address = ""  # where GTP-U has an address of its own
        self.barred: frozenset[str] = frozenset()  # senders that the operator's filter drops
        self.versions = frozenset(versions)
        self.t3, self.n3 = t3, n3
        self.transmit: Callable[[Datagram], None] = lambda datagram: None
        self.clock: Callable[[], float] = time.monotonic
        self.restart_counter = random.randrange(1, 200)
        self.last_seq = random.randrange(0x10000)
        self.forget()

    def forget(self) -> None:
        """Set up all that a restart loses."""
        self.answers: OrderedDict[tuple[Endpoint, bytes], tuple[float, Datagram]] = OrderedDict()
        self.outstanding: dict[tuple[int, int], Outstanding] = {}
        self.peer_counters: dict[str, int] = {}
        self.after_response: list[Callable[[], object]] = []  # what a procedure does once it has answered

    def restart(self) -> None:
        self.restart_counter = (self.restart_counter + 1) % 256  # 29.060 11.4
        self.forget()

    def endpoints(self) -> list[Endpoint]:
        ports = (*self.planes, V0) if 0 in self.versions else self.planes
        return [(self.on_port(address, port), port) for address in self.addresses for port in ports]

    def on_port(self, own: str, port: int) -> str:
        """The address that serves a port in the place of one of ours."""
        return self.user_address if port == USER and self.user_address and own == self.addresses[0] else own

    def address_ies(self, own: str, version: int) -> list[IE]:
        """For signalling, and for user traffic."""
        user = self.on_port(own, USER if version else V0)
        return [IE(elements.GSN_ADDRESS, pack_address(address)) for address in (own, user)]

    def own_address(self, peer: str) -> str:
        """Our address in the peer's family."""
        return next((own for own in self.addresses if (":" in own) == (":" in peer)), self.addresses[0])

    # What a role fills in.

    def procedures(self, version: int) -> dict[int, Procedure]:
        """Request type -> procedure. A procedure returns the response's IEs, or None to stay silent."""
        return {}

    def take_from_stream(self, stream: bytearray) -> Iterator[bytes]:
        """Removes each whole message from what has been read off a TCP path."""
        return take_from_stream(stream)

    def needed_ies(self, request: GtpMessage) -> tuple[int, ...]:
        return request.kind.mandatory if request.kind else ()

    def peer_teid(self, request: Received) -> int:
        """The header TEID for the response to a request that names none itself."""
        return 0

    def on_user_packet(self, packet: Received) -> None:
        self.indicate_error(packet)

    def on_error_indication(self, indication: Received) -> None:
        """The peer has lost a tunnel."""

    def on_peer_restart(self, peer: str, spare: object) -> None:
        """Drop what was shared with the peer, except `spare`."""

    # Receiving. The order of the checks is that of 29.060 11.1.

    def receive(self, datagram: Datagram) -> None:
        got = Received(read(datagram.data), datagram.source, datagram.destination, datagram.data)
        message = got.message
        if got.source[0] in self.barred:
            return
        if message.version != (0 if got.plane == V0 else 1):
            self.on_other_version(got)
        elif message.defect("short", "protocol"):
            return
        elif message.defect("length"):
            if self.serves(got) and message.version == 1:
                self.refuse(got, Refusal(causes.INVALID_FORMAT))
        elif message.type not in TYPES_ON_PORT[got.plane] or message.defect("extension"):
            return
        elif any(self.must_refuse(header.type) for header in message.extensions):
            self.on_unknown_extension(got)
        else:
            self.dispatch(got)

    def serves(self, got: Received) -> bool:
        return got.plane != USER and got.message.type in self.procedures(got.message.version)

    def must_refuse(self, extension: int) -> bool:
        return extensions.binds_endpoint(extension) and extension not in self.known_extensions

    def on_other_version(self, got: Received) -> None:
        # GTP-U has no such message, and answering one with another would never end.
        if got.plane != USER and len(got.data) > 1 and got.message.type != types.VERSION_NOT_SUPPORTED:
            self.send(self.new_message(got.plane, types.VERSION_NOT_SUPPORTED), got.local, (got.source[0], got.plane))

    def on_unknown_extension(self, got: Received) -> None:
        if self.serves(got):
            self.refuse(got, Refusal(causes.UNKNOWN_EXTENSION))
        if got.message.type != types.SUPPORTED_EXTENSIONS:
            listed = [IE(elements.EXTENSION_LIST, bytes(sorted(self.known_extensions)))]
            self.send(V1Message(types.SUPPORTED_EXTENSIONS, ies=listed), got.local, (got.source[0], got.plane))

    def dispatch(self, got: Received) -> None:
        message = got.message
        if message.type == types.ECHO:
            self.on_echo(got)
        elif message.type == types.G_PDU:
            self.on_user_packet(got)
        elif self.serves(got):
            self.on_request(got)
        elif message.defects or message.lacking(self.needed_ies(message)):
            return  # a faulty response is never answered (11.1.5, 11.1.10)
        elif message.type == types.ERROR_INDICATION:
            self.on_error_indication(got)
        else:
            self.on_response(got)

    def on_echo(self, got: Received) -> None:
        counter = 0 if got.plane == USER else self.restart_counter
        response = self.new_message(got.plane, types.ECHO_RESPONSE, [number_ie(elements.RECOVERY, counter)])
        response.seq = got.message.seq if got.message.s else 0
        self.send(response, got.local, got.source)

    def on_request(self, got: Received) -> None:
        remembered = self.answers.get((got.source, got.data))
        if remembered and remembered[0] > self.clock():
            self.transmit(remembered[1])  # 7.6: a retransmission is answered, not executed
            return
        teid = self.response_teid(got)
        try:
            self.check_ies(got.message)
            ies = self.procedures(got.message.version)[got.message.type](got)
        except Refusal as refusal:
            self.refuse(got, refusal)
            return
        if ies is not None:
            self.respond(got, teid, ies)
        while self.after_response:
            self.after_response.pop(0)()

    def check_ies(self, request: GtpMessage) -> None:
        if not request.readable:
            raise Refusal(causes.INVALID_FORMAT)
        needed = self.needed_ies(request)
        if request.lacking(needed):
            raise Refusal(causes.MANDATORY_MISSING)
        for kind in set(needed):
            for copy in range(needed.count(kind)):
                element = request.find(kind, copy)
                if element and self.is_incorrect(element, request.version):
                    raise Refusal(causes.MANDATORY_INCORRECT)
        if request.defect("order"):
            raise Refusal(causes.INVALID_FORMAT)

    def is_incorrect(self, element: IE, version: int) -> bool:
        reserved_teid = version == 1 and element.type == elements.TEID_CONTROL and not any(element.value)  # 7.7.14
        return reserved_teid or LAYOUTS[version].problem(element) is not None

    def on_response(self, got: Received) -> None:
        key = (got.plane, got.message.seq)
        waiting = self.outstanding.get(key)
        if waiting and waiting.response_type == got.message.type:
            del self.outstanding[key]
            if got.message.type == types.ECHO_RESPONSE and got.plane != USER:
                self.note_recovery(got.source[0], got.message)
            if waiting.on_response:
                waiting.on_response(got)

    def note_recovery(self, peer: str, message: GtpMessage, spare: object = None) -> None:
        self.note_counter(peer, message.number(elements.RECOVERY), spare)

    def note_counter(self, peer: str, counter: int | None, spare: object = None) -> None:
        """A counter ahead of the stored one is a restart; one behind it is stale (TS 23.007 18)."""
        if counter is not None and 0 < (counter - self.peer_counters.setdefault(peer, counter)) % 256 < 128:
            self.peer_counters[peer] = counter
            self.on_peer_restart(peer, spare)

    # Sending.

    def new_message(self, plane: int, kind: int, ies: Iterable[IE] = (), teid: int = 0) -> GtpMessage:
        return V0Message(kind, teid, ies=in_order(ies)) if plane == V0 else V1Message(kind, teid, ies=in_order(ies))

    def send(self, message: GtpMessage, source: Endpoint, destination: Endpoint, dscp: int = 0) -> Datagram:
        datagram = marked(Datagram(source, destination, message.encode()), dscp)
        self.transmit(datagram)
        return datagram

    def send_to(self, message: GtpMessage, peer: str, plane: int, dscp: int = 0) -> Datagram:
        return self.send(message, (self.on_port(self.own_address(peer), plane), plane), (peer, plane), dscp)

    def response_teid(self, got: Received) -> int:
        return got.message.number(elements.TEID_CONTROL) or self.peer_teid(got)

    def respond(self, got: Received, teid: int, ies: Iterable[IE]) -> None:
        response = self.new_message(got.plane, got.message.response_type or 0, ies, teid)
        response.seq, response.tid = got.message.seq, got.message.tid
        sent = self.send(response, got.local, self.response_destination(got))
        self.answers[got.source, got.data] = (self.clock() + REMEMBERED_SECONDS, sent)
        if len(self.answers) > REMEMBERED_ANSWERS:
            self.answers.popitem(last=False)

    def response_destination(self, got: Received) -> Endpoint:
        return got.source

    def refuse(self, got: Received, refusal: Refusal) -> None:
        teid = 0 if refusal.cause in causes.UNKNOWN_CONTEXT else self.response_teid(got)  # 8.2
        self.respond(got, teid, [number_ie(elements.CAUSE, refusal.cause), *refusal.ies])

    def request(
        self, message: GtpMessage, peer: str, plane: int, on_response: Callable[[Received], None] | None = None
    ) -> None:
        message.seq = self.last_seq = (self.last_seq + 1) % 0x10000
        self.supervise(self.send_to(message, peer, plane), message.seq, message.response_type, on_response)

    def supervise(
        self, sent: Datagram, seq: int, awaited: int | None, on_response: Callable[[Received], None] | None
    ) -> None:
        self.outstanding[sent.source[1], seq] = Outstanding(sent, awaited, on_response, self.clock() + self.t3)

    def echo(self, peer: str, plane: int = CONTROL) -> None:
        self.request(self.new_message(plane, types.ECHO), peer, plane)

    def indicate_error(self, packet: Received) -> None:
        """Tell the sender of a user packet that we have no such tunnel (29.281 7.3.1, 09.60 7.5.11)."""
        message = packet.message
        if message.version == 0:
            indication: GtpMessage = V0Message(types.ERROR_INDICATION, tid=message.tid)
        elif message.teid:
            ies = [number_ie(elements.TEID_DATA, message.teid), IE(elements.GSN_ADDRESS, pack_address(packet.local[0]))]
            indication = V1Message(types.ERROR_INDICATION, ies=ies)
        else:
            return
        self.send(indication, packet.local, (packet.source[0], packet.plane))

    def tick(self, now: float) -> None:
        """Retransmit what is overdue, N3 transmissions in all (7.6)."""
        for key, waiting in list(self.outstanding.items()):
            if waiting.due > now:
                continue
            if waiting.attempts < self.n3:
                waiting.attempts, waiting.due = waiting.attempts + 1, now + self.t3
                self.transmit(waiting.datagram)
            else:
                del self.outstanding[key]
                if waiting.on_silence:
                    waiting.on_silence()


def unused_id(taken: Callable[[int], bool], bits: int = 32) -> int:
    """A free identifier that is not 0 and cannot be guessed."""
    while taken(candidate := random.randrange(1, 1 << bits)):
        pass
    return candidate


def accepted(*ies: IE, cause: int = causes.ACCEPTED) -> list[IE]:
    return [number_ie(elements.CAUSE, cause), *ies]
