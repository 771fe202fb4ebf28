"""Which scenarios apply to this node, and why the others do not."""

from collections.abc import Callable

from gtpspec.config.settings import CAPABILITIES, TRIGGERS, Settings
from gtpspec.core.catalogue import needs
from gtpspec.core.catalogue.model import Catalogue, Requirement, Scenario, Scope
from gtpspec.core.results.verdicts import DESELECTED, Exclusion, outside_release
from gtpspec.engine.bench import Bench
from gtpspec.roles import ROLES
from gtpspec.runner.suite import traits_of
from gtpspec.steps import Trait

_NEED_THE_NODE = {*TRIGGERS, "restart", "hazards", "static-address", "load", "exhaust-apn", "mobile"}


def needs_the_node(scenario: Scenario, role: str) -> bool:
    """Whether it acts on the node through the adapter, or uses what there is only one of."""
    needs_adapter = role in ("user-plane", "relay") and bool(scenario.scope.needs)
    return needs_adapter or not _NEED_THE_NODE.isdisjoint(scenario.scope.needs)


def out_of_scope(scope: Scope, settings: Settings) -> Exclusion | None:
    """What can be told without asking the node."""
    if settings.role not in scope.roles:
        return "not-applicable", f"does not bind the role {settings.role}"
    if excluded := settings.why_not_version(scope.version):
        return excluded
    if needs.WITHOUT_V0 in scope.needs and settings.speaks_gtpv0:
        return "not-applicable", "the node is declared to speak GTPv0"
    return outside_release(scope, settings.release)


class Plan:
    def __init__(self, catalogue: Catalogue, bench: Bench, ask: Callable[[str, int], bool | None]) -> None:
        self.catalogue, self.bench, self._ask = catalogue, bench, ask
        self.selected = catalogue.select(bench.settings.clauses)
        self._asked: set[str] = set()

    def for_requirement(self, requirement: Requirement) -> Exclusion | None:
        if excluded := out_of_scope(requirement.scope, self.bench.settings):
            return excluded
        if not requirement.is_testable:
            return "not-tested", f"not observable: {requirement.description}"
        return self._unmet(requirement.scope) if requirement.id in self.selected else DESELECTED

    def for_scenario(self, scenario: Scenario, even_if_deselected: bool = False) -> Exclusion | None:
        if excluded := out_of_scope(scenario.scope, self.bench.settings):
            return excluded
        if scenario.id not in self.selected and not even_if_deselected:
            return DESELECTED
        return self._unmet(scenario.scope) or self._rationed(scenario)

    def anything_needs(self, need: str) -> bool:
        return any(need in s.scope.needs for s in self.catalogue.scenarios.values() if s.id in self.selected)

    def _unmet(self, scope: Scope) -> Exclusion | None:
        if not scope.needs:
            return None
        # Capabilities first: a feature that the node lacks makes a missing setting beside the point.
        ordered = sorted(scope.needs, key=lambda need: need not in CAPABILITIES)
        return next(filter(None, (self._lacking(need, scope.version) for need in ordered)), None)

    def _lacking(self, need: str, version: int) -> Exclusion | None:
        settings, adapter = self.bench.settings, self.bench.adapter
        need = ROLES[settings.role].settings_for_capabilities.get(need, need)
        if need == "error-indication" and not self.capability(need, version):
            return "not-tested", "the profile says that the node sends no Error Indications, though they are no option"
        if need in CAPABILITIES:
            has = self.capability(need, version)
            if has is None:
                return "not-tested", f"needs {CAPABILITIES[need]}: set capabilities.{need} = true if the node has it"
            return None if has else ("not-applicable", f"the node does not offer {CAPABILITIES[need]}")
        if need in needs.SETTINGS:
            return None if settings.get(need) else ("not-tested", f"needs the setting --{need}")
        signalled = settings.role != "user-plane"
        available = {
            needs.WITHOUT_V0: True,
            "restart": adapter.can_restart,
            "hazards": adapter.can_restart or settings.hazards,
            "tunnel": signalled or adapter.networks or settings.tunnel,
            "tunnels": signalled or adapter.networks,
            "icmp": not settings.udp_echo,
            "second-network": adapter.networks > 1,
        }
        return None if available.get(need, need in adapter.triggers) else ("not-tested", needs.FROM_ADAPTER[need])

    def capability(self, name: str, version: int) -> bool | None:
        bench = self.bench
        if name in bench.settings.capabilities:
            return bench.settings.capabilities[name]
        if name == "error-indication" or (name == "network-activation" and "notify" in bench.adapter.triggers):
            return True
        if name not in self._asked:
            self._asked.add(name)
            if (answer := self._ask(name, version)) is not None:
                bench.capabilities[name] = answer
        return bench.capabilities.get(name)

    def _rationed(self, scenario: Scenario) -> Exclusion | None:
        """Where each Echo Request costs a long wait, a requirement gets one, if it has nothing else to go by."""
        if not self.bench.settings.echo_interval or not _sends_echo(scenario):
            return None
        siblings = self.catalogue.requirements[scenario.requirement].scenarios
        usable = [s for s in siblings if not out_of_scope(s.scope, self.bench.settings) and not self._unmet(s.scope)]
        if usable[0] is scenario and all(map(_sends_echo, usable)):
            return None
        return "not-tested", "--echo-interval rations Echo Requests, and another scenario covers this requirement"


def _sends_echo(scenario: Scenario) -> bool:
    traits = traits_of(scenario)
    return Trait.NAMES_ECHO in traits and Trait.GARBLES not in traits
