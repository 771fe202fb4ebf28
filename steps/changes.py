"""Steps that change one thing in the message."""

import re

from pytest_bdd import given, step

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.message import IE, Extension, MessageClass
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.places import Place
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.roles.world import World
from gtpspec.steps import validity
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait, where


def _why_not(world: World, name: str) -> str:
    """An IE that is given by its number is meant to be a strange one."""
    message, template = world.draft.message, world.sessions.template
    is_of_template = message.FAMILY == template.layout.FAMILY and "IE type" not in name
    return template.why_not(read.place(message, name).kind) if is_of_template else ""


def _welcome_place(world: World, name: str) -> Place:
    if reason := _why_not(world, name):
        raise NotTested(reason)
    return read.place(world.draft.message, name)


def _lack(world: World, name: str) -> Exception:
    """A scenario that binds the role's first interface too is written for that, where messages hold other IEs."""
    interfaces, tested = world.settings.role_spec.interfaces, world.settings.tested_interface
    if tested in interfaces[1:] and world.scope.binds_on(interfaces[0]):
        return NotTested(f"on {tested}, the message has no {name}", Code.OTHER_ROLE)
    return StepError(f"the message has no {name}")


def _present(world: World, name: str) -> IE:
    found = read.place(world.draft.message, name).find(world.draft.message)
    if found is None:
        _welcome_place(world, name)
        raise _lack(world, name)
    return found


def _add(world: World, place: Place, value: bytes) -> None:
    message, element = as_gtp(world.draft.message), IE(place.kind, value, instance=place.instance)
    if message.IS_SORTED:
        world.draft.add(element)
    elif place.group and not place.neighbours(message):
        raise _lack(world, message.ie_name(place.group))
    else:
        place.neighbours(message).append(element)


def _inverted_bit(world: World, setting: str) -> int:
    if "the top bit" in setting:
        return 1 << world.sessions.gtp.teid_bits - 1
    number = re.search(r"(?<=bit )\d+", setting)
    return 1 << int(number[0]) if number else 0


@step(
    Phrase(
        "its {field} is {setting}",
        Group.CHANGES,
        where("field", "version", "message type", then=Trait.GARBLES),
        sends=validity.of_header_field,
    )
)
def header_field(world: World, field: str, setting: str) -> None:
    """Sets a header field. A sequence number also sets S, and a fixed one is sent from a port of its own."""
    draft = world.draft
    if field not in draft.message.HEADER:
        raise StepError(f"a {draft.message.FAMILY} header has no {field}")
    if setting == "unknown":
        value = world.role.composer.teid() if field == "TEID" else world.tester.ids.seq()
    elif setting.startswith("the last one sent"):
        world.port.lower.require_exclusive()  # other requests in between may push it out of a small store
        value = read.header_number(world.exchange.message, field) ^ _inverted_bit(world, setting)
    elif setting.startswith("the context's"):
        context = world.role.context()
        value = context.connection.node_teid if "control" in setting else context.node_teid
        value ^= _inverted_bit(world, setting)
        if "inverted" in setting and any(
            value in (c.node_teid, c.connection.node_teid) for c in world.active_contexts()
        ):
            raise NotTested("that TEID is in use as well")
    else:
        value = read.number(setting)
    if value >> draft.message.HEADER[field].bits:
        raise StepError(f"{setting} does not fit the {field}")
    if field == "sequence number":
        as_gtp(draft.message).s = True
        # A node remembers its answers by port and number, and would repeat one from another scenario.
        # A repeated Echo Response does no harm, whereas a node that knows us by our port would ignore a new one.
        is_exempt = draft.message.is_path_check and world.settings.role_spec.knows_peers_by_port
        draft.port = "new" if setting[0].isdigit() and not is_exempt else draft.port
    if field == "message type":
        draft.on_reply = None
    else:
        draft.changes.append(f"with {field} {setting}")
    draft.message.set_header(field, value)


@given(Phrase("its flags are E={e} S={s} PN={pn}", Group.CHANGES, sends=Trait.EDITS))
def flags(world: World, e: str, s: str, pn: str) -> None:
    """Sets the three flags, and leaves the fields behind them as they are."""
    message = as_gtp(world.draft.message)
    if e == "0" and message.extensions:
        raise NotTested("on N3 and N9 every G-PDU has an extension header")
    message.e, message.s, message.pn = e == "1", s == "1", pn == "1"
    world.draft.changes.append(f"with E={e} S={s} PN={pn}")


@step(Phrase("its Length is off by {error}", Group.CHANGES, sends=Trait.INVALID))
def wrong_length(world: World, error: str) -> None:
    """Adds this to the header's Length."""
    world.draft.length_error = int(error)
    world.draft.changes.append(f"with Length off by {error}")


@given(Phrase("it is cut to {number} octets", Group.CHANGES, Trait.GARBLES, sends=Trait.INVALID))
def cut(world: World, number: str) -> None:
    """Sends only the start of the datagram."""
    world.draft.cut = read.number(number)
    world.draft.changes.append(f"cut to {number} octets")


@step(Phrase("it carries extension header[s] {chain}", Group.CHANGES, sends=validity.of_extension_headers))
def extension_headers(world: World, chain: str) -> None:
    """Appends to the chain. On N3 the PDU Session Container stays first unless the chain names it."""
    message, added = world.draft.message, read.headers(chain)
    message.extensions = [h for h in message.extensions if h.type not in {new.type for new in added}] + added
    world.draft.changes.append(f"with extension header {chain}")


@given(Phrase('its PDU Session Container is "{value}"', Group.CHANGES, sends=Trait.EDITS))
def session_container(world: World, value: str) -> None:
    """Replaces the container's content; an empty value removes the container."""
    content = read.octets(world, value)
    world.draft.message.extensions = [Extension(extensions.PDU_SESSION_CONTAINER, content)] if content else []
    world.draft.changes.append(f"with container {content.hex() or 'left out'}")


