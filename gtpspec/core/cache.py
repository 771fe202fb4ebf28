"""Keeps in the user's cache folder what every start would work out anew. That is a third of a short run."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path


def remembered(name: str, key: Callable[[], bytes], make: Callable[[], bytes]) -> bytes:
    """`key` gives all that `make` depends on. A file that is stale, damaged or open to others only costs the time."""
    try:
        path, before = _folder() / name, key()
    except (OSError, RuntimeError):
        return make()
    if found := _read(path, before):
        return found
    content = make()
    with suppress(OSError):
        if before == key():  # or a file has been saved meanwhile
            _write(path, before, content)
    return content


def _folder() -> Path:
    home = Path(os.environ.get("XDG_CACHE_HOME", ""))
    return (home if home.is_absolute() else Path.home() / ".cache") / "gtpspec"


def _seal(key: bytes, content: bytes) -> bytes:
    return hashlib.sha256(key + content).hexdigest().encode()


def _read(path: Path, key: bytes) -> bytes | None:
    with suppress(OSError, ValueError), open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as file:
        status = os.fstat(file.fileno())
        if status.st_uid == os.geteuid() and not status.st_mode & 0o022 and status.st_size:
            seal, _, content = file.read().partition(b"\n")
            return content if seal == _seal(key, content) else None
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
