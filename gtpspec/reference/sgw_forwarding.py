"""Which IEs the reference SGW passes on, by the tables of TS 29.274 7.2. It makes all others itself, or drops them."""

from typing import NamedTuple

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import V2Message
from gtpspec.protocols.gtpv2c.tables import CODINGS

BEARER_FLAGS = 97
F_CONTAINER = 118
PORT_NUMBER = 126
CHANGE_REPORTING = 131
UCI = 145
CSG_REPORTING = 146
SIGNALLING_PRIORITY = 157
HENB_REPORTING = 165
PRA_ACTION = 177  # Presence Reporting Area
PRA_INFORMATION = 178
PLMN_RATE_CONTROL = 198
COUNTER = 199
USAGE_TYPE = 200
USAGE_REPORT = 201  # of a secondary RAT
UP_SELECTION = 202
LOSS_RATE = 203
APN_RATE_CONTROL = 204
PGW_CHANGE = 214
FLAGS = {flag.name: (flag.octet, flag.mask) for flag in CODINGS[ie.INDICATION].flags}

Rows = tuple[int | tuple[int, int], ...]  # each a type, or a type and an instance other than 0


class Forwarded(NamedTuple):
    """What goes from end to end in one type of message."""

    in_message: Rows = ()
    in_bearer: Rows = ()
    flags: str = ""  # of the Indication


_OPTIONS = (ie.PCO, ie.EXTENDED_PCO)
_WHEREABOUTS = (ie.ULI, ie.TIME_ZONE)
_REPORTING = (CHANGE_REPORTING, CSG_REPORTING, HENB_REPORTING, PRA_ACTION)
_SUBSCRIBER = (ie.IMSI, ie.MSISDN, ie.MEI, ie.CHARGING_CHARACTERISTICS, SIGNALLING_PRIORITY, USAGE_TYPE, UP_SELECTION)
_CONNECTION = (ie.APN, ie.SELECTION_MODE, ie.PDN_TYPE, ie.PAA, ie.APN_RESTRICTION, ie.AMBR)
_ACCESS = (*_WHEREABOUTS, ie.SERVING_NETWORK, ie.RAT_TYPE, UCI, PLMN_RATE_CONTROL)
_BEARER_ASKED = (ie.TFT, ie.BEARER_QOS, BEARER_FLAGS, LOSS_RATE, *_OPTIONS)
_BEARER_ANSWERED = (ie.CAUSE, ie.RAN_NAS_CAUSE, *_OPTIONS)
_SUPPORT = "CRSI CCRSI ENBCRSI EPCOSI UASI UPIPSI RPPCSI"
_HENB = ((ie.IP_ADDRESS, 1), (PORT_NUMBER, 1))
_PGW_NAMES = ((ie.FQDN, 1), (ie.FQDN, 3), (ie.IP_ADDRESS, 1), PGW_CHANGE)

