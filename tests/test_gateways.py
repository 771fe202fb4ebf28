"""The commands, workers and lab settings in the roles pgw and sgw."""

import tomllib

import pytest

from gtpspec.check.learn import learn
from gtpspec.check.step import Status
from gtpspec.cli import main
from gtpspec.config.settings import Settings, parse
from gtpspec.errors import UsageError
from gtpspec.protocols.gtpv2c import causes, elements, types
from gtpspec.protocols.gtpv2c.remedies import REMEDIES
from gtpspec.protocols.gtpv2c.values import f_teid_in
from gtpspec.protocols.shared import identifiers
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.concurrent.shares import _worker_addresses
from tests.faults import kit
from tests.faults.gtpv2.kit import rejects, v2
from tests.faults.matrix import catalogue
from tests.support import block, gtpspec, having, plain_pytest, seeded, served, verdicts
from tests.test_check import recording
from tests.test_passwords import PASSWORD, files_that_show, shows

each_role = pytest.mark.parametrize("role", ["pgw", "sgw"])
PLAIN = "29.274/7.2.1-1"
IMSIS = [str(262019876543211 + number) for number in range(20)]


def gateway(role, *tampers):
    return served(*tampers, role=role, versions=(2,))


def creates(got):
    return [message for message in got if message.FAMILY == "GTPv2" and message.type == types.CREATE_SESSION]


def settings(**profile):
    return Settings().changed(parse(profile, "test"))


def blocked(**profile):
    """The advice of `check`, by step."""
    steps = learn(settings(**profile, **{"reply-wait": 0.3})).checkup.steps
    return {step.name: " ".join([step.seen, *step.advice]) for step in steps if step.status is Status.BLOCKED}


