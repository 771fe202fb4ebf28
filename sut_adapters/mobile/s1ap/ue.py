"""A mobile's side of NAS (TS 24.301). It accepts whatever the MME asks, and leaves paging to `service_request`."""

import itertools

from gtpspec.errors import NodeError
from gtpspec.sut_adapters.mobile.keys import Milenage
from gtpspec.sut_adapters.mobile.s1ap import nas, security
from gtpspec.sut_adapters.mobile.s1ap.security import Security

_REJECTS = {
    "EMMAttachReject": ("the attach", "EMMCause"),
    "EMMServiceReject": ("the service request", "EMMCause"),
    "ESMPDNConnectivityReject": ("the connection", "ESMCause"),
    "ESMPDNDisconnectReject": ("the closing of the connection", "ESMCause"),
}
_CHECK_KEYS = "check k, and opc or op, in the subscribers file"


class Ue:
    """Its methods return the NAS messages to send."""

    def __init__(self, imsi: str, imei: str, usim: Milenage, plmn: bytes) -> None:
        self.imsi, self._imei, self._usim, self._plmn = imsi, imei, usim, plmn
        self.guti: bytes | None = None
        self.is_attached = False
        self.is_waiting = False  # for the MME to end a procedure that the mobile has started
        self.refusal: str | None = None
        self.bearers: dict[int, int] = {}  # each EBI, with that of its default bearer
        self.security: Security | None = None
        self._kasme, self._apn, self._pco = b"", "", b""
        self._ptis = itertools.cycle(range(1, 255))

    @property
    def connections(self) -> list[int]:
        return [ebi for ebi, linked in self.bearers.items() if ebi == linked]

    @property
    def _imeisv(self) -> str:
        return self._imei if len(self._imei) == 16 else f"{self._imei[:14]}00"

    def _protected(self, message: bytes, kind: int = security.CIPHERED) -> bytes:
        return self.security.protect(message, kind) if self.security else message

    def attach(self, apn: str, pdn_type: str, pco: bytes) -> bytes:
        self._apn, self._pco, self.is_waiting = apn, pco, True
        return nas.attach_request(self.imsi, next(self._ptis), pdn_type)

    def connect(self, apn: str, pdn_type: str, pco: bytes) -> bytes:
        self._apn, self._pco, self.is_waiting = apn, pco, True
        return self._protected(nas.connectivity_request(next(self._ptis), pdn_type, apn, pco))

    def disconnect(self, ebi: int) -> bytes:
        self.is_waiting = True
        return self._protected(nas.disconnect_request(next(self._ptis), ebi))

    def service_request(self) -> bytes:
        if not (self.is_attached and self.security):
            raise NodeError("the mobile is not attached")
        return self.security.service_request()

    def detach(self, is_idle: bool, is_switch_off: bool) -> bytes:
        request = nas.detach_request(self.security.ksi if self.security else 0, self.guti, self.imsi, is_switch_off)
        self._deregister()
        self.is_waiting = not is_switch_off
        return self._protected(request, security.PROTECTED if is_idle else security.CIPHERED)

    def _deregister(self) -> None:
        self.is_attached, self.is_waiting, self.bearers = False, False, {}

    def receive(self, pdu: bytes) -> bytes | None:
        kind = security.header_type(pdu)
        if kind == security.NEW_CONTEXT:
            return self._take_into_use(nas.Received(pdu[security.HEADER_SIZE :]))
        if kind:
            pdu = self.security.unprotect(pdu) if self.security else pdu[security.HEADER_SIZE :]
        answer = self._answer(nas.Received(pdu))
        return self._protected(answer) if answer else None

    def _take_into_use(self, command: nas.Received) -> bytes:
        chosen = command.number("NASSecAlgo")
        self.security = Security(self._kasme, command.number("NAS_KSI") & 7, chosen >> 4 & 7, chosen & 7)
        complete = nas.security_mode_complete(self._imeisv if command.has("IMEISVReq") else None)
        return self._protected(complete, security.NEW_CONTEXT_CIPHERED)

    def _answer(self, message: nas.Received) -> bytes | None:
        match message.name:
            case "EMMAuthenticationRequest":
                return self._authenticate(message.octets("RAND"), message.octets("AUTN"))
            case "EMMAuthenticationReject":
                self._deregister()
                self.refusal = self.refusal or f"the MME did not accept the mobile's authentication: {_CHECK_KEYS}"
            case "EMMIdentityRequest":
                kind = message.number("IDType") & 7
                digits = {nas.IMEI: f"{self._imei[:14]}0", nas.IMEISV: self._imeisv}.get(kind)
                return nas.identity_response(kind, digits) if digits else nas.identity_response(nas.IMSI, self.imsi)
            case "ESMInformationRequest":
                return nas.information_response(message.header("PTI"), self._apn, self._pco)
            case "EMMAttachAccept":
                self.is_attached, self.guti = True, message.octets("GUTI") if message.has("GUTI") else None
                return nas.attach_complete(self._accept(nas.Received(message.octets("ESMContainer"))))
            case "EMMGUTIReallocCommand":
                self.guti = message.octets("GUTI")
                return nas.guti_reallocation_complete()
            case "EMMDetachRequestMT":
                self._deregister()
                return nas.detach_accept()
            case "EMMDetachAccept":
                self._deregister()
            case name if name in nas.ACCEPTS:
                return self._accept(message)
            case name if name in _REJECTS:
                self._note_rejection(message)
        return None

    def _authenticate(self, rand: bytes, autn: bytes) -> bytes:
        if not self._usim.is_authentic(rand, autn):
            self.refusal = f"the HSS has other keys for IMSI {self.imsi}: {_CHECK_KEYS}"
            return nas.authentication_failure()
        self._kasme = self._usim.kasme(rand, autn, self._plmn)
        return nas.authentication_response(self._usim.res(rand))

    def _accept(self, request: nas.Received) -> bytes:
        ebi = request.header("EPSBearerId")
        match request.name:
            case "ESMActDefaultEPSBearerCtxtRequest":
                self.bearers[ebi], self.is_waiting = ebi, False
            case "ESMActDediEPSBearerCtxtRequest":
                self.bearers[ebi] = request.number("LinkedEPSBearerId")
            case "ESMDeactEPSBearerCtxtRequest":
                self.bearers = {one: linked for one, linked in self.bearers.items() if ebi not in (one, linked)}
                self.is_waiting = False
        return nas.accept(request)

    def _note_rejection(self, message: nas.Received) -> None:
        procedure, cause = _REJECTS[message.name]
        self.is_waiting = False
        self.refusal = f"the MME rejected {procedure} with {cause[:3]} cause {message.number(cause)}"
        if not self.is_attached:
            self.refusal += f": check that its HSS has IMSI {self.imsi} with the APN {self._apn}"
        if cause == "EMMCause":
            self._deregister()
