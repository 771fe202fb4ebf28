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


def commands(page):
    """The lines of the shell blocks and of the CI jobs, less those that CI or tests/test_install.py runs."""
    run_elsewhere = INSTALLING | set((ROOT / ".ci/run").read_text().splitlines())
    lines = []
    for language, text in blocks(page):
        if language == "sh":
            lines += text.replace("\\\n", "").splitlines()
        elif language == "yaml" and not _FILE_NAME.match(text):
            lines += _JOB_STEP.findall(text)
    return [line for line in lines if line.partition("  #")[0].strip() not in run_elsewhere]


def stray_commands(page):
    """Those in blocks of other kinds, where no test would run them."""
    others = (text for language, text in blocks(page) if language not in ("sh", "python", "gherkin"))
    return [command for text in others for command in _COMMAND.findall(text)]


def output(page):
    return [line for language, text in blocks(page) if language == "output" for line in text.splitlines()]
