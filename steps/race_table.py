"""The races: each procedure in which the node awaits an answer, by each answer, by each thing that happens meanwhile.

Procedures and events are written as steps. See docs/sweep.md. Rows cost time, so three things are not crossed with all
the rest: a late refusal comes with no event; an Error Indication comes only before a prompt acceptance; and an SGW's
requests on a Command, like an MME's after the attach, meet each answer with no event, and each event but a restart
with a prompt acceptance.
"""

from collections.abc import Iterator
from enum import Enum, auto
from functools import cache
from itertools import product
from typing import NamedTuple

from gtpspec.config.settings import TRIGGERS
from gtpspec.core.catalogue.rows import Row
from gtpspec.steps.rows import rows


class Effect(Enum):
    """What a procedure does to its session."""

    OPENS = auto()
    CHANGES = auto()  # if it fails, the node may give the session up
    KEEPS = auto()  # the session stays, also if the request is refused
    ENDS = auto()


class Procedure(NamedTuple):
    """How the node is made to send a request."""

    request: str
    effect: Effect
    start: tuple[str, ...]  # steps that end with the node's request
    set_up: tuple[str, ...] = ("an active context",)
    detail: str = ""  # tells it from others with the same request
    needs: str = ""
    since: int = 0
    accepted_by: str = ""  # for a Command: the request that it triggers
    afterwards: tuple[str, ...] = ()  # steps that let the session carry data again
    is_tunnel_management: bool = True  # a deletion has precedence only over such a message
    is_variant: bool = False  # of another procedure, so it meets each answer and each event, but not each pair

    @property
    def name(self) -> str:
        return f"{self.request} {self.detail}".strip()


class Answer(Enum):
    """What becomes of the node's request."""

    ACCEPTED = "is accepted"
    DOUBLED = "is accepted twice"
    BARE_REFUSAL = "is refused with a Cause alone"
    FULL_REFUSAL = "is refused with contents"
    NOT_FOUND = "is refused as for an unknown session"
    LATE = "is accepted too late"
    LATE_REFUSAL = "is refused too late"
    NEVER = "is never answered"


REFUSALS = (Answer.BARE_REFUSAL, Answer.FULL_REFUSAL, Answer.NOT_FOUND, Answer.LATE_REFUSAL)
OUT_OF_TIME = (Answer.LATE, Answer.LATE_REFUSAL, Answer.NEVER)


class Change(Enum):
    """What happens to the session while the request is outstanding."""

    NONE = auto()
    MODIFIED = auto()
    UNSETTLED = auto()  # by a procedure that needs the mobile, whose outcome the tester cannot foresee
    MOVED = auto()  # to another peer, so the node need not take the old one's answer
    DELETED = auto()  # by the request that has precedence
    RELEASED = auto()  # in any other way
    RESTART = auto()


class Event(NamedTuple):
    """One such event."""

    name: str
    change: Change
    request: tuple[str, ...] = ()  # steps that compose it


DELETION = "a deletion that has precedence"  # a kind of race


class Race(NamedTuple):
    """One cell of the table."""

    procedure: Procedure
    answer: Answer
    event: Event

    @property
    def name(self) -> str:
        name = f"{self.procedure.name} {self.answer.value}"
        return f"{name} after {self.event.name}" if self.event.name else name

    @property
    def _deletion_has_precedence(self) -> bool:
        """Where the node's own request opens or ends the session, no clause says how the deletion is answered."""
        goes_on = self.procedure.effect in (Effect.CHANGES, Effect.KEEPS)
        return self.event.change is Change.DELETED and goes_on and self.procedure.is_tunnel_management

    @property
    def kind(self) -> str:
        """As an `Examples` block names it. Each race is of one kind, so it stands under one Rule."""
        if self.event.change is Change.RESTART:
            return "a restart and no answer in time" if self.answer in OUT_OF_TIME else "a restart"
        if self.answer in OUT_OF_TIME:
            return "no answer in time"
        if self._deletion_has_precedence:
            return DELETION
        if self.answer in REFUSALS:
            return "a refusal"
        return "a doubled answer" if self.answer is Answer.DOUBLED else "a prompt acceptance"


