import pytest

from gtpspec.config.settings import Settings
from gtpspec.errors import NodeError
from gtpspec.sut_adapters.command import Command
from tests.support import HOSTILE

# A script, and what it prints, with @ for the value.
SCRIPTS = {
    "printf '[%s]' {ue} x": "[@][x]",
    """printf '[%s]' '{"ue":"{ue}"}'""": '[{"ue":"@"}]',
    """printf '[%s]' "it's {ue}" "\\"{ue}" \\'{ue}""": """[it's @]["@]['@]""",
    """printf '[%s]' "$(printf '[%s]' '{ue}' "{ue}" {ue}) '{ue}'" """: "[[@][@][@] '@']",
    """printf '[%s]' "`printf '[%s]' '{ue}' {ue}`" """: "[[@][@]]",
    """printf %s "$(case a in a) printf '[%s]' '{ue}';; esac)'{ue}'" """: "[@]'@'",
    """x=a; printf '[%s]' $x{ue} "${none:-{ue}}" "\\{ue}" '{other}'""": "[a@][@][\\@][{other}]",
    "# it's a comment\nprintf '[%s]' {ue} $(( (1 << {nsapi}) + 1 )) '{ue}'": "[@][33][@]",
    """cat <<END\nit's "{ue}"\nEND\nprintf %s '{ue}'""": """it's "@"\n@""",
    "cat <<'END'\n$x {ue}\nEND": "$x @\n",
}


def printed(script, value, folder):
    Command(Settings(commands={"activate": f"exec > seen\n{script}"})).run("activate", {"ue": value, "nsapi": 5})
    return (folder / "seen").read_text()


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_placeholder_gives_its_value_however_it_is_quoted(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for value in ("", "198.18.0.1", "a  * \\\n{nsapi}", HOSTILE):
        assert printed(script, value, tmp_path) == SCRIPTS[script].replace("@", value)
    assert not (tmp_path / "pwned").exists()


@pytest.mark.parametrize("script", ["echo $(( {ue} ))", "cat <<'END'\n{ue}\nEND"])
def test_a_value_that_could_not_stay_text_is_refused(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(NodeError, match=r"is not a number|here-document"):
        printed(script, "\nEND\ntouch pwned", tmp_path)
    assert not (tmp_path / "pwned").exists()
