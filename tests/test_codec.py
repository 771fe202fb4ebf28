import pytest
from hypothesis import given
from hypothesis import strategies as st

from gtpspec.codec import elements, ip, pco, pfcp, tft, values
from gtpspec.codec.decode import DecodeError, decode, read
from gtpspec.codec.encode import encode
from gtpspec.codec.fields import fields
from gtpspec.codec.message import IE, Extension, Message, in_order, v0_message
from gtpspec.codec.transport import CONTROL
from gtpspec.craft.draft import Draft


def ies(version):
    def of_type(kind):
        size = elements.TABLES[version][kind].size if kind < 128 else None
        return st.binary(min_size=size or 0, max_size=size or 40).map(lambda value: IE(kind, value))

    kinds = [kind for kind in range(256) if kind >= 128 or kind in elements.TABLES[version]]
    return st.lists(st.sampled_from(kinds).flatmap(of_type), max_size=8).map(in_order)


@st.composite
def messages(draw):
    version, kind = (
        draw(st.integers(0, 1)),
        draw(st.sampled_from([1, 2, 3, 16, 17, 18, 19, 20, 21, 26, 31, 255]) | st.integers(0, 255)),
    )
    seq = draw(st.integers(0, 0xFFFF))
    if version == 0:
        message = v0_message(kind, draw(st.integers(0, 0xFFFF)), seq, tid=draw(st.binary(min_size=8, max_size=8)))
    else:
        content = st.integers(1, 4).flatmap(lambda words: st.binary(min_size=4 * words - 2, max_size=4 * words - 2))
        chain = draw(st.lists(st.builds(Extension, st.integers(1, 255), content), max_size=3))
        s, pn = draw(st.booleans()), draw(st.booleans())
        message = Message(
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
    assert decode(encode(message)) == message


@given(messages())
def test_scapy_builds_the_same_octets(message):
    assert Draft(message, CONTROL, "", "").build() == encode(message)


@given(damaged() | st.binary(max_size=64))
def test_any_octets_give_a_message_or_our_own_error(data):
    try:
        assert encode(decode(data)) == data
    except DecodeError as error:
        assert 0 <= error.defect.offset <= len(data)
    assert all(field.offset + field.size <= max(len(data), 12) + 1 for field in fields(data))


@given(st.binary(max_size=64), st.sampled_from(sorted(elements.TABLES[1])))
def test_the_readers_of_values_take_any_octets(data, kind):
    assert isinstance(values.problem(IE(kind, data)) or "", str)
    assert all(len(entry.content) < 256 for entry in pco.parse(data))
    assert (message := pfcp.parse(data)) is None or isinstance(message.find(pfcp.CAUSE), bytes)
    assert (packet := ip.parse(data)) is None or isinstance(ip.advertised_options(packet), dict)
    try:
        assert len(tft.parse(data).filters) == data[0] & 15
    except tft.TftError as error:
        assert 216 <= error.cause <= 218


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
    with pytest.raises(DecodeError) as caught:
        decode(bytes.fromhex(octets))
    assert str(caught.value) == problem


def test_the_type_list_has_a_length_of_one_octet():
    assert decode(bytes.fromhex("32 1f 0008 00000000 0000 00 00 8d 02 01c0")).value(141) == b"\x01\xc0"


def test_digits():
    assert values.tid("001010123456789", 5).hex() == "0001012143658759"
    assert values.tbcd("00101123456", 8).hex() == "0001113254f6ffff"
    assert read(encode(v0_message(16, tid=values.tid("00101123456", 5)))).imsi == "00101123456"
