"""Puts the outcomes of a run together as a result."""

from collections import defaultdict
from collections.abc import Mapping

from gtpspec.core.catalogue.model import Requirement, Scenario
from gtpspec.core.catalogue.tags import ROLE_TAGS
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.monitor import Example, Monitor, NodeTally
from gtpspec.core.results import verdicts
from gtpspec.core.results.model import Finding, Incident, RequirementResult, Result, ScenarioResult
from gtpspec.core.rules import NOT_PROVOKED
from gtpspec.core.transactions import Transactions
from gtpspec.reports import secrets
from gtpspec.runner import again, conditions
from gtpspec.runner.outcome import Outcome, bare_result
from gtpspec.runner.passwords import secrets_of
from gtpspec.runner.plan import Plan
from gtpspec.text import counted

TO_CONFIRM = 3


class Assembler:
    def __init__(self, plan: Plan, outcomes: Mapping[str, Outcome]) -> None:
        self.plan, self.bench, self.outcomes = plan, plan.bench, outcomes
        self.monitor = Monitor()
        self.bench.apply_sender_rules = self.catch_up
        self.selection: list[str] = list(plan.bench.settings.clauses)
        self.unexplained: list[Packet] = []  # those that came while scenarios overlapped
        self.crashes: list[str] = []
        self._secrets = secrets_of(self.bench)
        secrets.remember(self.bench.ids.passwords())

    def catch_up(self) -> NodeTally:
        """Apply the sender rules to the packets that have come since the last call."""
        packets, self.bench.peer.unjudged = self.bench.peer.unjudged, []
        for packet in packets:
            self.monitor.feed(packet)
        return self.monitor.nodes[""]

    def catch_up_with_overlap(self) -> set[str]:
        """Returns scenarios that have to run alone, to show whether a new kind of breach is the node's own."""
        unconfirmed: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        self.monitor.unconfirmed = unconfirmed
        self.catch_up()
        self.monitor.unconfirmed = None
        return {name for names in unconfirmed.values() for name in list(dict.fromkeys(names))[:TO_CONFIRM]}

    def _judge_the_unexplained(self) -> None:
        """Last of all, so that a finding's first example is one whose cause is known, if there is any."""
        self.catch_up()
        while self.unexplained:
            self.monitor.feed_by_itself(self.unexplained.pop(0))

    def take_in(self, frames: list[Frame]) -> None:
        """The packets of another tester, which has shared the node with yet others."""
        self.catch_up()
        transactions = Transactions(self.bench.peer.protocols)
        self.bench.peer.frames += frames
        self.monitor.presumes = False
        for packet in [packet for frame in frames for packet in transactions.overhear(frame)]:
            self.monitor.feed(packet)
        self.monitor.presumes = True

    def again(self, *names: str) -> str:
        return again.command(self.bench.settings, names)

    def _provokers(self, requirement: Requirement, examples: list[Example]) -> list[str]:
        """What has to be selected with a sender rule, for a fresh node to break it again."""
        scenarios = self.plan.catalogue.scenarios
        labels = [example.frame.comment for example in examples]
        if scenario := next((scenarios[label] for label in labels if label in scenarios), None):
            is_always_run = scenario.scope.proves and set(scenario.scope.needs) <= {"ping"}
            return [] if is_always_run or scenario.requirement == requirement.id else [scenario.id]
        # The node is asked about a capability only for a scenario that needs it.
        asked = labels[0].removeprefix("asking about ")
        return [s.id for s in scenarios.values() if asked in s.scope.needs and s.id in self.outcomes][:1]

    def sender_finding(self, requirement: Requirement) -> Finding | None:
        self._judge_the_unexplained()
        breaches = self.catch_up().breaches.get(requirement.id)
        if breaches is None:
            return None

        def repeat(example: Example) -> str:
            return self.again(requirement.id, *self._provokers(requirement, [example, *breaches.examples]))

        finding = verdicts.sender_finding(requirement, breaches, not self.bench.peer.dropped, repeat)
        first = breaches.examples[0]
        finding.sent = f"{first.asked or 'seen'} in {first.frame.comment}"
        finding.seen_in = first.frame.comment
        self._secrets.blank_finding(finding)
        return finding

    def result(self, halted: str, incidents: list[Incident], errors: list[str]) -> Result:
        bench, settings = self.bench, self.bench.settings
        result = verdicts.new_result("run", bench.started)
        charged: defaultdict[str, list[ScenarioResult]] = defaultdict(list)  # a walk goes to the rule that it broke
        for scenario in self.plan.catalogue.scenarios.values():
            played = self._scenario(scenario, halted)
            charged[played.requirement].append(played)
        for requirement in self.plan.catalogue.requirements.values():
            self._add(result, requirement, charged[requirement.id], halted)
        result.node = {
            "name": settings.name or settings.host or settings.sut,
            "host": settings.host,
            "adapter": settings.sut,
            "role": settings.role,
            "release": settings.release,
            "gtp_versions": list(settings.gtp_versions),
        }
        result.capabilities = {name: {"supported": has, "source": "asked"} for name, has in bench.capabilities.items()}
        result.capabilities |= {
            name: {"supported": has, "source": "declared"} for name, has in settings.capabilities.items()
        }
        # Commands may hold credentials, and reports are handed to others.
        result.settings = settings.as_profile() | ({"commands": sorted(settings.commands)} if settings.commands else {})
        conditions.record(result, self.plan.catalogue, settings)
        result.complete, result.partial, result.selection, result.incidents = (
            not halted,
            halted,
            self.selection,
            incidents,
        )
        sent = sum(frame.outbound for frame in bench.peer.frames)
        result.packets = {
            "judged": self.monitor.counts["judged"],
            "sent": sent,
            "received": len(bench.peer.frames) - sent,
        }
        result.notes = [f"{s.id} {s.reason}" for s in result.scenarios if s.verdict == "pass" and s.reason]
        result.errors = list(dict.fromkeys([*errors, *self.crashes]))
        result.notes += [f"Internal error: {error}" for error in result.errors]
        if bench.peer.dropped:
            result.notes.append(
                f"The node flooded the tester: {counted(bench.peer.dropped, 'packet')} went unrecorded."
            )
        if not bench.peer.pace.is_clean and bench.probes.answered:
            result.notes.append(
                "The path is distant or loses packets, so the tester retransmitted before taking silence for an answer."
            )
        if bench.probes.answered and not settings.ping and settings.role in ROLE_TAGS["endpoint"]:
            result.notes.append(
                "Without --ping, passes rest on the node's answers: no effect on user traffic was seen."
            )
        if bench.contexts_left:
            result.notes.append(f"The node did not confirm the deletion of {counted(bench.contexts_left, 'context')}.")
        self._secrets.blank_result(result)
        return result

    def _add(self, result: Result, requirement: Requirement, scenarios: list[ScenarioResult], halted: str) -> None:
        result.scenarios += scenarios
        own = [f for s in scenarios if s.verdict in ("fail", "warn") and (f := self.outcomes[s.id].finding)]
        excluded = self.plan.for_requirement(requirement)
        if excluded and not own:
            result.requirements.append(verdicts.requirement_result(requirement, *excluded))
            return
        for finding in own:
            is_foreign = not finding.scenario.startswith(f"{requirement.id}/")
            finding.again = self.again(finding.scenario if finding.shortest or is_foreign else requirement.id)
        sender = self.sender_finding(requirement)
        if sender:  # a scenario that only provoked the packet adds nothing to it
            own = [sender, *(finding for finding in own if finding.got not in sender.signatures)]
        result.findings += own
        result.requirements.append(self._requirement(requirement, scenarios, own, halted))

    def _requirement(
        self, requirement: Requirement, scenarios: list[ScenarioResult], findings: list[Finding], halted: str
    ) -> RequirementResult:
        tally = self.catch_up()
        kept = tally.kept.get(requirement.id, 0)
        verdict, reason = verdicts.combine(scenarios, findings, kept)
        if requirement.is_sender_rule and verdict in ("not-tested", "not-applicable"):
            verdict = "inconclusive" if halted else "not-tested"
            needs_more = any(s.verdict == "not-tested" and s.reason == reason for s in scenarios)
            reason = halted or (reason if needs_more else NOT_PROVOKED)
        breached = tally.breaches[requirement.id].count if requirement.id in tally.breaches else 0
        return verdicts.requirement_result(requirement, verdict, reason, kept + breached)

    def _scenario(self, scenario: Scenario, halted: str) -> ScenarioResult:
        if excluded := self.plan.for_scenario(scenario):
            return bare_result(scenario, *excluded)
        outcome = self.outcomes.get(scenario.id)
        return outcome.result if outcome else bare_result(scenario, "inconclusive", halted or "it was not run")
