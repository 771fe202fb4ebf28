"""Towards a UPF the tester plays the gNB, and the SMF as far as a tunnel needs. PFCP itself is not judged."""

from contextlib import suppress

from gtpspec.capture.frame import Frame
from gtpspec.catalogue.model import Scope
from gtpspec.codec import pfcp, values
from gtpspec.codec.pfcp import ie
from gtpspec.codec.transport import PFCP, USER, Datagram, pack_address
from gtpspec.engine.bench import Bench
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.conversation import HURRIED, Patience
from gtpspec.engine.stops import Inconclusive
from gtpspec.engine.world import World

ACCESS, CORE = b"\0", b"\1"
INTERFACE_TYPES = {ACCESS: 11, CORE: 17}  # N3 and N6; Open5GS sends nothing to the data network without this
UPLINK, DOWNLINK = 1, 2  # rule identifiers
ALLOCATES_TEIDS, BUILDS_END_MARKERS = 0x1000, 0x0001


class UpfWorld(World):
    old_end = (0, "")  # the tester's TEID and address before the last switch

    def __init__(self, bench: Bench, scope: Scope, requirement: str = "", patience: Patience = HURRIED) -> None:
        super().__init__(bench, scope, requirement, patience)
        self.peer.on_pfcp_request = self.on_pfcp_request

    def ask(self, kind: int, body: bytes = b"", seid: int | None = None) -> pfcp.Message:
        request = pfcp.Message(kind, self.ids.seq(), body, seid)
        datagram = Datagram((self.settings.local, PFCP), (self.settings.host, PFCP), request.encode())

        def answers() -> list[pfcp.Message]:
            return [m for _, m in self.peer.pfcp_inbox if (m.type, m.seq) == (kind + 1, request.seq)]

        for _ in range(4):
            self.peer.send(datagram)
            if self.peer.wait(self.peer.pace.full_wait / 2, answers):
                response = answers()[0]
                if response.cause != pfcp.ACCEPTED:
                    raise Inconclusive(f"the UPF refused a {request.name} with {pfcp.describe_cause(response.cause)}")
                return response
        self.fence(USER)
        raise Inconclusive(f"the UPF did not answer a {request.name} on UDP port {PFCP}")

    def recovery_time(self) -> bytes:
        return ie(pfcp.RECOVERY_TIME, ((int(self.bench.started) + pfcp.NTP_EPOCH) % 2**32).to_bytes(4))

    def on_pfcp_request(self, frame: Frame, request: pfcp.Message) -> None:
        own, accepted, seid = pfcp.node_id(self.settings.local), ie(pfcp.CAUSE, bytes([pfcp.ACCEPTED])), None
        bodies = {pfcp.HEARTBEAT: self.recovery_time(), pfcp.ASSOCIATION_SETUP: own + accepted + self.recovery_time()}
        if request.seid is not None:
            seid = next((c.connection.node_teid for c in self.contexts if c.connection.teid == request.seid), 0)
        body = bodies.get(request.type, accepted if request.seid is not None else own + accepted)
        self.peer.send(
            Datagram(frame.destination, frame.source, pfcp.Message(request.type + 1, request.seq, body, seid).encode())
        )

    def associate(self) -> int:
        """The UPF's feature bits."""
        if self.bench.association is None:
            response = self.ask(pfcp.ASSOCIATION_SETUP, pfcp.node_id(self.settings.local) + self.recovery_time())
            self.bench.association = int.from_bytes(response.find(pfcp.UP_FEATURES)[:2].ljust(2, b"\0"))
        return self.bench.association

    def allocates_teids(self) -> bool:
        return bool(self.associate() & ALLOCATES_TEIDS)

    def open(self, wish: Wish) -> Context:
        if self.bench.association is None:
            self.require("delivery")  # or every scenario would wait for a silent PFCP port
        context = self.blank_context()
        connection = context.connection  # its control TEIDs serve as the SEIDs
        context.teid = context.teid if wish.teid is None else wish.teid
        context.qfi = wish.qfi
        if wish.pdp_type == values.IPV6:
            connection.ipv6 = connection.prefix = self.bench.ue_prefix()
            connection.ipv6 += (1).to_bytes(8)
        else:
            connection.ipv4 = self.bench.ue_address()
        chosen = self.allocates_teids()
        family = b"\x06" if ":" in context.node_address else b"\x05"
        end = ie(pfcp.F_TEID, family) if chosen else pfcp.f_teid(context.node_teid, context.node_address)
        local = self.settings.local
        response = self.ask(
            pfcp.ESTABLISHMENT, pfcp.node_id(local) + pfcp.f_seid(connection.teid, local) + self.rules(context, end), 0
        )
        connection.node_teid, context.active = int.from_bytes(response.find(pfcp.F_SEID)[1:9]), True
        self.contexts.append(context)
        if chosen:
            allocated = pfcp.tunnel_end(response.find(pfcp.F_TEID))
            if allocated is None:
                raise Inconclusive("the UPF accepted the session but gave no F-TEID")
            context.node_teid = allocated[0]
            context.node_address = self.signalled_address(pack_address(allocated[1]), context.node_address)
        return context

    def rules(self, context: Context, uplink_end: bytes) -> bytes:
        connection = context.connection
        network = ie(pfcp.NETWORK_INSTANCE, values.apn(self.settings.apn))
        flags, address = (0x02, connection.ipv4) if connection.ipv4 else (0x01, connection.ipv6)
        qer = ie(pfcp.QER_ID, (1).to_bytes(4))
        forward = ie(pfcp.APPLY_ACTION, b"\2" if self.settings.release < 16 else b"\2\0")

        def pdr(number: int, detection: bytes, removal: bytes = b"") -> bytes:
            head = ie(pfcp.PDR_ID, number.to_bytes(2)) + ie(pfcp.PRECEDENCE, (100).to_bytes(4))
            return ie(pfcp.CREATE_PDR, head, ie(pfcp.PDI, detection), removal, ie(pfcp.FAR_ID, number.to_bytes(4)), qer)

        def far(number: int, interface: bytes, outer: bytes = b"") -> bytes:
            forwarding = ie(pfcp.FORWARDING, _side(pfcp.DESTINATION_INTERFACE, interface), network, outer)
            return ie(pfcp.CREATE_FAR, ie(pfcp.FAR_ID, number.to_bytes(4)), forward, forwarding)

        from_access = (
            _side(pfcp.SOURCE_INTERFACE, ACCESS) + uplink_end + network + ie(pfcp.UE_ADDRESS, bytes([flags]), address)
        )
        from_core = _side(pfcp.SOURCE_INTERFACE, CORE) + network + ie(pfcp.UE_ADDRESS, bytes([flags | 0x04]), address)
        return b"".join(
            [
                pdr(UPLINK, from_access, ie(pfcp.OUTER_HEADER_REMOVAL, bytes([":" in context.address]))),
                pdr(DOWNLINK, from_core),
                far(UPLINK, CORE),
                far(DOWNLINK, ACCESS, pfcp.outer_header(context.teid, context.address)),
                ie(pfcp.CREATE_QER, qer, ie(pfcp.GATE_STATUS, b"\0"), ie(pfcp.QFI, bytes([context.qfi or 0]))),
                ie(pfcp.PDN_TYPE, b"\1" if connection.ipv4 else b"\2"),
            ]
        )

    def switch_downlink(self, context: Context, address: str) -> None:
        teid = self.ids.teid()
        flags = ie(pfcp.MODIFICATION_FLAGS, bytes([pfcp.SEND_END_MARKER]))
        forwarding = ie(
            pfcp.UPDATE_FORWARDING, _side(pfcp.DESTINATION_INTERFACE, ACCESS), pfcp.outer_header(teid, address), flags
        )
        self.ask(
            pfcp.MODIFICATION,
            ie(pfcp.UPDATE_FAR, ie(pfcp.FAR_ID, DOWNLINK.to_bytes(4)), forwarding),
            context.connection.node_teid,
        )
        self.old_end = (context.teid, context.address)
        context.teid, context.address = teid, address

    def close(self, context: Context) -> bool:
        self.ask(pfcp.DELETION, seid=context.connection.node_teid)
        return True

    def discover(self, capability: str) -> bool | None:
        return bool(self.associate() & BUILDS_END_MARKERS) if capability == "end-marker" else None

    def take_leave(self) -> None:
        if self.bench.association is not None:
            with suppress(Inconclusive):
                self.ask(pfcp.ASSOCIATION_RELEASE, pfcp.node_id(self.settings.local))


def _side(kind: int, interface: bytes) -> bytes:
    return ie(kind, interface) + ie(pfcp.INTERFACE_TYPE, bytes([INTERFACE_TYPES[interface]]))
