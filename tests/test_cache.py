import sys

import pytest

from gtpspec.core import cache
from tests.support import gtpspec


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """Reads one file through the cache, and says whether it had to be parsed."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "one.feature").write_text("one")

    def read():
        parsed, file = [], tmp_path / "one.feature"
        found = cache.remembered(
            "features.json", lambda: cache.key_of([file]), lambda: parsed.append(1) or file.read_bytes()
        )
        return found.decode(), bool(parsed)

    return read


def test_a_feature_is_parsed_again_only_when_it_changes(cached, tmp_path):
    assert [cached(), cached()] == [("one", True), ("one", False)]
    (tmp_path / "one.feature").write_text("two")
    assert [cached(), cached()] == [("two", True), ("two", False)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.write_bytes(path.read_bytes().replace(b"one", b"two")),
        lambda path: path.write_bytes(b""),
        lambda path: path.chmod(0o666),
        lambda path: (path.unlink(), path.mkdir()),
        lambda path: (path.unlink(), path.parent.rmdir(), path.parent.touch()),
    ],
    ids=["damaged", "empty", "open to others", "a folder", "unwritable"],
)
def test_a_spoilt_cache_is_passed_over(cached, tmp_path, spoil):
    cached()
    spoil(tmp_path / "cache/gtpspec/features.json")
    assert cached() == ("one", True)


def test_the_catalogue_is_the_same_with_an_empty_cache_and_a_full_one(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))

    def listed():
        text = gtpspec("list", "--role", "pgw", cwd=tmp_path).stdout
        return text, {path.name: path.stat().st_ino for path in (tmp_path / "cache/gtpspec").iterdir()}

    text, files = listed()
    assert "29.274/" in text
    assert files.keys() == {f"features.{sys.implementation.cache_tag}", "steps.json"}
    assert listed() == (text, files)
