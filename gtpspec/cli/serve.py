"""gtpspec serve."""

import argparse
import sys
import time
from contextlib import suppress
from pathlib import Path

from gtpspec import reference
from gtpspec.config import values
from gtpspec.config.flags import destination, parse_flag, settings_from
from gtpspec.config.settings import DEFAULT_QFI, Settings
from gtpspec.config.writing import write_whole
from gtpspec.core.addresses import Endpoint, pack_address, show_endpoint
from gtpspec.errors import UsageError
from gtpspec.reference import udp_echo
from gtpspec.reference.endpoint import Session, Tunnel, UserPlane
from gtpspec.reference.ggsn import Ggsn
from gtpspec.reference.node import Node
from gtpspec.reference.server import Server
from gtpspec.reports import terminal
from gtpspec.runner import signals
from gtpspec.serve.access_points import access_points
from gtpspec.serve.log import Log
from gtpspec.serve.output import Output
from gtpspec.serve.tap import Tap
from gtpspec.serve.verdict import PeerVerdict


def serve(arguments: argparse.Namespace) -> int:
    settings = settings_from(vars(arguments)).with_versions_of_role()
    bind = parse_flag("bind", values.address, arguments.bind)
    is_judging = _has_flag(arguments, "out")  # a profile's `out` is for the results of runs
    if not is_judging and any(_has_flag(arguments, key) for key in ("baseline", "strict", "release")):
        raise UsageError("--baseline, --strict and --release go with --out, which judges the peer")
    if settings.udp_echo:
        if is_judging:
            raise UsageError("--out judges GTP, so it does not go with --udp-echo")
        return _serve_echo((bind, settings.udp_echo))
    node = _build_node(bind, settings, arguments)
    try:
        server = Server(node)
    except OSError as error:
        raise UsageError(f"cannot listen on {bind}: {error.strerror}") from None
    verdict = PeerVerdict(settings, node.endpoints()) if is_judging else None
    if arguments.state:
        _count_restart(node, Path(arguments.state))
    return _serve_until_signalled(server, settings.role, verdict)


def _has_flag(arguments: argparse.Namespace, key: str) -> bool:
    return getattr(arguments, destination(key)) is not None


def _build_node(bind: str, settings: Settings, arguments: argparse.Namespace) -> Node:
    next_hop = parse_flag("next-hop", values.address, arguments.next_hop)
    peer = parse_flag("peer", values.address, arguments.peer)
    if settings.role == "relay" and not next_hop:
        raise UsageError("a relay needs --next-hop, the address of its GGSN")
    addresses = [bind, settings.host6] if settings.host6 else [bind]
    node = reference.build(
        settings.role, addresses, settings.gtp_versions, next_hop or "", settings.t3 or 3, settings.n3
    )
    node.user_address = settings.user_host
    if given := settings.tunnel:
        if not isinstance(node, UserPlane):
            raise UsageError("--tunnel goes with --role user-plane, gnb or enb")
        qfi = given.get("qfi", DEFAULT_QFI if settings.role == "gnb" else None)
        session = Session(ipv4=pack_address(given["ue"]))
        node.configure(Tunnel(session, given["node-teid"], given["peer-teid"], peer or "", qfi=qfi))
    if isinstance(node, Ggsn):
        node.apns = access_points(arguments.apns, settings)
    elif arguments.apns or _has_flag(arguments, "ue-pool") or _has_flag(arguments, "ue-pool6"):
        raise UsageError("--apn, --ue-pool and --ue-pool6 go with --role ggsn or pgw, which hand out addresses")
    return node


def _serve_until_signalled(server: Server, role: str, verdict: PeerVerdict | None) -> int:
    # A second signal must not cost the report: `timeout`, for one, sends two.
    with signals.stopping_with(server.interrupt, may_abort=False):
        print(f"Reference {role} listening on {', '.join(map(show_endpoint, server.node.endpoints()))}", flush=True)
        output = Output(sys.stdout.fileno())
        log = Log(output.write, server.node.endpoints())
        server.observer = Tap(log, verdict)
        server.serve()
        server.stop()
        log.finish(time.time())
        if verdict is None:
            output.close([])
            return 0
        result, evidence = verdict.conclude()
        written_to = ""
        try:
            written_to = verdict.publish(result, evidence)
        finally:  # the verdicts are shown even if they cannot be stored
            output.close(terminal.lines(result, written_to))
        return result.exit_status


def _serve_echo(local: Endpoint) -> int:
    try:
        sock = udp_echo.bind(local)
    except OSError as error:
        raise UsageError(f"cannot listen on {show_endpoint(local)}: {error.strerror}") from None
    with sock, suppress(KeyboardInterrupt):
        print(f"UDP echo service listening on {show_endpoint(local)}", flush=True)
        udp_echo.serve(sock)
    return 0


def _count_restart(node: Node, state: Path) -> None:
    try:
        if state.exists():
            node.restart_counter = (int(state.read_text()) + 1) % 256
        write_whole(state, f"{node.restart_counter}\n".encode(), may_replace=True)
    except (OSError, ValueError) as error:
        raise UsageError(f"{state}: {getattr(error, 'strerror', 'holds no restart counter')}") from None
