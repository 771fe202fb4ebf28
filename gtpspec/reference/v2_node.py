"""What a PGW and an SGW do with GTPv2-C before a message reaches a procedure (TS 29.274 7.1, 7.6, 7.7)."""

from collections.abc import Callable, Iterable

from gtpspec.core.addresses import Datagram, Endpoint
from gtpspec.core.message import IE
from gtpspec.protocols.gtp.types import END_MARKER
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import message as codec
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, new_message
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.reference.node import REMEMBERED_ANSWERS, REMEMBERED_SECONDS, Node, Outstanding, Procedure, Received


class Rejection(Exception):
    """Ends a procedure with a cause, before it has changed anything."""

    def __init__(self, cause: int, offending: tuple[int, int] | None = None, flags: int = 0) -> None:
        self.cause, self.offending, self.flags = cause, offending, flags


class V2Node(Node):
    """A node that speaks GTPv2-C."""

    serves_version_1 = False
    node_features = 0

    def forget(self) -> None:
        super().forget()
        self.in_progress: set[tuple[Endpoint, bytes]] = set()  # requests whose answer depends on another node

    # What a role fills in.

    def v2_procedures(self) -> dict[int, Procedure]:
        """A procedure returns the response's IEs, or None where it replies in another way."""
        raise NotImplementedError

    def known_peer_teid(self, request: V2Message) -> int | None:
        """None where the header's TEID is unknown."""
        raise NotImplementedError

    # Receiving. The order of the checks is that of 7.7.

    def receive(self, datagram: Datagram) -> None:
        version = datagram.data[0] >> 5 if datagram.data else 0
        if datagram.destination[1] != CONTROL or (version == 1 and self.serves_version_1):
            super().receive(datagram)
        elif version >= 2 and datagram.source[0] not in self.barred:
            first = codec.read(datagram.data)
            for message in filter(None, (first, first.piggybacked)):
                got = Received(message, datagram.source, datagram.destination, datagram.data[message.start :])
                (self.on_v2 if version == 2 else self.on_later_version)(got)

    def on_later_version(self, got: Received) -> None:
        self.send(new_message(types.VERSION_NOT_SUPPORTED), got.local, got.source)

    def on_v2(self, got: Received) -> None:
        message = as_v2(got.message)
        if message.defect("short"):
            return
        if message.type == types.ECHO:
            self.on_v2_echo(got)
        elif message.type in self.v2_procedures():
            self.on_v2_request(got)
        elif message.is_response:
            self.on_v2_response(got)

    def on_v2_echo(self, got: Received) -> None:
        self.send(new_message(types.ECHO_RESPONSE, 0, got.message.seq, self.echo_ies()), got.local, got.source)

    def on_v2_request(self, got: Received) -> None:
        remembered = self.answers.get((got.source, got.data))
        if remembered and remembered[0] > self.clock():
            self.transmit(remembered[1])
            return
        if (got.source, got.data) in self.in_progress:
            return
        request = as_v2(got.message)
        teid = self.reply_teid(request)
        try:
            self.check_length(request)
            self.check_teid(request)
            self.check_v2_ies(request)
            ies = self.v2_procedures()[request.type](got)
        except Rejection as rejection:
            self.reject(got, rejection)
            return
        if ies is not None:
            self.reply(got, teid, ies)
        while self.after_response:
            self.after_response.pop(0)()

    def check_length(self, request: V2Message) -> None:
        if request.defect("length"):
            raise Rejection(causes.INVALID_LENGTH)

    def check_teid(self, request: V2Message) -> None:
        is_first = request.type == types.CREATE_SESSION and not request.teid
        if not is_first and self.known_peer_teid(request) is None:
            raise Rejection(causes.CONTEXT_NOT_FOUND)

    def check_v2_ies(self, request: V2Message) -> None:
        if request.overrunning:
            raise Rejection(causes.INVALID_LENGTH, request.overrunning)
        needed = request.kind.mandatory if request.kind else ()
        for kind in (*request.lacking(needed), *needed):  # a missing IE comes before a faulty one
            self.needed(request.ies, kind)
        missing = causes.MANDATORY_MISSING if ie.BEARER_CONTEXT in needed else causes.CONDITIONAL_MISSING
        for bearer in request.bearers:
            for kind in (ie.EBI, *types.IN_A_BEARER.get(request.type, ())):
                self.needed(bearer, kind, 0, missing, causes.IN_BEARER_CONTEXT)

    def needed(
        self, ies: list[IE], kind: int, instance: int = 0, missing: int = causes.MANDATORY_MISSING, flags: int = 0
    ) -> bytes:
        """The value of an IE that the procedure cannot do without."""
        element = ie.pick(ies, kind, instance)
        if element is None:
            raise Rejection(missing, (kind, instance), flags)
        if values.is_short(element):
            raise Rejection(causes.INVALID_LENGTH, (kind, instance), flags)
        if values.problem(element):
            raise Rejection(causes.MANDATORY_INCORRECT, (kind, instance), flags)
        return element.value

    def needed_end(self, ies: list[IE], instance: int, flags: int = 0) -> FTeid:
        end = FTeid.parse(self.needed(ies, ie.F_TEID, instance, causes.CONDITIONAL_MISSING, flags))
        assert end is not None
        return end

    def check_sender(self, request: V2Message, teid: int, address: str) -> None:
        """A Delete Session Request from a peer that the session has left (7.2.9.1)."""
        if request.sender and (request.sender.teid, request.sender.address_like(address)) != (teid, address):
            raise Rejection(causes.INVALID_PEER)

    def on_v2_response(self, got: Received) -> None:
        key = (CONTROL, got.message.seq)
        waiting = self.outstanding.get(key)
        if waiting and waiting.response_type == got.message.type:
            del self.outstanding[key]
            if got.message.type == types.ECHO_RESPONSE:
                self.note_v2_recovery(got.source[0], got.message.ies)
            if waiting.on_response:
                waiting.on_response(got)

    def note_v2_recovery(self, peer: str, ies: list[IE], spare: object = None) -> None:
        value = ie.value_in(ies, ie.RECOVERY)
        self.note_counter(peer, value[0] if value else None, spare)

    # Sending.

    def recovery(self) -> IE:
        return ie.octet_ie(ie.RECOVERY, self.restart_counter)

    def echo_ies(self) -> list[IE]:
        return [self.recovery(), *([ie.octet_ie(ie.NODE_FEATURES, self.node_features)] if self.node_features else [])]

    def own_end(self, interface: int, teid: int, peer: str, is_user: bool = False) -> FTeid:
        return FTeid.at(interface, teid, self.on_port(self.own_address(peer), USER if is_user else CONTROL))

    def dual_end(self, interface: int, teid: int) -> FTeid:
        """For signalling, with an address of each family that we have: a later peer may prefer the other (4.2.2.1)."""
        ends = [self.own_end(interface, teid, family) for family in ("0.0.0.0", "::")]
        return ends[0]._replace(ipv6=ends[1].ipv6)

    def mark_end(self, teid: int, peer: str) -> None:
        self.send_to(V1Message(END_MARKER, teid, s=False), peer, USER)

    def reply_teid(self, request: V2Message) -> int:
        takes_over = request.type in (types.CREATE_SESSION, types.MODIFY_BEARER)
        return request.sender.teid if takes_over and request.sender else self.known_peer_teid(request) or 0

    def reply(self, got: Received, teid: int, ies: Iterable[IE], kind: int | None = None) -> Datagram:
        message = new_message(kind or got.message.response_type or 0, teid, got.message.seq, ies)
        sent = self.send(message, got.local, got.source)
        self.in_progress.discard((got.source, got.data))
        self.answers[got.source, got.data] = (self.clock() + REMEMBERED_SECONDS, sent)
        if len(self.answers) > REMEMBERED_ANSWERS:
            self.answers.popitem(last=False)
        return sent

    def reject(self, got: Received, rejection: Rejection) -> None:
        request = as_v2(got.message)
        ies = refusal(request, rejection)
        is_unknown = rejection.cause == causes.CONTEXT_NOT_FOUND and self.known_peer_teid(request) is None
        self.reply(got, 0 if is_unknown else self.reply_teid(request), ies)

    def ask(
        self,
        message: V2Message,
        peer: str,
        on_response: Callable[[Received], None] | None = None,
        on_silence: Callable[[], None] | None = None,
        command: Received | None = None,
    ) -> None:
        """Send a request, of our own accord or in reply to a Command."""
        if command:
            message.seq, sent = command.message.seq, self.reply(command, message.teid, message.ies, message.type)
        else:
            self.last_seq = (self.last_seq + 1) % types.COMMAND_BIT
            message.seq = self.last_seq | (types.COMMAND_BIT if message.type in types.COMMANDS else 0)
            sent = self.send_to(message, peer, CONTROL)
        waiting = Outstanding(sent, message.response_type, on_response, self.clock() + self.t3, 1, on_silence)
        self.outstanding[CONTROL, message.seq] = waiting

    def echo(self, peer: str, plane: int = CONTROL) -> None:
        if plane == CONTROL:
            self.ask(new_message(types.ECHO, ies=self.echo_ies()), peer)
        else:
            super().echo(peer, plane)


def accepted(*ies: IE, cause: int = causes.ACCEPTED) -> list[IE]:
    return [ie.cause_ie(cause), *ies]


def refusal(request: V2Message, rejection: Rejection) -> list[IE]:
    """A Failure Indication also names what the Command was about (7.2.6, 7.2.17.2)."""
    ies = [ie.cause_ie(rejection.cause, rejection.flags, rejection.offending)]
    if request.type == types.RESOURCE_COMMAND:
        ies += [one for one in map(request.find, (ie.EBI, ie.PTI)) if one and not values.problem(one)]
    elif request.type == types.DELETE_COMMAND:
        ies += [ie.bearer_ie(ebi, ie.cause_ie(rejection.cause)) for ebi in request.named_ebis]
    return ies


def is_sound(response: V2Message) -> bool:
    """Whether an acceptance can be acted on."""
    in_bearers = (ie.EBI, *types.IN_A_BEARER.get(response.type, ()))
    needed_inside = (ie.pick(bearer, kind) for bearer in response.bearers for kind in in_bearers)
    has_bearers_whole = all(element and not values.problem(element) for element in needed_inside)
    needed = response.kind.mandatory if response.kind else ()
    return not response.defects and not response.lacking(needed) and has_bearers_whole
