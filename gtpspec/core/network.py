"""What the tester needs of the outside world. Sockets provide it in a run, and a simulation in tests."""

from collections.abc import Iterable
from typing import Protocol

from gtpspec.core.addresses import Datagram, Endpoint


class Network(Protocol):
    """A clock and UDP ports."""

    def now(self) -> float:
        """Seconds since the epoch, from a clock that never jumps."""

    def bind(self, address: str, port: int = 0) -> Endpoint: ...

    def one_off(self, address: str) -> Endpoint:
        """A port that nothing has been sent from."""

    def send(self, datagram: Datagram) -> None:
        """Raises NotSent where the datagram does not leave this machine."""

    def receive(self, seconds: float) -> Iterable[Datagram]:
        """What has come, or comes first within this time."""
