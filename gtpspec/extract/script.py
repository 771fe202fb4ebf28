"""Writes replay.py: the recorded messages in their order, the check, and the code that plays them."""

import textwrap
from collections.abc import Iterator, Sequence
from importlib.resources import files

from gtpspec.core.catalogue.model import Scope
from gtpspec.core.frame import Frame
from gtpspec.core.message import MessageClass
from gtpspec.core.results.model import Finding
from gtpspec.extract import checks, obstacles, player
from gtpspec.extract.recording import NotReplayable, Recorded, Recording, deliveries_in, sessions_in
from gtpspec.extract.templates import Templates
from gtpspec.reports import view

WIDTH = 116
SHORTEST_WAIT = 1.0  # seconds
_HEAD = '''\
#!/usr/bin/env python3
"""Shows one fault of a GTP node; finding.md describes it. It needs only Python 3.9 or later.

    python3 replay.py ADDR

Exit status: 1 the fault is there; 0 it is mended; 3 it cannot tell, as when the node is not there.
`replay` has the messages and the check. What follows it is the same for every fault.
"""

from __future__ import annotations

'''


def render(recording: Recording, finding: Finding, scope: Scope | None) -> str:
    packets = recording.attempt(finding)
    obstacles.require_none(recording, finding, packets, scope)
    writer = _Writer(recording, finding, packets)
    body = "\n\n\n".join(writer.functions())
    ports = sorted({port for one in writer.played for port in (one.protocol.port, *player.PORTS[:2])})
    wait = max(SHORTEST_WAIT, float((recording.result.defaults | recording.result.settings).get("reply-wait") or 2))
    call = f"main(replay, {writer.templates.locals!a}, {ports}, {recording.ping or '192.0.2.1'!a}, wait={wait:.1f})"
    imports, code = _player()
    ending = f'if __name__ == "__main__":\n    raise SystemExit({call})\n'
    return f"{_HEAD}{imports}\n\n\n{body}\n\n\n{code}\n\n{ending}"


def _player() -> tuple[str, str]:
    """The imports and the code of the two files, without their docstrings."""
    lines = [
        line
        for name in ("player.py", "reader.py")
        for line in files(__package__).joinpath(name).read_text().splitlines()[1:]
    ]
    imports = {line for line in lines if line.startswith(("import ", "from "))}
    kept = sorted(
        (line for line in imports if "gtpspec" not in line and "__future__" not in line),
        key=lambda line: (line[0] == "f", line),
    )
    code = "\n".join(line for line in lines if line not in imports)
    return "\n".join(kept), code.strip().replace("\n\n\n\n", "\n\n") + "\n"


