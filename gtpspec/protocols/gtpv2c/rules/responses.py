"""Rules on what the acceptance of a session or of its modification holds (TS 29.274 7.2.2, 7.2.8)."""

from gtpspec.core.rules import Breach, at_ie
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import values
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.rules.interfaces import askers_interface
from gtpspec.protocols.gtpv2c.rules.procedures import accepted_request
from gtpspec.protocols.shared import pco

_ADDRESS_BY_NAS, _ADDRESS_BY_DHCP = 0x000A, 0x000B  # containers of a PCO


def _to_be_removed(message: V2Message) -> set[int | None]:
    return {ie.ebi_in(group.children) for group in message.every(ie.BEARER_CONTEXT, 1)} - {None}


def lists_removals_back(seen: Seen) -> Breach | bool:
    request, message = accepted_request(seen), as_v2(seen.message)
    if request is None or not seen.whole or askers_interface(seen) not in (values.S11_MME, values.S4_SGSN):
        return False
    is_attach = (pgw := values.f_teid_in(request.ies, 1)) is not None and not pgw.teid  # it has nothing to remove
    if is_attach or not _to_be_removed(request):
        return False
    expected = "each bearer to be removed, marked for removal"
    return _to_be_removed(request) <= _to_be_removed(message) or Breach(expected, "not all of them", message.cause_span)


def one_charging_gateway(seen: Seen) -> Breach | bool:
    name, address = seen.message.find(ie.FQDN), seen.message.find(ie.IP_ADDRESS)
    if not seen.message.accepted or askers_interface(seen) != values.S5_SGW:
        return False
    return not (name and address) or at_ie(address, "the charging gateway's name or its address", "both")


def address_is_given(seen: Seen) -> Breach | bool:
    """Unless the mobile has asked to get it in this way, the PGW is free to leave it to DHCP (TS 23.401 5.3.1.1)."""
    request, element = accepted_request(seen), seen.message.find(ie.PAA)
    granted = values.Paa.parse(element.value if element else None)
    if request is None or element is None or granted is None or askers_interface(seen) != values.S5_SGW:
        return False
    options = request.value(ie.PCO)
    if not granted.ipv4 or not pco.contents(options, _ADDRESS_BY_NAS) or pco.contents(options, _ADDRESS_BY_DHCP):
        return False
    return any(granted.ipv4) or at_ie(element, "an IPv4 address", "0.0.0.0")
