"""Baselines and result folders that the released code wrote."""

import datetime
import html
import json
import tomllib
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from tests.released import DATA
from tests.released.faulty_node import CLAUSES, faulty_node
from tests.support import gtpspec, served, stored

pytestmark = pytest.mark.slow

either_folder = pytest.mark.parametrize("folder", ["run", "audit"])


def assert_same_findings_waived(done, old, new):
    assert done.returncode == 0, done.stdout + done.stderr
    before, after = (
        sorted((f["requirement"], f["node"], f["verdict"]) for f in stored(folder)["findings"]) for folder in (old, new)
    )
    assert after == before != []
    assert [f["signatures"] for f in stored(new)["findings"] if not f["waived"]] == []
    assert stored(new)["gate"] == []
    changes = gtpspec("diff", old, new, cwd=old.parent)
    assert changes.returncode == 0
    assert "0 regressions, 0 fixed" in changes.stdout


def test_a_runs_baseline_waives_the_same_findings(results):
    flags = ["--baseline", DATA / "run-baseline.toml", "--strict", "--out", "new"]
    with faulty_node() as node:
        done = gtpspec("run", *node.flags, *flags, *CLAUSES, cwd=results)
    assert_same_findings_waived(done, results / "run", results / "new")


def test_an_audits_baseline_waives_the_same_findings(results):
    flags = ["--baseline", DATA / "audit-baseline.toml", "--strict", "--out", "new"]
    done = gtpspec("audit", "run/evidence.pcapng", *flags, *stored(results / "audit")["selection"], cwd=results)
    assert_same_findings_waived(done, results / "audit", results / "new")


def test_a_mended_node_outdates_the_baseline_and_shows_as_a_fix(results):
    rule = "29.060/11.1.9-1"
    with served() as node:
        done = gtpspec("run", *node.flags, "--baseline", DATA / "run-baseline.toml", "--out", "new", rule, cwd=results)
    assert done.returncode == 1
    assert any(rule in problem for problem in stored(results / "new")["gate"])
    forward, back = gtpspec("diff", "run", "new", cwd=results), gtpspec("diff", "new", "run", cwd=results)
    assert (forward.returncode, back.returncode) == (0, 1)
    assert "0 regressions, 1 fixed" in forward.stdout


@either_folder
def test_verify_tells_an_untouched_folder_from_an_edited_one(results, folder):
    assert gtpspec("verify", folder, cwd=results).returncode == 0
    with (results / folder / "result.json").open("a") as file:
        file.write("\n")
    done = gtpspec("verify", folder, cwd=results)
    assert done.returncode == 1
    assert "result.json" in done.stdout


@either_folder
def test_baseline_prints_the_same_waivers(results, folder):
    done = gtpspec("baseline", folder, "--reason", "Known at release", "--expires", "2099-01-31", cwd=results)
    released = tomllib.loads((DATA / f"{folder}-baseline.toml").read_text())["waiver"]
    assert tomllib.loads(done.stdout)["waiver"] == [w | {"expires": datetime.date(2099, 1, 31)} for w in released]


def junit_cases(folder):
    cases = ElementTree.parse(folder / "junit.xml").iter("testcase")
    return sorted((case.get("name"), [child.tag for child in case]) for case in cases)


def judged_in_allure(folder):
    tests = (json.loads(path.read_text()) for path in folder.glob("allure-results/*-result.json"))
    return sorted((test["fullName"], test["status"]) for test in tests if test["status"] != "skipped")


@either_folder
def test_report_rebuilds_a_folder_with_nothing_lost(results, folder):
    path = results / folder
    sources = {name: (path / name).read_bytes() for name in ("result.json", "evidence.pcapng")}
    cases, allure_results = junit_cases(path), judged_in_allure(path)
    for name in ("report.html", "junit.xml", "summary.md"):
        (path / name).unlink()
    done = gtpspec("report", folder, "--pdf", cwd=results)
    assert (done.returncode, done.stderr) == (0, "")
    assert {name: (path / name).read_bytes() for name in sources} == sources
    assert junit_cases(path) == cases
    assert judged_in_allure(path) == allure_results
    page, summary = (path / "report.html").read_text(), (path / "summary.md").read_text()
    pdf = "".join(sheet.extract_text() for sheet in PdfReader(path / "report.pdf").pages)
    for finding in stored(path)["findings"]:
        assert finding["expected"] in html.unescape(page)
        assert finding["got"] in html.unescape(page)
        assert finding["requirement"] in summary
        assert finding["requirement"] in pdf
    assert gtpspec("verify", folder, cwd=results).returncode == 0
