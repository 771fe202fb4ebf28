"""gtpspec check, and the advice that it shares with run."""

import os
import re
import signal
import socket
import tomllib

import pytest

from gtpspec.config.roles import ROLES
from gtpspec.config.settings import OPTIONS, Settings, read_profile
from gtpspec.protocols.gtp import causes, elements, types
from gtpspec.protocols.gtp.remedies import REMEDIES
from gtpspec.protocols.pfcp.remedies import REMEDIES as PFCP_REMEDIES
from gtpspec.protocols.shared.remedies import explain
from gtpspec.reference.endpoint import Session, Tunnel
from tests.faults import kit, lab
from tests.support import block, having, in_namespace, need, run, served
from tests.test_nat import NETWORK
from tests.verdicts.nodes import Mortal, of_type, sends_late

QUICK = ["--reply-wait", "0.3"]
CREATE = kit.control(types.CREATE)


def recording(got):
    return kit.also(kit.on(), lambda _, packet: got.append(packet.message))


@pytest.mark.parametrize("role", ROLES)
def test_each_reference_node_can_be_tested(check, role, tmp_path):
    status, steps, _ = check("--role", role)
    assert status == 0
    without_user_plane = {"cgf": ("transfer", "billing", "features"), "mme": ("session", "deletion")}
    own = without_user_plane.get(role, ("session", "Echo on GTP-U", "delivery", "deletion"))
    assert {steps[name] for name in ("route", "ports", *own)} == {"ok"}
    assert list(tmp_path.iterdir()) == []


def test_each_version_is_checked(check):
    with served(versions=(0, 1)) as node:
        status, steps, _ = check(*node.flags, "--gtp-versions", "0,1")
        assert node.node.contexts == {}
    assert (status, steps["delivery in GTPv0"], steps["delivery in GTPv1"]) == (0, "ok", "ok")


def test_only_valid_messages_are_sent_and_nothing_stays(check):
    got, sent = [], []
    with served(recording(got), kit.sends(kit.on(), lambda out: sent.append(out.message))) as node:
        assert check(*node.flags)[0] == 0
        assert node.node.contexts == {}
    kinds = {types.ECHO, types.CREATE, types.G_PDU, types.MS_INFO_CHANGE, types.DELETE}
    assert {message.type for message in got} == kinds
    assert [message for message in got if message.defects] == []
    assert {message.number(elements.RECOVERY) for message in got} == {None, 1}
    assert types.ERROR_INDICATION not in {message.type for message in sent}
    assert not {message.cause for message in sent} & (causes.UNKNOWN_CONTEXT | causes.PROTOCOL_ERRORS)


def test_a_slow_echo_draws_no_other_probe(check):
    got = []
    with served(recording(got), sends_late(of_type(types.ECHO_RESPONSE), 0.3)) as node:
        assert check(*node.flags)[0] == 0
    kinds = [message.type for message in got]
    assert set(kinds[: kinds.index(types.CREATE)]) == {types.ECHO}


def test_a_dead_node_is_blocked_and_gets_no_profile(check, tmp_path):
    prefix = block()
    status, steps, text = check("--host", f"{prefix}.2", "--local", f"{prefix}.1", "--write", "lab.toml", *QUICK)
    assert (status, steps) == (3, {"route": "ok", "ports": "ok", "Echo": "BLOCKED"})
    assert "nothing listens" in text and f"Allow {prefix}.1 as a peer" in text
    assert list(tmp_path.iterdir()) == []


def test_a_busy_port_is_named(check):
    with served() as node, socket.socket(type=socket.SOCK_DGRAM) as other:
        other.bind((node.profile["local"], 2152))
        status, steps, text = check(*node.flags)
    assert (status, steps["ports"]) == (3, "BLOCKED")
    assert ":2152 (GTP-U) is busy" in text


@pytest.mark.parametrize(
    ("cause", "cure"),
    [(219, "--apn"), (209, "--user and --password"), (194, "--imsis"), (202, "request.add"), (250, "Its log")],
)
def test_check_and_run_name_the_same_cure_for_a_refusal(check, cause, cure):
    with served(kit.refuses(CREATE, cause)) as node:
        status, steps, text = check(*node.flags)
        [note] = [note for note in node.run("29.060/7.3.5-1", quick=False).notes if f"cause {cause}" in note]
    assert (status, steps["session"], steps["Echo on GTP-U"]) == (3, "BLOCKED", "ok")
    assert cure in note and note in text
    assert "capabilities.ipv6" not in text


