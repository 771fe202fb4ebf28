"""NextEPC's PGW, SGW and MME, as Debian packages them."""

from pathlib import Path
from string import Template
from typing import Any, ClassVar

from pyroute2 import IPRoute
from pyroute2.netlink.exceptions import NetlinkError

from gtpspec.config.subscribers import read_subscribers
from gtpspec.errors import NodeError
from gtpspec.protocols.gtpv2c.template import USUAL_LOCATION
from gtpspec.protocols.shared import identifiers
from gtpspec.sut_adapters.daemon import CONFIGS, Daemon
from gtpspec.sut_adapters.gx_peer import GxPeer

# They send from sockets with no address, so they get the one that the kernel then picks, as on a host of their own.
ADDRESSES = {"host": "127.0.0.1", "local": "127.0.0.2"}
# They have room for 64 transactions, keep each for 9 s, and ignore requests while there is no room.
COMMON = {**ADDRESSES, "request-limit": {"requests": 56, "seconds": 10}, "reply-wait": 0.5}
POLICY_SERVER = "127.0.0.9"
GATEWAY_ADDRESSES = (("198.18.0.1", 16), ("2001:db8:44::1", 64))  # the first of each pool
_NO_DUPLICATE_DETECTION = 2


class Nextepc(Daemon):
    """What NextEPC's daemons have in common."""

    version_flag = "-v"
    restarts_quickly = True
    variables: ClassVar[dict[str, str]] = {"MONGOC_DISABLE_SHM": "1"}  # or each start leaves a file in /dev/shm

    def configure(self, name: str) -> None:
        template = Template((CONFIGS / name).read_text())
        (self.folder / name).write_text(template.substitute(self.placeholders()))

    def placeholders(self) -> dict[str, object]:
        return {"host": self.settings.host, "policy_server": POLICY_SERVER}

    def arguments(self) -> list[str]:
        self.configure(f"{self.package}.conf")
        (self.folder / "node.pid").unlink(missing_ok=True)  # it would not start beside a dead one's
        return ["-f", f"{self.package}.conf", "-p", str(self.folder / "node.pid")]


class NextepcSgw(Nextepc):
    """`--sut nextepc-sgw`."""

    roles = ("sgw",)
    program, package = "nextepc-sgwd", "nextepc-sgw"
    profile: ClassVar[dict[str, Any]] = COMMON


class NextepcMme(Nextepc):
    """`--sut nextepc-mme`, whose eNB, mobiles and HSS are the driver's."""

    roles = ("mme",)
    program, package = "nextepc-mmed", "nextepc-mme"
    driver = "s1ap"
    profile: ClassVar[dict[str, Any]] = {**COMMON, "hss": "127.0.0.9", "apn-other-network": "ims"}

    def placeholders(self) -> dict[str, object]:
        """It serves the network and tracking area in which the tester puts its mobiles."""
        settings = self.settings
        listed = [one.imsi for one in read_subscribers(Path(settings.subscribers))] if settings.subscribers else []
        home = identifiers.home_network((listed or settings.imsis or [settings.imsi])[0])
        mcc, mnc = settings.request["network"].split("-") if "network" in settings.request else home
        tac = (USUAL_LOCATION | settings.request.get("location", {}))["tac"]
        peers = {"hss": settings.hss, "local": settings.local, "second_local": settings.second_local}
        return {"host": settings.host, "mcc": mcc, "mnc": mnc, "tac": tac, **peers}

    def arguments(self) -> list[str]:
        self.configure("nextepc-s6a.conf")
        return super().arguments()


class NextepcPgw(Nextepc):
    """`--sut nextepc-pgw`, with a policy server of ours beside it."""

    roles = ("pgw",)
    program, package = "nextepc-pgwd", "nextepc-pgw"
    profile: ClassVar[dict[str, Any]] = {
        **COMMON,
        "ping": GATEWAY_ADDRESSES[0][0],
        "ping6": GATEWAY_ADDRESSES[1][0],
        "dns": ["192.0.2.53"],
    }
    gx: GxPeer | None = None

    def launch(self, arguments: list[str] | None = None) -> None:
        """It drops a session that is asked for before Gx is up."""
        if self.gx is None:
            _make_tun_device()
            self.configure("nextepc-gx.conf")
            self.gx = GxPeer(POLICY_SERVER)
        self.gx.is_up.clear()
        super().launch(arguments)
        if not self.gx.is_up.wait(self.settings.start_wait):
            raise NodeError(self.trouble() or f"{self.program} has not connected to its policy server")

    def stop(self) -> None:
        self.halt()
        if self.gx:
            self.gx.close()
        super().stop()


def _make_tun_device() -> None:
    try:
        with IPRoute() as route:
            route.link("add", ifname="pgwtun", kind="tuntap", mode="tun", ifr={"no_pi": True})
            index = route.link_lookup(ifname="pgwtun")[0]
            for address, size in GATEWAY_ADDRESSES:
                route.addr("add", index=index, address=address, prefixlen=size, flags=_NO_DUPLICATE_DETECTION)
            route.link("set", index=index, state="up")
    except (OSError, NetlinkError) as error:
        raise NodeError(f"cannot make the PGW's tun device ({error}): it needs /dev/net/tun") from None
