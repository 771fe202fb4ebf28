"""What a scenario can ask for with @needs=, and what to tell the user when it is missing."""

from gtpspec.config.settings import CAPABILITIES, TRIGGERS

SETTINGS = (
    "ping",
    "ping6",
    "second-local",
    "host6",
    "apn-ipv4-only",
    "apn-unserved",
    "static-address",
    "dns",
    "dns6",
    "mtu",
    "ue-pool6",
    "mobile",
    "t3",
    "load",
    "exhaust-apn",
    "advertisement-wait",
    "paging-wait",
    "node-addresses",
    "apn-isolated",
    "apn-other-network",
    "blocked-imsi",
    "barred-local",
    "address-rest",
)
FROM_ADAPTER = {
    "restart": "needs a restart: set commands.restart in the profile",
    "hazards": "is known to crash a real node: set commands.restart in the profile, or opt in with --hazards",
    "tunnel": "needs a tunnel: set --tunnel, or commands.setup and commands.teardown in the profile",
    "tunnels": "needs tunnels made on demand: set commands.setup and commands.teardown in the profile",
    "icmp": "needs ICMP to pass the node, which --udp-echo says that it does not",
    "second-network": "needs an adapter that can make tunnels in two networks",
    **{name: f"needs the node to {deed}: set commands.{name} in the profile" for name, deed in TRIGGERS.items()},
}
_IPV6 = ("ping6", "ipv6", "ipv4v6", "ue-pool6")
# A prerequisite with one of these needs is tried only where a selected scenario has one of those.
SLOW_TO_PROVE = {"t3": ("t3",), "ping6": _IPV6, "ipv6": _IPV6}
WITHOUT_V0 = "no-gtpv0"
ALL = (*SETTINGS, *FROM_ADAPTER, *CAPABILITIES, WITHOUT_V0)
