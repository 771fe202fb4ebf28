import pytest

from tests.released import DATA, unpack


@pytest.fixture
def results(tmp_path):
    """A folder that holds the released result folders `run` and `audit`. The audit is of the run's evidence."""
    return unpack(DATA / "results.tar.xz", tmp_path)
