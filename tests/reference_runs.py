"""Whole runs against the reference gateways, made once for all the tests that read their evidence."""

from functools import cache

from tests.support import gtpspec


@cache
def whole_run(role, tmp_path_factory):
    """The result folder, which tests must leave as it is."""
    folder = tmp_path_factory.mktemp(role)
    done = gtpspec("run", "--role", role, cwd=folder)
    assert done.returncode == 0, done.stdout
    return folder / "gtpspec-out"
