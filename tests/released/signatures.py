"""The signatures that the released code gave for each seeded fault. The fault matrix checks them."""

from functools import cache

from tests.released import HERE, outline


@cache
def released_signatures():
    """By requirement and fault name."""
    return {tuple(heading.split(" ", 1)): lines for heading, lines in outline(HERE / "signatures.txt").items()}
