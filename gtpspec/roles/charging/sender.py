"""Composes and sends the messages of a node that makes charging records."""

import secrets
from collections.abc import Iterable

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpprime import causes, messages, records, tables
from gtpspec.protocols.gtpprime.message import PrimeMessage
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.version import CAPABILITY_OF_FORM
from gtpspec.roles.charging.ledger import is_possibly_duplicated, ledger_of
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import response_to


class RecordSender:
    """The tester as a CDF, for one attempt. What outlasts the attempt is in the ledger."""

    def __init__(self, sessions: Sessions) -> None:
        self.tester, self.port, self.settings = sessions.tester, sessions.port, sessions.settings
        self.ledger = ledger_of(self.port.lower)

    @property
    def usual_form(self) -> str:
        """The latest form of header, unless the node has answered its probes only in another."""
        known = {**self.tester.facts.capabilities, **self.settings.capabilities}
        probe = self.tester.probes.answered.get(GTP_PRIME)
        ignores_usual_probe = probe is not None and probe.kind is None  # then only a form that it has shown counts
        forms = (form for form, name in CAPABILITY_OF_FORM.items() if known.get(name, not ignores_usual_probe))
        return next(forms, messages.LATEST_FORM)

    def draft(self, message: PrimeMessage, form: str = "") -> Draft:
        host = self.port.lower.node.address(GTP_PRIME)
        draft = Draft(messages.in_form(message, form or self.usual_form), GTP_PRIME, self.settings.local, host)
        if message.type == tables.TRANSFER:
            draft.on_sent, draft.on_reply = self.ledger.note_sent, self.ledger.note_reply
        return draft

    def valid(self, kind: int, form: str = "") -> Draft:
        """A valid message of any type. If that is a response, nothing has asked for it."""
        seq = self.tester.ids.seq()
        if kind == tables.TRANSFER:
            return self.transfer(form=form)
        if kind == tables.NODE_ALIVE:
            return self.draft(messages.node_alive(seq, self.settings.local), form)
        if kind == tables.REDIRECTION:
            return self.draft(messages.redirection(seq), form)
        if kind in (types.ECHO, types.VERSION_NOT_SUPPORTED):
            return self.draft(PrimeMessage(kind, seq=seq), form)
        unsent_request = PrimeMessage(kind - 1, seq=seq)
        return self.draft(self.response(unsent_request), form)

    def response(self, request: PrimeMessage) -> PrimeMessage:
        return messages.response(request, causes.ACCEPTED, self.tester.restart_counter)

    def new_records(self, count: int) -> list[bytes]:
        """Their numbers are random, as the node's files also hold those of earlier runs."""
        return [records.pgw_record(secrets.randbits(32)) for _ in range(count)]

    def next_number(self) -> int:
        """The sequence number for a Data Record Transfer Request."""
        return self.ledger.next_number(self.port.lower.now())

    def transfer(self, command: int = tables.SEND, form: str = "") -> Draft:
        return self.draft(messages.transfer(self.next_number(), self.new_records(1), command), form)

    def cancel(self, packets: Iterable[int]) -> Draft:
        return self.draft(messages.cancel(self.next_number(), packets))

    def send_as_preamble(self, draft: Draft) -> Exchange:
        """Send a request that has to be accepted for the scenario to go on."""
        exchange = self.port.send(draft)
        response = self.port.await_reply(exchange, response_to(exchange))
        if response is None:
            raise Inconclusive(f"the node did not answer a valid {exchange.name}", absent=True)
        if not response.message.accepted:
            raise Inconclusive(f"the node refused a valid request: {response.message.summary()}")
        return exchange

    def ask_patiently(self, draft: Draft) -> Packet | None:
        return self.port.ask(draft, self.port.rtt.full_wait)

    def possibly_duplicated_packets(self) -> list[int]:
        """The sequence numbers of this attempt's packets of that kind, in the order in which they were sent."""
        sent = (exchange.message for exchange in self.port.log.exchanges)
        return list(dict.fromkeys(message.seq for message in sent if is_possibly_duplicated(message)))

    def cancel_held(self, packets: Iterable[int]) -> None:
        """One by one, as a list with one wrong number is refused whole. Any answer settles a packet."""
        for packet in sorted(self.ledger.held.intersection(packets)):
            if not self.port.ask(self.cancel([packet])):
                return
            self.ledger.held.discard(packet)
