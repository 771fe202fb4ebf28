"""The standards as Gherkin, one file a clause."""

import re
import string
from typing import NamedTuple


class Standard(NamedTuple):
    """Its Rules bind only roles that name one of its protocols, whatever their tags say."""

    edition: str
    protocols: tuple[str, ...]
    url: str = ""  # of that edition, unless it is in 3GPP's archive


STANDARDS = {
    "29.060": Standard("3GPP TS 29.060 V19.0.0", ("GTP-C",)),
    "29.274": Standard("3GPP TS 29.274 V18.8.0", ("GTPv2-C",)),
    "29.281": Standard("3GPP TS 29.281 V18.3.0", ("GTP-U",)),
    "09.60": Standard(
        "GSM 09.60 V6.8.1 and Release 98",
        ("GTPv0",),
        "https://www.etsi.org/deliver/etsi_en/301300_301399/301347/06.08.01_60/en_301347v060801p.pdf",
    ),
    "23.007": Standard("3GPP TS 23.007 V18.5.0", ("GTP-C", "GTPv2-C")),
    "23.401": Standard("3GPP TS 23.401 V18.8.0", ("GTPv2-C",)),
    "24.008": Standard("3GPP TS 24.008 V19.1.0", ("GTP-C", "GTPv2-C")),
    "29.061": Standard("3GPP TS 29.061 V18.1.0", ("GTP-U",)),
    "33.117": Standard("3GPP TS 33.117 V20.1.0", ("GTP-C", "GTPv2-C", "GTP-U")),
    "33.250": Standard("3GPP TS 33.250 V19.0.0", ("GTP-C", "GTPv2-C")),
    "38.415": Standard("3GPP TS 38.415 V18.0.0", ("GTP-U",)),
    "32.295": Standard("3GPP TS 32.295, known at second hand", ("GTP'",), "https://www.3gpp.org/DynaReport/32295.htm"),
}
EDITIONS = {number: standard.edition for number, standard in STANDARDS.items()}
_URLS = {standard.edition: standard.url for standard in STANDARDS.values() if standard.url}
_3GPP_EDITION = re.compile(r"3GPP TS (\d\d)\.(\d{2,3}) V(\d\d?)\.(\d\d?)\.(\d\d?)", re.ASCII)
_BASE_36 = string.digits + string.ascii_lowercase


def url_of(edition: str) -> str:
    """Where that very edition is published, also one that only a stored result names. Empty if that is not known."""
    if edition in _URLS or not (match := _3GPP_EDITION.fullmatch(edition)):
        return _URLS.get(edition, "")
    series, number, version = match[1], match[2], [int(part) for part in match.groups()[2:]]
    # A file's name has one character for each part of the version, or two digits each where one is not enough.
    code = "".join(_BASE_36[part] if max(version) < len(_BASE_36) else f"{part:02}" for part in version)
    return f"https://www.3gpp.org/ftp/Specs/archive/{series}_series/{series}.{number}/{series}{number}-{code}.zip"
