"""What the tester signals alike towards a GGSN, an SGSN and a relay."""

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtp import causes, elements, types, values
from gtpspec.protocols.shared.sessions import Context, Event
from gtpspec.roles import opening
from gtpspec.roles.composer import Composer
from gtpspec.roles.responder import note_deleted
from gtpspec.roles.role import Role
from gtpspec.roles.sessions import Sessions
from gtpspec.tester.port import response_to, violation


class Signalling:
    """Updates and Deletes in GTPv0 and GTPv1, from either end."""

    def __init__(self, sessions: Sessions, composer: Composer) -> None:
        self.sessions, self.composer, self.port, self.gtp = sessions, composer, sessions.port, sessions.gtp

    def request(self, role: Role, kind: int, whom: str | None) -> Draft | None:
        """The requests that either kind of GSN can be sent."""
        prerequisites, gtp, settings = self.sessions.prerequisites, self.gtp, self.sessions.settings
        if kind in gtp.deletes:
            if kind == types.DELETE:
                prerequisites.depend_on("unknown-context" if whom == "unknown" else "delete")
            return self.delete(role.whose(whom), kind)
        if kind in (types.UPDATE, types.INITIATE):
            context = role.whose(whom)
            ies = gtp.context_request_ies(kind, context, self.sessions.template)
            return None if ies is None else self.composer.about_context(kind, context, ies)
        ids = self.sessions.tester.ids
        if whom == "active":
            imsi = role.context().connection.imsi
        else:
            imsi = ids.imsi() if whom == "attached" else ids.other_imsi()
        attached = settings.mobile if whom == "attached" else {}
        ies = gtp.mobile_request_ies(kind, imsi, settings.local, settings.apn, ids, attached)
        if ies is None:
            return None
        prerequisites.depend_on(gtp.layout.type_name(kind).removesuffix(" Request").lower().replace(" ", "-"))
        return self.composer.on_path(kind, gtp.control, ies)

    def delete(self, context: Context, kind: int = types.DELETE) -> Draft:
        draft = self.composer.about_context(kind, context, self.gtp.delete_ies(kind, context))
        draft.on_reply = lambda request, response: note_deleted(self.sessions, context, request, response)
        return draft

    def delete_alone(self, context: Context) -> Draft:
        """One that spares the context's siblings, if it has any."""
        draft = self.delete(context)
        if any(other is not context for other in self.sessions.of_connection(context)):
            draft.message.ies = [element for element in draft.message.ies if element.type != elements.TEARDOWN]
        return draft

    def carry_out(self, draft: Draft, event: Event) -> None:
        """Send a valid request about a live context, which the node has to accept."""
        draft.changes.append(f"for {event.value}")
        exchange = self.port.send(draft)
        response = self.port.expect(exchange, response_to(exchange), exchange.message.response_name)
        message = response.message
        if message.accepted:
            return
        if event is Event.NEW_QOS and message.cause not in causes.PROTOCOL_ERRORS | causes.UNKNOWN_CONTEXT:
            raise NotTested(f"the node does not allow another QoS: {message.summary()}")
        if message.cause in causes.OUT_OF_RESOURCES:
            raise Inconclusive(f"the node refused a valid request: {message.summary()}")
        raise violation(exchange, response, "an acceptance", message.summary())

    def close(self, context: Context, is_alone: bool = False) -> bool:
        self.sessions.prerequisites.avoid_if_it_crashes_node("delete")
        response = self.port.ask(self.delete_alone(context) if is_alone else self.delete(context))
        return bool(response and (response.message.accepted or response.message.cause in causes.UNKNOWN_CONTEXT))

    def check_deleted(self, context: Context) -> None:
        key = self.gtp.key
        others = (other for other in self.sessions.all_contexts if other.active and other is not context)
        if not self.sessions.prerequisites.trusts("unknown-context") or key(context) in map(key, others):
            return
        alone, whole = self.delete_alone(context), self.delete(context)
        opening.check_deleted(self.sessions, context, alone)
        # 7.3.5: without Teardown Ind it is ignored where this context is the last one left.
        was_ignored = not next(e for e in reversed(self.port.log.exchanges) if not e.is_probe).responses
        if was_ignored and alone.message.ies != whole.message.ies:
            opening.check_deleted(self.sessions, context, whole)

    def learn(self, context: Context, message: Message, is_far_side: bool = False) -> None:
        """Take the node's tunnel ends from its Create or Update message."""
        connection = context.connection
        teid = message.number(elements.TEID_DATA)
        context.node_teid = context.node_teid if teid is None else teid
        connection.node_teid = message.number(elements.TEID_CONTROL) or connection.node_teid
        connection.node_address = self._named_address(message, 0, connection.node_address)
        context.node_address = self._named_address(message, 1, context.node_address)
        # A relay's far side may have its own address, which is not the one that stimuli go to.
        if message.find(elements.GSN_ADDRESS, 1) and not is_far_side:
            self.composer.node.learn(self.gtp.user, context.node_address)

    def acceptance(self, context: Context, kind: int) -> list[IE]:
        """What the tester, as a GGSN, accepts a Create or Update with."""
        number_ie = self.composer.number_ie
        ies = [number_ie(elements.CAUSE, causes.ACCEPTED), self.composer.recovery()]
        ies += self.gtp.tunnel_ies(context, self.sessions.template, with_control=kind == types.CREATE)
        ies.append(number_ie(elements.CHARGING_ID, context.teid | 1))
        if kind == types.CREATE:
            granted = values.EndUserAddress(values.IETF, values.IPV4, context.connection.ipv4)
            ies += [number_ie(elements.REORDERING, 0xFE), IE(elements.END_USER_ADDRESS, granted.encode())]
        return ies

    def _named_address(self, message: Message, copy: int, so_far: str) -> str:
        """The main address, or else its alternative, whichever is of the family in use."""
        signalled = self.composer.signalled_address
        alternative = signalled(message.value(elements.GSN_ADDRESS, copy + 2), so_far)
        return signalled(message.value(elements.GSN_ADDRESS, copy), alternative)
