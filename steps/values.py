"""Reads the arguments of steps: octets with placeholders, IE names, chains and causes."""

import re
from collections.abc import Callable
from typing import NamedTuple

from gtpspec.core.addresses import pack_address
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.message import Extension, Message
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.places import Place
from gtpspec.protocols.gtpv0.message import has_version_0
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.gtpv2c.elements import ebi_in
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.gtpv2c.values import S2B_EPDG, S5_PGW, S5_SGW, S11_MME, S11_SGW, FTeid
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.sessions import Connection
from gtpspec.roles.world import World
from gtpspec.text import nearest

PLACE = re.compile(
    r"(?:(?P<copy>second|third|fourth) )?(?P<name>.*?)(?: instance (?P<instance>\d+))?(?: in the (?P<group>.*))?"
)
_TESTERS_INTERFACES = {"s5": S5_SGW, "s2b": S2B_EPDG, "sgw": S11_MME, "mme": S11_SGW}
_COPIES = {"second": 1, "third": 2, "fourth": 3}
_CONTENTS = {0x01: "ffff", 0x02: "ffff", 0x03: "012345000000", 0x20: "0100", 0x40: "0868", 0x82: "012345000000",
             0x85: "1009", 0xC0: "0123", 0xC1: "ffff", 0xC2: "ffff"}  # fmt: skip


class Placeholder(NamedTuple):
    """A `{name}` in a value, whose octets are known only when the step runs."""

    meaning: str
    value: Callable[[World], bytes]


class NumberedPlaceholder(NamedTuple):
    """A placeholder with a number in its name."""

    meaning: str
    value: Callable[[World, int], bytes]


def _former_end(world: World) -> tuple[int, str]:
    if end := world.role.context().former_end:
        return end
    raise StepError("the context's tunnel has not been changed")


def setting(world: World, key: str) -> str:
    if not world.settings.get(key):
        raise NotTested(f"needs the setting --{key}", Code.NEEDS_SETTING)
    return str(world.settings.get(key))


def _counter(step: int, keep: bool = False) -> Callable[[World], bytes]:
    def value(world: World) -> bytes:
        tester = world.tester

        def move_on() -> None:
            tester.restart_counter = (tester.restart_counter + step) % 256

        if keep:
            tester.lower.once_for_all(move_on)
        elif step:
            tester.lower.require_exclusive()
        return bytes([(tester.restart_counter + (0 if keep else step)) % 256])

    return value


def _address(key: str) -> Placeholder:
    return Placeholder(f"the address of `{key}`", lambda world: pack_address(setting(world, key)))


def _apn(key: str) -> Placeholder:
    return Placeholder(f"the APN of `{key}`", lambda world: _in_usual_form(world, setting(world, key)))


def _in_usual_form(world: World, apn: str) -> bytes:
    """With the operator identifier, where the node's other requests have it."""
    return world.sessions.template.apn(apn, as_gtp(world.draft.message).imsi)


def _network(world: World) -> bytes:
    subject = world.sessions.subject
    imsi = as_gtp(world.draft.message).imsi or (subject.connection.imsi if subject else world.settings.imsi)
    return world.sessions.template.network(imsi)


def _imsi(world: World, digits: str) -> bytes:
    return identifiers.tbcd(digits, world.sessions.gtp.imsi_size)


def _other_family(world: World) -> bytes:
    if world.settings.host6:
        raise NotTested("the node has addresses of both families")
    return pack_address("192.0.2.254" if ":" in world.settings.host else "2001:db8::fe")


def _full_apn(world: World) -> bytes:
    if world.settings.apn.lower().endswith(".gprs"):
        raise NotTested("apn has its operator identifier already")
    imsi = as_gtp(world.draft.message).imsi or world.settings.imsi
    return identifiers.apn(identifiers.full_apn(world.settings.apn, imsi))


def _f_teid(world: World, connection: Connection | None = None) -> bytes:
    teid = connection.teid if connection else world.tester.new_teid()
    address = connection.address if connection else world.settings.local
    interface = _TESTERS_INTERFACES.get(world.settings.tested_interface or world.settings.role, 0)
    return FTeid.at(interface, teid, address).ie().value


