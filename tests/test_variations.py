"""`check` finds the form in which a node takes a session, and writes it into the profile."""

import pytest

from gtpspec.config.request import REQUEST
from gtpspec.config.settings import read_profile
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.ports import PFCP
from tests.faults import kit
from tests.faults.gtpv2.kit import changed, rejects, v2
from tests.simulated import SimulatedNode
from tests.support import having, served
from tests.test_first_request import create, has_full_apn

CREATE = kit.control(types.CREATE)
QUICK = ["--reply-wait", "0.2"]
LATER_IES = (elements.RAT_TYPE, elements.LOCATION, elements.TIME_ZONE)


def refuses_create(where, cause=202):
    return kit.refuses(kit.control(types.CREATE, where=lambda got: where(got.message)), cause)


def ignores_establishment(where):
    def test(got):
        return got.plane == PFCP and (request := pfcp.read(got.data)).type == pfcp.ESTABLISHMENT and where(request)

    return kit.drops(test)


def is_too_new_or_too_short(request):
    return pfcp.first(request, pfcp.INTERFACE_TYPE) or len(pfcp.first(request, pfcp.APPLY_ACTION)) != 2


NODES = {
    "short APN": ("pgw", rejects(create(has_full_apn), 78), [], {"request": {"apn-form": "short"}}),
    "full APN": ("ggsn", refuses_create(lambda m: b"gprs" not in (m.value(elements.APN) or b""), 219), [],
                 {"request": {"apn-form": "full"}}),
    "charging": ("pgw", rejects(create(lambda got: not got.message.find(ie.CHARGING_CHARACTERISTICS)), 70), [],
                 {"request": {"charging-characteristics": "0800"}}),
    "one more and one less": ("ggsn", refuses_create(lambda m: m.find(elements.LOCATION) or not m.find(elements.IMEI)),
                              [], {"request": {"omit": ["User Location Information"], "imei": True}}),
    "one less, and no other": ("ggsn", refuses_create(lambda m: m.find(elements.TIME_ZONE) or not m.find(elements.RAI)),
                               [], {"request": {"omit": ["MS Time Zone"]}}),
    "Release 5": ("ggsn", refuses_create(lambda m: any(map(m.find, LATER_IES)), 193), [], {"release": 5}),
    "no IE 160": ("upf", ignores_establishment(is_too_new_or_too_short), [],
                  {"request": {"omit": ["3GPP Interface Type"]}}),
    "long Apply Action": ("upf", ignores_establishment(is_too_new_or_too_short), ["--release", "14"],
                          {"release": 14, "request": {"apply-action-octets": 2}}),
    "text": ("upf", ignores_establishment(lambda m: pfcp.first(m, pfcp.NETWORK_INSTANCE) != b"internet"), [],
             {"request": {"network-instance": "text"}}),
}  # fmt: skip


@pytest.mark.parametrize(("role", "demand", "flags", "needed"), NODES.values(), ids=NODES)
def test_the_form_that_works_is_written_and_then_works_at_once(check, tmp_path, role, demand, flags, needed):
    with served(demand, role=role) as node:
        status, steps, _ = check(*node.flags, "--role", role, *flags, *QUICK, "--write", "lab.toml")
        assert (status, steps["request"], steps["delivery"]) == (0, "warning", "ok")
        status, steps, _ = check("--profile", "lab.toml")
        assert (status, "request" in steps, node.node.tunnels) == (0, False, {})
    profile = read_profile(tmp_path / "lab.toml")
    assert {key: profile[key] for key in ("release", "request") if key in profile} == needed


def test_a_wrong_password_is_not_tried_in_every_form(check):
    got = []
    with served(kit.refuses(CREATE, 209), kit.also(CREATE, lambda _, packet: got.append(packet.message.seq))) as node:
        assert check(*node.flags, "--user", "lab", "--password", "wrong")[0] == 3
    assert len(set(got)) == 2


def test_a_blocked_check_can_be_run_again_unchanged(check, tmp_path):
    served_apns = []
    with served(refuses_create(lambda _: not served_apns, 219)) as node:
        assert check(*node.flags, "--write", "lab.toml")[0] == 3
        served_apns.append("internet")
        assert check(*node.flags, "--write", "lab.toml")[0] == 0
    assert read_profile(tmp_path / "lab.toml")["capabilities"]["ipv6"]


NO_ADDRESSES = {
    "mobile": ("pgw", kit.sends(v2(33), changed(ie.PAA, lambda _: b"\0"))),
    "user plane": ("pgw", kit.sends(v2(33), changed(ie.F_TEID, lambda value: b"\5" + value[1:5], 2, inside=True))),
    "GTPv1": ("ggsn", kit.sends(kit.control(types.CREATE + 1), kit.without(elements.END_USER_ADDRESS))),
}


@pytest.mark.parametrize(("role", "fault"), NO_ADDRESSES.values(), ids=NO_ADDRESSES)
def test_an_acceptance_without_addresses_is_no_session(check, role, fault):
    with served(fault, role=role) as node:
        status, steps, text = check(*node.flags, "--role", role)
        assert node.node.tunnels == {}
    assert (status, steps["session"]) == (3, "BLOCKED")
    assert "gives no address" in text


@pytest.mark.parametrize(
    ("typed", "table"),
    [
        ("add={MEI=5396100000000010}", {"add": {"MEI": "5396100000000010"}}),
        ("add=MEI=5396100000000010", {"add": {"MEI": "5396100000000010"}}),
        ('{ add = { "APN Restriction" = "00", 95 = "0800" }, rat = "geran" }',
         {"add": {"APN Restriction": "00", "95": "0800"}, "rat": 2}),
        ("omit=[RAI, 'MS Time Zone'],location={lac=1,ci=2}",
         {"omit": ["RAI", "MS Time Zone"], "location": {"lac": 1, "ci": 2}}),
    ],
)  # fmt: skip
def test_the_flag_takes_what_the_profile_takes(typed, table):
    assert REQUEST(typed) == table


@pytest.mark.parametrize(
    ("typed", "complaint"),
    [("add={MEI=53", "has no partner"), ("omit=57", "PFCP IE 57 cannot be left out"), ("omit=Nothing", "no IE named")],
)
def test_a_wrong_request_flag_is_explained(check, typed, complaint):
    status, _, text = check("--role", "upf", "--request", typed)
    assert status == 2 and complaint in text


@pytest.mark.parametrize("name", ["160", "IE type 160", "3GPP Interface Type"])
def test_the_pfcp_interface_type_can_be_left_out(name):
    node = SimulatedNode(ignores_establishment(is_too_new_or_too_short), role="upf")
    assert "29.281/5.2.2.7-1" in having(node.run("29.281/5.2.2.7-1", request={"omit": [name]}), "pass")
