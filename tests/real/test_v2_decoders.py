"""tshark and pycrate as the outside checks on our GTPv2-C: its crafting, the reference gateways and the decoder."""

import os
from collections import defaultdict
from ipaddress import ip_address

import pytest
from pycrate_mobile import TS29274_GTPC as pycrate

from gtpspec.capture.read import Capture
from gtpspec.core.message import walk
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import read
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared import identifiers, tft
from tests.reference_runs import is_swept, whole_run
from tests.support import stored, tshark

# Wrong on purpose where our decoder does not look.
WRONG_INSIDE = ("with-too-short-a-ie-type-157", "bearer-contexts-inside-each-other", "pap-with-a-wrong")
# A receiver ignores further octets (7.7.7) and spare bits (7.7.8), but tshark 4.0 then leaves these values out.
MISSED_BY_TSHARK = {"a-longer-pdn-type": "pdn_type", "spare-bits-set-in-its-paa": "pdn_addr_and_prefix.ipv4"}
MISSED_BY_TSHARK["secondary-rat-usage"] = "ebi"  # it lists the EBI inside that report too
# pycrate takes the further octets for the next IE, and stops at a TAD that is wrong on purpose.
MISREAD_BY_PYCRATE = ("a-longer-pdn-type", "a-longer-ambr", "filters-than-it-counts", "filters-than-its-count")
RATES = ("mbr_up", "mbr_down", "gbr_up", "gbr_down")
# tshark's names, without "gtpv2.", for the IEs that are one number: the name and the bits that count.
NUMBERS = {
    ie.RECOVERY: ("rec", 0xFF),
    ie.EBI: ("ebi", 0x0F),
    ie.RAT_TYPE: ("rat_type", 0xFF),
    ie.PDN_TYPE: ("pdn_type", 0x07),
    ie.PTI: ("pti", 0xFF),
    ie.APN_RESTRICTION: ("apn_rest", 0xFF),
    ie.SELECTION_MODE: ("selec_mode", 0x03),
}
FIELDS = (
    *("p", "t", "mp", "message_type", "msg_length", "teid", "seq", "ie_type", "ie_len", "instance"),
    *("cause", "pce", "bce", "cs", "cause_off_ie_t", "imsi", "msisdn", "mei", "apn", "ambr_up", "ambr_down"),
    *("f_teid_interface_type", "f_teid_gre_key", "f_teid_ipv4", "f_teid_ipv6", "charging_id"),
    *("pdn_addr_and_prefix.ipv4", "pdn_addr_and_prefix.ipv6"),
    *(f"bearer_qos_{name}" for name in ("pci", "pl", "pvi", "label_qci", *RATES)),
    *(name for name, _ in NUMBERS.values()),
)
TEXTS = {"imsi": "e212.imsi", "msisdn": "e164.msisdn", "mei": "gtpv2.mei", "apn": "gtpv2.apn"}
DIGITS = {ie.IMSI: "imsi", ie.MSISDN: "msisdn", ie.MEI: "mei"}
DIFFERENT_EACH_TIME = {*DIGITS, *ie.GROUPED, ie.CHARGING_ID, ie.F_TEID, ie.PAA, ie.ULI_TIMESTAMP, ie.PRIVATE_EXTENSION}


def gathered(pairs):
    fields = defaultdict(list)
    for name, value in pairs:
        fields[name].append(value)
    return dict(fields)


def differences(ours, theirs, but=()):
    names = (name for name in FIELDS if name not in but)
    return {name: (ours.get(name), theirs.get(name)) for name in names if ours.get(name) != theirs.get(name)}


def our_fields(message, data):
    """The IEs come depth first, so that their lengths give the tree."""
    yield from (("p", message.p), ("t", message.t), ("mp", message.mp), ("message_type", message.type))
    yield from (("msg_length", len(data) - 4), ("seq", message.seq), *[("teid", message.teid)] * message.t)
    if message.mp:
        yield "mp", message.last_octet >> 4  # tshark gives the priority the name of its flag
    for element in walk(message.ies):
        yield from (("ie_type", element.type), ("ie_len", len(element.value)), ("instance", element.instance))
        yield from our_values(element)


