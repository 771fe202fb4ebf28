"""Faults of a relay."""

from tests.faults import kit
from tests.faults.kit import control, drops, header, sends, user

fault = kit.faults_of(role="relay")


def strips(test):
    return header(extensions=lambda out: [h for h in out.message.extensions if not test(h.type)], e=False)


fault("29.060/6-14", "strips every header from signalling", sends(control(16), strips(lambda kind: True)))
fault("29.281/5.1-15", "numbers G-PDUs anew", sends(user(255), header(seq=0)))
fault(
    "29.281/5.2.1-10",
    "writes a number into a short header's payload",
    sends(user(255, where=lambda o: not o.message.s), header(payload=lambda o: b"\0\1" + o.message.payload[2:])),
)
fault("29.281/5.2.1-11", "strips class 00", sends(user(255), strips(lambda kind: kind < 0x20)))
fault("29.281/5.2.1-12", "passes class 01 on", sends(user(255), header(extensions=lambda out: out.asked.extensions)))
fault("29.281/5.2.1-13", "refuses class 10", kit.patch("must_refuse", lambda n, o, kind: kind >> 6 == 0b10 or o(kind)))
fault("29.281/5.2.1-14", "an SGW that refuses 0xC0", kit.sets(known_extensions=frozenset()))
fault("29.281/5.2.1-15", "loses the PDCP PDU Number", sends(user(255), strips(lambda kind: kind == 0xC0)))
fault(
    "29.281/5.2.1-3",
    "relays class 11",
    kit.intercepts(
        user(255, where=kit.extension(lambda kind: kind > 0xC0)), lambda n, g, proceed: (proceed(), n.on_user_packet(g))
    ),
)
fault(
    "29.281/4.4.2-2",
    "takes the GGSN's G-PDUs only from port 2152",
    lambda node: drops(user(255, where=lambda g: g.source[0] == node.next_hop and g.source[1] != 2152))(node),
)
