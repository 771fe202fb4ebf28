"""The tables of TS 29.274 agree with themselves and with the decoder."""

import re

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.tables import CODINGS, MESSAGES
from gtpspec.protocols.shared.tables import ValueClass


def lists_of_entries(entries):
    yield entries
    for entry in entries:
        yield from lists_of_entries(entry.members)


LISTS = [entries for table in MESSAGES.values() for entries in lists_of_entries(table.entries)]
ENTRIES = [entry for entries in LISTS for entry in entries]


def test_names_can_stand_in_a_step_and_tell_their_rows_apart():
    codings = list(CODINGS.values())
    for named in [*LISTS, codings, *(coding.values for coding in codings), *(coding.flags for coding in codings)]:
        names = [one.name for one in named]
        assert len(set(names)) == len(names), names
        assert all(re.fullmatch(r"[\w /-]+", name) for name in names), names


def test_what_is_given_as_well_formed_has_a_legal_length_and_breaks_no_sender_rule():
    given = [(entry.coding, entry.sample or entry.coding.sample) for entry in ENTRIES if not entry.members]
    for coding in CODINGS.values():
        given += [(coding, value.octets) for value in coding.values if value.kind is ValueClass.DEFINED]
    for coding, octets in given:
        assert coding.least <= len(octets) <= (coding.most or 1000), (coding.name, octets.hex())
        assert values.senders_fault(IE(coding.type, octets)) is None, (coding.name, octets.hex())


def test_only_groups_have_members_and_no_row_is_older_than_its_type():
    for entry in ENTRIES:
        assert bool(entry.members) == (entry.coding.type in ie.GROUPED), entry.name
        assert entry.since >= entry.coding.since, entry.name


def test_each_request_has_a_reply_that_takes_its_routes_back():
    for number, kind in types.TYPES.items():
        if kind.response:
            back = {(interface, receiver, sender) for interface, sender, receiver in MESSAGES[number].routes}
            assert set(MESSAGES[kind.response].routes) == back, kind.name
