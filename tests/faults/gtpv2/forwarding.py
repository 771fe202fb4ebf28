"""Faults of an SGW in what it passes on, and SGWs that lack an optional feature."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements
from gtpspec.reference.sgw_forwarding import FLAGS
from tests.faults.gtpv2.kit import changed, pgw, put, rejects, sgw, strip, v2
from tests.faults.gtpv2.mistakes import as_s1ap
from tests.faults.kit import header, ie_is, misreads, patch, sends, variant


def clear(*names):
    def without(value):
        octets = bytearray(value.ljust(10, b"\0"))
        for octet, mask in map(FLAGS.get, names):
            octets[octet] &= ~mask
        return bytes(octets[: len(value)])

    return changed(elements.INDICATION, without)


def first_copy_alone(kind, inside=False):
    def edit(out):
        for ies in out.message.bearers if inside else [out.message.ies]:
            ies[:] = [one for one in ies if one.type != kind or one is elements.pick(ies, kind)]

    return edit


def offers_piggybacking(out):
    if not out.message.find(elements.INDICATION):
        out.message.ies.append(IE(elements.INDICATION, b"\0\x08\0"))


def cause_alone(out):
    del out.message.ies[1:]


def without_location(node, original, connection, request):
    connection.location = request.value(elements.ULI) or connection.location
    return original(connection, request)


def without_rat(node, original, connection, request):
    connection.rat = node.rat_for_pgw(request) or connection.rat
    return original(connection, request)


def keeps_first_rat(node, original, got):
    before = [(connection, connection.rat) for connection in node.mobiles[got.message.teid].connections]
    answer = original(got)
    for connection, rat in before:
        connection.rat = rat
    return answer


sgw("29.274/7.2.1-8", "drops the CSG information of a new session", sends(v2(32), strip(145)))
sgw("29.274/7.2.1-17", "passes on three octets of the Indication", sends(v2(32), changed(77, lambda v: v[:3])))
sgw("29.274/7.2.1-17", "loses the support for change reporting", sends(v2(32), clear("CRSI")))
sgw("29.274/7.2.1-18", "offers piggybacking whatever the MME does", sends(v2(32), offers_piggybacking))
sgw(
    "29.274/7.2.1-19",
    "tells the PGW of a satellite without the flag",
    patch("rat_for_pgw", lambda n, o, request: b"\x0d" if request.value(82) == b"\x0d" else o(request)),
)
sgw("29.274/7.2.1-20", "offers ePCO and drops it from a bearer", sends(v2(97, 98), strip(197, inside=True)))
sgw("29.274/7.2.2-20", "drops the Change Reporting Action of an update", sends(v2(97), strip(131)))
sgw("29.274/7.2.2-19", "drops the PGW's name", sends(v2(33), strip(136, 1)))
sgw("29.274/7.2.2-19", "passes a refusal on without its PCO", sends(v2(33, accepted=False), cause_alone))
sgw("29.274/7.2.2-19", "passes a redirection on with its Cause alone", sends(v2(33, cause=130), cause_alone))
sgw("29.274/7.2.3-7", "drops the packet loss rate of an update", sends(v2(97), strip(203, inside=True)))
sgw("29.274/7.2.3-7", "drops the vSRVCC flag", sends(v2(95), strip(97, inside=True)))
sgw("29.274/7.2.4-3", "passes the MME's refusal on with its Cause alone", sends(v2(96, accepted=False), cause_alone))
sgw("29.274/7.2.5-4", "drops the EBI of the bearer to be changed", sends(v2(68), strip(73, 1)))
sgw("29.274/7.2.7-13", "keeps a new location to itself", patch("concerns_pgw", without_location))
sgw("29.274/7.2.7-13", "passes on one presence reporting area", sends(v2(34), first_copy_alone(178)))
sgw("29.274/7.2.7-18", "takes a new RAT for no reason to tell the PGW", patch("concerns_pgw", without_rat))
sgw("29.274/7.2.7-18", "compares each RAT with that of the attach", patch("modify_bearer", keeps_first_rat))
sgw("29.274/7.2.9.1-7", "drops the ULI Timestamp of a Delete", sends(v2(36), strip(170)))
sgw("29.274/7.2.9.2-4", "gives every deletion one cause", sends(v2(99, has=2), put(2, "0400")))
sgw("29.274/7.2.9.2-7", "drops the PCO of a Delete Bearer Request", sends(v2(99), strip(78)))
sgw("29.274/7.2.15-3", "drops the PTI of a deletion", sends(v2(99), strip(100)))
sgw("29.274/7.2.16-2", "drops the location of a Delete Bearer Response", sends(v2(100), strip(86)))
sgw("29.274/7.2.17.1-2", "passes on one RAN/NAS Cause", sends(v2(66), first_copy_alone(172, inside=True)))
sgw(
    "29.274/7.2.1-8",
    "codes a three-digit MNC of the location as S1AP does",
    sends(v2(32, where=ie_is(86, lambda v: v[2] < 0xF0)), changed(86, lambda v: v[:1] + as_s1ap(v[1:4]) + v[4:])),
)
sgw(
    "29.274/7.2.2-9",
    "reverses the octets of the PGW's address",
    sends(v2(33), changed(87, lambda v: v[:5] + v[8:4:-1] + v[9:], 1)),
)
sgw("29.274/7.2.2-10", "takes cause 19 for a failure", sends(v2(33, cause=19), cause_alone, put(2, "4800")))
sgw("29.274/5.5.2-3", "passes the PGW's lack of addresses on with TEID 0", sends(v2(33, cause=84), header(teid=0)))
pgw("29.274/5.5.2-3", "rejects for an empty pool with TEID 0", sends(v2(33, cause=84), header(teid=0)))
sgw(
    "29.274/6.1.1-3",
    "passes no session on that has no MSISDN",
    rejects(
        v2(32, where=lambda g: g.message.readable and g.message.lacking([76]) and g.message.find(79)), 103, (76, 0)
    ),
)

variant(
    "sgw that has no ePCO, NBIFOM, CIoT or back-off time, and takes the PGW for one on S8",
    sends(v2(32, 33), strip(200), strip(156)),
    rejects(v2(32, where=ie_is(82, lambda value: value == b"\x08")), 68),
    sends(v2(), clear("EPCOSI", "NSI"), strip(197), strip(197, inside=True), strip(118)),
    misreads(v2(has=198), strip(198)),
    rejects(v2(32, where=lambda got: got.message.indicates(FLAGS["CPOPCI"])), 68),
    role="sgw",
)
