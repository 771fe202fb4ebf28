"""What earlier packets say about the next one. Every table is bounded."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from gtpspec.core.exchange import Exchange
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE, walk
from gtpspec.core.table import Table
from gtpspec.core.transactions import ANSWER_SECONDS, REQUEST_LIMIT
from gtpspec.protocols.gtp.rules.history import TUNNEL_LIMIT, Seen
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2

_NAME_THE_PEER = (types.CREATE_SESSION, types.MODIFY_BEARER, types.MODIFY_ACCESS_BEARERS)


class Denial(NamedTuple):
    """A request, and the response that says that its TEID is unknown."""

    request: Exchange
    response: Frame


@dataclass(slots=True)
class End:
    """One end of a control tunnel."""

    interface: int
    peer_interface: int
    peer_teids: tuple[int, ...]  # the other end's, and any that an unanswered request proposes
    changed_in: int = 0  # the frame that has last accepted a new peer
    deleted_in: int = 0  # the last frame that it was sent about the deletion of a connection
    denial: Denial | None = None

    def propose(self, peer_teid: int) -> None:
        proposed = dict.fromkeys([*self.peer_teids[1:], peer_teid])
        self.peer_teids = (self.peer_teids[0], *list(proposed)[-3:])


class Tunnels:
    """The control tunnels and Commands that have been seen so far."""

    def __init__(self) -> None:
        self._ends: Table[tuple[str, int], End] = Table(TUNNEL_LIMIT)  # by address and TEID
        self._connections: Table[tuple[str, str, int | None], End] = Table(TUNNEL_LIMIT)  # by address, IMSI and EBI
        self._asked_at: Table[int, tuple[End, tuple[int, ...]]] = Table(REQUEST_LIMIT)  # by the request's frame
        self._commands: Table[tuple[str, int], Frame] = Table(REQUEST_LIMIT)  # by sender and number
        self._faulty: Table[tuple[int, bytes], Frame] = Table(REQUEST_LIMIT)  # the first frame with such an IE

    def end_asked(self, seen: Seen) -> End | None:
        """The end that a response's request was sent to."""
        asked = self._asked_at.get(seen.request.frame.number) if seen.request else None
        return asked[0] if asked else None

    def peer_teids(self, seen: Seen) -> tuple[int, ...]:
        """Those that the asker has had since it asked: a change of peer may have overtaken the response."""
        asked = self._asked_at.get(seen.request.frame.number) if seen.request else None
        return asked[0].peer_teids + asked[1] if asked else ()

    def may_have_ended(self, seen: Seen) -> bool:
        """Whether a deletion or a peer's restart may have ended the connection since a response's request came."""
        own = self.end_asked(seen)
        if own is None or seen.request is None:
            return False
        asked = seen.request.frame
        peers = (self._ends.get((asked.source[0], teid)) for teid in self.peer_teids(seen))
        if any(end and end.deleted_in > asked.number for end in (own, *peers)):
            return True
        told = (counter for (_, receiver), counter in seen.history.counters.items() if receiver == asked.destination[0])
        return any(counter.changed > asked.time for counter in told)

    def end_addressed(self, seen: Seen) -> End | None:
        """Header TEID 0 names no tunnel, and nor does a header without one."""
        return self._ends.get((seen.frame.destination[0], seen.message.teid)) if seen.message.teid else None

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
            if (
                len(element.value) < 300
                and _is_suspect(element.type, element.value)
                and not self.was_handed(seen, element)
            ):
                self._faulty.put((element.type, element.value), frame)
        if message.type in types.COMMANDS and message.seq & types.COMMAND_BIT:
            self._commands.put((frame.source[0], message.seq), frame)
        if seen.is_copy:
            return
        if counter := message.value(ie.RECOVERY):
            seen.history.note_counter(frame, counter[0])
        if message.response_type and seen.packet.opens and not message.defect("version", "short"):
            seen.history.note_on_path(seen.packet.opens)
        if _is_about_deletion(message) and (addressed := self.end_addressed(seen)):
            addressed.deleted_in = frame.number
        if message.response_type:
            self._note_request(seen, message)
        elif message.accepted:
            self._note_acceptance(seen, message)
        elif seen.request and _denies_its_tunnel(seen) and (end := self.end_asked(seen)):
            end.denial = Denial(seen.request, frame)

    def _note_request(self, seen: Seen, request: V2Message) -> None:
        frame, sender, end = seen.frame, request.sender, self.end_addressed(seen)
        if request.type == types.CREATE_SESSION and sender and not request.teid:
            self._ends.pop((sender.address_like(frame.source[0]), sender.teid), None)
            if replaced := self._connections.get((frame.destination[0], request.imsi, request.nsapi())):
                replaced.propose(sender.teid)  # the new connection may get the TEID of the one that it ends (7.2.1)
        if end is None:
            return
        if request.type in _NAME_THE_PEER and sender:
            end.propose(sender.teid)
        elif request.type in _NAME_THE_PEER and (request.find(ie.F_TEID) or frame.size > len(frame.data)):
            del self._ends[frame.destination[0], request.teid]  # the node may take a peer that we cannot read
            return
        self._asked_at.put(frame.number, (end, end.peer_teids))

    def _note_acceptance(self, seen: Seen, response: V2Message) -> None:
        own, peer, end = seen.frame.source[0], seen.frame.destination[0], self.end_asked(seen)
        if response.type in (types.CREATE_SESSION_RESPONSE, types.CREATE_FORWARDING_RESPONSE):
            self._release_given(own, response)
        if seen.request is None or not (seen.exact or response.confirms(seen.request.message)):
            return
        request = as_v2(seen.request.message)
        asker, own_teid = request.sender, request.teid
        if asker is None or request.type not in _NAME_THE_PEER:
            return
        given = values.f_teid_in(response.ies, int(asker.interface in values.PEERS_OF_A_PGW)) or response.sender
        if request.type == types.CREATE_SESSION and given:
            own_teid = given.teid
            for address in {own, given.address_like(own)}:
                opened = End(given.interface, asker.interface, (asker.teid,))
                self._ends.put((address, own_teid), opened)
                if request.imsi:
                    self._connections.put((address, request.imsi, request.nsapi()), opened)
        elif end:
            # With idle mode signalling reduction, an MME and an SGSN have the tunnel at once.
            kept = end.peer_teids[:1] if asker.interface != end.peer_interface else ()
            if seen.request.frame.number < end.changed_in:  # two changes have crossed, so either may be the last
                kept = end.peer_teids[:3]
            end.peer_interface, end.peer_teids, end.changed_in = asker.interface, (asker.teid, *kept), seen.frame.number
        own_interface = given.interface if given else end.interface if end else -1
        if own_teid:
            self._ends.put((asker.address_like(peer), asker.teid), End(asker.interface, own_interface, (own_teid,)))

    def _release_given(self, own: str, response: V2Message) -> None:
        """A TEID that is given out is no longer its last owner's, whether or not the request can be read."""
        value = ie.value_in(response.ies, ie.F_TEID) or ie.value_in(response.ies, ie.F_TEID, 1)
        given = values.FTeid.parse(value)
        for address in (own, given.address_like(own) if given else own):
            self._ends.pop((address, int.from_bytes(value[1:5])), None)


@lru_cache(maxsize=2048)  # most IEs recur
def _is_suspect(kind: int, value: bytes) -> bool:
    element = IE(kind, value)
    return bool(values.senders_fault(element)) or values.is_impossible(element)


def _is_about_deletion(message: V2Message) -> bool:
    """Of a whole connection, which a Delete Bearer Request or Response names by its Linked EBI."""
    if message.type in (types.DELETE_BEARER, types.DELETE_BEARER_RESPONSE):
        return message.find(ie.EBI) is not None
    return message.type in (types.DELETE_SESSION, types.DELETE_SESSION_RESPONSE)


def _denies_its_tunnel(seen: Seen) -> bool:
    """Cause 64 on TEID 0 says that the whole connection is unknown (8.4). With CS set, another node has said so."""
    message = as_v2(seen.message)
    if message.cause != causes.CONTEXT_NOT_FOUND or message.teid or not message.t or not seen.exact:
        return False
    if message.type in types.MAY_HAVE_TEID_ZERO:
        return False
    return not int.from_bytes(ie.value_in(message.ies, ie.CAUSE)[1:2]) & causes.FROM_REMOTE_NODE


def tunnels(seen: Seen) -> Tunnels:
    return seen.memory.of(Tunnels)
