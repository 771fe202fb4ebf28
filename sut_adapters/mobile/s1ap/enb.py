"""An eNB's side of S1AP (TS 36.413). It has no radio, and sets up every bearer that it is asked for."""

import ipaddress
import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

from gtpspec.errors import NodeError
from gtpspec.sut_adapters.mobile.s1ap import pdus
from gtpspec.sut_adapters.mobile.s1ap.link import Link
from gtpspec.sut_adapters.mobile.s1ap.pdus import Ies
from gtpspec.sut_adapters.mobile.s1ap.ue import Ue

_MME_ID, _ENB_ID = "MME-UE-S1AP-ID", "ENB-UE-S1AP-ID"
_AES_ONLY = (0x4000, 16)


class Cell(NamedTuple):
    """Where a mobile is."""

    plmn: bytes
    tac: int
    eci: int

    @property
    def enb_id(self) -> int:
        return self.eci >> 8

    def ies(self) -> Ies:
        return {
            "TAI": {"pLMNidentity": self.plmn, "tAC": self.tac.to_bytes(2)},
            "EUTRAN-CGI": {"pLMNidentity": self.plmn, "cell-ID": (self.eci, 28)},
        }


@dataclass
class Mobile:
    """A mobile as the radio network knows it."""

    ue: Ue
    cell: Cell
    address: str = ""  # the eNB's, on S1-U
    teid_base: int = 0  # a bearer's TEID is this plus its EBI
    enb: "Enb | None" = None  # none while it is idle
    ids: Ies = field(default_factory=dict)
    is_changing: bool = False  # its S1 connection is being set up, switched or released

    @property
    def is_settled(self) -> bool:
        is_about_to_be_released = self.enb is not None and not self.ue.is_attached
        return not (self.is_changing or self.ue.is_waiting or is_about_to_be_released)

    def tunnel_end(self, ebi: int) -> Ies:
        address, teid = ipaddress.ip_address(self.address), (self.teid_base + ebi) % 2**32
        bits = (int(address), address.max_prefixlen)
        return {"e-RAB-ID": ebi, "transportLayerAddress": bits, "gTP-TEID": teid.to_bytes(4)}

    def leave(self) -> None:
        if self.enb:
            del self.enb.mobiles[self.ids[_ENB_ID]]
        self.enb, self.ids, self.is_changing, self.ue.is_waiting = None, {}, False, False


