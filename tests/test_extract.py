import ast
import itertools
import json
import subprocess
import sys

import pytest

from gtpspec.adapter import NodeFile
from gtpspec.capture.read import Capture
from gtpspec.cli import main
from gtpspec.config.settings import Settings, parse
from gtpspec.extract import reader
from gtpspec.protocols.gtpv0.message import V0Message
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.shared import ip
from gtpspec.reports import folder, node_files
from gtpspec.reports.secrets import Secrets
from gtpspec.runner.campaign import Campaign
from tests.faults import FAULTS, kit
from tests.faults.matrix import catalogue, new_run
from tests.support import block, seeded, served

WRONG_CAUSE = "29.060/11.1.5-1"


def store_run(lab, requirement, out):
    profile = lab.profile | {"clauses": [requirement], "quick": True, "reply-wait": 0.4}
    campaign = Campaign(Settings().changed(parse(profile, "test")), catalogue())
    folder.publish(out, campaign.carry_out(), campaign.frames)


def replay(ticket, lab):
    argv = [sys.executable, "-I", "-S", ticket / "replay.py", lab.profile["host"], "--local", f"{lab.prefix}.5"]
    return subprocess.run([*argv, "--wait", "0.5"], capture_output=True, text=True).returncode


def extract(results, name, out):
    return main(["extract", str(results), name, "--out", str(out)])


@pytest.fixture(autouse=True)
def suite_loaded_once(monkeypatch):
    monkeypatch.setattr("gtpspec.cli.extract.load_suite", catalogue)


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    out = tmp_path_factory.mktemp("extract") / "results"
    with served(*seeded(WRONG_CAUSE, "makes up")) as lab:
        store_run(lab, WRONG_CAUSE, out)
    return out


def edited(results, tmp_path, change):
    document = json.loads((results / "result.json").read_text())
    change(document)
    (tmp_path / "result.json").write_text(json.dumps(document))
    (tmp_path / "evidence.pcapng").write_bytes((results / "evidence.pcapng").read_bytes())
    return tmp_path


@pytest.mark.parametrize(("requirement", "fault"), [(WRONG_CAUSE, "makes up"), ("29.281/7.3.1-6", "whole")])
def test_a_script_tells_a_faulty_node_from_a_sound_split_one_and_cleans_up(tmp_path, requirement, fault):
    with served(*seeded(requirement, fault)) as lab:
        store_run(lab, requirement, tmp_path / "results")
        assert extract(tmp_path / "results", requirement, tmp_path / "ticket") == 0
        assert replay(tmp_path / "ticket", lab) == 1
        assert not lab.node.contexts
    with served(is_split=True) as lab:
        assert replay(tmp_path / "ticket", lab) == 0
        assert not lab.node.contexts


def test_a_script_cannot_tell_without_a_node_or_its_apn(results, tmp_path):
    extract(results, WRONG_CAUSE, tmp_path)
    with served() as lab:
        lab.node.apns.clear()
        assert replay(tmp_path, lab) == 3
    lab.profile["host"] = f"{block()}.2"
    assert replay(tmp_path, lab) == 3


def test_a_case_without_a_session_finds_the_user_plane_by_a_plain_one(tmp_path):
    with served(*seeded("29.281/7.3.1-1", "no Error")) as lab:
        store_run(lab, "29.281/7.3.1-1", tmp_path / "results")
    extract(tmp_path / "results", "29.281/7.3.1-1", tmp_path / "ticket")
    with served(is_split=True) as lab:
        assert replay(tmp_path / "ticket", lab) == 0


def test_one_lost_packet_does_not_make_a_sound_node_faulty(tmp_path):
    with served(*seeded("29.281/7.3.1-1", "no Error")) as lab:
        store_run(lab, "29.281/7.3.1-1", tmp_path / "results")
        extract(tmp_path / "results", "29.281/7.3.1-1", tmp_path / "ticket")
        assert replay(tmp_path / "ticket", lab) == 1
    count = itertools.count()
    with served(kit.patch("indicate_error", lambda node, original, *why: next(count) and original(*why))) as lab:
        assert replay(tmp_path / "ticket", lab) == 3


def test_the_capture_has_one_scenario_alone(results, tmp_path):
    scenario = json.loads((results / "result.json").read_text())["findings"][0]["scenario"]
    extract(results, scenario, tmp_path)
    assert {frame.comment for frame in Capture(str(tmp_path / "finding.pcapng"))} == {scenario}


