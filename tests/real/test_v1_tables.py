"""tshark and pycrate as the outside checks on our tables of TS 29.060."""

from collections import Counter

from pycrate_mobile import TS29060_GTP as pycrate

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv1c.tables import CODINGS, TABLES
from gtpspec.protocols.shared.tables import Presence, ValueClass
from tests.captures import pcap, udp
from tests.support import tshark

MISREAD_BY_TSHARK = {  # 4.0 wants 15 digits, takes the IPv6 address for an IPv4 one, and miscounts the last
    ("IMSI", "6 digits"),
    ("IMSI", "14 digits"),
    ("End User Address", "IPv4v6 with an IPv6 address"),
    ("PS Handover XID Parameters", "sample"),
}
# Notes, and no complaints.
REMARKS = ("Data not decoded yet", "Ext Guaranteed bit rate", "Ext2 Guaranteed bit rate")


def test_tshark_reads_each_sample_and_each_defined_value_and_the_ie_behind_it(tmp_path):
    homes = {entry.coding.type: table.type for table in reversed(TABLES) for entry in table.entries}
    messages = {}
    for coding in CODINGS.values():
        defined = [(value.name, value.octets) for value in coding.values if value.kind is ValueClass.DEFINED]
        for name, octets in [("sample", coding.sample), *defined]:
            ies = [IE(coding.type, octets), IE(255, b"\x12\x34")]
            messages[coding.name, name] = V1Message(homes[coding.type], ies=ies)
    capture = tmp_path / "tables.pcap"
    capture.write_bytes(pcap(udp(message.encode()) for message in messages.values()))
    rows = zip(messages, tshark(capture, "gtp.ext_id", "_ws.expert.message"), strict=True)
    misread = {
        name
        for name, (last, notes) in rows
        if not last.endswith(str(0x1234)) or not all(note.startswith(REMARKS) for note in notes.split(",") if note)
    }
    assert misread <= MISREAD_BY_TSHARK


def test_pycrate_lists_the_same_ies_with_the_same_ones_mandatory():
    differences = {}
    for table in TABLES:
        receivers = pycrate.GTPDispatcherGGSN if table.routes[0].receiver == "ggsn" else pycrate.GTPDispatcherSGSN
        listed = receivers[table.type]._GEN[1]
        theirs = Counter((one.get_type(), one._name in listed.MAND) for one in listed._GEN)
        ours = Counter((entry.coding.type, entry.presence is Presence.MANDATORY) for entry in table.entries)
        if differing := sorted({kind for kind, _ in (ours - theirs) + (theirs - ours)}):
            differences[table.number] = differing
    # Table 26 leaves out an IE that its clause has. pycrate overlooks that table 29 demands the SGSN's address.
    assert differences == {"26": [220], "29": [133]}
