from dataclasses import replace

import pytest

from gtpspec.audit.judge import Audit, judge
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import samples, types, values
from gtpspec.protocols.gtpv2c.message import new_message, read
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.shared import identifiers, pco
from tests.captures import GGSN as PGW
from tests.captures import IMSI, pcap, udp
from tests.captures import SGSN as SGW
from tests.faults.matrix import catalogue
from tests.reference_runs import whole_run
from tests.support import gtpspec, having, seeded, served, stored
from tests.test_audit import audit, findings, sender_findings

MSISDN, MEI, PASSWORD = "491729876543", "3534909921436501", b"correct horse"
IPV4, IPV6 = bytes([203, 0, 113, 77]), bytes.fromhex("20010db8 5ec2e701 9a8b7c6d 5e4f3a2b")
REMOTE = bytes([198, 51, 100, 99])
PRIVATE = [
    IE(ie.IMSI, identifiers.tbcd(IMSI)),
    IE(ie.MSISDN, identifiers.tbcd(MSISDN)),
    IE(ie.MEI, identifiers.tbcd(MEI)),
    values.Paa(values.IPV4V6, IPV4, IPV6).ie(),
    IE(ie.PCO, pco.encode(pco.pap(b"alice", PASSWORD))),
    IE(ie.EXTENDED_PCO, pco.encode(pco.pap(b"alice", PASSWORD))),
    IE(ie.TFT, bytes.fromhex("21 31 70 09 10") + REMOTE + b"\xff" * 4),
]
SECRETS = [*(element.value for element in PRIVATE[:3]), IPV4, IPV6, PASSWORD, REMOTE]


def create(*more):
    bearer = ie.bearer_ie(
        5, values.FTeid.at(values.S5_SGW_USER, 0x12, SGW).ie(2), IE(ie.BEARER_QOS, samples.DEFAULT_QOS)
    )
    ies = [ie.octet_ie(ie.RAT_TYPE, 6), values.FTeid.at(values.S5_SGW, 0x11, SGW).ie(), bearer]
    return new_message(types.CREATE_SESSION, 0, 7, [*ies, IE(ie.APN, identifiers.apn("internet")), *more])


def created(*more):
    charging = IE(ie.CHARGING_ID, b"\0\0\0\1")
    bearer = ie.bearer_ie(5, ie.cause_ie(16), values.FTeid.at(values.S5_PGW_USER, 0x22, PGW).ie(2), charging)
    ies = [ie.cause_ie(16), values.FTeid.at(values.S5_PGW, 0x21, PGW).ie(1), values.Paa(values.IPV4, IPV4).ie()]
    return new_message(
        types.CREATE_SESSION_RESPONSE, 0x11, 7, [*ies, ie.octet_ie(ie.APN_RESTRICTION, 0), bearer, *more]
    )


def create_bearer(*more, ebi=0):
    held = [PRIVATE[-1], values.FTeid.at(values.S5_PGW_USER, 0x23, PGW).ie(1), IE(ie.CHARGING_ID, b"\0\0\0\2")]
    bearer = ie.bearer_ie(ebi, *held, IE(ie.BEARER_QOS, samples.DEDICATED_QOS), *more)
    return new_message(types.CREATE_BEARER, 0x11, 9, [ie.octet_ie(ie.EBI, 5), bearer])


@pytest.mark.parametrize("role", ["pgw", "sgw"])
def test_a_clean_runs_evidence_accuses_the_node_of_nothing(tmp_path_factory, role):
    folder = whole_run(role, tmp_path_factory)
    result, node = judge(Audit(str(folder / "evidence.pcapng")), catalogue())[0], stored(folder)["node"]["host"]
    assert [(f.requirement, f.signatures, f.frames) for f in result.findings if f.node == node] == []
    verdicts = next(one.verdicts for one in result.nodes if one.address == node)
    assert sum(name.startswith("29.274/") for name in verdicts) > 50
    assert "29.274/7.7.1-1" in having(result, "fail")  # the tester's, on purpose


