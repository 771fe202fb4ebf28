"""A response with a fixed sequence number is a finding, whatever numbers the tester has used before."""

import pytest

from tests.faults.kit import control, header, sends, to, user
from tests.simulated import BUSY, Path, SimulatedNode
from tests.support import having, served
from tests.verdicts.nodes import REPLY_WAIT, TROUBLE

NUMBER, PORT = "29.281/4.3.1-1", "29.281/4.4.2.2-1"


@pytest.mark.parametrize(
    ("edits", "broken"),
    [
        pytest.param((header(seq=0), to(port=2152)), {NUMBER, PORT}, id="0, to port 2152"),
        pytest.param((header(seq=65535), to(port=2152)), {NUMBER, PORT}, id="65535, to port 2152"),
        pytest.param((header(seq=0),), {NUMBER}, id="0, to the source port"),
    ],
)
def test_a_user_plane_that_answers_every_echo_with_one_number_is_never_lost(edits, broken):
    later = {"29.281/7.2.1-1", "29.281/9.1-3", "29.281/9.1-5"}
    with served(sends(user(2), *edits), role="user-plane") as node:
        result = node.run(NUMBER, PORT, *sorted(later), role="user-plane", reply_wait=REPLY_WAIT)
    assert (result.incidents, result.complete) == ([], True)
    assert having(result, *TROUBLE) == having(result, "fail", "warn") == broken
    assert having(result, "pass") >= later


@pytest.mark.parametrize("seed", [2, 4, 7, 13, 14])
@pytest.mark.parametrize("path", [BUSY, Path(delay=0.002, jitter=0.001, stalls=0.05)], ids=["near", "overlapping"])
def test_stalls_do_not_put_the_blame_for_a_wrong_number_on_the_ports(path, seed):
    node = SimulatedNode(sends(user(2), header(seq=0)), role="user-plane", path=path, seed=seed)
    result = node.run(NUMBER, PORT, "29.281/7.2.1-1", "29.281/9.1-3", "29.281/9.1-5", reply_wait=REPLY_WAIT)
    assert having(result, *TROUBLE) == {NUMBER}
    assert node.network.sent_at[-1] - node.network.sent_at[0] < 5


def test_a_request_that_has_had_its_response_takes_none_from_an_older_probe():
    path = Path(delay=0.002, jitter=0.001, stalls=0.05)
    node = SimulatedNode(sends(user(2), header(seq=0), to(port=2152)), role="user-plane", path=path, seed=0)
    result = node.run(NUMBER, PORT, "29.281/7.2.1-1", "29.281/9.1-3", "29.281/9.1-5", reply_wait=REPLY_WAIT)
    assert having(result, *TROUBLE) == {NUMBER, PORT}


def test_a_ggsn_that_answers_every_echo_with_number_0_is_never_lost():
    with served(sends(control(2), header(seq=0), to(port=2123))) as node:
        result = node.run("29.060/8.2-3", "29.060/10.1.1.2-1", "29.060/11.1.3-1", reply_wait=REPLY_WAIT)
    assert (result.incidents, result.complete) == ([], True)
    assert having(result, *TROUBLE) == having(result, "fail") == {"29.060/8.2-3", "29.060/10.1.1.2-1"}
    assert "29.060/11.1.3-1" in having(result, "pass")


@pytest.mark.parametrize(
    ("cause", "number", "drawn_by"),
    [(201, 0, "29.060/11.1.7"), (202, 0, "29.060/11.1.5-1"), (201, 65535, "29.060/11.1.7")],
)
def test_rejections_with_a_fixed_number_fail_the_rule_on_numbers(cause, number, drawn_by):
    # A reply to a message of unknown type could have any number, but these rejections are not such replies.
    unknown_type = "29.060/11.1.3-1/message-type-8"
    with served(sends(control(cause=cause), header(seq=number))) as node:
        result = node.run("29.060/8.2-3", unknown_type, drawn_by, reply_wait=REPLY_WAIT)
    assert having(result, *TROUBLE) == having(result, "fail") == {"29.060/8.2-3"}
    assert result.exit_status == 1
