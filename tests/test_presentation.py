"""How the terminal, report.html and summary.md present findings, on made-up results of any size."""

import io
import re
import shutil
from dataclasses import replace

import pytest

from gtpspec.core.frame import Frame
from gtpspec.core.results.model import Finding, Group, Incident, NodeResult, RequirementResult, Result, ScenarioResult
from gtpspec.features import EDITIONS
from gtpspec.reports import html, markdown, terminal, view
from gtpspec.text import printable
from tests.captures import pcap, udp
from tests.support import HOSTILE, gtpspec, need

ECHO = bytes.fromhex("320100040000000000010000")
EVIDENCE = {n: Frame(n, n, ("192.0.2.1", 2123), ("192.0.2.2", 2123), ECHO, len(ECHO)) for n in range(1, 40)}
STANDARDS = {"29.060": "3GPP TS 29.060 V19.0.0", "09.60": EDITIONS["09.60"], "29.274": "3GPP TS 29.274 V18.8.0"}


def add(result, title, size=1, verdict="fail", crash=False, waived=False, spec="29.060", node=""):
    """Adds a group with a requirement for each of its findings."""
    group = Group(title, [], verdict, [], crash, node)
    for _ in range(size):
        place = len(result.findings)
        name = f"{spec}/{place + 1}-1"
        result.requirements.append(RequirementResult(name, spec, str(place + 1), "shall", verdict, title="A rule"))
        finding = Finding(name, verdict, "an answer", "nothing", [], f"{name}/case", node, f"stimulus {place}.")
        finding.frames, finding.again, finding.waived = [1], f"gtpspec run {name}", waived
        if crash:
            finding.expected, finding.got = "the node to keep working", "the node stopped answering"
            finding.code = "crash"
            result.incidents.append(Incident(f"{finding.got} (signal 11)", finding.scenario, finding.sent, [1], True))
        result.findings.append(finding)
        group.requirements.append(name)
        group.findings.append(place)
    result.groups.append(group)
    return group


def made_up(crashes=0, failures=0, size=1):
    result = Result(node={"name": "Lab", "release": 19}, standards=STANDARDS, packets={"judged": 9})
    result.conclusion = "Not conformant."
    result.requirements.append(RequirementResult("29.274/4-1", "29.274", "4", "shall", "not-applicable"))
    for number in range(crashes):
        add(result, f"Dies of fault {number}", size, crash=True)
    for number in range(failures):
        add(result, f"Drops message {number}", size)
    return result


def printed(result, verbose=False):
    stream = io.StringIO()
    terminal.show(result, stream, "out", verbose)
    return stream.getvalue()


def page(result):
    return html.render(result, EVIDENCE).partition("<body>")[2]


every_output = pytest.mark.parametrize(
    "output", [printed, lambda result: printed(result, True), page, markdown.render], ids=["tty", "all", "html", "md"]
)


@every_output
def test_groups_lead_with_crashes_first_and_waived_ones_last(output):
    result = made_up()
    add(result, "Known already", crash=True, waived=True)
    add(result, "Merely odd", verdict="warn")
    add(result, "Drops it")
    add(result, "Dies of it", crash=True)
    places = [output(result).index(title) for title in ("Dies of it", "Drops it", "Merely odd", "Known already")]
    assert places == sorted(places)


@every_output
def test_a_partial_run_is_said_first_and_incidents_follow_the_groups(output):
    result = made_up(crashes=1)
    result.complete, result.partial = False, "interrupted"
    result.incidents += [Incident("the node restarted", f"lost-{n}.", "", [], True) for n in range(30)]
    text = output(result)
    assert text.index("PARTIAL RUN") < text.index("Lab") < text.index("Dies of fault 0") < text.index("lost-0.")
    assert all(incident.scenario in text for incident in result.incidents[1:])


