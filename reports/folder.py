"""The result folder. A run replaces the files of the last one, and touches no others."""

import fcntl
import hashlib
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from gtpspec.capture.read import Capture
from gtpspec.capture.write import pcapng
from gtpspec.core.frame import Frame
from gtpspec.core.results import store
from gtpspec.core.results.model import Result
from gtpspec.core.results.store import EVIDENCE, RESULT
from gtpspec.errors import UsageError
from gtpspec.reports import groups, manifest, secrets, view
from gtpspec.reports.manifest import ALLURE, MANIFEST


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    """Holds the folder against other runs, and turns the system's errors into ours."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
            yield
        finally:
            os.close(descriptor)
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        raise UsageError(f"cannot write to {error.filename or folder}: {reason}") from None


def _replaceable(folder: Path) -> list[str]:
    """The files of an earlier run. Somebody else's file under one of our names is an error."""
    present, listed = manifest.our_files(folder), manifest.read(folder)
    if not listed and RESULT in present and (folder / RESULT).is_file():
        with (folder / RESULT).open("rb") as file:
            listed = dict.fromkeys(present, "") if b'"name": "gtpspec"' in file.read(200) else {}
    foreign = [
        name for name in present if (name not in listed and name in manifest.FIXED_NAMES) or (folder / name).is_dir()
    ]
    foreign += [MANIFEST] * ((folder / MANIFEST).exists() and not listed)
    foreign += [ALLURE] * ((folder / ALLURE).is_symlink() or (folder / ALLURE).is_file())
    if foreign:
        raise UsageError(
            f"{folder / foreign[0]} was not written by gtpspec and is in the way: move it, or choose another --out"
        )
    return present


def check(folder: Path) -> None:
    """Fail before a run, not after it."""
    with _writing(folder):
        _replaceable(folder)
        if not os.access(folder, os.W_OK):
            raise UsageError(f"cannot write to {folder}: permission denied")


def warm_up() -> None:
    """Load the writers while there is nothing to do but wait."""
    from gtpspec.reports import allure, html, junit, markdown  # noqa: F401

    html.template()


def _reports(result: Result, evidence: view.Evidence) -> dict[str, bytes]:
    from gtpspec.reports import allure, html, junit, markdown

    return {
        "report.html": html.render(result, evidence).encode(),
        "junit.xml": junit.render(result),
        "summary.md": markdown.render(result).encode(),
        **{f"{ALLURE}/{name}": content for name, content in allure.files(result, evidence)},
    }


def _store(folder: Path, files: dict[str, bytes], kept: dict[str, str]) -> None:
    """The manifest goes in first: if writing stops halfway, `verify` says so, and the next run knows what is ours."""
    for name in _replaceable(folder):
        if name not in kept:
            (folder / name).unlink()
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()} | kept
    (folder / MANIFEST).unlink(missing_ok=True)
    (folder / ALLURE).mkdir(exist_ok=True)
    for name, content in {MANIFEST: manifest.render(hashes).encode(), **files}.items():
        (folder / name).write_bytes(content)


def publish(folder: Path, result: Result, frames: Sequence[Frame], complete: bool = False) -> None:
    result.groups = result.groups or groups.by_cause(result, frames)
    files = {RESULT: store.dumps(result).encode(), EVIDENCE: pcapng(frames, complete)}
    files |= _reports(result, secrets.blanked(frames))
    with _writing(folder):
        _store(folder, files, {})


def rebuild(folder: Path, with_pdf: bool) -> list[str]:
    """Write the reports anew from the stored result and evidence. Returns warnings."""
    result, frames = store.load(folder), list(Capture(str(folder / EVIDENCE)))
    for frame, number in zip(frames, result.evidence_frames, strict=False):
        frame.number = number
    result.groups = result.groups or groups.by_cause(result, frames)  # a stored result may have none
    evidence = secrets.blanked(frames)
    files = _reports(result, evidence)
    if with_pdf:
        from gtpspec.reports import pdf

        files["report.pdf"] = pdf.render(result, evidence)
    with _writing(folder):
        listed = manifest.read(folder)
        # The sources keep their first hashes: rebuilding must not make an edited result look untouched.
        kept = {name: listed.get(name) or manifest.digest(folder / name) for name in (RESULT, EVIDENCE)}
        changed = [name for name, expected in kept.items() if manifest.digest(folder / name) != expected]
        if not with_pdf and "report.pdf" in listed:
            kept["report.pdf"] = listed["report.pdf"]
        _store(folder, files, kept)
    return [f"{folder / name} has changed since the run, and `gtpspec verify` will go on saying so" for name in changed]