def _passed_on(*composed: str) -> tuple[str, ...]:
    return (*composed, "it is sent", "it is passed on")


def _commanded(command: str) -> tuple[str, ...]:
    return (command, "it is sent", "the command draws a request")


def _told(deed: str) -> tuple[str, ...]:
    return (f"the node is told to {deed}",)


def _triggered(request: str, effect: Effect) -> Procedure:
    """The tester's PGW answers a Bearer Resource Command with the request, which the SGW passes on to the MME."""
    start = (
        "the tester withholds its answer to the next Bearer Resource Command",
        *_passed_on("a Bearer Resource Command"),
        f"the tester withholds its answer to the next {request}",
        *_passed_on(f"a {request}"),
    )
    return Procedure(request, effect, start, detail="on a Command", is_variant=True)


def _notification(request: str, effect: Effect, needs: str) -> Procedure:
    """Before Release 11, the Modify Bearer Request of `life goes on` need not end a suspension."""
    return Procedure(request, effect, _passed_on(f"a {request}"), needs=needs, since=11, is_tunnel_management=False)


_TWO_BEARERS = ("an active context", "a secondary context")
# An SGW has to tell the PGW of a Modify Bearer Request that completes a handover from WLAN, or has a new time zone.
_HANDOVER = 'its Indication has value "200000"'
_FROM_WLAN = ("a Create Session Request", _HANDOVER, "it is sent", "the node accepts it")
_FOR_THE_PGW = ("a Modify Bearer Request", _HANDOVER, 'its UE Time Zone has value "8001"')
_IDLE = ("an active context", "a Release Access Bearers Request", "it is sent", "the node accepts it")
_PAGING = (
    "a G-PDU",
    "it goes down",
    "it is sent",
    "the node sends a Downlink Data Notification of its own for the first context",
)
_ATTACHING = (
    *_told("activate a context"),
    "a Create Session Response",
    "the tester withholds its answer to the next Modify Bearer Request",
    "it is sent",
    "a Modify Bearer Request follows",
)


def _of_mobile(request: str, effect: Effect, trigger: str, detail: str = "") -> Procedure:
    """One that an attached mobile begins."""
    needs = "activate,idle,resume" if trigger == "resume" else f"activate,{trigger}"
    return Procedure(request, effect, _told(TRIGGERS[trigger]), detail=detail, needs=needs, is_variant=True)


