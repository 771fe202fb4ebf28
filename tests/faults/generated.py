"""python -m tests.faults.generated COUNT [SEED] draws crashes from the standards' tables and says how many are found.

A node dies when an IE has some form, at once or one procedure later, or on a race. It knows the form by the octets that
it gets, and the faults are drawn from the tables themselves, so neither rests on what the sweep chooses to send.
"""

import gc
import random
import re
import sys
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from gtpspec.core.catalogue.model import scenario_id
from gtpspec.protocols.gtp import types as v1
from gtpspec.protocols.gtpu import tables as user_tables
from gtpspec.protocols.gtpv1c import tables as v1_tables
from gtpspec.protocols.gtpv2c import elements
from gtpspec.protocols.gtpv2c import tables as v2_tables
from gtpspec.protocols.gtpv2c import types as v2
from gtpspec.protocols.ports import CONTROL, USER
from gtpspec.protocols.shared.tables import SAMPLE_IPV4, Presence, ValueClass
from tests.faults import kit, races
from tests.simulated import Simulation, run_change

TARGET = 0.98
SHARES = {"at once": 9, "later": 8, "race": 3}
_DATA = (USER, v1.G_PDU)
_OF_A_GSN = {"an Update": (CONTROL, v1.UPDATE), "a Delete": (CONTROL, v1.DELETE), "a user packet": _DATA}
_OF_A_PGW = {"a Modify": (CONTROL, v2.MODIFY_BEARER), "a Delete": (CONTROL, v2.DELETE_SESSION), "a user packet": _DATA}
LATER = {
    "ggsn": _OF_A_GSN,
    "sgsn": _OF_A_GSN,
    "pgw": _OF_A_PGW,
    "sgw": _OF_A_PGW | {"a Release Access Bearers": (CONTROL, v2.RELEASE_BEARERS)},
    "relay": {"a Delete": (CONTROL, v1.DELETE), "a user packet": _DATA},
    "user-plane": {"a user packet": _DATA},
    "upf": {"a user packet": _DATA},
}
ROLE_SHARES = {"ggsn": 4, "sgsn": 4, "pgw": 5, "sgw": 6, "relay": 1, "user-plane": 1, "upf": 1}
_OVERLOAD_METRIC = (elements.OVERLOAD_CONTROL, 182)


class Stimulus(NamedTuple):
    """An IE of a message, in one form."""

    plane: int
    family: str
    table: object
    path: tuple
    form: str
    test: Callable  # given the copies of the IE, in a message or group that is there

    @property
    def name(self):
        return f"{self.table.name} has {' in '.join(entry.name for entry in reversed(self.path))} {self.form}"

    def is_in(self, message, port):
        if (port, message.FAMILY, message.type) != (self.plane, self.family, self.table.type):
            return False
        lists = [message.ies]
        for group in self.path[:-1]:
            lists = [one.children for ies in lists for one in self._copies(ies, group) if one.children]
        is_refusal = message.cause is not None and not message.accepted and not message.response_type
        if self.form == "absent" and is_refusal and message.type not in v2.FAILURES:
            return False
        return any(self.test(self._copies(ies, self.path[-1])) for ies in lists)

    def _copies(self, ies, entry):
        of_type = [one for one in ies if one.type == entry.coding.type]
        if self.family == "GTPv2":
            return [one for one in of_type if one.instance == entry.instance]
        return of_type[entry.instance :]


def _first(test):
    return lambda copies: bool(copies) and test(copies[0].value)


def _is_like(coding, value, is_v2):
    """But for the addresses, TEIDs and identifiers that a tester puts in."""
    octets = value.octets
    if value.name.startswith("spare bits"):
        plain = int.from_bytes(coding.sample[: len(octets)])
        bits = int.from_bytes(octets[: len(coding.sample)]) ^ plain
        return lambda got: len(got) >= len(octets) and (int.from_bytes(got[: len(octets)]) ^ plain) & bits == bits
    if is_v2 and coding.type == elements.F_TEID:
        return lambda got: bool(got) and _oddities(got) == _oddities(octets)
    return re.compile(b"....".join(map(re.escape, octets.split(SAMPLE_IPV4))), re.DOTALL).fullmatch


def _oddities(f_teid):
    return len(f_teid), f_teid[0] & 0xC0, max(f_teid[0] & 0x3F, 41), set(f_teid[1:5]) & {0, 255}


def _forms(path, siblings, is_v2, is_on_interface):
    entry, coding = path[-1], path[-1].coding
    sample, has_length = entry.sample or coding.sample, is_v2 or coding.type >= 128
    if has_length:
        yield "empty", _first(lambda value: not value)
    if entry.presence in (Presence.OPTIONAL, Presence.CONDITIONAL_OPTIONAL) or not is_on_interface:
        yield "at all", _first(bool)
    if not is_on_interface:
        return
    if entry.presence is Presence.MANDATORY:
        yield "absent", lambda copies: not copies
    if is_v2 or not any(other.coding is coding and other.instance > entry.instance for other in siblings):
        yield "repeated", lambda copies: len(copies) > 1
    if has_length and coding.least > 1:
        yield "short", _first(lambda value: 0 < len(value) < coding.least)
    if has_length and (coding.most or (coding.is_extendable and sample)) and coding.most != 255:
        yield "overlong", _first(lambda value: len(value) > (coding.most or len(sample) + 16))
    for flag in entry.flags:
        usual = sample.ljust(flag.octet + 1, b"\0")[flag.octet]
        yield f"with {flag.name}", _first(lambda v, f=flag, u=usual: len(v) > f.octet and (v[f.octet] ^ u) & f.mask)
    if coding.name == "Recovery" or (is_v2 and (path[0].coding.type, coding.type) == _OVERLOAD_METRIC):
        return  # a restart and an overload are meant to harm all sessions
    for kind in ValueClass:
        values = [one for one in coding.values if one.kind is kind and one.octets not in (sample, b"")]
        if tests := [_is_like(coding, value, is_v2) for value in values]:
            yield f"with a value that is {kind.value}", _first(lambda got, tests=tests: any(t(got) for t in tests))


