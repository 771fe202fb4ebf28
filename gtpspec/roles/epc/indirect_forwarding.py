"""The tester as the MME, and as both eNBs, of an S1 handover with indirect forwarding (TS 29.274 7.2.12, 7.2.18)."""

from dataclasses import replace
from typing import NamedTuple

from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested, StepError
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import causes, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.shared import identifiers, packets
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc.requests import Requests
from gtpspec.roles.traffic import NOBODY

DOWNLINK, UPLINK = range(4), range(4, 6)  # the instances of their F-TEIDs, in the request and in the response


class Tunnel(NamedTuple):
    """Packets go in at the SGW, and come out at the target."""

    entrance: FTeid | None
    target: FTeid
    is_refused: bool  # in a partial acceptance


def _end_in(bearer: list[IE] | None, instances: range) -> FTeid | None:
    return next(filter(None, (f_teid_in(bearer, instance) for instance in instances)), None)


class IndirectForwarding:
    """Composes the two requests, and remembers the tunnels that the SGW has set up."""

    def __init__(self, requests: Requests) -> None:
        self.requests, self.sessions, self.composer = requests, requests.sessions, requests.composer
        self.visitors: list[Context] = []  # mobiles that the SGW has forwarding tunnels for, but no session
        self._tunnels: dict[tuple[Context, range], Tunnel] = {}

    def bearers_of_mobile(self, context: Context) -> list[Context]:
        own = (one for one in self.sessions.all_contexts if one.connection.imsi == context.connection.imsi)
        return [one for one in own if one.is_in_use] or [context]

    def create(self, context: Context) -> Draft:
        """With a downlink tunnel for each of the mobile's bearers."""
        ies = [
            ie.bearer_ie(one.nsapi, FTeid.at(values.ENODEB_DL_FORWARDING, self.composer.teid(), one.address).ie())
            for one in self.bearers_of_mobile(context)
        ]
        draft = self.composer.about_context(types.CREATE_FORWARDING, context, ies)
        draft.on_reply = lambda request, response: self._note(context, as_v2(request), response)
        return draft

    def create_for_visitor(self) -> Draft:
        """To an SGW that is not the mobile's anchor."""
        context = self.sessions.subject = self.composer.blank_context(known_to_node=True)
        self.visitors.append(context)
        draft, imsi = self.create(context), IE(ie.IMSI, identifiers.tbcd(context.connection.imsi))
        draft.message.ies += [imsi, self.requests.control_end(context), self.composer.recovery()]
        draft.changes.append("for a mobile of another SGW")
        return draft

    def ask_for_uplink(self, request: V2Message) -> None:
        for bearer in request.bearers:
            bearer.append(FTeid.at(values.ENODEB_UL_FORWARDING, self.composer.teid(), self.composer.local).ie(4))

    def delete(self, context: Context) -> Draft:
        def note(_: Message, response: Message) -> None:
            if response.accepted and context in self.visitors:
                context.active = False

        draft = self.composer.about_context(types.DELETE_FORWARDING, context, [])
        draft.on_reply = note
        return draft

    def has_tunnel(self, context: Context) -> bool:
        return (context, DOWNLINK) in self._tunnels

    def tunnel(self, context: Context, is_uplink: bool) -> Tunnel:
        """Also one that has been deleted since."""
        tunnel = self._tunnels.get((context, UPLINK if is_uplink else DOWNLINK))
        if tunnel is None:
            raise StepError("no such forwarding tunnel has been asked for")
        return tunnel

    def target_behind(self, teid: int) -> FTeid:
        for tunnel in self._tunnels.values():
            if tunnel.entrance and tunnel.entrance.teid == teid:
                return tunnel.target
        raise StepError("the last message has gone into no forwarding tunnel")

    def ping(self, context: Context, is_uplink: bool) -> bytes:
        ends = [pack_address(self.sessions.settings.ping), context.connection.ipv4 or NOBODY]
        source, destination = reversed(ends) if is_uplink else ends
        return packets.ping(source, destination, self.sessions.tester.ids.token())

    def into_tunnel(self, draft: Draft, context: Context, is_uplink: bool) -> Draft:
        """A G-PDU or an End Marker, as the source eNB forwards it."""
        entrance, _, is_refused = self.tunnel(context, is_uplink)
        if is_refused:
            raise NotTested("the node refuses forwarding for this bearer, as it may")
        if entrance is None and is_uplink:
            raise NotTested("the node forwards no uplink packets, and need not")
        if entrance is None:
            raise Inconclusive("the node has given no F-TEID for forwarding: see 29.274/7.2.19-1")
        draft.message.teid = entrance.teid
        remote = self.composer.signalled_address(entrance.packed_like(draft.local), context.node_address)
        return replace(draft, remote=remote, changes=[*draft.changes, "into the forwarding tunnel"])

    def _note(self, context: Context, request: V2Message, response: Message) -> None:
        if not response.accepted:
            return
        if context in self.visitors and (own := as_v2(response).sender):
            connection = context.connection
            address = self.composer.signalled_address(own.packed_like(connection.address), connection.node_address)
            context.active, connection.node_teid, connection.node_address = True, own.teid, address
        for one in self.bearers_of_mobile(context):
            for direction in (DOWNLINK, UPLINK):
                if target := _end_in(request.bearer(one.nsapi), direction):
                    bearer = as_v2(response).bearer(one.nsapi)
                    is_refused = response.cause == causes.PARTIALLY and causes.rejects(cause_in(bearer))
                    self._tunnels[one, direction] = Tunnel(_end_in(bearer, direction), target, is_refused)
