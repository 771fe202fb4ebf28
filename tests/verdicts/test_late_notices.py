"""A notice names no request, so a late one must not be taken for the reply to a later stimulus."""

import pytest

from tests.bad_path import later
from tests.faults import kit
from tests.faults.kit import control, user
from tests.simulated import SimulatedNode
from tests.support import having
from tests.verdicts.nodes import TROUBLE, of_type, sends_late

VERSION_NOT_SUPPORTED, NOTIFICATION = 3, 31
# Rules that ask for the notice, next to rules that forbid it.
ABOUT_VERSIONS = ("29.060/11.1.1-1", "29.060/11.1.2-1")
ABOUT_CONTROL_HEADERS = ("29.060/6-10", "29.060/6-11", "29.060/7.2.4-2")
ABOUT_USER_HEADERS = ("29.281/5.2.1-4", "29.281/9.1-1")


@pytest.mark.parametrize(
    ("notice", "seconds", "requirements"),
    [
        pytest.param(NOTIFICATION, 0.03, ABOUT_CONTROL_HEADERS, id="notification on GTP-C by 30 ms"),
        pytest.param(NOTIFICATION, 0.03, ABOUT_USER_HEADERS, id="notification on GTP-U by 30 ms"),
        pytest.param(NOTIFICATION, 0.25, ABOUT_USER_HEADERS[:1], id="notification on GTP-U by 250 ms"),
        pytest.param(VERSION_NOT_SUPPORTED, 0.004, ABOUT_VERSIONS, id="Version Not Supported by 4 ms"),
        pytest.param(VERSION_NOT_SUPPORTED, 0.03, ABOUT_VERSIONS, id="Version Not Supported by 30 ms"),
        pytest.param(VERSION_NOT_SUPPORTED, 0.25, ABOUT_VERSIONS[:1], id="Version Not Supported by 250 ms"),
    ],
)
def test_a_node_whose_notices_are_late_passes(notice, seconds, requirements):
    node = SimulatedNode(sends_late(of_type(notice), seconds))
    result = node.run(*requirements, reply_wait=0.5 + seconds)
    assert [(finding.scenario, finding.got, finding.intermittent) for finding in result.findings] == []
    assert having(result, "pass", *TROUBLE) == having(result, "pass") == set(requirements)
    assert result.exit_status == 0


@pytest.mark.parametrize(
    ("notice", "withheld", "requirements", "broken"),
    [
        pytest.param(
            VERSION_NOT_SUPPORTED,
            control(VERSION_NOT_SUPPORTED, where=lambda out: out.got.data[0] >> 5 == 4),
            ("29.060/11.1.1-1", "29.060/11.1.1-3"),
            "29.060/11.1.1-1",
            id="none for version 4",
        ),
        pytest.param(
            VERSION_NOT_SUPPORTED,
            control(VERSION_NOT_SUPPORTED, where=lambda out: out.got.data[0] >> 5 == 2),
            ("29.060/11.1.1-2", "29.060/11.1.1-3"),
            "29.060/11.1.1-3",
            id="none for version 2",
        ),
        pytest.param(
            NOTIFICATION,
            user(NOTIFICATION, where=lambda out: out.got.data[11] == 0x80),
            ("29.281/5.2.1-3", "29.281/5.2.1-4"),
            "29.281/5.2.1-4",
            id="none for header 0x80",
        ),
    ],
)
def test_a_late_notice_does_not_stand_in_for_one_that_never_comes(notice, withheld, requirements, broken):
    node = SimulatedNode(sends_late(of_type(notice), 0.03), kit.withholds(withheld))
    result = node.run(*requirements, reply_wait=0.5)
    assert having(result, *TROUBLE) == having(result, "fail") == {broken}
    assert [finding.intermittent for finding in result.findings] == [""]


def queues(notice, longest):
    """A tamper: a notice waits until another kind of packet draws one, but never for more than `longest` seconds."""
    waiting = {}

    def release(ticket):
        _, send = waiting.pop(ticket, (None, lambda: None))
        send()

    def transmit(node, original, datagram):
        if not of_type(notice)(datagram.data):
            return original(datagram)
        trigger, ticket = (node.handling.data[:2], node.handling.data[11:12]), object()
        others = [earlier for earlier, (drawn_by, _) in waiting.items() if drawn_by != trigger]
        waiting[ticket] = trigger, lambda: original(datagram)
        for earlier in others:
            release(earlier)
        return later(node, longest, lambda: release(ticket))

    return kit.patch("transmit", transmit)


@pytest.mark.parametrize(
    ("notice", "requirement", "scenarios"),
    [
        pytest.param(
            VERSION_NOT_SUPPORTED,
            "29.060/11.1.1-1",
            ("echo-request-of-version-3-from-a-new-port", "echo-request-of-version-4-from-a-new-port"),
            id="Version Not Supported",
        ),
        pytest.param(
            NOTIFICATION,
            "29.281/5.2.1-4",
            ("echo-request-with-0xff-draws-the-notification", "echo-request-with-0x7f-0xc3-draws-the-notification"),
            id="notification",
        ),
    ],
)
def test_a_notice_that_comes_during_the_next_scenario_still_counts(notice, requirement, scenarios):
    node = SimulatedNode(queues(notice, longest=1))
    result = node.run(*(f"{requirement}/{scenario}" for scenario in scenarios), reply_wait=2)
    assert [(finding.scenario, finding.got, finding.intermittent) for finding in result.findings] == []
    assert having(result, "pass", *TROUBLE) == having(result, "pass") == {requirement}
