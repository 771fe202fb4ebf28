"""`gtpspec run` inside a pytest session: for workers, and for features that need fixtures or a conftest.py."""

import os
from collections.abc import Generator, Sequence
from pathlib import Path

import pytest
from _pytest.config import ConftestImportFailure

from gtpspec import progress
from gtpspec.config.settings import Settings
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError, NodeError, UsageError
from gtpspec.plugin.frontend import PytestFrontend
from gtpspec.runner.run import Run
from gtpspec.runner.suite import is_built_in

_UNUSED_PLUGINS = ("terminal", "terminalprogress", "warnings", "junitxml", "doctest", "faulthandler", "stepwise",
                   "cacheprovider", "unraisableexception", "threadexception")  # fmt: skip


class _CommandFrontend(PytestFrontend):
    """Runs what the command's arguments select, and leaves the reporting to the command."""

    error: GtpspecError | None = None

    @pytest.hookimpl(wrapper=True)
    def pytest_load_initial_conftests(self) -> Generator[None, None, None]:
        try:
            return (yield)
        except ConftestImportFailure as error:
            raise UsageError(str(error)) from None

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self) -> bool | None:
        try:
            self.run = Run(self.of_roles, self.catalogue, self)
        except GtpspecError as error:
            self.error = error
        return True if self.error or self.config.option.noconftest else None

    def pytest_collectreport(self, report: pytest.CollectReport) -> None:
        if report.failed:
            self.error = UsageError(f"{report.nodeid}: {report.longreprtext.splitlines()[-1].removeprefix('E   ')}")

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if not self.error:
            for role, campaign in self.run.campaigns.items():
                offered = campaign.selection.offered()
                collected = {subject.id for subject in offered if not is_built_in(subject.file)}
                skipped = set() if self.config.option.noconftest else collected - self.selected_items(role).keys()
                campaign.selection.narrow_to({subject.id for subject in offered} - skipped)
            try:
                self.run.carry_out()
            except GtpspecError as error:
                self.error = error
            progress.clear()
            self.result = self.run.result
        return True

    def pytest_sessionfinish(self, session: pytest.Session) -> None:
        pass


def carry_out(
    of_roles: Sequence[Settings], workers: int, files: list[Path]
) -> tuple[Result | None, str, GtpspecError | None]:
    """As `standalone.carry_out`. No pytest.ini or variable has a say."""
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS", "PYTEST_DISABLE_PLUGIN_AUTOLOAD"):
        os.environ.pop(name, None)
    options = ["-c", os.devnull, "--rootdir=.", "--capture=no", "-pgtpspec.plugin.hooks"]
    options += [f"-pno:{name}" for name in (*_UNUSED_PLUGINS, "gtpspec")]
    if files:  # their conftest.py may use the fixtures of any installed plugin
        options += ["--confcutdir=.", *map(str, files)]
    else:
        options += [
            "--noconftest",
            "--assert=plain",
            "--disable-plugin-autoload",
            "-ppytest_bdd.plugin",
            "-pxdist.plugin",
        ]
    frontend = _CommandFrontend(of_roles)
    status = pytest.main([*options, f"-n{workers}"], [frontend])
    if frontend.result or frontend.error:
        return frontend.result, frontend.run.written_to if frontend.result else "", frontend.error
    return None, "", NodeError(f"the run broke off inside pytest, with status {int(status)}")
