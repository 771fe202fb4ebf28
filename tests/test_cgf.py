"""What the fault matrix does not show of the role cgf: what a run leaves behind, and how it reads a listing."""

import gc
import subprocess
import weakref

import pytest

from gtpspec.cli import main
from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError
from gtpspec.protocols.gtp import types
from gtpspec.protocols.gtpprime import causes, message, records, tables
from gtpspec.roles.charging.billing import counts_in
from gtpspec.sut_adapters.command import Command
from tests.faults import cgf
from tests.faults.kit import drops, skips
from tests.simulated import Path, Simulation, run_reference
from tests.support import GTPSPEC, block, stored

RECORD = records.pgw_record(7)
BILLING = "32.295/6.2.4.5-12"


def run(*tampers, network=None, **more):
    return run_reference(*tampers, network=network, role="cgf", **more)


def sent(network):
    return [message.read(datagram.data) for datagram in network.sent]


@pytest.mark.parametrize(
    "shown",
    [
        RECORD,
        RECORD.hex().encode(),
        b"\nrecord 1: " + RECORD.hex(" ").upper().encode(),
        b"\n".join(RECORD[at : at + 16].hex(":").encode() for at in range(0, len(RECORD), 16)),
        f"nodeID: {records.node_id(7)}\noctets: {RECORD.hex()}\n".encode(),
    ],
    ids=["BER", "hex", "labelled hex", "lines of hex", "text and hex"],
)
@pytest.mark.parametrize("times", [1, 2])
def test_a_record_is_counted_in_any_listing(shown, times):
    assert counts_in(shown * times) == {7: times}


def test_the_records_command_gives_all_its_octets_or_says_why_not(tmp_path):
    adapter = Command(Settings(commands={"records": ["cat", str(tmp_path / "cdr")]}))
    with pytest.raises(NodeError, match="the records command exited with status 1"):
        adapter.stored_records()
    (tmp_path / "cdr").write_bytes(RECORD * 2000)
    assert counts_in(adapter.stored_records()) == {7: 2000}


def test_a_run_leaves_nothing_held_and_the_next_has_other_numbers():
    network, numbers = Simulation(), []
    for _ in range(2):
        run(network=network)
        assert network.node.held == {}
        numbers.append({one.seq for one in sent(network) if one.type == tables.TRANSFER and one.is_numbered})
        network.sent.clear()
    assert len(numbers[0]) > 100
    assert numbers[0].isdisjoint(numbers[1])


def test_a_run_is_not_kept_in_memory_by_its_ledger():
    network = Simulation()
    run(network=network, clauses=["32.295/6.2.4.5-11"])
    network = weakref.ref(network)
    gc.collect()
    assert network() is None


def test_packets_that_the_node_would_not_cancel_are_reported():
    result = run(drops(cgf.transfer(tables.CANCEL)), clauses=["32.295/6.2.4.5.2-12"])
    assert any("may still hold" in note for note in result.notes)


def test_a_listing_that_shows_nothing_accuses_nobody():
    result = run(skips("bill"), clauses=[BILLING])
    billing = next(requirement for requirement in result.requirements if requirement.id == BILLING)
    assert (billing.verdict, result.findings) == ("inconclusive", [])
    assert "commands.records" in billing.reason


def test_a_safe_run_sends_only_echo():
    network = Simulation()
    run(network=network, safe=True)
    assert {one.type for one in sent(network)} == {types.ECHO}


@pytest.mark.slow
def test_the_served_gateway_logs_a_packet_and_judges_its_sender(tmp_path):
    prefix = block()
    argv = [*GTPSPEC, "serve", "--role", "cgf", "--bind", f"{prefix}.2", "--out", "out"]
    with subprocess.Popen(argv, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == f"Reference cgf listening on {prefix}.2:3386\n"
            flags = ["--role", "cgf", "--host", f"{prefix}.2", "--local", f"{prefix}.1"]
            assert main(["send", "Data Record Transfer Request", *flags]) == 0
            assert main(["send", "Data Record Transfer Request", "--set", "PT=1", "--reply-wait", "0.1", *flags]) == 3
        finally:
            process.terminate()
        log = process.communicate(timeout=60)[0]
    assert "cause 128 (Request accepted); command send (1); packet 1 record in BER" in log
    assert process.returncode == 1
    assert [finding["requirement"][:13] for finding in stored(tmp_path / "out")["findings"]] == ["32.295/6.1.1-"]


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_the_refusal_of_a_packet_that_the_path_has_repeated_is_laid_at_no_other(seed):
    refuses_repeats = cgf.on_repeats(lambda node, got: node.answer(got, causes.ALREADY_FULFILLED))
    network = Simulation(Path(delay=0.01, jitter=0.005, duplicates=0.2), seed)
    assert run(refuses_repeats, network=network).findings == []
