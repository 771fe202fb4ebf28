import itertools

import pytest

from gtpspec.core.policy import MOST_ATTEMPTS, AttemptSummary, Conditions, Ending, Move, decide

TRIED = {
    "p": AttemptSummary(Ending.PASSED),
    "P": AttemptSummary(Ending.PASSED, is_ambiguous=True),
    "w": AttemptSummary(Ending.WRONG_REPLY, "one"),
    "W": AttemptSummary(Ending.WRONG_REPLY, "one", is_ambiguous=True),
    "v": AttemptSummary(Ending.WRONG_REPLY, "another"),
    "s": AttemptSummary(Ending.NO_REPLY, "nothing"),
    "l": AttemptSummary(Ending.WRONG_REPLY, "no effect", may_lag=True),
    "b": AttemptSummary(Ending.WRONG_REPLY, "a breach", is_proof=True),
    "r": AttemptSummary(Ending.PREAMBLE_REFUSED),
    "u": AttemptSummary(Ending.PREAMBLE_TIMED_OUT),
    "n": AttemptSummary(Ending.UNTESTABLE),
}


def move(attempts, **conditions):
    return decide([TRIED[letter] for letter in attempts], Conditions(**conditions)).move


@pytest.mark.parametrize(
    ("attempts", "conditions", "expected"),
    [
        ("p", {}, Move.PASS),
        ("n", {}, Move.NOT_TESTED),
        ("r", {}, Move.INCONCLUSIVE),
        ("uu", {}, Move.AGAIN),
        ("uuu", {}, Move.INCONCLUSIVE),
        ("b", {}, Move.ACCUSE),
        ("ww", {}, Move.AGAIN),
        ("wvw", {}, Move.AGAIN),
        ("www", {}, Move.ACCUSE),
        ("wpw", {}, Move.ACCUSE_INTERMITTENT),
        ("wppppppp", {}, Move.PASS),
        ("spsps", {}, Move.ACCUSE_INTERMITTENT),
        ("ssp", {"is_clean_path": False}, Move.PASS),
        ("sss", {"is_clean_path": False}, Move.ACCUSE),
        ("l", {}, Move.ANEW_WAITING),
        ("l", {"waited_for_effects": True}, Move.AGAIN),
        ("W", {}, Move.ANEW_ALONE),
        ("ssP", {}, Move.ANEW_ALONE),
        ("WWW", {"ran_alone": True}, Move.ACCUSE),
    ],
)
def test_the_table(attempts, conditions, expected):
    assert move(attempts, **conditions) is expected


def test_every_series_comes_to_an_end_and_no_single_failure_accuses():
    for attempts in itertools.product("pwsu", repeat=MOST_ATTEMPTS):
        decided = move(attempts)
        assert decided is not Move.AGAIN
        if sum(letter in "ws" for letter in attempts) < 2:
            assert decided in (Move.PASS, Move.INCONCLUSIVE)