@given(Phrase("it lacks {ies}", Group.CHANGES, sends=Trait.EDITS))
def lacks(world: World, ies: str) -> None:
    """Removes IEs."""
    names, message = ies.split(", "), world.draft.message
    for name in [name for name in names if not _why_not(world, name)] or names:
        gone, neighbours = _present(world, name), read.place(message, name).neighbours(message)
        neighbours[:] = [element for element in neighbours if element is not gone]
    world.draft.changes.append(f"without {ies}")


@given(Phrase('it also carries {ie} with value "{value}"', Group.CHANGES, sends=validity.of_value))
def extra_ie(world: World, ie: str, value: str) -> None:
    """Adds an IE after any copies of it: in its sorted place, or in version 2 at the end."""
    place, octets, message = _welcome_place(world, ie), read.octets(world, value), as_gtp(world.draft.message)
    read.admit_imsi(world, message, place.kind, octets)
    if place.group or not world.role.carry_options(world.draft, IE(place.kind, octets)):
        _add(world, place, octets)
    world.draft.changes.append(f"with {ie if place.key != place.kind else message.ie_name(place.kind)}")


@step(Phrase('its {ie} has value "{value}"', Group.CHANGES, sends=validity.of_value))
def ie_value(world: World, ie: str, value: str) -> None:
    """Sets an IE's value, adding the IE if it is not there. A rejecting Cause also removes the other IEs."""
    place, octets, message = _welcome_place(world, ie), read.octets(world, value), as_gtp(world.draft.message)
    read.admit_imsi(world, message, place.kind, octets)
    if place.group or not world.role.carry_options(world.draft, IE(place.kind, octets)):
        if present := place.find(message):
            present.value, present.children = octets, None
        else:
            _add(world, place, octets)
    if message.ie_name(place.kind) == "IMSI":
        world.role.refit(world.draft)
    if (
        message.ie_name(place.kind) == "Cause"
        and message.message_class is MessageClass.RESPONSE
        and not message.accepted
    ):
        message.ies = message.ies[:1]
    shown = f"{octets[:16].hex()}..." if len(octets) > 16 else octets.hex()
    world.draft.changes.append(f"with {ie} {shown or 'empty'}")


@step(Phrase("its {ie} and {other} change places", Group.CHANGES, sends=Trait.INVALID))
def swap(world: World, ie: str, other: str) -> None:
    """Puts two IEs out of order."""
    one, two = _present(world, ie), _present(world, other)
    world.draft.message.ies = [two if e is one else one if e is two else e for e in world.draft.message.ies]
    world.draft.changes.append(f"with {ie} and {other} swapped")


@given(Phrase("its {ie} claims a length of {number}", Group.CHANGES, sends=Trait.INVALID))
def false_length(world: World, ie: str, number: str) -> None:
    """Writes this in the IE's length field, whatever its value."""
    _present(world, ie)
    world.draft.claimed_lengths[read.place(world.draft.message, ie).key] = read.number(number) % 0x10000
    world.draft.changes.append(f"with {ie} claiming {number} octets")


@given(Phrase("its TID has {tid}", Group.CHANGES, sends=where("tid", "a short IMSI", then=Trait.DISRUPTS)))
def odd_tid(world: World, tid: str) -> None:
    """Changes the IMSI or NSAPI in a GTPv0 header."""
    imsi, nsapi = (world.tester.ids.short_imsi(), 5) if "IMSI" in tid else (world.tester.ids.imsi(), 15)
    as_gtp(world.draft.message).tid = world.sessions.gtp.tid(imsi, nsapi)
    world.draft.changes.append(f"with {tid}")


@given(Phrase("it asks for PDP type {pdp_type}", Group.CHANGES))
def pdp_type_asked(world: World, pdp_type: str) -> None:
    """Sets End User Address, the APN for that type and, for IPv4v6, the Dual Address Bearer Flag."""
    world.role.ask_for(world.draft, pdp_type)
    world.draft.changes.append(f"for {pdp_type}")


@step(Phrase("it comes from {source}", Group.CHANGES, sends=where("source", "the barred address", then=Trait.INVALID)))
def comes_from(world: World, source: str) -> None:
    """Chooses the source port or address. The default is one high port of `local` for each plane."""
    draft = world.draft
    if source == "the second address":
        draft.local = read.setting(world, "second-local")
    elif source == "the barred address":
        draft.local = read.setting(world, "barred-local")
    elif source == "the IPv6 address":
        draft.local, draft.remote = read.setting(world, "local6"), read.setting(world, "host6")
    else:
        draft.port = "new" if "new" in source else "well-known"
    draft.changes.append(f"from {source}")


@step(Phrase("it names the {address} address for {use}", Group.CHANGES))
def names_address(world: World, address: str, use: str) -> None:
    """Puts another address of the tester in the GSN Address IEs or F-TEIDs."""
    named = read.setting(world, "second-local" if address == "second" else "local6")
    for for_user_traffic in {"signalling": (False,), "user traffic": (True,), "both": (False, True)}[use]:
        world.sessions.gtp.name_address(world.draft.message, named, for_user_traffic)
    world.draft.changes.append(f"naming the {address} address for {use}")


@given(Phrase("it goes {way}", Group.CHANGES))
def direction(world: World, way: str) -> None:
    """Sends a G-PDU through a relay or SGW from the mobile's side (`up`) or the gateway's (`down`)."""
    if way == "down":
        world.draft = world.role.turned_round(world.draft)
    world.draft.changes.append(f"going {way}")
