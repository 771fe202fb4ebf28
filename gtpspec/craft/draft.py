"""A message that steps can still change."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal

from gtpspec.codec import elements
from gtpspec.codec.message import IE, Message
from gtpspec.codec.transport import Endpoint
from gtpspec.craft import layers

PortChoice = Literal["usual", "well-known", "new"]


@dataclass(eq=False)
class Draft:
    message: Message
    plane: int
    local: str
    remote: str
    port: PortChoice = "usual"
    source: Endpoint | None = None  # one of the tester's sockets, in place of `local` and `port`
    remote_port: int = 0  # where it is not the plane's, as in a response
    token: bytes = b""  # identifies the packet that comes back, or out of a relay
    length_error: int = 0
    cut: int | None = None
    raw: bytes | None = None
    claimed_lengths: dict[int, int] = field(default_factory=dict)  # IE type -> its false length
    changes: list[str] = field(default_factory=list)
    on_reply: Callable[[Message, Message], None] | None = None  # gets the request as sent, and each reply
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
        return ", ".join([message.name, *([f"seq {message.seq}"] if message.s else []), *self.changes])

    def build(self) -> bytes:
        if self.raw is not None:
            return self.raw
        message = self.message
        ies = (_build_ie(ie.type, ie.value, message.layout, self.claimed_lengths.get(ie.type)) for ie in message.ies)
        body = b"".join(ies) + message.payload
        return (self._v0(body) if message.version == 0 else self._v1(body))[: self.cut]

    def _v0(self, body: bytes) -> bytes:
        m = self.message
        header = layers.GTPv0(pt=m.pt, spare=m.spare, snn=int(m.pn), type=m.type, seq=m.seq, label=m.teid, npdu=m.npdu)
        header.length, header.filler, header.tid = (len(body) + self.length_error) % 0x10000, m.filler, m.tid
        return bytes(header) + body

    def _v1(self, body: bytes) -> bytes:
        m = self.message
        kinds = [header.type for header in m.extensions] + [m.next_type]
        chain = b"".join(
            bytes(
                layers.ExtensionHeader(length=_words(header.content), content=header.content or b"\0\0", next_type=kind)
            )
            for header, kind in zip(m.extensions, kinds[1:], strict=True)
        )
        optional = (m.e or bool(m.extensions)) << 2 | m.s << 1 | m.pn
        length = (len(chain) + len(body) + (4 if optional else 0) + self.length_error) % 0x10000
        fields: dict[str, Any] = {
            "flags": m.version << 5 | m.pt << 4 | m.spare << 3 | optional,
            "type": m.type,
            "length": length,
            "teid": m.teid,
        }
        header = (
            layers.GTPv1Long(**fields, seq=m.seq, npdu=m.npdu, next_type=kinds[0])
            if optional
            else layers.GTPv1(**fields)
        )
        return header.self_build() + chain + body


def _words(content: bytes) -> int:
    """An extension header with no content stands for the forbidden length 0."""
    return (len(content) + 2) // 4


@lru_cache(maxsize=2048)
def _build_ie(kind: int, value: bytes, version: int, length: int | None) -> bytes:
    octets = elements.length_octets(kind, version)
    if not octets:
        return layers.TV(type=kind, value=value).self_build()
    return (layers.TLV if octets == 2 else layers.ShortTLV)(type=kind, length=length, value=value).self_build()
