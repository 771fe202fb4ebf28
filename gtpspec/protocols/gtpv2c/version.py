"""Session management in version 2 (TS 29.274 7.2), with GTP-U as its user plane."""

from collections.abc import Hashable, Mapping

from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.protocol import GtpProtocol
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.gtpu.messages import tunnel_message
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv2c import causes as cause_table
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.template import V2Template
from gtpspec.protocols.shared.sessions import Context


def has_an_end(ies: list[IE]) -> bool:
    """An F-TEID of any instance that packets can be sent to."""
    ends = (values.FTeid.parse(element.value) for element in ies if element.type == ie.F_TEID)
    return any(end and not end.is_unreachable for end in ends)


class Version2(GtpVersion):
    """Session and bearer procedures in version 2."""

    version = 2
    control, user = GTP_V2_C, GTP_U
    template = V2Template
    imsi_size = 0
    causes = cause_table
    creates, deletes = (types.CREATE_SESSION,), (types.DELETE_SESSION,)
    capabilities = ("ipv6", "ipv4v6", "secondary")
    dispensable_ies = (ie.TIME_ZONE,)

    @property
    def triggered(self) -> Mapping[str, int]:
        bearers = {"initiate": types.CREATE_BEARER, "update": types.UPDATE_BEARER, "delete": types.DELETE_BEARER}
        return {"echo": types.ECHO, **bearers}

    @property
    def message_types(self) -> Mapping[str, int]:
        names = {kind.name: number for plane in (self.user, self.control) for number, kind in plane.types.items()}
        return names | {"Version Not Supported": types.VERSION_NOT_SUPPORTED}

    def plane_named(self, name: str) -> GtpProtocol | None:
        return self.control if name == "GTP-C" else super().plane_named(name)

    def key(self, context: Context) -> Hashable:
        return context.connection.node_teid, context.nsapi

    def names(self, request: GtpMessage, context: Context) -> bool:
        if self.name != request.FAMILY or request.teid != context.connection.teid:
            return False
        return context.nsapi in (as_v2(request).named_ebis or [context.nsapi])

    def tunnel_message(self, kind: int, context: Context, seq: int) -> GtpMessage:
        return tunnel_message(kind, context, seq)

    def recovery(self, counter: int) -> IE:
        return ie.octet_ie(ie.RECOVERY, counter)

    def charging_id(self, context: Context) -> bytes | None:
        """A Create Bearer Request gives it under EBI 0."""
        if context.created is None:
            return None
        created = as_v2(context.created)
        return ie.value_in(created.bearer(context.nsapi) or created.bearer(0), ie.CHARGING_ID) or None

    def names_tunnel_ends(self, created: Message) -> bool:
        return has_an_end(created.ies) and any(map(has_an_end, as_v2(created).bearers))

    def name_address(self, message: Message, address: str, for_user_traffic: bool) -> None:
        holders = as_v2(message).bearers if for_user_traffic else [message.ies]
        for element in (next((one for one in ies if one.type == ie.F_TEID), None) for ies in holders):
            if element and (end := values.FTeid.parse(element.value)):
                element.value = values.FTeid.at(end.interface, end.teid, address).ie().value


VERSION_2 = Version2()
