"""A node driven by the commands in a profile, so that one in a container or behind ssh needs no Python."""

import os
import re
import shlex
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from gtpspec.adapter import Adapter, Tunnel
from gtpspec.config.settings import TRIGGERS, Settings
from gtpspec.errors import NodeError, UsageError
from gtpspec.sut_adapters.process import Process


class Command(Adapter):
    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        commands = self.commands = settings.commands
        if ("setup" in commands) != ("teardown" in commands):
            raise UsageError("commands: setup and teardown go together")
        self.owns_node = "start" in commands
        self.can_restart = "restart" in commands or self.owns_node
        self.triggers = frozenset(TRIGGERS.keys() & commands.keys())
        self.networks = int("setup" in commands)
        self._node: list[tuple[str, Process]] = []  # start and restart may stay in the foreground, as the node
        self._triggered: list[tuple[str, Process]] = []

    def launch(self, name: str, facts: Mapping[str, object] | None = None) -> Process:
        """Facts reach the command as {placeholders} and as GTPSPEC_ variables, and never as shell syntax."""
        values = {key: str(value) for key, value in {"host": self.settings.host, **(facts or {})}.items()}
        env = os.environ | {_variable(key): value for key, value in values.items()}
        command = self.commands[name]

        def filled(text: str, in_shell: bool) -> str:
            def fill(match: re.Match[str]) -> str:
                value = values.get(match[1], match[0])
                risky = in_shell and match[1] in values and shlex.quote(value) != value
                return f'"${_variable(match[1])}"' if risky else value

            return re.sub(r"(?<!\$)\{([a-z-]+)\}", fill, text)

        argv = (
            ["sh", "-c", filled(command, True)]
            if isinstance(command, str)
            else [filled(word, False) for word in command]
        )
        return Process(argv, env=env)

    def run(self, name: str, facts: Mapping[str, object] | None = None) -> None:
        process = self.launch(name, facts)
        status = process.wait(self.settings.start_wait)
        if status == 0:
            process.forget()
            return
        problem = f"did not end within {self.settings.start_wait:g} s" if status is None else process.ending()
        process.stop()
        raise NodeError(f"the {name} command {problem}")

    def start(self) -> Mapping[str, Any]:
        if self.owns_node:
            self._node.append(("start", self.launch("start")))
        return {}

    def restart(self) -> None:
        if "restart" in self.commands:
            self.run("restart")
            self._node = [(name, process) for name, process in self._node if process.status in (None, 0)]
        else:
            self.stop()
            self.start()

    def stop(self) -> None:
        self.reset()
        try:
            if "stop" in self.commands:
                self.run("stop")
        finally:
            while self._node:
                self._node.pop()[1].stop()

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        self._triggered.append((name, self.launch(name, facts)))

    def reset(self) -> bool:
        while self._triggered:
            process = self._triggered.pop()[1]
            process.forget() if process.wait(0.2) == 0 else process.stop()
        return False

    def trouble(self) -> str | None:
        failed = ((name, process) for name, process in self._node + self._triggered if process.status)
        return next((f"the {name} command {process.ending()}" for name, process in failed), None)

    def open_tunnel(self, tunnel: Tunnel) -> None:
        self.run("setup", _facts(tunnel))

    def close_tunnel(self, tunnel: Tunnel) -> None:
        self.run("teardown", _facts(tunnel))


def _variable(key: str) -> str:
    return "GTPSPEC_" + key.upper().replace("-", "_")


def _facts(tunnel: Tunnel) -> dict[str, object]:
    return {key.replace("_", "-"): value for key, value in asdict(tunnel).items() if key != "apn"}
