"""gtpspec run."""

import argparse
import gc
import sys

from gtpspec.config.flags import settings_from


def run(arguments: argparse.Namespace) -> int:
    gc.set_threshold(1_000_000)  # nearly all that a run allocates lives to its end, starting with these imports
    from gtpspec.reports import terminal
    from gtpspec.runner import standalone

    settings = settings_from(vars(arguments), arguments.clauses)
    if workers := settings.workers or len(settings.worker_locals):
        from gtpspec.plugin.standalone import carry_out

        result, error = carry_out(settings, workers)
    else:
        result, error = standalone.carry_out(settings)
    gc.freeze()  # spares the interpreter a last collection
    if result:
        terminal.show(result, sys.stdout, "" if error else settings.out, arguments.verbose)
    if error:
        raise error
    assert result
    return result.exit_status
