"""A stand-in HSS on S6a (TS 29.272), which gives each mobile the subscription that its facts describe."""

import itertools
import os

from gtpspec.config.settings import Settings
from gtpspec.protocols.shared import identifiers
from gtpspec.sut_adapters import diameter
from gtpspec.sut_adapters.diameter import avp, avp_of_3gpp
from gtpspec.sut_adapters.mobile.driver import Facts
from gtpspec.sut_adapters.mobile.keys import Milenage

FACTS = frozenset({"msisdn", "ambr-up", "ambr-down", "qci", "arp"})
_UPDATE_LOCATION, _AUTHENTICATION_INFORMATION = 316, 318
_USER_NAME, _SESSION_STATE, _SERVICE_SELECTION, _VISITED_PLMN = 1, 277, 493, 1407
_EXPERIMENTAL_RESULT, _EXPERIMENTAL_CODE, _USER_UNKNOWN = 297, 298, 5001
_NO_STATE, _PACKET_ONLY, _IPV4V6, _TAU_SECONDS = 1, 2, 2, 3240
_CODES = {
    "Max-Requested-Bandwidth-DL": 515,
    "Max-Requested-Bandwidth-UL": 516,
    "MSISDN": 701,
    "QoS-Class-Identifier": 1028,
    "Allocation-Retention-Priority": 1034,
    "Priority-Level": 1046,
    "Pre-emption-Capability": 1047,
    "Pre-emption-Vulnerability": 1048,
    "Subscription-Data": 1400,
    "ULA-Flags": 1406,
    "Authentication-Info": 1413,
    "E-UTRAN-Vector": 1414,
    "Network-Access-Mode": 1417,
    "Context-Identifier": 1423,
    "Subscriber-Status": 1424,
    "All-APN-Configurations-Included-Indicator": 1428,
    "APN-Configuration-Profile": 1429,
    "APN-Configuration": 1430,
    "EPS-Subscribed-QoS-Profile": 1431,
    "AMBR": 1435,
    "RAND": 1447,
    "XRES": 1448,
    "AUTN": 1449,
    "KASME": 1450,
    "PDN-Type": 1456,
    "Subscribed-Periodic-RAU-TAU-Timer": 1619,
}


def _avp(name: str, *parts: bytes | int) -> bytes:
    return avp_of_3gpp(_CODES[name], b"".join(map(diameter.octets, parts)))


class Hss(diameter.Server):
    """hss.localdomain, on the address of the setting `hss`."""

    title, host_name, application = "HSS", b"hss.localdomain", 16777251

    def __init__(self, settings: Settings) -> None:
        self._apns = (settings.apn, settings.apn_other_network, settings.apn_ipv6, settings.apn_ipv4v6)
        self._subscribers: dict[str, tuple[Milenage, Facts]] = {}
        self._sqns = itertools.count(32, 32)
        super().__init__(settings.hss)

    def provision(self, usim: Milenage, facts: Facts) -> None:
        self._subscribers[facts["imsi"]] = usim, facts

    def answer(self, command: int, asked: dict[int, bytes]) -> list[bytes]:
        subscriber = self._subscribers.get(asked.get(_USER_NAME, b"").decode(errors="replace"))
        state = avp(_SESSION_STATE, _NO_STATE)
        if subscriber is None:
            unknown = avp(diameter.VENDOR, diameter.VENDOR_3GPP) + avp(_EXPERIMENTAL_CODE, _USER_UNKNOWN)
            return [avp(_EXPERIMENTAL_RESULT, unknown), state]
        usim, facts = subscriber
        avps = [diameter.SUCCESS, state]
        if command == _AUTHENTICATION_INFORMATION:
            avps.append(self._vector(usim, asked.get(_VISITED_PLMN, b"")))
        elif command == _UPDATE_LOCATION:
            timer = _avp("Subscribed-Periodic-RAU-TAU-Timer", _TAU_SECONDS)  # NextEPC looks for it at the top level
            avps += [_avp("ULA-Flags", 1), _avp("Subscription-Data", *self._subscription(facts), timer), timer]
        return avps

    def _vector(self, usim: Milenage, plmn: bytes) -> bytes:
        rand = os.urandom(16)
        autn = usim.autn(rand, next(self._sqns).to_bytes(6))
        parts = {"RAND": rand, "XRES": usim.res(rand), "AUTN": autn, "KASME": usim.kasme(rand, autn, plmn)}
        return _avp("Authentication-Info", _avp("E-UTRAN-Vector", *(_avp(*part) for part in parts.items())))

    def _subscription(self, facts: Facts) -> list[bytes]:
        ambr = _avp(
            "AMBR",
            _avp("Max-Requested-Bandwidth-UL", int(facts["ambr-up"]) * 1000),
            _avp("Max-Requested-Bandwidth-DL", int(facts["ambr-down"]) * 1000),
        )
        arp = _avp(
            "Allocation-Retention-Priority",
            _avp("Priority-Level", int(facts["arp"])),
            _avp("Pre-emption-Capability", 1),  # the defaults: it cannot pre-empt, and can be pre-empted
            _avp("Pre-emption-Vulnerability", 0),
        )
        qos = _avp("EPS-Subscribed-QoS-Profile", _avp("QoS-Class-Identifier", int(facts["qci"])), arp)
        apns = dict.fromkeys(filter(None, (facts["apn"], *self._apns)))
        configurations = (
            _avp(
                "APN-Configuration",
                _avp("Context-Identifier", number),
                _avp("PDN-Type", _IPV4V6),
                avp(_SERVICE_SELECTION, apn.encode()),
                qos,
                ambr,
            )
            for number, apn in enumerate(apns, 1)
        )
        default = _avp("Context-Identifier", 1) + _avp("All-APN-Configurations-Included-Indicator", 0)
        return [
            _avp("Subscriber-Status", 0),
            _avp("MSISDN", identifiers.tbcd(facts["msisdn"])) if facts.get("msisdn") else b"",
            _avp("Network-Access-Mode", _PACKET_ONLY),
            ambr,
            _avp("APN-Configuration-Profile", default, *configurations),
        ]
