"""Faults of a UPF that show only with certain rules of the SMF's, or on N9."""

from dataclasses import replace

from gtpspec.core.message import Extension
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP, USER
from tests.faults import kit
from tests.faults.kit import after, drops, header, patch, sends, user
from tests.faults.user_plane import container

fault = kit.faults_of(role="upf")
on_n9 = kit.faults_of(role="upf", interface="n9")


def loses_uplink(test):
    """test(pdr) says under which rule. The session is accepted all the same."""

    def tamper(node):
        deaf = set()

        def note(node, _, session, request, pdrs, opposite):
            if test(pdrs[0]):
                deaf.add(session.tunnels[-1])

        after("open_tunnel", note)(node)
        drops(user(255, where=lambda got: node.tunnels.get(got.message.teid) in deaf))(node)

    return tamper


def removal(test):
    return lambda pdr: test(pfcp.first(pdr, pfcp.OUTER_HEADER_REMOVAL))


def refuses_sessions(test):
    def replacement(node, original, request, *more):
        return pfcp.ie(pfcp.CAUSE, bytes([73])) if test(request) else original(request, *more)

    return patch("establish", replacement)


def marks(change):
    """change(tunnel, marking, far) gives the tunnel's DSCP once a FAR has been applied."""

    def effect(node, _, tunnel, far):
        tunnel.dscp = change(tunnel, pfcp.first(far, pfcp.TRANSPORT_LEVEL_MARKING), far)

    return after("modify", effect)


def keeps_its_first_marking(node, original, tunnel, far):
    before = tunnel.dscp
    original(tunnel, far)
    tunnel.dscp = before or tunnel.dscp


def shares_teids_by_choose_id(node, original, session, request, pdrs, opposite):
    """As if the CHOOSE ID held for the whole node, and not for one request."""
    if pfcp.first(pdrs[0], pfcp.F_TEID)[0] & pfcp.CHOOSE_ID:
        node.new_teid, usual = lambda: 0x5A17C3E9, node.new_teid
        created, node.new_teid = original(session, request, pdrs, opposite), usual
        return created
    return original(session, request, pdrs, opposite)


def relays(change):
    """change(message) gives what an intermediate UPF takes to have come."""
    return patch(
        "relay", lambda node, original, got, onward: original(replace(got, message=change(got.message)), onward)
    )


def is_relayed(out):
    return out.got is not None and out.got.plane != PFCP and out.node.next_hop(out.got)


takes_either_choice = kit.skips("takes", True)
CARRIES = "29.281/4.2.1-3"
fault(CARRIES, "loses the uplink under Outer Header Removal 6", loses_uplink(removal(lambda value: value[:1] == b"\6")))
fault(CARRIES, "takes a removal of two octets for none", loses_uplink(removal(lambda value: len(value) == 2)))
fault(CARRIES, "removes only IPv4", loses_uplink(removal(lambda value: value[:1] == b"\1")), **kit.DUAL_STACK)
fault(
    CARRIES,
    "accepts the SMF's F-TEID, and does not listen on it",
    takes_either_choice,
    loses_uplink(lambda pdr: not pfcp.first(pdr, pfcp.F_TEID)[0] & pfcp.CHOOSE),
)
fault(CARRIES, "gives all sessions with one CHOOSE ID one TEID", patch("open_tunnel", shares_teids_by_choose_id))
fault(CARRIES, "matches no packet to an SDF filter", loses_uplink(lambda pdr: pfcp.first(pdr, pfcp.SDF_FILTER)))
fault(
    CARRIES,
    "takes no downlink end for a FAR that had none",
    patch(
        "modify",
        lambda node, original, tunnel, far: (tunnel.peer or far.type == pfcp.CREATE_FAR) and original(tunnel, far),
    ),
)

MARKS = "29.281/4.4.1-2"
fault(MARKS, "does not put Transport Level Marking in the outer header", marks(lambda *_: 0))
fault(
    MARKS,
    "takes the whole ToS octet for the DSCP",
    marks(lambda tunnel, given, _: given[0] & 0x3F if given else tunnel.dscp),
)
fault(
    MARKS, "forgets the marking at a switch of the tunnel", marks(lambda tunnel, given, _: tunnel.dscp if given else 0)
)
fault(MARKS, "keeps its first marking", patch("modify", keeps_its_first_marking))

on_n9("29.281/5.2.1-10", "accepts a second tunnel, and relays nothing", kit.skips("relay"))
on_n9("29.281/5.1-15", "intermediate UPF drops sequence numbers", relays(lambda message: replace(message, s=False)))
on_n9(
    "29.281/5.2.1-11",
    "intermediate UPF passes on only the container",
    patch("passed_on", lambda node, _, headers: [one for one in headers if one.type == 0x85]),
)
on_n9("29.281/5.2.2.7-2", "drops a G-PDU without a T-PDU", drops(user(255, where=lambda got: not got.message.payload)))
on_n9("29.281/7.3.2-6", "ends the anchor's End Marker", drops(user(254)))
on_n9(
    "29.281/A-1",
    "sends the anchor a downlink frame",
    sends(user(255, where=is_relayed), container(lambda content: bytes([content[0] & 0x0F]) + content[1:])),
)
on_n9(
    "29.281/A-1",
    "rebuilds the container from its QFI",
    sends(user(255, where=is_relayed), container(lambda content: bytes([content[0] & 0xF0, content[1] & 0x3F]))),
)
on_n9(
    "29.281/A-1",
    "adds a container of its own to the one that came",
    sends(
        user(255, where=is_relayed), header(extensions=lambda o: [Extension(0x85, b"\0\x09"), *o.message.extensions])
    ),
)

kit.variant("the reference UPF on N9", role="upf", interface="n9", **kit.DUAL_STACK)
kit.variant("a UPF that leaves F-TEIDs to the SMF", kit.sets(allocates_teids=False), role="upf", interface="n9")
kit.variant(
    "a UPF that takes either side's F-TEIDs, and refuses Outer Header Removal 6, markings and a second tunnel",
    takes_either_choice,
    refuses_sessions(
        lambda request: (
            pfcp.first(request, pfcp.OUTER_HEADER_REMOVAL)[:1] == b"\6"
            or pfcp.first(request, pfcp.TRANSPORT_LEVEL_MARKING)
            or not pfcp.first(request, pfcp.UE_ADDRESS)
        )
    ),
    role="upf",
    interface="n9",
)


def marks_every_former_end(node, original, tunnel, far):
    former = tunnel.peer_teid, tunnel.peer
    original(tunnel, far)
    if former[1] and former != (tunnel.peer_teid, tunnel.peer):
        node.send_to(V1Message(254, former[0], s=False), former[1], USER)


kit.variant(
    "an intermediate UPF that sends an End Marker at every switch, unasked",
    patch("modify", marks_every_former_end),
    role="upf",
    interface="n9",
    clauses=["29.281/7.3.2"],
)
