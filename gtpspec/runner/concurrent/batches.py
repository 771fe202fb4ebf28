"""Which scenarios overlap, and what is done about those that do not simply pass."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.exceptions import Interrupted, NodeDown
from gtpspec.runner.assemble import Assembler
from gtpspec.runner.concurrent.batch import ConcurrentBatch, most_in_flight
from gtpspec.runner.scenario_runner import ScenarioRunner
from gtpspec.runner.selection import Selection
from gtpspec.runner.suite import is_built_in, traits_of
from gtpspec.steps import Trait

MOST_ROWS = 500  # or shared messages, in one batch


class Batches:
    """Overlaps scenarios where, one after the other, they would spend the run on waiting."""

    def __init__(self, runner: ScenarioRunner, selection: Selection, assembler: Assembler) -> None:
        self.runner, self.selection, self.assembler = runner, selection, assembler
        self.tester, self.book = runner.tester, runner.book

    def run(self, scenarios: Iterable[Scenario]) -> None:
        if self.runner.halted or not self._is_worthwhile():
            return
        left = [s for s in scenarios if self._is_due(s) and not self.selection.for_scenario(s)]
        left = list(filter(self._can_overlap, left))
        solitary: list[Scenario] = []
        failed_among: dict[Scenario, list[Scenario]] = {}
        while left and not self.runner.halted and not self.tester.lower.limit:
            batch = self._run_batch(left)
            solitary += batch.needing_exclusive
            failed_among |= batch.failed_among
            for scenario in batch.lacking:
                self._run_alone(scenario)
            goes_on = batch.loss or batch.is_cut_short or batch.lacking
            left = list(filter(self._is_due, batch.left)) if goes_on else []
        # Rows that differ only in the state of their contexts can share one restart of the tester.
        outlines = _rows_sharing_a_restart(solitary)
        for scenario in solitary:
            rows = next((rows for rows in outlines if scenario in rows), None)
            if rows and self.tester.has_stepped_counter and not self.tester.lower.limit:
                outlines.remove(rows)
                self._run_batch([row for row in rows if row.id not in self.book], has_barrier=True)
            self._run_alone(scenario)
        self._look_for_harm(failed_among)

    def run_sweep(self, rows: Sequence[Scenario]) -> None:
        """In several parts, since a batch keeps all its attempts to its end."""
        for start in range(0, len(rows), MOST_ROWS):
            self.runner.free_memory()
            self.run(rows[start : start + MOST_ROWS])

    def _is_due(self, scenario: Scenario) -> bool:
        """A row that is likely to crash the node would take the others in flight with it."""
        return not self.book.has_outcome(scenario) and not self.book.sparing.is_risky(scenario)

    def _is_worthwhile(self) -> bool:
        tester, settings = self.tester, self.tester.settings
        if (
            most_in_flight(tester) < 2
            or settings.echo_interval
            or settings.request_limit
            or tester.lower.limit
            or tester.adapter.is_transient
        ):
            return False
        return "in-flight" in settings.given or tester.lower.rtt.is_mostly_waiting

    def _can_overlap(self, scenario: Scenario) -> bool:
        """Nothing is known of what a user's own scenario touches."""
        is_exclusive = "alone" in scenario.scope.marks or self.runner.frontend.runs_alone(scenario)
        return is_built_in(scenario.file) and not is_exclusive and not self.selection.needs_the_node(scenario)

    def _run_alone(self, scenario: Scenario) -> None:
        if not self.book.has_outcome(scenario):
            self.runner.run_scenario(scenario)

    def _look_for_harm(self, failed_among: dict[Scenario, list[Scenario]]) -> None:
        """A failure that does not come again alone may be another scenario's doing, so those run alone too."""
        suspects: set[Scenario] = set()
        for victim, others in failed_among.items():
            self._run_alone(victim)
            if self.book.has_passed(victim.members[0].id):
                suspects.update(others)
        if not self.runner.halted:
            for scenario in suspects:
                self.book.withdraw(scenario)

    def _run_batch(self, scenarios: list[Scenario], has_barrier: bool = False) -> ConcurrentBatch:
        batch = ConcurrentBatch(self.runner, has_barrier)
        with suppress(Interrupted):
            self.runner.attempts.delete_kept_session()
        self.assembler.flush_monitor()
        with suppress(Interrupted):
            batch.run([] if self.runner.halted else scenarios)
        to_confirm = self.assembler.flush_monitor_after_overlap()
        self.assembler.unexplained += batch.dispatcher.unexplained
        with suppress(Interrupted):
            if self.runner.repeats.pacing.has_slowed_down():  # any silence may have been the limit's, even a probe's
                self.runner.repeats.overlapped.clear()
                return ConcurrentBatch(self.runner, has_barrier)
        for name, outcome in batch.settled.items():
            if name not in to_confirm:
                self.book.record(outcome)
        if batch.loss:
            with suppress(Interrupted):
                self._try_suspects_alone(batch.loss, batch.suspects)
        return batch

    def _try_suspects_alone(self, loss: NodeDown, suspects: list[Scenario]) -> None:
        """If one crashes the node again, recovery finds the culprit. If none does, the crash is an incident."""
        runner, recovery = self.runner, self.runner.recovery
        incident, known = recovery.recover_from_overlap(loss, suspects), list(recovery.incidents)
        for scenario in suspects:
            if recovery.incidents == known:
                self._run_alone(scenario)
        if recovery.incidents == known and not runner.halted:
            self.tester.lower.wait(recovery.pause)
            runner.probe("the search for what brought the node down")
        if recovery.incidents == known:
            recovery.incidents.append(incident)
            self.tester.notes.append("The node went down while scenarios overlapped. Try --in-flight 1.")


def _rows_sharing_a_restart(scenarios: list[Scenario]) -> list[list[Scenario]]:
    outlines = defaultdict(list)
    for scenario in scenarios:
        if Trait.STEPS_COUNTER in traits_of(scenario):
            outlines[scenario.requirement, scenario.template].append(scenario)
    return [rows for rows in outlines.values() if len(rows) > 2]
