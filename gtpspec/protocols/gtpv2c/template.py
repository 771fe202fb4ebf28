"""What the tester's valid requests hold in version 2, by the profile and the subscriber."""

from collections.abc import Collection, Iterable
from itertools import zip_longest
from typing import ClassVar

from gtpspec.config.settings import Settings
from gtpspec.config.subscribers import Subscriber
from gtpspec.config.variations import Group, Need, Variation
from gtpspec.core.addresses import pack_address
from gtpspec.core.message import IE
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp import samples as gn_samples
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.gtp.template import WITH_CHARGING, Template
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types, values
from gtpspec.protocols.shared import identifiers

_WLAN, _EUTRAN = 3, 6
_NOT_ON_S2B = (ie.ULI, ie.ULI_TIMESTAMP, ie.TIME_ZONE, ie.PDN_TYPE, ie.APN_RESTRICTION, ie.PCO)
_TAI_AND_ECGI = 0x18
USUAL_LOCATION = {"tac": 0x1A2B, "eci": 0x03C4D5E6}


class V2Template(Template):
    """Fits the IEs of valid version 2 requests to the profile."""

    usual: ClassVar[dict[str, object]] = {"apn-form": "full", "imei": True}  # 8.6, and table 7.2.1-1
    often_demanded: ClassVar[dict[int, Variation]] = {
        ie.CHARGING_CHARACTERISTICS: WITH_CHARGING,
        ie.INDICATION: Variation({"add": {"Indication": "000000"}}, "with an Indication"),
    }

    def __init__(self, settings: Settings, layout: type[GtpMessage]) -> None:
        super().__init__(settings, layout)
        self.is_on_s2b = settings.interface == "s2b"
        self.options = ie.APCO if self.is_on_s2b else ie.PCO  # the IE that holds the mobile's options
        self.omitted.update(_NOT_ON_S2B if self.is_on_s2b else ())

    def why_not(self, kind: int) -> str:
        is_foreign = self.is_on_s2b and kind in _NOT_ON_S2B
        return f"an ePDG sends no {self.layout.ie_name(kind)}" if is_foreign else super().why_not(kind)

    def variations(self, usual: Collection[int], dispensable: Iterable[int]) -> list[Group]:
        """A node that checks handsets may bar a made-up one."""
        is_open = "imei" not in self.table and ie.MEI in usual
        no_mei = [Variation({"imei": False}, "without a made-up MEI", Need.BLAMELESS)] if is_open else []
        other_form, *others = super().variations(usual, dispensable)
        if self.settings.role == "sgw":  # it only passes the APN on, so its configuration is no ground for a refusal
            other_form = [variation._replace(need=Need.PROFILE) for variation in other_form]
        return [other_form, *others, no_mei]

    def with_additions(self, ies: list[IE]) -> list[IE]:
        """The profile's flags join those that the request needs."""
        needed, whole = ie.value_in(ies, ie.INDICATION), super().with_additions(ies)
        if needed and (flags := ie.pick(whole, ie.INDICATION)):
            flags.value = bytes(a | b for a, b in zip_longest(needed, flags.value, fillvalue=0))
        return whole

    def qos(self) -> bytes:
        return bytes.fromhex(self.table["bearer-qos"]) if "bearer-qos" in self.table else samples.DEFAULT_QOS

    def rat_type(self) -> IE:
        return ie.octet_ie(ie.RAT_TYPE, self.table.get("rat", _WLAN if self.is_on_s2b else _EUTRAN))

    def location(self, imsi: str, cells_further: int = 0) -> IE:
        place, network = USUAL_LOCATION | self.table.get("location", {}), self.network(imsi)
        cell = (place["eci"] + cells_further) % 2**28
        return IE(ie.ULI, bytes([_TAI_AND_ECGI]) + network + place["tac"].to_bytes(2) + network + cell.to_bytes(4))

    def charging_characteristics(self) -> list[IE]:
        return [IE(ie.CHARGING_CHARACTERISTICS, element.value) for element in super().charging_characteristics()]

    def subscriber_ies(self, subscriber: Subscriber, pdp_type: int) -> list[IE]:
        static = pack_address(subscriber.address) if subscriber.address else b""
        allocation = values.Paa(pdp_type, static if len(static) == 4 else b"", static if len(static) == 16 else b"")
        msisdn = subscriber.msisdn or gn_samples.msisdn(subscriber.imsi)
        ies = [IE(ie.MSISDN, identifiers.tbcd(msisdn)), allocation.ie()]
        if imei := self.imei(subscriber):
            ies.append(IE(ie.MEI, identifiers.tbcd(imei.ljust(15, "0"))))
        if options := self.credentials(subscriber):
            ies.append(IE(self.options, options))
        return ies

    def session_ies(self, subscriber: Subscriber, apn: str, pdn_type: int) -> list[IE]:
        """What 7.2.1 asks of a Create Session Request at an attach, beyond the tunnel ends and the bearer."""
        imsi = subscriber.imsi
        ies = [
            IE(ie.IMSI, identifiers.tbcd(imsi)),
            *self.subscriber_ies(subscriber, pdn_type),
            self.location(imsi),
            IE(ie.SERVING_NETWORK, self.network(imsi)),
            self.rat_type(),
            IE(ie.APN, self.apn(apn, imsi)),
            ie.octet_ie(ie.SELECTION_MODE, 0),
            ie.octet_ie(ie.PDN_TYPE, pdn_type),
            ie.octet_ie(ie.APN_RESTRICTION, 0),
            IE(ie.AMBR, samples.AMBR),
            IE(ie.TIME_ZONE, b"\x40\x00"),
            *self.charging_characteristics(),
        ]
        return [*ies, ie.indication_ie(ie.DUAL_ADDRESS_BEARER)] if pdn_type == values.IPV4V6 else ies

    def _check_ies(self) -> None:
        if needed := self.omitted.intersection(types.TYPES[types.CREATE_SESSION].mandatory):
            raise UsageError(f"request: no Create Session Request can leave out {self.layout.ie_name(min(needed))}")
