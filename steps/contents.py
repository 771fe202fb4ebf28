"""Steps that look inside the node's messages."""

from pytest_bdd import step, then

from gtpspec.core.addresses import pack_address
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.message import NOWHERE, Message, Span
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import elements, values
from gtpspec.protocols.gtp.message import FLAGS, NO_TID, TYPE, as_gtp
from gtpspec.protocols.shared import descriptions, identifiers, pco
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait


def _side(world: World, side: str) -> Packet:
    return world.answer if side == "answer" else world.request


@then(Phrase("the {side} has ([no:no ]{ies}|extension header {chain})", Group.CONTENTS, Trait.CHECKS))
def has(world: World, side: str, no: str | None, ies: str | None, chain: str | None) -> None:
    """`answer` is the node's last reply; `request` is the node's own, after a trigger."""
    packet = _side(world, side)
    for header in read.headers(chain) if chain else []:
        if not packet.message.extension(header.type):
            raise world.blame(packet, f"extension header {chain}", f"{packet.message.name} without it", at=FLAGS)
    for name in ies.split(", ") if ies else []:
        found = read.place_for_context(world, packet.message, name).find(packet.message)
        if found and no:
            raise world.blame(packet, f"no {name}", f"{packet.message.name} with {name}", at=found.span)
        if not found and not no:
            raise world.blame(packet, name, f"{packet.message.name} without {name}", at=TYPE)


def _part(world: World, message: Message, part: str) -> tuple[bytes | None, Span]:
    name = part.removeprefix("header ")
    if part in ("header TEID", "TID", "S flag", "sequence number"):
        value = message.header(name) if name in message.HEADER else NO_TID
        return value if isinstance(value, bytes) else value.to_bytes(1 if name == "S flag" else 4), message.span(name)
    found = read.place_for_context(world, message, part).find(message)
    return (found.value, found.span) if found else (None, TYPE)


@then(Phrase('the {side}\'s {part} is ([negated:not ]"{value}"|{reference})', Group.CONTENTS, Trait.CHECKS))
def part_is(world: World, side: str, part: str, negated: str | None, value: str | None, reference: str | None) -> None:
    """Compares with octets, or with an earlier message: a QoS then by value. `odd` means that bit 1 is set."""
    packet = _side(world, side)
    got, at = _part(world, packet.message, part)
    if value == "odd":
        wanted: bytes | None = got if got and got[-1] & 1 else b"\xff"
    elif value is not None:
        wanted = read.octets(world, value)
    else:
        wanted = _earlier(world, part, reference or "")
        is_to_be_copied = reference == "as in the request" and packet.message.FAMILY == "GTPv2" and wanted is not None
        if (got is None and not is_to_be_copied) or wanted is None:
            raise NotTested(f"the node sent no {part} to compare")
    is_equal = got == wanted
    if part == "QoS Profile" and reference and got and wanted:
        is_equal = got[0] == wanted[0] and not values.qos(wanted).differences(values.qos(got))
    expected = f"{part} {reference or (negated or '') + str(value)}"
    if negated and is_equal:
        raise world.blame(packet, expected, f"that {part}", at=at)
    if not negated and not is_equal:
        detail = f"{'absent' if got is None else got.hex()}, not {(wanted or b'').hex()}"
        raise world.blame(packet, expected, f"no {part}" if got is None else f"another {part}", detail, at)


@then(Phrase("the {side}'s {ie} has bit {bit} set", Group.CONTENTS, Trait.CHECKS))
def has_bit(world: World, side: str, ie: str, bit: str) -> None:
    """Checks the IE's first octet. Bit 1 is the lowest."""
    packet = _side(world, side)
    value, at = _part(world, packet.message, ie)
    if not value or not value[0] << 1 >> int(bit) & 1:
        raise world.blame(packet, f"{ie} with bit {bit} set", f"no {ie}" if value is None else "that bit clear", at=at)


def _earlier(world: World, part: str, reference: str) -> bytes | None:
    if reference == "as in the request":
        return _part(world, world.exchange.message, part)[0]
    if reference == "as at creation":
        earlier = world.role.context().created
    else:
        earlier = world.earlier_answers[-1].message if world.earlier_answers else None
    if earlier is None:
        raise StepError(f"there is no earlier message for '{reference}'")
    value = _part(world, earlier, part)[0]
    return bytes([(value[-1] + 1) % 256]) if value and reference == "one more than before" else value


