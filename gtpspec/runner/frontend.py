"""The seam between a campaign and what has started it: the command or pytest."""

from collections.abc import Callable

from gtpspec.core.catalogue.model import Scenario
from gtpspec.roles.world import World
from gtpspec.runner.attempt import Body, Stop
from gtpspec.runner.suite import execute

# Calls the body with a new world, under a label for its packets, and cleans up. Returns what ended the body early.
WithWorld = Callable[[str, Body], Stop | None]


class Frontend:
    """Calls the step definitions directly, and shows nothing. It gives no verdict and orders no phase."""

    workers = 0  # processes that `run_workers` has to offer
    maxfail = 0  # if set, the run ends once so many failures stand
    role = ""  # among several, the one that is being tested

    def start_role(self, role: str) -> None:
        self.role = role

    def run_steps(self, scenario: Scenario, world: World) -> None:
        """Carry out one attempt, with `world.finish_step()` after each step. Attempts may overlap, in greenlets."""
        execute(world, scenario)

    def runs_alone(self, scenario: Scenario) -> bool:
        """Whether it may neither overlap with another scenario nor go to a worker."""
        return False

    def show_progress(self, text: str, share: float) -> None:
        """`text` is a scenario's ID or names a phase. `share` is how much of the run is done, from 0 to 1."""

    def run_workers(self, orders: list[str]) -> list[str]:
        """Have each worker call `runner.workers.first_pass` with one of the orders, and return what those return."""
        return []

    def run_other_tests(self, with_world: WithWorld) -> None:
        """Run tests that are no scenarios, while the node is still there."""
