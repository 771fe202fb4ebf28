"""Whole runs against the reference gateways, made once for all the tests that read their evidence."""

from tests.support import gtpspec

_FOLDERS = {}


def whole_run(role, tmp_path_factory):
    """The result folder, which tests must leave as it is."""
    if role not in _FOLDERS:
        folder = tmp_path_factory.mktemp(role)
        done = gtpspec("run", "--role", role, cwd=folder)
        assert done.returncode == 0, done.stdout
        _FOLDERS[role] = folder / "gtpspec-out"
    return _FOLDERS[role]
