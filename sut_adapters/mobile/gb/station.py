"""A mobile station with one PDP context at a time: GMM and SM (TS 24.008), and a host that answers pings."""

import random
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pycrate_core.utils import PycrateErr
from pycrate_mobile import TS24008_GMM as gmm
from pycrate_mobile import TS24008_SM as sm
from pycrate_mobile.TS24008_IE import IDTYPE_IMEI, IDTYPE_IMEISV, IDTYPE_IMSI

from gtpspec.config.subscribers import Subscriber
from gtpspec.core.addresses import pack_address
from gtpspec.errors import NodeError
from gtpspec.protocols.shared import ip
from gtpspec.sut_adapters.mobile.gb.link import Link
from gtpspec.sut_adapters.mobile.gb.llc import DATA_SAPI, SIGNALLING_SAPI, Llc, Sndcp
from gtpspec.sut_adapters.mobile.keys import Milenage

_MESSAGES = {8: gmm.GMMTypeMTClasses, 10: sm.SMTypeClasses}  # by protocol discriminator
_RANDOM_TLLI, _LOCAL_TLLI = 0x78000000, 0xC0000000  # TS 23.003 2.6
_IMEISV = "0010100000000100"
_NETWORK_CAPABILITY = bytes.fromhex("6500")  # Release 99 or later, and no GEA
_RADIO_CAPABILITY = bytes.fromhex("1493022a8000")  # E-GSM, with GPRS multislot class 10
_QOS = bytes.fromhex("23921f7396804874fb4040")  # interactive; an SGSN cuts it down to the subscription
_DYNAMIC_IPV4 = b"\x01\x21"
_NO_KEY, _GPRS_ONLY, _REGULAR_DEACTIVATION = 7, 1, 36
_ECHO_REQUEST = 8


@dataclass
class _Context:
    nsapi: int
    sndcp: Sndcp
    sapi: int = DATA_SAPI
    address: bytes | None = None  # None until the SGSN has accepted
    deferred: list[Callable[[], None]] = field(default_factory=list)  # triggers that have overtaken the acceptance


