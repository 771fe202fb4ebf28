"""Towards a PGW on S2b the tester plays an ePDG, and for a handover an SGW too."""

from gtpspec.core.catalogue import needs
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, Violation
from gtpspec.core.exchange import Packet
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared.sessions import Context, Event, Wish
from gtpspec.roles import opening
from gtpspec.roles.epc.handovers import Handovers
from gtpspec.roles.epc.interfaces import S2B
from gtpspec.roles.pgw import Pgw
from gtpspec.roles.sessions import Sessions

_FIRST_RELEASE_OF_MODIFY_BEARER = 11
# Those that the tester sends as an SGW alone. A Bearer Resource Command is on S2b only for IP flow mobility.
_OF_S5 = (types.DELETE_COMMAND, types.RESOURCE_COMMAND)


class PgwOnS2b(Pgw):
    """The procedures of the role pgw under --interface s2b."""

    interface = S2B
    changes, plain_change = (Event.NEW_QOS,), Event.NEW_QOS

    def __init__(self, sessions: Sessions) -> None:
        super().__init__(sessions)
        self._handovers = Handovers(self.requests)

    def request(self, kind: int, whom: str | None) -> Draft | None:
        if kind in _OF_S5:
            raise NotTested(f"an ePDG sends no {GTP_V2_C.layout.type_name(kind)}", Code.OTHER_ROLE)
        if kind == types.MODIFY_BEARER and self.settings.release < _FIRST_RELEASE_OF_MODIFY_BEARER:
            raise NotTested("a Modify Bearer Request is sent on S2b from Release 11", Code.OTHER_RELEASE)
        prerequisites = self.sessions.prerequisites
        if kind == types.MODIFY_BEARER and not (prerequisites.trusts("update") or prerequisites.problem("update")):
            raise NotTested("the node takes no Modify Bearer Request on S2b: see 29.274/7.2.7-10")
        return super().request(kind, whom)

    def switch_downlink(self, context: Context, address: str) -> None:
        raise NotTested("on S2b, no message moves a tunnel's end", Code.OTHER_ROLE)

    def hand_over(self, context: Context, to_gn: bool) -> Packet | None:
        raise NotTested("a handover to Gn starts from S5", Code.OTHER_ROLE)

    # Dedicated bearers, which on S2b are the PGW's own idea.

    def open_dedicated(self, linked: Context, filters: bytes | None) -> None:
        """Many a PGW takes the Command of IP flow mobility from any mobile, though none has to."""
        try:
            super().open_dedicated(linked, filters)
        except (Violation, NotTested):
            if filters is not None:
                raise NotTested("on S2b, the node adds no bearer with a filter that the mobile asks for") from None
            self._have_node("initiate", linked)

    def close_dedicated(self, context: Context) -> None:
        self._have_node("delete", context)

    def _have_node(self, trigger: str, context: Context) -> None:
        """The tester accepts the request that the trigger draws."""
        if trigger not in self.sessions.tester.adapter.triggers:
            raise NotTested(needs.FROM_ADAPTER[trigger], Code.NEEDS_SETTING)
        self.port.lower.require_exclusive()
        request = self.responder.prompt(trigger, self.sessions.gtp.triggered[trigger], context)
        self.port.lower.respond(self.answers.response(request, context, self.sessions.witnesses))
        self.responder.awaited = None
        self.port.let_response_arrive(GTP_V2_C)

    def discover(self, capability: str) -> bool | None:
        if capability == "secondary" and self.sessions.prerequisites.is_proven("create"):
            return self._sets_up_a_bearer() or None  # its own policy may still add some
        return super().discover(capability)

    # Handovers.

    @property
    def handovers(self) -> Handovers:
        return self._handovers

    def open_on_lte(self, wish: Wish) -> Context:
        """A PGW need not serve S5 at the address where it serves S2b, or to the same peers."""
        contexts, before = self.sessions.contexts, len(self.sessions.contexts)
        response = self.port.ask(self.requests.create(wish, on_s5=True))
        if len(contexts) == before:
            raise NotTested(
                f"the node takes no session on S5 here: {response.message.summary() if response else 'no answer'}"
            )
        opening.require_type(contexts[-1], wish.pdp_type)
        return contexts[-1]
