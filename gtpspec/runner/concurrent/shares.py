"""What a controller tells its workers, and what they tell it. Both are JSON, as they cross between processes."""

import json
import random
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from gtpspec.config.settings import Settings
from gtpspec.core import routes
from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.exceptions import NodeDown
from gtpspec.core.frame import Frame
from gtpspec.core.identities import Share
from gtpspec.errors import UsageError
from gtpspec.runner import sharing
from gtpspec.runner.assemble import Assembler
from gtpspec.runner.scenario_runner import ScenarioRunner
from gtpspec.runner.selection import Selection
from gtpspec.runner.verdicts import Evidence

WORKERS_PASS = "the workers' pass"
_CONTROLLERS_ADDRESSES = {"second-local", "host6"}
_CONTROLLERS_SETTINGS = {*_CONTROLLERS_ADDRESSES, "local6", "baseline", "commands", "sut", "driver", "worker-locals"}


class Shares:
    """The controller's side. It takes the passes that workers propose; all else it judges itself, alone."""

    def __init__(self, runner: ScenarioRunner, selection: Selection, assembler: Assembler) -> None:
        self.runner, self.selection, self.assembler = runner, selection, assembler
        self.tester, self.book = runner.tester, runner.book

    def run(self, scenarios: Iterable[Scenario]) -> None:
        runner, count = self.runner, self.runner.frontend.workers
        if runner.halted or self.tester.settings.safe:  # one guard and one rate have to hold for the whole run
            return
        addresses = _worker_addresses(self.tester.settings, count)
        shared = [scenario.id for scenario in scenarios if self._can_share(scenario)]
        if not shared or runner.halted:
            return
        orders = [self._order(Share(n, count), addresses[n], shared[n::count]) for n in range(count)]
        late = [name for report in runner.frontend.run_workers(orders) for name in self._take_in(json.loads(report))]
        runner.probe(WORKERS_PASS)
        runner.review(late, runner.repeats.full_waits)

    def drop_explained_incident(self) -> None:
        """What crashed the node under the workers is known once a scenario has done so alone."""
        incidents = self.runner.recovery.incidents
        if any(map(self.book.has_crashed_node, self.book)):
            incidents[:] = [one for one in incidents if one.scenario != WORKERS_PASS or not one.recovered]

    def _can_share(self, scenario: Scenario) -> bool:
        if self.tester.settings.request_limit or self.tester.lower.limit:  # each process counts only its own requests
            return False
        if self.tester.ue_addresses.held():  # the node keeps contexts, and each process knows only its own
            return False
        if scenario.id in self.book or self.selection.for_scenario(scenario):
            return False
        is_tied = self.selection.needs_the_node(scenario) or self.runner.frontend.runs_alone(scenario)
        return not is_tied and _CONTROLLERS_ADDRESSES.isdisjoint(scenario.scope.needs)

    def _order(self, share: Share, addresses: dict[str, str], scenario_ids: list[str]) -> str:
        tester = self.tester
        profile = {
            key: value for key, value in tester.settings.as_profile().items() if key not in _CONTROLLERS_SETTINGS
        }
        if tester.settings.password:
            profile["password"] = tester.settings.password
        order = {
            "profile": profile | addresses,
            "share": share,
            "scenarios": scenario_ids,
            "subscribers": list(tester.ids.subscribers.values()),
            "held_imsis": sorted(self.runner.attempts.held_imsis()),
            "facts": asdict(tester.facts),
            "rtt": tester.lower.rtt.samples(),
        }
        return json.dumps(order)

    def _take_in(self, report: dict[str, Any]) -> list[str]:
        """Returns the passes that a late reply has put in doubt."""
        tester, offset = self.tester, len(self.tester.lower.frames)
        self.assembler.take_in([_frame(fields, offset) for fields in report["frames"]])
        tester.lower.dropped += report["dropped"]
        tester.contexts_left += report["contexts_left"]
        self.runner.attempts.errors += report["errors"]
        self.runner.attempts.held_elsewhere.update(report["held_imsis"])
        for name, fields in report["passed"].items():
            evidence = Evidence(*fields)
            frames, step_ends = [n + offset for n in evidence.frames], [n + offset for n in evidence.step_ends]
            scenario = self.selection.catalogue.scenarios[name]
            self.book.record_pass_of_worker(scenario, evidence._replace(frames=frames, step_ends=step_ends))
            self.runner.show_progress(name)
        return [name for name in report["late"] if name in report["passed"]]


