"""The tester as an SGW on S5, an ePDG on S2b or an MME on S11: its requests, and what the node has accepted."""

from collections.abc import Callable
from dataclasses import replace
from itertools import zip_longest

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import causes, samples, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2, cause_in
from gtpspec.protocols.gtpv2c.template import V2Template
from gtpspec.protocols.gtpv2c.values import FTeid, f_teid_in
from gtpspec.protocols.pfcp.message import NTP_EPOCH
from gtpspec.protocols.shared import ip, tft
from gtpspec.protocols.shared.sessions import PLAIN, Connection, Context, Wish
from gtpspec.roles.composer import Composer
from gtpspec.roles.epc.interfaces import S2B, S5, S11, Interface
from gtpspec.roles.sessions import Sessions

CHANGE_REPORTING_SUPPORT = (1, 0x10)  # the flag CRSI
_WLAN_ADDRESS = pack_address("203.0.113.57")  # the mobile's own, outside its IPsec tunnel


class Requests:
    """Composes the requests about sessions and bearers, and notes what their responses say."""

    def __init__(self, sessions: Sessions, composer: Composer, interface: Interface) -> None:
        self.sessions, self.composer, self.interface, self.settings = sessions, composer, interface, sessions.settings
        self.pgw_address = self.settings.second_local or self.settings.local  # the tester's, behind an SGW
        self.attached: set[Context] = set()  # those whose user end the node has been told
        self.suspended: set[Connection] = set()
        self._cells = 0
        self._beside_s2b: set[Connection] = set()  # those on S5, in a run on S2b

    @property
    def template(self) -> V2Template:
        assert isinstance(self.sessions.template, V2Template)
        return self.sessions.template

    def interface_of(self, context: Context) -> Interface:
        return S5 if context.connection in self._beside_s2b else self.interface

    def template_of(self, context: Context) -> V2Template:
        if self.interface_of(context) is self.interface:
            return self.template
        request = {key: value for key, value in self.settings.request.items() if key != "rat"}  # that is the WLAN's
        return V2Template(replace(self.settings, interface="s5", request=request), self.template.layout)

    # Valid requests.

    def create(
        self, wish: Wish = PLAIN, collides_with: Context | None = None, is_probe: bool = False, on_s5: bool = False
    ) -> Draft:
        """`on_s5` makes the tester an SGW for this connection, where it is an ePDG otherwise."""
        context = self.composer.blank_context(known_to_node=True, wish=wish)
        if on_s5:
            self._beside_s2b.add(context.connection)
            context.address = context.connection.address = self.settings.second_local or self.settings.local
        interface, template = self.interface_of(context), self.template_of(context)
        connection, apn = context.connection, wish.apn or self.settings.apn_for(wish.pdp_type)
        if collides_with:
            connection.imsi, context.nsapi = collides_with.connection.imsi, collides_with.nsapi
        if other := wish.same_subscriber:
            connection.imsi = other.connection.imsi
            context.nsapi = self.sessions.reserve_nsapi(connection.imsi) or other.nsapi
            apn = self.settings.apn_other_network or (f"second.{apn}" if self.interface is S11 else apn)
        if other and self.interface is S11:  # 4.1: there, one pair of control TEIDs serves the whole mobile
            context.connection = replace(other.connection, ipv4=b"", ipv6=b"", prefix=b"")
        subscriber = self.sessions.tester.ids.subscriber(connection.imsi)
        ies = template.fitted([*template.session_ies(subscriber, apn, values.PDN_TYPES[wish.pdp_type])])
        bearer = [IE(ie.BEARER_QOS, template.qos())]
        ies.append(self.control_end(context))
        if interface is S11:
            ies.append(FTeid.at(values.S5_PGW, 0, self.pgw_address).ie(1))
        else:
            bearer.append(self.user_end(context, interface.first_user))
        ies += [ie.bearer_ie(context.nsapi, *bearer), *template.fitted([self.composer.recovery()])]
        draft = self.creation(context, template.with_additions(ies), is_probe)
        if "change-notification" in self.sessions.scope.needs:  # or a PGW could not ask for the reports
            set_flag(draft, CHANGE_REPORTING_SUPPORT)
        return draft

    def creation(self, context: Context, ies: list[IE], is_probe: bool = False) -> Draft:
        draft = self.composer.about_context(types.CREATE_SESSION, context, ies)
        among = self.sessions.for_probes if is_probe else self.sessions.contexts
        draft.on_reply = lambda request, response: self._note_created(context, as_v2(request), response, among)
        return draft

    def refit(self, draft: Draft) -> None:
        message = as_v2(draft.message)
        asked = values.Paa.parse(message.value(ie.PAA))
        if asked and asked.pdn_type in values.PDN_TYPES.values() and message.imsi.isdigit():
            subscriber = self.sessions.tester.ids.subscriber(message.imsi)
            if subscriber != Subscriber(message.imsi):
                for element in self.template.fitted(self.template.subscriber_ies(subscriber, asked.pdn_type)):
                    draft.replace(element)

    def ask_for(self, draft: Draft, pdn_type: str) -> None:
        number = values.PDN_TYPES[pdn_type]
        apn = IE(ie.APN, self.template.apn(self.settings.apn_for(pdn_type), as_v2(draft.message).imsi))
        for element in self.template.fitted([values.Paa(number).ie(), ie.octet_ie(ie.PDN_TYPE, number), apn]):
            draft.replace(element)
        if number == values.IPV4V6:
            draft.replace(ie.indication_ie(ie.DUAL_ADDRESS_BEARER))

    def modify(self, context: Context, end: tuple[int, str] | None = None, peer: str = "") -> Draft:
        """With a new user `end`, and a new `peer` that takes the connection over. On S5 either means a new SGW."""
        connection, interface, template = context.connection, self.interface_of(context), self.template_of(context)
        self._cells += end is not None
        if interface is S2B:  # the mobile has a new address in its WLAN, and no tunnel's end moves
            moved = IE(ie.IP_ADDRESS, _WLAN_ADDRESS[:3] + bytes([1 + self._cells % 254]), instance=1)
            return self.composer.about_context(types.MODIFY_BEARER, context, [moved])
        ies = template.fitted([template.location(connection.imsi, self._cells), template.rat_type()])
        if peer or (end and interface is S5):
            ies.append(FTeid.at(interface.control, self.composer.teid(), peer or connection.address).ie())
            ies += template.fitted(
                [IE(ie.SERVING_NETWORK, template.network(connection.imsi)), self.composer.recovery()]
            )
        for one in (self.sessions.of_connection(context) or [context]) if end or self.interface is S11 else []:
            teid, address = end if end and one is context else (one.teid, peer or one.address)
            ies.append(ie.bearer_ie(one.nsapi, FTeid.at(interface.user, teid, address).ie(interface.own_user)))
        if self.interface is S11:
            ies += template.fitted([ie.octet_ie(ie.DELAY_VALUE, 0)])  # a service request has it
        draft = self.composer.about_context(types.MODIFY_BEARER, context, ies)
        draft.local = peer or draft.local
        draft.on_reply = self.noting_modification([context])
        return draft

    def noting_modification(self, contexts: list[Context]) -> Callable[[Message, Message], None]:
        """Only the first acceptance counts: a copy may come after a later modification."""
        noted: list[Message] = []

        def note(request: Message, response: Message) -> None:
            if response.accepted and not noted:
                noted.append(response)
                for context in contexts:
                    self._note_modified(context, as_v2(request), as_v2(response))

        return note

    def delete(self, context: Context) -> Draft:
        connection = context.connection
        ies = [ie.octet_ie(ie.EBI, connection.default_bearer or context.nsapi)]
        ies += self.whereabouts(context, with_time=True)
        if self.interface is S11:
            ies.append(ie.indication_ie(ie.OPERATION))
        draft = self.composer.about_context(types.DELETE_SESSION, context, ies)
        draft.on_reply = lambda _, response: self.forget(context) if response.accepted else None
        return draft

    def command(self, kind: int, context: Context, filters: bytes | None = None) -> Draft:
        default = context.connection.default_bearer or context.nsapi
        if kind == types.MODIFY_COMMAND:
            ies = [IE(ie.AMBR, samples.LOWER_AMBR), ie.bearer_ie(default, IE(ie.BEARER_QOS, self.template.qos()))]
        elif kind == types.DELETE_COMMAND:
            ies = [ie.bearer_ie(context.nsapi)]
        else:
            ies = [ie.octet_ie(ie.EBI, default), self.new_pti(), IE(ie.FLOW_QOS, samples.FLOW_QOS)]
            ies.append(IE(ie.TAD, self.filters_for(context, filters)))
        if self.interface is S5:
            ies.append(self.control_end(context, 2 if kind == types.RESOURCE_COMMAND else 0))
        if kind == types.DELETE_COMMAND:
            ies += self.whereabouts(context, with_time=True)
        return self.composer.about_context(kind, context, ies)

    def move_to_next_cell(self, context: Context) -> list[IE]:
        self._cells += 1
        return self.whereabouts(context)

    def whereabouts(self, context: Context, with_time: bool = False) -> list[IE]:
        if self.interface_of(context) is S2B:
            return self.template.fitted([IE(ie.IP_ADDRESS, _WLAN_ADDRESS)])
        template = self.template_of(context)
        ies = template.fitted([template.location(context.connection.imsi, self._cells)])
        now = (int(self.sessions.port.lower.now()) + NTP_EPOCH) % 2**32
        return ies + template.fitted([IE(ie.ULI_TIMESTAMP, now.to_bytes(4))] if ies and with_time else [])

    def filters_for(self, linked: Context, wanted: bytes | None) -> bytes:
        """By default, a filter that no ping matches."""
        no_ping = ip.TCP if self.settings.udp_echo else ip.UDP
        precedence = 0x80 + min(self.sessions.free_nsapis(linked.connection.imsi), default=0)
        return tft.both_ways(tft.for_protocol(no_ping, precedence) if wanted is None else wanted)

    def new_pti(self) -> IE:
        return ie.octet_ie(ie.PTI, 1 + self.sessions.tester.ids.count() % 254)

    def control_end(self, context: Context, instance: int = 0) -> IE:
        connection = context.connection
        return FTeid.at(self.interface_of(context).control, connection.teid, connection.address).ie(instance)

    def user_end(self, context: Context, instance: int) -> IE:
        return FTeid.at(self.interface_of(context).user, context.teid, context.address).ie(instance)

    # What the node has accepted.

    def forget(self, context: Context) -> None:
        """Its whole connection is gone."""
        for other in self.sessions.on_connection(context):
            other.active = False

    def learn_user_end(self, context: Context, end: FTeid | None) -> None:
        if end:
            context.node_teid, known = end.teid, context.node_address
            context.node_address = self.composer.signalled_address(end.packed_like(context.address), known)
            self.composer.node.learn(self.sessions.gtp.user, context.node_address)

    def _note_created(self, context: Context, request: V2Message, response: Message, among: list[Context]) -> None:
        if not response.accepted:
            return
        interface = self.interface_of(context)
        given = f_teid_in(response.ies, interface.node_control) or f_teid_in(response.ies)
        if context.created:
            if given is None or given.teid == context.connection.node_teid:
                return
            context = replace(context, connection=replace(context.connection))  # a retransmission has made another
        connection, asked = context.connection, next(iter(request.bearers), [])
        connection.imsi = request.imsi or connection.imsi
        connection.default_bearer = context.nsapi = ie.ebi_in(asked) or context.nsapi
        if given:
            connection.node_teid, known = given.teid, connection.node_address
            connection.node_address = self.composer.signalled_address(given.packed_like(connection.address), known)
        for message in (request, response):
            if allocation := values.Paa.parse(message.value(ie.PAA)):
                connection.ipv4 = allocation.ipv4 if any(allocation.ipv4) else connection.ipv4
                connection.ipv6 = allocation.ipv6 if any(allocation.ipv6) else connection.ipv6
                connection.is_left_to_dhcp = message is response and bool(allocation.ipv4) and not connection.ipv4
        if interface is S2B:  # the ePDG tells the mobile its prefix, and no router advertises one
            connection.prefix = connection.ipv6[:8]
        context.active, context.created = True, response
        self._adopt_control_end(context, request)
        self._adopt_user_end(context, f_teid_in(asked, interface.first_user))
        created = as_v2(response).bearer(context.nsapi) or next(iter(as_v2(response).bearers), None)
        self.learn_user_end(context, f_teid_in(created, interface.node_user))
        self.sessions.admit(context, among)

    def _note_modified(self, context: Context, request: V2Message, response: V2Message) -> None:
        self._adopt_control_end(context, request)
        self.suspended.discard(context.connection)
        if request.indicates(ie.HANDOVER) and self.interface is not S11:
            return  # a PGW then ignores the Bearer Contexts
        for one in self.sessions.of_connection(context):
            answer = response.bearer(one.nsapi)
            if not causes.rejects(cause_in(answer)):
                self._adopt_user_end(one, f_teid_in(request.bearer(one.nsapi), self.interface_of(one).own_user))

    def _adopt_control_end(self, context: Context, request: V2Message) -> None:
        """Our own ends are those that the accepted request named."""
        sender, own = request.sender, context.connection
        if sender is None or (sender.teid, self._ours(sender, own.address)) == (own.teid, own.address):
            return
        tunnel = (own.imsi, own.teid)
        for connection in [own, *(other.connection for other in self.sessions.all_contexts)]:
            if (connection.imsi, connection.teid) == tunnel:
                connection.teid, connection.address = sender.teid, self._ours(sender, connection.address)

    def _adopt_user_end(self, context: Context, end: FTeid | None) -> None:
        if end:
            self.attached.add(context)
            moved = (end.teid, self._ours(end, context.address))
            if moved != (context.teid, context.address):
                context.former_end = (context.teid, context.address)
                context.teid, context.address = moved

    def _ours(self, end: FTeid, so_far: str) -> str:
        address = end.address_like(so_far)
        return address if address in (self.settings.local, self.settings.second_local) else so_far


def set_flag(draft: Draft, flag: tuple[int, int]) -> None:
    """In the Indication, beside any flags that it has."""
    present, wanted = draft.message.value(ie.INDICATION) or b"", ie.indication_ie(flag).value
    draft.replace(IE(ie.INDICATION, bytes(a | b for a, b in zip_longest(present, wanted, fillvalue=0))))
