"""A charging gateway that holds possibly duplicated packets back until they are released."""

from collections import OrderedDict, deque
from collections.abc import Iterable, Iterator, Sequence
from hashlib import sha256

from gtpspec.core.addresses import Datagram
from gtpspec.protocols.gtp import causes as gtp_causes
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpprime import causes, messages, tables
from gtpspec.protocols.gtpprime import message as codec
from gtpspec.protocols.gtpprime.message import PrimeMessage, as_prime
from gtpspec.protocols.ports import PRIME
from gtpspec.reference.node import Node, Received, Refusal

MOST_KEPT = 20_000  # of records, of packets that are remembered, and of packets that are held

PacketName = tuple[str, int]  # the sender's address, and its sequence number


class Cgf(Node):
    """What it has accepted outlasts a restart, as if it were on disk."""

    planes = (PRIME,)
    latest_version = codec.LATEST_VERSION

    def __init__(self, *addresses: str, versions: Iterable[int] = (), t3: float = 3.0, n3: int = 5) -> None:
        super().__init__(*addresses, versions=(), t3=t3, n3=n3)
        self.billed: deque[bytes] = deque(maxlen=MOST_KEPT)
        self.held: dict[PacketName, Sequence[bytes]] = {}
        self.fulfilled: OrderedDict[PacketName, bytes] = OrderedDict()  # with a digest, as numbers come round again

    def take_from_stream(self, stream: bytearray) -> Iterator[bytes]:
        return codec.take_from_stream(stream)

    def receive(self, datagram: Datagram) -> None:
        message = codec.read(datagram.data)
        got = Received(message, datagram.source, datagram.destination, datagram.data)
        if message.defect("short", "protocol"):
            return
        if message.version > self.latest_version:
            self.on_other_version(got)
        elif message.response_type:
            self.on_request(got)

    def on_other_version(self, got: Received) -> None:
        if got.message.type != types.VERSION_NOT_SUPPORTED:  # answering one with another would never end
            notice = PrimeMessage(types.VERSION_NOT_SUPPORTED, seq=got.message.seq, version=self.latest_version)
            self.send(notice, got.local, got.source)

    def on_request(self, got: Received) -> None:
        request = as_prime(got.message)
        try:
            self.check_request(request)
            cause = self.transfer(got.source[0], request) if request.type == tables.TRANSFER else causes.ACCEPTED
        except Refusal as refusal:
            if request.type == tables.NODE_ALIVE:  # its response has no Cause
                return
            cause = refusal.cause
        self.answer(got, cause)

    def answer(self, got: Received, cause: int) -> None:
        self.send(messages.response(as_prime(got.message), cause, self.restart_counter), got.local, got.source)

    def check_request(self, request: PrimeMessage) -> None:
        if request.defect("length") or not request.readable:
            raise Refusal(gtp_causes.INVALID_FORMAT)
        for kind in self.needed_by(request):
            element = request.find(kind)
            if element is None:
                raise Refusal(gtp_causes.MANDATORY_MISSING)
            if request.problem(element):
                raise Refusal(gtp_causes.MANDATORY_INCORRECT)

    def needed_by(self, request: PrimeMessage) -> list[int]:
        command = request.command if request.type == tables.TRANSFER else None
        conditional = [tables.IE_OF_COMMAND[command]] if command in tables.IE_OF_COMMAND else []
        return [*self.needed_ies(request), *conditional]

    def transfer(self, peer: str, request: PrimeMessage) -> int:
        """Returns the cause."""
        name, digest = (peer, request.seq), sha256(request.encode_body()).digest()
        if request.command == tables.SEND_POSSIBLY_DUPLICATED and not request.records:  # the test packet
            return causes.DUPLICATE_FULFILLED if name in self.fulfilled else causes.ACCEPTED
        if self.is_repeat(name, digest):
            return causes.ACCEPTED
        if request.command == tables.SEND:
            self.bill(request.records)
        elif request.command == tables.SEND_POSSIBLY_DUPLICATED:
            self.hold(name, request.records)
        elif request.command == tables.RELEASE:
            self.release(peer, request.numbers(tables.RELEASED_PACKETS))
        else:
            self.cancel(peer, request.numbers(tables.CANCELLED_PACKETS))
        self.fulfilled[name] = digest
        self.fulfilled.move_to_end(name)
        if len(self.fulfilled) > MOST_KEPT:
            self.fulfilled.popitem(last=False)
        return causes.ACCEPTED

    def is_repeat(self, name: PacketName, digest: bytes) -> bool:
        return self.fulfilled.get(name) == digest

    def bill(self, records: Sequence[bytes]) -> None:
        self.billed.extend(records)

    def hold(self, name: PacketName, records: Sequence[bytes]) -> None:
        if len(self.held) >= MOST_KEPT:
            raise Refusal(gtp_causes.NO_RESOURCES)
        self.held[name] = records

    def release(self, peer: str, numbers: list[int]) -> None:
        self.bill(self.take_held(peer, numbers))

    def cancel(self, peer: str, numbers: list[int]) -> None:
        self.take_held(peer, numbers)

    def take_held(self, peer: str, numbers: list[int]) -> list[bytes]:
        names = dict.fromkeys((peer, number) for number in numbers)
        if not all(name in self.held for name in names):
            raise Refusal(causes.WRONG_PACKET_NUMBERS)
        return [record for name in names for record in self.held.pop(name)]