def test_a_upfs_refusal_is_explained(check):
    def transmit(_, original, datagram):
        if datagram.source[1] == 8805 and datagram.data[1] == 51:  # a Session Establishment Response
            accepted, refused = bytes.fromhex("0013 0001 01"), bytes.fromhex("0013 0001 49")
            datagram = datagram._replace(data=datagram.data.replace(accepted, refused))
        original(datagram)

    with served(kit.patch("transmit", transmit), role="upf") as node:
        status, steps, text = check(*node.flags, "--role", "upf")
        [note] = [note for note in node.run("29.281/4.2", role="upf").notes if "PFCP cause 73" in note]
    assert (status, steps["session"]) == (3, "BLOCKED")
    assert "--ue-pool" in note and note in text


def test_every_cure_names_settings_that_exist():
    texts = [explain(cure, Settings()) for cure in (*REMEDIES.values(), *PFCP_REMEDIES.values())]
    flags = {flag for text in texts for flag in re.findall(r"--([a-z0-9-]+)", text)}
    assert "apn" in flags and flags <= OPTIONS.keys()
    assert REMEDIES.keys() <= causes.NAMES.keys()


@pytest.mark.parametrize(
    ("dropped", "step", "cure"),
    [(CREATE, "session", "raise --reply-wait"), (kit.user(types.G_PDU), "delivery", "set --udp-echo")],
    ids=["create", "ping"],
)
@pytest.mark.slow
def test_check_and_run_name_the_same_cure_for_silence(check, dropped, step, cure):
    with served(kit.drops(dropped)) as node:
        status, steps, text = check(*node.flags, *QUICK)
        assert node.node.contexts == {}
        [note] = [note for note in node.run("29.060/7.3.5-1", **{"reply-wait": 0.2}).notes if cure in note]
    assert (status, steps[step]) == (3, "BLOCKED")
    assert note in text


def test_a_context_that_is_granted_late_is_deleted(check, monkeypatch):
    held = []

    def transmit(_, original, datagram):
        if of_type(types.CREATE + 1)(datagram.data):
            held.append(lambda: original(datagram))
        else:
            original(datagram)

    def answer_once_given_up_on(*_):
        held[0]()
        return []

    monkeypatch.setattr("gtpspec.roles.advice.on_session", answer_once_given_up_on)
    with served(kit.patch("transmit", transmit)) as node:
        status, steps, text = check(*node.flags, *QUICK)
        assert node.node.contexts == {}
    assert (status, steps["late answer"]) == (3, "warning")
    assert "Set --reply-wait" in text


@pytest.mark.parametrize(("echo", "step"), [(kit.control, "Echo on GTP-C"), (kit.user, "Echo on GTP-U")])
@pytest.mark.slow
def test_a_node_without_echo_on_one_plane_can_be_tested(check, echo, step):
    with served(kit.drops(echo(types.ECHO))) as node:
        status, steps, _ = check(*node.flags, *QUICK)
    assert (status, steps[step], steps["delivery"]) == (0, "warning", "ok")


@pytest.mark.parametrize("role", ["ggsn", "upf"])
def test_echo_goes_to_the_address_that_the_node_signals(check, role, tmp_path):
    with served(role=role, is_split=True) as node:
        status, steps, text = check(*node.flags, "--role", role, "--write", "lab.toml")
    assert (status, set(steps.values())) == (0, {"ok"})
    assert f"{node.prefix}.4:2152 answers" in text
    assert read_profile(tmp_path / "lab.toml")["user-host"] == f"{node.prefix}.4"


def test_no_context_stays_when_the_user_plane_dies_alone(check):
    dead = []
    dies = kit.intercepts(
        kit.user(where=lambda got: dead or got.message.type == types.G_PDU), lambda *_: dead.append(1)
    )
    with served(dies, is_split=True) as node:
        status, steps, text = check(*node.flags, *QUICK)
        assert node.node.contexts == {}
    assert (status, steps["delivery"]) == (3, "BLOCKED")
    assert "commands.restart" in text


def test_a_user_plane_without_echo_is_reached_through_its_tunnel(check):
    with served(kit.drops(kit.user(types.ECHO)), kit.skips("indicate_error"), role="user-plane") as node:
        node.node.configure(Tunnel(Session(ipv4=bytes([198, 18, 0, 9])), 100, 200, node.profile["local"]))
        status, steps, _ = check(*node.flags, *QUICK, "--tunnel", "node-teid=100,peer-teid=200,ue=198.18.0.9")
    assert status == 0
    assert [steps[name] for name in ("Echo on GTP-U", "delivery", "probe", "deletion")] == [
        "warning",
        "ok",
        "ok",
        "skipped",
    ]


