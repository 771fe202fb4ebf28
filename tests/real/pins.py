"""What each real node is known to draw: every verdict, and every failure under it."""

import difflib
import os
from pathlib import Path

FOLDER = Path(__file__).with_name("pins")

# NextEPC reads past the end of a table for this TEID, and what it finds there differs from one start to the next.
UNSTEADY = {"a-mobile-s-packet-on-a-teid-that-differs-in-bit-23: the node stopped answering"}


def render(result):
    lines = []
    for requirement in result["requirements"]:
        if not requirement["verdict"].startswith("not-"):
            failures = {s for f in result["findings"] if f["requirement"] == requirement["id"] for s in f["signatures"]}
            lines += [
                f"{requirement['id']} {requirement['verdict']}",
                *(f"    {failure}" for failure in sorted(failures - UNSTEADY)),
            ]
    return lines


def check(name, result):
    """With GTPSPEC_REPIN set, the pin is written instead. Check each change against the clause and the bytes."""
    path = FOLDER / f"{name}.txt"
    if os.environ.get("GTPSPEC_REPIN"):
        path.write_text("\n".join(render(result)) + "\n")
    changes = list(difflib.unified_diff(path.read_text().splitlines(), render(result), "pinned", "now", lineterm=""))
    assert not changes, "\n".join(changes)


def findings(name):
    rows = (line.split() for line in (FOLDER / f"{name}.txt").read_text().splitlines() if not line.startswith(" "))
    return {requirement: verdict for requirement, verdict in rows if verdict in ("fail", "warn")}
