"""Starts the node, completes the settings and opens the tester's ports."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from gtpspec.adapter import Adapter
from gtpspec.config.settings import EPC_ROLES, Settings
from gtpspec.core import checksums, routes
from gtpspec.core.addresses import family
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.identities import Identities
from gtpspec.core.peer import Peer
from gtpspec.core.sockets import Sockets
from gtpspec.engine.bench import Bench
from gtpspec.engine.probes import TesterProbes
from gtpspec.errors import NodeError, UsageError
from gtpspec.protocols.ports import USER
from gtpspec.protocols.registry import DIALECTS, PROTOCOLS
from gtpspec.roles import ROLES
from gtpspec.roles.world import World

AdapterType = Callable[[Settings], Adapter]
UNREACHABLE_AFTER = 3.0


def new_bench(
    settings: Settings, adapter: Adapter, ids: Identities | None = None, network: Sockets | None = None
) -> Bench:
    sockets, ids = network or Sockets(), ids or Identities(settings)
    peer = Peer(sockets, PROTOCOLS, settings.reply_wait)
    probes = TesterProbes(peer, ids.for_probes(), lambda: adapter.trouble())
    bench = Bench(settings, adapter, sockets, peer, probes, ids)
    probes.restart_counter = lambda: bench.restart_counter
    probes.have_crashed_node = lambda: bench.facts.crashes_on_probes
    return bench


def start_node(bench: Bench) -> None:
    settings = bench.settings.with_defaults(bench.adapter.start() or {})
    settings = settings.with_defaults(ROLES[settings.role].defaults)
    if not settings.host:
        raise UsageError("no node is named: give --host, or have the adapter report one")
    found = {"local": settings.local or routes.local_address(settings.host)}
    if settings.host6:
        found["local6"] = settings.local6 or routes.local_address(settings.host6)
    settings = settings.changed(found)
    for key in ("local", "second-local", "barred-local", "user-host"):
        if settings.get(key) and family(settings.get(key)) != family(settings.host):
            raise UsageError(f"{key} {settings.get(key)} and host {settings.host} are of different IP versions")
    ours = [settings.local, settings.second_local, settings.local6, settings.barred_local, *settings.worker_locals]
    ours = [address for address in ours if address]
    if len({*ours, settings.host, settings.host6 or None}) < len(ours) + 2:
        raise UsageError(
            "the node and each of the tester's addresses must differ, as all need the well-known ports; set --local"
        )
    if settings.user_host in ours:
        raise UsageError("the node's user plane and the tester's addresses must differ; check --user-host")
    for version in settings.gtp_versions:
        dialect = DIALECTS[version]
        dialect.template(settings, dialect.layout).check([name for d in DIALECTS.values() for name in d.ie_types])
    bench.settings = bench.adapter.settings = settings
    bench.probes.counter_is_steady = not bench.adapter.is_transient
    bench.peer.pace.reply_wait = settings.reply_wait


def open_ports(bench: Bench) -> None:
    settings, role = bench.settings, ROLES[bench.settings.role]
    spoken = [dialect for version, dialect in DIALECTS.items() if version in settings.gtp_versions]
    bench.planes = list(dict.fromkeys(plane for dialect in spoken for plane in role.planes(dialect)))
    bench.planes += role.set_up_by
    ports = {plane.port: plane.name for plane in bench.planes}
    for port, purpose in sorted(ports.items()):
        for address in filter(None, (settings.local, settings.second_local, settings.local6)):
            bench.sockets.bind(address, port, purpose)
            if port == USER:  # only GTP-U has a rule to charge them to
                bench.sockets.hear_wrong_checksums(address, port)
    for port in {dialect.user.port for dialect in DIALECTS.values()} - ports.keys():
        with suppress(NodeError):  # only a node that breaks a rule sends here, so a busy port must not stop the run
            bench.sockets.bind(settings.local, port)
    bench.peer.node.host = settings.host
    bench.peer.node.known |= {settings.host, settings.host6}
    for plane in bench.planes:  # only a user plane beside another plane can be elsewhere
        is_user_plane = any(plane is dialect.user and plane is not dialect.control for dialect in spoken)
        if is_user_plane and settings.user_host:
            bench.peer.node.place(plane, settings.user_host)
        elif not is_user_plane or not (role.signals or role.set_up_by):
            bench.peer.node.place(plane, settings.host)
    bench.probes.local, bench.probes.echo_interval = settings.local, settings.echo_interval
    bench.peer.rate = settings.rate if "rate" in settings.given else 0
    if limit := settings.request_limit:
        bench.probes.most_requests, bench.probes.within_seconds = limit["requests"], limit["seconds"]
    bench.probes.spares_unknown_tunnels = settings.role in EPC_ROLES


def reach(bench: Bench) -> None:
    """Raise NodeError, with the likely cause, unless the node answers."""
    settings, probes, owns_node = bench.settings, bench.probes, bench.adapter.owns_node
    bench.peer.begin("reaching the node").prompted = owns_node
    world = World(bench, Scope())  # it answers the node's own requests meanwhile, and has a tunnel to probe with
    seconds = settings.start_wait if owns_node else max(UNREACHABLE_AFTER, 2 * settings.reply_wait)
    dropped = checksums.dropped_by_the_kernel()
    try:
        is_found = probes.find(bench.planes, seconds)
        if bench.adapter.trouble() and bench.adapter.can_restart:
            # If a probe has done it, a scenario will do it again and be charged.
            bench.facts = replace(bench.facts, crashes_on_probes=True)
            bench.adapter.restart()
            is_found = probes.find(bench.planes, seconds)
        if is_found:
            return
    finally:
        world.role.clean_up()
    bench.facts = replace(bench.facts, crashes_on_probes=False)
    probe = probes.draft(bench.planes[0], bench.planes[0].probes[0])
    cause = bench.adapter.trouble() or probes.refusal or checksums.why_unheard(dropped)
    cause = cause or routes.why_silent(settings.local, (probe.remote, probe.plane.port), probe.build())
    if not cause.endswith((".", "?")):
        cause += "."
    hint = settings.hint_at_other_versions()
    if settings.role == "user-plane" and not (settings.ping and (settings.tunnel or bench.adapter.networks)):
        hint = "If it answers no Echo, give it a tunnel and --ping to be probed with."
    raise NodeError(f"{settings.host} is unreachable: {cause} {hint}".rstrip())