@then(Phrase("the answer is the same as before", Group.CONTENTS, Trait.CHECKS))
def same_answer(world: World) -> None:
    """It has the same header TEID and IEs as the last answer. Recovery may be left out the second time."""
    if not world.earlier_answers:
        raise StepError("there is no earlier answer")
    first = world.earlier_answers[-1]
    if difference := as_gtp(first.message).difference(world.answer.message):
        violation = world.blame(
            world.answer, "the same answer as before", f"another {difference}", world.answer.message.summary()
        )
        violation.frames = [first.frame, *violation.frames]
        raise violation


@step(Phrase("the {side} is addressed to the context", Group.CONTENTS, Trait.CHECKS))
def addressed(world: World, side: str) -> None:
    """It has the tester's control TEID; a request also goes to the control address and names the context."""
    packet, context = _side(world, side), world.role.context()
    frame, message = packet.frame, as_gtp(packet.message)
    if message.teid != context.connection.teid:
        detail = f"0x{message.teid:08X}, not 0x{context.connection.teid:08X}"
        raise world.blame(packet, "the tester's control TEID", "another TEID", detail, message.span("TEID"))
    if side == "request" and frame.destination[0] != context.connection.address:
        raise world.blame(packet, "the tester's control address", "another address", frame.destination[0], NOWHERE)
    if side == "request" and (message.nsapi(), message.tid) != (context.nsapi, world.sessions.gtp.tid_of(context)):
        raise world.blame(packet, "the context's NSAPI", "another context")


@step(Phrase("the answer's PCO has {options}", Group.CONTENTS, Trait.CHECKS))
def pco_has(world: World, options: str) -> None:
    """Compares the PCO with `dns`, `dns6` and `mtu`."""
    value, at = _part(world, world.answer.message, "PCO")
    settings = world.settings
    servers = [pack_address(server) for server in (settings.dns6 if "IPv6" in options else settings.dns)]
    if "IPCP" in options:
        holds = _answers_ipcp(world, value, servers)
    elif "DNS" in options:
        holds = sorted(pco.contents(value, pco.DNS_IPV6 if "IPv6" in options else pco.DNS_IPV4)) == sorted(servers)
    elif "MTU" in options:
        holds = pco.contents(value, pco.LINK_MTU) == [settings.mtu.to_bytes(2)]
    else:
        kinds = [(protocol, content[:1]) for protocol, content in pco.parse(value) if protocol >= pco.IPCP]
        holds = len(set(kinds)) == len(kinds)
    if not holds:
        got = "no PCO" if value is None else "another PCO"
        raise world.blame(world.answer, f"a PCO with {options}", got, _described(value), at)


def _described(value: bytes | None) -> str:
    try:
        return "" if value is None else f"it has {descriptions.options(value)}"
    except (ValueError, LookupError):
        return "it is malformed"


def _answers_ipcp(world: World, answer: bytes | None, servers: list[bytes]) -> bool:
    """Whether each IPCP packet that asked for a DNS server gets it, under its own identifier."""
    offers = dict(zip((pco.PRIMARY_DNS, pco.SECONDARY_DNS), servers, strict=False))
    wanted, found = [], []
    for packet in pco.ipcp_packets(_part(world, world.exchange.message, "PCO")[0]):
        if asked := {option: offers[option] for option in packet.options if option in offers}:
            wanted.append((packet.identifier, asked))
    if not wanted:
        raise NotTested("needs a second server in --dns", Code.NEEDS_SETTING)
    for packet in pco.ipcp_packets(answer):
        given = {option: value for option, value in packet.options.items() if option in offers}
        if given and packet.code in (pco.CONFIGURE_ACK, pco.CONFIGURE_NAK):
            found.append((packet.identifier, given))
    return found == wanted


@then(Phrase("the request names the mobile's cell", Group.CONTENTS, Trait.CHECKS))
def names_cell(world: World) -> None:
    """Its CGI has the area and cell of `radio`."""
    if "cell" not in world.tester.adapter.honoured_facts:
        raise NotTested("the triggers do not set the mobile's cell, so there is nothing to compare")
    location = world.request.message.find(elements.LOCATION)
    if location is None or len(location.value) != 8 or location.value[0] != values.CGI:
        raise NotTested("the request has no CGI that can be compared")
    got, given = location.value[4:], identifiers.lac_and_ci(world.settings.radio)
    if got != given:
        detail = f"LAC and CI {got.hex(' ', 2)}, not {given.hex(' ', 2)}"
        raise world.blame(world.request, "the cell that the BSS has reported", "another cell", detail, location.span)