def our_values(element):
    kind, value = element.type, element.value
    if kind in NUMBERS:
        yield NUMBERS[kind][0], value[0] & NUMBERS[kind][1]
    elif kind in DIGITS:
        yield DIGITS[kind], identifiers.tbcd_digits(value)
    elif kind == ie.APN:
        yield "apn", identifiers.apn_name(value)
    elif kind == ie.CAUSE:
        yield from (("cause", value[0]), ("pce", value[1] >> 2 & 1), ("bce", value[1] >> 1 & 1), ("cs", value[1] & 1))
        if len(value) == 6:
            yield from (("cause_off_ie_t", value[2]), ("ie_len", 0), ("instance", value[5]))
    elif kind == ie.AMBR:
        yield from (("ambr_up", int.from_bytes(value[:4])), ("ambr_down", int.from_bytes(value[4:8])))
    elif kind == ie.CHARGING_ID:
        yield "charging_id", int.from_bytes(value[:4])
    elif kind == ie.F_TEID:
        end = values.FTeid.parse(value)
        yield from (("f_teid_interface_type", end.interface), ("f_teid_gre_key", end.teid))
        yield from addresses("f_teid_", end.ipv4, end.ipv6)
    elif kind == ie.PAA:
        allocation = values.Paa.parse(value)
        yield "pdn_type", allocation.pdn_type
        yield from addresses("pdn_addr_and_prefix.", allocation.ipv4, allocation.ipv6)
    elif kind == ie.BEARER_QOS:
        rates = (int.from_bytes(value[start : start + 5]) for start in range(2, 22, 5))
        yield from qos(value[0] >> 6 & 1, value[0] >> 2 & 15, value[0] & 1, value[1], *rates)


def addresses(prefix, *packed):
    return [(f"{prefix}ipv{ip_address(one).version}", ip_address(one)) for one in packed if one]


def qos(*numbers):
    return zip((f"bearer_qos_{name}" for name in ("pci", "pl", "pvi", "label_qci", *RATES)), numbers, strict=True)


def tshark_fields(cells):
    for name, cell in zip(FIELDS, cells, strict=True):
        for word in filter(None, cell.split(",")):
            yield name, word if name in TEXTS else ip_address(word) if "ipv" in name else int(word, 0)


def pycrate_fields(parsed):
    header = parsed[0]
    names = {"p": "P", "t": "T", "mp": "MP", "message_type": "Type", "msg_length": "Len", "seq": "SeqNum"}
    names |= {"teid": "TEID"} if header["T"]() else {}
    yield from ((ours, header[theirs]()) for ours, theirs in names.items())
    if header["MP"]():
        yield "mp", header["MsgPrio"]()
    yield from pycrate_ies(parsed[1])


def pycrate_ies(ies):
    for header, data in ((element[0], element[1]) for element in ies):
        yield from (("ie_type", header["Type"]()), ("ie_len", header["Len"]()), ("instance", header["Inst"]()))
        yield from pycrate_ies(data) if isinstance(data, pycrate.GTPCIEs) else pycrate_values(header["Type"](), data)


def pycrate_values(kind, data):
    if kind in NUMBERS:
        yield NUMBERS[kind][0], data() if isinstance(data(), int) else data["Val"]()
    elif kind in DIGITS:
        yield DIGITS[kind], data.decode()
    elif kind == ie.APN:
        yield "apn", data.decode()
    elif kind == ie.CAUSE:
        yield from (("cause", data[0]()), *((flag.lower(), data[flag]()) for flag in ("PCE", "BCE", "CS")))
        if data.get_len() == 6:
            named = data["OffendingIE"]
            yield from (("cause_off_ie_t", named["Type"]()), ("ie_len", named["Len"]()), ("instance", named["Inst"]()))
    elif kind == ie.AMBR:
        yield from (("ambr_up", data["APN-AMBR-UL"]()), ("ambr_down", data["APN-AMBR-DL"]()))
    elif kind == ie.CHARGING_ID:
        yield "charging_id", data[0]()
    elif kind == ie.F_TEID:
        yield from (("f_teid_interface_type", data["IF"]()), ("f_teid_gre_key", data["TEID_GREKey"]()))
        yield from addresses("f_teid_", *(data[f"IPv{n}Addr"]() for n in (4, 6) if data[f"V{n}"]()))
    elif kind == ie.PAA:
        yield "pdn_type", data["PDNType"]()
        packed = data["PDNAddress"].to_bytes()  # pycrate gives the prefix length and both addresses as one
        yield from addresses("pdn_addr_and_prefix.", *([packed] if len(packed) == 4 else [packed[1:17], packed[17:]]))
    elif kind == ie.BEARER_QOS:
        rates = (f"{rate}BitRate{way}" for rate in ("Max", "Guaranteed") for way in ("UL", "DL"))
        yield from qos(*(data[name]() for name in ("PCI", "PL", "PVI", "QCI", *rates)))


