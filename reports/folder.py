"""The result folder. A command replaces our files in it all at once, and touches no others."""

import fcntl
import hashlib
import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count
from pathlib import Path

from gtpspec import progress
from gtpspec.capture.read import Capture
from gtpspec.capture.write import blocks, pcapng
from gtpspec.core.frame import Frame
from gtpspec.core.results.model import Result
from gtpspec.core.results.retest import Retest
from gtpspec.errors import UsageError
from gtpspec.reports import groups, manifest, retest, secrets, self_test, signature, store, swap, view
from gtpspec.reports.manifest import ALLURE, MANIFEST, NO_HASH, RETEST
from gtpspec.reports.signature import SIGNATURE
from gtpspec.reports.store import EVIDENCE, RESULT
from gtpspec.reports.swap import Content
from gtpspec.reports.unverified import Unverified
from gtpspec.text import warn

# Where a rebuild puts a signed manifest and its signature, which only the signer could make again.
SUPERSEDED = {name: f"{name}.superseded" for name in (MANIFEST, SIGNATURE)}
EARLIER = "superseded-"  # and a number: the subfolders for replaced results that must not be lost
NOTHING_TESTED = "nothing-tested"  # the subfolder for a report that must not replace a result
MOST_FRAMES_AT_ONCE = 200_000  # longer evidence is encoded twice, for its hash and for its file, and never held whole
_SIGNATURES = (SIGNATURE, *SUPERSEDED.values())
_SEALS = (MANIFEST, *_SIGNATURES)  # ours, though no manifest lists them


def _is_ours(name: str) -> bool:
    return name in _SEALS or manifest.is_our_name(name)


@contextmanager
def _locked(folder: Path, kind: int) -> Iterator[None]:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
        except BlockingIOError:
            warn(f"waiting for another command that is using {folder}")
            fcntl.flock(descriptor, kind)
        yield
    finally:
        os.close(descriptor)


