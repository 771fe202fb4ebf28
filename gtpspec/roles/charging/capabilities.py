"""Asks a gateway about the parts of GTP' that a product may lack."""

from contextlib import suppress

from gtpspec.core.exceptions import Inconclusive
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpprime import tables
from gtpspec.protocols.gtpprime.message import as_prime
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.records import records_of
from gtpspec.roles.charging.billing import Billing
from gtpspec.roles.charging.sender import RecordSender
from gtpspec.tester.port import anything


def reads_form(sender: RecordSender, form: str) -> bool | None:
    """A node that answers Echo in another form may not have looked at the header, so a record decides."""
    port, echo = sender.port, sender.valid(types.ECHO, form)
    exchange = port.send(echo)
    port.await_reply(exchange, anything, port.rtt.full_wait)
    if not exchange.responses:
        return False
    asked, answer = as_prime(echo.message), as_prime(exchange.responses[0].message)
    if (answer.version, answer.header_size) == (asked.version, asked.header_size):
        return True
    if sender.settings.safe:
        return None
    response = sender.ask_patiently(sender.transfer(form=form))
    return bool(response and response.message.accepted)


def serves_tcp(sender: RecordSender) -> bool:
    echo = sender.valid(types.ECHO)
    try:
        echo.source = sender.tester.sockets.connect(echo.local, echo.remote, GTP_PRIME, sender.port.rtt.full_wait)
    except OSError:
        return False
    with suppress(Inconclusive):  # it has closed the connection
        return sender.ask_patiently(echo) is not None
    return False


def holds_packets(sender: RecordSender, billing: Billing | None) -> bool | None:
    """Whether it holds possibly duplicated packets back from billing, and does not merely mark their records."""
    if sender.settings.safe:
        return None
    packet = sender.send_as_preamble(sender.transfer(tables.SEND_POSSIBLY_DUPLICATED))
    if billing:
        [record] = records_of([packet])
        return not billing.counts([record])[record]
    # Only a node that holds the packet can tell a first cancel from a second.
    first, second = (sender.ask_patiently(sender.cancel([packet.message.seq])) for _ in range(2))
    return True if first and second and first.message.accepted and not second.message.accepted else None