@pytest.fixture(autouse=True)
def _in_this_process(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for module in ("check.learn", "cli.catalogue"):
        monkeypatch.setattr(f"gtpspec.{module}.load_suite", lambda _: catalogue())


def test_check_writes_what_a_pgw_tells(tmp_path):
    with gateway("pgw") as node:
        assert main(["check", *node.flags, "--role", "pgw", "--write", "lab.toml"]) == 0
    profile = tomllib.loads((tmp_path / "lab.toml").read_text())
    assert profile["capabilities"] == {"ipv4v6": True, "ipv6": True, "secondary": True}
    assert profile["role"] == "pgw" and profile["dns"] and profile["mtu"] and "gtp-versions" not in profile


@each_role
def test_a_refusal_is_explained_by_its_cause_in_version_2(role):
    with gateway(role, rejects(v2(types.CREATE_SESSION), causes.UNKNOWN_APN)) as node:
        advice = blocked(**node.profile, role=role)["session"]
    assert "cause 78 (Missing or unknown APN). The node does not serve the APN 'internet'" in advice


def test_each_cure_is_for_a_known_cause():
    assert REMEDIES.keys() <= causes.NAMES.keys()


def test_a_ggsn_taken_for_a_pgw_is_named_as_such():
    with served() as node:
        assert "--role ggsn" in blocked(**node.profile, role="pgw")["session"]


@each_role
def test_a_silent_gateway_draws_no_hint_at_gtpv0(monkeypatch, role):
    monkeypatch.setattr("gtpspec.runner.setup.UNREACHABLE_AFTER", 0.1)
    prefix = block()
    advice = blocked(role=role, host=f"{prefix}.2", local=f"{prefix}.1")["Echo"]
    assert "is unreachable" in advice and "GTPv0" not in advice


@each_role
def test_list_and_explain(capsys, role):
    assert main(["list", "--role", role]) == main(["explain", PLAIN]) == 0
    text = capsys.readouterr().out
    assert "29.281/5.1-1 " in text and "29.060/7.3.1-1 " not in text and "binds     pgw, sgw" in text


@pytest.mark.slow
def test_pytest_with_workers_gives_a_pgw_the_verdicts_of_a_plain_run(tmp_path):
    role, clause = "pgw", "29.274/7.2.1-4"
    clauses = [clause, "29.274/7.2.9.1"]
    with gateway(role, *seeded(clause)) as node:
        expected = node.run(*clauses, role=role)
        flags = [*node.flags, f"--role={role}", *(f"--clause={one}" for one in clauses), f"--out={tmp_path}/out"]
        done = plain_pytest("-n2", *flags)
    assert done.returncode == 1 and clause in having(expected, "fail", "warn"), done.stdout
    assert verdicts(tmp_path / "out") == {one.id: one.verdict for one in expected.requirements}


@pytest.mark.slow
def test_workers_reach_an_sgw_that_hears_replies_on_one_port(tmp_path):
    clauses, got, deleters = ["29.274/4.2.1.2-2", "29.274/7.2.9.1"], [], set()
    notes_deleters = kit.also(v2(types.DELETE_SESSION), lambda _, packet: deleters.add(packet.source[0]))
    with gateway("sgw", *seeded(clauses[0]), recording(got), notes_deleters) as node:
        second = f"{node.prefix}.3"
        expected = node.run(*clauses, role="sgw", **{"second-local": second, "reply-wait": 0.5})
        flags = [*node.flags, "--role", "sgw", "--second-local", second, "--workers", 2, "--out", "out"]
        flags += ["--reply-wait", 0.5, "--user", "lab", "--password", PASSWORD]
        done = gtpspec("run", *flags, *clauses, cwd=tmp_path)
    assert done.returncode == 1 and not shows(done.stdout + done.stderr)
    assert files_that_show(tmp_path / "out") == ["evidence.pcapng"]
    assert verdicts(tmp_path / "out") == {one.id: one.verdict for one in expected.requirements}
    ends = {tuple(f_teid_in(create.ies, end).address_like(second) for end in (0, 1)) for create in creates(got)}
    assert all(mme != pgw for mme, pgw in ends)
    assert deleters - {node.profile["local"], second}, "no worker has had a session"


def test_each_worker_around_an_sgw_has_its_own_pgw():
    lab = {"role": "sgw", "host": "192.0.2.2", "second-local": "192.0.2.3"}
    addresses = [f"192.0.2.{number}" for number in range(11, 15)]
    given = settings(**lab, **{"worker-locals": addresses})
    assert _worker_addresses(given, 2)[1] == {"local": "192.0.2.13", "second-local": "192.0.2.14"}
    with pytest.raises(UsageError, match="give 6 in --worker-locals"):
        _worker_addresses(given, 3)


@each_role
def test_twenty_imsis_are_the_only_ones_sent(role):
    got = []
    with gateway(role, recording(got)) as node:
        result = node.run("29.274/7.2.1", "29.274/4.1", role=role, imsis=f"{IMSIS[0]}-{IMSIS[-1]}")
    assert PLAIN in having(result, "pass") and not having(result, "fail", "warn", "inconclusive")
    assert len(creates(got)) > len(IMSIS)
    assert {message.imsi for message in creates(got)} <= set(IMSIS)


@each_role
def test_a_request_holds_the_subscribers_row_and_the_request_table(capsys, tmp_path, role):
    rows = "".join(f"{imsi},4917{imsi[-8:]},490154203237518,lab,{PASSWORD}\n" for imsi in IMSIS)
    (tmp_path / "rows.csv").write_text(f"imsi,msisdn,imei,user,password\n{rows}")
    qos = "6508" + "00" * 20
    (tmp_path / "lab.toml").write_text(
        f'subscribers = "rows.csv"\n[request]\nnetwork = "262-02"\nbearer-qos = "{qos}"\n'
        'location = { tac = 0x0102, eci = 0x0304050 }\nomit = ["UE Time Zone"]\n'
    )
    got = []
    with gateway(role, recording(got)) as node:
        assert main(["init", "-", *node.flags, "--role", role, "--profile", "lab.toml"]) == 0
    text = "".join(capsys.readouterr())
    assert tomllib.loads(text)["role"] == role and "Note on" not in text and not shows(text)
    create = creates(got)[0]
    assert create.value(elements.MSISDN) == identifiers.tbcd(f"4917{create.imsi[-8:]}")
    assert create.value(elements.MEI) == identifiers.tbcd("490154203237518")
    assert PASSWORD.encode() in create.value(elements.PCO)
    assert create.value(elements.ULI).hex() == "1862f220010262f22000304050"
    assert elements.value_in(create.bearers[0], elements.BEARER_QOS).hex() == qos
    assert not create.find(elements.TIME_ZONE)


@each_role
def test_an_early_release_gets_no_later_ie(role):
    got = []
    with gateway(role, recording(got)) as node:
        result = node.run(PLAIN, role=role, release=8)
    sent = {element.type for message in got if message.FAMILY == "GTPv2" for element in message.ies}
    assert having(result, "pass") == {PLAIN} and elements.ULI_TIMESTAMP not in sent


@each_role
def test_a_user_plane_at_its_own_address(role):
    with served(role=role, versions=(2,), is_split=True) as node:
        learned = learn(settings(**node.profile, role=role))
    assert {step.status for step in learned.checkup.steps} == {Status.OK}
    assert learned.profile["user-host"] == f"{node.prefix}.4"


def test_requests_keep_to_the_limit():
    most, seconds = 20, 0.2
    with gateway("pgw") as node:
        limit = {"requests": most, "seconds": seconds}
        profile = {**node.profile, "role": "pgw", "clauses": [PLAIN], "request-limit": limit}
        run = Campaign(settings(**profile), catalogue())
        assert having(run.carry_out(), "pass") == {PLAIN}
    lower = run.tester.lower
    sent = [frame for frame in lower.frames if frame.outbound and frame.destination[1] == 2123]
    requests = [frame for frame in sent if lower.protocols.read(frame)[1][0].response_type]
    times = sorted({frame.data: frame.time for frame in reversed(requests)}.values())  # a repeat takes no more room
    assert len(times) > 2 * most
    assert min(later - earlier for earlier, later in zip(times, times[most:], strict=False)) > 0.75 * seconds
