"""Steps that compare an MME's requests with what its mobile, its eNB and the SGW have given it (TS 29.274 7.2)."""

from pytest_bdd import then, when

from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.world import World
from gtpspec.steps.given_values import COMPARISONS
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_TRIGGERS = {
    "attach": "activate",
    "IPv6 attach": "activate",
    "second connection": "activate",
    "release to idle": "idle",
    "service request": "resume",
    "handover": "handover",
    "disconnection": "delete",
    "detach": "detach",
}


def _latest(world: World) -> Context:
    """The default bearer of the mobile's latest connection."""
    world.role.context()
    return [one for one in world.sessions.contexts if one.nsapi == one.connection.default_bearer][-1]


def _requests(world: World, kind: int) -> list[Packet]:
    """Those of the last procedure, without retransmissions. A probe may have had another mobile attach meanwhile."""
    first, sessions = world.request, world.sessions
    others = {one.connection.teid for one in sessions.all_contexts if one not in sessions.contexts}
    since = (one for one in world.role.responder.unasked(kind) if one.frame.number >= first.frame.number)
    return list({one.frame.data: one for one in since if one.message.teid not in others}.values())


def _modifications(world: World) -> list[Packet]:
    if requests := _requests(world, types.MODIFY_BEARER):
        return requests
    reason = world.tester.adapter.trigger_failure() or "the mobile may not have completed the procedure"
    raise Inconclusive(f"no Modify Bearer Request has followed: {reason}")


def _require_facts(world: World, *names: str) -> None:
    if unknown := [name for name in names if name not in world.tester.adapter.honoured_facts]:
        raise NotTested(f"the triggers do not set the mobile's {' or '.join(unknown)}, so there is nothing to compare")


@when(
    Phrase(
        "the tester accepts the mobile's {procedure}",
        Group.MME,
        Trait.ACTS,
        arguments={"procedure": "|".join(_TRIGGERS)},
    )
)
def accept_procedure(world: World, procedure: str) -> None:
    """Such as its `attach`, `second connection` or `handover`. Later steps call the MME's first `the request`."""
    role, port, trigger = world.role, world.port, _TRIGGERS[procedure]
    if procedure == "second connection":
        world.asked = role.have_mobile_ask(Wish(same_subscriber=role.context()))
    elif trigger == "activate":
        world.asked = role.have_mobile_ask(Wish(pdp_type="IPv6") if procedure == "IPv6 attach" else Wish())
    else:
        world.asked = role.have_node_send(trigger, _latest(world))
    role.responder.awaited = None
    for request in _requests(world, world.asked.message.type):
        role.on_request(request)
    if trigger == "activate":
        has_failed = world.tester.adapter.trigger_failure
        port.lower.wait(world.settings.start_wait, lambda: _requests(world, types.MODIFY_BEARER) or has_failed())
    port.let_response_arrive(GTP_V2_C)


@then(
    Phrase(
        "the request has the {given} that the MME was given",
        Group.MME,
        Trait.CHECKS,
        arguments={"given": "|".join(COMPARISONS)},
    )
)
def has_what_was_given(world: World, given: str) -> None:
    """Such as `IMSI`, `TAI` or `APN-AMBR`. It is not tested unless the triggers set that value."""
    request, comparison = world.request, COMPARISONS[given]
    _require_facts(world, *comparison.facts)
    element = next(iter(as_v2(request.message).anywhere.get(comparison.kind, ())), None)
    expected = f"the {given} that it was given"
    if element is None and comparison.is_owed:
        raise world.blame(request, expected, f"no {given}", at=request.message.span("message type"))
    if element is None or values.problem(element):
        raise NotTested(f"the request has no {given} that can be compared")
    if difference := comparison.difference(element.value, world.role.responder.facts(_latest(world))):
        raise world.blame(request, expected, f"another {given}", difference, element.span)


