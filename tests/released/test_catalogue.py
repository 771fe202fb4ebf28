"""Released IDs, tags and step phrases."""

import re

import pytest

from tests.released import DATA, FEATURES, LATER, outline
from tests.support import gtpspec, served, stored, verdicts

pytestmark = pytest.mark.xdist_group("released-catalogue")
either_release = pytest.mark.parametrize("folder", [DATA, LATER], ids=["24ed8a5", "d0970aa"])


@pytest.fixture(scope="module")
def example_run(tmp_path_factory):
    """The result of the docs' example feature. Like any result, it lists the whole catalogue."""
    folder = tmp_path_factory.mktemp("example")
    with served() as node:
        done = gtpspec("run", *node.flags, "--features", FEATURES / "example", "lab", cwd=folder)
    assert done.returncode == 0, done.stdout + done.stderr
    return folder / "gtpspec-out"


def test_the_example_feature_passes(example_run):
    assert {s["id"]: s["verdict"] for s in stored(example_run)["scenarios"] if s["requirement"] == "lab/1-1"} == {
        "lab/1-1/create-pdp-context-request-with-our-extension": "pass",
        "lab/1-1/update-pdp-context-request-with-our-extension": "pass",
    }


@either_release
def test_every_requirement_id_remains(example_run, folder):
    released = outline(folder / "identifiers.txt")
    assert released
    assert released.keys() - verdicts(example_run).keys() == set()


@either_release
def test_every_scenario_id_remains(example_run, folder):
    wanted = {f"{name}/{slug}" for name, slugs in outline(folder / "identifiers.txt").items() for slug in slugs}
    assert wanted
    missing = wanted - {scenario["id"] for scenario in stored(example_run)["scenarios"]}
    assert missing == set(), "baselines name these"


@pytest.mark.parametrize("name", ["steps", "tags"])
def test_a_users_feature_with_every_released_form_loads(tmp_path, name):
    text = (FEATURES / name / f"{name}.feature").read_text()
    rows = len(re.findall(r"^ +\|", text, re.M)) - text.count("Examples:")
    done = gtpspec("list", "--features", FEATURES / name, name, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert f" {rows} scenarios" in done.stdout
