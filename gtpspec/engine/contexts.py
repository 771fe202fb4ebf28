"""The tester's record of tunnels. Plain names are the tester's end, `node_` names the node's."""

from dataclasses import dataclass

from gtpspec.codec import values
from gtpspec.codec.message import NO_TID, Message
from gtpspec.codec.transport import CONTROL, USER, V0


@dataclass(eq=False)
class Connection:
    imsi: str
    version: int
    teid: int
    node_teid: int
    address: str
    node_address: str
    ipv4: bytes = b""
    ipv6: bytes = b""
    prefix: bytes = b""  # from a Router Advertisement

    @property
    def plane(self) -> int:
        return CONTROL if self.version else V0


@dataclass(eq=False)
class Context:
    connection: Connection
    nsapi: int
    teid: int
    node_teid: int
    address: str
    node_address: str
    active: bool = False  # as far as the tester knows, so it has to be deleted
    created: Message | None = None  # the node's part in creating it
    packets_sent: int = 0
    network: int = 0
    qfi: int | None = None

    @property
    def version(self) -> int:
        return self.connection.version

    @property
    def plane(self) -> int:
        return USER if self.version else V0

    @property
    def tid(self) -> bytes:
        return NO_TID if self.version else values.tid(self.connection.imsi, self.nsapi)


@dataclass(frozen=True)
class Wish:
    """What a scenario asks of a new context."""

    pdp_type: int = values.IPV4
    teid: int | None = None  # the tester's data TEID
    qfi: int = 9
    same_subscriber: Context | None = None
    same_address: Context | None = None  # in another network
