"""Puts into words the hex that some scenarios' names hold. The names themselves stay, since IDs are made of them."""

import re

from gtpspec.protocols.gtpv1c import tables as v1
from gtpspec.protocols.gtpv2c import tables as v2

_FLAGS = {coding.name: coding.flags for tables in (v1, v2) for coding in tables.CODINGS.values() if coding.flags}
_WITH_FLAGS = re.compile(rf"\b({'|'.join(map(re.escape, _FLAGS))}) ((?:[0-9a-f]{{2}})+)$")


def in_words(name: str) -> str:
    name = _WITH_FLAGS.sub(lambda found: _flags(found[1], bytes.fromhex(found[2])), name)
    name = re.sub(r"\bEBI 0([0-9a-f])\b", lambda found: f"EBI {int(found[1], 16)}", name)
    name = re.sub(r"\bTeardown Ind octet ([0-9a-f]{2})\b", lambda found: f"Teardown Ind {int(found[1], 16) & 1}", name)
    return re.sub(r"\bTEID ([0-9a-f]{8})\b", lambda found: f"TEID 0x{found[1].upper()}", name)


def _flags(ie: str, value: bytes) -> str:
    names = [flag.name for flag in _FLAGS[ie] if flag.octet < len(value) and value[flag.octet] & flag.mask]
    if not names and any(value):  # only spare bits
        return f"{ie} 0x{value.hex()}"
    return f"{' and '.join(names) or 'no flag'} set in {ie}"
