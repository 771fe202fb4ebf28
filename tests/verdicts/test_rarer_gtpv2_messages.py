"""The sender rules see every message of the tables, and know the exceptions that the rarer ones have."""

import pytest

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.tables import CODINGS
from tests.captures import GGSN as PGW
from tests.captures import SGSN as SGW
from tests.captures import pcap, udp
from tests.test_audit import audit, findings
from tests.test_audit_v2 import create, created

ASKER, ASKED = 0x11, 0x21  # the control TEIDs of `create` and `created`
ACCEPTED, REFUSED = ie.cause_ie(16), ie.cause_ie(73)


def sample(kind, instance=0):
    return IE(kind, CODINGS[kind].sample, instance=instance)


def exchange(kind, ies, reply_teid, reply_ies, teid=ASKED, seq=8):
    return [udp(new_message(kind, teid, seq, ies)), udp(new_message(kind + 1, reply_teid, seq, reply_ies), False)]


def change(teid, *ies):
    return exchange(types.CHANGE_NOTIFICATION, [sample(ie.RAT_TYPE)], teid, ies)


def new_mme(teid_afterwards):
    moved = exchange(types.MODIFY_ACCESS_BEARERS, [values.FTeid.at(values.S5_SGW, 0x12, SGW).ie()], 0x12, [ACCEPTED])
    return moved + exchange(types.RESUME, [sample(ie.IMSI)], teid_afterwards, [ACCEPTED], seq=9)


def suspend(teid, reply_teid):

    reply = udp(new_message(types.SUSPEND_ACKNOWLEDGE, reply_teid, 8, [ACCEPTED]), False, (40001, 2123))
    return [udp(new_message(types.SUSPEND, teid, 8), ports=(40000, 2123)), reply]


def forwarding_on_a_teid_given_before():
    bearer = ie.bearer_ie(5, ACCEPTED)
    asker, asked = values.FTeid.at(values.S11_MME, 0x13, SGW), values.FTeid.at(values.S11_SGW, ASKED, PGW)
    made = exchange(types.CREATE_FORWARDING, [asker.ie(), bearer], 0x13, [ACCEPTED, asked.ie(), bearer], teid=0)
    return made + exchange(types.DELETE_FORWARDING, [], 0x13, [ACCEPTED], seq=9)


def restart(*instances):
    return [udp(new_message(types.PGW_RESTART, 0, 8, [sample(ie.IP_ADDRESS, one) for one in instances]), False)]


CASES = {
    "an old Change Notification Response on TEID 0": (change(0, ACCEPTED), None),
    "one on a wrong TEID": (change(0x99, ACCEPTED), "5.5.1-4"),
    "one that refuses, with the IMSI": (change(ASKER, REFUSED, sample(ie.IMSI)), None),
    "one that refuses, with a reporting action": (change(ASKER, REFUSED, sample(146)), "6.1.1-1"),
    "a new peer by Modify Access Bearers": (new_mme(0x12), None),
    "the old peer's TEID after it": (new_mme(ASKER), "5.5.1-4"),
    "a Suspend Acknowledge from a pool, to another port": (suspend(0, 0), None),
    "a gateway's to another port": (suspend(ASKED, ASKER), "4.2.1.2-1"),
    "a forwarding tunnel on the TEID of an earlier session": (forwarding_on_a_teid_given_before(), None),
    "a PGW Restart Notification": (restart(0, 1), None),
    "one without the SGW's address": (restart(0), "7.7.1-1"),
    "a notification with the top bit of its number set": (
        exchange(types.RESUME, [sample(ie.IMSI)], ASKER, [ACCEPTED], seq=types.COMMAND_BIT),
        None,
    ),
    "a Stop Paging Indication, which answers nothing": ([udp(new_message(types.STOP_PAGING, ASKER, 7), False)], None),
}


@pytest.mark.parametrize(("packets", "broken"), CASES.values(), ids=CASES)
def test_only_what_the_standard_forbids_is_a_finding(tmp_path, packets, broken):
    result = audit(tmp_path, pcap([udp(create()), udp(created(), False), *packets]))
    assert {found[:2] for found in findings(result)} == ({(PGW, f"29.274/{broken}")} if broken else set())
