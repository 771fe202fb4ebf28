"""Adds the sweep to a catalogue: the rows that come from the standards' tables."""

from collections.abc import Sequence
from dataclasses import replace

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue, Requirement, Scenario, selects
from gtpspec.core.catalogue.outlines import scenarios_of
from gtpspec.runner import suite
from gtpspec.steps.rows import source_named


def for_run(catalogue: Catalogue, settings: Settings) -> Catalogue:
    return catalogue if settings.quick else with_rows(catalogue, [settings.role], settings.clauses)


def without_outlines(catalogue: Catalogue) -> Catalogue:
    """For what counts requirements and written scenarios, and runs no row."""
    return Catalogue(replace(requirement, outlines=[]) for requirement in catalogue.requirements.values())


def with_rows(catalogue: Catalogue, roles: Sequence[str], patterns: Sequence[str] = ()) -> Catalogue:
    """There are thousands, so only those are made that bind the roles and that the patterns select."""
    spellings = [spelling for pattern in patterns or ["*"] for spelling in catalogue.spellings(pattern)]
    return Catalogue(
        replace(requirement, scenarios=[*requirement.scenarios, *_rows(requirement, roles, spellings)])
        for requirement in catalogue.requirements.values()
    )


def _rows(requirement: Requirement, roles: Sequence[str], patterns: list[str]) -> list[Scenario]:
    if not requirement.outlines:
        return []
    is_whole = any(map(requirement.is_selected_by, patterns))
    if not is_whole and not any(map(requirement.may_hold, patterns)):
        return []
    rows = (row for role in roles for row in _of_role(requirement, role, [] if is_whole else patterns))
    return list({row.id: row for row in rows}.values())  # several roles may have the same row


def _of_role(requirement: Requirement, role: str, patterns: list[str]) -> list[Scenario]:
    made = scenarios_of(requirement, role, source_named)
    rows = [row for row in made if not patterns or any(selects(p, row.id) for p in patterns)]
    for row in {row.line: row for row in rows}.values():  # one stands for its table
        suite.validate(row)
    return [row for row in map(suite.with_implied_tags, rows) if role in row.scope.roles]
