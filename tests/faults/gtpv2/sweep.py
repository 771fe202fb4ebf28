"""Faults of gateways that only the sweep of TS 29.274 shows."""

from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from tests.faults import kit
from tests.faults.gtpv2.kit import has, pgw, rejects, sgw, v2


def rows(requirement, words):
    """To save time, a fault meets only the rows that have these in their name."""
    return {"quick": False, "clauses": [f"{requirement}/*{words}*"]}


def has_no_address(got):
    ends = (ie.value_in(bearer, ie.F_TEID) for bearer in got.message.bearers)
    return any(end and not end[0] & 0xC0 for end in ends)


def is_empty(kind):
    return kit.ie_is(kind, lambda value: not value)


def dies_later(harm, procedure):
    def tamper(node):
        harmed = set()
        kit.also(harm, lambda _, got: harmed.add(got.message.teid))(node)
        kit.crashes(v2(procedure, where=lambda got: got.message.teid in harmed))(node)

    return tamper


pgw(
    "29.274/6.1.1-5",
    "a Create Session Request has to have a ULI",
    rejects(
        v2(types.CREATE_SESSION, where=lambda got: not got.message.find(ie.ULI)),
        causes.CONDITIONAL_MISSING,
        (ie.ULI, 0),
    ),
)
pgw(
    "29.274/7.7.1-4",
    "the parser knows no FQ-CSID, and gives up",
    rejects(v2(types.MODIFY_BEARER, where=has(132, 1)), causes.INVALID_FORMAT),
    **rows("29.274/7.7.1-4", "modify-bearer-request"),
)
sgw(
    "29.274/7.7.8-4",
    "an eNB's F-TEID is taken to have one of the two address flags",
    kit.crashes(v2(types.MODIFY_BEARER, where=has_no_address)),
    **rows("29.274/7.7.8-4", "modify-bearer-request-s1-u"),
)
pgw(
    "29.274/7.7.8-4",
    "an empty PAA ends the handler with no response",
    kit.drops(v2(types.CREATE_SESSION, where=is_empty(ie.PAA))),
    **rows("29.274/7.7.8-4", "paa-empty"),
)
sgw(
    "29.274/7.7.1-5",
    "a bearer with no eNB's end is left half released, and the next release trips over it",
    dies_later(v2(types.MODIFY_BEARER, where=lambda got: not has(ie.F_TEID, inside=True)(got)), types.RELEASE_BEARERS),
    **rows("29.274/7.7.1-5", "modify-bearer-request-s1-u"),
)
sgw(
    "29.274/7.7.1-6",
    "the PGW's PAA is read without a look at its length",
    kit.crashes(v2(types.CREATE_SESSION_RESPONSE, where=is_empty(ie.PAA))),
    **rows("29.274/7.7.1-6", "create-session-response-paa-e"),
)
