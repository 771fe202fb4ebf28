import tomllib

from tests.support import HOSTILE, gtpspec


def test_a_written_profile_reads_back_and_is_safe_to_print(tmp_path):
    name, tunnel = HOSTILE + "\\e\x9b\x7f.", "node-teid=1,peer-teid=2,ue=198.18.0.9"
    text = gtpspec("init", "-", "--name", name, "--role", "user-plane", "--tunnel", tunnel, cwd=tmp_path).stdout
    profile = tomllib.loads(text)
    assert (profile["name"], profile["tunnel"]) == (name, {"node-teid": 1, "peer-teid": 2, "ue": "198.18.0.9"})
    assert text.replace("\n", "").isprintable()
    assert "\n# host = " in text


def test_a_no_break_space_is_named_as_the_cause(tmp_path):
    (tmp_path / "p.toml").write_text('name =\xa0"Lab"\n', encoding="utf-8")
    done = gtpspec("run", "--profile", "p.toml", cwd=tmp_path)
    assert (done.returncode, "no-break space" in done.stderr) == (2, True)
