import os
import pty
import re
import shlex
import socket
import subprocess
import sys

import pytest

from gtpspec.config.settings import Settings, parse, read_profile
from gtpspec.roles.upf import Upf
from gtpspec.runner.campaign import Campaign
from gtpspec.sut_adapters.reference import Reference
from tests.faults import kit
from tests.faults.matrix import catalogue
from tests.reference_runs import whole_run
from tests.support import GTPSPEC, block, gtpspec, having, plain_pytest, run, seeded, served, stored, verdicts

TROUBLE = {"fail", "warn", "inconclusive"}


@pytest.mark.slow
def test_two_default_runs_side_by_side_both_pass(tmp_path):
    calls = [
        [*GTPSPEC, "run", "--quick"],
        [*GTPSPEC, "run", "--quick", "29.060/7.3.5"],
    ]  # the whole run outlasts and replaces the other
    runs = [subprocess.Popen(call, cwd=tmp_path, stdout=subprocess.DEVNULL) for call in calls]
    assert [process.wait(300) for process in runs] == [0, 0]
    found = verdicts(tmp_path / "gtpspec-out")
    assert not TROUBLE & set(found.values())
    assert list(found.values()).count("pass") > 220
    assert gtpspec("verify", "gtpspec-out", cwd=tmp_path).returncode == 0


@pytest.mark.parametrize("role", ["sgsn", "relay", "user-plane", "upf", "ggsn"])
def test_each_reference_node_passes(tmp_path_factory, role):
    found = verdicts(whole_run(role, tmp_path_factory))
    assert {name: verdict for name, verdict in found.items() if verdict in TROUBLE} == {}
    assert list(found.values()).count("pass") > 60


@pytest.mark.slow
def test_a_finding_is_printed_in_full_and_its_command_repeats_it(tmp_path):
    with served(*seeded("29.060/11.1.9-1", "refuses"), *seeded("29.060/7.3.2-6")) as node:
        done = gtpspec("run", *node.flags, "29.060/11.1.9", "29.060/7.3.2", cwd=tmp_path)
        assert done.returncode == 1
        assert re.search(
            r"FAIL 29.060/11.1.9-1  A TLV of unknown type is stepped over\n"
            r"  sent      Create PDP Context Request, seq \d+, with IE 226\n"
            r"  expected  Create PDP Context Response, cause 128 \(Request accepted\)\n"
            r"  got       Create PDP Context Response, cause 193 \(Invalid message format\)   frames \d+-\d+\n",
            done.stdout,
        )
        commands = re.findall(r"  again     gtpspec (.*)", done.stdout)
        assert [gtpspec(*shlex.split(command), cwd=tmp_path).returncode for command in commands] == [1, 1]
        assert node.node.contexts == {}


@pytest.mark.slow
def test_workers_and_pytest_give_the_verdicts_of_a_plain_run(tmp_path):
    tampers = [
        *seeded("29.060/11.1.9-1", "refuses"),
        *seeded("29.060/8.2-7"),
        *seeded("29.060/7.3.4-6"),
        *seeded("29.060/7.3.2-3"),
        kit.skips("echo"),  # its own Echo Request, once a minute, would fall into only some of the runs
    ]
    clauses = ["29.060/11.1.9", "29.060/8.2-7", "29.060/7.3.3-1", "29.060/7.3.4", "29.060/7.3.2-3", "29.281/7.3.1"]
    with served(*tampers) as node:
        whole, selected = ({r.id: r.verdict for r in node.run(*names).requirements} for names in ([], clauses))
        assert gtpspec("run", *node.flags, "--workers", 2, "--out", "workers", cwd=tmp_path).returncode == 1
        few = [f"--clause={clause}" for clause in clauses]  # the workers have played every scenario under pytest
        done = plain_pytest(*node.flags, *few, f"--out={tmp_path}/pytest")
    assert done.returncode == 1
    assert "FAILED features/ts29060/11.1.9_unknown_ie.feature::29.060/11.1.9-1/" in done.stdout
    assert "FAILED features/ts29060/7.3.4_update_response.feature::29.060/7.3.4-6 " in done.stdout
    assert verdicts(tmp_path / "workers") == whole
    assert verdicts(tmp_path / "pytest") == selected


