"""The basic procedures that other checks depend on, so that one fault gives one finding."""

from dataclasses import dataclass

from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.reasons import Reason
from gtpspec.tester.tester import Tester


@dataclass
class Prerequisites:
    """One attempt's use of them."""

    tester: Tester
    prefix: str  # that of the protocol being spoken
    proves: str
    used: set[str]

    def depend_on(self, name: str) -> None:
        self.avoid_if_it_crashes_node(name)
        self.used.add(self.prefix + name)

    def avoid_if_it_crashes_node(self, name: str) -> None:
        if (reason := self.tester.facts.crashes.get(self.prefix + name)) and not self.is_proving(name):
            raise Inconclusive(reason)

    def crashes_node(self, name: str) -> bool:
        return self.prefix + name in self.tester.facts.crashes

    def is_proving(self, name: str) -> bool:
        return self.proves == self.prefix + name

    def is_proven(self, name: str) -> bool:
        return self.tester.facts.works(self.prefix + name)

    def trusts(self, name: str) -> bool:
        return self.is_proven(name) or self.is_proving(name)

    def problem(self, name: str) -> Reason | None:
        return self.tester.facts.problems.get(self.prefix + name)

    def require(self, name: str) -> None:
        if problem := self.problem(name):
            raise Inconclusive(problem)
