"""How the IEs of an MME's request are compared with the facts that its mobile, eNB and HSS were told to give."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from gtpspec.core.exceptions import NotTested
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import values
from gtpspec.protocols.shared import identifiers

Facts = Mapping[str, str]


class Comparison(NamedTuple):
    """Of one IE."""

    kind: int
    facts: tuple[str, ...]  # those that the upper tester has to honour
    difference: Callable[[bytes, Facts], str]  # empty where the value is right
    is_owed: bool = False  # or else the IE is optional, or its absence is a sender rule's finding


def _unless_equal(got: object, given: object) -> str:
    return "" if got == given else f"{got}, not {given}"


def _digits(fact: str, significant: int | None = None) -> Callable[[bytes, Facts], str]:
    return lambda value, facts: _unless_equal(identifiers.tbcd_digits(value)[:significant], facts[fact][:significant])


def _network(facts: Facts) -> bytes:
    return identifiers.plmn(facts["plmn"][:3], facts["plmn"][3:])


def _network_identifier(apn: str) -> str:
    labels = apn.lower().split(".")
    return ".".join(labels[:-3] if labels[-1] == "gprs" else labels)


def _apn(value: bytes, facts: Facts) -> str:
    return _unless_equal(_network_identifier(identifiers.apn_name(value) or ""), _network_identifier(facts["apn"]))


def _pdn_type(value: bytes, facts: Facts) -> str:
    numbers = {name.lower(): number for name, number in values.PDN_TYPES.items()}
    return _unless_equal(value[0] & 7, numbers[facts["pdn-type"].lower()])


def _tai(value: bytes, facts: Facts) -> str:
    if (part := values.location_parts(value).get("TAI")) is None:
        raise NotTested("the ULI has no TAI to compare")
    return _unless_equal(part.hex(), _network(facts).hex() + f"{int(facts['tac']):04x}")


def _ecgi(value: bytes, facts: Facts) -> str:
    if (part := values.location_parts(value).get("ECGI")) is None:
        return "a ULI without it"
    cell = int.from_bytes(part[3:]) & 0x0FFF_FFFF  # behind four spare bits
    return _unless_equal(f"{part[:3].hex()} {cell:07x}", f"{_network(facts).hex()} {int(facts['eci']):07x}")


def _serving_network(value: bytes, facts: Facts) -> str:
    return _unless_equal(value[:3].hex(), _network(facts).hex())


def _ambr(value: bytes, facts: Facts) -> str:
    """An MME may cap the rates (TS 23.401 4.7.2.1), so lower ones fail only where they are the given ones in Mbit/s."""
    got = [int.from_bytes(value[:4]), int.from_bytes(value[4:8])]
    given = [int(facts["ambr-up"]), int(facts["ambr-down"])]
    is_higher = any(rate > subscribed for rate, subscribed in zip(got, given, strict=True))
    is_in_mbit = all(abs(rate * 1000 - subscribed) < 1000 for rate, subscribed in zip(got, given, strict=True))
    if got != given and not (is_higher or is_in_mbit):
        raise NotTested("the node has lowered the subscribed APN-AMBR, as its policy may")
    return _unless_equal("{} up and {} down".format(*got), "{} up and {} down".format(*given))


def _qos(value: bytes, facts: Facts) -> str:
    got = f"QCI {value[1]} and priority level {value[0] >> 2 & 0x0F}"
    difference = _unless_equal(got, f"QCI {facts['qci']} and priority level {facts['arp']}")
    if difference and not facts["imsi"].startswith(facts["plmn"]):
        raise NotTested("the node has changed the QoS of a roaming subscriber, as its policy may")
    return difference


COMPARISONS = {
    "IMSI": Comparison(ie.IMSI, ("imsi",), _digits("imsi"), is_owed=True),
    "MEI": Comparison(ie.MEI, ("imei",), _digits("imei", 14)),  # a check digit or a software version may follow
    "MSISDN": Comparison(ie.MSISDN, ("msisdn",), _digits("msisdn"), is_owed=True),
    "APN": Comparison(ie.APN, ("apn",), _apn),
    "PDN type": Comparison(ie.PDN_TYPE, ("pdn-type",), _pdn_type),
    "TAI": Comparison(ie.ULI, ("plmn", "tac"), _tai),
    "ECGI": Comparison(ie.ULI, ("plmn", "eci"), _ecgi),
    "Serving Network": Comparison(ie.SERVING_NETWORK, ("plmn",), _serving_network),
    "RAT Type": Comparison(ie.RAT_TYPE, ("eci",), lambda value, _: _unless_equal(value[0], values.EUTRAN)),
    "APN-AMBR": Comparison(ie.AMBR, ("ambr-up", "ambr-down"), _ambr),
    "QoS": Comparison(ie.BEARER_QOS, ("qci", "arp"), _qos),
    "PCO": Comparison(ie.PCO, ("pco",), lambda value, facts: _unless_equal(value.hex(), facts["pco"]), is_owed=True),
}
