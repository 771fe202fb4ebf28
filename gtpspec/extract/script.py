"""Writes replay.py: the recorded messages in their order, the check, and the code that plays them.

Whatever comes from a node or a user goes through `ascii`, into a string or a comment, so none of it becomes code.
"""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib.resources import files

from gtpspec.core.catalogue.model import Scope
from gtpspec.core.message import MessageClass
from gtpspec.core.results.model import Finding
from gtpspec.extract import checks, obstacles, player
from gtpspec.extract.case import Case
from gtpspec.extract.recording import NotReplayable, Recorded, Recording, sessions_in
from gtpspec.extract.templates import Templates

WIDTH = 116
WAIT, SHORTEST_PAUSE, LONGEST_PAUSE = 2.0, 0.5, 15.0  # seconds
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
    case = Case(recording, finding, packets)
    writer = _Writer(case)
    functions = list(writer.functions())
    ports = sorted({*player.PORTS[:2], *(one.protocol.port for one in case.played)})
    delay = case.marked.frame.time - case.played[-1].frame.time if case.marked else 0
    wait = max(WAIT, 2 * delay, float(recording.settings.get("reply-wait") or 0))
    call = f"main(replay, {writer.templates.locals!a}, {ports}, {recording.ping or '192.0.2.1'!a}, wait={wait:.1f})"
    imports, code = _player()
    ending = f'if __name__ == "__main__":\n    raise SystemExit({call})\n'
    return "\n\n\n".join([f"{_HEAD}\n{imports}", *functions, code, ending])


def _player() -> tuple[str, str]:
    """The imports and the code of the two files, without their docstrings of one line."""
    texts = [files(__package__).joinpath(name).read_text() for name in ("player.py", "reader.py")]
    lines = [line for text in texts for line in text.splitlines()[1:]]
    imports = [line for line in lines if line.startswith(("import ", "from "))]
    code = "\n".join(line for line in lines if line not in imports).strip().replace("\n\n\n\n", "\n\n")
    return "\n".join(line for line in imports if "gtpspec" not in line and "__future__" not in line), code


def _comment(text: str) -> list[str]:
    return textwrap.wrap(ascii(text)[1:-1].replace("\\'", "'"), WIDTH, initial_indent="# ", subsequent_indent="#   ")


def _call(name: str, *arguments: str) -> list[str]:
    line = f"{name}({', '.join(arguments)})"
    return [line] if len(line) <= WIDTH else [f"{name}(", *(f"    {one}," for one in arguments), ")"]


def _octets(template: str) -> str:
    """Several string literals, where one is too long."""
    pieces = textwrap.wrap(template, WIDTH - 10, break_long_words=False, drop_whitespace=False)
    return "\n    ".join(map(ascii, pieces or [""]))


def _function(signature: str, about: str, lines: Sequence[str]) -> str:
    return f"def {signature}:\n" + textwrap.indent("\n".join([f'"""{about}"""', *lines]), "    ")


def _any_number(request: Recorded) -> str:
    return request.packet["seq"][:-2].hex() + "{seq}"


