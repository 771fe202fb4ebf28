"""What a node tells about itself, for a first profile."""

from typing import Any

from gtpspec.catalogue.model import Scope
from gtpspec.codec import elements, pco, types
from gtpspec.codec.message import IE
from gtpspec.codec.transport import unpack_address
from gtpspec.config.settings import CAPABILITIES, Settings
from gtpspec.engine.world import World
from gtpspec.errors import NodeError
from gtpspec.roles.ggsn import GgsnWorld
from gtpspec.runner.run import Run
from gtpspec.runner.suite import load_suite


def learn(settings: Settings) -> tuple[dict[str, Any], list[str]]:
    """Profile keys, and notes on what stood in the way."""
    run = Run(settings, load_suite())
    run.plan.selected = set()  # the survey alone
    known: dict[str, Any] = {}
    try:
        run.open()
        if run.judge.lost:
            raise NodeError(run.judge.lost)
        for version in settings.gtp_versions:
            for name in (
                ("anonymous-access", "tcp") if version == 0 else CAPABILITIES.keys() - {"anonymous-access", "tcp"}
            ):
                run.plan.capability(name, version)
        if run.bench.basics.get("create") == "":
            run.judge.attempts.run("asking for options", Scope(), lambda world: known.update(_options(world)))
        run.leave()
    finally:
        run.close()
    known |= {"local": run.bench.settings.local, "role": run.bench.settings.role}
    known |= {"capabilities": dict(sorted(run.bench.capabilities.items()))} if run.bench.capabilities else {}
    return known, [f"Note on {name}: {problem}" for name, problem in run.bench.basics.items() if problem]


def _options(world: World) -> dict[str, Any]:
    assert isinstance(world, GgsnWorld)
    draft = world.create()
    draft.add(IE(elements.PCO, pco.encode([pco.Entry(pco.DNS_IPV4, b""), pco.Entry(pco.LINK_MTU, b"")])))
    arrival = world.await_reply(world.send(draft), lambda reply: reply.message.type == types.CREATE_RESPONSE)
    value = arrival.message.value(elements.PCO) if arrival else None
    servers = [
        unpack_address(server)
        for server in pco.contents(value, pco.DNS_IPV4)
        if len(server) == 4 and 0 < server[0] < 224
    ]
    sizes = [int.from_bytes(size) for size in pco.contents(value, pco.LINK_MTU) if 576 <= int.from_bytes(size) < 65536]
    return ({"dns": servers} if servers else {}) | ({"mtu": sizes[0]} if sizes else {})
