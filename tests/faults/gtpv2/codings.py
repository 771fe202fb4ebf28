"""Faults of a PGW or SGW in the coding of IEs."""

from tests.faults import kit
from tests.faults.gtpv2.kit import changed, pgw, put, recause, rejects, sgw, v2
from tests.faults.gtpv2.mistakes import piggybacks
from tests.faults.kit import raw, sends

pgw(
    "29.274/8.1-1",
    "expects the EBI first in a group",
    rejects(
        v2(34, where=lambda g: g.message.bearers and g.message.bearers[0][1:] and g.message.bearers[0][-1].type == 73),
        103,
        (73, 0),
    ),
)
pgw(
    "29.274/8.2.1-1",
    "counts the header in the length of the last IE",
    sends(v2(37, accepted=True), raw(lambda data: data[:14] + b"\6" + data[15:])),
)
pgw(
    "29.274/8.2.1-2",
    "leaves the bits beside an instance unset in memory",
    sends(v2(37), lambda o: setattr(o.message.ies[0], "instance", 0xA0)),
)
pgw("29.274/8.2.1A-1", "pads a message with zeros", sends(v2(37), put(0, "")))
pgw("29.274/8.2.1A-2", "refuses type 254", rejects(v2(32, 36, has=254), 65))
sgw("29.274/8.3-1", "sends the IMSI as text", sends(v2(32), changed(1, lambda v: b"0010100000" + v.hex().encode()[:5])))
pgw("29.274/8.4-1", "a Cause of one octet, as in version 1", sends(v2(37), changed(2, lambda v: v[:1])))
pgw("29.274/8.4-2", "uses the withdrawn cause 79", recause(78, 79))
pgw("29.274/8.4-3", "never names the offending IE", sends(v2(65, cause=70), changed(2, lambda v: v[:2])))
sgw(
    "29.274/8.4-4",
    "never sets CS",
    sends(v2(33, where=kit.ie_is(2, lambda v: v[1] == 1)), changed(2, lambda v: v[:1] + b"\0")),
)
pgw("29.274/8.5-1", "an empty Recovery", sends(v2(35), changed(3, lambda v: b"")))
sgw("29.274/8.6-1", "sends the APN as plain text", sends(v2(32), changed(71, lambda v: v[1:])))
pgw("29.274/8.6-2", "compares the whole APN", rejects(v2(32, where=kit.ie_is(71, lambda v: v.endswith(b"gprs"))), 78))
pgw("29.274/8.7-1", "an AMBR of two 16-bit rates", sends(v2(97), changed(72, lambda v: v[2:4] + v[6:])))
pgw(
    "29.274/8.8-1",
    "puts the EBI in the upper half too",
    sends(v2(35), changed(73, lambda v: bytes([v[0] * 17]), inside=True)),
)
sgw("29.274/8.10-1", "cuts the MEI to 14 digits", sends(v2(32), changed(75, lambda v: v[:7])))
pgw(
    "29.274/8.11-1",
    "returns the MSISDN filled to a fixed length with zeros",
    sends(v2(35), changed(76, lambda v: v.ljust(10, b"\0"))),
)
sgw("29.274/8.12-1", "cuts trailing zeros off an Indication", sends(v2(32), changed(77, lambda v: v.rstrip(b"\0"))))
pgw(
    "29.274/8.12-2",
    "piggybacks whoever asks",
    sends(v2(33, accepted=True, where=lambda o: o.asked.find(95)), piggybacks),
)
pgw("29.274/8.13-1", "leaves out the first octet of a PCO", sends(v2(33), changed(78, lambda v: v[1:])))
pgw(
    "29.274/8.14-2",
    "gives prefix length 128",
    sends(v2(33, where=kit.ie_is(79, lambda v: len(v) > 5)), changed(79, lambda v: v[:1] + b"\x80" + v[2:])),
)
pgw(
    "29.274/8.15-1",
    "leaves the guaranteed rates out of a non-GBR bearer",
    sends(v2(95), changed(80, lambda v: v[:12], inside=True)),
)
sgw(
    "29.274/8.17-1",
    "sends a RAT that it does not know as 0",
    sends(v2(34, where=kit.ie_is(82, lambda v: v[0] > 7)), put(82, "0000")),
)
sgw(
    "29.274/8.18-1",
    "puts the filler of a two-digit MNC last",
    sends(v2(32), changed(83, lambda v: bytes([v[0], v[1] & 15, 0xF1]))),
)
pgw(
    "29.274/8.19-1",
    "counts one filter too many",
    sends(v2(95), changed(84, lambda v: bytes([v[0] + 1]) + v[1:], inside=True)),
)
sgw("29.274/8.21-1", "announces an ECGI and sends the TAI alone", sends(v2(36), changed(86, lambda v: v[:6])))
sgw(
    "29.274/8.22-1",
    "announces an IPv6 address that it lacks",
    sends(v2(35), changed(87, lambda v: bytes([v[0] + 0x40]) + v[1:], inside=True)),
)
pgw(
    "29.274/8.22-2",
    "gives its user F-TEID the control plane's type",
    sends(v2(33), changed(87, lambda v: b"\x87" + v[1:], 2, inside=True)),
)
pgw("29.274/8.29-1", "a Charging ID of 16 bits", sends(v2(95), changed(94, lambda v: v[2:], inside=True)))
sgw("29.274/8.34-1", "counts PDN types from 0", sends(v2(32), changed(99, lambda v: bytes([v[0] - 1]))))
pgw("29.274/8.35-1", "an empty PTI where there is no transaction", sends(v2(97), put(100, "")))
pgw("29.274/8.57-1", "an APN Restriction that was never set", sends(v2(33), changed(127, lambda v: b"\xff")))
sgw(
    "29.274/8.58-1",
    "sets the spare bits as version 1 does",
    sends(v2(32), changed(128, lambda v: bytes([0xF4 + v[0] % 4]))),
)
sgw(
    "29.274/8.86-1",
    "copies the ARP with its spare bits set",
    sends(v2(176), changed(155, lambda v: bytes([v[0] + 0x82]))),
)
pgw("29.274/8.14-1", "a PAA of one size for every type", sends(v2(33), changed(79, lambda v: v.ljust(22, b"\0"))))
