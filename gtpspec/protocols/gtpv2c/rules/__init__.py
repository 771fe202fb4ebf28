"""The sender rules of GTPv2-C, each under its requirement."""

from functools import partial

from gtpspec.core.rules import Check, Reads, Rules
from gtpspec.protocols.gtp.rules import overheard, transport
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.rules import contents, header, mme, options, procedures, responses
from gtpspec.protocols.gtpv2c.rules.procedures import acceptance_has, request_has
from gtpspec.protocols.gtpv2c.values import S2B_EPDG, S5_PGW, S5_SGW, S11_MME

ECHO_REQUIREMENT = "29.274/7.1.1-1"
RULES = Rules([*options.RULES, *mme.RULES])

_KNOWN = tuple(types.TYPES)
_REQUESTS = tuple(number for number, kind in types.TYPES.items() if kind.response)
_NO_NOTIFICATIONS = tuple(number for number in _REQUESTS if not types.TYPES[number].name.endswith("Notification"))
_OF_SESSIONS = tuple(number for number in types.TYPES if number not in types.WITHOUT_TEID)
_CREATE, _CREATED = (types.CREATE_SESSION,), (types.CREATE_SESSION_RESPONSE,)
_CHARGING_ID = (ie.CHARGING_ID, 0)


def _end(instance: int) -> tuple[int, int]:
    return ie.F_TEID, instance


_check: Check
RULES.add(ECHO_REQUIREMENT, None)
RULES.add("29.274/5.5.1-1", header.length, None, Reads.LENGTH)

for _clause, _check, _types in (
    ("4.2.1.1-1", header.initial_port, _REQUESTS),
    ("4.2.1.2-1", header.swapped_ports, _KNOWN),
    ("4.2.2.2-1", header.swapped_addresses, _KNOWN),
    ("5.1-1", header.spare_bits, None),
    ("5.3-1", header.without_teid, types.WITHOUT_TEID),
    ("5.4-1", header.with_teid, _OF_SESSIONS),
    ("5.5.1-2", header.last_octet, None),
    ("6.1-1", header.defined_type, None),
    ("7.6-1", transport.sequence_number, _KNOWN),
    ("7.6-2", header.command_bit, _NO_NOTIFICATIONS),
):
    RULES.add(f"29.274/{_clause}", _check, _types, Reads.HEADER)

