import re

import pytest

from gtpspec.cli import main
from gtpspec.config.flags import FLAGS
from gtpspec.config.topics import OTHERS, by_topic


@pytest.mark.parametrize("command", ["run", "check", "init"])
def test_help_lists_each_flag_once_and_the_common_ones_first(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    listed = re.findall(r"^  --([\w-]+)", capsys.readouterr().out, re.M)
    assert sorted(flag for flag in listed if flag in FLAGS) == sorted(FLAGS)
    assert {"host", "role", "apn", "profile", "out"} <= set(listed[:12])


def test_every_setting_has_a_topic():
    assert by_topic(FLAGS).get(OTHERS) is None
