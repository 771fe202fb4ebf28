"""The plain procedures that other checks lean on, so that one fault gives one finding."""

from dataclasses import dataclass, field

from gtpspec.core.stops import Inconclusive


@dataclass
class Basics:
    """What the run has found out, by the names that @proves gives."""

    problems: dict[str, str] = field(default_factory=dict)  # "" where one works, else why it cannot be relied on
    lethal: dict[str, str] = field(default_factory=dict)  # those that bring the node down, and how that is known

    def works(self, name: str) -> bool:
        return self.problems.get(name) == ""


@dataclass
class Reliance:
    """One attempt's use of them."""

    basics: Basics
    prefix: str  # that of the version being spoken
    proves: str
    used: set[str]

    def lean_on(self, name: str) -> None:
        self.avoid_if_lethal(name)
        self.used.add(self.prefix + name)

    def avoid_if_lethal(self, name: str) -> None:
        if (reason := self.basics.lethal.get(self.prefix + name)) and not self.is_proving(name):
            raise Inconclusive(reason)

    def is_lethal(self, name: str) -> bool:
        return self.prefix + name in self.basics.lethal

    def is_proving(self, name: str) -> bool:
        return self.proves == self.prefix + name

    def is_proven(self, name: str) -> bool:
        return self.basics.works(self.prefix + name)

    def trusts(self, name: str) -> bool:
        return self.is_proven(name) or self.is_proving(name)

    def problem(self, name: str) -> str:
        return self.basics.problems.get(self.prefix + name, "")

    def require(self, name: str) -> None:
        if problem := self.problem(name):
            raise Inconclusive(problem)
