"""The kinds of node, as data. `gtpspec.roles` has the procedures by which the tester deals with each."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# The values of --gtp-versions under which each of GTP's protocols is spoken. Any other protocol always is.
GTP_VERSIONS = {"GTPv0": (0,), "GTP-C": (1,), "GTP-U": (1, 2), "GTPv2-C": (2,)}
PROTOCOL_TAGS = {"v0": "GTPv0"}  # the tags under which steps speak another protocol than the role's first


@dataclass(frozen=True)
class RoleSpec:
    """All that settings, tags and the runner know of a role.

    Three prerequisites mean the same for every role that has them: "create" opens a session, "delivery" carries
    user data through it, and "delete" ends it.
    """

    name: str
    protocols: tuple[str, ...]  # by name; it gets the requirements of these alone. Steps speak the first
    tags: tuple[str, ...] = ()  # those that name it, besides its own name
    prerequisites: tuple[str, ...] = ()  # each is proven with the help of those before it; any others come last
    first_release: int = 3
    interfaces: tuple[str, ...] = ()  # where --interface chooses among several; the first is the default
    defaults: Mapping[str, object] = field(default_factory=dict)  # profile keys that follow from the role
    settings_for_capabilities: Mapping[str, str] = field(default_factory=dict)  # features that the tester sets up
    advice: Mapping[str, str] = field(default_factory=dict)  # by the prerequisite that goes unanswered
    has_signalling: bool = True  # or else its tunnels are set up by the user or the adapter
    is_driven_by_adapter: bool = False  # in every scenario that has a need, so those run alone
    has_two_sides: bool = False  # the tester stands on both, so a worker needs --second-local too
    knows_mobiles: bool = False  # also when they have no session
    spares_unknown_tunnels: bool = False  # a packet on one crashes real nodes, so it serves as no probe
    knows_peers_by_port: bool = False  # real nodes do, so requests come from the well-known one unless a step says so


_GTP_PREREQUISITES = (
    "echo",
    "activate",
    "create",
    "delivery",
    "echo-u",
    "uplink",
    "unknown-context",
    "update",
    "control-teid",
    "delete",
    "create-bearer",
)


def _base_station(name: str, first_release: int, in_tunnel: str) -> RoleSpec:
    return RoleSpec(
        name,
        ("GTP-U",),
        ("gtp-u", "endpoint", "base-station"),
        _GTP_PREREQUISITES,
        first_release=first_release,
        defaults={"ping": "198.51.100.1"},  # the tester is the network that pings the mobile, so any address serves
        advice={
            "delivery": f"The mobile answered no ping. It has to be connected and to answer ICMP echo, and its uplink "
            f"has to go to the tester. Check {in_tunnel} of the tunnel."
        },
        has_signalling=False,
        is_driven_by_adapter=True,
    )


_BUILT_IN = (
    RoleSpec("ggsn", ("GTP-C", "GTP-U", "GTPv0"), ("gsn", "gtp-c", "gtp-u", "endpoint"), _GTP_PREREQUISITES),
    RoleSpec("sgsn", ("GTP-C", "GTP-U", "GTPv0"), ("gsn", "gtp-c", "gtp-u"), _GTP_PREREQUISITES, knows_mobiles=True),
    RoleSpec(
        "pgw",
        ("GTPv2-C", "GTP-U"),
        ("gateway", "gtp-u", "endpoint"),
        _GTP_PREREQUISITES,
        first_release=8,
        interfaces=("s5", "s2b"),
        defaults={"capabilities": {"pgw": True}},
        spares_unknown_tunnels=True,
    ),
    RoleSpec(
        "sgw",
        ("GTPv2-C", "GTP-U"),
        ("gateway", "gtp-u"),
        _GTP_PREREQUISITES,
        first_release=8,
        defaults={  # the tester is also the network behind the node, so any address serves
            "ping": "198.51.100.1",
            "ping6": "2001:db8:1::1",
            "ue-pool6": "2001:db8:44::/48",
            "capabilities": dict.fromkeys(("sgw", "ipv6", "ipv4v6", "secondary"), True),
        },
        advice={
            "create": "It has to reach the tester's PGW at {far_side}.",
            "delivery": "No user packet came out on the SGW's far side.",
        },
        has_two_sides=True,
        spares_unknown_tunnels=True,
    ),
    RoleSpec(
        "mme",
        ("GTPv2-C",),
        prerequisites=("echo", "unknown-context", "activate", "update", "control-teid", "create-bearer"),
        first_release=8,
        # The tester is also the PGW, so any prefix serves, and it is the one that asks for dedicated bearers.
        defaults={"ue-pool6": "2001:db8:44::/48", "capabilities": {"secondary": True}},
        advice={"activate": "The mobile has to attach, and the MME has to choose the tester as its SGW."},
        is_driven_by_adapter=True,
        knows_mobiles=True,
        knows_peers_by_port=True,
    ),
    RoleSpec(
        "relay",
        ("GTP-C", "GTP-U"),
        ("gtp-c", "gtp-u"),
        _GTP_PREREQUISITES,
        advice={
            "create": "Its next hop must be the address in --second-local.",
            "delivery": "No user packet came out on the relay's far side.",
        },
        is_driven_by_adapter=True,
    ),
    RoleSpec(
        "user-plane",
        ("GTP-U", "GTPv0"),
        ("gtp-u", "endpoint"),
        _GTP_PREREQUISITES,
        has_signalling=False,
        is_driven_by_adapter=True,
    ),
    RoleSpec(
        "upf",
        ("GTP-U", "PFCP"),
        ("gtp-u", "endpoint"),
        _GTP_PREREQUISITES,
        interfaces=("n3", "n9"),
        settings_for_capabilities={"ipv6": "ue-pool6", "ipv4v6": "ue-pool6"},
        advice={"create": "--host must be its N4 address, with UDP 8805 open both ways."},
    ),
    _base_station("gnb", first_release=15, in_tunnel="ue, peer-teid and qfi"),
    _base_station("enb", first_release=8, in_tunnel="ue and peer-teid"),
    RoleSpec(
        "cgf",
        ("GTP'",),
        prerequisites=("echo", "node-alive", "transfer", "billing"),
        is_driven_by_adapter=True,
    ),
)
ROLES = {spec.name: spec for spec in _BUILT_IN}
ROLE_OF_INTERFACE = {interface: spec.name for spec in _BUILT_IN for interface in spec.interfaces}


def roles_tagged(tag: str) -> set[str]:
    return {spec.name for spec in ROLES.values() if tag == spec.name or tag in spec.tags}
