"""What a laboratory's customer gets: the map of the clauses, reasons without advice, and the cover's logo."""

import io
import re

import pytest
from PIL import Image
from pypdf import PdfReader

from gtpspec.cli import main
from gtpspec.config import logo
from gtpspec.config.settings import OPTIONS, Settings, read_profile
from gtpspec.core.catalogue import needs
from gtpspec.core.reasons import Code
from gtpspec.core.results.model import Finding, RequirementResult, Result, ScenarioResult
from gtpspec.errors import UsageError
from gtpspec.features import EDITIONS, url_of
from gtpspec.reports import clause_map, folder, html, limits, pdf, released_formats, scope, store
from gtpspec.reports.pdf import wording
from gtpspec.runner import advice
from tests.captures import pcap, udp
from tests.support import gtpspec

ADVICE = re.compile(r"--[a-z]|capabilities\.[a-z]|commands\.[a-z]|\bprofile\b")


def rule(name, verdict, code="", reason=""):
    spec, clause = re.split("[/-]", name)[:2]
    return RequirementResult(name, spec, clause, "shall", verdict, reason, f"Rule {name}", topic="a topic", code=code)


@pytest.fixture(scope="module")
def result():
    rules = [
        rule("29.060/6-1", "pass", Code.PASSED),
        rule("29.060/6-2", "fail", Code.FAILED),
        rule("29.060/7-1", "pass", Code.PASSED),
        rule("29.060/7-2", "not-tested", Code.NEEDS_SETTING, "needs the setting --ping"),
        rule("29.060/8-1", "pass", Code.PASSED),
        rule("29.060/8-2", "not-applicable", Code.OTHER_ROLE, "does not bind the role ggsn"),
        rule("29.060/9-1", "not-tested", Code.QUICK, "only the sweep tests it, which --quick leaves out"),
        rule("29.060/9-2", "not-tested", Code.UNSAFE, "--safe leaves out invalid scenarios"),
        rule("29.060/10-1", "not-applicable", Code.OTHER_PROTOCOL, "--gtp-versions leaves out version 1"),
    ]
    finding = Finding("29.060/6-2", "fail", "an answer", "nothing", [], code=Code.FAILED)
    finding.detail, finding.again = "twice; check --apn and --imsi", "gtpspec run --host 192.0.2.2"
    return Result(
        node={"name": "node", "role": "ggsn", "release": 19},
        standards=dict(EDITIONS),
        settings={key: "1" for key in OPTIONS if key not in ("capabilities", "report", "safe")},
        capabilities={"ipv6": {"supported": True, "source": "declared", "checks": {"pass": 3, "fail": 1}}},
        complete=False,
        partial="nothing answers: set --host",
        conclusion="Not conformant. 1 warning, counted as failures by --strict.",
        notes=[advice.ON_NAT, advice.ON_SHARING, "--quick left out the sweep."],
        packets={"judged": 1},
        requirements=rules,
        findings=[finding],
    )


@pytest.fixture(scope="module")
def document(result):
    return PdfReader(io.BytesIO(pdf.render(result, {}, {store.EVIDENCE: "0" * 64}, {})))


def test_the_pdf_gives_facts_and_no_advice(document):
    text = " ".join(word for page in document.pages for word in page.extract_text().split())
    assert not ADVICE.findall(text)
    for fact in (
        "no host behind the node was provided",
        "nothing (twice)",
        "NAT cuts off",
        "or disruptive traffic",
        "nothing answers",
    ):
        assert fact in text
    assert "PDP type IPv6 yes 3 of 4 checks passed" in text


def test_whatever_a_scenario_can_lack_has_words_of_its_own():
    reasons = [*(f"needs the setting --{key}" for key in needs.SETTINGS), *needs.FROM_ADAPTER.values()]
    worded = [wording.reason(rule("1/1-1", "not-tested", Code.NEEDS_SETTING, reason)) for reason in reasons]
    assert len(set(worded)) == len(reasons)
    assert not ADVICE.findall(" ".join(worded)) and not any("set-up" in text for text in worded)


def test_no_limit_in_a_report_names_a_flag():
    every = (limit for of_topic in limits.LIMITS.values() for limit in of_topic)
    assert not ADVICE.findall(" ".join(limit.in_report or limit.text for limit in every))


@pytest.mark.parametrize(
    ("adapter", "settings", "is_skipped", "said"),
    [
        ("osmo-ggsn", {}, False, "Allowed"),
        ("command", {"commands": ["restart"]}, False, "Allowed"),
        ("", {"hazards": True}, False, "Allowed"),
        ("", {}, False, "Held back"),
        ("installed", {}, True, "Held back"),
        ("osmo-ggsn", {"safe": True}, False, "Held back"),
    ],
)
def test_the_report_says_whether_hazards_were_sent(adapter, settings, is_skipped, said):
    skipped = ScenarioResult("s", "r", "not-tested", needs.FROM_ADAPTER["hazards"], code=Code.NEEDS_SETTING)
    result = Result(node={"adapter": adapter}, settings=settings, scenarios=[skipped] * is_skipped)
    released_formats.add_can_restart(result)
    assert dict(scope.extent(result))["Hazards"].startswith(said)


