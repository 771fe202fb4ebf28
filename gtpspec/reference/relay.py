"""The reference relay: an intermediate node between SGSNs and one GGSN (TS 29.281 5.2.1)."""

from dataclasses import dataclass, replace
from math import inf

from gtpspec.core.addresses import Endpoint, unpack_address
from gtpspec.core.message import IE, Extension
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.protocols.wire import number_ie
from gtpspec.reference.node import Node, Procedure, Received, Refusal, unused_id


@dataclass(frozen=True)
class Hop:
    """Where the messages that arrive on one of our TEIDs go next."""

    address: str
    teid: int
    session: int


class Relay(Node):
    """Passes signalling and user packets on, under TEIDs of its own."""

    next_hop = ""  # the GGSN

    def forget(self) -> None:
        super().forget()
        self.hops: dict[int, Hop] = {}
        self.senders: dict[int, int] = {}  # session -> the SGSN's control TEID
        self.passed_at: dict[tuple[Endpoint, bytes], float] = {}  # requests that await the GGSN's response

    def procedures(self, version: int) -> dict[int, Procedure]:
        return dict.fromkeys((types.CREATE, types.UPDATE, types.DELETE), self.pass_request)

    def must_refuse(self, extension: int) -> bool:
        return extensions.binds_relay(extension) and extension not in self.known_extensions

    def passed_on(self, headers: list[Extension]) -> list[Extension]:
        return [header for header in headers if not extensions.ends_at_relay(header.type)]

    def peer_teid(self, request: Received) -> int:
        hop = self.hops.get(request.message.teid)
        return self.senders.get(hop.session, 0) if hop else 0

    def on_user_packet(self, packet: Received) -> None:
        hop = self.hops.get(packet.message.teid)
        if hop is None:
            self.indicate_error(packet)
            return
        onward = replace(packet.message, teid=hop.teid, extensions=self.passed_on(packet.message.extensions), e=False)
        onward.seq, onward.npdu, onward.next_type = onward.seq if onward.s else 0, onward.npdu if onward.pn else 0, 0
        onward.spare = 0
        self.send_to(onward, hop.address, USER)

    def pass_request(self, got: Received) -> None:
        request, teid = got.message, self.response_teid(got)
        hop = Hop(self.next_hop, 0, teid) if request.type == types.CREATE else self.hops.get(request.teid)
        if hop is None:
            raise Refusal(causes.NON_EXISTENT)
        if self.clock() < self.passed_at.get((got.source, got.data), -inf) + self.n3 * self.t3:
            return  # 7.6: a duplicate is not executed
        self.senders[hop.session], self.passed_at[got.source, got.data] = teid, self.clock()

        def on_response(answer: Received) -> None:
            self.passed_at.pop((got.source, got.data), None)
            is_unknown = answer.message.cause in causes.UNKNOWN_CONTEXT  # 8.2
            self.respond(got, 0 if is_unknown else teid, self.stand_between(answer.message, hop.session))
            if request.type == types.DELETE or (request.type == types.CREATE and not answer.message.accepted):
                self.hops = {own: other for own, other in self.hops.items() if other.session != hop.session}
                self.senders.pop(hop.session, None)

        onward = V1Message(request.type, hop.teid, ies=self.stand_between(request, hop.session))
        onward.extensions = self.passed_on(request.extensions)
        self.request(onward, hop.address, CONTROL, on_response)

    def stand_between(self, message: GtpMessage, session: int) -> list[IE]:
        """The message's IEs with our own TEIDs and address in place of the sender's."""
        ies = []
        for element in message.ies:
            if element.type in (elements.TEID_CONTROL, elements.TEID_DATA):
                address = unpack_address(message.value(elements.GSN_ADDRESS, int(element.type == elements.TEID_DATA)))
                own = unused_id(self.hops.__contains__)
                self.hops[own] = Hop(address or "", int.from_bytes(element.value), session)
                element = number_ie(element.type, own)
            elif element.type == elements.GSN_ADDRESS:
                element = self.address_ies(self.addresses[0], 1)[element is not message.find(elements.GSN_ADDRESS)]
            elif element.type == elements.RECOVERY:
                element = number_ie(element.type, self.restart_counter)
            ies.append(element)
        return ies
