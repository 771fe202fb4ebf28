"""Steps about the bearers and connections that the tester grants an MME, or asks it for."""

from pytest_bdd import given, step, then

from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Packet
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import values
from gtpspec.protocols.gtpv2c.message import cause_in
from gtpspec.roles.world import World
from gtpspec.steps import values as read
from gtpspec.steps.gateways import in_version_2
from gtpspec.steps.mobiles import TUNNEL_UPDATES, await_with_mobile, sent_since
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_PRIORITY_LEVEL = 0x3C  # its bits in the first octet of a Bearer QoS
_LOWEST_PRIORITY = 15


def _changed(world: World, change: str) -> None:
    world.draft.changes.append(change)
    world.harmless_changes.add(change)


@given(Phrase("it grants only (IPv4|[ipv6:IPv6]), with cause {causes}", Group.MME))
def grants_one_family(world: World, ipv6: str | None, causes: str) -> None:
    """A Create Session Response. It is not tested unless the MME has asked for both families."""
    paa, cause = values.Paa.parse(world.draft.message.value(ie.PAA)), read.cause_values(world, causes)[0]
    if paa is None or paa.pdn_type != values.IPV4V6:
        raise NotTested("the node has not asked for both families, which the mobile or its subscription may lack")
    granted = values.Paa(values.IPV6, ipv6=paa.ipv6) if ipv6 else values.Paa(values.IPV4, paa.ipv4)
    world.draft.replace(granted.ie())
    world.draft.replace(ie.cause_ie(cause))
    _changed(world, f"with {ipv6 or 'IPv4'} alone and cause {cause}")


@given(Phrase("it does not find the {which} context", Group.MME))
def disowns_bearer(world: World, which: str) -> None:
    """A Modify Bearer Response accepts the rest, and has `Context Not Found` for that dedicated bearer."""
    response, context = in_version_2(world.draft.message), world.role.context(which)
    bearer = response.bearer(context.nsapi)
    if bearer is None or len(response.bearers) == 1:
        raise NotTested("the node's request does not list that bearer together with the default one")
    bearer[:] = [ie.octet_ie(ie.EBI, context.nsapi), ie.cause_ie(cause_table.CONTEXT_NOT_FOUND)]
    world.draft.replace(ie.cause_ie(cause_table.PARTIALLY))
    _changed(world, "with a dedicated bearer not found")


@given(Phrase("it changes nothing but the ARP", Group.MME))
def changes_arp(world: World) -> None:
    """An Update Bearer Request for a default bearer repeats what the MME has asked for, with another priority."""
    context = world.role.subject()
    asked = in_version_2(context.created)
    qos, ambr = ie.value_in(asked.bearer(context.nsapi), ie.BEARER_QOS), asked.find(ie.AMBR)
    if not (qos and ambr):
        raise NotTested("the node's Create Session Request has no Bearer QoS or no APN-AMBR")
    level = (qos[0] & _PRIORITY_LEVEL) >> 2
    other = level - 1 if level == _LOWEST_PRIORITY else level + 1
    changed = IE(ie.BEARER_QOS, bytes([qos[0] & ~_PRIORITY_LEVEL | other << 2]) + qos[1:])
    world.draft.message.ies = [ie.bearer_ie(context.nsapi, changed), IE(ie.AMBR, ambr.value)]
    _changed(world, "that changes only the ARP")


@step(Phrase("the node is one that declines no bearer of the mobile", Group.MME))
def declines_no_bearer(world: World) -> None:
    """The eNB or the MME's policy may refuse the update of any one bearer, and the scenario is then skipped."""
    for answer in (in_version_2(packet.message) for packet in world.exchange.responses):
        for cause in (cause_in(answer.bearer(context.nsapi)) for context in world.sessions.contexts):
            if cause_table.rejects(cause) and cause not in cause_table.PROTOCOL_ERRORS | cause_table.UNKNOWN_CONTEXT:
                raise NotTested(f"a bearer is refused with {cause_table.describe(cause or 0)}")


@then(Phrase("each new bearer is set up[policy:, or refused on grounds of policy]", Group.MME, Trait.CHECKS))
def sets_bearers_up(world: World, policy: str | None) -> None:
    """Each has an EBI of its own, under which the MME then finds it.

    Without the optional words, a refusal by the mobile, the eNB or the MME's policy leaves the scenario not tested.
    """
    request, role = in_version_2(world.exchange.message), world.role
    if not request.bearers:
        raise StepError("the last request asks for no bearer")
    packet = world.answer = world.response("for each bearer")
    answer = in_version_2(packet.message)
    for cause in (answer.cause, *map(cause_in, answer.bearers)):
        if cause in cause_table.PROTOCOL_ERRORS | cause_table.UNKNOWN_CONTEXT:
            raise world.blame(packet, "an acceptance, or a refusal on grounds of policy", answer.summary())
        if cause_table.rejects(cause) and policy:
            return
        if cause_table.rejects(cause):
            raise NotTested(f"a bearer is refused with {cause_table.describe(cause or 0)}")
    made = [context for context in world.sessions.contexts if context.created == answer]
    if len(made) < len(request.bearers):
        raise world.blame(packet, "an EBI of its own for each new bearer", "fewer", f"{len(made)} of them")
    for context in filter(role.can_see, made):
        role.check_alive(context)


@then(Phrase("the service request has listed no new bearer", Group.MME, Trait.CHECKS))
def lists_no_new_bearer(world: World) -> None:
    """The first Modify Bearer Request since the Create Bearer Request names none of the bearers that this has made."""
    if not world.exchange.responses:
        raise NotTested("the node does not answer the Create Bearer Request, which is for another Rule")
    answer = world.answer = world.response()
    new = {context.nsapi for context in world.sessions.contexts if context.created == answer.message}
    requests = sent_since(world, world.exchange.frame.number, *TUNNEL_UPDATES)
    if not (new and requests):
        raise NotTested("no bearer was made in the course of a service request")
    if new.intersection(in_version_2(requests[0].message).named_ebis):
        raise world.blame(requests[0], "only the bearers that the mobile had", "a new one too")


@then(Phrase("the piggybacked request is answered, with the mobile's help", Group.MME, Trait.CHECKS))
def answers_piggybacked(world: World) -> None:
    """By itself or in front of another message, with an acceptance or a refusal on grounds of policy."""
    request = in_version_2(in_version_2(world.exchange.message).piggybacked)

    def responses() -> list[Packet]:
        heard = (packet for packet in world.port.log.packets if not packet.frame.outbound)
        return [p for p in heard if (p.message.type, p.message.seq) == (request.response_type, request.seq)]

    if not await_with_mobile(world, request.response_name, responses):
        raise world.absence(request.response_name)
    answer = responses()[0]
    if answer.message.cause in cause_table.PROTOCOL_ERRORS | cause_table.UNKNOWN_CONTEXT:
        raise world.blame(answer, "an acceptance, or a refusal on grounds of policy", answer.message.summary())
