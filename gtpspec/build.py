"""Which exact code is running. A version number names many states of the source, and a verdict may differ by one."""

import hashlib
import subprocess
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent
_BESIDE_IN_A_CHECKOUT = ("features", "reports", "steps", "sut_adapters")


@cache
def identity() -> dict[str, str]:
    """`build` is a digest of the files, so a checkout and a wheel made of it agree. A checkout adds its `commit`."""
    return identity_of(_PACKAGE)


def identity_of(package: Path) -> dict[str, str]:
    is_checkout = not (package / "steps").is_dir()
    files = dict(_files(package, package))
    for name in _BESIDE_IN_A_CHECKOUT if is_checkout else ():
        files.update(_files(package.parent / name, package.parent))
    digest = hashlib.sha256()
    for name, file in sorted(files.items()):
        digest.update(ascii(name).encode() + hashlib.sha256(file.read_bytes()).digest())
    commit = _commit(package.parent) if is_checkout else ""
    return {"build": digest.hexdigest()[:12]} | ({"commit": commit} if commit else {})


def _files(folder: Path, top: Path) -> Iterator[tuple[str, Path]]:
    """Leaves out what Python and editors put beside the source."""
    for path in folder.iterdir():
        if path.name.startswith((".", "#", "__pycache__")) or path.name.endswith("~"):
            continue
        if path.is_dir():
            yield from _files(path, top)
        elif path.is_file():
            yield path.relative_to(top).as_posix(), path


def _commit(checkout: Path) -> str:
    """Empty where git is missing or will not tell. `-changed` follows it if the source differs from it."""
    if not (checkout / ".git").exists():  # or git would answer for some repository further up
        return ""
    status = ["git", "--no-optional-locks", "status", "--porcelain=v2", "--branch", "--untracked-files=normal"]
    try:
        done = subprocess.run(
            [*status, "gtpspec", *_BESIDE_IN_A_CHECKOUT], cwd=checkout, capture_output=True, check=True, timeout=10
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    lines = done.stdout.decode(errors="replace").splitlines()
    commit = next((line.split()[-1] for line in lines if line.startswith("# branch.oid ")), "")
    if not commit.isalnum():  # "(initial)", before the first commit
        return ""
    return commit[:12] + ("" if all(line.startswith("#") for line in lines) else "-changed")


def described(suite: dict[str, str]) -> str:
    """For people. Empty for a result that was stored without a build."""
    commit = f" (commit {suite['commit']})" if "commit" in suite else ""
    return suite.get("build", "") + commit
