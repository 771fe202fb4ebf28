"""The conditions of the test: how far it went, the node's capabilities, and the settings."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import starmap
from typing import Any

from gtpspec.config.settings import CAPABILITIES, OPTIONS
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Result
from gtpspec.core.results.roles import split
from gtpspec.reports import scope, view
from gtpspec.reports.pdf import wording
from gtpspec.reports.pdf.document import INK, SOFT, Document
from gtpspec.text import counted

# Other sections tell of these, or they concern only where the tester keeps its files.
_TOLD_ELSEWHERE = (
    *("name", "sut", "role", "interface", "release", "gtp-versions", "capabilities", "report"),
    *("clauses", "quick", "safe", "hazards", "out"),
)
_MEANINGS = {  # where the flag's help does not serve a reader
    "reply-wait": "the reply timeout",
    "imsi": "the lowest of the IMSIs that the tester made up",
    "imsis": "the only IMSIs that the tester sent",
    "subscribers": "the file of the only subscribers that the tester used",
    "request": "how the tester's valid requests differed from its usual ones",
    "tunnel": "the tunnel that was set up on the node beforehand",
    "mobile": "the mobile that was attached to the SGSN",
    "features": "folders of rules that are not gtpspec's own",
    "rate": "the most messages sent in a second",
    "workers": "the number of tester processes",
    "peers": "the names and releases of the senders",
    "commands": "what the tester could make the node do",
    "ports": "UDP ports that were read as GTP, besides its own",
    "mask": "whether subscribers' identities and data are masked in the evidence",
}


def _each_role(document: Document, result: Result) -> Iterator[Result]:
    """Several get a subheading each."""
    for part in split(result):
        if result.roles:
            document.subheading(scope.subject(part))
        yield part


def extent(document: Document, result: Result) -> None:
    document.heading("Extent of the test")
    if result.is_served:
        document.paragraph("gtpspec answered the peers and judged their messages. It sent nothing to provoke a fault.")
    elif result.mode == "audit":
        document.paragraph("The messages of the capture were judged. Nothing was sent to provoke a fault.")
    else:
        document.rows(scope.extent(result), [26], 1)
    if notes := list(filter(None, map(wording.note, result.notes))):
        document.subheading("Observations")
        document.rows((("\u2022", note) for note in notes), [5], 0.8)
    for part in split(result):
        reasons = Counter(
            "it cannot be seen on the wire" if r.code == Code.NOT_OBSERVABLE else wording.reason(r)
            for r in part.requirements
            if r.verdict == "not-tested"
        )
        if reasons:
            of_role = f" of the {scope.roles(part)}" if result.roles else ""
            document.subheading(f"Not tested: {counted(reasons.total(), 'requirement')}{of_role}, by reason")
            document.rows(((str(count), reason) for reason, count in reasons.most_common()), [10], 0)


def capabilities(document: Document, result: Result) -> None:
    if result.mode == "audit":  # it neither asks for any nor takes any as declared
        return
    document.heading("Capabilities (PICS)")
    document.paragraph(
        "The optional features that bear on this test. A declaration was given to the tester beforehand. Where there "
        "was none, the tester asked the node for the feature, if GTP has a way to.",
        colour=SOFT,
    )
    for part in _each_role(document, result):
        if part.capabilities:
            document.column_heads(("Feature", "Declared", "Observed"), [106, 16])
            document.rows(sorted(starmap(_capability, part.capabilities.items())), [106, 16], labels_in=INK)
            document.ln(1)
        unknown = "; ".join(CAPABILITIES.get(name, name) for name in part.unknown_capabilities)
        if unknown or not part.capabilities:
            document.paragraph(f"Neither declared nor observed: {unknown}." if unknown else "None was recorded.")


def _capability(name: str, known: Mapping[str, Any]) -> tuple[str, str, str]:
    source, is_supported = known["source"], known["supported"]
    declared = ("yes" if is_supported else "no") if source == "declared" else "\u2013"
    observed = ["offered" if is_supported else "not offered"] if source == "asked" else []
    if checks := Counter(known.get("checks", {})):
        observed.append(f"{checks['pass']} of {counted(checks.total(), 'check')} passed")
    feature = CAPABILITIES.get(name, name)
    return feature[:1].upper() + feature[1:], declared, "; ".join(observed) or "not checked"


def settings(document: Document, result: Result) -> None:
    document.heading("Test settings (PIXIT)")
    document.paragraph(
        f"What is not listed had the default of {dict(view.identification(result))['Suite']}. A password and the text "
        "of commands are never recorded.",
        colour=SOFT,
    )
    for part in _each_role(document, result):
        document.column_heads(("Setting", "Value", "Meaning"), [32, 50])
        document.rows(
            ((key, _value(value) + _unit(key), _meaning(key)) for key, value in _in_effect(part).items()),
            [32, 50],
            0,
            INK,
        )


def _in_effect(result: Result) -> dict[str, Any]:
    """What was set, and the defaults without which a reader could not follow the test."""
    has_own_subscribers = bool(result.settings.keys() & {"imsis", "subscribers"})
    telling = ("apn", "reply-wait") if has_own_subscribers else ("apn", "imsi", "reply-wait")
    defaults = {key: result.defaults[key] for key in telling if key in result.defaults}
    return {key: value for key, value in sorted((defaults | result.settings).items()) if key not in _TOLD_ELSEWHERE}


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, dict):
        value = [f"{key} {_value(inner)}" for key, inner in value.items()]
    return (", ".join(map(_value, value)) if isinstance(value, list | tuple) else str(value)) or "none"


def _unit(key: str) -> str:
    return " s" if key in OPTIONS and OPTIONS[key].metadata["metavar"] == "SECONDS" else ""


def _meaning(key: str) -> str:
    about = OPTIONS[key].metadata["about"] if key in OPTIONS else ""
    return _MEANINGS.get(key) or wording.without_advice(about.removeprefix("opt in: ").partition(";")[0])
