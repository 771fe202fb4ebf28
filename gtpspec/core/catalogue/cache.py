"""Keeps the built-in features as parsed, in the user's cache folder. Parsing them is a quarter of a short run."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import gherkin


def documents(files: Sequence[Path], parse: Callable[[Path], Any]) -> list[Any]:
    """A cache that is stale, damaged, unwritable or open to others only costs the time."""
    try:
        path, key = _path(), _key(files)
    except (OSError, RuntimeError):
        return list(map(parse, files))
    if (found := _read(path, key)) is not None:
        return found
    parsed = list(map(parse, files))
    with suppress(OSError):
        if key == _key(files):  # or a file has been saved meanwhile
            _write(path, key, json.dumps(parsed, separators=(",", ":")).encode())
    return parsed


def _path() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (home if home.is_absolute() else Path.home() / ".cache") / "gtpspec" / "features.json"


def _key(files: Sequence[Path]) -> bytes:
    """The features, and the parser's own source, which is quicker to get than its version."""
    parser = sorted(Path(gherkin.__file__).parent.glob("*.py"))
    return b"".join(hashlib.sha256(file.read_bytes()).digest() for file in (*parser, *files))


def _seal(key: bytes, content: bytes) -> bytes:
    return hashlib.sha256(key + content).hexdigest().encode()


def _read(path: Path, key: bytes) -> list[Any] | None:
    with suppress(OSError, ValueError), open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
        status = os.fstat(file.fileno())
        if status.st_uid == os.geteuid() and not status.st_mode & 0o022 and status.st_size:
            seal, _, content = file.read().partition(b"\n")
            return json.loads(content) if seal == _seal(key, content) else None
    return None


def _write(path: Path, key: bytes, content: bytes) -> None:
    """In one step, since runs may share the folder. Under sudo, the home may be another user's: it is left alone."""
    if next(folder for folder in path.parents if folder.exists()).stat().st_uid != os.geteuid():
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        new = Path(scratch, path.name)
        new.write_bytes(_seal(key, content) + b"\n" + content)
        new.chmod(0o600)
        new.replace(path)
