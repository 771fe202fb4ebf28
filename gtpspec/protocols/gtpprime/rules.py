"""The sender rules of GTP', each under its requirement."""

from gtpspec.core.message import IE
from gtpspec.core.rules import Breach, Reads, Rules, at_ie
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import FLAGS
from gtpspec.protocols.gtp.rules.elements import SIGNALLING, framing, lacks, mandatory, recovery, valid
from gtpspec.protocols.gtp.rules.header import defined_type, length
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtp.rules.transport import sequence_number, swapped_ports
from gtpspec.protocols.gtpprime import ber, causes, tables, values
from gtpspec.protocols.gtpprime.message import LATEST_VERSION, SPARE_BITS, as_prime
from gtpspec.protocols.gtpprime.transfers import Transfers
from gtpspec.protocols.gtpv1.message import V1Message

RULES = Rules()
ECHO_REQUIREMENT = "32.295/6.2.1-11"
RESPONSES = {kind.response for kind in tables.TYPES.values() if kind.response}
FAILOVER_SECONDS = 0.5  # records that go to a second gateway sooner are meant for both
_TRANSFERS = (tables.TRANSFER,)
_TV_OF_PRIME = range(117, 127)  # TS 29.060 7.7 sets them aside


# The header and the ports.


@RULES.serves("32.295/6.1.1-1", reads=Reads.HEADER)
def protocol_type(seen: Seen) -> Breach | bool:
    return not seen.message.pt or Breach("PT 0", "PT 1", FLAGS)


@RULES.serves("32.295/6.1.1-2", reads=Reads.HEADER)
def spare_bits(seen: Seen) -> Breach | bool:
    return seen.message.spare == SPARE_BITS or Breach("spare bits 111", f"spare bits {seen.message.spare:03b}", FLAGS)


@RULES.serves("32.295/6.1.1-3", reads=Reads.HEADER)
def defined_version(seen: Seen) -> Breach | bool:
    version = seen.message.version
    return version <= LATEST_VERSION or Breach("version 0, 1 or 2", f"version {version}", FLAGS)


@RULES.serves("32.295/6.1.1-4", reads=Reads.HEADER)
def header_length_flag(seen: Seen) -> Breach | bool:
    message = as_prime(seen.message)
    return message.version > 0 and (not message.short_flag or Breach("bit 1 clear", "bit 1 set", FLAGS))


@RULES.serves("32.295/6.1.1-6", RESPONSES, Reads.HEADER)
def number_of_its_request(seen: Seen) -> Breach | bool:
    listed = seen.message.listed_requests
    if len(listed) > 1:  # no source says which of them its header has
        return seen.message.seq in listed
    if listed == [seen.message.seq] and not seen.exact and not (seen.request and seen.request.log):
        return False  # it agrees with itself, so its request is missing from the capture or too long to be kept
    return sequence_number(seen)


@RULES.serves("32.295/5.1-1", RESPONSES, Reads.HEADER)
def ports_of_its_request(seen: Seen) -> Breach | bool:
    """A request that goes back along a connection may have twins on others, with the same number."""
    if seen.request:
        listening, request = {seen.port, *seen.memory.moved_ports}, seen.request.frame
        if request.source[1] in listening and request.destination[1] not in listening:
            return False
    return swapped_ports(seen)


# IEs.


@RULES.serves("32.295/6.2.1-2", SIGNALLING)
def ies_can_be_told_apart(seen: Seen) -> Breach | bool:
    if unknown := seen.message.defect("unknown-tv"):
        kind = seen.frame.data[unknown.offset]
        if kind in _TV_OF_PRIME or kind in V1Message.ELEMENTS:  # TS 32.295 may have it, for all we know
            return False
    return framing(seen)


@RULES.serves("32.295/6.2.1-3", (tables.TRANSFER, tables.TRANSFER_RESPONSE))
def first_ie(seen: Seen) -> Breach | bool:
    message = seen.message
    first = message.find(tables.COMMAND if message.type == tables.TRANSFER else elements.CAUSE)
    if first is None or len(message.ies) < 2:
        return False
    name = message.ie_name(first.type)
    return first is message.ies[0] or at_ie(first, f"{name} first", f"{name} after another IE")


@RULES.serves("32.295/6.2.1-5", {*tables.TYPES} - {types.ECHO_RESPONSE, tables.TRANSFER})
def mandatory_ies(seen: Seen) -> Breach | bool:
    is_rejection = seen.message.cause is not None and seen.message.is_response and not seen.message.accepted
    return is_rejection or mandatory(seen)  # in GTP, a rejection needs no more than its Cause


@RULES.serves("32.295/6.2.1-7", SIGNALLING)
def whole_numbers(seen: Seen) -> Breach | bool:
    lists = [element for element in seen.message.ies if element.type in values.NUMBER_LISTS]
    for element in lists:
        if len(element.value) % 2:
            return at_ie(element, "2 octets for each number", seen.message.problem(element) or "")
    return bool(lists)


