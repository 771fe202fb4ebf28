"""Information element types and sizes (TS 29.060 7.7, TS 29.281 8, GSM 09.60 7.9)."""

from typing import NamedTuple

CAUSE = 1
IMSI = 2
RAI = 3
TLLI = 4
PTMSI = 5
QOS_V0 = 6
REORDERING = 8
SIGNATURE = 12
RECOVERY = 14
SELECTION_MODE = 15
TEID_DATA = 16
TEID_CONTROL = 17
TEARDOWN = 19
NSAPI = 20
RANAP_CAUSE = 21
CHARGING_ID = 127
END_USER_ADDRESS = 128
MM_CONTEXT = 129
PDP_CONTEXT = 130
APN = 131
PCO = 132
GSN_ADDRESS = 133
MSISDN = 134
QOS = 135
TFT = 137
TARGET = 138
UTRAN_CONTAINER = 139
EXTENSION_LIST = 141
COMMON_FLAGS = 148
RAT_TYPE = 151
LOCATION = 152
TIME_ZONE = 153
IMEI = 154
DIRECT_TUNNEL = 182
CORRELATION_ID = 183
BEARER_CONTROL_MODE = 184
EVOLVED_ARP = 191
AMBR = 198
BACK_OFF = 202
LOCATION_TIME = 214
CHARGING_GATEWAY = 251
PRIVATE_EXTENSION = 255

# Bits of Common Flags (7.7.48).
DUAL_ADDRESS_BEARER = 0x80
UPGRADE_QOS = 0x40


class Element(NamedTuple):
    name: str
    size: int | None = None  # octets of the value, where the standard fixes them


_BOTH_VERSIONS = {
    1: Element("Cause", 1),
    2: Element("IMSI", 8),
    3: Element("RAI", 6),
    4: Element("TLLI", 4),
    5: Element("P-TMSI", 4),
    8: Element("Reordering Required", 1),
    9: Element("Authentication Triplet", 28),
    11: Element("MAP Cause", 1),
    12: Element("P-TMSI Signature", 3),
    13: Element("MS Validated", 1),
    14: Element("Recovery", 1),
    15: Element("Selection Mode", 1),
    127: Element("Charging ID", 4),
    128: Element("End User Address"),
    129: Element("MM Context"),
    130: Element("PDP Context"),
    131: Element("APN"),
    132: Element("PCO"),
    133: Element("GSN Address"),
    134: Element("MSISDN"),
    251: Element("Charging Gateway Address"),
    255: Element("Private Extension"),
}

_VERSION_0 = _BOTH_VERSIONS | {
    6: Element("QoS Profile", 3),
    16: Element("Flow Label Data I", 2),
    17: Element("Flow Label Signalling", 2),
    18: Element("Flow Label Data II", 3),
    19: Element("MS Not Reachable Reason", 1),
}

_VERSION_1 = _BOTH_VERSIONS | {
    16: Element("TEID Data I", 4),
    17: Element("TEID Control Plane", 4),
    18: Element("TEID Data II", 5),
    19: Element("Teardown Ind", 1),
    20: Element("NSAPI", 1),
    21: Element("RANAP Cause", 1),
    22: Element("RAB Context", 9),
    23: Element("Radio Priority SMS", 1),
    24: Element("Radio Priority", 1),
    25: Element("Packet Flow Id", 2),
    26: Element("Charging Characteristics", 2),
    27: Element("Trace Reference", 2),
    28: Element("Trace Type", 2),
    29: Element("MS Not Reachable Reason", 1),
    135: Element("QoS Profile"),
    136: Element("Authentication Quintuplet"),
    137: Element("TFT"),
    138: Element("Target Identification"),
    139: Element("UTRAN Transparent Container"),
    140: Element("RAB Setup Information"),
    141: Element("Extension Header Type List"),
    142: Element("Trigger Id"),
    143: Element("OMC Identity"),
    147: Element("SGSN Number"),
    148: Element("Common Flags", 1),
    149: Element("APN Restriction", 1),
    151: Element("RAT Type", 1),
    152: Element("User Location Information"),
    153: Element("MS Time Zone", 2),  # 7.7.52 draws two octets; the summary table's 1 is a slip
    154: Element("IMEI(SV)", 8),
    155: Element("CAMEL Charging Information Container"),
    162: Element("Additional Trace Info", 9),
    163: Element("Hop Counter", 1),
    181: Element("MS Info Change Reporting Action", 1),
    182: Element("Direct Tunnel Flags"),
    183: Element("Correlation-ID", 1),
    184: Element("Bearer Control Mode", 1),
    191: Element("Evolved ARP I", 1),
    193: Element("Extended Common Flags"),
    194: Element("User CSG Information", 8),
    195: Element("CSG Information Reporting Action"),
    198: Element("APN-AMBR", 8),
    202: Element("GGSN Back-Off Time"),
    203: Element("Signalling Priority Indication"),
    210: Element("C-MSISDN"),
    214: Element("ULI Timestamp"),
    216: Element("CN Operator Selection Entity"),
    218: Element("Extended Common Flags II"),
    223: Element("Mapped UE Usage Type"),
    224: Element("UP Function Selection Indication Flags"),
    230: Element("GTP-U Tunnel Status Information"),
    231: Element("Recovery Time Stamp"),
}

TABLES = {0: _VERSION_0, 1: _VERSION_1}
BY_NAME = {version: {element.name: kind for kind, element in table.items()} for version, table in TABLES.items()}


def name(kind: int, version: int = 1) -> str:
    element = TABLES[version].get(kind)
    return element.name if element else f"IE {kind}"


def length_octets(kind: int, version: int = 1) -> int:
    """Size of an IE's length field: none for TV, two for TLV, one for the type list of 7.7.40."""
    if kind < 128:
        return 0
    return 1 if kind == EXTENSION_LIST and version == 1 else 2
