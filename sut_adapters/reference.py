"""The reference nodes, served from a thread of this process on loopback."""

import random
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gtpspec import adapter, reference
from gtpspec.config.settings import Settings
from gtpspec.core.addresses import pack_address
from gtpspec.errors import NodeError
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.wire import SIGNALLING_PORTS
from gtpspec.reference import apns, sgsn
from gtpspec.reference.base_station import BaseStation
from gtpspec.reference.cgf import Cgf
from gtpspec.reference.endpoint import LINK_MTU, Session, Tunnel, UserPlane
from gtpspec.reference.ggsn import Ggsn
from gtpspec.reference.mme import Mme
from gtpspec.reference.mme_paging import PAGING_SECONDS
from gtpspec.reference.node import Node
from gtpspec.reference.pgw import Pgw
from gtpspec.reference.server import Server

T3, N3 = 0.06, 3  # short, so that watching retransmissions takes no time
ADDRESS_REST = 0.1
_FACTS_OF_AN_MME = frozenset({"imsi", "imei", "msisdn", "apn", "pdn-type", "pco", "plmn", "tac", "eci", "enb-address",
                              "enb-teid", "ambr-up", "ambr-down", "qci", "arp"})  # fmt: skip
_TRIGGERS = {
    "ggsn": ("echo", "update", "delete", "notify", "initiate"),
    "pgw": ("echo", "update", "delete", "initiate"),
    "sgw": ("echo",),
    "mme": ("echo", "attach", "activate", "delete", "detach", "idle", "resume", "handover"),
    "cgf": ("records",),
    "sgsn": ("echo", "activate", "update", "delete", "uplink"),
    "gnb": ("uplink", "handover"),
    "enb": ("uplink", "handover"),
}
_OF_GATEWAYS = ("change-notification", "suspend")
_PROFILES: dict[str, dict[str, Any]] = {
    "ggsn": {
        "ping6": "2001:db8:1::1",
        "apn-ipv4-only": "ipv4",
        "apn-unserved": "nowhere",
        "static-address": str(apns.STATIC_ADDRESSES[77]),
        "dns": apns.DNS,
        "dns6": apns.DNS6,
        "mtu": LINK_MTU,
        "advertisement-wait": 0.5,
        "apn-isolated": "isolated",
        "apn-other-network": "ipv4",
        "address-rest": ADDRESS_REST,
        "capabilities": dict.fromkeys(
            (
                "ipv6",
                "ipv4v6",
                "secondary",
                "evolved-arp",
                "apn-ambr",
                "mobile-to-mobile",
                "location-management",
                "change-reporting",
                "pgw",
                "direct-tunnel",
                "anti-spoofing",
            ),
            True,
        ),
    },
    "sgsn": {
        "mobile": {
            "imsi": sgsn.ATTACHED_IMSI,
            "p-tmsi": sgsn.ATTACHED_PTMSI.hex(),
            "signature": sgsn.ATTACHED_SIGNATURE.hex(),
            "rai": sgsn.ATTACHED_RAI.hex(),
        },
        "capabilities": {"location-management": True},
    },
    "sgw": {
        "capabilities": dict.fromkeys(
            ("restart-cleanup", "lte-m", *_OF_GATEWAYS, "indirect-forwarding", "modify-access-bearers"), True
        )
        | {"notification-delay": True, "extended-buffering": True}
    },
    "mme": {
        "apn-other-network": "ims",
        "paging-wait": 1.5 * PAGING_SECONDS,
        "capabilities": dict.fromkeys(("ipv6", "ipv4v6", "secondary", "s10", "s3", "gn", "restart-cleanup"), True),
    },
    "cgf": {},
    "relay": {"capabilities": {"sgw": True}},
    "gnb": {},
    "enb": {},
    "user-plane": {"capabilities": {"sgw": True}},
    "upf": {"ue-pool6": "2001:db8:44::/48", "ping6": "2001:db8:1::1", "capabilities": {"mobile-to-mobile": True}},
}
_PROFILES["pgw"] = _PROFILES["ggsn"] | {
    "capabilities": dict.fromkeys(
        ("ipv6", "ipv4v6", "secondary", "mobile-to-mobile", "anti-spoofing", "end-marker", "restart-cleanup", "gn"),
        True,
    )
    | dict.fromkeys(_OF_GATEWAYS, True)
}


