"""Faults of an SGSN."""

from gtpspec.protocols.gtp import elements as ie
from tests.faults import kit
from tests.faults.kit import (
    adding,
    after,
    cause,
    control,
    drops,
    header,
    misreads,
    patch,
    sends,
    setting,
    skips,
    without,
)

fault = kit.faults_of(role="sgsn")


def keeps(name):
    """A response from the GGSN leaves this as it was."""

    def replacement(node, original, context, response):
        before = getattr(context, name) or context.ggsn
        original(context, response)
        setattr(context, name, before)

    return patch("follow_ggsn", replacement)


def takes_any_create_response(test):
    def action(node, got, proceed):
        context = next((c for c in node.contexts if c.teid_control == got.message.teid), None)
        if context is None:
            return proceed()
        node.outstanding.clear()
        return node.on_ggsn_response(context, got.message)

    return kit.intercepts(kit.on(17, where=test), action)


def uses_duplicates(node, got):
    for context in node.contexts:
        if context.active and context.teid_control == got.message.teid:
            node.follow_ggsn(context, got.message)


def refuses_early_packets(node, original, packet):
    if any(not context.active and context.teid_data == packet.message.teid for context in node.contexts):
        return node.indicate_error(packet)
    return original(packet)


fault(
    "29.060/4.2-2",
    "never falls back",
    skips("fall_back"),
    release=7,
    gtp_versions=[0, 1],
    capabilities={"fallback": True},
)
fault(
    "29.060/6.1-3",
    "takes a Suspend Request for a handover",
    misreads(control(50, where=kit.extension(lambda kind: kind == 0xC1)), header(extensions=[], e=False)),
)
fault("29.060/7.3.1-20", "Create without MSISDN", sends(control(16), without(ie.MSISDN)))
fault("29.060/7.3.1-21", "Create without its location", sends(control(16), without(ie.LOCATION)))
fault("29.060/7.3.1-22", "secondary Create with an APN", sends(control(16), adding(ie.NSAPI, "06")))
fault(
    "29.060/7.3.1-23",
    "first Create on its own TEID",
    sends(control(16), header(teid=lambda out: out.message.number(ie.TEID_CONTROL))),
)
fault("29.060/7.3.1-24", "refuses G-PDUs ahead of the response", patch("on_user_packet", refuses_early_packets))
fault(
    "29.060/7.3.2-30",
    "uplink takes the control TEID",
    after("follow_ggsn", lambda n, _, c, response: setattr(c, "ggsn_teid_data", c.ggsn_teid_control)),
)
fault("29.060/7.3.2-30", "uplink goes to the response's source", keeps("ggsn_user"))
fault("29.060/7.3.2-31", "ignores the GGSN's control address", keeps("ggsn"))
fault(
    "29.060/7.3.2-32",
    "takes causes 129 and 130 for refusals",
    misreads(control(17, where=lambda g: g.message.cause in (129, 130)), cause(199)),
)
fault("29.060/7.3.2-33", "takes cause 64 for acceptance", misreads(control(17, cause=64), cause(128)))
fault("29.060/7.3.3-10", "repeats its confirmed control TEID", sends(control(18), adding(ie.TEID_CONTROL, "01020304")))
fault("29.060/7.3.4-7", "accepts an Update without QoS", sends(control(19), without(ie.QOS)))
fault("29.060/7.3.4-8", "does not check the IMSI", misreads(control(18), without(ie.IMSI)))
fault("29.060/7.3.4-9", "keeps a context that the GGSN has lost", misreads(control(19, cause=192), cause(204)))
fault("29.060/7.3.5-7", "Delete without its location", sends(control(20), without(ie.LOCATION, ie.LOCATION_TIME)))
fault("29.060/7.3.8-2", "refuses a notification that crosses its Create", sends(control(28, cause=128), cause(194)))
fault("29.060/7.3.9-1", "accepts a notification for anybody", sends(control(28, cause=194), cause(128)))
fault("29.060/7.3.12-2", "does not answer an Initiate", drops(control(22)))
fault("29.060/7.4-1", "does not answer a Failure Report", drops(control(34, has=ie.IMSI)))
fault("29.060/7.4-3", "a rejection with a MAP Cause", sends(control(35, accepted=False), adding(11, "01")))
fault("29.060/7.5.2-1", "wrong cause for an unknown mobile", sends(control(49, cause=194), cause(204)))
fault(
    "29.060/7.5.2-2",
    "does not check the signature",
    misreads(control(48, has=ie.SIGNATURE), setting(ie.SIGNATURE, "5e6f70")),
)
fault(
    "29.060/7.5.2-3",
    "gives the IMSI away with a refusal",
    sends(control(49, cause=206), adding(ie.IMSI, "00019178563412f0")),
)
fault(
    "29.060/7.5.3-1",
    "wrong cause for no identity",
    sends(control(51, cause=202, where=lambda o: not o.asked.find(ie.PTMSI)), cause(194)),
)
fault("29.060/7.5.4-1", "silent about an unknown mobile", kit.withholds(control(51, cause=194)))
fault("29.060/7.5.4-2", "hands over without the MM Context", sends(control(51, accepted=True), without(ie.MM_CONTEXT)))
fault("29.060/7.5.5-1", "ignores the acknowledgement", drops(control(52)))
fault("29.060/7.5.7-1", "calls the new subscriber unknown", sends(control(54), cause(194)))
fault("29.060/7.5.10-1", "accepts any cancel", sends(control(57), cause(128)))
fault("29.060/7.6-4", "never retransmits a Create", kit.sets(n3=1))
fault("29.060/7.6-6", "acts on a duplicate response", kit.also(control(17, accepted=True), uses_duplicates))
fault(
    "29.060/7.6-7",
    "takes a response whatever its number",
    takes_any_create_response(lambda got: not got.message.defects and got.message.accepted and got.message.teid),
)
fault(
    "29.060/7.7.0-1",
    "NSAPI before Teardown Ind",
    sends(control(20), header(ies=lambda o: [o.message.ies[1], o.message.ies[0], *o.message.ies[2:]])),
)
fault("29.060/7.7.0-4", "IMEI(SV) of length zero", sends(control(16), adding(ie.IMEI, b"")))
fault("29.060/7.7.0-2", "RAI of 8 octets", sends(control(16), setting(ie.RAI, "00f110fffeff6464")))
fault("29.060/7.7.12-1", "Selection Mode 3", sends(control(16), setting(ie.SELECTION_MODE, "ff")))
fault("29.060/7.7.30-1", "APN as plain text in a Create", sends(control(16), setting(ie.APN, b"internet")))
fault("29.060/7.7.33-1", "national MSISDN", sends(control(16), setting(ie.MSISDN, "a1214365")))
fault(
    "29.060/7.7.51-1",
    "takes the RAC for the cell identity's first octet",
    sends(control(16), setting(ie.LOCATION, "0000f11000010100")),
)
fault("29.060/8.2-2", "Identification Response with a TEID", sends(control(49), header(teid=7)))
fault(
    "29.060/11.1.6-5",
    "refuses a long QoS in a response",
    misreads(control(17, where=kit.ie_is(ie.QOS, lambda v: len(v) > 21)), kit.only_cause(199)),
)
fault(
    "29.060/11.1.10-2",
    "takes a response in any order",
    misreads(control(17, where=kit.defect("order")), kit.in_type_order),
)
fault("29.060/7.2.2-2", "ignores a GGSN's restart", skips("on_peer_restart"))
fault("29.281/7.3.1-5", "an SGSN that ignores Error Indications", skips("on_error_indication"))

fault = kit.faults_of(role="sgsn", gtp_versions=[0])
fault(
    "09.60/7.5.2-2",
    "uplink takes the signalling label",
    after("follow_ggsn", lambda n, _, c, response: setattr(c, "ggsn_teid_data", c.ggsn_teid_control)),
)
fault("09.60/7.5-2", "a version 1 IE in a Create", sends(kit.old(16), adding(ie.RAT_TYPE, "01")))
fault("09.60/7.8-4", "acts on a duplicate response", kit.also(kit.old(17, accepted=True), uses_duplicates))
