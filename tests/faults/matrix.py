"""Runs the whole suite against each seeded fault and each legal variant."""

import gc
import multiprocessing
import os
import traceback
from functools import cache, partial
from typing import NamedTuple

from pyroute2 import IPRoute

from gtpspec.config.settings import Settings, parse
from gtpspec.core.results.former_names import unmatched
from gtpspec.runner.run import Run
from gtpspec.runner.suite import load_suite
from gtpspec.sut_adapters.namespace import Namespace
from tests.faults import FAULTS, VARIANTS
from tests.faults.kit import DUAL_STACK, Change
from tests.released.signatures import released_signatures

CHANGES = FAULTS + VARIANTS
FEW = 3
SHARE_WITH_FEW = 0.95
# The opt-in scenarios are on, and the waits are those of a node in the same process.
PROFILE = {"load": 30, "exhaust-apn": "small", "reply-wait": 0.4, "start-wait": 1}

catalogue = cache(load_suite)


class Row(NamedTuple):
    index: int
    findings: list
    inconclusive: list
    error: str = ""
    lost_signatures: tuple = ()  # what a released baseline lists for this fault, and the run no longer gave

    @property
    def change(self):
        return CHANGES[self.index]

    @property
    def is_right(self):
        if self.change.requirement:
            return self.change.requirement in self.findings and not self.error
        return not (self.findings or self.inconclusive or self.error)


def run_against(change, **more):
    profile = PROFILE | change.settings | more
    profile.pop("splits_planes", None)
    also_v0 = profile.pop("serves_v0", False)

    def adapter(settings):
        return change.adapter(settings.changed({"gtp-versions": (0, 1)}) if also_v0 else settings)

    return Run(Settings().changed(parse(profile, change.name)), catalogue(), adapter).play_all()


def _row(index, is_quick):
    change = CHANGES[index]
    is_narrowed = is_quick and change.requirement and not catalogue().requirements[change.requirement].is_sender_rule
    try:
        result = run_against(change, **({"clauses": [change.requirement]} if is_narrowed else {}))
    except Exception:
        return Row(index, [], [], traceback.format_exc())
    findings = [r.id for r in result.requirements if r.verdict in ("fail", "warn")]
    inconclusive = [r.id for r in result.requirements if r.verdict == "inconclusive"]
    error = result.partial or "; ".join(result.errors) or lost_passes(change, result)
    return Row(index, findings, inconclusive, error, lost_signatures(CHANGES[index], result))


def lost_passes(change, result):
    if change.passes_like is None:
        return ""
    plain = run_against(Change("", "plain", (), change.passes_like))
    before, now = ({r.id for r in one.requirements if r.verdict == "pass"} for one in (plain, result))
    lost = sorted(before - now)
    return f"loses {len(lost)} of {len(before)} passes: {' '.join(lost)}" if len(lost) >= len(before) / 10 else ""


def lost_signatures(change, result):
    released = released_signatures().get((change.requirement, change.name), [])
    given = [s for finding in result.findings if finding.requirement == change.requirement for s in finding.signatures]
    return tuple(unmatched(change.requirement, released, given))


def _own_network():
    """Loopback has one IPv6 address, and the dual-stack scenarios need two."""
    gc.set_threshold(50_000)  # as the command does
    # The tester and the node take turns, and waking a thread on another core costs a third of the run.
    cores = sorted(os.sched_getaffinity(0))
    os.sched_setaffinity(0, {cores[int(multiprocessing.current_process().name.rpartition("-")[2]) % len(cores)]})
    Namespace()
    with IPRoute() as route:
        for address in DUAL_STACK.values():
            route.addr("add", index=1, address=address, prefixlen=128, flags=2)


def rows(indexes, is_quick=False):
    catalogue()
    with multiprocessing.get_context("fork").Pool(3 * len(os.sched_getaffinity(0)), _own_network) as pool:
        yield from pool.imap(partial(_row, is_quick=is_quick), indexes)


def unseeded():
    seeded = {fault.requirement for fault in FAULTS}
    return [r.id for r in catalogue().requirements.values() if r.is_testable and r.id not in seeded]
