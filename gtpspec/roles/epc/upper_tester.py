"""What the triggers tell the mobile, its eNB and the HSS, and so what an MME has to pass on."""

from gtpspec.core.exceptions import Inconclusive
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtp import samples as gn_samples
from gtpspec.protocols.gtp.message import as_gtp
from gtpspec.protocols.gtpv2c import samples
from gtpspec.protocols.gtpv2c.template import USUAL_LOCATION
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.sessions import PLAIN, Context
from gtpspec.roles.composer import Composer
from gtpspec.roles.responder import Responder
from gtpspec.roles.sessions import Sessions

_ASKS_FOR_DNS_AND_MTU = "80000d00001000"


class UpperTester(Responder):
    """Fires the triggers of a mobile on LTE."""

    def __init__(self, sessions: Sessions, composer: Composer) -> None:
        super().__init__(sessions, composer)
        self._radio: dict[str, dict[str, str]] = {}  # by IMSI: its cell, and the eNB's end

    def facts(self, context: Context) -> dict[str, str]:
        settings, template, imsi = self.sessions.settings, self.sessions.template, context.connection.imsi
        subscriber, wish = self.sessions.tester.ids.subscriber(imsi), context.wish or PLAIN
        qos = template.qos()
        given = {
            "nsapi": str(context.connection.default_bearer or context.nsapi),
            "apn": wish.apn or settings.apn_for(wish.pdp_type),
            "pdn-type": wish.pdp_type.lower(),
            "imei": (template.imei(subscriber) or gn_samples.imeisv(imsi)).ljust(16, "0"),
            "msisdn": subscriber.msisdn or gn_samples.msisdn(imsi),
            "plmn": template.table.get("network", "").replace("-", "") or "".join(identifiers.home_network(imsi)),
            "ambr-up": str(int.from_bytes(samples.AMBR[:4])),
            "ambr-down": str(int.from_bytes(samples.AMBR[4:])),
            "arp": str(qos[0] >> 2 & 0x0F),
            "pco": _ASKS_FOR_DNS_AND_MTU,
            "qci": str(qos[1]),
        }
        return super().facts(context) | given | self._radio_of(imsi)

    def unasked(self, kind: int) -> list[Packet]:
        """Without those about the probes' own mobile, which may attach in the middle of a scenario."""
        return [packet for packet in super().unasked(kind) if not self._is_for_probes(packet)]

    def _is_for_probes(self, packet: Packet) -> bool:
        message = as_gtp(packet.message)
        return any(message == one.created or message.teid == one.connection.teid for one in self.sessions.for_probes)

    def failure(self) -> str | None:
        adapter = self.sessions.tester.adapter
        return adapter.trouble() or adapter.trigger_failure()

    def in_vain(self, trigger: str, kind: int) -> Inconclusive:
        reason = f"no {self.sessions.gtp.type_name(kind)} followed the trigger '{trigger}'"
        return Inconclusive(": ".join(filter(None, (reason, self.failure()))))

    def move(self, imsi: str, cells_further: int) -> None:
        """The eNB gives new TEIDs at each service request and handover."""
        radio = self._radio_of(imsi)
        radio |= {"eci": str((int(radio["eci"]) + cells_further) % 2**28), "enb-teid": self._enb_teid()}

    def _radio_of(self, imsi: str) -> dict[str, str]:
        if imsi not in self._radio:
            place = USUAL_LOCATION | self.sessions.template.table.get("location", {})
            end = {"enb-address": self.sessions.settings.local, "enb-teid": self._enb_teid()}
            self._radio[imsi] = {"tac": str(place["tac"]), "eci": str(place["eci"]), **end}
        return self._radio[imsi]

    def _enb_teid(self) -> str:
        """A bearer's TEID is this plus its EBI."""
        return str(self.composer.teid() & ~0x0F)