@then(Phrase("the SGW is given the eNB's end of each bearer", Group.MME, Trait.CHECKS))
def gives_enb_ends(world: World) -> None:
    """In Modify Bearer Requests. Its address and TEID are compared where the triggers set them."""
    role = world.role
    bearers = [context for context in world.sessions.contexts if context.active]

    def naming(context: Context) -> Packet | None:
        requests = reversed(_modifications(world))
        return next((one for one in requests if as_v2(one.message).bearer(context.nsapi)), None)

    world.port.lower.wait(world.port.rtt.full_wait, lambda: all(map(naming, bearers)))
    honoured = world.tester.adapter.honoured_facts
    for context in bearers:
        if (request := naming(context)) is None:
            _require_facts(world, "enb-teid")  # a real eNB may have dropped the bearer
            raise world.blame(world.request, "a Bearer Context for each bearer", "none for one", f"EBI {context.nsapi}")
        element = ie.pick(as_v2(request.message).bearer(context.nsapi), ie.F_TEID)
        if element is None:
            raise world.blame(request, "the eNB's F-TEID", "a Bearer Context without it")
        if (end := values.FTeid.parse(element.value)) is None:
            raise NotTested("the eNB's F-TEID cannot be read")
        facts = role.responder.facts(context)
        teid, address = int(facts["enb-teid"]) + context.nsapi, facts["enb-address"]
        if "enb-teid" in honoured and end.teid != teid:
            raise world.blame(request, "the eNB's TEID", "another", f"0x{end.teid:08X}, not 0x{teid:08X}", element.span)
        if "enb-address" in honoured and (named := end.address_like(address)) != address:
            raise world.blame(request, "the eNB's address", "another", f"{named}, not {address}", element.span)


@then(Phrase("the ([sequel:Modify Bearer Request]|request) has the SGW's control TEID", Group.MME, Trait.CHECKS))
def has_control_teid(world: World, sequel: str | None) -> None:
    """The one that the tester has given for the mobile's first connection."""
    request, teid = _modifications(world)[0] if sequel else world.request, world.role.context().connection.teid
    if (named := request.message.teid) != teid:
        got, detail = "another TEID" if named else "TEID 0", f"0x{named:08X}, not 0x{teid:08X}"
        raise world.blame(request, "the SGW's control TEID", got, detail, request.message.span("TEID"))


@then(Phrase("the request has (the first connection's control TEID|[new_ebi:an unused EBI])", Group.MME, Trait.CHECKS))
def fits_first_connection(world: World, new_ebi: str | None) -> None:
    """For the Create Session Request of a second connection: in its Sender F-TEID, or in its Bearer Context."""
    request, first = as_v2(world.request.message), world.role.context().created
    if first is None or not (sender := as_v2(first).sender) or not request.sender or not request.bearers:
        raise NotTested("a Create Session Request lacks its Sender F-TEID or its Bearer Context")
    if new_ebi and request.nsapi() == as_v2(first).nsapi():
        at = request.every(ie.BEARER_CONTEXT)[0].span
        raise world.blame(world.request, "an unused EBI", "that of the first connection", at=at)
    if not new_ebi and request.sender.teid != sender.teid:
        at = request.every(ie.F_TEID)[0].span
        raise world.blame(world.request, "one control TEID for the mobile", "a second one", at=at)


@then(Phrase("the request names the connection by its default bearer", Group.MME, Trait.CHECKS))
def names_connection(world: World) -> None:
    """Its Linked EBI is that of the mobile's latest connection."""
    element, default = world.request.message.find(ie.EBI), _latest(world).nsapi
    if (linked := ie.ebi_in(world.request.message.ies)) != default:
        at = element.span if element else world.request.message.span("message type")
        got = "another EBI" if element else "no Linked EBI"
        raise world.blame(world.request, "the default bearer's EBI", got, f"{linked}, not {default}", at)


@then(Phrase("there is one such request for (the mobile|[each:each connection])", Group.MME, Trait.CHECKS))
def granularity(world: World, each: str | None) -> None:
    """Counts the MME's requests of that type, for a mobile with several connections."""
    port, kind = world.port, world.request.message.type
    defaults = {one.connection.default_bearer for one in world.sessions.contexts}
    if not each:
        port.let_response_arrive(GTP_V2_C)  # an MME may send the next once the first is answered
        if others := _requests(world, kind)[1:]:
            raise world.blame(others[0], "one request for the mobile", "a second one")
        return

    def named() -> list[set[int]]:
        return [defaults.intersection(as_v2(one.message).named_ebis) for one in _requests(world, kind)]

    port.lower.wait(port.rtt.full_wait, lambda: set().union(*named()) == defaults)
    if any(len(ebis) > 1 for ebis in named()):
        raise world.blame(world.request, "a request for each connection", "one for several")
    if set().union(*named()) != defaults:
        _require_facts(world, "enb-teid")  # a real mobile or eNB may have dropped the connection
        raise world.blame(world.request, "a request for each connection", "none for one of them")
