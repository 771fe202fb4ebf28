"""Why a frame that could hold GTP was not read. These are the keys of `unread` in result.json."""

DEPTH_LIMIT = 8  # tunnels around a datagram; VLAN tags and MPLS labels do not count

UNKNOWN_LINK = "unknown link type"
UNKNOWN = "unknown encapsulation"
ENCRYPTED = "encrypted"
TOO_DEEP = f"more than {DEPTH_LIMIT} tunnels deep"
FRAGMENT = "fragment of a datagram that never came whole"
CUT = "cut short before the UDP payload"
STREAM = "TCP with a gap, or with something other than GTP'"
MALFORMED = "malformed IP or UDP header"


class Unread(Exception):
    """Raised for a frame that cannot be unwrapped down to UDP."""

    def __init__(self, reason: str, what: str = "") -> None:
        super().__init__(reason, what)
        self.reason, self.what = reason, what
