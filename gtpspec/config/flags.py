"""The settings as command-line flags, for argparse and for pytest alike."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from gtpspec.config import values
from gtpspec.config.roles import ROLES
from gtpspec.config.settings import OPTIONS, PASSWORD_VARIABLE, Settings, read_profile, several_roles
from gtpspec.config.topics import by_topic
from gtpspec.errors import UsageError

FLAGS = [key for key in OPTIONS if key not in ("clauses", "commands", "report", "peers")]
_NOT_NEEDED_TO_REPEAT = {"out", "baseline", "strict", "quick", "shuffle", "workers", "worker-locals", "name"}
_PROFILE = {"metavar": "FILE", "about": "TOML file with these flags as keys; flags win"}
_WAYS_TO_LIST_IMSIS = ("imsis", "subscribers")


def destination(key: str) -> str:
    return "gtpspec_" + key.replace("-", "_")


def add_flags(add: Callable[..., object], keys: Iterable[str] = FLAGS) -> None:
    """With --profile, in the order of their topics."""
    for listed in by_topic(["profile", *keys]).values():
        for key in listed:
            add_flag(add, key)


def add_flag(add: Callable[..., object], key: str) -> None:
    about = _PROFILE if key == "profile" else OPTIONS[key].metadata
    if not about["metavar"]:
        add(f"--{key}", dest=destination(key), action="store_const", const=True, help=about["about"])
    else:
        action = "append" if key in ("features", "role") else "store"
        add(f"--{key}", dest=destination(key), action=action, metavar=about["metavar"], help=about["about"])


def parse_flag(key: str, parser: Callable[[Any], Any], typed: object) -> Any:
    try:
        return None if typed is None else parser(typed)
    except ValueError as error:
        raise UsageError(f"--{key}: {error}") from None


def _from_environment() -> dict[str, str]:
    """It wins over a profile, and a flag wins over it."""
    typed = os.environ.get(PASSWORD_VARIABLE)
    try:
        return {"password": values.password(typed)} if typed else {}
    except ValueError as error:
        raise UsageError(f"{PASSWORD_VARIABLE}: {error}") from None


def settings_from(namespace: Mapping[str, Any], clauses: Iterable[str] = ()) -> Settings:
    """For a command that deals with one role."""
    settings, *others = settings_of_roles(namespace, clauses)
    if others:
        roles = ", ".join(one.role for one in (settings, *others))
        raise UsageError(f"this takes one role at a time: choose among {roles} with --role")
    return settings


def settings_without_role(namespace: Mapping[str, Any], clauses: Iterable[str] = ()) -> Settings:
    """For a command that has no --role. A profile's tables for single roles do not bear on it."""
    file = namespace.get(destination("profile"))
    profile = read_profile(Path(file)) if file is not None else {}
    return _settings(namespace, {key: value for key, value in profile.items() if key not in ("role", *ROLES)}, clauses)


def settings_of_roles(namespace: Mapping[str, Any], clauses: Iterable[str] = ()) -> list[Settings]:
    """Those of each role that --role names, or else the profile's `role`, or else its tables."""
    file, typed = namespace.get(destination("profile")), namespace.get(destination("role"))
    profile = read_profile(Path(file)) if file is not None else {}
    tables = {key: profile.pop(key) for key in list(profile) if key in ROLES}
    typed = ",".join(typed) if isinstance(typed, list) else typed
    roles = (parse_flag("role", several_roles, typed) or profile.get("role") or ",".join(tables)).split(",")
    found = []
    for role in roles:
        flags = {**namespace, **dict.fromkeys(map(destination, _for_other_roles(role, roles, namespace)))}
        flags[destination("role")] = role if typed or tables or roles[1:] else None
        found.append(_settings(flags, _with_table(profile, tables.get(role, {})), clauses))
    return found


def _for_other_roles(role: str, roles: list[str], namespace: Mapping[str, Any]) -> list[str]:
    """Two flags mean something to only some roles. One that suits none stays, to be refused."""
    interface = str(namespace.get(destination("interface"))).strip().lower()
    suited = {
        "interface": [name for name in roles if name and interface in ROLES[name].interfaces],
        "gtp-versions": [name for name in roles if name and "GTPv0" in ROLES[name].protocols],
    }
    return [key for key, names in suited.items() if names and role not in names]


def _with_table(profile: dict[str, Any], table: dict[str, Any]) -> dict[str, Any]:
    """A role's keys win. Where both have a table, such as `capabilities`, they do so entry by entry."""
    replaced = _WAYS_TO_LIST_IMSIS if table.keys() & _WAYS_TO_LIST_IMSIS else ()
    chosen = {key: value for key, value in profile.items() if key not in replaced}
    for key, value in table.items():
        chosen[key] = chosen.get(key, {}) | value if isinstance(value, dict) else value
    return chosen


def _settings(namespace: Mapping[str, Any], chosen: dict[str, Any], clauses: Iterable[str]) -> Settings:
    profile = namespace.get(destination("profile"))
    call = ["--profile", profile] if profile else []
    if any(namespace.get(destination(key)) is not None for key in _WAYS_TO_LIST_IMSIS):
        chosen = {key: value for key, value in chosen.items() if key not in _WAYS_TO_LIST_IMSIS}
    chosen |= _from_environment()
    for key in FLAGS:
        typed = namespace.get(destination(key))
        if typed is None:
            continue
        chosen[key] = parse_flag(key, OPTIONS[key].metadata["parse"], typed)
        if key == "password":
            continue
        if typed is True and key not in _NOT_NEEDED_TO_REPEAT:
            call.append(f"--{key}")
        elif key not in _NOT_NEEDED_TO_REPEAT:
            call += [word for value in (typed if isinstance(typed, list) else [typed]) for word in (f"--{key}", value)]
    if clauses:
        chosen["clauses"] = tuple(clauses)
    if all(key in chosen for key in _WAYS_TO_LIST_IMSIS):
        raise UsageError("imsis and subscribers both list the IMSIs to send: give one of them")
    if "tunnel" in chosen:
        chosen.setdefault("role", "user-plane")
    if chosen.get("gtp-versions") == ():
        raise UsageError("gtp-versions: name at least one version")
    return replace(Settings().changed(chosen), call=tuple(call))
