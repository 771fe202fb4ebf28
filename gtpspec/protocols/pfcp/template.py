"""What the tester's PFCP requests hold, by the release and the profile."""

from dataclasses import replace

from gtpspec.config.settings import Settings
from gtpspec.config.variations import Group, Variation, without
from gtpspec.errors import UsageError
from gtpspec.protocols.pfcp import message as pfcp
from gtpspec.protocols.shared import identifiers

_DISPENSABLE = {
    pfcp.INTERFACE_TYPE: "3GPP Interface Type",
    pfcp.PDN_TYPE: "PDN Type",
    pfcp.NETWORK_INSTANCE: "Network Instance",
}
_DROP, _FORWARD = b"\1", b"\2"


def _type_of(name: str) -> int | None:
    """By its name or number. None for any other name."""
    spelled = name.lower().removeprefix("ie ").removeprefix("type ")
    if spelled.isascii() and spelled.isdigit() and len(spelled) < 6:
        return int(spelled)
    return next((kind for kind, known in _DISPENSABLE.items() if known.lower() == spelled), None)


class PfcpTemplate:
    """Fits the IEs of a session to the release and the profile."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.table = settings, settings.request
        self.omitted = {kind for kind in map(_type_of, self.table.get("omit", ())) if kind is not None}
        if settings.release < 15:
            self.omitted.add(pfcp.INTERFACE_TYPE)
        self._action_octets: int = self.table.get("apply-action-octets", 1 if settings.release < 16 else 2)

    def optional(self, kind: int, value: bytes) -> bytes:
        return b"" if kind in self.omitted else pfcp.ie(kind, value)

    def network_instance(self) -> bytes:
        """TS 29.244 8.2.4 leaves the coding open."""
        apn, is_text = self.settings.apn, self.table.get("network-instance") == "text"
        return self.optional(pfcp.NETWORK_INSTANCE, apn.encode() if is_text else identifiers.apn(apn))

    def forward(self) -> bytes:
        return pfcp.ie(pfcp.APPLY_ACTION, _FORWARD.ljust(self._action_octets, b"\0"))

    def drop(self) -> bytes:
        return pfcp.ie(pfcp.APPLY_ACTION, _DROP.ljust(self._action_octets, b"\0"))

    def variations(self) -> list[Group]:
        """What the profile has settled is left as it is. A Network Instance stays, or a wrong --apn would pass."""
        fewer = [
            without(_DISPENSABLE[kind]) for kind in (pfcp.INTERFACE_TYPE, pfcp.PDN_TYPE) if kind not in self.omitted
        ]
        octets = 2 if self._action_octets == 1 else 1
        others = [
            Variation({"apply-action-octets": octets}, f"with a {octets}-octet Apply Action"),
            Variation({"network-instance": "text"}, "with the Network Instance as plain text"),
        ]
        return [fewer, *([one] for one in others if self.table.keys().isdisjoint(one.request))]

    def checked(self) -> Settings:
        """Raise UsageError for an IE that cannot be left out. Returns the settings without those that can."""
        if needed := self.omitted - _DISPENSABLE.keys():
            names = ", ".join(f"{name} ({kind})" for kind, name in _DISPENSABLE.items())
            raise UsageError(f"request: PFCP IE {min(needed)} cannot be left out, only {names}")
        rest = [name for name in self.table.get("omit", ()) if _type_of(name) is None]
        return replace(self.settings, request={**self.table, "omit": rest})
