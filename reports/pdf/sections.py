"""What was tested, the evidence, and the limits of the test."""

from collections.abc import Mapping

from gtpspec import __version__
from gtpspec.config.settings import REPORT_DETAILS
from gtpspec.core.results.model import Result
from gtpspec.core.results.roles import split
from gtpspec.reports import peers, scope, view
from gtpspec.reports.limits import bearing_on
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.document import SOFT, Document
from gtpspec.reports.store import EVIDENCE
from gtpspec.text import counted


def identification(document: Document, result: Result, supplied: Mapping[str, str]) -> None:
    document.heading("Identification")
    in_words = {"Role": scope.roles(result), "Interface": scope.interfaces(result), "Release": scope.release(result)}
    rows = [(label, in_words.get(label, text)) for label, text in view.identification(result)]
    document.rows([*rows, *((peers.label(node), view.node_tally(node)) for node in result.nodes)], [40])
    for part in split(result) if result.roles else ():
        node = " at ".join(dict.fromkeys(str(part.node.get(key, "")) for key in ("name", "host")))
        document.rows([(f"As {scope.roles(part)}", f"{node}. {wording.conclusion(part.conclusion)}")], [40])
    if supplied:
        document.ln(1)
        names = ", ".join(label.lower() for key, label in REPORT_DETAILS.items() if key in supplied)
        document.paragraph(f"Given when this report was written, and not recorded by the run: {names}.", colour=SOFT)


def evidence(document: Document, result: Result, hashes: Mapping[str, str]) -> None:
    document.heading("Evidence")
    is_audit = result.mode == "audit"
    if result.is_served:
        holds = "the first frames, and those that findings cite"
    else:
        holds = "the frames that findings cite" if is_audit else "the packets sent and received"
    document.paragraph(
        f"{EVIDENCE} holds {holds}; frame numbers refer to {'the capture' if is_audit else 'it'}. "
        "This report is made from these files:",
        colour=SOFT,
    )
    document.rows(((name, f"SHA-256 {digest}") for name, digest in hashes.items()), [40])
    if not is_audit or result.is_served:
        return
    document.subheading("Captures audited")
    for capture in result.captures:
        first, count = capture["first_frame"], capture["frames"]
        frames = f"frames {first} to {first + count - 1}" if count else "no frames"
        digest = f"SHA-256 {capture['sha256']}" if capture["sha256"] else "Its hash was not recorded."
        document.rows([(frames, capture["name"]), ("", digest)], [40])
    if not result.captures:
        document.paragraph("The version of gtpspec that made this result recorded no hash of the capture.")
    if result.captures or result.unread:
        document.subheading("Frames not read")
        document.rows([(counted(count, "frame"), reason) for reason, count in result.unread.items()], [40])
        if not result.unread and result.complete:
            document.paragraph("None.")


def limits(document: Document, result: Result) -> None:
    document.heading("Limits")
    document.paragraph(
        f"A pass covers only the requirements that are listed as tested. These limits of gtpspec {__version__} bear "
        "on this result.",
        colour=SOFT,
    )
    for topic, texts in bearing_on(result).items():
        document.subheading(topic)
        document.rows((("\u2022", text) for text in texts), [5], 0.8)
