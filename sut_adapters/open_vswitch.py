"""Open vSwitch's userspace datapath with a `gtpu` port. The tester, the switch and each host have a namespace.

tester -- bridge `gn`, which has the node's address -- port `gtpu` of bridge `gi` -- a host for each APN
"""

import ctypes
import fcntl
import os
import shutil
import socket
import struct
import tempfile
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from pyroute2 import IPRoute

from gtpspec.adapter import Adapter, Tunnel
from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError, UsageError
from gtpspec.sut_adapters import ovs_switch, watchdog
from gtpspec.sut_adapters.namespace import Namespace

LOCAL, HOST, SECOND_LOCAL = "192.0.2.1", "192.0.2.2", "192.0.2.3"
PING, GATEWAY = "198.51.100.1", "198.51.100.2"
NEIGHBOUR_MAC, SWITCH_MAC = "02:00:00:00:00:01", "02:00:00:00:00:02"  # the same on every link
APN_PORTS = ("apn0", "apn1")
GN_MTU = 1600  # the switch does not fragment, so a packet of 1500 octets needs room for the tunnel's headers
_ETHTOOL, _SET_TX_CHECKSUM = 0x8946, 0x17


class OpenVswitch(Adapter):
    """`--sut open-vswitch`: a user plane whose tunnels are OpenFlow rules."""

    roles = ("user-plane",)
    owns_node = True
    can_restart = True
    networks = len(APN_PORTS)

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        if fixed := sorted(settings.given & {"host", "user-host", "local", "second-local", "ping", "tunnel"}):
            raise UsageError(f"the adapter open-vswitch lays out its own network: leave out --{fixed[0]}")
        if settings.speaks_gtpv0:
            raise UsageError("Open vSwitch has no GTPv0: leave out --gtp-versions")
        self._undo = ExitStack()

    def start(self) -> Mapping[str, Any]:
        ovs_switch.find("ovs-vswitchd")
        if not os.access("/dev/net/tun", os.R_OK | os.W_OK):
            raise NodeError("Open vSwitch needs to read and write /dev/net/tun")
        watchdog.start()  # outside the namespaces, which it would keep alive
        folder = Path(tempfile.mkdtemp(prefix="gtpspec-"))
        watchdog.entrust({"folder": str(folder)}, self._undo)
        self._undo.callback(shutil.rmtree, folder, ignore_errors=True)
        self._lay_out_links()
        self._switch = ovs_switch.Switch(folder, self.settings.start_wait)
        self._undo.callback(self._switch.halt)
        self.restart()
        name = f"Open vSwitch {self._switch.run('ovs-vswitchd', '--version').splitlines()[0].split()[-1]}"
        return {"name": name, "host": HOST, "local": LOCAL, "second-local": SECOND_LOCAL, "ping": PING}

    def _new_namespace(self) -> Namespace:
        namespace = Namespace()
        namespace.step_out()
        self._undo.callback(namespace.close)
        return namespace

    def _lay_out_links(self) -> None:
        self._undo.callback(Namespace().close)  # the tester's
        self._namespace = self._new_namespace()
        with IPRoute() as route:
            self._link_to_switch(route, "wire", [LOCAL, SECOND_LOCAL], HOST, GN_MTU)
        for port in APN_PORTS:
            with self._new_namespace().entered(), IPRoute() as route:
                self._link_to_switch(route, port, [PING], GATEWAY, 1500)
                route.route("add", dst=self.settings.ue_pool, gateway=GATEWAY)

    def _link_to_switch(self, route: IPRoute, port: str, addresses: list[str], next_hop: str, mtu: int) -> None:
        far_end = {"ifname": port, "net_ns_fd": self._namespace.fd, "mtu": mtu}
        route.link("add", ifname="eth0", kind="veth", address=NEIGHBOUR_MAC, mtu=mtu, peer=far_end)
        _fill_in_checksums("eth0")
        link = _bring_up(route, "eth0", addresses)
        # The kernel beside the switch would answer ARP too, with a MAC address that ends no tunnel.
        route.neigh("add", ifindex=link, dst=next_hop, lladdr=SWITCH_MAC, state="permanent")

    def restart(self) -> None:
        switch = self._switch
        with self._namespace.entered():
            switch.launch()
            switch.run("ovs-vsctl", "--retry", *_bridges().split())
            with IPRoute() as route:
                for port in ("wire", *APN_PORTS):
                    _bring_up(route, port, [])
                _bring_up(route, "gn", [HOST])
        for address in (LOCAL, SECOND_LOCAL):  # the switch would drop the packet that makes it ask by ARP
            switch.run("ovs-appctl", "tnl/neigh/set", "gn", address, NEIGHBOUR_MAC)

    def open_tunnel(self, tunnel: Tunnel) -> None:
        uplink, downlink = _matches(tunnel)
        self._change_flows(
            f"add {uplink},actions=mod_dl_dst:{NEIGHBOUR_MAC},output:{APN_PORTS[tunnel.apn]}",
            f"add {downlink},actions=set_field:{tunnel.peer_teid}->tun_id,set_field:{tunnel.peer}->tun_dst,output:gtpu",
        )

    def close_tunnel(self, tunnel: Tunnel) -> None:
        self._change_flows(*(f"delete {match}" for match in _matches(tunnel)))

    def _change_flows(self, *changes: str) -> None:
        self._switch.run("ovs-ofctl", "add-flows", "gi", "-", lines="\n".join(changes))

    def trouble(self) -> str | None:
        return self._switch.trouble()

    def stop(self) -> None:
        self._undo.close()


def _bridges() -> str:
    """The flow limit turns off the datapath's cache, which would follow a change of tunnels only some time later."""
    apn_ports = " ".join(f"-- add-port gi {port}" for port in APN_PORTS)
    return f"""
        -- set Open_vSwitch . other_config:flow-limit=0
        -- add-br gn -- set bridge gn datapath_type=netdev other-config:hwaddr={SWITCH_MAC} -- add-port gn wire
        -- add-br gi -- set bridge gi datapath_type=netdev fail_mode=secure {apn_ports}
        -- add-port gi gtpu -- set interface gtpu type=gtpu options:remote_ip=flow options:key=flow"""


def _matches(tunnel: Tunnel) -> tuple[str, str]:
    """What the tunnel's uplink flow matches, and its downlink flow."""
    return (
        f"in_port=gtpu,tun_id={tunnel.node_teid},ip,nw_src={tunnel.ue}",
        f"in_port={APN_PORTS[tunnel.apn]},ip,nw_dst={tunnel.ue}",
    )


def _bring_up(route: IPRoute, name: str, addresses: list[str]) -> int:
    index: int = route.link_lookup(ifname=name)[0]
    for address in addresses:
        route.addr("replace", index=index, address=address, prefixlen=24)
    route.link("set", index=index, state="up")
    return index


def _fill_in_checksums(link: str) -> None:
    """A veth leaves checksums to hardware that is not there, and the switch reads the frames as they are."""
    request = ctypes.create_string_buffer(struct.pack("II", _SET_TX_CHECKSUM, 0))
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        fcntl.ioctl(sock, _ETHTOOL, struct.pack("16sP16x", link.encode(), ctypes.addressof(request)))
