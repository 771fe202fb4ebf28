"""The bodies of the valid messages that give a UPF one tunnel."""

import time

from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp.message import ie
from gtpspec.protocols.pfcp.template import PfcpTemplate
from gtpspec.protocols.shared.sessions import Context

ACCESS, CORE = b"\0", b"\1"
INTERFACE_TYPES = {ACCESS: 11, CORE: 17}  # N3 and N6; Open5GS sends nothing to the data network without this
UPLINK, DOWNLINK = 1, 2  # rule identifiers
_STARTED = int(time.time())
ACCEPTED = ie(pfcp.CAUSE, bytes([pfcp.ACCEPTED]))
UNKNOWN_SESSION = ie(pfcp.CAUSE, bytes([pfcp.UNKNOWN_SESSION]))


def recovery_time() -> bytes:
    return ie(pfcp.RECOVERY_TIME, ((_STARTED + pfcp.NTP_EPOCH) % 2**32).to_bytes(4))


def establishment(context: Context, upf_chooses_teid: bool, template: PfcpTemplate) -> bytes:
    connection = context.connection
    network = template.network_instance()
    flags, address = 2 * bool(connection.ipv4) | bool(connection.ipv6), connection.ipv4 + connection.ipv6
    qer = ie(pfcp.QER_ID, (1).to_bytes(4))
    if upf_chooses_teid:
        uplink_end = ie(pfcp.F_TEID, b"\x06" if ":" in context.node_address else b"\x05")
    else:
        uplink_end = pfcp.f_teid(context.node_teid, context.node_address)

    def side(kind: int, interface: bytes) -> bytes:
        return ie(kind, interface) + template.optional(pfcp.INTERFACE_TYPE, bytes([INTERFACE_TYPES[interface]]))

    def pdr(number: int, detection: bytes, removal: bytes = b"") -> bytes:
        head = ie(pfcp.PDR_ID, number.to_bytes(2)) + ie(pfcp.PRECEDENCE, (100).to_bytes(4))
        return ie(pfcp.CREATE_PDR, head, ie(pfcp.PDI, detection), removal, ie(pfcp.FAR_ID, number.to_bytes(4)), qer)

    def far(number: int, interface: bytes, outer: bytes = b"") -> bytes:
        forwarding = ie(pfcp.FORWARDING, side(pfcp.DESTINATION_INTERFACE, interface), network, outer)
        return ie(pfcp.CREATE_FAR, ie(pfcp.FAR_ID, number.to_bytes(4)), template.forward(), forwarding)

    from_access = side(pfcp.SOURCE_INTERFACE, ACCESS) + uplink_end + network
    from_access += ie(pfcp.UE_ADDRESS, bytes([flags]), address)
    from_core = side(pfcp.SOURCE_INTERFACE, CORE) + network + ie(pfcp.UE_ADDRESS, bytes([flags | 0x04]), address)
    return b"".join(
        [
            pfcp.node_id(connection.address),
            pfcp.f_seid(connection.teid, connection.address),
            pdr(UPLINK, from_access, ie(pfcp.OUTER_HEADER_REMOVAL, bytes([":" in context.address]))),
            pdr(DOWNLINK, from_core),
            far(UPLINK, CORE),
            far(DOWNLINK, ACCESS, pfcp.outer_header(context.teid, context.address)),
            ie(pfcp.CREATE_QER, qer, ie(pfcp.GATE_STATUS, b"\0"), ie(pfcp.QFI, bytes([context.qfi or 0]))),
            template.optional(pfcp.PDN_TYPE, bytes([bool(connection.ipv4) | 2 * bool(connection.ipv6)])),
        ]
    )


def downlink_switch(teid: int, address: str, with_end_marker: bool) -> bytes:
    """With nothing but what changes (table 7.5.4.3-2)."""
    flags = ie(pfcp.MODIFICATION_FLAGS, bytes([pfcp.SEND_END_MARKER])) if with_end_marker else b""
    forwarding = ie(pfcp.UPDATE_FORWARDING, pfcp.outer_header(teid, address), flags)
    return ie(pfcp.UPDATE_FAR, ie(pfcp.FAR_ID, DOWNLINK.to_bytes(4)), forwarding)
