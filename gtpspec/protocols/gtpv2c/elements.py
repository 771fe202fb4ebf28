"""Information element types (TS 29.274 8.1). A size is the least number of octets; more may follow."""

from collections.abc import Iterable

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.elements import Element
from gtpspec.protocols.gtpv2c.tables import CODINGS
from gtpspec.protocols.shared.tables import Coding

IMSI = 1
CAUSE = 2
RECOVERY = 3
APN = 71
AMBR = 72
EBI = 73
IP_ADDRESS = 74
MEI = 75
MSISDN = 76
INDICATION = 77
PCO = 78
PAA = 79
BEARER_QOS = 80
FLOW_QOS = 81
RAT_TYPE = 82
SERVING_NETWORK = 83
TFT = 84
TAD = 85
ULI = 86
F_TEID = 87
DELAY_VALUE = 92
BEARER_CONTEXT = 93
CHARGING_ID = 94
CHARGING_CHARACTERISTICS = 95
PDN_TYPE = 99
PTI = 100
TIME_ZONE = 114
APN_RESTRICTION = 127
SELECTION_MODE = 128
FQDN = 136
LDN = 151
THROTTLING = 154
NODE_FEATURES = 152
ARP = 155
EPC_TIMER = 156
APCO = 163
ULI_TIMESTAMP = 170
RAN_NAS_CAUSE = 172
OVERLOAD_CONTROL = 180
LOAD_CONTROL = 181
EXTENDED_PCO = 197
TYPE_EXTENSION = 254
PRIVATE_EXTENSION = 255

GROUPED = frozenset(number for number, coding in CODINGS.items() if not coding.sample)
_BEGIN_ALIKE = (CAUSE, PAA, PRIVATE_EXTENSION)  # their length varies, but not that of their first field


def _indication(name: str) -> tuple[int, int]:
    return next((flag.octet, flag.mask) for flag in CODINGS[INDICATION].flags if flag.name == name)


# Bits of Indication (8.12): the octet, from 0, and the mask.
DUAL_ADDRESS_BEARER = _indication("DAF")
HANDOVER = _indication("HI")
OPERATION = _indication("OI")
SCOPE = _indication("SI")
PGW_CHANGE = _indication("PGWCHI")
PIGGYBACKING = _indication("PS")
S11_USER_PLANE = _indication("S11TF")
LTE_M_TO_PGW = _indication("LTEMPI")


def _size(coding: Coding) -> int | None:
    """None where all of the value varies, since one that is too short is then judged by what it says."""
    is_fixed = coding.least == coding.most and coding.type != MEI  # 8.10 counts its digits
    return (coding.least or None) if is_fixed or coding.is_extendable or coding.type in _BEGIN_ALIKE else None


ELEMENTS = {number: Element(coding.name, _size(coding), coding.since) for number, coding in CODINGS.items()}


def pick(ies: Iterable[IE] | None, kind: int, instance: int = 0) -> IE | None:
    """Of repeated IEs the first counts (7.7.10)."""
    for element in ies or ():
        if element.type == kind and element.instance == instance:
            return element
    return None


def value_in(ies: Iterable[IE] | None, kind: int, instance: int = 0) -> bytes:
    element = pick(ies, kind, instance)
    return element.value if element else b""


def ebi_in(ies: Iterable[IE] | None, instance: int = 0) -> int | None:
    value = value_in(ies, EBI, instance)
    return value[0] & 0x0F if value else None


def octet_ie(kind: int, number: int, instance: int = 0) -> IE:
    return IE(kind, bytes([number]), instance=instance)


def cause_ie(cause: int, flags: int = 0, offending: tuple[int, int] | None = None) -> IE:
    """`offending` is a type and an instance."""
    named = bytes([offending[0], 0, 0, offending[1]]) if offending else b""
    return IE(CAUSE, bytes([cause, flags]) + named)


def indication_ie(*flags: tuple[int, int]) -> IE:
    value = bytearray(max([3, *(octet + 1 for octet, _ in flags)]))
    for octet, mask in flags:
        value[octet] |= mask
    return IE(INDICATION, bytes(value))


def bearer_ie(ebi: int, *ies: IE) -> IE:
    return IE(BEARER_CONTEXT, b"", children=[octet_ie(EBI, ebi), *ies])
