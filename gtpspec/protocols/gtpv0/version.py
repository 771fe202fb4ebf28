"""Tunnel management in version 0 (GSM 09.60 7.5), where the TID names a context and one port serves both planes."""

from collections.abc import Hashable

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, samples, types
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.template import Template
from gtpspec.protocols.gtp.version import GtpVersion, address_ie, primary_ies
from gtpspec.protocols.gtpv0.message import V0Message, tid
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.shared.sessions import Context

NO_IDENTITY_NEEDED = 3


class Version0(GtpVersion):
    """PDP context procedures in version 0, where one port carries both planes."""

    version = 0
    control = user = GTP_V0
    prefix = "v0-"
    creates = (types.CREATE, types.CREATE_ANONYMOUS)
    deletes = (types.DELETE, types.DELETE_ANONYMOUS)
    capabilities = ("anonymous-access", "tcp")

    def tid(self, imsi: str, nsapi: int) -> bytes:
        return tid(imsi, nsapi)

    def key(self, context: Context) -> Hashable:
        return self.tid_of(context)

    def names(self, request: GtpMessage, context: Context) -> bool:
        return request.tid == self.tid_of(context)

    def ends_connection(self, delete: GtpMessage) -> bool:
        return True

    @property
    def create_replaces(self) -> bool:
        return True

    def tunnel_message(self, kind: int, context: Context, seq: int) -> GtpMessage:
        return V0Message(kind, context.node_teid, seq, tid=self.tid_of(context))

    def number_packet(self, message: GtpMessage, context: Context) -> None:
        message.seq = context.packets_sent
        context.packets_sent += 1

    def tunnel_ies(self, context: Context, template: Template, with_control: bool = True) -> list[IE]:
        return [
            IE(elements.QOS_V0, template.qos()[1:4] if "qos" in template.table else samples.QOS_V0),
            V0Message.number_ie(elements.TEID_DATA, context.teid),
            V0Message.number_ie(elements.TEID_CONTROL, context.connection.teid),
            address_ie(context.connection.address),
            address_ie(context.address),
        ]

    def create_ies(
        self, kind: int, context: Context, subscriber: Subscriber, apn: str, pdp_type: int, template: Template
    ) -> list[IE]:
        ies = primary_ies(subscriber, apn, pdp_type, template)
        return [element for element in ies if kind == types.CREATE or element.type != elements.MSISDN]

    def delete_ies(self, kind: int, context: Context) -> list[IE]:
        return [] if kind == types.DELETE else [V0Message.number_ie(elements.CAUSE, NO_IDENTITY_NEEDED)]


VERSION_0 = Version0()
