"""An unanswered ping says something of the node only while a plain one works: the host behind it may be away."""

from collections.abc import Callable, Mapping

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.policy import Ending
from gtpspec.core.reasons import Code, Reason
from gtpspec.roles.registry import PROCEDURES
from gtpspec.runner.repeats import Repeats
from gtpspec.runner.verdicts import Outcome
from gtpspec.tester.port import WaitPolicy

HOST_AWAY = Reason(Code.PING_HOST_AWAY, "plain pings, which worked at the start, now go unanswered too")
JUST_NOW = 0.2  # seconds; no host goes away and comes back within them


class PingControl:
    """Runs the plain ping again, as a control, where an outcome rests on one that went unanswered."""

    def __init__(self, repeats: Repeats, scenarios: Mapping[str, Scenario], halted: Callable[[], object]) -> None:
        self.repeats, self._scenarios, self._halted = repeats, scenarios, halted
        self._away: set[str] = set()  # those that a long wait has not brought back
        self._passed_at: dict[Scenario, float] = {}  # when a plain ping last closed the check of a failure

    def checked(self, outcome: Outcome, waits: WaitPolicy) -> tuple[Outcome, Reason | None]:
        """The outcome or a later one, and why it cannot stand, if it cannot."""
        scenario, control, lower = outcome.scenario, self.control_for(outcome), self.repeats.lower
        if control is None or self._halted():
            return outcome, None
        # The host may have come back just now, so a failure has to show once more, between two plain pings.
        is_pass = outcome.verdict == "pass"
        is_enclosed = is_pass or lower.now() - self._passed_at.get(control, 0) < JUST_NOW
        if self.repeats.passes(control) and (
            is_enclosed or (not self.repeats.passes(scenario) and self.repeats.passes(control))
        ):
            self._passed_at[control] = 0 if is_pass else lower.now()
            return outcome, None
        if self._comes_back(control):
            outcome = self.repeats.run_scenario(scenario, waits)
            if (control := self.control_for(outcome)) is None or self._comes_back(control):
                return outcome, None
        lost = self.repeats.recovery.node_down
        return outcome, Reason(Code.NODE_DOWN, lost) if lost else HOST_AWAY

    def bears_out(self, passed: Outcome) -> bool:
        control = self.control_for(passed)
        return control is None or self.repeats.passes(control)

    def _comes_back(self, control: Scenario) -> bool:
        name = control.scope.proves
        wait = 0 if name in self._away else 4 * self.repeats.tester.lower.rtt.full_wait
        self._away.add(name)
        if not self._halted() and self.repeats.run_scenario(control, WaitPolicy(wait)).verdict == "pass":
            self._away.remove(name)
        return name not in self._away

    def control_for(self, outcome: Outcome) -> Scenario | None:
        """The plain case of the ping that the outcome rests on, if it rests on one."""
        # A row that is skipped because its state carried no ping rests on one too.
        timed_out = outcome.decisive is not None and outcome.decisive.ending is Ending.PREAMBLE_TIMED_OUT
        if outcome.verdict == "not-tested" and not timed_out:
            return None
        tester = self.repeats.tester
        name = PROCEDURES[tester.settings.role].control_for(outcome.pending_checks, outcome.verdict == "pass")
        return self._scenarios.get(tester.facts.proven_by.get(name, ""))
