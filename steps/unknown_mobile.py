"""Steps that ask an MME about a mobile that it does not know, on S10, S3 and Gn (TS 29.274 7.3, TS 23.401 D.3)."""

from pytest_bdd import then, when

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import causes as gn_causes
from gtpspec.protocols.gtp import types as gn_types
from gtpspec.protocols.gtpv1c.version import VERSION_1
from gtpspec.protocols.gtpv2c import causes, mobility
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.roles.world import World
from gtpspec.steps.vocabulary import Group, Phrase, Trait

_ON_GN = {"identity": gn_types.IDENTIFICATION, "context": gn_types.SGSN_CONTEXT}
_IN_VERSION_2 = {"identity": mobility.IDENTIFICATION, "context": mobility.CONTEXT}
_RESPONSES = {"identity": "an Identification Response", "context": "a Context Response"}


@when(
    Phrase(
        "the node is asked on {interface} for the {subject} of an unknown mobile",
        Group.MME,
        Trait.ACTS | Trait.CHECKS,
        sends=Trait.INVALID,
        reads=("s10", "s3", "gn"),
        arguments={"interface": "S10|S3|Gn", "subject": "identity|context"},
    )
)
def ask_about_unknown_mobile(world: World, interface: str, subject: str) -> None:
    """On `S10`, `S3` or `Gn`, for its `identity` or `context`. Silence fails only where the interface is declared."""
    port, is_declared = world.port, world.settings.capabilities.get(interface.lower())
    if is_declared is False:
        raise NotTested(f"the node has no {interface}")
    port.lower.require_exclusive()  # the response is not paired with its request
    world.exchange = exchange = port.send(_request(world, interface, subject))
    wanted = (exchange.message.FAMILY, exchange.message.type + 1)

    def response() -> Packet | None:
        since = (packet for packet in port.log.packets if packet.frame.number > exchange.frame.number)
        return next((packet for packet in since if (packet.message.FAMILY, packet.message.type) == wanted), None)

    port.let_it_work(exchange, response)
    port.lower.wait(port.rtt.full_wait if is_declared else port.rtt.reply_timeout(exchange.message.name), response)
    if answer := response():
        world.answer = answer
    elif is_declared:
        raise world.absence(_RESPONSES[subject])
    else:
        raise NotTested(f"the node does not answer on {interface}; if it should, declare '{interface.lower()}'")


def _request(world: World, interface: str, subject: str) -> Draft:
    composer, ids, local = world.role.composer, world.tester.ids, world.settings.local
    imsi = ids.imsi()
    if interface == "Gn":
        ies = VERSION_1.mobile_request_ies(_ON_GN[subject], imsi, local, "", ids, {})
        draft = composer.on_path(_ON_GN[subject], VERSION_1.control, ies or ())
        draft.remote = composer.node.address(GTP_V2_C)
        return draft
    kind, compose = _IN_VERSION_2[subject], mobility.on_s10 if interface == "S10" else mobility.on_s3
    network = world.sessions.template.network(imsi)
    return composer.on_path(kind, GTP_V2_C, compose(kind, network, ids.teid(), composer.teid(), local))


@then(Phrase("it refuses to tell[alone:, with nothing but a Cause]", Group.MME, Trait.CHECKS))
def refuses_to_tell(world: World, alone: str | None) -> None:
    """The response is a rejection, and no protocol error. With the optional words, only a rejection is judged."""
    answer = world.answer
    message = answer.message
    table = causes if answer.protocol is GTP_V2_C else gn_causes
    is_refusal = table.rejects(message.cause)
    if not is_refusal and alone:
        raise NotTested("the node has not refused the request")
    if not is_refusal:
        raise world.blame(answer, "a cause of rejection", "no Cause" if message.cause is None else message.summary())
    if not alone and message.cause in table.PROTOCOL_ERRORS:
        raise NotTested(f"the node finds fault with the request, and has not looked the mobile up: {message.summary()}")
    others = [element for element in message.ies if element.type not in (ie.CAUSE, ie.PRIVATE_EXTENSION)]
    if alone and others:
        raise world.blame(answer, "the Cause alone", "other IEs as well", at=others[0].span)
