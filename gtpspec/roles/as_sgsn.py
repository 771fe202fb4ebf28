"""The tester as an SGSN: it creates and updates contexts, and keeps track of what the node has accepted."""

from contextlib import suppress
from dataclasses import replace

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.addresses import family, unpack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtp import elements, types, values
from gtpspec.protocols.gtp.message import GtpMessage, as_gtp
from gtpspec.protocols.gtp.version import address_ie
from gtpspec.protocols.shared import ip, qos, tft
from gtpspec.protocols.shared.sessions import PLAIN, Context, Event, Wish
from gtpspec.roles import opening
from gtpspec.roles.role import Role
from gtpspec.roles.signalling import Signalling


class AsSgsn:
    """Composes an SGSN's requests, and notes what their responses say."""

    def __init__(self, signalling: Signalling) -> None:
        self.signalling, self.composer = signalling, signalling.composer
        self.sessions, self.gtp, self.settings = signalling.sessions, signalling.gtp, signalling.sessions.settings
        self.template = signalling.sessions.template

    def request(self, role: Role, kind: int, whom: str | None) -> Draft | None:
        if kind in self.gtp.creates:
            return self.create(kind=kind, subscriber=role.whose(whom) if whom else None)
        if kind == types.UPDATE:
            self.sessions.prerequisites.depend_on("update")
            return self.update(role.whose(whom), self.composer.teid())
        if kind == types.MS_INFO_CHANGE:
            context = role.whose(whom)
            ies = self.gtp.context_request_ies(kind, context, self.template)
            return None if ies is None else self.composer.about_context(kind, context, ies)
        return self.signalling.request(role, kind, whom)

    def open(self, wish: Wish) -> Context:
        return opening.by_request(self.sessions, wish, self.request_to_open)

    def request_to_open(self, wish: Wish) -> Draft:
        number_ie = self.composer.number_ie
        if wish.linked:
            draft = self._create_secondary(wish.linked, wish.teid)
        else:
            draft = self.create(wish, subscriber=wish.same_subscriber)
        if wish.same_subscriber:
            self.sessions.prerequisites.depend_on("second-connection")
            other = wish.same_subscriber
            free = (nsapi for nsapi in self.sessions.free_nsapis(other.connection.imsi) if nsapi > other.nsapi)
            draft.replace(number_ie(elements.NSAPI, next(free, other.nsapi + 1)))
        if wish.apn:
            draft.replace(self._apn(wish.apn, draft))
        if wish.tft is not None:
            draft.replace(IE(elements.TFT, wish.tft))
        return draft

    def ask_for(self, draft: Draft, pdp_type: str) -> None:
        number = values.PDP_TYPES[pdp_type]
        draft.replace(IE(elements.END_USER_ADDRESS, values.EndUserAddress(values.IETF, number).encode()))
        draft.replace(self._apn(self.settings.apn_for(pdp_type), draft))
        if number == values.IPV4V6:
            draft.replace(IE(elements.COMMON_FLAGS, bytes([elements.DUAL_ADDRESS_BEARER])))

    def create(self, wish: Wish = PLAIN, kind: int = types.CREATE, subscriber: Context | None = None) -> Draft:
        """A first context, for a new subscriber unless one is given."""
        self.sessions.prerequisites.depend_on("create")
        context, pdp_type = self.composer.blank_context(known_to_node=True, wish=wish), wish.pdp_type
        if subscriber:
            context.connection.imsi, context.nsapi = subscriber.connection.imsi, subscriber.nsapi
        mobile, template = self.sessions.tester.ids.subscriber(context.connection.imsi), self.template
        apn = self.settings.apn_for(pdp_type)
        ies = self.gtp.create_ies(kind, context, mobile, apn, values.PDP_TYPES[pdp_type], template)
        ies += [*self.gtp.tunnel_ies(context, template), self.composer.recovery()]
        return self._creation(kind, context, template.with_additions(template.fitted(ies)))

    def carry_options(self, draft: Draft, element: IE) -> bool:
        return opening.beside_credentials(draft, element, elements.PCO)

    def refit(self, draft: Draft) -> None:
        message = as_gtp(draft.message)
        asked = values.EndUserAddress.parse(message.value(elements.END_USER_ADDRESS))
        if message.type == types.CREATE and asked and message.imsi.isdigit():
            subscriber = self.sessions.tester.ids.subscriber(message.imsi)
            if subscriber != Subscriber(message.imsi):
                for element in self.template.fitted(self.template.subscriber_ies(subscriber, asked.pdp_type)):
                    draft.replace(element)

    def update(self, context: Context, teid: int) -> Draft:
        ies = self.gtp.tunnel_ies(replace(context, teid=teid), self.template, with_control=False)
        ies += self.template.fitted([*self.gtp.update_ies(context, self.template), self.composer.recovery()])
        draft = self.composer.about_context(types.UPDATE, context, ies)
        noted: list[Message] = []

        def note(request: Message, response: Message) -> None:
            if response.accepted and not noted:
                noted.append(response)
                before = context.connection.address
                self._adopt(context, request)
                if family(context.connection.address) != family(before):
                    context.connection.node_address = context.node_address = self.settings.host6
                self.signalling.learn(context, response)

        draft.on_reply = note
        return draft

    def change(self, role: Role, context: Context, event: Event) -> None:
        """An Update in which one thing is new. A new SGSN takes over every context of the connection."""
        self.sessions.prerequisites.depend_on("update")
        if event is Event.NEW_QOS:
            usual = self.template.qos()
            context.qos = b"" if context.qos else usual[:1] + qos.lowered(usual[1:])
        moved_to = role.other_address(context.connection.address)
        for one in [context, *role.siblings(context)] if event is Event.NEW_PEER else [context]:
            draft = self.update(one, self.composer.teid() if event in (Event.NEW_TEID, Event.NEW_PEER) else one.teid)
            if event is Event.NEW_USER_ADDRESS:
                draft.replace(address_ie(role.other_address(one.address)), 1)
            elif event is Event.NEW_PEER:
                draft.local = moved_to
                for copy in (0, 1):
                    draft.replace(address_ie(moved_to), copy)
                if one is context:
                    draft.add(self.composer.number_ie(elements.TEID_CONTROL, self.composer.teid()))
            self.signalling.carry_out(draft, event)

    def _apn(self, name: str, draft: Draft) -> IE:
        return IE(elements.APN, self.template.apn(name, as_gtp(draft.message).imsi))

    def _create_secondary(self, linked: Context, teid: int | None) -> Draft:
        self.sessions.prerequisites.depend_on("secondary")
        taken = {
            c.nsapi for c in self.sessions.all_contexts if c.active and c.connection.imsi == linked.connection.imsi
        }
        nsapi = next((nsapi for nsapi in range(5, 16) if nsapi not in {linked.nsapi, *taken}), None)
        if nsapi is None:
            raise NotTested("a subscriber has no more NSAPIs")
        teid = self.composer.teid() if teid is None else teid
        context = Context(linked.connection, nsapi, teid, 0, linked.address, linked.node_address)
        ies = self.gtp.tunnel_ies(context, self.template, with_control=False)
        no_ping = ip.TCP if self.settings.udp_echo else ip.UDP
        ies.append(IE(elements.TFT, tft.for_protocol(no_ping, precedence=0x80 + nsapi)))
        ies += [self.composer.number_ie(elements.NSAPI, number) for number in (nsapi, linked.nsapi)]
        return self._creation(types.CREATE, context, ies)

    def _creation(self, kind: int, context: Context, ies: list[IE]) -> Draft:
        draft, among = self.composer.about_context(kind, context, ies), self.sessions.contexts
        draft.on_reply = lambda request, response: self._note_created(context, as_gtp(request), response, among)
        return draft

    def _note_created(self, context: Context, request: GtpMessage, response: Message, among: list[Context]) -> None:
        if not response.accepted:
            return
        if context.created:
            if response.value(elements.TEID_CONTROL) == context.created.value(elements.TEID_CONTROL):
                return
            context = replace(context, connection=replace(context.connection))  # a retransmission has made another
        connection = context.connection
        is_primary = not (connection.may_be_shared and self.sessions.on_connection(context))
        known_teid = connection.node_teid
        if is_primary:
            self._note_connection(context, request, response)
        nsapi = request.nsapi()
        context.nsapi = context.nsapi if nsapi is None else nsapi
        context.active, context.created = True, response
        self._adopt(context, request)
        self.signalling.learn(context, response)
        if not is_primary:
            connection.node_teid = known_teid  # 8.2: one control TEID serves the whole connection
        self.sessions.admit(context, among)

    def _note_connection(self, context: Context, request: GtpMessage, response: Message) -> None:
        connection = context.connection
        for old in self.sessions.all_contexts if self.gtp.create_replaces else ():
            old.active = old.active and not self.gtp.names(request, old)
        if self.settings.host6 and len(request.value(elements.GSN_ADDRESS) or b"") == 16:
            connection.node_address = context.node_address = self.settings.host6
        connection.imsi = request.imsi or connection.imsi
        for message in (response, request):  # a static address holds, whatever the response says
            if address := values.EndUserAddress.parse(message.value(elements.END_USER_ADDRESS)):
                connection.ipv4 = address.ipv4 if any(address.ipv4) else connection.ipv4
                connection.ipv6 = address.ipv6 or connection.ipv6
                connection.is_left_to_dhcp |= bool(address.ipv4)
        connection.is_left_to_dhcp &= not connection.ipv4

    def _adopt(self, context: Context, request: Message) -> None:
        """Our own tunnel ends are those that the accepted request named, first copies counting."""
        connection, settings = context.connection, self.settings
        teid = request.number(elements.TEID_DATA)
        context.former_end = (context.teid, context.address) if request.type == types.UPDATE else None
        if template := request.value(elements.TFT):
            with suppress(tft.TftError):
                context.filters = tft.parse(template).applied_to(context.filters)
        context.teid = context.teid if teid is None else teid
        connection.teid = request.number(elements.TEID_CONTROL) or connection.teid
        ours = (settings.local, settings.second_local, settings.local6)
        control, user = (unpack_address(request.value(elements.GSN_ADDRESS, copy)) for copy in (0, 1))
        if request.type == types.UPDATE and settings.local6 and request.value(elements.GSN_ADDRESS, 3):
            control = user = settings.local6  # 7.3.3: a dual-stack GGSN takes the IPv6 pair
        connection.address = control if control and control in ours else connection.address
        context.address = user if user and user in ours else context.address
