"""S1AP messages (TS 36.413) as a name and a dictionary of IEs, each under the name of its ASN.1 type.

pycrate keeps the value in the type's one object, so only one thread at a time may call these.
"""

from typing import Any

from pycrate_asn1dir import S1AP

Ies = dict[str, Any]

_PDU = S1AP.S1AP_PDU_Descriptions.S1AP_PDU
_KINDS = {
    "InitiatingMessage": "initiatingMessage",
    "SuccessfulOutcome": "successfulOutcome",
    "UnsuccessfulOutcome": "unsuccessfulOutcome",
}


def _type_name(asn1_type: Any) -> str:
    return str(asn1_type.get_typeref()._name)


_MESSAGES = {
    _type_name(procedure[field]): (kind, procedure)
    for procedure in S1AP.S1AP_PDU_Descriptions.S1AP_ELEMENTARY_PROCEDURES.get_val().root
    for field, kind in _KINDS.items()
    if field in procedure
}


def encode(name: str, ies: Ies) -> bytes:
    """The ASN.1 supplies the order of the IEs, and every code and criticality."""
    kind, procedure = _MESSAGES[name]
    message = getattr(S1AP.S1AP_PDU_Contents, name.replace("-", "_"))
    table = message._cont["protocolIEs"]._cont._cont["value"]._const_tab.get_val().root
    fields = [
        {"id": row["id"], "criticality": row["criticality"], "value": (ie, ies[ie])}
        for row in table
        if (ie := _type_name(row["Value"])) in ies
    ]
    header = {key: procedure[key] for key in ("procedureCode", "criticality")}
    return bytes(_PDU.to_aper((kind, {**header, "value": (name, {"protocolIEs": fields})})))


def decode(data: bytes) -> tuple[str, Ies]:
    _PDU.from_aper(data)
    name, message = _PDU.get_val()[1]["value"]
    return name, dict(field["value"] for field in message["protocolIEs"])


def as_list(name: str, items: list[Ies], criticality: str = "ignore") -> list[Ies]:
    """A list of E-RABs, whose items have the type `name`."""
    code = getattr(S1AP.S1AP_Constants, f"id_{name.replace('-', '_')}").get_val()
    return [{"id": code, "criticality": criticality, "value": (name, item)} for item in items]


def items_of(listed: list[Ies]) -> list[Ies]:
    return [field["value"][1] for field in listed]
