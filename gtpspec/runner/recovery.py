"""Brings a lost node back, and finds the scenario that brought it down, which need not be the one that was running."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import NodeDown, Violation
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results.model import Incident
from gtpspec.errors import NodeError
from gtpspec.runner import sharing
from gtpspec.runner.attempt import Attempt, Attempts
from gtpspec.runner.verdicts import Outcome, VerdictBook

RESTART_LIMIT = 1000
LAST_FEW = 8
FURTHER_REPLAYS = 2
CLEAN_UP = "the clean-up"
UNPROVEN = Reason(
    Code.NODE_DOWN_AFTERWARDS,
    "the node died a moment after this; with commands.restart the suite finds out which stimulus did it",
)
DELETION_CRASHES = Reason(Code.DELETION_CRASHES, "deleting a context brings the node down")


class _Ran(NamedTuple):
    scenario: Scenario
    ended: float
    met_silence: bool


class _Death(NamedTuple):
    scenario: Scenario
    attempt: Attempt
    incident: Incident


class CrashRecovery:
    """Restarts a node that has crashed, and replays the last scenarios to find the one that did it."""

    def __init__(self, attempts: Attempts, book: VerdictBook) -> None:
        self.attempts, self.tester, self.book = attempts, attempts.tester, book
        self.incidents: list[Incident] = []
        self.node_down = ""  # why nothing more can be tested
        self.warm_up: list[Scenario] = []  # plain cases that leave a node as the first scenarios found it
        self._recent: deque[_Ran] = deque(maxlen=1000)
        self._restarts = 0

    @property
    def pause(self) -> float:
        """How long after a stimulus a death is still put down to it."""
        return self.tester.lower.rtt.full_wait / 2

    @property
    def can_replay(self) -> bool:
        """Somebody else's node is not brought down twice."""
        return self.tester.adapter.can_restart and not self.node_down

    def note(self, scenario: Scenario, attempt: Attempt) -> None:
        if not isinstance(attempt.stop, NodeDown):
            met_silence = any(not exchange.replies for exchange in attempt.world.port.log.exchanges)
            self._recent.append(_Ran(scenario, attempt.ended, met_silence))

    def settles_at(self) -> float:
        """When the node will have outlived the last scenario."""
        return self._recent[-1].ended + self.pause if self._recent else 0

    def suspects(self) -> list[Scenario]:
        """The scenarios of the last moments, newest first."""
        return list(dict.fromkeys(ran.scenario for ran in self._last_moments()))

    def make_room(self) -> None:
        """Restart a node that has used up much of its request limit, where that beats waiting."""
        probes = self.tester.probes
        is_due = probes.most_requests and probes.recent_requests() > probes.most_requests / 2
        if is_due and self.tester.adapter.restarts_quickly and not self.node_down:
            self.tester.lower.wait(self.tester.lower.rtt.reply_timeout(""))
            if not self.tester.adapter.trouble():  # a death is for the next attempt to find and look into
                self._restarts -= 1
                self._restart()

    def investigate(self, loss: NodeDown, during: str) -> None:
        """After a loss outside any scenario's own attempts."""
        self._investigate(self._recover(loss, during), None)

    def recover_from_overlap(self, loss: NodeDown, suspects: list[Scenario]) -> Incident:
        """The caller tries the suspects alone. Until then, no stimulus can be named."""
        self._recent.clear()
        requirements = list(dict.fromkeys(scenario.requirement for scenario in suspects))
        incident = self._recover(loss, f"overlapping scenarios of {', '.join(requirements)}")
        incident.last_stimulus, incident.frames = "", []
        return incident

    def investigate_attempt(self, scenario: Scenario, attempt: Attempt) -> tuple[Incident, Outcome | None]:
        """The scenario's outcome, if it is the culprit."""
        assert isinstance(attempt.stop, NodeDown)
        incident = self._recover(attempt.stop, scenario.id)
        self._investigate(incident, scenario)
        return incident, self.book[scenario.id] if self.book.has_crashed_node(scenario.id) else None

    def _investigate(self, incident: Incident, running: Scenario | None) -> None:
        moments, suspects = self._last_moments(), [s for s in self.suspects() if s is not running]
        self._recent.clear()
        deaths = self._search_running(running) if running else []
        # One culprit can hide another that came just before it.
        groups = [suspects[:LAST_FEW], suspects[LAST_FEW : 4 * LAST_FEW], suspects[4 * LAST_FEW :]]
        for group in groups:
            deaths += self._search(group)
            if deaths:
                break
        for _ in range(FURTHER_REPLAYS):  # a crash may depend on a number that is drawn anew each time
            if running and not deaths:
                deaths = self._search_running(running)
        for death in deaths:
            self._charge(death)
        if not deaths:
            self.incidents.append(incident)
        if not deaths and not self.can_replay:
            self._doubt(moments)

    def _last_moments(self) -> list[_Ran]:
        since = self._recent[-1].ended - self.pause if self._recent else 0
        return [ran for ran in reversed(self._recent) if ran.ended >= since]

    def _search(self, group: list[Scenario]) -> list[_Death]:
        """Those that bring the node down alone. Halving the group spares a pause after each."""
        if not group or not self.can_replay:
            return []
        death = self._replay(group)
        if death is None:
            return []
        if len(group) > 1:
            return self._search_halves(group)
        return self._search_rows(group[0]) if group[0].rows else [self._without_later_procedure(death) or death]

    def _without_later_procedure(self, death: _Death) -> _Death | None:
        """A node may take a moment to die of the stimulus alone, and then what has followed is not to be named."""
        scenario, world = death.scenario, death.attempt.world
        if not (self.can_replay and world.steps_done) or world.later_procedure in (None, world.stimulus):
            return None
        again = self._replay([replace(scenario, steps=scenario.steps[: world.steps_done])])
        return again._replace(scenario=scenario) if again and not again.attempt.died_in_clean_up else None

    def _search_halves(self, group: list[Scenario]) -> list[_Death]:
        return self._search(group[: len(group) // 2]) + self._search(group[len(group) // 2 :])

    def _search_rows(self, message: Scenario) -> list[_Death]:
        """Sending each row alone costs less than a restart, and most nodes die at once. One culprit is enough."""
        self.book.withdraw(message)
        if any(row.swept and row.swept.waits_for_a_timer for row in message.rows):
            return self._search_shared_halves(message.rows)
        rows = list(reversed(message.rows))
        death = self._replay(rows) if self.can_replay else None
        if death is None:
            return []
        return self._search([death.scenario]) or self._search_halves(rows)

    def _search_shared_halves(self, rows: Sequence[Scenario]) -> list[_Death]:
        """For rows that would each wait out the node's timer if they went alone."""
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
            if deaths := self._search([sharing.together(half) if len(half) > 1 else half[0]]):
                return deaths
        return []

    def _search_running(self, running: Scenario) -> list[_Death]:
        return self._search_rows(running) if running.rows else self._search([running])

    def _replay(self, group: list[Scenario]) -> _Death | None:
        for scenario in reversed(group):
            self.make_room()
            pause = self.pause if scenario is group[0] else 0
            attempt = self.attempts.of_scenario(scenario, pause=pause)
            if isinstance(attempt.stop, NodeDown):
                return _Death(scenario, attempt, self._recover(attempt.stop, scenario.id))
        return None

    def _charge(self, death: _Death) -> None:
        scenario, attempt, incident = death
        tester, world = self.tester, attempt.world
        delete = world.procedures.prerequisites.prefix + "delete"
        if attempt.died_in_clean_up and not tester.facts.works(delete) and delete not in tester.facts.crashes:
            # It may be any Delete that does it. The plain one has yet to be tried, and will get the finding.
            tester.facts = tester.facts.with_crash(delete, DELETION_CRASHES)
            incident.scenario = CLEAN_UP
            self.incidents.append(incident)
            return
        if world.last_sent() and not attempt.died_in_clean_up:
            incident.last_stimulus = world.last_sent()
            incident.frames = sorted({*incident.frames, *(frame.number for frame in world.last_frames())})
        explained = (scenario.id, CLEAN_UP) if scenario.scope.proves == delete else (scenario.id,)
        self.incidents[:] = [other for other in self.incidents if other.scenario not in explained]
        self.incidents.append(incident)
        if name := scenario.scope.proves:
            facts = tester.facts.with_problem(name, Reason.prerequisite_failed(scenario.requirement))
            tester.facts = facts.with_crash(
                name, Reason.prerequisite_failed(scenario.requirement, "brings the node down")
            )
        frames = [self.tester.lower.frames[number - 1] for number in incident.frames]
        violation = Violation("the node to keep working", str(attempt.stop), incident.last_stimulus, frames)
        world.name_stimulus(violation)
        self.book.record_crash(scenario, attempt, violation)

    def _doubt(self, moments: list[_Ran]) -> None:
        """Silence is proven only by a node that lives on, and any of the last few may be the culprit."""
        for place, ran in enumerate(moments):
            if self.book.has_passed(ran.scenario.members[0].id) and (ran.met_silence or place < LAST_FEW):
                self.book.set_inconclusive(ran.scenario, UNPROVEN)

    def _recover(self, loss: NodeDown, during: str) -> Incident:
        tester, stimulus = self.tester, self.tester.lower.last_stimulus
        trouble = tester.adapter.trouble()
        what = f"{loss} ({trouble})" if trouble else str(loss)
        frames = [frame.number for frame in stimulus.frames()] if stimulus else []
        incident = Incident(what, during, stimulus.description if stimulus else "", frames, tester.adapter.can_restart)
        if loss.restarted:
            self.attempts.forget_contexts()
            tester.association = None
        elif not self._restart():
            incident.recovered, self.node_down = False, f"{what} during {during}"
            if self._restarts > RESTART_LIMIT:
                self.node_down += f", after {RESTART_LIMIT:,} restarts"
        return incident

    def _restart(self) -> bool:
        self._restarts += 1
        if not self.tester.adapter.can_restart or self._restarts > RESTART_LIMIT:
            return False
        self.attempts.forget_contexts()
        try:
            if self.attempts.run("restart", Scope(), lambda world: world.restart_node()).stop:
                return False
        except NodeError:
            return False
        # Some stimuli kill only a node that has had a session, and no verdict may depend on when it last restarted.
        for scenario in self.warm_up:
            if isinstance(self.attempts.of_scenario(scenario).stop, NodeDown):
                self.warm_up = []
                return self._restart()
        return True
