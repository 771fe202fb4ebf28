"""What `-p gtpspec.plugin.hooks`, or the checkout's conftest.py, loads."""

from pathlib import Path

import pytest

from gtpspec.config import flags
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.errors import GtpspecError
from gtpspec.plugin import bdd
from gtpspec.plugin.parallel import Controller, Worker
from gtpspec.plugin.suite import Suite, exit_with


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("gtpspec", "GTP conformance")
    # pytest has --strict and -n of its own.
    flags.add_flags(group.addoption, [key for key in flags.FLAGS if key not in ("strict", "workers")])
    group.addoption(
        "--clause", dest="gtpspec_clauses", action="append", metavar="CLAUSE", help="a standard, clause or ID to run"
    )


def _settings(config: pytest.Config) -> Settings:
    chosen = vars(config.option) | (
        {flags.destination("strict"): True} if "--strict" in config.invocation_params.args else {}
    )
    return flags.settings_from(chosen, config.option.gtpspec_clauses or ())


def _collects_features(config: pytest.Config, settings: Settings) -> bool:
    folders = [folder.resolve() for folder in (BUILT_IN, *map(Path, settings.features))]
    paths = [(config.invocation_params.dir / argument.partition("::")[0]).resolve() for argument in config.args]
    return any(path.is_relative_to(folder) or folder.is_relative_to(path) for path in paths for folder in folders)


def _is_distributed(config: pytest.Config) -> bool:
    """From xdist's options, since xdist itself may be configured after us."""
    option = config.option
    return getattr(option, "dist", "no") != "no" and bool(option.tx) and not option.collectonly


@pytest.hookimpl(trylast=True)
def pytest_configure(config: pytest.Config) -> None:
    suite = next((plugin for plugin in config.pluginmanager.get_plugins() if isinstance(plugin, Suite)), None)
    orders = getattr(config, "workerinput", {}).get("gtpspec")
    if config.option.pyargs:  # pytest finds no folder for a package that an editable install maps
        config.args = [str(BUILT_IN) if argument == "gtpspec.features" else argument for argument in config.args]
    try:
        if orders:
            suite = Worker(orders)
        elif suite is None and not hasattr(config, "workerinput") and not config.option.help:
            settings = _settings(config)
            if not _collects_features(config, settings):
                return
            config.args += [folder for folder in settings.features if config.args_source != config.ArgsSource.ARGS]
            suite = (Controller if _is_distributed(config) else Suite)(settings)
    except GtpspecError as error:
        exit_with(error)
    if suite is None:
        return
    if not config.pluginmanager.is_registered(suite):
        config.pluginmanager.register(suite)
    config.pluginmanager.register(bdd)
    if getattr(config.option, "allure_report_dir", None):
        from gtpspec.plugin.live_allure import LiveAllure

        config.pluginmanager.register(LiveAllure(suite))
