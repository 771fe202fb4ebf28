"""Rules on what stands inside the IEs, beyond the lengths that a receiver goes by."""

from collections.abc import Callable
from ipaddress import ip_address

from gtpspec.core.rules import Breach, Check, Rules, at_ie
from gtpspec.protocols.gtp import elements, values
from gtpspec.protocols.gtp.rules.elements import SIGNALLING
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtp.rules.procedures import CREATED, CREATED_OR_UPDATED
from gtpspec.protocols.shared import identifiers, pco, tft
from gtpspec.protocols.shared.qos import Qos

RULES = Rules()
Fault = Callable[[bytes], str | None]


def faultless(faults: dict[int, Fault]) -> Check:
    """Leaves out a value that is invalid as a whole, which other rules charge, and one that is only handed back."""

    def check(seen: Seen) -> Breach | bool:
        applies, message = False, seen.message
        for element in message.ies:
            if element.type not in faults or not element.value or message.problem(element):
                continue
            fault = faults[element.type](element.value)
            if fault and not (seen.asked and element in seen.asked.ies):
                name = message.ie_name(element.type)
                return at_ie(element, f"{name} as it is defined", f"{name} with {fault}", element.value[:24].hex())
            applies = applies or not fault
        return applies

    return check


def _at_most(highest: int) -> Fault:
    return lambda value: None if value[0] <= highest else "a value that is not assigned"


def _location(value: bytes) -> str | None:
    return identifiers.plmn_fault(value[1:4]) if len(value) == 8 else "other than 8 octets"


def _time_zone(value: bytes) -> str | None:
    return None if value[0] >> 4 <= 9 and value[1] < 3 else "a reserved value or spare bits set"


def _imei(value: bytes) -> str | None:
    digits = identifiers.tbcd_digits(value)
    return None if digits.isdigit() and len(digits) >= 15 else "other than 15 or 16 digits"


def _evolved_arp(value: bytes) -> str | None:
    return None if value[0] & 0x3C else "priority level 0"


def _unicast(value: bytes) -> str | None:
    address = ip_address(value)
    is_usable = not (address.is_unspecified or address.is_multicast or value == b"\xff" * 4)
    return None if is_usable else "an address that no packet can be sent to"


def _mobile_address(value: bytes) -> str | None:
    granted = values.EndUserAddress.parse(value) or values.EndUserAddress(0, 0)
    if granted.organisation != values.IETF:
        return None
    for address in (ip_address(octets) for octets in (granted.ipv4, granted.ipv6) if any(octets)):
        if address.is_multicast or address.is_loopback or address.packed == b"\xff" * 4:
            return "an address that no mobile can have"
    return "an interface identifier of zeros" if granted.ipv6 and not any(granted.ipv6[8:]) else None


_WELL_CODED: dict[int, Fault] = {
    elements.RAI: lambda value: identifiers.plmn_fault(value[:3]),
    elements.TFT: tft.fault,
    elements.APN_RESTRICTION: _at_most(4),
    elements.LOCATION: _location,
    elements.TIME_ZONE: _time_zone,
    elements.IMEI: _imei,
    elements.REPORTING_ACTION: _at_most(2),
    elements.DIRECT_TUNNEL: lambda value: "spare bits set" if value[0] > 7 else None,
    elements.BEARER_CONTROL_MODE: _at_most(1),
    elements.EVOLVED_ARP: _evolved_arp,
}
RULES.add("29.060/7.7.0-7", faultless(_WELL_CODED), SIGNALLING)
RULES.add("29.060/7.7.27-3", faultless({elements.END_USER_ADDRESS: _mobile_address}), CREATED)
RULES.add("29.060/7.7.32-2", faultless({elements.GSN_ADDRESS: _unicast}), SIGNALLING)
RULES.add("24.008/10.5.6.3-7", faultless({elements.PCO: pco.fault}), CREATED_OR_UPDATED)


def _negotiated(seen: Seen) -> tuple[Qos, Qos] | None:
    """The QoS asked for and the one granted."""
    asked = seen.asked.value(elements.QOS) if seen.asked and seen.exact and seen.message.accepted else None
    granted = seen.message.value(elements.QOS)
    return (values.qos(asked), values.qos(granted)) if asked and granted and min(len(asked), len(granted)) > 3 else None


def _about_qos(seen: Seen, expected: str, got: str | None) -> Breach | bool:
    element = seen.message.find(elements.QOS)
    return not got or element is None or at_ie(element, expected, got, element.value.hex())


@RULES.serves("29.060/7.3.2-15", CREATED_OR_UPDATED)
def qos_not_raised(seen: Seen) -> Breach | bool:
    both = _negotiated(seen)
    if both is None or (seen.asked and seen.asked.flag(elements.COMMON_FLAGS, elements.UPGRADE_QOS)):
        return False
    asked, granted = both
    raised = granted is not asked and next(granted.above(asked), None)
    return _about_qos(seen, "the QoS asked for, or a lower one", f"a higher {raised}" if raised else None)


@RULES.serves("24.008/10.5.6.5-1", CREATED_OR_UPDATED)
def qos_is_defined(seen: Seen) -> Breach | bool:
    if (both := _negotiated(seen)) is None:
        return False
    asked, granted = both
    reserved = next((name for name in granted.undefined if name not in asked.undefined), None)
    return _about_qos(seen, "a defined value for each attribute", reserved and f"a reserved {reserved}")


@RULES.serves("24.008/10.5.6.5-2", CREATED_OR_UPDATED)
def qos_is_well_coded(seen: Seen) -> Breach | bool:
    both = _negotiated(seen)
    if both is None or both[0].coding_fault:
        return False
    return _about_qos(seen, "whole groups of octets, with spare bits of 0", both[1].coding_fault)


@RULES.serves("29.061/11.2.1.2.1-2", CREATED)
def ipcp_answers(seen: Seen) -> Breach | bool:
    element = seen.message.find(elements.PCO)
    if element is None or seen.asked is None or not seen.exact:
        return False
    outcome = pco.ipcp_answer_fault(seen.asked.value(elements.PCO), element.value)
    return (
        at_ie(element, "at most one Reject, Nak and Ack for each request", outcome)
        if isinstance(outcome, str)
        else outcome
    )
