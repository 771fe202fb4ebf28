"""Faults and legal variants in Change Notification, Suspend and Resume, indirect forwarding and paging."""

from dataclasses import replace

from gtpspec.protocols.gtpv2c import causes, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.reference.v2_node import Rejection, accepted
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, pgw, put, rejects, replies_v2, sgw, strip, v2
from tests.faults.kit import after, also, drops, header, intercepts, misreads, patch, sends, skips, user, variant

UNDECLARED = {"lacks": "capabilities"}  # the tester has to ask the node


def has_no_teid(got):
    return not got.message.teid


def accepts_anything(node, got, _):
    node.reply(got, 0, accepted(got.message.find(ie.IMSI)))


def takes_the_first_connection(node, original, request):
    return original(request).mobile.connections[0]


def from_any_peer(kind):
    return misreads(v2(kind), strip(ie.F_TEID))


# Change Notification.

for fault, role in ((pgw, "PGW"), (sgw, "SGW")):
    fault("29.274/7.3.14-1", f"{role} that demands a Bearer Context in a report", rejects(v2(38), 103, (93, 0)))
    fault("29.274/7.3.14-2", f"{role} that looks TEID 0 up like any other", rejects(v2(38, where=has_no_teid), 64))
    fault("29.274/7.3.15-1", f"{role} that answers a report with a Cause alone", sends(v2(39), strip(ie.IMSI)))
pgw(
    "29.274/7.3.14-1",
    "asks for reports and ignores them",
    sends(v2(33, accepted=True), put(131, "06")),
    drops(v2(38)),
    **UNDECLARED,
)
sgw("29.274/7.3.14-3", "passes a report on without its location", sends(v2(38), strip(ie.ULI)))
sgw(
    "29.274/7.3.14-3",
    "reports to the PGW of the first connection",
    patch("linked_connection", takes_the_first_connection),
)
pgw("29.274/7.3.15-2", "accepts any report on TEID 0", intercepts(v2(38, where=has_no_teid), accepts_anything))
sgw("29.274/7.3.15-3", "drops the Change Reporting Action", sends(v2(39), strip(131)))

# Suspend and Resume.


def suspends_all(node, *_):
    node.suspended.update(node.connections.values())


def keeps_the_resume_to_itself(node, original, connection, request):
    connection.is_suspended = False
    return original(connection, request)


pgw("29.274/7.4-1", "PGW that does not know Suspend Notification", drops(v2(162)), **UNDECLARED)
sgw("29.274/7.4-1", "SGW that does not know Suspend Notification", drops(v2(162)), **UNDECLARED)
sgw("29.274/7.4.1-1", "acknowledges a suspension and tells nobody", skips("suspend", accepted()))
sgw("29.274/7.4.1-1", "passes on the MME's Sender F-TEID", sends(v2(162), put(87, lambda out: out.asked.value(87))))
pgw("29.274/7.4.1-2", "acknowledges a suspension and forwards on", skips("suspend", accepted()))
pgw("29.274/7.4.1-3", "takes a Suspend Notification from any SGW", from_any_peer(162))
pgw("29.274/7.4.1-3", "takes a Resume Notification from any SGW", from_any_peer(164))
sgw("29.274/7.4.1-3", "takes a Suspend Notification from any MME", from_any_peer(162))
pgw("29.274/7.4.1-4", "suspends every mobile of the SGW", after("suspend", suspends_all))
sgw("29.274/7.4.2-1", "calls the IMSI conditional", sends(v2(163, cause=70), changed(2, lambda v: b"\x67" + v[1:])))
pgw("29.274/7.4.3-1", "acknowledges a resume and drops on", skips("resume", accepted()))
pgw("29.274/7.4.3-1", "knows no implicit resume", skips("resume_implicitly"))
sgw("29.274/7.4.3-2", "does not tell the PGW of an implicit resume", patch("concerns_pgw", keeps_the_resume_to_itself))
pgw(
    "29.274/7.4.3-3",
    "refuses a Modify Bearer Request with no IE",
    rejects(v2(34, where=lambda got: not got.message.ies), causes.INVALID_FORMAT),
)
pgw("29.274/7.4.4-1", "resumes without a word", kit.withholds(v2(165)))

# Indirect forwarding, and the rest of a handover.


def to_the_present_enb(node, _, got):
    control_teid = next(teid for teid, entrances in node.entrances.items() if got.message.teid in entrances)
    if mobile := node.mobiles.get(control_teid):
        node.forward_packet(got.message, mobile.bearers[0].enb)


