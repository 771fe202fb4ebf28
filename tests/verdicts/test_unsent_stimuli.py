"""A stimulus that never left the tester says nothing about the node."""

import pytest

from tests.support import gtpspec, in_namespace, need, stored, tshark, unavailable

FIREWALL = """
nft -f - <<END || exit 99
table ip tester {{
    chain out {{
        type filter hook output priority 0
        udp dport 2123 @th,64,16 0x{start} drop
    }}
}}
END
"""
OVERSIZE = """Feature: Lab
@lab/1-1 @shall
Rule: A stimulus that no datagram can hold
Scenario: Oversize
{stimulus}
When it is sent
Then {outcome}

@lab/1-2 @shall
Rule: The run goes on
Scenario: Plain
Given an Echo Request
When it is sent
Then the node answers
"""


def ones(count):
    """One placeholder gives at most 9999 octets."""
    return " ".join([f"{{{count // 10} ones}}"] * 10)


def scenario(result, name):
    return next(scenario for scenario in result["scenarios"] if scenario["id"] == name)


@pytest.mark.parametrize(
    ("start", "name"),
    [
        pytest.param("4001", "29.060/11.1.1-3/gtpv2-echo-request", id="a reply is owed"),
        pytest.param("3208", "29.060/11.1.3-1/message-type-8", id="silence is owed"),
    ],
)
def test_a_packet_that_our_own_firewall_refuses_is_not_judged(tmp_path, start, name):
    need("nft")
    run = f"gtpspec run --reply-wait 0.5 29.060/7.2.1-1 {name}"
    done = in_namespace(FIREWALL.format(start=start) + run, tmp_path)
    if done.returncode == 99:
        unavailable(f"nftables does not work here: {done.stderr}")
    result = stored(tmp_path / "gtpspec-out")
    assert (scenario(result, name)["verdict"], result["findings"], done.returncode) == ("inconclusive", [], 3)
    assert "send" in scenario(result, name)["reason"]
    payloads = [payload for [payload] in tshark(tmp_path / "gtpspec-out/evidence.pcapng", "udp.payload")]
    assert payloads
    assert [payload for payload in payloads if payload.startswith(start)] == []


@pytest.mark.parametrize(
    ("stimulus", "outcome"),
    [
        pytest.param(
            f'Given an Echo Request\nAnd it also carries IE type 226 with value "{ones(65_500)}"',
            "the node answers",
            id="too long for UDP",
        ),
        pytest.param(
            f'Given an Echo Request\nAnd it also carries IE type 226 with value "{ones(70_000)}"',
            "the node answers",
            id="too long for its length field",
        ),
        pytest.param(f'Given the octets "3208 {ones(70_000)}" on GTP-C', "it is discarded", id="spelled out"),
    ],
)
def test_an_oversize_stimulus_leaves_its_scenario_inconclusive(tmp_path, stimulus, outcome):
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/lab.feature").write_text(OVERSIZE.format(stimulus=stimulus, outcome=outcome))
    done = gtpspec("run", "--features", "mine", "--reply-wait", 0.5, "lab", cwd=tmp_path)
    result = stored(tmp_path / "gtpspec-out")
    assert scenario(result, "lab/1-1/oversize")["verdict"] == "inconclusive"
    assert scenario(result, "lab/1-2/plain")["verdict"] == "pass"
    assert (result["findings"], done.returncode) == ([], 3)
    assert "Internal error" not in done.stdout + done.stderr
