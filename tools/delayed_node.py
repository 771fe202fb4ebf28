"""A reference node behind a delay line, for kernels without netem: python -m tools.delayed_node ROLE ADDR SECONDS."""

import queue
import sys
import threading
import time
from collections.abc import Callable

from gtpspec import reference
from gtpspec.config.settings import Settings
from gtpspec.core.addresses import Datagram
from gtpspec.reference.server import Server

Deliver = Callable[[Datagram], None]


def delayed(deliver: Deliver, seconds: float, server: Server) -> Deliver:
    line: queue.SimpleQueue[tuple[float, Datagram]] = queue.SimpleQueue()

    def carry() -> None:
        while True:
            due, datagram = line.get()
            time.sleep(max(due - time.monotonic(), 0))
            with server.lock:
                deliver(datagram)

    threading.Thread(target=carry, daemon=True).start()
    return lambda datagram: line.put((time.monotonic() + seconds, datagram))


def main(role: str, address: str, one_way: float) -> None:
    """Serves until its standard input closes, so that it cannot outlive the benchmark."""
    node = reference.build(role, [address], Settings(role=role).with_versions_of_role().gtp_versions)
    server = Server(node)
    node.receive = delayed(node.receive, one_way, server)  # type: ignore[method-assign,assignment]
    node.transmit = delayed(node.transmit, one_way, server)
    server.start()
    print("listening", flush=True)
    sys.stdin.read()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
