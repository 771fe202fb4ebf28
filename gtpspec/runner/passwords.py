"""What a run has to keep out of its texts."""

from functools import cache

from gtpspec.core.catalogue.load import BUILT_IN
from gtpspec.reports.secrets import Secrets
from gtpspec.tester.tester import Tester


def secrets_of(tester: Tester) -> Secrets:
    return Secrets(tester.ids.passwords(), _own_wording)


@cache
def _own_wording() -> str:
    """With a password such as "context", blanking the word would give it away, and no baseline would match."""
    return "\n".join(path.read_text(encoding="utf-8") for path in BUILT_IN.rglob("*.feature"))
