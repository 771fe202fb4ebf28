"""What every protocol's messages have in common: named header fields, a tree of IEs, and the keys that pair them."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import attrgetter
from typing import ClassVar, NamedTuple


class Span(NamedTuple):
    """Some octets of a datagram."""

    offset: int  # from 0; the standards count octets from 1
    size: int


NOWHERE = Span(0, 0)


class HeaderField(NamedTuple):
    """Where a message keeps a header field, and where it stands on the wire."""

    attribute: str
    bits: int
    span: Span


class Field(NamedTuple):
    """One line of a message as a report shows it."""

    offset: int
    size: int
    name: str
    value: str


class Defect(NamedTuple):
    """What the strict decoder has found wrong, and where."""

    kind: str
    offset: int
    size: int
    text: str

    def __str__(self) -> str:
        return f"octet {self.offset + 1}: {self.text}"


@dataclass(slots=True)
class IE:
    """An information element."""

    type: int
    value: bytes
    offset: int = field(default=0, compare=False)
    size: int = field(default=0, compare=False)  # on the wire, with type and length
    instance: int = 0
    children: list["IE"] | None = None  # of a grouped IE

    @property
    def span(self) -> Span:
        return Span(self.offset, self.size)


@dataclass(slots=True)
class Extension:
    """An extension header."""

    type: int
    content: bytes
    offset: int = field(default=0, compare=False)

    @property
    def span(self) -> Span:
        return Span(self.offset, len(self.content) + 2)


class MessageClass(Enum):
    """The part that a message plays in an exchange."""

    REQUEST = auto()
    RESPONSE = auto()  # repeats its request's number
    NOTICE = auto()  # drawn by another message, which it does not name
    REPORT = auto()  # drawn by another message, which it names by a label
    TRAFFIC = auto()  # carries a user's packet
    ANNOUNCEMENT = auto()  # answers nothing and awaits nothing
    OTHER = auto()


@dataclass(slots=True)
class Message:
    """Each protocol subclasses it."""

    type: int
    teid: int = 0  # whatever names a tunnel or session in the header
    seq: int = 0
    ies: list[IE] = field(default_factory=list)
    payload: bytes = b""
    extensions: list[Extension] = field(default_factory=list)
    defects: list[Defect] = field(default_factory=list, compare=False, kw_only=True)

    FAMILY: ClassVar[str] = ""  # messages of one family share their types and their numbering
    HEADER: ClassVar[Mapping[str, HeaderField]] = {}

    # What a protocol fills in.

    def drop_index(self) -> None:
        """Free whatever only speeds up the sender rules."""

    @property
    def name(self) -> str:
        return f"message type {self.type}"

    @property
    def message_class(self) -> MessageClass:
        return MessageClass.OTHER

    @property
    def response_type(self) -> int | None:
        return None

    @property
    def response_name(self) -> str:
        return type(self)(self.response_type or 0).name

    @property
    def cause(self) -> int | None:
        return None

    @property
    def accepted(self) -> bool:
        return False

    @property
    def is_numbered(self) -> bool:
        return True

    @property
    def is_odd(self) -> bool:
        """Whether a receiver may be unable to read its number, and so may reply without it."""
        return bool(self.defects)

    @property
    def is_path_check(self) -> bool:
        """Whether it counts against a node's limit on Echo Requests."""
        return False

    @property
    def labels(self) -> Iterable[Hashable]:
        """What a later packet can name this one by, besides its number."""
        return ()

    @property
    def subscriber(self) -> str:
        """The IMSI that it names, if any."""
        return ""

    @property
    def refers_to(self) -> Hashable | None:
        """The label of the message that drew this one."""
        return None

    @property
    def listed_requests(self) -> Sequence[int]:
        """The numbers of the requests that a response says it answers, where one may answer several."""
        return ()

    def may_answer(self, request: "Message") -> bool:
        """False where a response's content shows that it belongs to another request."""
        return True

    def confirms(self, request: "Message") -> bool:
        """Whether a response's content shows that it belongs to this request, whoever has sent it."""
        return False

    def summary(self) -> str:
        """Name and cause: the part of a message that stays the same from run to run."""
        return self.name

    def fields(self, data: bytes) -> Iterator[Field]:
        """Header fields and IEs of the octets that it was read from."""
        yield from ()

    @property
    def cause_span(self) -> Span:
        return self.span("message type")

    # The same for all.

    def span(self, name: str) -> Span:
        return self.HEADER[name].span if name in self.HEADER else NOWHERE

    def header(self, name: str) -> int | bytes:
        value: int | bytes = getattr(self, self.HEADER[name].attribute)
        return value

    def set_header(self, name: str, value: int | bytes) -> None:
        setattr(self, self.HEADER[name].attribute, value)

    def answers(self, request: "Message") -> bool:
        """Whether it is the type of response that the request calls for."""
        return self.type == request.response_type and self.FAMILY == request.FAMILY

    def defect(self, *kinds: str) -> Defect | None:
        for defect in self.defects:
            if defect.kind in kinds:
                return defect
        return None

    def find(self, kind: int, copy: int = 0) -> IE | None:
        for element in self.ies:
            if element.type == kind:
                if not copy:
                    return element
                copy -= 1
        return None

    def value(self, kind: int, copy: int = 0) -> bytes | None:
        element = self.find(kind, copy)
        return element.value if element else None

    def number(self, kind: int, copy: int = 0) -> int | None:
        element = self.find(kind, copy)
        return int.from_bytes(element.value) if element else None

    def extension(self, kind: int) -> Extension | None:
        return next((header for header in self.extensions if header.type == kind), None)


def walk(ies: Iterable[IE]) -> Iterator[IE]:
    """Each IE, followed by those inside it."""
    for element in ies:
        yield element
        if element.children:
            yield from walk(element.children)


def in_order(ies: Iterable[IE]) -> list[IE]:
    return sorted(ies, key=attrgetter("type"))
