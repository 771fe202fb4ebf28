"""What the cause in a refusal of a valid first request means, and which setting cures it."""

from typing import NamedTuple

from gtpspec.config.settings import Settings


class Cure(NamedTuple):
    meaning: str
    remedy: str  # {apn}, {subscribers}, {credentials} and {ue_pool} are filled in from the settings


_APN = "Set --apn to one that it serves; some nodes want the full name, ending in .mncNNN.mccNNN.gprs"
_RELEASE = "Set --release to the node's own, or leave IEs out with request.omit"
_VALUES = "Set request.qos, request.rat, request.location and request.network to values that it takes"
_LATER = "Free some sessions on the node, or try again later"
_LOG = "Its log should say why"

GTP = {  # TS 29.060 7.7.1
    192: Cure("The node looked for an existing context", "Check that --host is a GGSN, or set --role"),
    193: Cure("The node could not parse the request, as when it has IEs of a later release", _RELEASE),
    194: Cure("The node does not know the subscriber or the handset", "{subscribers}"),
    198: Cure("The node does not speak this version of GTP", "Set --gtp-versions to those that it speaks"),
    199: Cure(
        "The node is short of something, such as addresses, licences or a user plane",
        "Check the pool and the user plane of the APN '{apn}', or set --apn to another",
    ),
    200: Cure(
        "The node does not offer what was asked for; older nodes say this of an unknown APN or PDP type",
        "Check --role, set --apn to an APN that allows IPv4, or set request.rat to an access that it serves",
    ),
    201: Cure("The node objects to the value of a mandatory IE", f"{_VALUES}, and check --apn and --release"),
    202: Cure(
        "The node misses an IE that it requires",
        "Add it with request.add or request.charging-characteristics, and check request.omit and --release",
    ),
    203: Cure("The node objects to the value of an optional IE", f"{_VALUES}, or leave the IE out with request.omit"),
    204: Cure(
        "Something failed in or behind the node, often its AAA, policy or charging server or its user plane",
        f"{_LOG}. If a server does not know the subscriber, set --imsis or --subscribers",
    ),
    205: Cure(
        "The node takes the subscriber for a roamer who is barred",
        "Set --imsis to subscribers of its home network, or request.network to a network that it allows",
    ),
    208: Cure("The node could not authenticate the subscriber", "{subscribers}. {credentials}"),
    209: Cure("The APN '{apn}' did not accept the user", "{credentials}"),
    211: Cure(
        "The address pool of the APN '{apn}' is empty",
        "Delete stale contexts on the node, enlarge the pool, or set --apn to another",
    ),
    212: Cure("The node is out of memory", _LATER),
    219: Cure("The node does not serve the APN '{apn}'", _APN),
    220: Cure(
        "The APN '{apn}' does not allow PDP type IPv4, or not with this address",
        "Set --apn to one with an IPv4 pool, and name others with --apn-ipv6 and --apn-ipv4v6. "
        "Static addresses go in the address column of --subscribers",
    ),
    221: Cure(
        "The node still has a context of this subscriber",
        "Delete it on the node, or set --imsis to subscribers that nobody else uses",
    ),
    222: Cure("The subscriber may not use the APN '{apn}'", "{subscribers}, or set --apn to one that they may use"),
    223: Cure(
        "The restriction of the APN '{apn}' clashes with the request's",
        "Set --apn to another, or change APN Restriction with request.add or request.omit",
    ),
    227: Cure("The node objects to the bearer control mode", "Set the Protocol Configuration Options with request.add"),
    229: Cure("The APN '{apn}' is congested", "Try again later, or set --apn to another"),
    231: Cure("The subscriber is barred from this kind of access", "Set request.rat to one that is allowed"),
}
_V2_VALUES = "Set request.bearer-qos, request.rat, request.location and request.network to values that it takes"
GTP_V2 = {  # TS 29.274 8.4
    64: Cure("The node looked for an existing session", "Check that --role is the node's: pgw or sgw"),
    65: GTP[193],
    67: Cure("The node objects to the length of an IE", _RELEASE),
    68: Cure("The node does not offer what was asked for", "Check --role, --apn and request.rat"),
    69: Cure("The node objects to the value of a mandatory IE", f"{_V2_VALUES}, and check --role and --apn"),
    70: Cure("The node misses an IE that it requires", "Check --role, or add it with request.add"),
    72: GTP[204],
    73: GTP[199],
    78: GTP[219],
    82: GTP[231],
    83: Cure("The APN '{apn}' does not allow PDN type IPv4", GTP[220].remedy),
    84: GTP[211],
    89: Cure("The node's policy refuses the session", "{subscribers}, and check --apn"),
    91: GTP[212],
    92: GTP[209],
    93: GTP[222],
    94: Cure("The node gives no reason", f"{_LOG}. Check --apn, --imsis and its policy server"),
    96: GTP[194],
    100: Cure(
        "The node has not heard from the next one: a PGW, a user plane or a policy server",
        "An SGW has to reach the tester at --second-local, or else at --local",
    ),
    103: Cure("The node misses a conditional IE", "Check --role, add it with request.add, and check request.omit"),
    104: GTP[223],
    109: Cure("The node does not accept the tester as a peer", "Allow --local on it, or set --local to one it allows"),
    113: GTP[229],
    116: GTP[221],
    117: GTP[231],
    120: Cure("The node is overloaded", _LATER),
    125: Cure("The charging or AAA server does not authorise the subscriber", "{subscribers}. {credentials}"),
}

