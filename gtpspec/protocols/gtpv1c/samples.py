"""Valid values that both the tester and the reference SGSN have to send in version 1."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, samples, values
from gtpspec.protocols.shared.identifiers import tbcd


def primary_ies(imsi: str, apn: str, pdp_type: int) -> list[IE]:
    """What 7.3.1 asks of a first Create, beyond the tunnel ends, NSAPI and QoS."""
    ies = samples.primary_ies(imsi, apn, pdp_type)
    if pdp_type == values.IPV4V6:
        ies.append(IE(elements.COMMON_FLAGS, bytes([elements.DUAL_ADDRESS_BEARER])))
    return [
        *ies,
        IE(elements.IMSI, tbcd(imsi, 8)),
        IE(elements.RAI, samples.PLMN + b"\xff\xfe\xff"),
        IE(elements.RAT_TYPE, b"\x01"),
        IE(elements.LOCATION, samples.LOCATION),
        IE(elements.TIME_ZONE, b"\x40\x00"),
    ]
