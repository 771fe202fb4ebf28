"""Follows an attach from the tester's Create Session Response to the MME's Modify Bearer Request."""

from collections.abc import Iterator
from dataclasses import replace

from gtpspec.core.draft import Draft
from gtpspec.core.exchange import Exchange, Packet
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.rules.procedures import f_teids
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc.as_sgw import AsSgw
from gtpspec.roles.epc.upper_tester import UpperTester


class Attaches:
    """Only that request shows that the MME has taken the response, and it comes once the mobile has answered."""

    def __init__(self, sgw: AsSgw, upper_tester: UpperTester) -> None:
        self.sgw, self.upper_tester = sgw, upper_tester
        self.tester, self.port = sgw.sessions.tester, sgw.sessions.port
        self.under_way: Context | None = None

    def complete(self, context: Context) -> None:
        """For a plain attach, whose Create Session Request has just been answered."""
        lower, response = self.port.lower, self._response_for(context)
        self.under_way = context
        try:
            if response and self.try_well_known_port(response):
                self._keep_to_well_known_port()
            elif response:
                wait = self.tester.settings.start_wait
                lower.wait(wait, lambda: context in self.sgw.connected or self.upper_tester.failure())
                if request := self._following(response, types.MODIFY_BEARER):
                    lower.rtt.measured(response.message.name, request.frame.time - response.frame.time, is_sure=False)
        finally:
            self.under_way = None
        if context not in self.sgw.connected:
            raise self.upper_tester.in_vain("activate", types.MODIFY_BEARER)

    def await_modification(self, response: Exchange, seconds: float = 0) -> Packet | None:
        """Waits for as long as plain attaches have taken, and at least that long."""
        if response.message.type != types.CREATE_SESSION_RESPONSE:
            return None
        if not self._following(response, types.MODIFY_BEARER):
            self.port.let_it_work(response)
        seconds = max(seconds, self.port.rtt.reply_timeout(response.message.name))
        self.port.lower.wait(seconds, lambda: self._following(response, types.MODIFY_BEARER))
        return self._following(response, types.MODIFY_BEARER)

    def await_outcome(self, response: Exchange, may_be_refused: bool) -> Packet | None:
        """An MME that takes the acceptance, and then declines the session, deletes it."""
        self.port.lower.wait(
            self.port.rtt.full_wait, lambda: self._following(response, types.MODIFY_BEARER, types.DELETE_SESSION)
        )
        if may_be_refused:
            return self._following(response, types.MODIFY_BEARER, types.DELETE_SESSION)
        return self._following(response, types.MODIFY_BEARER)

    def on_another_teid(self, response: Exchange) -> Packet | None:
        """A Modify Bearer Request for an F-TEID of the response that is not the sender's."""
        message = as_v2(response.message)
        others = {end.teid for _, end, _ in f_teids(message) if message.sender and end.teid != message.sender.teid}
        return next((one for one in self._later(response, types.MODIFY_BEARER) if one.message.teid in others), None)

    def try_well_known_port(self, response: Exchange | Packet) -> Packet | None:
        """The Modify Bearer Request, if it comes only after a copy of the response to that port, and then promptly."""
        lower, (remote, remote_port) = self.port.lower, response.frame.destination

        def sequel() -> Packet | None:
            return self._following(response, types.MODIFY_BEARER)

        def is_repeated() -> bool:
            later = (one.message for one in self.port.log.packets if one.frame.number > response.frame.number)
            return any(response.message.answers(one) and one.seq == response.message.seq for one in later)

        if remote_port == GTP_V2_C.port:
            return None
        lower.wait(lower.rtt.full_wait, lambda: sequel() or is_repeated())
        if lower.wait(lower.rtt.reply_timeout(response.message.name), sequel):  # the repeat may have crossed it
            return None
        copy = Draft(response.message, GTP_V2_C, response.frame.source[0], remote)
        copy.source = response.frame.source
        lower.respond(copy)
        lower.wait(lower.rtt.full_wait / 2, sequel)
        return sequel()

    def _keep_to_well_known_port(self) -> None:
        if not self.tester.facts.hears_replies_on_one_port:
            self.tester.facts = replace(self.tester.facts, hears_replies_on_one_port=True)
            self.tester.notes.append("The node hears replies on its well-known port alone, so the run sent them there.")

    def _response_for(self, context: Context) -> Packet | None:
        sent = (packet for packet in reversed(self.port.log.packets) if packet.frame.outbound)
        return next((one for one in sent if context.created and one.message.answers(context.created)), None)

    def _following(self, response: Exchange | Packet, *kinds: int) -> Packet | None:
        """A request on the tunnel that the response has named."""
        sender = as_v2(response.message).sender
        later = self._later(response, *kinds)
        return next((packet for packet in later if sender is None or packet.message.teid == sender.teid), None)

    def _later(self, response: Exchange | Packet, *kinds: int) -> Iterator[Packet]:
        later = (packet for packet in self.port.log.unasked if packet.frame.number > response.frame.number)
        return (packet for packet in later if packet.message.type in kinds)
