"""Steps that send charging records in GTP', and look for them in the node's billing."""

from collections import Counter

from pytest_bdd import step

from gtpspec.core.exceptions import NotTested, StepError, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import FLAGS, TYPE
from gtpspec.protocols.gtpprime import messages, tables, values
from gtpspec.protocols.gtpprime.message import PrimeMessage, as_prime
from gtpspec.protocols.gtpprime.records import node_id, numbers_in, records_of
from gtpspec.protocols.gtpprime.version import CAPABILITY_OF_FORM
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.streams import send_in_one_segment
from gtpspec.steps.vocabulary import Group, Parsed, Phrase, Trait
from gtpspec.tester.port import of_type, response_to
from gtpspec.text import counted


def _drafted(world: World) -> PrimeMessage:
    if not isinstance(world.draft.message, PrimeMessage):
        raise StepError("this step applies only to a message of GTP'")
    return world.draft.message


def _drafted_transfer(world: World) -> PrimeMessage:
    if _drafted(world).type != tables.TRANSFER:
        raise StepError("this step applies only to a Data Record Transfer Request")
    return _drafted(world)


def _needs_form(parsed: Parsed) -> list[str]:
    return [f"needs={CAPABILITY_OF_FORM[parsed['header'] or '']}"]


@step(Phrase("its header is that of {header}", Group.CHARGING, implies=_needs_form))
def header_form(world: World, header: str) -> None:
    """The scenario is left out for a node that lacks this form. The default is the latest that the node answers."""
    messages.in_form(_drafted(world), header)
    world.draft.changes.append(f"in {header}")


@step(Phrase("it holds {number} record[s][ of Release {release}]", Group.CHARGING))
def holds_records(world: World, number: str, release: str | None) -> None:
    """In place of its one record of Release 15. Each is a PGW-CDR that is marked as a test, and charges nothing."""
    _drafted_transfer(world)  # raises for any other message
    if not 0 < (count := read.number(number)) <= values.MOST_RECORDS:
        raise StepError(f"a packet holds 1 to {values.MOST_RECORDS} records")
    records = world.role.record_sender.new_records(count)
    packet = values.RecordPacket(records, release=int(release or values.LAST_SHORT_RELEASE))
    world.draft.replace(IE(tables.RECORD_PACKET, packet.encode()))
    world.draft.changes.append(f"with {counted(count, 'record')}" + (f" of Release {release}" if release else ""))


@step(Phrase("it is (possibly duplicated|[empty:an empty test packet])", Group.CHARGING))
def possibly_duplicated(world: World, empty: str | None) -> None:
    """Both have Packet Transfer Command 2. The tester cancels what the node still holds when the scenario ends."""
    message = _drafted_transfer(world)
    world.draft.replace(message.number_ie(tables.COMMAND, tables.SEND_POSSIBLY_DUPLICATED))
    if empty:
        world.draft.replace(IE(tables.RECORD_PACKET, b""))
    else:
        world.sessions.prerequisites.depend_on("duplicate")
    world.draft.changes.append("as an empty test packet" if empty else "possibly duplicated")


@step(
    Phrase(
        "{number} possibly duplicated packet[s] (has|have) been accepted",
        Group.CHARGING,
        Trait.ACTS,
        sends=Trait.DISRUPTS,
    )
)
def packets_accepted(world: World, number: str) -> None:
    """Each has one record."""
    sender = world.role.record_sender
    for name in ("transfer", "duplicate"):
        world.sessions.prerequisites.depend_on(name)
    for _ in range(read.number(number)):
        world.exchange = sender.send_as_preamble(sender.transfer(tables.SEND_POSSIBLY_DUPLICATED))


@step(Phrase("it ([releases:releases]|cancels) {listed}", Group.CHARGING))
def lists_packets(world: World, releases: str | None, listed: str) -> None:
    """Makes it a release or a cancel, of the scenario's possibly duplicated packets."""
    message, sender = _drafted_transfer(world), world.role.record_sender
    numbers = [sender.next_number()] if "never" in listed else sender.possibly_duplicated_packets()
    if not numbers:
        raise StepError("no possibly duplicated packet has been sent")
    world.sessions.prerequisites.depend_on("release" if releases else "cancel")
    compose = messages.release if releases else messages.cancel
    message.ies = compose(message.seq, numbers[:1] if "first" in listed else numbers).ies
    world.draft.changes.append(f"{'releasing' if releases else 'cancelling'} {listed}")