@pytest.mark.slow
def test_a_runs_evidence_gives_the_runs_sender_findings(tmp_path):
    faults = [("29.274/5.1-1", ""), ("29.274/5.5.1-4", "puts its"), ("29.274/6.1.1-2", ""), ("29.274/8.22-2", "")]
    clauses = ["29.274/7.2.8-1", *(name for name, _ in faults)]
    with served(*(tamper for fault in faults for tamper in seeded(*fault)), role="pgw", versions=(2,)) as node:
        gtpspec("run", "--role", "pgw", *node.flags, "--out", "live", *clauses, cwd=tmp_path)
    gtpspec("audit", "live/evidence.pcapng", "--out", "heard", cwd=tmp_path)
    live = sender_findings(stored(tmp_path / "live"), "")
    assert {found[0] for found in live} == {name for name, _ in faults}
    assert sender_findings(stored(tmp_path / "heard"), node.profile["host"]) == live


@pytest.mark.parametrize(
    ("is_offered", "second", "broken"),
    [
        (True, create_bearer(), []),
        (True, create_bearer(ebi=6), [("29.274/7.2.3-1", "fail")]),
        (True, replace(create_bearer(), spare=1), [("29.274/5.1-1", "fail")]),
        (True, new_message(types.ECHO, 0, 9, [ie.octet_ie(ie.RECOVERY, 1)]), [("29.274/5.5.1-3", "fail")]),
        (False, create_bearer(), [("29.274/8.12-2", "warn")]),
    ],
    ids=["valid", "a fault in its IEs", "a fault in its header", "of the wrong type", "not offered"],
)
def test_a_piggybacked_message_is_judged_too(tmp_path, is_offered, second, broken):
    request, ports = create(*[ie.indication_ie(ie.PIGGYBACKING)] * is_offered), (40000, 2123)
    response = replace(created(), p=True, piggybacked=second)
    result = audit(tmp_path, pcap([udp(request, ports=ports), udp(response, False, ports)]))
    assert (findings(result), result.packets["gtpv2"]) == ({(PGW, *one) for one in broken}, 3)


def test_a_snap_length_is_no_fault(tmp_path):
    response = replace(created(), p=True, piggybacked=create_bearer())
    packets = [udp(create(ie.indication_ie(ie.PIGGYBACKING))), udp(response, False)]
    found = {snap: findings(audit(tmp_path, pcap(packets, snap=snap))) for snap in range(43, len(packets[1]) + 14, 3)}
    assert {snap: accused for snap, accused in found.items() if accused} == {}


@pytest.mark.slow
def test_the_mask_leaves_identities_addresses_and_passwords_out_of_every_file(tmp_path):
    inside = ie.bearer_ie(6, *PRIVATE, IE(109, b"", children=PRIVATE))
    piggybacking = replace(created(inside), p=True, piggybacked=replace(create_bearer(*PRIVATE), spare=1))
    packets = [udp(replace(create(*PRIVATE, inside), spare=1)), udp(piggybacking, False)]
    (tmp_path / "a").write_bytes(pcap(packets))
    texts = [text.encode() for text in (IMSI, MSISDN, MEI, "203.0.113.77", "2001:db8:5ec2")]
    forms = [*texts, *(form for o in SECRETS for form in (o, o.hex().encode(), o[:5].hex(" ").encode()))]

    def leaks(*flags):
        done = gtpspec("audit", "a", *flags, cwd=tmp_path)
        assert done.returncode == 1
        assert gtpspec("report", "gtpspec-out", cwd=tmp_path).returncode == 0
        files = (path.read_bytes() for path in (tmp_path / "gtpspec-out").rglob("*") if path.is_file())
        everything = b"".join(files) + (done.stdout + done.stderr).encode()
        return [form for form in forms if form in everything]

    assert set(leaks()) >= set(SECRETS)
    assert leaks("--mask") == []


def test_one_wrong_octet_does_not_let_a_secret_past_the_mask():
    harmless = [IE(ie.APN, identifiers.apn("a")), ie.indication_ie(), values.FTeid.at(values.S5_SGW, 1, SGW).ie()]
    ies = [element for pair in zip(harmless * 3, PRIVATE, strict=False) for element in pair]
    data = replace(created(), ies=[*ies, ie.bearer_ie(5, *ies)]).encode()
    lengths = [element.offset + 2 for elements in read(data).anywhere.values() for element in elements]
    leaks = [
        (place, length)
        for place in lengths
        for length in range(64)
        if any(map(GTP_V2_C.mask(data[:place] + bytes([length]) + data[place + 1 :]).__contains__, SECRETS))
    ]
    assert leaks == []