def test_a_ping_is_the_probe_of_a_user_plane_that_answers_no_other(check):
    with served(kit.drops(kit.user(types.ECHO)), kit.skips("indicate_error")) as node:
        status, steps, _ = check(*node.flags, *QUICK)
        assert node.node.contexts == {}
    assert (status, steps["Echo on GTP-U"], steps["probe"]) == (0, "warning", "ok")


@pytest.mark.slow
def test_the_cure_for_barred_icmp_works(check):
    with served(lab.bars_icmp) as node:
        assert [check(*node.flags, *QUICK, *more)[0] for more in ([], ["--udp-echo", "7"])] == [3, 0]


@pytest.mark.slow
def test_nat_is_suspected_where_no_ping_comes_back(tmp_path):
    need("nft")
    script = NETWORK.format(rule="masquerade", clauses="").replace("gtpspec run", "gtpspec check")
    (tmp_path / "network.sh").write_text(script)
    done = in_namespace("unshare -m bash network.sh", tmp_path)
    assert done.returncode == 3 and re.search("^warning +NAT", done.stdout, re.M), done.stdout + done.stderr


def test_a_node_that_keeps_its_contexts_is_given_only_one(check):
    with served(kit.drops(kit.control(types.DELETE))) as node:
        status, steps, _ = check(*node.flags, *QUICK)
        assert len(node.node.contexts) == 1
    assert (status, steps["deletion"], steps["clean-up"]) == (0, "warning", "warning")


def test_a_crash_names_the_restart_command(check, tmp_path):
    with served(Mortal(tmp_path, CREATE)) as node:
        status, steps, text = check(*node.flags, *QUICK)
    with served(Mortal(tmp_path, CREATE)) as node:
        [note] = node.run("29.060/7.3.5-1", **{"reply-wait": 0.2}).notes[-1:]
    assert (status, steps["session"]) == (3, "BLOCKED")
    assert "commands.restart" in note and note in text


def test_run_advises_only_when_it_is_blocked():
    prefix = block()
    assert any("as a peer" in note for note in run(host=f"{prefix}.2", local=f"{prefix}.1").notes)
    with served() as node:
        assert [note for note in node.run("29.060/7.3.5-1", quick=False).notes if "--" in note] == []


def test_ctrl_c_leaves_no_context(check):
    pressed = []

    def press_once(*_):
        if not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))

    with served(kit.intercepts(kit.user(types.G_PDU), press_once)) as node:
        status, steps, text = check(*node.flags)
        assert node.node.contexts == {}
    assert (status, steps["session"]) == (3, "ok")
    assert "interrupted" in text


def test_a_setting_unlocks_as_many_requirements_as_was_said(check):
    with served() as node:
        text = check(*node.flags, "24.008")[2]
        before, after = (node.run("24.008", **more) for more in ({}, {"mtu": 1400}))
    gained = having(after, "pass") - having(before, "pass")
    assert gained and re.search(rf"--mtu +\+{len(gained)} ", text)
    assert "--ping " not in text


def test_the_profile_holds_what_was_found_but_no_password(check, tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "waived.toml").touch()
    flags = ["--user", "lab", "--password", "hunter2", "--baseline", "waived.toml", "--write", "lab/node.toml"]
    with served() as node:
        status, _, text = check(*node.flags, *flags)
    written = (tmp_path / "lab/node.toml").read_text()
    profile = read_profile(tmp_path / "lab/node.toml")
    assert (status, profile["user"], profile["mtu"], profile["capabilities"]["ipv6"]) == (0, "lab", 1400, True)
    assert os.path.samefile(profile["baseline"], "waived.toml")
    assert "hunter2" not in written + text and "password" not in tomllib.loads(written)


@pytest.mark.parametrize("file", ["mine.toml", "nowhere/lab.toml"])
def test_a_file_that_cannot_be_written_is_refused_before_anything_is_sent(check, tmp_path, file):
    (tmp_path / "mine.toml").write_text("# mine")
    got = []
    with served(recording(got)) as node:
        assert check(*node.flags, "--write", file)[:2] == (2, {})
    assert (got, (tmp_path / "mine.toml").read_text()) == ([], "# mine")
