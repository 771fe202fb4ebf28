"""The profile's table of what a valid request holds."""

import re
from typing import NamedTuple

from gtpspec.config import values as v

RAT_TYPES = {"utran": 1, "geran": 2, "wlan": 3, "gan": 4, "hspa": 5, "eutran": 6}  # TS 29.060 7.7.50
LOCATION_SIZES = {"lac": 0xFFFF, "rac": 0xFF, "sac": 0xFFFF, "ci": 0xFFFF, "tac": 0xFFFF, "eci": 0xFFFFFFF}


def _network(value: object) -> str:
    found = re.fullmatch(r"(\d{3})[-/ ]?(\d{2,3})", v.text(value).strip(), re.ASCII)
    if not found:
        raise ValueError(f'expected MCC-MNC, such as "262-01", got {value!r}')
    return f"{found[1]}-{found[2]}"


def _rat(value: object) -> int:
    spelled = str(value).strip().lower().replace("-", "")
    if spelled.isdigit():
        return int(v.whole(1, 255)(spelled))
    return RAT_TYPES[v.one_of(*RAT_TYPES)(spelled)]


def _hex(least: int, most: int) -> v.Parser:
    def parse(value: object) -> str:
        try:
            octets = bytes.fromhex(value.removeprefix("0x")) if isinstance(value, str) else None
        except ValueError:
            octets = None
        if octets is None or not least <= len(octets) <= most:
            size = least if least == most else f"{least} to {most}"
            raise ValueError(f"expected {size} octets in hex and in quotes, got {value!r}")
        return octets.hex()

    return parse


def _added(value: object) -> dict[str, str]:
    if isinstance(value, str) and "=" in value:
        value = v.pairs(value)
    if not isinstance(value, dict):
        raise ValueError(f'expected a table such as {{ "APN Restriction" = "00" }}, got {value!r}')
    return {v.text(name).strip(): _hex(0, 1000)(octets) for name, octets in value.items()}


class Key(NamedTuple):
    """A key of the table, with what docs/settings.md says of it."""

    parse: v.Parser
    about: str
    default: str


REQUEST_KEYS = {
    "network": Key(_network, 'MCC and MNC of the RAI, Serving Network and location, such as `"262-01"`', "the IMSI's"),
    "rat": Key(_rat, f"RAT Type: {', '.join(RAT_TYPES)} or a number", "utran; in GTPv2 eutran, and on S2b wlan"),
    "location": Key(
        v.table({key: v.whole(0, most) for key, most in LOCATION_SIZES.items()}),
        "a table of lac, rac, and sac or ci; in GTPv2 of tac and eci",
        "LAC and TAC 0x1A2B, SAC 0x3C4D, ECI 0x3C4D5E6",
    ),
    "qos": Key(_hex(4, 255), "the value of QoS Profile, in hex", "interactive, 576 kbit/s up and 128 down"),
    "bearer-qos": Key(_hex(22, 22), "the 22 octets of the default bearer's Bearer QoS, in hex", "QCI 9"),
    "charging-characteristics": Key(_hex(2, 2), "the value of that IE, in hex", "not sent"),
    "apn-form": Key(
        v.one_of("full", "short"),
        "full adds the operator identifier of the IMSI's network to an APN; short sends the APN as given",
        "short; in GTPv2 full. A GGSN or PGW that refuses the one is tried with the other",
    ),
    "imei": Key(v.boolean, "whether to make up an IMEI for a subscriber who has none", "false; in GTPv2 true"),
    "apply-action-octets": Key(v.whole(1, 2), "in PFCP, the length of Apply Action: 1 or 2", "2 from Release 16 on"),
    "network-instance": Key(v.one_of("labels", "text"), "in PFCP, how apn is coded: labels or text", "labels"),
    "add": Key(_added, 'further IEs, by name or as `IE type N`, in hex: `{ "APN Restriction" = "00" }`', ""),
    "omit": Key(
        lambda names: list(v.several(v.text)(names)),
        "IEs to leave out; scenarios that need one are not tested. In PFCP: 3GPP Interface Type, PDN Type or "
        "Network Instance",
        "those of later releases than release",
    ),
}
REQUEST = v.table({name: key.parse for name, key in REQUEST_KEYS.items()})
