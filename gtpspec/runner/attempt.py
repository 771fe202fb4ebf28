"""One try at one scenario, cleaned up after whatever happens."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from gtpspec.catalogue.model import Scenario, Scope
from gtpspec.codec import types
from gtpspec.engine.bench import Bench
from gtpspec.engine.conversation import HURRIED, Patience
from gtpspec.engine.stops import Inconclusive, NodeLost, NotTested, StepError, Violation
from gtpspec.engine.world import World
from gtpspec.errors import UsageError
from gtpspec.peer.peer import Interrupted
from gtpspec.roles import WORLDS
from gtpspec.runner.suite import may_accuse

Stop = Violation | Inconclusive | NotTested | NodeLost
Body = Callable[[World], object]


@dataclass
class Attempt:
    world: World
    stop: Stop | None
    started: float
    seconds: float
    frames: list[int]

    @property
    def is_absence(self) -> bool:
        return isinstance(self.stop, Violation | Inconclusive) and self.stop.absent

    @property
    def signature(self) -> tuple[int, str]:
        return self.world.steps_done, self.stop.got if isinstance(self.stop, Violation) else ""


class Attempts:
    def __init__(self, bench: Bench) -> None:
        self.bench = bench
        self._unfinished: list[World] = []  # those that may yet turn out to own a context

    def of_scenario(self, scenario: Scenario, body: Body, patience: Patience = HURRIED) -> Attempt:
        try:
            attempt = self.run(scenario.id, scenario.scope, body, patience, scenario.requirement)
        except StepError as error:
            raise UsageError(f"{scenario.file}:{scenario.line}: {error}") from None
        stop = attempt.stop
        if isinstance(stop, Violation) and not may_accuse(scenario, attempt.world.steps_done, stop):
            attempt.stop = Inconclusive(f"the scenario could not be set up: {stop}", stop.absent)
        return attempt

    def run(self, label: str, scope: Scope, body: Body, patience: Patience = HURRIED, requirement: str = "") -> Attempt:
        peer = self.bench.peer
        peer.begin(label)
        started, world = time.time(), WORLDS[self.bench.settings.role](self.bench, scope, requirement, patience)
        stop: Stop | None = None
        try:
            try:
                body(world)
            except (Violation, Inconclusive, NotTested) as early:
                stop = early
            last_frame = len(peer.frames)
            world.patience = HURRIED
            world.check_not_restarted()
            world.clean_up()
        except NodeLost as lost:
            stop, last_frame = lost, len(peer.frames)
            for context in world.contexts:
                context.active = context.active and not lost.restarted  # its TEID may be somebody else's by now
        finally:
            waiting = (
                e
                for e in peer.pairing.current
                if e.message.type in (types.CREATE, types.CREATE_ANONYMOUS) and not e.replies
            )
            if any(context.active for context in world.contexts) or any(waiting):
                self._unfinished.append(world)
        # A G-PDU may go unanswered on a sound path: Error Indications are rate-limited, and a ping goes further.
        for exchange in world.retried:
            if exchange.replies and exchange.lacks_a_reply() and exchange.message.type != types.G_PDU:
                peer.pace.suspect_loss(exchange.lacks_a_reply)
        frames = [world.first_frame + 1, last_frame] if last_frame > world.first_frame else []
        return Attempt(world, stop and stop.with_traceback(None), started, time.time() - started, frames)

    def forget_contexts(self) -> None:
        """The node has lost them."""
        self._unfinished.clear()

    def sweep(self) -> None:
        """Delete what late acceptances and interruptions have left on the node."""
        peer = self.bench.peer
        peer.begin("clean-up")
        for world in self._unfinished:
            with suppress(NodeLost, Interrupted):
                world.patience = HURRIED
                world.clean_up()
                continue
            break
        self.bench.contexts_left += sum(context.active for world in self._unfinished for context in world.contexts)
        self._unfinished.clear()
