import ast

import pytest

from gtpspec.core.catalogue import cache, documents
from gtpspec.core.catalogue.load import load
from tests.support import ROOT


@pytest.fixture
def cached(tmp_path, monkeypatch):
    """Reads one feature's name through the cache, and says whether the file had to be parsed."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    file, parse, parsed = tmp_path / "one.feature", documents.parsed, []
    file.write_text("Feature: first")
    monkeypatch.setattr(documents, "parsed", lambda path: parsed.append(path) or parse(path))

    def read():
        parsed.clear()
        return cache.parsed([file])[file]["feature"]["name"], bool(parsed)

    return read


def test_a_feature_is_parsed_again_only_when_it_changes(cached, tmp_path):
    assert [cached(), cached()] == [("first", True), ("first", False)]
    (tmp_path / "one.feature").write_text("Feature: second")
    assert [cached(), cached()] == [("second", True), ("second", False)]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda path: path.write_bytes(path.read_bytes().replace(b"first", b"other")),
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
    assert cached() == ("first", True)


def test_the_catalogue_is_the_same_with_an_empty_cache_and_a_full_one(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    fresh = load()
    assert (tmp_path / "cache/gtpspec/features.json").is_file()
    assert list(map(repr, load().requirements.values())) == list(map(repr, fresh.requirements.values()))


def imported_packages(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


def test_nothing_is_loaded_by_pickle_or_marshal():
    """Reading such a file runs code. jinja2's bytecode caches use both."""
    files = [file for name in ("gtpspec", "reports", "steps", "sut_adapters") for file in (ROOT / name).rglob("*.py")]
    banned = {"pickle", "_pickle", "marshal", "shelve", "dill", "cloudpickle"}
    assert len(files) > 100
    assert [file for file in files if banned.intersection(imported_packages(file))] == []
    assert [file for file in files if "bytecode_cache" in file.read_text()] == []
