"""Makes a valid request list other bearers, or more. The roles learn of them from the request as it is sent."""

from collections.abc import Iterable
from copy import deepcopy

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import NotTested, StepError
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types
from gtpspec.protocols.gtpv2c.message import V2Message, as_v2
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.sessions import Sessions

_LISTS = (types.CREATE_SESSION, types.MODIFY_BEARER, types.DELETE_COMMAND, *types.FROM_THE_PGW)
_PRECEDENCE = 2  # its octet in a TFT with one filter


def list_bearers(sessions: Sessions, composer: Composer, draft: Draft, kinds: Iterable[str]) -> None:
    listing, note = _Listing(sessions, composer, as_v2(draft.message)), draft.on_reply
    for kind in kinds:
        listing.add(kind)
    left_out = listing.finish()

    def give_up(request: Message, response: Message) -> None:
        if note:
            note(request, response)
        for context in left_out if response.accepted else []:
            context.active = False

    if draft.message.type == types.MODIFY_BEARER:  # the node deletes those that it lacks (14.3.1)
        draft.on_reply = give_up


class _Listing:
    """The bearers of one request, each made after the pattern of the first that it had."""

    def __init__(self, sessions: Sessions, composer: Composer, request: V2Message) -> None:
        if request.type not in _LISTS:
            raise StepError(f"a {request.name} lists no bearers")
        self.composer, self.sessions, self.request = composer, sessions, request
        self.pattern, self.listed = next(iter(request.bearers), []), list[IE]()
        subject = None if request.type == types.CREATE_SESSION else self.sessions.subject
        self.imsi = subject.connection.imsi if subject else request.imsi
        self.default = subject.connection.default_bearer if subject else ie.ebi_in(self.pattern) or 0
        siblings = self.sessions.of_connection(subject) if subject else []
        self.unlisted = [one for one in siblings if one.nsapi != self.default and one not in self.sessions.unasked]
        self.nodes_own = [one.nsapi for one in siblings if one in self.sessions.unasked]
        self.sessions.reserved.add((self.imsi, self.default))

    def add(self, kind: str) -> None:
        ebi = self._ebi_for(kind)
        if self.request.type == types.DELETE_BEARER:
            self.listed.append(ie.octet_ie(ie.EBI, ebi, instance=1))
        elif kind == "to be removed":
            self.listed.append(IE(ie.BEARER_CONTEXT, b"", instance=1, children=[ie.octet_ie(ie.EBI, ebi)]))
        elif kind == "default" and self.request.type == types.CREATE_SESSION:
            self.listed.append(IE(ie.BEARER_CONTEXT, b"", children=self.pattern))
        else:
            held = [self._varied(one, kind == "default") for one in self.pattern if one.type != ie.EBI]
            self.listed.append(ie.bearer_ie(ebi, *held))

    def finish(self) -> list[Context]:
        """Returns the dedicated bearers that are left out. Those that the node has added of its own accord stay."""
        kind = ie.EBI if self.request.type == types.DELETE_BEARER else ie.BEARER_CONTEXT
        kept = [one for one in self.request.every(ie.BEARER_CONTEXT) if ie.ebi_in(one.children) in self.nodes_own]
        self.request.ies = [one for one in self.request.ies if one.type != kind] + self.listed + kept
        return self.unlisted

    def _ebi_for(self, kind: str) -> int:
        if kind == "default":
            return self.default
        if self.request.type == types.CREATE_BEARER:
            return 0
        if kind == "unknown" or self.request.type == types.CREATE_SESSION:
            if ebi := self.sessions.reserve_nsapi(self.imsi):
                return ebi
            raise NotTested("the subscriber has no more EBIs")
        if not self.unlisted:
            raise StepError("the connection has no more dedicated bearers")
        return self.unlisted.pop(0).nsapi

    def _varied(self, pattern: IE, is_default: bool) -> IE:
        """No two bearers have the same value, so that a mix-up shows."""
        element, place = deepcopy(pattern), len(self.listed)
        if element.type == ie.F_TEID and (end := FTeid.parse(element.value)):
            return end._replace(teid=self.composer.teid()).ie(element.instance)
        if element.type == ie.BEARER_QOS and not is_default:
            priority_level = 2 + place
            element.value = bytes([samples.DEDICATED_QOS[0] & 0xC3 | priority_level << 2]) + samples.DEDICATED_QOS[1:]
        elif element.type == ie.TFT:
            value = bytearray(element.value)
            value[_PRECEDENCE] = (value[_PRECEDENCE] + place) % 256
            element.value = bytes(value)
        elif element.type == ie.CHARGING_ID:
            element.value = self.composer.teid().to_bytes(4)
        return element
