"""What each real node is known to draw: every verdict, and every failure under it."""

import difflib
import os
import re
from pathlib import Path

FOLDER = Path(__file__).with_name("pins")

# NextEPC reads past the end of a table for this TEID, and what it finds there differs from one start to the next.
UNSTEADY = {"a-mobile-s-packet-on-a-teid-that-differs-in-bit-23: the node stopped answering"}


def render(result, known=()):
    """Without the requirements whose lines are just as in `known`."""
    lines = []
    for requirement in result["requirements"]:
        if not requirement["verdict"].startswith("not-"):
            failures = {s for f in result["findings"] if f["requirement"] == requirement["id"] for s in f["signatures"]}
            entry = "\n    ".join([f"{requirement['id']} {requirement['verdict']}", *sorted(failures - UNSTEADY)])
            lines += [] if entry in known else entry.split("\n")
    return lines


def check(name, result, beyond=None):
    """With GTPSPEC_REPIN set, the pin is written instead. Check each change against the clause and the bytes.

    A pin that goes `beyond` another holds only the requirements in which the two differ.
    """
    path = FOLDER / f"{name}.txt"
    lines = render(result, re.split(r"\n(?! )", (FOLDER / f"{beyond}.txt").read_text()) if beyond else ())
    if os.environ.get("GTPSPEC_REPIN"):
        path.write_text("\n".join(lines) + "\n")
    changes = list(difflib.unified_diff(path.read_text().splitlines(), lines, "pinned", "now", lineterm=""))
    assert not changes, "\n".join(changes)


def findings(name):
    rows = (line.split() for line in (FOLDER / f"{name}.txt").read_text().splitlines() if not line.startswith(" "))
    return {requirement: verdict for requirement, verdict in rows if verdict in ("fail", "warn")}