def _unused_ebi(world: World, lowest: int) -> bytes:
    """From here on, no bearer that the node adds gets it."""
    imsi = world.role.context().connection.imsi
    if ebi := world.sessions.reserve_nsapi(imsi, lowest):
        return bytes([ebi])
    raise NotTested(f"the subscriber has no free EBI from {lowest} on")


def admit_imsi(world: World, message: Message, kind: int, value: bytes) -> None:
    """Stop the scenario if this IE names a subscriber that the lab has not provisioned."""
    if as_gtp(message).ie_name(kind) == "IMSI":
        world.tester.ids.admit(identifiers.tbcd_digits(value))


def _admit_message(world: World, data: bytes) -> None:
    """The same for octets that spell out a whole message."""
    if len(data) < 8:
        return
    message = as_gtp((GTP_V0 if has_version_0(data) else GTP_V1_C).read(data)[0])
    if not message.pt or message.defect("short", "length", "version"):
        return
    if any(message.tid):
        world.tester.ids.admit(message.imsi)
    for element in message.ies:
        admit_imsi(world, message, element.type, element.value)


def _foreign_tlli(world: World) -> bytes:
    """TS 23.003 2.6: the bits 10, then the lower 30 of the P-TMSI."""
    return (int(world.settings.mobile["p-tmsi"], 16) & 0x3FFFFFFF | 0x80000000).to_bytes(4)


PLACEHOLDERS = {
    "ping": _address("ping"),
    "static": _address("static-address"),
    "network": Placeholder("the MCC and MNC of the tester's locations", _network),
    "local6": _address("local6"),
    "zero address": Placeholder("an address of zeros", lambda w: bytes(len(pack_address(w.settings.local)))),
    "address of the other family": Placeholder("a documentation address of the family not in use", _other_family),
    "APN with its operator": Placeholder("`apn`, followed by the operator identifier", _full_apn),
    "unserved APN": _apn("apn-unserved"),
    "IPv4-only APN": _apn("apn-ipv4-only"),
    "APN in the other case": Placeholder(
        "`apn` with its case swapped", lambda w: _in_usual_form(w, w.settings.apn.encode().swapcase().decode())
    ),
    "new TEID": Placeholder("a TEID not used before", lambda w: w.tester.new_teid().to_bytes(4)),
    "tester F-TEID": Placeholder("the first context's control end", lambda w: _f_teid(w, w.role.context().connection)),
    "foreign F-TEID": Placeholder("one of that type with a TEID not used before", _f_teid),
    "PGW F-TEID at the first address": Placeholder(
        "a new control end at `local`", lambda w: FTeid.at(S5_PGW, w.tester.new_teid(), w.settings.local).ie().value
    ),
    "context's EBI": Placeholder(
        "that of the context which the last message was about",
        lambda w: bytes([w.role.subject().nsapi]),
    ),
    "context's EBI with spare bits": Placeholder(
        "the same, with all four of them set", lambda w: bytes([0xF0 | w.role.subject().nsapi])
    ),
    "former TEID": Placeholder("the tester's, before the last change", lambda w: _former_end(w)[0].to_bytes(4)),
    "former address": Placeholder("the tester's, before the last change", lambda w: pack_address(_former_end(w)[1])),
    "seq": Placeholder("a new sequence number", lambda w: w.tester.ids.seq().to_bytes(2)),
    "other IMSI": Placeholder("an IMSI that no context has", lambda w: _imsi(w, w.tester.ids.other_imsi())),
    "short IMSI": Placeholder("a new IMSI with one digit less", lambda w: _imsi(w, w.tester.ids.short_imsi())),
    "attached IMSI": Placeholder("the IMSI of `mobile`", lambda w: identifiers.tbcd(w.settings.mobile["imsi"], 8)),
    "attached TLLI": Placeholder("the foreign TLLI of `mobile`", _foreign_tlli),
    "raised counter": Placeholder("the tester's restart counter, raised for good", _counter(1, keep=True)),
    "next counter": Placeholder("that counter plus 1, this once", _counter(1)),
    "older counter": Placeholder("that counter less 1, this once", _counter(-1)),
}
# Each has a number in the place of N.
NUMBERED = {
    "N zeros": NumberedPlaceholder("N octets of 00", lambda _, count: bytes(count)),
    "N ones": NumberedPlaceholder("N octets of ff", lambda _, count: b"\xff" * count),
    "unused EBI from N": NumberedPlaceholder("the lowest that the first context's subscriber has free", _unused_ebi),
    "tester TEID with bit N inverted": NumberedPlaceholder(
        "the first context's, with bits counted from 0 at the lowest",
        lambda w, bit: (w.role.context().teid ^ 1 << bit % 32).to_bytes(4),
    ),
    "IMSI with digit N changed": NumberedPlaceholder(
        "the first context's, with a digit from the 7th on changed",
        lambda w, digit: _imsi(w, w.tester.ids.imsi_like(w.role.context().connection.imsi, digit)),
    ),
}
_NAMES = [*map(re.escape, PLACEHOLDERS), *(name.replace("N", r"\d{1,4}", 1) for name in NUMBERED)]
PLACEHOLDER_PATTERN = rf"\{{(?:{'|'.join(_NAMES)})\}}"


