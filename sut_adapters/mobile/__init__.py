"""The built-in drivers of a mobile, and how one is joined to an adapter."""

import logging
from collections.abc import Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from gtpspec.adapter import Adapter
from gtpspec.errors import UsageError
from gtpspec.sut_adapters.mobile.driver import Driver
from gtpspec.text import warn

# By name, since they need the extra `mobile`.
DRIVERS = {"gb": "gb:GbDriver", "s1ap": "s1ap:S1apDriver"}
_LIBRARIES = ("pycrate_mobile", "cryptography")
_INSTALL = "pip install 'gtpspec[mobile]'"


def with_driver(adapter: Adapter) -> Adapter:
    """Adds the triggers of the driver that the settings choose, or else the adapter."""
    settings = adapter.settings
    name = settings.driver or adapter.driver
    if name in ("", "none"):
        return adapter
    if not all(map(find_spec, _LIBRARIES)):
        if settings.driver:
            raise UsageError(f"the driver {name} needs pycrate and cryptography: {_INSTALL}")
        warn(f"what needs a mobile is not tested, since its driver needs pycrate and cryptography: {_INSTALL}")
        return adapter
    logging.getLogger("pycrate_mobile").setLevel(logging.ERROR)  # it warns of a cipher library that we do not use
    module, _, attribute = DRIVERS[name].partition(":")
    kind: type[Driver] = getattr(import_module(f"{__name__}.{module}"), attribute)
    if settings.role not in kind.roles:
        raise UsageError(f"the driver {name} is for the role {' or '.join(kind.roles)}, not {settings.role}")
    _Delegation(adapter, kind)
    return adapter


class _Delegation:
    """Takes the place of an adapter's hooks, and calls both them and the driver. The adapter's own triggers win."""

    def __init__(self, adapter: Adapter, kind: type[Driver]) -> None:
        self.settings, self.kind = adapter.settings, kind
        self.driver: Driver | None = None
        self.delegated = kind.triggers() - adapter.triggers
        self.adapter = adapter
        self._vouch(kind.honoured_facts)
        adapter.triggers |= self.delegated
        self.own = {}
        for hook in ("start", "stop", "restart", "trigger", "trigger_failure", "reset"):
            self.own[hook] = getattr(adapter, hook)
            setattr(adapter, hook, getattr(self, hook))

    def _vouch(self, facts: frozenset[str]) -> None:
        if "activate" in self.delegated:
            self.adapter.honoured_facts = facts

    def start(self) -> Mapping[str, Any]:
        known: Mapping[str, Any] = self.own["start"]()
        self.driver = self.driver or self.kind(self.settings.with_defaults(known or {}))
        self._vouch(self.driver.honoured_facts)  # its settings may add some
        return known

    def stop(self) -> None:
        try:
            if self.driver:
                self.driver.close()
                self.driver = None
        finally:
            self.own["stop"]()

    def restart(self) -> None:
        if self.driver:
            self.driver.disconnect()
        self.own["restart"]()

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        if self.driver and name in self.delegated:
            self.driver.trigger(name, facts)
        else:
            self.own["trigger"](name, facts)

    def trigger_failure(self) -> str | None:
        return (self.driver.failure if self.driver else None) or self.own["trigger_failure"]()

    def reset(self) -> bool:
        is_started_anew = bool(self.own["reset"]())
        if self.driver and is_started_anew:
            self.driver.disconnect()
        elif self.driver:
            self.driver.reset()
        return is_started_anew
