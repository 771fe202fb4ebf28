"""Information element types (TS 29.274 8.1). A size is the least number of octets; more may follow."""

from collections.abc import Iterable

from gtpspec.core.message import IE
from gtpspec.protocols.gtp.elements import Element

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
LDN = 151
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

GROUPED = frozenset({BEARER_CONTEXT, 109, OVERLOAD_CONTROL, LOAD_CONTROL, 191, 195, 208, 209, 214})

# Bits of Indication (8.12): the octet, from 0, and the mask.
DUAL_ADDRESS_BEARER = (0, 0x80)
HANDOVER = (0, 0x20)
OPERATION = (0, 0x08)
PIGGYBACKING = (1, 0x08)
S11_USER_PLANE = (5, 0x08)
LTE_M_TO_PGW = (6, 0x04)

ELEMENTS = {
    IMSI: Element("IMSI"),
    CAUSE: Element("Cause", 2),
    RECOVERY: Element("Recovery", 1),
    APN: Element("APN"),
    AMBR: Element("AMBR", 8),
    EBI: Element("EBI", 1),
    74: Element("IP Address"),
    MEI: Element("MEI"),
    MSISDN: Element("MSISDN"),
    INDICATION: Element("Indication", 2),
    PCO: Element("PCO"),
    PAA: Element("PAA", 1),
    BEARER_QOS: Element("Bearer QoS", 22),
    FLOW_QOS: Element("Flow QoS", 21),
    RAT_TYPE: Element("RAT Type", 1),
    SERVING_NETWORK: Element("Serving Network", 3),
    TFT: Element("Bearer TFT"),
    TAD: Element("TAD"),
    ULI: Element("ULI", 1),
    F_TEID: Element("F-TEID", 9),
    DELAY_VALUE: Element("Delay Value", 1),
    BEARER_CONTEXT: Element("Bearer Context"),
    CHARGING_ID: Element("Charging ID", 4),
    CHARGING_CHARACTERISTICS: Element("Charging Characteristics", 2),
    97: Element("Bearer Flags", 1),
    PDN_TYPE: Element("PDN Type", 1),
    PTI: Element("PTI", 1),
    109: Element("PDN Connection"),
    TIME_ZONE: Element("UE Time Zone", 2),
    APN_RESTRICTION: Element("APN Restriction", 1),
    SELECTION_MODE: Element("Selection Mode", 1),
    131: Element("Change Reporting Action"),
    132: Element("FQ-CSID"),
    135: Element("Node Type", 1),
    136: Element("FQDN"),
    LDN: Element("LDN"),
    152: Element("Node Features", 1),
    ARP: Element("ARP", 1),
    EPC_TIMER: Element("EPC Timer", 1),
    ULI_TIMESTAMP: Element("ULI Timestamp", 4, since=11),
    RAN_NAS_CAUSE: Element("RAN/NAS Cause"),
    OVERLOAD_CONTROL: Element("Overload Control Information"),
    LOAD_CONTROL: Element("Load Control Information"),
    EXTENDED_PCO: Element("ePCO"),
    PRIVATE_EXTENSION: Element("Private Extension", 2),
}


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
