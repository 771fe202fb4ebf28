"""Every protocol and dialect that the suite speaks."""

from gtpspec.core.protocol import Protocols
from gtpspec.protocols.gtp.dialect import Dialect
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv0.dialect import VERSION_0
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.gtpv1c.dialect import VERSION_1
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.gtpv2c.dialect import VERSION_2
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.pfcp.protocol import PFCP

PROTOCOLS = Protocols(PFCP, GTP_V2_C, GTP_V0, GTP_U, GTP_V1_C)
DIALECTS: dict[int, Dialect] = {dialect.version: dialect for dialect in (VERSION_1, VERSION_0, VERSION_2)}
# The planes that a step can name.
PLANES = {plane.name: plane for dialect in DIALECTS.values() for plane in (dialect.control, dialect.user)}


def dialect_of(protocol: str) -> Dialect:
    """GTP-U alone is taken for version 1's."""
    return next(dialect for dialect in DIALECTS.values() if dialect.plane_named(protocol))
