"""The sessions that the node has given the tester and not withdrawn, as far as the packets tell."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

PREFIX_OCTETS = 8


@dataclass(eq=False)
class Session:
    """One PDN connection, on one side of the node."""

    control: Hashable  # what a request to the node names it by
    subscriber: str = ""
    side: Hashable = None  # a node with two sides has a session on each
    is_opened_by_node: bool = False
    default_bearer: int = 0
    names: set[Hashable] = field(default_factory=set)  # what the node's requests name it by
    bearers: dict[int, dict[int, Hashable]] = field(default_factory=dict)  # the node's user TEIDs, by interface
    ending: set[int] = field(default_factory=set)  # bearers whose deletion the tester has asked for
    addresses: set[bytes] = field(default_factory=set)  # the mobile's; empty where signalling has told none

    def note_addresses(self, *addresses: bytes) -> None:
        self.addresses |= {address[:PREFIX_OCTETS] for address in addresses if any(address[:PREFIX_OCTETS])}

    def has_address(self, address: bytes) -> bool:
        return address[:PREFIX_OCTETS] in self.addresses


class OwnSessions:
    """Each protocol keeps it up to date. A safe run names no other session."""

    def __init__(self) -> None:
        self.all: list[Session] = []
        self.addresses: set[bytes] = set()  # the tester's
        self.controls: set[Hashable] = set()  # of ended sessions too, since a response may have to name one

    def open(self, session: Session) -> Session:
        """It replaces the bearer that its subscriber has under the same number."""
        for earlier in list(self.all):
            if session.subscriber and (earlier.subscriber, earlier.side) == (session.subscriber, session.side):
                self.end(earlier, [session.default_bearer])
        self.all.append(session)
        self.rename(session, session.control)
        return session

    def rename(self, session: Session, control: Hashable) -> None:
        session.control = control
        self.controls.add(control)

    def named(self, name: Hashable, by_tester: bool) -> list[Session]:
        """Those that a request with this in its header is about. A subscriber's sessions may share one TEID."""
        return [one for one in self.all if (one.control == name if by_tester else name in one.names)]

    def with_tunnel(self, tunnel: Hashable) -> list[Session]:
        def has_it(session: Session) -> bool:
            return any(tunnel in ends.values() for n, ends in session.bearers.items() if n not in session.ending)

        return list(filter(has_it, self.all))

    def end(self, session: Session, bearers: Iterable[int] | None = None) -> None:
        """These bearers, or all. A session ends with its last."""
        ended = session.bearers.keys() & (session.bearers if bearers is None else bearers)
        for number in ended:
            del session.bearers[number]
        session.ending -= ended
        if session in self.all and not session.bearers:
            self.all.remove(session)

    def note_deletion(self, session: Session, bearers: set[int], by_tester: bool) -> None:
        """A request to delete these bearers. The tester's own may yet be refused."""
        if by_tester:
            session.ending |= bearers
        else:
            self.end(session, bearers)

    def settle_deletion(self, session: Session, bearers: set[int], is_done: bool, is_unknown: bool) -> None:
        """The response to it."""
        session.ending -= bearers
        if is_done or is_unknown:
            self.end(session, bearers)
        if is_done and not session.bearers:
            self._end_other_side(session)

    def _end_other_side(self, session: Session) -> None:
        """A node with two sides need not tell the one that the other has ended the session."""
        for other in list(self.all):
            is_same = (other.subscriber, other.default_bearer) == (session.subscriber, session.default_bearer)
            if is_same and other.is_opened_by_node != session.is_opened_by_node:
                self.end(other)

    def end_tunnel(self, tunnel: Hashable) -> None:
        for ends in (ends for session in self.all for ends in session.bearers.values()):
            for interface in [interface for interface, name in ends.items() if name == tunnel]:
                del ends[interface]
