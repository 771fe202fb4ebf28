"""The tester's record of tunnels. Plain names are the tester's end, `node_` names the node's."""

from dataclasses import dataclass

from gtpspec.core.message import Message


@dataclass(eq=False)
class Connection:
    imsi: str
    teid: int
    node_teid: int
    address: str
    node_address: str
    ipv4: bytes = b""
    ipv6: bytes = b""
    prefix: bytes = b""  # from a Router Advertisement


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
    former_end: tuple[int, str] | None = None  # the tester's TEID and address before the last switch


@dataclass(frozen=True)
class Wish:
    """What a scenario asks of a new context."""

    pdp_type: str = "IPv4"
    teid: int | None = None  # the tester's data TEID
    qfi: int = 9
    apn: str = ""
    linked: Context | None = None  # for a secondary context
    tft: bytes | None = None
    same_subscriber: Context | None = None
    same_address: Context | None = None  # in another network
