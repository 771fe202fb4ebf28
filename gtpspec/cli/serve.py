"""gtpspec serve."""

import argparse
from contextlib import suppress
from pathlib import Path

from gtpspec import reference
from gtpspec.config import values
from gtpspec.config.flags import parse_flag, settings_from
from gtpspec.config.writing import write_whole
from gtpspec.core.addresses import Endpoint, pack_address, show_endpoint
from gtpspec.errors import UsageError
from gtpspec.reference import udp_echo
from gtpspec.reference.endpoint import Session, Tunnel, UserPlane
from gtpspec.reference.node import Node
from gtpspec.reference.server import Server


def serve(arguments: argparse.Namespace) -> int:
    settings = settings_from(vars(arguments)).with_versions_of_role()
    bind, next_hop, peer = (
        parse_flag(key, values.address, getattr(arguments, key.replace("-", "_")))
        for key in ("bind", "next-hop", "peer")
    )
    if settings.udp_echo:
        return _serve_echo((bind, settings.udp_echo))
    if settings.role == "relay" and not next_hop:
        raise UsageError("a relay needs --next-hop, the address of its GGSN")
    addresses = [bind, settings.host6] if settings.host6 else [bind]
    node = reference.build(
        settings.role, addresses, settings.gtp_versions, next_hop or "", settings.t3 or 3, settings.n3
    )
    node.user_address = settings.user_host
    if given := settings.tunnel:
        if not isinstance(node, UserPlane):
            raise UsageError("--tunnel goes with --role user-plane")
        session = Session(ipv4=pack_address(given["ue"]))
        node.configure(Tunnel(session, given["node-teid"], given["peer-teid"], peer or "", qfi=given.get("qfi")))
    try:
        server = Server(node)
    except OSError as error:
        raise UsageError(f"cannot listen on {bind}: {error.strerror}") from None
    if arguments.state:
        _count_restart(node, Path(arguments.state))
    with suppress(KeyboardInterrupt):
        print(f"Reference {settings.role} listening on {', '.join(map(show_endpoint, node.endpoints()))}", flush=True)
        server.serve()
    server.stop()
    return 0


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
