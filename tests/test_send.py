import pytest

from gtpspec.cli import main
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE
from gtpspec.protocols import notation
from gtpspec.protocols.registry import VERSIONS
from gtpspec.reference.server import Observer
from gtpspec.send import sender, tree
from tests.faults.matrix import catalogue
from tests.support import block, served


class Recorder(Observer):
    def __init__(self, node):
        self.own_ports, self.received = node.endpoints(), []

    def see(self, datagram):
        if datagram.source not in self.own_ports:
            self.received.append(datagram.data)


@pytest.fixture
def send(capsys, monkeypatch):
    """The exit status, the output, and the types of the messages that the node got. No session may be left."""
    monkeypatch.setattr("gtpspec.cli.send.load_suite", lambda folders: catalogue())  # loaded once for all tests

    def call(*arguments, role="ggsn", versions=(1,)):
        with served(role=role, versions=versions) as lab:
            recorder = lab.server.observer = Recorder(lab.node)
            status = main(["send", *arguments, "--role", role, *lab.flags, "--second-local", f"{lab.prefix}.3"])
            assert not getattr(lab.node, "tunnels", None)
        return status, "".join(capsys.readouterr()), [data[1] for data in recorder.received]

    return call


def test_an_echo_goes_alone(send):
    status, output, types = send("echo request")
    assert (status, types) == (0, [1])
    assert "Echo Response (GTPv1)" in output


def test_a_changed_create_is_shown_in_words_and_its_session_deleted(send):
    status, output, types = send("Create PDP Context Request", "--set", "IMSI=262011234567890", "--set", "APN=ipv4")
    assert (status, types) == (0, [16, 20])
    for line in ("IMSI: 262011234567890", "APN: ipv4", "Cause: 128 (Request accepted)", "Address: 198.19.0.1"):
        assert f" {line}\n" in output


def test_a_message_that_needs_a_session_gets_one(send):
    omitted = ["--omit", "GSN Address", "--omit", "second GSN Address", "--omit", "NSAPI"]
    status, output, types = send("Update PDP Context Request", *omitted)
    assert (status, types) == (0, [16, 18, 20])
    assert "!! the mandatory NSAPI is missing" in output
    assert "GSN Address" not in output
    assert "Cause: 202 (Mandatory IE missing)" in output


@pytest.mark.parametrize(
    ("role", "arguments", "shown"),
    [
        ("ggsn", ["G-PDU"], "T-PDU: ICMP echo reply from 198.51.100.1 to 198.18.0.1"),
        ("ggsn", ["Create PDP Context Request", "--gtp-versions", "0"], "Create PDP Context Response (GTPv0)"),
        ("pgw", ["Modify Bearer Request", "--set", "EBI=7"], "  Bearer Context\n    EBI: 7\n"),
        ("pgw", ["Create Session Request", "--set", "APN=0xff"], "APN is not a run of length-prefixed labels"),
        ("sgw", ["Create Session Request"], "F-TEID: interface 11 (S11/S4 SGW), TEID 0x"),
        ("sgsn", ["Identification Request"], "Identification Response"),
        ("user-plane", ["Echo Request"], ".2:2152 -> "),
        ("upf", ["Session Establishment Request", "--set", "QFI=7"], "    QFI: 7\n"),
        ("upf", ["Session Establishment Request", "--omit", "F-TEID"], "Cause: 66 (mandatory IE missing)"),
        ("cgf", ["Redirection Request", "--set", "Cause=61"], "Cause: 61 (The receive buffers are becoming full)"),
    ],
)
def test_each_role_answers(send, role, arguments, shown):
    status, output, _ = send(*arguments, role=role, versions=(0, 1) if role == "ggsn" else (1,))
    assert status == 0
    assert shown in output


def test_silence_has_its_own_status(capsys):
    assert main(["send", "Echo Request", "--host", f"{block()}.2", "--local", f"{block()}.1", "--reply-wait=0.05"]) == 3
    assert "No answer" in capsys.readouterr().out


def test_a_session_that_is_granted_late_is_deleted(send, monkeypatch):
    monkeypatch.setattr(sender, "_await_answers", lambda world: [])
    status, _, types = send("Create PDP Context Request")
    assert (status, types) == (3, [16, 20])


