"""Network namespaces, so that a real node never meets this machine's network."""

import ctypes
import fcntl
import os
import socket
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gtpspec.errors import NodeError

_NEW_NET, _NEW_USER = 0x40000000, 0x10000000
_SET_FLAGS, _UP_AND_RUNNING = 0x8914, 0x41
_CURRENT = "/proc/thread-self/ns/net"


def _call(name: str, *arguments: int) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), name)(*arguments):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


def _unshare() -> None:
    try:
        _call("unshare", _NEW_NET)
    except PermissionError:
        user, group = os.getuid(), os.getgid()
        _call("unshare", _NEW_USER | _NEW_NET)
        for name, line in (("setgroups", "deny"), ("uid_map", f"0 {user} 1"), ("gid_map", f"0 {group} 1")):
            Path("/proc/self", name).write_text(line)


class Namespace:
    """A new namespace with loopback up. Making it moves this thread in, with all that it starts from then on."""

    def __init__(self) -> None:
        if sys.platform != "linux":
            raise NodeError("this adapter needs Linux network namespaces")
        self._outer = os.open(_CURRENT, os.O_RDONLY)
        try:
            _unshare()
        except OSError as error:
            os.close(self._outer)
            raise NodeError(
                f"cannot make a network namespace ({error.strerror}): run as root, or allow user namespaces"
            ) from None
        self.fd = os.open(_CURRENT, os.O_RDONLY)
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
            fcntl.ioctl(sock, _SET_FLAGS, struct.pack("16sH22x", b"lo", _UP_AND_RUNNING))
        with suppress(OSError):  # nobody else is here, so an IPv6 address need not wait to be used
            for devices in ("all", "default"):
                Path(f"/proc/sys/net/ipv6/conf/{devices}/accept_dad").write_text("0")

    def step_out(self) -> None:
        with suppress(PermissionError):  # there is no way back out of a user namespace
            _call("setns", self._outer, _NEW_NET)

    @contextmanager
    def entered(self) -> Iterator[None]:
        _call("setns", self.fd, _NEW_NET)
        try:
            yield
        finally:
            self.step_out()

    def close(self) -> None:
        self.step_out()
        os.close(self.fd)
        os.close(self._outer)
