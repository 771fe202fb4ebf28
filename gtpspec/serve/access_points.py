"""The APNs and address pools that the flags ask for."""

from collections.abc import Sequence
from dataclasses import replace
from ipaddress import IPv4Network, IPv6Network, ip_network

from gtpspec.config import values
from gtpspec.config.flags import parse_flag
from gtpspec.config.settings import Settings
from gtpspec.errors import UsageError
from gtpspec.protocols.shared import identifiers
from gtpspec.reference.apns import Apn, default_apns, network_identifier


def access_points(typed: Sequence[str], settings: Settings) -> dict[str, Apn]:
    """Those of --apn alone. Without the flag, the built-in ones and the profile's."""
    usual = default_apns()["internet"]
    if "ue-pool" in settings.given:
        usual.pool = IPv4Network(settings.ue_pool)
    if settings.ue_pool6:
        usual.prefixes = IPv6Network(settings.ue_pool6)
    if not typed:
        name = _name(settings.apn)
        has_pools = name not in default_apns() or settings.given & {"ue-pool", "ue-pool6"}
        return default_apns() | ({name: replace(usual, name=name)} if has_pools else {})
    served: dict[str, Apn] = {}
    for text in typed:
        apn = parse_flag("apn", lambda text: _access_point(text, usual), text)
        if served.setdefault(apn.name, apn) is not apn:
            raise UsageError(f"--apn: {apn.name} is given twice; put its pools in one, as in {apn.name}=NET,NET6")
    return served


def _access_point(text: str, usual: Apn) -> Apn:
    """NAME, or NAME=POOL[,POOL6]. An APN that lists only an IPv4 pool has no IPv6."""
    name, has_pools, listed = text.partition("=")
    apn = replace(usual, name=_name(values.apn(name)))
    if not has_pools:
        return apn
    pools = [ip_network(pool.strip(), strict=False) for pool in listed.split(",")]
    ipv4 = [pool for pool in pools if isinstance(pool, IPv4Network)]
    ipv6 = [pool for pool in pools if isinstance(pool, IPv6Network)]
    if len(ipv4) > 1 or len(ipv6) > 1:
        raise ValueError(f"{name} can have one IPv4 pool and one IPv6 pool")
    if any(pool.prefixlen > 30 for pool in ipv4) or any(pool.prefixlen > 62 for pool in ipv6):
        raise ValueError(f"a pool of {name} is too small: give a /30 or more, and in IPv6 a /62 or more")
    return replace(apn, pool=next(iter(ipv4), usual.pool), prefixes=next(iter(ipv6), None))


def _name(apn: str) -> str:
    return network_identifier(identifiers.apn(apn))
