"""What earlier packets say about the next one. Every table is bounded."""

from dataclasses import dataclass

from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, walk
from gtpspec.core.table import Table
from gtpspec.core.transactions import ANSWER_SECONDS, REQUEST_LIMIT
from gtpspec.protocols.gtp.rules.history import TUNNEL_LIMIT, Seen
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2


@dataclass(slots=True)
class End:
    """One end of a control tunnel."""

    interface: int
    peer_interface: int
    peer_teids: tuple[int, ...]  # the other end's, and any that an unanswered request proposes


class Tunnels:
    """The control tunnels and Commands that have been seen so far."""

    def __init__(self) -> None:
        self._ends: Table[tuple[str, int], End] = Table(TUNNEL_LIMIT)  # by address and TEID
        self._asked_at: Table[int, End] = Table(REQUEST_LIMIT)  # by the request's frame
        self._commands: Table[tuple[str, int], Frame] = Table(REQUEST_LIMIT)  # by sender and number
        self._faulty: Table[tuple[int, bytes], Frame] = Table(REQUEST_LIMIT)  # the first frame with such an IE

    def end_asked(self, seen: Seen) -> End | None:
        """The end that a response's request was sent to."""
        return self._asked_at.get(seen.request.frame.number) if seen.request else None

    def end_addressed(self, seen: Seen) -> End | None:
        return self._ends.get((seen.frame.destination[0], seen.message.teid))

    def command_for(self, seen: Seen) -> Frame | None:
        """The Command that has triggered a request."""
        command = self._commands.get((seen.frame.destination[0], seen.message.seq))
        is_current = command is not None and seen.frame.time - command.time < 2 * ANSWER_SECONDS
        return command if is_current and seen.message.type in types.FROM_THE_PGW else None

    def lacks_times(self, seen: Seen) -> bool:
        """Whether a request cannot be tied to a Command, since one of the two came with no time."""
        command = self._commands.get((seen.frame.destination[0], seen.message.seq))
        return not seen.frame.is_timed or (command is not None and not command.is_timed)

    def was_handed(self, seen: Seen, element: IE) -> bool:
        """A faulty value that a node only passes on or back is charged to whoever gave it."""
        first, sender = self._faulty.get((element.type, element.value)), seen.frame.source[0]
        return first is not None and first.source[0] != sender and (first.outbound or first.destination[0] == sender)

    def note(self, seen: Seen) -> None:
        frame, message = seen.frame, as_v2(seen.message)
        for element in walk(message.ies):
            if len(element.value) < 300 and values.senders_fault(element) and not self.was_handed(seen, element):
                self._faulty.put((element.type, element.value), frame)
        if message.type in types.COMMANDS:
            self._commands.put((frame.source[0], message.seq), frame)
        if message.response_type and (end := self.end_addressed(seen)):
            self._asked_at.put(frame.number, end)
            if message.type in (types.CREATE_SESSION, types.MODIFY_BEARER) and message.sender:
                proposed = dict.fromkeys([*end.peer_teids[1:], message.sender.teid])
                end.peer_teids = (end.peer_teids[0], *list(proposed)[-3:])
        elif seen.asked and message.accepted:
            self._note_acceptance(seen, as_v2(seen.asked), message)

    def _note_acceptance(self, seen: Seen, request: V2Message, response: V2Message) -> None:
        asker, end = request.sender, self.end_asked(seen)
        if asker is None or request.type not in (types.CREATE_SESSION, types.MODIFY_BEARER):
            return
        own_teid, (own, peer) = request.teid, (seen.frame.source[0], seen.frame.destination[0])
        given = values.f_teid_in(response.ies, int(asker.interface == values.S5_SGW)) or response.sender
        if request.type == types.CREATE_SESSION and given:
            own_teid = given.teid
            for address in {own, given.address_like(own)}:
                self._ends.put((address, own_teid), End(given.interface, asker.interface, (asker.teid,)))
        elif end:
            # With idle mode signalling reduction, an MME and an SGSN have the tunnel at once.
            kept = end.peer_teids[:1] if asker.interface != end.peer_interface else ()
            end.peer_interface, end.peer_teids = asker.interface, (asker.teid, *kept)
        own_interface = given.interface if given else end.interface if end else -1
        self._ends.put((asker.address_like(peer), asker.teid), End(asker.interface, own_interface, (own_teid,)))


def tunnels(seen: Seen) -> Tunnels:
    return seen.memory.of(Tunnels)


def askers_interface(seen: Seen) -> int | None:
    """For a response: the interface type of the side that has asked, where a request or the history shows it."""
    if seen.asked and (sender := as_v2(seen.asked).sender):
        return sender.interface
    end = tunnels(seen).end_asked(seen)
    return end.peer_interface if end else None
