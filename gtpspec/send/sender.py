"""Sends the message through the same steps, roles and clean-up as a scenario's."""

from collections.abc import Callable

from gtpspec.core.catalogue.model import Scope
from gtpspec.core.exceptions import NodeDown, NotTested, StepError
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.core.message import Message, MessageClass
from gtpspec.errors import NodeError, UsageError
from gtpspec.protocols.gtpv2c.elements import BEARER_CONTEXT
from gtpspec.roles.world import World
from gtpspec.runner import setup
from gtpspec.runner.campaign import Campaign
from gtpspec.send import pfcp
from gtpspec.send.order import Order
from gtpspec.steps import actions, changes, messages, values
from gtpspec.tester.port import WaitPolicy
from gtpspec.tester.probes import Probe
from gtpspec.text import warn


class Sender:
    """Calls `on_sent` with the exchange, and `on_answers` with all that it has drawn."""

    def __init__(
        self,
        campaign: Campaign,
        order: Order,
        on_sent: Callable[[Exchange], None],
        on_answers: Callable[[Exchange, list[Packet]], None],
    ) -> None:
        self._campaign, self._tester, self._order = campaign, campaign.tester, order
        self._on_sent, self._on_answers = on_sent, on_answers
        self._is_sent = False
        self.is_answered = False

    def carry_out(self) -> None:
        """Whatever is set up on the node is removed again, also after Ctrl-C. Raises if nothing could be sent."""
        self._campaign.check(self._attempt)
        if self._campaign.runner.stopped:
            raise KeyboardInterrupt

    def _attempt(self) -> None:
        tester, attempts = self._tester, self._campaign.runner.attempts
        setup.start_node(tester)
        setup.open_ports(tester)
        if tester.adapter.owns_node:  # it may still be starting
            setup.reach(tester)
        else:  # it gets an Echo only if it leaves the opening or the deletion of a session unanswered
            planes = (plane for plane in tester.planes if not plane.is_user_plane)
            tester.probes.answered = {plane: Probe(plane, tester.settings.host, plane.probes[0]) for plane in planes}
        scope = Scope(protocol=tester.settings.protocols[0])
        stop = attempts.run("send", scope, self._send, WaitPolicy(2 * tester.settings.reply_wait)).stop
        if attempts.errors:
            raise NodeError(f"an error of gtpspec's own: {attempts.errors[0]}")
        if self._is_sent:
            if isinstance(stop, NodeDown):
                warn(f"after the {self._order.message}, {stop}")
            return
        why = (
            f"{tester.settings.host} does not answer the request for a session" if isinstance(stop, NodeDown) else stop
        )
        error = UsageError if isinstance(stop, NotTested) else NodeError
        raise error(f"the {self._order.message} was not sent: {why}")

    def _send(self, world: World) -> None:
        order = self._order
        if order.message != "Echo Request" and not order.plane:
            world.procedures.find_reply_port()
        compose = _compose_pfcp if order.is_pfcp else _compose_gtp
        try:
            compose(world, order)
        except StepError as error:  # as an end of the attempt, which is then cleaned up after
            raise NotTested(str(error)) from None
        actions.send(world, None)
        self._is_sent = True
        self._on_sent(world.exchange)
        answers = _await_answers(world)
        self.is_answered = bool(answers)
        self._on_answers(world.exchange, answers)
        if not answers and world.exchange.on_reply:  # a session that is granted late must be deleted too
            world.port.lower.wait(world.settings.reply_wait, lambda: world.exchange.responses)
        world.role.clean_up()  # with the full wait, where the runner's would soon send an Echo


def _compose_pfcp(world: World, order: Order) -> None:
    world.draft = pfcp.compose(world, order.message)
    pfcp.change(world.draft, order.fields, order.values, order.omitted)


def _compose_gtp(world: World, order: Order) -> None:
    messages.valid_message(world, order.message, order.whom, order.plane)
    message = world.draft.message
    # An IMSI brings its subscriber's other IEs, which must not replace the user's.
    for place, octets in sorted(order.values, key=lambda value: value[0] != "IMSI"):
        changes.ie_value(world, _where_it_is(message, place), octets)
    # Later copies go first, or they would move up.
    for place in sorted(order.omitted, key=lambda place: -values.place(message, place).copy):
        changes.lacks(world, _where_it_is(message, place))
    for field, setting in order.fields.items():
        changes.header_field(world, field, setting)


def _where_it_is(message: Message, place: str) -> str:
    """A name alone also finds an IE that only the Bearer Context has."""
    named = values.place(message, place)
    is_in_bearer = not named.find(message) and not named.group and named._replace(group=BEARER_CONTEXT).find(message)
    return f"{place} in the Bearer Context" if is_in_bearer else place


def _await_answers(world: World) -> list[Packet]:
    """The message is sent once: its repeat could be a second stimulus."""
    exchange = world.exchange
    is_command = world.role.is_command(exchange.message)

    def answers() -> list[Packet]:
        # A node with two sides passes a request on, which is no answer yet.
        return [*exchange.replies, *(exchange.triggered if is_command else [])]

    def is_over() -> bool:
        awaits_response = exchange.message.message_class is MessageClass.REQUEST and not is_command
        return bool(exchange.responses if awaits_response else answers())

    world.port.lower.wait(world.settings.reply_wait, is_over)
    return answers()
