"""The profile's table of what a valid request holds."""

import re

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


REQUEST = v.table(
    {
        "network": _network,
        "rat": _rat,
        "location": v.table({key: v.whole(0, most) for key, most in LOCATION_SIZES.items()}),
        "qos": _hex(4, 255),
        "bearer-qos": _hex(22, 22),
        "charging-characteristics": _hex(2, 2),
        "apn-form": v.one_of("full", "short"),
        "imei": v.boolean,
        "apply-action-octets": v.whole(1, 2),
        "network-instance": v.one_of("labels", "text"),
        "add": _added,
        "omit": lambda names: list(v.several(v.text)(names)),
    }
)