class WorkersShare:
    """A worker's side: one attempt at each of its scenarios."""

    def __init__(self, scenarios: list[Scenario], held_imsis: set[str]) -> None:
        self.scenarios, self.held_imsis = scenarios, held_imsis
        self.late = [scenario.id for scenario in scenarios]  # all, until the wait for late replies is over

    def try_each(self, runner: ScenarioRunner) -> None:
        runner.attempts.held_elsewhere.update(self.held_imsis)
        shared = sharing.messages(self.scenarios) if runner.tester.settings.in_flight > 1 else []
        in_company = {row for message in shared for row in message.rows}
        for scenario in [*(scenario for scenario in self.scenarios if scenario not in in_company), *shared]:
            if runner.halted or runner.tester.lower.limit:
                return
            runner.show_progress(scenario.id)
            if scenario.swept:
                runner.free_memory()
            attempt = runner.repeats.attempt(scenario)
            if isinstance(attempt.stop, NodeDown):
                runner.recovery.node_down = str(attempt.stop)
            else:
                runner.propose_pass(scenario, attempt)

    def report(self, runner: ScenarioRunner, assembler: Assembler) -> str:
        tester, book, doubted = runner.tester, runner.book, _doubted(runner, assembler)
        report = {
            "passed": {name: book[name].evidence for name in book if book.has_passed(name) and name not in doubted},
            "late": self.late,
            "errors": runner.attempts.errors,
            "frames": [asdict(frame) | {"data": frame.data.hex()} for frame in tester.lower.frames],
            "dropped": tester.lower.dropped,
            "contexts_left": tester.contexts_left,
            "held_imsis": sorted(runner.attempts.held_imsis() - self.held_imsis),
        }
        return json.dumps(report)


def _doubted(runner: ScenarioRunner, assembler: Assembler) -> set[str]:
    """Passes that the controller has to see for itself: those near a crash, and those that broke a sender rule."""
    if runner.recovery.incidents:  # the investigation has forgotten which came last
        return set(runner.book)
    if runner.tester.lower.limit:  # the other workers have used it up too
        return set(runner.book)
    suspects = runner.recovery.suspects() if runner.recovery.node_down else []
    doubted = {member.id for scenario in suspects for member in scenario.members}
    breaches = assembler.flush_monitor().breaches.values()
    return doubted | {example.frame.comment for breach in breaches for example in breach.examples}


def _frame(fields: dict[str, Any], offset: int) -> Frame:
    frame = Frame(**fields)
    frame.number, frame.data = frame.number + offset, bytes.fromhex(fields["data"])
    frame.source, frame.destination = tuple(fields["source"]), tuple(fields["destination"])
    return frame


def _worker_addresses(settings: Settings, count: int) -> list[dict[str, str]]:
    """With both its sides on one address, a worker would pass a node that mixes the two up."""
    keys = ("local", "second-local") if settings.role_spec.has_two_sides and settings.second_local else ("local",)
    needed, addresses = count * len(keys), list(settings.worker_locals)
    if not addresses and ":" not in settings.host and routes.is_loopback(settings.host):
        block = f"127.{random.randrange(64, 255)}.{random.randrange(256)}"
        addresses = [f"{block}.{number + 1}" for number in range(needed)]
    if len(addresses) < needed and len(keys) > 1:
        raise UsageError(f"with --second-local, each worker needs two addresses: give {needed} in --worker-locals")
    if len(addresses) < needed:
        raise UsageError(f"{count} workers need {count} tester addresses besides --local: set --worker-locals")
    return [{key: addresses.pop(0) for key in keys} for _ in range(count)]
