"""Writes a single file whole or not at all."""

import errno
import os
import secrets
import shutil
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gtpspec.errors import UsageError


@contextmanager
def signals_deferred() -> Iterator[None]:
    """INT, TERM and HUP take effect afterwards, so that they leave nothing half done."""
    former = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM, signal.SIGHUP})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, former)


def write_whole(path: Path, content: bytes, may_replace: bool = False) -> None:
    try:
        if may_replace and path.exists() and not path.is_file():  # a device or a pipe must stay one
            path.write_bytes(content)
        else:
            _write_and_rename(Path(os.path.realpath(path)) if may_replace else path, content, may_replace)
    except OSError as error:
        raise UsageError(f"cannot write to {path}: {error.strerror}") from None


def _write_and_rename(path: Path, content: bytes, may_replace: bool) -> None:
    draft = path.with_name(f".gtpspec-{secrets.token_hex(8)}")
    with signals_deferred():
        try:
            with draft.open("xb") as file:
                if may_replace and path.exists():
                    shutil.copymode(path, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if may_replace:
                draft.replace(path)
            else:
                _add(draft, path)
        finally:
            with suppress(OSError):
                draft.unlink()


def _add(draft: Path, path: Path) -> None:
    """A link fails if another command has taken the name meanwhile, but not every file system has links."""
    try:
        os.link(draft, path)
    except OSError:
        if os.path.lexists(path):
            raise OSError(errno.EEXIST, "it exists already") from None
        draft.rename(path)
