"""What was tested, under which conditions, and the verdict on each requirement."""

import json
from collections.abc import Mapping
from itertools import groupby

from gtpspec import __version__
from gtpspec.config.settings import CAPABILITIES, REPORT_DETAILS
from gtpspec.core.results.model import RequirementResult, Result
from gtpspec.reports import view
from gtpspec.reports.limits import bearing_on
from gtpspec.reports.pdf.document import SOFT, Document
from gtpspec.reports.store import EVIDENCE
from gtpspec.text import counted

_SOURCES = {"declared": "declared", "asked": "found"}


def identification(document: Document, result: Result, supplied: Mapping[str, str]) -> None:
    document.heading("Identification")
    document.rows([*view.identification(result), *((n.address, view.node_tally(n)) for n in result.nodes)], [40])
    if supplied:
        document.ln(1)
        names = ", ".join(label.lower() for key, label in REPORT_DETAILS.items() if key in supplied)
        document.paragraph(f"Given when this report was written, and not recorded by the run: {names}.", colour=SOFT)


def evidence(document: Document, result: Result, hashes: Mapping[str, str]) -> None:
    document.heading("Evidence")
    is_audit = result.mode == "audit"
    holds = "the frames that findings cite" if is_audit else "the packets sent and received"
    document.paragraph(
        f"{EVIDENCE} holds {holds}; frame numbers refer to {'the capture' if is_audit else 'it'}. "
        "This report is made from these files:",
        colour=SOFT,
    )
    document.rows(((name, f"SHA-256 {digest}") for name, digest in hashes.items()), [40])
    if not is_audit:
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


def capabilities(document: Document, result: Result) -> None:
    document.heading("Capabilities (PICS)")
    if result.mode == "audit":
        document.paragraph("An audit neither asks for capabilities nor takes any as declared.")
        return
    document.paragraph(
        "Declared: by the profile or the adapter. Found: by asking the node. Unknown: neither, though a requirement "
        "of this role depends on it.",
        colour=SOFT,
    )
    states = dict.fromkeys(result.unknown_capabilities, "unknown")
    for name, capability in result.capabilities.items():
        states[name] = f"{'yes' if capability['supported'] else 'no'}, {_SOURCES[capability['source']]}"
    document.rows(((name, states[name], CAPABILITIES.get(name, "")) for name in sorted(states)), [40, 26])
    if not result.defaults:
        document.paragraph("Unknown capabilities were not recorded by the version of gtpspec that made this result.")
    elif not states:
        document.paragraph("None bears on this role.")


def _value(value: object) -> str:
    if value in ("", [], {}):
        return "none"
    if isinstance(value, list):
        return ", ".join(map(str, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def settings(document: Document, result: Result) -> None:
    document.heading("Test settings (PIXIT)")
    given = {key: value for key, value in result.settings.items() if key not in ("capabilities", "report")}
    if result.mode == "audit":  # it does not tell what was set from what was not, and stores two only if set
        in_effect = {"baseline": "", "strict": False} | result.defaults | given
        document.rows(((key, _value(in_effect[key])) for key in sorted(in_effect)), [40], 0)
        return
    document.paragraph(
        "Set: by a flag, the profile or the adapter. A password and the text of commands are never recorded.",
        colour=SOFT,
    )
    for source, table in (("set", given), ("default", result.defaults)):
        document.rows(((key, source, _value(table[key])) for key in sorted(table)), [40, 26], 0)
    if not result.defaults:
        document.ln(1)
        document.paragraph("Defaults were not recorded by the version of gtpspec that made this result.")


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


def verdicts(document: Document, result: Result) -> None:
    document.heading("Verdicts by requirement")
    for line in (f"{view.tally(result.counts())}.", *result.notes):
        document.paragraph(line)
    found_in: dict[str, list[str]] = {}
    for number, cause in enumerate(view.causes(result), 1):
        for name in cause.requirements:
            found_in.setdefault(name, []).append(f"F{number}")
    applicable = (r for r in result.requirements if r.verdict != "not-applicable")
    for spec, of_spec in groupby(applicable, lambda requirement: requirement.spec):
        document.subheading(view.standard_name(result, spec))
        document.rows(((r.id, r.verdict, _remarks(r, found_in.get(r.id, []))) for r in of_spec), [33, 23])
    by_reason: dict[str, list[str]] = {}
    for requirement in result.requirements:
        if requirement.verdict == "not-applicable":
            by_reason.setdefault(requirement.reason, []).append(requirement.id)
    for reason, names in by_reason.items():
        document.subheading(f"not-applicable: {reason}")
        document.paragraph(", ".join(names), 7.5)


def _remarks(requirement: RequirementResult, groups: list[str]) -> str:
    text = requirement.title
    if requirement.reason:
        text += f" ({requirement.reason})"
    if groups:
        text += f". See {', '.join(groups)}"
    if requirement.waiver:
        text += f". Waived: {requirement.waiver}"
    return text
