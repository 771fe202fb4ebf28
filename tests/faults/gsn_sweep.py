"""Faults of GSNs and user planes that only the sweep of TS 29.060 and TS 29.281 shows, and what it has to let pass."""

from gtpspec.protocols.gtp import causes, types
from gtpspec.protocols.gtp import elements as ie
from tests.faults import kit
from tests.faults.kit import control, crashes, drops, ie_is, refuses, user


def seeds(role):
    """To save time, each meets only the rows that have `rows` in their name."""

    def fault(requirement, name, *tampers, rows):
        kit.faults_of(role=role, quick=False)(requirement, name, *tampers, clauses=[f"{requirement}/*{rows}*"])

    return fault


ggsn, sgsn, relay, user_plane = map(seeds, ("ggsn", "sgsn", "relay", "user-plane"))


def is_empty(kind):
    return ie_is(kind, lambda value: not value)


ggsn(
    "29.060/7.1.1-1",
    "the table of TV lengths lacks Trace Type",
    refuses(control(types.UPDATE, has=28), causes.INVALID_FORMAT),
    rows="update-pdp-context-request",
)
ggsn(
    "29.060/7.1.1-2",
    "an Update has to have the Recovery IE",
    refuses(control(types.UPDATE, where=lambda got: not got.message.find(ie.RECOVERY)), causes.MANDATORY_MISSING),
    rows="update-pdp-context-request",
)
ggsn(
    "29.060/11.1.7-2",
    "a QoS Profile may not have the 4 octets of Release 97",
    refuses(control(types.CREATE, where=ie_is(ie.QOS, lambda value: len(value) == 4)), causes.MANDATORY_INCORRECT),
    rows="release-97",
)
ggsn(
    "29.060/11.1.7-3",
    "an APN that cannot be read ends the handler with no response",
    drops(control(types.CREATE, where=is_empty(ie.APN))),
    rows="apn-empty",
)
ggsn(
    "29.060/11.1-4",
    "the first octet of an empty TFT is read",
    crashes(control(types.UPDATE, where=is_empty(ie.TFT))),
    rows="tft-empty",
)
sgsn(
    "29.060/11.1-5",
    "an acceptance without End User Address is followed to a null pointer",
    crashes(control(types.CREATE_RESPONSE, accepted=True, where=lambda got: not got.message.find(ie.END_USER_ADDRESS))),
    rows="end-user-address-absent",
)
sgsn(
    "29.060/11.1.5-1",
    "a relocation without MM Context is not checked for it",
    refuses(control(types.FORWARD_RELOCATION), causes.RELOCATION_FAILURE),
    rows="mm-context-absent",
)
sgsn(
    "29.060/11.1.12-1",
    "a second RAI is taken for a fault",
    refuses(control(types.IDENTIFICATION, where=lambda got: got.message.find(ie.RAI, 1)), causes.INVALID_FORMAT),
    rows="rai-repeated",
)
relay(
    "29.060/7.1.1-1",
    "a response with a Charging Gateway Address is lost",
    drops(control(types.UPDATE_RESPONSE, has=ie.CHARGING_GATEWAY)),
    rows="update-pdp-context-response-with-charging-gateway",
)
user_plane(
    "29.281/9.1-8",
    "an Echo Request has to fit in 512 octets",
    drops(user(types.ECHO, where=lambda got: len(got.data) > 512)),
    rows="600-octets",
)
user_plane(
    "29.281/9.1-9",
    "the address in an Error Indication is copied into 16 octets",
    crashes(user(types.ERROR_INDICATION, where=ie_is(ie.GSN_ADDRESS, lambda value: len(value) > 16))),
    rows="gsn-address",
)


kit.variant(
    "an optional IE of a wrong size is refused with cause 203",
    refuses(
        control(types.CREATE, types.UPDATE, where=ie_is(ie.RAT_TYPE, lambda value: len(value) != 1)),
        causes.OPTIONAL_INCORRECT,
    ),
    quick=False,
    clauses=["29.060/11.1.13-1/*rat-type*"],
)
kit.variant(
    "an SGSN ignores the relocation messages that it lacks",
    drops(control(types.FORWARD_RELOCATION)),
    role="sgsn",
    quick=False,
    clauses=["29.060/11.1.5-1/forward-relocation-request*"],
)
