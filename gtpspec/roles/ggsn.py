"""Towards a GGSN the tester plays an SGSN."""

from contextlib import suppress
from dataclasses import replace

from gtpspec.codec import causes, elements, samples, types, values
from gtpspec.codec.message import IE, Message, number_ie
from gtpspec.codec.transport import V0, family, unpack_address
from gtpspec.craft.draft import Draft
from gtpspec.engine.contexts import Context, Wish
from gtpspec.engine.conversation import of_type
from gtpspec.engine.scene import ORDINALS
from gtpspec.engine.stops import Inconclusive, NotTested, Violation
from gtpspec.roles.gsn import GsnWorld

UDP_ONLY = bytes.fromhex("21 00 80 02 3011")  # a TFT that no ping matches
_ASKED_WITH = {  # the IE that shows, in a Create, whether the node has a capability
    "ppp": IE(elements.END_USER_ADDRESS, b"\xf0\x01"),
    "evolved-arp": IE(elements.EVOLVED_ARP, b"\x25"),
    "apn-ambr": IE(elements.AMBR, bytes.fromhex("00001234 00005678")),
}


class GgsnWorld(GsnWorld):
    def compose_request(self, kind: int, whom: str | None) -> Draft:
        if kind == types.CREATE or (kind == types.CREATE_ANONYMOUS and self.version == 0):
            return self.create(kind=kind, subscriber=self.whose(whom) if whom else None)
        if kind == types.DELETE_ANONYMOUS and self.version == 0:
            draft = self.delete(self.whose(whom))
            draft.message.type, draft.message.ies = kind, [number_ie(elements.CAUSE, 3)]
            return draft
        if kind == types.UPDATE:
            self.lean_on("update")
            context = self.whose(whom)
            return self.update(context, self.ids.teid(self.version))
        return super().compose_request(kind, whom)

    def apn_for(self, pdp_type: int) -> str:
        special = {values.IPV6: self.settings.apn_ipv6, values.IPV4V6: self.settings.apn_ipv4v6}
        return special.get(pdp_type) or self.settings.apn

    def create(self, pdp_type: int = values.IPV4, kind: int = types.CREATE, subscriber: Context | None = None) -> Draft:
        """A first context, for a new subscriber unless one is given."""
        self.lean_on("create")
        context = self.blank_context(known_to_node=True)
        if subscriber:
            context.connection.imsi, context.nsapi = subscriber.connection.imsi, subscriber.nsapi
        ies = samples.primary_ies(context.connection.imsi, self.apn_for(pdp_type), pdp_type, self.version)
        if kind != types.CREATE:
            ies = [element for element in ies if element.type != elements.MSISDN]
        return self.creation(kind, context, [*ies, *self.tunnel_ies(context), self.recovery()])

    def create_secondary(self, linked: Context) -> Draft:
        self.lean_on("secondary")
        nsapi = max((context.nsapi for context in self.contexts), default=linked.nsapi) + 1
        context = Context(linked.connection, nsapi, self.ids.teid(), 0, linked.address, linked.node_address)
        tft = UDP_ONLY[:2] + bytes([0x80 + nsapi]) + UDP_ONLY[3:]
        draft = self.creation(types.CREATE, context, [*self.tunnel_ies(context, False), IE(elements.TFT, tft)])
        draft.add(number_ie(elements.NSAPI, linked.nsapi))
        return draft

    def creation(self, kind: int, context: Context, ies: list[IE]) -> Draft:
        draft = self.signalling(
            kind, context, [*ies, number_ie(elements.NSAPI, context.nsapi)] if self.version else ies
        )
        draft.on_reply = lambda request, response: self.note_created(context, request, response)
        return draft

    def note_created(self, context: Context, request: Message, response: Message) -> None:
        if not response.accepted:
            return
        if context.created and response.value(elements.TEID_CONTROL) != context.created.value(elements.TEID_CONTROL):
            context = replace(
                context, connection=replace(context.connection), created=None
            )  # a retransmission made another
        if context.created:
            return
        connection = context.connection
        is_primary = not any(other.connection is connection for other in self.contexts)
        known_teid = connection.node_teid
        if is_primary:
            self.supersede(request)
            connection.node_address = context.node_address = self.exchange_address(request, connection.node_address)
            connection.imsi = request.imsi or connection.imsi
            for message in (response, request):  # a static address holds, whatever the response says
                if address := values.EndUserAddress.parse(message.value(elements.END_USER_ADDRESS)):
                    connection.ipv4 = address.ipv4 if any(address.ipv4) else connection.ipv4
                    connection.ipv6 = address.ipv6 or connection.ipv6
        nsapi = request.nsapi()
        context.nsapi = context.nsapi if nsapi is None else nsapi
        context.active, context.created = True, response
        self.adopt(context, request)
        self.learn(context, response)
        if not is_primary:
            connection.node_teid = known_teid  # 8.2: one control TEID serves the whole connection
        self.contexts.append(context)

    def supersede(self, request: Message) -> None:
        """In version 0 the TID is all that names a context, so an older record of it is void."""
        for old in self.contexts:
            old.active = old.active and not (request.version == 0 and old.tid == request.tid)

    def exchange_address(self, request: Message, fallback: str) -> str:
        over_ipv6 = len(request.value(elements.GSN_ADDRESS) or b"") == 16
        return self.settings.host6 if over_ipv6 and self.settings.host6 else fallback

    def adopt(self, context: Context, request: Message) -> None:
        """Our own tunnel ends are those that the accepted request named, first copies counting."""
        connection, settings = context.connection, self.settings
        teid = request.number(elements.TEID_DATA)
        context.teid = context.teid if teid is None else teid
        connection.teid = request.number(elements.TEID_CONTROL) or connection.teid
        ours = (settings.local, settings.second_local, settings.local6)
        control, user = (unpack_address(request.value(elements.GSN_ADDRESS, copy)) for copy in (0, 1))
        if request.type == types.UPDATE and settings.local6 and request.value(elements.GSN_ADDRESS, 3):
            control = user = settings.local6  # 7.3.3: a dual-stack GGSN takes the IPv6 pair
        connection.address = control if control and control in ours else connection.address
        context.address = user if user and user in ours else context.address

    def update(self, context: Context, teid: int) -> Draft:
        ies = self.tunnel_ies(replace(context, teid=teid), with_control=False)
        if context.version:
            ies += [number_ie(elements.NSAPI, context.nsapi), IE(elements.LOCATION, samples.LOCATION)]
            ies.append(IE(elements.IMSI, values.tbcd(context.connection.imsi, 8)))
        draft = self.signalling(types.UPDATE, context, [*ies, self.recovery()])
        noted: list[Message] = []

        def note(request: Message, response: Message) -> None:
            if response.accepted and not noted:
                noted.append(response)
                before = context.connection.address
                self.adopt(context, request)
                if family(context.connection.address) != family(before):
                    context.connection.node_address = context.node_address = self.settings.host6
                self.learn(context, response)

        draft.on_reply = note
        return draft

    def open(self, wish: Wish) -> Context:
        self.require("create")
        draft = self.create(wish.pdp_type, subscriber=wish.same_subscriber)
        if wish.teid is not None:
            draft.replace(number_ie(elements.TEID_DATA, wish.teid, self.version))
        if wish.same_subscriber is None:
            return self.establish(draft)
        draft.replace(number_ie(elements.NSAPI, wish.same_subscriber.nsapi + 1))
        try:
            return self.establish(draft)
        except Inconclusive as refusal:
            if refusal.absent:
                raise
            raise NotTested("the node allows a subscriber only one connection to an APN") from None

    def establish(self, draft: Draft) -> Context:
        before = len(self.contexts)
        arrival = self.await_reply(self.send(draft), of_type(draft.message.response_type))
        if len(self.contexts) == before:
            got = arrival.message.summary() if arrival else "no answer"
            raise Inconclusive(f"no context could be set up: {got}", absent=arrival is None)
        return self.contexts[before]

    def check_carried_out(self) -> None:
        request = self.exchange.message
        if request.type in (types.DELETE, types.DELETE_ANONYMOUS) and self.subject:
            with suppress(NotTested):
                self.check_gone(self.subject)
        elif request.type == types.UPDATE and self.subject:
            self.check_delivery(self.subject, self.primary_of(self.subject))
        elif request.type in (types.CREATE, types.CREATE_ANONYMOUS) and self.contexts:
            self.check_delivery(self.contexts[-1], self.primary_of(self.contexts[-1]))

    def primary_of(self, context: Context) -> Context:
        """Where a ping's reply comes down while no TFT matches it."""
        return next((c for c in self.contexts if c.connection is context.connection and c.active), context)

    def can_see(self, context: Context) -> bool:
        return self.can_ping(context) or self.trusts("update")

    def check_alive(self, context: Context) -> None:
        if not self.can_see(context):
            raise NotTested("with neither --ping nor a working Update, nothing shows whether the context is alive")
        try:
            self.check_delivery(context, self.primary_of(context))
            if self.trusts("update"):
                self.check_signalling(context)
        except Violation as violation:
            ordinal = dict(zip(self.contexts, ORDINALS, strict=False)).get(context, "last")
            violation.expected = f"the {ordinal} context to be as before: {violation.expected}"
            raise

    def check_signalling(self, context: Context) -> None:
        draft = self.update(context, context.teid)
        draft.changes.append("that changes nothing")
        exchange = self.send(draft)
        arrival = self.response(exchange)
        if not arrival.message.accepted:
            raise self.violation(exchange, arrival, "an accepted Update", arrival.message.summary())
        if self.trusts("control-teid") and arrival.message.teid != context.connection.teid:
            raise self.violation(exchange, arrival, "its control TEID", "another control TEID", at=(4, 4))

    def check_gone(self, context: Context) -> None:
        if not self.can_ping(context) and not self.trusts("unknown-context"):
            raise NotTested("without --ping, nothing shows whether this node still has the context")
        self.check_no_delivery(context)
        self.check_deleted(context)

    def discover(self, capability: str) -> bool | None:
        if capability == "tcp":
            return self.accepts_tcp()
        if self.bench.basics.get(self.basic("create")) != "":
            return None
        if capability == "secondary":
            draft = self.create_secondary(self.context())
        elif capability in ("ipv6", "ipv4v6"):
            draft = self.create(values.IPV6 if capability == "ipv6" else values.IPV4V6)
        elif capability == "anonymous-access":
            draft = self.create(kind=types.CREATE_ANONYMOUS)
        elif capability in _ASKED_WITH:
            draft = self.create()
            draft.replace(_ASKED_WITH[capability])
        else:
            return None
        arrival = self.await_reply(self.send(draft), of_type(draft.message.response_type))
        if arrival is None or arrival.message.cause != causes.ACCEPTED:
            return False
        granted = values.EndUserAddress.parse(arrival.message.value(elements.END_USER_ADDRESS))
        if capability in ("evolved-arp", "apn-ambr"):
            return arrival.message.find(_ASKED_WITH[capability].type) is not None
        if capability == "ipv4v6":
            return bool(granted and granted.ipv4 and granted.ipv6)
        return capability != "ipv6" or bool(granted and granted.ipv6)

    def accepts_tcp(self) -> bool:
        try:
            self.peer.sockets.connect(self.settings.local, (self.settings.host, V0), self.peer.pace.full_wait)
        except OSError:
            return False
        return True
