"""Where an IE stands in a message of any version."""

from typing import NamedTuple

from gtpspec.core.message import IE, Message


class Place(NamedTuple):
    """Names one IE by its type, its copy and, in version 2, its instance and group."""

    kind: int
    copy: int = 0
    instance: int = 0
    group: int = 0  # the type of the grouped IE that holds it
    group_copy: int = 0  # which of that type

    @property
    def key(self) -> int:
        """What names it among a draft's false lengths: for a plain IE, its type."""
        return self.group << 16 | self.instance << 8 | self.kind

    def neighbours(self, message: Message) -> list[IE]:
        """The list that holds it, or would."""
        if not self.group:
            return message.ies
        group = message.find(self.group, self.group_copy)
        return group.children if group and group.children is not None else []

    def find(self, message: Message) -> IE | None:
        copies = [ie for ie in self.neighbours(message) if (ie.type, ie.instance) == (self.kind, self.instance)]
        return copies[self.copy] if self.copy < len(copies) else None
