"""Provisioned subscribers: the list, its file, and that no other IMSI is sent."""

import pytest

from gtpspec.capture.read import Capture
from gtpspec.config.flags import destination, settings_from
from gtpspec.config.settings import Settings, parse
from gtpspec.config.subscribers import Subscriber, read_subscribers
from gtpspec.core.exceptions import Inconclusive, NotTested
from gtpspec.core.identities import Identities, Share
from gtpspec.errors import UsageError
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.protocols.shared.identifiers import tbcd_digits
from tests.faults.kit import drops, old
from tests.simulated import SimulatedNode, Simulation, run_reference
from tests.support import gtpspec, served, stored

TWENTY = [f"2620170000001{number:02}" for number in range(1, 21)]
RANGE = f"{TWENTY[0]}-{TWENTY[-1]}"


def identities(share=None, **profile):
    return Identities(Settings().changed(parse(profile, "test")), share)


def from_flags(**flags):
    return settings_from({destination(key): value for key, value in flags.items()})


def attempt(ids, count, left_over=()):
    with ids.pool.lending(left_over):
        return [ids.imsi() for _ in range(count)]


def imsis_in(frames):
    """Wherever a sound header or an IE holds one."""
    found = set()
    for message in (message for frame in frames for message in PROTOCOLS.read(frame)[1]):
        if message.FAMILY == "GTPv0" and any(message.tid) and not message.defect("short", "length"):
            found.add(message.imsi)
        if not message.defect("version"):
            found |= {tbcd_digits(ie.value) for ie in message.ies if ie.type == elements.IMSI}
    return found


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("001010000000020-001010000000001", "goes upwards"),
        ("00101000000001-001010000000020", "same length"),
        ("001019999999990-001020000000009", "another network"),
        ("1010000000001-1010000000020", "leading zeros"),
        ("001010000000001-20", "10 to 15 digits"),
        ([], "at least one"),
    ],
)
def test_a_bad_list_is_refused(typed, cause):
    with pytest.raises(UsageError, match=cause):
        identities(imsis=typed)


def test_ranges_may_be_huge_and_may_overlap():
    assert attempt(identities(imsis="262010000000000-262019999999999"), 1)[0].startswith("26201")
    ids = identities(imsis=f"{TWENTY[0]}-{TWENTY[12]}, {TWENTY[3]}, {TWENTY[9]}-{TWENTY[19]}")
    assert sorted(attempt(ids, 20)) == TWENTY
    with pytest.raises(NotTested, match="more than the 20 IMSIs that --imsis"):
        attempt(ids, 21)


@pytest.mark.parametrize("lowest", ["001019999950000", "310410999950000"])
def test_made_up_imsis_stay_in_their_network(lowest):
    ids = identities(imsi=lowest)
    drawn = {ids.imsi() for _ in range(100_000)}
    assert (min(drawn), max(drawn)) == (lowest, lowest[:6] + "9" * 9)
    assert ids.short_imsi().startswith(lowest[:6])


def test_a_released_imsi_rests_longest():
    ids = identities(imsis=RANGE)
    drawn = [imsi for _ in range(20) for imsi in attempt(ids, 3)]
    assert sorted(drawn[:20]) == TWENTY
    assert drawn == drawn[:20] * 3


def test_a_context_that_is_left_over_keeps_its_imsi():
    ids, left_over = identities(imsis=RANGE), set(TWENTY[:5])
    for _ in range(2):
        assert sorted(attempt(ids, 15, left_over)) == TWENTY[5:]
    with pytest.raises(Inconclusive, match="not confirmed the deletion"):
        attempt(ids, 16, left_over)
    assert set(attempt(ids, 20)[-5:]) == left_over


def test_probes_have_an_imsi_that_no_context_gets():
    ids = identities(imsis=RANGE, **{"gtp-versions": [0]})
    with ids.pool.lending(()):
        held = {ids.imsi() for _ in range(19)}
        assert {ids.for_probes().imsi() for _ in range(50)} == set(TWENTY) - held


def test_workers_share_no_imsi():
    shares = [attempt(identities(Share(worker, 4), imsis=RANGE), 5) for worker in range(4)]
    assert sorted(imsi for share in shares for imsi in share) == TWENTY


def test_credentials_fall_back_on_the_settings(tmp_path, monkeypatch):
    monkeypatch.setenv("GTPSPEC_PASSWORD", "common")
    (tmp_path / "s.csv").write_text(f"imsi,user,password\n{TWENTY[0]},own,its own\n{TWENTY[1]},,\n")
    ids = identities(subscribers=str(tmp_path / "s.csv"), user="lab")
    assert ids.subscriber(TWENTY[0]) == Subscriber(TWENTY[0], user="own", password="its own")
    assert ids.subscriber(TWENTY[1]) == Subscriber(TWENTY[1], user="lab", password="common")
    assert identities(user="lab", password="set").subscriber(TWENTY[0])[3:5] == ("lab", "set")


