"""The setting --interface, and the tag that goes with it."""

import pytest

from gtpspec.cli import main
from gtpspec.config.settings import Settings, parse
from gtpspec.core.catalogue.model import Scope
from gtpspec.core.catalogue.tags import narrowed
from gtpspec.runner.selection import out_of_scope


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
