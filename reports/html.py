"""report.html: one file that needs no network."""

import base64
import hashlib
from functools import cache
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from gtpspec.core.results.model import VERDICTS, Result
from gtpspec.reports import view
from gtpspec.text import printable

TEMPLATES = Path(__file__).with_name("templates")
DECODED_FINDINGS = 400  # beyond this, a report names the frames and leaves their octets to the evidence


class Arrow(NamedTuple):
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


@cache
def template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: value if isinstance(value, Markup) else printable(value),
    )
    return environment.get_template("report.html")


def render(result: Result, evidence: view.Evidence) -> str:
    script, style = ((TEMPLATES / name).read_text() for name in ("report.js", "report.css"))
    decoded = {id(finding): view.packets(finding, evidence) for finding in result.findings[:DECODED_FINDINGS]}
    return template().render(
        result=result,
        view=view,
        clauses=view.clauses(result),
        findings=result.findings_by_requirement(),
        scenarios=result.scenarios_by_requirement(),
        packets_of=lambda finding: decoded.get(id(finding), []),
        ladder=ladder,
        verdicts=VERDICTS,
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        style=Markup(style),
    )
