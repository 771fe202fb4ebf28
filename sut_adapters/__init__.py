"""Adapters: one for each kind of node. Others are found by the entry point group `gtpspec.adapters`."""

from importlib import import_module
from importlib.metadata import entry_points

from gtpspec.adapter import Adapter
from gtpspec.config.settings import Settings
from gtpspec.errors import UsageError
from gtpspec.sut_adapters.guarded import guarded
from gtpspec.sut_adapters.mobile import with_driver
from gtpspec.sut_adapters.third_party import watched
from gtpspec.text import nearest, warn

# By name, since some need libraries that are slow to import or work on Linux alone.
BUILT_IN = {
    "reference": "reference:Reference",
    "command": "command:Command",
    "osmo-ggsn": "osmocom:OsmoGgsn",
    "osmo-sgsn": "osmocom:OsmoSgsn",
    "osmo-gtphub": "osmocom:OsmoGtphub",
    "nextepc-pgw": "nextepc:NextepcPgw",
    "nextepc-sgw": "nextepc:NextepcSgw",
    "nextepc-mme": "nextepc:NextepcMme",
    "sgsnemu": "sgsnemu:Sgsnemu",
    "linux-gtp": "linux_gtp:LinuxGtp",
    "open-vswitch": "open_vswitch:OpenVswitch",
}


def name_for(settings: Settings) -> str:
    """The adapter's; empty for a node that is known only by its address."""
    return settings.sut or ("command" if settings.commands else "" if settings.host else "reference")


def create(settings: Settings) -> tuple[Settings, Adapter]:
    """The adapter that the settings call for, and the settings with its name and role filled in."""
    name = name_for(settings)
    if name == "reference" and not settings.sut and "--profile" in settings.call:
        warn("the profile has neither 'host' nor 'sut', so it is gtpspec's own reference node that is tested")
    kind = _find(name) if name else Adapter
    if name and "role" in settings.given and settings.role not in kind.roles:
        raise UsageError(f"the adapter {name} has the role {' or '.join(kind.roles)}, not {settings.role}")
    if settings.commands and name in BUILT_IN and name != "command":
        raise UsageError(f"[commands] belongs to the command adapter, not to {name}")
    settings = settings.with_defaults({"role": kind.roles[0], **({"sut": name} if name else {})})
    settings = settings.with_versions_of_role()
    adapter = kind(settings)
    if name and name not in BUILT_IN:
        adapter = watched(adapter)
    return settings, guarded(with_driver(adapter), name)


def _find(name: str) -> type[Adapter]:
    if name in BUILT_IN:
        module, _, attribute = BUILT_IN[name].partition(":")
        kind = getattr(import_module(f"{__name__}.{module}"), attribute)
    else:
        installed = {entry.name.lower().replace("_", "-"): entry for entry in entry_points(group="gtpspec.adapters")}
        if name not in installed:
            raise UsageError(f"sut: there is no adapter '{name}'; {nearest(name, [*BUILT_IN, *installed])}")
        try:
            kind = installed[name].load()
        except Exception as error:
            raise UsageError(f"the adapter {name} does not load: {error}") from None
    if not (isinstance(kind, type) and issubclass(kind, Adapter)):
        raise UsageError(f"the adapter {name} is no subclass of gtpspec.adapter.Adapter")
    return kind
