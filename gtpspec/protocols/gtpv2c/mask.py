"""Takes subscribers' identities out of a message."""

import re

from gtpspec.core.message import IE, walk
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import values
from gtpspec.protocols.gtpv2c.message import IE_HEADER, V2Message
from gtpspec.protocols.shared.identifiers import apn_name

# Only IEs known to say nothing of a subscriber are kept, each up to its greatest size.
_HARMLESS = {
    **dict.fromkeys((ie.RECOVERY, ie.EBI, ie.RAT_TYPE, ie.PDN_TYPE, ie.PTI, ie.APN_RESTRICTION, ie.SELECTION_MODE), 1),
    **{ie.CAUSE: 6, ie.APN: 100, ie.AMBR: 8, ie.INDICATION: 10, ie.BEARER_QOS: 22, ie.FLOW_QOS: 21, ie.ARP: 1},
    **{ie.SERVING_NETWORK: 3, ie.F_TEID: 25, ie.CHARGING_ID: 4, ie.CHARGING_CHARACTERISTICS: 2, ie.TIME_ZONE: 2},
}
_KEPT_OCTETS = {ie.PAA: 1, ie.ULI: 1}  # the type, which rules speak of
_USUAL = {*_HARMLESS, *_KEPT_OCTETS, ie.IMSI, ie.MEI, ie.MSISDN, ie.PCO, ie.TFT, ie.TAD, ie.BEARER_CONTEXT}


def masked(message: V2Message, octets: bytes) -> bytes:
    """Lengths stay, so that offsets in findings hold. What cannot be read as an IE is cut off, as by a snap length."""
    data = bytearray(len(octets))
    end = _copy_harmless(message, octets, data)
    if message.piggybacked:
        end = _copy_harmless(message.piggybacked, octets, data)
    return bytes(data[:end])


def _copy_harmless(message: V2Message, octets: bytes, data: bytearray) -> int:
    """Returns where the last IE ends."""
    end = min(len(octets), message.start + message.header_size)
    data[message.start : end] = octets[message.start : end]
    may_be_shifted = not message.readable
    for element in walk(message.ies):
        if may_be_shifted and element.type not in _USUAL:
            return min(end, element.offset)  # what passes for its header may be an address
        is_suspect = element.type in _HARMLESS and not _is_harmless(element)
        may_be_shifted = may_be_shifted or is_suspect or bool(values.problem(element))
        # A wrong length anywhere can shift an identity into a harmless IE.
        is_kept = message.readable and _is_harmless(element)
        kept = len(element.value) if is_kept else _KEPT_OCTETS.get(element.type, 0)
        stop = element.offset + IE_HEADER + min(kept, len(element.value))
        data[element.offset : stop] = octets[element.offset : stop]
        end = max(end, element.offset + element.size)
    return end


def _is_harmless(element: IE) -> bool:
    """An IE of varying size can swallow the next one whole, which leaves the message readable."""
    value = element.value
    if len(value) > _HARMLESS.get(element.type, 0):
        return False
    if element.type == ie.APN:
        return bool(re.fullmatch(r"[!-~]+", apn_name(value) or ""))
    if element.type == ie.F_TEID and len(value) > 9:
        end = values.FTeid.parse(value)
        return end is not None and end.ie().value == value
    return True