for _clause, _check, _types in (
    ("4.2.2.1-1", header.sender_family, (types.CREATE_SESSION, types.MODIFY_BEARER)),
    ("4.2.2.1-2", procedures.usable_addresses, _OF_SESSIONS),
    ("5.5.1-3", header.piggybacking, None),
    ("5.5.1-4", header.teid_of_acceptance, _OF_SESSIONS),
    ("5.5.2-1", partial(header.first_request_on_teid_zero, interface=S5_SGW), _CREATE),
    ("5.5.2-1", partial(header.first_request_on_teid_zero, interface=S2B_EPDG), _CREATE),
    ("5.5.2-3", header.teid_of_rejection, _OF_SESSIONS),
    ("5.5.2-3", header.denied_tunnel_is_gone, _OF_SESSIONS),
    ("6.1.1-1", contents.bare_rejection, _OF_SESSIONS),
    ("6.1.1-2", contents.mandatory_in_bearers, _OF_SESSIONS),
    ("7.1.2-1", contents.mandatory, (types.ECHO, types.ECHO_RESPONSE)),
    ("7.1.3-1", contents.no_ies, (types.VERSION_NOT_SUPPORTED,)),
    ("7.2.1-2", procedures.has_sgw_user_end, _CREATE),
    ("7.2.2-1", acceptance_has(S5_SGW, (_end(1),), (_end(2),)), _CREATED),
    ("7.2.2-1", acceptance_has(S2B_EPDG, (_end(1),), (_end(4),)), _CREATED),
    ("7.2.2-2", acceptance_has(S5_SGW, ((ie.PAA, 0),)), _CREATED),
    ("7.2.2-2", acceptance_has(S2B_EPDG, ((ie.PAA, 0),)), _CREATED),
    ("7.2.2-3", acceptance_has(S5_SGW, ((ie.APN_RESTRICTION, 0),)), _CREATED),
    ("7.2.2-4", acceptance_has(S5_SGW, (), (_CHARGING_ID,)), _CREATED),
    ("7.2.2-4", acceptance_has(S2B_EPDG, (), (_CHARGING_ID,)), _CREATED),
    ("7.2.2-5", acceptance_has(S11_MME, (_end(0),), (_end(0),), (_end(6),)), _CREATED),
    ("7.2.2-6", procedures.answers_for_each_bearer, _CREATED),
    ("7.2.2-7", procedures.default_bearer_stands, _CREATED),
    ("7.2.2-8", procedures.granted_type, _CREATED),
    ("7.2.2-17", procedures.interface_identifier, _CREATED),
    ("7.2.2-21", responses.lists_removals_back, _CREATED),
    ("7.2.2-22", responses.one_charging_gateway, (*_CREATED, types.MODIFY_BEARER_RESPONSE)),
    ("7.2.2-23", responses.address_is_given, _CREATED),
    ("7.2.3-1", procedures.new_bearer_has_ebi_zero, (types.CREATE_BEARER,)),
    ("7.2.3-2", request_has(S5_SGW, (), (_end(1), _CHARGING_ID)), (types.CREATE_BEARER,)),
    ("7.2.3-2", request_has(S2B_EPDG, (), (_end(4), _CHARGING_ID)), (types.CREATE_BEARER,)),
    ("7.2.3-3", request_has(S11_MME, (), (_end(0),)), (types.CREATE_BEARER,)),
    ("7.2.4-1", acceptance_has(S5_PGW, (), (_end(2), _end(3))), (types.CREATE_BEARER_RESPONSE,)),
    ("7.2.6-1", procedures.failure_names_its_command, (types.RESOURCE_FAILURE,)),
    ("7.2.8-1", procedures.answers_for_each_bearer, (types.MODIFY_BEARER_RESPONSE,)),
    ("7.2.8-2", acceptance_has(S11_MME, (), (_end(0),), (_end(3),)), (types.MODIFY_BEARER_RESPONSE,)),
    ("7.2.8-7", responses.lists_removals_back, (types.MODIFY_BEARER_RESPONSE,)),
    ("7.2.9.2-1", procedures.deletes_one_way, (types.DELETE_BEARER,)),
    ("7.2.10.1-1", procedures.options_are_well_formed, (types.DELETE_SESSION_RESPONSE,)),
    ("7.2.16-1", procedures.answers_for_each_bearer, (types.UPDATE_BEARER_RESPONSE,)),
    ("7.2.17.2-1", procedures.failure_names_its_command, (types.DELETE_FAILURE,)),
    ("7.7.1-1", contents.mandatory, _OF_SESSIONS),
    ("8.2.1-1", contents.framing, None),
    ("8.2.1-2", contents.instance_octet, None),
    ("8.2.1A-1", contents.type_extension, None),
    ("8.4-2", contents.cause_in_its_range, _OF_SESSIONS),
    ("8.4-3", contents.offender_is_named, _OF_SESSIONS),
    ("8.14-2", procedures.prefix_length, _CREATED),
    ("8.22-2", procedures.interface_types, _OF_SESSIONS),
    ("8.12-2", header.piggybacking_was_offered, _CREATED),
):
    RULES.add(f"29.274/{_clause}", _check, _types)

_CODINGS = {
    "8.3": ie.IMSI, "8.4": ie.CAUSE, "8.5": ie.RECOVERY, "8.6": ie.APN, "8.7": ie.AMBR, "8.8": ie.EBI, "8.10": ie.MEI,
    "8.11": ie.MSISDN, "8.12": ie.INDICATION, "8.13": ie.PCO, "8.14": ie.PAA, "8.15": ie.BEARER_QOS,
    "8.17": ie.RAT_TYPE, "8.18": ie.SERVING_NETWORK, "8.19": ie.TFT, "8.21": ie.ULI, "8.22": ie.F_TEID,
    "8.29": ie.CHARGING_ID, "8.34": ie.PDN_TYPE, "8.35": ie.PTI, "8.57": ie.APN_RESTRICTION,
    "8.58": ie.SELECTION_MODE, "8.86": ie.ARP,
}  # fmt: skip
for _clause, _kind in _CODINGS.items():
    RULES.add(f"29.274/{_clause}-1", contents.coded(_kind), _KNOWN)

RULES.add("29.274/7.6-3", overheard.same_answer, _OF_SESSIONS, audit_only=True)
RULES.add("29.281/5.1-8", procedures.data_teid_not_zero, _OF_SESSIONS)
RULES.add("23.007/20.1-1", transport.echo_spacing, (types.ECHO,), Reads.HEADER)
RULES.add("29.274/7.6-15", header.distinct_numbers, _REQUESTS, Reads.HEADER)