def octets(world: World, text: str) -> bytes:
    def fill(match: re.Match[str]) -> str:
        name = match[1]
        if name in PLACEHOLDERS:
            return PLACEHOLDERS[name].value(world).hex()
        count = re.findall(r"\d+", name)[0]
        return NUMBERED[name.replace(count, "N")].value(world, int(count)).hex()

    try:
        data = bytes.fromhex(re.sub(r"\{(.*?)\}", fill, text).replace(" ", ""))
    except ValueError:
        raise StepError(f'"{text}" is not a whole number of octets') from None
    _admit_message(world, data)
    return data


def number(text: str) -> int:
    return int(text, 16 if text.startswith("0x") else 10)


def place(message: Message, text: str) -> Place:
    """Where a name such as 'second GSN Address' or 'F-TEID instance 2 in the Bearer Context' points in a message."""
    found = PLACE.fullmatch(text)
    assert found is not None
    layout, name = type(as_gtp(message)), found["name"]
    kinds = {element.name: number for number, element in layout.ELEMENTS.items()}
    is_numbered = name.startswith("IE type ")
    if (name not in kinds and not is_numbered) or (found["group"] and found["group"] not in kinds):
        wrong = name if name not in kinds and not is_numbered else found["group"]
        raise StepError(f"{layout.FAMILY} has no IE named {wrong}; {nearest(wrong, kinds)}")
    kind = int(name.removeprefix("IE type ")) if is_numbered else kinds[name]
    return Place(kind, _COPIES.get(found["copy"], 0), int(found["instance"] or 0), kinds.get(found["group"], 0))


def place_for_context(world: World, message: Message, text: str) -> Place:
    """Of several Bearer Contexts, the one for the context at hand: a node may list its own bearers first."""
    found, subject = place(message, text), world.sessions.subject
    ebis = list(map(ebi_in, message.bearers)) if isinstance(message, V2Message) and found.group else []
    return found._replace(group_copy=ebis.index(subject.nsapi)) if subject and subject.nsapi in ebis else found


def headers(text: str) -> list[Extension]:
    """A defined type gets valid content. An unknown one gets octets that would pass for required types if misread."""
    chain = []
    for entry in text.split(", "):
        kind, size = int(entry[:4], 16), int(entry.split()[2]) if " of " in entry else None
        if size is not None and (size % 4 or size > 1020):
            raise StepError("an extension header has a multiple of 4 octets, up to 1020")
        if size is None and kind in _CONTENTS:
            content = bytes.fromhex(_CONTENTS[kind])
        else:
            content = (b"\xe5\xd6\xc7" * 340)[: max((4 if size is None else size) - 2, 0)]
        chain += [Extension(kind, content) for _ in range(int(entry.split()[-2]) if entry.endswith("times") else 1)]
    return chain


def cause_values(world: World, text: str) -> list[int]:
    gtp, names = world.sessions.gtp, re.findall('"(.*?)"', text)
    for name in names:
        if name not in gtp.causes.BY_NAME:
            raise StepError(f'{gtp.name} has no cause "{name}"; {nearest(name, gtp.causes.BY_NAME)}')
    return [gtp.causes.BY_NAME[name] for name in names]


def message_type(world: World, name: str) -> int:
    gtp = world.sessions.gtp
    if name not in gtp.message_types:
        raise StepError(f"{gtp.name} has no {name}; {nearest(name, gtp.message_types)}")
    return gtp.message_types[name]


def header_number(message: Message, field: str) -> int:
    value = message.header(field)
    return int.from_bytes(value) if isinstance(value, bytes) else value
