"""Whether a node answers Echo Requests, which in a capture only many of them together can show."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field

from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.frame import Frame
from gtpspec.core.rules import Breach, Summing
from gtpspec.core.table import Table
from gtpspec.core.transactions import ANSWER_SECONDS, REQUEST_LIMIT
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import as_gtp

LEAST_MISSED = 3
SHARE_THAT_LOSS_EXPLAINS = 0.2
LAST_SECONDS = 3.0  # the answer to a request this close to the end may have come after it


@dataclass
class _Path:
    answered: int = 0
    missed: int = 0
    missed_while_alive: int = 0  # of those, the ones after which the node was heard
    example: Frame | None = None
    first_missed: Frame | None = None


@dataclass
class Echoes:
    """Counts answered and unanswered Echo Requests on each path of a capture."""

    _paths: Table[tuple[str, str, str], _Path] = field(default_factory=lambda: Table(REQUEST_LIMIT))
    _pending: deque[tuple[str, Exchange]] = field(default_factory=deque)
    _heard: Table[tuple[str, str], float] = field(default_factory=lambda: Table(REQUEST_LIMIT))
    _latest_version: Table[tuple[str, str], int] = field(default_factory=lambda: Table(REQUEST_LIMIT))
    _now: float = 0.0

    def note(self, packet: Packet, requirement: str) -> None:
        frame, pending = packet.frame, self._pending
        if not frame.is_timed:
            pending.clear()  # it may be the response to any of them, and cannot be paired
            return
        self._now = max(self._now, frame.time)
        self._heard.put((frame.source[0], frame.destination[0]), frame.time)
        if packet.message.type == types.VERSION_NOT_SUPPORTED:
            self._latest_version.put((frame.source[0], frame.destination[0]), as_gtp(packet.message).version)
        if path := self._paths.get((requirement, frame.source[0], frame.destination[0])):
            path.missed_while_alive = path.missed
        if packet.opens and packet.opens.frame is frame and _is_plain_echo(packet):
            pending.append((requirement, packet.opens))
        while pending and (len(pending) > REQUEST_LIMIT or frame.time - pending[0][1].started > ANSWER_SECONDS):
            self._settle(*pending.popleft())

    def sum_up(self, requirement: str) -> Iterator[Summing]:
        while self._pending:
            name, echo = self._pending.popleft()
            if echo.responses or self._now - echo.started > LAST_SECONDS or self._is_heard_after(echo):
                self._settle(name, echo)
        for (name, node, _), path in self._paths.items():
            tolerated = SHARE_THAT_LOSS_EXPLAINS * (path.answered + path.missed)
            if name != requirement:
                continue
            if path.first_missed and path.missed_while_alive >= LEAST_MISSED and path.missed_while_alive > tolerated:
                detail = f"{path.missed} of {path.answered + path.missed} went unanswered"
                breach = Breach("an Echo Response", "no response", detail=detail, presumed=True)
                yield Summing(name, node, path.missed, path.first_missed, "Echo Request", breach)
            elif path.example and path.missed <= tolerated:
                yield Summing(name, node, path.answered, path.example, "Echo Request", None)

    def _settle(self, requirement: str, echo: Exchange) -> None:
        if not echo.responses and self._is_of_a_later_version(echo):
            return
        key = (requirement, echo.frame.destination[0], echo.frame.source[0])
        path = self._paths.get(key) or _Path()
        self._paths.put(key, path)
        if echo.responses:
            path.answered, path.example = path.answered + 1, echo.frame
            return
        path.missed, path.first_missed = path.missed + 1, path.first_missed or echo.frame
        if self._is_heard_after(echo):
            path.missed_while_alive = path.missed

    def _is_of_a_later_version(self, echo: Exchange) -> bool:
        """Than the node has named in a Version Not Supported, which is then all that it owes."""
        latest = self._latest_version.get((echo.frame.destination[0], echo.frame.source[0]))
        return latest is not None and latest < as_gtp(echo.message).version

    def _is_heard_after(self, echo: Exchange) -> bool:
        return self._heard.get((echo.frame.destination[0], echo.frame.source[0]), 0) > echo.started


def _is_plain_echo(packet: Packet) -> bool:
    """Silence to any other is charged to another rule, if to any."""
    message = as_gtp(packet.message)
    has_just_its_ies = message.kind and tuple(element.type for element in message.ies) == message.kind.mandatory
    is_bare = bool(has_just_its_ies) and not (message.is_odd or message.teid or message.pn or message.e)
    return message.type == types.ECHO and is_bare and packet.frame.destination[1] == packet.protocol.port
