"""A stored result that fails `gtpspec verify`, as the writers of reports get it. The mark is never stored."""

from dataclasses import dataclass, field

from gtpspec.core.results.model import Result


@dataclass
class Unverified(Result):
    """A result, with what `verify` has found wrong with its folder."""

    problems: list[str] = field(default_factory=list)


def alerts(result: Result) -> list[str]:
    if not isinstance(result, Unverified):
        return []
    return [f"NOT VERIFIED: rebuilt from a result that fails gtpspec verify ({'; '.join(result.problems)})."]
