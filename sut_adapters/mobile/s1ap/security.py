"""A mobile's NAS security context (TS 24.301 4.4 and 9.1, TS 33.401 annex B)."""

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from cryptography.hazmat.primitives.cmac import CMAC

from gtpspec.errors import NodeError
from gtpspec.sut_adapters.mobile import keys

EEA0, EEA2, EIA2 = 0, 2, 2
EMM = 7  # the protocol discriminator
# Security header types.
PROTECTED, CIPHERED, NEW_CONTEXT, NEW_CONTEXT_CIPHERED, SERVICE_REQUEST = 1, 2, 3, 4, 12
HEADER_SIZE = 6
_UPLINK, _DOWNLINK = 0, 1


def header_type(pdu: bytes) -> int:
    """0 for a plain message. One of session management has its bearer in this place."""
    return pdu[0] >> 4 if pdu[0] & 0xF == EMM else 0


def _prefix(count: int, direction: int) -> bytes:
    return count.to_bytes(4) + bytes([direction << 2, 0, 0, 0])


class Security:
    """The keys and counts that a Security Mode Command has taken into use."""

    def __init__(self, kasme: bytes, ksi: int, ciphering: int, integrity: int) -> None:
        if integrity != EIA2 or ciphering not in (EEA0, EEA2):
            raise NodeError(f"the MME chose EIA{integrity} and EEA{ciphering}: let it allow EIA2, and EEA0 or EEA2")
        self.ksi = ksi
        self._integrity_key = keys.nas_key(kasme, keys.INTEGRITY, integrity)
        self._ciphering_key = keys.nas_key(kasme, keys.CIPHERING, ciphering) if ciphering else None
        self._sent = self._received = 0

    def _mac(self, count: int, direction: int, data: bytes) -> bytes:
        mac = CMAC(algorithms.AES(self._integrity_key))
        mac.update(_prefix(count, direction) + data)
        return mac.finalize()[:4]

    def _cipher(self, kind: int, count: int, direction: int, data: bytes) -> bytes:
        if self._ciphering_key is None or kind not in (CIPHERED, NEW_CONTEXT_CIPHERED):
            return data
        counter = modes.CTR(_prefix(count, direction) + bytes(8))
        return Cipher(algorithms.AES(self._ciphering_key), counter).encryptor().update(data)

    def _next_count(self) -> int:
        self._sent += 1
        return self._sent - 1

    def protect(self, message: bytes, kind: int) -> bytes:
        count = self._next_count()
        body = bytes([count & 0xFF]) + self._cipher(kind, count, _UPLINK, message)
        return bytes([kind << 4 | EMM]) + self._mac(count, _UPLINK, body) + body

    def service_request(self) -> bytes:
        """It is nothing but a short security header."""
        count = self._next_count()
        start = bytes([SERVICE_REQUEST << 4 | EMM, self.ksi << 5 | count & 0x1F])
        return start + self._mac(count, _UPLINK, start)[2:]

    def unprotect(self, pdu: bytes) -> bytes:
        """Its integrity is not checked: the MME's NAS is not under test."""
        self._received += (pdu[HEADER_SIZE - 1] - self._received + 128) % 256 - 128  # the nearest count that ends so
        return self._cipher(header_type(pdu), max(0, self._received), _DOWNLINK, pdu[HEADER_SIZE:])