class Reference(adapter.Adapter):
    """`--sut reference`: gtpspec's own node, in any role."""

    owns_node = True
    can_restart = True
    networks = 2

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.triggers = frozenset(_TRIGGERS.get(settings.role, ()))
        self.honoured_facts = {"mme": _FACTS_OF_AN_MME, "sgsn": frozenset({"cell"})}.get(settings.role, frozenset())
        self.server: Server | None = None

    def build(self, host: str, far_side: str) -> Node:
        settings = self.settings
        addresses = [host, settings.host6] if settings.host6 else [host]
        return reference.build(settings.role, addresses, settings.gtp_versions, far_side, settings.t3 or T3, self.n3)

    def serve(self, node: Node) -> Server:
        return Server(node).start()

    def user_address(self, host: str) -> str:
        return self.settings.user_host

    @property
    def n3(self) -> int:
        return self.settings.n3 if "n3" in self.settings.given else N3

    def start(self) -> Mapping[str, Any]:
        # A block of its own out of 127/8, so that runs side by side do not meet.
        block = f"127.{random.randrange(1, 64)}.{random.randrange(256)}"
        host, second = self.settings.host or f"{block}.2", self.settings.second_local or f"{block}.3"
        self.node = self.build(host, second)
        self.node.user_address = self.user_address(host)
        if isinstance(self.node, Ggsn):
            self.node.address_rest = self.settings.address_rest or ADDRESS_REST
        if isinstance(self.node, sgsn.Sgsn):
            self.node.cell = identifiers.lac_and_ci(self.settings.radio)
        try:
            self.server = self.serve(self.node)
        except OSError as error:
            raise NodeError(f"the reference cannot listen on {host}: {error.strerror}") from None
        if isinstance(self.node, UserPlane) and (given := self.settings.tunnel):
            self._configure(adapter.Tunnel(1, given["node-teid"], given["peer-teid"], f"{block}.1", given["ue"], ""))
        name = f"gtpspec reference {self.settings.role}"
        own: dict[str, Any] = {"node-addresses": [address for address, _ in self.node.endpoints()]}
        if ":" not in host:
            own |= {"local": f"{block}.1", "second-local": second, "barred-local": f"{block}.9"}
            self.node.barred = frozenset({self.settings.barred_local or own["barred-local"]})
        if isinstance(self.node, Ggsn) and not (self.settings.imsis or self.settings.subscribers):
            own["blocked-imsi"] = apns.BLOCKED_IMSI
        profile = {"name": name, "host": host, "ping": "198.51.100.1", "t3": T3, "n3": N3, **own}
        return profile | _PROFILES[self.settings.role]

    def stop(self) -> None:
        if self.server:
            self.server.stop()

    def _locked(self) -> Any:
        assert self.server is not None
        return self.server.lock

    def restart(self) -> None:
        with self._locked():
            self.node.restart()

    def reset(self) -> bool:
        with self._locked():
            self.node.outstanding.clear()
            if isinstance(self.node, sgsn.Sgsn):
                self.node.contexts.clear()  # the mobiles detach
            elif isinstance(self.node, Mme):
                self.node.mobiles.clear()
        return False

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        with self._locked():
            if name == "echo":
                self.node.echo(facts["peer"], SIGNALLING_PORTS[int(facts["version"])])
            elif isinstance(self.node, Ggsn):
                _trigger_ggsn(self.node, name, facts)
            elif isinstance(self.node, sgsn.Sgsn):
                _trigger_sgsn(self.node, name, facts)
            elif isinstance(self.node, Mme):
                _trigger_mme(self.node, name, facts)
            elif isinstance(self.node, BaseStation):
                _trigger_base_station(self.node, name, facts)

    def stored_records(self) -> bytes:
        assert isinstance(self.node, Cgf)
        with self._locked():
            return b"".join(self.node.billed)

    def open_tunnel(self, tunnel: adapter.Tunnel) -> adapter.Tunnel:
        with self._locked():
            if isinstance(self.node, BaseStation):  # it chooses its own TEIDs
                tunnel = replace(tunnel, node_teid=self.node.new_teid())
            self._configure(tunnel)
        return tunnel

    def _configure(self, tunnel: adapter.Tunnel) -> None:
        assert isinstance(self.node, UserPlane)
        session, tid = Session(str(tunnel.apn), pack_address(tunnel.ue)), bytes.fromhex(tunnel.tid).ljust(8, b"\0")
        ends = tunnel.node_teid, tunnel.peer_teid, tunnel.peer
        self.node.configure(Tunnel(session, *ends, tunnel.version, tid, qfi=tunnel.qfi))

    def close_tunnel(self, tunnel: adapter.Tunnel) -> None:
        assert isinstance(self.node, UserPlane)
        with self._locked():
            self.node.unconfigure(tunnel.node_teid)


def _trigger_ggsn(node: Ggsn, name: str, facts: Mapping[str, str]) -> None:
    if name == "notify":
        node.start_notification(facts["imsi"], facts["peer"])
        return
    key = (identifiers.tbcd(facts["imsi"], 8), int(facts["nsapi"]))
    context = node.contexts.get(key) or (node.s2b_bearers.get(key) if isinstance(node, Pgw) else None)
    if context is None:
        raise NodeError("the reference has no such context")
    {"update": node.start_update, "delete": node.start_delete, "initiate": node.start_secondary}[name](context)


def _trigger_sgsn(node: sgsn.Sgsn, name: str, facts: Mapping[str, str]) -> None:
    if name == "activate":
        node.activate(facts["imsi"], int(facts["nsapi"]), facts["apn"], facts["peer"], int(facts["version"]))
        return
    context = next((context for context in node.contexts if context.imsi == facts["imsi"] and context.active), None)
    if context is None:
        raise NodeError("the reference has no such context")
    if name == "uplink":
        node.send_uplink(context, facts["ping"])
    else:
        {"update": node.modify, "delete": node.deactivate}[name](context)


def _trigger_mme(node: Mme, name: str, facts: Mapping[str, str]) -> None:
    mobile = node.mobile_of(facts["imsi"])
    if name == "attach" or (name == "activate" and mobile is None):
        node.attach(facts)
        return
    if mobile is None:
        raise NodeError("the reference has no such mobile")
    mobile.facts = facts
    if name != "delete":
        procedures = {"activate": node.connect, "idle": node.go_idle, "resume": node.resume}
        (procedures | {"handover": node.hand_over, "detach": node.detach})[name](mobile)
    elif connection := mobile.connection_of(int(facts["nsapi"])):
        node.disconnect(mobile, connection)
    else:
        raise NodeError("the reference has no such connection")


def _trigger_base_station(node: BaseStation, name: str, facts: Mapping[str, str]) -> None:
    tunnel = node.tunnels.get(int(facts["node-teid"]))
    if tunnel is None:
        raise NodeError("the reference has no such tunnel")
    if name == "uplink":
        node.ping_from_mobile(tunnel, facts["ping"])
    else:
        node.hand_over(tunnel, int(facts["forward-teid"]), facts["peer"])
