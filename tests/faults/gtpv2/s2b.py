"""Faults and legal variants of a PGW on S2b, and in handovers between WLAN and LTE."""

from gtpspec.protocols.gtpv2c import causes, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.shared import ip
from gtpspec.reference.pgw import S2B, S5
from tests.faults import kit, lab
from tests.faults.gtpv2.kit import changed, has, put, rejects, strip, v2
from tests.faults.kit import after, drops, inner_is, misreads, patch, sends, skips, user, variant

ON_S2B = {"role": "pgw", "interface": "s2b"}
fault = kit.faults_of(**ON_S2B)


def of_type(interface):
    return lambda value: bytes([value[0] & 0xC0 | interface]) + value[1:]


def as_on_s5(instance):
    def edit(out):
        for bearer in out.message.bearers:
            end = ie.pick(bearer, ie.F_TEID, 4)
            end.instance, end.value = instance, of_type(values.S5_PGW_USER)(end.value)

    return edit


def is_handover(got):
    return got.message.indicates(ie.HANDOVER)


def is_from_an_sgw(got):
    return got.message.sender and got.message.sender.interface == values.S5_SGW


def is_from_an_epdg(got):
    return has(ie.F_TEID, 5, inside=True)(got)


def with_a_new_prefix(node, _, new, old):
    new.ipv4 = old.ipv4
    new.ipv6 = old.ipv6 and old.ipv6[:4] + b"\xee" + old.ipv6[5:]


def filters_on_a_new_prefix(node):
    """The PAA has the old prefix, but the user plane has been given another."""
    moved = set()
    after("take_addresses", lambda n, _, new, old: old in n.on_s2b and moved.add(new))(node)
    patch("owns_source", lambda n, o, session, p: o(session, p) and not (session in moved and len(p.source) == 16))(
        node
    )


def ends_both(node, original, old, cause):
    """Its handler of the response looks the connection up by the IMSI."""
    original(old, cause)
    waiting = list(node.outstanding.values())[-1]
    of_mobile = [connection for connection in node.connections.values() if connection.imsi == old.imsi]
    waiting.on_response = lambda _: list(map(node.remove_connection, of_mobile))


def collides_across_accesses(node, original, imsi, ebi, access):
    if not is_handover(node.handling):
        original(imsi, ebi, S5 if access is S2B else S2B)
    original(imsi, ebi, access)


def switches_at_once(node, _, new, request, access, *__):
    if new in node.handovers and access is S5:
        node.after_response.append(lambda: node.complete_handover(new))


def follows_any_end(node, original, got):
    connection = node.connections[got.message.teid]
    for bearer in got.message.bearers:
        node.follow_user_end(connection.tunnels[0], values.f_teid_in(bearer, 1))
    return original(got)


fault("29.274/8.22-2", "a Create Bearer Request on S2b has the interface type of S5", sends(v2(95), as_on_s5(4)))
fault("29.274/7.2.3-2", "a Create Bearer Request on S2b has the F-TEID of S5", sends(v2(95), as_on_s5(1)))
fault(
    "29.274/8.22-2",
    "its control F-TEID on S2b has the interface type of S5",
    sends(v2(33, where=lambda out: is_from_an_epdg(out.got)), changed(87, of_type(values.S5_PGW), 1)),
)
fault(
    "29.274/7.2.2-4",
    "gives an ePDG no Charging ID",
    sends(v2(33, where=has(87, 4, inside=True)), strip(94, inside=True)),
)
fault("29.274/7.2.1-12", "takes a handover for an attach", skips("connection_to_hand_over"))
fault("29.274/7.2.1-12", "gives a new IPv6 prefix at a handover", patch("take_addresses", with_a_new_prefix))
fault(
    "29.274/7.2.1-12",
    "refuses a handover to WLAN",
    rejects(v2(32, where=lambda g: is_handover(g) and is_from_an_epdg(g)), 64),
)
fault("29.274/7.2.1-13", "drops uplink from the old prefix after a handover from WLAN", filters_on_a_new_prefix)
fault("29.274/7.2.1-13", "leaves the downlink on the old access", skips("complete_handover"))
fault("29.274/7.2.1-13", "ends the new connection with the old one", patch("release", ends_both))
fault("29.274/7.2.1-14", "lets an EBI on S5 collide with one on S2b", patch("end_colliding", collides_across_accesses))
fault(
    "29.274/7.2.1-15",
    "does not know the RAT type Virtual",
    rejects(v2(32, where=lambda got: got.message.value(82) == b"\7"), causes.MANDATORY_INCORRECT, (82, 0)),
)
fault(
    "29.274/7.2.2-18",
    "answers an APCO with its DNS servers reversed",
    sends(v2(33), changed(163, lambda value: value[:4] + value[4:8][::-1] + value[8:])),
)
fault(
    "29.274/7.2.7-10",
    "demands a Bearer Context of an ePDG's Modify Bearer Request",
    rejects(v2(34, where=has(74, 1)), causes.CONDITIONAL_MISSING, (93, 0)),
)
fault("29.274/7.2.7-11", "switches to LTE before the radio bearer is there", after("give_addresses", switches_at_once))
fault(
    "29.274/7.2.7-12", "follows a user F-TEID beside the Handover Indication", patch("modify_bearer", follows_any_end)
)
fault("29.274/7.2.9.2-5", "drops the old access without a word", skips("release"))
fault("29.274/7.2.9.2-6", "gives cause 4 in both directions", sends(v2(99, has=2), put(2, "0400")))

lab.lab_variant("pgw on S2b with its user plane on another address", plain=ON_S2B, **ON_S2B, splits_planes=True)
variant(
    "pgw whose policy refuses a handover to WLAN",
    rejects(v2(32, where=lambda got: is_handover(got) and is_from_an_epdg(got)), 126),
    **ON_S2B,
    clauses=["29.274/7.2.1", "29.274/7.2.9.2"],
)
variant(
    "pgw that denies a subscriber the handover to LTE",
    rejects(v2(32, where=lambda got: is_handover(got) and is_from_an_sgw(got)), causes.SERVICE_DENIED),
    **ON_S2B,
    clauses=["29.274/7.2.1-12", "29.274/7.2.1-13", "29.274/7.2.7-11", "29.274/7.2.9.2-5"],
)
variant(
    "pgw that has S2b alone, with no APCO, Router Advertisements or IP flow mobility",
    rejects(v2(32, where=is_from_an_sgw), causes.SERVICE_DENIED),
    misreads(v2(32, where=lambda got: has(163)(got) and not got.message.defects), strip(163)),
    drops(v2(66, 68)),
    drops(user(255, where=inner_is(lambda packet: packet.icmp_type == ip.ROUTER_SOLICITATION))),
    **ON_S2B,
    capabilities={"gn": False},
)
variant(
    "pgw that takes no Modify Bearer Request from an ePDG",
    rejects(v2(34, where=lambda got: not got.message.find(ie.INDICATION)), causes.NOT_SUPPORTED),
    **ON_S2B,
)
