"""Runs the whole suite against each seeded fault and each legal variant."""

import gc
import json
import multiprocessing
import os
import traceback
from functools import cache
from typing import NamedTuple

from pyroute2 import IPRoute

from gtpspec.config.settings import Settings, parse
from gtpspec.core.results.signatures import unmatched
from gtpspec.runner.campaign import Campaign
from gtpspec.runner.suite import load_suite
from gtpspec.sut_adapters.namespace import Namespace
from tests.faults import FAULTS, VARIANTS
from tests.faults.kit import DUAL_STACK, Change
from tests.released.signatures import released_signatures

CHANGES = FAULTS + VARIANTS
FEW = 3
SHARE_WITH_FEW = SHARE_WITH_ONE_GROUP = 0.95
# The opt-in scenarios are on, and the waits are those of a node in the same process.
PROFILE = {"load": 30, "exhaust-apn": "small", "reply-wait": 0.4, "start-wait": 1, "quick": True}
# Scenarios overlap on both. They are no further away than it takes for that.
FAR = {"path": {"delay": 0.004, "jitter": 0, "loss": 0, "duplicates": 0}}
LOSSY = {"path": {"delay": 0.004, "jitter": 0.001, "loss": 0.01, "duplicates": 0}}
TWENTY = {"imsis": "001019999900101-001019999900120"}
SWEEP = {"quick": False}
WALKS = ["29.281/4.2.1-1"]

catalogue = cache(load_suite)


class Row(NamedTuple):
    index: int
    findings: list
    inconclusive: list
    error: str = ""
    lost_signatures: tuple = ()  # what a released baseline lists for this fault, and the run no longer gave
    groups: int = 0
    lacks_imsis: bool = False  # the report says that scenarios which could show the fault need others than those listed

    @property
    def change(self):
        return CHANGES[self.index]

    @property
    def is_right(self):
        if self.change.requirement:
            return self.change.requirement in self.findings and not self.error
        return not (self.findings or self.inconclusive or self.error)


def profile_of(change, **more):
    profile = PROFILE | change.settings | more
    if "imsis" in change.settings:  # such a node takes no others
        profile["imsis"] = change.settings["imsis"]
    for key in ("splits_planes", "lacks", "needs_a_walk"):
        profile.pop(key, None)
    return profile


def new_run(change, **more):
    profile = profile_of(change, **more)
    also_v0, path = profile.pop("serves_v0", False), profile.pop("path", None)

    def adapter(settings):
        return change.adapter(settings.changed({"gtp-versions": (0, 1)}) if also_v0 else settings, path)

    return Campaign(Settings().changed(parse(profile, change.name)), catalogue(), adapter_type=adapter)


def run_against(change, **more):
    return new_run(change, **more).carry_out()


def run_until(run, is_enough):
    """The scenarios that are left count as deselected."""
    try:
        run.open()
        for scenario in catalogue().scenarios.values():
            if not is_enough():
                run.run_scenario(scenario)
            elif scenario.id not in run.book:
                run.selection.selected.discard(scenario.id)
        return run.finish()
    finally:
        run.close()


def needs_the_sweep(change):
    """A fault does if its settings have quick=False, or if nothing else tests its requirement in its role."""
    rule, role = catalogue().requirements.get(change.requirement), change.settings.get("role", "ggsn")
    if rule is None or "quick" in change.settings:
        return rule is not None and not change.settings["quick"]
    return bool(rule.outlines) and not rule.is_sender_rule and not any(role in s.scope.roles for s in rule.scenarios)


