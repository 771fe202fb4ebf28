"""A message that steps can still change."""

import struct
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Literal

from gtpspec.core.addresses import Endpoint
from gtpspec.core.exceptions import NotSent
from gtpspec.core.message import IE, Message
from gtpspec.core.protocol import Protocol

PortChoice = Literal["usual", "well-known", "new"]


@dataclass(eq=False)
class Draft:
    """The message, where it goes from and to, and how it is to be garbled."""

    message: Message
    plane: Protocol  # the one whose port it goes to
    local: str
    remote: str
    port: PortChoice = "usual"
    source: Endpoint | None = None  # one of the tester's sockets, in place of `local` and `port`
    remote_port: int = 0  # where it is not the plane's, as in a response
    crafted_by: Protocol | None = None  # where that is not the plane's protocol
    reply_label: Hashable | None = None  # what its reply will refer to, where the message itself does not say
    is_misaddressed: bool = False  # it goes where its plane is not served, so no probe can follow it there
    length_error: int = 0
    cut: int | None = None
    raw: bytes | None = None
    claimed_lengths: dict[int, int] = field(default_factory=dict)  # IE type -> its false length
    changes: list[str] = field(default_factory=list)
    on_reply: Callable[[Message, Message], None] | None = None  # gets the request as sent, and each response
    on_sent: Callable[[Message], None] | None = None

    def add(self, element: IE) -> None:
        """Insert in type order, after any copies that are there."""
        ies = self.message.ies
        ies.insert(next((index for index, other in enumerate(ies) if other.type > element.type), len(ies)), element)

    def replace(self, element: IE, copy: int = 0) -> None:
        if present := self.message.find(element.type, copy):
            present.value = element.value
        else:
            self.add(element)

    def describe(self) -> str:
        message = self.message
        if self.raw is not None:
            return f"the octets {self.raw.hex(' ')}"
        number = [f"seq {message.seq}"] if message.is_numbered else []
        return ", ".join([message.name, *number, *self.changes])

    def build(self) -> bytes:
        if self.raw is not None:
            return self.raw
        try:
            data = (self.crafted_by or self.plane).craft(self.message, self.length_error, self.claimed_lengths)
        except (struct.error, ValueError, OverflowError):
            raise NotSent(f"the tester cannot send this {self.message.name}: a value does not fit its field") from None
        return data[: self.cut]
