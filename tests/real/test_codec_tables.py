"""Each number in the codecs' tables has the name that tshark gives it."""

import re
import subprocess
from collections import defaultdict

import pytest

from gtpspec.protocols.gtp import causes as v1_causes
from gtpspec.protocols.gtp import elements as v1_elements
from gtpspec.protocols.gtp import types as v1_types
from gtpspec.protocols.gtp import values as v1_values
from gtpspec.protocols.gtpv1 import extensions
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.gtpv2c import causes, elements, types, values
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.shared import tft
from tests.support import need


@pytest.fixture(scope="module")
def tshark_names():
    need("tshark")
    names = defaultdict(dict)
    for line in subprocess.run(["tshark", "-G", "values"], capture_output=True, check=True).stdout.splitlines():
        if line.startswith((b"V\tgtp", b"V\tpfcp", b"V\tgsm_a.gm.sm.tft")):
            _, field, number, name = line.decode().split("\t")
            names[field][int(number, 0)] = name
    return names


def words(name):
    return re.findall(r"[a-z0-9]+", name.lower())


def is_short_for(ours, theirs):
    """Each of our words begins one of theirs, or is made of their initials."""
    initials = "".join(word[0] for word in words(theirs))
    return all(word in initials or any(w.startswith(word) for w in words(theirs)) for word in words(ours))


def named(table):
    return [(number, getattr(row, "name", row)) for number, row in table.items()]


def constants(module, first, last):
    """Those from one name to another, in the order of the file."""
    found = [(number, name) for name, number in vars(module).items() if name.isupper() and isinstance(number, int)]
    names = [name for _, name in found]
    return found[names.index(first) : names.index(last) + 1]


TABLES = {
    "gtp.message": named(V1Message.TYPES) + constants(v1_types, "ECHO", "G_PDU"),
    "gtp.ie_id": named(V1Message.ELEMENTS) + constants(v1_elements, "CAUSE", "PRIVATE_EXTENSION"),
    "gtp.cause": named(v1_causes.NAMES) + constants(v1_causes, "ACCEPTED", "APN_CONGESTION"),
    "gtp.ext_hdr.next": named(extensions.NAMES) + constants(extensions, "UDP_PORT", "SUSPEND_RESPONSE"),
    "gtp.user_addr_pdp_type": constants(v1_values, "IPV4", "IPV4V6"),
    "gtpv2.message_type": named(types.TYPES) + constants(types, "ECHO", "DOWNLINK_DATA_ACKNOWLEDGE"),
    "gtpv2.ie_type": named(elements.ELEMENTS) + constants(elements, "IMSI", "PRIVATE_EXTENSION"),
    "gtpv2.cause": named(causes.NAMES) + constants(causes, "ERROR_INDICATED", "ENTITY_CONGESTION"),
    "gtpv2.f_teid_interface_type": constants(values, "S1_ENODEB", "S11_SGW_USER"),
    "gtpv2.pdn_type": constants(values, "IPV4", "ETHERNET"),
    "gsm_a.gm.sm.tft.op_code": constants(tft, "CREATE", "NO_OPERATION"),
    "gsm_a.gm.sm.tft.pkt_flt_dir": constants(tft, "DOWNLINK_ONLY", "BOTH_WAYS"),
    "pfcp.msg_type": constants(pfcp, "HEARTBEAT", "NODE_REPORT"),
    "pfcp.ie_type": constants(pfcp, "CREATE_PDR", "INTERFACE_TYPE"),
    "pfcp.cause": constants(pfcp, "ACCEPTED", "NO_ASSOCIATION") + named(pfcp._CAUSES),
}
# Our words, and those that tshark has for the same thing.
SYNONYMS = {
    "headers": "header", "extensions": "extension", "routeing": "routing", "g pdu": "t pdu", "reordering": "reorder",
    "msisdn": "isdn", "qos profile": "quality", "qos v0": "quality", "utran transparent container": "utran transparent",
    "utran container": "utran transparent", "apn ambr": "ambr", "cn operator": "operator", "ptmsi": "packet tmsi",
    "location time": "uli timestamp", "in a request": "", "imsi imei": "imsi", "resources": "resource",
    "filters": "filter", "pool empty": "addresses occupied", "tft less context exists": "context without tft",
    "old type": "", "indicated": "indication", "silent": "not responding", "gw user": "gw u", "sgsn user": "sgsn u",
    "epdg user": "epdg u", "twan user": "twan u", "mme user": "mme u", "ipv4v6": "ipv4 ipv6",
    "both ways": "bidirectional", "modification flags": "pfcpsmreq", "unknown session": "session not found",
    "creation or": "creation", "invalid allocation": "invalid teid allocation", "henb": "h e nb",
}  # fmt: skip
# What tshark 4.0 does not know, or names only as in the other one of versions 0 and 1.
LEFT_OUT = {
    "gtp.message": (22, 24, 253),
    "gtp.ie_id": (16, 17, 18, 19, 230, 231),
    "gtp.cause": (8, 9),
    "gtp.ext_hdr.next": (0x04, 0x86),
    "gtpv2.ie_type": (216, 217, 218, 223, 254),
    "gtpv2.f_teid_interface_type": (23,),
}


def in_tsharks_words(name):
    name = " ".join(words(name))
    for ours, theirs in SYNONYMS.items():
        name = name.replace(ours, theirs)
    return name


@pytest.mark.parametrize("field", TABLES)
def test_our_name_for_a_number_is_short_for_tsharks(tshark_names, field):
    rows = [(name, tshark_names[field].get(n, "")) for n, name in TABLES[field] if n not in LEFT_OUT.get(field, ())]
    assert rows
    assert [
        row for row in rows if not is_short_for(row[0], row[1]) and not is_short_for(in_tsharks_words(row[0]), row[1])
    ] == []


def test_the_interface_types_of_the_control_plane(tshark_names):
    field = "gtpv2.f_teid_interface_type"
    ours = {name for number, name in TABLES[field] if "GTP-C" in tshark_names[field][number]}
    assert ours == {"S5_SGW", "S5_PGW", "S11_MME", "S11_SGW", "S4_SGSN", "S2B_EPDG", "S2B_PGW", "S2A_TWAN"}
