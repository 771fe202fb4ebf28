"""manifest.sha256.sig: a signature of the manifest in OpenSSH's format. ssh-keygen does all the cryptography."""

import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from gtpspec.config.files import read_text
from gtpspec.errors import UsageError
from gtpspec.reports import swap
from gtpspec.reports.manifest import MANIFEST

SIGNATURE = f"{MANIFEST}.sig"
NAMESPACE = "gtpspec"  # so that what the same key signed for another purpose does not count
_PUBLIC_KEY = re.compile(r"(?<!\S)((?:ssh|ecdsa|sk)-\S+\s+AAAA[A-Za-z0-9+/=]+)[ \t]*(.*)")


def is_present(folder: Path) -> bool:
    return swap.exists(folder / SIGNATURE)


def _ssh_keygen(*arguments: str | Path, data: bytes | None = b"") -> subprocess.CompletedProcess[bytes]:
    """With no `data` it keeps our standard input, to ask for a passphrase."""
    try:
        return subprocess.run(["ssh-keygen", "-Y", *arguments], input=data, capture_output=True)
    except OSError as error:
        raise UsageError(
            f"signatures need ssh-keygen of OpenSSH 8.2 or later (Debian's openssh-client): {error.strerror}"
        ) from None


def _said(output: bytes) -> str:
    return " ".join(output.decode(errors="replace").split())


def make(manifest: bytes, key: Path) -> bytes:
    """`key` is a private key, or the public half of one that ssh-agent holds."""
    try:
        with key.open("rb") as file:
            start = file.read(100)
    except OSError as error:
        raise UsageError(f"{key}: {error.strerror}") from None
    has_terminal = sys.stdin is not None and sys.stdin.isatty()
    with TemporaryDirectory() as scratch:
        Path(scratch, MANIFEST).write_bytes(manifest)
        arguments = ("sign", "-f", key.absolute(), "-n", NAMESPACE, Path(scratch, MANIFEST))
        done = _ssh_keygen(*arguments, data=None if has_terminal else b"")
        if not done.returncode:
            return Path(scratch, SIGNATURE).read_bytes()
    said = _said(done.stderr)
    if _PUBLIC_KEY.match(start.decode(errors="replace")):
        cause = "it is a public key, and ssh-agent does not hold its private half: give that, or load it with ssh-add"
    elif b"PRIVATE KEY" not in start:
        cause = "it is not a private key that OpenSSH reads; make one with ssh-keygen -t ed25519"
    elif "UNPROTECTED PRIVATE KEY" in said:
        cause = "others may read it: set its mode to 600"
    elif "passphrase" in said and has_terminal:
        cause = "the passphrase is wrong"
    elif "passphrase" in said:
        cause = "it needs its passphrase: sign in a terminal, or load it with ssh-add and give its .pub file"
    else:
        cause = f"ssh-keygen says: {said}"
    raise UsageError(f"cannot sign with {key}: {cause}")


def signing_key(folder: Path) -> str:
    """The type and fingerprint of the key that signed this very manifest; empty if the signature is bad."""
    if not ((folder / MANIFEST).is_file() and (folder / SIGNATURE).is_file()):
        return ""
    arguments = ("check-novalidate", "-n", NAMESPACE, "-s", (folder / SIGNATURE).absolute())
    done = _ssh_keygen(*arguments, data=(folder / MANIFEST).read_bytes())
    return "" if done.returncode else _said(done.stdout).rpartition(" with ")[2]


def problems(folder: Path) -> list[str]:
    return [f"bad signature: {SIGNATURE}"] if is_present(folder) and not signing_key(folder) else []


def read_signers(path: Path) -> list[tuple[str, str]]:
    """The lines of an allowed-signers file or of public keys, each as an allowed signer, and a key's own comment."""
    text = read_text(path)
    if "PRIVATE KEY" in text:
        raise UsageError(f"{path}: this is a private key; give its .pub file, and keep this one to yourself")
    signers = []
    for line in map(str.strip, text.splitlines()):
        if key := _PUBLIC_KEY.match(line):
            signers.append((f"key {key[1]}", key[2] or "the holder of the key"))
        elif _PUBLIC_KEY.search(line) and not line.startswith("#"):
            signers.append((line, ""))
    if not signers:
        raise UsageError(f"{path}: neither an OpenSSH public key nor an allowed-signers file")
    return signers


def signer(folder: Path, signers: list[tuple[str, str]]) -> str:
    """Which of them signed; empty if none did."""
    manifest = (folder / MANIFEST).read_bytes()
    with TemporaryDirectory() as scratch:
        allowed = Path(scratch, "allowed_signers")
        files = ("-f", allowed, "-s", (folder / SIGNATURE).absolute())
        for line, comment in signers:  # one at a time, as find-principals stops at a key's first line
            allowed.write_text(f"{line}\n", encoding="utf-8")
            for name in _ssh_keygen("find-principals", *files).stdout.decode(errors="replace").splitlines():
                if name.startswith("!"):  # it excludes a name, though a wildcard beside it would match it as text
                    continue
                if not _ssh_keygen("verify", *files, "-n", NAMESPACE, "-I", name, data=manifest).returncode:
                    return comment or name
    return ""
