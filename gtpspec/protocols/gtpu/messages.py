"""Valid messages about a tunnel (TS 29.281 5, 7.3)."""

from gtpspec.core.message import IE, Extension
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.version import address_ie
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message, number_ie
from gtpspec.protocols.shared.sessions import Context


def tunnel_message(kind: int, context: Context, seq: int) -> V1Message:
    if kind == types.ERROR_INDICATION:
        return V1Message(kind, 0, seq, [number_ie(elements.TEID_DATA, context.teid), address_ie(context.address)])
    message = V1Message(kind, context.node_teid, s=False)
    if kind == types.G_PDU and context.qfi is not None:  # 5.2.2.7: every G-PDU on N3 has the container
        direction = extensions.DOWNLINK if context.leads_to_mobile else extensions.UPLINK
        container = extensions.session_container(direction, context.qfi)
        message.extensions = [Extension(extensions.PDU_SESSION_CONTAINER, container)]
    if kind == types.TUNNEL_STATUS:
        message.ies = [IE(elements.TUNNEL_STATUS, b"\0")]
    return message