def to_the_first_target(node, original, got):
    first = next(entrances[0] for entrances in node.entrances.values() if got.message.teid in entrances)
    original(replace(got, message=replace(got.message, teid=first)))


def without_headers(node, original, got):
    original(replace(got, message=replace(got.message, extensions=[])))


def switches_the_path(node, got):
    if mobile := node.mobiles.get(got.message.teid):
        mobile.bearers[0].enb = values.f_teid_in(got.message.bearers[0])


def dies_with_no_tunnel(node, original, got):
    if got.message.teid not in node.entrances:
        node.restart()
        return None
    return original(got)


def pages_for_an_end_marker(node, _, got):
    if (bearer := node.bearers.get(got.message.teid)) and not bearer.enb:
        node.page(bearer)


def first_bearer_alone(got):
    del got.message.ies[1:]


sgw("29.274/7.2.18-1", "does not know indirect forwarding", drops(v2(166)), **UNDECLARED)
sgw("29.274/7.2.18-1", "demands an IMSI for forwarding", rejects(v2(166), 103, (1, 0)), **UNDECLARED)
sgw("29.274/7.2.18-2", "forwards back to the source eNB", patch("forward_indirectly", to_the_present_enb))
sgw("29.274/7.2.18-2", "forwards every bearer into the first tunnel", patch("forward_indirectly", to_the_first_target))
sgw("29.274/7.2.18-3", "forwards no End Marker", drops(user(254)))
sgw("29.274/7.2.18-3", "forwards without the PDCP number", patch("forward_indirectly", without_headers))
sgw("29.274/7.2.18-4", "takes the forwarding target for the new eNB", also(v2(166), switches_the_path))
sgw("29.274/7.2.18-5", "looks for a session under TEID 0", rejects(v2(166, where=has_no_teid), 64))
sgw("29.274/7.2.19-1", "gives no F-TEID for forwarding", sends(v2(167), strip(87, inside=True)))
sgw(
    "29.274/8.22-2",
    "its F-TEID for forwarding has the interface type of S1-U",
    sends(v2(167), changed(87, lambda value: b"\x81" + value[1:], inside=True)),
)
sgw("29.274/7.2.12-1", "never frees a forwarding tunnel", skips("delete_forwarding", accepted()))
sgw("29.274/7.2.12-1", "dies when there is no tunnel to delete", patch("delete_forwarding", dies_with_no_tunnel))
sgw("29.274/7.2.7-14", "keeps the Handover Indication to itself", misreads(v2(34), strip(ie.INDICATION)))
sgw("29.274/7.2.24-1", "modifies the first access bearer alone", misreads(v2(211), first_bearer_alone))
sgw("29.274/7.2.24-1", "offers Modify Access Bearers and ignores it", drops(v2(211)), **UNDECLARED)
sgw("29.274/7.2.25-1", "confirms access bearers without their F-TEIDs", sends(v2(212), strip(87, inside=True)))
sgw("29.274/7.2.25-2", "modifies the access bearers of a suspended mobile", skips("check_limited_to_s1"))
sgw("29.281/7.3.2-7", "drops the PGW's End Marker", skips("on_end_marker"))
sgw("29.281/7.3.2-7", "pages a mobile for an End Marker", after("on_end_marker", pages_for_an_end_marker))

# Paging.


def with_own_end(out):
    return values.FTeid.at(values.S11_SGW, 0x1A2B3C4D, out.source[0]).ie().value


def buffers_nothing(node, _, bearer, *__):
    bearer.waiting.clear()


def pages_for_each_packet(node, original, bearer, *ies):
    bearer.connection.mobile.is_paged = False
    original(bearer, *ies)


def keeps_the_packets(node, _, mobile):
    mobile.is_paged = False


def stays_silent(node, original, mobile):
    original(mobile)
    mobile.is_paged = True


