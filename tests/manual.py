"""Reads the manual's pages: their commands, the files that they show, and what they say is printed."""

import re

from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]

# These need a package index, so tests/test_install.py runs them, and not the test of their page.
MAKE_ENVIRONMENT = "python3 -m venv --clear .venv"
INSTALL_CLONE = ".venv/bin/pip install ."
INSTALL_SOURCE = '.venv/bin/pip install "$GTPSPEC_SOURCE"'
ACTIVATE = ". .venv/bin/activate"
INSTALLING = {MAKE_ENVIRONMENT, INSTALL_CLONE, INSTALL_SOURCE, ACTIVATE}
# Commands that need more than a page's test sets up: how each begins, and the test that runs it.
RUN_BY_OTHER_TESTS = {
    "pip install ./lab-adapter": "test_the_adapter_in_the_docs_installs_and_runs",
    "gtpspec run --sut lab ": "test_the_adapter_in_the_docs_installs_and_runs",
    "ssh-keygen -Y verify ": "test_the_documented_commands_check_a_folder_without_gtpspec",
}

_FILE_NAME = re.compile(r"# (\S+\.\w+)\n")
_JOB_STEP = re.compile(r"^ +(?:(?:- )?run: |- (?![\w-]+: ))(.+)", re.M)  # of GitHub Actions or GitLab CI
_COMMAND = re.compile(
    r"^(?:\$ )?(?:[A-Z_]+=\S+ )*(?:\S*/)?(?:gtpspec (?![\d<])|(?:pytest|make|python3?|pip|ssh-keygen|sudo|apt\S*)\b).*",
    re.M,
)


def blocks(page):
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M)


def files(page):
    """A block is a file if its first line is a comment with the file's name."""
    return {found[1]: text[found.end() :] for _, text in blocks(page) if (found := _FILE_NAME.match(text))}


def _is_run_elsewhere(line):
    command, in_ci = line.partition("  #")[0].strip(), (ROOT / ".ci/run").read_text().splitlines()
    return command in INSTALLING or command in in_ci or command.startswith(tuple(RUN_BY_OTHER_TESTS))


def commands(page):
    """The lines of the shell blocks and of the CI jobs, less those that CI or another test runs."""
    lines = []
    for language, text in blocks(page):
        if language == "sh":
            lines += text.replace("\\\n", "").splitlines()
        elif language == "yaml" and not _FILE_NAME.match(text):
            lines += _JOB_STEP.findall(text)
    return [line for line in lines if not _is_run_elsewhere(line)]


def stray_commands(page):
    """Those in blocks of other kinds, where no test would run them."""
    others = (text for language, text in blocks(page) if language not in ("sh", "python", "gherkin"))
    return [command for text in others for command in _COMMAND.findall(text) if not _is_run_elsewhere(command)]


def output(page):
    return [line for language, text in blocks(page) if language == "output" for line in text.splitlines()]
