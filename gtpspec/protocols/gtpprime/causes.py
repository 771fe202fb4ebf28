"""Cause values. GTP' shares GTP's, and has 49-63, 177-191 and 241-255 to itself (TS 29.060 7.7.1)."""

from gtpspec.protocols.gtp import causes as shared

ACCEPTED = shared.ACCEPTED
NODE_GOING_DOWN = 63
DUPLICATE_FULFILLED = 252
ALREADY_FULFILLED = 253
WRONG_PACKET_NUMBERS = 254

OF_A_REPEAT = (DUPLICATE_FULFILLED, ALREADY_FULFILLED)
OF_REDIRECTION = range(59, 64)
NAMES = shared.NAMES | {
    59: "System failure (in a request)",
    60: "The transmit buffers are becoming full",
    61: "The receive buffers are becoming full",
    62: "Another node is about to go down",
    NODE_GOING_DOWN: "This node is about to go down",
    177: "CDR decoding error",  # an acceptance
    DUPLICATE_FULFILLED: "Request related to possibly duplicated packets already fulfilled",
    ALREADY_FULFILLED: "Request already fulfilled",
    WRONG_PACKET_NUMBERS: "Sequence numbers of released or cancelled packets incorrect",
    255: "Request not fulfilled",
}
BY_NAME = {name: value for value, name in NAMES.items()}

PROTOCOL_ERRORS = shared.PROTOCOL_ERRORS
OUT_OF_RESOURCES = frozenset({shared.NO_RESOURCES})
UNKNOWN_CONTEXT: frozenset[int] = frozenset()

accepts = shared.accepts


def describe(cause: int) -> str:
    return f"cause {cause} ({NAMES.get(cause, 'unassigned')})"
