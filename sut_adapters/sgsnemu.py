"""sgsnemu, an SGSN that lives for one context: it creates it at start, pings through it, and deletes it on SIGTERM."""

import signal
import threading
from collections.abc import Mapping
from typing import Any, ClassVar

from gtpspec.config.settings import Settings
from gtpspec.sut_adapters.daemon import Daemon
from gtpspec.sut_adapters.process import Process

NOBODY = "127.0.0.9"
# By version. It sends these IEs only when it is given their options.
WHEREABOUTS = {"1": {"rai": "001.01.65534.255", "rattype": "1", "userloc": "1.001.01.6699.15437", "mstz": "0.4.0"}}


class Sgsnemu(Daemon):
    """`--sut sgsnemu`: started anew each time that a context is to be activated."""

    roles = ("sgsn",)
    program = "sgsnemu"
    package = "osmo-ggsn"
    is_transient = True
    triggers = frozenset({"activate", "delete", "uplink"})
    profile: ClassVar[dict[str, Any]] = {"host": "127.0.0.2", "ping": "198.51.100.1", "t3": 3, "n3": 5}

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self._lock = threading.RLock()
        self._has_context = False

    def arguments(self) -> list[str]:
        """Between contexts it waits for a GGSN that is not there, and answers the tester meanwhile."""
        return ["--listen", self.settings.host, "--remote", NOBODY]

    def launch(self, arguments: list[str] | None = None) -> None:
        with self._lock:
            super().launch(arguments)
            self._has_context = arguments is not None
            if self._has_context:
                threading.Thread(target=self._stand_by_after, args=[self.process], daemon=True).start()

    def _stand_by_after(self, process: Process) -> None:
        """It exits when its context ends or is refused. Only a signal is a crash."""
        if (process.wait(None) or 0) >= 0:
            with self._lock:
                if self.process is process:
                    self.launch()

    def halt(self) -> None:
        with self._lock:
            was_running = self.process is not None
            super().halt()
            # Ended while it rewrites its restart counter, it leaves an empty file, and would count 0 from then on.
            if was_running and (counter := self.folder / "gsn_restart").exists() and not counter.stat().st_size:
                counter.unlink()

    def trouble(self) -> str | None:
        with self._lock:
            ended_as_usual = self._has_context and self.process and (self.process.status or 0) >= 0
            return None if ended_as_usual else super().trouble()

    def trigger(self, name: str, facts: Mapping[str, str]) -> None:
        if name == "activate":
            options = {"listen": self.settings.host, "remote": facts["peer"], "gtpversion": facts["version"]}
            options |= {key: facts[key] for key in ("imsi", "nsapi", "apn")}
            options |= {"pinghost": facts["ping"], "pingrate": "50"}  # so there is always uplink data
            options |= WHEREABOUTS.get(facts["version"], {})
            self.launch([f"--{option}={value}" for option, value in options.items()])
        elif name == "delete" and self.process:
            self.process.signal(signal.SIGTERM)

    def reset(self) -> bool:
        self.launch()
        return True
