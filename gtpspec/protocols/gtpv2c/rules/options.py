"""Rules on the protocol configuration options that a PGW sends (TS 24.008 10.5.6.3). An SGW only passes them on."""

from gtpspec.core.message import IE
from gtpspec.core.rules import Breach, Rules, at_ie
from gtpspec.protocols.gtp.rules.history import Seen
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.rules.interfaces import askers_interface
from gtpspec.protocols.shared import pco

RULES = Rules()


def _of_the_pgw(seen: Seen) -> IE | None:
    element = seen.message.find(ie.PCO)
    if element is None or values.senders_fault(element):
        return None  # the rule of TS 29.274 8.13 takes a PCO that is wrong from its first octet
    is_handed_back = seen.asked is not None and seen.asked.value(ie.PCO) == element.value
    return element if seen.whole and not is_handed_back and askers_interface(seen) == values.S5_SGW else None


@RULES.serves("24.008/10.5.6.3-7", (types.CREATE_SESSION_RESPONSE, types.MODIFY_BEARER_RESPONSE))
def well_formed(seen: Seen) -> Breach | bool:
    if (element := _of_the_pgw(seen)) is None:
        return False
    fault = pco.fault(element.value)
    return not fault or at_ie(element, "PCO as it is defined", f"PCO with {fault}", element.value[:24].hex())


@RULES.serves("29.061/11.2.1.2.1-2", (types.CREATE_SESSION_RESPONSE,))
def ipcp_answers(seen: Seen) -> Breach | bool:
    element = _of_the_pgw(seen)
    if element is None or seen.asked is None or not seen.exact:
        return False
    outcome = pco.ipcp_answer_fault(seen.asked.value(ie.PCO), element.value)
    if isinstance(outcome, str):
        return at_ie(element, "at most one Reject, Nak and Ack for each request", outcome)
    return outcome
