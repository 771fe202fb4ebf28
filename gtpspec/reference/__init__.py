"""Reference nodes: models of the standards that speak real UDP. They import only the codec."""

from collections.abc import Iterable, Sequence

from gtpspec.reference.base_station import BaseStation, Gnb
from gtpspec.reference.cgf import Cgf
from gtpspec.reference.endpoint import UserPlane
from gtpspec.reference.ggsn import Ggsn
from gtpspec.reference.mme_paging import PagingMme
from gtpspec.reference.node import Node
from gtpspec.reference.pgw_handover import PgwWithHandover
from gtpspec.reference.relay import Relay
from gtpspec.reference.sgsn import Sgsn
from gtpspec.reference.sgw_handover import SgwWithHandover
from gtpspec.reference.upf import Upf

NODES: dict[str, type[Node]] = {
    "ggsn": Ggsn,
    "sgsn": Sgsn,
    "pgw": PgwWithHandover,
    "sgw": SgwWithHandover,
    "mme": PagingMme,
    "relay": Relay,
    "user-plane": UserPlane,
    "upf": Upf,
    "cgf": Cgf,
    "gnb": Gnb,
    "enb": BaseStation,
}


def build(
    role: str, addresses: Sequence[str], versions: Iterable[int] = (1,), next_hop: str = "", t3: float = 3, n3: int = 5
) -> Node:
    node = NODES[role](*addresses, versions=versions, t3=t3, n3=n3)
    if isinstance(node, Relay):
        node.next_hop = next_hop
    return node