@contextmanager
def reading(folder: Path) -> Iterator[None]:
    """No command replaces the files meanwhile. What is wrong with the folder is the reader's to say."""
    with ExitStack() as stack:
        with suppress(OSError):
            if folder.is_dir():
                stack.enter_context(_locked(folder, fcntl.LOCK_SH))
        yield


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    """Holds the folder against other commands, and turns the system's errors into ours."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _locked(folder, fcntl.LOCK_EX):
            swap.settle(folder, _is_ours)
            yield
    except OSError as error:
        reason = "it is not a folder" if isinstance(error, FileExistsError) else error.strerror
        is_named = error.filename and not error.filename2 and f"{swap.WORK}/" not in str(error.filename)
        raise UsageError(f"cannot write to {error.filename if is_named else folder}: {reason}") from None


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
    foreign += [name for name in _SIGNATURES if (folder / name).is_dir()]
    if foreign:
        raise UsageError(
            f"{folder / foreign[0]} was not written by gtpspec and is in the way: move it, or choose another --out"
        )
    return present + _seals(folder)


def _seals(folder: Path) -> list[str]:
    return [name for name in _SEALS if swap.exists(folder / name)]


def _state(folder: Path) -> bytes:
    return (folder / MANIFEST).read_bytes() if (folder / MANIFEST).is_file() else b""


def check(folder: Path) -> bytes:
    """Fail before a run, not after it. Returns what `publish` needs to tell whether the folder has changed since."""
    with _writing(folder):
        _replaceable(folder)
        if not os.access(folder, os.W_OK):
            raise UsageError(f"cannot write to {folder}: permission denied")
        return _state(folder)


def _reports(result: Result, evidence: view.Evidence) -> dict[str, bytes]:
    from gtpspec.reports import allure, html, junit, markdown

    return {
        "report.html": html.render(result, evidence).encode(),
        "junit.xml": junit.render(result),
        "summary.md": markdown.render(result).encode(),
        **{f"{ALLURE}/{name}": content for name, content in allure.files(result, evidence)},
    }


def _hashes(files: Mapping[str, Content]) -> dict[str, str]:
    digests = {name: hashlib.sha256() for name in files}
    for name, content in files.items():
        for piece in swap.pieces(content):
            digests[name].update(piece)
    return {name: digest.hexdigest() for name, digest in digests.items()}


def _replace(folder: Path, old: Collection[str], files: Mapping[str, Content], why_kept: str = "") -> None:
    """With a reason to keep the earlier result, that is first copied to a subfolder."""
    with swap.swapping(folder, _is_ours) as change:
        change.write(files)
        if why_kept:
            copy = next(path for n in count(1) if not os.path.lexists(path := folder / f"{EARLIER}{n}"))
            change.copy_old(_replaceable(folder), copy)
            warn(f"{why_kept}: it is kept in {copy}")
        change.commit(old)


@progress.shown("writing the reports")
def publish(
    folder: Path,
    result: Result,
    frames: Sequence[Frame],
    complete: bool = False,
    checked: bytes | None = None,
    node_files: bytes = b"",
) -> Path:
    """`checked` is what `check` returned. Returns the folder that has the reports."""
    result.groups = result.groups or groups.by_cause(result, frames)
    warning = self_test.NOTICE if result.self_test else ""
    files: dict[str, Content] = {RESULT: store.dumps(result).encode()}
    if len(frames) > MOST_FRAMES_AT_ONCE:
        files[EVIDENCE] = partial(blocks, frames, complete, warning)
    else:
        files[EVIDENCE] = pcapng(frames, complete, warning)
    if node_files:
        files[manifest.NODE_FILES] = node_files
    files |= _reports(result, secrets.blanked(frames))
    files[MANIFEST] = manifest.render(_hashes(files)).encode()
    aside = folder / NOTHING_TESTED
    with _writing(folder):
        if not result.tested and _has_verdicts(folder):
            warn(f"nothing was tested, so {folder} keeps its earlier result; this report goes to {aside}")
            with _writing(aside):
                _replace(aside, _replaceable(aside), files, _why_kept(aside, None))
            return aside
        _replace(folder, _replaceable(folder), files, _why_kept(folder, checked))
        _remove_outdated(aside)
    return folder


def _is_signed(folder: Path) -> bool:
    return signature.is_present(folder) or (folder / SUPERSEDED[SIGNATURE]).exists()


def _has_verdicts(folder: Path) -> bool:
    if not (folder / RESULT).is_file():
        return False
    try:
        return _is_signed(folder) or store.load(folder).tested > 0
    except UsageError:  # it may be of a later format
        return True


def _why_kept(folder: Path, checked: bytes | None) -> str:
    if _is_signed(folder):
        return f"this replaces the signed result in {folder}"
    if checked is not None and _state(folder) not in (checked, b""):
        return f"this replaces a result that another command has written to {folder} meanwhile"
    return ""


def _remove_outdated(aside: Path) -> None:
    """The report of an earlier run that tested nothing. The result is stored by now, so no error here may count."""
    with suppress(OSError, UsageError):
        if not aside.is_symlink() and (aside / RESULT).is_file() and not _has_verdicts(aside):
            with _writing(aside):
                _replace(aside, _replaceable(aside), {})
                (aside / ALLURE).rmdir()
                aside.rmdir()


@progress.shown("writing the reports")
def rebuild(
    folder: Path, with_pdf: bool, details: Mapping[str, str] | None = None, earlier: retest.Earlier | None = None
) -> list[str]:
    """Write the reports anew from what the folder holds. `details` are for the cover. Returns warnings."""
    if not folder.is_dir():
        store.load(folder)  # says what is wrong
    with _writing(folder):
        result, frames = store.load(folder), list(Capture(str(folder / EVIDENCE)))
        for frame, number in zip(frames, result.evidence_frames, strict=False):
            frame.number = number
        result.groups = result.groups or groups.by_cause(result, frames)  # a stored result may have none
        new_retest = retest.since(earlier, result) if earlier else None
        result.retest = new_retest or retest.load(folder)
        sources = (RESULT, EVIDENCE, MANIFEST) if new_retest else (RESULT, EVIDENCE, MANIFEST, RETEST)
        evidence, warnings = secrets.blanked(frames), []
        bad_signature = signature.problems(folder)
        # A report that is changed or missing casts no doubt on the one that replaces it.
        doubts = [text for text in manifest.problems(folder) if text.endswith(sources)]
        doubts = [text for text in doubts if ALLURE not in text] + bad_signature
        if doubts:
            result = Unverified(**vars(result), problems=doubts)
            warnings.append(
                f"{folder} has changed since the run ({'; '.join(doubts)}): the reports say so, and `gtpspec verify` "
                "will go on saying so"
            )
        files = _reports(result, evidence)
        if new_retest:
            files[RETEST] = retest.dumps(new_retest).encode()
            warnings += _warnings_about(new_retest, result, folder, with_pdf)
        if with_pdf:
            from gtpspec.reports import pdf

            hashes = {name: manifest.digest(folder / name) for name in (EVIDENCE, RESULT)}
            files["report.pdf"] = pdf.render(result, evidence, hashes, details or {})
        kept = _kept_hashes(folder, files, f"changed: {MANIFEST}" in doubts)
        files[MANIFEST] = manifest.render(_hashes(files) | kept).encode()
        _store_rebuilt(folder, files, kept, signature.is_present(folder) and not bad_signature)
    return warnings


def _warnings_about(new_retest: Retest, result: Result, folder: Path, with_pdf: bool) -> Iterator[str]:
    if new_retest.started > result.started:
        yield "--since names the later of the two results: are the folders swapped?"
    is_known = (folder / RETEST).is_file() and (folder / RETEST).read_bytes() == retest.dumps(new_retest).encode()
    if not is_known and not with_pdf and (folder / "report.pdf").exists():
        yield "report.pdf does not have this re-test: add --pdf"


def _kept_hashes(folder: Path, rebuilt: Collection[str], is_manifest_damaged: bool) -> dict[str, str]:
    """What is not rebuilt keeps its first hash, or gets none: a rebuild must not make an edit look untouched."""
    listed = manifest.read(folder)
    kept = {name: listed.get(name, NO_HASH) for name in (RESULT, EVIDENCE)}
    for name in manifest.OPTIONAL:
        if name not in rebuilt and (name in listed or (folder / name).exists()):
            kept[name] = listed.get(name, NO_HASH)
    if is_manifest_damaged:
        kept[MANIFEST] = NO_HASH  # no sound manifest lists itself
    return kept


def _store_rebuilt(folder: Path, files: dict[str, bytes], kept: Collection[str], is_signed: bool) -> None:
    stays, why_kept = {*kept, *_SEALS}, ""
    if is_signed and files[MANIFEST] != _state(folder):
        files = files | {former: (folder / name).read_bytes() for name, former in SUPERSEDED.items()}
        stays.remove(SIGNATURE)
        why_kept = (
            f"the reports have changed, so {folder} is no longer signed: run `gtpspec sign` again. "
            "The signed result is not lost"
        )
    _replace(folder, [name for name in _replaceable(folder) if name in files or name not in stays], files, why_kept)


def sign(folder: Path, key: Path) -> None:
    with _writing(folder):
        if problems := manifest.problems(folder):  # under the lock, so that what is checked is what is signed
            raise UsageError(f"{folder} fails `gtpspec verify`: {problems[0]}")
        made = signature.make(_state(folder), key)
        _replace(folder, [name for name in _replaceable(folder) if name in _SIGNATURES], {SIGNATURE: made})
