"""One version's way of managing tunnels: its planes, its names, and its valid messages. Roles ask it."""

from collections.abc import Hashable, Mapping
from typing import Protocol

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.addresses import pack_address
from gtpspec.core.identities import Identities
from gtpspec.core.message import IE, Message, in_order
from gtpspec.protocols.gtp import causes as cause_table
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import NO_TID, GtpMessage
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtp.template import Template
from gtpspec.protocols.shared.sessions import Context


class Causes(Protocol):
    """A version's module of cause values."""

    ACCEPTED: int
    BY_NAME: dict[str, int]
    PROTOCOL_ERRORS: frozenset[int]
    OUT_OF_RESOURCES: frozenset[int]
    UNKNOWN_CONTEXT: frozenset[int]

    def accepts(self, cause: int | None) -> bool: ...

    def describe(self, cause: int) -> str: ...


class GtpVersion:
    """The session procedures of one GTP version, on its control and user planes."""

    version: int
    control: GtpProtocol
    user: GtpProtocol
    template: type[Template] = Template
    causes: Causes = cause_table
    imsi_size = 8  # octets that an IMSI is filled to
    prefix = ""  # before the names of its plain procedures, as in @proves=v0-create
    creates: tuple[int, ...] = (types.CREATE,)
    deletes: tuple[int, ...] = (types.DELETE,)
    capabilities: tuple[str, ...] = ()  # those that are asked about in this version
    dispensable_ies: tuple[int, ...] = ()  # of a first Create: a node that refuses it is asked again without them

    @property
    def layout(self) -> type[GtpMessage]:
        return self.control.layout

    @property
    def name(self) -> str:
        return self.control.family

    @property
    def teid_bits(self) -> int:
        return self.layout.HEADER["TEID"].bits

    @property
    def message_types(self) -> Mapping[str, int]:
        return {kind.name: number for number, kind in self.layout.TYPES.items()}

    @property
    def ie_types(self) -> Mapping[str, int]:
        return {element.name: number for number, element in self.layout.ELEMENTS.items()}

    @property
    def triggered(self) -> Mapping[str, int]:
        """What each of an adapter's triggers makes the node send."""
        return {
            "echo": types.ECHO,
            "update": types.UPDATE,
            "delete": types.DELETE,
            "uplink": types.G_PDU,
            "notify": types.PDU_NOTIFICATION,
            "initiate": types.INITIATE,
        }

    def type_name(self, kind: int) -> str:
        return self.usual_plane(kind).layout.type_name(kind)

    def plane_named(self, name: str) -> GtpProtocol | None:
        return next((plane for plane in (self.control, self.user) if plane.name == name), None)

    def usual_plane(self, kind: int) -> GtpProtocol:
        return self.control if kind in self.control.types else self.user

    # How messages name a context.

    def tid(self, imsi: str, nsapi: int) -> bytes:
        return NO_TID

    def tid_of(self, context: Context) -> bytes:
        return self.tid(context.connection.imsi, context.nsapi)

    def key(self, context: Context) -> Hashable:
        """What the tester's requests name a context by."""
        raise NotImplementedError

    def names(self, request: GtpMessage, context: Context) -> bool:
        """Whether a request of the node's is about this context."""
        raise NotImplementedError

    def ends_connection(self, delete: GtpMessage) -> bool:
        raise NotImplementedError

    @property
    def create_replaces(self) -> bool:
        """Whether nothing can name an old context once a Create that names it is accepted."""
        return False

    # Valid messages.

    def tunnel_message(self, kind: int, context: Context, seq: int) -> GtpMessage:
        """A user packet with no payload yet, or another message about a tunnel."""
        raise NotImplementedError

    def number_packet(self, message: GtpMessage, context: Context) -> None:
        """Give a user packet its place in the tunnel's count, where the version has one."""

    def recovery(self, counter: int) -> IE:
        return self.layout.number_ie(elements.RECOVERY, counter)

    def charging_id(self, context: Context) -> bytes | None:
        return context.created.value(elements.CHARGING_ID) if context.created else None

    def why_unusable(self, context: Context) -> str:
        """What a newly accepted session has not been given; empty if nothing."""
        connection = context.connection
        has_address = connection.ipv4 or connection.ipv6 or connection.is_left_to_dhcp
        lacks = [] if has_address else ["the mobile"]
        if context.created and not self.names_tunnel_ends(context.created):
            lacks.append("its own tunnel ends")
        return f"the node accepts the session, but gives no address for {' or '.join(lacks)}" if lacks else ""

    def names_tunnel_ends(self, created: Message) -> bool:
        return all(any(created.value(elements.GSN_ADDRESS, copy) or b"") for copy in (0, 1))

    def name_address(self, message: Message, address: str, for_user_traffic: bool) -> None:
        """Put another address of the tester in a request."""
        if named := message.find(elements.GSN_ADDRESS, int(for_user_traffic)):
            named.value = pack_address(address)
        else:
            message.ies = in_order([*message.ies, address_ie(address)])

    def tunnel_ies(self, context: Context, template: Template, with_control: bool = True) -> list[IE]:
        """The tester's tunnel ends and QoS."""
        raise NotImplementedError

    def create_ies(
        self, kind: int, context: Context, subscriber: Subscriber, apn: str, pdp_type: int, template: Template
    ) -> list[IE]:
        """What a first Create holds besides the tunnel ends."""
        raise NotImplementedError

    def update_ies(self, context: Context, template: Template) -> list[IE]:
        """What an SGSN's Update holds besides the tunnel ends."""
        return []

    def delete_ies(self, kind: int, context: Context) -> list[IE]:
        raise NotImplementedError

    def context_request_ies(self, kind: int, context: Context, template: Template) -> list[IE] | None:
        """For any other request about a context; None where the version has no such request."""
        return None

    def mobile_request_ies(
        self, kind: int, imsi: str, own_address: str, apn: str, ids: Identities, attached: Mapping[str, str]
    ) -> list[IE] | None:
        """For a request that needs no tunnel, about an unknown mobile or an attached one."""
        return None


def primary_ies(subscriber: Subscriber, apn: str, pdp_type: int, template: Template) -> list[IE]:
    """What a first Create holds in both versions."""
    network = [IE(elements.SELECTION_MODE, b"\xfc"), IE(elements.APN, template.apn(apn, subscriber.imsi))]
    return network + template.subscriber_ies(subscriber, pdp_type)


def address_ie(address: str) -> IE:
    return IE(elements.GSN_ADDRESS, pack_address(address))
