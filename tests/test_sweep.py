"""The forms of the sweep, what it demands afterwards, and crashes that are drawn from the tables."""

from collections import Counter
from ipaddress import ip_address, ip_network
from itertools import pairwise

import pytest

from gtpspec.core.message import IE, walk
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.protocols.shared.cells import Form, cells_of
from gtpspec.protocols.shared.forms import Forms
from gtpspec.steps.sweep_gateways import GatewaySweep
from tests.faults import generated, kit
from tests.faults.gtpv2.kit import has, rejects, v2
from tests.faults.gtpv2.sweep import dies_later, has_no_address, is_empty
from tests.simulated import Simulation, run_reference

TESTER = bytes([10, 1, 2, 3])
DOCUMENTATION = [ip_network(net) for net in ("192.0.2.0/24", "198.51.100.0/24", "2001:db8::/32")]


def changed(name, *ies):
    table = MESSAGES[types.MODIFY_BEARER]
    forms = Forms(list(ies), table.entries, "S11", TESTER)
    forms.apply(cells_of(table)[name])
    return forms.ies


def sweep(role, rows, *tampers, **more):
    return run_reference(*tampers, role=role, clauses=[f"29.274/{one}" for one in rows], quick=False, **more)


def verdicts(result):
    return {scenario.verdict for scenario in result.scenarios if scenario.is_swept} - {"not-applicable"}


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("Serving Network: absent", []),
        ("Serving Network: well formed", ["62f210"]),
        ("Serving Network: empty", [""]),
        ("Serving Network: cut short", ["62f2"]),
        ("Serving Network: repeated", ["62f210", "62f210"]),
        ("Serving Network: overlong", ["62f210" + "00" * 4 + "a5" * 28]),
        ("Serving Network: only fillers (invalid)", ["ffffff"]),
        ("Indication: flag HI", ["62f210", "20" + "00" * 9]),
    ],
)
def test_a_form_changes_one_ie(name, values):
    assert [one.value.hex() for one in changed(name, IE(ie.SERVING_NETWORK, bytes.fromhex("62f210")))] == values


def test_a_member_brings_its_group_along():
    (group,) = changed("Overload Reduction Metric in MME/S4-SGSN Overload Control Information: empty")
    assert [len(member.value) for member in group.children] == [4, 0, 1]


def test_an_address_that_may_be_misread_is_not_the_testers():
    assert changed("Sender F-TEID: well formed")[0].value[5:] == TESTER
    assert changed("Sender F-TEID: cut short")[0].value[5:] == bytes([192, 0, 2])


@pytest.mark.slow
@pytest.mark.parametrize("settings", [{"role": "sgw"}, {"role": "pgw"}, {"role": "pgw", "interface": "s2b"}])
def test_the_valid_messages_hold_what_the_sweep_takes_them_to(settings, monkeypatch):
    compose, seen, wrong = GatewaySweep.compose, set(), set()

    def compare(self, world, table):
        compose(self, world, table)
        way = self.way(world, table)
        forms = self.forms(world, way)
        cells = (c for c in self.cells(table).values() if c.form is Form.EMPTY and c.is_listed_on(way.interface))
        wrong.update((table.name, c.ie_name) for c in cells if bool(forms.find(c.path)) != self.holds(way, c.path))
        seen.add(table.name)

    monkeypatch.setattr(GatewaySweep, "compose", compare)
    run_reference(clauses=["29.274/7.7.1-*-private-extension-well-formed"], quick=False, **settings)
    assert len(seen) > 10
    assert not wrong


def test_odd_tunnel_ends_lead_nowhere_and_odd_sessions_are_deleted():
    network, destinations = Simulation(), set()
    watch = kit.sends(kit.on(), lambda out: destinations.add(ip_address(out.destination[0])))
    rows = ["7.7.8-4/*create-session-request-imsi*", "7.7.1-6/*create-session-response-*-f-teid-*"]
    result = sweep("sgw", [*rows, "7.7.8-4/*modify-bearer-request-s1-u*"], watch, network=network)
    assert verdicts(result) == {"pass"}
    strangers = {one for one in destinations if not one.is_loopback}
    assert strangers
    assert all(any(one in net for net in DOCUMENTATION) for one in strangers)
    assert not network.node.connections