def _stimuli(plane, family, table, interface, groups=()):
    entries = groups[-1].members if groups else table.entries
    for entry in entries:
        path = (*groups, entry)
        is_on_interface = all(interface in one.interfaces for one in path)
        for form, test in _forms(path, entries, family == "GTPv2", is_on_interface):
            yield Stimulus(plane, family, table, path, form, test)
        if entry.members:
            yield from _stimuli(plane, family, table, interface, path)


@cache
def stimuli_of(role):
    """Of every message that the role receives, on its usual interface."""
    found = [one for table in user_tables.MESSAGES.values() for one in _stimuli(USER, "GTPv1", table, "GTP-U")]
    tables = [("GTPv2", v2_tables.MESSAGES.values()), ("GTPv1", v1_tables.TABLES)]
    for family, table in ((family, table) for family, some in tables for table in some):
        is_relayed = role == "relay" and table is v1_tables.MESSAGES.get(table.type) and table.type <= v1.DELETE + 1
        routes = [r for r in table.routes if (r.receiver == role or is_relayed) and r.interface != "S2b"]
        found += _stimuli(CONTROL, family, table, routes[0].interface) if routes else ()
    return found


class Fault(NamedTuple):
    change: kit.Change
    is_named_by: Callable  # given a finding and the run's frames


def dies_on(stimulus):
    return kit.crashes(lambda got: stimulus.is_in(got.message, got.plane))


def dies_after(stimulus, plane, kind):
    def tamper(node):
        harmed = []
        kit.also(lambda got: stimulus.is_in(got.message, got.plane), lambda *_: harmed.append(True))(node)
        kit.crashes(kit.on(kind, plane=plane, where=lambda _: harmed))(node)
        kit.after("restart", lambda *_: harmed.clear())(node)

    return tamper


def of_stimulus(role, stimulus, later=""):
    """It meets all scenarios that are named after its message."""

    def is_named_by(finding, frames):
        shown = (frames[number - 1] for number in finding.frames)
        is_shown = any(one.outbound and stimulus.is_in(kit.read(one.data), one.destination[1]) for one in shown)
        return is_shown and finding.sent.startswith(stimulus.table.name)

    tamper = dies_after(stimulus, *LATER[role][later]) if later else dies_on(stimulus)
    standard = "29.281" if stimulus.plane == USER else "29.274" if stimulus.family == "GTPv2" else "29.060"
    rows = f"{standard}/*{scenario_id('', stimulus.table.name)[1:]}*"
    name = f"{role} dies {f'on {later} after' if later else 'when'} its {stimulus.name}"
    return Fault(kit.Change("", name, (tamper,), {"role": role, "quick": False, "clauses": [rows]}), is_named_by)


def of_race(role, race):
    change = races.generated(role, race)
    change.name = f"{role} {change.name}"
    return Fault(change, lambda finding, _: race.name in finding.sent)


def draw(dice):
    (kind,) = dice.choices(list(SHARES), list(SHARES.values()))
    if kind == "race":
        role = dice.choice(races.ROLES)
        return of_race(role, dice.choice(races.deadly_races(role)))
    (role,) = dice.choices(list(ROLE_SHARES), list(ROLE_SHARES.values()))
    return of_stimulus(role, dice.choice(stimuli_of(role)), dice.choice(list(LATER[role])) if kind == "later" else "")


def why_missed(fault):
    """Empty if a finding names the stimulus."""
    change, network = fault.change, Simulation()
    result = run_change(change, network)
    # A crash on the valid message is charged to its plain case, which a whole run would have selected.
    if not result.findings and (plain := [incident.scenario for incident in result.incidents]):
        settings, network = change.settings | {"clauses": [*change.settings["clauses"], *plain]}, Simulation()
        result = run_change(kit.Change("", change.name, change.tampers, settings), network)
    findings = result.findings
    if any(fault.is_named_by(finding, network.frames) for finding in findings):
        return ""
    return f"the finding names {findings[0].sent}" if findings else "no finding"


def main(arguments):
    if not 1 <= len(arguments) <= 2 or not all(map(str.isdigit, arguments)) or not int(arguments[0]):
        print(__doc__, file=sys.stderr)
        return 2
    count, seed = map(int, [*arguments, 1][:2])
    dice, found = random.Random(seed), 0
    gc.disable()
    for fault in [draw(dice) for _ in range(count)]:
        reason = why_missed(fault)
        found += not reason
        print(f"{'MISSED' if reason else 'found':7}{fault.change.name}{reason and f': {reason}'}", flush=True)
        gc.collect()
    print(f"\n{found} of {count} found with the right stimulus named, at seed {seed}")
    return int(found < TARGET * count)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
