"""A node may speak GTPv2 on the port that it shares with GTPv1-C."""

import pytest

from tests.faults import kit
from tests.support import gtpspec, served, stored, verdicts

# Type 99 and type 97 with one bearer, and the names that these numbers have in version 1.
DELETE_BEARER = bytes.fromhex("4863 000d 00000001 00002a 00  49 0001 00 05"), "MBMS Notification Reject Response"
UPDATE_BEARER = (
    bytes.fromhex("4861 001d 00000001 00002b 00  48 0008 00 00000400 00000400  5d 0005 00 49 0001 00 05"),
    "MBMS Notification Response",
)
# Rules that ask for silence, for a notice and for a response, and sender rules on the header.
REQUIREMENTS = (
    "29.060/6-1",
    "29.060/6-4",
    "29.060/7.3.1-1",
    "29.060/8.2-1",
    "29.060/8.2-3",
    "29.060/11.1.1-1",
    "29.060/11.1.1-3",
    "29.060/11.1.3-1",
    "29.060/11.1.4-1",
)


def volunteers(data, moment, port):
    """A tamper: the node sends these octets after each matching packet, to this port or else to the packet's."""

    def receive(node, original, datagram):
        original(datagram)
        if moment(kit.received(datagram)):
            address, source_port = datagram.source
            source, destination = (datagram.destination[0], 2123), (address, port or source_port)
            node.transmit(datagram._replace(source=source, destination=destination, data=data))

    return kit.patch("receive", receive)


@pytest.mark.parametrize(
    ("message", "moment", "port"),
    [
        pytest.param(DELETE_BEARER, kit.on(), 2123, id="Delete Bearer after every packet"),
        pytest.param(DELETE_BEARER, kit.control(8), 2123, id="Delete Bearer where silence is owed"),
        pytest.param(UPDATE_BEARER, kit.control(), None, id="Update Bearer to the source port"),
    ],
)
def test_a_gtpv2_request_changes_no_verdict_and_gets_no_version_1_name(tmp_path, message, moment, port):
    data, version_1_name = message
    with served(volunteers(data, moment, port)) as node:
        done = gtpspec("run", *node.flags, "--reply-wait", 0.5, *REQUIREMENTS, cwd=tmp_path)
    out = tmp_path / "gtpspec-out"
    tested = {name: verdict for name, verdict in verdicts(out).items() if not verdict.startswith("not-")}
    assert tested == dict.fromkeys(REQUIREMENTS, "pass"), done.stdout
    assert (done.returncode, stored(out)["incidents"]) == (0, [])
    assert data in (out / "evidence.pcapng").read_bytes()
    assert version_1_name not in done.stdout
    written = (path for path in out.rglob("*") if path.is_file())
    assert [path.name for path in written if version_1_name.encode() in path.read_bytes()] == []