sgw("29.274/7.2.11.1-3", "names no bearer after an Error Indication", sends(v2(176, has=2), strip(ie.EBI)))
sgw("29.274/7.2.11.1-4", "always gives its Sender F-TEID when it pages", sends(v2(176), put(87, with_own_end)))
sgw("29.274/7.2.11.1-5", "pages, and drops the packet", after("page", buffers_nothing))
sgw("29.274/7.2.11.3-1", "ignores the delay of a service request", misreads(v2(34), strip(ie.DELAY_VALUE)))
sgw("29.274/7.2.11.3-1", "ignores the delay of an acknowledgement", misreads(v2(177), strip(ie.DELAY_VALUE)))
sgw("29.274/7.2.11.3-1", "pages again within the buffering time", patch("page", pages_for_each_packet))
sgw("29.274/4.2.5-1", "answers a paging failure as if it were a request", replies_v2(v2(70), 177, causes.ACCEPTED))
sgw("29.274/7.2.11.3-2", "keeps the packets after failed paging", patch("stop_paging", keeps_the_packets))
sgw("29.274/7.2.11.3-2", "never pages again after a failure", patch("stop_paging", stays_silent))

# Gateways that lack what they may, or that do it otherwise.


def under_every_instance(out):
    for bearer in out.message.bearers:
        if end := ie.pick(bearer, ie.F_TEID):
            bearer[:] = [
                *(one for one in bearer if one.type != ie.F_TEID),
                *(replace(end, instance=n) for n in (1, 2, 3)),
            ]


def for_its_own_mobiles(node, original, got):
    if not got.message.teid:
        raise Rejection(causes.NO_DATA_FORWARDING)
    return original(got)


def for_default_bearers_alone(out):
    for bearer in out.message.bearers[1:]:
        bearer[:] = [ie.pick(bearer, ie.EBI), ie.cause_ie(causes.NO_DATA_FORWARDING)]
        put(2, "1100")(out)


def takes_only_reports_that_it_has_asked_for(node):
    asked = set()

    def asks(out):
        if int.from_bytes(ie.value_in(out.asked.ies, ie.INDICATION)[1:2]) & 0x10:
            asked.add(out.asked.imsi)
            put(131, "06")(out)

    sends(v2(33, accepted=True), asks)(node)
    drops(v2(38, where=lambda got: got.message.imsi not in asked))(node)


PROCEDURES = [f"29.274/{clause}" for clause in ("7.2.12", "7.2.18", "7.2.19", "7.2.24", "7.2.25", "7.3", "7.4")]
for role in ("pgw", "sgw"):
    variant(
        f"{role} with none of the optional procedures",
        drops(v2(38, 211)),
        rejects(v2(162, 164), causes.NOT_SUPPORTED),
        rejects(v2(166), causes.NO_DATA_FORWARDING),
        kit.sets(node_features=0),
        role=role,
        clauses=PROCEDURES,
        **UNDECLARED,
    )
variant(
    "sgw that forwards only the downlink of its own mobiles, and tells of an unknown IMSI",
    sends(v2(167), under_every_instance),
    patch("create_forwarding", for_its_own_mobiles),
    sends(v2(39, where=lambda out: out.message.cause == causes.CONTEXT_NOT_FOUND), header(teid=0), put(2, "6000")),
    role="sgw",
    clauses=PROCEDURES,
    **UNDECLARED,
)
variant(
    "sgw whose policy refuses suspension and forwarding",
    rejects(v2(162, 164), causes.SERVICE_DENIED),
    rejects(v2(166), causes.NO_RESOURCES),
    role="sgw",
    clauses=PROCEDURES,
    **UNDECLARED,
)
variant(
    "sgw that forwards for default bearers alone",
    sends(v2(167), for_default_bearers_alone),
    role="sgw",
    clauses=["29.274/7.2.18", "29.274/7.2.19"],
)
variant(
    "pgw that takes only the reports that it has asked for",
    takes_only_reports_that_it_has_asked_for,
    role="pgw",
    clauses=["29.274/7.3.14", "29.274/7.3.15"],
    **UNDECLARED,
)


def tells_its_user_plane_late(node):
    """A split SGW's control plane answers other messages while its user plane still has the buffer."""
    due = {}

    def tick(node, original, now):
        original(now)
        for mobile in [mobile for mobile, time in due.items() if time <= now]:
            stop_now(mobile)
            del due[mobile]

    def modify(node, original, got):
        if due.pop(mobile := node.mobiles.get(got.message.teid), None):  # its requests stay in order
            stop_now(mobile)
        return original(got)

    stop_now = node.stop_paging
    patch("stop_paging", lambda node, _, mobile: due.update({mobile: node.clock() + 0.03}))(node)
    patch("tick", tick)(node)
    patch("modify_bearer", modify)(node)


variant(
    "sgw whose user plane is slow to drop its buffer",
    tells_its_user_plane_late,
    role="sgw",
    clauses=["29.274/7.2.11.3-2"],
)
