"""The report that a laboratory hands over: its PDF, its signature, and what a rebuild may not hide."""

import hashlib
import json
import re
import shutil
import subprocess
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from pypdf import PdfReader

from gtpspec.adapter import Adapter
from gtpspec.cli import main
from gtpspec.config.settings import OPTIONS, Settings
from gtpspec.core.results.model import Finding, Group, RequirementResult, Result
from gtpspec.reports import folder, limits, store
from gtpspec.runner import conditions, setup
from gtpspec.runner.suite import load_suite
from tests.support import ROOT, gtpspec, need
from tools import generate_docs

pytestmark = pytest.mark.xdist_group("certification")
PROFILE = """
password = "hunter-two"
user = "lab"
capabilities = { ppp = false }
[report]
laboratory = "Лаборатория 試験所 한국어"
number = "TR-7 {nb} **x**"
vendor = "Example Networks"
"""
SIGNATURE = "out/manifest.sha256.sig"


def pages(out):
    texts = (page.extract_text() for page in PdfReader(out / "report.pdf").pages)
    return [" ".join(text.replace("\0", "").split()) for text in texts]  # pypdf reads a NUL before a CJK character


def shell(script, cwd):
    return subprocess.run(["sh", "-ec", script], cwd=cwd, capture_output=True, text=True).returncode


def append(path, text=" "):
    path.write_bytes(path.read_bytes() + text.encode())


@pytest.fixture(scope="module")
def real(tmp_path_factory):
    home = tmp_path_factory.mktemp("certification")
    (home / "lab.toml").write_text(PROFILE, encoding="utf-8")
    gtpspec("run", "--profile", "lab.toml", "--out", "out", "29.060/7.2.1-1", cwd=home)
    assert main(["report", str(home / "out"), "--pdf"]) == 0
    return home / "out"


@pytest.fixture(scope="module")
def text(real):
    return pages(real)


def small(**changes):
    rules = [RequirementResult(f"29.060/6-{n}", "29.060", "6", "shall", "fail", title=f"Rule {n}") for n in (1, 2, 3)]
    findings = [Finding(rule.id, "fail", "an answer", f"silence {rule.id[-1]}", ["s"], sent="Echo") for rule in rules]
    for entry in (*rules, *findings):
        entry.code = "failed"
    findings[2].expected, findings[2].code = "the node to keep working", "crash"
    groups = [
        Group("It dies", [rules[2].id], "fail", [2], True),
        Group("It is silent", [rules[0].id, rules[1].id], "fail", [1, 0]),
    ]
    result = Result(
        suite={"name": "gtpspec", "version": "0"},
        node={"name": "node", "role": "ggsn", "release": 19},
        packets={"judged": 0},
        conclusion="Not conformant.",
        exit_status=1,
        requirements=rules,
        findings=findings,
        groups=groups,
    )
    return replace(result, **changes)


@pytest.fixture
def out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder.publish(tmp_path / "out", small(), [])
    return tmp_path / "out"


@pytest.fixture
def call(capsys):
    def call(*arguments):
        status = main(arguments)
        return status, "".join(capsys.readouterr())

    return call


