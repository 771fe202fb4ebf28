"""A node driven by the commands in a profile, so that one in a container or behind ssh needs no Python."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import asdict, replace
from typing import Any

from gtpspec.adapter import Adapter, NodeFile, Tunnel
from gtpspec.config import values as v
from gtpspec.config.settings import TRIGGERS, Settings
from gtpspec.errors import NodeError, UsageError
from gtpspec.sut_adapters import placeholders, watchdog
from gtpspec.sut_adapters.process import Process

_CHOICES = v.table({"node-teid": v.whole(0, 0xFFFFFFFF), "ue": v.ipv4, "qfi": v.whole(0, 63), "node": v.address})
_CHOICE_LINE = re.compile(r"^(?:node-teid|ue|qfi|node)=.*", re.MULTILINE)


class Command(Adapter):
    """`--sut command`: runs the profile's `[commands]`."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        commands = self.commands = settings.commands
        if ("setup" in commands) != ("teardown" in commands):
            raise UsageError("commands: setup and teardown go together")
        self.owns_node = "start" in commands
        self.can_restart = "restart" in commands or self.owns_node
        self.triggers = frozenset(TRIGGERS.keys() & commands.keys())
        mobile = (commands.get(name, "") for name in ("attach", "activate"))
        self.honoured_facts = frozenset(fact for command in mobile for fact in placeholders.named_in(command))
        self.networks = int("setup" in commands)
        self._node: list[tuple[str, Process]] = []  # start and restart may stay in the foreground, as the node
        self._replaced: list[Process] = []  # ended by a restart, though their children may live
        self._triggered: list[tuple[str, Process]] = []
        self._stop_is_due = ExitStack()
        self._logs: list[NodeFile] = []  # of the processes before a restart

    def _invocation(self, name: str, facts: Mapping[str, object] | None = None) -> tuple[list[str], dict[str, str]]:
        """Facts reach the command as {placeholders} and as GTPSPEC_ variables, and never as shell syntax."""
        values = {key: str(value) for key, value in {"host": self.settings.host, **(facts or {})}.items()}
        env = os.environ | {placeholders.variable(key): value for key, value in values.items()}
        command = self.commands[name]
        if isinstance(command, str):
            return ["sh", "-c", placeholders.fill_script(command, values)], env
        return [placeholders.fill_word(word, values) for word in command], env

    def launch(self, name: str, facts: Mapping[str, object] | None = None) -> Process:
        argv, env = self._invocation(name, facts)
        return Process(argv, env=env)

    def run(self, name: str, facts: Mapping[str, object] | None = None) -> bytes:
        """Returns what it has printed."""
        process = self.launch(name, facts)
        status = process.wait(self.settings.start_wait)
        if status == 0:
            printed = process.whole_output()
            if name == "restart" and self.owns_node:
                self._node.append((name, process))  # what it has left running is the node now
            else:
                process.forget()
            return printed
        problem = f"did not end within {self.settings.start_wait:g} s" if status is None else process.ending()
        process.stop()
        raise NodeError(f"the {name} command {problem}")

    def start(self) -> Mapping[str, Any]:
        if "stop" in self.commands:
            argv, env = self._invocation("stop")
            seconds = self.settings.start_wait
            watchdog.entrust({"argv": argv, "env": env, "cwd": os.getcwd(), "seconds": seconds}, self._stop_is_due)
        if self.owns_node:
            self._node.append(("start", self.launch("start")))
        return {}

    def node_files(self) -> Sequence[NodeFile]:
        return [*self._logs, *(process.log() for _, process in self._node[-1:])]

    def restart(self) -> None:
        self._logs = list(self.node_files())
        if "restart" in self.commands:
            self.run("restart")
            self._replaced += [process for _, process in self._node if process.status]
            self._node = [(name, process) for name, process in self._node if process not in self._replaced]
        else:
            self.stop()
            self.start()

    def stop(self) -> None:
        self.reset()
        try:
            if "stop" in self.commands:
                self.run("stop")
        finally:
            self._stop_is_due.close()
            while self._node:
                self._node.pop()[1].stop(daemons_too="stop" not in self.commands)
            while self._replaced:
                self._replaced.pop().forget()

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        self._triggered.append((name, self.launch(name, facts)))

    def stored_records(self) -> bytes:
        return self.run("records")

    def reset(self) -> bool:
        while self._triggered:
            process = self._triggered.pop()[1]
            process.forget() if process.wait(0.2) == 0 else process.stop()
        return False

    def trouble(self) -> str | None:
        failed = ((name, process) for name, process in self._node + self._triggered if process.status)
        return next((f"the {name} command {process.ending()}" for name, process in failed), None)

    def open_tunnel(self, tunnel: Tunnel) -> Tunnel:
        """A line such as `node-teid=7,ue=10.45.0.2` tells what the node has chosen itself."""
        lines = _CHOICE_LINE.findall(self.run("setup", _facts(tunnel)).decode(errors="replace").replace("\r", ""))
        try:
            chosen = _CHOICES(lines[-1]) if lines and "base-station" in self.settings.role_spec.tags else {}
        except ValueError as error:
            self.close_tunnel(tunnel)
            raise NodeError(f"the setup command printed a bad tunnel: {error}") from None
        return replace(tunnel, **{key.replace("-", "_"): value for key, value in chosen.items()})

    def close_tunnel(self, tunnel: Tunnel) -> None:
        self.run("teardown", _facts(tunnel))


def _facts(tunnel: Tunnel) -> dict[str, object]:
    facts = {key.replace("_", "-"): value for key, value in asdict(tunnel).items() if value is not None}
    return {key: value for key, value in facts.items() if key not in ("apn", "node")}
