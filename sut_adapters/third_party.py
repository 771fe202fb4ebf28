"""Puts the processes of a third party's adapter in the watchdog's care, however the adapter starts them."""

import os
from collections.abc import Callable
from contextlib import ExitStack, nullcontext
from functools import wraps
from typing import Any

from gtpspec.adapter import Adapter
from gtpspec.sut_adapters import leftovers, watchdog


def _children() -> set[tuple[int, int]]:
    return {(pid, info.born) for pid, info in leftovers.process_table().items() if info.parent == os.getpid()}


def watched(adapter: Adapter) -> Adapter:
    until_stop = ExitStack()
    running_hooks: list[str] = []

    def watch(name: str, hook: Callable[..., Any]) -> Callable[..., Any]:
        @wraps(hook)
        def call(*arguments: Any, **options: Any) -> Any:
            if running_hooks:
                return hook(*arguments, **options)
            if name == "start":
                watchdog.watch_new_processes(until_stop)
            # Such a node ran before we came, and is to run after we leave.
            is_left_running = name == "restart" and not adapter.owns_node
            before = _children()
            running_hooks.append(name)
            try:
                with watchdog.marking("") if is_left_running else nullcontext():
                    return hook(*arguments, **options)
            finally:
                running_hooks.pop()
                started = set() if is_left_running else _children() - before
                for pid, born in started:  # one with an environment of its own carries no mark
                    watchdog.entrust({"pid": pid, "born": born, "leads_session": True}, until_stop)

        return call

    stop = adapter.stop

    @wraps(stop)
    def stop_and_release() -> None:
        stop()
        if not running_hooks:  # the adapter's own call, as from restart(), is not the end
            until_stop.close()

    for name in ("start", "restart", "trigger", "reset", "open_tunnel"):
        setattr(adapter, name, watch(name, getattr(adapter, name)))
    setattr(adapter, "stop", stop_and_release)  # noqa: B010
    return adapter
