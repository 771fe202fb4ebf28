"""How digits and access point names are coded (TS 23.003)."""

from collections.abc import Mapping

_THREE_DIGIT_MNC = {302, *range(310, 317), 334, 338, 342, 344, 346, 348, 354, 356, 358, 360, 365, 366, 376, 405, 708,
                    722, 732, 750}  # fmt: skip


def tbcd(digits: str, size: int = 0) -> bytes:
    """Digits packed low half first, filled with F."""
    filled = digits.ljust(max(size * 2, len(digits) + len(digits) % 2), "f")
    return bytes.fromhex(filled[::-1])[::-1]


def tbcd_digits(value: bytes) -> str:
    return value[::-1].hex()[::-1].rstrip("f")


def apn(name: str) -> bytes:
    return b"".join(bytes([len(label)]) + label for label in name.encode().split(b"."))


def apn_name(value: bytes) -> str | None:
    """The dotted name, or None when the value is no run of length-prefixed labels."""
    labels = []
    while value:
        if not 0 < value[0] < len(value):
            return None
        labels.append(value[1 : 1 + value[0]].decode(errors="backslashreplace"))
        value = value[1 + value[0] :]
    return ".".join(labels) if labels else None


def full_apn(name: str, imsi: str) -> str:
    """With the operator identifier of the subscriber's home network, unless it has one."""
    mcc, mnc = home_network(imsi)
    return name if name.lower().endswith(".gprs") else f"{name}.mnc{mnc:0>3}.mcc{mcc}.gprs"


def home_network(imsi: str) -> tuple[str, str]:
    """MCC and MNC. An IMSI does not show how long its MNC is, so that goes by the country."""
    return imsi[:3], imsi[3 : 6 if int(imsi[:3]) in _THREE_DIGIT_MNC else 5]


def plmn(mcc: str, mnc: str) -> bytes:
    """TS 24.008 10.5.1.3: the MNC's third digit, or F, stands between the two codes."""
    return tbcd(mcc + (mnc[2:] or "f") + mnc[:2])


def lac_and_ci(radio: Mapping[str, int]) -> bytes:
    """Of the cell on Gb that the setting `radio` names."""
    return radio.get("area", 1).to_bytes(2) + (radio.get("cell", 1) & 0xFFFF).to_bytes(2)


def plmn_fault(octets: bytes) -> str | None:
    """The third digit of the MNC stands in the second octet, and is F where there is none."""
    nibbles = octets.hex()
    is_digits = (nibbles[:2] + nibbles[3:]).isdigit() and nibbles[2] in "0123456789f"
    return None if is_digits else "an MCC or MNC that is not digits"
