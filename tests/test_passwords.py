"""A password is sent, and kept in the evidence, but shows nowhere else."""

import re
import subprocess
import sys

import pytest

from gtpspec.capture.read import Capture
from gtpspec.cli import main
from gtpspec.config.flags import destination, settings_from
from gtpspec.core.frame import Frame
from gtpspec.core.message import IE
from gtpspec.protocols.gtp import elements
from gtpspec.protocols.shared import pco
from gtpspec.reports import secrets
from tests import captures
from tests.faults.kit import adding, control, sends
from tests.support import gtpspec, served, stored

PASSWORD = "Zq7-vwjkyp-xK2"
RESPONSE = bytes(range(0xA0, 0xB0))
PAP = pco.encode(pco.pap(b"lab", PASSWORD.encode()))
CHAP = pco.encode([pco.Entry(pco.CHAP, b"\x02\x01\x00\x18\x10" + RESPONSE + b"lab")])
FEATURE = f"""@ggsn
Feature: A lab's own

  @lab/1-1 @shall
  Rule: The options are as the lab wants them

    Scenario: Options
      Given a Create PDP Context Request
      When it is sent
      Then the answer's PCO is "80"
      And the answer's Cause is "{PASSWORD.encode().hex()}"
"""


def shows(text, secret=None):
    """Any six octets of it, as text or in hex, also where a dump's markup or rows divide them."""
    secret = secret or PASSWORD.encode()
    packed = re.sub(r"<span>.*?</span>|</?mark>|\s", "", text)
    parts = [secret[start : start + 6] for start in range(len(secret) - 5)]
    return any(part.hex() in packed or part.decode("latin-1") in text for part in parts)


