"""Fills the {placeholders} of a command. A shell gets references to variables, so it never parses a value."""

import re
from collections.abc import Mapping

from gtpspec.errors import NodeError

_PLACEHOLDER = re.compile(r"(?<!\$)\{([a-z-]+)\}")
_COMMENT = re.compile(r"(?<![^\s;&|(])#[^\n]*")
_CASE = re.compile(r"(?<![^\s;&|(`])(?:(?P<opens>case)(?=\s[^\n;]*\sin\s)|esac(?![^\s;&|)`]))")
_HERE_DOCUMENT = re.compile(r"""(?<!<)<<(-?)[ \t]*((?:'[^']*'|"[^"]*"|[^\s;&|()<>'"])+)""")
_CLOSERS = {"'": "'", '"': '"', "`": "`", "$((": "))", "$(": ")", "(": ")"}
# What can open inside each construct. Any other holds commands, where everything can.
_OPENERS = {"'": (), '"': ("$((", "$(", "`"), "<<": ("$((", "$(", "`"), "$((": ("$((", "$(", "`", "(")}


def variable(key: str) -> str:
    return "GTPSPEC_" + key.upper().replace("-", "_")


def named_in(command: str | list[str]) -> list[str]:
    return _PLACEHOLDER.findall(command if isinstance(command, str) else " ".join(command))


def fill_word(word: str, values: Mapping[str, str]) -> str:
    return _PLACEHOLDER.sub(lambda match: values.get(match[1], match[0]), word)


def fill_script(script: str, values: Mapping[str, str]) -> str:
    """The script must be run with each value in its `variable`."""
    return _Script(script, values, "").filled()


class _Script:
    """Follows the quoting of a POSIX shell, as far as is needed to know what surrounds a placeholder."""

    def __init__(self, text: str, values: Mapping[str, str], outermost: str) -> None:
        self.text, self.values = text, values
        self.position = 0
        self.inside = [outermost]
        self.here_documents: list[re.Match[str]] = []  # their bodies start on the next line

    def filled(self) -> str:
        pieces = []
        while self.position < len(self.text):
            pieces.append(self._placeholder() or self._escape() or self._command_syntax() or self._quoting())
        return "".join(pieces)

    def _take(self, length: int) -> str:
        self.position += length
        return self.text[self.position - length : self.position]

    def _known_placeholder(self, position: int) -> re.Match[str] | None:
        match = _PLACEHOLDER.match(self.text, position)
        return match if match and match[1] in self.values else None

    def _is_in_arithmetic(self) -> bool:
        return next(construct for construct in reversed(self.inside) if construct != "(") == "$(("

    def _placeholder(self) -> str:
        match = self._known_placeholder(self.position)
        if not match:
            return ""
        self._take(len(match[0]))
        name, value = variable(match[1]), self.values[match[1]]
        if self._is_in_arithmetic():
            if not re.fullmatch(r"[0-9]+|[0-9a-fA-F]{16}", value):  # the shell would evaluate anything else
                raise NodeError(f"a command calculates with {match[0]}, but '{value}' is not a number")
            return value
        if self.inside[-1] == "'":
            return f"'\"${name}\"'"
        return f'${{{name}+"${name}"}}'  # one word, with or without double quotes around it

    def _escape(self) -> str:
        if self.text[self.position] != "\\" or self.inside[-1] == "'":
            return ""
        if not self._known_placeholder(self.position + 1):
            return self._take(2)
        self._take(1)
        backslash = "\\\\" if self.inside[-1] in _OPENERS else ""  # outside quotes the shell drops it
        return backslash + self._placeholder()

    def _command_syntax(self) -> str:
        if self.inside[-1] in _OPENERS or self._is_in_arithmetic():
            return ""
        if self.text[self.position] == "\n":
            announced, self.here_documents = self.here_documents, []
            return self._take(1) + "".join(map(self._here_document, announced))
        if match := _HERE_DOCUMENT.match(self.text, self.position):
            self.here_documents.append(match)
        elif match := _CASE.match(self.text, self.position):  # its patterns end in a ) that closes nothing
            if match["opens"]:
                self.inside.append("case")
            elif self.inside[-1] == "case":
                self.inside.pop()
        else:
            match = _COMMENT.match(self.text, self.position)
        return self._take(len(match[0])) if match else ""

    def _here_document(self, announcement: re.Match[str]) -> str:
        delimiter = re.sub(r"""['"\\]""", "", announcement[2])
        indent = r"\t*" if announcement[1] else ""
        last_line = re.compile(rf"^{indent}{re.escape(delimiter)}$\n?", re.MULTILINE)
        end = last_line.search(self.text, self.position)
        body = self._take((end.start() if end else len(self.text)) - self.position)
        if delimiter == announcement[2]:
            body = _Script(body, self.values, "<<").filled()
        else:  # the shell expands nothing here, so the value itself goes in
            body = fill_word(body, self.values)
            if last_line.search(body):
                raise NodeError(f"a value would end a command's here-document: use another word than {delimiter}")
        return body + self._take(len(end[0]) if end else 0)

    def _quoting(self) -> str:
        closer = _CLOSERS.get(self.inside[-1])
        if closer and self.text.startswith(closer, self.position):
            self.inside.pop()
            return self._take(len(closer))
        for opener in _OPENERS.get(self.inside[-1], _CLOSERS):
            if self.text.startswith(opener, self.position):
                self.inside.append(opener)
                return self._take(len(opener))
        return self._take(1)
