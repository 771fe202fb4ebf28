"""Turns recorded messages into hex with a {name} for each value that will differ in a replay."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from gtpspec.core.addresses import Endpoint, pack_address, unpack_address
from gtpspec.core.message import MessageClass
from gtpspec.extract.recording import NotReplayable, Recorded, Recording

_LINK_LOCAL = bytes.fromhex("fe80") + bytes(6)
_ADVERTISEMENT = "255, ICMP 134"
_MOBILE = {"mobile IPv4": "mobile", "mobile prefix": "mobile_prefix", "mobile identifier": "mobile_identifier"}
_EDGES = (b"\0\0", b"\xff\xff")  # such a sequence number is the point of its scenario


@dataclass(eq=False)
class Given:
    """A value that the node has chosen, and that the script reads from the node's message."""

    kind: str
    value: bytes
    message: Recorded
    field: str
    told: str = ""  # of a TEID: the tester's address that is to use it
    is_user_plane: bool = False
    address: "Given | None" = None  # of a TEID


class Templates:
    """Is shown the node's messages and asked for the tester's, in the order of the recording."""

    def __init__(self, recording: Recording) -> None:
        self.recording = recording
        self.locals: list[str] = []  # the tester's addresses, as recorded
        self.learned: defaultdict[Recorded, dict[str, str]] = defaultdict(dict)  # which field gives each name
        self.kept_numbers: set[bytes] = set()  # sequence numbers on which the fault may depend
        self._routers: set[bytes] = set()
        self._given: list[Given] = []
        self._names: dict[object, str] = {}
        self._counts: Counter[str] = Counter()
        self._ours: list[Recorded] = []
        self._counter = b""  # the tester's restart counter, which is the same in all of a replay

    def forget(self) -> None:
        """Another scenario follows, with sessions of its own."""
        self._given, self._ours = [], []

    def note(self, got: Recorded) -> None:
        packet = got.packet
        if packet.kind == _ADVERTISEMENT:
            self._routers.add(packet["T-PDU"][8:24])
        request = next((one for one in reversed(self._ours) if got.answers(one)), None)
        told = request.frame.source[0] if request else got.frame.destination[0]
        is_new_session = (request or got).opens_session
        if got.is_a(MessageClass.REQUEST):
            self._given.append(Given("their_seq", packet["seq"], got, "seq"))
        elif not got.message.accepted:
            return
        for given in self._tunnel_ends(got, told):
            known = [(one.value, one.is_user_plane, one.told) for one in self._given]
            if is_new_session or (given.value, given.is_user_plane, told) not in known:  # it need not be told twice
                self._given.append(given)
        for field, kind in _MOBILE.items():
            if any(packet[field]) and all(one.packet[field] != packet[field] for one in self._ours):
                self._given.append(Given(kind, packet[field], got, field))

    def _tunnel_ends(self, got: Recorded, told: str) -> Iterator[Given]:
        """Where an IE says which interface it is for, it is found by that, as its place may differ."""
        packet = got.packet
        fields = [field for field in packet.spans if " TEID" in field]
        for by_plane in (field for field in fields if field.startswith(("user", "control"))):
            field = [other for other in fields if packet.spans[other] == packet.spans[by_plane]][-1]
            place = field.replace("TEID", "address")
            if any(packet[field]) and unpack_address(packet[place]) not in self.recording.ours:
                address = Given("address", packet[place], got, place) if packet[place] else None
                yield Given("teid", packet[field], got, field, told, by_plane.startswith("user"), address)

    def _name(self, key: object, kind: str) -> str:
        if key not in self._names:
            self._counts[kind] += 1
            self._names[key] = f"{kind}{self._counts[kind]}"
        return self._names[key]

    def _use(self, given: Given) -> str:
        name = self._name(given, given.kind)
        self.learned[given.message][name] = given.field
        return name

    def local(self, address: str) -> str:
        if address not in self.locals:
            self.locals.append(address)
        return f"local{self.locals.index(address) + 1}"

    def _teid(self, value: bytes, sent: Recorded) -> Given | None:
        """A node may give one number on both planes and to both sides, where another gives four."""
        is_user_plane = sent.is_to_user_plane or sent.is_a(MessageClass.TRAFFIC) or sent.is_a(MessageClass.REPORT)
        fitting = [one for one in reversed(self._given) if one.kind == "teid" and one.value == value]
        fitting.sort(key=lambda one: (one.is_user_plane != is_user_plane, one.told != sent.frame.source[0]))
        return next(iter(fitting), None)

    def _request(self, sent: Recorded) -> Given | None:
        """The node's request whose number this message repeats."""
        if not sent.is_a(MessageClass.RESPONSE) and not (sent.is_a(MessageClass.REQUEST) and sent.message.refers_to):
            return None
        numbers = (one for one in reversed(self._given) if one.kind == "their_seq")
        return next((one for one in numbers if one.value == sent.packet["seq"]), None)

    def seq_of(self, got: Recorded) -> str:
        """The end of a response's sequence number, if that is its request's."""
        if not any(map(got.answers, self._ours)):
            return ""
        name = self._names.get(("seq", got.packet["seq"]))
        return f"{{{name}}}" if name else got.packet["seq"].hex()

    def route(self, sent: Recorded) -> tuple[str, str]:
        """From where, and to where."""
        source, (address, port) = self._end(sent.frame.source), sent.frame.destination
        request, teid = self._request(sent), self._teid(sent.frame.data[sent.teid_span], sent)
        if request and request.message.frame.source == sent.frame.destination and sent.is_a(MessageClass.RESPONSE):
            return source, self._use(request)
        if not sent.is_to_user_plane:
            if address not in (self.recording.host, self.recording.user_host):
                raise NotReplayable("it sends to a further address of the node's")
            return source, f"{'node' if address == self.recording.host else 'user'}:{port}"
        if teid and teid.is_user_plane and teid.address and teid.address.value == pack_address(address):
            return source, f"{self._use(teid.address)}:{port}"
        return source, f"{'node' if self.recording.user_host and address == self.recording.host else 'user'}:{port}"

    def _end(self, endpoint: Endpoint) -> str:
        return f"{self.local(endpoint[0])}:{endpoint[1]}"

    def of(self, sent: Recorded, fixed: Mapping[str, str] | None = None) -> str:
        """`fixed` gives some header fields their text."""
        packet, data = sent.packet, sent.frame.data
        spans = {**packet.spans, "type": slice(1, 2), "TEID": sent.teid_span}
        spans = {field: span for field, span in spans.items() if span.start < span.stop <= len(data)}
        places = [(spans.pop(field), text) for field, text in (fixed or {}).items() if field in spans]
        for field in ("TEID", "user TEID") if sent.is_a(MessageClass.REPORT) else ("TEID",):
            if field in spans and (teid := self._teid(data[spans[field]], sent)):
                places.append((spans[field], f"{{{self._use(teid)}}}"))
        if "seq" in spans:
            places += self._numbered(sent, spans["seq"])
        if "Recovery" in spans and sent.restart_counter is not None:
            counter = slice(spans["Recovery"].start, spans["Recovery"].start + 1)
            self._counter = self._counter or data[counter]
            places.append((counter, self._counter.hex()))
        places += [(span, f"{{{name}}}") for span, name in self._addresses(sent)]
        self._ours.append(sent)
        return _hex(data, places, [sent.user_packet_at, *(element.offset for element in sent.message.ies)])

    def in_user_packet(self, sent: Recorded) -> dict[str, str]:
        """The recorded values of the names in it, for which its checksums hold."""
        if any(router in sent.frame.data for router in self._routers):
            raise NotReplayable("it sends to the address in the node's Router Advertisement")
        return {name: sent.frame.data[span].hex() for span, name in self._addresses(sent) if sent.user_packet_at}

    def _numbered(self, sent: Recorded, span: slice) -> Iterator[tuple[slice, str]]:
        """A new number, or the node would take a second replay for a retransmission."""
        number = sent.packet["seq"]
        is_kept = number[-2:] in _EDGES or number in self.kept_numbers
        if request := self._request(sent):
            yield span, f"{{{self._use(request)}}}"
        elif sent.is_a(MessageClass.REQUEST) and sent.message.is_numbered and not is_kept:
            yield slice(span.stop - 2, span.stop), f"{{{self._name(('seq', number), 'seq')}}}"

    def _addresses(self, sent: Recorded) -> Iterator[tuple[slice, str]]:
        """By their octets, since a malformed message may hold them where no decoder gets to."""
        data, recording, taken = sent.frame.data, self.recording, set[int]()

        def places(octets: bytes, lead: bytes = b"") -> Iterator[slice]:
            at = sent.packet.fixed_header
            while (at := data.find(lead + octets, at)) >= 0:
                at += len(lead)
                if taken.isdisjoint(range(at, at + len(octets))):
                    taken.update(range(at, at + len(octets)))
                    yield slice(at, at + len(octets))
                at += len(octets)

        for given in reversed(self._given):
            prefixes = (_LINK_LOCAL, given.message.packet["mobile prefix"])
            for lead in prefixes if given.kind == "mobile_identifier" else [b""] * given.kind.startswith("mobile"):
                yield from ((span, self._use(given)) for span in places(given.value, lead))
        if sent.user_packet_at and recording.ping:
            yield from ((span, "ping") for span in places(pack_address(recording.ping)))
        for address in sorted(recording.ours):
            if (":" in address) == (":" in recording.host):
                yield from ((span, self.local(address)) for span in places(pack_address(address)))
        for name, address in (("node", recording.host), ("user", recording.user_host)):
            yield from ((span, name) for span in (places(pack_address(address)) if address else ()))


def _hex(data: bytes, places: Sequence[tuple[slice, str]], starts: Sequence[int]) -> str:
    """With a space before each IE."""
    octets = [f"{octet:02x}" for octet in data]
    for span, text in reversed(places):
        octets[span] = [text, *[""] * (span.stop - span.start - 1)]
    return "".join(f" {text}" if at in starts and at else text for at, text in enumerate(octets))
