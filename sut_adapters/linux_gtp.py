"""The Linux gtp driver. The tester gets a namespace, and so does each APN's device, joined to it by a veth pair."""

import errno
import platform
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from pyroute2 import IPRoute, NetlinkError

from gtpspec.adapter import Adapter, Tunnel
from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError, UsageError
from gtpspec.sut_adapters import gtp_netlink
from gtpspec.sut_adapters.namespace import Namespace

LOCAL, SECOND_LOCAL = "192.0.2.1", "192.0.2.3"
HOSTS = ("192.0.2.2", "192.0.2.4")  # the driver listens on every address of its namespace, so each APN needs one
PING = "198.51.100.1"


@contextmanager
def _netlink(deed: str) -> Iterator[None]:
    try:
        yield
    except NetlinkError as error:
        raise NodeError(f"the kernel refused to {deed}: {error.args[-1]}") from None


class LinuxGtp(Adapter):
    """`--sut linux-gtp`: the kernel's user plane, whose tunnels are set up by netlink."""

    roles = ("user-plane",)
    owns_node = True
    networks = len(HOSTS)

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        if fixed := sorted(settings.given & {"host", "local", "second-local", "ping", "tunnel"}):
            raise UsageError(f"the adapter linux-gtp lays out its own network: leave out --{fixed[0]}")
        self._undo = ExitStack()
        self._devices: list[tuple[Namespace, gtp_netlink.Tunnels]] = []

    def start(self) -> Mapping[str, Any]:
        self._undo.callback(Namespace().close)
        with _netlink("set up the network"):
            for number, host in enumerate(HOSTS):
                self._add_network(f"apn{number}", host)
        name = f"Linux gtp driver {platform.release()}"
        return {"name": name, "host": HOSTS[0], "local": LOCAL, "second-local": SECOND_LOCAL, "ping": PING}

    def _add_network(self, link: str, host: str) -> None:
        namespace = Namespace()
        namespace.step_out()
        self._undo.callback(namespace.close)  # the devices and their tunnels go with it
        with namespace.entered(), IPRoute() as route:
            device = self._add_device(route)
            tunnels = gtp_netlink.Tunnels(device)
            self._undo.callback(tunnels.close)
        with IPRoute() as route:
            route.link("add", ifname=link, kind="veth", peer={"ifname": "gn", "net_ns_fd": namespace.fd})
            _bring_up(route, link, [LOCAL, SECOND_LOCAL], f"{host}/32")
        with namespace.entered(), IPRoute() as route:
            _bring_up(route, "gn", [host], "192.0.2.0/24")
            _bring_up(route, gtp_netlink.DEVICE, [PING], self.settings.ue_pool)
        self._devices.append((namespace, tunnels))

    def _add_device(self, route: IPRoute) -> int:
        try:
            return gtp_netlink.add_device(route)
        except NetlinkError as error:
            if error.code == errno.EOPNOTSUPP:
                raise NodeError(f"this kernel ({platform.release()}) lacks the gtp driver: try modprobe gtp") from None
            if error.code == errno.EINVAL:
                raise NodeError("this gtp driver cannot make its own sockets: that needs Linux 5.18") from None
            raise

    def _change(self, command: int, tunnel: Tunnel) -> None:
        namespace, tunnels = self._devices[tunnel.apn]
        with namespace.entered(), _netlink("change a tunnel"):
            tunnels.change(command, tunnel)

    def open_tunnel(self, tunnel: Tunnel) -> str:
        self._change(gtp_netlink.NEW_TUNNEL, tunnel)
        return HOSTS[tunnel.apn]

    def close_tunnel(self, tunnel: Tunnel) -> None:
        self._change(gtp_netlink.DELETE_TUNNEL, tunnel)

    def stop(self) -> None:
        self._undo.close()


def _bring_up(route: IPRoute, name: str, addresses: list[str], destination: str) -> None:
    index = route.link_lookup(ifname=name)[0]
    for address in addresses:
        route.addr("add", index=index, address=address, prefixlen=32)
    route.link("set", index=index, state="up")
    route.route("add", dst=destination, oif=index, scope="link")
