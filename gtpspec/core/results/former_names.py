"""What scenarios and messages used to be called, so that stored baselines and results go on naming the same failures.

A signature is made of parts with ": " between them: a scenario's slug or a message's name, then what was got.
"""

import itertools
import re
from collections.abc import Iterable

SEPARATOR = ": "

# Requirement ID -> former slug -> present slug. A former slug is never given to another scenario of its requirement.
SCENARIOS: dict[str, dict[str, str]] = {}

# Former wording -> present wording, each of one whole part. {name} stands for text that is carried over, as in
# "only {message}": "nothing but {message}". When a name changes again, update its older entries too.
WORDINGS: dict[str, str] = {}

_PLACEHOLDER = re.compile(r"\{(\w+)\}")


def present_slug(requirement: str, slug: str) -> str:
    return SCENARIOS.get(requirement, {}).get(slug, slug)


def unmatched(requirement: str, signatures: Iterable[str], others: Iterable[str]) -> list[str]:
    """Those of a requirement's signatures that name none of the same failures as the others, sorted and as written."""
    known = {spelling for other in others for spelling in _spellings(requirement, other)}
    return sorted({signature for signature in signatures if known.isdisjoint(_spellings(requirement, signature))})


def _spellings(requirement: str, signature: str) -> set[str]:
    """The signature as written and as it would be today. Nothing says how old it is, so both count."""
    first, *rest = signature.split(SEPARATOR)
    choices = [_wordings(part) for part in (present_slug(requirement, first), *rest)]
    spellings = {SEPARATOR.join(parts) for parts in itertools.product(*choices)}
    if len(rest) > 1:  # a breach of a sender rule is the same failure, whether or not a scenario is named before it
        spellings |= {SEPARATOR.join(parts) for parts in itertools.product(*choices[1:])}
    return spellings


def _wordings(part: str) -> set[str]:
    found = {part}
    for former, present in WORDINGS.items():
        if match := re.fullmatch(_pattern(former), part):
            found.add(present.format_map(match.groupdict()))
    return found


def _pattern(wording: str) -> str:
    pieces = _PLACEHOLDER.split(wording)  # text and names by turns
    return "".join(f"(?P<{piece}>.+?)" if index % 2 else re.escape(piece) for index, piece in enumerate(pieces))