def test_foreign_text_becomes_neither_code_nor_markup(results, tmp_path):
    foreign = 'x\nimport marker\r\'"""\\\u2028 <b>[a](b)`'

    def change(document):
        document["node"]["name"] = foreign
        for finding in document["findings"]:
            finding["sent"], finding["expected"] = foreign, finding["expected"] + foreign

    assert extract(edited(results, tmp_path, change), WRONG_CAUSE, tmp_path / "ticket") == 0
    script, ticket = ((tmp_path / "ticket" / name).read_text() for name in ("replay.py", "finding.md"))
    assert "marker" in script and "marker" not in ast.dump(ast.parse(script))
    assert "marker" in ticket and not any(markup in ticket for markup in ("<b>", "[a]", "\nimport"))


def test_a_finding_of_an_audit_gets_all_but_the_script(results, tmp_path, capsys):
    source = edited(results, tmp_path, lambda document: document.update(mode="audit"))
    assert extract(source, WRONG_CAUSE, tmp_path / "ticket") == 0
    assert {path.name for path in (tmp_path / "ticket").iterdir()} == {"finding.md", "finding.pcapng"}
    assert "because it comes from an audit" in capsys.readouterr().out
    assert "because it comes from an audit" in (tmp_path / "ticket/finding.md").read_text()


@pytest.mark.parametrize(
    ("role", "name", "because"),
    [("cgf", "takes any version", "does not speak GTP"), ("gnb", "sends uplink to the address", "needs a tunnel")],
)
def test_the_ticket_says_why_it_has_no_script(tmp_path, role, name, because):
    fault = next(one for one in FAULTS if one.settings.get("role") == role and name in one.name)
    run = new_run(fault, clauses=[fault.requirement], quick=True)
    folder.publish(tmp_path / "results", run.carry_out(), run.frames)
    assert extract(tmp_path / "results", fault.requirement, tmp_path / "ticket") == 0
    assert because in (tmp_path / "ticket/finding.md").read_text()
    assert not (tmp_path / "ticket/replay.py").exists()


def test_a_fault_that_needs_fragments_gets_no_script(results, tmp_path, capsys):
    def change(document):
        for scenario in document["scenarios"]:
            scenario["steps"] = ["When it is sent in fragments"]

    assert extract(edited(results, tmp_path, change), WRONG_CAUSE, tmp_path / "ticket") == 0
    assert "in IP fragments" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("name", "problem"), [("29.060/7.2.1-1", "has no finding to extract"), ("29.060/11.1.5", f"is '{WRONG_CAUSE}'")]
)
def test_an_id_without_a_finding_is_refused(results, tmp_path, capsys, name, problem):
    assert extract(results, name, tmp_path / "ticket") == 2
    assert problem in capsys.readouterr().err and not (tmp_path / "ticket").exists()


def test_no_file_is_overwritten(results, tmp_path):
    (tmp_path / "replay.py").write_text("mine")
    assert extract(results, WRONG_CAUSE, tmp_path) == 2
    assert (tmp_path / "replay.py").read_text() == "mine"


def test_a_node_s_files_are_bounded_blanked_and_found_by_time(tmp_path):
    files = [NodeFile("../node.cfg", "db-password = hunter2\nuser lab s3cret-word")]
    files += [NodeFile("node.log", "x" * 100_000 + str(since), since) for since in range(1, 100)]
    stored = node_files.dumps({"ggsn": files}, Secrets(["s3cret-word"]))
    (tmp_path / "node-files.json").write_bytes(stored)
    found = node_files.load(tmp_path, "ggsn", 7.5)
    assert len(stored) < 1.01 * node_files.MOST
    assert found.pop("node.log").endswith("x7")
    assert found == {"_._node.cfg": "db-password = ***\nuser lab ***"}


@pytest.mark.parametrize(("layout", "sizes"), [(V1Message, reader.SIZES), (V0Message, reader.SIZES_V0)])
def test_the_script_knows_the_size_of_each_ie_without_a_length(layout, sizes):
    assert {kind: element.size for kind, element in layout.ELEMENTS.items() if kind < 128}.items() <= sizes.items()


@pytest.mark.parametrize("size", [4, 16])
def test_inner_checksums_follow_the_addresses(size):
    def packet(source):
        udp = bytes.fromhex("03e80007000b")
        empty = ip.Packet(source * size, b"\2" * size, ip.UDP, udp + bytes(2) + b"abc")
        return empty._replace(payload=udp + ip.checksum(empty.pseudo_header + udp + b"abc") + b"abc").encode()

    recorded = packet(b"\1")
    assert reader.with_checksums(recorded.replace(b"\1" * size, b"\xc6" * size), recorded, 0) == packet(b"\xc6")
