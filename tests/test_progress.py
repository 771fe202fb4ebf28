import io
from types import SimpleNamespace

from gtpspec.reports import terminal


def test_a_log_gets_a_line_of_progress_every_two_minutes(monkeypatch):
    log, now = io.StringIO(), 1000
    monkeypatch.setattr(terminal, "time", SimpleNamespace(monotonic=lambda: now))
    progress = terminal.Progress(log)
    for seconds in range(0, 300, 50):
        now = 1000 + seconds
        progress.update(f"after {seconds} s", 0.5)
    progress.clear()
    assert log.getvalue() == "[##########          ]  50% after 150 s\n"
