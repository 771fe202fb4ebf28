"""pytest-xdist. Workers take a first pass; all that does not simply pass is judged by the controller, alone."""

import json
import os
import signal
from contextlib import suppress
from dataclasses import astuple
from functools import partial
from typing import Any

import pytest

from gtpspec.adapter import Adapter
from gtpspec.config import settings as settings_module
from gtpspec.config.settings import Settings
from gtpspec.config.subscribers import Subscriber
from gtpspec.core.catalogue.model import Requirement, Scenario
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Identities, Share
from gtpspec.core.policy import Ending, Tried
from gtpspec.core.results.model import ScenarioResult
from gtpspec.core.stops import Interrupted, NodeLost
from gtpspec.engine.basics import Basics
from gtpspec.errors import GtpspecError, NodeError, UsageError
from gtpspec.plugin import bdd
from gtpspec.plugin.suite import Suite
from gtpspec.runner import setup
from gtpspec.runner.late import late_scenarios, wait_out
from gtpspec.runner.outcome import Outcome, outcome_of
from gtpspec.runner.plan import needs_the_node
from gtpspec.runner.run import Run

WORKERS_PASS = "the workers' pass"
_CONTROLLERS_ADDRESSES = {"second-local", "host6"}


def _addresses_of_workers(settings: Settings, count: int) -> list[dict[str, str]]:
    """With its MME and PGW on one address, a worker would pass an SGW that mixes the two up."""
    keys = ("local", "second-local") if settings.role == "sgw" and settings.second_local else ("local",)
    try:
        addresses = iter(setup.worker_addresses(settings, count * len(keys)))
    except UsageError:
        if len(keys) == 1:
            raise
        raise UsageError(
            f"around an SGW with --second-local, each worker needs two addresses: give {2 * count} in --worker-locals"
        ) from None
    return [{key: next(addresses) for key in keys} for _ in range(count)]


class Controller(Suite):
    has_workers = True

    @pytest.hookimpl(tryfirst=True)
    def pytest_xdist_setupnodes(self, specs: list[object]) -> None:
        self.workers = len(specs)
        try:
            self.open()
            self.addresses = [] if self.run.halted else _addresses_of_workers(self.run.bench.settings, self.workers)
        except GtpspecError as error:
            self.error = error
            self.run.close()
            raise pytest.exit.Exception(str(error), error.exit_status) from None
        self.shared = [scenario.id for scenario in self.catalogue.scenarios.values() if self._can_share(scenario)]
        self.run.assembler.catch_up()

    def _can_share(self, scenario: Scenario) -> bool:
        if self.run.bench.settings.request_limit:  # each process counts only its own requests
            return False
        is_due = (
            not self.run.halted and scenario.id not in self.run.outcomes and not self.run.plan.for_scenario(scenario)
        )
        is_tied = needs_the_node(scenario, self.run.bench.settings.role)
        return is_due and not is_tied and _CONTROLLERS_ADDRESSES.isdisjoint(scenario.scope.needs)

    def pytest_configure_node(self, node: Any) -> None:
        bench, share = self.run.bench, int(node.gateway.id.removeprefix("gw")) % self.workers
        profile = bench.settings.as_profile()
        if bench.settings.password:
            profile["password"] = bench.settings.password
        for key in ("second-local", "local6", "host6", "baseline", "commands", "sut", "worker-locals"):
            profile.pop(key, None)
        orders = {
            "profile": profile | (self.addresses[share] if self.addresses else {}),
            "share": Share(share, self.workers),
            "subscribers": list(bench.ids.subscribers.values()),
            "held_imsis": sorted(self.run.judge.attempts.held_imsis()),
            "scenarios": self.shared,
            "basics": vars(bench.basics),
            "capabilities": bench.capabilities,
            "hears_replies_on_one_port": bench.hears_replies_on_one_port,
            "spares_echo": bench.probes.spares_echo,
            "provers": {name: scenario.id for name, scenario in self.run.pings.provers.items()},
            "pace": bench.peer.pace.samples(),
        }
        node.workerinput["gtpspec"] = json.dumps(orders)
        if node.gateway.spec.popen:
            self.pids[node.gateway.id] = node.gateway.remote_exec("import os; channel.send(os.getpid())").receive()

    def on_signal(self, number: int, frame: object) -> None:
        super().on_signal(number, frame)
        for pid in self.pids.values():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGTERM)

    def pytest_xdist_node_collection_finished(self, ids: list[str]) -> None:
        self.narrow_to(identifier.partition("::")[2] for identifier in ids)

    def pytest_runtest_logfinish(self, nodeid: str) -> None:
        self.done += 1
        self.show_progress(nodeid.partition("::")[2])

    def pytest_testnodedown(self, node: Any) -> None:
        self.pids.pop(node.gateway.id, None)
        output = getattr(node, "workeroutput", {}).pop("gtpspec", None)
        if output is None:
            return
        peer, offset = self.run.bench.peer, len(self.run.bench.peer.frames)
        self.run.assembler.take_in([Frame(number + offset, *rest) for number, *rest in output["frames"]])
        peer.dropped += output["dropped"]
        self.run.bench.contexts_left += output["contexts_left"]
        self.run.judge.attempts.errors += output["errors"]
        self.run.judge.attempts.held_elsewhere.update(output["held_imsis"])
        self.late += output["late"]
        for fields in output["passed"]:
            result = ScenarioResult(**fields)
            result.frames = [number + offset for number in result.frames]
            result.step_ends = [number + offset for number in result.step_ends]
            self.run.outcomes[result.id] = Outcome(result, decisive=Tried(Ending.PASSED))

    def finish(self, session: pytest.Session) -> None:
        run = self.run
        with suppress(Interrupted):
            run.probe(WORKERS_PASS)
            for scenario in self.catalogue.scenarios.values():
                run.play(scenario)
            run.review(self.late, run.judge.full_patience)
        if run.losses.crashes:  # what brought the node down under the workers is now known
            run.losses.incidents[:] = [i for i in run.losses.incidents if i.scenario != WORKERS_PASS or not i.recovered]
        super().finish(session)

    def new_run(self) -> Run:
        self.late: list[str] = []
        self.pids: dict[str, int] = {}  # of the workers on this machine
        run = Run(self.settings, self.catalogue)
        run.bench.ids.leave_counts_to_workers()
        return run


