"""What an MME or SGW tells a gateway of a mobile: a new location, a suspension and its end (TS 29.274 7.3.14, 7.4)."""

from gtpspec.core.addresses import pack_address
from gtpspec.core.draft import Draft
from gtpspec.core.message import IE, Message
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.sessions import Context
from gtpspec.roles.epc.interfaces import S11
from gtpspec.roles.epc.requests import Requests

_FIRST_RELEASE_WITH_SENDER = 14


def change_notification(requests: Requests, context: Context) -> Draft:
    """The mobile is in the next cell."""
    template = requests.template
    ies = [_imsi(context), template.rat_type(), *requests.move_to_next_cell(context), _linked_ebi(context)]
    if requests.interface is S11:
        ies.append(IE(ie.IP_ADDRESS, pack_address(requests.pgw_address)))
    return requests.composer.about_context(types.CHANGE_NOTIFICATION, context, ies)


def suspend(requests: Requests, context: Context) -> Draft:
    def note(_: Message, response: Message) -> None:
        if response.accepted:
            requests.suspended.add(context.connection)

    of_s11 = [_imsi(context), _linked_ebi(context)] if requests.interface is S11 else []
    draft = requests.composer.about_context(types.SUSPEND, context, [*of_s11, *_sender(requests, context)])
    draft.on_reply = note
    return draft


def resume(requests: Requests, context: Context) -> Draft:
    def note(_: Message, response: Message) -> None:
        if response.accepted and requests.interface is not S11:  # an SGW may need the eNB's end again
            requests.suspended.discard(context.connection)

    of_s11 = [_linked_ebi(context)] if requests.interface is S11 else []
    draft = requests.composer.about_context(
        types.RESUME, context, [_imsi(context), *of_s11, *_sender(requests, context)]
    )
    draft.on_reply = note
    return draft


def _imsi(context: Context) -> IE:
    return IE(ie.IMSI, identifiers.tbcd(context.connection.imsi))


def _linked_ebi(context: Context) -> IE:
    return ie.octet_ie(ie.EBI, context.connection.default_bearer or context.nsapi)


def _sender(requests: Requests, context: Context) -> list[IE]:
    return [requests.control_end(context)] if requests.settings.release >= _FIRST_RELEASE_WITH_SENDER else []
