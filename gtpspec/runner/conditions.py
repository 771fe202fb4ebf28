"""Records what a run took for granted: the settings that nobody set, and the capabilities that nobody told."""

from gtpspec.config.settings import CAPABILITIES, OPTIONS, Settings
from gtpspec.core.catalogue.model import Catalogue
from gtpspec.core.results.model import Result
from gtpspec.roles import ROLES

# The first two may hold secrets, and the others have their own places in a report.
_LEFT_OUT = ("password", "commands", "capabilities", "report")
# These steps behave as a capability says, where no scenario needs it.
_READ_BY_STEPS = {"the node has had its chance to confirm the restart": "restart-check"}


def record(result: Result, catalogue: Catalogue, settings: Settings) -> None:
    defaults = {key: settings.get(key) for key in OPTIONS if key not in settings.given and key not in _LEFT_OUT}
    result.defaults = {key: list(value) if isinstance(value, tuple) else value for key, value in defaults.items()}
    result.unknown_capabilities = sorted(_capabilities_of(settings.role, catalogue) - result.capabilities.keys())


def _capabilities_of(role: str, catalogue: Catalogue) -> set[str]:
    scopes = [r.scope for r in catalogue.requirements.values()] + [s.scope for s in catalogue.scenarios.values()]
    needs = {need for scope in scopes if role in scope.roles for need in scope.needs}
    steps = {step.text for s in catalogue.scenarios.values() if role in s.scope.roles for step in s.steps}
    needs |= {name for text, name in _READ_BY_STEPS.items() if text in steps}
    return (needs & CAPABILITIES.keys()) - ROLES[role].settings_for_capabilities.keys()
