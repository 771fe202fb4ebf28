"""The standards as Gherkin, one file a clause."""

from typing import NamedTuple


class Standard(NamedTuple):
    """Its Rules bind only roles that name one of its protocols, whatever their tags say."""

    edition: str
    protocols: tuple[str, ...]


STANDARDS = {
    "29.060": Standard("3GPP TS 29.060 V19.0.0", ("GTP-C",)),
    "29.274": Standard("3GPP TS 29.274 V18.8.0", ("GTPv2-C",)),
    "29.281": Standard("3GPP TS 29.281 V18.3.0", ("GTP-U",)),
    "09.60": Standard("GSM 09.60 V6.8.1 and Release 98", ("GTPv0",)),
    "23.007": Standard("3GPP TS 23.007 V18.5.0", ("GTP-C", "GTPv2-C")),
    "24.008": Standard("3GPP TS 24.008 V19.1.0", ("GTP-C", "GTPv2-C")),
    "29.061": Standard("3GPP TS 29.061 V18.1.0", ("GTP-U",)),
    "33.117": Standard("3GPP TS 33.117 V20.1.0", ("GTP-C", "GTPv2-C", "GTP-U")),
    "33.250": Standard("3GPP TS 33.250 V19.0.0", ("GTP-C", "GTPv2-C")),
    "38.415": Standard("3GPP TS 38.415 V18.0.0", ("GTP-U",)),
}
EDITIONS = {number: standard.edition for number, standard in STANDARDS.items()}
