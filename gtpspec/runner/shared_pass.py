"""The first pass over the sweep: its rows in shared messages, which are split for as long as they do not pass."""

from collections.abc import Iterable

from gtpspec.core.catalogue.model import Scenario
from gtpspec.runner import sharing
from gtpspec.runner.concurrent.batches import Batches
from gtpspec.runner.scenario_runner import ScenarioRunner


def run(runner: ScenarioRunner, rows: Iterable[Scenario], batches: Batches) -> None:
    """The rows that are left without an outcome have to go alone."""
    if runner.tester.settings.in_flight == 1:
        return
    messages = sharing.messages(row for row in rows if _may_share(runner, row))
    while messages and not runner.halted:
        batches.run_sweep(messages)
        for message in messages:
            runner.run_scenario(message)
        messages = [part for message in messages for part in sharing.parts(_still_to_share(runner, message))]


def _may_share(runner: ScenarioRunner, row: Scenario) -> bool:
    """Many sessions at once would overrun a request limit, and waiting for room pays only beside a timer."""
    is_too_much = row.swept and row.swept.has_own_session and not row.swept.waits_for_a_timer
    return not runner.frontend.runs_alone(row) and not (is_too_much and runner.tester.settings.request_limit)


def _still_to_share(runner: ScenarioRunner, message: Scenario) -> list[Scenario]:
    return [row for row in message.rows if row.id not in runner.book and not runner.book.sparing.is_risky(row)]
