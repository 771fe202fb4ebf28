"""Runs the suite against one changed node, until it has a finding."""

import importlib
import os
import signal
import sys
import threading
from functools import cache

from tests.faults import kit, matrix
from tests.mutants.changes import install

# The nodes that run each module's code, the likeliest to show a change first.
GGSN = {"role": "ggsn", "gtp_versions": [0, 1], **kit.DUAL_STACK}
SGSN = {"role": "sgsn", "gtp_versions": [0, 1]}
OLD_SGSN = SGSN | {"release": 7, "capabilities": {"fallback": True}}
SPLIT = {"role": "upf", "splits_planes": True}
SECONDS_FOR_A_HUNG_NODE = 120
NODES = {
    "ggsn": [GGSN, {"role": "ggsn"}],
    "apns": [GGSN],
    "endpoint": [GGSN, SPLIT, {"role": "user-plane", "gtp_versions": [0, 1]}],
    "node": [GGSN, SGSN, SPLIT],
    "sgsn": [SGSN, OLD_SGSN],
    "relay": [{"role": "relay"}],
    "upf": [SPLIT],
}


def _new_run(settings):
    return matrix.new_run(kit.Change("", "mutant", (), settings))


@cache
def scenarios_by_line(module, index):
    """Which scenarios run each line. Only they can notice a change to it."""
    run, reached = _new_run(NODES[module][index]), {}
    path = importlib.import_module(f"gtpspec.reference.{module}").__file__

    def on_line(frame, event, _):
        reached.setdefault(frame.f_lineno, set()).add(run.tester.lower.log.label)
        return on_line

    def on_call(frame, event, _):
        return on_line if frame.f_code.co_filename == path else None

    threading.settrace(on_call)
    sys.settrace(on_call)
    try:
        run.carry_out()
    finally:
        sys.settrace(None)
        threading.settrace(None)
    return reached


def _is_decided(run):
    if run.tester.facts.problems.get("create"):
        return True
    has_finding = any(outcome.finding for outcome in run.book.values())
    return has_finding or run.runner.halted or run.runner.recovery.incidents or run.assembler.flush_monitor().breaches


def _verdict(mutant):
    verdict, passed, role = "unnoticed", set(), ""
    for index, settings in enumerate(NODES[mutant.module]):
        reached = scenarios_by_line(mutant.module, index).get(mutant.line)
        if not reached:
            continue
        passed = passed if settings["role"] == role else set()  # under other settings, only what is new is run
        run, role = _new_run(settings), settings["role"]
        scenarios = matrix.catalogue().scenarios
        if reached & scenarios.keys() and "" not in reached:  # what runs at the start bears on every scenario
            run.selection.selected -= (scenarios.keys() - reached) | passed
        result = matrix.run_until(run, lambda run=run: _is_decided(run))
        if result.findings or result.incidents or result.partial:
            return "noticed"
        if any(scenario.verdict == "inconclusive" for scenario in result.scenarios):
            verdict = "blocked"
        passed = {scenario.id for scenario in result.scenarios if scenario.verdict == "pass"}
    return verdict


def trial(mutant):
    """`noticed`; `blocked`, where checks are only left inconclusive; or `unnoticed`."""
    verdicts = ("noticed", "blocked", "unnoticed")
    if child := os.fork():
        return verdicts[max(0, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))]
    status = 0  # a change that keeps the node from starting or from obeying a trigger ends the run with an error
    try:
        signal.alarm(SECONDS_FOR_A_HUNG_NODE)
        threading.excepthook = lambda _: None
        install(mutant)
        status = verdicts.index(_verdict(mutant))
    finally:
        os._exit(status)