def test_transmissions_are_counted_only_where_n3_is_set():
    class Uncounted(Reference):
        def start(self):
            return {key: value for key, value in super().start().items() if key != "n3"}

    settings = Settings().changed(parse({"clauses": ["29.060/7.6-4"]}, "test"))
    assert having(Campaign(settings, catalogue(), adapter_type=Uncounted).carry_out(), "pass") == {"29.060/7.6-4"}


def test_a_upf_that_is_told_its_teids_gets_no_credit_for_them(monkeypatch):
    monkeypatch.setattr(Upf, "allocates_teids", lambda role: False)
    assert having(run(role="upf", clauses=["29.281/4.3.0-3", "29.281/5.1-8"]), "pass", "fail") == set()


@pytest.mark.slow
def test_pytest_selects_by_path_and_labels_its_own_allure_results(tmp_path):
    feature = "features/ts29060/11.1.3_unknown_message.feature"
    assert plain_pytest(feature, "-n2", f"--out={tmp_path}/out", f"--alluredir={tmp_path}/allure").returncode == 0
    assert [name for name, verdict in verdicts(tmp_path / "out").items() if verdict == "pass"] == ["29.060/11.1.3-1"]
    results = "".join(path.read_text() for path in (tmp_path / "allure").glob("*-result.json"))
    assert [
        text
        for text in ("Message type 8", "Then it is discarded", "11.1.3 unknown messages", "Packets")
        if text not in results
    ] == []


def test_an_earlier_release_is_not_held_to_later_rules():
    with served(*seeded("29.060/11.1.2-2", "silently")) as node:
        assert having(node.run("29.060/11.1.2"), "fail") == {"29.060/11.1.2-2"}
        result = node.run("29.060/11.1.2", release=6)
    assert (result.exit_status, "29.060/11.1.2-2" in having(result, "not-applicable")) == (0, True)


@pytest.mark.slow
def test_what_cannot_be_tested_names_the_setting_that_would_enable_it():
    with served() as node:
        result = run(host=node.profile["host"], local=node.profile["local"])
    reasons = {requirement.id: requirement.reason for requirement in result.requirements}
    assert having(result, *TROUBLE) == set()
    assert "--ping" in reasons["29.060/7.3.1-2"]
    assert "commands.restart" in reasons["29.060/11.4-1"]
    assert "commands.delete" in reasons["29.060/7.3.5-4"]
    assert "--second-local" in reasons["29.060/7.3.3-3"]
    assert result.capabilities["secondary"].items() >= {"supported": True, "source": "asked"}.items()


def test_a_wrong_apn_accuses_nobody():
    with served() as node:
        result = node.run(apn="elsewhere")
    assert (result.exit_status, result.findings) == (3, [])
    assert "check --apn" in next(r.reason for r in result.requirements if r.id == "29.060/7.3.1-1")


def test_every_scenario_runs_in_reverse_order_too():
    from gtpspec.config.settings import Settings
    from gtpspec.runner.campaign import Campaign

    backwards = Campaign(Settings().changed({"load": 1000, "exhaust-apn": "small", "quick": True}), catalogue())
    try:
        backwards.open()
        for scenario in reversed(catalogue().scenarios.values()):
            backwards.run_scenario(scenario)
        result = backwards.finish()
    finally:
        backwards.close()
    assert having(result, *TROUBLE) == set()
    assert having(result, "pass") >= {"29.060/7.3.2-13", "29.060/7.3.2-23"}


@pytest.mark.slow
def test_an_unreachable_node_is_reported_with_the_cause(tmp_path):
    prefix = block()
    done = gtpspec("run", "--host", f"{prefix}.2", "--local", f"{prefix}.1", cwd=tmp_path)
    assert done.returncode == 3
    assert f"nothing listens on UDP {prefix}.2:2123" in done.stdout
    assert "pass" not in verdicts(tmp_path / "gtpspec-out").values()


