"""The setting --interface, and the tag that goes with it."""

import pytest

from gtpspec.cli import main
from gtpspec.config.settings import Settings, parse
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.catalogue.tags import narrowed
from gtpspec.runner.selection import out_of_scope
from tests.support import stored, verdicts


@pytest.mark.parametrize("command", [["run"], ["check"], ["list"], ["init", "-"], ["serve", "--bind", "127.0.0.1"]])
def test_an_interface_of_another_role_is_refused(command, capsys):
    assert main([*command, "--role", "sgw", "--interface", "S2b"]) == 2
    assert "the role sgw is not tested on s2b: give --role pgw" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("tag", "profile", "binds"),
    [
        ("interface=s5", {"role": "pgw"}, True),
        ("interface=s5", {"role": "pgw", "interface": "s2b"}, False),
        ("interface=s5", {"role": "sgw"}, True),
        ("interface=s5", {"role": "upf", "interface": "n9"}, True),
        ("interface=s2b", {"role": "pgw"}, False),
        ("interface=s2b", {"role": "pgw", "interface": "s2b"}, True),
        ("interface=s5,n3", {"role": "upf", "interface": "n9"}, False),
    ],
)
def test_the_tag_narrows_only_the_role_that_has_the_interface(tag, profile, binds):
    settings = Settings().changed(parse(profile, "test")).with_versions_of_role()
    assert (out_of_scope(narrowed(Scope(), (tag,)), settings) is None) == binds


def test_s2b_is_refused_before_release_10(capsys):
    assert main(["run", "--role", "pgw", "--interface", "s2b", "--release", "9"]) == 2
    assert "S2b begins with Release 10" in capsys.readouterr().err


def test_an_audit_finds_the_epdg_and_the_pgw_of_a_handover_right(tmp_path):
    run, audit = tmp_path / "run", tmp_path / "audit"
    on_s2b = ["--role", "pgw", "--interface", "s2b", "--quick"]
    assert main(["run", *on_s2b, "--out", str(run), "29.274/7.2.9.2-6", "29.274/7.2.3-6"]) == 0
    assert stored(run)["node"]["interface"] == "s2b"
    assert main(["audit", str(run / "evidence.pcapng"), "29.274", "--out", str(audit)]) == 0
    assert stored(audit)["findings"] == []
    assert {verdicts(audit)[f"29.274/{rule}"] for rule in ("7.2.2-1", "7.2.3-2", "8.22-2")} == {"pass"}
