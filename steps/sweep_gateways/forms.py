"""The values that the sweep gives to the IEs of a GTPv2-C message."""

from gtpspec.core.addresses import pack_address
from gtpspec.core.message import IE
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c import types, values
from gtpspec.protocols.gtpv2c.message import as_v2, new_message
from gtpspec.protocols.gtpv2c.template import V2Template
from gtpspec.protocols.gtpv2c.values import FTeid
from gtpspec.protocols.shared import identifiers
from gtpspec.protocols.shared.cells import Cell, sample_of
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry
from gtpspec.roles.world import World
from gtpspec.steps.sweeps import Way

ADDRESS_FLAGS, _INTERFACE_TYPE = 0xC0, 0x3F  # in an F-TEID's first octet
_TEID = slice(1, 5)
_SENDERS = {"S11": values.S11_MME, "S5/S8": values.S5_SGW, "S2b": values.S2B_EPDG}


class GatewayForms(Forms):
    """With the scenario's own identifiers in the place of the samples'."""

    def __init__(self, world: World, way: Way) -> None:
        draft = world.draft
        super().__init__(draft.message.ies, way.table.entries, way.interface, pack_address(draft.local))
        self.world = world
        self.context = world.sessions.subject or next(reversed(world.sessions.contexts), None)

    def well_formed(self, entry: Entry) -> bytes:
        kind, context, template = entry.coding.type, self.context, self.world.sessions.template
        assert isinstance(template, V2Template)
        if kind == ie.RECOVERY:  # any other would tell of a restart
            return self.world.role.composer.recovery().value
        if kind == ie.IMSI:
            return identifiers.tbcd(self._imsi())
        if kind == ie.EBI and context:
            return bytes([context.connection.default_bearer if entry.name == "LBI" else context.nsapi])
        if kind == ie.F_TEID and (sample := FTeid.parse(sample_of(entry))):
            return self._f_teid(entry, sample).ie().value
        if kind == ie.ULI and not entry.sample:
            return template.location(self._imsi()).value
        if kind == ie.SERVING_NETWORK:
            return template.network(self._imsi())
        if kind == ie.RAT_TYPE:
            return template.rat_type().value
        return super().well_formed(entry)

    def _imsi(self) -> str:
        if self.context:
            return self.context.connection.imsi
        return as_v2(self.world.draft.message).imsi or self.world.settings.imsi

    def _f_teid(self, entry: Entry, sample: FTeid) -> FTeid:
        is_own = entry.name == "Sender F-TEID" and not entry.sample  # a PGW's has a sample
        teid = self.context.connection.teid if self.context and is_own else self.world.role.composer.teid()
        interface = _SENDERS[self.interface] if is_own else sample.interface
        return FTeid.at(interface, teid, self.world.draft.local)

    def fitted(self, cell: Cell, usual: bytes) -> bytes:
        """A value keeps of the usual one whatever it shares with the sample."""
        value = super().fitted(cell, usual)
        if cell.coding.type == ie.F_TEID:
            return _fitted_f_teid(value, cell.coding.sample, usual)
        if sets_spare_bits(cell):
            return _with_spare_bits(value, cell.coding.sample, usual)
        return value

    def encode(self, ies: list[IE]) -> bytes:
        message = new_message(types.ECHO, ies=ies)
        return message.encode()[message.header_size :]


def sets_spare_bits(cell: Cell) -> bool:
    return cell.value is not None and cell.value.name == "spare bits set"


def _fitted_f_teid(value: bytes, sample: bytes, usual: bytes) -> bytes:
    fitted = bytearray(value)
    if value[0] & _INTERFACE_TYPE == sample[0] & _INTERFACE_TYPE:
        fitted[0] = value[0] & ADDRESS_FLAGS | usual[0] & _INTERFACE_TYPE
    if value[_TEID] == sample[_TEID]:
        fitted[_TEID] = usual[_TEID]
    return bytes(fitted)


def _with_spare_bits(value: bytes, sample: bytes, usual: bytes) -> bytes:
    """The spare bits are those that the value has and the sample lacks."""
    octets = bytearray(usual.ljust(len(value), b"\0"))
    for index, (with_them, without) in enumerate(zip(value, sample, strict=True)):
        octets[index] |= with_them & ~without
    return bytes(octets)
