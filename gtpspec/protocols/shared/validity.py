"""Whether a message is as its table has it, and whether a user's packet is whole and of its session."""

from collections.abc import Iterable, Sequence

from gtpspec.core.message import IE, Message, MessageClass
from gtpspec.core.own_sessions import Session
from gtpspec.protocols.shared import ip, pco, tft
from gtpspec.protocols.shared.tables import Coding, Entry, MessageTable, Presence, ValueClass

_INSIDE = {
    "PCO": pco.framing_fault,
    "APCO": pco.framing_fault,
    "TFT": tft.fault,
    "Bearer TFT": tft.fault,
    "TAD": tft.fault,
}


def against_tables(message: Message, tables: Sequence[MessageTable], role: str, has_instances: bool) -> str:
    """Empty if it fits a table of its type. A role that no table names, such as a relay, may be sent any."""
    for_role = [table for table in tables if any(route.receiver == role for route in table.routes)] or tables
    is_rejection = message.message_class is MessageClass.RESPONSE and bool(message.cause) and not message.accepted
    faults = [
        _against_entries(message.ies, table.entries, has_instances, is_rejection)
        for table in for_role
        if table.type == message.type
    ]
    return min(faults, key=bool, default="the tables do not give it to this kind of node")


def _against_entries(ies: list[IE], entries: Sequence[Entry], has_instances: bool, is_rejection: bool = False) -> str:
    used: list[Entry] = []
    for element in ies:
        rows = [one for one in entries if one.coding.type == element.type]
        rows = [one for one in rows if one.instance == element.instance or not has_instances]
        entry = next((one for one in rows if one.is_list or one not in used), None)
        if entry is None:
            return f"{rows[0].name} is repeated" if rows else f"its table has no IE of type {element.type}"
        used.append(entry)
        if entry.members and (fault := _against_entries(element.children or [], entry.members, has_instances)):
            return fault
        if not entry.members and (fault := _against_coding(element.value, entry.coding)):
            return fault
    lacking = [one for one in entries if one.presence is Presence.MANDATORY and one not in used]
    return f"no {lacking[0].name}" if lacking and not is_rejection else ""


def _against_coding(value: bytes, coding: Coding) -> str:
    if len(value) < coding.least or (coding.most is not None and len(value) > coding.most):
        return f"{coding.name} has {len(value)} octets"
    if coding.name in _INSIDE and (fault := _INSIDE[coding.name](value)):
        return f"{coding.name} has {fault}"
    if coding.name == "EBI" and not any(value):  # reserved, yet it stands for a bearer that has no number so far
        return ""
    undefined = (one for one in coding.values if one.octets == value and one.kind is not ValueClass.DEFINED)
    return next((f"the value of {coding.name} is {one.kind.value}" for one in undefined), "")


def of_user_packet(data: bytes) -> str:
    packet = ip.parse(data)
    is_ipv6 = packet is not None and len(packet.source) == 16
    if packet is None or len(data) != (40 + int.from_bytes(data[4:6]) if is_ipv6 else ip.claimed_size(data)):
        return "it holds no whole IP packet"
    is_summed = packet.protocol in (ip.ICMP, ip.ICMPV6, ip.TCP) or (
        packet.protocol == ip.UDP and any(packet.payload[6:8])
    )
    if is_summed and ip.fragment_field(data) == (0, False) and not packet.has_right_checksum:
        return "its user packet has a wrong checksum"
    return ""


def is_of_a_mobile(data: bytes, sessions: Iterable[Session]) -> bool:
    """Whether a user's packet is from or to the mobile. The reply to a false source would reach somebody else."""
    packet = ip.parse(data)
    if packet is None:
        return False
    is_on_link = packet.source.startswith(ip.LINK_LOCAL) or not any(packet.source)
    return any(
        is_on_link or not one.addresses or one.has_address(packet.source) or one.has_address(packet.destination)
        for one in sessions
    )
