"""docs/codes.md and docs/refusals.md, from the tables that the code itself uses."""

from collections.abc import Iterator
from itertools import groupby

from gtpspec.config.settings import Settings
from gtpspec.core.reasons import MEANINGS, Code, Reason
from gtpspec.protocols.gtp import remedies as gtp
from gtpspec.protocols.gtpv2c import remedies as gtpv2c
from gtpspec.protocols.pfcp import remedies as pfcp
from gtpspec.protocols.shared.remedies import explain
from tools.markdown import table


def _heading(code: Code) -> str:
    verdict = Reason(code).verdict
    return "`fail` or `warn`" if verdict in ("fail", "warn") else f"`{verdict}`"


def codes() -> Iterator[str]:
    yield "# Reason codes"
    yield (
        "In `result.json`, each scenario, requirement and finding has a `code` that says why it has its verdict. "
        "A later version may add codes."
    )
    headings = list(dict.fromkeys(map(_heading, Code)))
    for heading, of_verdict in groupby(sorted(Code, key=lambda code: headings.index(_heading(code))), _heading):
        yield f"## {heading}"
        yield table(("Code", "Meaning"), ((f"`{code}`", MEANINGS[code]) for code in of_verdict))


def refusals() -> Iterator[str]:
    yield "# Refusals"
    yield (
        "What `check` and `run` advise when the node refuses the first valid request for a session. "
        "The APN and the pool shown here are the defaults."
    )
    for heading, protocol in (("GTPv0 and GTPv1", gtp), ("GTPv2", gtpv2c), ("PFCP", pfcp)):
        yield f"## {heading}"
        yield table(
            ("Cause", "Advice"), ((cause, explain(one, Settings())) for cause, one in protocol.REMEDIES.items())
        )