def messages_in(data):
    """Each with its own octets."""
    first = read(data)
    if second := first.piggybacked:
        return [(first, data[: second.start]), (second, data[second.start :])]
    return [(first, data)]


def is_wrong(message, comment):
    is_misframed = message.defects or message.p != bool(message.piggybacked) or message.type not in types.TYPES
    return is_misframed or any(map(values.problem, walk(message.ies))) or any(n in comment for n in WRONG_INSIDE)


def has_a_wrong_tft(message):
    return any(element.type == ie.TFT and tft.fault(element.value) for element in walk(message.ies))


def well_formed(folder, comments):
    """The numbers and messages of all the node's GTPv2-C frames, and of the tester's unless wrong on purpose."""
    node = stored(folder)["node"]["host"]
    for frame in Capture(str(folder / "evidence.pcapng")):
        if GTP_V2_C.claims(frame) and not is_swept(comments[frame.number]):
            messages, comment = messages_in(frame.data), comments[frame.number]
            is_stimulus = frame.source[0] != node and comment.startswith(("29.274/", "24.008/10.5.6.3-"))
            if is_stimulus and any(is_wrong(message, comment) for message, _ in messages):
                continue
            if "tft" in comment and has_a_wrong_tft(messages[0][0]):  # which an SGW passes on unread
                continue
            yield frame.number, messages


def traits(message):
    """Its layout and each of its values, without the numbers, identities and addresses that differ each time."""
    ies = list(walk(message.ies))
    yield message.flags, message.type, message.last_octet, *((one.type, one.instance, one.size) for one in ies)
    yield from ((one.type, one.value[:1]) for one in ies if one.type in (ie.F_TEID, ie.PAA))
    yield from ((one.type, one.value) for one in ies if one.type not in DIFFERENT_EACH_TIME)


@pytest.fixture(scope="module", params=["pgw", "sgw"])
def evidence(request, tmp_path_factory):
    """For each well-formed frame: its comment, its messages and tshark's row."""
    folder = whole_run(request.param, tmp_path_factory, sweep=True)
    fields = (TEXTS.get(name, f"gtpv2.{name}") for name in FIELDS)
    rows = dict(enumerate(tshark(folder / "evidence.pcapng", "frame.comment", "_ws.malformed", *fields), 1))
    comments = {number: row[0] for number, row in rows.items()}
    return [(comments[number], messages, rows[number][1:]) for number, messages in well_formed(folder, comments)]


def test_tshark_reads_every_well_formed_message_as_we_do(evidence):
    disagreements = {}
    for comment, messages, (malformed, *cells) in evidence:
        ours = gathered(pair for message, data in messages for pair in our_fields(message, data))
        missed = {field for name, field in MISSED_BY_TSHARK.items() if name in comment}
        if found := malformed or differences(ours, gathered(tshark_fields(cells)), missed):
            disagreements[comment] = (found, messages[0][1].hex())
    assert disagreements == {}, "\n".join(map(str, disagreements.items()))
    assert len(evidence) > 3000


def test_pycrate_reads_them_as_we_do(evidence, monkeypatch):
    # It would refuse a rejection for the mandatory IEs that 6.1.1 lets it leave out.
    monkeypatch.setattr(pycrate.GTPCIEs, "VERIF_MAND", False)
    disagreements, known, compared = {}, set(), 0
    for comment, messages, _ in evidence:
        if comment.endswith(MISREAD_BY_PYCRATE):
            continue
        for message, data in messages:
            # pycrate is slow, so it gets only the messages with something new unless there is time for all.
            if known.issuperset(traits(message)) and not os.environ.get("GTPSPEC_FUZZ"):
                continue
            known.update(traits(message))
            compared += 1
            parsed, error = pycrate.parse_GTPC(data)
            if found := error or differences(gathered(our_fields(message, data)), gathered(pycrate_fields(parsed))):
                disagreements[comment, message.name] = (found, data.hex())
    assert disagreements == {}, "\n".join(map(str, disagreements.items()))
    assert compared > 100
