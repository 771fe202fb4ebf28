"""The phases of a run against one node, in their order: for the command, pytest, a worker and `check`."""

import random
from collections.abc import Callable, Collection
from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path

from gtpspec import sut_adapters
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue, Scenario, Scope
from gtpspec.core.exceptions import Interrupted
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results import baseline, gate
from gtpspec.core.results.model import Result
from gtpspec.core.sockets import Sockets
from gtpspec.errors import GtpspecError, NodeError
from gtpspec.reports import conclusion, groups
from gtpspec.runner import advice, discovery, setup, shared_pass, signals, sweep
from gtpspec.runner.assemble import Assembler
from gtpspec.runner.attempt import Body, Stop
from gtpspec.runner.concurrent.batches import Batches
from gtpspec.runner.concurrent.shares import Shares, WorkersShare
from gtpspec.runner.frontend import Frontend
from gtpspec.runner.scenario_runner import ScenarioRunner
from gtpspec.runner.selection import Selection
from gtpspec.runner.verdicts import VerdictBook
from gtpspec.tester.port import WaitPolicy

INTERRUPTED = Reason(Code.INTERRUPTED, "the run was interrupted")
ENOUGH_FAILURES = Reason(Code.INTERRUPTED, "the run was told to stop after a failure")


class Campaign:
    """One role's run. No verdict is final before `finish`, as a late reply or a late crash may still overturn it."""

    def __init__(
        self,
        settings: Settings,
        catalogue: Catalogue,
        frontend: Frontend | None = None,
        adapter_type: setup.AdapterType | None = None,
        network: Sockets | None = None,
        ids: Identities | None = None,
        foreign_clauses: Collection[str] = (),
    ) -> None:
        settings = settings.made_safe()
        if adapter_type is None:
            settings, adapter = sut_adapters.create(settings)
        else:
            settings = settings.with_versions_of_role()
            adapter = adapter_type(settings)
        catalogue = sweep.for_run(catalogue, settings)
        self.catalogue, self.frontend = catalogue, frontend or Frontend()
        file = settings.baseline
        self.waivers = baseline.read(Path(file), catalogue.requirements, settings.role) if file else []
        self.tester = setup.new_tester(settings, adapter, ids, network)
        self.book = VerdictBook()
        self.runner = ScenarioRunner(self.tester, self.book, self.frontend, catalogue.scenarios)
        self.selection = Selection(
            catalogue, self.tester, lambda *question: discovery.ask(self.runner, *question), foreign_clauses
        )
        self.assembler = Assembler(self.selection, self.book)
        self._batches = Batches(self.runner, self.selection, self.assembler)
        self._shares = Shares(self.runner, self.selection, self.assembler)

    @property
    def frames(self) -> list[Frame]:
        return self.tester.lower.frames

    def interrupt(self) -> None:
        self.runner.stopped = INTERRUPTED

    # The ways to run.

    def carry_out(self) -> Result:
        """The whole run, in memory."""
        with closing(self):
            return self.go_through_phases()

    def run_share(self, share: WorkersShare) -> str:
        """A worker's first pass over the scenarios that it was given."""
        with signals.stopping_with(self.interrupt, may_abort=False), closing(self):
            with suppress(Interrupted, GtpspecError):
                setup.open_ports(self.tester)
                setup.reach(self.tester)
                share.try_each(self.runner)
                if self.book and not self.runner.halted:
                    share.late = self.runner.await_late_replies()
            self.runner.leave()
            return share.report(self.runner, self.assembler)

    def check(self, examine: Callable[[], None]) -> None:
        """`examine` stands for all phases but the teardown, and gives no verdict."""
        with signals.stopping_with(self.interrupt), closing(self):
            with suppress(Interrupted):
                examine()
            if self.runner.recovery.node_down:  # its control plane may have outlived its user plane
                self.runner.attempts.delete_leftovers()
            self.runner.leave()

    # The phases.

    def go_through_phases(self) -> Result:
        """The caller closes the campaign."""
        if self.runner.stopped:  # during an earlier role
            return self._conclude()
        try:
            self.open()
            with suppress(Interrupted):
                self._take_first_pass()
                self._run_the_rest(self.in_order())
                self._run_the_sweep()
                if not self.runner.halted:
                    self.frontend.run_other_tests(self._run_other_test)
        except GtpspecError:
            self.runner.leave()
            raise
        except KeyboardInterrupt:
            self.interrupt()
        except Exception as error:
            self.runner.attempts.note_error(error)
            self.interrupt()
        return self.finish()

    def open(self) -> None:
        """Reach the node and discover it. A node that cannot be reached still gets its report."""
        self.runner.expected = self.selection.expected()
        if self.frontend.workers:
            self.tester.ids.leave_counts_to_workers()
        with suppress(Interrupted):
            try:
                setup.start_node(self.tester)
                setup.open_ports(self.tester)
                setup.reach(self.tester)
            except NodeError as error:
                self.runner.recovery.node_down = str(error)
            discovery.Discovery(self.runner, self.selection).run()
            fresh = [scenario for scenario in self.catalogue.scenarios.values() if "fresh" in scenario.scope.marks]
            self._batches.run(fresh)
            for scenario in fresh:
                self.run_scenario(scenario)

    def in_order(self) -> list[Scenario]:
        """The written scenarios, in the catalogue's order or that of --shuffle."""
        scenarios = [scenario for scenario in self.catalogue.scenarios.values() if not scenario.swept]
        if seed := self.tester.settings.shuffle:
            random.Random(seed).shuffle(scenarios)
        return scenarios

    def _rows_left(self) -> list[Scenario]:
        """Never shuffled: the first rows to crash a node spare it their like, and a baseline names those."""
        rows = (scenario for scenario in self.catalogue.scenarios.values() if scenario.swept)
        return [row for row in rows if row.id not in self.book and not self.selection.for_scenario(row)]

    def _take_first_pass(self) -> None:
        """Settles at once what simply passes."""
        if self.frontend.workers:
            self._shares.run([*self.in_order(), *self._rows_left()])
        else:
            self._batches.run(self.in_order())

    def _run_the_sweep(self) -> None:
        """Last, as it is the likeliest to cost the run its node."""
        self._run_plain_rows()
        shared_pass.run(self.runner, self._rows_left(), self._batches)
        self._batches.run_sweep(self._rows_left())
        self._run_the_rest(self._rows_left())

    def _run_plain_rows(self) -> None:
        """First, so that no change is blamed for what its message does without it."""
        rows = [row for row in self._rows_left() if row.swept and row.swept.is_plain]
        self._batches.run_sweep(rows)
        self._run_the_rest(rows)

    def _run_the_rest(self, scenarios: list[Scenario]) -> None:
        for scenario in scenarios:
            if self._has_failed_enough():
                self._settle()  # a late reply may yet clear the node
                if self._has_failed_enough():
                    self.runner.stopped = ENOUGH_FAILURES
            self.run_scenario(scenario)
        self._shares.drop_explained_incident()

    def run_scenario(self, scenario: Scenario) -> None:
        """Unless it is excluded or has its outcome."""
        if not self.selection.for_scenario(scenario) and scenario.id not in self.book:
            self.runner.run_scenario(scenario)

    def _has_failed_enough(self) -> bool:
        if not self.frontend.maxfail or self.runner.halted:
            return False
        waivers = gate.in_force(self.waivers, datetime.fromtimestamp(self.tester.started, UTC).date())
        findings = [o.finding for name, o in self.book.items() if o.finding and name in self.selection.selected]
        failures = [finding for finding in findings if finding.verdict == "fail" or self.tester.settings.strict]
        standing = [f for f in failures if not gate.covering(waivers, f.requirement, f.node, f.signatures)]
        return len(standing) >= self.frontend.maxfail

    def _run_other_test(self, label: str, body: Body) -> Stop | None:
        return self.runner.run_unjudged(label, Scope(), body, self.runner.repeats.full_waits)

    def _settle(self) -> None:
        """Let late replies and a late crash show, and look again at whatever they put in doubt."""
        runner = self.runner
        runner.show_progress("waiting for late replies")
        runner.review(runner.await_late_replies(), runner.repeats.full_waits)
        ambiguous = [name for name, outcome in self.book.items() if outcome.is_ambiguous_pass]
        runner.review(ambiguous, WaitPolicy(self.tester.lower.rtt.full_wait))
        runner.probe("the last probe")

    def finish(self) -> Result:
        """Settle the verdicts, leave the node, and put the result together."""
        runner = self.runner
        for requirement in self.catalogue.requirements.values():
            self.selection.for_requirement(requirement)  # asks what is left to ask while the node is still there
        if not runner.halted:
            with suppress(Interrupted):
                self._settle()
                while not runner.halted and (rows := self._rows_left()):  # their message has crashed the node after all
                    self._run_the_rest(rows)
                    self._settle()
        if runner.halted:
            runner.drop_unconfirmed()
        runner.leave()
        return self._conclude()

    def give_up(self, error: GtpspecError) -> Result:
        """What stands after `go_through_phases` has raised the error."""
        self.runner.stopped = Reason(Code.INTERRUPTED, f"the run broke off ({error})")
        self.runner.drop_unconfirmed()
        return self._conclude()

    def _conclude(self) -> Result:
        runner = self.runner
        result = self.assembler.result(runner.halted, runner.recovery.incidents, runner.attempts.errors)
        result.notes += advice.for_run(self.tester, self.catalogue, runner.recovery)
        gate.conclude(result, self.waivers, self.tester.settings.strict)
        conclusion.add_to(result, self.tester.settings.strict)
        result.groups = groups.by_cause(result, self.frames)
        return result

    def close(self) -> None:
        self.tester.sockets.close()
        self.tester.adapter.stop()
