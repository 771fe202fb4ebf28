"""What is told of a node that has ended."""

import pytest

from gtpspec.sut_adapters.process import Process

ABORTS = r"printf '\033[31mFATAL\033[0m: Assertion `bearer` failed.\n'; seq 200"


@pytest.mark.parametrize(
    ("script", "told"),
    [
        (f"{ABORTS}; exit 134", "exited with status 134: FATAL: Assertion `bearer` failed."),
        (f"{ABORTS}; kill -9 $$", "was ended by signal 9: FATAL: Assertion `bearer` failed."),
        ("seq 200; exit 1", "exited with status 1: 199 200"),
        ("seq 200; kill -9 $$", "was ended by signal 9"),
    ],
)
def test_a_failed_assertion_is_told_in_place_of_the_backtrace(script, told):
    process = Process(["sh", "-c", script])
    process.wait(60)
    assert process.ending() == told
    process.forget()
