"""Nodes that die on one race. They know it only by their own packets and records."""

from dataclasses import dataclass, field

from gtpspec.core.catalogue.model import scenario_id
from gtpspec.protocols.gtp import elements as v1_elements
from gtpspec.protocols.gtpv2c import elements, types
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.steps.race_table import ERROR_INDICATION, PROCEDURES, Answer, Change, races_of
from tests.faults import kit

ROLES = tuple(PROCEDURES)
EVENTS = {
    "Modify Bearer Request": "the session is modified",
    "Delete Session Request": "the session is deleted",
    "Delete Bearer Request": "the PGW deletes the session",
    "Create Session Request": "the mobile attaches anew",
    "Update PDP Context Request": "the context is modified",
    "Delete PDP Context Request": "the context is deleted",
}
AT_AN_MME = {
    "Create Bearer Request": "the PGW adds a bearer",
    "Update Bearer Request": "the PGW updates the bearer",
    "Downlink Data Notification": "downlink data is announced",
    "Delete Bearer Request": "the PGW deletes the session",
}


@dataclass
class Asked:
    """A request of the node's."""

    procedure: str
    message: object
    teids: set  # the node's own, for the session that it is about
    imsi: str = ""
    event: str = ""  # the first thing that has happened to that session meanwhile
    is_given_up: bool = False
    answers: list = field(default_factory=list)

    @property
    def is_outstanding(self):
        return not (self.answers or self.is_given_up)

    def is_about(self, message):
        return message.teid in self.teids or (self.imsi and message.subscriber == self.imsi)


class Watcher:
    """Follows one node's requests, and calls effect(node, asked) when one has gone through the race of this name."""

    def __init__(self, role, name, effect):
        self.role, self.name, self.effect = role, name, effect
        self.events = AT_AN_MME if role == "mme" else EVENTS
        self.asked = {}  # by sequence number

    def sends(self, node, original, datagram):
        message = kit.read(datagram.data)
        known = self.asked.get(message.seq)
        is_request = datagram.source[1] == CONTROL and message.response_type and not message.is_path_check
        if is_request and not (known and known.message == message):
            self.asked[message.seq] = Asked(self._procedure(node, message), message, *self._session(node, message))
        original(datagram)

    def receives(self, node, original, datagram):
        message = kit.read(datagram.data)
        asked = self.asked.get(message.seq) if datagram.destination[1] == CONTROL else None
        if asked and (message.answers(asked.message) or _is_triggered_by(asked.message, message)):
            answer = _kind_of(asked, message)
            asked.answers.append(message)
            if self._is_met(node, asked, answer):
                return
        elif datagram.destination[1] == CONTROL and message.name in self.events:
            event = self.events[message.name]
            if self.role == "sgw" and message.type == types.DELETE_SESSION:
                event = "the MME deletes the session"
            self._note(event, lambda asked: asked.is_about(message))
        elif datagram.destination[1] == USER and message.name == "Error Indication":
            self._note(ERROR_INDICATION, lambda asked: True)
        original(datagram)

    def sees_restart(self, node, original, *arguments):
        is_told_by_pgw = node.handling and node.handling.message.type == types.CREATE_SESSION_RESPONSE
        peer = "its peer" if self.role != "sgw" else "the PGW" if is_told_by_pgw else "the MME"
        self._note(f"{peer} restarts", lambda asked: True)
        original(*arguments)

    def ticks(self, node, original, now):
        before = set(node.outstanding)
        original(now)
        for asked in filter(None, (self.asked.get(seq) for _, seq in before - set(node.outstanding))):
            asked.is_given_up = True
            self._is_met(node, asked, Answer.NEVER)

    def _note(self, event, concerns):
        for asked in self.asked.values():
            if asked.is_outstanding and not asked.event and concerns(asked):
                asked.event = event

    def _is_met(self, node, asked, answer):
        name = f"{asked.procedure} {answer and answer.value}" + (asked.event and f" after {asked.event}")
        return name == self.name and self.effect(node, asked)

    def _procedure(self, node, request):
        if self.role == "mme" and request.type == types.MODIFY_BEARER:
            if node.handling and node.handling.message.type == types.CREATE_SESSION_RESPONSE:
                return f"{request.name} during the attach"
            return f"{request.name} for a {'service request' if request.find(elements.DELAY_VALUE) else 'handover'}"
        if self.role == "sgw" and request.type == types.CREATE_SESSION and node.handling.message.teid:
            return f"{request.name} for a further connection"
        if self.role == "sgw" and request.type == types.DELETE_BEARER:
            return f"{request.name} for {'the default' if request.find(elements.EBI) else 'a dedicated'} bearer"
        is_triggered = request.seq & types.COMMAND_BIT and request.type in types.FROM_THE_PGW
        return request.name + (" on a Command" if is_triggered else "")

    def _session(self, node, request):
        if self.role == "mme" and request.type == types.CREATE_SESSION:
            return ({request.sender.teid},)
        if self.role == "mme":
            return ({mobile.teid for mobile in node.mobiles.values() if mobile.sgw_teid == request.teid},)
        if self.role == "sgsn":
            own = request.number(v1_elements.TEID_CONTROL)
            return ({own} if own else {c.teid_control for c in node.contexts if c.ggsn_teid_control == request.teid},)
        if self.role != "sgw":
            return ({one.teid for one in node.connections.values() if one.peer_teid == request.teid},)
        if request.type == types.CREATE_SESSION:
            mobile = node.connections[request.sender.teid].mobile
            return {mobile.teid, *(one.teid for one in mobile.connections)}, request.imsi
        connections = [one for one in node.connections.values() if request.teid in (one.pgw.teid, one.mobile.mme.teid)]
        return ({teid for one in connections for teid in (one.teid, one.mobile.teid)},)


