import os
import re
import sys
from importlib.util import find_spec

import pytest

# pytest also loads this file for a run of the features, which must work without the dev extra.
if find_spec("hypothesis"):
    from hypothesis import HealthCheck, settings

    settings.register_profile(
        "seeded",
        derandomize=True,
        deadline=None,
        database=None,
        max_examples=400,
        suppress_health_check=list(HealthCheck),
    )
    settings.register_profile("fuzz", settings.get_profile("seeded"), derandomize=False, max_examples=30_000)
    settings.load_profile("fuzz" if os.environ.get("GTPSPEC_FUZZ") else "seeded")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left to `make test-slow`, for its length or because it installs packages")


@pytest.fixture(scope="session", autouse=True)
def compiled_once(tmp_path_factory):
    """Where no bytecode may be written beside the sources, each of hundreds of commands would compile them anew."""
    from tests.support import shared_folder

    with pytest.MonkeyPatch.context() as patch:
        if sys.dont_write_bytecode:
            patch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
            patch.setenv("PYTHONPYCACHEPREFIX", str(shared_folder(tmp_path_factory, "bytecode")))
        yield


@pytest.fixture
def check(capsys, monkeypatch, tmp_path):
    """Calls `gtpspec check`. Gives the exit status, each step's status by name, and all that was printed."""
    from gtpspec.cli import main
    from tests.faults.matrix import catalogue

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("gtpspec.check.learn.load_suite", lambda _: catalogue())

    def call(*flags):
        status = main(["check", *flags])
        text = "".join(capsys.readouterr())
        steps = re.findall(r"^(ok|skipped|warning|BLOCKED) +(\S+(?: \S+)*?)  ", text, re.M)
        return status, {name: state for state, name in steps}, text

    return call
