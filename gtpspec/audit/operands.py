"""Tells the further files on a command line from its clauses."""

import os
import re
from collections.abc import Sequence

from gtpspec.core.catalogue.model import Catalogue
from gtpspec.errors import UsageError

_LIKE_A_CLAUSE = re.compile(r"\d+\.[\d.]*(/.*|-\d+)?")


def files_and_clauses(words: Sequence[str], catalogue: Catalogue) -> tuple[list[str], list[str]]:
    """What starts with a standard's number is a clause, whatever files there are."""
    standards = {requirement.spec for requirement in catalogue.requirements.values()}
    files: list[str] = []
    clauses: list[str] = []
    for word in words:
        is_file = word == "-" or (os.path.exists(word) and not os.path.isdir(word))
        if is_file and word.partition("/")[0] not in standards:
            files.append(word)
        else:
            _check_clause(word, catalogue)
            clauses.append(word)
    return files, clauses


def _check_clause(word: str, catalogue: Catalogue) -> None:
    try:
        catalogue.select([word])
    except UsageError as error:
        if _LIKE_A_CLAUSE.fullmatch(word):
            raise
        if os.path.isdir(word):
            raise UsageError(f"{word}: Is a directory; name the files in it") from None
        hint = "" if re.search(r"cap|\.gz$", word) else f", and {error}"
        raise UsageError(f"{word}: No such file or directory{hint}") from None
