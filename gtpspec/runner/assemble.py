"""Puts the outcomes of a run together as a result."""

from collections import defaultdict

from gtpspec.core.catalogue.model import Requirement
from gtpspec.core.catalogue.rows import AND_MORE
from gtpspec.core.exchange import Packet
from gtpspec.core.frame import Frame
from gtpspec.core.monitor import Example, Monitor, NodeTally
from gtpspec.core.reasons import Reason
from gtpspec.core.results import verdicts
from gtpspec.core.results.model import SKIPPED, Finding, Incident, Result
from gtpspec.core.transactions import Transactions
from gtpspec.reports import secrets
from gtpspec.runner import again, conditions
from gtpspec.runner.passwords import secrets_of
from gtpspec.runner.selection import Selection
from gtpspec.runner.verdicts import Outcome, VerdictBook

TO_CONFIRM = 3


class Assembler:
    """Feeds every packet to the sender rules, and joins their findings with the book's outcomes."""

    def __init__(self, selection: Selection, book: VerdictBook) -> None:
        self.selection, self.tester, self.book = selection, selection.tester, book
        self.monitor = Monitor()
        self.tester.apply_sender_rules = self.flush_monitor
        self.unexplained: list[Packet] = []  # those that came while scenarios overlapped
        self._secrets = secrets_of(self.tester)
        secrets.remember(self.tester.ids.passwords())

    def flush_monitor(self) -> NodeTally:
        """Apply the sender rules to the packets that have come since the last call."""
        packets, self.tester.lower.unjudged = self.tester.lower.unjudged, []
        for packet in packets:
            self.monitor.feed(packet)
        return self.monitor.nodes[""]

    def flush_monitor_after_overlap(self) -> set[str]:
        """Returns scenarios that have to run alone, to show whether a new kind of breach is the node's own."""
        unconfirmed: defaultdict[tuple[str, str], list[str]] = defaultdict(list)
        self.monitor.unconfirmed = unconfirmed
        self.flush_monitor()
        self.monitor.unconfirmed = None
        return {name for names in unconfirmed.values() for name in list(dict.fromkeys(names))[:TO_CONFIRM]}

    def _judge_the_unexplained(self) -> None:
        """Last of all, so that a finding's first example is one whose cause is known, if there is any."""
        self.flush_monitor()
        while self.unexplained:
            self.monitor.feed_by_itself(self.unexplained.pop(0))

    def take_in(self, frames: list[Frame]) -> None:
        """The packets of another tester, which has shared the node with yet others."""
        self.flush_monitor()
        transactions = Transactions(self.tester.lower.protocols)
        self.tester.lower.frames += frames
        self.monitor.presumes = False
        for packet in [packet for frame in frames for packet in transactions.overhear(frame)]:
            self.monitor.feed(packet)
        self.monitor.presumes = True

    def again(self, *names: str) -> str:
        return again.command(self.tester.settings, names)

    def _provokers(self, requirement: Requirement, examples: list[Example]) -> list[str]:
        """What has to be selected with a sender rule, for a fresh node to break it again."""
        scenarios = self.selection.catalogue.scenarios
        labels = [example.frame.comment for example in examples]
        first_row, is_shared, _ = labels[0].partition(AND_MORE)
        if is_shared and first_row in scenarios:  # its requirement's rows make the same message again
            return [scenarios[first_row].requirement]
        if scenario := next((scenarios[label] for label in labels if label in scenarios), None):
            is_always_run = scenario.scope.proves and set(scenario.scope.needs) <= {"ping"}
            return [] if is_always_run or scenario.requirement == requirement.id else [scenario.id]
        # The node is asked about a capability only for a scenario that needs it.
        asked = labels[0].removeprefix("asking about ")
        return [s.id for s in scenarios.values() if asked in s.scope.needs and s.id in self.book][:1]

    def _sender_finding(self, requirement: Requirement) -> Finding | None:
        breaches = self.flush_monitor().breaches.get(requirement.id)
        if breaches is None:
            return None

        def repeat(example: Example) -> str:
            return self.again(requirement.id, *self._provokers(requirement, [example, *breaches.examples]))

        finding = verdicts.sender_finding(requirement, breaches, not self.tester.lower.dropped, repeat)
        first = breaches.examples[0]
        finding.sent = f"{first.asked or 'seen'} in {first.frame.comment}"
        finding.seen_in = first.frame.comment
        self._secrets.blank_finding(finding)
        return finding

    def result(self, halted: Reason | None, incidents: list[Incident], errors: list[str]) -> Result:
        self._judge_the_unexplained()
        catalogue, result = self.selection.catalogue, verdicts.new_result("run", self.tester.started)
        charged: defaultdict[str, list[Outcome]] = defaultdict(list)
        for scenario in catalogue.scenarios.values():
            outcome = self.book.final(scenario, self.selection.for_scenario(scenario), halted)
            charged[outcome.requirement].append(outcome)
        for requirement in catalogue.requirements.values():
            self._add(result, requirement, charged[requirement.id], halted)
        result.complete, result.partial = not halted, halted.text if halted else ""
        result.selection, result.incidents = self.selection.described, incidents
        result.errors = list(dict.fromkeys(errors))
        conditions.record(result, catalogue, self.tester, self.monitor.counts["judged"])
        self._secrets.blank_result(result)
        return result

    def _add(self, result: Result, requirement: Requirement, outcomes: list[Outcome], halted: Reason | None) -> None:
        result.scenarios += [outcome.as_result() for outcome in outcomes]
        findings = [outcome.finding for outcome in outcomes if outcome.finding]
        excluded = self.selection.for_requirement(requirement)
        if excluded and not findings:
            result.requirements.append(verdicts.requirement_result(requirement, excluded))
            return
        for finding in findings:
            is_foreign = not finding.scenario.startswith(f"{requirement.id}/")
            finding.again = self.again(finding.scenario if finding.shortest or is_foreign else requirement.id)
        tally, decisive = self.flush_monitor(), findings
        kept = packets = tally.kept.get(requirement.id, 0)
        if sender := self._sender_finding(requirement):  # a scenario that only provoked the packet adds nothing to it
            decisive, packets = [sender, *findings], kept + sender.count
            findings = [sender, *(finding for finding in findings if finding.got not in sender.signatures)]
        result.findings += findings
        reason = verdicts.combine([outcome.reason for outcome in outcomes], kept)
        if requirement.is_sender_rule and reason.verdict in SKIPPED:
            reason = halted or (reason if reason.verdict == "not-tested" else verdicts.UNPROVOKED)
        result.requirements.append(verdicts.requirement_result(requirement, reason, decisive, packets))
