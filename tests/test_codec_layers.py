"""The scapy layers, as a user builds, dissects and changes them."""

import subprocess
import sys

import pytest
from hypothesis import given
from scapy.layers.inet import ICMP, IP

from gtpspec.core.exceptions import StepError
from gtpspec.packets import ExtensionHeader, GroupedIE, GTPv0, GTPv1, GTPv2, IEv0, IEv1, IEv2, add_ie, find_ie
from gtpspec.protocols.gtpv2c import message as v2
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.pfcp.protocol import PFCP
from gtpspec.protocols.wire import read
from tests import test_codec, test_codec_v2

RECOVERY = {"type": "Recovery", "value": b"\7"}


@pytest.mark.parametrize(
    ("packet", "octets"),
    [
        (GTPv0(type=2, seq=9, ies=[IEv0(**RECOVERY)]), "1e02 0002 0009 0000 ffffffff 0000000000000000 0e07"),
        (GTPv1(type="Echo Response", seq=9, ies=[IEv1(**RECOVERY)]), "3202 0006 00000000 0009 0000 0e07"),
        (GTPv1(S=0, ies=[IEv1(type=141, value=b"\xc0"), IEv1(value=b"a")]), "3001 0007 00000000 8d01c0 ff000161"),
        (GTPv1(length=99, S=0, ies=[IEv1(length=7)]), "3001 0063 00000000 ff0007"),
        (
            GTPv1(type="G-PDU", S=0, teid=5, extensions=[ExtensionHeader(type=0x85, content=b"\x10\x09")]) / b"ab",
            "34ff 000a 00000005 0000 00 85 01 1009 00 6162",
        ),
        (GTPv2(seq=9, ies=[IEv2(**RECOVERY)]), "4001 0009 000009 00 03 0001 00 07"),
        (
            GTPv2(type=33, teid=5, ies=[GroupedIE(ies=[IEv2(type=73, instance=1, value=b"\5")])]) / GTPv2(type=95),
            "5821 0011 00000005 00000000 5d000500 4900010105 485f 0008 00000000 00000000",
        ),
    ],
)
def test_lengths_and_flags_follow_from_the_rest_unless_they_are_set(packet, octets):
    assert bytes(packet) == bytes.fromhex(octets)


@given(test_codec.messages())
@pytest.mark.slow
def test_a_dissected_message_of_version_0_or_1_can_be_changed(message):
    packet = (GTPv0, GTPv1)[message.version](message.encode())
    assert [(ie.type, ie.value) for ie in packet.ies] == [(ie.type, ie.value) for ie in message.ies]
    packet.type = message.type = message.type ^ 1
    assert bytes(packet) == message.encode()


@given(test_codec_v2.messages())
@pytest.mark.slow
def test_a_dissected_message_of_version_2_can_be_changed(message):
    packet = GTPv2(message.encode())
    add_ie(packet, "Recovery", b"\7")
    message.ies.append(v2.IE(3, b"\7"))
    assert bytes(packet) == message.encode()


def test_right_lengths_stay_right_after_a_change_and_wrong_ones_stay():
    packet = GTPv2(bytes(GTPv2(type=32, ies=[GroupedIE(ies=[IEv2(type="EBI", value=b"\5")])])))
    find_ie(packet, "EBI in the Bearer Context").value = b"\6\0\0"
    message = v2.read(bytes(packet))
    assert (message.defects, message.bearers[0][0].value) == ([], b"\6\0\0")
    wrong = GTPv1(bytes(GTPv1(length=99)))
    wrong.extensions.append(ExtensionHeader())
    message = read(bytes(wrong))
    assert (message.defects[0].text, len(message.extensions)) == ("Length 99, but 8 octets follow", 1)


def test_an_ie_is_added_in_its_sorted_place_after_its_copies():
    packet = GTPv1(ies=[IEv1(type="GSN Address", value=b"1"), IEv1(type="Private Extension")])
    add_ie(packet, "GSN Address", b"2")
    add_ie(packet, "Recovery", b"\7")
    assert [ie.type for ie in packet.ies] == [14, 133, 133, 255]
    assert find_ie(packet, "second GSN Address").value == b"2"


def test_show_gives_names_lengths_and_the_inner_packet():
    echo = GTPv1(type=2, ies=[IEv1(**RECOVERY)]).show(dump=True)
    assert {"type = Echo Response", "length = 6", "type = Recovery"} <= {
        " ".join(x.strip(" |").split()) for x in echo.split("\n")
    }
    inner = IP(src="192.0.2.1", dst="192.0.2.2") / ICMP()
    assert GTPv1(bytes(GTPv1(type="G-PDU") / inner))[IP].dst == "192.0.2.2"


@pytest.mark.parametrize(
    ("mistake", "error", "text"),
    [
        (lambda: IEv1(type="Recovry"), ValueError, "nearest valid name is 'Recovery'"),
        (lambda: IEv2(type="Recovery", value=7), TypeError, "bytes, not the number 7"),
        (lambda: find_ie(GTPv1(), "APN"), StepError, "has no APN"),
        (lambda: find_ie(GTPv1(), "apn"), StepError, "nearest valid name is 'APN'"),
        (lambda: add_ie(GTPv2(), "EBI in the Bearer Context", b""), StepError, "has no Bearer Context"),
    ],
)
def test_a_mistake_is_named(mistake, error, text):
    with pytest.raises(error, match=text):
        mistake()


def test_pfcp_is_crafted_with_the_wrong_lengths_that_are_asked_for():
    message = pfcp.message(pfcp.MODIFICATION, 9, pfcp.ie(pfcp.UPDATE_FAR, pfcp.ie(pfcp.FAR_ID, b"\1")))
    assert PFCP.craft(message, 0, {}) == message.encode() == bytes.fromhex("2034 000d 00000900 000a0005 006c0001 01")
    assert PFCP.craft(message, -1, {pfcp.FAR_ID: 9}) == bytes.fromhex("2034 000c 00000900 000a0005 006c0009 01")


@pytest.mark.parametrize(("ours", "unwanted"), [("protocols.registry", "scapy"), ("packets", "scapy.layers")])
def test_no_more_of_scapy_is_loaded_than_is_needed(ours, unwanted):
    code = f"import sys, gtpspec.{ours}; print({unwanted!r} in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