PROCEDURES = {
    "sgw": (
        Procedure("Create Session Request", Effect.OPENS, _passed_on("a Create Session Request"), set_up=()),
        Procedure(
            "Create Session Request",
            Effect.OPENS,
            _passed_on("a Create Session Request for a further connection"),
            detail="for a further connection",
        ),
        Procedure("Modify Bearer Request", Effect.CHANGES, _passed_on(*_FOR_THE_PGW), set_up=_FROM_WLAN),
        Procedure("Delete Session Request", Effect.ENDS, _passed_on("a Delete Session Request")),
        Procedure("Create Bearer Request", Effect.KEEPS, _passed_on("a Create Bearer Request")),
        Procedure("Update Bearer Request", Effect.CHANGES, _passed_on("an Update Bearer Request")),
        Procedure(
            "Delete Bearer Request", Effect.ENDS, _passed_on("a Delete Bearer Request"), detail="for the default bearer"
        ),
        Procedure(
            "Delete Bearer Request",
            Effect.CHANGES,
            _passed_on("a Delete Bearer Request for the second context"),
            set_up=_TWO_BEARERS,
            detail="for a dedicated bearer",
            needs="secondary",
        ),
        Procedure(
            "Modify Bearer Command",
            Effect.CHANGES,
            _passed_on("a Modify Bearer Command"),
            accepted_by="an Update Bearer Request",
        ),
        Procedure(
            "Bearer Resource Command",
            Effect.KEEPS,
            _passed_on("a Bearer Resource Command"),
            accepted_by="a Create Bearer Request",
        ),
        Procedure(
            "Delete Bearer Command",
            Effect.CHANGES,
            _passed_on("a Delete Bearer Command for the second context"),
            set_up=_TWO_BEARERS,
            needs="secondary",
            accepted_by="a Delete Bearer Request for the second context",
        ),
        Procedure(
            "Downlink Data Notification",
            Effect.KEEPS,
            _PAGING,
            set_up=_IDLE,
            afterwards=("a Modify Bearer Request", "it is sent"),
        ),
        _triggered("Create Bearer Request", Effect.KEEPS),
        _triggered("Update Bearer Request", Effect.CHANGES),
        _notification("Change Notification Request", Effect.KEEPS, "change-notification"),
        _notification("Suspend Notification", Effect.CHANGES, "suspend"),
        _notification("Resume Notification", Effect.CHANGES, "suspend"),
    ),
    "pgw": (
        Procedure(
            "Create Bearer Request",
            Effect.KEEPS,
            _commanded("a Bearer Resource Command"),
            detail="on a Command",
            needs="secondary",
        ),
        Procedure(
            "Update Bearer Request", Effect.CHANGES, _commanded("a Modify Bearer Command"), detail="on a Command"
        ),
        Procedure(
            "Delete Bearer Request",
            Effect.CHANGES,
            _commanded("a Delete Bearer Command for the second context"),
            set_up=_TWO_BEARERS,
            detail="on a Command",
            needs="secondary",
        ),
        Procedure("Create Bearer Request", Effect.KEEPS, _told("ask for a secondary context"), needs="initiate"),
        Procedure("Update Bearer Request", Effect.CHANGES, _told("update the context"), needs="update"),
        Procedure("Delete Bearer Request", Effect.ENDS, _told("delete the context"), needs="delete"),
    ),
    "mme": (
        Procedure(
            "Create Session Request",
            Effect.OPENS,
            _told("activate a context"),
            set_up=(),
            needs="activate",
            afterwards=("a Modify Bearer Request follows",),
        ),
        Procedure(
            "Modify Bearer Request", Effect.CHANGES, _ATTACHING, set_up=(), detail="during the attach", needs="activate"
        ),
        _of_mobile("Modify Bearer Request", Effect.CHANGES, "resume", "for a service request"),
        _of_mobile("Modify Bearer Request", Effect.CHANGES, "handover", "for a handover"),
        _of_mobile("Release Access Bearers Request", Effect.CHANGES, "idle"),
        _of_mobile("Delete Session Request", Effect.ENDS, "detach"),
    ),
    "ggsn": (
        Procedure("Update PDP Context Request", Effect.CHANGES, _told("update the context"), needs="update"),
        Procedure("Delete PDP Context Request", Effect.ENDS, _told("delete the context"), needs="delete"),
        Procedure(
            "Initiate PDP Context Activation Request",
            Effect.KEEPS,
            _told("ask for a secondary context"),
            needs="initiate",
        ),
        Procedure("PDU Notification Request", Effect.OPENS, _told("announce downlink data"), set_up=(), needs="notify"),
    ),
    "sgsn": (
        Procedure("Create PDP Context Request", Effect.OPENS, _told("activate a context"), set_up=(), needs="activate"),
        Procedure("Update PDP Context Request", Effect.CHANGES, _told("update the context"), needs="activate,update"),
        Procedure("Delete PDP Context Request", Effect.ENDS, _told("delete the context"), needs="activate,delete"),
    ),
}

