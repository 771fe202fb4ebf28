"""Pins of what commit 24ed8a5 released. The data came from that commit's code, and is never made anew."""

from pathlib import Path

HERE = Path(__file__).parent
DATA = HERE / "data"
FEATURES = HERE / "features"


def outline(path):
    """A file of headings, each with indented lines under it, as a dictionary."""
    sections = {}
    for line in path.read_text().splitlines():
        if line.startswith("  "):
            sections[next(reversed(sections))].append(line[2:])
        elif not line.startswith("#"):
            sections[line] = []
    return sections