class _Writer:
    def __init__(self, case: Case) -> None:
        self.case, self.finding, self.recording = case, case.finding, case.recording
        self.templates = Templates(case.recording)
        if self.finding.is_crash or "sequence number" in self.finding.sent:
            self.templates.kept_numbers = {case.stimulus.packet["seq"], case.trigger.packet["seq"]}

    def functions(self) -> Iterator[str]:
        recording, finding = self.recording, self.finding
        on_control_plane = recording.echo(on_user_plane=False)
        plain = self.case.plain_case(is_sign_of_life=on_control_plane is None)
        # Without a session, nothing says where the user plane is, and silence at the wrong address proves nothing.
        is_unplaced = not plain and not sessions_in(self.case.played) and self.case.trigger.is_to_user_plane
        needs_user_plane = recording.user_host or is_unplaced or not (on_control_plane or plain)
        echoes = list(filter(None, [on_control_plane, recording.echo(True) if needs_user_plane else None]))
        if not plain and not echoes:
            raise NotReplayable("the node answers no Echo Request, so its silence cannot be told from its absence")
        lines = [*map(self._echo, echoes), *self._far_peers_answers([*plain, *self.case.played])]
        if plain:
            steps = [*self._steps(plain), "peer.clean_up()"]
            yield _function("plain_case(peer: Peer) -> None", "Shows that the node is set up for the case.", steps)
            lines.append("peer.plain_case = plain_case")
        lines += ["peer.start()", "", *_comment(f"The case: {recording.label(finding)}")]
        lines += self._steps(self.case.played)
        lines += [*_comment(f"Expected: {finding.expected}"), *_comment(f"Reported: {finding.got}")]
        lines += checks.check_for(self.case, self.templates)
        yield _function("replay(peer: Peer) -> bool", "Whether the fault is there.", lines)

    def _echo(self, echo: Recorded) -> str:
        text = self.templates.of(echo, {"seq": _any_number(echo)})
        return f"peer.probes.append({(*self.templates.route(echo), text)!a})  # Echo Request"

    def _far_peers_answers(self, packets: Sequence[Recorded]) -> Iterator[str]:
        """For the clean-up, and for a mended node that passes on what the faulty one did not."""
        opening = next((one for one in (*packets, self.case.marked) if one and one.opens_session), None)
        closing = opening.protocol.closing(opening.message) if opening else None
        bare = self.recording.usual_answer(closing) if closing and self.recording.passes_sessions_on else None
        if not (closing and bare):
            return
        requests = {one.type: one for one in (closing, self.case.trigger.message) if one.FAMILY == closing.FAMILY}
        for request in (one for one in requests.values() if one.response_type):
            fields = {"type": f"{request.response_type:02x}", "TEID": "{their_teid}", "seq": "{their_seq}"}
            text = self.templates.of(self.recording.usual_answer(request) or bare, fields)
            yield from _comment(f"The far peer's answer, if the node passes a {request.name} on:")
            yield from _call("peer.answer", str(request.type), _octets(text))

    def _steps(self, packets: Sequence[Recorded]) -> list[str]:
        """In two rounds, as only later messages show what has to be learned from the node's."""
        self.templates.forget()
        sends: dict[Recorded, list[str]] = {}
        for previous, one in zip([packets[0], *packets], packets, strict=False):
            if one.is_ours:
                sends[one] = [*self._pause(previous, one), *self._send(one)]
            else:
                self.templates.note(one)
        return [line for one in packets for line in sends.get(one) or self._receive(one)]

    def _pause(self, previous: Recorded, sent: Recorded) -> Iterator[str]:
        """The node may take a while to act on the stimulus."""
        gap = sent.frame.time - previous.frame.time
        if gap > SHORTEST_PAUSE and sent in self.case.played and sent.number > self.case.stimulus.number:
            yield f"peer.listen({min(gap, LONGEST_PAUSE):.1f})"

    def _send(self, sent: Recorded) -> Iterator[str]:
        if sent is self.case.stimulus:
            yield from ["peer.begin()", *_comment(f"Sent: {self.finding.sent}")]
        if sent is self.case.watched_from and not self.finding.is_crash:
            yield "peer.watch()"
        source, to = self.templates.route(sent)
        text, was = self.templates.of(sent), self.templates.in_user_packet(sent)
        closing = sent.protocol.closing(sent.message) if sent.opens_session else None
        arguments = [ascii(sent.message.summary()), f"{source!a}, {to!a}", _octets(text)]
        if was:
            arguments.append(f"inner={sent.user_packet_at}, was={was!a}")
        yield from _call("request = peer.send" if closing else "peer.send", *arguments)
        if closing:
            data = sent.protocol.craft(closing, 0, {})
            delete = Recorded(replace(sent.frame, data=data, size=len(data)), is_ours=True)
            template = self.templates.of(delete, {"TEID": "{teid}", "seq": _any_number(delete)})
            yield from _call("peer.opens", "request", ascii(sent.message.subscriber), f"delete={template!a}")

    def _receive(self, got: Recorded) -> list[str]:
        """What a node need not send is not waited for."""
        learned = [f"{name}={field!a}" for name, field in self.templates.learned[got].items()]
        if not (learned or got.token or (got.is_a(MessageClass.RESPONSE) and self.templates.seq_of(got))):
            return []
        return _call("peer.receive", ascii(got.message.summary()), checks.like(self.templates, got), *learned)
