"""Every setting of a run. Flags, profile keys, `gtpspec init` and the profile reference all come from here."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from gtpspec.config import logo
from gtpspec.config import values as v
from gtpspec.config.files import read_text, read_toml
from gtpspec.config.peers import parse_peers
from gtpspec.config.request import REQUEST
from gtpspec.config.roles import GTP_VERSIONS, ROLE_OF_INTERFACE, ROLES, RoleSpec
from gtpspec.errors import UsageError

LATEST_RELEASE = 19
SAFE_RATE = 20
DEFAULT_QFI = 1  # of a gNB's tunnel that is given without one
PASSWORD_VARIABLE = "GTPSPEC_PASSWORD"

CAPABILITIES = {
    "ipv6": "PDP type IPv6",
    "ipv4v6": "PDP type IPv4v6",
    "secondary": "secondary PDP contexts or dedicated bearers",
    "ppp": "PDP type PPP",
    "evolved-arp": "the Evolved ARP I IE",
    "apn-ambr": "the APN-AMBR IE",
    "mobile-to-mobile": "traffic from one mobile to another",
    "network-activation": "network-requested context activation",
    "location-management": "location management (messages 32 to 37)",
    "change-reporting": "MS Info Change Reporting",
    "anonymous-access": "anonymous access in GTPv0",
    "tcp": "the TCP path of GTPv0 or GTP'",
    "fallback": "falling back from GTPv1 to GTPv0",
    "pgw": "acting as a PGW, whose TEIDs must be unpredictable",
    "sgw": "acting as an SGW",
    "end-marker": "sending End Markers",
    "error-indication": "sending Error Indications",
    "direct-tunnel": "direct tunnels to an RNC",
    "restart-check": "confirming a peer's restart by Echo before acting on it",
    "restart-cleanup": "deleting a restarted SGW's or MME's connections, in place of restoring them",
    "lte-m": "the RAT type LTE-M, in an SGW",
    "change-notification": "Change Notification, in a PGW or SGW",
    "suspend": "Suspend and Resume, for CS fallback and SRVCC",
    "indirect-forwarding": "indirect data forwarding, in an SGW",
    "modify-access-bearers": "Modify Access Bearers, in an SGW",
    "notification-delay": "taking up an MME's latest delay for Downlink Data Notifications at once",
    "extended-buffering": "buffering downlink data for as long as an MME asks, in an SGW",
    "gn": "Gn, in an MME or in a combined GGSN and PGW",
    "s10": "S10, between MMEs",
    "s3": "S3, between an MME and an SGSN",
    "anti-spoofing": "dropping packets that come from another address than the mobile's",
    "separate-planes": "an interface for each plane that refuses the other's traffic",
    "prime-v2": "version 2 of GTP'",
    "prime-v1": "version 1 of GTP'",
    "prime-v0-short": "version 0 of GTP' with the 6-octet header",
    "prime-v0-long": "version 0 of GTP' with the 20-octet header",
    "holding": "holding possibly duplicated packets back from billing, in a CGF",
}
TRIGGERS = {
    "echo": "send an Echo Request",
    "activate": "activate a context",
    "update": "update the context",
    "delete": "delete the context",
    "uplink": "send user data",
    "notify": "announce downlink data",
    "initiate": "ask for a secondary context",
    "records": "list its stored records",
    "handover": "hand the mobile over and forward its data",
    "attach": "attach a mobile",
    "detach": "detach the mobile",
    "idle": "let the mobile go idle",
    "resume": "serve the idle mobile again",
}
COMMANDS = ("start", "stop", "restart", "setup", "teardown", *TRIGGERS)
REPORT_DETAILS = {
    "number": "Report number",
    "laboratory": "Laboratory",
    "tester": "Tester",
    "client": "Client",
    "vendor": "Vendor",
    "model": "Model",
    "serial": "Serial number",
    "build": "Build",
    "remarks": "Remarks",
    "logo": "Logo",
}

_TEID = v.whole(0, 0xFFFFFFFF)
_TUNNEL = v.table(
    {"node-teid": _TEID, "peer-teid": _TEID, "ue": v.ipv4, "qfi": v.whole(0, 63)}, ("node-teid", "peer-teid", "ue")
)
_LIMIT = v.table({"requests": v.whole(10, 10**6), "seconds": v.seconds}, ("requests", "seconds"))
_RADIO = v.table(
    {
        "host": v.address,
        "port": v.whole(1, 65535),
        "local": v.address,
        "local-port": v.whole(1, 65535),
        "area": v.whole(1, 65533),
        "cell": v.whole(0, 2**28 - 1),
        "nsei": v.whole(0, 65535),
        "transport": v.one_of("sctp", "tcp"),
    }
)
_MOBILE = {"imsi": v.imsi, "p-tmsi": v.octets(4), "signature": v.octets(3), "rai": v.octets(6)}


def _role(value: object) -> Any:
    return v.one_of(*ROLES)(value)


def several_roles(value: object) -> str:
    """Separated by commas, however they were listed."""
    if not (roles := v.several(_role)(value)):
        raise ValueError("name at least one role")
    return ",".join(roles)


def _interface(value: object) -> Any:
    return v.one_of(*ROLE_OF_INTERFACE)(v.word(value).lower())  # the standards write S2b and N9


def _setting(default: Any, parse: v.Parser, metavar: str, about: str, example: str) -> Any:
    metadata = {"parse": parse, "metavar": metavar, "about": about, "example": example}
    if default == {}:
        return field(default_factory=dict, metadata=metadata)
    return field(default=default, metadata=metadata, repr=parse is not v.password)


# fmt: off
@dataclass(frozen=True)
class Settings:
    """A field for each profile key, with its default, parser and help."""

    sut: str = _setting("", v.word, "NAME", "adapter that runs the node: reference, osmo-ggsn, osmo-sgsn, sgsnemu, "
                        "osmo-gtphub, nextepc-pgw, nextepc-sgw, nextepc-mme, linux-gtp, open-vswitch, command, or an "
                        "installed one",
                        '"command"')
    host: str = _setting("", v.address, "ADDR", "address or host name of the node", '"192.0.2.2"')
    user_host: str = _setting("", v.address, "ADDR", "address of the node's user plane; by default the one that it "
                              "signals", '"192.0.2.4"')
    name: str = _setting("", v.text, "TEXT", "what reports call the node", '"Lab GGSN 4.2"')
    role: str = _setting("ggsn", _role, "ROLE", f"the node's role: {', '.join(ROLES)}; or a list, for one result of "
                         "them all", '"ggsn"')
    interface: str = _setting("", _interface, "NAME", "where the tester stands: for a PGW s5 (the default, also for "
                              "S8) or s2b; for a UPF n3 (the default) or n9", '"s2b"')
    release: int = _setting(LATEST_RELEASE, v.release, "N", "3GPP release that the node claims; 99 or 3 is R99", "19")
    gtp_versions: tuple[int, ...] = _setting((1,), v.several(v.whole(0, 2)), "LIST", "GTP versions to test; a PGW "
                                             "or SGW is tested in version 2", "[0, 1]")
    apn: str = _setting("internet", v.apn, "APN", "an APN that the node serves", '"internet"')
    ping: str = _setting("", v.ipv4, "ADDR", "host behind the node that answers ICMP echo; shows delivery",
                         '"198.51.100.1"')
    udp_echo: int = _setting(0, v.whole(1, 65535), "PORT", "where ICMP is barred: ping and ping6 name UDP echo "
                             "services on this port", "7")
    local: str = _setting("", v.address, "ADDR", "the tester's address; by default the route's", '"192.0.2.1"')
    tunnel: Mapping[str, Any] = _setting({}, _TUNNEL, "SPEC", "a tunnel that already exists on a user plane or base "
                                         "station: node-teid=100,peer-teid=200,ue=ADDR, and qfi=N on N3",
                                         '{ node-teid = 100, peer-teid = 200, ue = "198.18.0.1" }')
    clauses: tuple[str, ...] = _setting((), v.several(v.text), "", "what to run; by default everything",
                                        '["29.060/11.1"]')
    out: str = _setting("gtpspec-out", v.path, "DIR", "folder for results", '"gtpspec-out"')
    baseline: str = _setting("", v.path, "FILE", "known findings to waive", '"baseline.toml"')
    strict: bool = _setting(False, v.boolean, "", "make warnings fail the run", "true")
    quick: bool = _setting(False, v.boolean, "", "leave out the sweep, which sends each IE of the standards' tables in "
                           "each form", "true")
    safe: bool = _setting(False, v.boolean, "", "for a live node: send only valid messages about the tester's own "
                          f"sessions, at most {SAFE_RATE} a second unless rate is set", "true")
    features: tuple[str, ...] = _setting((), v.several(v.path, None), "DIR", "a folder of your own features",
                                         '["my-features"]')
    second_local: str = _setting("", v.address, "ADDR", "a second address of the tester; the far side of a relay "
                                 "or SGW",
                                 '"192.0.2.3"')
    host6: str = _setting("", v.ipv6, "ADDR", "IPv6 address of a dual-stack node", '"2001:db8::2"')
    local6: str = _setting("", v.ipv6, "ADDR", "the tester's address towards host6; by default the route's",
                           '"2001:db8::1"')
    ping6: str = _setting("", v.ipv6, "ADDR", "host behind the node that answers ICMPv6 echo", '"2001:db8:1::1"')
    apn_ipv6: str = _setting("", v.apn, "APN", "APN for IPv6 contexts; by default apn", '"inet6"')
    apn_ipv4v6: str = _setting("", v.apn, "APN", "APN for IPv4v6 contexts; by default apn", '"inet46"')
    apn_ipv4_only: str = _setting("", v.apn, "APN", "an APN that allows IPv4 alone", '"inet4"')
    apn_unserved: str = _setting("", v.apn, "APN", "an APN that the node does not know", '"nowhere"')
    imsi: str = _setting("001010000000001", v.imsi, "IMSI", "lowest of up to 100,000 made-up IMSIs, all in its network",
                         '"001010000000001"')
    imsis: tuple[str, ...] = _setting((), v.imsis, "LIST", "the only IMSIs to send: FIRST-LAST, or a list",
                                      '"001010000000001-001010000000020"')
    subscribers: str = _setting("", v.path, "FILE", "CSV of the only subscribers to use: imsi, and optionally msisdn, "
                                "imei, user, password, address, k, and opc or op", '"subscribers.csv"')
    user: str = _setting("", v.text, "NAME", "user name for the APN", '"lab"')
    password: str = _setting("", v.password, "TEXT", "its password; GTPSPEC_PASSWORD keeps it off the command line",
                             '"secret"')
    auth: str = _setting("pap", v.one_of("pap", "chap"), "METHOD", "how the password is sent: pap or chap", '"chap"')
    request: Mapping[str, Any] = _setting({}, REQUEST, "SPEC", "what a valid request holds: network, rat, location, "
                                          "qos, bearer-qos, charging-characteristics, apn-form, imei, add, omit; "
                                          "on a UPF apply-action-octets, network-instance, omit",
                                          '{ network = "262-01", rat = "geran", omit = ["MS Time Zone"] }')
    static_address: str = _setting("", v.ipv4, "ADDR", "a static address that any test IMSI may ask for",
                                   '"198.18.255.9"')
    dns: tuple[str, ...] = _setting((), v.several(v.ipv4), "LIST", "IPv4 DNS servers that the APN hands out",
                                    '["192.0.2.53", "192.0.2.54"]')
    dns6: tuple[str, ...] = _setting((), v.several(v.ipv6), "LIST", "IPv6 DNS servers that the APN hands out",
                                     '["2001:db8::53"]')
    mtu: int = _setting(0, v.whole(576, 65535), "N", "link MTU that the APN hands out", "1400")
    ue_pool: str = _setting("198.18.0.0/24", v.network, "NET", "mobiles' addresses, where the tester chooses them",
                            '"198.18.0.0/24"')
    ue_pool6: str = _setting("", v.network6, "NET", "mobiles' IPv6 prefixes on a UPF or SGW", '"2001:db8:44::/48"')
    mobile: Mapping[str, str] = _setting({}, v.table(_MOBILE, _MOBILE), "SPEC", "a mobile attached to the SGSN: imsi, "
                                         "and p-tmsi, signature and rai in hex", '{ imsi = "001019876543210", '
                                         'p-tmsi = "c1a2b3d4", signature = "5e6f70", rai = "00f1101a2b3c" }')
    driver: str = _setting("", v.one_of("gb", "s1ap", "none"), "NAME", "a built-in mobile with its radio side: gb "
                           "for an SGSN, s1ap for an MME, or none", '"gb"')
    radio: Mapping[str, Any] = _setting({}, _RADIO, "SPEC", "the driver's link: the node's host and port, its own "
                                        "local and local-port, on Gb area (the LAC), cell and nsei; on S1 "
                                        "transport, sctp or tcp",
                                        '{ host = "192.0.2.6", port = 23000, area = 1 }')
    hss: str = _setting("", v.ipv4, "ADDR", "where the driver s1ap runs a stand-in HSS, so that it needs no keys",
                        '"192.0.2.1"')
    t3: float = _setting(0.0, v.seconds, "SECONDS", "the node's T3-RESPONSE; enables retransmission checks", "3")
    n3: int = _setting(5, v.whole(1, 100), "N", "the node's N3-REQUESTS; its transmissions are counted only if this "
                       "is set", "5")
    load: int = _setting(0, v.whole(0, 20000), "N", "opt in: hold this many contexts at once", "1000")
    exhaust_apn: str = _setting("", v.apn, "APN", "opt in: empty this APN's address pool", '"small"')
    advertisement_wait: float = _setting(0.0, v.seconds, "SECONDS", "opt in: how soon the first Router Advertisement "
                                         "must come unasked", "16")
    paging_wait: float = _setting(0.0, v.seconds, "SECONDS", "opt in: how long an MME pages at the most, before it "
                                  "gives up", "20")
    node_addresses: tuple[str, ...] = _setting((), v.several(v.address), "LIST", "all addresses that the node may "
                                               "send from", '["192.0.2.2", "192.0.2.4"]')
    apn_isolated: str = _setting("", v.apn, "APN", "an APN whose mobiles are barred from each other", '"isolated"')
    apn_other_network: str = _setting("", v.apn, "APN", "an APN whose network is kept apart from that of apn",
                                      '"corporate"')
    blocked_imsi: str = _setting("", v.imsi, "IMSI", "a subscriber who gets a context, but whose packets are filtered",
                                 '"001019999900001"')
    barred_local: str = _setting("", v.address, "ADDR", "an address of the tester that the node's GTP filter bars",
                                 '"192.0.2.9"')
    address_rest: float = _setting(0.0, v.seconds, "SECONDS", "how long a freed address of exhaust-apn stays unused",
                                   "10")
    walk_seed: int = _setting(1, v.whole(0, 2**32), "SEED", "chooses the procedures of the seeded walks", "2")
    direct: bool = _setting(False, v.boolean, "", "there is no NAT or firewall between tester and node, so missing "
                            "notices are the node's fault", "true")
    hazards: bool = _setting(False, v.boolean, "", "opt in: send what is known to crash a real node, even where the "
                             "adapter cannot restart it", "true")
    reply_wait: float = _setting(1.5, v.seconds, "SECONDS", "how late a reply may be and still count; a node that is "
                                 "measured to be slower gets more", "1.5")
    start_wait: float = _setting(30.0, v.seconds, "SECONDS", "how long a node may take to start or to obey a trigger",
                                 "30")
    echo_interval: float = _setting(0.0, v.seconds, "SECONDS", "least time between Echo Requests on a path, for a "
                                    "node that rate-limits them", "60")
    request_limit: Mapping[str, Any] = _setting({}, _LIMIT, "SPEC", "for a node that keeps few responses: the most "
                                                "requests in any so many seconds", "{ requests = 60, seconds = 10 }")
    error_indication_wait: float = _setting(0.0, v.seconds, "SECONDS", "how long to keep asking a node that withholds "
                                            "or rate-limits Error Indications; by default reply-wait", "30")
    rest: float = _setting(65.0, v.seconds, "SECONDS", "how long a node's response cache may stay full before a "
                           "retransmission check fails", "65")
    shuffle: int = _setting(0, v.whole(0, 2**32), "SEED", "run scenarios in the order that this seed gives", "7")
    in_flight: int = _setting(64, v.whole(1, 256), "N", "the most scenarios that overlap, on a distant or slow node; "
                              "if set, on any node", "8")
    rate: int = _setting(1500, v.whole(1, 10**6), "N", "the most messages sent in a second while scenarios overlap; "
                         "if set, in the whole run", "200")
    workers: int = _setting(0, v.whole(0, 64), "N", "run scenarios in N processes, each with its own address", "2")
    worker_locals: tuple[str, ...] = _setting((), v.several(v.address), "LIST", "a further tester address for each "
                                              "worker; chosen for you on loopback", '["192.0.2.11", "192.0.2.12"]')
    capabilities: Mapping[str, bool] = _setting({}, v.table(dict.fromkeys(CAPABILITIES, v.boolean)), "SPEC",
                                                "optional features that the node has or lacks",
                                                "{ secondary = true, ipv6 = false }")
    commands: Mapping[str, Any] = _setting({}, v.table(dict.fromkeys(COMMANDS, v.command)), "",
                                           "what the command adapter runs",
                                           '{ restart = "docker restart ggsn" }')
    report: Mapping[str, str] = _setting({}, v.table(dict.fromkeys(REPORT_DETAILS, v.text) | {"logo": v.path}), "",
                                         f"what the cover of the PDF names: {', '.join(REPORT_DETAILS)}",
                                         '{ number = "TR-0042", model = "Lab GGSN", build = "4.2.1" }')
    peers: Mapping[str, Any] = _setting({}, parse_peers, "", "in an audit, the name and release of each address or "
                                        "network", '{ "192.0.2.2" = { name = "GGSN East", release = 15 } }')
    given: frozenset[str] = frozenset()  # the keys that were set, not defaulted
    call: tuple[str, ...] = ()  # the flags that repeat this run
    # fmt: on

    def with_defaults(self, defaults: Mapping[str, Any]) -> "Settings":
        """Fill in, from profile-style keys, what the user left open."""
        parsed = {key: value for key, value in parse(defaults, "adapter").items() if key not in self.given}
        capabilities = {**parse(defaults, "adapter").get("capabilities", {}), **self.capabilities}
        return self.changed({**parsed, "capabilities": capabilities} if capabilities else parsed)

    def changed(self, parsed: Mapping[str, Any]) -> "Settings":
        changes = {key.replace("-", "_"): value for key, value in parsed.items()}
        return replace(self, **changes, given=self.given | set(parsed))

    @property
    def role_spec(self) -> RoleSpec:
        return ROLES[self.role]

    @property
    def tested_interface(self) -> str:
        """The one that is set, or else the role's default. Empty for a role that has no choice."""
        return self.interface or next(iter(self.role_spec.interfaces), "")

    def check_interface(self) -> None:
        if self.interface and self.interface not in self.role_spec.interfaces:
            raise UsageError(
                f"the role {self.role} is not tested on {self.interface}: "
                f"give --role {ROLE_OF_INTERFACE[self.interface]}, or leave out --interface"
            )

    @cached_property
    def protocols(self) -> list[str]:
        """Those of the role's that this run speaks."""
        left_out = [name for name, versions in GTP_VERSIONS.items() if set(versions).isdisjoint(self.gtp_versions)]
        return [name for name in self.role_spec.protocols if name not in left_out]

    @property
    def speaks_gtpv0(self) -> bool:
        return 0 in self.gtp_versions

    def hint_at_other_versions(self) -> str:
        may_be_older = "GTPv0" in self.role_spec.protocols and 1 in self.gtp_versions
        return "If it speaks only GTPv0, set --gtp-versions 0." if may_be_older else ""

    def with_versions_of_role(self) -> "Settings":
        """Raises UsageError for versions, a release or an interface that the role does not have."""
        spec = self.role_spec
        self.check_interface()
        if self.release < spec.first_release:
            raise UsageError(f"the role {self.role} begins with Release {spec.first_release}: check --release")
        if self.interface == "s2b" and self.release < 10:
            raise UsageError("GTP on S2b begins with Release 10: check --release")
        if self.role == "enb" and "qfi" in self.tunnel:
            raise UsageError("tunnel: S1-U has no QFI; leave it out, or give --role gnb")
        if "GTPv2-C" in spec.protocols:
            if "gtp-versions" in self.given and self.gtp_versions != (2,):
                raise UsageError(
                    f"the role {self.role} is tested in GTPv2: leave out --gtp-versions. For the Gn side of a combined "
                    "node, run --role ggsn too; for its handovers, set capabilities.gn"
                )
            return replace(self, gtp_versions=(2,))
        if 2 in self.gtp_versions:
            raise UsageError(f"gtp-versions: the role {self.role} has no GTPv2; give --role pgw or --role sgw")
        if self.speaks_gtpv0 and "GTPv0" not in spec.protocols:
            raise UsageError(f"the role {self.role} has no GTPv0: leave out --gtp-versions")
        return self if GTP_VERSIONS.keys() & spec.protocols else replace(self, gtp_versions=())

    def made_safe(self) -> "Settings":
        """What `safe` implies. Nearly all of the sweep is invalid, and a live node is neither started nor stopped."""
        if not self.safe:
            return self
        return replace(
            self,
            quick=True,
            rate=self.rate if "rate" in self.given else SAFE_RATE,
            sut=self.sut or ("command" if self.commands else ""),
            commands={name: one for name, one in self.commands.items() if name not in ("start", "stop", "restart")},
        )

    def apn_for(self, pdp_type: str) -> str:
        return {"IPv6": self.apn_ipv6, "IPv4v6": self.apn_ipv4v6}.get(pdp_type) or self.apn

    def get(self, key: str) -> Any:
        return getattr(self, key.replace("-", "_"))

    def recorded(self, *keys: str) -> dict[str, Any]:
        """Those of these keys that were set, as a result keeps them."""
        chosen = {key: self.get(key) for key in keys if key in self.given}
        return chosen | ({"report": logo.embedded_in(self.report)} if "logo" in chosen.get("report", {}) else {})

    def as_profile(self) -> dict[str, Any]:
        """The keys that were set, in a form that `parse` takes back. It gets shown, so the password is left out."""
        chosen = {key: self.get(key) for key in OPTIONS if key in self.given and key != "password"}
        return {key: list(value) if isinstance(value, tuple) else value for key, value in chosen.items()}


