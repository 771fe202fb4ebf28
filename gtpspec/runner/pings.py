"""An unanswered ping says something of the node only while a plain one works: the host behind it may be away."""

from collections.abc import Callable
from dataclasses import replace

from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.conversation import Patience
from gtpspec.core.exchange import Exchange
from gtpspec.protocols.registry import DIALECTS
from gtpspec.protocols.shared.inner import carries_ipv6, has_token, is_ping
from gtpspec.runner.judge import Judge
from gtpspec.runner.outcome import Outcome

HOST_AWAY = "plain pings, which worked at the start, now go unanswered too"
JUST_NOW = 0.2  # seconds; no host goes away and comes back within them


class PingControl:
    def __init__(self, judge: Judge, halted: Callable[[], object]) -> None:
        self.judge, self._halted = judge, halted
        self.provers: dict[str, Scenario] = {}  # of the plain procedures that have worked
        self._away: set[str] = set()  # those that a long wait has not brought back
        self._passed_at: dict[Scenario, float] = {}  # when a plain ping last closed the check of a failure

    def checked(self, scenario: Scenario, outcome: Outcome, patience: Patience) -> Outcome:
        """The outcome, or the one that takes its place."""
        control, peer = self.control_for(outcome), self.judge.peer
        if control is None or self._halted():
            return outcome
        # The host may have come back just now, so a failure has to show once more, between two plain pings.
        is_pass = outcome.result.verdict == "pass"
        is_enclosed = is_pass or peer.now() - self._passed_at.get(control, 0) < JUST_NOW
        if self.judge.passes(control) and (
            is_enclosed or (not self.judge.passes(scenario) and self.judge.passes(control))
        ):
            self._passed_at[control] = 0 if is_pass else peer.now()
            return outcome
        if self._comes_back(control):
            outcome = self.judge.play(scenario, None, patience)
            if (control := self.control_for(outcome)) is None or self._comes_back(control):
                return outcome
        return Outcome(replace(outcome.result, verdict="inconclusive", reason=self.judge.losses.lost or HOST_AWAY))

    def bears_out(self, passed: Outcome) -> bool:
        control = self.control_for(passed)
        return control is None or self.judge.passes(control)

    def _comes_back(self, control: Scenario) -> bool:
        name = control.scope.proves
        wait = 0 if name in self._away else 4 * self.judge.bench.peer.pace.full_wait
        self._away.add(name)
        if not self._halted() and self.judge.play(control, None, Patience(wait)).result.verdict == "pass":
            self._away.remove(name)
        return name not in self._away

    def control_for(self, outcome: Outcome) -> Scenario | None:
        """The plain case of the ping that the outcome rests on, if it rests on one."""
        is_pass = outcome.result.verdict == "pass"
        pings = [w.exchange for w in outcome.watches if has_token(w.exchange) and w.owed != is_pass]
        if not pings or outcome.result.verdict == "not-tested" or (is_pass and _is_followed(pings[-1])):
            return None
        return self.provers.get(_procedure(pings[-1]))


def _is_followed(ping: Exchange) -> bool:
    """Whether the scenario itself went on to get such a ping answered."""
    later = (e for e in (ping.ledger.exchanges if ping.ledger else ()) if has_token(e) and e.started > ping.started)
    return any(_procedure(other) == _procedure(ping) and other.first(is_ping) for other in later)


def _procedure(ping: Exchange) -> str:
    prefix = next(dialect.prefix for dialect in DIALECTS.values() if dialect.user.family == ping.message.FAMILY)
    return prefix + ("delivery6" if carries_ipv6(ping.message) else "delivery")