FORWARDED = {
    types.CREATE_SESSION: Forwarded(
        (*_SUBSCRIBER, *_CONNECTION, *_ACCESS, *_HENB, *_OPTIONS, F_CONTAINER, APN_RATE_CONTROL),
        (ie.BEARER_QOS,),
        f"{_SUPPORT} DAF HI UIMSI PS NSI CPOPCI UNACCSI 5GSIWKI 5GSNN26 5GCNRS 5GCNRI PGWRNSI PGWCHI",
    ),
    types.CREATE_SESSION_RESPONSE: Forwarded(
        (ie.PAA, ie.APN_RESTRICTION, ie.AMBR, ie.EPC_TIMER, *_REPORTING, *_PGW_NAMES, *_OPTIONS, F_CONTAINER),
        (ie.BEARER_QOS,),
        "DTCI",
    ),
    types.MODIFY_BEARER: Forwarded(
        (ie.MEI, ie.AMBR, *_ACCESS, ie.IP_ADDRESS, PORT_NUMBER, PRA_INFORMATION, COUNTER, USAGE_REPORT),
        (),
        f"{_SUPPORT} HI CPSR",
    ),
    types.MODIFY_BEARER_RESPONSE: Forwarded((ie.EBI, ie.APN_RESTRICTION, ie.PCO, *_REPORTING, PGW_CHANGE)),
    types.DELETE_SESSION: Forwarded(
        (ie.CAUSE, ie.EBI, *_WHEREABOUTS, ie.ULI_TIMESTAMP, ie.RAN_NAS_CAUSE, *_OPTIONS, USAGE_REPORT)
    ),
    types.DELETE_SESSION_RESPONSE: Forwarded((*_OPTIONS, APN_RATE_CONTROL)),
    types.CHANGE_NOTIFICATION: Forwarded(
        (ie.IMSI, ie.MEI, ie.RAT_TYPE, ie.ULI, ie.EBI, UCI, PRA_INFORMATION, COUNTER, USAGE_REPORT),
        (),
        "UIMSI",
    ),
    types.CHANGE_NOTIFICATION_RESPONSE: Forwarded((ie.IMSI, ie.MEI, CHANGE_REPORTING, CSG_REPORTING, PRA_ACTION)),
    types.MODIFY_COMMAND: Forwarded((ie.AMBR,), (ie.BEARER_QOS,)),
    types.DELETE_COMMAND: Forwarded((*_WHEREABOUTS, ie.ULI_TIMESTAMP, USAGE_REPORT), (BEARER_FLAGS, ie.RAN_NAS_CAUSE)),
    types.RESOURCE_COMMAND: Forwarded(
        (ie.EBI, (ie.EBI, 1), ie.PTI, ie.FLOW_QOS, ie.TAD, SIGNALLING_PRIORITY, *_OPTIONS, F_CONTAINER)
    ),
    types.RESOURCE_FAILURE: Forwarded((F_CONTAINER,)),
    types.CREATE_BEARER: Forwarded((ie.EBI, ie.PTI, ie.PCO, *_REPORTING, F_CONTAINER, PGW_CHANGE), _BEARER_ASKED),
    types.CREATE_BEARER_RESPONSE: Forwarded((ie.PCO, *_WHEREABOUTS, PRA_INFORMATION, F_CONTAINER), _BEARER_ANSWERED),
    types.UPDATE_BEARER: Forwarded(
        (ie.AMBR, ie.PTI, ie.PCO, *_REPORTING, F_CONTAINER, PGW_CHANGE), _BEARER_ASKED, "RetLoc"
    ),
    types.UPDATE_BEARER_RESPONSE: Forwarded((ie.PCO, *_WHEREABOUTS, PRA_INFORMATION, F_CONTAINER), _BEARER_ANSWERED),
    types.DELETE_BEARER: Forwarded(
        (ie.CAUSE, ie.EBI, (ie.EBI, 1), ie.PTI, *_OPTIONS, F_CONTAINER, APN_RATE_CONTROL, PGW_CHANGE), (ie.CAUSE,)
    ),
    types.DELETE_BEARER_RESPONSE: Forwarded(
        (ie.EBI, ie.PCO, *_WHEREABOUTS, ie.ULI_TIMESTAMP, F_CONTAINER, USAGE_REPORT), _BEARER_ANSWERED
    ),
}
# Of any other IE that is repeated, the first counts (7.7.10).
_LISTS = {(kind, 0) for kind in (ie.RAN_NAS_CAUSE, PRA_ACTION, PRA_INFORMATION, USAGE_REPORT)}
_LISTS |= {(ie.EBI, 1), (ie.FQDN, 3), (ie.IP_ADDRESS, 1)}
_FOR_THE_PGW = 0x01  # in the first octet of a usage report


def _passed(ies: list[IE], rows: Rows) -> list[IE]:
    places = {(row, 0) if isinstance(row, int) else row for row in rows}
    return [
        one
        for one in ies
        if (one.type, one.instance) in places
        and ((one.type, one.instance) in _LISTS or one is ie.pick(ies, one.type, one.instance))
        and (one.value or one.children)
        and not values.problem(one)
        and (one.type != USAGE_REPORT or one.value[0] & _FOR_THE_PGW)
    ]


def from_message(message: V2Message, onward_type: int | None = None) -> list[IE]:
    """Its sound IEs that go on, but for the Bearer Contexts."""
    table = FORWARDED.get(onward_type or message.type, Forwarded())
    flags = [FLAGS[name] for name in table.flags.split()] if _passed(message.ies, (ie.INDICATION,)) else []
    flags = list(filter(message.indicates, flags))
    return _passed(message.ies, table.in_message) + ([ie.indication_ie(*flags)] if flags else [])


def from_bearer(message: V2Message, bearer: list[IE]) -> list[IE]:
    """The same for one of its Bearer Contexts, but for the EBI."""
    return _passed(bearer, FORWARDED.get(message.type, Forwarded()).in_bearer)


def bearers(message: V2Message) -> list[IE]:
    return [ie.bearer_ie(ie.ebi_in(bearer) or 0, *from_bearer(message, bearer)) for bearer in message.bearers]


def from_rejection(response: V2Message) -> list[IE]:
    """What 6.1.1 lets it hold beside the Cause, and the PGW that it redirects to (table 7.2.2-1)."""
    if response.type in types.FAILURES:
        return from_message(response)
    allowed = (ie.PCO, ie.ULI, ie.EPC_TIMER, ie.FQDN, ie.IP_ADDRESS)
    ies = [one for one in from_message(response) if one.type in allowed]
    return ies + bearers(response) if response.type - 1 in types.FROM_THE_PGW else ies
