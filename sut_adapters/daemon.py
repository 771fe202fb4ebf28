"""A packaged node that runs, with the tester, in a namespace and a scratch folder of their own."""

import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from string import Template
from typing import Any, ClassVar

from gtpspec.adapter import Adapter, NodeFile
from gtpspec.errors import NodeError, UsageError
from gtpspec.sut_adapters import watchdog
from gtpspec.sut_adapters.namespace import Namespace
from gtpspec.sut_adapters.process import Process

CONFIGS = Path(__file__).with_name("configs")


class Daemon(Adapter):
    """The base of the adapters that run one installed program. A subclass names it and gives its profile."""

    owns_node = True
    can_restart = True
    program = ""
    package = ""
    version_flag = "--version"
    profile: ClassVar[dict[str, Any]] = {}
    variables: ClassVar[dict[str, str]] = {}  # added to its environment

    namespace: Namespace | None = None
    process: Process | None = None
    _logs: tuple[NodeFile, ...] = ()  # of its earlier processes

    def start(self) -> Mapping[str, Any]:
        path = shutil.which(self.program, path=f"{os.environ.get('PATH', '')}:/usr/sbin")
        if path is None:
            raise NodeError(
                f"{self.program} is not installed; on Debian: apt-get install {self.package or self.program}"
            )
        self.path = path
        self.settings = self.settings.with_defaults({"local": "127.0.0.1", "second-local": "127.0.0.3", **self.profile})
        if not all(address.startswith("127.") for address in (self.settings.host, self.settings.local)):
            raise UsageError(
                f"the adapter {self.program} runs the node on loopback; for a node elsewhere give --host alone"
            )
        watchdog.start()  # outside the namespace, which it would keep alive
        self.namespace = Namespace()
        self._watched = ExitStack()
        self.folder = Path(tempfile.mkdtemp(prefix="gtpspec-"))
        watchdog.entrust({"folder": str(self.folder)}, self._watched)
        self.launch()
        return self.settings.as_profile() | {"name": self._version()}

    def _version(self) -> str:
        asked = Process([self.path, self.version_flag], env=os.environ | self.variables)
        asked.wait(5)
        words = [word.removeprefix("v") or word for word in asked.output().split()]
        asked.stop()
        return " ".join([self.program, *[word for word in words if word[0].isdigit() and "." in word][:1]])

    def arguments(self) -> list[str]:
        template = Template((CONFIGS / f"{self.program}.cfg").read_text())
        (self.folder / "node.cfg").write_text(
            template.substitute(host=self.settings.host, local=self.settings.local, far_side=self.settings.second_local)
        )
        return ["-c", "node.cfg"]

    def launch(self, arguments: list[str] | None = None) -> None:
        self.halt()
        self.process = Process([self.path, *(arguments or self.arguments())], self.folder, os.environ | self.variables)

    def halt(self) -> None:
        if self.process:
            self._logs += (self.process.log(),)
            self.process.stop(grace=0)  # the Osmocom daemons linger for seconds after SIGTERM
            self.process = None

    def restart(self) -> None:
        self.launch()

    def trouble(self) -> str | None:
        return f"{self.program} {self.process.ending()}" if self.process and self.process.status is not None else None

    def node_files(self) -> Sequence[NodeFile]:
        paths = sorted(self.folder.iterdir()) if self.namespace else []
        configs = [NodeFile(path.name, path.read_text()) for path in paths if path.suffix in (".cfg", ".conf")]
        return [*configs, *self._logs, *([self.process.log()] if self.process else [])]

    def stop(self) -> None:
        self.halt()
        if self.namespace:
            shutil.rmtree(self.folder, ignore_errors=True)
            self._watched.close()
            self.namespace.close()
            self.namespace = None
