"""The result folder. A run replaces the files of the last one, and touches no others."""

import fcntl
import hashlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from gtpspec.capture.read import Capture
from gtpspec.capture.write import blocks, pcapng
from gtpspec.core.frame import Frame
from gtpspec.core.results.model import Result
from gtpspec.errors import UsageError
from gtpspec.reports import groups, manifest, secrets, self_test, signature, store, view
from gtpspec.reports.manifest import ALLURE, MANIFEST, NO_HASH
from gtpspec.reports.signature import SIGNATURE
from gtpspec.reports.store import EVIDENCE, RESULT
from gtpspec.reports.unverified import Unverified
from gtpspec.text import warn

# Where a rebuild puts a signed manifest and its signature, which only the signer could make again.
SUPERSEDED = {name: f"{name}.superseded" for name in (MANIFEST, SIGNATURE)}
MOST_FRAMES_AT_ONCE = 50_000  # longer evidence is encoded twice, for its hash and for its file, and never held whole

Content = bytes | Callable[[], Iterable[bytes]]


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
    if not listed.keys() >= {RESULT, EVIDENCE} and (folder / RESULT).is_file():
        with (folder / RESULT).open("rb") as file:
            listed = dict.fromkeys(present, "") if b'"name": "gtpspec"' in file.read(200) else listed
    foreign = [
        name for name in present if (name not in listed and name in manifest.FIXED_NAMES) or (folder / name).is_dir()
    ]
    if (folder / MANIFEST).exists() and not listed:
        foreign.append(MANIFEST)
    if (folder / ALLURE).is_symlink() or (folder / ALLURE).is_file():
        foreign.append(ALLURE)
    foreign += [name for name in (SIGNATURE, *SUPERSEDED.values()) if (folder / name).is_dir()]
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


def _reports(result: Result, evidence: view.Evidence) -> dict[str, bytes]:
    from gtpspec.reports import allure, html, junit, markdown

    return {
        "report.html": html.render(result, evidence).encode(),
        "junit.xml": junit.render(result),
        "summary.md": markdown.render(result).encode(),
        **{f"{ALLURE}/{name}": content for name, content in allure.files(result, evidence)},
    }


def _pieces(content: Content) -> Iterable[bytes]:
    return [content] if isinstance(content, bytes) else content()


def _hash(content: Content) -> str:
    digest = hashlib.sha256()
    for piece in _pieces(content):
        digest.update(piece)
    return digest.hexdigest()


def _store(folder: Path, files: Mapping[str, Content], kept: dict[str, str]) -> None:
    """The manifest goes in first: if writing stops halfway, `verify` says so, and the next run knows what is ours."""
    for name in _replaceable(folder):
        if name not in kept:
            (folder / name).unlink()
    hashes = {name: _hash(content) for name, content in files.items()} | kept
    (folder / MANIFEST).unlink(missing_ok=True)
    (folder / ALLURE).mkdir(exist_ok=True)
    for name, content in {MANIFEST: manifest.render(hashes).encode(), **files}.items():
        _write(f"{folder}/{name}", content)


def _write(path: str, content: Content) -> None:
    if not isinstance(content, bytes):
        with open(path, "wb") as file:
            file.writelines(content())
        return
    # There are thousands of small files, and `open` would double the system calls for each.
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o666)
    try:
        while content:
            content = content[os.write(descriptor, content) :]
    finally:
        os.close(descriptor)


def publish(folder: Path, result: Result, frames: Sequence[Frame], complete: bool = False) -> None:
    result.groups = result.groups or groups.by_cause(result, frames)
    warning = self_test.NOTICE if result.self_test else ""
    files: dict[str, Content] = {RESULT: store.dumps(result).encode()}
    if len(frames) > MOST_FRAMES_AT_ONCE:
        files[EVIDENCE] = partial(blocks, frames, complete, warning)
    else:
        files[EVIDENCE] = pcapng(frames, complete, warning)
    files |= _reports(result, secrets.blanked(frames))
    with _writing(folder):
        _store(folder, files, {})
        if signature.is_present(folder):
            warn(f"removed {folder / SIGNATURE}, the signature of the results that these replace")
        for name in (SIGNATURE, *SUPERSEDED.values()):
            (folder / name).unlink(missing_ok=True)


def rebuild(folder: Path, with_pdf: bool, details: Mapping[str, str] | None = None) -> list[str]:
    """Write the reports anew from the stored result and evidence. `details` are for the cover. Returns warnings."""
    result, frames = store.load(folder), list(Capture(str(folder / EVIDENCE)))
    for frame, number in zip(frames, result.evidence_frames, strict=False):
        frame.number = number
    result.groups = result.groups or groups.by_cause(result, frames)  # a stored result may have none
    evidence, warnings = secrets.blanked(frames), []
    with _writing(folder):
        bad_signature = signature.problems(folder)
        signed = (folder / MANIFEST).read_bytes() if signature.is_present(folder) and not bad_signature else None
        # A report that is changed or missing casts no doubt on the one that replaces it.
        doubts = [text for text in manifest.problems(folder) if text.endswith((RESULT, EVIDENCE, MANIFEST))]
        doubts = [text for text in doubts if ALLURE not in text] + bad_signature
        if doubts:
            result = Unverified(**vars(result), problems=doubts)
            warnings.append(
                f"{folder} has changed since the run ({'; '.join(doubts)}): the reports say so, and `gtpspec verify` "
                "will go on saying so"
            )
        files = _reports(result, evidence)
        if with_pdf:
            from gtpspec.reports import pdf

            hashes = {name: manifest.digest(folder / name) for name in (EVIDENCE, RESULT)}
            files["report.pdf"] = pdf.render(result, evidence, hashes, details or {})
        _store(folder, files, _kept_hashes(folder, with_pdf, f"changed: {MANIFEST}" in doubts))
        if signed is not None and signed != (folder / MANIFEST).read_bytes():
            warnings.append(_supersede(folder, signed))
    return warnings


def _kept_hashes(folder: Path, with_pdf: bool, is_manifest_damaged: bool) -> dict[str, str]:
    """What is not rebuilt keeps its first hash, or gets none: a rebuild must not make an edit look untouched."""
    listed = manifest.read(folder)
    kept = {name: listed.get(name, NO_HASH) for name in (RESULT, EVIDENCE)}
    if not with_pdf and ("report.pdf" in listed or (folder / "report.pdf").exists()):
        kept["report.pdf"] = listed.get("report.pdf", NO_HASH)
    if is_manifest_damaged:
        kept[MANIFEST] = NO_HASH  # no sound manifest lists itself
    return kept


def _supersede(folder: Path, signed_manifest: bytes) -> str:
    (folder / SUPERSEDED[MANIFEST]).unlink(missing_ok=True)
    (folder / SUPERSEDED[MANIFEST]).write_bytes(signed_manifest)
    (folder / SIGNATURE).replace(folder / SUPERSEDED[SIGNATURE])
    return (
        f"the reports have changed, so {folder} is no longer signed: run `gtpspec sign` again. The former manifest "
        f"and signature are kept as {' and '.join(SUPERSEDED.values())}"
    )


def sign(folder: Path, key: Path) -> None:
    with _writing(folder):
        if problems := manifest.problems(folder):  # under the lock, so that what is checked is what is signed
            raise UsageError(f"{folder} fails `gtpspec verify`: {problems[0]}")
        made = signature.make((folder / MANIFEST).read_bytes(), key)
        for name in (SIGNATURE, *SUPERSEDED.values()):
            (folder / name).unlink(missing_ok=True)
        (folder / SIGNATURE).write_bytes(made)