@every_output
def test_foreign_text_stays_text(output):
    result = made_up(crashes=1, size=2)
    add(result, HOSTILE, node=HOSTILE, spec=HOSTILE)
    result.findings[1].sent = HOSTILE
    result.unread, result.defaults, result.unknown_capabilities = {HOSTILE: 1}, {"apn": HOSTILE}, [HOSTILE]
    result.captures, result.settings = [{"name": HOSTILE}], {"report": {"vendor": HOSTILE}}
    text = output(result)
    assert not re.search("[\x00-\x09\x0b-\x1f\u202e]", text)
    assert "<script>alert" not in text if output in (page, markdown.render) else printable(HOSTILE) in text


@pytest.mark.parametrize("size", [1, 7])
@pytest.mark.parametrize("failures", [0, 12, 25, 45, 60, 300])
@pytest.mark.parametrize("crashes", [0, 3, 19, 150])
def test_the_terminal_keeps_to_120_lines_and_names_every_requirement(crashes, failures, size):
    result = made_up(crashes, failures, size)
    add(result, "Merely odd", verdict="warn")
    add(result, "Known already", waived=True)
    result.findings[0].shortest = ["a step"] * 200
    many = [f"text {n}" for n in range(200)]
    result.notes, result.gate, result.selection = many, many, ["29.060"]
    result.incidents += [Incident("the node restarted", text, "", [], True) for text in many]
    result.nodes = [NodeResult(text, 1, {"29.060/1-1": "fail"}) for text in many]
    result.scenarios = [ScenarioResult(t, "29.060/1-1", "inconclusive", t) for t in many]
    text = printed(result)
    assert len(text.splitlines()) <= 120
    assert {finding.requirement for finding in result.findings} <= set(re.findall(r"29\.060/\d+-1", text))
    counted = re.findall(r"^(?:\d+\. )?CRASH .*\[(\d+) crash", text, re.M)
    assert sum(map(int, counted)) == crashes * size
    assert "  again     gtpspec run 29.060/1-1\n" in text
    assert re.search(r"Left out: .*--verbose.\n.* judged in .*\nNot conformant.\nReport: out/report.html\n$", text)


def test_a_small_result_is_printed_whole():
    text = printed(made_up(crashes=1))
    assert (
        "1. CRASH  Dies of fault 0  [1 crash: 29.060/1-1]\n"
        "FAIL 29.060/1-1  A rule\n"
        "  sent      stimulus 0.\n"
        "  expected  the node to keep working\n"
        "  got       the node stopped answering (signal 11)   frame 1\n"
        "  again     gtpspec run 29.060/1-1\n"
    ) in text
    assert re.search(r"^  FAIL +1 +1 fail$", text, re.M) and "Left out" not in text


def test_verbose_prints_a_block_for_every_requirement():
    assert printed(made_up(5, 60), verbose=True).count("  again  ") == 65


@pytest.mark.parametrize(("flags", "is_short"), [((), True), (("--verbose",), False)])
def test_an_audit_takes_verbose(tmp_path, flags, is_short):
    too_long = ECHO[:3] + b"\x09" + ECHO[4:]
    capture = pcap([udp(too_long, hosts=(f"192.0.2.{host}", "192.0.2.2")) for host in range(10, 60)])
    (tmp_path / "in.pcap").write_bytes(capture)
    done = gtpspec("audit", "in.pcap", *flags, cwd=tmp_path)
    assert (done.returncode, len(done.stdout.splitlines()) <= 120) == (1, is_short)


def test_a_run_takes_verbose(tmp_path):
    assert gtpspec("run", "--verbose", "29.060/7.2.1-1", cwd=tmp_path).returncode == 0


@every_output
def test_a_crash_comes_first_in_its_requirement_and_is_never_among_n_more(output):
    result = made_up(crashes=1, size=2)
    crashes = [replace(finding, requirement="29.060/1-1") for finding in result.findings]
    result.findings = [replace(crashes[0], expected="an answer", got="nothing", sent="mild", code="")] * 5 + crashes
    result.groups, result.requirements[2].verdict = [], "pass"
    assert result.findings_by_requirement()["29.060/1-1"][:2] == crashes
    text = output(result)
    assert "2 crashes, 5 other findings" in text and "stimulus 0." in text and "stimulus 1." in text


