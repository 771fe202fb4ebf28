"""Steps that send, or that make the node act."""

import math
import socket
from functools import partial

from pytest_bdd import step, when

from gtpspec.config.settings import TRIGGERS
from gtpspec.core import routes
from gtpspec.core.addresses import Datagram
from gtpspec.core.catalogue import needs
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.exchange import Carrier
from gtpspec.core.reasons import Code
from gtpspec.core.sockets import refusal
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.shared import ip, packets
from gtpspec.protocols.shared.inner import token_in
from gtpspec.protocols.shared.sessions import Wish
from gtpspec.roles.world import World
from gtpspec.steps import streams
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Phrase, Trait, where

_TRIGGER_FOR = {deed: name for name, deed in TRIGGERS.items()}


@step(
    Phrase(
        "it is sent[ {manner}]",
        Group.ACTIONS,
        Trait.ACTS,
        sends=where("manner", "to the other plane's address", then=Trait.INVALID),
    )
)
def send(world: World, manner: str | None) -> None:
    """Sends the message. `again` is a retransmission: the same number from the same port.

    `at once` does not wait for the node to deal with a response before it, except on a path that loses packets.
    """
    draft, port = world.draft, world.port
    world.role.composer.require_address(draft.plane)
    if world.needs_witness and world.stimulus is None:
        world.role.open_witness()
    if manner != "at once" or not port.rtt.is_clean:
        port.keep_order(world.stimulus)
    carrier: Carrier | None = None
    if manner == "again":
        draft.source = world.exchange.datagram.source
        draft.changes.append("sent again")
    elif manner == "in fragments":
        carrier = _fragmenter(world)
    elif manner == "in inner fragments":
        _send_all_but_the_last_fragment(world)
    elif manner == "to the other plane's address":
        gtp = world.sessions.gtp
        draft.remote = port.lower.node.address(gtp.user if draft.plane is gtp.control else gtp.control)
        draft.is_misaddressed = True
        draft.changes.append(manner)
    elif manner == "over TCP":
        draft.source = streams.connect(world, draft)
        carrier = partial(streams.in_two_segments, world)
    elif manner == "on the same connection":
        draft.source = world.exchange.datagram.source
        draft.changes.append(manner)
    world.exchange = port.send(draft, carrier)


def _send_all_but_the_last_fragment(world: World) -> None:
    draft = world.draft
    packet = ip.parse(draft.message.payload)
    if packet is None or len(packet.source) != 4:
        raise StepError("only an IPv4 packet is sent in inner fragments")
    *pieces, last = ip.fragments(packet, 256, world.tester.ids.seq())
    for piece in pieces:
        draft.message.payload = piece
        world.port.send(draft)
    draft.message.payload, draft.reply_label = last, token_in(packet.payload)
    draft.changes.append("with the last inner fragment")


def _fragmenter(world: World) -> Carrier | None:
    """None where the kernel will fragment the datagram itself."""
    draft = world.draft
    if ":" in draft.remote:
        raise NotTested("outer fragments are sent over IPv4 only")
    if routes.path_mtu(draft.remote) < len(draft.message.payload) + 36:
        return None

    def send_raw(datagram: Datagram) -> None:
        try:
            raw = socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW)
        except PermissionError:
            raise NotTested("on a link with a large MTU, sending fragments needs root or CAP_NET_RAW") from None
        with raw:
            try:
                for fragment in packets.fragments(*datagram, world.tester.ids.seq()):
                    raw.sendto(fragment, (draft.remote, 0))
            except OSError as error:
                raise refusal(datagram, error) from None

    return send_raw


@when(Phrase("{number} Create (PDP Context|Session) Requests are sent at once", Group.ACTIONS, Trait.ACTS))
def send_batch(world: World, number: str) -> None:
    """Sends them all before reading any answer."""
    drafts = [world.role.request_to_open(Wish()) for _ in range(read.number(number))]
    world.batch = [world.port.send(draft) for draft in reversed(drafts)]


@step(Phrase("the node is told to {deed}", Group.ACTIONS, Trait.ACTS))
def trigger(world: World, deed: str) -> None:
    """Runs the adapter's trigger and waits for the node's request, which the scenario then answers or not."""
    name = _TRIGGER_FOR[deed]
    if name not in world.tester.adapter.triggers:
        raise NotTested(needs.FROM_ADAPTER[name], Code.NEEDS_SETTING)
    world.asked = world.role.have_node_send(name)


@step(Phrase("the node restarts", Group.ACTIONS, Trait.ACTS, sends=Trait.DISRUPTS))
def restart(world: World) -> None:
    """Restarts the node through the adapter and waits until it answers."""
    if not world.tester.adapter.can_restart:
        raise NotTested(needs.FROM_ADAPTER["restart"], Code.NEEDS_SETTING)
    world.restart_node()


@step(Phrase("the downlink tunnel is switched[ to the {address} address]", Group.ACTIONS, Trait.ACTS))
def switch(world: World, address: str | None) -> None:
    """Gives the node a new downlink TEID: a gateway by Modify Bearer, a UPF by PFCP with a request for End Markers."""
    context = world.role.context()
    world.role.switch_downlink(context, read.setting(world, "second-local") if address else context.address)


@when(Phrase("the tester answers that it speaks only GTPv0", Group.ACTIONS, Trait.ACTS, sends=Trait.INVALID))
def answer_v0(world: World) -> None:
    """Answers the node's request with a version 0 Version Not Supported."""
    frame, request = world.request.frame, world.request.message
    notice = GTP_V0.message(types.VERSION_NOT_SUPPORTED, seq=request.seq)
    draft = Draft(
        notice, world.request.protocol, frame.destination[0], frame.source[0], "well-known", crafted_by=GTP_V0
    )
    world.exchange = world.port.send(draft)


@step(Phrase("{seconds} second[s] pass[es]", Group.ACTIONS, is_replaceable=True), converters={"seconds": float})
def wait(world: World, seconds: float) -> None:
    """Waits, while the tester goes on answering the node."""
    if not 0 <= seconds < math.inf:
        raise StepError(f"cannot wait for {seconds} seconds")
    world.port.lower.wait(seconds)
