"""The Osmocom nodes, as Debian packages them."""

from typing import Any, ClassVar

from gtpspec.sut_adapters.daemon import Daemon


class OsmoGgsn(Daemon):
    """`--sut osmo-ggsn`."""

    roles = ("ggsn",)
    program = "osmo-ggsn"
    profile: ClassVar[dict[str, Any]] = {
        "host": "127.0.0.2",
        "ping": "198.18.0.0",
        "ping6": "2001:db8:6::",
        "apn-ipv6": "inet6",
        "apn-ipv4v6": "inet46",
        "apn-ipv4-only": "internet",
        "apn-unserved": "nowhere",
        "dns": ["192.0.2.53", "198.51.100.54"],
        "dns6": ["2001:db8::53", "2001:db8:1::54"],
    }


class OsmoSgsn(Daemon):
    """`--sut osmo-sgsn`. It sends an Update only for a mobile on Iu, so nothing triggers one."""

    roles = ("sgsn",)
    program = "osmo-sgsn"
    driver = "gb"
    profile: ClassVar[dict[str, Any]] = {"host": "127.0.0.2", "ping": "198.51.100.1"}


class OsmoGtphub(Daemon):
    """`--sut osmo-gtphub`, a relay between SGSNs and GGSNs."""

    roles = ("relay",)
    program = "osmo-gtphub"
    profile: ClassVar[dict[str, Any]] = {"host": "127.0.0.10"}
