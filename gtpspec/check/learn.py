"""What a node tells about itself, for `check` and for a first profile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from gtpspec.check.checkup import Checkup
from gtpspec.check.step import Status, Step
from gtpspec.config.settings import Settings
from gtpspec.core.addresses import unpack_address
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.exceptions import NodeDown
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtpv2c import elements as v2_elements
from gtpspec.protocols.registry import VERSIONS, WITH_PRIME
from gtpspec.protocols.shared import pco
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.runner import advice, discovery, sweep
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.suite import load_suite
from gtpspec.text import counted

_WITH_OPTIONS = {"ggsn": elements.PCO, "pgw": v2_elements.PCO}  # the roles that hand out DNS servers and an MTU


@dataclass
class Learned:
    """The steps taken, and the profile keys that follow from them."""

    checkup: Checkup
    profile: dict[str, Any] = field(default_factory=dict)
    unasked: list[str] = field(default_factory=list)  # capabilities that a node in better shape would have told


def learn(settings: Settings, on_step: Callable[[Step], None] = lambda step: None) -> Learned:
    """Whatever is set up on the node is removed again, also after Ctrl-C."""
    campaign = Campaign(settings, sweep.without_outlines(load_suite(settings.features)))
    learned, tester = Learned(Checkup(campaign, on_step)), campaign.tester

    def examine() -> None:
        learned.checkup.carry_out()
        _ask(learned, settings.capabilities)

    campaign.check(examine)
    if tester.contexts_left:
        seen = f"the node may still have {counted(tester.contexts_left, 'context')}"
        learned.checkup.note(Step("clean-up", Status.WARNING, seen))
    if campaign.runner.stopped:
        raise KeyboardInterrupt
    learned.profile |= {"role": tester.settings.role, **learned.checkup.profile}
    if settings.host:  # an adapter chooses its addresses anew for each run
        learned.profile |= {key: tester.settings.get(key) for key in ("local", "user-host") if tester.settings.get(key)}
    if tester.facts.capabilities:
        learned.profile["capabilities"] = dict(sorted({**settings.capabilities, **tester.facts.capabilities}.items()))
    return learned


def _ask(learned: Learned, declared: Mapping[str, bool]) -> None:
    """Each question may cost a context, so a node that keeps them is asked none."""
    checkup, runner, tester = learned.checkup, learned.checkup.runner, learned.checkup.tester
    versions = [VERSIONS[version] for version in tester.settings.gtp_versions]
    versions = versions or [gtp for gtp in WITH_PRIME if gtp.control in tester.planes]
    questions = [(name, gtp.control.name) for gtp in versions for name in gtp.capabilities]
    if runner.halted or checkup.leaves_contexts or (checkup.is_blocked and not checkup.has_had_session):
        learned.unasked = [name for name, _ in questions]
        return
    if tester.settings.role == "pgw":  # a run tries this Command first; here the question about bearers is its trial
        tester.facts = tester.facts.with_problem("bearer-resource-command", None)
    # What the node is said to lack comes last, as it may have been declared so because the question crashes it.
    for name, protocol in sorted(questions, key=lambda question: not declared.get(question[0], True)):
        if name in tester.settings.capabilities and name not in declared:  # the adapter or the role knows
            continue
        answer = discovery.ask(runner, name, protocol)
        if runner.recovery.incidents:
            seen = f"{runner.recovery.incidents[0].what} when asked about {name}"
            declare = f"With capabilities.{name} = false, a run does not ask."
            status = Status.BLOCKED if runner.recovery.node_down and declared.get(name, True) else Status.WARNING
            checkup.note(Step("features", status, seen, [declare, *advice.on_crash(tester)]))
            return
        if answer is not None:
            tester.facts = tester.facts.with_capability(name, answer)
    shown = tester.facts.capabilities
    tester.settings = replace(tester.settings, capabilities={**tester.settings.capabilities, **shown})
    if shown or declared:
        checkup.note(_features(shown, declared))
    if tester.settings.role in _WITH_OPTIONS and tester.facts.works("create") and not runner.halted:
        told: dict[str, Any] = {}
        stop = runner.attempts.run("asking for options", Scope(), lambda world: told.update(_options(world))).stop
        learned.profile |= {key: value for key, value in told.items() if key not in tester.settings.given}
        if isinstance(stop, NodeDown):
            checkup.note_loss("options", f"{stop} when asked for DNS servers and an MTU")


def _features(shown: Mapping[str, bool], declared: Mapping[str, bool]) -> Step:
    parts = {
        "offers": [name for name, has in shown.items() if has],
        "lacks": [name for name, has in shown.items() if not has],
        "not shown, and taken as declared:": [name for name in declared if name not in shown],
    }
    seen = "; ".join(f"{verb} {', '.join(names)}" for verb, names in parts.items() if names)
    untrue = [f"{name}={str(has).lower()}" for name, has in declared.items() if shown.get(name, has) != has]
    if not untrue:
        return Step("features", Status.OK, seen)
    cure = "A run goes by what is declared, so correct that. --write keeps the answers."
    return Step("features", Status.WARNING, seen, [f"The node's answers contradict {', '.join(untrue)}. {cure}"])


def _options(world: World) -> dict[str, Any]:
    draft, kind = world.role.request_to_open(Wish()), _WITH_OPTIONS[world.settings.role]
    options = IE(kind, pco.encode([pco.Entry(pco.DNS_IPV4, b""), pco.Entry(pco.LINK_MTU, b"")]))
    if not world.role.carry_options(draft, options):
        draft.replace(options)
    response = world.port.ask(draft)
    value = response.message.value(kind) if response else None
    servers = [
        unpack_address(server)
        for server in pco.contents(value, pco.DNS_IPV4)
        if len(server) == 4 and 0 < server[0] < 224
    ]
    sizes = [int.from_bytes(size) for size in pco.contents(value, pco.LINK_MTU) if 576 <= int.from_bytes(size) < 65536]
    return ({"dns": servers} if servers else {}) | ({"mtu": sizes[0]} if sizes else {})
