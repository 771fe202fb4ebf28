"""Which scenarios apply to this node, and why the others do not."""

from collections.abc import Callable, Collection, Iterable

from gtpspec.config.roles import GTP_VERSIONS
from gtpspec.config.settings import CAPABILITIES, TRIGGERS, Settings
from gtpspec.core.catalogue import needs
from gtpspec.core.catalogue.model import Catalogue, Requirement, Scenario, Scope
from gtpspec.core.reasons import Code, Reason
from gtpspec.core.results.verdicts import DESELECTED, not_observable, outside_release
from gtpspec.runner.classes import ScenarioClass, class_of
from gtpspec.runner.suite import traits_of
from gtpspec.steps import Trait
from gtpspec.tester.tester import Tester

_NEED_THE_NODE = {*TRIGGERS, "restart", "hazards", "static-address", "load", "exhaust-apn", "mobile"}
QUICK = Reason(Code.QUICK, "only the sweep tests it, which --quick leaves out")
UNSAFE_SWEEP = Reason(Code.UNSAFE, "only the sweep tests it, which --safe leaves out")


def out_of_scope(scope: Scope, settings: Settings) -> Reason | None:
    """What can be told without asking the node."""
    if settings.role not in scope.roles:
        return Reason(Code.OTHER_ROLE, f"does not bind the role {settings.role}")
    if not scope.binds_on(settings.tested_interface):
        return Reason(Code.OTHER_ROLE, f"does not bind the role {settings.role} on {settings.tested_interface}")
    protocol = scope.protocol or settings.role_spec.protocols[0]
    if protocol not in settings.role_spec.protocols:
        return Reason(Code.OTHER_PROTOCOL, f"the role {settings.role} has no {protocol}")
    if protocol not in settings.protocols and scope.protocol:
        return _unset(f"{protocol} is opt-in: set --gtp-versions 0,1")
    if protocol not in settings.protocols:
        return Reason(Code.OTHER_PROTOCOL, f"--gtp-versions leaves out version {GTP_VERSIONS[protocol][0]}")
    if needs.WITHOUT_V0 in scope.needs and settings.speaks_gtpv0:
        return Reason(Code.OTHER_PROTOCOL, "the node is declared to speak GTPv0")
    return outside_release(scope, settings.release)


