"""What a node tells about itself, for a first profile."""

from typing import Any

from gtpspec.config.settings import Settings
from gtpspec.core.addresses import unpack_address
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.message import IE
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.registry import DIALECTS
from gtpspec.protocols.shared import pco
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.runner.run import Run
from gtpspec.runner.suite import load_suite


def learn(settings: Settings) -> tuple[dict[str, Any], list[str]]:
    """Profile keys, and notes on what stood in the way."""
    run = Run(settings, load_suite())
    run.plan.selected = set()  # the survey alone
    known: dict[str, Any] = {}
    try:
        run.open()
        if run.losses.lost:
            raise NodeError(run.losses.lost)
        for version in settings.gtp_versions:
            for name in DIALECTS[version].capabilities:
                run.plan.capability(name, version)
        if run.bench.basics.works("create"):
            run.judge.attempts.run("asking for options", Scope(), lambda world: known.update(_options(world)))
        run.leave()
    finally:
        run.close()
    known |= {"local": run.bench.settings.local, "role": run.bench.settings.role}
    known |= {"capabilities": dict(sorted(run.bench.capabilities.items()))} if run.bench.capabilities else {}
    return known, [f"Note on {name}: {problem}" for name, problem in run.bench.basics.problems.items() if problem]


def _options(world: World) -> dict[str, Any]:
    draft = world.role.request_to_open(Wish())
    draft.add(IE(elements.PCO, pco.encode([pco.Entry(pco.DNS_IPV4, b""), pco.Entry(pco.LINK_MTU, b"")])))
    response = world.talk.ask(draft)
    value = response.message.value(elements.PCO) if response else None
    servers = [
        unpack_address(server)
        for server in pco.contents(value, pco.DNS_IPV4)
        if len(server) == 4 and 0 < server[0] < 224
    ]
    sizes = [int.from_bytes(size) for size in pco.contents(value, pco.LINK_MTU) if 576 <= int.from_bytes(size) < 65536]
    return ({"dns": servers} if servers else {}) | ({"mtu": sizes[0]} if sizes else {})