def test_a_late_crash_names_the_stimulus_and_the_procedure():
    fault = dies_later(v2(types.MODIFY_BEARER, where=has_no_address), types.RELEASE_BEARERS)
    (finding,) = sweep("sgw", ["7.7.8-4/*modify-bearer-request-s1-u*neither-address-flag*"], fault).findings
    stimulus, later = finding.sent.split("; then ")
    assert stimulus.endswith("S1-U eNodeB F-TEID in Bearer Context to be modified: neither address flag (invalid)")
    assert later.startswith("Release Access Bearers Request")


def test_a_crash_a_moment_after_the_stimulus_names_no_later_procedure():
    def has_empty_end(got):
        return any(one.type == ie.F_TEID and not one.value for one in got.message.ies)

    network, harmed = Simulation(), []
    faults = (
        kit.intercepts(v2(types.CREATE_SESSION, where=has_empty_end), lambda *_: harmed.append(network.now())),
        kit.drops(lambda got: harmed and network.now() > harmed[0] + 0.001),
        kit.after("restart", lambda *_: harmed.clear()),
    )
    row = "7.7.1-5/*create-session-request-pgw-s5-s8-f-teid-empty"
    (finding,) = sweep("sgw", [row], *faults, network=network).findings
    assert finding.is_crash and not finding.is_later_effect


def ends_the_session(test):
    return kit.also(test, lambda node, got: node.remove_connection(node.connections[got.message.teid]))


@pytest.mark.parametrize(
    ("row", "kind", "verdict"), [("7.7.7-4/*uli", ie.ULI, "fail"), ("7.7.8-4/*mei", ie.MEI, "pass")]
)
def test_only_a_harmless_change_has_to_leave_its_session_alive(row, kind, verdict):
    fault = ends_the_session(v2(types.MODIFY_BEARER, where=is_empty(kind)))
    assert verdicts(sweep("pgw", [row.replace("*", "*modify-bearer-request-") + "-empty"], fault)) == {verdict}


@pytest.mark.parametrize(("cause", "verdict"), [(causes.SERVICE_DENIED, "pass"), (causes.INVALID_FORMAT, "fail")])
def test_policy_may_refuse_a_well_formed_ie(cause, verdict):
    policy = rejects(v2(types.MODIFY_BEARER, where=has(ie.MEI)), cause)
    assert verdicts(sweep("pgw", ["7.7.1-4/*modify-bearer-request-mei-*"], policy)) == {verdict}


def test_a_procedure_that_the_node_lacks_draws_no_finding():
    lacks = rejects(v2(types.SUSPEND, types.RESUME), causes.NOT_SUPPORTED)
    assert verdicts(sweep("pgw", ["7.7.7-4/*suspend*", "7.7.6-1/*resume*"], lacks)) == {"not-tested"}


def test_the_waits_do_not_grow_on_a_node_that_drops_faulty_responses():
    network, fault = Simulation(), kit.drops(v2(types.CREATE_SESSION + 1, where=has(ie.PCO)))
    clauses = ["29.274/7.7.1-6/*create-session-response-pco-*"]
    result = run_reference(fault, network=network, role="sgw", clauses=clauses, quick=False, in_flight=1)
    times = [frame.time for frame in network.frames]
    assert verdicts(result) == {"pass"}
    assert max(after - before for before, after in pairwise(times[:-20])) < 0.01


def test_the_waits_do_not_grow_on_a_node_that_keeps_its_buffer_when_paging_fails():
    network, fault = Simulation(), kit.drops(v2(types.DOWNLINK_DATA_FAILURE))
    clauses = ["29.274/7.7.1-6/*downlink-data-notification-failure-indication-cause-*"]
    result = run_reference(fault, network=network, role="sgw", clauses=clauses, quick=False, in_flight=1)
    times = [frame.time for frame in network.frames]
    assert verdicts(result) == {"pass"}
    assert max(after - before for before, after in pairwise(times[:-20])) < 0.01


