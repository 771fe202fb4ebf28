"""The flags, the `world` fixture, and the choice of a frontend. `-p gtpspec.plugin.hooks` loads it by name."""

import os
from collections.abc import Iterator
from pathlib import Path

import pytest

from gtpspec.config import flags
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.plugin import bdd, entry, frontend, parallel
from gtpspec.roles.world import World


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("gtpspec", "GTP conformance")
    # pytest has --strict and -n of its own.
    flags.add_flags(group.addoption, [key for key in flags.FLAGS if key not in ("strict", "workers")])
    group.addoption("--plan", dest="gtpspec_plan", action="store_true", help="print what would be sent; send nothing")
    group.addoption("--clause", dest="gtpspec_clauses", action="append", metavar="CLAUSE", help="a clause or ID to run")


def pytest_configure(config: pytest.Config) -> None:
    if config.option.pyargs:  # pytest finds no folder for a package that an editable install maps
        config.args = [str(BUILT_IN) if argument == "gtpspec.features" else argument for argument in config.args]
    is_chosen = any(isinstance(plugin, frontend.PytestFrontend) for plugin in config.pluginmanager.get_plugins())
    if order := getattr(config, "workerinput", {}).get("gtpspec"):
        config.pluginmanager.register(parallel.Worker(order))
    elif not (hasattr(config, "workerinput") or config.option.help or is_chosen):
        paths = entry.existing(config.invocation_params.dir, config.args)
        with frontend.exit_on_error():
            of_roles = _settings(config, paths)
        settings = of_roles[0]
        if config.args_source != config.ArgsSource.ARGS:
            config.args += [folder for folder in settings.features if not _lies_in(Path(folder), paths)]
            paths = entry.existing(config.invocation_params.dir, config.args)
        folders = [folder.resolve() for folder in (BUILT_IN, *map(Path, settings.features))]
        has_features = any(_lies_in(folder, paths) for folder in folders) or any(_lies_in(p, folders) for p in paths)
        if has_features or not parallel.workers_asked_for(config):  # else the workers are for somebody else's tests
            config.pluginmanager.register(frontend.PytestFrontend(of_roles, has_features))


def _settings(config: pytest.Config, paths: list[Path]) -> list[Settings]:
    """Features among the paths count as if they had been named with --features."""
    chosen, clauses = dict(vars(config.option)), config.option.gtpspec_clauses or ()
    if "--strict" in config.invocation_params.args:
        chosen[flags.destination("strict")] = True
    folders = list(flags.settings_of_roles(chosen, clauses)[0].features)
    for folder in (folder for path in paths for folder in _feature_folders(path, config)):
        if not _lies_in(folder, [known.resolve() for known in (BUILT_IN, *map(Path, folders))]):
            folders.append(os.path.relpath(folder))
            chosen[flags.destination("features")] = folders
    return flags.settings_of_roles(chosen, clauses)


def _feature_folders(path: Path, config: pytest.Config) -> Iterator[Path]:
    """A named folder that has only our features, or else each feature's folder, or the one above with its steps."""
    here = config.invocation_params.dir.resolve()
    features = [file for file in entry.files(path, config) if file.suffix == ".feature"]
    ours = [file for file in features if entry.is_ours(file)]
    if ours and ours == features and path.is_dir() and path != here:
        yield path
    for file in ours:
        above = [folder for folder in file.parents if here in folder.parents]
        with_steps = [folder for folder in above if any(folder.glob("*steps.py")) or (folder / "steps").is_dir()]
        yield with_steps[-1] if with_steps else file.parent


def _lies_in(path: Path, folders: list[Path]) -> bool:
    return any(map(path.resolve().is_relative_to, folders))


@pytest.fixture
def world() -> World:
    """The way to the node under test. The contexts that it has made are deleted afterwards."""
    if under_way := bdd.world_under_way.get():
        return under_way
    pytest.fail("there is no node: it was not reached, the run has stopped, or -n is given but no feature", False)
