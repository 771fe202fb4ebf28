"""The bodies of the valid messages that give a UPF its tunnels."""

from dataclasses import dataclass

from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp.message import ACCESS, CORE, ie
from gtpspec.protocols.pfcp.template import PfcpTemplate
from gtpspec.protocols.shared.sessions import Context, Setup, Wish

# 3GPP Interface Types. Open5GS carries nothing without them, and knows N9 only for roaming.
N3, N9, N6, N9_FOR_ROAMING = 11, 15, 17, 21
UPLINK, DOWNLINK, SECOND_FLOW = 1, 2, 3  # rule identifiers
SECOND_QFI = 5
_REMOVES_EITHER_FAMILY = 6
_ANY_PACKET = b"permit out ip from any to assigned"
ACCEPTED = ie(pfcp.CAUSE, bytes([pfcp.ACCEPTED]))
UNKNOWN_SESSION = ie(pfcp.CAUSE, bytes([pfcp.UNKNOWN_SESSION]))


def recovery_time(started: int) -> bytes:
    return ie(pfcp.RECOVERY_TIME, ((started + pfcp.NTP_EPOCH) % 2**32).to_bytes(4))


@dataclass
class Establishment:
    """The rules of a session: an anchor's, or with a tunnel `to_anchor` an intermediate UPF's."""

    context: Context
    to_anchor: Context | None
    wish: Wish
    upf_chooses: bool
    template: PfcpTemplate

    def body(self) -> bytes:
        connection, setup = self.context.connection, self.wish.setup
        pdn_type = bool(connection.ipv4) | 2 * bool(connection.ipv6)
        ies = [pfcp.node_id(connection.address), pfcp.f_seid(connection.teid, connection.address)]
        if Setup.TWO_FLOWS in setup:
            ies += [self._uplink_pdr(UPLINK, self.context.qfi), self._uplink_pdr(SECOND_FLOW, SECOND_QFI)]
        else:
            ies.append(self._uplink_pdr(UPLINK))
        ies += [self._downlink_pdr(), self._far(UPLINK, CORE, self.to_anchor)]
        if Setup.LATE_END in setup:
            ies.append(ie(pfcp.CREATE_FAR, _far_id(DOWNLINK), self.template.drop()))
        else:
            ies.append(self._far(DOWNLINK, ACCESS, self.context))
        # An intermediate UPF that is told no QFI has to pass on the container that it gets.
        ies.append(_qer(UPLINK, None if self.to_anchor else self.context.qfi))
        ies += [_qer(SECOND_FLOW, None if self.to_anchor else SECOND_QFI)] if Setup.TWO_FLOWS in setup else []
        return b"".join([*ies, self.template.optional(pfcp.PDN_TYPE, bytes([pdn_type]))])

    def late_end(self) -> bytes:
        """The modification that follows once the gNB has answered."""
        forwarding = ie(pfcp.UPDATE_FORWARDING, self._forwarding(ACCESS, self.context))
        return ie(pfcp.UPDATE_FAR, _far_id(DOWNLINK), self.template.forward(), forwarding)

    def _uplink_pdr(self, number: int, qfi: int | None = None) -> bytes:
        detection = self._side(pfcp.SOURCE_INTERFACE, ACCESS) + self._local_end(self.context, UPLINK)
        detection += self.template.network_instance()
        if not self.to_anchor and Setup.ANY_SOURCE not in self.wish.setup:
            detection += self._mobile(is_destination=False)
        detection += self._filter() + (b"" if qfi is None else ie(pfcp.QFI, bytes([qfi])))
        return _pdr(number, detection, self._removal(self.context), far=UPLINK, qer=number)

    def _downlink_pdr(self) -> bytes:
        end, network = self.to_anchor, self.template.network_instance()
        detection = self._local_end(end, DOWNLINK) + network if end else network + self._mobile(is_destination=True)
        detection = self._side(pfcp.SOURCE_INTERFACE, CORE) + detection + self._filter()
        return _pdr(DOWNLINK, detection, self._removal(end) if end else b"", far=DOWNLINK, qer=UPLINK)

    def _far(self, number: int, interface: bytes, end: Context | None) -> bytes:
        forwarding = ie(pfcp.FORWARDING, self._forwarding(interface, end))
        return ie(pfcp.CREATE_FAR, _far_id(number), self.template.forward(), forwarding)

    def _forwarding(self, interface: bytes, end: Context | None) -> bytes:
        ies = self._side(pfcp.DESTINATION_INTERFACE, interface) + self.template.network_instance()
        if end:
            ies += pfcp.outer_header(end.teid, end.address)
        return ies + (_marking(self.wish.dscp) if end and self.wish.dscp is not None else b"")

    def _side(self, kind: int, interface: bytes) -> bytes:
        settings = self.template.settings
        n9 = N9_FOR_ROAMING if settings.release >= 16 else N9
        if self.to_anchor:
            interface_type = N3 if interface == ACCESS else n9
        elif interface == ACCESS:
            interface_type = n9 if settings.tested_interface == "n9" else N3
        else:
            interface_type = N6
        return ie(kind, interface) + self.template.optional(pfcp.INTERFACE_TYPE, bytes([interface_type]))

    def _local_end(self, end: Context, choose_id: int) -> bytes:
        if not self.upf_chooses:
            return pfcp.f_teid(end.node_teid, end.node_address)
        flags = pfcp.CHOOSE | (pfcp.HAS_IPV6 if ":" in end.node_address else pfcp.HAS_IPV4)
        if Setup.EITHER_FAMILY in self.wish.setup:
            flags |= pfcp.HAS_IPV4 | pfcp.HAS_IPV6
        is_shared = Setup.TWO_FLOWS in self.wish.setup
        return ie(pfcp.F_TEID, bytes([flags | pfcp.CHOOSE_ID, choose_id] if is_shared else [flags]))

    def _removal(self, end: Context) -> bytes:
        setup = self.wish.setup
        octets = [_REMOVES_EITHER_FAMILY if Setup.REMOVAL_OF_EITHER in setup else int(":" in end.address)]
        if Setup.CONTAINER_DELETED in setup or Setup.NOTHING_DELETED in setup:
            octets.append(int(Setup.CONTAINER_DELETED in setup))
        return ie(pfcp.OUTER_HEADER_REMOVAL, bytes(octets))

    def _mobile(self, is_destination: bool) -> bytes:
        connection = self.context.connection
        flags = bool(connection.ipv6) | 2 * bool(connection.ipv4) | 4 * is_destination
        return ie(pfcp.UE_ADDRESS, bytes([flags]), connection.ipv4, connection.ipv6)

    def _filter(self) -> bytes:
        description = b"\1\0" + len(_ANY_PACKET).to_bytes(2) + _ANY_PACKET
        return ie(pfcp.SDF_FILTER, description) if Setup.SDF_FILTER in self.wish.setup else b""


