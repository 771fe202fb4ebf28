"""tshark as the outside check on our crafting, our reference nodes and our decoder."""

import os
from pathlib import Path

import pytest

from gtpspec.audit.judge import Audit, judge
from gtpspec.capture.read import Capture
from gtpspec.core.addresses import unpack_address
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.ports import PFCP, V0
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.wire import read
from tests.faults.matrix import catalogue
from tests.real import pins
from tests.reference_runs import is_swept, whole_run
from tests.support import stored, tshark

# Their stimuli are wrong on purpose inside an IE or a T-PDU, where our decoder does not look.
FAULTY_INSIDE = (
    "29.060/11.1.13-1",
    "29.060/11.1.11-1",
    "29.060/11.1.6-1",
    "24.008/6.1.3-",
    "24.008/10.5.6.3-",
    "29.281/6.1-2",
    "09.60/10.1.13-1",
)
# 29.060 7.7.2 fills a short IMSI with 1111, of which tshark 4.0 takes one half-octet only.
MISREAD_BY_TSHARK = "imsi-of-14-digits"
FIELDS = ("gtp.message", "gtp.length", "gtp.teid", "gtp.flow_label", "gtp.seq_number", "gtp.cause", "gtp.recovery",
          "gtp.teid_data", "gtp.teid_cp", "gtp.nsapi", "gtp.chrg_id", "gtp.apn", "gtp.gsn_ipv4")  # fmt: skip


def is_well_formed(frame, message):
    sound = not message.defects and message.kind and not any(message.problem(ie) for ie in message.ies)
    return sound and (message.version == 0) == (V0 in (frame.source[1], frame.destination[1]))


def as_we_read_it(frame, message):
    def numbers(kind, mask=-1):
        return [int.from_bytes(ie.value) & mask for ie in message.ies if ie.type == kind]

    v1 = message.version == 1
    return [
        [message.type],
        [int.from_bytes(frame.data[2:4])],
        [message.teid] * v1,
        [message.teid] * (not v1),
        [message.seq] * message.s,
        numbers(elements.CAUSE),
        numbers(elements.RECOVERY),
        numbers(elements.TEID_DATA) * v1,
        numbers(elements.TEID_CONTROL) * v1,
        numbers(elements.NSAPI, 15),
        numbers(elements.CHARGING_ID),
        [identifiers.apn_name(ie.value) for ie in message.ies if ie.type == elements.APN],
        [unpack_address(ie.value) for ie in message.ies if ie.type == elements.GSN_ADDRESS and len(ie.value) == 4],
    ]


def without_nested(row):
    return [cell for field, cell in zip(FIELDS, row, strict=True) if field not in ("gtp.nsapi", "gtp.apn")]


def parsed(cell):
    return [int(word, 0) if word[0].isdigit() and "." not in word else word for word in cell.split(",") if word]


@pytest.mark.parametrize("role", ["ggsn", "sgsn", "relay", "upf"])
def test_tshark_reads_every_well_formed_message_as_we_do(tmp_path_factory, role):
    folder = whole_run(role, tmp_path_factory, sweep=True)
    evidence, node = folder / "evidence.pcapng", stored(folder)["node"]["host"]
    options = ["-o", "gtp.dissect_tpdu_as:None"]  # a user's datagram to port 2152 is no GTP
    rows = tshark(evidence, "frame.comment", "frame.protocols", "_ws.malformed", *FIELDS, options=options)
    disagreements, compared = [], 0
    for frame, (comment, protocols, malformed, *cells) in zip(Capture(str(evidence)), rows, strict=True):
        if is_swept(comment):
            continue
        message = read(frame.data)
        if PFCP in (frame.source[1], frame.destination[1]):
            agrees = ":pfcp" in protocols and not malformed
        elif frame.source[0] == node or (is_well_formed(frame, message) and not comment.startswith(FAULTY_INSIDE)):
            if message.type == types.TUNNEL_STATUS or MISREAD_BY_TSHARK in comment:  # the former is too new for it
                continue
            cells[1] = cells[1].partition(",")[0]  # the header's Length comes before those of the IEs
            theirs, ours = list(map(parsed, cells)), as_we_read_it(frame, message)
            if message.find(elements.PDP_CONTEXT):  # tshark also lists the NSAPI and APN inside this IE
                theirs, ours = without_nested(theirs), without_nested(ours)
            agrees = not malformed and theirs == ours
        else:
            continue
        compared += 1
        disagreements += [] if agrees else [(frame.number, comment, malformed, cells, frame.data.hex())]
    assert disagreements == [], "\n".join(map(str, {row[1]: row for row in disagreements}.values()))
    assert compared > 400


def test_public_captures_are_counted_as_tshark_counts_them_and_their_findings_are_pinned():
    """The findings were checked against the bytes (model-labelled).

    In free5gc.pcap, frame 249 has Length 52 before 80 octets. In n3_example_2.pcap, four G-PDUs have 0x5254 in the
    sequence number with S=0. In gtp.pcap, frames 6 and 7 go to port 1024. The pcap4j file is a made-up Echo Response.
    Zeek's Creates are from old nodes, held to the latest release, with Reordering Required 0x00, Selection Mode 0x01
    and MS Time Zone 0x2320. Frame 11 of its gtp9 file holds 172 octets of an IP packet whose Total Length is 1480.
    """
    files = sorted(Path(os.environ.get("GTPSPEC_CAPTURES", "/nonexistent")).glob("*.pcap*"))
    if not files:
        pytest.skip("set GTPSPEC_CAPTURES to a folder of the public captures that docs/development.md names")
    found = {"requirements": [], "findings": []}
    for path in files:
        result = judge(Audit(str(path)), catalogue())[0]
        rows = tshark(path, "gtp.flags", "gtp.message")
        # tshark labels version 0 as GTP', so the flags decide: version 0 or 1, and PT 1.
        expected = sum(bool(flags) and int(flags.split(",")[0], 16) >> 4 in (1, 3) for flags, _ in rows)
        assert result.packets["judged"] == expected, path.name
        failures = [
            f"{f.node} {f.requirement} {f.verdict} x{f.count}: {s}" for f in result.findings for s in f.signatures
        ]
        found["requirements"].append({"id": path.name, "verdict": str(expected)})
        found["findings"].append({"requirement": path.name, "signatures": failures})
    pins.check("captures", found)
