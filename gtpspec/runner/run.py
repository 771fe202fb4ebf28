"""One run against one node."""

import random
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gtpspec import sut_adapters
from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Catalogue, Scenario, Scope
from gtpspec.core.conversation import HURRIED, Patience
from gtpspec.core.identities import Identities
from gtpspec.core.results import baseline, gate
from gtpspec.core.results.model import Result
from gtpspec.core.sockets import Sockets
from gtpspec.core.stops import Interrupted, NodeLost
from gtpspec.errors import NodeError
from gtpspec.protocols.registry import DIALECTS
from gtpspec.reports import conclusion, groups, released_formats
from gtpspec.runner import advice, overlap, setup, survey
from gtpspec.runner.assemble import Assembler
from gtpspec.runner.attempt import Body
from gtpspec.runner.judge import Judge
from gtpspec.runner.late import late_scenarios, wait_out
from gtpspec.runner.outcome import Outcome, bare_result, refused_with_optional_ies
from gtpspec.runner.overlap import Overlap
from gtpspec.runner.pings import PingControl
from gtpspec.runner.plan import Plan

# Each plain procedure is proven with the help of those before it alone.
_BASICS = (
    "echo",
    "activate",
    "create",
    "delivery",
    "echo-u",
    "uplink",
    "unknown-context",
    "update",
    "control-teid",
    "delete",
    "create-bearer",
)
# A plain procedure with one of these needs is proven only for a run that has a use for it.
_IPV6 = ("ping6", "ipv6", "ipv4v6", "ue-pool6")
_SLOW_TO_PROVE = {"t3": ("t3",), "ping6": _IPV6, "ipv6": _IPV6}
INTERRUPTED = "the run was interrupted"


