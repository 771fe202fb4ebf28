"""Tunnel management in version 1 (TS 29.060 7.3 to 7.5), with GTP-U as its user plane."""

from collections.abc import Hashable, Mapping

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.identities import Identities
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements, samples, types, values
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.template import Template
from gtpspec.protocols.gtp.version import GtpVersion, address_ie, primary_ies
from gtpspec.protocols.gtpu.messages import tunnel_message
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv1.message import number_ie
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.gtpv1c.tables import MESSAGES
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.sessions import Context
from gtpspec.protocols.shared.tables import Presence

UNKNOWN_RAI = samples.PLMN + bytes.fromhex("5a6b7c")
SOME_ADDRESS = values.EndUserAddress(values.IETF, values.IPV4, bytes([198, 18, 255, 77])).encode()


class Version1(GtpVersion):
    """PDP context procedures in version 1."""

    version = 1
    control, user = GTP_V1_C, GTP_U
    capabilities = (
        "ipv6",
        "ipv4v6",
        "secondary",
        "ppp",
        "evolved-arp",
        "apn-ambr",
        "location-management",
        "change-reporting",
        "end-marker",
    )
    dispensable_ies = (elements.RAI, elements.RAT_TYPE, elements.LOCATION, elements.TIME_ZONE, elements.IMEI)

    def key(self, context: Context) -> Hashable:
        return context.connection.node_teid, context.nsapi

    def names(self, request: GtpMessage, context: Context) -> bool:
        return request.teid == context.connection.teid and request.nsapi() in (context.nsapi, None)

    def ends_connection(self, delete: GtpMessage) -> bool:
        return delete.flag(elements.TEARDOWN, 1)

    def tunnel_message(self, kind: int, context: Context, seq: int) -> GtpMessage:
        return tunnel_message(kind, context, seq)

    def tunnel_ies(self, context: Context, template: Template, with_control: bool = True) -> list[IE]:
        ies = [
            number_ie(elements.TEID_DATA, context.teid),
            address_ie(context.connection.address),
            address_ie(context.address),
            IE(elements.QOS, context.qos or template.qos()),
        ]
        if with_control:
            ies.append(number_ie(elements.TEID_CONTROL, context.connection.teid))
        return ies

    def create_ies(
        self, kind: int, context: Context, subscriber: Subscriber, apn: str, pdp_type: int, template: Template
    ) -> list[IE]:
        ies = [*primary_ies(subscriber, apn, pdp_type, template), *_subscriber(context)]
        ies += [template.routeing_area(subscriber.imsi), template.rat_type(), template.location(subscriber.imsi)]
        ies += [IE(elements.TIME_ZONE, b"\x40\x00"), *template.charging_characteristics()]
        if pdp_type == values.IPV4V6:
            ies.append(IE(elements.COMMON_FLAGS, bytes([elements.DUAL_ADDRESS_BEARER])))
        return ies

    def update_ies(self, context: Context, template: Template) -> list[IE]:
        return [*_subscriber(context), template.location(context.connection.imsi)]

    def delete_ies(self, kind: int, context: Context) -> list[IE]:
        return [number_ie(elements.TEARDOWN, 0xFF), number_ie(elements.NSAPI, context.nsapi)]

    def context_request_ies(self, kind: int, context: Context, template: Template) -> list[IE] | None:
        qos = IE(elements.QOS, context.qos or template.qos())
        if kind == types.UPDATE:
            return [*_subscriber(context), qos]
        if kind == types.INITIATE:
            tft = IE(elements.TFT, bytes.fromhex("213080023011"))
            return _completed(kind, [qos, tft, number_ie(elements.NSAPI, context.nsapi)])
        if kind == types.MS_INFO_CHANGE:
            return [*_subscriber(context), template.rat_type(), template.location(context.connection.imsi)]
        return None

    def mobile_request_ies(
        self, kind: int, imsi: str, own_address: str, apn: str, ids: Identities, attached: Mapping[str, str]
    ) -> list[IE] | None:
        subscriber, own = IE(elements.IMSI, identifiers.tbcd(imsi, 8)), address_ie(own_address)
        teid = number_ie(elements.TEID_CONTROL, ids.teid())
        network = [IE(elements.END_USER_ADDRESS, SOME_ADDRESS), IE(elements.APN, identifiers.apn(apn))]
        mobile = [IE(elements.RAI, UNKNOWN_RAI), number_ie(elements.PTMSI, 0xC0000000 | ids.teid())]
        if attached:
            keys = {elements.RAI: "rai", elements.PTMSI: "p-tmsi", elements.SIGNATURE: "signature"}
            mobile = [IE(element, bytes.fromhex(attached[key])) for element, key in keys.items()]
        ies = {
            types.PDU_NOTIFICATION: [subscriber, teid, *network, own],
            types.PDU_NOTIFICATION_REJECT: [teid, *network],
            types.SEND_ROUTEING: [subscriber],
            types.FAILURE_REPORT: [subscriber],
            types.NOTE_MS_PRESENT: [subscriber, own],
            types.IDENTIFICATION: mobile,
            types.SGSN_CONTEXT: [*mobile, teid, own],
            types.FORWARD_RELOCATION: [subscriber, teid, own],
            types.FORWARD_RELOCATION_COMPLETE: [],
            types.RELOCATION_CANCEL: [subscriber],
            types.FORWARD_SRNS_CONTEXT: [],
            types.RAN_INFORMATION_RELAY: [],
        }.get(kind)
        return None if ies is None else _completed(kind, ies)


def _completed(kind: int, ies: list[IE]) -> list[IE]:
    """With the table's sample of each mandatory IE that they lack."""
    given = {element.type for element in ies}
    mandatory = (entry for entry in MESSAGES[kind].entries if entry.presence is Presence.MANDATORY)
    return ies + [IE(e.coding.type, e.sample or e.coding.sample) for e in mandatory if e.coding.type not in given]


def _subscriber(context: Context) -> list[IE]:
    return [IE(elements.IMSI, identifiers.tbcd(context.connection.imsi, 8)), number_ie(elements.NSAPI, context.nsapi)]


VERSION_1 = Version1()
