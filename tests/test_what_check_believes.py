"""`check` and a run believe what the node's answers show, and their advice is true to what came back."""

import pytest

from gtpspec.config.settings import read_profile
from gtpspec.protocols.gtp import elements, types, values
from gtpspec.protocols.gtpv2c import elements as ie
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, v2
from tests.simulated import SimulatedNode
from tests.support import served
from tests.verdicts.nodes import Mortal

QUICK = ["--reply-wait", "0.2"]
ANY_TYPE_IS_IPV4 = {
    "ggsn": [kit.misreads(kit.control(types.CREATE, has=elements.END_USER_ADDRESS),
                          kit.setting(elements.END_USER_ADDRESS, "f121"))],
    "pgw": [kit.misreads(v2(32), changed(ie.PAA, lambda _: b"\1\0\0\0\0"), changed(ie.PDN_TYPE, lambda _: b"\1"))],
}  # fmt: skip


@pytest.mark.parametrize(("role", "lacking"), [("ggsn", {"ipv6", "ipv4v6", "ppp"}), ("pgw", {"ipv6", "ipv4v6"})])
def test_an_ipv4_address_shows_no_other_type(check, tmp_path, role, lacking):
    with served(*ANY_TYPE_IS_IPV4[role], role=role) as node:
        assert check(*node.flags, "--role", role, "--write", "lab.toml")[0] == 0
    assert {name for name, has in read_profile(tmp_path / "lab.toml")["capabilities"].items() if not has} == lacking


@pytest.mark.parametrize("role", ["ggsn", "pgw"])
def test_no_ipv6_scenario_passes_on_an_ipv4_context(role):
    node = SimulatedNode(*ANY_TYPE_IS_IPV4[role], role=role)
    result = node.run("29.060/7.3.1-1", "29.061", "29.281/4.2", capabilities={"ipv6": True}, ping6="2001:db8:1::1")
    about_ipv6 = [s for s in result.scenarios if any("IPv6 context" in t or "type IPv6" in t for t in s.steps)]
    verdicts = {s.verdict for s in about_ipv6 if s.id != "29.060/7.3.1-1/dynamic-ipv6-address"}  # that one fails
    assert verdicts - {"not-tested", "not-applicable"} == {"inconclusive"}


def test_declared_capabilities_are_tested(check, tmp_path):
    with served() as node:
        declared = ["--capabilities", "ppp=true,ipv6=false,secondary=true,anti-spoofing=true"]
        status, steps, text = check(*node.flags, *declared, "--write", "lab.toml")
        assert check("--profile", "lab.toml")[1]["features"] == "ok"
    assert (status, steps["features"]) == (0, "warning")
    assert "contradict ppp=true, ipv6=false." in text and "taken as declared: anti-spoofing" in text
    assert read_profile(tmp_path / "lab.toml")["capabilities"]["anti-spoofing"]


def test_a_feature_that_is_declared_absent_and_crashes_the_node_does_not_block(check, tmp_path):
    asks_for_ipv6 = kit.ie_is(elements.END_USER_ADDRESS, lambda value: value[1] == values.IPV6)
    with served(Mortal(tmp_path, kit.control(types.CREATE, where=asks_for_ipv6))) as node:
        status, steps, _ = check(*node.flags, *QUICK, "--capabilities", "ipv6=false", "--write", "lab.toml")
    assert (status, steps["features"]) == (0, "warning")
    assert read_profile(tmp_path / "lab.toml")["capabilities"]["secondary"]


PADDED = {
    "over the IEs": lambda out: setattr(
        out, "data", (d := out.message.encode())[:12] + bytes(4) + out.got.data[16:24] + d[24:]
    ),
    "before the IEs": kit.raw(lambda data: data[:12] + bytes(4) + data[12:]),
}


@pytest.mark.parametrize("padding", PADDED.values(), ids=PADDED)
def test_a_gtpv0_header_of_24_octets_is_named(check, padding):
    with served(kit.sends(kit.old(types.CREATE + 1), padding), versions=(0, 1)) as node:
        status, steps, text = check(*node.flags, *QUICK, "--gtp-versions", "0,1")
    assert (status, steps["session in GTPv0"], steps["session in GTPv1"]) == (3, "BLOCKED", "ok")
    assert "TID at octets 17 to 24" in text and "leave GTPv0 out of --gtp-versions" in text


WRONG_ECHOES = {
    "cut in the header": (kit.raw(lambda data: data[:10]), "10 octets are malformed"),
    "cut in the IE": (kit.raw(lambda data: data[:13]), "13 octets are malformed"),
}


@pytest.mark.parametrize(("fault", "said"), WRONG_ECHOES.values(), ids=WRONG_ECHOES)
def test_a_short_echo_response_is_no_closed_port(check, fault, said):
    with served(kit.sends(kit.user(types.ECHO_RESPONSE), fault), role="upf") as node:
        status, steps, text = check(*node.flags, *QUICK, "--role", "upf")
    assert (status, steps["Echo on GTP-U"]) == (0, "warning")
    assert said in text and "open both ways" not in text
