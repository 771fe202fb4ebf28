"""The NAS messages that a mobile sends (TS 24.301 clause 8), without their security header."""

from typing import Any

from pycrate_mobile import TS24301_EMM as emm
from pycrate_mobile import TS24301_ESM as esm
from pycrate_mobile.NASLTE import parse_NASLTE_MT

from gtpspec.errors import NodeError
from gtpspec.protocols.shared import identifiers

IMSI, IMEI, IMEISV = 1, 2, 3  # types of identity
_PDN_TYPES = {"ipv4": 1, "ipv6": 2, "ipv4v6": 3}
_NO_KEY, _EPS_ONLY, _SWITCH_OFF, _INITIAL_REQUEST, _MAC_FAILURE = 7, 1, 8, 1, 20
_ALGORITHMS = b"\xa0\x20"  # EEA0 and EEA2; EIA2
# What answers each request about a bearer.
ACCEPTS = {
    "ESMActDefaultEPSBearerCtxtRequest": esm.ESMActDefaultEPSBearerCtxtAccept,
    "ESMActDediEPSBearerCtxtRequest": esm.ESMActDediEPSBearerCtxtAccept,
    "ESMModifyEPSBearerCtxtRequest": esm.ESMModifyEPSBearerCtxtAccept,
    "ESMDeactEPSBearerCtxtRequest": esm.ESMDeactEPSBearerCtxtAccept,
}


class Received:
    """A message from the MME, with pycrate's names for it and its IEs."""

    def __init__(self, data: bytes) -> None:
        self._message, _ = parse_NASLTE_MT(data, inner=False)
        if self._message is None:
            raise NodeError(f"the mobile cannot read a NAS message that starts with {data[:3].hex()}")
        self.name: str = type(self._message).__name__

    def header(self, field: str) -> int:
        return int(self._message[0][field].get_val())

    def has(self, ie: str) -> bool:
        return not self._message[ie].get_trans()

    def octets(self, ie: str) -> bytes:
        return bytes(self._message[ie][-1].to_bytes())

    def number(self, ie: str) -> int:
        return int(self._message[ie][-1].to_uint())


def _encode(kind: Any, **ies: Any) -> bytes:
    return bytes(kind(val=ies).to_bytes())


def _identity(kind: int, digits: str) -> bytes:
    return bytes([int(digits[0]) << 4 | len(digits) % 2 << 3 | kind]) + identifiers.tbcd(digits[1:])


def attach_request(imsi: str, pti: int, pdn_type: str) -> bytes:
    """The APN follows once it can be ciphered."""
    request = _connectivity(pti, pdn_type, ESMInfoTransferFlag=1)
    ies = {"EPSID": _identity(IMSI, imsi), "UENetCap": _ALGORITHMS, "ESMContainer": request}
    return _encode(emm.EMMAttachRequest, NAS_KSI=_NO_KEY, EPSAttachType=_EPS_ONLY, **ies)


def attach_complete(accept: bytes) -> bytes:
    return _encode(emm.EMMAttachComplete, ESMContainer=accept)


def authentication_response(res: bytes) -> bytes:
    return _encode(emm.EMMAuthenticationResponse, RES=res)


def authentication_failure() -> bytes:
    return _encode(emm.EMMAuthenticationFailure, EMMCause=bytes([_MAC_FAILURE]))


def identity_response(kind: int, digits: str) -> bytes:
    return _encode(emm.EMMIdentityResponse, ID=_identity(kind, digits))


def security_mode_complete(imeisv: str | None) -> bytes:
    return _encode(emm.EMMSecurityModeComplete, **({"IMEISV": _identity(IMEISV, imeisv)} if imeisv else {}))


def guti_reallocation_complete() -> bytes:
    return _encode(emm.EMMGUTIReallocComplete)


def detach_request(ksi: int, guti: bytes | None, imsi: str, is_switch_off: bool) -> bytes:
    kind = _EPS_ONLY | (_SWITCH_OFF if is_switch_off else 0)
    return _encode(emm.EMMDetachRequestMO, NAS_KSI=ksi, EPSDetachType=kind, EPSID=guti or _identity(IMSI, imsi))


def detach_accept() -> bytes:
    return _encode(emm.EMMDetachAccept)


def _connectivity(pti: int, pdn_type: str, **ies: Any) -> bytes:
    ies |= {"PDNType": _PDN_TYPES[pdn_type], "RequestType": _INITIAL_REQUEST}
    return _encode(esm.ESMPDNConnectivityRequest, ESMHeader={"PTI": pti}, **ies)


def connectivity_request(pti: int, pdn_type: str, apn: str, pco: bytes) -> bytes:
    return _connectivity(pti, pdn_type, APN=identifiers.apn(apn), ProtConfig=pco)


def information_response(pti: int, apn: str, pco: bytes) -> bytes:
    ies = {"APN": identifiers.apn(apn), "ProtConfig": pco}
    return _encode(esm.ESMInformationResponse, ESMHeader={"PTI": pti}, **ies)


def disconnect_request(pti: int, ebi: int) -> bytes:
    return _encode(esm.ESMPDNDisconnectRequest, ESMHeader={"PTI": pti}, LinkedEPSBearerId=ebi)


def accept(request: Received) -> bytes:
    return _encode(ACCEPTS[request.name], ESMHeader={"EPSBearerId": request.header("EPSBearerId")})
