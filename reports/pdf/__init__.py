"""report.pdf: a test report that a laboratory can sign, with the parts of an ISO/IEC 9646 one."""

import datetime
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from gtpspec.core.results.model import Result
from gtpspec.reports import view
from gtpspec.reports.pdf import clauses, conditions, cover, findings, peers, retest, sections, verdicts
from gtpspec.reports.pdf.document import Document
from gtpspec.text import warn


def render(result: Result, evidence: view.Evidence, hashes: Mapping[str, str], supplied: Mapping[str, str]) -> bytes:
    """`hashes` are those of the result's files. `supplied` is a [report] table, which wins over the run's own."""
    details = view.report_details(result) | dict(supplied)
    with TemporaryDirectory() as scratch:
        document = Document(cover.running_title(result, details), Path(scratch))
        document.set_title(cover.TITLE)
        with suppress(ValueError):  # the run's own time, so that a rebuilt file is the same file
            document.set_creation_date(datetime.datetime.fromisoformat(result.started))
        cover.write(document, result, details, hashes)
        clauses.draw(document, result)
        document.contents()
        findings.overview(document, result)
        retest.write(document, result)
        peers.write(document, result)
        sections.identification(document, result, supplied)
        conditions.extent(document, result)
        conditions.capabilities(document, result)
        conditions.settings(document, result)
        sections.evidence(document, result, hashes)
        sections.limits(document, result)
        verdicts.write(document, result)
        findings.in_detail(document, result, evidence)
        if document.undrawn:
            warn(f"the PDF shows escape codes for what its fonts lack: {' '.join(sorted(document.undrawn)[:10])}")
        return bytes(document.output())
