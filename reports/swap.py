"""Replaces many files of a folder in one step, so that any reader sees all the old ones or all the new.

The folder itself cannot be exchanged for another: it may be a mount point or somebody's current directory, and hold
files that are not ours. So each name first becomes a symbolic link through `current`, which leads to the old files.
One rename turns `current` to the new ones, and these then take the links' places. A process that is killed leaves
links that work, and `settle` finishes for it. The caller holds the folder's lock.
"""

import errno
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from gtpspec.config.writing import signals_deferred
from gtpspec.reports import renames

WORK = ".gtpspec-swap"
_NO_LINKS = {errno.EPERM, errno.EACCES, errno.ENOTSUP, errno.EOPNOTSUPP, errno.ENOSYS, errno.EXDEV}  # as on FAT

Content = bytes | Callable[[], Iterable[bytes]]


def pieces(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content()


def exists(path: Path) -> bool:
    """A dangling link counts, unless it is ours and stands for a file that only the other side has."""
    return path.exists() or (path.is_symlink() and not _is_our_link(path))


def _link_for(name: str) -> str:
    return f"{'../' * name.count('/')}{WORK}/current/{name}"


def _is_our_link(path: Path | str) -> bool:
    try:
        return os.readlink(path).removeprefix("../").startswith(f"{WORK}/current/")
    except OSError:
        return False


class Swap:
    """One replacement. Names are those of files in the folder, or one level below it."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._work = folder, folder / WORK
        self._names: list[str] = []

    def write(self, files: Mapping[str, Content]) -> None:
        self._names += files
        _make_parents(self._work / "new", files)
        for name, content in files.items():
            _write(f"{self._work}/new/{name}", content, is_synced="/" not in name)

    def copy_old(self, names: Collection[str], target: Path) -> None:
        """`target` is a new folder on the same file system."""
        _make_parents(self._work / "copy", names)
        for name in names:
            if (self._folder / name).is_file():
                shutil.copyfile(self._folder / name, self._work / "copy" / name)
        (self._work / "copy").rename(target)

    def commit(self, old: Collection[str]) -> None:
        """The files that were written take the place of `old`, which has every one that they overwrite."""
        work, old = self._work, set(old)
        (work / "old").mkdir()
        has_links = _linked(os.symlink, "old", f"{work}/current")
        subfolders = {os.path.dirname(name) for name in self._names} - {""}
        whole = {name for name in subfolders if has_links and self._divert_subfolder(name, old)}
        names = sorted(name for name in {*old, *self._names} if name.rpartition("/")[0] not in whole)
        _make_parents(work / "old", names)
        _make_parents(self._folder, names)
        for name in names:
            self._divert_file(name, name in old, has_links)
        if has_links:
            os.symlink("new", work / "link")
        os.replace(work / ("link" if has_links else "new"), work / "current")

    def _divert_subfolder(self, name: str, old: set[str]) -> bool:
        """One link for a subfolder that holds nothing of the user's takes half the time of thousands."""
        path, parked = self._folder / name, f"{self._work}/old/{name}"
        path.mkdir(exist_ok=True)
        if any(f"{name}/{entry}" not in old for entry in os.listdir(path)):
            return False
        os.symlink(_link_for(name), parked)
        if not (is_done := renames.exchange(str(path), parked)):
            os.unlink(parked)
        return is_done

    def _divert_file(self, name: str, is_there: bool, has_links: bool) -> None:
        path, parked, link = f"{self._folder}/{name}", f"{self._work}/old/{name}", f"{self._work}/link"
        if is_there and has_links and _linked(os.link, path, parked):
            os.symlink(_link_for(name), link)
            os.replace(link, path)
            return
        if is_there:  # with no link to it, the file is out of sight until the folder is settled
            renames.move(path, parked)
        if has_links:
            os.symlink(_link_for(name), path)


@contextmanager
def swapping(folder: Path, is_ours: Callable[[str], bool]) -> Iterator[Swap]:
    """Unless `commit` is reached and returns, the folder stays as it was."""
    with signals_deferred():
        (folder / WORK).mkdir()
        try:
            yield Swap(folder)
        finally:
            settle(folder, is_ours)


def settle(folder: Path, is_ours: Callable[[str], bool]) -> None:
    """Put the files of the side that is in force in their places. It needs no space, and can be repeated."""
    work = folder / WORK
    if not os.path.lexists(work):
        if any(_is_our_link(entry.path) for entry in _entries(folder) if entry.is_symlink()):
            _remove_links(folder)  # somebody has deleted what they led to
        return
    side = work / ("current" if os.path.lexists(work / "current") else "old")
    # The folder may have come from somebody else, with links that lead out of it.
    if work.is_symlink() or Path(os.path.realpath(side)).parent != work.resolve():
        raise OSError(errno.EINVAL, "it was not written by gtpspec and is in the way", str(work))
    for entry in _entries(side):
        path = f"{folder}/{entry.name}"
        if entry.is_dir(follow_symlinks=False) and _is_our_link(path) and not renames.exchange(entry.path, path):
            os.unlink(path)  # the folder has been copied to another system since
            os.rename(entry.path, path)
    places = {"", *(entry.name for entry in _entries(folder) if entry.is_dir(follow_symlinks=False))}
    for name, _ in _files(side):
        if is_ours(name) and os.path.dirname(name) in places:
            renames.move(f"{side}/{name}", f"{folder}/{name}")
    _remove_links(folder)
    if (work / "old").exists():
        shutil.rmtree(work / "old")  # before `current`, without which it would be in force again
    shutil.rmtree(work)


def _remove_links(folder: Path) -> None:
    for name, entry in _files(folder):
        if entry.is_symlink() and os.readlink(entry.path) == _link_for(name):
            os.unlink(entry.path)


def _files(folder: Path) -> Iterator[tuple[str, os.DirEntry[str]]]:
    for entry in _entries(folder):
        if entry.is_dir(follow_symlinks=False):
            yield from ((f"{entry.name}/{inner.name}", inner) for inner in _entries(entry.path))
        else:
            yield entry.name, entry


def _entries(folder: Path | str) -> list[os.DirEntry[str]]:
    try:
        return list(os.scandir(folder))
    except (FileNotFoundError, PermissionError):  # such as a mount point's lost+found
        return []


def _linked(link: Callable[[str, str], None], source: str, target: str) -> bool:
    try:
        link(source, target)
    except OSError as error:
        if error.errno not in _NO_LINKS and not os.path.islink(source):
            raise
        return False
    return True


def _make_parents(folder: Path, names: Iterable[str]) -> None:
    for parent in sorted({"", *map(os.path.dirname, names)}):
        (folder / parent).mkdir(exist_ok=True)


def _write(path: str, content: Content, is_synced: bool) -> None:
    if is_synced or not isinstance(content, bytes):
        with open(path, "xb") as file:
            file.writelines(pieces(content))
            file.flush()
            os.fsync(file.fileno())
        return
    # There are thousands of small files, and `open` would double the system calls for each.
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666)
    try:
        while content:
            content = content[os.write(descriptor, content) :]
    finally:
        os.close(descriptor)
