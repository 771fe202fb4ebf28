import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtpspec.core.draft import Draft
from gtpspec.core.message import IE, Extension, in_order
from gtpspec.protocols.gtp import causes
from gtpspec.protocols.gtpv0.message import V0Message, tid
from gtpspec.protocols.gtpv1.message import V1Message
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.registry import VERSIONS
from gtpspec.protocols.shared import identifiers, ip, pco, tft
from gtpspec.protocols.wire import LAYOUTS, encode, read


def ies(version):
    def of_type(kind):
        size = LAYOUTS[version].ELEMENTS[kind].size if kind < 128 else None
        return st.binary(min_size=size or 0, max_size=size or 40).map(lambda value: IE(kind, value))

    kinds = [kind for kind in range(256) if kind >= 128 or kind in LAYOUTS[version].ELEMENTS]
    return st.lists(st.sampled_from(kinds).flatmap(of_type), max_size=8).map(in_order)


@st.composite
def messages(draw):
    version, kind = (
        draw(st.integers(0, 1)),
        draw(st.sampled_from([1, 2, 3, 16, 17, 18, 19, 20, 21, 26, 31, 255]) | st.integers(0, 255)),
    )
    seq = draw(st.integers(0, 0xFFFF))
    if version == 0:
        message = V0Message(kind, draw(st.integers(0, 0xFFFF)), seq, tid=draw(st.binary(min_size=8, max_size=8)))
    else:
        content = st.integers(1, 4).flatmap(lambda words: st.binary(min_size=4 * words - 2, max_size=4 * words - 2))
        chain = draw(st.lists(st.builds(Extension, st.integers(1, 255), content), max_size=3))
        s, pn = draw(st.booleans()), draw(st.booleans())
        message = V1Message(
            kind, draw(st.integers(0, 2**32 - 1)), seq * s, extensions=chain, e=bool(chain), s=s, pn=pn, npdu=7 * pn
        )
    if kind == 255:
        message.payload = draw(st.binary(max_size=60))
    else:
        message.ies = draw(ies(version))
    return message


@st.composite
def damaged(draw):
    data = bytearray(encode(draw(messages())))
    for _ in range(draw(st.integers(0, 3))):
        data[draw(st.integers(0, len(data) - 1))] = draw(st.integers(0, 255))
    return bytes(data[: draw(st.none() | st.integers(0, len(data)))])


@given(messages())
def test_round_trip(message):
    back = read(encode(message))
    assert (back, back.defects) == (message, [])


@given(messages())
def test_scapy_builds_the_same_octets(message):
    assert Draft(message, VERSIONS[message.version].control, "", "").build() == encode(message)


@given(damaged() | st.binary(max_size=64))
def test_any_octets_give_a_message_or_name_the_octet(data):
    message = read(data)
    assert message.defects or encode(message) == data
    assert all(0 <= defect.offset <= len(data) for defect in message.defects)
    assert all(field.offset + field.size <= max(len(data), 12) + 1 for field in message.fields(data))


@given(st.binary(max_size=64), st.sampled_from(sorted(V1Message.ELEMENTS)))
def test_the_readers_of_values_take_any_octets(data, kind):
    assert isinstance(V1Message.problem(IE(kind, data)) or "", str)
    assert all(len(entry.content) < 256 for entry in pco.parse(data))
    assert isinstance(pfcp.first(pfcp.read(data), pfcp.CAUSE), bytes)
    assert (packet := ip.parse(data)) is None or isinstance(ip.advertised_options(packet), dict)
    try:
        assert len(tft.parse(data).filters) == data[0] & 15
    except tft.TftError as error:
        assert 216 <= causes.FOR_TFT_PROBLEM[error.problem] <= 218


@pytest.mark.parametrize(
    ("octets", "problem"),
    [
        ("32 01 0004 00000000 00", "octet 10: the datagram ends inside the 12-octet header"),
        ("72 01 0004 00000000 0001 00 00", "octet 1: version 3"),
        ("22 01 0004 00000000 0001 00 00", "octet 1: PT 0, which marks GTP'"),
        ("32 01 000c 00000000 0001 00 00", "octet 3: Length 12, but 4 octets follow"),
        ("36 01 0008 00000000 0001 00 1f 00000000", "octet 13: extension header 0x1F has length 0"),
        ("36 01 0008 00000000 0001 00 1f 02000000", "octet 13: extension header 0x1F runs past the end"),
        ("32 02 0008 00000000 0001 00 00 0e01 6400", "octet 15: TV type 100 is not defined"),
        ("32 02 000a 00000000 0001 00 00 0e01 ff000900", "octet 15: Private Extension runs past the end"),
        ("32 02 0008 00000000 0001 00 00 0e01 0180", "octet 15: Cause follows Recovery"),
    ],
)
def test_the_decoder_names_the_octet(octets, problem):
    assert str(read(bytes.fromhex(octets)).defects[0]) == problem


def test_the_type_list_has_a_length_of_one_octet():
    assert read(bytes.fromhex("32 1f 0008 00000000 0000 00 00 8d 02 01c0")).value(141) == b"\x01\xc0"


def test_digits():
    assert tid("001010123456789", 5).hex() == "0001012143658759"
    assert identifiers.tbcd("00101123456", 8).hex() == "0001113254f6ffff"
    assert read(encode(V0Message(16, tid=tid("00101123456", 5)))).imsi == "00101123456"
