"""A remedy for each cause of TS 29.274 8.4 that refuses a first Create Session."""

from gtpspec.protocols.gtp.remedies import REMEDIES as V1
from gtpspec.protocols.shared.remedies import SEE_LOG, SET_RELEASE, TRY_LATER, Remedy

_VALUES = "Set request.bearer-qos, request.rat, request.location and request.network to values that it takes"
REMEDIES = {
    64: Remedy("The node looked for an existing session", "Check that --role is the node's: pgw or sgw"),
    65: V1[193],
    67: Remedy("The node objects to the length of an IE", SET_RELEASE),
    68: Remedy("The node does not offer what was asked for", "Check --role, --apn and request.rat"),
    69: Remedy("The node objects to the value of a mandatory IE", f"{_VALUES}, and check --role and --apn"),
    70: Remedy("The node misses an IE that it requires", "Check --role, or add it with request.add"),
    72: V1[204],
    73: V1[199],
    78: V1[219],
    82: V1[231],
    83: Remedy("The APN '{apn}' does not allow PDN type IPv4", V1[220].action),
    84: V1[211],
    89: Remedy("The node's policy refuses the session", "{subscribers}, and check --apn"),
    91: V1[212],
    92: V1[209],
    93: V1[222],
    94: Remedy("The node gives no reason", f"{SEE_LOG}. Check --apn, --imsis and its policy server"),
    96: V1[194],
    100: Remedy(
        "The node has not heard from the next one: a PGW, a user plane or a policy server",
        "An SGW has to reach the tester at --second-local, or else at --local",
    ),
    103: Remedy("The node misses a conditional IE", "Check --role, add it with request.add, and check request.omit"),
    104: V1[223],
    109: Remedy(
        "The node does not accept the tester as a peer", "Allow --local on it, or set --local to one it allows"
    ),
    113: V1[229],
    116: V1[221],
    117: V1[231],
    120: Remedy("The node is overloaded", TRY_LATER),
    125: Remedy("The charging or AAA server does not authorise the subscriber", "{subscribers}. {credentials}"),
}
