"""Released IDs, tags and step phrases."""

import re

import pytest

from tests.released import DATA, FEATURES, outline
from tests.support import gtpspec, served, stored, verdicts

pytestmark = pytest.mark.xdist_group("released-catalogue")
RELEASED = outline(DATA / "identifiers.txt")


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


def test_every_requirement_id_remains(example_run):
    assert RELEASED
    assert RELEASED.keys() - verdicts(example_run).keys() == set()


def test_every_scenario_id_remains(example_run):
    wanted = {f"{name}/{slug}" for name, slugs in RELEASED.items() for slug in slugs}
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
