"""Keeps the parsed built-in features as JSON in the user's cache folder. Parsing is a quarter of a short run."""

import hashlib
import json
import os
import tempfile
from contextlib import suppress
from pathlib import Path

from gherkin import parser

from gtpspec.core.catalogue import documents


def parsed(files: list[Path]) -> dict[Path, documents.Node]:
    """A cache that is stale, damaged or open to others only costs the time."""
    path = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "gtpspec", "features.json")
    sources = b"".join(file.read_bytes() for file in (Path(documents.__file__), Path(parser.__file__), *files))
    with suppress(OSError):
        seal, _, content = path.read_bytes().partition(b"\n")
        if _is_ours(path) and not path.stat().st_mode & 0o022 and seal == _seal(sources, content):
            return dict(zip(files, json.loads(content), strict=True))
    found = {file: documents.parsed(file) for file in files}
    content = json.dumps(list(found.values())).encode()
    with suppress(OSError):
        if path.is_absolute() and _is_ours(next(filter(Path.exists, path.parents))):  # under sudo, it may not be
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=path.parent) as scratch:  # runs may share the folder
                new = Path(scratch, path.name)
                new.touch(0o600)
                new.write_bytes(_seal(sources, content) + b"\n" + content)
                new.replace(path)
    return found


def _is_ours(path: Path) -> bool:
    return path.stat().st_uid == os.geteuid()


def _seal(sources: bytes, content: bytes) -> bytes:
    return hashlib.sha256(sources + content).hexdigest().encode()
