"""Renames that the standard library lacks."""

import ctypes
import errno
import os
import shutil
import sys

_AT_FDCWD = -2 if sys.platform == "darwin" else -100
_EXCHANGE = 2  # RENAME_EXCHANGE on Linux, RENAME_SWAP on macOS


def exchange(one: str, other: str) -> bool:
    """Swap two names in one step, whatever they stand for. False if the system cannot."""
    call = getattr(ctypes.CDLL(None), "renameatx_np" if sys.platform == "darwin" else "renameat2", None)
    return call is not None and call(_AT_FDCWD, os.fsencode(one), _AT_FDCWD, os.fsencode(other), _EXCHANGE) == 0


def move(source: str, target: str) -> None:
    """Replace a file. Across mounts, a copy is made beside the target first."""
    try:
        os.replace(source, target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        draft = os.path.join(os.path.dirname(target), ".gtpspec-draft")
        shutil.copyfile(source, draft)
        os.replace(draft, target)
        os.unlink(source)
