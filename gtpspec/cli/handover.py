"""The commands for handing a result folder over: report, sign and verify."""

import argparse
from pathlib import Path

from gtpspec.config import values
from gtpspec.config.flags import parse_flag
from gtpspec.config.settings import read_report_details
from gtpspec.errors import UsageError
from gtpspec.reports import folder, manifest, retest, retest_view, signature
from gtpspec.text import counted, printable, warn


def report(arguments: argparse.Namespace) -> int:
    profile = parse_flag("profile", values.path, arguments.profile)
    if profile and not arguments.pdf:
        raise UsageError("--profile fills in the cover of report.pdf: give --pdf too")
    details = read_report_details(Path(profile)) if profile else {}
    since = parse_flag("since", values.path, arguments.since)
    earlier = _earlier(Path(since), Path(arguments.folder)) if since else None
    for warning in folder.rebuild(Path(arguments.folder), arguments.pdf, details, earlier):
        warn(warning)
    if earlier and (comparison := retest.load(Path(arguments.folder))):
        print(*map(printable, retest_view.lines(comparison)), sep="\n")
    print(printable(f"Report: {Path(arguments.folder, 'report.pdf' if arguments.pdf else 'report.html')}"))
    return 0


def _earlier(old: Path, new: Path) -> retest.Earlier:
    if old.resolve() == new.resolve():
        raise UsageError(f"--since: {old} is the folder itself; name that of the earlier test")
    with folder.reading(old):
        return retest.read_earlier(old)


def sign(arguments: argparse.Namespace) -> int:
    path, key = Path(arguments.folder), Path(parse_flag("key", values.path, arguments.key))
    with folder.reading(path):
        if problems := _problems(path):
            print(*map(printable, problems), sep="\n")
            print(printable(f"Not signed: {path} fails `gtpspec verify`."))
            return 1
        former = signature.signing_key(path)
    folder.sign(path, key)
    if former:
        print(printable(f"This replaces the signature by {former}."))
    print(printable(f"Signed with {signature.signing_key(path)}: {path / signature.SIGNATURE}"))
    if "report.pdf" not in manifest.read(path):
        warn("the folder has no report.pdf; if you add one with `gtpspec report --pdf`, sign again")
    for other in (*sorted(path.glob(f"{folder.EARLIER}*/")), *path.glob(f"{folder.NOTHING_TESTED}/")):
        warn(f"{other} holds another result, which is not signed with this one: move it out before you hand over")
    if key.suffix != ".pub" and key.resolve().is_relative_to(path.resolve()):
        warn(f"the private key {key} lies in the folder: move it out before you hand the folder over")
    return 0


def verify(arguments: argparse.Namespace) -> int:
    path, trusted = Path(arguments.folder), parse_flag("signer", values.path, arguments.signer)
    with folder.reading(path):
        return _verify(path, trusted)


def _verify(path: Path, trusted: str | None) -> int:
    signers = signature.read_signers(Path(trusted)) if trusted else []
    if problems := _problems(path):
        print(*map(printable, problems), sep="\n")
        return 1
    key = signature.signing_key(path)
    name = signature.signer(path, signers) if key and signers else ""
    if signers and not name:
        problem = f"wrong signer: {trusted} does not allow {key}" if key else f"missing: {signature.SIGNATURE}"
        print(printable(problem))
        return 1
    files, digest = counted(len(manifest.read(path)), "file"), manifest.digest(path / manifest.MANIFEST)
    print(f"{files} match the manifest, whose SHA-256 is {digest}")
    if name:
        print(printable(f"Signed by {name} with {key}, which {trusted} allows."))
    elif key:
        print(printable(f"Signed with {key}."))
        print("The signer is not checked, and anybody can make a key: give the one that you trust with --signer FILE.")
    else:
        print("The manifest is not signed.")
    return 0


def _problems(path: Path) -> list[str]:
    try:
        return manifest.problems(path) + signature.problems(path)
    except OSError as error:
        raise UsageError(f"{error.filename}: {error.strerror}") from None
