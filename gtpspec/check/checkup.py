"""The steps from a route to a deleted session, each tried once."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from gtpspec.check.path import PathCheck
from gtpspec.check.step import Status, Step
from gtpspec.config.files import toml_entry
from gtpspec.config.variations import Need, described, release_shown, varied
from gtpspec.core.addresses import unpack_address
from gtpspec.core.catalogue.model import Scenario, Scope
from gtpspec.core.exceptions import Inconclusive, NodeDown, NotTested, OwnError, Violation
from gtpspec.core.frame import Frame
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.registry import VERSIONS
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles import advice as session_advice
from gtpspec.roles.world import World
from gtpspec.runner import advice
from gtpspec.runner.attempt import Body
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.selection import out_of_scope
from gtpspec.runner.suite import execute
from gtpspec.runner.variations import Search
from gtpspec.tester.port import ADAPTIVE, WaitPolicy
from gtpspec.tester.tester import Tester

Advise = Callable[[Tester, list[Frame]], list[str]]


class Checkup:
    """Tries each step once, and says what to change where one is blocked."""

    def __init__(self, campaign: Campaign, on_step: Callable[[Step], None]) -> None:
        self.runner, self.selection = campaign.runner, campaign.selection
        self.tester, self._on_step = campaign.tester, on_step
        self.steps: list[Step] = []
        self.is_reached = False
        self.has_had_session = False
        self.leaves_contexts = False
        self.profile: dict[str, Any] = {}  # what the node has needed to take a session
        self._path = PathCheck(self.tester)
        self._refusal: list[Step] = []  # held back while another form of the request may yet cure it
        self._has_delivered = False

    @property
    def is_blocked(self) -> bool:
        return any(step.status is Status.BLOCKED for step in self.steps)

    def note(self, *steps: Step) -> None:
        for step in steps:
            if step not in self.steps:  # one plane may serve for both signalling and traffic
                self.steps.append(step)
                self._on_step(step)

    def note_loss(self, name: str, seen: str) -> None:
        self.runner.recovery.node_down = seen
        self.note(Step(name, Status.BLOCKED, seen, advice.on_crash(self.tester)))

    def carry_out(self) -> None:
        path = self._path
        for name, action in (("route", path.route), ("ports", path.ports), ("Echo", path.reach)):
            try:
                self.note(*action())
            except NodeError as error:
                self.runner.recovery.node_down = str(error)
                self.note(Step(name, Status.BLOCKED, str(error), advice.on_unreachable(self.tester)))
                return
        self.is_reached = True
        with_sessions = [VERSIONS[version] for version in sorted(self.tester.settings.gtp_versions, reverse=True)]
        for gtp in with_sessions:
            if not self.runner.halted:
                self._check_version(gtp)
        if not with_sessions:
            self._check_plain_cases()
        elif not self._has_delivered and not self.runner.halted:
            self.note(*path.nat())

    def _check_plain_cases(self) -> None:
        """For a node without sessions. Its first prerequisite is its probe, which has been tried."""
        provers = {
            scenario.scope.proves: scenario
            for scenario in self.selection.catalogue.scenarios.values()
            if not out_of_scope(scenario.scope, self.tester.settings)
        }
        for name in self.tester.settings.role_spec.prerequisites[1:]:
            self._attempt(provers[name].scope, partial(self._try_plain_case, scenario=provers[name]))

    def _try_plain_case(self, world: World, scenario: Scenario) -> None:
        name = scenario.scope.proves

        def prove(world: World) -> str:
            if excluded := self.selection.for_scenario(scenario, even_if_deselected=True):
                raise NotTested(excluded.text)
            execute(world, scenario)
            self.tester.facts = self.tester.facts.with_problem(name, None)
            return self.selection.catalogue.requirements[scenario.requirement].title

        self.note(self._try(name, world, prove, lambda *_: [], Status.WARNING))

    def _check_version(self, gtp: GtpVersion) -> None:
        if gtp.control in self.tester.planes and self.tester.settings.role_spec.has_signalling:
            self.note(self._path.echo(gtp.control))
        plain = Scope(protocol=gtp.control.name)
        self._attempt(plain, lambda world: world.role.find_reply_port())
        delivery = self._plain_case(gtp, "delivery") or self._plain_case(gtp, "uplink")
        scope = delivery.scope if delivery else plain
        use_a_session = partial(self._use_a_session, delivery=delivery)
        self._attempt(scope, use_a_session)
        is_plain_refusal = len(self._refusal) == 1 and self._refusal[0].status is Status.BLOCKED
        if is_plain_refusal and self._adopt_a_variation(scope):
            self._refusal = []
            self._attempt(scope, use_a_session)
        self.note(*self._refusal)
        self._refusal = []
        if gtp.user in self.tester.planes and not self.runner.halted:  # without a session, it has not been tried yet
            self.note(self._path.echo(gtp.user))

    def _plain_case(self, gtp: GtpVersion, name: str) -> Scenario | None:
        """The features say what a procedure means for each role, and which roles have it."""
        plain = (s for s in self.selection.catalogue.scenarios.values() if s.scope.proves == gtp.prefix + name)
        return next((scenario for scenario in plain if not out_of_scope(scenario.scope, self.tester.settings)), None)

    def _attempt(self, scope: Scope, body: Body, waits: WaitPolicy | None = None) -> None:
        if self.runner.halted:
            return
        stop = self.runner.attempts.run("check", scope, body, waits or WaitPolicy(self.tester.lower.rtt.full_wait)).stop
        if isinstance(stop, NodeDown) and not self.runner.recovery.node_down:
            self.note_loss("node", str(stop))
        elif isinstance(stop, OwnError):
            self.note(Step("gtpspec", Status.BLOCKED, str(stop)))

    def _use_a_session(self, world: World, delivery: Scenario | None) -> None:
        opening = self._try("session", world, self._open, session_advice.on_session)
        if opening.status is not Status.OK:
            self._refusal = [opening, *self._await_late_answers(world)]
            return
        self.note(opening)
        if world.role.has_user_plane:
            self._use_user_plane(world, delivery)
        self.note(self._try("deletion", world, self._delete, session_advice.on_deletion, Status.WARNING))
        self.leaves_contexts |= bool(world.active_contexts())

    def _use_user_plane(self, world: World, delivery: Scenario | None) -> None:
        gtp = world.sessions.gtp
        echo = self._path.echo(gtp.user)
        self.note(echo)
        delivered = self._try("delivery", world, partial(self._deliver, delivery=delivery), session_advice.on_delivery)
        self.note(delivered)
        is_heard = Status.OK in (echo.status, delivered.status) or gtp.user in self.tester.probes.answered
        if is_heard:  # else there is no probe left to find
            self._find_user_probe(world)

    def _adopt_a_variation(self, scope: Scope) -> bool:
        """Whether some form of the request is accepted. Later requests have that form."""
        tester = self.tester
        search = Search(tester, partial(self._attempt, scope, waits=ADAPTIVE))
        found = search.among(list(Need))
        if not found:
            return found is not None
        seen, cures = f"the node takes a session only {described(found)}", []
        if "release" not in tester.settings.given and (release := release_shown(found, search.known)):
            seen += f", as in Release {release}"
            found = [one for one in found if one.since <= release]
            self.profile["release"] = release
        if found:
            self.profile["request"] = varied(tester.settings, found).request
        tester.settings = tester.settings.changed(self.profile)
        entries = " and ".join(toml_entry(key, value) for key, value in self.profile.items())
        cures.append(f"The profile needs {entries}, which --write keeps.")
        if "release" in self.profile or any(one.need is Need.FEWER_IES for one in found):
            cures.append("A run without that reports the refusal once, and goes on without those IEs.")
        self.note(Step("request", Status.WARNING, seen, cures))
        return True

    def _await_late_answers(self, world: World) -> list[Step]:
        """A context that is granted late would otherwise stay on the node."""
        lower = self.tester.lower
        unanswered = [exchange for exchange in world.port.log.exchanges if exchange.on_reply and not exchange.replies]
        if not unanswered or not lower.wait(lower.rtt.full_wait, lambda: all(e.replies for e in unanswered)):
            return []
        seconds = lower.now() - unanswered[0].started
        cure = f"Set --reply-wait {math.ceil(2 * seconds)}."
        return [Step("late answer", Status.WARNING, f"the node answered after {seconds:.1f} s", [cure])]

    def _open(self, world: World) -> str:
        context = world.role.open(Wish())
        if world.role.has_user_plane and (unusable := world.sessions.gtp.why_unusable(context)):
            raise Inconclusive(f"{unusable}; check the pool of --apn, and the node's log")
        self.has_had_session = True
        self.tester.facts = self.tester.facts.with_problem(world.sessions.gtp.prefix + "create", None)
        if not world.role.has_user_plane:
            return f"{context.connection.imsi} has attached"
        mobile, tunnel = unpack_address(context.connection.ipv4), f"tunnel to {context.node_address}"
        return f"mobile address {mobile or 'left to DHCP'}, {tunnel}"

    def _deliver(self, world: World, delivery: Scenario | None) -> str:
        if delivery is None:
            raise NotTested("the features have no plain case of it for this role")
        if excluded := self.selection.for_scenario(delivery, even_if_deselected=True):
            raise NotTested(excluded.text)
        execute(world, delivery)
        self._has_delivered = True
        self.tester.facts = self.tester.facts.with_problem(delivery.scope.proves, None)
        if "ping" in delivery.scope.needs:
            kind = "UDP echo" if world.settings.udp_echo else "ping"
            host = "the mobile" if world.role.subject().leads_to_mobile else world.settings.ping
            return f"{host} answers a {kind} through the tunnel"
        return "a user packet came out of the node's tunnel"

    def _find_user_probe(self, world: World) -> None:
        plane = world.sessions.gtp.user
        world.role.probe_user_plane()
        probe = self.tester.probes.answered.get(plane)
        if probe and probe.kind is None:
            self.note(Step("probe", Status.OK, f"a ping through a tunnel serves as the sign of life on {plane.name}"))

    def _delete(self, world: World) -> str:
        if not world.active_contexts():
            raise NotTested("the tunnel was not set up by the suite, and stays")
        for context in world.active_contexts():
            if not world.role.close(context):
                raise Inconclusive("the node did not confirm it")
            context.active = False
        return "the node has let the session go"

    def _try(
        self,
        name: str,
        world: World,
        action: Callable[[World], str],
        advise: Advise,
        on_failure: Status = Status.BLOCKED,
    ) -> Step:
        """The action returns what it saw."""
        tester, first_frame = self.tester, len(self.tester.lower.frames)
        if len(tester.settings.gtp_versions) > 1:
            name += f" in {world.sessions.gtp.name}"
        try:
            return Step(name, Status.OK, action(world))
        except NotTested as reason:
            return Step(name, Status.SKIPPED, str(reason))
        except (Violation, Inconclusive) as stop:
            cures = advise(tester, tester.lower.frames[first_frame:])
            is_finding = isinstance(stop, Violation) and not stop.absent  # the path works, and a run will say more
            return Step(name, Status.WARNING if is_finding else on_failure, str(stop), cures)
        except NodeDown as loss:
            self.note_loss(name, str(loss))
            raise
