import pytest

from gtpspec.core.catalogue import cache


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """Reads one file through the cache, and says whether it had to be parsed."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "one.feature").write_text("one")

    def read():
        parsed = []
        documents = cache.documents([tmp_path / "one.feature"], lambda path: parsed.append(path) or path.read_text())
        return *documents, bool(parsed)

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