def test_a_busy_local_port_is_reported(tmp_path):
    with served() as node, socket.socket(type=socket.SOCK_DGRAM) as squatter:
        squatter.bind((node.profile["local"], 2152))
        done = gtpspec("run", *node.flags, cwd=tmp_path)
    assert done.returncode == 3
    assert re.search(r":2152 \(GTP-U\) is busy.*--local", done.stdout)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ("run 29.060/11.9", "matches no standard"),
        ("run --sut osmo-gsn", "nearest valid name"),
        ("run --sut osmo-ggsn --role upf", "has the role ggsn"),
        ("run --host 127.0.0.2 --local 127.0.0.2", "must differ"),
        ("run --features nowhere", "no such folder"),
        ("run --baseline nothing.toml", "nothing.toml"),
        ("run --out /dev/null", "not a folder"),
        ("run --hots x", "unrecognized"),
        ("explain 29.060/6-99", "matches no"),
        ("report nowhere", "result.json"),
        ("verify nowhere", "not a result folder"),
        ("serve --bind 127.0.0.2 --role relay", "--next-hop"),
        ("audit nothing.pcap", "No such file"),
    ],
)
def test_a_wrong_call_exits_2_with_the_cause(tmp_path, arguments, told):
    done = gtpspec(*arguments.split(), cwd=tmp_path)
    assert (done.returncode, told in done.stderr) == (2, True), done.stderr


@pytest.mark.slow
def test_a_short_run_shows_progress_on_a_terminal_only(tmp_path):
    ours, theirs = pty.openpty()
    process = subprocess.Popen(
        [*GTPSPEC, "run", "29.060/7.2.1"], cwd=tmp_path, stdout=subprocess.DEVNULL, stderr=theirs
    )
    assert process.wait(120) == 0
    assert b"\r\x1b[K[" in os.read(ours, 4096)
    assert gtpspec("run", "29.060/7.2.1", cwd=tmp_path).stderr == ""


@pytest.mark.slow
def test_list_and_explain(tmp_path):
    assert gtpspec("list", "29.060/11.1.9", cwd=tmp_path).stdout.startswith(
        "29.060/11.1.9-1     shall  A TLV of unknown type"
    )
    assert "29.060/7.5.2-1" not in gtpspec("list", "--role", "ggsn", cwd=tmp_path).stdout
    assert (
        'And it also carries IE type 226 with value "cafe"'
        in gtpspec("explain", "29.060/11.1.9-1", cwd=tmp_path).stdout
    )


@pytest.mark.slow
def test_init_learns_from_the_node_and_its_profile_runs(tmp_path):
    with served() as node:
        assert gtpspec("init", *node.flags, cwd=tmp_path).returncode == 0
        profile = read_profile(tmp_path / "gtpspec.toml")
        assert (profile["mtu"], profile["capabilities"]["ipv6"], profile["capabilities"]["ppp"]) == (1400, True, False)
        assert gtpspec("run", "--profile", "gtpspec.toml", "24.008/10.5.6.3", cwd=tmp_path).returncode == 0
        assert node.node.contexts == {}
    assert verdicts(tmp_path / "gtpspec-out")["24.008/10.5.6.3-3"] == "pass"
    assert "exists already" in gtpspec("init", cwd=tmp_path).stderr


def test_a_users_own_features_run_with_our_steps(tmp_path):
    (tmp_path / "mine").mkdir()
    rule = "@lab/1-{} @shall @smoke\nRule: R\nScenario: S{}\nGiven a Create PDP Context Request\n"
    rule += 'When it is sent\nThen the node answers with cause "{}"\n'
    (tmp_path / "mine/lab.feature").write_text(
        "Feature: Lab\n" + rule.format(1, 1, "Request accepted") + rule.format(2, 2, "MS refuses")
    )
    assert gtpspec("run", "--features", "mine", "lab", cwd=tmp_path).returncode == 1
    result = stored(tmp_path / "gtpspec-out")
    assert [r["verdict"] for r in result["requirements"] if r["spec"] == "lab"] == ["pass", "fail"]


@pytest.mark.slow
def test_the_plugin_shares_work_when_it_is_loaded_by_name(tmp_path):
    argv = [sys.executable, "-m", "pytest", "-p", "gtpspec.plugin.hooks", "--pyargs", "gtpspec.features", "-n", "2"]
    done = subprocess.run([*argv, "--clause", "29.060/7.2.1-1"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert verdicts(tmp_path / "gtpspec-out")["29.060/7.2.1-1"] == "pass"
