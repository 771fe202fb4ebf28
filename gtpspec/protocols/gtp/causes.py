"""Cause values (TS 29.060 7.7.1)."""

from gtpspec.protocols.shared import tft

ACCEPTED = 128
NETWORK_PREFERENCE = 129
SINGLE_ADDRESS_BEARER = 130
NON_EXISTENT = 192
INVALID_FORMAT = 193
IMSI_NOT_KNOWN = 194
MS_REFUSES = 197
NO_RESOURCES = 199
NOT_SUPPORTED = 200
MANDATORY_INCORRECT = 201
MANDATORY_MISSING = 202
OPTIONAL_INCORRECT = 203
SYSTEM_FAILURE = 204
SIGNATURE_MISMATCH = 206
CONTEXT_NOT_FOUND = 210
POOL_EMPTY = 211
NO_MEMORY = 212
RELOCATION_FAILURE = 213
UNKNOWN_EXTENSION = 214
TFT_SEMANTIC = 215
TFT_SYNTACTIC = 216
FILTER_SEMANTIC = 217
FILTER_SYNTACTIC = 218
UNKNOWN_APN = 219
UNKNOWN_PDP_TYPE = 220
TFT_LESS_CONTEXT_EXISTS = 221
APN_CONGESTION = 229

NAMES = {
    0: "Request IMSI",
    1: "Request IMEI",
    2: "Request IMSI and IMEI",
    3: "No identity needed",
    4: "MS refuses (in a request)",
    5: "MS is not GPRS responding (in a request)",
    6: "Reactivation requested",
    7: "PDP address inactivity timer expires",
    8: "Network failure",
    9: "QoS parameter mismatch",
    128: "Request accepted",
    129: "New PDP type due to network preference",
    130: "New PDP type due to single address bearer only",
    192: "Non-existent",
    193: "Invalid message format",
    194: "IMSI/IMEI not known",
    195: "MS is GPRS detached",
    196: "MS is not GPRS responding",
    197: "MS refuses",
    198: "Version not supported",
    199: "No resources available",
    200: "Service not supported",
    201: "Mandatory IE incorrect",
    202: "Mandatory IE missing",
    203: "Optional IE incorrect",
    204: "System failure",
    205: "Roaming restriction",
    206: "P-TMSI Signature mismatch",
    207: "GPRS connection suspended",
    208: "Authentication failure",
    209: "User authentication failed",
    210: "Context not found",
    211: "All dynamic PDP addresses are occupied",
    212: "No memory is available",
    213: "Relocation failure",
    214: "Unknown mandatory extension header",
    215: "Semantic error in the TFT operation",
    216: "Syntactic error in the TFT operation",
    217: "Semantic errors in packet filters",
    218: "Syntactic errors in packet filters",
    219: "Missing or unknown APN",
    220: "Unknown PDP address or PDP type",
    221: "PDP context without TFT already activated",
    222: "APN access denied",
    223: "APN Restriction type incompatibility",
    224: "MS MBMS capabilities insufficient",
    225: "Invalid Correlation-ID",
    226: "MBMS bearer context superseded",
    227: "Bearer Control Mode violation",
    228: "Collision with network initiated request",
    229: "APN congestion",
    230: "Bearer handling not supported",
    231: "Target access restricted for the subscriber",
    232: "UE is temporarily not reachable",
    233: "Relocation failure due to NAS message redirection",
}
BY_NAME = {name: value for value, name in NAMES.items()}

UNKNOWN_CONTEXT = frozenset({NON_EXISTENT, CONTEXT_NOT_FOUND})
PROTOCOL_ERRORS = frozenset(
    {INVALID_FORMAT, MANDATORY_INCORRECT, MANDATORY_MISSING, OPTIONAL_INCORRECT, UNKNOWN_EXTENSION}
)
FOR_TFT_PROBLEM = {
    tft.Problem.TFT_SYNTACTIC: TFT_SYNTACTIC,
    tft.Problem.FILTER_SEMANTIC: FILTER_SEMANTIC,
    tft.Problem.FILTER_SYNTACTIC: FILTER_SYNTACTIC,
}
OUT_OF_RESOURCES = frozenset({NO_RESOURCES, POOL_EMPTY, NO_MEMORY, APN_CONGESTION})


def accepts(cause: int | None) -> bool:
    return cause is not None and 128 <= cause < 192


def rejects(cause: int | None) -> bool:
    return cause is not None and cause >= 192


def describe(cause: int) -> str:
    return f"cause {cause} ({NAMES.get(cause, 'unassigned')})"
