"""Takes subscribers' identities out of a message."""

from gtpspec.core.message import walk
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import IE_HEADER, V2Message

# Only IEs known to say nothing of a subscriber are kept, each up to its greatest size.
_HARMLESS = {
    **dict.fromkeys((ie.RECOVERY, ie.EBI, ie.RAT_TYPE, ie.PDN_TYPE, ie.PTI, ie.APN_RESTRICTION, ie.SELECTION_MODE), 1),
    **{ie.CAUSE: 6, ie.APN: 100, ie.AMBR: 8, ie.INDICATION: 10, ie.BEARER_QOS: 22, ie.FLOW_QOS: 21, ie.ARP: 1},
    **{ie.SERVING_NETWORK: 3, ie.F_TEID: 25, ie.CHARGING_ID: 4, ie.CHARGING_CHARACTERISTICS: 2, ie.TIME_ZONE: 2},
}
_KEPT_OCTETS = {ie.PAA: 1, ie.ULI: 1}  # the type, which rules speak of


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
    for element in walk(message.ies):
        kept = _KEPT_OCTETS.get(element.type, 0)
        # A wrong length anywhere can shift an identity into a harmless IE.
        if message.readable and len(element.value) <= _HARMLESS.get(element.type, 0):
            kept = len(element.value)
        stop = element.offset + IE_HEADER + min(kept, len(element.value))
        data[element.offset : stop] = octets[element.offset : stop]
        end = max(end, element.offset + element.size)
    return end
