"""The reference SGSN: it activates contexts when told to, and answers GGSNs and other SGSNs."""

import time
from dataclasses import dataclass

from gtpspec.core.addresses import Endpoint, pack_address, unpack_address
from gtpspec.core.message import IE, Extension, in_order
from gtpspec.protocols.gtp import causes, elements, samples, types, values
from gtpspec.protocols.gtp.message import NO_TID, GtpMessage
from gtpspec.protocols.gtpv0.message import tid
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv1c import samples as v1_samples
from gtpspec.protocols.pfcp.message import NTP_EPOCH
from gtpspec.protocols.ports import CONTROL, USER, V0
from gtpspec.protocols.shared import identifiers, ip
from gtpspec.protocols.wire import number_ie
from gtpspec.reference.node import Node, Procedure, Received, Refusal, accepted, unused_id

# The one mobile that is attached from the start, so that other SGSNs have somebody to ask about.
ATTACHED_IMSI = "001019876543210"
ATTACHED_PTMSI = bytes.fromhex("c1a2b3d4")
ATTACHED_TLLI = bytes.fromhex("81a2b3d4")  # the foreign one
ATTACHED_SIGNATURE = bytes.fromhex("5e6f70")
ATTACHED_RAI = samples.PLMN + bytes.fromhex("1a2b3c")


@dataclass(eq=False)
class Context:
    """A PDP context that the SGSN has asked for."""

    imsi: str
    nsapi: int
    version: int
    teid_control: int
    teid_data: int
    ggsn: str
    apn: str
    ggsn_user: str = ""
    ggsn_teid_control: int = 0
    ggsn_teid_data: int = 0
    address: bytes = b""
    active: bool = False
    packets_sent: int = 0
    packets_received: int = 0

    @property
    def tid(self) -> bytes:
        return NO_TID if self.version else tid(self.imsi, self.nsapi)

    @property
    def plane(self) -> int:
        return CONTROL if self.version else V0


