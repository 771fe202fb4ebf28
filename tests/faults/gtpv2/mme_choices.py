"""What an MME does in an order of its own, which no other scenario may take for granted."""

from gtpspec.reference.mme_mobiles import EBIS
from tests.faults.kit import faults_of, patch, variant


def counts_ebis_down(node, connect, mobile):
    mobile.free_ebi = lambda: next((ebi for ebi in reversed(EBIS) if not mobile.connection_of(ebi)), None)
    connect(mobile)


def acknowledges_after_paging(node, acknowledge, got):
    mobile = node.mobiles[got.message.teid]
    if not mobile.is_idle:
        return acknowledge(got)
    paging = node.page(mobile)
    paging.ends += 60
    paging.requests.append(got)
    node.in_progress.add((got.source, got.data))
    return None


mme = faults_of(role="mme")
mme(
    "23.401/5.3.4.3-3",
    "acknowledges only once the mobile is back",
    patch("on_downlink_data", acknowledges_after_paging),
)
variant("an MME gives out its EBIs from 15 down", patch("connect", counts_ebis_down), role="mme")
