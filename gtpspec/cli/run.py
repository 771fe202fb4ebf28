"""gtpspec run."""

import argparse
import gc
import sys

from gtpspec.config.flags import settings_of_roles


def run(arguments: argparse.Namespace) -> int:
    gc.set_threshold(1_000_000)  # nearly all that a run allocates lives to its end, starting with these imports
    from gtpspec.cli.needs_pytest import files_to_collect
    from gtpspec.reports import terminal
    from gtpspec.runner import plan, standalone
    from gtpspec.runner.frontend import Frontend
    from gtpspec.runner.run import Run
    from gtpspec.runner.suite import load_suite

    of_roles = settings_of_roles(vars(arguments), arguments.clauses)
    settings = of_roles[0]  # for what holds for the whole run
    workers, catalogue = settings.workers or len(settings.worker_locals), load_suite(settings.features)
    if arguments.plan:
        print(*plan.of_run(Run(of_roles, catalogue, Frontend())), sep="\n")
        return 0
    gc.freeze()  # later collections need not look at any of this
    files = files_to_collect(settings, catalogue)
    if workers or files:
        from gtpspec.cli import in_pytest

        result, written_to, error = in_pytest.carry_out(of_roles, workers, files)
    else:
        result, written_to, error = standalone.carry_out(of_roles, catalogue)
    gc.freeze()  # spares the interpreter a last collection
    if result:
        terminal.show(result, sys.stdout, written_to, arguments.verbose)
    if error:
        raise error
    assert result
    return result.exit_status
