"""What has been learned of a node."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gtpspec.core.reasons import Code, Reason


@dataclass(frozen=True)
class NodeFacts:
    """One value, so that a worker gets all of it. Prerequisites go by the names that @proves gives them."""

    problems: Mapping[str, Reason | None] = field(default_factory=dict)  # None where a prerequisite works
    crashes: Mapping[str, Reason] = field(default_factory=dict)  # the prerequisites that crash the node
    proven_by: Mapping[str, str] = field(default_factory=dict)  # the scenario that has shown each to work
    capabilities: Mapping[str, bool] = field(default_factory=dict)  # as the node has answered
    hears_replies_on_one_port: bool = False  # the well-known one, whichever it has sent its request from
    crashes_on_probes: bool = False
    ping_host_sums_wrongly: bool = False  # its replies have a wrong ICMP checksum

    def works(self, name: str) -> bool:
        return name in self.problems and self.problems[name] is None

    @property
    def has_inbound_path(self) -> bool:
        """Whether packets that the node sends of itself are taken to arrive."""
        return not any(problem and problem.code is Code.NO_INBOUND_PATH for problem in self.problems.values())

    def with_problem(self, name: str, problem: Reason | None) -> "NodeFacts":
        return replace(self, problems={**self.problems, name: problem})

    def with_crash(self, name: str, reason: Reason) -> "NodeFacts":
        return replace(self, crashes={**self.crashes, name: reason})

    def with_proof(self, name: str, scenario_id: str) -> "NodeFacts":
        crashes = {other: reason for other, reason in self.crashes.items() if other != name}
        return replace(self.with_problem(name, None), crashes=crashes, proven_by={**self.proven_by, name: scenario_id})

    def with_capability(self, name: str, is_offered: bool) -> "NodeFacts":
        return replace(self, capabilities={**self.capabilities, name: is_offered})

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "NodeFacts":
        """The reverse of `dataclasses.asdict`."""

        def reasons(stored: dict[str, Any]) -> dict[str, Any]:
            return {name: one and Reason(**one | {"code": Code(one["code"])}) for name, one in stored.items()}

        return replace(cls(**fields), problems=reasons(fields["problems"]), crashes=reasons(fields["crashes"]))