class Worker(Suite):
    def __init__(self, orders: str) -> None:
        self.orders = json.loads(orders)
        self.mine = set(self.orders["scenarios"])
        super().__init__(Settings().changed(settings_module.parse(self.orders["profile"], "the controller")))

    def new_run(self) -> Run:
        subscribers = [Subscriber(*fields) for fields in self.orders["subscribers"]]
        ids = Identities(self.settings, Share(*self.orders["share"]), subscribers)
        run = Run(self.settings, self.catalogue, Adapter, ids)
        run.judge.attempts.held_elsewhere.update(self.orders["held_imsis"])
        run.bench.basics = Basics(**self.orders["basics"])
        run.bench.capabilities = self.orders["capabilities"]
        run.bench.hears_replies_on_one_port = self.orders["hears_replies_on_one_port"]
        run.bench.probes.spares_echo = self.orders["spares_echo"]
        run.pings.provers = {name: self.catalogue.scenarios[s] for name, s in self.orders["provers"].items()}
        for kind, seconds in self.orders["pace"]:
            run.bench.peer.pace.measured(kind, seconds)
        return run

    def on_signal(self, number: int, frame: object) -> None:
        self.run.interrupted = True

    def open(self) -> None:
        self.is_open = True
        self.catch_signals()
        try:
            if self.mine:
                setup.open_ports(self.run.bench)
                setup.reach(self.run.bench)
        except (GtpspecError, Interrupted) as error:
            self.run.losses.lost = str(error) if isinstance(error, NodeError) else f"this worker cannot run: {error}"

    def overlap(self, names: list[str]) -> None:
        """Which of them are this worker's is not known beforehand."""

    def check(self, request: pytest.FixtureRequest, subject: Scenario | Requirement) -> None:
        if isinstance(subject, Scenario) and subject.id in self.mine and not self.run.halted:
            with suppress(Interrupted, GtpspecError):
                attempt = self.run.judge.attempt(subject, partial(bdd.carry_out, request, subject))
                outcome = outcome_of(subject, attempt, [attempt], "pass")
                if isinstance(attempt.stop, NodeLost):
                    self.run.losses.lost = str(attempt.stop)
                elif attempt.stop is None and not outcome.is_disputed_pass and self.run.pings.bears_out(outcome):
                    self.run.outcomes[subject.id] = outcome
                    return
        pytest.skip("judged by the controller; see the gtpspec summary")

    def finish(self, session: pytest.Session) -> None:
        run, bench = self.run, self.run.bench
        late = list(run.outcomes)
        with suppress(Interrupted):
            if not run.halted and run.outcomes:
                wait_out(bench.peer, run.outcomes, run.losses.settles_at())
                run.probe(WORKERS_PASS)
                late = late_scenarios(bench.peer, run.outcomes)
        doubted = self._doubted()
        passed = [o.result for name, o in run.outcomes.items() if o.result.verdict == "pass" and name not in doubted]
        run.leave()
        session.config.workeroutput["gtpspec"] = {  # type: ignore[attr-defined]
            "passed": [vars(result) for result in passed],
            "late": [result.id for result in passed if result.id in late],
            "errors": run.judge.attempts.errors,
            "frames": [astuple(frame) for frame in bench.peer.frames],
            "dropped": bench.peer.dropped,
            "contexts_left": bench.contexts_left,
            "held_imsis": sorted(run.judge.attempts.held_imsis() - set(self.orders["held_imsis"])),
        }

    def _doubted(self) -> set[str]:
        """Passes that the controller has to see for itself: those near a death, and those that broke a sender rule."""
        run = self.run
        if run.losses.incidents:  # the investigation has forgotten which came last
            return set(run.outcomes)
        doubted = {scenario.id for scenario in run.losses.suspects()} if run.losses.lost else set()
        breaches = run.assembler.catch_up().breaches.values()
        return doubted | {example.frame.comment for breach in breaches for example in breach.examples}

    @pytest.hookimpl(tryfirst=True, wrapper=True)
    def pytest_sessionfinish(self, session: pytest.Session) -> Any:
        super().pytest_sessionfinish(session)  # before xdist sends the worker's output
        return (yield)
