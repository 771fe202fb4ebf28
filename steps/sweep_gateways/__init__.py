"""The sweep of GTPv2-C, for a PGW, an SGW and an MME. See docs/sweep.md."""

from collections.abc import Collection, Iterator

from gtpspec.core.catalogue.rows import Row
from gtpspec.core.exchange import Packet
from gtpspec.protocols.gtpv2c import causes, types
from gtpspec.protocols.gtpv2c import elements as ie
from gtpspec.protocols.gtpv2c.protocol import GTP_V2_C
from gtpspec.protocols.gtpv2c.tables import MESSAGES
from gtpspec.protocols.shared.cells import Cell, Form
from gtpspec.protocols.shared.forms import Forms
from gtpspec.protocols.shared.tables import Entry, MessageTable, Presence
from gtpspec.roles.world import World
from gtpspec.steps.gateways import check_offending_ie
from gtpspec.steps.phrasebook import do
from gtpspec.steps.rows import rows
from gtpspec.steps.sweep_gateways.contents import holds
from gtpspec.steps.sweep_gateways.duties import REFUSALS, Duty, duty_of, is_harmless
from gtpspec.steps.sweep_gateways.forms import ADDRESS_FLAGS, GatewayForms
from gtpspec.steps.sweep_gateways.procedures import draft_in_its_procedure
from gtpspec.steps.sweep_gateways.sharing import goes_alone
from gtpspec.steps.sweep_version_1 import duty_named
from gtpspec.steps.sweeps import SWEEPS, Sweep, Way

_NEED_A_DEDICATED_BEARER = (types.CREATE_BEARER_RESPONSE, types.DELETE_BEARER_RESPONSE, types.DELETE_COMMAND)
_TRIGGERS_AT_AN_MME = {
    types.DELETE_SESSION_RESPONSE: "activate,detach",
    types.RELEASE_BEARERS_RESPONSE: "activate,idle",
    types.DOWNLINK_DATA: "activate,idle",
}


class GatewaySweep(Sweep):
    """For a PGW, an SGW and an MME."""

    plane, tables = GTP_V2_C, MESSAGES
    allows_any_order = True
    interface_tags = {("pgw", "S5/S8"): "s5", ("pgw", "S2b"): "s2b"}  # noqa: RUF012

    def ways(self, role: str, table: MessageTable) -> list[Way]:
        """On S2b a Bearer Resource Command serves only IP flow mobility."""
        return [
            way for way in super().ways(role, table) if (way.interface, table.type) != ("S2b", types.RESOURCE_COMMAND)
        ]

    def holds(self, way: Way, path: tuple[Entry, ...]) -> bool:
        return holds(way, path)

    def duty(self, way: Way, cell: Cell) -> Duty | None:
        return duty_of(way, cell)

    def is_harmless(self, way: Way, cell: Cell) -> bool:
        return is_harmless(way, cell)

    def goes_alone(self, way: Way, cell: Cell) -> bool:
        return goes_alone(way, cell)

    def is_swept_in_full(self, way: Way, cell: Cell) -> bool:
        """For an F-TEID that announces no address: each tunnel end is read by code of its own."""
        if cell.coding.type != ie.F_TEID or cell.value is None:
            return False
        return not cell.value.octets[0] & ADDRESS_FLAGS and holds(way, cell.path)

    def is_dispensable(self, way: Way, cell: Cell) -> bool:
        return is_harmless(way, cell) or cell.coding.type == ie.MSISDN

    def tags(self, role: str, way: Way, cell: Cell) -> tuple[str, ...]:
        kind, tags = way.table.type, []
        if role == "pgw" and kind in _NEED_A_DEDICATED_BEARER:
            tags.append("needs=secondary")
        if role == "mme" and kind not in types.WITHOUT_TEID:
            tags.append(f"needs={_TRIGGERS_AT_AN_MME.get(kind, 'activate')}")
        # The clauses on refusals exempt an Echo Request, and speak of no Commands.
        if (kind == types.ECHO or kind in types.COMMANDS) and duty_of(way, cell) in REFUSALS:
            tags.append("basis=reading")
        return tuple(tags)

    def compose(self, world: World, table: MessageTable) -> None:
        way = self.way(world, table)
        draft_in_its_procedure(world, way)
        forms = self.forms(world, way)
        for entry in table.entries:  # a message for which the tester has no procedure lacks them
            if entry.presence is Presence.MANDATORY:
                forms.apply(Cell((entry,), Form.WELL_FORMED))

    def forms(self, world: World, way: Way) -> Forms:
        return GatewayForms(world, way)

    def let_it_respond(self, world: World) -> None:
        """An MME may acknowledge a Downlink Data Notification only once its mobile has answered paging."""
        is_paging = world.settings.role == "mme" and world.exchange.message.type == types.DOWNLINK_DATA
        if is_paging and not world.sessions.prerequisites.trusts("paging"):
            do(world, "the mobile answers paging")

    def complaints(self, world: World) -> Collection[int]:
        """An IE that is added may be the condition for another."""
        is_added = world.may_be_refused and not any(cell.spoils_the_ie for cell in world.cells)
        excused = {causes.CONDITIONAL_MISSING} if is_added else set()
        complaints = (causes.PROTOCOL_ERRORS | {causes.INVALID_REPLY}) - excused
        only_lacks = all(cell.form in (Form.ABSENT, Form.SMALLEST) for cell in world.cells)
        if only_lacks and world.exchange.message.type == types.DOWNLINK_DATA:  # its TEID names the mobile (6.2)
            return complaints | {causes.CONTEXT_NOT_FOUND}
        return complaints

    def check_offender(self, world: World, answer: Packet, cell: Cell) -> None:
        check_offending_ie(world, answer, cell.ie_name, [(entry.coding.type, entry.instance) for entry in cell.path])


SWEEP = SWEEPS[GTP_V2_C] = GatewaySweep()


def _place_in_clause_7(number: str) -> list[int]:
    return [int(part) for part in number.replace("-", ".").split(".")]


@rows("tables {first} to {last} of TS 29.274, with {what}")
def gateway_rows(role: str, first: str, last: str, what: str) -> Iterator[Row]:
    low, high = _place_in_clause_7(first), _place_in_clause_7(last)
    return SWEEP.rows(role, duty_named(Duty, what), lambda table: low <= _place_in_clause_7(table.number) <= high)
