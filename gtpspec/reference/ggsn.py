"""The reference GGSN: tunnel management of TS 29.060 7.3 and GSM 09.60 7.5."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from gtpspec.core.addresses import pack_address, unpack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.values import EndUserAddress
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv1c.types import PRIMARY_CREATE, UPDATE_FROM_SGSN
from gtpspec.protocols.ports import CONTROL, V0
from gtpspec.protocols.shared import identifiers, tft
from gtpspec.protocols.wire import number_ie
from gtpspec.reference import apns
from gtpspec.reference.endpoint import Session, Tunnel, TunnelEndpoint
from gtpspec.reference.node import Procedure, Received, Refusal, accepted, unused_id

ECHO_SECONDS = 61.0
LONGEST_QOS = 21  # octets that this node understands; 11.1.6 has the rest cut off


@dataclass(eq=False)
class Connection(Session):
    """A PDN connection: the contexts that share addresses and one pair of control TEIDs."""

    imsi: bytes = b""
    teid: int = 0
    peer_teid: int = 0
    peer: str = ""
    msisdn: bytes = b""  # these two are kept on S5 alone
    ambr: bytes = b""


@dataclass(eq=False)
class Context(Tunnel):
    """A primary or secondary PDP context."""

    session: Connection
    nsapi: int = 0
    charging_id: int = 0
    qos: bytes = b""
    is_direct: bool = False  # its user plane ends at an RNC

    @property
    def plane(self) -> int:
        return CONTROL if self.version else V0


class Ggsn(TunnelEndpoint):
    """A GGSN for GTPv0 and GTPv1."""

    address_rest = 0.0  # seconds before a freed address is handed out again

    def forget(self) -> None:
        super().forget()
        self.apns = apns.default_apns()
        self.connections: dict[int, Connection] = {}
        self.contexts: dict[tuple[bytes, int], Context] = {}  # by IMSI and NSAPI
        self.last_charging_id = unused_id(lambda _: False, 31)
        self.next_echo = self.clock() + ECHO_SECONDS

    def procedures(self, version: int) -> dict[int, Procedure]:
        common: dict[int, Procedure] = {types.CREATE: self.create, types.UPDATE: self.update, types.DELETE: self.delete}
        if version == 0:
            return common | {types.CREATE_ANONYMOUS: self.create, types.DELETE_ANONYMOUS: self.delete}
        notes = dict.fromkeys((types.PDU_NOTIFICATION_REJECT, types.NOTE_MS_PRESENT), self.take_note)
        return common | notes | {types.MS_INFO_CHANGE: self.note_change}

    def needed_ies(self, request: GtpMessage) -> tuple[int, ...]:
        needed = super().needed_ies(request)
        if request.version == 1 and request.type == types.UPDATE:
            return UPDATE_FROM_SGSN
        if request.version == 1 and request.type == types.CREATE and not request.is_secondary:
            identity = (
                elements.IMEI if request.find(elements.IMEI) and not request.find(elements.IMSI) else elements.IMSI
            )
            return (*needed, *PRIMARY_CREATE, identity, elements.SELECTION_MODE, elements.MSISDN)
        return needed

    def peer_teid(self, request: Received) -> int:
        connection = self.find_connection(request.message)
        return connection.peer_teid if connection else 0

    def find_connection(self, request: GtpMessage) -> Connection | None:
        """An older SGSN sends its MS Info Change Notification on TEID 0 (7.5B.1.1)."""
        if request.teid or request.type != types.MS_INFO_CHANGE:
            return self.connections.get(request.teid)
        nsapis = range(16) if request.nsapi() is None else [request.nsapi() or 0]
        named = (self.contexts.get((_identity(request), nsapi)) for nsapi in nsapis)
        return next((context.session for context in named if context), None)

    def find_context(self, request: GtpMessage, nsapi: int | None) -> Context | None:
        if request.version == 0:
            return self.contexts.get((_identity(request), nsapi or 0))
        connection = self.connections.get(request.teid)
        context = self.contexts.get((connection.imsi, nsapi or 0)) if connection else None
        return context if context and context.session is connection else None

    def existing_context(self, request: GtpMessage) -> Context:
        context = self.find_context(request, request.nsapi())
        if context is None:
            raise Refusal(causes.NON_EXISTENT)
        return context

    # 7.3.1, 7.3.2

    def create(self, got: Received) -> list[IE]:
        request = got.message
        if request.version == 1 and self.find_context(request, request.nsapi()):
            raise Refusal(causes.MANDATORY_INCORRECT)  # the NSAPI is in use behind this TEID
        return self.create_secondary(request) if request.is_secondary else self.create_primary(request)

    def create_primary(self, request: GtpMessage) -> list[IE]:
        self.check_peer_addresses(request)
        apn = self.find_apn(request)
        asked = EndUserAddress.parse(request.value(elements.END_USER_ADDRESS)) or EndUserAddress(0, 0)
        cause, pdp_type = self.grant_type(request, asked, apn)
        filters = self.changed_filters([], request, may_alter=False)
        self.end_old_session(request)
        connection = Connection(apn.name, imsi=_identity(request), is_isolated=apn.is_isolated)
        connection.is_blocked = request.imsi == apns.BLOCKED_IMSI
        self.assign_addresses(connection, apn, asked, pdp_type)
        connection.teid = self.new_control_teid(request.version)
        self.connections[connection.teid] = connection
        context = self.open_context(connection, request, filters)
        if connection.ipv6:  # TS 29.061 11.2.1.3.2
            self.after_response.append(lambda: self.send_downlink(connection, self.advertisement(connection)))
        # Only addresses that the GGSN chose are returned.
        granted = EndUserAddress(values.IETF, pdp_type, b"" if asked.ipv4 else connection.ipv4, connection.ipv6)
        ies = [
            number_ie(elements.REORDERING, 0xFE),
            IE(elements.END_USER_ADDRESS, granted.encode()),
            *self.describe(context, request),
        ]
        if request.version == 1:
            ies.append(number_ie(elements.TEID_CONTROL, connection.teid))
        if options := apns.answer_options(request.value(elements.PCO)):
            ies.append(IE(elements.PCO, options))
        return accepted(*ies, cause=cause)

    def create_secondary(self, request: GtpMessage) -> list[IE]:
        linked = self.find_context(request, request.nsapi(1))
        if linked is None:
            raise Refusal(causes.CONTEXT_NOT_FOUND)
        self.check_peer_addresses(request)
        filters = self.changed_filters([], request, may_alter=False)
        if filters and all(f.direction == tft.DOWNLINK_ONLY for f in filters):
            raise Refusal(causes.FOR_TFT_PROBLEM[tft.Problem.FILTER_SEMANTIC])
        if not filters and any(not tunnel.filters for tunnel in linked.session.tunnels):
            raise Refusal(causes.TFT_LESS_CONTEXT_EXISTS)
        if (linked.session.imsi, request.nsapi() or 0) in self.contexts:
            raise Refusal(causes.MANDATORY_INCORRECT)  # the NSAPI belongs to another connection of this mobile
        context = self.open_context(linked.session, request, filters)
        self.settle_precedence(context)
        return accepted(number_ie(elements.REORDERING, 0xFE), *self.describe(context, request))

    def check_peer_addresses(self, request: GtpMessage) -> None:
        families = {len(pack_address(own)) for own in self.addresses}
        if any(len(request.value(elements.GSN_ADDRESS, copy) or b"") not in families for copy in (0, 1)):
            raise Refusal(causes.NOT_SUPPORTED)

    def find_apn(self, request: GtpMessage) -> apns.Apn:
        name = apns.network_identifier(request.value(elements.APN) or b"")
        if name not in self.apns:
            raise Refusal(causes.UNKNOWN_APN if request.version else causes.NOT_SUPPORTED)
        return self.apns[name]

    def grant_type(self, request: GtpMessage, asked: EndUserAddress, apn: apns.Apn) -> tuple[int, int]:
        """The cause and PDP type of the answer."""
        offered = (values.IPV4, values.IPV4V6, values.IPV6) if apn.prefixes else (values.IPV4, values.IPV4V6)
        unknown_address = asked.ipv6 or (asked.ipv4 and not apns.is_static(asked.ipv4))
        if asked.organisation != values.IETF or asked.pdp_type not in offered or unknown_address:
            raise Refusal(causes.UNKNOWN_PDP_TYPE if request.version else causes.NOT_SUPPORTED)
        if asked.pdp_type == values.IPV4V6 and not apn.prefixes:
            return causes.NETWORK_PREFERENCE, values.IPV4
        if asked.pdp_type == values.IPV4V6 and not request.flag(elements.COMMON_FLAGS, elements.DUAL_ADDRESS_BEARER):
            return causes.SINGLE_ADDRESS_BEARER, values.IPV4
        return causes.ACCEPTED, asked.pdp_type

    def end_old_session(self, request: GtpMessage) -> None:
        """The same IMSI and NSAPI on TEID 0 start a new session; the old one goes without a word."""
        if old := self.contexts.get((_identity(request), request.nsapi() or 0)):
            self.remove_connection(old.session)

    def assign_addresses(self, connection: Connection, apn: apns.Apn, asked: EndUserAddress, pdp_type: int) -> None:
        def taken(address: bytes) -> bool:
            return (apn.name, address) in self.by_address

        if asked.ipv4 and taken(asked.ipv4):
            raise Refusal(causes.UNKNOWN_PDP_TYPE)
        if pdp_type != values.IPV6:
            connection.ipv4 = asked.ipv4 or apn.allocate(False, taken, self.clock())
        if pdp_type != values.IPV4:
            connection.ipv6 = apn.allocate(True, taken, self.clock())

    def new_control_teid(self, version: int) -> int:
        return unused_id(self.connections.__contains__, 32 if version else 16)

    def new_charging_id(self) -> int:
        self.last_charging_id += 1
        return self.last_charging_id

    def open_context(self, connection: Connection, request: GtpMessage, filters: list[tft.Filter]) -> Context:
        context = Context(connection, self.new_teid(request.version), 0, "", request.version, request.tid, filters)
        context.nsapi, context.charging_id = request.nsapi() or 0, self.new_charging_id()
        self.contexts[connection.imsi, context.nsapi] = context
        self.add_tunnel(context)
        self.follow_sgsn(context, request)
        return context

    def follow_sgsn(self, context: Context, request: GtpMessage) -> None:
        """Take over the TEIDs, addresses and QoS of a Create or Update."""
        connection = context.session
        alternative = request.type == types.UPDATE and len(self.addresses) > 1
        first = (
            2 if alternative and all(len(request.value(elements.GSN_ADDRESS, n) or b"") == 16 for n in (2, 3)) else 0
        )
        connection.peer = unpack_address(request.value(elements.GSN_ADDRESS, first)) or ""
        connection.peer_teid = request.number(elements.TEID_CONTROL) or connection.peer_teid
        context.peer = unpack_address(request.value(elements.GSN_ADDRESS, first + 1)) or ""
        context.peer_teid = request.number(elements.TEID_DATA) or 0
        context.qos = self.negotiate_qos(request)
        context.is_direct = request.flag(elements.DIRECT_TUNNEL, elements.DIRECT)
        self.note_recovery(connection.peer, request, spare=connection)

    def negotiate_qos(self, request: GtpMessage) -> bytes:
        return (request.value(elements.QOS if request.version else elements.QOS_V0) or b"")[:LONGEST_QOS]

    def describe(self, context: Context, request: GtpMessage) -> list[IE]:
        """The IEs that every acceptance of a Create or Update has."""
        main = self.own_address(unpack_address(request.value(elements.GSN_ADDRESS)) or "")
        ordered = [main, *(own for own in self.addresses if own != main and context.version)]
        ies = [
            number_ie(elements.RECOVERY, self.restart_counter),
            number_ie(elements.TEID_DATA, context.teid, context.version),
            number_ie(elements.CHARGING_ID, context.charging_id),
            *(element for own in ordered for element in self.address_ies(own, context.version)),
        ]
        if context.version == 0:
            return [*ies, IE(elements.QOS_V0, context.qos), number_ie(elements.TEID_CONTROL, context.session.teid, 0)]
        authorised = (request.find(kind) for kind in (elements.EVOLVED_ARP, elements.AMBR))
        return [*ies, IE(elements.QOS, context.qos), *(ie for ie in authorised if ie and not V1Message.problem(ie))]

    def changed_filters(self, old: list[tft.Filter], request: GtpMessage, may_alter: bool) -> list[tft.Filter]:
        """A context's filters after the request's TFT (TS 24.008 6.1.3.2.3, 6.1.3.3.3)."""
        value = request.value(elements.TFT) if request.version else None
        if value is None:
            return old
        try:
            template = tft.parse(value)
        except tft.TftError as error:
            raise Refusal(causes.FOR_TFT_PROBLEM[error.problem]) from None
        if template.operation != tft.CREATE and not may_alter:
            raise Refusal(causes.TFT_SEMANTIC)
        return template.applied_to(old)

    def settle_precedence(self, newer: Context) -> None:
        """An older filter of the same precedence goes, and its context with it (TS 24.008 6.1.3.2.3)."""
        taken = {f.precedence for f in newer.filters}
        for older in newer.session.tunnels:
            if older is not newer and isinstance(older, Context) and taken & {f.precedence for f in older.filters}:
                older.filters = [f._replace(direction=tft.UPLINK_ONLY) for f in older.filters]
                self.after_response.append(partial(self.start_delete, older))

    # 7.3.3 to 7.3.6

    def update(self, got: Received) -> list[IE]:
        request = got.message
        context = self.existing_context(request)
        self.verify_imsi(context, request)
        self.check_peer_addresses(request)
        context.filters = self.changed_filters(context.filters, request, may_alter=True)
        self.follow_sgsn(context, request)
        self.settle_precedence(context)
        return accepted(*self.describe(context, request))

    def verify_imsi(self, context: Context, request: GtpMessage) -> None:
        imsi = request.find(elements.IMSI)
        if imsi and not V1Message.problem(imsi) and imsi.value != context.session.imsi:
            raise Refusal(causes.NON_EXISTENT)

    def delete(self, got: Received) -> list[IE] | None:
        request = got.message
        context = self.existing_context(request)
        if request.version == 0 or request.flag(elements.TEARDOWN, 1):
            self.remove_connection(context.session)
        elif len(context.session.tunnels) > 1:
            self.remove_context(context)
        else:
            return None  # the last context goes only with Teardown Ind
        return accepted()

    def take_note(self, got: Received) -> list[IE]:
        """Nothing is queued for absent mobiles here, so there is nothing to undo."""
        return accepted()

    def note_change(self, got: Received) -> list[IE]:
        """7.5B.1.2. No charging here goes by the mobile's location."""
        request = got.message
        if self.find_connection(request) is None:
            raise Refusal(causes.NON_EXISTENT if request.teid else causes.IMSI_NOT_KNOWN)
        return accepted()

    def respond(self, got: Received, teid: int, ies: Iterable[IE]) -> None:
        if got.message.type == types.MS_INFO_CHANGE:  # each response says which mobile it is about
            named = (got.message.find(kind) for kind in (elements.IMSI, elements.NSAPI, elements.IMEI))
            ies = [*ies, *(element for element in named if element and not V1Message.problem(element))]
        super().respond(got, teid, ies)

    def remove_context(self, context: Context) -> None:
        if self.contexts.get((context.session.imsi, context.nsapi)) is context:
            del self.contexts[context.session.imsi, context.nsapi]
        if context in context.session.tunnels:
            self.remove_tunnel(context)
        if not context.session.tunnels:
            self.connections.pop(context.session.teid, None)
            self.apns[context.session.network].resting[context.session.ipv4] = self.clock() + self.address_rest

    def remove_connection(self, connection: Connection) -> None:
        for context in list(connection.tunnels):
            if isinstance(context, Context):
                self.remove_context(context)

    def on_error_indication(self, indication: Received) -> None:
        """TS 23.007 21.2."""
        for context in self.tunnels_named_by(indication):
            if isinstance(context, Context) and context.is_direct:
                flags = IE(elements.DIRECT_TUNNEL, bytes([elements.ERROR_INDICATED]))
                self.request(self.request_about(context, types.UPDATE, flags), context.session.peer, CONTROL)
            elif isinstance(context, Context):
                self.remove_context(context)

    def on_peer_restart(self, peer: str, spare: object) -> None:
        for connection in list(self.connections.values()):
            if connection.peer == peer and connection is not spare:
                self.remove_connection(connection)

    def tick(self, now: float) -> None:
        super().tick(now)
        if now >= self.next_echo:
            self.next_echo = now + ECHO_SECONDS
            for peer, plane in {(context.session.peer, context.plane) for context in self.contexts.values()}:
                self.echo(peer, plane)

    # What an operator or the network behind can make the GGSN do.

    def request_about(self, context: Context, kind: int, *ies: IE) -> GtpMessage:
        nsapi = [number_ie(elements.NSAPI, context.nsapi)] if context.version else []
        message = self.new_message(context.plane, kind, [*nsapi, *ies], context.session.peer_teid)
        message.tid = context.tid
        return message

    def start_update(self, context: Context) -> None:
        """Ask whether the SGSN still has the context (7.3.3)."""

        def on_response(got: Received) -> None:
            if got.message.cause == causes.NON_EXISTENT:
                self.remove_context(context)

        request = self.request_about(context, types.UPDATE, IE(elements.IMSI, context.session.imsi))
        self.request(request, context.session.peer, CONTROL, on_response)

    def start_delete(self, context: Context) -> None:
        last = context.version and len(context.session.tunnels) == 1
        request = self.request_about(context, types.DELETE, *([number_ie(elements.TEARDOWN, 0xFF)] if last else []))

        def on_response(_: Received) -> None:
            if last:  # Teardown Ind also ends a context that has been added meanwhile
                self.remove_connection(context.session)
            else:
                self.remove_context(context)

        self.request(request, context.session.peer, context.plane, on_response)

    def start_secondary(self, context: Context) -> None:
        udp_only = IE(elements.TFT, bytes.fromhex("213080023011"))
        ies = (IE(elements.QOS, context.qos), udp_only, number_ie(elements.CORRELATION_ID, context.charging_id % 256))
        self.request(self.request_about(context, types.INITIATE, *ies), context.session.peer, CONTROL)

    def start_notification(self, imsi: str, sgsn: str) -> None:
        ies = [
            IE(elements.IMSI, identifiers.tbcd(imsi, 8)),
            number_ie(elements.TEID_CONTROL, self.new_control_teid(1)),
            IE(
                elements.END_USER_ADDRESS,
                EndUserAddress(values.IETF, values.IPV4, apns.STATIC_ADDRESSES[9].packed).encode(),
            ),
            IE(elements.APN, identifiers.apn("internet")),
            IE(elements.GSN_ADDRESS, pack_address(self.own_address(sgsn))),
        ]
        self.request(V1Message(types.PDU_NOTIFICATION, ies=ies), sgsn, CONTROL)


def _identity(request: GtpMessage) -> bytes:
    """The IMSI, or the IMEI of an emergency call without one."""
    if request.version == 0:
        return request.tid[:7] + bytes([request.tid[7] | 0xF0])
    return request.value(elements.IMSI) or request.value(elements.IMEI) or b""
