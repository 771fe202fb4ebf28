"""A role and a protocol can be added with no change to the product."""

import pytest

from gtpspec.cli import main
from tests import toy
from tests.support import block, stored


def run(answer, out):
    prefix = block()
    node = ["--role", "doorbell", "--host", f"{prefix}.2", "--local", f"{prefix}.1"]
    with toy.registered(), toy.served(f"{prefix}.2", answer):
        return main(["run", *node, "--features", str(toy.FEATURES), "--out", str(out)])


@pytest.mark.parametrize(
    ("answer", "status", "verdicts"),
    [(toy.answer, 0, ["pass", "pass", "pass"]), (toy.faulty_answer, 1, ["pass", "fail", "fail"])],
)
def test_a_toy_role_is_judged_by_its_own_requirements_and_inherits_none(answer, status, verdicts, tmp_path):
    assert run(answer, tmp_path) == status
    result = stored(tmp_path)
    binding = {one["id"]: one["verdict"] for one in result["requirements"] if one["code"] != "other-role"}
    assert binding == dict(zip(["bell/1-1", "bell/1-2", "bell/1-3"], verdicts, strict=True))
    assert len(result["requirements"]) > len(binding)
    assert result["errors"] == []
    assert "bell/1-1" in (tmp_path / "report.html").read_text()