@RULES.serves("32.295/6.2.1-8", (tables.REDIRECTION_RESPONSE, tables.TRANSFER_RESPONSE))
def cause_of_a_response(seen: Seen) -> Breach | bool:
    cause = seen.message.find(elements.CAUSE)
    return cause is not None and (
        cause.value[0] >= causes.ACCEPTED or at_ie(cause, "a cause from 128 up", causes.describe(cause.value[0]))
    )


@RULES.serves("32.295/6.2.4.3-1", (tables.REDIRECTION,))
def cause_of_a_redirection(seen: Seen) -> Breach | bool:
    cause = seen.message.find(elements.CAUSE)
    return cause is not None and (
        cause.value[0] in causes.OF_REDIRECTION
        or at_ie(cause, "a cause from 59 to 63", causes.describe(cause.value[0]))
    )


@RULES.serves("32.295/6.2.4.6-11", (tables.TRANSFER_RESPONSE,), audit_only=True)
def lists_its_request(seen: Seen) -> Breach | bool:
    listed = seen.message.find(tables.REQUESTS_RESPONDED)
    if listed is None or seen.asked is None or not seen.exact or not seen.message.accepted:
        return False
    return seen.message.confirms(seen.asked) or at_ie(
        listed, "the request's number in Requests Responded", "a list without it", f"{seen.asked.seq} is missing"
    )


# What only the sender of records sends.


@RULES.serves("32.295/6.2.4.5-1", _TRANSFERS, audit_only=True)
def has_a_command(seen: Seen) -> Breach | bool:
    return lacks(seen, (tables.COMMAND,))


@RULES.serves("32.295/6.2.4.5-2", _TRANSFERS, audit_only=True)
def has_the_ie_of_its_command(seen: Seen) -> Breach | bool:
    command = as_prime(seen.message).command
    if command not in tables.IE_OF_COMMAND:
        return False
    if command == tables.SEND_POSSIBLY_DUPLICATED and len(seen.message.ies) == 1:
        return False  # it may be a test packet, whose octets no source gives
    return lacks(seen, (tables.IE_OF_COMMAND[command],))


def _record_packet(seen: Seen) -> tuple[IE, values.RecordPacket] | None:
    """The IE and its value, if it is valid and has records."""
    element = seen.message.find(tables.RECORD_PACKET)
    if element is None or not element.value or seen.message.problem(element):
        return None
    packet = values.RecordPacket.parse(element.value)
    return (element, packet) if packet.records else None


@RULES.serves("32.295/6.2.4.5.3-2", _TRANSFERS, audit_only=True)
def format_of_records(seen: Seen) -> Breach | bool:
    if (found := _record_packet(seen)) is None:
        return False
    element, packet = found
    if packet.format not in values.FORMATS:
        return at_ie(element, "a format from 1 to 4", f"format {packet.format}")
    return packet.application == values.CHARGING or at_ie(element, "application 1", f"application {packet.application}")


@RULES.serves("32.295/6.2.4.5.3-3", _TRANSFERS, audit_only=True)
def records_in_ber(seen: Seen) -> Breach | bool:
    if (found := _record_packet(seen)) is None:
        return False
    element, packet = found
    if packet.format != values.BER:
        return False
    for place, record in enumerate(packet.records, 1):
        if not ber.is_one_value(record):
            return at_ie(element, "one BER value in each record", "a record that is not", f"record {place}")
    return True


@RULES.serves("32.295/5.2-1", _TRANSFERS, audit_only=True)
def marks_possible_duplicates(seen: Seen) -> Breach | bool:
    frame, message = seen.frame, as_prime(seen.message)
    earlier = seen.memory.of(Transfers).unanswered_copy(frame, message)
    if earlier is None or earlier.destination[0] == frame.destination[0]:
        return False
    if message.command == tables.SEND_POSSIBLY_DUPLICATED:
        return True
    command = message.find(tables.COMMAND)
    if command is None or not frame.time - earlier.time > FAILOVER_SECONDS:
        return False
    detail = f"{earlier.destination[0]} has not answered for the same records"
    return Breach("command 2", f"command {message.command}", command.span, detail, presumed=True, related=(earlier,))


RULES.add("32.295/6.2.4.5.2-1", valid({tables.COMMAND}), _TRANSFERS, audit_only=True)
RULES.add("32.295/6.2.4.5.3-1", valid({tables.RECORD_PACKET}), _TRANSFERS, audit_only=True)

# Checks that other protocols share.
RULES.add("32.295/6.1.1-5", length, reads=Reads.LENGTH)
RULES.add("32.295/6.2.1-1", defined_type, reads=Reads.HEADER)
RULES.add("32.295/6.2.1-4", recovery, (types.ECHO_RESPONSE,))
RULES.add("32.295/6.2.1-6", valid(values.ADDRESSES), SIGNALLING)
RULES.add(ECHO_REQUIREMENT, None, audit_only=True)