PFCP = {  # TS 29.244 8.2.1
    64: Cure(
        "The UPF gives no reason",
        "Allow the tester as an SMF, and set --apn to its network instance and --ue-pool to its range",
    ),
    66: Cure("The UPF misses a mandatory IE", "Set --release to the UPF's own"),
    67: Cure("The UPF misses a conditional IE", "Set --release to the UPF's own, and --apn to its network instance"),
    68: Cure("The UPF expects another length, as Apply Action grew in Release 16", "Set --release to the UPF's own"),
    69: Cure(
        "The UPF objects to a value, such as the network instance '{apn}' or an address in {ue_pool}",
        "Set --apn and --ue-pool to what it serves, and --release to its own",
    ),
    71: Cure(
        "The UPF does not take the F-TEID in the way that its features announced",
        "Have it allocate F-TEIDs itself, or set --user-host to its N3 address",
    ),
    72: Cure(
        "The UPF has no association with the tester",
        "Allow the tester's address as an SMF, or set --local to one that is allowed",
    ),
    73: Cure(
        "The UPF could not install rules for the network instance '{apn}' and an address in {ue_pool}",
        "Set --apn and --ue-pool to what it serves, and --user-host to its N3 address",
    ),
    74: Cure("The UPF is congested", _LATER),
    75: Cure("The UPF is short of resources", f"{_LATER}; check that it serves --ue-pool {{ue_pool}}"),
    76: Cure("The UPF does not offer what was asked for", "Set --apn to its network instance, and check --release"),
    77: Cure("Something failed inside the UPF", f"{_LOG}. Check --apn and --ue-pool"),
    78: Cure("The UPF sends the tester to another one", "Set --host to that one"),
    79: Cure("The UPF has no address left", "Free some sessions on the node, or set --ue-pool to another range"),
}
UNKNOWN = Cure("No setting is known to cure this", _LOG)


def explain(cure: Cure, settings: Settings) -> str:
    return f"{cure.meaning}. {cure.remedy}.".format(
        apn=settings.apn,
        ue_pool=settings.ue_pool,
        subscribers=_about_subscribers(settings),
        credentials=_about_credentials(settings),
    )


def _about_subscribers(settings: Settings) -> str:
    if settings.subscribers:
        return "Check that the rows of --subscribers are provisioned, with their MSISDN and IMEI"
    if settings.imsis:
        return "Check that --imsis are provisioned, and use --subscribers if the MSISDN or IMEI must match too"
    return "Name provisioned subscribers with --imsis FIRST-LAST or --subscribers FILE.csv"


def _about_credentials(settings: Settings) -> str:
    other = "chap" if settings.auth == "pap" else "pap"
    if settings.user:
        return f"Check --user and --password, or try --auth {other}"
    if settings.subscribers:
        return f"Check the user and password columns of --subscribers, set --user and --password, or try --auth {other}"
    return "Set --user and --password (or GTPSPEC_PASSWORD), and --auth chap if it wants CHAP"