class Selection:
    """Tells for each scenario and requirement why it is left out, or None. It may `ask` the node about a capability."""

    def __init__(
        self,
        catalogue: Catalogue,
        tester: Tester,
        ask: Callable[[str, str], bool | None],
        foreign: Collection[str] = (),
    ) -> None:
        """`foreign` are those of the clauses that match something only in another role of the run."""
        self.catalogue, self.tester, self._ask = catalogue, tester, ask
        clauses = [clause for clause in tester.settings.clauses if clause not in foreign]
        self.selected = catalogue.select(clauses) if clauses or not foreign else set()
        self.described = list(tester.settings.clauses)  # for the result
        self._asked: set[str] = set()

    def offered(self) -> list[Scenario | Requirement]:
        """The selected scenarios and sender rules that may apply, as far as can be told without the node."""
        subjects: list[Scenario | Requirement] = []
        for requirement in self.catalogue.requirements.values():
            subjects += [*requirement.scenarios, requirement] if requirement.is_sender_rule else requirement.scenarios
        return [
            one for one in subjects if one.id in self.selected and not out_of_scope(one.scope, self.tester.settings)
        ]

    def narrow_to(self, ids: Iterable[str]) -> None:
        """pytest's paths, -k and -m select as clauses do."""
        offered = {subject.id for subject in self.offered()}
        kept, scenarios = offered.intersection(ids), self.catalogue.scenarios
        if kept != offered:
            self.selected = kept | {scenarios[name].requirement for name in kept if name in scenarios}
            self.described = self.described or ["what pytest's arguments chose"]

    def needs_the_node(self, scenario: Scenario) -> bool:
        """Whether it acts on the node through the adapter, or uses what there is only one of."""
        needs_adapter = self.tester.settings.role_spec.is_driven_by_adapter and bool(scenario.scope.needs)
        return needs_adapter or not _NEED_THE_NODE.isdisjoint(scenario.scope.needs)

    def for_requirement(self, requirement: Requirement) -> Reason | None:
        if excluded := out_of_scope(requirement.scope, self.tester.settings):
            return excluded
        if not requirement.is_testable:
            return not_observable(requirement)
        if requirement.id not in self.selected:
            return DESELECTED
        if self._has_only_rows_left_out(requirement):
            return UNSAFE_SWEEP if self.tester.settings.safe else QUICK
        return self._unmet(requirement.scope)

    def _has_only_rows_left_out(self, requirement: Requirement) -> bool:
        settings = self.tester.settings
        return (
            settings.quick
            and not requirement.is_sender_rule
            and any(not out_of_scope(outline.template.scope, settings) for outline in requirement.outlines)
            and all(out_of_scope(scenario.scope, settings) for scenario in requirement.scenarios)
        )

    def for_scenario(self, scenario: Scenario, even_if_deselected: bool = False) -> Reason | None:
        if scenario.rows:  # only rows that are to run share a message
            return None
        if excluded := out_of_scope(scenario.scope, self.tester.settings):
            return excluded
        if scenario.id not in self.selected and not even_if_deselected:
            return DESELECTED
        return self._unsafe(scenario) or self._unmet(scenario.scope) or self._rationed(scenario)

    def expected(self) -> set[str]:
        """The scenarios that progress is counted in."""
        return {one.id for one in self.offered() if isinstance(one, Scenario) and not self._unsafe(one)}

    def _unsafe(self, scenario: Scenario) -> Reason | None:
        if self.tester.settings.safe and (kind := class_of(scenario)) != ScenarioClass.VALID:
            return Reason(Code.UNSAFE, f"--safe leaves out {kind} scenarios")
        return None

    def anything_needs(self, need: str) -> bool:
        return any(need in s.scope.needs for s in self.catalogue.scenarios.values() if s.id in self.selected)

    def _unmet(self, scope: Scope) -> Reason | None:
        if not scope.needs:
            return None
        # Capabilities first: a feature that the node lacks makes a missing setting beside the point.
        ordered = sorted(scope.needs, key=lambda need: need not in CAPABILITIES)
        return next(filter(None, (self._lacking(need, scope.protocol) for need in ordered)), None)

    def _lacking(self, need: str, protocol: str) -> Reason | None:
        settings, adapter = self.tester.settings, self.tester.adapter
        need = settings.role_spec.settings_for_capabilities.get(need, need)
        if need == "error-indication" and not self.capability(need, protocol):
            return _unset("the profile says that the node sends no Error Indications, though they are no option")
        if need in CAPABILITIES:
            has = self.capability(need, protocol)
            if has is None:
                return _unset(f"needs {CAPABILITIES[need]}: set capabilities.{need} = true if the node has it")
            return None if has else Reason(Code.NOT_OFFERED, f"the node does not offer {CAPABILITIES[need]}")
        if need in needs.SETTINGS:
            return None if settings.get(need) else _unset(f"needs the setting --{need}")
        signalled = settings.role_spec.has_signalling
        available = {
            needs.WITHOUT_V0: True,
            "restart": adapter.can_restart,
            "hazards": adapter.can_restart or settings.hazards,
            "tunnel": signalled or adapter.networks or settings.tunnel,
            "tunnels": signalled or adapter.networks,
            "icmp": not settings.udp_echo,
            "second-network": adapter.networks > 1,
        }
        return None if available.get(need, need in adapter.triggers) else _unset(needs.FROM_ADAPTER[need])

    def capability(self, name: str, protocol: str) -> bool | None:
        tester = self.tester
        if name in tester.settings.capabilities:
            return tester.settings.capabilities[name]
        if name == "error-indication" or (name == "network-activation" and "notify" in tester.adapter.triggers):
            return True
        if name not in self._asked:
            self._asked.add(name)
            if (answer := self._ask(name, protocol)) is not None:
                tester.facts = tester.facts.with_capability(name, answer)
        return tester.facts.capabilities.get(name)

    def _rationed(self, scenario: Scenario) -> Reason | None:
        """Where each Echo Request costs a long wait, a requirement gets one, if it has nothing else to go by."""
        if not self.tester.settings.echo_interval or not _sends_echo(scenario):
            return None
        siblings = self.catalogue.requirements[scenario.requirement].scenarios
        usable = [s for s in siblings if not out_of_scope(s.scope, self.tester.settings) and not self._unmet(s.scope)]
        if usable[0] is scenario and all(map(_sends_echo, usable)):
            return None
        return _unset("--echo-interval rations Echo Requests, and another scenario covers this requirement")


def _unset(text: str) -> Reason:
    return Reason(Code.NEEDS_SETTING, text)


def _sends_echo(scenario: Scenario) -> bool:
    traits = traits_of(scenario)
    return Trait.NAMES_ECHO in traits and Trait.GARBLES not in traits