def files_that_show(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return [path.name for path in files if shows(path.read_text("latin-1"))]


def create_with(options):
    message = captures.create()
    message.ies = sorted([*message.ies, IE(elements.PCO, options)], key=lambda element: element.type)
    return message.encode()


def blanked(data):
    return secrets.Secrets().frame(Frame(1, 0, ("192.0.2.1", 2123), ("192.0.2.2", 2123), data, len(data))).data


@pytest.mark.parametrize(("options", "secret"), [(PAP, PASSWORD.encode()), (CHAP, RESPONSE)], ids=["PAP", "CHAP"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data,
        lambda data: b"\x72" + data[1:],
        lambda data: data[:2] + b"\0\4" + data[4:],
        lambda data: data[:12] + b"\x63" + data[12:],
    ],
    ids=["sound", "version 3", "wrong Length", "unknown TV first"],
)
def test_credentials_are_blanked_by_their_place_and_nothing_else_is(options, secret, damage):
    data = damage(create_with(options))
    assert blanked(data) == data.replace(secret, b"*" * len(secret))
    cut = data[: data.index(secret) + 8]
    assert blanked(cut) == cut[:-8] + b"*" * 8


def test_a_password_is_blanked_where_the_lengths_around_it_disagree():
    assert not shows(blanked(create_with(PAP.replace(b"\x03lab", b"\x09lab"))).hex())


def test_texts_lose_a_password_but_not_the_suites_own_words():
    known = secrets.Secrets([PASSWORD, "context"], lambda: "an active context")
    assert known.text(f"no context for {PASSWORD}") == "no context for ***"
    assert known.text(f"got 00{PASSWORD.encode().hex()}, not 80") == f"got 00{'**' * len(PASSWORD)}, not 80"
    assert not shows(secrets.Secrets().text(f"the octets {PAP.hex(' ')}"))


@pytest.fixture
def telltale():
    """It quotes the password in the PCO of each Create response."""
    refusal = pco.encode([pco.Entry(pco.PAP, b"\x03\x01\x00\x13\x0e" + PASSWORD.encode())])
    with served(sends(control(17), adding(elements.PCO, refusal))) as node:
        yield node


@pytest.mark.slow
def test_a_run_and_its_later_report_show_no_password(telltale, tmp_path):
    (tmp_path / "own").mkdir()
    (tmp_path / "own/lab.feature").write_text(FEATURE)
    flags = [*telltale.flags, "--user", "lab", "--password", PASSWORD, "--features", "own"]
    done, out = gtpspec("run", *flags, "--out", "out", "lab", cwd=tmp_path), tmp_path / "out"
    assert "another PCO" in done.stdout and not shows(done.stdout + done.stderr)
    assert "GTPSPEC_PASSWORD" in stored(out)["findings"][0]["again"]
    assert files_that_show(out) == ["evidence.pcapng"]
    gtpspec("report", "out", cwd=tmp_path)
    assert "2a" * len(PASSWORD) in (out / "report.html").read_text()
    assert files_that_show(out) == ["evidence.pcapng"]


def test_an_audit_shows_no_password(tmp_path):
    data = create_with(PAP)
    (tmp_path / "in.pcap").write_bytes(
        captures.pcap([captures.udp(data[:2] + (len(data) - 10).to_bytes(2) + data[4:])])
    )
    done = gtpspec("audit", "in.pcap", "--out", "out", cwd=tmp_path)
    assert done.returncode == 1 and not shows(done.stdout)
    assert files_that_show(tmp_path / "out") == ["evidence.pcapng"]


@pytest.mark.slow
def test_pytest_and_live_allure_results_show_no_password(telltale, tmp_path, monkeypatch):
    monkeypatch.setenv("GTPSPEC_PASSWORD", PASSWORD)
    (tmp_path / "own").mkdir()
    (tmp_path / "own/lab.feature").write_text(FEATURE.rpartition("      And")[0])
    argv = [sys.executable, "-m", "pytest", "-pgtpspec.plugin.hooks", "own", "--features=own", "--clause=lab"]
    argv += [f"--{key}={value}" for key, value in telltale.profile.items()]
    argv += ["--user=lab", "--alluredir=live", "--junitxml=junit.xml"]
    done = subprocess.run(argv, cwd=tmp_path, capture_output=True, text=True, timeout=300)
    assert "another PCO" in done.stdout and not shows(done.stdout + done.stderr)
    assert any("2a 2a 2a" in path.read_text() for path in (tmp_path / "live").glob("*attachment*"))
    assert files_that_show(tmp_path) == ["evidence.pcapng"]


@pytest.mark.slow
def test_workers_get_the_password(tmp_path):
    with served() as node:
        flags = ["--user", "lab", "--password", PASSWORD, "--workers", 1]
        done = gtpspec("run", *node.flags, *flags, "29.060/11.1.9", cwd=tmp_path)
    frames = Capture(str(tmp_path / "gtpspec-out/evidence.pcapng"))
    creates = [f.data for f in frames if f.data[1] == 16 and not f.source[0].startswith(f"{node.prefix}.")]
    assert done.returncode == 0 and creates
    assert all(PASSWORD.encode() in data for data in creates)


@pytest.mark.parametrize(
    "text",
    [
        f"password = {PASSWORD}",
        f'pasword: "{PASSWORD}"',
        f'password = ["{PASSWORD}"]',
        f'password = """\n{PASSWORD}\\q"""',
        f'password = "{PASSWORD * 9}"',
    ],
)
def test_an_error_in_a_profile_does_not_quote_the_password(tmp_path, capsys, text):
    (tmp_path / "lab.toml").write_text(text)
    assert main(["run", "--profile", str(tmp_path / "lab.toml")]) == 2
    error = capsys.readouterr().err
    assert "lab.toml" in error and not shows(error)


def test_a_warning_about_the_encoding_does_not_quote_it(tmp_path, capsys):
    (tmp_path / "lab.toml").write_bytes('password = "пароль"'.encode("cp1251"))
    password = settings_from({destination("profile"): str(tmp_path / "lab.toml")}).password
    warning = capsys.readouterr().err
    assert "lab.toml:1: not UTF-8" in warning and password not in warning


def test_init_leaves_the_password_out(tmp_path, capsys):
    (tmp_path / "lab.toml").write_text(f'user = "lab"\npassword = "{PASSWORD}"')
    assert main(["init", "-", "--profile", str(tmp_path / "lab.toml")]) == 0
    printed = capsys.readouterr().out
    assert 'user = "lab"' in printed and not shows(printed)


def test_a_flag_wins_over_the_variable_and_that_over_a_profile(tmp_path, monkeypatch):
    (tmp_path / "lab.toml").write_text('password = "from the profile"')
    call = {destination("profile"): str(tmp_path / "lab.toml")}
    monkeypatch.setenv("GTPSPEC_PASSWORD", "from the variable")
    assert settings_from(call).password == "from the variable"
    settings = settings_from(call | {destination("password"): PASSWORD})
    assert settings.password == PASSWORD and not shows(repr(settings))


@pytest.mark.parametrize("words", [["--pasword", PASSWORD], [f"--pasword={PASSWORD}"]])
def test_a_misspelt_flag_is_named_without_its_value(words, tmp_path):
    done = gtpspec("run", *words, cwd=tmp_path)
    assert (done.returncode, "--pasword" in done.stderr, PASSWORD in done.stderr) == (2, True, False)
