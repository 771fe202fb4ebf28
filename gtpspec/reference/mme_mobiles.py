"""What the reference MME knows of a mobile."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import values
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared import identifiers

EBIS = range(5, 16)
_TAI_AND_ECGI = 0x18


@dataclass(eq=False)
class PdnConnection:
    """One of a mobile's."""

    apn: str
    pdn_type: int
    bearers: list[int]  # their EBIs, the default bearer's first
    is_open: bool = False  # the SGW has accepted it

    @property
    def default_bearer(self) -> int:
        return self.bearers[0]


@dataclass(eq=False)
class Mobile:
    """A mobile, with its tunnel on S11."""

    facts: Mapping[str, str]  # what the mobile, its eNB and the HSS last gave
    teid: int
    sgw: str
    sgw_teid: int = 0
    connections: list[PdnConnection] = field(default_factory=list)
    is_idle: bool = False

    @property
    def imsi(self) -> str:
        return self.facts["imsi"]

    @property
    def network(self) -> bytes:
        return identifiers.plmn(self.facts["plmn"][:3], self.facts["plmn"][3:])

    def connection_of(self, ebi: int | None) -> PdnConnection | None:
        return next((connection for connection in self.connections if ebi in connection.bearers), None)

    def free_ebi(self) -> int | None:
        return next((ebi for ebi in EBIS if not self.connection_of(ebi)), None)

    def location(self) -> IE:
        area, cell = int(self.facts["tac"]).to_bytes(2), int(self.facts["eci"]).to_bytes(4)
        return IE(ie.ULI, bytes([_TAI_AND_ECGI]) + self.network + area + self.network + cell)

    def enb_end(self, ebi: int) -> FTeid:
        return FTeid.at(values.S1_ENODEB, int(self.facts["enb-teid"]) + ebi, self.facts["enb-address"])

    def subscribed_ambr(self) -> IE:
        return IE(ie.AMBR, b"".join(int(self.facts[key]).to_bytes(4) for key in ("ambr-up", "ambr-down")))

    def subscribed_qos(self) -> IE:
        """It may be pre-empted, and may not pre-empt."""
        return IE(ie.BEARER_QOS, bytes([0x40 | int(self.facts["arp"]) << 2, int(self.facts["qci"])]) + bytes(20))
