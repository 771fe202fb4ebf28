"""tshark and pycrate as the outside checks on our tables of TS 29.274."""

from pycrate_mobile import TS29274_GTPC as pycrate

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.tables import CODINGS, MESSAGES
from gtpspec.protocols.shared.tables import Presence, ValueClass
from tests.captures import pcap, udp
from tests.real.ies_received import v2_places
from tests.support import tshark

# tshark 4.0 knows these only by name or in part, and says so.
NO_COMPLAINTS = {"", "IE data not dissected yet", "The rest of the IE not dissected yet"}


def places(entries, group=()):
    for entry in entries:
        place = (*group, (entry.coding.type, entry.instance))
        yield place, entry.presence is Presence.MANDATORY
        yield from places(entry.members, place)


def sample(entry):
    children = [sample(member) for member in entry.members] or None
    return IE(entry.coding.type, entry.sample or entry.coding.sample, instance=entry.instance, children=children)


def complaints(messages, tmp_path):
    """By the name of each message that tshark finds fault with."""
    capture = tmp_path / "tables.pcap"
    capture.write_bytes(pcap(udp(message.encode()) for message in messages.values()))
    rows = zip(messages, tshark(capture, "gtpv2.message_type", "_ws.expert.message"), strict=True)
    return {name: row for name, row in rows if not row[0] or set(row[1].split(",")) - NO_COMPLAINTS}


def test_tshark_reads_the_fullest_form_of_each_message(tmp_path):
    messages = {table.name: new_message(table.type, 7, 9, map(sample, table.entries)) for table in MESSAGES.values()}
    assert complaints(messages, tmp_path) == {}


def test_tshark_reads_each_sample_and_each_defined_value_alone(tmp_path):
    """With nothing behind it, one that is too short shows."""
    messages = {}
    for coding in CODINGS.values():
        defined = [(value.name, value.octets) for value in coding.values if value.kind is ValueClass.DEFINED]
        for name, octets in [("sample", coding.sample), *defined]:
            messages[coding.name, name] = new_message(32, 7, 9, [IE(coding.type, octets)])
    assert complaints(messages, tmp_path) == {}


def is_later_than_pycrate(kind, place):
    """It follows an early version of Release 17."""
    is_new_sender = kind in (95, 97, 99) and place == ((87, 0),)
    return is_new_sender or place[0][0] in (217, 218, 223) or (place[0][0] == 214 and len(place) == 2)


def test_pycrate_lists_the_same_ies_with_the_same_ones_mandatory():
    for kind, table in MESSAGES.items():
        theirs = set(v2_places(pycrate.GTPCDispatcher[kind]._GEN[1])) if table.entries else set()
        ours = set(places(table.entries))
        assert theirs - ours == set(), table.name
        only_ours = {place for place, _ in ours - theirs if not is_later_than_pycrate(kind, place)}
        # In a Create Bearer Request its mistyped overload control hides the load control.
        assert {place[0] for place in only_ours} == ({(181, 0), (181, 1)} if kind == 95 else set()), table.name
