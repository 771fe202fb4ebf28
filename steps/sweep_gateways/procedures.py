"""The steps that bring a PGW, an SGW or an MME to the moment at which a message is due."""

from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.roles.world import World
from gtpspec.steps.phrasebook import do
from gtpspec.steps.sweeps import Way

# In these steps {request} is the request that the message answers.
_WITHHOLD = "the tester withholds its answer to the next {request}"
_DEDICATED = ("an active context", "a secondary context")
_PASSED_ON = (_WITHHOLD, "it is sent", "it is passed on")
_TRIGGERED = (_WITHHOLD, "it is sent", "the command draws a request")
_FOR_THE_PGW = ('its UE Time Zone has value "8000"', 'its Indication has value "200000"')  # either has it passed on
_IDLE = ("a Release Access Bearers Request", "it is sent", "the node accepts it", "a G-PDU", "it goes down")
_PAGED = (_WITHHOLD, "it is sent", "the node sends a Downlink Data Notification of its own for the first context")
_ATTACH, _GO_IDLE = "the node is told to activate a context", "the node is told to let the mobile go idle"
_OF_ITS_OWN = "the node sends a {request} of its own for the first context"
# The steps that make a node send the request which a response answers, by role or interface.
_BEFORE: dict[tuple[str, int], tuple[str, ...]] = {
    ("pgw", types.CREATE_BEARER_RESPONSE): ("a Bearer Resource Command", *_TRIGGERED),
    ("pgw", types.UPDATE_BEARER_RESPONSE): ("a Modify Bearer Command", *_TRIGGERED),
    ("pgw", types.DELETE_BEARER_RESPONSE): (*_DEDICATED, "a Delete Bearer Command for the second context", *_TRIGGERED),
    ("sgw", types.MODIFY_BEARER_RESPONSE): ("a {request}", *_FOR_THE_PGW, *_PASSED_ON),
    ("sgw", types.DELETE_BEARER_RESPONSE): (*_DEDICATED, "a {request} for the second context", *_PASSED_ON),
    ("sgw", types.DELETE_FAILURE): (*_DEDICATED, "a {request} for the second context", *_PASSED_ON),
    ("sgw", types.DOWNLINK_DATA_ACKNOWLEDGE): (*_IDLE, *_PAGED),
    ("mme", types.CREATE_SESSION_RESPONSE): (_ATTACH,),
    ("mme", types.MODIFY_BEARER_RESPONSE): (_ATTACH, "a Create Session Response", _WITHHOLD, "it is sent", _OF_ITS_OWN),
    ("mme", types.DELETE_SESSION_RESPONSE): ("the node is told to detach the mobile",),
    ("mme", types.RELEASE_BEARERS_RESPONSE): (_GO_IDLE,),
    ("mme", types.DOWNLINK_DATA): (_GO_IDLE, "a Release Access Bearers Response", "it is sent"),
    ("S2b", types.CREATE_BEARER_RESPONSE): ("the node is told to ask for a secondary context",),
    ("S2b", types.DELETE_BEARER_RESPONSE): ("the node is told to delete the context",),
}
# The requests that an SGW passes on.
_RELAYED = (types.CREATE_SESSION, types.MODIFY_BEARER, types.DELETE_SESSION, *types.COMMANDS, *types.FROM_THE_PGW,
            types.CHANGE_NOTIFICATION, types.SUSPEND, types.RESUME)  # fmt: skip
_ABOUT_A_DEDICATED_BEARER = (types.DELETE_COMMAND, types.DELETE_BEARER)


def draft_in_its_procedure(world: World, way: Way) -> None:
    """Carry out whatever comes before the message, and make it the draft."""
    kind, name = way.table.type, way.table.name
    request = MESSAGES[kind - 1].name if kind - 1 in MESSAGES else ""
    for step in _steps_before(world, way):
        do(world, step.format(request=request))
    for stimulus in world.stimuli:  # these are only the set-up
        stimulus.is_held |= stimulus.is_traffic
        world.harmless_changes.update(stimulus.changes)

    is_asked_for = world.asked is not None and world.asked.message.response_type == kind
    if is_asked_for or kind in types.WITHOUT_TEID or kind == types.CREATE_SESSION:
        do(world, f"a {name}")
    elif kind in _ABOUT_A_DEDICATED_BEARER:
        do(world, f"a {name} for the second context")
    else:
        do(world, f"a {name} for an active context")


def _steps_before(world: World, way: Way) -> tuple[str, ...]:
    kind, role = way.table.type, world.settings.role
    if steps := _BEFORE.get((way.interface, kind)) or _BEFORE.get((role, kind)):
        return steps
    if role == "sgw" and kind - 1 in _RELAYED:
        return ("a {request}", *_PASSED_ON)
    if kind == types.ECHO_RESPONSE and "echo" in world.tester.adapter.triggers:
        return ("the node is told to send an Echo Request",)
    return _DEDICATED if kind in _ABOUT_A_DEDICATED_BEARER else ()
