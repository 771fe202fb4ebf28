import json
import re
import shutil
from collections import Counter
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from gtpspec.reports import store
from gtpspec.text import printable
from tests.faults import kit
from tests.support import HOSTILE, gtpspec, need, seeded, served, stored, tshark, verdicts

pytestmark = pytest.mark.xdist_group("reports")
CLAUSES = ("29.060/11.1.9", "29.060/11.1.3", "29.060/7.3.2", "29.060/7.3.1-1")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A run with a failure, a sender-rule failure, a warning and a waiver, and hostile text wherever text can go."""
    folder = tmp_path_factory.mktemp("reports")
    any_apn = kit.patch(
        "find_apn", lambda n, o, request: n.apns["internet"] if b"script" in request.value(131) else o(request)
    )
    tampers = [any_apn, *seeded("29.060/11.1.9-1", "refuses"), *seeded("29.060/7.3.2-2"), *seeded("29.060/7.3.2-3")]
    with served(*tampers, *seeded("29.060/11.1.3-1", "answers")) as node:
        flags = [*node.flags, "--name", HOSTILE, "--apn", HOSTILE[:50] + "." + HOSTILE[50:], "--out", "out"]
        gtpspec("run", *flags, "29.060/11.1.3", cwd=folder)
        (folder / "baseline.toml").write_text(gtpspec("baseline", "out", "--reason", HOSTILE, cwd=folder).stdout)
        done = gtpspec("run", *flags, "--baseline", "baseline.toml", *CLAUSES, cwd=folder)
    (folder / "terminal").write_text(done.stdout)
    assert (done.returncode, gtpspec("report", "out", "--pdf", cwd=folder).returncode) == (1, 0)
    return folder / "out"


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def allure_tests(folder):
    return {
        test["fullName"]: test
        for test in (json.loads(path.read_text()) for path in folder.glob("allure-results/*-result.json"))
    }


def test_the_result_keeps_its_schema_and_loses_nothing_on_reading(original):
    assert json.loads(store.dumps(store.load(original))) == stored(original)


def test_junit_has_one_case_a_requirement_and_agrees_with_the_result(original):
    cases = {case.get("name").split()[0]: case for case in ElementTree.parse(original / "junit.xml").iter("testcase")}
    assert cases.keys() == verdicts(original).keys()
    assert {name for name, case in cases.items() if case.find("failure") is not None} == {
        "29.060/11.1.9-1",
        "29.060/7.3.2-2",
    }
    assert cases["29.060/11.1.3-1"].find("skipped").get("message") == f"fail, waived: {printable(HOSTILE)}"
    assert "Reordering Required" in cases["29.060/7.3.2-3"].findtext("system-out")


def test_allure_has_every_scenario_with_its_tree_steps_and_packets(original):
    tests, result = allure_tests(original), stored(original)
    statuses = {"pass": "passed", "fail": "failed", "warn": "broken"}
    selected = [s for s in result["scenarios"] if s["id"].startswith(tuple(f"{c}{e}" for c in CLAUSES for e in "-/"))]
    assert {s["id"]: statuses.get(s["verdict"], "skipped") for s in selected}.items() <= {
        n: t["status"] for n, t in tests.items()
    }.items()
    assert [name for name in tests if not name.startswith(tuple(CLAUSES))] == []
    assert tests["29.060/7.3.2-2"]["status"] == "failed"
    test = tests["29.060/11.1.9-1/create-pdp-context-request-with-an-unassigned-tlv"]
    labels = {label["name"]: label["value"] for label in test["labels"]}
    assert (labels["epic"], labels["feature"], labels["severity"]) == (
        "3GPP TS 29.060 V19.0.0",
        "11.1.9 unknown information elements",
        "critical",
    )
    assert [step["status"] for step in test["steps"]] == ["passed", "passed", "passed", "failed"]
    assert "e2 00 02 ca fe" in (original / "allure-results" / test["steps"][2]["attachments"][0]["source"]).read_text()
    assert "Role=ggsn" in (original / "allure-results/environment.properties").read_text()


def test_each_packet_of_the_evidence_names_its_scenario(original):
    finding = next(f for f in stored(original)["findings"] if f["requirement"] == "29.060/11.1.9-1")
    rows = tshark(original / "evidence.pcapng", "frame.comment", "gtp.message")
    assert [rows[number - 1] for number in finding["frames"]] == [
        [finding["scenario"], "0x10"],
        [finding["scenario"], "0x11"],
    ]
    assert all(comment for comment, _ in rows)


def test_hostile_text_stays_text_everywhere(original):
    class Page(HTMLParser):
        tags, text = Counter(), ""

        def handle_starttag(self, tag, _):
            self.tags[tag] += 1

        def handle_data(self, data):
            self.text += data

    page = Page()
    page.feed((original / "report.html").read_text())
    assert (page.tags["script"], page.text.count(printable(HOSTILE)) >= 3) == (1, True)
    assert stored(original)["node"]["name"] == HOSTILE
    for path in (
        original.parent / "terminal",
        *(original / name for name in ("report.html", "junit.xml", "summary.md")),
    ):
        assert not re.search("[\x00-\x09\x0b-\x1f\u202e]", path.read_text()), path
    assert not re.search(r"<script|`|\]\]>", (original / "summary.md").read_text())
    assert (original / "allure-results/environment.properties").read_text().isascii()
    assert "<script>alert(1)</script>" in PdfReader(original / "report.pdf").pages[0].extract_text()
    assert not (original.parent / "pwned").exists()


def test_the_pdf_is_laid_out_as_a_test_report(original):
    text = " ".join(word for page in PdfReader(original / "report.pdf").pages for word in page.extract_text().split())
    places = [
        text.index(part)
        for part in (
            "PARTIAL RUN",
            "no accreditation",
            "Findings by likely cause",
            "Identification",
            "Capabilities",
            "Test settings",
            "Verdicts",
            "Findings in detail",
        )
    ]
    assert places == sorted(places)
    assert "cause 193" in text.rpartition("Findings in detail")[2]


@pytest.mark.slow
def test_the_browser_filters_the_report_and_opens_a_finding(original):
    need("chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        arguments = [
            "--disable-background-networking",
            "--disable-component-update",
            "--host-resolver-rules=MAP * ~NOTFOUND",
        ]
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=arguments).new_page(
            viewport={"width": 375, "height": 700}
        )
        events = []
        for name in ("dialog", "pageerror", "console"):
            page.on(name, lambda event: events.append(event))
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((original / "report.html").as_uri())

        def shown():
            return page.locator(".requirement:visible").evaluate_all("all => all.map(one => one.id)")

        assert page.locator("#conclusion").inner_text().startswith("Partial run. Not conformant")
        page.select_option("#verdict", "waived")
        assert shown() == ["29.060/11.1.3-1"]
        page.select_option("#verdict", "fail")
        page.fill("#clause", "29.060/11.1")
        assert shown() == ["29.060/11.1.3-1", "29.060/11.1.9-1"]
        page.fill("#text", "stepped OVER")
        assert shown() == ["29.060/11.1.9-1"]
        assert page.locator("mark:visible").count() == 0
        page.locator(".requirement:visible > summary").click()
        assert page.locator("mark:visible").all_inner_texts() == ["01 c1"]
        assert "Create PDP Context Request" in page.locator("svg.ladder:visible").text_content()
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        assert (events, len(requests)) == ([], 1)


@pytest.mark.slow
def test_report_rebuilds_the_same_files(original, out):
    for path in (out / "report.html", out / "junit.xml", out / "report.pdf", *(out / "allure-results").iterdir()):
        path.unlink()
    assert gtpspec("report", "out", "--pdf", cwd=out.parent).returncode == 0
    assert contents(out) == contents(original)


@pytest.mark.parametrize(
    "name", ["result.json", "evidence.pcapng", "report.pdf", "allure-results/environment.properties", "manifest.sha256"]
)
def test_verify_notices_a_changed_or_missing_file(out, name):
    assert gtpspec("verify", "out", cwd=out.parent).returncode == 0
    with (out / name).open("ab") as file:
        file.write(b" ")
    changed = gtpspec("verify", "out", cwd=out.parent)
    (out / name).unlink()
    missing = gtpspec("verify", "out", cwd=out.parent)
    assert [(done.returncode, done.stdout) for done in (changed, missing)] == [
        (1, f"changed: {name}\n"),
        (1, f"missing: {name}\n"),
    ]


def test_rebuilding_does_not_launder_an_edited_result(out):
    (out / "result.json").write_text(
        (out / "result.json").read_text().replace('"verdict": "warn"', '"verdict": "fail"')
    )
    assert "has changed" in gtpspec("report", "out", cwd=out.parent).stderr
    assert gtpspec("verify", "out", cwd=out.parent).stdout == "changed: result.json\n"


@pytest.mark.parametrize(
    ("text", "told"), [("{", "not valid JSON"), ("[]", "not a gtpspec result"), ('{"format": 2}', "later gtpspec")]
)
def test_a_broken_result_gets_a_clear_error(out, text, told):
    (out / "result.json").write_text(text)
    done = gtpspec("report", "out", cwd=out.parent)
    assert (done.returncode, told in done.stderr) == (2, True)


def test_a_second_run_replaces_ours_and_leaves_theirs(out):
    theirs = [out / "notes.txt", out / "allure-results/categories.json", out.parent / "outside.txt"]
    for path in theirs:
        path.write_text("mine")
    with (out / "manifest.sha256").open("a") as manifest:
        manifest.write(f"{'0' * 64}  notes.txt\n{'0' * 64}  ../outside.txt\n")
    assert gtpspec("run", "--out", "out", "29.060/7.2.1", cwd=out.parent).returncode == 0
    assert [path.read_text() for path in theirs] == ["mine"] * 3
    assert not (out / "report.pdf").exists()
    assert "failed" not in {test["status"] for test in allure_tests(out).values()}
    assert gtpspec("verify", "out", cwd=out.parent).returncode == 0


def test_somebody_elses_file_under_one_of_our_names_is_not_overwritten(tmp_path):
    (tmp_path / "report.html").write_text("mine")
    done = gtpspec("run", "--out", ".", cwd=tmp_path)
    assert (done.returncode, "report.html was not written by gtpspec" in done.stderr) == (2, True)
    assert contents(tmp_path).popitem()[1] == b"mine"