def quick_run(change, **more):
    """Its requirement's scenarios. Any scenario may show a sender rule's breach, so there the run ends once one has."""
    if needs_the_sweep(change):
        return run_against(change, **more | SWEEP, clauses=change.settings.get("clauses", [change.requirement]))
    if not catalogue().requirements[change.requirement].is_sender_rule:
        clauses = [change.requirement, *WALKS * change.settings.get("needs_a_walk", False)]
        return run_against(change, clauses=clauses, **more)
    run, released = new_run(change), released_signatures().get((change.requirement, change.name), [])

    def is_enough():
        breaches = run.assembler.flush_monitor().breaches.get(change.requirement)
        return breaches and not unmatched(released, breaches.kinds)

    result = run_until(run, is_enough)
    return run_against(change, clauses=provoking(run, change.requirement), **more) if more else result


def provoking(run, requirement):
    """The requirements whose scenarios have shown the breach on a near path; all of them if that cannot be told."""
    breaches = run.assembler.flush_monitor().breaches.get(requirement)
    scenarios = [catalogue().scenarios.get(example.frame.comment) for example in breaches.examples] if breaches else []
    return [requirement, *{scenario.requirement for scenario in scenarios if scenario}] if any(scenarios) else []


def _row(job):
    index, is_quick, more = job
    change = CHANGES[index]
    try:
        result = (quick_run if (is_quick and change.requirement) or needs_the_sweep(change) else run_against)(
            change, **more
        )
    except Exception:
        return Row(index, [], [], traceback.format_exc())
    findings = [r.id for r in result.requirements if r.verdict in ("fail", "warn")]
    inconclusive = [r.id for r in result.requirements if r.verdict == "inconclusive"]
    error = result.partial or "; ".join(result.errors) or lost_passes(change, result)
    if "imsis" in more and change.requirement not in findings and lacks_imsis(change, result):
        return Row(index, findings, inconclusive, error, lacks_imsis=True)
    return Row(index, findings, inconclusive, error, lost_signatures(change, result), len(result.groups))


def lacks_imsis(change, result):
    rule = catalogue().requirements.get(change.requirement)
    could_show = [s for s in result.scenarios if rule and (rule.is_sender_rule or s.requirement == rule.id)]
    return any(s.verdict == "not-tested" and "imsi" in s.reason for s in could_show)


def passes(result):
    return {requirement.id for requirement in result.requirements if requirement.verdict == "pass"}


@cache
def plain_passes(settings_as_json):
    return passes(run_against(Change("", "plain", (), json.loads(settings_as_json))))


def lost_passes(change, result):
    if change.passes_like is None:
        return ""
    before = plain_passes(json.dumps(change.passes_like))
    lost = sorted(before - passes(result))
    return f"loses {len(lost)} of {len(before)} passes: {' '.join(lost)}" if len(lost) >= len(before) / 10 else ""


def lost_signatures(change, result):
    released = released_signatures().get((change.requirement, change.name), [])
    given = [s for finding in result.findings if finding.requirement == change.requirement for s in finding.signatures]
    return tuple(unmatched(released, given))


def own_network():
    """Loopback has one IPv6 address, and the dual-stack scenarios need two."""
    gc.set_threshold(50_000)  # as the command does
    # The tester and the node take turns, and waking a thread on another core costs a third of the run.
    cores = sorted(os.sched_getaffinity(0))
    number = multiprocessing.current_process().name.rpartition("-")[2]
    os.sched_setaffinity(0, {cores[int(number) % len(cores) if number.isdigit() else 0]})
    Namespace()
    with IPRoute() as route:
        for address in DUAL_STACK.values():
            route.addr("add", index=1, address=address, prefixlen=128, flags=2)


def rows(indexes, is_quick=lambda index: False, conditions=lambda index: {}):
    catalogue()
    with multiprocessing.get_context("fork").Pool(3 * len(os.sched_getaffinity(0)), own_network) as pool:
        yield from pool.imap(_row, [(index, is_quick(index), conditions(index)) for index in indexes])


def unseeded():
    """A requirement that binds no role has a faulty capture instead."""
    seeded = {fault.requirement for fault in FAULTS}
    return [r.id for r in catalogue().requirements.values() if r.is_testable and r.scope.roles and r.id not in seeded]