def _is_triggered_by(request, message):
    return request.FAMILY == "GTPv2" and request.type in types.COMMANDS and message.type in types.FROM_THE_PGW


def _kind_of(asked, answer):
    if answer.response_type or answer.accepted:
        return Answer.DOUBLED if asked.answers else Answer.LATE if asked.is_given_up else Answer.ACCEPTED
    if not asked.is_outstanding:
        return None if asked.answers else Answer.LATE_REFUSAL
    if not answer.teid:
        return Answer.NOT_FOUND
    return Answer.BARE_REFUSAL if len(answer.ies) == 1 else Answer.FULL_REFUSAL


def on_race(role, name, effect):
    """A tamper. If the effect returns true, the node does not get to handle the answer."""
    assert name in races_of(role), name

    def tamper(node):
        watcher = Watcher(role, name, effect)
        kit.patch("transmit", watcher.sends)(node)
        kit.patch("receive", watcher.receives)(node)
        kit.patch("on_peer_restart", watcher.sees_restart)(node)
        kit.patch("tick", watcher.ticks)(node)
        kit.after("restart", lambda *_: watcher.asked.clear())(node)

    return tamper


def dies_on(role, name):
    return on_race(role, name, lambda node, asked: node.restart() or True)


def dies_after(role, name, kind):
    """On the next request of this type for that session."""

    def tamper(node):
        harmed = []
        on_race(role, name, lambda node, asked: harmed.append(asked))(node)
        kit.crashes(kit.control(kind, where=lambda got: any(asked.is_about(got.message) for asked in harmed)))(node)

    return tamper


def deadly_races(role):
    """All but the plain procedures, whose crashes are charged to their own rules."""
    races = races_of(role).values()
    return [race for race in races if (race.answer, race.event.change) != (Answer.ACCEPTED, Change.NONE)]


def requirement_of(role, race):
    from tests.faults.matrix import catalogue  # which imports all seeded faults, some of them made here

    outlines = (outline for rule in catalogue().requirements.values() for outline in rule.outlines)
    templates = (outline.template for outline in outlines if outline.title == f"each race with {race.kind}")
    return next(template.requirement for template in templates if role in template.scope.roles)


def generated(role, race):
    """The fault, with the rows of its procedure selected. Its finding has to have the race's name in `sent`."""
    requirement = requirement_of(role, race)
    rows = f"{requirement}/*{scenario_id('', race.procedure.name)[1:]}-is*"
    settings = {"role": role, "quick": False, "clauses": [rows]}
    return kit.Change(requirement, f"dies when its {race.name}", (dies_on(role, race.name),), settings)
