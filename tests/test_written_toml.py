import tomllib

from tests.support import HOSTILE, gtpspec


def test_a_written_profile_reads_back_and_is_safe_to_print(tmp_path):
    name = HOSTILE + "\\e\x9b\x7f."
    text = gtpspec("init", "-", "--name", name, "--gtp-versions", "0,1", cwd=tmp_path).stdout
    profile = tomllib.loads(text)
    assert (profile["name"], sorted(profile["gtp-versions"])) == (name, [0, 1])
    assert text.replace("\n", "").isprintable()
    assert "\n# host = " in text


def test_a_no_break_space_is_named_as_the_cause(tmp_path):
    (tmp_path / "p.toml").write_text('name =\xa0"Lab"\n', encoding="utf-8")
    done = gtpspec("run", "--profile", "p.toml", cwd=tmp_path)
    assert (done.returncode, "no-break space" in done.stderr) == (2, True)
