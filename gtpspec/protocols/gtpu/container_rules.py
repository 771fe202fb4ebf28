"""Rules on uplink frames, and on the PDU Session Container where the packets of the other direction call for one."""

from gtpspec.core.message import Extension
from gtpspec.core.rules import Breach, Check, Reads, Rules
from gtpspec.core.table import Table
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtp.message import FLAGS
from gtpspec.protocols.gtp.rules.history import TUNNEL_LIMIT, Seen
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.extensions import DOWNLINK, UPLINK

RULES = Rules()
Flow = tuple[str, str, bytes, bytes]  # the G-PDU's sender and receiver, and the source and destination inside


class Containers:
    """What the G-PDUs with a container have shown."""

    def __init__(self) -> None:
        self.directions: Table[Flow, int] = Table(TUNNEL_LIMIT)  # the type of the last frame
        self._lacking: Table[Flow, int] = Table(TUNNEL_LIMIT)  # the TEID of the opposite tunnel, if it had no container
        self.time_stamps: Table[bytes, bool] = Table(TUNNEL_LIMIT)
        self.monitored: Table[str, bool] = Table(TUNNEL_LIMIT)  # the addresses that have been sent one

    def note(self, seen: Seen) -> None:
        if not (container := _container(seen)):
            return
        sender, receiver = seen.frame.source[0], seen.frame.destination[0]
        direction = extensions.container_direction(container.content)
        if inner := _inner_addresses(seen):
            self.directions.put((sender, receiver, *inner), direction)
        if direction == DOWNLINK and (stamp := extensions.downlink_time_stamp(container.content)):
            self.time_stamps.put(stamp, True)
            self.monitored.put(receiver, True)

    def is_missed(self, seen: Seen, opposite: int) -> bool | None:
        """None unless the same two hosts' packets go the other way, between the same nodes, with such frames.

        A mobile may move to EPS between nodes that serve both systems at one address. So a tunnel has to lack the
        container both before and after the other direction has had one.
        """
        inner = _inner_addresses(seen) if self.directions else None
        back = inner and (seen.frame.destination[0], seen.frame.source[0], inner[1], inner[0])
        if not back or self.directions.get(back) != opposite:
            return None
        if _container(seen):
            return False
        del self.directions[back]
        has_lacked_it = self._lacking.get(back) == seen.message.teid
        self._lacking.put(back, seen.message.teid)
        return has_lacked_it or None


def _container(seen: Seen) -> Extension | None:
    container = seen.message.extension(extensions.PDU_SESSION_CONTAINER) if seen.message.extensions else None
    return container if container and len(container.content) >= 2 else None


def _uplink_container(seen: Seen) -> Extension | None:
    container = _container(seen)
    return container if container and extensions.container_direction(container.content) == UPLINK else None


def _inner_addresses(seen: Seen) -> tuple[bytes, bytes] | None:
    payload = seen.message.payload
    if len(payload) >= 20 and payload[0] >> 4 == 4:
        return payload[12:16], payload[16:20]
    return (payload[8:24], payload[24:40]) if len(payload) >= 40 and payload[0] >> 4 == 6 else None


def _has_container_against(opposite: int) -> Check:
    def check(seen: Seen) -> Breach | bool:
        is_missed = seen.memory.of(Containers).is_missed(seen, opposite)
        return Breach("a PDU Session Container", "none", FLAGS, presumed=True) if is_missed else is_missed is not None

    return check


RULES.add("29.281/5.2.2.7-1", _has_container_against(UPLINK), (types.G_PDU,), audit_only=True)
RULES.add("29.281/5.2.2.7-3", _has_container_against(DOWNLINK), (types.G_PDU,), audit_only=True)


@RULES.serves("38.415/5.5.2-7", (types.G_PDU,), Reads.HEADER)
def uplink_frame(seen: Seen) -> Breach | bool:
    if not (container := _uplink_container(seen)):
        return False
    is_whole = len(container.content) >= extensions.uplink_frame_size(container.content)
    return is_whole or Breach("the fields that the flags announce", "a shorter frame", container.span)


@RULES.serves("38.415/5.5.3.10-1", (types.G_PDU,), Reads.HEADER)
def repeated_time_stamp(seen: Seen) -> Breach | bool:
    container = _uplink_container(seen)
    stamp = extensions.downlink_time_stamp(container.content) if container else b""
    if container is None or len(stamp) < 8:
        return False
    known = seen.memory.of(Containers)
    if stamp in known.time_stamps:
        return True
    if seen.memory.is_summed_up and seen.frame.source[0] not in known.monitored:  # the capture may lack the downlink
        return False
    return Breach("the time stamp of a downlink frame", "another one", container.span, stamp.hex(), presumed=True)
