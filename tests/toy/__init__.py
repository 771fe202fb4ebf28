"""A role and a protocol that the product has never heard of, with a node to test: a doorbell.

A message is the octet "B", a type and a two-octet number. Type 1 rings, and type 2 answers with the same number.
"""

import socket
import threading
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from gtpspec.config.roles import ROLES, RoleSpec
from gtpspec.core.message import Defect, Message, MessageClass
from gtpspec.core.protocol import Protocol
from gtpspec.core.rules import Breach, Reads, Rules
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.roles.registry import PROCEDURES
from gtpspec.tester.procedures import Procedures

FEATURES = Path(__file__).parent / "features"
RING, ANSWER, PORT = 1, 2, 7420


class BellMessage(Message):
    FAMILY = "Bell"

    @property
    def name(self):
        return {RING: "Ring", ANSWER: "Answer"}.get(self.type, f"type {self.type}")

    @property
    def message_class(self):
        return {RING: MessageClass.REQUEST, ANSWER: MessageClass.RESPONSE}.get(self.type, MessageClass.OTHER)

    @property
    def response_type(self):
        return ANSWER if self.type == RING else None


RULES = Rules()


@RULES.serves("bell/1-2", reads=Reads.NOTHING)
def has_four_octets(packet):
    return len(packet.frame.data) == 4 or Breach("four octets", "another length")


class Bell(Protocol):
    name = family = "Bell"
    counted_as = "bell"
    port, probes, rules = PORT, (RING,), RULES

    def claims(self, frame):
        return self.port in (frame.source[1], frame.destination[1])

    def read(self, data, full_size=None):
        if len(data) < 4:
            return [BellMessage(0, defects=[Defect("short", 0, len(data), "too short")])]
        return [BellMessage(data[1], seq=int.from_bytes(data[2:4]))]

    def craft(self, message, length_error, claimed_lengths):
        return b"B" + bytes([message.type]) + message.seq.to_bytes(2)

    def probe(self, kind, ids):
        return BellMessage(kind, seq=ids.seq())


BELL = Bell()


@contextmanager
def registered():
    """All that a new role and protocol have to do."""
    with (
        mock.patch.dict(ROLES, doorbell=RoleSpec("doorbell", ("Bell",), prerequisites=("ring",))),
        mock.patch.dict(PROCEDURES, doorbell=Procedures),
        mock.patch.object(PROTOCOLS, "all", PROTOCOLS.all),
    ):
        PROTOCOLS.add(BELL)
        yield


def answer(data):
    return b"B" + bytes([ANSWER]) + data[2:4] if data[1] == RING else None


def faulty_answer(data):
    """To whatever comes, and with an octet too many."""
    return b"B" + bytes([ANSWER]) + data[2:4] + b"!"


@contextmanager
def served(host, answer):
    def serve():
        while (received := port.recvfrom(100))[0]:
            if reply := answer(received[0]):
                port.sendto(reply, received[1])

    with socket.socket(type=socket.SOCK_DGRAM) as port:
        port.bind((host, PORT))
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield
        finally:
            port.sendto(b"", (host, PORT))
            thread.join()
