"""How many more requirements each missing setting would bring into the plan."""

import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from gtpspec.adapter import Adapter
from gtpspec.config.settings import CAPABILITIES, OPTIONS, TRIGGERS, parse
from gtpspec.core.catalogue import needs
from gtpspec.runner.selection import Selection
from gtpspec.tester.tester import Tester


class Unlock(NamedTuple):
    """What one missing setting would add."""

    setting: str  # as the user would type it
    alone: int  # requirements
    with_others: int  # further ones, which need another missing setting as well
    scenarios: int  # that it alone adds, to new requirements and to those in the plan
    about: str


class Prospects(NamedTuple):
    """How many requirements a run would test now, and with every setting."""

    planned: int
    at_most: int
    unlocks: list[Unlock]


class _Reach(NamedTuple):
    requirements: set[str]
    scenarios: set[str]


def prospects(plan: Selection, unasked: Iterable[str] = ()) -> Prospects:
    """`unasked` are the capabilities that the node will tell once it takes a session, so that nobody need set them."""
    missing = {key: about for key, about in _candidates(plan.tester) if key.partition(".")[2] not in unasked}
    now, at_most = _reach(plan, ()), _reach(plan, missing)
    unlocks = []
    for key, about in missing.items():
        alone = _reach(plan, [key])
        gained = alone.requirements - now.requirements
        shared = at_most.requirements - _reach(plan, missing.keys() - {key}).requirements - gained
        unlock = Unlock(_as_typed(key), len(gained), len(shared), len(alone.scenarios - now.scenarios), about)
        if unlock.alone or unlock.with_others or unlock.scenarios:
            unlocks.append(unlock)
    unlocks.sort(key=lambda unlock: (-unlock.alone, -unlock.with_others, -unlock.scenarios))
    return Prospects(len(now.requirements), len(at_most.requirements), unlocks)


def _candidates(tester: Tester) -> Iterator[tuple[str, str]]:
    settings = tester.settings
    for key in (*needs.SETTINGS, "tunnel", "hazards"):
        if not settings.get(key):
            yield key, OPTIONS[key].metadata["about"]
    yield "commands.restart", "restart the node"
    yield "commands.setup", "with commands.teardown: make tunnels on demand"
    for name, deed in TRIGGERS.items():
        yield f"commands.{name}", f"make the node {deed}"
    for name, feature in CAPABILITIES.items():
        if name not in settings.capabilities and name not in tester.facts.capabilities:
            yield f"capabilities.{name}", f"true, if the node has it: {feature}"


def _as_typed(key: str) -> str:
    return f"--{key}" if key in OPTIONS else key


def _reach(plan: Selection, added: Iterable[str]) -> _Reach:
    """What the plan would hold with these settings. The node is asked nothing."""
    supposed = Selection(plan.catalogue, _tester_with(plan.tester, added), lambda *_: None)
    scenarios = {name for name, scenario in plan.catalogue.scenarios.items() if not supposed.for_scenario(scenario)}
    requirements = {
        name
        for name, requirement in plan.catalogue.requirements.items()
        if not supposed.for_requirement(requirement)
        and (not requirement.scenarios or any(scenario.id in scenarios for scenario in requirement.scenarios))
    }
    return _Reach(requirements, scenarios)


def _tester_with(tester: Tester, added: Iterable[str]) -> Tester:
    settings, facts = tester.settings, tester.facts
    adapter, real = Adapter(settings), tester.adapter
    adapter.can_restart, adapter.networks, adapter.triggers = real.can_restart, real.networks, real.triggers
    for key in added:
        table, _, name = key.partition(".")
        if key in OPTIONS:
            settings = settings.changed(parse(tomllib.loads(f"{key} = {OPTIONS[key].metadata['example']}"), key))
        elif table == "capabilities":
            facts = facts.with_capability(name, True)
        elif name == "restart":
            adapter.can_restart = True
        elif name == "setup":
            adapter.networks = adapter.networks or 1
        else:
            adapter.triggers |= {name}
    return replace(tester, settings=settings, adapter=adapter, facts=facts)
