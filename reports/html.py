"""report.html: one file that needs no network."""

import base64
import hashlib
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from gtpspec.config import logo
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import FINDINGS, VERDICTS, Finding, Result, ScenarioResult
from gtpspec.core.results.roles import split
from gtpspec.reports import clause_map, peers, retest_view, scope, view
from gtpspec.text import printable

TEMPLATES = Path(__file__).with_name("templates")
DECODED_FINDINGS = 400  # beyond this, a report names the frames and leaves their octets to the evidence


class Arrow(NamedTuple):
    """One packet of a sequence diagram."""

    label: str
    start: int
    end: int
    is_marked: bool
    is_missing: bool = False


def ladder(packets: list[view.Packet], missing: str) -> tuple[list[tuple[str, int]], list[Arrow]]:
    """A lifeline for each address with its place across the drawing, and the arrows between them."""
    hosts = list(dict.fromkeys(end[0] for packet in packets for end in (packet.frame.source, packet.frame.destination)))
    places = {host: 40 + 440 * index // max(len(hosts) - 1, 1) for index, host in enumerate(hosts)}
    arrows = [
        Arrow(f"{p.frame.number}  {p.title}", places[p.frame.source[0]], places[p.frame.destination[0]], bool(p.marked))
        for p in packets
    ]
    if missing and arrows:
        arrows.append(Arrow(f"missing: {missing}"[:76], arrows[0].end, arrows[0].start, True, True))
    return list(places.items()), arrows


def badge(verdict: str) -> Markup:
    return Markup('<span class="badge {0}">{0}</span>').format(printable(verdict))


def standard_link(result: Result, spec: str) -> Markup:
    name, url = printable(view.standard_name(result, spec)), view.standard_url(result, spec)
    return Markup('<a href="{url}" rel="noreferrer">{name}</a>' if url else "{name}").format(url=url, name=name)


def logo_of(result: Result) -> str:
    url = view.report_details(result).get("logo", "")
    return url if url.startswith(logo.PREFIX) else ""


def other_scenarios(scenarios: list[ScenarioResult]) -> list[ScenarioResult]:
    """Those that are worth a line and have no finding to stand for them."""
    listed = [s for s in scenarios if s.verdict not in (*FINDINGS, "not-applicable") and s.code != Code.DESELECTED]
    return [scenario for scenario in listed if not scenario.is_swept] + view.rows_summed_up(listed)


def decoded(packet: view.Packet) -> Markup:
    """The fields and octets of a packet. They are most of a report, and a template takes far longer over them."""
    parts = ["<table><tr><th>Octet<th>Field<th>Value"]
    for field in packet.fields:
        value = field.value if len(field.value) <= 120 else f"{field.value[:117]}..."
        row = '<tr class="bad">' if packet.touches(field) else "<tr>"
        parts.append(f"{row}<td>{field.offset + 1}<td>{_escaped(field.name)}<td>{_escaped(value)}")
    parts.append("</table><pre>")
    for offset, before, inside, after in packet.hex_rows():
        marked = f"<mark>{inside}</mark>" if inside else ""
        parts.append(f"<span>{offset + 1:4}</span>  {before}{marked}{after}\n")
    return Markup("".join(parts) + "</pre>")


def _shown(value: object) -> Markup:
    return value if isinstance(value, Markup) else _escaped(str(value))


def _escaped(text: str) -> Markup:
    return Markup.escape(printable(text))


def template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    return environment.get_template("report.html")


def render(result: Result, evidence: view.Evidence) -> str:
    script, style = ((TEMPLATES / name).read_text() for name in ("report.js", "report.css"))
    causes = view.causes(result)
    places = {id(finding): place for place, finding in enumerate(result.findings)}
    leads = {id(cause.findings[0]) for cause in causes}
    brief = view.rows_in_brief(result, causes)
    by_need = sorted(
        (finding for finding in result.findings if finding.scenario not in brief),
        key=lambda finding: (not finding.is_crash, id(finding) not in leads),
    )
    with_packets = {id(finding) for finding in by_need[:DECODED_FINDINGS]}

    def packets_of(finding: Finding) -> list[view.Packet]:
        return view.packets(finding, evidence) if id(finding) in with_packets else []

    return template().render(
        result=result,
        view=view,
        peers=peers,
        retest_view=retest_view,
        scope=scope,
        clause_map=clause_map,
        parts=split(result),
        logo=logo_of(result),
        findings=result.findings_by_requirement(),
        scenarios=result.scenarios_by_requirement(),
        by_id={(scenario.role, scenario.id): [scenario] for scenario in result.scenarios},
        causes=causes,
        brief=brief,
        titles={requirement.id: requirement.title for requirement in result.requirements},
        specs={requirement.id: requirement.spec for requirement in result.requirements},
        anchor=lambda finding: f"finding-{places[id(finding)]}",
        packets_of=packets_of,
        decoded=decoded,
        badge=badge,
        links={spec: standard_link(result, spec) for spec in {r.spec for r in result.requirements}},
        other_scenarios=other_scenarios,
        ladder=ladder,
        verdicts=VERDICTS,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=Markup(style),
    )