def test_findings_link_to_their_standard_and_groups_to_their_requirements():
    result = made_up(failures=1, size=2)
    add(result, "Old", spec="09.60")
    add(result, "Own", spec="lab")
    add(result, "Own, numbered", spec="99.999")
    text = page(result)
    assert set(re.findall(r'href="(http[^"]*)"', text.partition("<h2>Not applicable")[0])) == {
        "https://www.3gpp.org/ftp/Specs/archive/29_series/29.060/29060-j00.zip",
        "https://www.etsi.org/deliver/etsi_en/301300_301399/301347/06.08.01_60/en_301347v060801p.pdf",
    }
    linked = set(re.findall(r'href="#([^"]*)"', text))
    assert {finding.requirement for finding in result.findings} <= linked <= set(re.findall(r' id="([^"]*)"', text))


def test_a_standard_that_was_not_run_gets_a_line_in_the_map_only_if_it_applies():
    result = made_up(failures=1)
    result.requirements.append(RequirementResult("09.60/6-1", "09.60", "6", "shall", "not-tested"))
    above = page(result).partition('<form id="filters">')[0]
    assert "29.274" not in above and "1 requirement, none tested" in above and "every clause" in above


def test_a_long_exchange_keeps_its_cause_and_its_end():
    finding = replace(
        made_up(failures=1).findings[0], frames=list(range(1, 31)), marks=[[n, 0, 1] for n in range(9, 25)]
    )
    numbers = [packet.frame.number for packet in view.packets(finding, EVIDENCE)]
    assert (len(numbers), numbers[0], numbers[-1]) == (8, 1, 30)


def test_the_page_says_what_was_in_effect_and_what_was_read():
    result = made_up(failures=1)
    result.settings, result.defaults = {"report": {"laboratory": "Acme Labs"}}, {"reply-wait": 1.5}
    result.unknown_capabilities, result.unread = ["ppp", "tcp"], {"ESP": 1200, "not IP": 3}
    result.captures = [{"name": "ring-2.pcap", "sha256": "ab" * 32, "first_frame": 11, "frames": 5}]
    text = " ".join(re.sub("<[^>]*>", " ", page(result)).split())
    for part in (
        "Laboratory Acme Labs",
        "reply-wait 1.5",
        "Unknown: ppp, tcp.",
        "ring-2.pcap frames 11 to 15",
        "ab" * 32,
    ):
        assert part in text
    for output in (text, markdown.render(result)):  # the terminal has it among the audit's notes
        assert "1,203 frames not read: ESP (1,200); not IP (3)." in output


@pytest.mark.slow
def test_the_first_screen_holds_the_conclusion_and_the_map_and_groups_lead_to_their_packets(tmp_path):
    need("chromium")
    from playwright.sync_api import sync_playwright

    result = made_up(crashes=19, failures=20, size=2)
    result.notes, result.gate = ["A note."] * 20, ["an entry has expired"] * 20
    (tmp_path / "report.html").write_text(html.render(result, EVIDENCE))
    with sync_playwright() as playwright:
        arguments = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        tab = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=arguments).new_page()
        tab.goto((tmp_path / "report.html").as_uri())
        for width in (1280, 390):
            tab.set_viewport_size({"width": width, "height": 720})
            box = tab.locator(".map .cell").first.bounding_box()
            assert box["y"] + box["height"] < 720
            assert tab.evaluate("document.documentElement.scrollWidth") <= width
        tab.select_option("#verdict", "pass")
        tab.locator('.cell[data-clause="29.060/3"]').click()
        assert tab.locator(".requirement[open]:visible").get_attribute("id") == "29.060/3-1"
        tab.select_option("#verdict", "pass")  # a link must undo a filter that hides its target
        tab.locator("#group-1 b").click()
        tab.locator("#group-1").get_by_text("Show its packets").click()
        assert "32 01 00 04" in tab.locator("#finding-0 pre:visible").inner_text()
