"""gtpspec check."""

import argparse
import shutil
import sys
import textwrap
from collections.abc import Iterator
from typing import TextIO

from gtpspec import sut_adapters
from gtpspec.check.learn import learn
from gtpspec.check.step import Status, Step
from gtpspec.check.unlocks import Prospects, prospects
from gtpspec.cli.init import refuse_to_overwrite, write_profile
from gtpspec.config.flags import settings_of_roles
from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError, UsageError
from gtpspec.reports import self_test
from gtpspec.runner.run import refuse_unnamed_nodes
from gtpspec.text import counted, printable

_NAME_WIDTH = 18
_STATUS_WIDTH = 9


def check(arguments: argparse.Namespace) -> int:
    of_roles = settings_of_roles(vars(arguments), arguments.clauses)
    if not of_roles[1:]:
        return _check(of_roles[0], arguments.write)
    if arguments.write is not None:
        raise UsageError("--write makes the profile of one role: choose it with --role")
    refuse_unnamed_nodes(of_roles)
    blocked = []
    for settings in of_roles:
        print(f"== {settings.role}")
        if _check(settings, None):
            blocked.append(settings.role)
        print()
    print(f"Cannot be tested yet: {', '.join(blocked)}." if blocked else "Every role can be tested.")
    return NodeError.exit_status if blocked else 0


def _check(settings: Settings, file: str | None) -> int:
    if file is not None:
        refuse_to_overwrite(file)
    stream = sys.stderr if file == "-" else sys.stdout
    is_self_test = sut_adapters.name_for(settings) == self_test.ADAPTER
    if is_self_test:
        print(self_test.NOTICE, file=stream)
    learned = learn(settings, lambda step: _show(_step_lines(step, stream), stream))
    checkup = learned.checkup
    if not checkup.runner.recovery.node_down:
        _show(_prospect_lines(prospects(checkup.selection, learned.unasked), learned.profile), stream)
    print(file=stream)
    if file is not None and checkup.is_reached and (file == "-" or not checkup.is_blocked):
        write_profile(file, settings, learned)
    elif file is not None:
        print("No profile was written, so the same command can be run again.", file=stream)
    if checkup.is_blocked:
        blocked = ", ".join(step.name for step in checkup.steps if step.status is Status.BLOCKED)
        print(f"The node cannot be tested yet. Blocked: {blocked}.", file=stream)
        return NodeError.exit_status
    print("The node can be tested." + (f" {self_test.CONCLUSION}" if is_self_test else ""), file=stream)
    return 0


def _show(lines: Iterator[str], stream: TextIO) -> None:
    for line in lines:
        print(printable(line), file=stream, flush=True)


def _step_lines(step: Step, stream: TextIO) -> Iterator[str]:
    yield f"{step.status.value:<{_STATUS_WIDTH}}{step.name:<{_NAME_WIDTH}} {step.seen}"
    indent = " " * _STATUS_WIDTH
    for advice in step.advice:
        if stream.isatty():
            width = max(40, shutil.get_terminal_size().columns - len(indent) - 1)
            lines = textwrap.wrap(advice, width, break_on_hyphens=False, break_long_words=False)
            yield from (indent + line for line in lines)
        else:
            yield indent + advice


def _prospect_lines(found: Prospects, profile: dict[str, object]) -> Iterator[str]:
    yield ""
    yield f"With these settings the plan has {counted(found.planned, 'requirement')}, of {found.at_most} possible."
    if not found.unlocks:
        return
    width = max(len(unlock.setting) for unlock in found.unlocks)
    yield f"  {'setting':<{width}}  requirements  with others  scenarios"
    for setting, alone, with_others, scenarios, about in found.unlocks:
        if setting.removeprefix("--") in profile:
            about = "the node has told it, and --write keeps it"
        yield f"  {setting:<{width}}  {alone:>+12}  {with_others:>+11}  {scenarios:>+9}  {about}"
