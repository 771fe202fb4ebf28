"""Pins of what commits 24ed8a5 and d0970aa released. The data came from their code, and is never made anew."""

import tarfile
from pathlib import Path

HERE = Path(__file__).parent
DATA = HERE / "data"
LATER = DATA / "d0970aa"
FEATURES = HERE / "features"


def unpack(archive_path, folder):
    with tarfile.open(archive_path) as archive:
        for member in archive:
            path = folder / member.name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(archive.extractfile(member).read())
    return folder


def outline(path):
    """A file of headings, each with indented lines under it, as a dictionary."""
    sections = {}
    for line in path.read_text().splitlines():
        if line.startswith("  "):
            sections[next(reversed(sections))].append(line[2:])
        elif not line.startswith("#"):
            sections[line] = []
    return sections
