"""`gtpspec run` without workers. pytest would add nothing to it, and half as much CPU time again."""

import sys
from pathlib import Path

from gtpspec.config.settings import Settings
from gtpspec.core.catalogue.model import Scenario
from gtpspec.core.results.model import Result
from gtpspec.errors import GtpspecError
from gtpspec.reports import folder, terminal
from gtpspec.runner import signals
from gtpspec.runner.attempt import Body
from gtpspec.runner.outcome import Outcome, bare_result
from gtpspec.runner.plan import out_of_scope
from gtpspec.runner.run import Run
from gtpspec.runner.suite import load_suite


class _Standalone(Run):
    """A run that shows its progress, and writes its reports even after a bug or a second signal."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings, load_suite(settings.features))
        self.out = Path(settings.out)
        self.result: Result | None = None
        self.progress = terminal.Progress(sys.stderr)
        self.on_progress = self._show_progress
        self._to_come = {
            scenario.id
            for scenario in self.catalogue.scenarios.values()
            if scenario.id in self.plan.selected and not out_of_scope(scenario.scope, self.bench.settings)
        }
        self._total = len(self._to_come)

    def _show_progress(self, text: str) -> None:
        self._to_come.discard(text)
        self.progress.update(text, 1 - len(self._to_come) / max(self._total, 1))

    def _note_crash(self, error: BaseException) -> None:
        self.assembler.crashes.append(f"{type(error).__name__}: {error}")

    def open_and_play(self) -> None:
        try:
            folder.check(self.out)
            super().open_and_play()
        except GtpspecError:
            self.leave()
            raise
        except KeyboardInterrupt:
            self.interrupted = True
        except Exception as error:
            self._note_crash(error)
            self.interrupted = True

    def play(self, scenario: Scenario, first: Body | None = None) -> Outcome:
        self._to_come.discard(scenario.id)
        try:
            return super().play(scenario, first)
        except (GtpspecError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a bug of ours or of an adapter, or a user's step that calls sys.exit
            self._note_crash(error)
            return Outcome(bare_result(scenario, "inconclusive", self.assembler.crashes[-1]))

    def finish(self) -> Result:
        # The wait for late replies is running out meanwhile.
        self.assembler.catch_up()
        folder.warm_up()
        self.result = super().finish()
        folder.publish(self.out, self.result, self.bench.peer.frames, complete=not self.bench.peer.dropped)
        return self.result


def carry_out(settings: Settings) -> tuple[Result | None, GtpspecError | None]:
    """There may be both a result and an error, if the reports could not be written."""
    run = _Standalone(settings)
    handlers = signals.catch(lambda number, frame: signals.interrupt(run, number))
    try:
        return run.play_all(), None
    except GtpspecError as error:
        return run.result, error
    finally:
        signals.restore(handlers)
        run.progress.clear()
