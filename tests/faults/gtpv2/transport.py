"""Faults of a PGW or SGW in ports, headers and delivery."""

from tests.faults import kit
from tests.faults.gtpv2.kit import changed, has, is_triggered, pgw, put, recause, rejects, replies_v2, sgw, strip, v2
from tests.faults.gtpv2.mistakes import (
    COUNTER,
    SOME_IPV6,
    by_low_bits,
    ends_session_on_a_duplicate,
    from_a_deaf_socket,
    keeps_pgw_address,
    one_at_a_time,
    remembers_by,
    retransmits_from_a_new_port,
    teid_of_the_mobile,
)
from tests.faults.kit import (
    after,
    drops,
    first_address,
    header,
    length_off,
    misreads,
    patch,
    sends,
    swapped,
    to,
    withholds,
)

pgw("29.274/4.1-1", "one control TEID for each mobile", patch("new_control_teid", teid_of_the_mobile))
sgw("29.274/4.1-2", "control TEIDs of two bits", patch("new_control_teid", lambda n, _: 1 + next(COUNTER) % 4))
sgw(
    "29.274/4.1-3",
    "a new S11 TEID for each connection",
    misreads(v2(32, where=lambda g: g.message.teid), header(teid=0)),
)
pgw("29.274/4.1-4", "counts its control TEIDs up", patch("new_control_teid", lambda *_: 0x1000 + next(COUNTER)))
sgw("29.274/4.2.1.1-1", "passes requests on to port 2152", sends(v2(34, 36), to(port=2152)))
pgw("29.274/4.2.1.1-2", "takes requests from port 2123 for its own", drops(v2(32, where=lambda g: g.source[1] == 2123)))
pgw("29.274/4.2.1.2-1", "responds to port 2123", sends(v2(33, 35, 37), to(port=2123)))
pgw("29.274/4.2.1.2-1", "sends a triggered request to port 2123", sends(v2(97, where=is_triggered), to(port=2123)))
sgw(
    "29.274/4.2.2.1-1",
    "adds an IPv6 address to its Sender F-TEID",
    sends(v2(32), changed(87, lambda v: bytes([v[0] + 0x40]) + v[1:] + SOME_IPV6)),
)
pgw(
    "29.274/4.2.2.1-2",
    "reverses the octets of its own address",
    sends(v2(33), changed(87, lambda v: v[:5] + v[:4:-1], 1)),
)
pgw(
    "29.274/4.2.2.1-3",
    "takes the source address for the SGW's",
    after("follow_sgw", lambda n, _, c, *__: setattr(c, "peer", n.handling.source[0])),
)
sgw("29.274/4.2.2.1-4", "keeps the PGW's address that the MME gave", patch("on_session_created", keeps_pgw_address))
pgw("29.274/4.2.2.2-1", "responds to the address in the Sender F-TEID", sends(v2(33), to(address=first_address)))
pgw("29.274/5.1-1", "sets a spare bit", sends(v2(35), header(spare=1)))
pgw("29.274/5.1-2", "compares the whole first octet", drops(v2(32, where=lambda g: g.message.spare)))
pgw(
    "29.274/5.1-2",
    "reads the sequence number as four octets",
    drops(v2(36, where=lambda g: g.message.last_octet and not g.message.mp)),
)
pgw("29.274/5.3-1", "an Echo Response with a TEID field", sends(v2(2), header(t=True)))
sgw("29.274/5.4-1", "leaves the TEID field out where it is 0", sends(v2(32), header(t=False)))
pgw("29.274/5.5.1-1", "counts as version 1 does", sends(v2(37), length_off(-4)))
pgw("29.274/5.5.1-2", "a priority without its flag", sends(v2(35), header(last_octet=0x50)))
pgw("29.274/5.5.1-3", "sets P as version 1 sets PT", sends(v2(35), header(p=True)))
pgw(
    "29.274/5.5.1-4",
    "puts its own TEID in the response",
    sends(v2(37, accepted=True), header(teid=lambda o: o.asked.teid)),
)
pgw(
    "29.274/5.5.1-4",
    "answers a new SGW under the old one's TEID",
    patch("reply_teid", lambda n, o, r: (r.type == 34 and n.known_peer_teid(r)) or o(r)),
)
pgw("29.274/5.5.1-5", "takes MP for a spare bit that must be 0", drops(v2(32, 36, where=lambda g: g.message.mp)))
pgw("29.274/5.5.1-6", "looks a session up by 24 bits", patch("on_v2_request", by_low_bits(24)))
sgw(
    "29.274/5.5.1-7",
    "reads only the first message of a datagram",
    patch("on_v2", lambda n, o, got: got.message.start or o(got)),
)
sgw(
    "29.274/5.5.2-1",
    "puts its own TEID in a Create Session Request",
    sends(v2(32), header(teid=lambda o: o.message.sender.teid)),
)
pgw("29.274/5.5.2-2", "is silent about an unknown TEID", withholds(v2(35, 37, cause=64)))
pgw(
    "29.274/5.5.2-2",
    "returns the unknown TEID",
    sends(v2(35, 65, cause=64, where=lambda o: not o.message.teid), header(teid=lambda o: o.asked.teid)),
)
sgw("29.274/5.5.2-2", "takes a bearer request for any TEID as an error of format", recause(64, 65, 96, 98, 100))
pgw("29.274/5.5.2-3", "rejects on grounds of policy with TEID 0", sends(v2(33, cause=78), header(teid=0)))
pgw(
    "29.274/6.1-1",
    "answers an unknown type with the next one",
    replies_v2(v2(where=lambda g: g.message.type == 50), 51),
)
pgw("29.274/6.1.1-1", "a rejection with an empty address", sends(v2(33, cause=70), put(79, "0100000000")))
pgw("29.274/6.1.1-2", "a Bearer Context without its Cause", sends(v2(35, accepted=True), strip(2, inside=True)))
pgw(
    "29.274/6.1.1-3",
    "takes the MSISDN for mandatory",
    rejects(
        v2(32, where=lambda g: g.message.readable and g.message.lacking([76]) and not g.message.lacking([79])),
        70,
        (76, 0),
    ),
)
pgw(
    "29.274/6.1.3-1",
    "takes the first F-TEID of a message, whatever its instance",
    misreads(v2(32, where=has(87, 9)), lambda g: setattr(g.message.ies[0], "instance", 0)),
)
pgw("29.274/7.1.1-1", "answers no Echo", drops(v2(1)))
sgw("29.274/7.1.1-1", "answers no Echo, as an SGW", drops(v2(1)))
pgw("29.274/7.1.2-1", "an Echo Request as bare as that of version 1", sends(v2(1), strip(3)))
pgw(
    "29.274/7.1.2-2",
    "counts the Echo Responses in Recovery",
    sends(v2(2), put(3, lambda _: bytes([next(COUNTER) % 256]))),
)
sgw("29.274/7.1.2-2", "passes on the PGW's Recovery", sends(v2(33), put(3, lambda out: out.asked.value(3) or b"\1")))
pgw("29.274/7.1.3-1", "a Version Not Supported Indication with a Cause", sends(v2(3), put(2, "4200")))
pgw(
    "29.274/7.6-1",
    "swaps the octets of the sequence number",
    sends(v2(37), header(seq=lambda o: swapped(o.message.seq, 3))),
)
pgw("29.274/7.6-1", "keeps 16 bits of the sequence number", sends(v2(35), header(seq=lambda o: o.message.seq & 0xFFFF)))
sgw("29.274/7.6-2", "numbers a Command like a request", sends(v2(66), header(seq=lambda o: o.message.seq & 0x7FFFFF)))
pgw(
    "29.274/7.6-2",
    "numbers its requests over all 24 bits",
    sends(v2(97, where=lambda o: not o.got), header(seq=lambda o: o.message.seq | 0x800000)),
)
pgw("29.274/7.6-3", "keeps no answers", after("reply", lambda n, *_: n.answers.clear()))
sgw(
    "29.274/7.6-3",
    "keeps no answers for the PGW's side",
    after("reply", lambda n, _, got, *__: got.message.type == 95 and n.answers.clear()),
)
pgw(
    "29.274/7.6-4",
    "knows a retransmission by its number alone",
    patch("on_v2_request", remembers_by(lambda got: got.message.seq)),
)
pgw(
    "29.274/7.6-4",
    "knows a retransmission by 16 bits of its number",
    patch("on_v2_request", remembers_by(lambda got: (got.source, got.message.seq & 0xFFFF))),
)
sgw("29.274/7.6-5", "takes one request at a time", patch("create_session", one_at_a_time))
pgw("29.274/7.6-6", "never retransmits", kit.sets(n3=1))
sgw("29.274/7.6-6", "never retransmits, as an SGW", kit.sets(n3=1))
pgw("29.274/7.6-7", "misses the response to an Update Bearer Request", drops(v2(98)))
pgw("29.274/7.6-8", "numbers a triggered request itself", patch("ask", lambda n, o, *a, command=None: o(*a)))
sgw("29.274/7.6-9", "passes a triggered request on as an initial one", patch("ask", lambda n, o, *a: o(*a[:4])))
sgw("29.274/7.6-10", "calls a silent PGW a system failure", recause(100, 72))
sgw("29.274/4.2.1.2-2", "sends requests from a socket that it never reads", patch("transmit", from_a_deaf_socket))
sgw("29.274/7.6-11", "ends a session whose response comes again", patch("on_v2_response", ends_session_on_a_duplicate))
pgw("29.274/7.6-6", "retransmits for ever", kit.sets(n3=1000), n3=3)
pgw("29.274/7.6-6", "retransmits from another port", patch("transmit", retransmits_from_a_new_port))
