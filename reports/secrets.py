"""Keeps passwords out of all that is shown: by their place in a packet, and by their value where that is known."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

from gtpspec.config.settings import PASSWORD_VARIABLE
from gtpspec.core.frame import Frame
from gtpspec.core.results.model import Finding, Result
from gtpspec.protocols.shared.pco import CHAP, PAP

SHORTEST = 4  # fewer octets turn up by chance, and blanking them everywhere would give them away
_AUTHENTICATE_REQUEST, _CHAP_RESPONSE = 1, 2
# A PCO entry (protocol, length) and the PPP header in it (code, identifier, length). It is looked for anywhere, since
# a wrong version, Length or earlier IE keeps a decoder from ever reaching the PCO.
_ENTRY = re.compile(
    b"%b(?=.%c.\0)|%b(?=.%c.\0)" % (PAP.to_bytes(2), _AUTHENTICATE_REQUEST, CHAP.to_bytes(2), _CHAP_RESPONSE), re.DOTALL
)
_ENTRY_HEADER, _PPP_HEADER = 3, 4
_ENTRY_IN_HEX = re.compile("|".join(f"{kind >> 8:x} ?{kind & 0xFF:x}" for kind in (PAP, CHAP)), re.IGNORECASE)
_HEX = re.compile(r"\b[0-9a-f]{2}(?: ?[0-9a-f]{2}){3,}\b", re.IGNORECASE)


def _credentials(data: bytes) -> Iterator[tuple[range, bool]]:
    """Where each PAP password or CHAP response value lies, and whether it is a whole password."""
    for found in _ENTRY.finditer(data):
        ppp = found.start() + _ENTRY_HEADER
        body = ppp + _PPP_HEADER
        if body >= len(data):
            continue
        end = ppp + max(data[ppp - 1], data[body - 1])
        after_first = body + 1 + data[body]  # the body starts with a counted field
        if data[ppp] == _CHAP_RESPONSE:
            yield range(body + 1, after_first if body + 1 < after_first <= end else end), False
        elif after_first < min(end, len(data)) and after_first + 1 + data[after_first] == end:
            yield range(after_first + 1, end), end <= len(data)
        else:  # its lengths disagree, so any of it may be the password
            yield range(body + 1, end), False


def passwords_in(frames: Iterable[Frame]) -> set[bytes]:
    """PAP sends them in the clear, so stored evidence tells what to look for in other places."""
    with_entries = (frame.data for frame in frames if _ENTRY.search(frame.data))
    places = ((data, *found) for data in with_entries for found in _credentials(data))
    sent = {data[place.start : place.stop] for data, place, is_password in places if is_password}
    return {password for password in sent if password.decode(errors="replace").isprintable()}


class Secrets:
    """Blanks passwords in frames, texts and results."""

    def __init__(self, passwords: Iterable[str | bytes] = (), public: Callable[[], str] = str) -> None:
        """`public` gives the wording that reports have anyway. A password that is part of it stays in texts."""
        self._public = public
        self._by_start: defaultdict[bytes, set[bytes]] = defaultdict(set)  # a list of subscribers may have thousands
        for password in (*passwords, os.environ.get(PASSWORD_VARIABLE, "")):
            octets = password if isinstance(password, bytes) else password.encode(errors="replace")
            if len(octets) >= SHORTEST:
                self._by_start[octets[:SHORTEST]].add(octets)

    def _known_in(self, data: bytes) -> Iterator[range]:
        if len(self._by_start) < len(data) and not any(start in data for start in self._by_start):
            return  # the usual case, which a search settles far sooner
        for start in range(len(data)):
            for password in self._by_start.get(data[start : start + SHORTEST], ()):
                if data.startswith(password, start):
                    yield range(start, start + len(password))

    def _hidden(self, data: bytes, by_place: bool = True) -> set[int]:
        places = [*self._known_in(data), *(place for place, _ in (_credentials(data) if by_place else ()))]
        return {index for place in places for index in place}

    def frame(self, frame: Frame) -> Frame:
        """Each hidden octet becomes an asterisk, so offsets stay."""
        if not (self._by_start or _ENTRY.search(frame.data)) or not (hidden := self._hidden(frame.data)):
            return frame
        return replace(frame, data=bytes(ord("*") if at in hidden else octet for at, octet in enumerate(frame.data)))

    def text(self, text: str, by_place: bool = True) -> str:
        """Passwords as they are typed, and in hex."""

        def blank(run: re.Match[str]) -> str:
            hidden = self._hidden(bytes.fromhex(run[0]), by_place)
            octets = enumerate(re.findall(" ?..", run[0]))
            return "".join(octet[:-2] + "**" if at in hidden else octet for at, octet in octets)

        if not text or not (self._by_start or _ENTRY_IN_HEX.search(text)):
            return text
        data = text.encode(errors="replace")
        found = {data[place.start : place.stop].decode(errors="replace") for place in self._known_in(data)}
        for password in sorted(found, key=len, reverse=True):
            if password not in self._public():
                text = text.replace(password, "***")
        return _HEX.sub(blank, text)

    def blank_fields(self, holder: object, names: Sequence[str], by_place: bool = True) -> None:
        for name in names:
            value = getattr(holder, name)
            if isinstance(value, str):
                setattr(holder, name, self.text(value, by_place))
            else:
                setattr(holder, name, [self.text(text, by_place) for text in value])

    def blank_finding(self, finding: Finding) -> None:
        self.blank_fields(finding, ("expected", "got", "signatures", "sent", "detail", "message", "changes"))

    def blank_result(self, result: Result) -> None:
        self.blank_fields(result, ("partial", "notes", "errors"))
        for finding in result.findings:
            self.blank_finding(finding)
        for incident in result.incidents:
            self.blank_fields(incident, ("what", "last_stimulus"))
        for requirement in result.requirements:
            self.blank_fields(requirement, ("reason",))
        for scenario in result.scenarios:
            self.blank_fields(scenario, ("reason", "expected", "got"))
            if self._by_start:  # a feature's made-up credentials are no secret, but a real one may be typed there
                self.blank_fields(scenario, ("steps",), by_place=False)


# Those of this process's run. Reports are written from a result and evidence alone, and neither may carry them.
_of_the_run: set[str] = set()


def remember(passwords: Iterable[str]) -> None:
    _of_the_run.clear()
    _of_the_run.update(passwords)


def blanked(frames: Sequence[Frame]) -> dict[int, Frame]:
    """The evidence as reports may show it."""
    secrets = Secrets([*_of_the_run, *passwords_in(frames)])
    return {frame.number: secrets.frame(frame) for frame in frames}