def test_a_refused_session_is_named(send):
    status, output, types = send("Delete PDP Context Request", "--apn", "nowhere")
    assert (status, types) == (3, [16])
    assert "Missing or unknown APN" in output


@pytest.mark.parametrize(
    ("role", "arguments", "types"),
    [
        ("ggsn", ["Create PDP Context Request", "--set", "APN=0xff"], []),
        ("ggsn", ["Delete PDP Context Request for an unknown context"], []),
        ("ggsn", ["Update PDP Context Request", "--omit", "NSAPI"], [16, 20]),
        ("upf", ["Session Establishment Request", "--omit", "F-TEID"], []),
        ("cgf", ["Data Record Transfer Request"], []),
    ],
)
def test_safe_withholds_what_is_invalid(send, role, arguments, types):
    status, output, received = send(*arguments, "--safe", role=role)
    assert (status, received) == (2, types)
    assert "--safe sends no" in output


def test_safe_lets_a_valid_change_through(send):
    status, _, types = send("Create PDP Context Request", "--set", "APN=ipv4", "--safe")
    assert (status, types) == (0, [16, 20])


def test_a_password_is_not_shown(send):
    _, output, _ = send("Create PDP Context Request", "--user", "lab", "--password", "sesame", "--set", "version=3")
    assert "All octets" in output
    assert b"sesame".hex() not in output


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["Ecko Request"], "the nearest are 'Echo Request'"),
        (["Create Session Request"], "give --role pgw, sgw or mme"),
        (["Update PDP Context Request", "--omit", "NSAIP"], "the nearest are 'NSAPI'"),
        (["Update PDP Context Request", "--set", "NSAPI=five"], "NSAPI takes a number up to 255"),
        (["Update PDP Context Request", "--set", "Cause=Request acepted"], "'Request accepted'"),
        (["Echo Request", "--set", "APN"], "--set takes IE=VALUE"),
        (["Echo Request", "--omit", "APN"], "the message has no APN"),
        (["Echo Request", "--set", "TEID=99999999999"], "a number of up to 32 bits"),
        (["Echo Request", "--set", "version=8"], "8 does not fit the version"),
    ],
)
def test_a_wrong_call_sends_nothing(send, arguments, complaint):
    status, output, types = send(*arguments)
    assert (status, types) == (2, [])
    assert complaint in output


@pytest.mark.parametrize(
    ("version", "name", "typed", "octets", "shown"),
    [
        (1, "IMSI", "26201123456", "6202113254f6ffff", "26201123456"),
        (1, "MSISDN", "+49171", "919471f1", "49171"),
        (1, "End User Address", "ipv6", "f157", "dynamic IPv6"),
        (1, "RAI", "62f210000102", "62f210000102", "262-01 LAC 1 RAC 2"),
        (1, "TEID Data I", "0x5", "00000005", "0x00000005"),
        (2, "Cause", "context not found", "4000", "64 (Context Not Found)"),
        (2, "PAA", "192.0.2.7", "01c0000207", "192.0.2.7"),
        (2, "Serving Network", "310-260", "130062", "310-260"),
        (2, "UE Time Zone", "0x2900", "2900", "UTC-3:00"),
        (2, "F-TEID", "10,1,192.0.2.1", "8a00000001c0000201", "interface 10 (S11 MME), TEID 0x00000001 at 192.0.2.1"),
    ],
)
def test_values_are_typed_and_shown_in_their_usual_notation(version, name, typed, octets, shown):
    gtp = VERSIONS[version]
    assert notation.parsed(gtp.name, name, typed).hex() == octets
    assert notation.shown(gtp.layout(1), IE(gtp.ie_types[name], bytes.fromhex(octets))) == shown


@pytest.mark.parametrize("gtp", VERSIONS.values(), ids=lambda gtp: gtp.name)
def test_any_value_and_any_cut_can_be_shown(gtp):
    for kind in gtp.ie_types.values():
        for value in (b"", b"\0", b"\xff" * 3, b"\1" * 9):
            data = gtp.control.message(1, ies=[IE(kind, value)]).encode()
            for cut in (data, data[:-1], data[:5]):
                ends = ("127.0.0.1", gtp.control.port)
                lines = list(tree.lines(Frame(1, 0, ends, ends, cut, len(cut))))
                assert cut is data or any(tree.MARK in line for line in lines)
