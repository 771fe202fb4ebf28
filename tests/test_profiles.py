import pytest

from gtpspec.config.flags import settings_from
from gtpspec.config.settings import OPTIONS, read_profile
from gtpspec.core.results import baseline
from gtpspec.errors import UsageError
from tests.support import gtpspec

CLEAN = (
    'name = "Café Ü"\nhost = "127.0.0.1"\nrole = "user-plane"\nsut = "linux-gtp"\n'
    'release = 15\nimsi = "001010000000001"\n'
)
WAIVER = '[[waiver]]\nrequirement = "a/1-1"\nreason = "Café"\nexpires = 2030-01-31\nfailures = ["x: y"]\n'


def saved(tmp_path, data):
    (tmp_path / "file.toml").write_bytes(data if isinstance(data, bytes) else data.encode())
    return tmp_path / "file.toml"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_any_encoding_and_line_end_reads_like_the_clean_file(tmp_path, encoding, newline):
    for text, read in ((CLEAN, read_profile), (WAIVER, lambda path: baseline.read(path, {"a/1-1"}))):
        expected = read(saved(tmp_path, text))
        assert read(saved(tmp_path, text.replace("\n", newline).encode(encoding))) == expected


def test_text_in_another_code_page_draws_a_warning_unless_it_is_a_comment(tmp_path, capsys):
    read_profile(saved(tmp_path, '# узел\nname = "Café Ü"'.encode("cp1251", "ignore")))
    assert capsys.readouterr().err == ""
    read_profile(saved(tmp_path, 'release = 15\nname = "узел"'.encode("cp1251")))
    assert "file.toml:2: not UTF-8" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("clean", "typed"),
    [('"user-plane"', '"User_Plane"'), ('"linux-gtp"', '" LINUX-GTP"'), ("15", '"15"'), ("15", '"Rel-15"'),
     ('"127.0.0.1"', '"localhost"'), ("release", "Release")],
)  # fmt: skip
def test_other_spellings_read_like_the_clean_file(tmp_path, clean, typed):
    assert read_profile(saved(tmp_path, CLEAN.replace(clean, typed))) == read_profile(saved(tmp_path, CLEAN))


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("\n", ["empty"]),
        ('hots = "127.0.0.1"', ["'hots'", "'host'"]),
        ('role = "ggns"', ["'role'", "'ggsn'"]),
        ("release = 42", ["'release'", "3 to 19"]),
        ("release = true", ["'release'"]),
        ("[capabilities]\nipv5 = true", ["'ipv5'", "'ipv6'"]),
        ("imsi = 1010000000001", ["'imsi'", "quotes"]),
        ("imsi = 001010000000001", ["imsi", "quotes"]),
        ('host = "010.0.0.1"', ["'host'", "leading zeros"]),
        ('host = "127.0.0.1:2123"', ["'host'", "no port"]),
        ('tunnel = "node-teid=1"', ["'tunnel'", "peer-teid"]),
        ("reply-wait = nan", ["'reply-wait'"]),
        ("a = " + "[" * 100_000, ["limit of 8 levels"]),
        ("a" + ".a" * 200_000 + " = 1", ["limit of 8 levels"]),
        ("#" * 2_000_000, ["limit of 1 MiB"]),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_a_bad_profile_exits_2_with_file_key_and_nearest_name(tmp_path, text, told):
    done = gtpspec("run", "--profile", saved(tmp_path, text), cwd=tmp_path)
    assert done.returncode == 2
    assert [word for word in ["file.toml", *told] if word not in done.stderr] == [], done.stderr


@pytest.mark.parametrize(("text", "warns"), [('# host = "192.0.2.2"', True), ('sut = "reference"', False)])
def test_a_profile_that_names_no_node_says_that_the_reference_is_tested(tmp_path, text, warns):
    done = gtpspec("run", "--profile", saved(tmp_path, text), "29.060/7.2.1-1", cwd=tmp_path)
    assert (done.returncode, "neither 'host' nor 'sut'" in done.stderr) == (0, warns)


def test_flags_win_over_the_profile_and_an_imsi_keeps_its_zeros(tmp_path):
    settings = settings_from({"gtpspec_profile": str(saved(tmp_path, CLEAN)), "gtpspec_release": "99"})
    assert (settings.release, settings.role, settings.imsi) == (3, "user-plane", "001010000000001")


def test_every_example_value_is_valid(tmp_path):
    text = "".join(f"{key} = {item.metadata['example']}\n" for key, item in OPTIONS.items())
    assert read_profile(saved(tmp_path, text)).keys() == OPTIONS.keys()


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("reason", "reson", "'reason'"),
        ('reason = "Café"', "", "lacks reason"),
        ("2030-01-31", '"31/01/2030"', "YYYY-MM-DD"),
        ("a/1-1", "a/1-2", "'a/1-1'"),
        ('["x: y"]', "[]", "waive nothing"),
        ("[[waiver]]", "format = 2\n[[waiver]]", "later"),
    ],
)
def test_a_bad_baseline_is_refused(tmp_path, old, new, told):
    with pytest.raises(UsageError, match=told):
        baseline.read(saved(tmp_path, WAIVER.replace(old, new)), {"a/1-1"})
