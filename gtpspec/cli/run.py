"""gtpspec run: a pytest session that nothing in the user's folder or environment can reach."""

import argparse
import gc
import os
import sys
from pathlib import Path

import pytest

from gtpspec.config.flags import settings_from
from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.errors import NodeError
from gtpspec.plugin.parallel import Controller
from gtpspec.plugin.suite import Suite
from gtpspec.reports import terminal

_UNUSED_PLUGINS = ("terminal", "cacheprovider", "logging", "warnings", "junitxml", "doctest", "faulthandler",
                   "stepwise", "tmpdir", "legacypath", "unraisableexception", "threadexception", "capture",
                   "terminalprogress")  # fmt: skip


def run(arguments: argparse.Namespace) -> int:
    gc.set_threshold(50_000)  # nearly all that a run allocates lives to its end
    settings = settings_from(vars(arguments), arguments.clauses)
    workers = settings.workers or len(settings.worker_locals)
    suite = (Controller if workers else Suite)(settings, standalone=True)
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for name in ("PYTEST_ADDOPTS", "PYTEST_PLUGINS"):
        os.environ.pop(name, None)
    options = ["-c", os.devnull, f"--rootdir={BUILT_IN}", "--noconftest", "--assert=plain"]
    options += [f"-pno:{name}" for name in _UNUSED_PLUGINS]
    options += [
        "-ppytest_bdd.plugin",
        "-pgtpspec.plugin.hooks",
        *(["-pxdist.plugin", f"-n{workers}"] if workers else []),
    ]
    folders = [str(Path(folder).resolve()) for folder in settings.features]
    status = pytest.main([*options, str(BUILT_IN), *folders], [suite])
    gc.freeze()  # spares the interpreter a last collection
    if suite.result:
        terminal.show(suite.result, sys.stdout, "" if suite.error else settings.out, arguments.verbose)
    if suite.error or not suite.result:
        raise suite.error or NodeError(f"the run broke off inside pytest, with status {int(status)}")
    return suite.result.exit_status
