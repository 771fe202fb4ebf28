"""Addresses and numbers valid messages, and makes up the identifiers of contexts."""

from collections.abc import Iterable
from functools import lru_cache
from ipaddress import ip_address

from gtpspec.core.addresses import family, unpack_address
from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested
from gtpspec.core.message import IE
from gtpspec.core.protocol import Protocol
from gtpspec.core.reasons import Code
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.shared.sessions import PLAIN, Connection, Context, Wish
from gtpspec.roles.sessions import Sessions


@lru_cache(maxsize=64)
def _is_reachable(address: str, beside: str) -> bool:
    if family(address) != family(beside):
        return False
    parsed = ip_address(address)
    return not (parsed.is_unspecified or parsed.is_multicast) and parsed.is_loopback == ip_address(beside).is_loopback


class Composer:
    """Makes drafts for one attempt."""

    def __init__(self, sessions: Sessions) -> None:
        self.tester, self.gtp, self.ids = sessions.tester, sessions.gtp, sessions.tester.ids
        self.node, self.local = sessions.tester.lower.node, sessions.settings.local

    def on_path(self, kind: int, plane: GtpProtocol, ies: Iterable[IE] = (), teid: int = 0) -> Draft:
        return Draft(plane.message(kind, teid, self.ids.seq(), ies), plane, self.local, self.node.address(plane))

    def about_context(self, kind: int, context: Context, ies: Iterable[IE]) -> Draft:
        connection = context.connection
        draft = self.on_path(kind, self.gtp.control, ies, connection.node_teid)
        draft.local, draft.remote = connection.address, connection.node_address
        as_gtp(draft.message).tid = self.gtp.tid_of(context)
        return draft

    def about_tunnel(self, kind: int, context: Context) -> Draft:
        message = self.gtp.tunnel_message(kind, context, self.ids.seq())
        return Draft(message, self.gtp.user, context.address, context.node_address)

    def blank_context(self, known_to_node: bool = False, wish: Wish = PLAIN) -> Context:
        """Fresh identifiers. Unless the node is to hand out its own, it gets ones that it has never seen."""
        control, user = self.node.address(self.gtp.control), self.node.address(self.gtp.user)
        theirs = (0, 0) if known_to_node else (self.teid(), self.teid())
        connection = Connection(wish.imsi or self.ids.imsi(), self.teid(), theirs[0], self.local, control)
        teid = self.teid() if wish.teid is None else wish.teid
        return Context(connection, wish.nsapi, teid, theirs[1], wish.user_address or self.local, user)

    def require_address(self, plane: Protocol) -> None:
        """A plane that answers nothing at the host's address may simply be elsewhere."""
        if plane in self.tester.probes.deaf and not self.node.is_placed(plane):
            where = f"{plane.name} at {self.node.host}"
            raise NotTested(
                f"nothing answers on {where}, and no other address was signalled: set --user-host", Code.NEEDS_SETTING
            )

    def teid(self) -> int:
        return self.tester.new_teid(self.gtp.teid_bits)

    def number_ie(self, kind: int, number: int) -> IE:
        return self.gtp.layout.number_ie(kind, number)

    def recovery(self, plane: object = None) -> IE:
        if plane is GTP_U:
            return GTP_U.layout.number_ie(elements.RECOVERY, 0)
        return self.gtp.recovery(self.tester.restart_counter)

    def signalled_address(self, octets: bytes | None, fallback: str) -> str:
        """An address that the node names, if packets can go there."""
        address = unpack_address(octets)
        if address is None or not _is_reachable(address, fallback):
            return fallback
        self.node.known.add(address)
        return address
