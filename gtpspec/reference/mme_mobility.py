"""An MME's answers on S10, S3 and Gn (TS 29.274 7.3, TS 29.060 7.5)."""

from gtpspec.core.addresses import Datagram
from gtpspec.protocols import wire
from gtpspec.protocols.gtp import causes as gn_causes
from gtpspec.protocols.gtp import elements as gn_ie
from gtpspec.protocols.gtp import types as gn_types
from gtpspec.protocols.gtpv2c import causes, mobility
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.message import as_v2
from gtpspec.reference.node import Received
from gtpspec.reference.v2_node import V2Node

_ON_GN = (gn_types.IDENTIFICATION, gn_types.SGSN_CONTEXT)


class OldMme(V2Node):
    """It gives out no GUTI, so it knows no mobile that another node asks about. That is all it says in version 1."""

    def receive(self, datagram: Datagram) -> None:
        message = wire.read(datagram.data) if datagram.data[:1] == b"\x32" else None  # version 1, with a number
        if message is None or message.defects or message.type not in _ON_GN:
            super().receive(datagram)
            return
        got = Received(message, datagram.source, datagram.destination, datagram.data)
        refusal = wire.number_ie(gn_ie.CAUSE, gn_causes.BY_NAME["IMSI/IMEI not known"])
        self.respond(got, message.number(gn_ie.TEID_CONTROL) or 0, [refusal])

    def on_v2(self, got: Received) -> None:
        request = as_v2(got.message)
        if request.type not in (mobility.IDENTIFICATION, mobility.CONTEXT) or request.defects:
            super().on_v2(got)
            return
        refusal = ie.cause_ie(causes.BY_NAME["IMSI/IMEI not known"])
        self.reply(got, request.sender.teid if request.sender else 0, [refusal], request.type + 1)
