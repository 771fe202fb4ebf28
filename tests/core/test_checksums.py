import pytest
from scapy.layers.inet import IP, UDP
from scapy.utils import checksum

from gtpspec.core.addresses import Datagram
from gtpspec.core.checksums import WrongChecksums


def packet(data=b"odd", port=2152, **udp):
    return bytes(IP(src="192.0.2.2", dst="192.0.2.1") / UDP(sport=40000, dport=port, **udp) / data)


def picked(*packets):
    wrong = WrongChecksums(2152)
    return [wrong.pick(one) for one in packets]


OFFLOADED = 0xFFFF - checksum(packet()[12:20] + bytes([0, 17, 0, 11]))


@pytest.mark.parametrize("sound", [packet(), packet(b"even"), packet(chksum=0), packet(chksum=OFFLOADED)])
def test_what_the_kernel_lets_in_is_not_heard_twice(sound):
    assert picked(*[sound] * 5) == [None] * 5


def test_a_sender_of_wrong_checksums_is_heard_from_the_third_on():
    *first, third, other = picked(*[packet(chksum=7)] * 3, packet(b"longer", chksum=8))
    assert first == [None, None]
    assert third == (("192.0.2.2", 40000), ("192.0.2.1", 2152), b"odd")
    assert (third.checksum, other.checksum) == (7, 8)


def test_a_path_that_damages_some_packets_is_not_held_against_the_sender():
    assert picked(*[packet(chksum=7), packet(chksum=7), packet()] * 5) == [None] * 15


def test_other_ports_and_broken_headers_stay_unheard():
    assert picked(*[packet(port=2123, chksum=7), packet(chksum=7, len=9), packet()[:24]] * 4) == [None] * 12


@pytest.mark.parametrize("order", [1, -1])
def test_a_sender_whose_checksums_the_kernel_does_not_check_is_neither_charged_nor_heard_twice(order):
    wrong, delivered = WrongChecksums(2152), Datagram(("192.0.2.2", 40000), ("192.0.2.1", 2152), b"odd")
    for event in [lambda: wrong.pick(packet(chksum=7)), lambda: wrong.let_in(delivered)][::order]:
        event()
    assert [wrong.pick(packet(b"later", chksum=7)) for _ in range(5)] == [None] * 5
