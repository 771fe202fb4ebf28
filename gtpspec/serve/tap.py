"""Decodes and pairs the datagrams of a served node, for its log and for the verdict on its peers."""

import time

from gtpspec.core.addresses import Datagram
from gtpspec.core.frame import Frame
from gtpspec.core.transactions import Transactions
from gtpspec.protocols.gtpprime.overheard import OverheardProtocols
from gtpspec.protocols.registry import PROTOCOLS
from gtpspec.reference.server import Observer
from gtpspec.serve.log import Log
from gtpspec.serve.verdict import PeerVerdict


class Tap(Observer):
    """Numbers the frames as a capture at the node would."""

    def __init__(self, log: Log, verdict: PeerVerdict | None) -> None:
        self._log, self._verdict = log, verdict
        self._transactions = Transactions(OverheardProtocols(PROTOCOLS))
        self._count = 0

    def see(self, datagram: Datagram) -> None:
        self._count += 1
        source, destination, data = datagram
        frame = Frame(self._count, round(time.time(), 6), source, destination, data, len(data))
        for packet in self._transactions.overhear(frame):
            self._log.note(packet)
            if self._verdict:
                self._verdict.note(packet)

    def tick(self) -> None:
        self._log.tick(time.time())
