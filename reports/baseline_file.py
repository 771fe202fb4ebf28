"""Writes the baseline that would waive a result's findings."""

import datetime

from gtpspec.config.files import toml_entry
from gtpspec.core.reasons import Code
from gtpspec.core.results import causes, roles
from gtpspec.core.results.baseline import FORMAT
from gtpspec.core.results.model import Result
from gtpspec.reports import self_test
from gtpspec.text import printable

DEFAULT_REASON = "Known when this baseline was made"


def render(result: Result, reason: str = "", expires: datetime.date | None = None) -> str:
    """A baseline for a run's findings and for the checks that they left inconclusive."""
    lines = [f"# {self_test.NOTICE}"] if result.self_test else []
    lines += [
        "# A gtpspec baseline. Each entry waives only the failures that it lists, for the reason that it gives.",
        "# Add `expires = YYYY-MM-DD` to an entry to end it after that day.",
        toml_entry("format", FORMAT),
    ]
    for part in roles.split(result):
        lines += _entries(part, roles.role_of(part) if result.roles else "", reason, expires)
    return "\n".join(lines) + "\n"


def _entries(result: Result, role: str, reason: str, expires: datetime.date | None) -> list[str]:
    failures: dict[tuple[str, str], list[str]] = {}
    for finding in result.findings:
        failures.setdefault((finding.requirement, finding.node), []).extend(finding.signatures)
    behind = causes.findings_behind(result)
    for scenario in result.scenarios:
        if behind.get(scenario.id) and scenario.code != Code.LIKE_A_CRASH:
            failures.setdefault((scenario.requirement, ""), []).append(scenario.signature)
    lines = []
    for requirement in result.requirements:
        for node in sorted(node for identifier, node in failures if identifier == requirement.id):
            lines += ["", f"# {requirement.verdict}: {printable(requirement.title)}", "[[waiver]]"]
            entry = {
                "requirement": requirement.id,
                "role": role,
                "node": node,
                "reason": reason or requirement.waiver or DEFAULT_REASON,
                "expires": expires,
                "failures": sorted(set(failures[requirement.id, node])),
            }
            lines += [toml_entry(key, value, item_per_line=True) for key, value in entry.items() if value]
    return lines