class Sgsn(Node):
    """An SGSN whose mobiles are made up."""

    known_extensions = Node.known_extensions | {extensions.SUSPEND_REQUEST, extensions.SUSPEND_RESPONSE}
    cell = identifiers.lac_and_ci({})  # where its mobiles are

    def forget(self) -> None:
        super().forget()
        self.contexts: list[Context] = []

    def procedures(self, version: int) -> dict[int, Procedure]:
        if version == 0:
            return {types.DELETE: self.delete}
        return {
            types.UPDATE: self.update,
            types.DELETE: self.delete,
            types.INITIATE: self.initiate,
            types.PDU_NOTIFICATION: self.notify,
            types.SEND_ROUTEING: self.send_routeing,
            types.FAILURE_REPORT: self.failure_report,
            types.IDENTIFICATION: self.identify,
            types.SGSN_CONTEXT: self.hand_over,
            types.FORWARD_RELOCATION: self.relocate,
            types.RELOCATION_CANCEL: self.cancel_relocation,
            types.FORWARD_RELOCATION_COMPLETE: self.go_on_relocating,
            types.FORWARD_SRNS_CONTEXT: self.go_on_relocating,
        }

    def needed_ies(self, request: GtpMessage) -> tuple[int, ...]:
        named = any(request.find(kind) for kind in (elements.IMSI, elements.TLLI, elements.PTMSI))
        if request.type == types.SGSN_CONTEXT and not named:
            return (elements.PTMSI,)  # 7.5.3 needs one of the three
        return super().needed_ies(request)

    def addressed(self, request: GtpMessage) -> Context | None:
        for context in self.contexts:
            if context.tid == request.tid if request.version == 0 else context.teid_control == request.teid:
                return context
        return None

    def peer_teid(self, request: Received) -> int:
        context = self.addressed(request.message)
        return context.ggsn_teid_control if context else 0

    def existing_context(self, request: GtpMessage, cause: int = causes.NON_EXISTENT) -> Context:
        context = self.addressed(request)
        if context is None or not context.active or context.nsapi != request.nsapi():
            raise Refusal(cause)
        return context

    def drop(self, context: Context) -> None:
        if context in self.contexts:
            self.contexts.remove(context)

    # Asked by a GGSN.

    def update(self, got: Received) -> list[IE]:
        context = self.existing_context(got.message)
        if got.message.value(elements.IMSI) not in (None, identifiers.tbcd(context.imsi, 8)):
            raise Refusal(causes.NON_EXISTENT)
        qos = got.message.find(elements.QOS)
        return accepted(qos) if qos and not V1Message.problem(qos) else accepted()

    def delete(self, got: Received) -> list[IE] | None:
        context = self.existing_context(got.message)
        if context.version and not got.message.flag(elements.TEARDOWN, 1):
            return None  # 7.3.5: every connection here has one context
        self.drop(context)
        return accepted()

    def initiate(self, got: Received) -> list[IE]:
        self.existing_context(got.message, causes.CONTEXT_NOT_FOUND)
        raise Refusal(causes.MS_REFUSES)

    def notify(self, got: Received) -> list[IE]:
        address = values.EndUserAddress.parse(got.message.value(elements.END_USER_ADDRESS))
        if address and address.organisation == values.ETSI and address.pdp_type > values.LAST_ETSI_TYPE:
            raise Refusal(causes.MANDATORY_INCORRECT)  # 7.7.27 reserves the others
        imsi = identifiers.tbcd_digits(got.message.value(elements.IMSI) or b"")
        if any(context.imsi == imsi and not context.active for context in self.contexts):
            return accepted()  # 7.3.8: its own Create is under way
        raise Refusal(causes.NOT_SUPPORTED if imsi == ATTACHED_IMSI else causes.IMSI_NOT_KNOWN)

    def send_routeing(self, got: Received) -> list[IE]:
        imsi = IE(elements.IMSI, got.message.value(elements.IMSI) or b"")
        return accepted(imsi, IE(elements.GSN_ADDRESS, pack_address(got.local[0])))

    def failure_report(self, got: Received) -> list[IE]:
        return accepted()

    def refuse(self, got: Received, refusal: Refusal) -> None:
        if got.message.type == types.SEND_ROUTEING:  # 7.4.2: the IMSI is in every response
            refusal.ies = (got.message.find(elements.IMSI) or IE(elements.IMSI, identifiers.tbcd("00101", 8)),)
        super().refuse(got, refusal)

    # Asked by another SGSN.

    def check_identity(self, request: GtpMessage, *on_mismatch: IE) -> None:
        named = request.value(elements.PTMSI) == ATTACHED_PTMSI or request.value(elements.TLLI) == ATTACHED_TLLI
        by_alias = named and request.value(elements.RAI) == ATTACHED_RAI
        if not by_alias and request.value(elements.IMSI) != identifiers.tbcd(ATTACHED_IMSI, 8):
            raise Refusal(causes.IMSI_NOT_KNOWN)
        needs_signature = by_alias and not request.extension(extensions.SUSPEND_REQUEST)  # 6.1.2
        if needs_signature and request.value(elements.SIGNATURE) != ATTACHED_SIGNATURE:
            raise Refusal(causes.SIGNATURE_MISMATCH, *on_mismatch)

    def identify(self, got: Received) -> list[IE]:
        self.check_identity(got.message)
        return accepted(IE(elements.IMSI, identifiers.tbcd(ATTACHED_IMSI, 8)))

    def hand_over(self, got: Received) -> list[IE] | None:
        request, imsi = got.message, IE(elements.IMSI, identifiers.tbcd(ATTACHED_IMSI, 8))
        self.check_identity(request, imsi)
        response = V1Message(types.SGSN_CONTEXT_RESPONSE, self.response_teid(got), request.seq, accepted())
        if request.extension(extensions.SUSPEND_REQUEST):
            response.extensions = [Extension(extensions.SUSPEND_RESPONSE, b"\xff\xff")]  # 6.1.3
            self.send(response, got.local, got.source)
            return None
        own = pack_address(got.local[0])
        response.ies = accepted(
            imsi,
            number_ie(elements.TEID_CONTROL, int.from_bytes(ATTACHED_PTMSI)),
            IE(elements.MM_CONTEXT, samples.MM_CONTEXT),
            IE(elements.PDP_CONTEXT, samples.pdp_context(5, 0x1A2B3C4D, own, "internet")),
            IE(elements.GSN_ADDRESS, own),
        )
        # 7.6: this response is repeated like a request until it is acknowledged.
        self.supervise(self.send(response, got.local, got.source), request.seq, types.SGSN_CONTEXT_ACKNOWLEDGE, None)
        return None

    def relocate(self, got: Received) -> list[IE]:
        raise Refusal(causes.RELOCATION_FAILURE)  # no radio network stands behind this node

    def go_on_relocating(self, got: Received) -> list[IE]:
        raise Refusal(causes.NON_EXISTENT)  # none is ever under way

    def cancel_relocation(self, got: Received) -> list[IE]:
        raise Refusal(causes.IMSI_NOT_KNOWN)

    # The user plane and the path.

    def on_user_packet(self, packet: Received) -> None:
        message = packet.message
        # 7.3.1: a context that still waits for its response takes G-PDUs too.
        context = next((c for c in self.contexts if (c.version, c.teid_data) == (message.version, message.teid)), None)
        if context:
            context.packets_received += 1
        else:
            self.indicate_error(packet)

    def on_error_indication(self, indication: Received) -> None:
        message = indication.message
        end = (message.number(elements.TEID_DATA), unpack_address(message.value(elements.GSN_ADDRESS)))
        for context in list(self.contexts):
            if (
                context.tid == message.tid
                if message.version == 0
                else (context.ggsn_teid_data, context.ggsn_user) == end
            ):
                self.drop(context)

    def on_peer_restart(self, peer: str, spare: object) -> None:
        self.contexts = [context for context in self.contexts if context.ggsn != peer or context is spare]

    def on_other_version(self, got: Received) -> None:
        if got.message.type == types.VERSION_NOT_SUPPORTED and got.message.version == 0 and 0 in self.versions:
            self.fall_back(got.source[0])
        else:
            super().on_other_version(got)

    def fall_back(self, ggsn: str) -> None:
        """Ask again in version 0, as nodes before Release 8 did."""
        self.outstanding = {key: w for key, w in self.outstanding.items() if w.datagram.destination != (ggsn, CONTROL)}
        for context in [c for c in self.contexts if c.ggsn == ggsn and c.version and not c.active]:
            self.drop(context)
            self.activate(context.imsi, context.nsapi, context.apn, ggsn, version=0)

    def response_destination(self, got: Received) -> Endpoint:
        named = unpack_address(got.message.value(elements.GSN_ADDRESS))
        return (named, got.source[1]) if named and got.message.type == types.IDENTIFICATION else got.source  # 7.5.2

    # What a mobile can make the SGSN do.

    def activate(
        self, imsi: str, nsapi: int, apn: str, ggsn: str, version: int = 1, pdp_type: int = values.IPV4
    ) -> Context:
        def unused() -> int:
            taken = {teid for context in self.contexts for teid in (context.teid_control, context.teid_data)}
            return unused_id(taken.__contains__, 32 if version else 16)

        context = Context(imsi, nsapi, version, unused(), unused(), ggsn, apn)
        self.contexts.append(context)
        primary_ies = v1_samples.primary_ies if version else samples.primary_ies
        ies = [*primary_ies(imsi, apn, pdp_type), *self.tunnel_ies(context)]
        rat = IE(elements.RAT_TYPE, bytes([values.GERAN]))
        on_gb = {elements.RAT_TYPE: rat, elements.LOCATION: self.location()}
        self.ask_ggsn(context, types.CREATE, [on_gb.get(one.type, one) for one in ies])
        return context

    def location(self) -> IE:
        return IE(elements.LOCATION, bytes([values.CGI]) + samples.PLMN + self.cell)

    def modify(self, context: Context) -> None:
        self.ask_ggsn(context, types.UPDATE, self.tunnel_ies(context))

    def deactivate(self, context: Context) -> None:
        ies = [
            number_ie(elements.TEARDOWN, 0xFF),
            number_ie(elements.NSAPI, context.nsapi),
            self.location(),
            IE(elements.LOCATION_TIME, ((int(time.time()) + NTP_EPOCH) % 2**32).to_bytes(4)),
        ]
        self.ask_ggsn(context, types.DELETE, ies if context.version else [])

    def send_uplink(self, context: Context, host: str) -> None:
        if not context.active or len(context.address) != 4:
            return
        plane = USER if context.version else V0
        message = self.new_message(plane, types.G_PDU, teid=context.ggsn_teid_data)
        message.seq, message.tid = context.packets_sent % 0x10000, context.tid
        echo = bytes([8, 0, 0, 0, 0, 1]) + message.seq.to_bytes(2) + b"gtpspec"
        message.payload = ip.Packet(context.address, pack_address(host), ip.ICMP, echo).with_checksum().encode()
        context.packets_sent += 1
        self.send_to(message, context.ggsn_user, plane)

    def tunnel_ies(self, context: Context) -> list[IE]:
        ies = [number_ie(elements.RECOVERY, self.restart_counter)]
        ies += self.address_ies(self.own_address(context.ggsn), context.version)
        ies.append(number_ie(elements.TEID_DATA, context.teid_data, context.version))
        if context.version == 0 or not context.active:  # 7.3.3: once confirmed, the control TEID is left out
            ies.append(number_ie(elements.TEID_CONTROL, context.teid_control, context.version))
        if context.version == 0:
            return [*ies, IE(elements.QOS_V0, samples.QOS_V0)]
        return [*ies, number_ie(elements.NSAPI, context.nsapi), IE(elements.QOS, samples.QOS)]

    def ask_ggsn(self, context: Context, kind: int, ies: list[IE]) -> None:
        request = self.new_message(context.plane, kind, in_order(ies), context.ggsn_teid_control)
        request.tid = context.tid
        self.request(request, context.ggsn, context.plane, lambda got: self.on_ggsn_response(context, got.message))

    def on_ggsn_response(self, context: Context, response: GtpMessage) -> None:
        refused = not response.accepted
        if (
            response.type == types.DELETE_RESPONSE
            or response.cause == causes.NON_EXISTENT
            or (refused and not context.active)
        ):
            self.drop(context)
        elif not refused:
            self.follow_ggsn(context, response)

    def follow_ggsn(self, context: Context, response: GtpMessage) -> None:
        context.active = True
        context.ggsn = unpack_address(response.value(elements.GSN_ADDRESS)) or context.ggsn
        context.ggsn_user = unpack_address(response.value(elements.GSN_ADDRESS, 1)) or context.ggsn
        context.ggsn_teid_control = response.number(elements.TEID_CONTROL) or context.ggsn_teid_control
        context.ggsn_teid_data = response.number(elements.TEID_DATA) or 0
        if granted := values.EndUserAddress.parse(response.value(elements.END_USER_ADDRESS)):
            context.address = granted.ipv4
        self.note_recovery(context.ggsn, response, spare=context)
