"""The PFCP requests that can be sent to a UPF. The steps have no words for them, since PFCP is not judged."""

from collections.abc import Iterator, Mapping, Sequence

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import StepError
from gtpspec.core.message import IE, Message, walk
from gtpspec.protocols.pfcp import message as codec
from gtpspec.protocols.pfcp import messages
from gtpspec.protocols.pfcp.names import IE_NAMES
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.pfcp.template import PfcpTemplate
from gtpspec.protocols.shared.sessions import PLAIN
from gtpspec.roles.world import World
from gtpspec.steps.values import PLACE, number

_SENT = (
    codec.HEARTBEAT,
    codec.ASSOCIATION_SETUP,
    codec.ASSOCIATION_RELEASE,
    codec.ESTABLISHMENT,
    codec.MODIFICATION,
    codec.DELETION,
)
REQUESTS = {codec.PfcpMessage(kind).name: kind for kind in _SENT}
HEADER = {"message type": ("type", 8), "SEID": ("teid", 64), "sequence number": ("seq", 24)}  # attribute and bits
_TYPES = {name: kind for kind, name in IE_NAMES.items()}
_COPIES = (None, "second", "third", "fourth")


def compose(world: World, name: str) -> Draft:
    """A valid request. What it sets up is noted, so that the clean-up removes it."""
    kind, role = REQUESTS[name], world.role
    recovery_time = PFCP.probe(codec.HEARTBEAT, world.tester.ids).payload
    if kind == codec.HEARTBEAT:
        return _draft(world, kind, recovery_time)
    if kind == codec.ASSOCIATION_SETUP and (setup := role.introduction(PFCP)):
        return setup
    if kind == codec.ASSOCIATION_SETUP:  # reaching the node has needed one already
        return _draft(world, kind, codec.node_id(world.settings.local) + recovery_time)
    upf_chooses = role.allocates_teids()  # this sets up the association
    if kind == codec.ASSOCIATION_RELEASE:
        return _draft(world, kind, codec.node_id(world.settings.local))
    if kind == codec.ESTABLISHMENT:
        return _establishment(world, upf_chooses)
    context = role.context()
    if kind == codec.MODIFICATION:
        body = messages.downlink_switch(role.composer.teid(), context.address, with_end_marker=False)
        return _draft(world, kind, body, context.connection.node_teid)

    def note(request: Message, response: Message) -> None:
        context.active &= not response.accepted

    draft = _draft(world, kind, b"", context.connection.node_teid)
    draft.on_reply = note
    return draft


def _draft(world: World, kind: int, body: bytes, seid: int | None = None) -> Draft:
    request = codec.message(kind, world.tester.ids.seq(), body, seid)
    return Draft(request, PFCP, world.settings.local, world.port.lower.node.address(PFCP), PFCP.usual_port)


def _establishment(world: World, upf_chooses: bool) -> Draft:
    context = world.role.composer.blank_context()
    context.qfi, context.connection.ipv4 = PLAIN.qfi, world.tester.ue_address(context)

    def note(request: Message, response: Message) -> None:
        if response.accepted and not context.active:
            context.connection.node_teid = int.from_bytes(codec.first(response, codec.F_SEID)[1:9])
            context.active = True
            world.sessions.contexts.append(context)

    rules = messages.Establishment(context, None, PLAIN, upf_chooses, PfcpTemplate(world.settings))
    draft = _draft(world, codec.ESTABLISHMENT, rules.body(), 0)
    draft.on_reply = note
    return draft


def change(draft: Draft, fields: Mapping[str, str], values: Sequence[tuple[str, str]], omitted: Sequence[str]) -> None:
    """A name stands for the first IE of its type, at any depth."""
    ies = codec.read(draft.build()).ies
    for place, octets in values:
        kind, neighbours, element = _find(ies, place)
        if element is None:
            neighbours.append(element := IE(kind, b""))
        element.value, element.children = bytes.fromhex(octets), None
    for place, (_, neighbours, element) in [(place, _find(ies, place)) for place in omitted]:
        if element is None:
            raise StepError(f"the message has no {place}")
        neighbours[:] = [other for other in neighbours if other is not element]
    draft.message.payload = _encode(ies)
    for field, setting in fields.items():
        attribute, bits = HEADER[field]
        if number(setting) >> bits:
            raise StepError(f"{setting} does not fit the {field}")
        setattr(draft.message, attribute, number(setting))
    if "SEID" in fields and isinstance(draft.message, codec.PfcpMessage):
        draft.message.has_seid = True
    draft.changes += [f"with {name} changed" for name in (*fields, *dict(values))]
    draft.changes += [f"without {place}" for place in omitted]


def _find(ies: list[IE], place: str) -> tuple[int, list[IE], IE | None]:
    """The type, the list that holds the IE or would, and the IE."""
    found = PLACE.fullmatch(place)
    assert found is not None
    kind = _TYPES.get(found["name"]) or int(found["name"].removeprefix("IE type "))
    if kind > 0xFFFF:
        raise StepError("the types of PFCP's IEs end at 65535")
    if found["group"]:
        group = next((element for element in walk(ies) if element.type == _TYPES[found["group"]]), None)
        if group is None or group.children is None:
            raise StepError(f"the message has no group {found['group']}")
        ies = group.children
    copies = list(_copies(ies, kind))[_COPIES.index(found["copy"]) :]
    return (kind, *copies[0]) if copies else (kind, ies, None)


def _copies(ies: list[IE], kind: int) -> Iterator[tuple[list[IE], IE]]:
    for element in ies:
        if element.type == kind:
            yield ies, element
        yield from _copies(element.children or [], kind)


def _encode(ies: list[IE]) -> bytes:
    values = (element.value if element.children is None else _encode(element.children) for element in ies)
    return b"".join(codec.ie(element.type, value) for element, value in zip(ies, values, strict=True))