def test_a_profiles_file_lies_beside_it_and_flags_win(tmp_path):
    (tmp_path / "lab.toml").write_text('subscribers = "s.csv"')
    profile = str(tmp_path / "lab.toml")
    assert from_flags(profile=profile).subscribers == str(tmp_path / "s.csv")
    assert from_flags(profile=profile, imsis=RANGE).subscribers == ""
    with pytest.raises(UsageError, match="give one of them"):
        from_flags(imsis=RANGE, subscribers="s.csv")


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ('imsi,msisdn,password\n001010000000001,4917012345,"pä,ss"\n', "utf-8"),
        ("IMSI ;MSISDN;Password;\r\n'001010000000001;+49 170 12345;pä,ss;\r\n;;;\r\n", "cp1252"),
        ('sep=;\nimsi;msisdn;password\n="001010000000001";4917012345;pä,ss', "utf-8-sig"),
        ("Lab SIMs\t\t\n\npassword\timsi\tmsisdn\npä,ss\t001010000000001\t4917012345\n", "utf-16"),
    ],
)
def test_the_file_opens_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "s.csv").write_bytes(text.encode(encoding))
    assert read_subscribers(tmp_path / "s.csv") == [Subscriber("001010000000001", "4917012345", password="pä,ss")]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("1010000000002,hunter2", "lost its leading zeros"),
        ("2.62E+14,hunter2", "scientific notation"),
        ('"2,62017E+14",hunter2', "scientific notation"),
        ("262010000000000,hunter2", "rounded"),
        (f"{TWENTY[0]},hunter2", "duplicate of the IMSI in line 2"),
        ("hunter2,", "not 10 to 15 digits"),
        (",hunter2", "IMSI is missing"),
        (f"{TWENTY[1]},x,hunter2", "more cells"),
        (f'{TWENTY[1]},"hunter2', "quotation mark"),
    ],
)
def test_a_damaged_row_is_refused_with_its_cause_and_line(tmp_path, row, cause):
    (tmp_path / "s.csv").write_text(f"imsi,password\n{TWENTY[0]},x\n{row}\n")
    with pytest.raises(UsageError, match=f"s.csv:3: .*{cause}") as refusal:
        read_subscribers(tmp_path / "s.csv")
    assert "hunter2" not in str(refusal.value)


def test_a_round_imsi_may_start_a_series(tmp_path):
    (tmp_path / "s.csv").write_text("262010000000000\n262010000000001\n")
    assert len(read_subscribers(tmp_path / "s.csv")) == 2


@pytest.mark.parametrize(
    ("role", "versions"), [("ggsn", [0, 1]), ("sgsn", [0, 1]), ("relay", [1]), ("user-plane", [0, 1])]
)
def test_twenty_are_enough_for_a_whole_run_and_no_other_is_sent(role, versions):
    network = Simulation()
    result = run_reference(network=network, role=role, gtp_versions=versions, imsis=RANGE, load=0)
    assert {scenario.verdict for scenario in result.scenarios} <= {"pass", "not-tested", "not-applicable"}
    assert [s.id for s in result.scenarios if "needs more than" in s.reason and "load" not in s.id] == []
    sent = imsis_in(frame for frame in network.frames if frame.outbound)
    assert sent and sent <= {*TWENTY, *result.settings.get("mobile", {}).values()}


def test_load_beyond_the_list_is_not_tested():
    node = SimulatedNode()
    result = node.run("29.060/7.3.2-23", "29.060/7.3.6-1", imsis=RANGE, load=1000)
    assert sum("more than the 20 IMSIs" in scenario.reason for scenario in result.scenarios) == 1
    assert result.exit_status == 0


def test_gtpv0_probes_of_a_node_without_echo_never_name_a_context():
    node = SimulatedNode(drops(old(types.ECHO)), versions=(0,))
    result = node.run("09.60/7.9", gtp_versions=[0], imsis=TWENTY[:7], reply_wait=0.3)
    assert [s.verdict for s in result.scenarios if s.requirement == "09.60/7.9.17-1"] == ["pass"]
    sent = [frame for frame in node.network.frames if frame.outbound]
    created, deleted = (imsis_in(f for f in sent if f.data[1] == kind) for kind in (types.CREATE, types.DELETE))
    assert (created, deleted) == (set(TWENTY[:6]), set(TWENTY[:7]))


@pytest.mark.slow
def test_what_does_not_fit_a_workers_share_goes_to_the_controller(tmp_path):
    (tmp_path / "s.csv").write_text("\n".join(["imsi", *TWENTY]))
    clauses = ["29.281/4.3", "29.060/7.3.6", "29.060/11.1.9"]
    with served() as node:
        alone = node.run(*clauses, imsis=RANGE)
        gtpspec("run", *node.flags, "--subscribers", "s.csv", "--workers", 2, *clauses, cwd=tmp_path)
    shared = stored(tmp_path / "gtpspec-out")["scenarios"]
    assert {s["id"]: s["verdict"] for s in shared} == {s.id: s.verdict for s in alone.scenarios}
    assert any(s["verdict"] == "pass" and "12 contexts" in s["steps"][0] for s in shared if s["steps"])
    sent = imsis_in(Capture(str(tmp_path / "gtpspec-out/evidence.pcapng")))
    assert len(sent) >= 12 and sent <= set(TWENTY)  # each process starts at a random place in the list
