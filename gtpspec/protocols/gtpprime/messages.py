"""Valid messages, in the latest version unless `in_form` changes that."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gtpspec.core.addresses import pack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtpprime import causes, tables
from gtpspec.protocols.gtpprime.message import PrimeMessage
from gtpspec.protocols.gtpprime.values import RecordPacket, pack_numbers


class HeaderForm(NamedTuple):
    """Only version 0 has more than one."""

    version: int
    short_flag: bool = False


# By the names that steps use, the latest first.
FORMS = {
    "version 2": HeaderForm(2),
    "version 1": HeaderForm(1),
    "version 0 short": HeaderForm(0, short_flag=True),
    "version 0 long": HeaderForm(0),
}
LATEST_FORM, *OLDER_FORMS = FORMS


def in_form(message: PrimeMessage, form: str) -> PrimeMessage:
    message.version, message.short_flag = FORMS[form]
    return message


def echo(seq: int) -> PrimeMessage:
    return PrimeMessage(types.ECHO, seq=seq)


def node_alive(seq: int, *addresses: str) -> PrimeMessage:
    """With the node's address, and perhaps its alternative one."""
    return PrimeMessage(tables.NODE_ALIVE, seq=seq, ies=[IE(tables.NODE_ADDRESS, pack_address(a)) for a in addresses])


def redirection(seq: int, cause: int = causes.NODE_GOING_DOWN, *recommended: str) -> PrimeMessage:
    nodes = [IE(tables.RECOMMENDED_NODE, pack_address(address)) for address in recommended]
    return PrimeMessage(tables.REDIRECTION, seq=seq, ies=[_cause(cause), *nodes])


def transfer(seq: int, records: Sequence[bytes], command: int = tables.SEND) -> PrimeMessage:
    return _transfer(seq, command, RecordPacket(records).encode())


def empty_transfer(seq: int) -> PrimeMessage:
    """The test packet, which asks a gateway whether it has had the request with this number."""
    return _transfer(seq, tables.SEND_POSSIBLY_DUPLICATED, b"")


def release(seq: int, packets: Iterable[int]) -> PrimeMessage:
    return _transfer(seq, tables.RELEASE, pack_numbers(packets))


def cancel(seq: int, packets: Iterable[int]) -> PrimeMessage:
    return _transfer(seq, tables.CANCEL, pack_numbers(packets))


def response(request: PrimeMessage, cause: int = causes.ACCEPTED, restart_counter: int = 0) -> PrimeMessage:
    """In the request's form, with the cause or the restart counter if its type has one."""
    ies = {
        types.ECHO: [PrimeMessage.number_ie(elements.RECOVERY, restart_counter)],
        tables.NODE_ALIVE: [],
        tables.REDIRECTION: [_cause(cause)],
        tables.TRANSFER: [_cause(cause), IE(tables.REQUESTS_RESPONDED, pack_numbers([request.seq]))],
    }[request.type]
    is_short = request.short_flag and request.version == 0
    return PrimeMessage(request.type + 1, seq=request.seq, ies=ies, version=request.version, short_flag=is_short)


def _cause(cause: int) -> IE:
    return PrimeMessage.number_ie(elements.CAUSE, cause)


def _transfer(seq: int, command: int, value: bytes) -> PrimeMessage:
    ies = [PrimeMessage.number_ie(tables.COMMAND, command), IE(tables.IE_OF_COMMAND[command], value)]
    return PrimeMessage(tables.TRANSFER, seq=seq, ies=ies)
