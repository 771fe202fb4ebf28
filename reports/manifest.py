"""manifest.sha256: the hash of each file of a result folder, in the format of sha256sum."""

import hashlib
import re
from pathlib import Path

from gtpspec.errors import UsageError
from gtpspec.reports import swap
from gtpspec.reports.store import EVIDENCE, RESULT

MANIFEST = "manifest.sha256"
ALLURE = "allure-results"
RETEST = "retest.json"
NODE_FILES = "node-files.json"
OPTIONAL = ("report.pdf", RETEST, NODE_FILES)
NO_HASH = "0" * 64  # stands for a hash that was lost, so that sha256sum -c fails too
FIXED_NAMES = (
    RESULT,
    EVIDENCE,
    "report.html",
    *OPTIONAL,
    "junit.xml",
    "summary.md",
    f"{ALLURE}/environment.properties",
)
_ALLURE_FILE = re.compile(rf"{ALLURE}/gtpspec-[0-9a-f-]{{36}}-(result\.json|attachment\.txt)")
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")


def is_our_name(name: str) -> bool:
    return name in FIXED_NAMES or _ALLURE_FILE.fullmatch(name) is not None


def our_files(folder: Path) -> list[str]:
    """What the folder holds under names that we write."""
    names = (*FIXED_NAMES, *(f"{ALLURE}/{path.name}" for path in (folder / ALLURE).glob("gtpspec-*")))
    return [name for name in names if is_our_name(name) and swap.exists(folder / name)]


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def render(hashes: dict[str, str]) -> str:
    return "".join(f"{hashes[name]}  {name}\n" for name in sorted(hashes))


def read(folder: Path) -> dict[str, str]:
    """Only our own names count, so that a doctored manifest cannot point at other files."""
    try:
        lines = (folder / MANIFEST).read_text(errors="replace").splitlines()
    except OSError:
        return {}
    return {match[2]: match[1] for match in map(_LINE.fullmatch, lines) if match and is_our_name(match[2])}


def problems(folder: Path) -> list[str]:
    hashes = read(folder)
    if not (folder / MANIFEST).is_file():
        if not our_files(folder):
            raise UsageError(f"{folder}: not a result folder: it has no {MANIFEST}")
        return [f"missing: {MANIFEST}"]
    is_whole = (folder / MANIFEST).read_bytes() == render(hashes).encode() and {*hashes, *OPTIONAL} >= {*FIXED_NAMES}
    found = [] if is_whole else [f"changed: {MANIFEST}"]
    for name, expected in hashes.items():
        if not (folder / name).is_file():
            found.append(f"missing: {name}")
        elif expected == NO_HASH:
            found.append(f"its hash from the run is lost: {name}")
        elif digest(folder / name) != expected:
            found.append(f"changed: {name}")
    strays = (f"{ALLURE}/{path.name}" for path in (folder / ALLURE).glob("*-result.json") if swap.exists(path))
    return found + [f"not in the manifest: {name}" for name in sorted({*our_files(folder), *strays} - hashes.keys())]
