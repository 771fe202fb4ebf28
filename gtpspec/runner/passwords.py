"""What a run has to keep out of its texts."""

from functools import cache

from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.engine.bench import Bench
from gtpspec.reports.secrets import Secrets


def secrets_of(bench: Bench) -> Secrets:
    return Secrets(bench.ids.passwords(), _own_wording)


@cache
def _own_wording() -> str:
    """With a password such as "context", blanking the word would give it away, and no baseline would match."""
    return "\n".join(path.read_text(encoding="utf-8") for path in BUILT_IN.rglob("*.feature"))