def _pdr(number: int, detection: bytes, removal: bytes, far: int, qer: int) -> bytes:
    precedence = 99 if number == SECOND_FLOW else 100
    head = ie(pfcp.PDR_ID, number.to_bytes(2)) + ie(pfcp.PRECEDENCE, precedence.to_bytes(4))
    return ie(pfcp.CREATE_PDR, head, ie(pfcp.PDI, detection), removal, _far_id(far), ie(pfcp.QER_ID, qer.to_bytes(4)))


def _qer(number: int, qfi: int | None) -> bytes:
    flow = b"" if qfi is None else ie(pfcp.QFI, bytes([qfi]))
    return ie(pfcp.CREATE_QER, ie(pfcp.QER_ID, number.to_bytes(4)), ie(pfcp.GATE_STATUS, b"\0"), flow)


def _far_id(number: int) -> bytes:
    return ie(pfcp.FAR_ID, number.to_bytes(4))


def _marking(dscp: int) -> bytes:
    return ie(pfcp.TRANSPORT_LEVEL_MARKING, bytes([dscp << 2, 0xFC]))


def downlink_switch(teid: int, address: str, with_end_marker: bool) -> bytes:
    """With nothing but what changes (table 7.5.4.3-2)."""
    flags = ie(pfcp.MODIFICATION_FLAGS, bytes([pfcp.SEND_END_MARKER])) if with_end_marker else b""
    forwarding = ie(pfcp.UPDATE_FORWARDING, pfcp.outer_header(teid, address), flags)
    return ie(pfcp.UPDATE_FAR, _far_id(DOWNLINK), forwarding)


def downlink_marking(dscp: int) -> bytes:
    return ie(pfcp.UPDATE_FAR, _far_id(DOWNLINK), ie(pfcp.UPDATE_FORWARDING, _marking(dscp)))
