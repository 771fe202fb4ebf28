import tarfile

import pytest

from tests.released import DATA


@pytest.fixture
def results(tmp_path):
    """A folder that holds the released result folders `run` and `audit`. The audit is of the run's evidence."""
    with tarfile.open(DATA / "results.tar.xz") as archive:
        for member in archive:
            path = tmp_path / member.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    return tmp_path