def test_a_node_that_takes_no_more_sessions_is_restarted():
    def leaks(node):
        leaked = []
        kit.also(v2(types.MODIFY_BEARER, where=is_empty(ie.MEI)), lambda *_: leaked.append(True))(node)
        kit.drops(v2(types.CREATE_SESSION, where=lambda _: leaked))(node)
        kit.after("restart", lambda *_: leaked.clear())(node)

    rows = ["7.7.8-4/*modify-bearer-request-mei-empty", "7.7.8-4/*delete-session-request-lbi-empty"]
    result = sweep("pgw", rows, leaks)
    assert verdicts(result) <= {"pass", "fail"}
    assert "requests for a session" in result.incidents[0].what


@pytest.mark.slow
@pytest.mark.parametrize(
    ("role", "stimulus", "later"),
    [
        ("pgw", "Modify Bearer Command has Bearer QoS in Bearer Context short", ""),
        ("sgw", "Downlink Data Notification Acknowledge has Cause with a value that is reserved", "a Delete"),
        ("ggsn", "Delete PDP Context Request has Private Extension empty", "an Update"),
        ("upf", "End Marker has Private Extension repeated", "a user packet"),
    ],
)
def test_a_crash_from_the_tables_is_found(role, stimulus, later):
    (drawn,) = (one for one in generated.stimuli_of(role) if one.name == stimulus)
    assert generated.why_missed(generated.of_stimulus(role, drawn, later)) == ""


def test_a_shared_message_ends_with_its_one_empty_ie():
    tails = []

    def note(node, got):
        lengths = [len(one.value) for one in walk(got.message.ies) if one.children is None]
        has_a_repeat = any(one == other for one, other in pairwise(walk(got.message.ies)))
        if 0 in lengths and has_a_repeat:
            tails.append(lengths[lengths.index(0) :])

    rows = ["7.7.7-4/*modify-bearer-command-*-in-*-empty", "7.7.10-1/*modify-bearer-command-*"]
    result = sweep("pgw", rows, kit.also(v2(types.MODIFY_COMMAND), note))
    assert verdicts(result) == {"pass"}
    assert any(one.code == "shared-message" for one in result.scenarios if one.id.endswith("-empty"))
    assert {tuple(tail) for tail in tails} == {(0,)}


FLAGS = ["7.7.1-5/*modify-bearer-request-indication-flag-c*"]


@pytest.mark.parametrize("more", [{}, {"imsis": ["001010000000001-001010000000005"]}])
def test_rows_have_one_second_session_which_is_deleted_at_the_end(more):
    network, uses = Simulation(), Counter()
    count = kit.also(v2(types.MODIFY_BEARER), lambda _, got: uses.update([got.message.teid]))
    result = sweep("sgw", FLAGS, count, network=network, **more)
    assert verdicts(result) == {"pass"}
    assert max(uses.values()) > sum(one.is_swept for one in result.scenarios) > 4
    assert not network.node.connections


def test_no_row_is_blamed_for_a_second_session_that_has_expired():
    uses = Counter()

    def expires(node, got):
        uses[got.message.teid] += 1
        if uses[got.message.teid] == 5:
            node.remove_connection(node.connections[got.message.teid])

    result = sweep("pgw", FLAGS, kit.also(v2(types.MODIFY_BEARER), expires))
    assert max(uses.values()) >= 5
    assert not result.errors
    assert {one.code for one in result.scenarios if one.is_swept} == {"passed"}


def test_the_row_that_harms_a_kept_second_session_is_found():
    def ends_the_others(node, got):
        for connection in [one for teid, one in node.connections.items() if teid != got.message.teid]:
            node.remove_connection(connection)

    fault = kit.also(v2(types.MODIFY_BEARER, where=is_empty(ie.MEI)), ends_the_others)
    (finding,) = sweep("pgw", ["7.7*/*modify-bearer-request-mei-*"], fault).findings
    assert "MEI: empty" in finding.sent
