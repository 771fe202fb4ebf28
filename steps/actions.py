"""Steps that send, or that make the node act."""

import socket

from gtpspec.catalogue import needs
from gtpspec.codec import types
from gtpspec.codec.message import v0_message
from gtpspec.codec.transport import Datagram
from gtpspec.config.settings import TRIGGERS
from gtpspec.craft import packets
from gtpspec.craft.draft import Draft
from gtpspec.engine.stops import Inconclusive, NotTested
from gtpspec.engine.world import World
from gtpspec.peer import routes
from gtpspec.peer.exchange import Carrier
from gtpspec.roles.ggsn import GgsnWorld
from gtpspec.roles.sgsn import SgsnWorld
from gtpspec.roles.upf import UpfWorld
from gtpspec.steps import values as read
from gtpspec.steps.vocabulary import Group, Trait, phrase

_TRIGGER_FOR = {deed: name for name, deed in TRIGGERS.items()}
_SENDS = {
    "echo": types.ECHO,
    "update": types.UPDATE,
    "delete": types.DELETE,
    "uplink": types.G_PDU,
    "notify": types.PDU_NOTIFICATION,
    "initiate": types.INITIATE,
}


@phrase("it is sent[ {manner}]", Group.ACTIONS, Trait.ACTS)
def send(world: World, manner: str | None) -> None:
    """Sends the message. `again` is a retransmission: the same number from the same port."""
    draft = world.draft
    if manner == "again":
        draft.source = world.exchange.datagram.source
        draft.changes.append("sent again")
    if manner == "in fragments":
        world.exchange = world.send(draft, carrier=_fragmenter(world))
    elif manner == "over TCP":
        try:
            draft.source = world.peer.sockets.connect(
                draft.local, (draft.remote, draft.plane), world.peer.pace.full_wait
            )
        except OSError as error:
            raise Inconclusive(f"no TCP connection to the node: {error.strerror or error}") from None
        world.exchange = world.send(draft, carrier=lambda datagram: _in_two_segments(world, datagram))
    else:
        world.exchange = world.send(draft)


def _in_two_segments(world: World, datagram: Datagram) -> None:
    world.peer.sockets.send(datagram._replace(data=datagram.data[:7]))
    world.fence(datagram.destination[1])
    world.peer.sockets.send(datagram._replace(data=datagram.data[7:]))


def _fragmenter(world: World) -> Carrier | None:
    """None where the kernel will fragment the datagram itself."""
    draft = world.draft
    if ":" in draft.remote:
        raise NotTested("outer fragments are sent over IPv4 only")
    if routes.path_mtu(draft.remote) < len(draft.message.payload) + 36:
        return None

    def send_raw(datagram: Datagram) -> None:
        try:
            with socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_RAW) as raw:
                for fragment in packets.fragments(*datagram, world.ids.seq() or 1):
                    raw.sendto(fragment, (draft.remote, 0))
        except PermissionError:
            raise NotTested("on a link with a large MTU, sending fragments needs root or CAP_NET_RAW") from None

    return send_raw


@phrase("{number} Create PDP Context Requests are sent at once", Group.ACTIONS, Trait.ACTS)
def send_batch(world: World, number: str) -> None:
    """Sends them all before reading any answer."""
    ggsn = read.as_role(world, GgsnWorld)
    drafts = [ggsn.create() for _ in range(read.number(number))]
    world.batch = [world.send(draft) for draft in reversed(drafts)]


@phrase("the node is told to {deed}", Group.ACTIONS, Trait.ACTS)
def trigger(world: World, deed: str) -> None:
    """Runs the adapter's trigger and waits for the node's request, which the scenario then answers or not."""
    name = _TRIGGER_FOR[deed]
    if name not in world.bench.adapter.triggers:
        raise NotTested(needs.FROM_ADAPTER[name])
    if name == "activate":
        world.request = read.as_role(world, SgsnWorld).activate()
        return
    if name == "notify":
        world.contexts.append(world.blank_context())
    world.request = world.prompt(name, _SENDS[name], world.context())


@phrase("the node restarts", Group.ACTIONS, Trait.ACTS)
def restart(world: World) -> None:
    """Restarts the node through the adapter and waits until it answers."""
    if not world.bench.adapter.can_restart:
        raise NotTested(needs.FROM_ADAPTER["restart"])
    world.restart_node()


@phrase("the downlink tunnel is switched[ to the {address} address]", Group.ACTIONS, Trait.ACTS)
def switch(world: World, address: str | None) -> None:
    """Gives a UPF a new downlink TEID by PFCP, and asks for End Markers."""
    context = world.context()
    read.as_role(world, UpfWorld).switch_downlink(
        context, read.setting(world, "second-local") if address else context.address
    )


@phrase("the tester answers that it speaks only GTPv0", Group.ACTIONS, Trait.ACTS)
def answer_v0(world: World) -> None:
    """Answers the node's request with a version 0 Version Not Supported."""
    frame, request = world.request
    notice = v0_message(types.VERSION_NOT_SUPPORTED, seq=request.seq)
    world.exchange = world.send(
        Draft(notice, frame.destination[1], frame.destination[0], frame.source[0], "well-known")
    )
