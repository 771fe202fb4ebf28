"""What the tester's valid requests hold, by the release, the profile and the subscriber."""

import os
from collections.abc import Collection, Iterable
from typing import ClassVar

from gtpspec.config.settings import Settings
from gtpspec.config.subscribers import Subscriber
from gtpspec.config.variations import Group, Need, Variation, without
from gtpspec.core.addresses import pack_address
from gtpspec.core.message import IE
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp import elements, samples, types, values
from gtpspec.protocols.gtp.message import GtpMessage
from gtpspec.protocols.shared import identifiers, pco
from gtpspec.text import nearest

_USUAL_LOCATION = {"lac": 0x1A2B, "sac": 0x3C4D}
WITH_CHARGING = Variation({"charging-characteristics": "0800"}, "with Charging Characteristics")
_OTHER_FORM = {
    "full": Variation({"apn-form": "short"}, "without the operator identifier in the APN", Need.BLAMELESS),
    "short": Variation({"apn-form": "full"}, "with the operator identifier in the APN", Need.BLAMELESS),
}


class Template:
    """Fits the IEs of valid requests to the release and the profile."""

    usual: ClassVar[dict[str, object]] = {"apn-form": "short", "imei": False}  # where the profile does not say
    often_demanded: ClassVar[dict[int, Variation]] = {
        elements.IMEI: Variation({"imei": True}, "with an IMEI"),
        elements.CHARGING_CHARACTERISTICS: WITH_CHARGING,
        elements.APN_RESTRICTION: Variation({"add": {"APN Restriction": "00"}}, "with APN Restriction"),
    }

    def __init__(self, settings: Settings, layout: type[GtpMessage]) -> None:
        self.settings, self.layout, self.table = settings, layout, settings.request
        self.omitted = set(self._types(self.table.get("omit", ())))
        self._too_new = {kind for kind, element in layout.ELEMENTS.items() if element.since > settings.release}

    def why_not(self, kind: int) -> str:
        """Why no request is to hold this IE; empty where one may."""
        if kind in self._too_new:
            element = self.layout.ELEMENTS[kind]
            return f"{element.name} is an IE of Release {element.since}"
        return f"requests to this node leave out {self.layout.ie_name(kind)}" if kind in self.omitted else ""

    def fitted(self, ies: list[IE]) -> list[IE]:
        return [element for element in ies if element.type not in self._too_new and element.type not in self.omitted]

    def with_additions(self, ies: list[IE]) -> list[IE]:
        """The profile's own IEs take the place of ours, whatever the release."""
        added = [
            IE(kind, bytes.fromhex(value))
            for name, value in self.table.get("add", {}).items()
            for kind in self._types([name])
        ]
        replaced = {element.type for element in added}
        return [ie for ie in ies if ie.instance or ie.type not in replaced] + added

    def variations(self, usual: Collection[int], dispensable: Iterable[int]) -> list[Group]:
        """Of a first Create that holds the `usual` IEs. What the profile has settled is left as it is."""
        known, added = self.layout.ELEMENTS, {element.type for element in self.with_additions([])}
        fewer = [
            without(known[kind].name, Need.FEWER_IES, known[kind].since)
            for kind in dispensable
            if kind in usual and kind not in added
        ]
        more = [
            variation
            for kind, variation in self.often_demanded.items()
            if kind in known and kind not in usual and not self.why_not(kind)
        ]
        is_open = "apn-form" not in self.table and not self.settings.apn.lower().endswith(".gprs")
        return [[_OTHER_FORM[str(self.usual["apn-form"])]] if is_open else [], fewer, more]

    def apn(self, name: str, imsi: str) -> bytes:
        """The value of an APN IE, in the form that the node is sent."""
        is_full = self.table.get("apn-form", self.usual["apn-form"]) == "full"
        return identifiers.apn(identifiers.full_apn(name, imsi or self.settings.imsi) if is_full else name)

    def imei(self, subscriber: Subscriber) -> str:
        """Empty where none is to be sent."""
        is_made_up = self.table.get("imei", self.usual["imei"])
        return subscriber.imei or (samples.imeisv(subscriber.imsi) if is_made_up else "")

    def network(self, imsi: str) -> bytes:
        mcc, _, mnc = self.table.get("network", "").partition("-")
        return identifiers.plmn(*((mcc, mnc) if mcc else identifiers.home_network(imsi)))

    def qos(self) -> bytes:
        return bytes.fromhex(self.table["qos"]) if "qos" in self.table else samples.QOS

    def routeing_area(self, imsi: str) -> IE:
        """Without a location of its own it names the network alone (TS 29.060 7.3.1)."""
        place = self.table.get("location", {})
        return IE(
            elements.RAI, self.network(imsi) + place.get("lac", 0xFFFE).to_bytes(2) + bytes([place.get("rac", 0xFF)])
        )

    def rat_type(self) -> IE:
        return IE(elements.RAT_TYPE, bytes([self.table.get("rat", 1)]))

    def location(self, imsi: str) -> IE:
        place = _USUAL_LOCATION | self.table.get("location", {})
        kind = values.CGI if "ci" in place or self.table.get("rat") == values.GERAN else values.SAI
        area = place["lac"].to_bytes(2) + place.get("ci", place["sac"]).to_bytes(2)
        return IE(elements.LOCATION, bytes([kind]) + self.network(imsi) + area)

    def charging_characteristics(self) -> list[IE]:
        given = self.table.get("charging-characteristics")
        return [IE(elements.CHARGING_CHARACTERISTICS, bytes.fromhex(given))] if given else []

    def subscriber_ies(self, subscriber: Subscriber, pdp_type: int) -> list[IE]:
        """Those of a first Create that differ from one subscriber to the next, the IMSI aside."""
        static = pack_address(subscriber.address) if subscriber.address else b""
        address = values.EndUserAddress(values.IETF, pdp_type)
        if (pdp_type, len(static)) == (values.IPV4, 4):
            address = address._replace(ipv4=static)
        elif (pdp_type, len(static)) == (values.IPV6, 16):
            address = address._replace(ipv6=static)
        msisdn = subscriber.msisdn or samples.msisdn(subscriber.imsi)
        ies = [IE(elements.END_USER_ADDRESS, address.encode()), IE(elements.MSISDN, b"\x91" + identifiers.tbcd(msisdn))]
        if (imei := self.imei(subscriber)) and elements.IMEI in self.layout.ELEMENTS:
            ies.append(IE(elements.IMEI, identifiers.tbcd(imei, 8)))
        if options := self.credentials(subscriber):
            ies.append(IE(elements.PCO, options))
        return ies

    def credentials(self, subscriber: Subscriber) -> bytes:
        """The value of a PCO; empty for a subscriber who has none."""
        if not subscriber.user and not subscriber.password:
            return b""
        user, password = subscriber.user.encode(), subscriber.password.encode()
        is_chap = self.settings.auth == "chap"
        return pco.encode(pco.chap(user, password, os.urandom(16)) if is_chap else pco.pap(user, password))

    def _types(self, names: list[str]) -> list[int]:
        """Leaves out what only another version has."""
        if not names:
            return []
        known = {element.name.lower(): kind for kind, element in self.layout.ELEMENTS.items()}
        numbers = (name.lower().removeprefix("ie type ") for name in names)
        return [int(name) if name.isdigit() else known[name] for name in numbers if name.isdigit() or name in known]

    def check(self, all_names: list[str]) -> None:
        """Raise UsageError for a profile that no request could be built from."""
        for name in (*self.table.get("omit", ()), *self.table.get("add", {})):
            number = name.lower().removeprefix("ie type ")
            is_number = number.isascii() and number.isdigit() and len(number) < 4 and int(number) < 256
            if not is_number and name.lower() not in map(str.lower, all_names):
                raise UsageError(f"request: there is no IE named '{name}'; {nearest(name, all_names)}")
        self._check_ies()

    def _check_ies(self) -> None:
        for element in self.with_additions([]):
            known = self.layout.ELEMENTS.get(element.type)
            if known and element.type < 128 and len(element.value) != known.size:
                raise UsageError(f"request: {known.name} has {known.size} octets, not {len(element.value)}")
        if needed := self.omitted.intersection(self.layout.TYPES[types.CREATE].mandatory):
            raise UsageError(f"request: no Create can leave out {self.layout.ie_name(min(needed))}")
