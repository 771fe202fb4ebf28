"""A charging gateway on Ga. The tester is a node that makes records."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, StepError
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message
from gtpspec.core.protocol import Protocol
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpprime import causes, messages, tables
from gtpspec.protocols.gtpprime.message import as_prime
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.version import CAPABILITY_OF_FORM
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.charging import capabilities
from gtpspec.roles.charging.billing import Billing
from gtpspec.roles.charging.sender import RecordSender
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import response_to, violation
from gtpspec.text import counted

_PLAIN_CASES = {types.ECHO: "echo", tables.NODE_ALIVE: "node-alive", tables.TRANSFER: "transfer"}
_REQUESTS_OF_A_GATEWAY = (types.ECHO, tables.NODE_ALIVE, tables.REDIRECTION)
_FORM_OF_CAPABILITY = {capability: form for form, capability in CAPABILITY_OF_FORM.items()}


class Cgf(Role):
    """The procedures of the role cgf."""

    signals = asks_for_sessions = False

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._sender = RecordSender(sessions)

    @property
    def record_sender(self) -> RecordSender:
        return self._sender

    def billed(self, awaited: Collection[int], senders: Collection[str]) -> Counter[int]:
        return Billing(self._sender, senders).counts(awaited)

    # Discovery.

    @classmethod
    def stray_ports(cls) -> set[int]:
        return set()

    def check_inbound_path(self) -> None:
        """No scenario waits for a packet that the node sends of itself."""

    def introduction(self, plane: Protocol) -> Draft | None:
        return None if self.settings.safe else self._sender.valid(tables.NODE_ALIVE)

    def ping_as_probe(self, plane: Protocol) -> Draft | None:
        """For a node that ignores the usual probe: Echo in each older form in turn, and at last Node Alive."""
        tester, ledger = self.sessions.tester, self._sender.ledger
        if tester.probes.answered:
            has_echo = self.settings.safe or any(tester.facts.capabilities.get(name) for name in _FORM_OF_CAPABILITY)
            return self._sender.valid(types.ECHO if has_echo else tables.NODE_ALIVE)
        turns = [*messages.OLDER_FORMS, None]
        form = turns[ledger.probes_tried % len(turns)]
        ledger.probes_tried += 1
        return self._echo_that_proves(form) if form else self.introduction(plane)

    def _echo_that_proves(self, form: str) -> Draft:
        tester = self.sessions.tester

        def note_form(request: Message, response: Message) -> None:
            tester.facts = tester.facts.with_capability(CAPABILITY_OF_FORM[form], True)

        draft = self._sender.valid(types.ECHO, form)
        draft.on_reply = note_form
        return draft

    def discover(self, capability: str) -> bool | None:
        if capability != "holding" and self.prerequisites.problem("echo"):  # the other questions are asked by Echo
            return None
        if capability in _FORM_OF_CAPABILITY:
            return capabilities.reads_form(self._sender, _FORM_OF_CAPABILITY[capability])
        if capability == "tcp":
            return capabilities.serves_tcp(self._sender)
        if capability == "holding" and not any(map(self.prerequisites.problem, ("transfer", "duplicate"))):
            billing = Billing(self._sender) if self.prerequisites.is_proven("billing") else None
            return capabilities.holds_packets(self._sender, billing)
        return None

    # Messages.

    def compose(self, kind: int, plane: GtpProtocol, whom: str | None) -> Draft:
        if whom:
            raise StepError("GTP' has no contexts")
        if kind in _PLAIN_CASES:
            self.prerequisites.depend_on(_PLAIN_CASES[kind])
        if kind in (tables.NODE_ALIVE, tables.REDIRECTION):  # a gateway may then forget which packets it has had
            self.port.lower.require_exclusive()
        return self._sender.valid(kind)

    def on_request(self, request: Packet) -> None:
        message = as_prime(request.message)
        if message.type in _REQUESTS_OF_A_GATEWAY and not message.defect("version", "protocol"):
            own, (peer, port) = request.frame.destination, request.frame.source
            response = self._sender.response(message)
            self.port.lower.respond(Draft(response, GTP_PRIME, own[0], peer, source=own, remote_port=port))

    # Probing.

    def can_see(self, context: Context | None = None) -> bool:
        return False

    def check_acceptance(self, exchange: Exchange, response: Packet) -> None:
        """A new packet cannot have been fulfilled already, unless the tester or the path has repeated it."""
        copies = sum(len(one.sent) for one in self.port.log.exchanges if one.datagram == exchange.datagram)
        if response.message.cause not in causes.OF_A_REPEAT or copies > 1:
            return
        self.port.let_it_work(exchange)  # the response to the path's copy may have overtaken the first
        if all(other.message.cause in causes.OF_A_REPEAT for other in exchange.responses):
            raise violation(exchange, response, causes.describe(causes.ACCEPTED), response.message.summary())

    def check_still_serves(self) -> None:
        if self.settings.safe or not self.prerequisites.is_proven("transfer"):
            return
        exchange = self.port.send(self._sender.transfer())
        response = self.port.expect(exchange, response_to(exchange), "the next record to be accepted")
        if response.message.cause in causes.OUT_OF_RESOURCES:
            raise Inconclusive(f"the node refused a valid request: {response.message.summary()}")
        if not response.message.accepted:
            raise violation(exchange, response, "the next record to be accepted", response.message.summary())

    # Leaving nothing behind.

    def clean_up(self) -> None:
        self._close_connections()
        if self.prerequisites.is_proven("cancel"):  # or this scenario might be blamed for what a cancel does
            with suppress(Inconclusive):
                self._sender.cancel_held(self._sender.possibly_duplicated_packets())

    def _close_connections(self) -> None:
        """A gateway may serve one at a time. A probe over UDP overtakes what TCP holds back, so that is waited for."""
        exchanges = list(self.port.log.exchanges)
        streams = {exchange.datagram.source for exchange in exchanges if exchange.carrier}
        over_tcp = [exchange for exchange in exchanges if exchange.datagram.source in streams]
        self.port.lower.wait(self.port.rtt.full_wait, lambda: all(exchange.replies for exchange in over_tcp))
        for exchange in exchanges:
            self.sessions.tester.sockets.disconnect(exchange.datagram.source)

    def clean_up_without_waiting(self) -> bool:
        return False

    def take_leave(self) -> None:
        """Cancel what the clean-ups have left, and let the clock pass the last sequence number."""
        ledger = self._sender.ledger
        self.port.waits = self.port.waits._replace(for_replies=self.port.rtt.full_wait)
        try:
            if not self.prerequisites.crashes_node("cancel"):
                self._sender.cancel_held(ledger.held)
        finally:
            if ledger.held:
                packets = counted(len(ledger.held), "possibly duplicated packet")
                self.sessions.tester.notes.append(f"The node may still hold {packets}, which it would not cancel.")
        self.port.lower.wait(ledger.seconds_ahead(self.port.lower.now()))
