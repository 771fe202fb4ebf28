"""Faults and legal variants in what an MME sends on S11, and in its answers about an unknown mobile."""

from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared import identifiers
from gtpspec.reference.mme import EUTRAN
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, has, put, strip, v2
from tests.faults.kit import header, patch, sends, variant, withholds

mme = kit.faults_of(role="mme")
CREATE, MODIFY, DELETE = v2(32), v2(34), v2(36)
CREATED, UPDATED, DELETED = (v2(kind, accepted=True) for kind in (96, 98, 100))
FURTHER_CREATE = v2(32, where=lambda out: out.message.teid)
SERVICE_REQUEST = v2(34, where=has(ie.DELAY_VALUE))


def rates(change):
    return changed(ie.AMBR, lambda v: b"".join(change(int.from_bytes(one)).to_bytes(4) for one in (v[:4], v[4:])))


def only_tai(value):
    return b"\x08" + value[1:6]


def without_operator(value):
    return identifiers.apn(identifiers.apn_name(value).split(".mnc")[0])


def twice(kind):
    return header(ies=lambda out: [*out.message.ies, out.message.find(kind)])


def releases_each_connection(node, original, mobile):
    for _ in mobile.connections:
        original(mobile)


def modifies_all_at_once(node, _, mobile):
    mobile.is_idle = mobile.is_paged = False
    bearers = [ie.bearer_ie(ebi, mobile.enb_end(ebi).ie()) for one in mobile.connections for ebi in one.bearers]
    node.ask_sgw(mobile, 34, [ie.octet_ie(ie.RAT_TYPE, EUTRAN), ie.octet_ie(ie.DELAY_VALUE, 0), *bearers])


def with_capped_rates(node, original, mobile, *arguments):
    mobile.facts = {**mobile.facts, "ambr-up": "20000", "ambr-down": "20000"}
    return original(mobile, *arguments)


def keeps(*names):
    """What the mobile has given at its attach is never brought up to date."""

    def replacement(node, original, mobile):
        mobile.facts = {**mobile.facts, **{name: mobile.first_facts[name] for name in names}}
        original(mobile)

    def note(node, _, facts):
        node.mobile_of(facts["imsi"]).first_facts = facts

    return kit.after("attach", note), patch("hand_over", replacement), patch("detach", replacement)


# The IEs of a Create Session Request.

mme("29.274/7.7.1-1", "an MME sends no Sender F-TEID", sends(CREATE, strip(ie.F_TEID)))
mme("29.274/7.2.1-24", "names the mobile by its MSISDN alone", sends(CREATE, strip(ie.IMSI), strip(ie.MEI)))
mme("29.274/7.2.1-25", "no ULI at an attach", sends(CREATE, strip(ie.ULI)))
mme("29.274/7.2.1-25", "a ULI with the TAI alone", sends(CREATE, changed(ie.ULI, only_tai)))
mme("29.274/7.2.1-26", "no Serving Network", sends(CREATE, strip(ie.SERVING_NETWORK)))
mme("29.274/7.2.1-27", "leaves the choice of a PGW to the SGW", sends(CREATE, strip(ie.F_TEID, 1)))
mme("29.274/7.2.1-28", "no Selection Mode", sends(CREATE, strip(ie.SELECTION_MODE)))
mme("29.274/7.2.1-29", "no PAA for a dynamic address", sends(CREATE, strip(ie.PAA)))
mme("29.274/7.2.1-29", "a PAA for both families whatever the type", sends(CREATE, put(ie.PAA, "03" + "00" * 21)))
mme("29.274/7.2.1-30", "leaves out an APN Restriction of 0", sends(CREATE, strip(ie.APN_RESTRICTION)))
mme("29.274/7.2.1-31", "no APN-AMBR at an attach", sends(CREATE, strip(ie.AMBR)))
mme("29.274/7.2.1-32", "no UE Time Zone", sends(CREATE, strip(ie.TIME_ZONE)))
mme("29.274/7.2.1-33", "lists the default bearer twice", sends(CREATE, twice(ie.BEARER_CONTEXT)))
mme("29.274/8.6-3", "sends the network identifier alone", sends(CREATE, changed(ie.APN, without_operator)))
mme("29.274/8.58-1", "an MME fills the spare bits as in version 1", sends(CREATE, put(ie.SELECTION_MODE, "fc")))
mme(
    "29.274/8.22-3",
    "gives the eNB's end the SGW's interface type",
    sends(MODIFY, changed(ie.F_TEID, lambda v: b"\x81" + v[1:], inside=True)),
)
mme(
    "29.274/8.22-3",
    "gives its own end the interface type of S10",
    sends(CREATE, changed(ie.F_TEID, lambda v: b"\x8c" + v[1:])),
)

