"""An audit holds an MME to its own conditions, and no other node that sends the same messages."""

import pytest

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types, values
from gtpspec.protocols.gtpv2c.message import new_message
from gtpspec.protocols.gtpv2c.rules import mme
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared import identifiers
from tests.captures import GGSN as SGW
from tests.captures import IMSI, pcap, udp
from tests.captures import SGSN as ASKER
from tests.test_audit import audit

UTRAN, WLAN, EUTRAN = 1, 3, 6
OF_A_NEW_CONNECTION = {f"29.274/7.2.1-{number}" for number in (25, 26, 28, 29, 30, 31, 32)}


def create(interface, rat, *more, pgw_teid=0):
    """It has no IE that only a new connection needs."""
    ies = [
        IE(ie.IMSI, identifiers.tbcd(IMSI)),
        ie.octet_ie(ie.RAT_TYPE, rat),
        FTeid.at(interface, 0x11, ASKER).ie(),
        FTeid.at(values.S5_PGW, pgw_teid, SGW).ie(1),
        IE(ie.APN, identifiers.apn(identifiers.full_apn("internet", IMSI))),
        ie.bearer_ie(5, IE(ie.BEARER_QOS, samples.DEFAULT_QOS)),
    ]
    return new_message(types.CREATE_SESSION, 0, 7, [*ies, *more])


def broken(tmp_path, *packets):
    found = {finding.requirement for finding in audit(tmp_path, pcap(list(packets))).findings}
    return found & {rule.requirement for rule in mme.RULES}


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        pytest.param(create(values.S11_MME, EUTRAN), OF_A_NEW_CONNECTION, id="an attach"),
        pytest.param(create(values.S11_MME, EUTRAN, ie.octet_ie(ie.EBI, 5)), set(), id="a change of SGW"),
        pytest.param(create(values.S11_MME, EUTRAN, pgw_teid=0x21), set(), id="a move from Gn"),
        pytest.param(create(values.S4_SGSN, UTRAN), set(), id="an S4-SGSN"),
        pytest.param(create(values.S11_MME, UTRAN), set(), id="an SGSN with an MME's interface type"),
        pytest.param(create(values.S5_SGW, EUTRAN), set(), id="an SGW"),
        pytest.param(create(values.S2B_EPDG, WLAN), set(), id="an ePDG"),
    ],
)
def test_only_an_mmes_new_connection_needs_the_ies_of_an_attach(tmp_path, request_, expected):
    assert broken(tmp_path, udp(request_)) == expected


@pytest.mark.parametrize(
    ("interface", "rat", "expected"),
    [(values.S11_MME, EUTRAN, {"29.274/7.2.9.1-11", "29.274/7.2.16-4"}), (values.S4_SGSN, UTRAN, set())],
)
def test_later_messages_are_an_mmes_by_their_tunnel(tmp_path, interface, rat, expected):
    accepted = [ie.cause_ie(16), ie.bearer_ie(5, ie.cause_ie(16))]
    packets = [
        udp(create(interface, rat, pgw_teid=0x21)),
        udp(new_message(types.CREATE_SESSION_RESPONSE, 0x11, 7, [*accepted, FTeid.at(11, 0x31, SGW).ie()]), False),
        udp(new_message(types.UPDATE_BEARER, 0x11, 8, [ie.bearer_ie(5), IE(ie.AMBR, samples.AMBR)]), False),
        udp(new_message(types.UPDATE_BEARER_RESPONSE, 0x31, 8, accepted)),
        udp(new_message(types.DELETE_SESSION, 0x31, 9, [ie.indication_ie(ie.OPERATION)])),
    ]
    assert broken(tmp_path, *packets) == expected
    assert broken(tmp_path, *packets[2:]) == set()
