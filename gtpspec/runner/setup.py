"""Starts the node, completes the settings and opens the tester's ports."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from gtpspec.adapter import Adapter
from gtpspec.config.settings import Settings
from gtpspec.core import checksums, routes
from gtpspec.core.addresses import family, pack_address
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.identities import Identities
from gtpspec.core.sockets import Sockets
from gtpspec.errors import NodeError, UsageError
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.roles.registry import PROCEDURES
from gtpspec.roles.world import World
from gtpspec.tester.careful_probes import CarefulProbes
from gtpspec.tester.guard import Guard
from gtpspec.tester.lower_tester import LowerTester
from gtpspec.tester.tester import Tester
from gtpspec.tester.token_bucket import TokenBucket

AdapterType = Callable[[Settings], Adapter]
UNREACHABLE_AFTER = 3.0
BELOW_THE_RATE = 0.97  # so that no second holds one message more, even after a little jitter on the path


def new_tester(
    settings: Settings, adapter: Adapter, ids: Identities | None = None, network: Sockets | None = None
) -> Tester:
    sockets, ids = network or Sockets(), ids or Identities(settings)
    lower = LowerTester(sockets, PROTOCOLS.for_node(settings.protocols), settings.reply_wait)
    probes = CarefulProbes(lower, ids.for_probes(), lambda: adapter.trouble())
    tester = Tester(settings, adapter, sockets, lower, probes, ids)
    probes.restart_counter = lambda: tester.restart_counter
    probes.have_crashed_node = lambda: tester.facts.crashes_on_probes
    if settings.safe:
        lower.guard = Guard(settings.role, tester.restart_counter, tester.is_own_subscriber)
        lower.limit = TokenBucket(BELOW_THE_RATE * settings.rate)  # under a limit, nothing overlaps and no worker sends
        adapter.can_restart &= adapter.owns_node  # a node that the run has started carries nobody's traffic
    return tester


def start_node(tester: Tester) -> None:
    settings = tester.settings.with_defaults(tester.adapter.start() or {})
    settings = settings.with_defaults(settings.role_spec.defaults)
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
    PROCEDURES[settings.role].check_settings(settings)
    tester.settings = tester.adapter.settings = settings
    tester.probes.counter_is_steady = not tester.adapter.is_transient
    tester.lower.rtt.reply_wait = settings.reply_wait


def open_ports(tester: Tester) -> None:
    settings, node = tester.settings, tester.lower.node
    tester.planes = [PROTOCOLS.named(name) for name in settings.protocols]
    for plane in sorted(tester.planes, key=lambda plane: plane.port):
        for address in filter(None, (settings.local, settings.second_local, settings.local6)):
            tester.sockets.bind(address, plane.port, plane.name)
            if plane.is_user_plane:  # only there is a rule to charge them to
                tester.sockets.hear_wrong_checksums(address, plane.port)
    for port in PROCEDURES[settings.role].stray_ports() - {plane.port for plane in tester.planes}:
        with suppress(NodeError):  # a busy one must not stop the run
            tester.sockets.bind(settings.local, port)
    node.host = settings.host
    node.known |= {settings.host, settings.host6}
    for plane in tester.planes:  # signalling may place a user plane elsewhere
        if plane.is_user_plane and settings.user_host:
            node.place(plane, settings.user_host)
        elif not plane.is_user_plane or not settings.role_spec.has_signalling:
            node.place(plane, settings.host)
    tester.probes.local, tester.probes.echo_interval = settings.local, settings.echo_interval
    tester.lower.rate = settings.rate if "rate" in settings.given else 0
    tester.lower.keeps_to_well_known_ports = settings.role_spec.knows_peers_by_port
    if limit := settings.request_limit:
        tester.probes.most_requests, tester.probes.within_seconds = limit["requests"], limit["seconds"]
    tester.probes.spares_unknown_tunnels = settings.role_spec.spares_unknown_tunnels or settings.safe
    if guard := tester.lower.guard:
        guard.sessions.addresses = set(
            map(pack_address, filter(None, (settings.local, settings.second_local, settings.local6)))
        )


def reach(tester: Tester) -> None:
    """Raise NodeError, with the likely cause, unless the node answers."""
    settings, probes, owns_node = tester.settings, tester.probes, tester.adapter.owns_node
    tester.lower.begin("reaching the node").prompted = owns_node
    world = World(tester, Scope())  # it answers the node's own requests meanwhile, and has a tunnel to probe with
    seconds = settings.start_wait if owns_node else max(UNREACHABLE_AFTER, 2 * settings.reply_wait)
    dropped = checksums.dropped_by_the_kernel()
    try:
        is_found = probes.find(tester.planes, seconds)
        if tester.adapter.trouble() and tester.adapter.can_restart:
            # If a probe has done it, a scenario will do it again and be charged.
            tester.facts = replace(tester.facts, crashes_on_probes=True)
            tester.adapter.restart()
            is_found = probes.find(tester.planes, seconds)
        if is_found:
            return
    finally:
        world.procedures.clean_up()
    tester.facts = replace(tester.facts, crashes_on_probes=False)
    probe = probes.draft(tester.planes[0], tester.planes[0].probes[0])
    cause = tester.adapter.trouble() or probes.refusal or checksums.why_unheard(dropped)
    cause = cause or routes.why_silent(settings.local, (probe.remote, probe.plane.port), probe.build())
    if not cause.endswith((".", "?")):
        cause += "."
    hint = settings.hint_at_other_versions()
    if not settings.role_spec.has_signalling and not (settings.ping and (settings.tunnel or tester.adapter.networks)):
        hint = "If it answers no Echo, give it a tunnel and --ping to be probed with."
    raise NodeError(f"{settings.host} is unreachable: {cause} {hint}".rstrip())
