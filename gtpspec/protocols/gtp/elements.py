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
CHARGING_CHARACTERISTICS = 26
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
APN_RESTRICTION = 149
RAT_TYPE = 151
LOCATION = 152
TIME_ZONE = 153
IMEI = 154
REPORTING_ACTION = 181
DIRECT_TUNNEL = 182
CORRELATION_ID = 183
BEARER_CONTROL_MODE = 184
EVOLVED_ARP = 191
AMBR = 198
BACK_OFF = 202
LOCATION_TIME = 214
TUNNEL_STATUS = 230
RECOVERY_TIME = 231
CHARGING_GATEWAY = 251
PRIVATE_EXTENSION = 255

# Bits of Common Flags (7.7.48).
DUAL_ADDRESS_BEARER = 0x80
UPGRADE_QOS = 0x40
# Bits of Direct Tunnel Flags (7.7.81).
DIRECT, ERROR_INDICATED = 0x01, 0x04


class Element(NamedTuple):
    """A row of a version's table of IE types."""

    name: str
    size: int | None = None  # octets of the value, where the standard fixes them
    since: int = 3  # the release that brought it


COMMON = {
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
