"""GTPv1-C (TS 29.060) behind the protocol seam."""

from collections.abc import Sequence

from gtpspec.core.identities import Identities
from gtpspec.core.message import Message
from gtpspec.core.rules import Rules
from gtpspec.protocols import ports
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtpv1.message import number_ie
from gtpspec.protocols.gtpv1.protocol import GtpV1
from gtpspec.protocols.gtpv1c.relays import fair_to_relays
from gtpspec.protocols.gtpv1c.rules import ECHO_REQUIREMENT, RULES
from gtpspec.protocols.gtpv1c.tables import TABLES
from gtpspec.protocols.gtpv1c.types import TYPES


class GtpV1C(GtpV1):
    """The control plane of version 1, on port 2123."""

    name = "GTP-C"
    port = ports.CONTROL
    probes = (types.ECHO, types.DELETE)
    rules, echo_requirement = Rules(map(fair_to_relays, RULES)), ECHO_REQUIREMENT
    types, tables = TYPES, TABLES

    def complete_probe(self, message: GtpMessage, ids: Identities) -> None:
        message.ies = [number_ie(elements.TEARDOWN, 0xFF), number_ie(elements.NSAPI, 5)]

    def closing(self, request: Message) -> Message:
        nsapi = number_ie(elements.NSAPI, request.number(elements.NSAPI) or 5)
        return self.message(types.DELETE, ies=[number_ie(elements.TEARDOWN, 0xFF), nsapi])

    def provocations(self, ids: Identities) -> Sequence[Message]:
        other_version = self.probe(types.ECHO, ids)
        other_version.version = 3
        return (other_version,)


GTP_V1_C = GtpV1C()
