"""A line for each exchange of a served node."""

from collections import Counter
from collections.abc import Callable, Collection
from datetime import datetime

from gtpspec.core.addresses import Endpoint, show_endpoint
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, Message, MessageClass, walk
from gtpspec.core.table import Table
from gtpspec.protocols import notation
from gtpspec.protocols.gtp.message import GtpMessage

ANSWER_WAIT = 2.0  # seconds, after which a request is logged as unanswered
USER_DATA_EVERY = 10.0  # seconds
PEERS_COUNTED = 20
SESSIONS_REMEMBERED = 20_000
_LABELS = {
    "IMSI": "IMSI",
    "APN": "APN",
    "Network Instance": "APN",
    "End User Address": "address",
    "PAA": "address",
    "UE IP Address": "address",
    "Packet Transfer Command": "command",
    "Data Record Packet": "packet",
    "Sequence Numbers of Released Packets": "packets",
    "Sequence Numbers of Cancelled Packets": "packets",
}


class Log:
    """Joins each request with its response, and only counts user data."""

    def __init__(self, write: Callable[[str], None], own_ports: Collection[Endpoint]) -> None:
        self._write, self._own_ports = write, own_ports
        self._unanswered: dict[int, Packet] = {}  # by frame number
        self._sessions: Table[tuple[str, int], dict[str, str]] = Table(SESSIONS_REMEMBERED)  # by the node's TEID
        self._user_data: dict[str, Counter[str]] = {}  # by peer
        self._user_data_due = 0.0

    def note(self, packet: Packet) -> None:
        message, asked = packet.message, packet.request
        if _is_user_data(packet):
            self._count(packet)
        elif message.message_class is MessageClass.REQUEST:
            self._unanswered[packet.frame.number] = packet
        elif asked and (request := self._take_request(asked.sent)):
            facts = self._facts(request) | _facts_in(message)
            if self._is_own(packet) and message.accepted and (teid := _own_teid(message)):
                self._sessions.put((message.FAMILY, teid), facts)
            self._line(request, _described(message), facts)
        else:
            self._line(packet, "", self._facts(packet))

    def tick(self, now: float) -> None:
        while (oldest := next(iter(self._unanswered.values()), None)) and oldest.frame.time + ANSWER_WAIT < now:
            del self._unanswered[oldest.frame.number]
            self._line(oldest, "no response", self._facts(oldest))
        if self._user_data and now >= self._user_data_due:
            self._sum_up_user_data(now)

    def finish(self, now: float) -> None:
        self._user_data_due = now
        for request in self._unanswered.values():
            self._line(request, "no response", self._facts(request))
        self._unanswered.clear()
        self.tick(now)

    def _is_own(self, packet: Packet) -> bool:
        return packet.frame.source in self._own_ports

    def _take_request(self, copies: list[Frame]) -> Packet | None:
        """One response settles all that were sent."""
        waiting = [self._unanswered.pop(frame.number) for frame in copies if frame.number in self._unanswered]
        return next(iter(waiting), None)

    def _facts(self, packet: Packet) -> dict[str, str]:
        """Most requests name their subscriber only by a TEID."""
        message = packet.message
        known = {} if self._is_own(packet) else self._sessions.get((message.FAMILY, message.teid), {})
        return known | _facts_in(message)

    def _line(self, packet: Packet, outcome: str, facts: dict[str, str]) -> None:
        frame, what = packet.frame, _described(packet.message)
        way, peer = ("to", frame.destination) if self._is_own(packet) else ("from", frame.source)
        details = "".join(f"; {label} {facts[label]}" for label in dict.fromkeys(_LABELS.values()) if label in facts)
        exchange = f"{what} -> {outcome}" if outcome else what
        self._write(f"{_clock(frame.time)} {way} {show_endpoint(peer)} {exchange}{details}")

    def _count(self, packet: Packet) -> None:
        frame = packet.frame
        way, peer = ("sent", frame.destination[0]) if self._is_own(packet) else ("received", frame.source[0])
        if peer not in self._user_data and len(self._user_data) >= PEERS_COUNTED:
            peer = "further peers"
        message = packet.message
        name = (
            "malformed or unknown" if message.defects or message.message_class is MessageClass.OTHER else message.name
        )
        self._user_data.setdefault(peer, Counter())[f"{name} {way}"] += 1

    def _sum_up_user_data(self, now: float) -> None:
        for peer, counts in self._user_data.items():
            listed = ", ".join(f"{count:,} {what}" for what, count in counts.items())
            self._write(f"{_clock(now)} user plane with {peer}: {listed}")
        self._user_data, self._user_data_due = {}, now + USER_DATA_EVERY


def _is_user_data(packet: Packet) -> bool:
    """With what it draws, since each G-PDU may get an Error Indication or a notification."""
    message = packet.message
    if message.message_class in (MessageClass.TRAFFIC, MessageClass.REPORT):
        return True
    return packet.protocol.is_user_plane and message.message_class not in (MessageClass.REQUEST, MessageClass.RESPONSE)


def _described(message: Message) -> str:
    return message.summary() + (f" [{message.defects[0]}]" if message.defects else "")


def _facts_in(message: Message) -> dict[str, str]:
    # Cut short, as a peer may send any length and these are remembered.
    facts = {_LABELS[name]: notation.shown(message, ie)[:100] for name, ie in _by_name(message) if name in _LABELS}
    if isinstance(message, GtpMessage) and any(message.tid):  # GTPv0 has it in the header
        facts["IMSI"] = message.imsi
    return facts


def _by_name(message: Message) -> list[tuple[str, IE]]:
    return [(notation.ie_name(message, element.type), element) for element in walk(message.ies)]


def _own_teid(response: Message) -> int:
    """What the peer's next requests will have in their header."""
    for name, element in _by_name(response):
        if name in ("TEID Control Plane", "Flow Label Signalling"):
            return int.from_bytes(element.value)
        if name in ("F-TEID", "F-SEID"):
            return int.from_bytes(element.value[1 : 5 if name == "F-TEID" else 9])
    return 0


def _clock(time: float) -> str:
    return datetime.fromtimestamp(time).time().isoformat("milliseconds")
