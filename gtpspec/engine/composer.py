"""Makes the valid messages that every role shares."""

from collections.abc import Iterable
from ipaddress import ip_address

from gtpspec.codec import elements, extensions, ip, types
from gtpspec.codec.message import IE, Extension, Message, in_order, number_ie, v0_message
from gtpspec.codec.transport import USER, V0, family, pack_address, unpack_address
from gtpspec.craft import packets
from gtpspec.craft.draft import Draft
from gtpspec.engine.contexts import Connection, Context
from gtpspec.engine.inner import is_advertisement
from gtpspec.engine.scene import Scene
from gtpspec.engine.stops import StepError
from gtpspec.peer.exchange import Arrival, Exchange

NOBODY = pack_address("192.0.2.255")  # inner addresses of packets that no node should deliver


class Composer(Scene):
    def compose_request(self, kind: int, whom: str | None) -> Draft:
        raise StepError(f"a {self.settings.role} is not sent a {types.name(kind, self.version)}")

    def response_ies(self, request: Message) -> list[IE]:
        return [number_ie(elements.CAUSE, 128)]

    def new_draft(self, kind: int, plane: int, ies: Iterable[IE] = (), teid: int = 0) -> Draft:
        seq, ordered = self.ids.seq(), in_order(ies)
        message = v0_message(kind, teid, seq, ordered) if plane == V0 else Message(kind, teid, seq, ordered)
        return Draft(message, plane, self.settings.local, self.settings.host)

    def signalling(self, kind: int, context: Context, ies: Iterable[IE]) -> Draft:
        connection = context.connection
        draft = self.new_draft(kind, connection.plane, ies, connection.node_teid)
        draft.local, draft.remote, draft.message.tid = connection.address, connection.node_address, context.tid
        return draft

    def blank_context(self, known_to_node: bool = False) -> Context:
        """Fresh identifiers. Unless the node is to hand out its own, it gets ones that it has never seen."""
        local, host, teid = self.settings.local, self.settings.host, self.ids.teid
        theirs = (0, 0) if known_to_node else (teid(self.version), teid(self.version))
        connection = Connection(self.ids.imsi(), self.version, teid(self.version), theirs[0], local, host)
        return Context(connection, 5, teid(self.version), theirs[1], local, host)

    def whose(self, whom: str | None) -> Context:
        self.subject = self.blank_context() if whom == "unknown" else self.context(None if whom == "active" else whom)
        return self.subject

    def compose(self, kind: int, plane: int, whom: str | None) -> Draft:
        """A valid message. `whom` is 'unknown', 'active' or an ordinal."""
        self.subject = None
        if kind == types.ECHO:
            self.lean_on("echo-u" if plane == USER else "echo")
            return self.new_draft(kind, plane)
        if kind == types.G_PDU:
            return self.user_packet(self.whose(whom))
        if kind in (types.ERROR_INDICATION, types.END_MARKER, types.TUNNEL_STATUS):
            return self.about_tunnel(kind, self.whose(whom))
        if kind == types.SUPPORTED_EXTENSIONS:
            return self.new_draft(kind, plane, [IE(elements.EXTENSION_LIST, b"\x01\xc0")])
        if kind in types.REQUEST_OF[self.version] and (request := self.pending_request(kind)):
            return self.response_to(request)
        if kind == types.ECHO_RESPONSE:
            return self.new_draft(kind, plane, [self.recovery(plane)])
        if kind in types.REQUEST_OF[self.version] or kind == types.SGSN_CONTEXT_ACKNOWLEDGE:
            return self.signalling(kind, self.whose(whom or "unknown"), [number_ie(elements.CAUSE, 128)])
        if kind == types.VERSION_NOT_SUPPORTED:
            return self.new_draft(kind, plane)
        return self.compose_request(kind, whom)

    def about_tunnel(self, kind: int, context: Context) -> Draft:
        draft = self.new_draft(kind, context.plane, teid=context.node_teid)
        draft.local, draft.remote, draft.message.tid = context.address, context.node_address, context.tid
        if kind == types.ERROR_INDICATION and context.version:
            draft.message.teid = 0
            draft.message.ies = [number_ie(elements.TEID_DATA, context.teid), address_ie(context.address)]
        elif context.version:
            draft.message.s, draft.message.seq = False, 0
        if kind == types.G_PDU and context.qfi is not None:  # 29.281 5.2.2.7: every G-PDU on N3 has the container
            container = extensions.session_container(extensions.UPLINK, context.qfi)
            draft.message.extensions = [Extension(extensions.PDU_SESSION_CONTAINER, container)]
        if kind == types.TUNNEL_STATUS:
            draft.message.ies = [IE(230, b"\0")]
        return draft

    def user_packet(self, context: Context, ipv6: bool = False, counted: bool = True) -> Draft:
        """A G-PDU with a ping in it."""
        draft = self.about_tunnel(types.G_PDU, context)
        if context.version == 0 and counted:
            draft.message.seq, context.packets_sent = context.packets_sent, context.packets_sent + 1
        draft.token = self.ids.token()
        connection = context.connection
        if ipv6 or (connection.ipv6 and not connection.ipv4):
            source = self.global_address(context)
            target = pack_address(self.settings.ping6) if self.settings.ping6 else source
        else:
            # With no host to ping, the packet is addressed to the mobile itself and leaves the node nowhere.
            source = connection.ipv4 or NOBODY
            target = pack_address(self.settings.ping) if self.settings.ping else source
        draft.message.payload = packets.ping(source, target, draft.token)
        return draft

    def global_address(self, context: Context) -> bytes:
        """The prefix is the advertised one: a mobile takes only the interface identifier from signalling."""
        connection = context.connection
        if not connection.prefix and (arrival := self.await_reply(self.solicit_router(context), is_advertisement)):
            advertised = ip.advertised_options(ip.parse(arrival.message.payload) or ip.Packet(b"", b"", 0, b""))
            connection.prefix = advertised.get(ip.PREFIX_OPTION, [b""])[0][16:24]
        return (connection.prefix.ljust(8, b"\0") if connection.prefix else connection.ipv6[:8]) + connection.ipv6[8:]

    def solicit_router(self, context: Context) -> Exchange:
        draft = self.about_tunnel(types.G_PDU, context)
        draft.message.payload = packets.router_solicitation(link_local(context))
        return self.send(draft)

    def recovery(self, plane: int = 0) -> IE:
        return number_ie(elements.RECOVERY, 0 if plane == USER else self.bench.restart_counter)

    def signalled_address(self, octets: bytes | None, fallback: str) -> str:
        """An address that the node names, if packets can go there."""
        address = unpack_address(octets)
        if address is None or family(address) != family(fallback):
            return fallback
        parsed = ip_address(address)
        if parsed.is_unspecified or parsed.is_multicast or parsed.is_loopback != ip_address(fallback).is_loopback:
            return fallback
        self.peer.node_addresses.add(address)
        return address

    def response_to(self, arrival: Arrival) -> Draft:
        frame, request = arrival
        ports = (frame.destination[1], frame.source[1])
        plane = V0 if request.version == 0 else USER if USER in ports else self.bench.planes[0]
        ies = [self.recovery(plane)] if request.type == types.ECHO else self.response_ies(request)
        draft = self.new_draft(request.response_type or 0, plane, ies)
        draft.message.seq, draft.message.tid = request.seq, request.tid
        draft.source, (draft.remote, draft.remote_port) = frame.destination, frame.source
        context = self.addressed_context(request)
        if request.type != types.ECHO:
            known = context.connection.node_teid if context else 0
            draft.message.teid = request.number(elements.TEID_CONTROL) or known
        if context is None and request.type in (types.UPDATE, types.DELETE):
            draft.message.teid, draft.message.ies = 0, [number_ie(elements.CAUSE, 192)]
        elif context and request.type == types.DELETE:
            draft.on_sent = lambda response: self.note_deleted(context, request, response)
        return draft

    def addressed_context(self, request: Message) -> Context | None:
        for context in self.contexts:
            named = context.tid == request.tid if request.version == 0 else context.connection.teid == request.teid
            if named and request.nsapi() in (context.nsapi, None):
                return context
        return None

    def note_deleted(self, context: Context, request: Message, response: Message) -> None:
        if response.accepted:
            whole = request.version == 0 or request.flag(elements.TEARDOWN, 1)
            for other in self.contexts:
                if other is context or (whole and other.connection is context.connection):
                    other.active = False


def address_ie(address: str) -> IE:
    return IE(elements.GSN_ADDRESS, pack_address(address))


def link_local(context: Context) -> str:
    return unpack_address(ip.LINK_LOCAL + context.connection.ipv6[8:].ljust(8, b"\1")) or ""
