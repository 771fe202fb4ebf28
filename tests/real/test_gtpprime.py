"""tshark as the outside check on GTP': each message in each form of header, with its records."""

from gtpspec.core.addresses import unpack_address
from gtpspec.protocols.gtp import elements, types
from gtpspec.protocols.gtpprime import messages, records, tables
from gtpspec.protocols.gtpprime.message import PrimeMessage, read
from gtpspec.protocols.gtpprime.protocol import GTP_PRIME
from gtpspec.protocols.gtpprime.values import RecordPacket
from tests.captures import pcap, udp
from tests.support import tshark
from tests.test_gtpprime import accepting, valid_requests


def as_we_read_it(message):
    def addresses(kind, size):
        return [unpack_address(ie.value) for ie in message.ies if ie.type == kind and len(ie.value) == size]

    packets = [RecordPacket.parse(message.value(tables.RECORD_PACKET))] if message.records else []
    numbers = records.numbers_in(b"".join(message.records))
    return {
        "gtp.prim.flags.version": [message.version],
        "gtp.flags.hdr_length": [int(message.short_flag)] * (message.version == 0),
        "gtp.message": [message.type],
        "gtp.seq_number": [message.seq],
        "gtp.cause": [message.cause],
        "gtp.recovery": [message.number(elements.RECOVERY)],
        "gtp.tr_comm": [message.command],
        "gtp.chrg_ipv4": addresses(tables.NODE_ADDRESS, 4),
        "gtp.chrg_ipv6": addresses(tables.NODE_ADDRESS, 16),
        "gtp.node_ipv4": addresses(tables.RECOMMENDED_NODE, 4),
        "gtp.seq_num_released": message.numbers(tables.RELEASED_PACKETS),
        "gtp.seq_num_canceled": message.numbers(tables.CANCELLED_PACKETS),
        "gtp.requests_responded": message.numbers(tables.REQUESTS_RESPONDED),
        "gtp.number_of_data_records": [len(packet.records) for packet in packets],
        "gtp.data_record_format": [packet.format for packet in packets],
        "gtp.cdr_app": [packet.application for packet in packets],
        "gtp.cdr_rel": [packet.release if packet.release < 16 else 0 for packet in packets],
        "gtp.cdr_rel_ext": [packet.release for packet in packets if packet.release >= 16],
        "gtp.cdr_ver": [packet.version for packet in packets],
        "gprscdr.recordType": [85] * len(numbers),
        "gprscdr.chargingID": numbers,
        "gprscdr.localSequenceNumber": numbers,
        "gprscdr.nodeID": list(map(records.node_id, numbers)),
        "e212.imsi": [records.TEST_IMSI] * len(numbers),
        "_ws.expert.message": [],
    }


def test_tshark_reads_every_well_formed_message_as_we_do(tmp_path):
    sent = [accepting(3, 1, 65535), messages.transfer(1, [records.pgw_record(n) for n in range(255)])]
    for form in messages.FORMS:
        requests = valid_requests(form)
        notice = messages.in_form(PrimeMessage(types.VERSION_NOT_SUPPORTED), form)
        sent += [*requests, *map(messages.response, requests), notice]
    assert {message.type for message in sent} == tables.TYPES.keys()
    datagrams = [GTP_PRIME.craft(message, 0, {}) for message in sent]
    (tmp_path / "in.pcap").write_bytes(pcap([udp(data, ports=(40000, 3386)) for data in datagrams]))
    fields = list(as_we_read_it(sent[0]))
    for data, row in zip(datagrams, tshark(tmp_path / "in.pcap", *fields), strict=True):
        ours = {name: [str(v) for v in values if v is not None] for name, values in as_we_read_it(read(data)).items()}
        theirs = {name: list(map(plain, filter(None, cell.split(",")))) for name, cell in zip(fields, row, strict=True)}
        assert theirs == ours, data[:40].hex()


def plain(word):
    return str(int(word, 16)) if word.startswith("0x") else {"True": "1", "False": "0"}.get(word, word)
