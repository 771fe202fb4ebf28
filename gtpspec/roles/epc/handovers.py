"""The tester's requests in a handover between WLAN and LTE, where it is the ePDG and the SGW."""

from gtpspec.core.draft import Draft
from gtpspec.core.exceptions import StepError
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.shared.sessions import Context, Wish
from gtpspec.roles.epc.interfaces import S5
from gtpspec.roles.epc.requests import Requests, set_flag


class Handovers:
    """Composes the requests, and remembers the contexts that the mobile has left."""

    def __init__(self, requests: Requests) -> None:
        self.requests, self.sessions, self.composer = requests, requests.sessions, requests.composer
        self._left_behind: list[Context] = []

    @property
    def old(self) -> Context:
        """The context on the access that the last handover has left."""
        if not self._left_behind:
            raise StepError("there has been no handover")
        return self._left_behind[-1]

    def is_on_lte(self, context: Context) -> bool:
        return self.requests.interface_of(context) is S5

    def prefix_of(self, context: Context) -> bytes:
        """The one that the mobile uses; empty without IPv6."""
        connection = context.connection
        return connection.prefix.ljust(8, b"\0") if connection.prefix else connection.ipv6[:8]

    def start(self, old: Context, ebi: int) -> Draft:
        """The Create Session Request of the other access."""
        known, to_lte = old.connection, not self.is_on_lte(old)
        pdn_type = "IPv4v6" if known.ipv4 and known.ipv6 else "IPv6" if known.ipv6 else "IPv4"
        draft = self.requests.create(Wish(pdn_type, imsi=known.imsi, nsapi=ebi), on_s5=to_lte)
        set_flag(draft, ie.HANDOVER)
        if not to_lte:  # only an ePDG learns them from the mobile
            ipv6 = self.prefix_of(old) + known.ipv6[8:]
            draft.replace(values.Paa(values.PDN_TYPES[pdn_type], known.ipv4, ipv6).ie())
        draft.changes.append(f"for a handover to {'LTE' if to_lte else 'WLAN'}")
        self.sessions.contexts.remove(old)
        self.sessions.unasked.append(old)  # the node may release it at any moment from here on
        self._left_behind.append(old)
        return draft

    def complete(self, context: Context, with_end: bool) -> Draft:
        """The Modify Bearer Request on S5. Its user F-TEID, if it has one, is to be ignored."""
        if not self.is_on_lte(context):
            raise StepError("only a handover to LTE is completed by a Modify Bearer Request")
        ies = [ie.indication_ie(ie.HANDOVER)]
        if with_end:
            end = values.FTeid.at(S5.user, self.composer.teid(), context.address)
            ies.append(ie.bearer_ie(context.nsapi, end.ie(S5.own_user)))
        draft = self.composer.about_context(types.MODIFY_BEARER, context, ies)
        draft.changes.append("with the Handover Indication")
        return draft
