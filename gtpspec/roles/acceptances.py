"""What an SGSN needs in the acceptance of a Create before it can use the context (TS 29.060 7.3.2)."""

from gtpspec.protocols.gtp import elements, values
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.values import EndUserAddress
from gtpspec.protocols.gtp.version import GtpVersion

_IP_TYPES = values.PDP_TYPES.values()


def wrong_pdp_type(request: GtpMessage, response: GtpMessage) -> str:
    """Empty if there is no such fault. Only IPv4v6 may be cut down to one of its halves."""
    asked, granted = _address_in(request), _address_in(response)
    if asked is None or granted is None or granted.pdp_type == asked.pdp_type:
        return ""
    return "" if asked.pdp_type == values.IPV4V6 and granted.pdp_type in _IP_TYPES else "another PDP type"


def lack(gtp: GtpVersion, request: GtpMessage, response: GtpMessage) -> str:
    """The first thing that is missing; empty if nothing is."""
    asked, granted = _address_in(request), _address_in(response)
    is_primary = not request.teid and not request.is_secondary
    for kind in (elements.TEID_DATA, elements.TEID_CONTROL) if is_primary else (elements.TEID_DATA,):
        if not response.find(kind):
            return f"no {response.ie_name(kind)}"
    if not gtp.names_tunnel_ends(response):
        return "no GSN Address for signalling or for user traffic"
    is_dynamic = is_primary and asked and asked.pdp_type in _IP_TYPES and not (asked.ipv4 or asked.ipv6)
    return "no address for the mobile" if is_dynamic and not (granted and (granted.ipv4 or granted.ipv6)) else ""


def _address_in(message: GtpMessage) -> EndUserAddress | None:
    return EndUserAddress.parse(message.value(elements.END_USER_ADDRESS))
