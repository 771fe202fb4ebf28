"""Makes scenarios of the rows that come from the standards' tables."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache, partial

from gtpspec.core.catalogue import tags
from gtpspec.core.catalogue.model import Outline, Requirement, Scenario, scenario_id
from gtpspec.core.catalogue.rows import Row, RowSource
from gtpspec.errors import UsageError

_COLUMN = re.compile(r"<([^<>]+)>")


def scenarios_of(requirement: Requirement, role: str, source_named: Callable[[str], RowSource]) -> Iterator[Scenario]:
    ids = {scenario.id for scenario in requirement.scenarios}
    for outline in (outline for outline in requirement.outlines if role in outline.template.scope.roles):
        try:
            for scenario in _scenarios(outline, source_named(outline.title)(role)):
                if scenario.id in ids:
                    raise ValueError(f"the scenario name '{scenario.name}' is repeated")
                ids.add(scenario.id)
                yield scenario
        except ValueError as error:
            raise UsageError(f"{outline.place}: {error}") from None


def _scenarios(outline: Outline, rows: Iterable[Row]) -> Iterator[Scenario]:
    template = outline.template
    scope_under = cache(partial(tags.narrowed, template.scope))
    for row in rows:
        if missing := [column for column in outline.columns if column not in row.cells]:
            raise ValueError(f"these rows have no column '{missing[0]}', only {', '.join(row.cells)}")
        name = filled(template.name, row.cells)
        yield Scenario(
            scenario_id(template.requirement, name),
            template.requirement,
            name,
            tuple(step.filled(filled(step.text, row.cells)) for step in template.steps),
            scope_under(tuple(row.tags)),
            template.file,
            template.line,
            template.template,
            0,
            template.table_tags,
            row,
        )


def filled(text: str, cells: Mapping[str, str]) -> str:
    return _COLUMN.sub(lambda found: cells.get(found[1], found[0]), text) if "<" in text else text
