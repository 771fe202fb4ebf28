"""pytest-xdist only starts the workers. Each makes the first attempts that it is given, and reports no test."""

import os
import queue
import signal
from contextlib import suppress
from typing import Any

import pytest
from xdist.workermanage import NodeManager, parse_tx_spec_config

from gtpspec.plugin.bdd import BddFrontend
from gtpspec.runner import workers
from gtpspec.runner.campaign import Campaign
from gtpspec.sut_adapters import watchdog
from gtpspec.text import warn


def workers_asked_for(config: pytest.Config) -> int:
    return len(parse_tx_spec_config(config)) if config.getoption("dist", "no") != "no" and config.option.tx else 0


class _Orders:
    def __init__(self, orders: list[str]) -> None:
        self.orders, self.pids = iter(orders), list[int]()

    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["gtpspec"] = next(self.orders)
        if node.gateway.spec.popen:  # on this machine
            self.pids.append(node.gateway.remote_exec("import os; channel.send(os.getpid())").receive())


def run(config: pytest.Config, orders: list[str], campaign: Campaign) -> list[str]:
    """What the workers return."""
    given, manager, events = _Orders(orders), NodeManager(config), queue.Queue[tuple[str, dict[str, Any]]]()
    config.pluginmanager.register(given)
    watchdog.watch_workers()  # for SIGKILL, which cannot be passed on
    try:
        nodes = manager.setup_nodes(events.put)
        busy, shares = set(nodes), {}
        while busy:
            while campaign.runner.stopped and given.pids:
                with suppress(ProcessLookupError):
                    os.kill(given.pids.pop(), signal.SIGTERM)
            with suppress(queue.Empty):
                event, about = events.get(timeout=0.1)
                if event in ("workerfinished", "errordown"):
                    busy.discard(about["node"])
                elif event == "logfinish":
                    shares[about["node"]] = about["location"][1]
                    campaign.frontend.show_progress(about["nodeid"], sum(shares.values()) / len(nodes))
    finally:
        manager.teardown_nodes()
        config.pluginmanager.unregister(given)
    outputs = [output for node in nodes if (output := getattr(node, "workeroutput", {}).get("gtpspec"))]
    if len(outputs) < len(nodes) and not campaign.runner.stopped:
        warn("a worker has broken off, so its scenarios run in the controlling process")
    return outputs


class Worker(BddFrontend):
    """The plugin in a worker's session."""

    def __init__(self, order: str) -> None:
        super().__init__(workers.settings_of(order))
        self.order = order

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection(self) -> bool:
        return True

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self) -> bool:
        self.config.workeroutput["gtpspec"] = workers.first_pass(self.order, self.catalogue, self)  # type: ignore[attr-defined]
        return True

    def show_progress(self, text: str, share: float) -> None:
        self.config.hook.pytest_runtest_logfinish(nodeid=text, location=("", share, ""))