def test_a_cell_has_its_clauses_worst_verdict_and_a_pass_hides_nothing_untested(result):
    (standard,) = clause_map.standards(result)
    looks = {clause.number: clause_map.look(clause).name for clause in standard.clauses}
    assert looks == {"6": "fail", "7": "partial", "8": "pass", "9": "not-tested"}
    assert len({look.sign for look in clause_map.LOOKS.values()}) == len(clause_map.LOOKS)
    assert '<a href="#29.060/6-2" class="cell as-fail"' in html.render(result, {})


def test_the_pdfs_cells_lead_to_their_clauses_and_its_standards_to_their_editions(document):
    links = [annotation.get_object() for annotation in document.pages[1]["/Annots"]]
    assert [link["/A"]["/URI"] for link in links if "/A" in link] == [url_of(EDITIONS["29.060"])]
    targets = [document.get_page_number(link["/Dest"][0].get_object()) for link in links if "/Dest" in link]
    for number, target in zip((6, 7, 8, 9), targets, strict=True):
        assert f"Rule 29.060/{number}-1" in document.pages[target].extract_text()


@pytest.mark.parametrize(
    ("edition", "end"),
    [
        ("3GPP TS 29.274 V18.8.0", "/29_series/29.274/29274-i80.zip"),
        ("3GPP TS 29.060 V3.19.0", "/29_series/29.060/29060-3j0.zip"),
        ("3GPP TS 24.229 V8.37.0", "/24_series/24.229/24229-083700.zip"),
        ("javascript:alert(1)", ""),
    ],
)
def test_a_link_follows_from_the_edition(edition, end):
    assert url_of(edition) == (end and f"https://www.3gpp.org/ftp/Specs/archive{end}")


def test_every_standard_has_a_link_which_explain_prints(capsys):
    assert all(map(url_of, EDITIONS.values()))
    assert main(["explain", "29.281/5.1-1"]) == 0
    assert url_of(EDITIONS["29.281"]) in capsys.readouterr().out


def image(size=(40, 20), kind="PNG", mode="RGB"):
    data = io.BytesIO()
    Image.new(mode, size).save(data, kind)
    return data.getvalue()


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (None, "No such file"),
        (b"<svg/>", "not a PNG or JPEG"),
        (image(kind="GIF"), "not a PNG or JPEG"),
        (image()[:50], "damaged"),
        (image() + bytes(logo.MOST_OCTETS), "larger than 2 MB"),
        (image((6000, 5000), mode="1"), "25 megapixels"),
    ],
    ids=["missing", "svg", "gif", "cut", "large", "many pixels"],
)
def test_a_bad_logo_is_refused_with_its_profile(tmp_path, content, told):
    (tmp_path / "lab.toml").write_text('[report]\nlogo = "logo.png"')
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(UsageError, match=f"logo.png: .*{told}"):
        read_profile(tmp_path / "lab.toml")


def test_an_audit_keeps_its_logo(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab.toml").write_text('[report]\nlogo = "l.png"')
    (tmp_path / "l.png").write_bytes(image())
    (tmp_path / "in.pcap").write_bytes(pcap([udp(bytes.fromhex("320100040000000000010000"))]))
    assert main(["audit", "in.pcap", "--profile", "lab.toml", "--out", "out"]) == 0
    assert store.load(tmp_path / "out").settings["report"] == {"logo": logo.read(tmp_path / "l.png")}


@pytest.mark.slow
def test_a_run_keeps_its_logo_and_counts_the_checks_of_a_declared_capability(tmp_path):
    (tmp_path / "lab.toml").write_text('[report]\nlogo = "l.jpg"\nserial = "SN-7"\nremarks = "One.\\nTwo."')
    (tmp_path / "l.jpg").write_bytes(image((2000, 1000), "JPEG"))
    assert gtpspec("run", "--profile", "lab.toml", "--quick", "29.060/7.3.2-12", cwd=tmp_path).returncode == 0
    (tmp_path / "l.jpg").unlink()
    out = tmp_path / Settings().out
    assert folder.rebuild(out, True) == []
    cover = PdfReader(out / "report.pdf").pages[0]
    assert [one.image.size for one in cover.images] == [(600, 300)]
    assert re.search(r"SN-7.*Remarks One\.\s+Two\.", cover.extract_text(), re.DOTALL)
    assert f'src="{logo.PREFIX}' in (out / "report.html").read_text()
    assert store.load(out).capabilities["ipv4v6"]["checks"].keys() == {"pass"}


@pytest.mark.slow
def test_remarks_in_two_scripts_have_a_font_on_every_page(result):
    written = pdf.render(result, {}, {store.EVIDENCE: "0" * 64}, {"remarks": "試験 word 試験\n" * 40})
    second = PdfReader(io.BytesIO(written)).pages[1]
    fonts = [None]  # a stack, as q and Q save and restore the font
    for operands, operator in second.get_contents().operations:
        if operator in (b"q", b"Q"):
            fonts = [*fonts, fonts[-1]] if operator == b"q" else fonts[:-1]
        elif operator == b"Tf":
            fonts[-1] = operands[0]
        assert fonts[-1] or operator not in (b"Tj", b"TJ")
    assert "word" in second.extract_text()
