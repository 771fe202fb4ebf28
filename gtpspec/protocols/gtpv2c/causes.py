"""Cause values (TS 29.274 8.4)."""

RAT_CHANGED_TO_NON_3GPP = 4
ERROR_INDICATED = 6
ACCESS_CHANGED_TO_3GPP = 10
ACCEPTED = 16
PARTIALLY = 17
NETWORK_PREFERENCE = 18
SINGLE_ADDRESS_BEARER = 19
CONTEXT_NOT_FOUND = 64
INVALID_FORMAT = 65
INVALID_LENGTH = 67
NOT_SUPPORTED = 68
MANDATORY_INCORRECT = 69
MANDATORY_MISSING = 70
NO_RESOURCES = 73
UNKNOWN_APN = 78
TYPE_NOT_SUPPORTED = 83
POOL_EMPTY = 84
UE_NOT_RESPONDING = 87
UE_REFUSES = 88
SERVICE_DENIED = 89
NO_MEMORY = 91
IMSI_NOT_KNOWN = 96
TAD_SEMANTIC = 97
TAD_SYNTACTIC = 98
PEER_SILENT = 100
CONDITIONAL_MISSING = 103
INVALID_OVERALL_LENGTH = 105
NO_DATA_FORWARDING = 106
INVALID_REPLY = 107
INVALID_PEER = 109
NOT_LIMITED_TO_S1_U = 111
APN_CONGESTION = 113
VPLMN_POLICY = 119
ENTITY_CONGESTION = 120

# Bits of the second octet.
FROM_REMOTE_NODE, IN_BEARER_CONTEXT = 0x01, 0x02

NAMES = {
    2: "Local Detach",
    3: "Complete Detach",
    4: "RAT changed from 3GPP to Non-3GPP",
    5: "ISR deactivation",
    6: "Error Indication received",
    7: "IMSI Detach Only",
    8: "Reactivation Requested",
    9: "PDN reconnection to this APN disallowed",
    10: "Access changed from Non-3GPP to 3GPP",
    11: "PDN connection inactivity timer expires",
    12: "PGW not responding",
    13: "Network Failure",
    14: "QoS parameter mismatch",
    15: "EPS to 5GS Mobility",
    16: "Request accepted",
    17: "Request accepted partially",
    18: "New PDN type due to network preference",
    19: "New PDN type due to single address bearer only",
    64: "Context Not Found",
    65: "Invalid Message Format",
    66: "Version not supported by next peer",
    67: "Invalid length",
    68: "Service not supported",
    69: "Mandatory IE incorrect",
    70: "Mandatory IE missing",
    72: "System failure",
    73: "No resources available",
    74: "Semantic error in the TFT operation",
    75: "Syntactic error in the TFT operation",
    76: "Semantic errors in packet filter(s)",
    77: "Syntactic errors in packet filter(s)",
    78: "Missing or unknown APN",
    80: "GRE key not found",
    81: "Relocation failure",
    82: "Denied in RAT",
    83: "Preferred PDN type not supported",
    84: "All dynamic addresses are occupied",
    85: "UE context without TFT already activated",
    86: "Protocol type not supported",
    87: "UE not responding",
    88: "UE refuses",
    89: "Service denied",
    90: "Unable to page UE",
    91: "No memory available",
    92: "User authentication failed",
    93: "APN access denied, no subscription",
    94: "Request rejected (reason not specified)",
    95: "P-TMSI Signature mismatch",
    96: "IMSI/IMEI not known",
    97: "Semantic error in the TAD operation",
    98: "Syntactic error in the TAD operation",
    100: "Remote peer not responding",
    101: "Collision with network initiated request",
    102: "Unable to page UE due to Suspension",
    103: "Conditional IE missing",
    104: "APN Restriction type incompatible",
    105: "Invalid overall length",
    106: "Data forwarding not supported",
    107: "Invalid reply from remote peer",
    108: "Fallback to GTPv1",
    109: "Invalid peer",
    110: "Temporarily rejected due to handover/TAU/RAU procedure in progress",
    111: "Modifications not limited to S1-U bearers",
    112: "Request rejected for a PMIPv6 reason",
    113: "APN Congestion",
    114: "Bearer handling not supported",
    115: "UE already re-attached",
    116: "Multiple PDN connections for a given APN not allowed",
    117: "Target access restricted for the subscriber",
    119: "MME/SGSN refuses due to VPLMN Policy",
    120: "GTP-C Entity Congestion",
    121: "Late Overlapping Request",
    122: "Timed out Request",
    123: "UE is temporarily not reachable due to power saving",
    124: "Relocation failure due to NAS message redirection",
    125: "UE not authorised by OCS or external AAA Server",
    126: "Multiple accesses to a PDN connection not allowed",
    127: "Request rejected due to UE capability",
    128: "S1-U Path Failure",
    129: "5GC not allowed",
    130: "PGW mismatch with network slice subscribed by the UE",
    131: "Rejection due to paging restriction",
}
BY_NAME = {name: value for value, name in NAMES.items()}

NEVER_SENT = frozenset({0, 1, 71, 79, 99, 118})
UNKNOWN_CONTEXT = frozenset({CONTEXT_NOT_FOUND})
ABOUT_AN_IE = frozenset({MANDATORY_INCORRECT, MANDATORY_MISSING, CONDITIONAL_MISSING})
PROTOCOL_ERRORS = ABOUT_AN_IE | {INVALID_FORMAT, INVALID_LENGTH, INVALID_OVERALL_LENGTH}
ABOUT_THE_MOBILE = frozenset({UE_NOT_RESPONDING, UE_REFUSES})
OUT_OF_RESOURCES = frozenset({NO_RESOURCES, POOL_EMPTY, NO_MEMORY, APN_CONGESTION, ENTITY_CONGESTION})


def accepts(cause: int | None) -> bool:
    return cause is not None and 16 <= cause < 64


def rejects(cause: int | None) -> bool:
    return cause is not None and 64 <= cause < 240


def describe(cause: int) -> str:
    return f"cause {cause} ({NAMES.get(cause, 'unassigned')})"