OPTIONS = {item.name.replace("_", "-"): item for item in fields(Settings) if item.metadata}
_PARSERS = {key: item.metadata["parse"] for key, item in OPTIONS.items()}
_PROFILE = v.table(_PARSERS)
_OF_THE_WHOLE_RUN = ("role", "clauses", "features", "out", "strict", "plan", "workers", "worker-locals", "report")


def _keys_of_one_role(value: object) -> Any:
    table = _PROFILE(value)
    if key := next((key for key in _OF_THE_WHOLE_RUN if key in table), None):
        raise ValueError(f"'{key}' holds for the whole run: move it out of the role's table")
    return table


def parse(raw: Mapping[str, Any], origin: str, parser: v.Parser = _PROFILE) -> dict[str, Any]:
    try:
        return dict(parser(dict(raw)))
    except ValueError as error:
        raise UsageError(f"{origin}: {error}") from None


def read_profile(path: Path) -> dict[str, Any]:
    """A table that is named after a role, as [pgw], has the keys for that role alone."""
    keys = _PARSERS | {"role": several_roles} | dict.fromkeys(ROLES, _keys_of_one_role)
    profile = parse(read_toml(path), str(path), v.table(keys))
    if not profile and not read_text(path).strip():  # the reference would be tested in the node's place, and pass
        raise UsageError(f"{path}: the file is empty")
    # Files that a profile names lie beside it, wherever the command runs.
    for table in (profile, *(profile[role] for role in ROLES if role in profile)):
        for key in table.keys() & {"baseline", "subscribers"}:
            table[key] = str(path.parent / table[key])
    if "features" in profile:
        profile["features"] = tuple(str(path.parent / folder) for folder in profile["features"])
    if name := profile.get("report", {}).get("logo"):
        logo.read(path.parent / name)  # a bad one must stop a run at its start, not at its end
        profile["report"] = {**profile["report"], "logo": str(path.parent / name)}
    return profile


def read_report_details(path: Path) -> dict[str, str]:
    """A profile's [report] alone: the hosts that the rest names need not resolve where a report is written."""
    table = {key: value for key, value in read_toml(path).items() if v.normal_key(key) == "report"}
    if not (details := parse(table, str(path)).get("report")):
        raise UsageError(f"{path}: has no [report] table with any of {', '.join(REPORT_DETAILS)}")
    return {key: logo.read(path.parent / text) if key == "logo" else text for key, text in details.items()}
