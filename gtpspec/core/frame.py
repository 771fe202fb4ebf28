import math
from dataclasses import dataclass

from gtpspec.core.addresses import Endpoint

# A packet on this pcapng interface was sent while the suite had told the node to act.
PROMPTED_INTERFACE = "gtpspec-prompted"
# A packet on this one came without a time, so its timestamp means nothing.
UNTIMED_INTERFACE = "gtpspec-untimed"
# Every comparison with it is false, so such a frame is within no window and is nobody's copy.
NO_TIME = math.nan
# Followed by the packet count, this section comment vouches that no packet of a run is missing.
COMPLETE_MARK = "gtpspec evidence, complete with packets: "


@dataclass(slots=True)
class Frame:
    """One UDP datagram of a run or a capture."""

    number: int  # from 1, as Wireshark counts
    time: float  # or NO_TIME
    source: Endpoint
    destination: Endpoint
    data: bytes
    size: int  # more than len(data) where a snap length cut it
    comment: str = ""
    prompted: bool = False
    outbound: bool = False  # sent by the tester
    wrong_checksum: int = 0  # the UDP checksum, where it is known to be wrong
    dscp: int = 0  # in its IP header

    @property
    def is_timed(self) -> bool:
        return not math.isnan(self.time)