_NOTHING = Event("", Change.NONE)
_RAISED = 'its Recovery has value "{raised counter}"'
_NEW_SESSION = ("a Create Session Request", _RAISED)
_IN_VERSION_1 = (
    _NOTHING,
    Event("the context is modified", Change.MODIFIED, ("an Update PDP Context Request",)),
    Event("the context is deleted", Change.DELETED, ("a Delete PDP Context Request",)),
)
EVENTS = {
    "sgw": (
        _NOTHING,
        Event("the session is modified", Change.MODIFIED, ("a Modify Bearer Request",)),
        Event("the MME deletes the session", Change.DELETED, ("a Delete Session Request",)),
        Event("the PGW deletes the session", Change.RELEASED, ("a Delete Bearer Request",)),
        Event("the MME restarts", Change.RESTART, _NEW_SESSION),
        # The tester has one counter, so the MME's request goes without, and the PGW's response tells it first.
        Event("the PGW restarts", Change.RESTART, (*_NEW_SESSION, "it lacks Recovery")),
    ),
    "pgw": (
        _NOTHING,
        Event("the session is modified", Change.MOVED, ("a Modify Bearer Request",)),
        Event("the session is deleted", Change.DELETED, ("a Delete Session Request",)),
        Event("its peer restarts", Change.RESTART, _NEW_SESSION),
    ),
    "mme": (
        _NOTHING,
        Event("the PGW adds a bearer", Change.UNSETTLED, ("a Create Bearer Request",)),
        Event("the PGW updates the bearer", Change.UNSETTLED, ("an Update Bearer Request",)),
        Event("downlink data is announced", Change.UNSETTLED, ("a Downlink Data Notification",)),
        Event("the PGW deletes the session", Change.RELEASED, ("a Delete Bearer Request",)),
        Event(
            "its peer restarts", Change.RESTART, (*_told("activate a context"), "a Create Session Response", _RAISED)
        ),
    ),
    "ggsn": (*_IN_VERSION_1, Event("its peer restarts", Change.RESTART, ("a Create PDP Context Request", _RAISED))),
    "sgsn": (
        *_IN_VERSION_1,
        Event("its peer restarts", Change.RESTART, (*_told("send an Echo Request"), "an Echo Response", _RAISED)),
    ),
}
# Until an SGW has answered, the MME has no TEID to send to. It can only ask anew, which ends the first session.
ATTACHES_ANEW = Event("the mobile attaches anew", Change.RELEASED, ("a Create Session Request",))
ERROR_INDICATION = "an Error Indication"


def _events(role: str, procedure: Procedure) -> list[Event]:
    if role == "mme":  # its request has told its TEID, and it has no user plane
        return list(EVENTS[role])
    if procedure.set_up:
        whom = "the second" if procedure.set_up == _TWO_BEARERS else "an active"
        return [*EVENTS[role], Event(ERROR_INDICATION, Change.RELEASED, (f"{ERROR_INDICATION} for {whom} context",))]
    if role == "sgsn":  # its request has told its TEID
        return list(EVENTS[role])
    without_session = [event for event in EVENTS[role] if event.change in (Change.NONE, Change.RESTART)]
    return [*without_session, ATTACHES_ANEW] if role == "sgw" else without_session


def _is_run(race: Race) -> bool:
    """Rows cost time, so the rarer answers, events and procedures meet only the plain ones."""
    is_accepted, is_undisturbed = race.answer is Answer.ACCEPTED, race.event is _NOTHING
    if race.answer is Answer.LATE_REFUSAL:
        return is_undisturbed
    if race.event.name == ERROR_INDICATION:
        return is_accepted
    if race.procedure.is_variant:
        return is_undisturbed or (is_accepted and race.event.change is not Change.RESTART)
    return not (race.answer is Answer.NOT_FOUND and race.procedure.effect is Effect.OPENS)


@cache
def races_of(role: str) -> dict[str, Race]:
    races = (
        Race(procedure, answer, event)
        for procedure in PROCEDURES.get(role, ())
        for answer, event in product(Answer, _events(role, procedure))
    )
    return {race.name: race for race in races if _is_run(race)}


@rows("each race with {kind}")
def race_rows(role: str, kind: str) -> Iterator[Row]:
    if kind not in (kinds := {race.kind for race in races_of("sgw").values()}):
        raise ValueError(f"a race is one with {', '.join(sorted(kinds))}")
    for race in (race for race in races_of(role).values() if race.kind == kind):
        waits = race.answer in OUT_OF_TIME
        like = f"race: {race.procedure.name}, {race.answer.name if waits else kind}"
        tags = tuple(_tags(role, race))
        yield Row({"change": race.name}, tags, like, place=race.name, has_own_session=True, waits_for_a_timer=waits)


def _tags(role: str, race: Race) -> Iterator[str]:
    if race.procedure.needs:
        yield f"needs={race.procedure.needs}"
    if race.procedure.since:
        yield f"since={race.procedure.since}"
    if role == "sgsn" and race.event.change is Change.RESTART:
        yield "needs=echo"
