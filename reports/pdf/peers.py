"""How each peer of an audit has dealt with its requests."""

from gtpspec.core.results.model import Result
from gtpspec.reports import peers
from gtpspec.reports.pdf.document import SOFT, Document


def write(document: Document, result: Result) -> None:
    if not result.peers:
        return
    document.heading(peers.TITLE)
    document.paragraph(peers.NOTE, colour=SOFT)
    for peer in result.peers:
        document.subheading(peers.label(peer))
        document.paragraph("; ".join(filter(None, [peers.totals(peer), peers.response_times(peer)])))
        document.rows(((f"{count:,}", outcome) for outcome, count in peers.outcomes(peer)), [18])
