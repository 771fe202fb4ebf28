import re
import shlex

import pytest

from gtpspec.config.settings import read_profile
from tests import manual
from tests.faults import FAULTS, VARIANTS
from tests.faults.matrix import catalogue
from tests.manual import PAGES
from tests.real import pins
from tests.support import GTPSPEC, ROOT, in_namespace, need
from tools import generate_docs

# The nodes that the manual's commands address. Each is started only for a page that names it.
NODES = {
    "192.0.2.2": "--role ggsn",
    "192.0.2.4": "--role user-plane --peer 192.0.2.1 --tunnel node-teid=100,peer-teid=200,ue=198.18.0.1",
    "192.0.2.6": "--role gnb --peer 192.0.2.1 --tunnel node-teid=100,peer-teid=200,ue=198.18.0.1,qfi=5",
    "192.0.2.7": "--role enb --peer 192.0.2.1 --tunnel node-teid=100,peer-teid=200,ue=198.18.0.1",
    "192.0.2.8": "--role cgf",
    "192.0.2.9": "--role mme",
    "192.0.2.5": "--role pgw",  # which is a GGSN too
}
LAB = f"""set -e -o pipefail
exec < /dev/null
export PATH=$PWD/.venv/bin:$PATH GITHUB_STEP_SUMMARY=step-summary.md
for n in 1 3 11 12; do ip address add 192.0.2.$n/32 dev lo; done
for node in {" ".join(NODES)}; do ip route add local $node/32 dev lo src 192.0.2.1; done
node() {{  # returns when the node has printed that it listens
    mkfifo log-$1
    gtpspec serve --bind "$@" > log-$1 &
    exec {{log}}< log-$1
    read -u $log
    cat <&$log > /dev/null &
}}
make() {{ command make --file {shlex.quote(str(ROOT / "Makefile"))} --assume-old .venv/run "$@"; }}
exits_with() {{ status=0; eval "$2" || status=$?; [ $status = $1 ]; }}
"""
# A run that names no clause gets one that binds every role. Whole runs have their own tests.
BRIEF_GTPSPEC = f"""#!/bin/bash
[[ $1 != run || " $* " =~ \\ ([0-9]{{2}}\\.[0-9]{{2,3}}[/\\ ]|--plan) ]] || set -- "$@" 29.281/7.2.1-1
exec {shlex.join(GTPSPEC)} "$@"
"""


def pages(chosen):
    return pytest.mark.parametrize("page", chosen, ids=lambda page: str(page.relative_to(ROOT)))


def with_its_status(command):
    found = re.fullmatch(r"(.*?) +# exits with (\d+).*", command)
    return f"exits_with {found[2]} {shlex.quote(found[1])}" if found else command


def without_numbers(text):
    return re.sub(r" +", " ", re.sub(r"\d+", "0", text))


@pages(list(filter(manual.commands, PAGES)))
@pytest.mark.slow
def test_the_commands_of_a_page_run_and_print_what_it_shows(tmp_path, page):
    files, commands = manual.files(page), manual.commands(page)
    for name, text in (files | {".venv/bin/gtpspec": BRIEF_GTPSPEC}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / ".venv/bin/gtpspec").chmod(0o755)
    used = "\n".join([*commands, *files.values()])
    need(*re.findall(r"^make\b|\bosmo-ggsn\b", used, re.M))
    nodes = [f"node {address} {flags}" for address, flags in NODES.items() if re.search(rf"{address}\b", used)]

    done = in_namespace("\n".join([LAB, *nodes, "set -x", *map(with_its_status, commands)]), tmp_path)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
    printed = without_numbers(done.stdout)
    assert [line for line in manual.output(page) if without_numbers(line) not in printed] == []


def test_no_command_stands_where_no_test_runs_it():
    assert [(page.name, command) for page in PAGES for command in manual.stray_commands(page)] == []
    tests = "".join(path.read_text() for path in (ROOT / "tests").glob("test_*.py"))
    assert [name for name in manual.RUN_BY_OTHER_TESTS.values() if f"def {name}(" not in tests] == []


@pytest.mark.parametrize("command", ["gtpspec run", "A=1 .venv/bin/pytest tests", "$ make docs", "pip install x"])
def test_a_command_outside_a_shell_block_is_noticed(tmp_path, command):
    page = tmp_path / "page.md"
    page.write_text(f"```text\ngtpspec 0.2.0: a report\n{command}\n```\n```sh\ngtpspec list\n```\n")
    assert (manual.stray_commands(page), manual.commands(page)) == ([command], ["gtpspec list"])


def profiles(page):
    return [text for language, text in manual.blocks(page) if language == "toml" and re.search("^host =", text, re.M)]


@pages(list(filter(profiles, PAGES)))
def test_a_profile_is_valid_and_the_files_that_start_its_node_are_shipped(tmp_path, page):
    for text in profiles(page):
        (tmp_path / "profile").write_text(text)
        start = read_profile(tmp_path / "profile").get("commands", {}).get("start", [])
        words = shlex.split(start) if isinstance(start, str) else start
        named = [word for word in words if re.search(r"/|\.[a-z]+$", word) and word not in manual.files(page)]
        assert [name for name in named if not (page.parent / name).exists()] == []


def test_generated_pages_are_up_to_date():
    stale = [path.name for path, text in generate_docs.pages().items() if path.read_text() != text]
    assert stale == [], "run `make docs`"


def requirements_listed(page):
    """With their verdicts, from lines such as `- Drops it: 29.060/6-8, *6-11*`, where italics mean a warning."""
    listed = set()
    for names in re.findall(r"^- .*: (.*)", page, re.M):
        standard = ""
        for name in names.split(", "):
            named, _, number = name.strip("*").rpartition("/")
            standard = named or standard
            listed.add((f"{standard}/{number}", "warn" if name.startswith("*") else "fail"))
    return listed


@pytest.mark.parametrize("name", sorted({path.stem for path in pins.FOLDER.iterdir()} - {"captures"}))
def test_a_nodes_page_lists_its_pinned_findings(name):
    page = (ROOT / f"docs/nodes/{name}.md").read_text().partition("## The sweep")[0]
    assert requirements_listed(page) == set(pins.findings(name).items())


def test_counts_in_the_docs_are_those_of_the_tree():
    requirements = catalogue().requirements.values()
    tested = sum(requirement.is_testable for requirement in requirements)
    counts = f"{len(requirements)} requirements, {tested} of them tested, by {len(catalogue().scenarios)} "
    assert counts in (ROOT / "README.md").read_text()
    development = (ROOT / "docs/development.md").read_text()
    assert re.findall(r"\| (\d+) \|", development) == [str(len(FAULTS)), str(len(VARIANTS))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_to_files_and_headings():
    def is_broken(page, path, anchor):
        target = page.parent / path if path else page
        return not target.exists() or (anchor and anchor not in anchors(target))

    links = [(page, *link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)", page.read_text())]
    assert links
    assert [(page.name, *link) for page, *link in links if is_broken(page, *link)] == []


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)", (ROOT / "README.md").read_text()))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}