class Station:
    """The driver's thread starts its procedures, and the link's thread calls `receive`."""

    def __init__(self, subscriber: Subscriber, link: Link, rai: bytes) -> None:
        self.subscriber, self._link, self._rai = subscriber, link, rai
        self.tllis = [_RANDOM_TLLI | random.getrandbits(27)]  # the last is in use
        self.is_attached = False
        self.refusal: str | None = None  # why the SGSN has turned down the latest attach or activation
        self._attach_has_ended = threading.Event()
        self._context: _Context | None = None
        self._llc = Llc(lambda frame: link.send(self.tllis[-1], frame))
        self._lock = threading.RLock()

    def attach(self, seconds: float) -> None:
        """Waits for the outcome."""
        request = {
            "MSNetCap": _NETWORK_CAPABILITY,
            "CKSN": _NO_KEY,
            "AttachType": {"Type": _GPRS_ONLY},
            "ID": self._identity(IDTYPE_IMSI),
            "OldRAI": self._rai,
            "MSRACap": _RADIO_CAPABILITY,
        }
        self._send(gmm.GMMAttachRequest(val=request))
        self._attach_has_ended.wait(seconds)
        if not self.is_attached:
            silence = "the SGSN did not complete the attach: check its link to the HLR, and radio.area"
            raise NodeError(self.refusal or silence)

    def detach(self) -> None:
        """By switching off, which needs no answer."""
        with self._lock:
            if self.is_attached:
                self._send(gmm.GMMDetachRequestMO(val={"DetachType": {"PowerOff": 1, "Type": _GPRS_ONLY}}))
            self._leave()

    def activate(self, nsapi: int, apn: str) -> None:
        labels = b"".join(bytes([len(label)]) + label for label in apn.encode().split(b"."))
        request = {"NSAPI": bytes([nsapi]), "LLC_SAPI": bytes([DATA_SAPI]), "QoS": _QOS, "PDPAddr": _DYNAMIC_IPV4}
        with self._lock:
            self.refusal, self._context = None, _Context(nsapi, Sndcp(nsapi))
            self._send(sm.SMActivatePDPContextRequest(val=request | {"APN": labels}))

    def deactivate(self) -> None:
        request = sm.SMDeactivatePDPContextRequest(val={"SMCause": bytes([_REGULAR_DEACTIVATION])})
        if not self._once_active(lambda: self._send(request)):
            raise NodeError("the mobile has no context, since the SGSN has refused or deactivated it")

    def ping(self, host: str) -> None:
        """A mobile whose context the SGSN has taken away stays silent, which is for the scenario to judge."""
        if context := self._context:
            echo = bytes([_ECHO_REQUEST, 0, 0, 0, 0, 1, 0, 1]) + b"gtpspec"
            self._once_active(lambda: self._send_icmp(context, pack_address(host), echo))

    def receive(self, frame: bytes) -> None:
        with self._lock:
            match self._llc.receive(frame):
                case (sapi, information) if sapi == SIGNALLING_SAPI:
                    self._receive_signalling(information)
                case (sapi, information) if self._context and sapi == self._context.sapi:
                    self._receive_data(self._context, information)

    def _once_active(self, action: Callable[[], None]) -> bool:
        with self._lock:
            if self._context and self._context.address is None:
                self._context.deferred.append(action)
            elif self._context:
                action()
            return self._context is not None

    def _send(self, message: Any) -> None:
        with self._lock:
            self._llc.send(SIGNALLING_SAPI, message.to_bytes())

    def _send_icmp(self, context: _Context, destination: bytes, message: bytes) -> None:
        if not context.address or len(destination) != 4:
            raise NodeError("the mobile needs an IPv4 address from the SGSN, and one to send to: set --ping")
        packet = ip.Packet(context.address, destination, ip.ICMP, message).with_checksum()
        for segment in context.sndcp.segments(packet.encode()):
            self._llc.send(context.sapi, segment)

    def _receive_data(self, context: _Context, segment: bytes) -> None:
        packet = ip.parse(context.sndcp.join(segment) or b"")
        if packet and packet.destination == context.address and packet.icmp_type == _ECHO_REQUEST:
            self._send_icmp(context, packet.source, bytes(4) + packet.payload[4:])

    def _receive_signalling(self, data: bytes) -> None:
        try:
            message = _MESSAGES[data[0] & 0x0F][data[1]]()
        except LookupError:
            return
        try:
            message.from_bytes(data)
        except PycrateErr:
            raise NodeError(f"the mobile cannot read the SGSN's {type(message).__name__}: {data.hex()}") from None
        self._manage_mobility(message)
        self._manage_session(message)

    def _manage_mobility(self, message: Any) -> None:
        match message:
            case gmm.GMMIdentityRequest():
                self._send(gmm.GMMIdentityResponse(val={"ID": self._identity(message["IDType"][0].get_val())}))
            case gmm.GMMAuthenticationCipheringRequest():
                self._authenticate(message)
            case gmm.GMMAttachAccept():
                if self._take_p_tmsi(message):
                    self._send(gmm.GMMAttachComplete())
                self.is_attached = True
                self._attach_has_ended.set()
            case gmm.GMMPTMSIReallocationCommand():
                self._take_p_tmsi(message)
                self._send(gmm.GMMPTMSIReallocationComplete())
            case gmm.GMMAttachReject():
                cause = message["GMMCause"].to_bytes()[-1]
                self._leave(f"the SGSN refused the attach with GMM cause {cause}: check --subscribers or --imsis")
            case gmm.GMMAuthenticationCipheringReject():
                self._leave("the SGSN refused the mobile's authentication: check k and opc in --subscribers")
            case gmm.GMMDetachRequestMT():
                self._send(gmm.GMMDetachAcceptMO())
                self._leave()

    def _manage_session(self, message: Any) -> None:
        match message:
            case sm.SMActivatePDPContextAccept() if context := self._context:
                context.sapi = message["LLC_SAPI"].to_bytes()[0] & 0x0F
                context.address = _value(message, "PDPAddr")[2:6]
                while context.deferred:
                    context.deferred.pop(0)()
            case sm.SMActivatePDPContextReject():
                cause, self._context = message["SMCause"].to_bytes()[-1], None
                self.refusal = (
                    f"the SGSN refused the activation with SM cause {cause}: check --apn, and that the SGSN takes "
                    "the tester for that APN's GGSN"
                )
            case sm.SMModifyPDPContextRequestMT():
                self._send(sm.SMModifyPDPContextAcceptMO())
            case sm.SMDeactivatePDPContextRequest():
                self._send(sm.SMDeactivatePDPContextAccept())
                self._context = None
            case sm.SMDeactivatePDPContextAccept():
                self._context = None

    def _authenticate(self, request: Any) -> None:
        rand, autn = _value(request, "RAND"), _value(request, "AUTN")
        usim = Milenage.of(self.subscriber)
        if request["CiphAlgo"][0].get_val() & 7:
            self._leave("the SGSN demands ciphering, which the driver gb lacks: allow GEA0")
        elif rand and not usim:
            self._leave("the SGSN demands authentication: give k and opc in --subscribers")
        elif usim and autn and not usim.is_authentic(rand, autn):
            self._leave("the SGSN's challenge was made with other keys: check k and opc in --subscribers")
        else:
            response = {"ACRef": request["ACRef"][0].get_val(), "IMEISV": self._identity(IDTYPE_IMEISV)}
            proof = _proof(usim.res(rand), is_umts=bool(autn)) if usim and rand else {}
            self._send(gmm.GMMAuthenticationCipheringResponse(val=response | proof))

    def _identity(self, kind: int) -> dict[str, Any]:
        imei = self.subscriber.imei or _IMEISV
        imeisv = imei if len(imei) == 16 else imei[:14] + "00"
        digits = {IDTYPE_IMEI: imei[:14] + "0", IDTYPE_IMEISV: imeisv}
        if kind in digits:
            return {"type": kind, "ident": digits[kind]}
        return {"type": IDTYPE_IMSI, "ident": self.subscriber.imsi}

    def _take_p_tmsi(self, message: Any) -> bool:
        if identity := _value(message, "AllocPTMSI"):
            self.tllis.append(_LOCAL_TLLI | int.from_bytes(identity[-4:]))
        return bool(identity)

    def _leave(self, refusal: str | None = None) -> None:
        self.is_attached, self._context, self.refusal = False, None, refusal
        self._attach_has_ended.set()


def _value(message: Any, name: str) -> bytes:
    """That of an IE, without its type and length; empty if it is absent."""
    return b"" if message[name].get_trans() else bytes(message[name][-1].to_bytes())


def _proof(res: bytes, is_umts: bool) -> dict[str, bytes]:
    """For a GSM challenge, the two halves of RES are folded into one (TS 33.102 6.8.1.2)."""
    if is_umts:
        return {"RES": res[:4], "RESExt": res[4:]}
    return {"RES": (int.from_bytes(res[:4]) ^ int.from_bytes(res[4:])).to_bytes(4)}