class Enb:
    """One association with the MME, and the mobiles that are connected through it."""

    def __init__(self, link: Link, cell: Cell) -> None:
        self.link, self.is_up = link, False
        self.mobiles: dict[int, Mobile] = {}
        self._ids = itertools.count(1)
        identity = {"pLMNidentity": cell.plmn, "eNB-ID": ("macroENB-ID", (cell.enb_id, 20))}
        areas = [{"tAC": cell.tac.to_bytes(2), "broadcastPLMNs": [cell.plmn]}]
        self._send("S1SetupRequest", {"Global-ENB-ID": identity, "SupportedTAs": areas, "PagingDRX": "v128"})

    def _send(self, name: str, ies: Ies) -> None:
        self.link.send(pdus.encode(name, ies), stream=int(_ENB_ID in ies))  # stream 0 is for no mobile

    def _admit(self, mobile: Mobile) -> None:
        mobile.leave()
        mobile.enb, mobile.ids, mobile.is_changing = self, {_ENB_ID: next(self._ids)}, True
        self.mobiles[mobile.ids[_ENB_ID]] = mobile

    def connect(self, mobile: Mobile, pdu: bytes) -> None:
        self._admit(mobile)
        ies: Ies = {"NAS-PDU": pdu, "RRC-Establishment-Cause": "mo-Signalling"}
        if guti := mobile.ue.guti:
            ies["S-TMSI"] = {"mMEC": guti[-5:-4], "m-TMSI": guti[-4:]}
        self._send("InitialUEMessage", mobile.ids | mobile.cell.ies() | ies)

    def send_nas(self, mobile: Mobile, pdu: bytes) -> None:
        self._send("UplinkNASTransport", mobile.ids | mobile.cell.ies() | {"NAS-PDU": pdu})

    def release(self, mobile: Mobile) -> None:
        mobile.is_changing = True
        self._send("UEContextReleaseRequest", mobile.ids | {"Cause": ("radioNetwork", "user-inactivity")})

    def take_over(self, mobile: Mobile) -> None:
        """The end of an X2 handover, which is all that the MME sees of one."""
        mme_id = mobile.ids[_MME_ID]
        self._admit(mobile)
        mobile.ids[_MME_ID] = mme_id
        tunnels = [mobile.tunnel_end(ebi) for ebi in sorted(mobile.ue.bearers)]
        ies = {
            "E-RABToBeSwitchedDLList": pdus.as_list("E-RABToBeSwitchedDLItem", tunnels, "reject"),
            "UESecurityCapabilities": {"encryptionAlgorithms": _AES_ONLY, "integrityProtectionAlgorithms": _AES_ONLY},
        }
        self._send("PathSwitchRequest", mobile.ids | mobile.cell.ies() | ies)

    def receive(self, data: bytes) -> None:
        name, ies = pdus.decode(data)
        match name:
            case "S1SetupResponse":
                self.is_up = True
            case "S1SetupFailure":
                raise NodeError(f"the MME refused the eNB ({ies['Cause'][1]}): check network and location in --request")
            case "Reset":
                self.drop_mobiles()
                self._send("ResetAcknowledge", {})
            case "UEContextReleaseCommand":
                self._complete_release(*ies["UE-S1AP-IDs"])
            case _ if mobile := self.mobiles.get(ies.get(_ENB_ID, 0)):
                if _MME_ID in ies:
                    mobile.ids[_MME_ID] = ies[_MME_ID]
                self._serve(mobile, name, ies)

    def drop_mobiles(self) -> None:
        for mobile in list(self.mobiles.values()):
            mobile.leave()

    def _complete_release(self, form: str, named: Ies) -> None:
        if form == "uE-S1AP-ID-pair":
            ids = {_MME_ID: named["mME-UE-S1AP-ID"], _ENB_ID: named["eNB-UE-S1AP-ID"]}
        else:
            ids = next((one.ids for one in self.mobiles.values() if one.ids.get(_MME_ID) == named), {})
        if ids:
            self._send("UEContextReleaseComplete", ids)
            if mobile := self.mobiles.get(ids[_ENB_ID]):
                mobile.leave()

    def _serve(self, mobile: Mobile, name: str, ies: Ies) -> None:
        bearers: list[Ies] = []
        match name:
            case "InitialContextSetupRequest":
                bearers, mobile.is_changing = pdus.items_of(ies["E-RABToBeSetupListCtxtSUReq"]), False
                self._set_up(mobile, "InitialContextSetupResponse", "CtxtSURes", bearers)
                kept = {bearer["e-RAB-ID"] for bearer in bearers}  # the others were deleted while it was idle
                mobile.ue.bearers = {ebi: linked for ebi, linked in mobile.ue.bearers.items() if ebi in kept}
            case "E-RABSetupRequest":
                bearers = pdus.items_of(ies["E-RABToBeSetupListBearerSUReq"])
                self._set_up(mobile, "E-RABSetupResponse", "BearerSURes", bearers)
            case "E-RABModifyRequest":
                bearers = pdus.items_of(ies["E-RABToBeModifiedListBearerModReq"])
                done = pdus.as_list("E-RABModifyItemBearerModRes", _identities(bearers))
                self._send("E-RABModifyResponse", mobile.ids | {"E-RABModifyListBearerModRes": done})
            case "E-RABReleaseCommand":
                done = pdus.as_list("E-RABReleaseItemBearerRelComp", _identities(pdus.items_of(ies["E-RABList"])))
                self._send("E-RABReleaseResponse", mobile.ids | {"E-RABReleaseListBearerRelComp": done})
            case "UEContextModificationRequest":
                self._send("UEContextModificationResponse", mobile.ids)
            case "PathSwitchRequestAcknowledge":
                mobile.is_changing = False
            case "PathSwitchRequestFailure" | "ErrorIndication":
                mobile.is_changing = False
                mobile.ue.refusal = f"the MME sent the eNB {name} ({ies.get('Cause', ('', 'no cause'))[1]})"
        for pdu in (ies.get("NAS-PDU"), *(bearer.get("nAS-PDU") for bearer in bearers)):
            if pdu and (answer := mobile.ue.receive(pdu)):
                self.send_nas(mobile, answer)

    def _set_up(self, mobile: Mobile, response: str, suffix: str, bearers: list[Ies]) -> None:
        tunnels = [mobile.tunnel_end(ebi) for ebi in sorted(bearer["e-RAB-ID"] for bearer in bearers)]
        self._send(response, mobile.ids | {f"E-RABSetupList{suffix}": pdus.as_list(f"E-RABSetupItem{suffix}", tunnels)})


def _identities(bearers: list[Ies]) -> list[Ies]:
    return [{"e-RAB-ID": bearer["e-RAB-ID"]} for bearer in bearers]
