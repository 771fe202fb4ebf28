"""The reference SGW's records, and its user plane (TS 29.281 5.2.1, TS 23.007 21.7)."""

from collections import deque
from dataclasses import dataclass, field, replace

from gtpspec.core.addresses import unpack_address
from gtpspec.core.message import IE, Extension
from gtpspec.protocols.gtp import elements as user_elements
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.ports import USER
from gtpspec.reference.node import Received, unused_id
from gtpspec.reference.v2_node import V2Node

BUFFERED_PACKETS = 8


@dataclass(eq=False)
class Mobile:
    """A mobile, with its MME and its PDN connections."""

    imsi: str
    teid: int  # on S11
    mme: FTeid
    connections: list["Connection"] = field(default_factory=list)
    is_paged: bool = False

    @property
    def bearers(self) -> list["Bearer"]:
        return [bearer for connection in self.connections for bearer in connection.bearers]


@dataclass(eq=False)
class Connection:
    """A PDN connection, with its PGW."""

    mobile: Mobile
    teid: int  # on S5
    pgw: FTeid
    rat: bytes = b""  # as the PGW has last been told it, like the location
    location: bytes = b""
    is_suspended: bool = False
    bearers: list["Bearer"] = field(default_factory=list)  # the default one first


@dataclass(eq=False)
class Bearer:
    """An EPS bearer, with a tunnel on each side."""

    connection: Connection
    ebi: int
    arp: int
    access_teid: int = 0
    core_teid: int = 0
    enb: FTeid | None = None
    pgw: FTeid | None = None
    waiting: deque[GtpMessage] = field(default_factory=lambda: deque(maxlen=BUFFERED_PACKETS))


class SgwBearers(V2Node):
    """Forwards user packets between S1-U and S5."""

    def forget(self) -> None:
        super().forget()
        self.mobiles: dict[int, Mobile] = {}
        self.connections: dict[int, Connection] = {}
        self.bearers: dict[int, Bearer] = {}  # under both of its TEIDs

    def address_of(self, end: FTeid) -> str:
        return end.address_like(self.addresses[0])

    def new_control_teid(self) -> int:
        return unused_id(lambda teid: teid in self.mobiles or teid in self.connections)

    def new_teid(self) -> int:
        return unused_id(self.bearers.__contains__)

    def new_bearer(self, connection: Connection, asked: list[IE]) -> Bearer:
        arp = int.from_bytes(ie.value_in(asked, ie.BEARER_QOS)[:1]) & 0x7D
        bearer = Bearer(connection, ie.ebi_in(asked) or 0, arp, self.new_teid())
        self.bearers[bearer.access_teid] = bearer
        bearer.core_teid = self.new_teid()
        self.bearers[bearer.core_teid] = bearer
        connection.bearers.append(bearer)
        return bearer

    def remove_bearer(self, bearer: Bearer) -> None:
        """A connection goes with its default bearer."""
        connection = bearer.connection
        if connection.bearers[:1] == [bearer]:
            self.remove_connection(connection)
        elif bearer in connection.bearers:
            connection.bearers.remove(bearer)
            del self.bearers[bearer.access_teid], self.bearers[bearer.core_teid]

    def remove_bearers(self, bearers: list[Bearer]) -> None:
        for bearer in bearers:
            self.remove_bearer(bearer)

    def remove_connection(self, connection: Connection) -> None:
        if self.connections.pop(connection.teid, None) is None:
            return
        while connection.bearers:
            bearer = connection.bearers.pop()
            del self.bearers[bearer.access_teid], self.bearers[bearer.core_teid]
        connection.mobile.connections.remove(connection)
        if not connection.mobile.connections:
            del self.mobiles[connection.mobile.teid]

    def on_peer_restart(self, peer: str, spare: object) -> None:
        for connection in list(self.connections.values()):
            if peer in map(self.address_of, (connection.pgw, connection.mobile.mme)) and connection is not spare:
                self.remove_connection(connection)

    # User packets.

    def must_refuse(self, extension: int) -> bool:
        return extensions.binds_relay(extension) and extension not in self.known_extensions

    def passed_on(self, headers: list[Extension]) -> list[Extension]:
        return [header for header in headers if not extensions.ends_at_relay(header.type)]

    def on_user_packet(self, packet: Received) -> None:
        message = packet.message
        bearer = self.bearers.get(message.teid)
        if bearer is None:
            self.indicate_error(packet)
        elif end := bearer.pgw if message.teid == bearer.access_teid else bearer.enb:
            self.forward_packet(message, end)
        elif message.teid == bearer.core_teid:
            bearer.waiting.append(message)
            self.page(bearer)

    def forward_packet(self, message: GtpMessage, end: FTeid) -> None:
        onward = replace(message, teid=end.teid, extensions=self.passed_on(message.extensions), e=False, spare=0)
        onward.seq, onward.npdu, onward.next_type = onward.seq if onward.s else 0, onward.npdu if onward.pn else 0, 0
        self.send_to(onward, self.address_of(end), USER)

    def switch_path(self, bearer: Bearer, enb: FTeid) -> None:
        if bearer.enb and bearer.enb != enb:
            self.mark_end(bearer.enb.teid, self.address_of(bearer.enb))
        bearer.enb, bearer.connection.mobile.is_paged = enb, False
        while bearer.waiting:
            self.forward_packet(bearer.waiting.popleft(), enb)

    def release(self, mobile: Mobile) -> None:
        for bearer in mobile.bearers:
            bearer.enb = None

    def page(self, bearer: Bearer, *ies: IE) -> None:
        mobile = bearer.connection.mobile
        if not mobile.is_paged:
            mobile.is_paged, named = True, (ie.octet_ie(ie.EBI, bearer.ebi), ie.octet_ie(ie.ARP, bearer.arp))
            self.ask(new_message(types.DOWNLINK_DATA, mobile.mme.teid, ies=[*ies, *named]), self.address_of(mobile.mme))

    def on_error_indication(self, indication: Received) -> None:
        message = indication.message
        named = (message.number(user_elements.TEID_DATA), unpack_address(message.value(user_elements.GSN_ADDRESS)))
        for bearer in set(self.bearers.values()):
            if bearer.enb and (bearer.enb.teid, self.address_of(bearer.enb)) == named:
                self.on_lost_at_enb(bearer)
            elif bearer.pgw and (bearer.pgw.teid, self.address_of(bearer.pgw)) == named:
                self.remove_bearer(bearer)

    def on_lost_at_enb(self, bearer: Bearer) -> None:
        self.release(bearer.connection.mobile)
        self.page(bearer, ie.cause_ie(causes.ERROR_INDICATED))
