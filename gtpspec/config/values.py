"""Turns what people type, on the command line or in a profile, into settings. Bad input raises ValueError."""

import ipaddress
import re
import socket
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from gtpspec.text import nearest

Parser = Callable[[Any], Any]
LONGEST_CREDENTIAL = 120  # a user name and a password have to fit one entry of the PCO together


def normal_key(key: str) -> str:
    return key.strip().lower().replace("_", "-")


def text(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError(f"expected text in quotes, got {value!r}")
    return value.encode(errors="backslashreplace").decode()


def path(value: object) -> str:
    if not isinstance(value, str) or not value or "\0" in value:
        raise ValueError(f"expected a path in quotes, got {value!r}")
    return value


def word(value: object) -> str:
    return normal_key(text(value))


def one_of(*choices: str) -> Parser:
    def parse(value: object) -> str:
        if word(value) not in choices:
            raise ValueError(f"{value!r} is not one of {', '.join(choices)}; {nearest(word(value), choices)}")
        return word(value)

    return parse


def boolean(value: object) -> bool:
    spelled = str(value).strip().lower()
    if spelled not in ("true", "yes", "on", "1", "false", "no", "off", "0"):
        raise ValueError(f"expected true or false, got {value!r}")
    return spelled in ("true", "yes", "on", "1")


def whole(low: int, high: int) -> Parser:
    def parse(value: object) -> int:
        spelled = str(value).strip().lower()
        try:
            number = int(spelled, 16 if spelled.startswith("0x") else 10)
        except ValueError:
            number = low - 1
        if not low <= number <= high:
            raise ValueError(f"expected a whole number from {low} to {high}, got {value!r}")
        return number

    return parse


def seconds(value: object) -> float:
    try:
        number = float(str(value))
    except ValueError:
        number = -1
    if not 0 <= number <= 3600:
        raise ValueError(f"expected seconds from 0 to 3600, such as 1.5, got {value!r}")
    return number


def release(value: object) -> int:
    """Release 99 is the third."""
    spelled = str(value).strip().lower().removeprefix("rel-").removeprefix("r")
    return 3 if spelled == "99" else int(whole(3, 19)(spelled))


def address(value: object, version: int | None = None) -> str:
    name = text(value).strip().removeprefix("[").removesuffix("]")
    try:
        parsed = ipaddress.ip_address(name)
    except ValueError:
        parsed = ipaddress.ip_address(_resolve(name, version))
    if parsed.is_unspecified or parsed.is_multicast or "%" in name or name == "255.255.255.255":
        raise ValueError(f"{name} is not the address of one host")
    if version and parsed.version != version:
        raise ValueError(f"{name} is not an IPv{version} address")
    return str(parsed)


def _resolve(name: str, version: int | None) -> str:
    # The resolver would read 10.1 as 10.0.0.1 and 010.0.0.1 as 8.0.0.1.
    if ":" in name or "/" in name or name.replace(".", "").isdigit():
        raise ValueError(f"{name!r} is not an IP address; give one with no port, prefix length or leading zeros")
    try:
        found = socket.getaddrinfo(name, None, {4: socket.AF_INET, 6: socket.AF_INET6}.get(version or 0, 0))
    except (OSError, ValueError):
        raise ValueError(f"{name!r} is neither an IP address nor a host name that resolves") from None
    return str(min(found, key=lambda entry: entry[0] != socket.AF_INET)[4][0])


def ipv4(value: object) -> str:
    return address(value, 4)


def ipv6(value: object) -> str:
    return address(value, 6)


def network(value: object) -> str:
    parsed = ipaddress.IPv4Network(text(value).strip(), strict=False)
    if parsed.prefixlen > 28:
        raise ValueError(f"{value} is too small: give a /28 or more")
    return str(parsed)


def network6(value: object) -> str:
    parsed = ipaddress.IPv6Network(text(value).strip(), strict=False)
    if parsed.prefixlen > 60:
        raise ValueError(f"{value} is too small: give a /60 or more")
    return str(parsed)


def apn(value: object) -> str:
    name = text(value).strip()
    if len(name.encode()) > 99 or not all(0 < len(label) < 64 for label in name.encode().split(b".")):
        raise ValueError("an APN has at most 99 octets, in labels of 1 to 63")
    return name


def imsi(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(f'put the IMSI in quotes, as in "001010000000001", so that it keeps its zeros; got {value!r}')
    digits = value.strip()
    if not (digits.isascii() and digits.isdigit() and 10 <= len(digits) <= 15):
        raise ValueError(f"an IMSI has 10 to 15 digits, got {value!r}")
    return digits


def has_lost_zeros(digits: str) -> bool:
    """No country code starts with 1, but the test code 001 does once it has been taken for a number."""
    return re.fullmatch("1[0-9]{7,13}", digits) is not None


def imsi_range(value: object) -> str:
    """One IMSI, or FIRST-LAST."""
    ends = [imsi(end) for end in re.split("[-\u2013]", value, maxsplit=1)] if isinstance(value, str) else [imsi(value)]
    first, last = ends[0], ends[-1]
    if has_lost_zeros(first) or has_lost_zeros(last):
        raise ValueError(f"an IMSI in {value!r} has lost its leading zeros")
    if len(first) != len(last) or first > last:
        raise ValueError(f"a range goes upwards, between IMSIs of the same length; got {value!r}")
    if first[:5] != last[:5]:
        raise ValueError(f"{value!r} reaches into another network: give a range for each")
    return "-".join(ends)


def imsis(value: object) -> tuple[str, ...]:
    if not (listed := several(imsi_range)(value)):  # it would mean made-up ones
        raise ValueError("name at least one IMSI")
    return tuple(listed)


def password(value: object) -> str:
    """Its errors do not quote it."""
    if not isinstance(value, str) or not value:
        raise ValueError("a password is text in quotes, and not empty")
    if re.search("[\ud800-\udfff]", value):
        raise ValueError("the password is not valid UTF-8")
    if len(value.encode()) > LONGEST_CREDENTIAL:
        raise ValueError(f"a password has at most {LONGEST_CREDENTIAL} octets")
    return value


def octets(size: int) -> Parser:
    def parse(value: object) -> str:
        if len(bytes.fromhex(text(value))) != size:
            raise ValueError(f"expected {size} octets in hex, got {value!r}")
        return bytes.fromhex(text(value)).hex()

    return parse


def command(value: object) -> str | list[str]:
    return [path(str(argument)) for argument in value] if isinstance(value, list) and value else path(value)


def several(item: Parser, separator: str | None = ",") -> Parser:
    def parse(value: object) -> tuple[Any, ...]:
        if isinstance(value, list | tuple):
            items: Iterable[object] = value
        else:
            items = value.split(separator) if isinstance(value, str) and separator else [value]
        return tuple(dict.fromkeys(item(entry.strip() if isinstance(entry, str) else entry) for entry in items))

    return parse


def pairs(typed: str) -> dict[str, Any]:
    """key=value,key=value as on the command line. A value may be {a table} or [a list], and needs no quotes."""
    entries: dict[str, Any] = {}
    for key, _, value in (pair.partition("=") for pair in _items(typed)):
        is_list = value.strip().startswith("[")
        entries[_unquoted(key)] = list(map(_unquoted, _items(value))) if is_list else _unquoted(value)
    return entries


def _items(typed: str) -> list[str]:
    """Split at the commas that no inner brackets enclose."""
    typed = typed.strip()
    inside = typed[1:-1] if typed[:1] + typed[-1:] in ("{}", "[]") else typed
    items, depth = [""], 0
    for character in inside:
        depth += (character in "{[") - (character in "}]")
        if character == "," and not depth:
            items.append("")
        else:
            items[-1] += character
    if depth:
        raise ValueError(f"a bracket in {typed!r} has no partner")
    return [item for item in items if item.strip()]


def _unquoted(typed: str) -> str:
    return typed.strip().strip("\"'")


def table(parsers: Mapping[str, Parser], required: Iterable[str] = ()) -> Parser:
    """A TOML table, or key=value,key=value on the command line."""

    def parse(value: object) -> dict[str, Any]:
        if isinstance(value, str):
            value = pairs(value)
        if not isinstance(value, dict):
            raise ValueError(f"expected a table, got {value!r}")
        parsed = {}
        for key, entry in value.items():
            name = normal_key(key)
            if name not in parsers:
                raise ValueError(f"unknown key '{key}'; {nearest(name, parsers)}")
            if name in parsed:
                raise ValueError(f"key '{name}' is given twice")
            try:
                parsed[name] = parsers[name](entry)
            except ValueError as error:
                raise ValueError(f"'{key}': {error}") from None
        if missing := [key for key in required if key not in parsed]:
            raise ValueError(f"lacks {', '.join(missing)}")
        return parsed

    return parse
