"""node-files.json: the configuration and the log of a node that an adapter has run, for `gtpspec extract`."""

import json
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from gtpspec.adapter import NodeFile
from gtpspec.errors import UsageError
from gtpspec.reports.manifest import NODE_FILES
from gtpspec.reports.secrets import Secrets

LONGEST = 64_000  # characters of one file
MOST = 2_000_000  # of all the files of a node
_SECRET = re.compile(r"((?:password|passwd|passphrase|secret|token)\w*[\"']?[ \t]*[:= \t][ \t]*)\S.*", re.IGNORECASE)


def dumps(by_role: Mapping[str, Sequence[NodeFile]], secrets: Secrets) -> bytes:
    """Empty if there are no files."""
    entries = []
    for role, files in by_role.items():
        longest = min(LONGEST, MOST // max(1, len(files)))
        for file in files:
            text = _SECRET.sub(r"\1***", secrets.text(file.text))[-longest:]
            entries.append({"role": role, "name": file.name, "since": file.since, "text": text})
    return json.dumps(entries, indent=1).encode() if entries else b""


def load(folder: Path, role: str, time: float) -> dict[str, str]:
    """Each file of that role's node as it was at that time, under a name that is safe to write."""
    path = folder / NODE_FILES
    try:
        entries = json.loads(path.read_bytes()) if path.exists() else []
        current = sorted((e for e in entries if e["role"] == role and e["since"] <= time), key=lambda e: e["since"])
        return {re.sub(r"^\W|[^\w.-]", "_", e["name"], flags=re.ASCII)[:80]: e["text"] + "" for e in current}
    except (ValueError, TypeError, KeyError, RecursionError):
        raise UsageError(f"{path}: not as gtpspec has written it") from None
