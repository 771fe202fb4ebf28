"""A remedy for each cause of TS 29.060 7.7.1 that refuses a first Create."""

from gtpspec.protocols.shared.remedies import SEE_LOG, SET_RELEASE, TRY_LATER, Remedy

_APN = "Set --apn to one that it serves; some nodes want the full name, ending in .mncNNN.mccNNN.gprs"
_VALUES = "Set request.qos, request.rat, request.location and request.network to values that it takes"

REMEDIES = {
    192: Remedy("The node looked for an existing context", "Check that --host is a GGSN, or set --role"),
    193: Remedy("The node could not parse the request, as when it has IEs of a later release", SET_RELEASE),
    194: Remedy("The node does not know the subscriber or the handset", "{subscribers}"),
    198: Remedy("The node does not speak this version of GTP", "Set --gtp-versions to those that it speaks"),
    199: Remedy(
        "The node is short of something, such as addresses, licences or a user plane",
        "Check the pool and the user plane of the APN '{apn}', or set --apn to another",
    ),
    200: Remedy(
        "The node does not offer what was asked for; older nodes say this of an unknown APN or PDP type",
        "Check --role, set --apn to an APN that allows IPv4, or set request.rat to an access that it serves",
    ),
    201: Remedy("The node objects to the value of a mandatory IE", f"{_VALUES}, and check --apn and --release"),
    202: Remedy(
        "The node misses an IE that it requires",
        "Add it with request.add or request.charging-characteristics, and check request.omit and --release",
    ),
    203: Remedy("The node objects to the value of an optional IE", f"{_VALUES}, or leave the IE out with request.omit"),
    204: Remedy(
        "Something failed in or behind the node, often its AAA, policy or charging server or its user plane",
        f"{SEE_LOG}. If a server does not know the subscriber, set --imsis or --subscribers",
    ),
    205: Remedy(
        "The node takes the subscriber for a roamer who is barred",
        "Set --imsis to subscribers of its home network, or request.network to a network that it allows",
    ),
    208: Remedy("The node could not authenticate the subscriber", "{subscribers}. {credentials}"),
    209: Remedy("The APN '{apn}' did not accept the user", "{credentials}"),
    211: Remedy(
        "The address pool of the APN '{apn}' is empty",
        "Delete stale contexts on the node, enlarge the pool, or set --apn to another",
    ),
    212: Remedy("The node is out of memory", TRY_LATER),
    219: Remedy("The node does not serve the APN '{apn}'", _APN),
    220: Remedy(
        "The APN '{apn}' does not allow PDP type IPv4, or not with this address",
        "Set --apn to one with an IPv4 pool, and name others with --apn-ipv6 and --apn-ipv4v6. "
        "Static addresses go in the address column of --subscribers",
    ),
    221: Remedy(
        "The node still has a context of this subscriber",
        "Delete it on the node, or set --imsis to subscribers that nobody else uses",
    ),
    222: Remedy("The subscriber may not use the APN '{apn}'", "{subscribers}, or set --apn to one that they may use"),
    223: Remedy(
        "The restriction of the APN '{apn}' clashes with the request's",
        "Set --apn to another, or change APN Restriction with request.add or request.omit",
    ),
    227: Remedy(
        "The node objects to the bearer control mode", "Set the Protocol Configuration Options with request.add"
    ),
    229: Remedy("The APN '{apn}' is congested", "Try again later, or set --apn to another"),
    231: Remedy("The subscriber is barred from this kind of access", "Set request.rat to one that is allowed"),
}