# Their values.

mme("29.274/7.2.1-34", "drops the last digit of the IMSI", sends(CREATE, changed(ie.IMSI, lambda v: v[:7])))
mme("29.274/7.2.1-34", "has one MEI for all", sends(CREATE, put(ie.MEI, "5396100000000010")))
mme("29.274/7.2.1-34", "keeps the MSISDN's type of number", sends(CREATE, changed(ie.MSISDN, lambda v: b"\x91" + v)))
mme("29.274/7.2.1-34", "never sends the MSISDN", sends(CREATE, strip(ie.MSISDN)))
mme(
    "29.274/7.2.1-35",
    "asks for IPv4 whatever the mobile wants",
    sends(CREATE, put(ie.PDN_TYPE, "01"), put(ie.PAA, "0100000000")),
)
mme(
    "29.274/7.2.1-35",
    "opens every connection on the default APN",
    sends(FURTHER_CREATE, put(ie.APN, identifiers.apn("internet.mnc001.mcc001.gprs").hex())),
)
mme(
    "29.274/7.2.1-36",
    "sends the TAC in host order",
    sends(CREATE, changed(ie.ULI, lambda v: v[:4] + v[5:3:-1] + v[6:])),
)
mme(
    "29.274/7.2.1-36",
    "leaves the cell left-aligned, as S1AP has it",
    sends(CREATE, changed(ie.ULI, lambda v: v[:9] + (int.from_bytes(v[9:]) << 4).to_bytes(4))),
)
mme("29.274/7.2.1-36", "pads an MNC of two digits with 0", sends(CREATE, put(ie.SERVING_NETWORK, "001100")))
mme("29.274/7.2.1-36", "reports UTRAN", sends(CREATE, put(ie.RAT_TYPE, "01")))
mme(
    "29.274/7.2.1-37",
    "gives every default bearer the lowest priority",
    sends(CREATE, changed(ie.BEARER_QOS, lambda v: b"\x7c" + v[1:], inside=True)),
)
mme("29.274/7.2.1-38", "drops the PCO", sends(CREATE, strip(ie.PCO)))
mme("29.274/7.2.1-38", "passes on only the first option", sends(CREATE, changed(ie.PCO, lambda v: v[:4])))
mme("29.274/7.2.1-39", "every default bearer has EBI 5", sends(FURTHER_CREATE, put(ie.EBI, "05", inside=True)))
mme("29.274/8.7-2", "passes the APN-AMBR on in bit/s", sends(CREATE, rates(lambda rate: rate * 1000)))
mme("29.274/8.7-2", "divides the APN-AMBR by 1000 twice", sends(CREATE, rates(lambda rate: rate // 1000)))
mme("29.274/8.7-2", "puts the downlink's rate first", sends(CREATE, changed(ie.AMBR, lambda v: v[4:] + v[:4])))

# Tunnels and granularity.

mme(
    "29.274/4.1-6",
    "has a control TEID for each connection",
    sends(FURTHER_CREATE, changed(ie.F_TEID, lambda v: v[:4] + bytes([v[4] ^ 1]) + v[5:])),
)
mme(
    "29.274/5.5.2-4",
    "puts its own TEID in the first header",
    sends(v2(32, where=lambda out: not out.message.teid), header(teid=lambda out: out.message.sender.teid)),
)
mme("29.274/5.5.2-5", "every Create Session Request has TEID 0", sends(CREATE, header(teid=0)))
mme(
    "29.274/5.5.2-5",
    "releases bearers on the SGW's TEID in host order",
    sends(v2(170), header(teid=lambda out: kit.swapped(out.message.teid))),
)
mme(
    "29.274/5.5.2-5",
    "addresses the SGW by the PGW's TEID",
    kit.misreads(v2(33, accepted=True), put(ie.F_TEID, lambda got: ie.value_in(got.message.ies, ie.F_TEID, 1))),
)
mme(
    "29.274/7.6-15",
    "an MME gives every request sequence number 0",
    patch("ask", lambda node, original, *arguments: (setattr(node, "last_seq", -1), original(*arguments))),
)
mme("29.274/6.2-4", "releases the access bearers of each connection", patch("go_idle", releases_each_connection))
mme("29.274/6.2-5", "one Modify Bearer Request for all connections", patch("resume", modifies_all_at_once))
mme(
    "29.274/6.2-5",
    "deletes only the first connection at a detach",
    withholds(v2(36, where=lambda out: out.message.nsapi() != 5)),
)

# Modification and deletion.

mme(
    "29.274/7.2.7-19",
    "sends the eNB's TEID in host order",
    sends(MODIFY, changed(ie.F_TEID, lambda v: v[:1] + v[4:0:-1] + v[5:], inside=True)),
)
mme("29.274/7.2.7-19", "keeps the source eNB's end after a handover", *keeps("enb-teid"))
mme(
    "29.274/7.2.7-19",
    "resumes only the default bearer",
    sends(
        SERVICE_REQUEST,
        header(ies=lambda o: [one for one in o.message.ies if one.children not in o.message.bearers[1:]]),
    ),
)
mme("29.274/7.2.7-20", "no RAT Type at a service request", sends(MODIFY, strip(ie.RAT_TYPE)))
mme("29.274/7.2.7-21", "leaves out a delay of 0", sends(MODIFY, strip(ie.DELAY_VALUE)))
mme("29.274/7.2.9.1-11", "sets the Scope Indication at a detach", sends(DELETE, put(ie.INDICATION, "080200")))
mme("29.274/7.2.9.1-12", "no timestamp in a Delete Session Request", sends(DELETE, strip(ie.ULI_TIMESTAMP)))
mme("29.274/7.2.9.1-13", "always names the first connection", sends(DELETE, put(ie.EBI, "05")))
mme("29.274/7.2.9.1-14", "never sets the Operation Indication", sends(DELETE, strip(ie.INDICATION)))
mme("29.274/7.2.9.1-15", "no ULI at a detach", sends(DELETE, strip(ie.ULI), strip(ie.ULI_TIMESTAMP)))
mme("29.274/7.2.9.1-15", "reports the cell of the attach", *keeps("eci"))

# Responses about bearers.

mme("29.274/7.2.4-5", "does not return the SGW's F-TEID", sends(CREATED, strip(ie.F_TEID, 1, inside=True)))
mme("29.274/7.2.4-6", "returns the request's EBI 0", sends(CREATED, put(ie.EBI, "00", inside=True)))
mme("29.274/7.2.4-7", "no ULI in a Create Bearer Response", sends(CREATED, strip(ie.ULI)))
mme("29.274/7.2.10.2-3", "does not return the Linked EBI", sends(DELETED, strip(ie.EBI)))
mme("29.274/7.2.10.2-3", "does not list the deleted bearers", sends(DELETED, strip(ie.BEARER_CONTEXT)))
mme("29.274/7.2.10.2-4", "no timestamp in a Delete Bearer Response", sends(DELETED, strip(ie.ULI_TIMESTAMP)))
mme("29.274/7.2.10.2-5", "only the TAI in a Delete Bearer Response", sends(DELETED, changed(ie.ULI, only_tai)))
mme("29.274/7.2.16-4", "no ULI in an Update Bearer Response", sends(UPDATED, strip(ie.ULI)))

# An unknown mobile.

mme("29.274/7.3.6-1", "is silent on an unknown mobile's context", withholds(v2(131)))
mme("29.274/7.3.9-1", "accepts an Identification Request with no IMSI to give", sends(v2(129), put(ie.CAUSE, "1000")))
mme("29.274/7.3.9-2", "adds an IMSI of zeros to its refusal", sends(v2(129), put(ie.IMSI, "00" * 7 + "f0")))
mme("23.401/D.3.5-1", "accepts any SGSN Context Request", sends(kit.control(51), kit.cause(128)))

variant(
    "an MME caps the APN-AMBR, asks for no MEI, and writes the APN in capitals",
    patch("create_session_ies", with_capped_rates),
    patch("needs_mobile", with_capped_rates),
    sends(CREATE, strip(ie.MEI), changed(ie.APN, bytes.upper)),
    role="mme",
)
variant(
    "an MME sends an IMEI with no software version, and an eNB ID in its ULI",
    sends(CREATE, changed(ie.MEI, lambda v: v[:7] + b"\xf0")),
    sends(v2(32, 36), changed(ie.ULI, lambda v: b"\x58" + v[1:] + v[1:4] + bytes.fromhex("03c4d5"))),
    role="mme",
)
variant("an MME has no S10, S3 or Gn", withholds(kit.control(49, 51, 129, 131)), role="mme", lacks="capabilities")
