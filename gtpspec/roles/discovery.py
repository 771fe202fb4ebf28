"""What a run finds out about the node's layout and the way to it, between the plain cases."""

from gtpspec.config.variations import Group
from gtpspec.core import routes
from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Exchange
from gtpspec.core.message import MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code, Reason
from gtpspec.protocols.registry import VERSIONS
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.tester import Tester

BEHIND_NAT = "the tester is behind NAT or a stateful firewall, so packets that the node sends of itself do not reach it"
MAY_BE_BEHIND_NAT = (
    "nothing that the node sends of itself has reached the tester's well-known ports, which points to NAT or a "
    "firewall; if there is neither, set --direct"
)
_NEED_INBOUND_PATH = ("inbound", "delivery", "delivery6", "error-indication", "activate", "uplink")


def probe_user_plane(sessions: Sessions) -> None:
    """Once signalling has told its address, and a tunnel can be had to probe it with."""
    tester, plane = sessions.tester, sessions.gtp.user
    node, probes = tester.lower.node, tester.probes
    address, probe = node.address(plane), probes.answered.get(plane)
    if node.is_placed(plane) and (probe is None or probe.address != address):
        probes.find([plane], 2 * tester.lower.rtt.full_wait)
    if address != node.host and not tester.settings.user_host:
        tester.settings = tester.settings.changed({"user-host": address})
        tester.notes.append(f"The node signals {address} as its {plane.name} address, so that plane was tested there.")
    if plane in probes.answered and probes.answered[plane].kind is None:
        tester.notes.append(f"The node answers no probe on {plane.name}, so a ping through a tunnel served as one.")


def choose_probe(sessions: Sessions) -> None:
    """A request that has proven harmless takes the place of a rationed Echo, or of a probe that costs a session."""
    probes, gtp = sessions.tester.probes, sessions.gtp
    probe = probes.answered.get(gtp.control)
    if probe is None or gtp.deletes[0] in gtp.control.probes:
        return
    if sessions.prerequisites.is_proven("unknown-context") and (probe.kind is None or probes.echo_interval):
        probes.answered[gtp.control] = probe._replace(kind=gtp.deletes[0])
    elif probe.kind is None:
        sessions.tester.notes.append(
            "The node answers no Echo Request, so a request for a session served as the probe."
        )


def check_inbound_path(sessions: Sessions) -> None:
    """Responses find their way back through NAT, but notices and user packets, sent to the well-known ports, do not."""
    tester = sessions.tester
    if tester.settings.direct or _has_heard_at_well_known_port(tester):
        return
    if tester.settings.safe:  # only invalid messages would tell, so the node gets the benefit of the doubt
        has_missed_a_packet = any(map(sessions.prerequisites.problem, _NEED_INBOUND_PATH))
        has_session = sessions.prerequisites.problem("create") is None
        if (has_missed_a_packet and has_session) or routes.looks_translated(
            tester.settings.local, tester.lower.node.host
        ):
            _note_no_inbound_path(tester, MAY_BE_BEHIND_NAT)
        return
    planes = [plane for plane in tester.probes.answered if plane.provocations(tester.ids)]
    provocations = _provoke(sessions, planes)
    if not provocations or any(
        reply.message.message_class is not MessageClass.RESPONSE for e in provocations for reply in e.replies
    ):
        return
    for plane in planes:  # a packet from the well-known port opens the way back to it
        draft = tester.probes.draft(plane, plane.probes[0])
        draft.port = "well-known"
        sessions.port.send(draft)
    _provoke(sessions, planes)
    if _has_heard_a_notice(tester):
        _note_no_inbound_path(tester, BEHIND_NAT)
    # Many a user plane sends no notice at all, so its silence is put down to the path only where NAT is likely.
    elif len(planes) > 1 or routes.looks_translated(tester.settings.local, tester.lower.node.host):
        _note_no_inbound_path(tester, MAY_BE_BEHIND_NAT)


def _provoke(sessions: Sessions, planes: list[Protocol]) -> list[Exchange]:
    tester, lower = sessions.tester, sessions.tester.lower
    drafts = [
        Draft(message, plane, tester.settings.local, lower.node.address(plane))
        for plane in planes
        for message in plane.provocations(tester.ids)
    ]
    sent = [sessions.port.send(draft) for draft in drafts]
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
    for gtp in VERSIONS.values():
        for name in _NEED_INBOUND_PATH:
            tester.facts = tester.facts.with_problem(gtp.prefix + name, Reason(Code.NO_INBOUND_PATH, reason))
    tester.notes.append(f"{reason[0].upper()}{reason[1:]}. Checks that need such packets are inconclusive.")


def variations(sessions: Sessions, usual: Draft) -> list[Group]:
    kinds = {element.type for element in usual.message.ies}
    return sessions.template.variations(kinds, sessions.gtp.dispensable_ies)


def takes_a_session(sessions: Sessions, request: Draft) -> bool | None:
    """A wrong password is not tried again and again, which might lock the account."""
    response = sessions.port.ask(request, sessions.port.rtt.full_wait / 2)
    if response and response.message.cause == sessions.gtp.causes.BY_NAME["User authentication failed"]:
        return None
    return any(not sessions.gtp.why_unusable(context) for context in sessions.contexts)
