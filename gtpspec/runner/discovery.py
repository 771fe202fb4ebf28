"""Finds out what other scenarios rely on: the node's layout, its basic procedures and its capabilities."""

from contextlib import suppress
from functools import partial

from gtpspec.config.variations import Need, Variation, described, varied
from gtpspec.core.catalogue import needs
from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import Interrupted
from gtpspec.core.reasons import Code, Reason
from gtpspec.roles.world import World
from gtpspec.runner.attempt import Body
from gtpspec.runner.scenario_runner import ScenarioRunner
from gtpspec.runner.selection import Selection
from gtpspec.runner.variations import Search
from gtpspec.tester.port import WaitPolicy


def ask(runner: ScenarioRunner, capability: str, protocol: str) -> bool | None:
    """Whether the node has an optional feature; None if that cannot be told."""
    answer = None

    def question(world: World) -> None:
        nonlocal answer
        answer = world.procedures.discover(capability)

    with suppress(Interrupted):
        runner.run_unjudged(f"asking about {capability}", Scope(protocol=protocol), question)
    return answer


class Discovery:
    """Runs the scenarios that are tagged @proves, selected or not, and keeps what they show in the node's facts."""

    def __init__(self, runner: ScenarioRunner, selection: Selection) -> None:
        self.runner, self.selection = runner, selection
        self.tester, self.book = runner.tester, runner.book

    def run(self) -> None:
        provers = [scenario for scenario in self.selection.catalogue.scenarios.values() if scenario.scope.proves]
        in_order = self.tester.settings.role_spec.prerequisites
        self._survey("finding where replies are heard", lambda world: world.procedures.find_reply_port())
        for name in in_order:
            self._prove([scenario for scenario in provers if scenario.scope.procedure == name])
            if name == "delivery":
                self._survey("probing the user plane", lambda world: world.procedures.probe_user_plane())
        self._prove([scenario for scenario in provers if scenario.scope.procedure not in in_order])
        self._survey("choosing a probe", lambda world: world.procedures.choose_probe())
        self._survey("looking for NAT", lambda world: world.procedures.check_inbound_path())
        for scenario in provers:
            problem = self.tester.facts.problems.get(scenario.scope.proves)
            if problem and problem.code is Code.NO_INBOUND_PATH and scenario.id in self.book:
                self.book.set_inconclusive(scenario, problem)

    def _survey(self, label: str, body: Body) -> None:
        self.runner.run_unjudged(label, Scope(protocol=self.tester.settings.protocols[0]), body)

    def _prove(self, scenarios: list[Scenario]) -> None:
        """The first attempt waits in full, which is also how the node's speed gets known."""
        for scenario in filter(self._is_wanted, scenarios):
            waits = WaitPolicy(2 * self.tester.lower.rtt.full_wait)
            self.runner.run_scenario(scenario, waits)
            left_out = self._fall_back(scenario, waits)
            if not left_out and self._was_still_starting(scenario):
                self.runner.run_scenario(scenario, waits)
                left_out = self._fall_back(scenario, waits)
            if left_out:
                self._go_on_without(left_out, scenario)
            elif scenario.id in self.book and self.book[scenario.id].verdict != "not-tested":
                self._learn_from(scenario)

    def _is_wanted(self, scenario: Scenario) -> bool:
        if self.runner.halted or self.selection.for_scenario(scenario, even_if_deselected=True):
            return False
        slow = needs.SLOW_TO_PROVE.keys() & scenario.scope.needs
        return all(any(map(self.selection.anything_needs, needs.SLOW_TO_PROVE[need])) for need in slow)

    def _was_still_starting(self, scenario: Scenario) -> bool:
        """Whether a node that we have started, and that refused its first session, now accepts one."""
        outcome, answers = self.book.get(scenario.id), [False]
        is_refused = scenario.scope.procedure == "create" and outcome and outcome.verdict == "inconclusive"
        if is_refused and self.tester.adapter.owns_node:
            self.runner.run_unjudged(
                "waiting for the node",
                scenario.scope,
                lambda world: answers.append(world.procedures.wait_until_serving()),
            )
        return answers[-1]

    def _learn_from(self, scenario: Scenario) -> None:
        tester, outcome, name = self.tester, self.book[scenario.id], scenario.scope.proves
        if outcome.verdict == "pass":
            tester.facts = tester.facts.with_proof(name, scenario.id)
            if scenario.id not in self.selection.selected:
                self.book.stop_watching(scenario.id)  # it gets no verdict, so a late reply is not worth the wait
            if scenario.scope.procedure in ("create", "delivery"):
                self.runner.recovery.warm_up.append(scenario)
        elif outcome.verdict == "inconclusive":
            tester.facts = tester.facts.with_problem(name, outcome.reason)
        else:
            tester.facts = tester.facts.with_problem(name, Reason.prerequisite_failed(scenario.requirement))

    def _fall_back(self, scenario: Scenario, waits: WaitPolicy) -> list[Variation]:
        """After a refused request for a session, take up what is no fault of the node's, and try the scenario again.

        Returns the optional IEs that the request has to go without as well.
        """
        tester, outcome = self.tester, self.book.get(scenario.id)
        is_refused = scenario.scope.procedure == "create" and outcome and outcome.verdict not in ("pass", "not-tested")
        if not is_refused or self.book.has_crashed_node(scenario.id):
            return []
        attempt = partial(self.runner.run_unjudged, "trying another request", scenario.scope)
        found = Search(tester, attempt).among((Need.BLAMELESS, Need.FEWER_IES)) or []
        if blameless := [one for one in found if one.need is Need.BLAMELESS]:
            tester.settings = varied(tester.settings, blameless)
            tester.notes.append(f"The node takes a Create only {described(blameless)}, so the run went on that way.")
            self.runner.run_scenario(scenario, waits)
        return [one for one in found if one.need is Need.FEWER_IES]

    def _go_on_without(self, left_out: list[Variation], scenario: Scenario) -> None:
        """Where the node refuses the usual request but takes one without optional IEs, that is one finding."""
        tester, names = self.tester, ", ".join(name for one in left_out for name in one.request["omit"])
        tester.settings = varied(tester.settings, left_out)
        tester.notes.append(f"The node takes a Create only without {names}, so the run went on without.")
        self.book.record_refusal_of_optional_ies(scenario, names)
        tester.facts = tester.facts.with_problem(scenario.scope.proves, None)
