import re

import pytest

from tests.faults import FAULTS, VARIANTS
from tests.faults.matrix import catalogue
from tests.real import pins
from tests.support import ROOT, gtpspec, in_namespace, seeded, served
from tools import generate_docs

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# The addresses that the docs use, with a GGSN on .2 and a user plane on .4.
LAB = """set -e -o pipefail
for n in 1 3 11 12; do ip address add 192.0.2.$n/32 dev lo; done
for n in 2 4; do ip route add local 192.0.2.$n/32 dev lo src 192.0.2.1; done
mkfifo ggsn user-plane
gtpspec serve --bind 192.0.2.2 > ggsn &
read line < ggsn
gtpspec serve --bind 192.0.2.4 --role user-plane --peer 192.0.2.1 \
    --tunnel node-teid=100,peer-teid=200,ue=198.18.0.1 > user-plane &
read line < user-plane
# A run that names no clause goes without the sweep.
gtpspec() { [[ $1 != run || " $* " =~ \\ [0-9]+\\.[0-9]+[/\\ ] ]] || set -- "$@" --quick; command gtpspec "$@"; }
set -x
"""


def commands(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(), re.S)
    return "".join(block.replace(".venv/bin/", "") for block in blocks if not block.startswith("make"))


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
@pytest.mark.slow
def test_the_commands_of_a_page_run(tmp_path, page):
    for name, text in re.findall(r"```\w+\n# (\S+\.\w+)\n(.*?)```", page.read_text(), re.S):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    done = in_namespace(LAB + commands(page), tmp_path)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr


def test_the_readme_shows_what_the_command_prints(tmp_path):
    def shape(text):
        return re.sub(r"\d+", "0", re.sub(r" --(local|apn) \S+", "", text))

    sample = re.search(r"```text\n(.*?)```", (ROOT / "README.md").read_text(), re.S)[1]
    with served(*seeded("29.060/11.1.9-1", "refuses an unknown TLV")) as node:
        printed = gtpspec("run", *node.flags, "29.060/11.1.9-1", cwd=tmp_path, sweep=True).stdout
    assert shape(printed) == shape(sample)


def test_generated_pages_are_up_to_date():
    stale = [path.name for path, text in generate_docs.pages().items() if path.read_text() != text]
    assert stale == [], "run `make docs`"


@pytest.mark.parametrize("name", sorted({path.stem for path in pins.FOLDER.iterdir()} - {"captures"}))
def test_a_nodes_page_lists_its_pinned_findings(name):
    rows = re.findall(r"^\| (\S+) \| (fail|warn) \| \w", (ROOT / f"docs/nodes/{name}.md").read_text(), re.M)
    assert dict(rows) == pins.findings(name)


def test_counts_in_the_docs_are_those_of_the_tree():
    requirements = catalogue().requirements.values()
    tested = sum(requirement.is_testable for requirement in requirements)
    counts = f"{len(requirements)} requirements, {tested} of them tested, by {len(catalogue().scenarios)} "
    assert counts in (ROOT / "README.md").read_text()
    development = (ROOT / "docs/development.md").read_text()
    assert re.findall(r"\| (\d+) \|", development) == [str(len(FAULTS)), str(len(VARIANTS))]


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []
