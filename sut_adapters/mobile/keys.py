"""Authentication with Milenage (TS 35.206), and the keys that follow from it (TS 33.401 annex A)."""

import hmac
from dataclasses import dataclass

from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes

from gtpspec.config.subscribers import Subscriber

_FOR_EPS = b"\x80\x00"  # the authentication management field, with its separation bit
_KASME, _NAS_KEY = 0x10, 0x15
CIPHERING, INTEGRITY = 1, 2


def _xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=True))


def _aes(key: bytes, block: bytes) -> bytes:
    return Cipher(algorithms.AES(key), modes.ECB()).encryptor().update(block)


def _derive(key: bytes, function: int, *parameters: bytes) -> bytes:
    text = bytes([function]) + b"".join(parameter + len(parameter).to_bytes(2) for parameter in parameters)
    return hmac.digest(key, text, "sha256")


def nas_key(kasme: bytes, purpose: int, algorithm: int) -> bytes:
    return _derive(kasme, _NAS_KEY, bytes([purpose]), bytes([algorithm]))[16:]


@dataclass(frozen=True, repr=False)  # tracebacks show arguments
class Milenage:
    """The secrets that a USIM shares with its HSS."""

    k: bytes
    opc: bytes

    @classmethod
    def from_op(cls, k: bytes, op: bytes) -> "Milenage":
        return cls(k, _xor(_aes(k, op), op))

    @classmethod
    def of(cls, subscriber: Subscriber) -> "Milenage | None":
        k, opc, op = map(bytes.fromhex, (subscriber.k, subscriber.opc, subscriber.op))
        return cls(k, opc) if opc else cls.from_op(k, op) if op else None

    def _temp(self, rand: bytes) -> bytes:
        return _aes(self.k, _xor(rand, self.opc))

    def _out(self, block: bytes, rotation: int, constant: int, added: bytes = bytes(16)) -> bytes:
        """`rotation` is in octets."""
        masked = _xor(block, self.opc)
        rotated = _xor(masked[rotation:] + masked[:rotation], constant.to_bytes(16))
        return _xor(_aes(self.k, _xor(rotated, added)), self.opc)

    def mac(self, rand: bytes, sqn: bytes, amf: bytes) -> bytes:
        return self._out((sqn + amf) * 2, 8, 0, self._temp(rand))[:8]

    def res(self, rand: bytes) -> bytes:
        return self._out(self._temp(rand), 0, 1)[8:]

    def ak(self, rand: bytes) -> bytes:
        return self._out(self._temp(rand), 0, 1)[:6]

    def ck(self, rand: bytes) -> bytes:
        return self._out(self._temp(rand), 4, 2)

    def ik(self, rand: bytes) -> bytes:
        return self._out(self._temp(rand), 8, 4)

    def autn(self, rand: bytes, sqn: bytes, amf: bytes = _FOR_EPS) -> bytes:
        return _xor(sqn, self.ak(rand)) + amf + self.mac(rand, sqn, amf)

    def is_authentic(self, rand: bytes, autn: bytes) -> bool:
        """Any sequence number will do, so the HSS never has to resynchronise."""
        return autn == self.autn(rand, _xor(autn[:6], self.ak(rand)), autn[6:8])

    def kasme(self, rand: bytes, autn: bytes, plmn: bytes) -> bytes:
        return _derive(self.ck(rand) + self.ik(rand), _KASME, plmn, autn[:6])
