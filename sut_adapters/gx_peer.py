"""A policy server that grants everything, for a PGW that will not run without one (TS 29.212)."""

from gtpspec.sut_adapters import diameter
from gtpspec.sut_adapters.diameter import avp

_REQUEST_NUMBER, _REQUEST_TYPE = 415, 416


class GxPeer(diameter.Server):
    """pcrf.localdomain."""

    title, host_name, application = "policy server", b"pcrf.localdomain", 16777238

    def answer(self, command: int, asked: dict[int, bytes]) -> list[bytes]:
        repeated = [avp(code, asked[code]) for code in (_REQUEST_TYPE, _REQUEST_NUMBER) if code in asked]
        return [avp(diameter.APPLICATION, self.application), diameter.SUCCESS, *repeated]
