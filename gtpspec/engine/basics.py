"""The basic procedures that other checks depend on, so that one fault gives one finding."""

from dataclasses import dataclass

from gtpspec.core.reasons import Reason
from gtpspec.core.stops import Inconclusive
from gtpspec.engine.bench import Bench


@dataclass
class Reliance:
    """One attempt's use of them."""

    bench: Bench
    prefix: str  # that of the protocol being spoken
    proves: str
    used: set[str]

    def lean_on(self, name: str) -> None:
        self.avoid_if_lethal(name)
        self.used.add(self.prefix + name)

    def avoid_if_lethal(self, name: str) -> None:
        if (reason := self.bench.facts.crashes.get(self.prefix + name)) and not self.is_proving(name):
            raise Inconclusive(reason)

    def is_lethal(self, name: str) -> bool:
        return self.prefix + name in self.bench.facts.crashes

    def is_proving(self, name: str) -> bool:
        return self.proves == self.prefix + name

    def is_proven(self, name: str) -> bool:
        return self.bench.facts.works(self.prefix + name)

    def trusts(self, name: str) -> bool:
        return self.is_proven(name) or self.is_proving(name)

    def problem(self, name: str) -> Reason | None:
        return self.bench.facts.problems.get(self.prefix + name)

    def require(self, name: str) -> None:
        if problem := self.problem(name):
            raise Inconclusive(problem)
