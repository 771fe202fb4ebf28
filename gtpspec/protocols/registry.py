"""Every protocol and GTP version that the suite speaks."""

from gtpspec.core.protocol import Protocols
from gtpspec.protocols.gtp.version import GtpVersion
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.version import VERSION_PRIME
from gtpspec.protocols.gtpu.protocol import GTP_U
from gtpspec.protocols.gtpv0.protocol import GTP_V0
from gtpspec.protocols.gtpv0.version import VERSION_0
from gtpspec.protocols.gtpv1c.protocol import GTP_V1_C
from gtpspec.protocols.gtpv1c.version import VERSION_1
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.version import VERSION_2
from gtpspec.protocols.pfcp.protocol import PFCP

PROTOCOLS = Protocols(PFCP, GTP_PRIME, GTP_V2_C, GTP_V0, GTP_U, GTP_V1_C)
VERSIONS: dict[int, GtpVersion] = {gtp.version: gtp for gtp in (VERSION_1, VERSION_0, VERSION_2)}
WITH_PRIME = (*VERSIONS.values(), VERSION_PRIME)  # GTP' numbers its versions apart from GTP's
# The planes that a step can name.
PLANES = {plane.name: plane for gtp in WITH_PRIME for plane in (gtp.control, gtp.user)}


def version_of(protocol: str) -> GtpVersion:
    """GTP-U alone is taken for version 1's."""
    return next(gtp for gtp in WITH_PRIME if gtp.plane_named(protocol))
