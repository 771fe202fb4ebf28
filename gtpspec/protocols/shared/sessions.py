"""The tester's record of tunnels. Plain names are the tester's end, `node_` names the node's."""

from dataclasses import dataclass, field
from enum import Enum

from gtpspec.core.frame import Frame
from gtpspec.core.message import Message
from gtpspec.protocols.shared.tft import Filter

ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
SECONDARY = "secondary"
KINDS = ("IPv4", "IPv6", "IPv4v6", SECONDARY)
DELETION, ERROR_INDICATION = "deletion", "an Error Indication"  # the ways in which a walk ends a context


class Event(Enum):
    """What a context can go through and still work."""

    NEW_TEID = "a new TEID"
    NEW_USER_ADDRESS = "a new user address"
    NEW_PEER = "a new peer"
    NEW_QOS = "a new QoS"
    SIBLING_MADE = "a sibling made"
    SIBLING_DELETED = "a sibling deleted"
    NEIGHBOUR_MADE = "a neighbour made"
    NEIGHBOUR_DELETED = "a neighbour deleted"
    MADE_ANEW = "being made anew"


class Setup(Enum):
    """How an SMF's rules for a tunnel may differ from the tester's usual ones (TS 29.244)."""

    OVER_IPV6 = "a tunnel over IPv6"  # and so Outer Header Removal 1
    REMOVAL_OF_EITHER = "Outer Header Removal 6"
    CONTAINER_DELETED = "deletion of the PDU Session Container"
    NOTHING_DELETED = "deletion of no extension header"
    SMF_CHOOSES = "an F-TEID of the SMF's choice"
    EITHER_FAMILY = "an F-TEID of either family"
    TWO_FLOWS = "two QoS flows"  # under one CHOOSE ID, where the UPF chooses
    ANY_SOURCE = "no address in the uplink rule"
    SDF_FILTER = "an SDF filter for any packet"
    LATE_END = "the downlink end given later"


@dataclass(eq=False)
class Connection:
    """A PDN connection: the control tunnel and the mobile's addresses, which its contexts share."""

    imsi: str
    teid: int
    node_teid: int
    address: str
    node_address: str
    ipv4: bytes = b""
    ipv6: bytes = b""
    prefix: bytes = b""  # from a Router Advertisement
    default_bearer: int = 0  # its EBI, in version 2
    is_left_to_dhcp: bool = False  # the node has granted the address 0.0.0.0
    contexts_made: int = 0  # on it, or on the one that it is a copy of

    @property
    def may_be_shared(self) -> bool:
        return self.contexts_made > 1


@dataclass(eq=False)
class Context:
    """A PDP context or EPS bearer, with both ends of its user tunnel."""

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
    leads_to_mobile: bool = False  # the node is a base station, so what the tester sends is downlink
    former_end: tuple[int, str] | None = None  # the tester's TEID and address before the last change
    forwarding_end: tuple[int, str] | None = None  # the same as the target of a handover
    filters: list[Filter] = field(default_factory=list)
    qos: bytes = b""  # where it is not the usual one
    wish: "Wish | None" = None  # what a step has made it from
    is_ended: bool = False  # it should be gone, though no Delete has said so
    frames: tuple[Frame, ...] = ()  # of its creation, under load, where the log does not keep them

    def __post_init__(self) -> None:
        self.connection.contexts_made += 1

    @property
    def is_in_use(self) -> bool:
        return self.active and not self.is_ended


@dataclass(frozen=True)
class Wish:
    """What a scenario asks of a new context."""

    pdp_type: str = "IPv4"
    teid: int | None = None  # the tester's data TEID
    user_address: str = ""  # the tester's
    imsi: str = ""
    nsapi: int = 5
    qfi: int = 9
    apn: str = ""
    linked: Context | None = None  # for a secondary context
    tft: bytes | None = None
    same_subscriber: Context | None = None
    same_address: Context | None = None  # in another network
    setup: frozenset[Setup] = frozenset()
    dscp: int | None = None  # the Transport Level Marking


PLAIN = Wish()
