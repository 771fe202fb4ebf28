"""Every released profile key and flag of a run reaches an adapter, as the attribute and value that it did."""

import json
import shutil
import tomllib

import pytest

from tests.released import DATA, FEATURES
from tests.released.outside import install_adapter, under_pytest
from tests.support import gtpspec

PROFILE = tomllib.loads((DATA / "every-key.toml").read_text())


@pytest.fixture
def env(tmp_path):
    shutil.copy(DATA / "every-key.toml", tmp_path)
    shutil.copytree(FEATURES / "example", tmp_path / "my-features")
    (tmp_path / "baseline.toml").touch()
    return install_adapter(tmp_path, "recorder", "recorder:Recorder")


def without(*keys):
    return {key: value for key, value in PROFILE.items() if key not in keys}


def flag(key, value):
    if value is True:
        return f"--{key}"
    if isinstance(value, dict):
        value = [f"{name}={entry}".lower() for name, entry in value.items()]
    if isinstance(value, list):
        value = ",".join(map(str, value))
    return f"--{key}={value}"


def assert_recorded(done, folder, expected):
    assert "the settings are written down" in done.stdout + done.stderr
    seen = json.loads((folder / "settings.json").read_text())
    assert {key: seen[key] for key in expected} == expected


def test_every_profile_key(tmp_path, env):
    assert_recorded(gtpspec("run", "--profile", "every-key.toml", cwd=tmp_path, env=env), tmp_path, PROFILE)


def test_every_flag_of_run(tmp_path, env):
    flags = [flag(*item) for item in without("clauses", "commands").items()]
    done = gtpspec("run", *flags, *PROFILE["clauses"], cwd=tmp_path, env=env)
    assert_recorded(done, tmp_path, without("commands"))


def test_every_flag_under_pytest(tmp_path, env):
    flags = [flag(*item) for item in without("clauses", "commands", "workers").items()]
    clauses = [f"--clause={clause}" for clause in PROFILE["clauses"]]
    assert_recorded(under_pytest(*flags, *clauses, cwd=tmp_path, env=env), tmp_path, without("commands", "workers"))


@pytest.mark.slow
def test_flags_win_over_a_profile_under_pytest(tmp_path, env):
    done = under_pytest("--profile=every-key.toml", "--apn=other", cwd=tmp_path, env=env)
    assert_recorded(done, tmp_path, PROFILE | {"apn": "other"})
