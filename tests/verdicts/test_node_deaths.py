"""A death is charged to the stimulus that causes it, once, and never goes unnoticed."""

import itertools
import json

import pytest

from tests.faults import kit
from tests.faults.kit import control, user
from tests.simulated import SimulatedNode
from tests.support import gtpspec, having, served, stored
from tests.verdicts.nodes import REPLY_WAIT, Mortal

EMPTY_INDICATION = user(26, where=lambda got: len(got.data) == 12)
EMPTY_INDICATION_RULE = "29.281/9.1-4"
ITS_NEIGHBOURS = ("29.281/9.1-3", "29.281/9.1-5")
# What kills the node, how much later, the rule that sends it, and the other rules in the run.
DELAYED_DEATHS = [
    pytest.param(EMPTY_INDICATION, 0.02, EMPTY_INDICATION_RULE, (), id="Error Indication, 20 ms, alone"),
    pytest.param(EMPTY_INDICATION, 0.2, EMPTY_INDICATION_RULE, (), id="Error Indication, 200 ms, alone"),
    pytest.param(EMPTY_INDICATION, 0.02, EMPTY_INDICATION_RULE, ITS_NEIGHBOURS, id="Error Indication, 20 ms, amid"),
    pytest.param(
        control(252), 0.2, "29.060/11.1.3-1", ("29.060/11.1.4-1", "29.060/11.1.9-1"), id="unknown type, 200 ms, amid"
    ),
]


@pytest.mark.parametrize(("fatal", "seconds", "culprit", "others"), DELAYED_DEATHS)
def test_a_delayed_death_fails_the_rule_whose_stimulus_causes_it(tmp_path, fatal, seconds, culprit, others):
    mortal = Mortal(tmp_path, fatal, seconds)
    node = SimulatedNode(mortal)
    result = node.run(culprit, *others, commands=mortal.commands, reply_wait=REPLY_WAIT)
    assert having(result, "fail", "warn") == having(result, "fail") == {culprit}
    assert having(result, "pass") == set(others)
    assert result.exit_status == 1


@pytest.mark.parametrize(("fatal", "seconds", "culprit", "others"), DELAYED_DEATHS[1:])
def test_without_a_restart_a_delayed_death_gives_no_verdict(tmp_path, fatal, seconds, culprit, others):
    node = SimulatedNode(Mortal(tmp_path, fatal, seconds))
    result = node.run(culprit, *others, reply_wait=REPLY_WAIT)
    assert culprit in having(result, "inconclusive")
    assert (result.exit_status, result.findings) == (3, [])


@pytest.mark.parametrize("seconds", [0, 0.02], ids=["at once", "20 ms later"])
def test_a_death_that_never_repeats_gives_no_verdict(tmp_path, seconds):
    mortal = Mortal(tmp_path, EMPTY_INDICATION, seconds, most_deaths=1)
    node = SimulatedNode(mortal)
    result = node.run(EMPTY_INDICATION_RULE, *ITS_NEIGHBOURS, commands=mortal.commands, reply_wait=REPLY_WAIT)
    assert (result.exit_status, result.findings) == (3, [])
    assert result.incidents


@pytest.mark.parametrize("seconds", [0, 0.02], ids=["at once", "20 ms later"])
@pytest.mark.slow
def test_a_death_that_the_baseline_waives_stays_waived(tmp_path, seconds):
    mortal = Mortal(tmp_path, EMPTY_INDICATION, seconds)
    (tmp_path / "node.toml").write_text(f"[commands]\nrestart = {json.dumps(mortal.commands['restart'])}\n")
    with served(mortal) as node:
        call = ["run", "--profile", "node.toml", *node.flags, "--reply-wait", REPLY_WAIT, EMPTY_INDICATION_RULE]
        assert gtpspec(*call, cwd=tmp_path).returncode == 1
        (tmp_path / "known.toml").write_text(gtpspec("baseline", "gtpspec-out", cwd=tmp_path).stdout)
        done = gtpspec(*call, "--baseline", "known.toml", cwd=tmp_path)
    findings = stored(tmp_path / "gtpspec-out")["findings"]
    assert [(finding["requirement"], finding["waived"]) for finding in findings] == [(EMPTY_INDICATION_RULE, True)]
    assert done.returncode == 0, done.stdout


@pytest.mark.parametrize(
    ("fatal", "plain_case", "variations"),
    [
        pytest.param(control(16), "29.060/7.3.1-1", ("29.060/6-6", "29.060/8.2-7"), id="Create"),
        pytest.param(control(18), "29.060/7.3.3-1", ("29.060/6-6", "29.060/8.2-7"), id="Update"),
        pytest.param(
            control(20),
            "29.060/7.3.5-1",
            ("29.060/7.3.1-1", "29.060/7.3.3-1", "29.060/8.2-7"),
            id="Delete",
        ),
        pytest.param(user(255), "29.060/7.3.1-2", ("29.281/5.1-10", "29.281/5.1-12"), id="G-PDU"),
    ],
)
def test_a_death_on_a_plain_message_is_one_failure(tmp_path, fatal, plain_case, variations):
    mortal = Mortal(tmp_path, fatal)
    node = SimulatedNode(mortal)
    result = node.run(plain_case, *variations, commands=mortal.commands, reply_wait=REPLY_WAIT)
    assert [(finding.requirement, finding.verdict) for finding in result.findings] == [(plain_case, "fail")]
    assert result.exit_status == 1


def test_a_node_that_is_probed_through_a_tunnel_is_not_taken_for_dead_once_that_is_deleted(tmp_path):
    mortal = Mortal(tmp_path, EMPTY_INDICATION, most_deaths=1)
    node = SimulatedNode(mortal, kit.drops(user(1)), kit.skips("indicate_error"), is_split=True)
    result = node.run(EMPTY_INDICATION_RULE, *ITS_NEIGHBOURS, commands=mortal.commands, reply_wait=REPLY_WAIT)
    assert [finding.requirement for finding in result.findings if finding.is_crash] == []
    assert (mortal.deaths, len(result.incidents)) == (1, 1)


def test_one_ping_that_can_never_be_answered_is_no_death():
    """Its reply may have a checksum that the tester's kernel drops, however often it is repeated."""
    unlucky = []

    def is_unlucky(got):
        if got.message.type == 26:
            unlucky.append(None)
        elif unlucky and got.message.type == 255:
            unlucky[0] = unlucky[0] or got.data
        return got.data in unlucky

    node = SimulatedNode(
        kit.drops(user(1)), kit.skips("indicate_error"), kit.drops(user(where=is_unlucky)), is_split=True
    )
    result = node.run(EMPTY_INDICATION_RULE, reply_wait=REPLY_WAIT)
    assert unlucky[0]
    assert (result.incidents, having(result, "pass")) == ([], {EMPTY_INDICATION_RULE})


@pytest.mark.parametrize("lost", range(1, 5))
def test_a_restart_is_noticed_though_an_echo_after_it_is_lost(lost):
    echoes = []
    is_fatal = control(where=lambda got: got.message.version == 0)
    is_lost = control(1, where=lambda got: echoes and got.message.version == 1 and next(echoes[0]) in (lost, lost + 1))
    starts_counting = kit.also(is_fatal, lambda *_: echoes.append(itertools.count(1)))
    node = SimulatedNode(kit.crashes(is_fatal), starts_counting, kit.drops(is_lost))
    result = node.run("29.060/11.1.1-4", reply_wait=REPLY_WAIT)
    assert result.incidents
