"""Starts the node, completes the settings and opens the tester's ports."""

import random
from collections.abc import Callable
from contextlib import suppress

from gtpspec.adapter import Adapter
from gtpspec.catalogue.model import Scope
from gtpspec.codec import types
from gtpspec.codec.transport import PFCP, V0, family
from gtpspec.config.settings import Settings
from gtpspec.craft.identities import Identities
from gtpspec.engine.bench import Bench
from gtpspec.errors import NodeError, UsageError
from gtpspec.peer import routes
from gtpspec.peer.peer import Peer
from gtpspec.roles import WORLDS

AdapterType = Callable[[Settings], Adapter]
UNREACHABLE_AFTER = 3.0


def new_bench(settings: Settings, adapter: Adapter) -> Bench:
    return Bench(settings, adapter, Peer(settings.reply_wait), Identities(settings.imsi))


def start_node(bench: Bench) -> None:
    settings = bench.settings.with_defaults(bench.adapter.start() or {})
    if not settings.host:
        raise UsageError("no node is named: give --host, or have the adapter report one")
    found = {"local": settings.local or routes.local_address(settings.host)}
    if settings.host6:
        found["local6"] = settings.local6 or routes.local_address(settings.host6)
    settings = settings.changed(found)
    for key in ("local", "second-local"):
        if settings.get(key) and family(settings.get(key)) != family(settings.host):
            raise UsageError(f"{key} {settings.get(key)} and host {settings.host} are of different IP versions")
    ours = [a for a in (settings.local, settings.second_local, settings.local6, *settings.worker_locals) if a]
    if len({*ours, settings.host, settings.host6 or None}) < len(ours) + 2:
        raise UsageError(
            "the node and each of the tester's addresses must differ, as all need the well-known ports; set --local"
        )
    bench.settings = bench.adapter.settings = settings
    bench.node_counter_is_steady = not bench.adapter.is_transient
    bench.peer.pace.reply_wait = settings.reply_wait


def open_ports(bench: Bench) -> None:
    settings = bench.settings
    planes = {*bench.planes, *[PFCP] * (settings.role == "upf")}
    bench.peer.listen([a for a in (settings.local, settings.second_local, settings.local6) if a], sorted(planes))
    if V0 not in planes:
        with suppress(NodeError):  # only a node that breaks a rule sends here, so a busy port must not stop the run
            bench.peer.listen([settings.local], [V0])
    bench.peer.node_addresses |= {settings.host, settings.host6}


def reach(bench: Bench) -> None:
    """Raise NodeError, with the likely cause, unless the node answers."""
    settings = bench.settings
    bench.peer.begin("reaching the node")
    bench.peer.prompted = bench.adapter.owns_node
    world = WORLDS[settings.role](bench, Scope())
    if world.find_fences(
        settings.start_wait if bench.adapter.owns_node else max(UNREACHABLE_AFTER, 2 * settings.reply_wait)
    ):
        return
    plane = bench.planes[0]
    cause = bench.adapter.trouble() or routes.why_silent(
        settings.local, (settings.host, plane), world.probe(plane, types.ECHO).build()
    )
    hint = "" if plane == V0 else " If it speaks only GTPv0, set --gtp-versions 0."
    raise NodeError(f"{settings.host} is unreachable: {cause.rstrip('.')}{'.' * (not cause.endswith('?'))}{hint}")


def worker_addresses(settings: Settings, count: int) -> list[str]:
    if len(settings.worker_locals) >= count:
        return list(settings.worker_locals)
    if settings.worker_locals or ":" in settings.host or not routes.is_loopback(settings.host):
        raise UsageError(f"{count} workers need {count} tester addresses besides --local: set --worker-locals")
    block = f"127.{random.randrange(64, 255)}.{random.randrange(256)}"
    return [f"{block}.{number + 1}" for number in range(count)]
