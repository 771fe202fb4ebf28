"""`gtpspec run` with workers: a pytest session that nothing in the user's folder or environment can reach."""

import os
from pathlib import Path

import pytest

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError, NodeError
from gtpspec.plugin.parallel import Controller

_UNUSED_PLUGINS = ("terminal", "cacheprovider", "logging", "warnings", "junitxml", "doctest", "faulthandler",
                   "stepwise", "tmpdir", "legacypath", "unraisableexception", "threadexception", "capture",
                   "terminalprogress")  # fmt: skip


def carry_out(settings: Settings, workers: int) -> tuple[Result | None, GtpspecError | None]:
    """There may be both a result and an error, if the reports could not be written."""
    suite = Controller(settings, standalone=True)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
        os.environ.pop(name, None)
    options = ["-c", os.devnull, f"--rootdir={BUILT_IN}", "--noconftest", "--assert=plain"]
    options += [f"-pno:{name}" for name in _UNUSED_PLUGINS]
    options += ["-ppytest_bdd.plugin", "-pgtpspec.plugin.hooks", "-pxdist.plugin", f"-n{workers}"]
    folders = [str(Path(folder).resolve()) for folder in settings.features]
    status = pytest.main([*options, str(BUILT_IN), *folders], [suite])
    if suite.result or suite.error:
        return suite.result, suite.error
    return None, NodeError(f"the run broke off inside pytest, with status {int(status)}")
