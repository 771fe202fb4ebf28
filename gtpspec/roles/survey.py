"""What a run finds out about the node's layout and the way to it, between the plain cases."""

from collections.abc import Callable

from gtpspec.core import routes
from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Exchange
from gtpspec.core.message import MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.registry import DIALECTS
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.stage import Stage
from gtpspec.tester.tester import Tester

BEHIND_NAT = "the tester is behind NAT or a stateful firewall, so packets that the node sends of itself do not reach it"
MAY_BE_BEHIND_NAT = (
    "nothing that the node sends of itself has reached the tester's well-known ports, which points to NAT or a "
    "firewall; if there is neither, set --direct"
)
_NEED_INBOUND_PATH = ("inbound", "delivery", "delivery6", "error-indication", "activate", "uplink")


def probe_user_plane(stage: Stage) -> None:
    """Once signalling has told its address, and a tunnel can be had to probe it with."""
    tester, plane = stage.tester, stage.dialect.user
    node, probes = tester.lower.node, tester.probes
    address, probe = node.address(plane), probes.answered.get(plane)
    if node.is_placed(plane) and (probe is None or probe.address != address):
        probes.find([plane], 2 * tester.lower.rtt.full_wait)
    if address != node.host and not tester.settings.user_host:
        tester.settings = tester.settings.changed({"user-host": address})
        tester.notes.append(f"The node signals {address} as its {plane.name} address, so that plane was tested there.")
    if plane in probes.answered and probes.answered[plane].kind is None:
        tester.notes.append(f"The node answers no probe on {plane.name}, so a ping through a tunnel served as one.")


def choose_probe(stage: Stage) -> None:
    """A request that has proven harmless takes the place of a rationed Echo, or of a probe that costs a session."""
    probes, dialect = stage.tester.probes, stage.dialect
    probe = probes.answered.get(dialect.control)
    if probe is None or dialect.deletes[0] in dialect.control.probes:
        return
    if stage.prerequisites.is_proven("unknown-context") and (probe.kind is None or probes.echo_interval):
        probes.answered[dialect.control] = probe._replace(kind=dialect.deletes[0])
    elif probe.kind is None:
        stage.tester.notes.append("The node answers no Echo Request, so a request for a session served as the probe.")


def check_inbound_path(stage: Stage) -> None:
    """Responses find their way back through NAT, but notices and user packets, sent to the well-known ports, do not."""
    tester = stage.tester
    if tester.settings.direct or _has_heard_at_well_known_port(tester):
        return
    planes = [plane for plane in tester.probes.answered if plane.provocations(tester.ids)]
    provocations = _provoke(stage, planes)
    if not provocations or any(
        reply.message.message_class is not MessageClass.RESPONSE for e in provocations for reply in e.replies
    ):
        return
    for plane in planes:  # a packet from the well-known port opens the way back to it
        draft = tester.probes.draft(plane, plane.probes[0])
        draft.port = "well-known"
        stage.port.send(draft)
    _provoke(stage, planes)
    if _has_heard_a_notice(tester):
        _note_no_inbound_path(tester, BEHIND_NAT)
    # Many a user plane sends no notice at all, so its silence is put down to the path only where NAT is likely.
    elif len(planes) > 1 or routes.looks_translated(tester.settings.local, tester.lower.node.host):
        _note_no_inbound_path(tester, MAY_BE_BEHIND_NAT)


def _provoke(stage: Stage, planes: list[Protocol]) -> list[Exchange]:
    tester, lower = stage.tester, stage.tester.lower
    drafts = [
        Draft(message, plane, tester.settings.local, lower.node.address(plane))
        for plane in planes
        for message in plane.provocations(tester.ids)
    ]
    sent = [stage.port.send(draft) for draft in drafts]
    if not lower.wait(lower.rtt.full_wait / 2, lambda: _has_heard_a_notice(tester)):
        for exchange in sent:
            if not (tester.settings.echo_interval and exchange.message.is_path_check):
                lower.transmit(exchange)
        lower.wait(lower.rtt.full_wait / 2, lambda: _has_heard_a_notice(tester))
    return sent


def _has_heard_at_well_known_port(tester: Tester) -> bool:
    ports = {plane.port for plane in tester.planes if plane.usual_port != "well-known"}
    return any(not frame.outbound and frame.destination[1] in ports for frame in tester.lower.frames)


def _has_heard_a_notice(tester: Tester) -> bool:
    heard = (packet for packet in tester.lower.log.packets if not packet.frame.outbound)
    return any(packet.message.message_class in (MessageClass.NOTICE, MessageClass.REPORT) for packet in heard)


def _note_no_inbound_path(tester: Tester, reason: str) -> None:
    for dialect in DIALECTS.values():
        for name in _NEED_INBOUND_PATH:
            tester.facts = tester.facts.with_problem(dialect.prefix + name, Reason(Code.NO_INBOUND_PATH, reason))
    tester.notes.append(f"{reason[0].upper()}{reason[1:]}. Checks that need such packets are inconclusive.")


def adopt_minimal_request(stage: Stage, request_to_open: Callable[[Wish], Draft]) -> list[str]:
    """The optional IEs that a first Create has to go without for the node to accept it; empty if that is no cure.

    Later requests go without them too.
    """
    layout = stage.dialect.layout

    def is_accepted(left_out: list[int]) -> bool:
        draft = request_to_open(Wish())
        draft.message.ies = [element for element in draft.message.ies if element.type not in left_out]
        response = stage.port.ask(draft, stage.port.rtt.full_wait / 2)
        return response is not None and response.message.accepted

    usual = {element.type for element in request_to_open(Wish()).message.ies}
    left_out = sorted(usual.intersection(stage.dialect.dispensable_ies))
    if not left_out or not is_accepted(left_out):
        return []
    for kind in list(left_out):
        fewer = [other for other in left_out if other != kind]
        if is_accepted(fewer):
            left_out = fewer
    names, request = [layout.ie_name(kind) for kind in left_out], stage.tester.settings.request
    omit = [*request.get("omit", ()), *names]
    stage.tester.settings = stage.tester.settings.changed({"request": {**request, "omit": omit}})
    return names