def _comment(text: str) -> list[str]:
    """In ASCII and on lines of its own, so that nothing in it can end the comment."""
    return textwrap.wrap(ascii(text)[1:-1].replace("\\'", "'"), WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _call(name: str, *arguments: str) -> list[str]:
    line = f"{name}({', '.join(arguments)})"
    return [line] if len(line) <= WIDTH else [f"{name}(", *(f"    {one}," for one in arguments), ")"]


def _octets(template: str) -> str:
    """Several string literals, where one is too long."""
    return "\n    ".join(
        map(ascii, textwrap.wrap(template, WIDTH - 10, break_long_words=False, drop_whitespace=False) or [""])
    )


def _function(signature: str, lines: Sequence[str]) -> str:
    return f"def {signature}:\n" + textwrap.indent("\n".join(lines), "    ")


def _any_number(request: Recorded) -> str:
    return request.packet["seq"][:-2].hex() + "{seq}"


class _Writer:
    def __init__(self, recording: Recording, finding: Finding, packets: Sequence[Recorded]) -> None:
        self.recording, self.finding, self.templates = recording, finding, Templates(recording)
        self.marked = None if finding.is_crash else recording.marked(finding)
        self.packets, self.cited = packets, recording.shown(finding)
        before = [one for one in packets if one.is_ours and (not self.marked or one.number < self.marked.number)]
        self.played = _without_probes(packets, self.cited, self.marked)
        stimuli = [one for one in self.played if one in before and one in self.cited]
        stimuli = stimuli or [one for one in self.played if one in before][-1:]
        if not stimuli:
            raise NotReplayable("the node sent the message of its own accord")
        while len(stimuli) > 1 and _is_mere_repeat(stimuli[-1], stimuli[-2], self.cited):
            stimuli.pop()
        self.stimulus, self.trigger = stimuli[0], stimuli[-1]
        if self.marked and (asked := [one for one in before if self.marked.answers(one) and one in self.played]):
            self.trigger = asked[-1]
            self.stimulus = min(self.stimulus, self.trigger, key=lambda one: one.number)
        last = (
            self.marked.number - 1 if self.marked else packets[-1].number if finding.is_crash else self.trigger.number
        )
        self.played = [one for one in self.played if one.number <= last]

    def functions(self) -> Iterator[str]:
        echoes = [self.recording.echo(False), self.recording.echo(True) if self.recording.user_host else None]
        plain = self._plain_case(is_sign_of_life=echoes[0] is None)
        if not plain and not any(echoes):
            echoes = [self.recording.echo(True)]
        if not plain and not any(echoes):
            raise NotReplayable("the node answers no Echo Request, so its silence cannot be told from its absence")
        lines = self._standing_messages(list(filter(None, echoes)))
        if plain:
            about = '"""Shows that the node is set up for the case below."""'
            yield _function("plain_case(peer: Peer) -> None", [about, *self._steps(plain), "peer.clean_up()"])
            lines.append("peer.plain_case = plain_case")
        lines += ["peer.start()", "", *_comment(f"The case: {self.recording.label(self.finding)}")]
        lines += self._steps(self.played)
        lines += [*_comment(f"Expected: {self.finding.expected}"), *_comment(f"Reported: {self.finding.got}")]
        lines += checks.check_for(checks.Case(self.finding, self.packets, self.trigger, self.marked, self.templates))
        yield _function("replay(peer: Peer) -> bool", ['"""Whether the fault is there."""', *lines])

    def _standing_messages(self, echoes: Sequence[Recorded]) -> list[str]:
        """Echo Requests, and a far peer's answers for a mended node that passes on what the faulty one did not."""
        lines = []
        for echo in echoes:
            text = self.templates.of(echo, {"seq": _any_number(echo)})[0]
            lines += [f"peer.probes.append({(*self.templates.route(echo), text)!a})  # Echo Request"]
        openings = [one for one in self.played if one.is_ours and one.opens_session]
        asked = [*filter(None, (one.protocol.closing(one.message) for one in openings[:1])), self.trigger.message]
        for request in {one.type: one for one in asked if one.response_type}.values():
            if answer := self.recording.usual_answer(request.type, request.FAMILY):
                text = self.templates.of(answer, {"TEID": "{their_teid}", "seq": "{their_seq}"})[0]
                lines += [
                    *_comment(f"If the node passes a {request.name} on:"),
                    f"peer.answers[{request.type}] = (\n    {_octets(text)}\n)",
                ]
        return lines

    def _plain_case(self, is_sign_of_life: bool) -> list[Recorded]:
        """A session, and a user's packet, where the case does not show by itself that the node takes them."""
        set_up = [one for one in self.played if one.number < self.stimulus.number]
        traffic = [one for one in self.played if one.is_ours and one.token and one not in set_up]
        needs_traffic = bool(traffic) and not deliveries_in(set_up)
        needs_session = self.finding.is_crash or self.stimulus.opens_session or self.trigger.protocol.is_user_plane
        if not (needs_traffic or is_sign_of_life or self.recording.user_host) and (
            sessions_in(set_up) or not needs_session
        ):
            return []
        for packets in self.recording.passes():
            sessions = [
                one
                for one in sessions_in(packets)
                if self.stimulus.protocol.is_user_plane
                or not self.stimulus.opens_session
                or self.stimulus.message.defects
                or one.protocol is self.stimulus.protocol
            ]
            ends = [one for one in packets if sessions and one.answers(sessions[0])]
            if needs_traffic:
                ip_version = traffic[0].message.payload[0] >> 4 == 6
                ends = [
                    one
                    for one in deliveries_in(packets)
                    if sessions and (one.message.payload[0] >> 4 == 6) == ip_version
                ]
            if ends and not any(one.frame.prompted for one in packets):
                return [one for one in _without_probes(packets, [], None) if one.number <= ends[0].number]
        return []

    def _steps(self, packets: Sequence[Recorded]) -> list[str]:
        """In two rounds, as only later messages show what has to be learned from the node's."""
        self.templates.forget()
        lines: dict[Recorded, list[str]] = {}
        for one in packets:
            if one.is_ours:
                lines[one] = list(self._send(one))
            else:
                lines[one] = [checks.like(self.templates, one)]
                self.templates.note(one)
        for one in packets:
            if not one.is_ours:
                lines[one] = self._receive(one, lines[one][0])
        return [line for one in packets for line in lines[one]]

    def _send(self, sent: Recorded) -> Iterator[str]:
        if sent is self.stimulus:
            yield from ["peer.begin()", *_comment(f"Sent: {self.finding.sent}")]
        if sent is self.trigger and not self.finding.is_crash:
            yield "peer.watch()"
        source, to = self.templates.route(sent)
        text, was = self.templates.of(sent)
        closing = sent.protocol.closing(sent.message) if sent.opens_session else None
        arguments = [
            ascii(view.title([sent.message])),
            f"{source!a}, {to!a}",
            _octets(text),
            *[f"was={was!a}"] * bool(was),
        ]
        yield from _call("request = peer.send" if closing else "peer.send", *arguments)
        if closing:
            data = sent.protocol.craft(closing, 0, {})
            delete = Recorded(Frame(0, 0, sent.frame.source, sent.frame.destination, data, len(data)), True)
            fields = {"TEID": "{teid}", "seq": _any_number(delete)}
            subscriber = f"{sent.message.subscriber} {data[sent.packet.fixed_header :].hex()}"
            yield from _call(
                "peer.opens",
                "request",
                ascii(sent.message.subscriber or subscriber),
                f"delete={self.templates.of(delete, fields)[0]!a}",
            )

    def _receive(self, got: Recorded, like: str) -> list[str]:
        """What a node need not send is not waited for."""
        learned = self.templates.learned[got]
        is_response = got.is_a(MessageClass.RESPONSE) and "seq=" in like
        if not (learned or is_response or got.token):
            return []
        accepted = [] if got.packet.accepted is None else [f"accepted={got.packet.accepted}"]
        return _call(
            "peer.receive",
            ascii(got.message.summary()),
            like,
            *accepted,
            *(f"{name}={field!a}" for name, field in learned.items()),
        )


def _is_mere_repeat(second: Recorded, first: Recorded, cited: Sequence[Recorded]) -> bool:
    """Whether it was sent again only because nothing had come."""
    return second.frame.data == first.frame.data and all(one.is_ours for one in cited)


def _without_probes(packets: Sequence[Recorded], cited: Sequence[Recorded], marked: Recorded | None) -> list[Recorded]:
    """Without the Echoes that only showed the node to be alive, and the repeats of what drew nothing."""
    echoes = [one for one in packets if one.message.is_path_check and not one.message.is_odd and one not in cited]
    echoes = [one for one in echoes if not (marked and marked.answers(one))]
    kept: list[Recorded] = []
    for place, one in enumerate(packets):
        is_repeat = (
            bool(kept)
            and one.is_ours
            and (one.frame.data, one.frame.source) == (kept[-1].frame.data, kept[-1].frame.source)
        )
        is_in_vain = is_repeat and not any(later.answers(one) for later in packets[place:])
        if not (one in echoes or any(one.answers(echo) for echo in echoes) or is_in_vain):
            kept.append(one)
    return kept
