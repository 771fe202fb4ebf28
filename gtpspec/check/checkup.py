"""The steps from a route to a deleted session, each tried once."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from enum import Enum
from functools import partial
from typing import NamedTuple

from gtpspec.core import routes
from gtpspec.core.addresses import show_endpoint, unpack_address
from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.conversation import Patience
from gtpspec.core.frame import Frame
from gtpspec.core.protocol import Protocol
from gtpspec.core.stops import Inconclusive, NodeLost, NotSent, NotTested, Violation
from gtpspec.engine.bench import Bench
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp.dialect import Dialect
from gtpspec.protocols.registry import DIALECTS
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles import ROLES
from gtpspec.roles.world import World
from gtpspec.runner import advice, setup
from gtpspec.runner.plan import out_of_scope
from gtpspec.runner.run import Run
from gtpspec.runner.suite import execute

ECHO_TRIES = 3


class Status(Enum):
    OK = "ok"
    SKIPPED = "skipped"
    WARNING = "warning"  # a run can go ahead
    BLOCKED = "BLOCKED"


class Step(NamedTuple):
    name: str
    status: Status
    seen: str
    advice: Sequence[str] = ()


class Checkup:
    def __init__(self, run: Run, on_step: Callable[[Step], None]) -> None:
        self.run, self.bench, self._on_step = run, run.bench, on_step
        self.steps: list[Step] = []
        self.is_reached = False
        self.leaves_contexts = False
        self._echoes: dict[tuple[Protocol, str], Step] = {}

    @property
    def is_blocked(self) -> bool:
        return any(step.status is Status.BLOCKED for step in self.steps)

    def note(self, step: Step) -> None:
        if step not in self.steps:  # a plane may serve for both signalling and traffic
            self.steps.append(step)
            self._on_step(step)

    def carry_out(self) -> None:
        for name, action in (("route", self._route), ("ports", self._ports), ("Echo", self._reach)):
            try:
                action()
            except NodeError as error:
                self.run.losses.lost = str(error)
                self.note(Step(name, Status.BLOCKED, str(error), advice.on_unreachable(self.bench)))
                return
        self.is_reached = True
        for version in sorted(self.bench.settings.gtp_versions, reverse=True):
            if not self.run.halted:
                self._check_version(DIALECTS[version])

    def _route(self) -> None:
        setup.start_node(self.bench)
        settings = self.bench.settings
        routes.local_address(settings.host)  # with --local, nothing has asked for the route yet
        self.note(Step("route", Status.OK, f"from {settings.local} to {settings.host}"))

    def _ports(self) -> None:
        setup.open_ports(self.bench)
        settings = self.bench.settings
        ports = sorted({plane.port for plane in (*self.bench.planes, *ROLES[settings.role].set_up_by)})
        self.note(Step("ports", Status.OK, f"listening on UDP {', '.join(map(str, ports))} of {settings.local}"))

    def _reach(self) -> None:
        """A run's probes name unknown tunnels as soon as Echo is slow, so Echo gets its full wait first."""
        bench, plane = self.bench, self.bench.planes[0]
        if bench.adapter.owns_node:  # it may still be starting
            setup.reach(bench)
            return
        bench.peer.begin("Echo")
        World(bench, Scope())  # it answers the node's own requests meanwhile
        if self._echo(plane, bench.peer.node.address(plane)).status is Status.OK and not bench.settings.echo_interval:
            bench.probes.answered[plane] = plane.probes[0]
        else:
            setup.reach(bench)

    def _echo(self, plane: Protocol, address: str) -> Step:
        if (plane, address) not in self._echoes:
            self._echoes[plane, address] = self._send_echo(plane, address)
        return self._echoes[plane, address]

    def _send_echo(self, plane: Protocol, address: str) -> Step:
        peer, probes = self.bench.peer, self.bench.probes
        name, where = f"Echo on {plane.name}", show_endpoint((address, plane.port))
        draft, tries = probes.draft(plane, plane.probes[0]), 1 if probes.echo_interval else ECHO_TRIES
        draft.remote = address
        try:
            exchange = probes.send(draft, is_probe=True)
            for tries_left in reversed(range(tries)):
                if peer.wait(peer.pace.full_wait / tries, lambda: exchange.responses):
                    milliseconds = 1000 * (exchange.responses[0].frame.time - exchange.started)
                    return Step(name, Status.OK, f"{where} answers in {milliseconds:.1f} ms")
                if tries_left:
                    peer.transmit(exchange)
        except NotSent as refusal:
            return Step(name, Status.WARNING, str(refusal))
        return Step(name, Status.WARNING, f"{where} does not answer", [advice.on_echo(self.bench, plane)])

    def _check_version(self, dialect: Dialect) -> None:
        bench = self.bench
        if ROLES[bench.settings.role].signals:
            self.note(self._echo(dialect.control, bench.peer.node.address(dialect.control)))
        delivery = self._plain_delivery(dialect)
        scope = delivery.scope if delivery else Scope(version=dialect.version)
        body = partial(self._use_a_session, delivery=delivery)
        stop = self.run.judge.attempts.run("check", scope, body, Patience(bench.peer.pace.full_wait)).stop
        if stop and not self.run.losses.lost:
            self.note(Step("session", Status.BLOCKED, str(stop)))

    def _plain_delivery(self, dialect: Dialect) -> Scenario | None:
        """The features say what delivery means for each role."""
        names = (dialect.prefix + "delivery", dialect.prefix + "uplink")
        plain = (scenario for scenario in self.run.catalogue.scenarios.values() if scenario.scope.proves in names)
        return next((scenario for scenario in plain if not out_of_scope(scenario.scope, self.bench.settings)), None)

    def _use_a_session(self, world: World, delivery: Scenario | None) -> None:
        dialect, contexts = world.stage.dialect, world.stage.contexts
        with self._step("session", dialect, advice.on_session) as succeed:
            succeed(_describe(world.role.open(Wish())))
            self.bench.basics.problems[dialect.prefix + "create"] = ""
        is_open = bool(contexts)
        if not is_open:
            self._await_late_acceptance(world)
        address = contexts[0].node_address if contexts else self.bench.peer.node.address(dialect.user)
        self.note(self._echo(dialect.user, address))
        if not is_open:
            return
        with self._step("delivery", dialect, advice.on_delivery) as succeed:
            succeed(self._deliver(world, delivery))
        with self._step("deletion", dialect, lambda *_: [advice.ON_DELETION], Status.WARNING) as succeed:
            succeed(self._delete(world))

    def _await_late_acceptance(self, world: World) -> None:
        """The context would otherwise stay on the node."""
        peer = self.bench.peer
        unanswered = [e for e in world.talk.ledger.exchanges if e.on_reply and not e.replies]
        if unanswered and peer.wait(2 * peer.pace.full_wait, lambda: all(e.replies for e in unanswered)):
            seconds = peer.now() - unanswered[0].started
            cure = f"Set --reply-wait {math.ceil(2 * seconds)}."
            self.note(Step("late answer", Status.WARNING, f"the node answered after {seconds:.1f} s", [cure]))

    def _deliver(self, world: World, delivery: Scenario | None) -> str:
        if delivery is None:
            raise NotTested("the features have no plain case of it for this role")
        if excluded := self.run.plan.for_scenario(delivery, even_if_deselected=True):
            raise NotTested(excluded[1])
        execute(world, delivery)
        if "ping" in delivery.scope.needs:
            kind = "UDP echo" if world.settings.udp_echo else "ping"
            return f"{world.settings.ping} answers a {kind} through the tunnel"
        return "a user packet came out of the node's tunnel"

    def _delete(self, world: World) -> str:
        if not world.active_contexts():
            raise NotTested("the tunnel was not set up by the suite, and stays")
        self.leaves_contexts = True
        for context in world.active_contexts():
            if not world.role.close(context):
                raise Inconclusive("the node did not confirm it")
            context.active = False
        self.leaves_contexts = False
        return "the node has let the session go"

    @contextmanager
    def _step(
        self,
        name: str,
        dialect: Dialect,
        advise: Callable[[Bench, list[Frame]], list[str]],
        on_failure: Status = Status.BLOCKED,
    ) -> Iterator[Callable[[str], None]]:
        """Notes how the step ends. What it yields is called with what was seen, if all went well."""
        bench, first_frame = self.bench, len(self.bench.peer.frames)
        if len(bench.settings.gtp_versions) > 1:
            name += f" in {dialect.name}"
        try:
            yield lambda seen: self.note(Step(name, Status.OK, seen))
        except NotTested as reason:
            self.note(Step(name, Status.SKIPPED, str(reason)))
        except (Violation, Inconclusive) as stop:
            is_finding = isinstance(stop, Violation) and not stop.absent  # the path works, and a run will say more
            status = Status.WARNING if is_finding else on_failure
            self.note(Step(name, status, str(stop), advise(bench, bench.peer.frames[first_frame:])))
        except NodeLost as loss:
            self.run.losses.lost = str(loss)
            self.note(Step(name, Status.BLOCKED, str(loss), advice.on_crash(bench)))
            raise


def _describe(context: Context) -> str:
    mobile = unpack_address(context.connection.ipv4)
    tunnel = f"tunnel to {context.node_address}"
    return f"mobile address {mobile}, {tunnel}" if mobile else tunnel