@step(
    Phrase(
        "{number} Data Record Transfer Requests are sent (at once|[tcp:in one TCP segment])",
        Group.CHARGING,
        Trait.ACTS,
        sends=Trait.DISRUPTS,
    )
)
def send_many(world: World, number: str, tcp: str | None) -> None:
    """Sends them all before reading any answer."""
    plane = world.sessions.gtp.control
    drafts = [world.role.compose(tables.TRANSFER, plane, None) for _ in range(read.number(number))]
    world.batch = send_in_one_segment(world, drafts) if tcp else [world.port.send(draft) for draft in drafts]


@step(Phrase("the node is one that ([takes:takes]|refuses) such a packet", Group.CHARGING, Trait.ACTS))
def is_one_that(world: World, takes: str | None) -> None:
    """Skips the scenario for a node that does otherwise, or does not answer."""
    response = world.port.await_reply(world.exchange, response_to(world.exchange))
    if response is None or response.message.accepted != bool(takes):
        raise NotTested(f"the node does not {'take' if takes else 'refuse'} such a packet")


@step(Phrase("the answer lists the request as responded to", Group.CHARGING, Trait.CHECKS))
def lists_request(world: World) -> None:
    """Its Requests Responded has the sequence number, alone or among others. So do the answers to a batch."""
    for exchange in world.batch or [world.exchange]:
        world.exchange = exchange
        first = world.answer

        def lists_it(packet: Packet, seq: int = exchange.message.seq) -> bool:
            return seq in packet.message.listed_requests

        if not world.port.await_reply(exchange, lists_it):
            listed = first.message.find(tables.REQUESTS_RESPONDED)
            at = listed.span if listed else TYPE
            raise world.blame(first, "the request's number in Requests Responded", "a response without it", at=at)


@step(Phrase("the answer is in the latest version that the node has", Group.CHARGING, Trait.CHECKS))
def in_latest_version(world: World) -> None:
    """That of Version Not Supported is no older than the tester's usual one, and older than the stimulus's."""
    world.sessions.prerequisites.require("version-not-supported")
    world.answer = world.port.expect(world.exchange, of_type(types.VERSION_NOT_SUPPORTED), "Version Not Supported")
    usual = messages.FORMS[world.role.record_sender.usual_form].version
    told = as_prime(world.answer.message).version
    if told not in range(usual, as_prime(world.exchange.message).version):
        raise world.blame(world.answer, f"version {usual}", f"version {told}", at=FLAGS)


@step(
    Phrase(
        "([none:no record is billed]|(each record|[first:only the first record]) is billed once)",
        Group.CHARGING,
        Trait.CHECKS,
        lambda _: ["needs=records"],
        sends=Trait.DISRUPTS,
    )
)
def billed(world: World, none: str | None, first: str | None) -> None:
    """Of those that the scenario has sent. The node's records are listed until a later one has shown up."""
    if "records" not in world.tester.adapter.triggers:
        raise NotTested("needs a listing of the node's records: set commands.records", Code.NEEDS_SETTING)
    if not world.sessions.prerequisites.is_proving("billing"):
        world.sessions.prerequisites.require("billing")
    sent = list(dict.fromkeys([*world.stimuli, *world.batch]))
    if not sent:
        raise StepError("nothing has been sent yet")
    world.port.await_idle(sent[-1])
    records = records_of(sent)
    due = [] if none else records[:1] if first else records
    counts = world.role.billed(due, senders={one.datagram.source[0] for one in sent})
    # A packet that the tester had to retransmit says nothing of this rule: repeats have their own.
    repeats = Counter(number for one in sent for _ in one.sent[1:] for number in numbers_in(one.datagram.data))
    for number in records:
        if number in due and not counts[number]:
            got = "a record that is not billed"
        elif number in due and counts[number] > 1 + repeats[number]:
            got = "a record that is billed more than once"
        elif number not in due and counts[number]:
            got = "a record that is billed, and should not be"
        else:
            continue
        expected = "no record to be billed" if none else f"{first or 'each record'} to be billed once"
        detail = f"the listing has nodeID {node_id(number)} {counted(counts[number], 'time')}"
        frames = [frame for one in sent for frame in one.frames()]
        raise Violation(expected, got, sent[-1].description, frames, detail)