class Run:
    def __init__(
        self,
        settings: Settings,
        catalogue: Catalogue,
        adapter_type: setup.AdapterType | None = None,
        ids: Identities | None = None,
        network: Sockets | None = None,
    ) -> None:
        if adapter_type is None:
            settings, adapter = sut_adapters.create(settings)
        else:
            settings = settings.with_versions_of_role()
            adapter = adapter_type(settings)
        self.catalogue = catalogue
        self.waivers = baseline.read(Path(settings.baseline), catalogue.requirements) if settings.baseline else []
        self.bench = setup.new_bench(settings, adapter, ids, network)
        self.outcomes: dict[str, Outcome] = {}
        self.judge = Judge(self.bench, self.outcomes)
        self.losses = self.judge.losses
        self.plan = Plan(catalogue, self.bench, self._ask)
        self.assembler = Assembler(self.plan, self.outcomes)
        self.pings = PingControl(self.judge, lambda: self.halted)
        self.interrupted = False  # may be set from a signal handler
        self.on_progress: Callable[[str], None] = lambda text: None
        self.bench.peer.should_stop = lambda: self.interrupted

    @property
    def halted(self) -> str:
        return self.losses.lost or (INTERRUPTED if self.interrupted else "")

    def open(self) -> None:
        """Reach the node and survey it. A node that cannot be reached still gets its report."""
        try:
            setup.start_node(self.bench)
            setup.open_ports(self.bench)
            setup.reach(self.bench)
        except NodeError as error:
            self.losses.lost = str(error)
        except Interrupted:
            return
        scenarios = self.catalogue.scenarios.values()
        provers = sorted((s for s in scenarios if s.scope.proves), key=_proving_order)
        before_user_plane = [s for s in provers if _proving_order(s) < _BASICS.index("echo-u")]
        with suppress(Interrupted):
            self._survey("finding where replies are heard", survey.find_reply_port)
            for scenario in before_user_plane:
                self._prove(scenario)
            self._survey("probing the user plane", survey.probe_user_plane)
            for scenario in provers[len(before_user_plane) :]:
                self._prove(scenario)
            self._survey("choosing a probe", survey.choose_probe)
            self._check_the_way_in(provers)
        fresh = [scenario for scenario in scenarios if "fresh" in scenario.scope.marks]
        self.overlap(fresh)
        for scenario in fresh:
            self.play(scenario)

    def _survey(self, label: str, body: Body) -> None:
        if not self.halted:
            self._chore(label, Scope(version=max(self.bench.settings.gtp_versions)), body)

    def _check_the_way_in(self, provers: list[Scenario]) -> None:
        self._survey("looking for NAT", survey.check_the_way_in)
        for scenario in provers if self.bench.nat else []:
            outcome = self.outcomes.get(scenario.id)
            is_barred = self.bench.basics.problems.get(scenario.scope.proves) == self.bench.nat
            if outcome and is_barred and scenario.id not in self.losses.crashes:
                self.outcomes[scenario.id] = Outcome(
                    replace(outcome.result, verdict="inconclusive", reason=self.bench.nat)
                )

    def _go_on_barer(self, scenario: Scenario, outcome: Outcome) -> bool:
        """Where the node refuses the usual Create but takes a barer one, that is one finding."""
        left_out: list[str] = []
        if not self.halted and scenario.id not in self.losses.crashes:
            self._chore(
                "trying a barer request", scenario.scope, lambda w: left_out.extend(survey.adopt_barer_request(w))
            )
        if not left_out:
            return False
        names = ", ".join(left_out)
        self.bench.notes.append(f"The node takes a Create only without {names}, so the run went on without.")
        self.outcomes[scenario.id] = refused_with_optional_ies(scenario, outcome, names)
        return True

    def _was_still_starting(self, scenario: Scenario) -> bool:
        """Whether a node that we have started, and that refused its first Create, now accepts one."""
        answers = [False]
        if self.bench.adapter.owns_node and not self.halted:
            self._chore("waiting for the node", scenario.scope, lambda w: answers.append(w.role.wait_until_serving()))
        return answers[-1]

    def _prove(self, scenario: Scenario) -> None:
        """The first attempt waits in full, which is also how the node's pace gets known."""
        if self.halted or self.plan.for_scenario(scenario, even_if_deselected=True):
            return
        for need in _SLOW_TO_PROVE.keys() & scenario.scope.needs:
            if not any(map(self.plan.anything_needs, _SLOW_TO_PROVE[need])):
                return
        is_create = _proving_order(scenario) == _BASICS.index("create")
        patience = Patience(2 * self.bench.peer.pace.full_wait)
        outcome = self._judged(scenario, None, patience)
        if is_create and outcome and outcome.result.verdict == "inconclusive" and self._was_still_starting(scenario):
            outcome = self._judged(scenario, None, patience)
        if outcome is None or outcome.result.verdict == "not-tested":
            return
        result = outcome.result
        if result.verdict == "pass" and scenario.id not in self.plan.selected:
            outcome.watches.clear()  # it gets no verdict, so a late reply to it is not worth the wait
        problem = (
            result.reason
            if result.verdict == "inconclusive"
            else f"the plain case fails too: see {scenario.requirement}"
        )
        works = result.verdict == "pass" or (is_create and self._go_on_barer(scenario, outcome))
        self.bench.basics.problems[scenario.scope.proves] = "" if works else problem
        if result.verdict == "pass":
            self.bench.basics.lethal.pop(scenario.scope.proves, None)
            self.pings.provers[scenario.scope.proves] = scenario
            if _proving_order(scenario) in map(_BASICS.index, ("create", "delivery")):
                self.losses.warm_up.append(scenario)

    def _ask(self, capability: str, version: int) -> bool | None:
        if self.halted:
            return None
        answers: list[bool | None] = [None]
        scope = Scope(version=version)
        with suppress(Interrupted):
            self._chore(f"asking about {capability}", scope, lambda w: answers.append(w.role.discover(capability)))
        return answers[-1]

    def _chore(self, label: str, scope: Scope, body: Body) -> None:
        self.losses.make_room()
        stop = self.judge.attempts.run(label, scope, body).stop
        if isinstance(stop, NodeLost):
            self.losses.investigate(stop, label)

    def _judged(self, scenario: Scenario, first: Body | None, patience: Patience) -> Outcome | None:
        self.on_progress(scenario.id)
        with suppress(Interrupted):
            self._keep(scenario, self.judge.play(scenario, first, patience), patience)
        return self.outcomes.get(scenario.id)

    def _keep(self, scenario: Scenario, outcome: Outcome, patience: Patience) -> None:
        outcome = self.pings.checked(scenario, outcome, patience)
        self.outcomes[scenario.id] = self.losses.crashes.get(scenario.id, outcome)

    def play(self, scenario: Scenario, first: Body | None = None) -> Outcome:
        """The scenario's outcome so far; the end of the run may still bring a late reply."""
        if excluded := self.plan.for_scenario(scenario):
            return Outcome(bare_result(scenario, *excluded))
        if scenario.id not in self.outcomes and not self.halted:
            self._judged(scenario, first, HURRIED)
        return self.outcomes.get(scenario.id) or Outcome(bare_result(scenario, "inconclusive", self.halted))

    def overlap(self, scenarios: Iterable[Scenario]) -> None:
        """Settle at once those that simply pass, where one after the other they would spend the run on waiting."""
        if self.halted or not overlap.is_worthwhile(self.bench):
            return
        role = self.bench.settings.role
        left = [s for s in scenarios if s.id not in self.outcomes and not self.plan.for_scenario(s)]
        left = [scenario for scenario in left if overlap.can_overlap(scenario, role)]
        solitary: list[Scenario] = []
        failed_among: dict[Scenario, list[Scenario]] = {}
        while left and not self.halted:
            spell = self._spell(left)
            solitary += spell.needing_solitude
            failed_among |= spell.failed_among
            left = list(spell.left) if spell.loss else []
        # Rows that differ only in the state of their contexts can share one restart of the tester.
        outlines = overlap.rows_sharing_a_restart(solitary)
        for scenario in solitary:
            rows = next((rows for rows in outlines if scenario in rows), None)
            if rows and self.bench.has_stepped_counter:
                outlines.remove(rows)
                self._spell([row for row in rows if row.id not in self.outcomes], is_in_step=True)
            self.play(scenario)
        self._look_for_harm(failed_among)

    def _look_for_harm(self, failed_among: dict[Scenario, list[Scenario]]) -> None:
        """A failure that does not come again alone may be another scenario's doing, so those run alone too."""
        suspects: set[str] = set()
        for victim, others in failed_among.items():
            if self.play(victim).result.verdict == "pass":
                suspects.update(scenario.id for scenario in others)
        for name in [] if self.halted else suspects - self.losses.crashes.keys():
            self.outcomes.pop(name, None)

    def _spell(self, scenarios: list[Scenario], is_in_step: bool = False) -> Overlap:
        spell = Overlap(self.judge, self.pings, self.on_progress, is_in_step)
        self.assembler.catch_up()
        with suppress(Interrupted):
            spell.run([] if self.halted else scenarios)
        to_confirm = self.assembler.catch_up_with_overlap()
        self.assembler.unexplained += spell.company.unexplained
        self.outcomes.update({name: outcome for name, outcome in spell.settled.items() if name not in to_confirm})
        if spell.loss:
            with suppress(Interrupted):
                self._find_culprit(spell.loss, spell.suspects)
        return spell

    def _find_culprit(self, loss: NodeLost, suspects: list[Scenario]) -> None:
        incident, known = self.losses.recover_from_overlap(loss, suspects), list(self.losses.incidents)
        for scenario in suspects:
            if self.losses.incidents == known:
                self.play(scenario)
        if self.losses.incidents == known and not self.halted:
            self.bench.peer.wait(self.losses.pause)
            self.probe("the search for what brought the node down")
        if self.losses.incidents == known:
            self.losses.incidents.append(incident)
            self.bench.notes.append("The node went down while scenarios overlapped. Try --in-flight 1.")

    def review(self, scenario_ids: list[str], patience: Patience) -> None:
        for name in scenario_ids:
            if not self.halted and name not in self.losses.crashes:
                self.on_progress(name)
                scenario = self.catalogue.scenarios[name]
                self._keep(scenario, self.judge.review(scenario, self.outcomes[name], patience), patience)

    def probe(self, label: str) -> None:
        if not self.halted:
            self._chore(label, Scope(), lambda world: world.talk.probes.fence_all())

    def _settle(self) -> None:
        """Let late replies and a late death show, and look again at whatever they put in doubt."""
        peer = self.bench.peer
        wait_out(peer, self.outcomes, self.losses.settles_at())
        self.probe("the wait for late replies")
        self.review(late_scenarios(peer, self.outcomes), self.judge.full_patience)
        disputed = [name for name, outcome in self.outcomes.items() if outcome.is_disputed_pass]
        self.review(disputed, Patience(peer.pace.full_wait))
        self.probe("the last probe")

    def play_all(self) -> Result:
        """The whole run, without pytest."""
        try:
            self.open_and_play()
            return self.finish()
        finally:
            self.close()

    def open_and_play(self) -> None:
        self.open()
        self.overlap(self.in_order())
        for scenario in self.in_order():
            self.play(scenario)

    def in_order(self) -> list[Scenario]:
        """The catalogue's, or that of --shuffle."""
        scenarios = list(self.catalogue.scenarios.values())
        if seed := self.bench.settings.shuffle:
            random.Random(seed).shuffle(scenarios)
        return scenarios

    def finish(self) -> Result:
        for requirement in self.catalogue.requirements.values():
            self.plan.for_requirement(requirement)  # asks what is left to ask while the node is still there
        if not self.halted:
            with suppress(Interrupted):
                self.on_progress("waiting for late replies")
                self._settle()
        self.leave()
        result = self.assembler.result(self.halted, self.losses.incidents, self.judge.attempts.errors)
        result.notes[:0] = self.bench.notes
        result.notes += advice.for_run(self.bench, self.catalogue, self.losses)
        released_formats.add_codes(result)
        gate.conclude(result, self.waivers, self.bench.settings.strict)
        conclusion.add_to(result, self.bench.settings.strict)
        result.groups = groups.by_cause(result, self.bench.peer.frames)
        return result

    def leave(self) -> None:
        """Remove all that we have set up on the node. This goes on through an interruption, but not for long."""
        peer, deadline = self.bench.peer, time.monotonic() + 60
        peer.should_stop = lambda: time.monotonic() > deadline
        if self.losses.lost or not self.bench.probes.answered:
            return
        if self.interrupted:
            unanswered = [e for e in peer.ledger.exchanges if e.message.response_type and not e.replies]
            peer.wait(peer.pace.full_wait, lambda: all(exchange.replies for exchange in unanswered))
        self.judge.attempts.sweep()
        with suppress(Interrupted):
            self.judge.attempts.run("taking leave", Scope(), lambda world: world.role.take_leave())

    def close(self) -> None:
        self.bench.sockets.close()
        self.bench.adapter.stop()


def _proving_order(scenario: Scenario) -> int:
    name = scenario.scope.proves.removeprefix(DIALECTS[scenario.scope.version].prefix)
    return _BASICS.index(name) if name in _BASICS else len(_BASICS)
