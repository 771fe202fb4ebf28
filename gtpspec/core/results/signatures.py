"""A signature names a failure in a baseline: a scenario's slug or a message's name, then ": " and what was got."""

from collections.abc import Iterable

SEPARATOR = ": "


def slug_in(signature: str) -> str:
    return signature.partition(SEPARATOR)[0]


def unmatched(signatures: Iterable[str], others: Iterable[str]) -> list[str]:
    """Those of one requirement's signatures that name none of the same failures as the others, sorted."""
    known = {spelling for other in others for spelling in _spellings(other)}
    return sorted({signature for signature in signatures if known.isdisjoint(_spellings(signature))})


def _spellings(signature: str) -> set[str]:
    """A breach of a sender rule is the same failure, whether or not a scenario is named before it.

    So is a wrong message, whether it came unasked or "only" it came. On a distant path a stimulus is sent twice, and
    the copy may draw the Error Indication that on a near path comes in place of the next ping's reply.
    """
    slug, _, rest = signature.partition(SEPARATOR)
    spellings = {signature, f"{slug}{SEPARATOR}{rest.removeprefix('only ')}"}
    return spellings | {rest} if SEPARATOR in rest else spellings