@pytest.fixture
def keys(out, monkeypatch):
    need("ssh-keygen")
    for name in ("SSH_AUTH_SOCK", "SSH_ASKPASS", "DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    assert shell("for key in lab other; do ssh-keygen -q -t ed25519 -N '' -C $key@example.org -f $key; done", ".") == 0


@pytest.fixture
def signed(out, keys, call):
    assert call("sign", "out", "--key", "lab")[0] == 0
    return out


def test_the_cover_has_the_conclusion_first_then_the_details_and_room_to_sign(real, text):
    parts = ["SELF-TEST", store.load(real).conclusion, "Role GGSN Interfaces Gn/Gp Release 3GPP Release 19"]
    parts += ["Standards 3GPP TS 29.060 V19.0.0", "TR-7 {nb} **x**", "Лаборатория", "試験所", "한국어"]
    parts += [
        "Tester Client Vendor Example Networks Model Serial number Build",
        "Tested by",
        "Approved by Name Date Signature",
    ]
    assert text[0].startswith("SELF-TEST") and "self-test" in text[0][:40]
    places = [text[0].index(part) for part in parts]
    assert places == sorted(places)
    assert (
        f"evidence.pcapng Its SHA-256 {hashlib.sha256((real / 'evidence.pcapng').read_bytes()).hexdigest()}" in text[0]
    )


def test_pages_are_numbered_and_the_contents_lead_to_them(text):
    for number, page in enumerate(text, 1):
        assert re.search(rf"page {number} of ?{len(text)}\b", page)
    entries = re.findall(r"(\d [A-Z][A-Za-z ()]+) (\d+)", text[2].partition("Contents")[2])
    assert len(entries) >= 7
    assert all(heading in text[int(page) - 1] for heading, page in entries)


def test_the_settings_and_capabilities_in_effect_are_stated_but_no_password(real, text):
    result, whole = store.load(real), " ".join(text)
    assert OPTIONS.keys() - result.settings.keys() - result.defaults.keys() <= {"password", "commands"}
    assert all(row in whole for row in ("reply-wait 1.5", "user lab", "PDP type PPP no not checked"))
    assert "walk-seed" in result.defaults and "walk-seed" not in whole
    assert re.search("Neither declared nor observed: [^.]*the TCP path of GTPv0", whole)
    assert "hunter-two" not in whole + (real / "result.json").read_text()


def test_only_the_capabilities_of_the_role_are_unknown():
    result, settings = Result(), Settings().changed({"role": "upf", "commands": {"start": "secret"}})
    conditions.record(result, load_suite(), setup.new_tester(settings, Adapter(settings)), 0)
    assert not {"ppp", "secondary", "ipv6"} & set(result.unknown_capabilities)
    assert "secret" not in store.dumps(result)


def test_groups_lead_and_a_stored_result_takes_its_cover_from_a_profile(out, call):
    table = '[report]\nclient = "مختبر 😀"\nbuild = "4.2"'
    (out.parent / "p.toml").write_text(f'host = "no such host/"\n{table}', encoding="utf-8")
    status, said = call("report", "out", "--pdf", "--profile", "p.toml")
    assert (status, "escape codes" in said, call("verify", "out")[0]) == (0, True, 0)
    text = pages(out)
    assert "Build 4.2" in text[0] and "SELF-TEST" not in text[0]
    assert re.search(r"F1 crash It dies .* F2 fail It is silent .*29.060/6-2, 29.060/6-1", text[3])
    for part in ("29.060/6-1 fail Rule 1. See F2", "not recorded by the run: client"):
        assert part in " ".join(text)


@pytest.mark.parametrize(
    ("profile", "told"),
    [('[report]\nvendr = "x"', "'vendor'"), ("[report]\nbuild = 4.2", "text in quotes"), ("n3 = 1", "no [report]")],
)
def test_a_bad_report_table_is_named(out, call, profile, told):
    (out.parent / "p.toml").write_text(profile)
    status, said = call("report", "out", "--pdf", "--profile", "p.toml")
    assert (status, told in said, "p.toml" in said) == (2, True, True)


def test_an_audit_names_its_captures_and_what_was_not_read(out, call):
    captures = [{"name": f"{n}.pcap", "sha256": n * 64, "first_frame": 1, "frames": 2} for n in "ab"]
    folder.publish(out, small(mode="audit", node={"name": "a"}, captures=captures, unread={"encrypted": 3}), [])
    call("report", "out", "--pdf")
    whole = " ".join(pages(out))
    for part in (f"a.pcap SHA-256 {'a' * 64}", f"b.pcap SHA-256 {'b' * 64}", "3 frames encrypted", "audit cannot see"):
        assert part in whole


def test_the_limits_are_those_of_the_docs_that_bear_on_the_run(text):
    written = (ROOT / "docs/limits.md").read_text(encoding="utf-8")
    assert written == "\n\n".join([generate_docs.NOTICE, *generate_docs.limits()]) + "\n", "run `make docs`"

    def stated(**changes):
        return json.dumps(limits.bearing_on(small(**changes)))

    assert "Without a host" in stated() and "Without a host" not in stated(settings={"ping": "192.0.2.1"})
    assert "S2a" not in stated() and "S2a" in stated(node={"role": "pgw"})
    assert "reply-wait" in stated() and "reply-wait" not in stated(mode="audit", node={})
    assert "No standards engineer has reviewed" in " ".join(text)


def test_verify_says_who_signed_and_whether_that_was_checked(signed, call):
    status, said = call("verify", "out")
    assert (status, "ED25519 key SHA256:" in said, "signer is not checked" in said) == (0, True, True)
    key = (signed.parent / "lab.pub").read_text()
    (signed.parent / "allowed").write_text(f'# ours\r\nx namespaces="git" {key}the-lab {key}')
    (signed.parent / "git-only").write_text(f'the-lab namespaces="git" {key}')
    (signed.parent / "all-but-bob").write_text(f"!bob@x,*@x {key}")
    (signed.parent / "nobody").write_text(f"!bob@x {key}")
    for file, status, told in [
        ("all-but-bob", 0, "Signed by *@x"),
        ("nobody", 1, "wrong signer"),
        ("lab.pub", 0, "Signed by lab@example.org"),
        ("allowed", 0, "Signed by the-lab"),
        ("other.pub", 1, "wrong signer"),
        ("git-only", 1, "wrong signer"),
        ("lab", 2, "private key"),
        ("out/summary.md", 2, "neither"),
        ("", 2, "--signer"),
    ]:
        done = call("verify", "out", "--signer", file)
        assert (done[0], told in done[1]) == (status, True), done
    (signed.parent / SIGNATURE).unlink()
    assert call("verify", "out", "--signer", "lab.pub") == (1, "missing: manifest.sha256.sig\n")


def test_the_documented_commands_check_a_folder_without_gtpspec(signed):
    page = (ROOT / "docs/handover.md").read_text()
    script = re.search(r"## Checking without gtpspec.*?```\w*\n(.*?)```", page, re.DOTALL)[1]
    signed.rename("results")
    assert shell(script, ".") == 0
    append(signed.parent / "results/summary.md")
    assert shell(script, ".") != 0
    assert shell("cd results; sha256sum summary.md > manifest.sha256", ".") == 0
    assert shell(script, ".") != 0


def test_sign_names_what_is_wrong(out, keys, call, monkeypatch):
    shell("cp lab open; chmod 644 open; cp lab.pub lone.pub", ".")
    for key, told in [("none", "No such file"), ("open", "600"), ("lone.pub", "public key"), ("out", "directory")]:
        status, said = call("sign", "out", "--key", key)
        assert (status, told in said) == (2, True), said
    assert "not a private key" in call("sign", "out", "--key", "out/summary.md")[1]
    with monkeypatch.context() as patch:
        patch.setenv("PATH", "")
        assert "need ssh-keygen" in call("sign", "out", "--key", "lab")[1]
    append(out / "summary.md")
    status, said = call("sign", "out", "--key", "lab")
    assert (status, "changed: summary.md" in said, (out.parent / SIGNATURE).exists()) == (1, True, False)


def test_a_key_may_have_a_passphrase(out, keys, call, monkeypatch):
    shell("ssh-keygen -p -a 1 -N sesame -f lab; printf '#!/bin/sh\\necho sesame' > ask; chmod +x ask", ".")
    done = gtpspec("sign", "out", "--key", "lab", cwd=out.parent, start_new_session=True, stdin=subprocess.DEVNULL)
    assert (done.returncode, "needs its passphrase" in done.stderr) == (2, True)
    monkeypatch.setenv("SSH_ASKPASS", str(out.parent / "ask"))
    monkeypatch.setenv("SSH_ASKPASS_REQUIRE", "force")
    assert (call("sign", "out", "--key", "lab")[0], call("verify", "out", "--signer", "lab.pub")[0]) == (0, 0)


def test_no_signature_outlives_what_it_signed(signed, call, capsys):
    assert "signed" not in call("report", "out")[1]
    assert call("verify", "out", "--signer", "lab.pub")[0] == 0
    former = (signed.parent / SIGNATURE).read_bytes()
    assert "no longer signed" in call("report", "out", "--pdf")[1]
    assert (signed / "manifest.sha256.sig.superseded").read_bytes() == former
    assert "not signed" in call("verify", "out")[1]
    assert call("sign", "out", "--key", "lab")[0] == 0
    folder.publish(signed, small(seconds=1.0), [])
    assert "it is kept in" in capsys.readouterr().err
    assert (call("verify", "out")[0], [path.name for path in signed.glob("manifest*")]) == (0, ["manifest.sha256"])


UNSIGN = "rm manifest.sha256.sig"
DAMAGE = {
    "result": "sed -i s/silence/nothing/ result.json",
    "evidence": "cat evidence.pcapng evidence.pcapng > twice; mv twice evidence.pcapng",
    "no manifest": f"{UNSIGN} manifest.sha256",
    "no line": f"{UNSIGN}; sed -i /result.json$/d manifest.sha256",
    "more lines": f"{UNSIGN}; echo >> manifest.sha256",
    "new hashes": "echo >> result.json; sha256sum $(cut -c67- manifest.sha256) > new; mv new manifest.sha256",
    "signature": "echo x > manifest.sha256.sig",
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_rebuild_from_an_unverified_result_says_so_and_launders_nothing(signed, call, damage):
    assert shell(DAMAGE[damage], signed) == 0
    for flags in ([], ["--pdf"] if damage in ("result", "no manifest") else []):
        assert call("report", "out", *flags)[0] == 0
        assert "NOT VERIFIED" in (signed / "summary.md").read_text()[:200]
        assert "NOT VERIFIED" in (signed / "report.html").read_text().partition('id="conclusion"')[0]
        assert ElementTree.parse(signed / "junit.xml").find(".//testcase/*").get("message").startswith("NOT VERIFIED")
        assert not flags or pages(signed)[0].startswith("NOT VERIFIED")
        assert (call("verify", "out")[0], call("sign", "out", "--key", "lab")[0]) == (1, 1)
    if shutil.which("sha256sum") and not (signed.parent / SIGNATURE).exists():
        assert shell("sha256sum -c manifest.sha256", signed) != 0
