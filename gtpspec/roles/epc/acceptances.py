"""What an MME or SGW needs in an acceptance before it can use the session (TS 29.274 7.2.2, 7.2.8)."""

from gtpspec.protocols.gtpv2c import causes, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, cause_in
from gtpspec.protocols.gtpv2c.version import has_an_end


def refuses_every_bearer(response: V2Message) -> bool:
    return bool(response.bearers) and all(causes.rejects(cause_in(bearer)) for bearer in response.bearers)


def fault_in_session(request: V2Message, response: V2Message) -> str:
    """The first that a Create Session Response has; empty if none. Sender rules judge where each IE stands."""
    if not request.teid and not has_an_end(response.ies):  # on S11, a further connection shares the mobile's
        return "no F-TEID for signalling"
    if not any(map(has_an_end, response.bearers)):
        return "no F-TEID for user traffic"
    asked_ebi = ie.ebi_in(next(iter(request.bearers), None))
    if asked_ebi is not None and all(ie.ebi_in(bearer) not in (asked_ebi, None) for bearer in response.bearers):
        return "another EBI"
    if refuses_every_bearer(response):
        return "its bearer refused"
    asked, granted = (values.Paa.parse(message.value(ie.PAA)) for message in (request, response))
    if asked is None or asked.pdn_type not in values.PDN_TYPES.values():
        return ""
    if granted is None:
        is_static = any(asked.ipv4 + asked.ipv6)
        return "" if is_static and not response.find(ie.PAA) else "no address for the mobile"
    halves = (values.IPV4, values.IPV6) if asked.pdn_type == values.IPV4V6 else ()
    return "" if granted.pdn_type in (asked.pdn_type, *halves) else "another PDN type"
