"""The record packets that have been sent and not answered so far."""

from dataclasses import replace

from gtpspec.core.frame import Frame
from gtpspec.core.table import Table
from gtpspec.core.transactions import REQUEST_LIMIT
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import PrimeMessage

_Content = tuple[str, int]  # the sender's address, and a hash of the records


class Transfers:
    """Knows a packet by its records, since it gets another number when it goes to another gateway."""

    def __init__(self) -> None:
        self._unanswered: Table[_Content, Frame] = Table(REQUEST_LIMIT)  # each with its header alone
        self._by_number: Table[tuple[str, str, int], _Content] = Table(REQUEST_LIMIT)  # sender, gateway, number

    def unanswered_copy(self, frame: Frame, request: PrimeMessage) -> Frame | None:
        return self._unanswered.get(_content(frame, request))

    def note(self, frame: Frame, message: PrimeMessage) -> None:
        source, destination = frame.source[0], frame.destination[0]
        if message.type == tables.TRANSFER_RESPONSE:
            for number in (message.seq, *message.listed_requests):
                if content := self._by_number.pop((destination, source, number), None):
                    self._unanswered.pop(content, None)
        elif message.type == tables.TRANSFER and message.records:
            content = _content(frame, message)
            self._by_number.put((source, destination, message.seq), content)
            self._unanswered.put(content, replace(frame, data=frame.data[: message.header_size]))


def _content(frame: Frame, request: PrimeMessage) -> _Content:
    return frame.source[0], hash(tuple(request.records))
