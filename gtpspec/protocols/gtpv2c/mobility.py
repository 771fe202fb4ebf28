"""The requests by which a new MME or SGSN asks an old MME about a mobile (TS 29.274 7.3.5, 7.3.8)."""

from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.values import FTeid

IDENTIFICATION, CONTEXT = 128, 130  # the type of each response is the next
_P_TMSI, _SIGNATURE, _COMPLETE_REQUEST, _GUTI = 111, 112, 116, 117
_S10_MME, _S3_SGSN = 12, 14
_UTRAN, _EUTRAN = 1, 6
_MME_GROUP, _MME_CODE = bytes.fromhex("9c5e"), bytes.fromhex("a7")
_RAI_ALONE = b"\x04"  # the flags of a ULI
_PROTECTED = bytes.fromhex("17 5a6b7c8d 01")  # a NAS security header, with a made-up MAC


def on_s10(kind: int, network: bytes, tmsi: int, teid: int, address: str) -> list[IE]:
    """The mobile has named itself by a GUTI, in the NAS message that the request passes on (TS 24.301 8.2)."""
    guti = network + _MME_GROUP + _MME_CODE + tmsi.to_bytes(4)
    if kind == IDENTIFICATION:
        attach = bytes.fromhex("0741 01 0b f6") + guti + bytes.fromhex("02 e0e0 0004 0201d011")
        return [IE(_GUTI, guti), IE(_COMPLETE_REQUEST, b"\0" + _PROTECTED + attach)]
    update = bytes.fromhex("0748 00 0b f6") + guti
    new_mme = [FTeid.at(_S10_MME, teid, address).ie(), ie.octet_ie(ie.RAT_TYPE, _EUTRAN)]
    return [IE(_GUTI, guti), IE(_COMPLETE_REQUEST, b"\1" + _PROTECTED + update), *new_mme]


def on_s3(kind: int, network: bytes, tmsi: int, teid: int, address: str) -> list[IE]:
    """The mobile has mapped its GUTI to a routeing area and a P-TMSI (TS 23.003 2.8.2.1)."""
    area = IE(ie.ULI, _RAI_ALONE + network + _MME_GROUP + _MME_CODE + b"\xff")
    ies = [area, IE(_P_TMSI, (0xC0000000 | tmsi).to_bytes(4)), IE(_SIGNATURE, bytes.fromhex("1a2b3c"))]
    new_sgsn = [FTeid.at(_S3_SGSN, teid, address).ie(), ie.octet_ie(ie.RAT_TYPE, _UTRAN)]
    return ies if kind == IDENTIFICATION else ies + new_sgsn
